//! What was found and what was expected, and how messages spell them.

use alloc::string::String;
use core::fmt::{self, Write};
use core::ops::RangeInclusive;

use earley_tables::Unit;

use crate::visible::{Escaped, is_visible};

/// What stands where an input was rejected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Found {
    /// A character of text.
    Char(char),
    /// A byte, if the grammar is over bytes or the text is not UTF-8.
    Byte(u8),
    /// A lexer's token, by its name in the grammar.
    Token(String),
    /// Under `#![language]`, a keyword that may not stand there.
    Keyword(String),
    /// Under `#![language]`, a whole word or another token of several characters.
    Text(String),
    /// The end of the input.
    End,
}

impl Found {
    /// The first terminal of `rest`, and its length.
    pub(crate) fn at_start_of(rest: &[u8], unit: Unit) -> (Self, usize) {
        match (rest.first(), first_char(rest)) {
            (None, _) => (Self::End, 0),
            (_, Some(first)) if unit == Unit::Scalar => (Self::Char(first), first.len_utf8()),
            (Some(&byte), _) => (Self::Byte(byte), 1),
        }
    }
}

/// The character that `bytes` start with, if they start with UTF-8.
pub(super) fn first_char(bytes: &[u8]) -> Option<char> {
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next()?;
    chunk.valid().chars().next()
}

impl fmt::Display for Found {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Char(found) if found.is_ascii() => terminal(found.into(), f),
            // The number tells look-alikes apart.
            Self::Char(found) if is_visible(found) => {
                write!(f, "\"{found}\" (U+{:04X})", u32::from(found))
            }
            Self::Char(found) => write!(f, "U+{:04X}", u32::from(found)),
            Self::Byte(byte) => terminal(byte.into(), f),
            Self::Token(ref name) => f.write_str(name),
            Self::Keyword(ref word) => {
                f.write_str("the keyword ")?;
                quoted(word, f)
            }
            Self::Text(ref text) => quoted(text, f),
            Self::End => f.write_str("the end of the input"),
        }
    }
}

/// Something that may come next.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expected {
    /// A quoted string of the grammar, or a single printable character.
    Text(String),
    /// The rest of a quoted string that the input has begun.
    Rest {
        /// The whole string.
        text: String,
        /// How many of its bytes are already there.
        matched: usize,
    },
    /// A rule, a label, a class such as `DIGIT`, a matcher or a token.
    Name(String),
    /// Any one of these Unicode scalar values, or bytes.
    Range(RangeInclusive<u32>),
    /// The end of the input.
    End,
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => quoted(text, f),
            Self::Rest { text, .. } => {
                f.write_str("the rest of ")?;
                quoted(text, f)
            }
            Self::Name(name) => f.write_str(name),
            Self::Range(range) => match (*range.start(), *range.end()) {
                (first, last) if first == last => terminal(first, f),
                (first @ 0x21.., last @ ..=0x7E) => {
                    terminal(first, f)?;
                    f.write_char('-')?;
                    terminal(last, f)
                }
                (first, last) => write!(f, "%x{first:02X}-{last:02X}"),
            },
            Self::End => f.write_str("the end of the input"),
        }
    }
}

fn terminal(value: u32, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match u8::try_from(value) {
        Ok(b' ') => f.write_str("a space"),
        Ok(b'\t') => f.write_str("a tab"),
        Ok(b'\n') => f.write_str("LF"),
        Ok(b'\r') => f.write_str("CR"),
        Ok(byte @ b'!'..=b'~') => quoted(char::from(byte).encode_utf8(&mut [0; 4]), f),
        _ => write!(f, "%x{value:02X}"),
    }
}

/// As in ABNF, a backslash stands for itself.
pub(super) fn quoted(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let quote = if text.contains('"') { '\'' } else { '"' };
    write!(f, "{quote}{}{quote}", Escaped { text, also: &[] })
}
