//! What builders need to know of an input, be it text, bytes or tokens.

use core::ops::Range;

use crate::error::Error;

/// The input, as builders see it.
pub trait Source {
    /// What a generated type keeps of its place.
    type Span;

    /// What the engine reads.
    fn octets(&self) -> &[u8];

    /// What the user's offsets count in, unless only a lexer has seen it.
    fn text(&self) -> Option<&[u8]> {
        Some(self.octets())
    }

    /// Restates an error of the engine's in the user's terms.
    fn explain(&self, error: Error) -> Error {
        error
    }

    /// The span between two of the engine's positions.
    fn span(&self, start: u32, end: u32) -> Self::Span;

    /// The same, as the offsets that the user knows.
    fn range(&self, start: u32, end: u32) -> Range<usize> {
        start as usize..end as usize
    }
}
