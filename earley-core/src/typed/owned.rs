//! The spans of `#![owned]` grammars, which share one copy of the input.

use alloc::sync::Arc;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, Range};
use core::str::FromStr;

use super::source::Source;
use super::span::Span;
use crate::error::Error;

/// What a grammar with `#![owned]` has in place of a [`Span`]. It dereferences to its `str` or
/// `[u8]`, and compares, hashes and prints as a `Span` does.
///
/// All the spans of one tree share one copy of the input, which lasts as long as any of them.
pub struct OwnedSpan<I: ?Sized = str> {
    input: Arc<I>,
    start: u32,
    end: u32,
}

impl<I: ?Sized + AsRef<[u8]>> Source for Arc<I> {
    type Span = OwnedSpan<I>;

    #[inline]
    fn octets(&self) -> &[u8] {
        I::as_ref(self)
    }

    #[inline]
    fn span(&self, start: u32, end: u32) -> Self::Span {
        OwnedSpan {
            input: self.clone(),
            start,
            end,
        }
    }
}

impl<I: ?Sized> OwnedSpan<I> {
    /// Its byte offsets in the input.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl<I: ?Sized + AsRef<[u8]>> OwnedSpan<I> {
    /// The same span, borrowed from this one.
    #[inline]
    pub fn as_span(&self) -> Span<'_, I> {
        Span::new(&self.input, self.start, self.end)
    }

    /// Its bytes.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.as_span().as_bytes()
    }
}

impl OwnedSpan<str> {
    /// Its text.
    #[inline]
    pub fn as_str(&self) -> &str {
        self.as_span().as_str()
    }

    /// An error at this place, for a check of your own.
    pub fn error(&self, message: impl fmt::Display) -> Error {
        self.as_span().error(message)
    }
}

impl OwnedSpan<[u8]> {
    /// Its bytes as text, or an error at the first that is not UTF-8.
    pub fn text(&self) -> Result<&str, Error> {
        self.as_span().text()
    }

    /// Converts its [text](Self::text) as `str::parse` does. A failure is an error at this place.
    pub fn parse<T: FromStr<Err: fmt::Display>>(&self) -> Result<T, Error> {
        self.as_span().parse()
    }

    /// An error at this place, for a check of your own.
    pub fn error(&self, message: impl fmt::Display) -> Error {
        self.as_span().error(message)
    }
}

impl Deref for OwnedSpan<str> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl Deref for OwnedSpan<[u8]> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl<I: ?Sized> Clone for OwnedSpan<I> {
    fn clone(&self) -> Self {
        Self {
            input: self.input.clone(),
            ..*self
        }
    }
}

impl<I: ?Sized + AsRef<[u8]>> PartialEq for OwnedSpan<I> {
    fn eq(&self, other: &Self) -> bool {
        self.as_span() == other.as_span()
    }
}

impl<I: ?Sized + AsRef<[u8]>> Eq for OwnedSpan<I> {}

impl<I: ?Sized + AsRef<[u8]>> PartialEq<&str> for OwnedSpan<I> {
    fn eq(&self, other: &&str) -> bool {
        self.as_span() == *other
    }
}

impl<I: ?Sized + AsRef<[u8]>> PartialOrd for OwnedSpan<I> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<I: ?Sized + AsRef<[u8]>> Ord for OwnedSpan<I> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_span().cmp(&other.as_span())
    }
}

impl<I: ?Sized + AsRef<[u8]>> Hash for OwnedSpan<I> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_span().hash(state);
    }
}

impl fmt::Display for OwnedSpan<str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Writes U+FFFD for what is not UTF-8.
impl fmt::Display for OwnedSpan<[u8]> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&alloc::string::String::from_utf8_lossy(self))
    }
}

impl<I: ?Sized + AsRef<[u8]>> fmt::Debug for OwnedSpan<I>
where
    for<'a> Span<'a, I>: fmt::Debug,
{
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_span().fmt(f)
    }
}
