//! A matched part of the input.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, Range};
use core::str::FromStr;

use earley_tables::Unit;

use super::source::Source;
use crate::error::Error;

/// A part of the input, and where it stands. It dereferences to its `str` or `[u8]`.
///
/// Two spans are equal if they have the same offsets and the same text. To compare text alone,
/// compare [`as_str`](Self::as_str), or a span with a string.
pub struct Span<'a, I: ?Sized = str> {
    input: &'a I,
    start: u32,
    end: u32,
}

impl<'a, I: ?Sized + AsRef<[u8]>> Source for &'a I {
    type Span = Span<'a, I>;

    #[inline]
    fn octets(&self) -> &[u8] {
        I::as_ref(self)
    }

    #[inline]
    fn span(&self, start: u32, end: u32) -> Self::Span {
        Span::new(self, start, end)
    }
}

impl<'a, I: ?Sized> Span<'a, I> {
    #[inline]
    pub(super) fn new(input: &'a I, start: u32, end: u32) -> Self {
        Self { input, start, end }
    }

    /// Its byte offsets in the input.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl<'a> Span<'a, str> {
    /// Its text.
    #[inline]
    pub fn as_str(&self) -> &'a str {
        &self.input[self.range()]
    }

    /// An error at this place, for a check of your own. Its kind is
    /// [`Invalid`](crate::error::ErrorKind::Invalid).
    pub fn error(&self, message: impl fmt::Display) -> Error {
        Error::invalid(self.input, self.range(), message)
    }
}

impl<'a> Span<'a, [u8]> {
    /// Its bytes as text, or an error at the first that is not UTF-8.
    pub fn text(&self) -> Result<&'a str, Error> {
        str::from_utf8(self.as_bytes()).map_err(|error| {
            let start = self.start + error.valid_up_to() as u32;
            Self::new(self.input, start, start + 1).error("this is not UTF-8")
        })
    }

    /// Converts its [text](Self::text) as `str::parse` does. A failure is an error at this place.
    pub fn parse<T: FromStr<Err: fmt::Display>>(&self) -> Result<T, Error> {
        self.text()?.parse().map_err(|error| self.error(error))
    }

    /// An error at this place, for a check of your own. Its kind is
    /// [`Invalid`](crate::error::ErrorKind::Invalid).
    pub fn error(&self, message: impl fmt::Display) -> Error {
        Error::invalid_in(Some((self.input, Unit::Octet)), self.range(), &message)
    }
}

impl<'a, I: ?Sized + AsRef<[u8]>> Span<'a, I> {
    /// Its bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'a [u8] {
        &self.input.as_ref()[self.range()]
    }
}

impl Deref for Span<'_, str> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl Deref for Span<'_, [u8]> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl<I: ?Sized> Clone for Span<'_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for Span<'_, I> {}

impl<I: ?Sized + AsRef<[u8]>> PartialEq for Span<'_, I> {
    fn eq(&self, other: &Self) -> bool {
        // Nested nodes cover the same text again and again, so it pays not to read it.
        self.range() == other.range()
            && (core::ptr::eq(self.input, other.input) || self.as_bytes() == other.as_bytes())
    }
}

impl<I: ?Sized + AsRef<[u8]>> Eq for Span<'_, I> {}

impl<I: ?Sized + AsRef<[u8]>> PartialEq<&str> for Span<'_, I> {
    fn eq(&self, other: &&str) -> bool {
        self.as_bytes() == other.as_bytes()
    }
}

impl<I: ?Sized + AsRef<[u8]>> PartialOrd for Span<'_, I> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// By start, then end, then text.
impl<I: ?Sized + AsRef<[u8]>> Ord for Span<'_, I> {
    fn cmp(&self, other: &Self) -> Ordering {
        let text = || match core::ptr::eq(self.input, other.input) {
            true => Ordering::Equal,
            false => self.as_bytes().cmp(other.as_bytes()),
        };
        (self.start, self.end)
            .cmp(&(other.start, other.end))
            .then_with(text)
    }
}

impl<I: ?Sized + AsRef<[u8]>> Hash for Span<'_, I> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // All of the text would make the hash of a recursive list quadratic.
        let text = self.as_bytes();
        (self.start, self.end, &text[..text.len().min(64)]).hash(state);
    }
}

impl fmt::Display for Span<'_, str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Writes `"text" @ 3..7`.
impl fmt::Debug for Span<'_, str> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, also) = (self.as_str(), &['"', '\\']);
        let text = crate::visible::Escaped { text, also };
        write!(f, "\"{text}\" @ {:?}", self.range())
    }
}

/// Writes `b"text" @ 3..7`.
impl fmt::Debug for Span<'_, [u8]> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "b\"{}\" @ {:?}",
            self.as_bytes().escape_ascii(),
            self.range()
        )
    }
}
