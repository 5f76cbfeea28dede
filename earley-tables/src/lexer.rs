//! The lexer of a grammar under `#![language]`.
//!
//! One minimal automaton finds all the tokens that start at a place. Several may match the same
//! text, as `"match"` and `name` do, so what it accepts is a *set* of tokens. The engines never see
//! characters: their input has one *code* for each set that was chosen, written as a character.

use alloc::{boxed::Box, vec::Vec};

use super::{Alphabet, Class, MatcherId, StartId};
pub use crate::moves::{LexerStateId, Move, Moves};

id! {
    /// An entry of [`Lexer::tokens`].
    pub TokenId
}
id! {
    /// An entry of [`Lexer::sets`]. The default is the empty set.
    pub TokenSetId
}
id! {
    /// An entry of [`Lexer::outcomes`].
    pub OutcomeId
}

/// What a token is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenRole {
    /// A string or a character that is no keyword.
    Symbol,
    /// A string that the word rule matches too. If it is `reserved`, words do not match it.
    #[allow(missing_docs, reason = "the variant explains its field")]
    Keyword { reserved: bool },
    /// The word rule, or a rule that only narrows it.
    Word,
    /// Any other text rule or class of characters.
    Pattern,
    /// `NEWLINE`, `INDENT`, `DEDENT` or one of the [`Probes`], none of which matches text.
    Supplied,
    /// White space.
    Blank,
    /// An alternative of the skip rule that has no bound on its length.
    Comment,
    /// The string that this comment starts with. It is never chosen: it shows that one has begun.
    Opener(TokenId),
    /// The word rule with its keywords. It is never chosen: it shows where a whole word ends.
    WholeWord,
}

impl TokenRole {
    /// Whether the grammar's rules use it.
    pub fn is_parsed(self) -> bool {
        !self.is_skipped() && !matches!(self, Self::Opener(_) | Self::WholeWord)
    }

    /// Whether it is an alternative of the skip rule.
    pub fn is_skipped(self) -> bool {
        matches!(self, Self::Blank | Self::Comment)
    }

    /// Whether it matches only where a whole word ends.
    pub fn is_word(self) -> bool {
        matches!(self, Self::Keyword { .. } | Self::Word)
    }
}

/// A string, character or text rule that the other rules use, or a part of the skip rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    /// What messages call it. A string is in quotes.
    pub name: Box<str>,
    /// What it is for.
    pub role: TokenRole,
    /// The set that holds only this token.
    pub alone: TokenSetId,
}

/// Tokens that can match the same text, with what the lexer asks of them worked out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TokenSet {
    /// The tokens, sorted.
    pub tokens: Box<[TokenId]>,
    /// Whether the rules use any of them.
    pub is_parsed: bool,
    /// Whether any of them is skipped.
    pub is_skipped: bool,
    /// Whether any of them is a comment.
    pub is_comment: bool,
    /// Whether the word rule matches the text.
    pub is_word: bool,
    /// What is left of the set if the text is only the start of a longer word.
    pub inside_word: TokenSetId,
    /// The comment that the text opens.
    pub opens: Option<TokenId>,
    /// Under `indent`, the string among them that has brackets in it.
    pub brackets: Option<Brackets>,
}

/// The `(`, `[` and `{` of a token, and their partners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Brackets {
    /// The token.
    pub token: TokenId,
    /// How many it opens.
    pub opened: u32,
    /// How many it closes.
    pub closed: u32,
}

/// A way for tokens to go on that no finite automaton can follow.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Detour {
    /// `tokens` go on with what `matcher` matches, and after that in the state `resume`.
    Match {
        matcher: MatcherId,
        tokens: Box<[TokenId]>,
        resume: LexerStateId,
    },
    /// `token` nests deeper than the automaton counts. It is the rule `start` of [`Lexer::nested`].
    Nested { token: TokenId, start: StartId },
}

/// What holds at one place inside a token.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Outcome {
    /// The tokens that can end here.
    pub set: TokenSetId,
    /// The ways to go on from here that are not in the table.
    pub detours: Box<[Detour]>,
}

/// A state of the automaton.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct LexerState {
    /// One outcome or, if a token ends in a lookahead here, one for each class that may come next.
    pub outcomes: Box<[OutcomeId]>,
    /// The tokens for which it matters what comes next, sorted.
    pub unfinished: Box<[TokenId]>,
}

/// The tokens that `indent` supplies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LayoutTokens {
    /// The end of a line that has tokens.
    pub newline: TokenId,
    /// A line that is indented more than the one before.
    pub indent: TokenId,
    /// One level that a line goes back.
    pub dedent: TokenId,
}

