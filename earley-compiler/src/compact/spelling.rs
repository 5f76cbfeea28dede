//! What an expression spells, in the few terms that decide whether it is worth a node or a field.

use earley_tables::KindId;

use super::alphabet::Alphabet;
use crate::ast::{Case, ExprKind};

pub(super) type Expr = crate::ast::Expr<KindId>;

/// How much of a fixed string is remembered. Rules that each double the next can spell gigabytes.
const REMEMBERED: usize = 32;
/// The longest escape: two `\u` escapes that make a surrogate pair.
const LONGEST_ESCAPE: u32 = 12;
/// The most octets that RFCs have allowed for one character of UTF-8.
const LONGEST_ENCODING: u32 = 6;
pub(super) const UNBOUNDED: u32 = u32::MAX;

/// How much the matches of an expression can differ, white space aside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    /// In nothing that matters: `*WSP`, `[","]`, `""`.
    Padding,
    /// Not at all: `ws "[" ws`, `"GMT"`. The string is in lower case if its case is ignored.
    Fixed(String),
    /// In which fixed string they are: `"+" / "-"`, `["not"]`.
    Choice,
    /// In their characters: `1*DIGIT`, `"P" 1*DIGIT`.
    Text,
    /// In their nodes, or in what the user has named.
    Parts,
}

#[derive(Clone, Debug)]
pub(super) struct Spelling {
    pub sort: Sort,
    pub alphabet: Alphabet,
    /// The length of its longest match, or [`UNBOUNDED`].
    pub longest: u32,
    /// The character that all its matches start with, white space aside.
    pub lead: Option<char>,
    /// Whether each match stands for one character or symbol, as an escape does.
    pub is_character: bool,
    /// Whether it holds something that the user has asked for, which must stay in sight.
    pub is_wanted: bool,
}

impl Spelling {
    pub const EMPTY: Self = Self {
        sort: Sort::Padding,
        alphabet: Alphabet::NONE,
        longest: 0,
        lead: None,
        is_character: false,
        is_wanted: false,
    };
    pub const SPACE: Self = Self {
        alphabet: Alphabet::SPACE,
        longest: UNBOUNDED,
        ..Self::EMPTY
    };
    /// Nodes, with any text at all.
    pub const PARTS: Self = Self {
        sort: Sort::Parts,
        alphabet: Alphabet::ANY,
        longest: UNBOUNDED,
        ..Self::EMPTY
    };

    fn class(alphabet: Alphabet) -> Self {
        let is_space = alphabet == Alphabet::SPACE;
        Self {
            sort: if is_space { Sort::Padding } else { Sort::Text },
            alphabet,
            longest: 1,
            is_character: !is_space,
            ..Self::EMPTY
        }
    }

    fn string(text: &str) -> Self {
        let sorts = text.chars().map(|c| Alphabet::of(c.into()));
        let alphabet = sorts.fold(Alphabet::NONE, |all, one| all | one);
        let longest = u32::try_from(text.chars().count()).unwrap_or(UNBOUNDED);
        let text = text.trim_matches(|c: char| Alphabet::of(c.into()) == Alphabet::SPACE);
        let lead = text.chars().next();
        Self {
            sort: lead.map_or(Sort::Padding, |_| fixed(text)),
            alphabet,
            longest,
            lead,
            is_character: longest == 1 || longest == 2 && lead == Some('\\'),
            is_wanted: false,
        }
    }

    pub fn fixed_text(&self) -> Option<&str> {
        match &self.sort {
            Sort::Fixed(text) => Some(text),
            _ => None,
        }
    }

    pub fn is_digits(&self) -> bool {
        self.alphabet == Alphabet::DIGIT
    }

    pub fn has_words(&self) -> bool {
        self.alphabet.has_any(Alphabet::LETTER | Alphabet::DIGIT)
    }

    /// Whether it has nothing but commas, semicolons and white space.
    fn only_separates(&self) -> bool {
        self.sort != Sort::Parts && (self.alphabet).is_only(Alphabet::SPACE | Alphabet::SEPARATOR)
    }

    /// Whether it is the octets of one character, as `%xC2-DF %x80-BF` is.
    fn is_encoding(&self) -> bool {
        self.sort == Sort::Text
            && self.alphabet == Alphabet::BEYOND_ASCII
            && self.longest <= LONGEST_ENCODING
    }
}

fn fixed(text: &str) -> Sort {
    Sort::Fixed(text.chars().take(REMEMBERED).collect())
}

/// Tells what expressions spell, given what the rules in them do.
#[derive(Clone, Debug)]
pub(super) struct Speller {
    /// By [`KindId`]: what a reference to each rule spells.
    pub rules: Vec<Spelling>,
    /// Whether text is skipped or read as tokens, so that `"a" "b"` need not be `ab`.
    pub is_spaced: bool,
    /// Whether a `Token` is one of those that `indent` supplies. Otherwise it is a lexer's.
    pub tokens_are_layout: bool,
}

