//! A failure as the engines report it: a kind and an offset, with nothing allocated.

use crate::limits::Limit;

/// The kinds of [`Error`](super::Error).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The grammar does not derive the input, or text is not UTF-8.
    Rejected,
    /// The parse was stopped before it had an answer.
    Limit(Limit),
    /// A matcher function claimed no bytes, or part of a character.
    BadMatch,
    /// A strict parse found more than one tree. [`Error::ambiguity`](super::Error::ambiguity) says where.
    Ambiguous,
    /// The grammar derives the input, but a rule's text did not convert to its type, or a check of
    /// your own failed.
    Invalid,
}

/// A failure as the engines report it, before it is explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stop {
    pub(crate) kind: ErrorKind,
    /// For a rejection, the length of the longest prefix that some sentence starts with.
    pub(crate) offset: usize,
}

/// Says where a limit was passed.
pub(crate) fn stop_at(offset: usize) -> impl Fn(Limit) -> Stop {
    move |limit| Stop {
        kind: ErrorKind::Limit(limit),
        offset,
    }
}