/// Tokens that are never in an input. The lexer asks the engine about them, to learn of many real
/// tokens at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Probes {
    /// It may stand wherever some token may.
    pub any: TokenId,
    /// It may stand wherever a tight rule may go on. `None` if no rule is tight.
    pub tight: Option<TokenId>,
}

/// What the rules can ask about a token, beside what it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Setting {
    /// Whether text was skipped before it, which a tight rule forbids.
    pub after_gap: bool,
    /// Its first character's entry in [`Lexer::initials`], which a `!` looks at.
    pub initial: u32,
}

/// All tokens as one minimal automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lexer {
    /// The characters, or bytes, in classes.
    pub alphabet: Alphabet,
    /// By [`TokenId`].
    pub tokens: Vec<Token>,
    /// By [`TokenSetId`], sorted by their tokens.
    pub sets: Vec<TokenSet>,
    /// By [`LexerStateId`].
    pub states: Vec<LexerState>,
    /// By [`OutcomeId`].
    pub outcomes: Vec<Outcome>,
    /// The transitions.
    pub moves: Moves,
    /// By [`LexerStateId`]: the set that ends there whatever comes next, if the rules use it and the
    /// lexer has nothing to do about it. Otherwise the empty set.
    pub plain_sets: Vec<TokenSetId>,
    /// The states from this one on have detours.
    pub first_with_detours: LexerStateId,
    /// Where to start if no tight rule can go on. It leaves out the tokens inside tight rules.
    pub spaced_start: LexerStateId,
    /// Where to start otherwise.
    pub tight_start: LexerStateId,
    /// By byte: whether from `spaced_start` it is always white space that is skipped by itself.
    pub blanks: Vec<bool>,
    /// By class: a number that is the same for characters that no `!` between tokens tells apart.
    /// It is 0 for those that none of them names. Empty if there is no such `!`.
    pub initials: Vec<u32>,
    /// The tokens that stand for many.
    pub probes: Probes,
    /// The tokens of `indent`, if it is on.
    pub layout: Option<LayoutTokens>,
    /// The recursive tokens, as the start rules of a grammar over characters.
    pub nested: Option<Box<super::Tables>>,
}

impl Lexer {
    /// The token with this ID.
    #[inline]
    pub fn token(&self, id: TokenId) -> &Token {
        &self.tokens[id.index()]
    }

    /// The set with this ID.
    #[inline]
    pub fn set(&self, id: TokenSetId) -> &TokenSet {
        &self.sets[id.index()]
    }

    /// The state with this ID.
    #[inline]
    pub fn state(&self, id: LexerStateId) -> &LexerState {
        &self.states[id.index()]
    }

    /// The state after a character of `class`, which is not the end of the input.
    #[inline]
    pub fn next(&self, state: LexerStateId, class: Class) -> LexerStateId {
        self.moves.on_class(state, class).state()
    }

    /// What holds in `state`, if `next` comes next.
    #[inline]
    pub fn outcome_id(&self, state: LexerStateId, next: Class) -> OutcomeId {
        match &*self.state(state).outcomes {
            &[only] => only,
            by_next => by_next[next.index()],
        }
    }

    /// The outcome with this ID.
    #[inline]
    pub fn outcome(&self, id: OutcomeId) -> &Outcome {
        &self.outcomes[id.index()]
    }

    /// The tokens that end in `state`, which has been reached just before `text[at]`.
    #[inline]
    pub fn ended(&self, state: LexerStateId, text: &[u8], at: usize) -> TokenSetId {
        let outcome = match &*self.state(state).outcomes {
            &[only] => only,
            by_next => by_next[self.alphabet.read(text, at).0.index()],
        };
        self.outcome(outcome).set
    }

    /// The terminal that stands for `set` in the engines' input.
    #[inline]
    pub fn code(&self, set: TokenSetId, setting: Setting) -> u32 {
        let variant = match self.probes.tight {
            Some(_) => 2 * setting.initial + u32::from(setting.after_gap),
            None => setting.initial,
        };
        variant * self.sets.len() as u32 + set.0
    }

    /// The set that a terminal of the engines stands for.
    pub fn set_of_code(&self, code: u32) -> &TokenSet {
        &self.sets[code as usize % self.sets.len()]
    }

    /// The set with the tokens of two that can match the same text.
    pub fn union(&self, a: TokenSetId, b: TokenSetId) -> TokenSetId {
        use crate::order::Order;
        let mut tokens = [&*self.set(a).tokens, &*self.set(b).tokens].concat();
        tokens.order();
        tokens.dedup();
        let found = self.sets.binary_search_by(|set| (*set.tokens).cmp(&tokens));
        TokenSetId::new(found.expect("the compiler lists the sets of all tokens that can tie"))
    }
}
