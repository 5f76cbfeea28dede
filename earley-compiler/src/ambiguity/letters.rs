//! What an input can be made of, and how each class of terminals is written.

use earley_tables::lexer::{Lexer, Setting, TokenId, TokenSetId};
use earley_tables::{Class, Op, SetId, Tables};

use super::mask::Mask;
use crate::spell;

/// One way to write a terminal.
pub(super) struct Letter {
    pub(super) class: Class,
    pub(super) form: Form,
}

pub(super) enum Form {
    /// A character, a byte, or the code of a token of the user's lexer.
    Plain(u32),
    /// Under `language`, the text of some tokens.
    Word {
        set: TokenSetId,
        text: Vec<u8>,
        after_gap: bool,
    },
    /// `NEWLINE`, `INDENT` or `DEDENT`.
    Supplied(TokenId),
}

pub(super) struct Letters {
    /// The most readable first.
    pub(super) list: Vec<Letter>,
    /// The classes that can be written, of each set of the tables.
    pub(super) masks: Vec<Mask>,
    /// The classes that are written as white space.
    pub(super) blanks: Mask,
    /// Under `language`, the text that stands between two tokens.
    pub(super) gap: Vec<u8>,
    /// Whether the terminals are those of `#![tokens]`. Then none is white space.
    pub(super) are_tokens: bool,
    /// Whether every input of the grammar is like one that these letters spell.
    pub(super) are_complete: bool,
}

impl Letters {
    pub(super) fn new(tables: &Tables, are_tokens: bool) -> Self {
        let alphabet = &tables.alphabet;
        let (list, gap) = match &tables.lexer {
            Some(lexer) => words(tables, lexer),
            None => {
                let plain = |(class, value)| Letter {
                    class,
                    form: Form::Plain(value),
                };
                let terminals = spell::terminals(alphabet).into_iter();
                (terminals.map(plain).collect(), Vec::new())
            }
        };
        let (mut written, mut blanks) = (vec![0; alphabet.set_words()], Mask::NONE);
        for Letter { class, form } in &list {
            written[class.index() / 64] |= 1 << (class.0 % 64);
            if !are_tokens && matches!(form, Form::Plain(0x09 | 0x0A | 0x0D | 0x20)) {
                blanks = blanks.with(*class);
            }
        }
        let sets = (0..alphabet.sets.len() / written.len()).map(SetId::new);
        let has_matcher = (tables.program.ops.iter()).any(|op| matches!(op, Op::Match { .. }));
        let has_detours = (tables.lexer.as_ref())
            .is_some_and(|lexer| lexer.first_with_detours.index() < lexer.states.len());
        Self {
            masks: sets.map(|set| Mask::of(alphabet, set, &written)).collect(),
            are_complete: !has_matcher && !has_detours && alphabet.classes <= Mask::CLASSES,
            are_tokens,
            list,
            blanks,
            gap,
        }
    }
}

/// The letters of a grammar under `language`, and its gap. No probe is among them.
fn words(tables: &Tables, lexer: &Lexer) -> (Vec<Letter>, Vec<u8>) {
    let words = spell::words(lexer);
    let gap = spell::gap(lexer, &words);
    let class = |set, setting| tables.alphabet.class_of(lexer.code(set, setting));
    let mut list = Vec::new();
    // A line end is a gap too.
    let has_gaps = gap.is_some() || lexer.layout.is_some();
    for after_gap in [true, false].into_iter().skip(usize::from(!has_gaps)) {
        for word in words.iter().filter(|word| lexer.set(word.set).is_parsed) {
            let (set, text, initial) = (word.set, word.text.clone(), word.initial);
            list.push(Letter {
                class: class(set, Setting { after_gap, initial }),
                form: Form::Word {
                    set,
                    text,
                    after_gap,
                },
            });
        }
    }
    for token in (lexer.layout.iter()).flat_map(|at| [at.newline, at.indent, at.dedent]) {
        list.push(Letter {
            class: class(lexer.token(token).alone, Setting::default()),
            form: Form::Supplied(token),
        });
    }
    (list, gap.unwrap_or_default())
}
