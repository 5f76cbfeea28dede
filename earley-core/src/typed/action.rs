//! The error of a grammar whose actions can fail.

use core::{fmt, ops::Range};

use crate::error::Error;

/// Why a parse failed, in a grammar that declares `#![error(E)]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ActionError<E> {
    /// The input was rejected, a limit was reached, or a rule's text did not convert.
    Parse(Error),
    /// An action failed. No later action has run.
    Action {
        /// What the action returned.
        error: E,
        /// What its rule matched.
        span: Range<usize>,
    },
}

impl<E: fmt::Display> ActionError<E> {
    /// The same failure as an [`Error`], which has a line, a column and [`Error::render`].
    /// `input` is what was parsed, or the text that a lexer read.
    pub fn locate(self, input: &(impl AsRef<[u8]> + ?Sized)) -> Error {
        match self {
            Self::Parse(error) => error,
            Self::Action { error, span } => Error::invalid(input, span, error),
        }
    }
}

impl<E> From<Error> for ActionError<E> {
    fn from(error: Error) -> Self {
        Self::Parse(error)
    }
}

impl<E: fmt::Display> fmt::Display for ActionError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parse(error) => error.fmt(f),
            Self::Action { error, span } => write!(f, "{error} at {span:?}"),
        }
    }
}

// `E` need not be an error type itself, so that `String` will do.
impl<E: fmt::Debug + fmt::Display> core::error::Error for ActionError<E> {}
