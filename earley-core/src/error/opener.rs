//! The start of a phrase that is still open where an input is rejected.

use alloc::string::String;
use core::ops::Range;

/// The token that opened the phrase, such as `(` or `function`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Opener {
    pub(crate) span: Range<usize>,
    pub(crate) line: usize,
    pub(crate) text: String,
    /// The string that would close the phrase.
    pub(crate) closer: String,
}
