//! A compiled grammar: what the compiler writes and the engine reads.
//!
//! It holds the same rules twice. The [`Transducer`] is deterministic and minimal, and decides
//! what is accepted. The [`Program`] remembers the order of alternatives, and decides which tree.
//!
//! This crate is an implementation detail of `earley-grammar`, which pins one exact version of it.
#![no_std]
#![forbid(unsafe_code)]

#[cfg(not(target_has_atomic = "ptr"))]
compile_error!(
    "earley-grammar needs atomic compare-and-swap to share a grammar's tables and caches, and this \
     target has none"
);

extern crate alloc;

#[macro_use]
mod ids;

pub mod hash;
pub mod lexer;
pub mod order;

mod alphabet;
mod codec;
mod codes;
mod moves;
mod packed;
mod program;
mod transducer;

use alloc::{boxed::Box, vec::Vec};

pub use alphabet::{Alphabet, Class, SetId, Unit, wide_scalar};
pub use codes::Codes;
pub use packed::Packed;
pub use program::{
    Corner, CornerId, Descent, Forecast, MatcherId, Op, OpId, Program, Role, Rule, RuleId, SpanMark,
};
pub use transducer::{State, StateId, Transducer};

id! {
    /// A kind of tree node: a rule as the user wrote it.
    pub KindId
}
id! {
    /// An entry of [`Tables::names`].
    pub NameId
}
id! {
    /// An entry point, numbered in the order of the grammar's start rules.
    pub StartId
}

/// The name of the rule that stands between the elements of a `#` list, which no user has written.
pub const LIST_SEPARATOR: &str = "list-separator";

/// What the label starts with that holds the message of an `#[error]` alternative.
pub const MISTAKE: &str = "\0";

/// Where parsing begins for one start rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Start {
    /// The rule to derive. Its role is always [`Role::Node`].
    pub rule: RuleId,
    /// The transducer's initial state for that rule.
    pub state: StateId,
    /// Whether text may be skipped around it. Then its tapes begin and end with the marks of its
    /// own text and, unless a lexer does the skipping, the rule begins by calling the skip rule.
    pub skips: bool,
}

/// Everything the engine knows of a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    /// The terminals, in classes.
    pub alphabet: Alphabet,
    /// The rules as ordered automata.
    pub program: Program,
    /// The rules as one deterministic transducer.
    pub transducer: Packed<Transducer>,
    /// The entry points, by [`StartId`].
    pub starts: Vec<Start>,
    /// The user's rule names, by [`KindId`].
    pub kinds: Packed<Vec<Box<str>>>,
    /// What messages call terminals and rules, by [`NameId`].
    pub names: Packed<Vec<Box<str>>>,
    /// Under `#![language]`, what makes the terminals of the text. Then the longest phrase wins.
    pub lexer: Option<Box<lexer::Lexer>>,
}

impl Tables {
    /// What the user's input is made of.
    #[inline]
    pub fn unit(&self) -> Unit {
        (self.lexer.as_ref()).map_or(self.alphabet.unit, |lexer| lexer.alphabet.unit)
    }
}

/// What the builder of a rule does, as bits. Recovery needs it to keep invented text from actions.
pub mod rule_use {
    /// It runs an action, or converts the rule's text.
    pub const ACTION: u8 = 1;
    /// That looks at the rule's own text.
    pub const READS_SPAN: u8 = 2;
    /// It keeps the span of some part that is no node.
    pub const CAPTURES: u8 = 4;
    /// It has a `#[fallback]`.
    pub const FALLBACK: u8 = 8;
}
