//! From tokens back to text, for a grammar under `#![language]`.
//!
//! Which token a text is depends on what stands after it and on what the grammar allows there. So
//! what is written here is a proposal, which the caller has to read again.

use earley_tables::lexer::{Lexer, LexerStateId, TokenId, TokenSetId};
use earley_tables::{Alphabet, Class, Unit};

/// The characters that examples are made of, the most readable first.
const READABLE: &[u8] = b"abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ\
    -_.+*/=:,;!?#$%&@^|~()[]{}<>'`\"\\ \t\n\r";

/// One terminal of each class that an input can hold, the most readable first.
pub fn terminals(alphabet: &Alphabet) -> Vec<(Class, u32)> {
    let readable = READABLE.iter().map(|&byte| u32::from(byte));
    let narrow = (0..alphabet.narrow.len() as u32).rev();
    let wide = (alphabet.wide.iter()).flat_map(|run| [run.0.max(0xC0), run.0, run.0.max(0xE000)]);
    let wide =
        wide.filter(|&value| alphabet.unit == Unit::Scalar && char::from_u32(value).is_some());
    let mut is_seen = vec![false; alphabet.classes as usize];
    (readable.chain(wide).chain(narrow))
        .map(|value| (alphabet.class_of(value), value))
        .filter(|(class, _)| !core::mem::replace(&mut is_seen[class.index()], true))
        .collect()
}

/// Appends a terminal to an input.
pub fn push_terminal(text: &mut Vec<u8>, terminal: u32, unit: Unit) {
    match char::from_u32(terminal).filter(|_| unit == Unit::Scalar) {
        Some(scalar) => text.extend(scalar.encode_utf8(&mut [0; 4]).bytes()),
        None => text.push(terminal as u8),
    }
}

/// A text that the lexer can take for a set of tokens.
#[derive(Clone, Debug)]
pub struct Word {
    /// All the tokens that match it.
    pub set: TokenSetId,
    /// Its first character's entry in [`Lexer::initials`].
    pub initial: u32,
    /// The text.
    pub text: Vec<u8>,
}

/// A shortest readable text for each set of tokens, and for each way in which it can begin that a
/// `!` tells apart. A token that needs a matcher function has none.
pub fn words(lexer: &Lexer) -> Vec<Word> {
    let terminals = terminals(&lexer.alphabet);
    let initial_of = |class: Class| lexer.initials.get(class.index()).copied().unwrap_or(0);
    let mut words = Vec::new();
    for initial in 0..=lexer.initials.iter().copied().max().unwrap_or(0) {
        let mut is_spelled = vec![false; lexer.sets.len()];
        let mut is_seen = vec![false; lexer.states.len()];
        (is_spelled[0], is_seen[LexerStateId::default().index()]) = (true, true);
        let mut queue = vec![
            (lexer.spaced_start, Vec::new()),
            (lexer.tight_start, Vec::new()),
        ];
        let mut next = 0;
        while let Some((state, text)) = queue.get(next).cloned() {
            next += 1;
            for &outcome in lexer
                .state(state)
                .outcomes
                .iter()
                .filter(|_| !text.is_empty())
            {
                let whole = lexer.outcome(outcome).set;
                for set in [whole, lexer.set(whole).inside_word] {
                    if !core::mem::replace(&mut is_spelled[set.index()], true) {
                        let text = text.clone();
                        words.push(Word { set, initial, text });
                    }
                }
            }
            for &(class, terminal) in &terminals {
                let target = lexer.next(state, class);
                if !is_seen[target.index()] && (!text.is_empty() || initial_of(class) == initial) {
                    is_seen[target.index()] = true;
                    let mut longer = text.clone();
                    push_terminal(&mut longer, terminal, lexer.alphabet.unit);
                    queue.push((target, longer));
                }
            }
        }
    }
    words
}

/// A text that the lexer skips between two tokens: a space, if that will do.
pub fn gap(lexer: &Lexer, words: &[Word]) -> Option<Vec<u8>> {
    let skipped = words.iter().filter(|word| lexer.set(word.set).is_skipped);
    let best = skipped.min_by_key(|word| {
        let set = lexer.set(word.set);
        (set.is_parsed, set.is_comment, word.text != b" ")
    });
    best.map(|word| word.text.clone())
}

/// Writes tokens one after the other, with the lines and indentation that `indent` calls for.
pub struct Page<'l> {
    lexer: &'l Lexer,
    text: Vec<u8>,
    /// How many blocks are open, and how many were when the last line began.
    levels: (usize, usize),
    brackets: u32,
    line_has_tokens: bool,
}

impl<'l> Page<'l> {
    /// An empty page.
    pub fn new(lexer: &'l Lexer) -> Self {
        Self {
            lexer,
            text: Vec::new(),
            levels: (0, 0),
            brackets: 0,
            line_has_tokens: false,
        }
    }

    /// Writes a token of `set`, after `gap` unless it begins a line. Returns where it starts.
    pub fn token(&mut self, set: TokenSetId, text: &[u8], gap: &[u8]) -> usize {
        if self.line_has_tokens {
            self.text.extend(gap);
        } else {
            self.text.resize(self.text.len() + 2 * self.levels.0, b' ');
            self.levels.1 = self.levels.0;
        }
        if let Some(brackets) = self.lexer.set(set).brackets {
            self.brackets = (self.brackets + brackets.opened).saturating_sub(brackets.closed);
        }
        self.line_has_tokens = true;
        self.text.extend(text);
        self.text.len() - text.len()
    }

    /// Writes a `NEWLINE`, `INDENT` or `DEDENT`. It fails if no text gives that token here.
    pub fn supply(&mut self, token: TokenId) -> Option<()> {
        let layout = self.lexer.layout.filter(|_| self.brackets == 0)?;
        let (open, before) = self.levels;
        match self.line_has_tokens {
            true if token == layout.newline => self.text.push(b'\n'),
            false if token == layout.indent && open == before => self.levels.0 += 1,
            false if token == layout.dedent && (1..=before).contains(&open) => self.levels.0 -= 1,
            _ => return None,
        }
        self.line_has_tokens = false;
        Some(())
    }

    /// The text, unless a block is still open.
    pub fn finish(self) -> Option<Vec<u8>> {
        (self.levels.0 == 0).then_some(self.text)
    }
}
