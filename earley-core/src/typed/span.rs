//! A matched part of the input.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::{Deref, Range};
use core::ptr::NonNull;
use core::str::FromStr;

use earley_tables::Unit;

use super::source::Source;
use crate::error::Error;

/// A part of the input, and where it stands. It dereferences to its `str` or `[u8]`.
///
/// Two spans are equal if they have the same offsets and the same text. To compare text alone,
/// compare [`as_str`](Self::as_str), or a span with a string.
pub struct Span<'a, I: ?Sized = str> {
    /// The first byte of the input, which is borrowed for `'a` and has at least `end` bytes. Every
    /// node has a span, so leaving out the input's length makes trees a third smaller.
    first: NonNull<u8>,
    start: u32,
    end: u32,
    input: PhantomData<&'a I>,
}

#[allow(unsafe_code, reason = "a span is a shared borrow in two words")]
// SAFETY: a span gives no more access than the `&I` that it was made from.
unsafe impl<I: ?Sized + Sync> Send for Span<'_, I> {}

#[allow(unsafe_code, reason = "a span is a shared borrow in two words")]
// SAFETY: as for `Send`.
unsafe impl<I: ?Sized + Sync> Sync for Span<'_, I> {}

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
    /// The input as far as the end of this span.
    #[inline]
    #[allow(unsafe_code, reason = "a span is a shared borrow in two words")]
    fn prefix(&self) -> &'a [u8] {
        // SAFETY: this is the invariant of `first`, which `new` sets up.
        unsafe { core::slice::from_raw_parts(self.first.as_ptr(), self.end as usize) }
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
    #[allow(unsafe_code, reason = "a span is a shared borrow in two words")]
    pub fn as_str(&self) -> &'a str {
        let bytes = self.as_bytes();
        assert!(has_whole_ends(bytes), "a span splits no character");
        // SAFETY: the bytes are a part of a `str`, and neither of its ends splits a character.
        unsafe { str::from_utf8_unchecked(bytes) }
    }

    /// An error at this place, for a check of your own. Its kind is
    /// [`Invalid`](crate::error::ErrorKind::Invalid).
    pub fn error(&self, message: impl fmt::Display) -> Error {
        Error::invalid(self.prefix(), self.range(), message)
    }
}

impl<'a> Span<'a, [u8]> {
    /// Its bytes as text, or an error at the first that is not UTF-8.
    pub fn text(&self) -> Result<&'a str, Error> {
        str::from_utf8(self.as_bytes()).map_err(|error| {
            let start = self.start + error.valid_up_to() as u32;
            Self::new(self.prefix(), start, start + 1).error("this is not UTF-8")
        })
    }

    /// Converts its [text](Self::text) as `str::parse` does. A failure is an error at this place.
    pub fn parse<T: FromStr<Err: fmt::Display>>(&self) -> Result<T, Error> {
        self.text()?.parse().map_err(|error| self.error(error))
    }

    /// An error at this place, for a check of your own. Its kind is
    /// [`Invalid`](crate::error::ErrorKind::Invalid).
    pub fn error(&self, message: impl fmt::Display) -> Error {
        Error::invalid_in(Some((self.prefix(), Unit::Octet)), self.range(), &message)
    }
}

impl<'a, I: ?Sized + AsRef<[u8]>> Span<'a, I> {
    #[inline]
    pub(super) fn new(input: &'a I, start: u32, end: u32) -> Self {
        let bytes = input.as_ref();
        Self {
            first: NonNull::from(bytes).cast(),
            start,
            // Only wrong tables could lead past the end of the input.
            end: bytes.len().min(end as usize) as u32,
            input: PhantomData,
        }
    }

    /// Its bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'a [u8] {
        &self.prefix()[self.start as usize..]
    }
}

/// The blank of a span, which a builder will overwrite.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn blank_span<'a, I: ?Sized>() -> Span<'a, I> {
    Span {
        first: NonNull::dangling(),
        start: 0,
        end: 0,
        input: PhantomData,
    }
}

/// Whether a part of valid UTF-8 neither starts nor ends inside a character.
#[inline]
fn has_whole_ends(part: &[u8]) -> bool {
    let continues = |byte: u8| byte & 0xC0 == 0x80;
    let ends_whole = matches!(
        part,
        [] | [.., ..0x80]
            | [.., 0xC0..0xE0, _]
            | [.., 0xE0..0xF0, 0x80..0xC0, _]
            | [.., 0xF0..=0xFF, _, _, _]
    );
    ends_whole && !part.first().is_some_and(|&byte| continues(byte))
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
            && (self.first == other.first || self.as_bytes() == other.as_bytes())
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
        let text = || match self.first == other.first {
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

#[cfg(test)]
mod tests {
    use super::{Span, has_whole_ends};

    #[test]
    fn only_parts_that_are_text_have_whole_ends() {
        let characters = ["a", "é", "€", "😀"];
        for choice in 0..256 {
            let text = [0, 2, 4, 6]
                .map(|shift| characters[choice >> shift & 3])
                .concat();
            for (start, end) in (0..=text.len()).flat_map(|end| (0..=end).map(move |at| (at, end)))
            {
                let part = &text.as_bytes()[start..end];
                assert_eq!(
                    has_whole_ends(part),
                    str::from_utf8(part).is_ok(),
                    "{part:?}"
                );
            }
        }
    }

    #[test]
    fn a_span_stays_inside_its_input() {
        assert_eq!(Span::new("abc", 1, 9).as_str(), "bc");
    }
}