impl Speller {
    pub fn spell(&self, expr: &Expr) -> Spelling {
        match &expr.kind {
            ExprKind::Literal { text, case } => match case {
                Case::Insensitive => Spelling::string(&text.to_ascii_lowercase()),
                _ => Spelling::string(text),
            },
            ExprKind::Series(values) => {
                let character = |&value| char::from_u32(value).unwrap_or('\u{FFFD}');
                Spelling::string(&values.iter().map(character).collect::<String>())
            }
            &ExprKind::Range(first, last) => Spelling::class(Alphabet::of_range(first, last)),
            ExprKind::Rule(rule) => self.rules[rule.index()].clone(),
            ExprKind::NotBefore(_) => Spelling::EMPTY,
            ExprKind::Except(kept, _) => {
                let mut kept = self.spell(kept);
                if kept.sort == Sort::Choice {
                    kept.sort = Sort::Text;
                }
                kept
            }
            ExprKind::Matcher { .. } => Spelling {
                sort: Sort::Text,
                ..Spelling::PARTS
            },
            ExprKind::Token { .. } if self.tokens_are_layout => Spelling::SPACE,
            ExprKind::Alt(parts) if parts.is_empty() => Spelling::class(Alphabet::NONE),
            ExprKind::Alt(parts) => choice(&self.spell_all(parts)),
            ExprKind::Seq(parts) => self.sequence(&self.spell_all(parts)),
            ExprKind::Repeat { min, max, body } => repetition(*min, *max, self.spell(body)),
            // What is left is a lexer's token, an operator, or something that the macro describes.
            _ => Spelling {
                is_wanted: true,
                ..Spelling::PARTS
            },
        }
    }

    fn spell_all(&self, parts: &[Expr]) -> Vec<Spelling> {
        parts.iter().map(|part| self.spell(part)).collect()
    }

    fn sequence(&self, parts: &[Spelling]) -> Spelling {
        let mut whole = union(parts);
        whole.longest = (parts.iter().map(|part| part.longest)).fold(0, u32::saturating_add);
        let solid: Vec<_> = (parts.iter().filter(|part| part.sort != Sort::Padding)).collect();
        whole.lead = solid.first().and_then(|first| first.lead);
        let strings: Option<String> = solid.iter().map(|part| part.fixed_text()).collect();
        whole.sort = match (strings, &solid[..]) {
            (_, []) => Sort::Padding,
            (_, [only]) if parts.iter().filter(|part| part.longest > 0).count() == 1 => {
                return (*only).clone();
            }
            (Some(text), _) => fixed(&text),
            _ => whole.sort,
        };
        // A backslash says plainly that an escape follows, even if a rule spells the rest of it.
        let has_rules = whole.sort == Sort::Parts;
        let is_escape = match solid.first().and_then(|first| first.fixed_text()) {
            _ if whole.is_wanted || has_rules && self.is_spaced => false,
            Some(first) if first.starts_with('\\') && first.len() <= 2 => {
                whole.longest <= LONGEST_ESCAPE
            }
            Some("%" | "~" | "^" | "=") => !has_rules && whole.longest <= 3,
            _ => false,
        };
        if is_escape && has_rules {
            whole.sort = Sort::Text;
        }
        whole.is_character = is_escape || whole.is_encoding();
        whole
    }
}

/// What a sequence and a choice of `parts` have in common.
fn union(parts: &[Spelling]) -> Spelling {
    let has_parts = parts.iter().any(|part| part.sort == Sort::Parts);
    Spelling {
        sort: if has_parts { Sort::Parts } else { Sort::Text },
        alphabet: (parts.iter()).fold(Alphabet::NONE, |all, part| all | part.alphabet),
        is_wanted: parts.iter().any(|part| part.is_wanted),
        ..Spelling::EMPTY
    }
}

fn choice(parts: &[Spelling]) -> Spelling {
    let mut whole = union(parts);
    whole.longest = parts.iter().map(|part| part.longest).fold(0, u32::max);
    let first = &parts[0];
    whole.lead = (first.lead).filter(|_| parts.iter().all(|part| part.lead == first.lead));
    let is_short = |text: &str| text.chars().count() < REMEMBERED;
    let is_padding = |part: &Spelling| part.sort == Sort::Padding;
    if parts.iter().all(is_padding) || parts.iter().any(is_padding) && whole.only_separates() {
        whole.sort = Sort::Padding;
        return whole;
    }
    if first.fixed_text().is_some_and(is_short) && parts.iter().all(|at| at.sort == first.sort) {
        whole.sort = first.sort.clone();
    } else if !(parts.iter()).any(|part| matches!(part.sort, Sort::Text | Sort::Parts)) {
        whole.sort = Sort::Choice;
    }
    whole.is_character = parts.iter().all(|part| match part.sort {
        Sort::Padding | Sort::Fixed(_) | Sort::Choice => part.is_character || !part.has_words(),
        Sort::Text => part.is_character,
        Sort::Parts => false,
    });
    whole
}

fn repetition(min: u32, max: Option<u32>, round: Spelling) -> Spelling {
    match (min, max) {
        (_, Some(0)) => return Spelling::EMPTY,
        (1, Some(1)) => return round,
        _ => {}
    }
    let sort = match &round.sort {
        Sort::Padding | Sort::Parts => round.sort.clone(),
        Sort::Fixed(text) if max == Some(min) => fixed(&text.repeat(REMEMBERED.min(min as usize))),
        Sort::Fixed(_) if round.only_separates() => Sort::Padding,
        Sort::Fixed(_) | Sort::Choice if max == Some(1) => Sort::Choice,
        _ => Sort::Text,
    };
    Spelling {
        sort,
        longest: round.longest.saturating_mul(max.unwrap_or(UNBOUNDED)),
        lead: round.lead.filter(|_| min > 0),
        is_character: false,
        ..round
    }
}
