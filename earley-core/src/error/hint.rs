//! Causes that are hard to see in the input.

use alloc::sync::Arc;
use core::fmt;

use super::explanation::Explanation;
use super::terms::{Found, first_char};
use crate::limits::Limit;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// The likely cause of an [`Error`](super::Error), or the way out. It displays as advice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// The input has a UTF-8 byte order mark.
    ByteOrderMark,
    /// The input looks like UTF-16.
    Utf16,
    /// The grammar is over text, and the input is not UTF-8.
    NotUtf8,
    /// A line ends in LF where the grammar wants CRLF.
    WantsCrlf,
    /// A line ends in CRLF where the grammar wants LF.
    WantsLf,
    /// What was found would do, but a lookahead keeps it from standing right here.
    Boundary,
    /// A matcher function wanted more than was left of the input.
    CutShort,
    /// This limit is too low for the input.
    Raise(Limit),
    /// No limit can be raised: the generated types cannot be nested this deeply.
    TypedDepth,
    /// The grammar is over text, but wants the octets of UTF-8 one by one.
    WantsOctets,
    /// The word just before the offset is one that an `except` rules out, such as a keyword.
    ExcludedWord,
}

impl Hint {
    pub(super) fn for_rejection(
        input: &[u8],
        offset: usize,
        found: &Found,
        explanation: &Option<Arc<Explanation>>,
    ) -> Option<Self> {
        // A byte order mark or UTF-16 is blamed only for a rejection near the start. If the parse
        // got further, the grammar has accepted those first bytes.
        let at_start = offset <= BYTE_ORDER_MARK.len();
        let (before, rest) = input.split_at_checked(offset)?;
        if at_start && looks_like_utf16(input) {
            return Some(Self::Utf16);
        }
        if rest.starts_with(BYTE_ORDER_MARK) || at_start && input.starts_with(BYTE_ORDER_MARK) {
            return Some(Self::ByteOrderMark);
        }
        let Some(explanation) = explanation else {
            let is_utf8 = first_char(rest).is_some() || rest.is_empty();
            return (!is_utf8).then_some(Self::NotUtf8);
        };
        let terminal = match *found {
            Found::Char(found) => Some(u32::from(found)),
            Found::Byte(found) => Some(found.into()),
            _ => None,
        };
        let allows = |byte: u8| explanation.allows(byte.into());
        match rest {
            [b'\n', ..] if allows(b'\r') && !before.ends_with(b"\r") => Some(Self::WantsCrlf),
            [b'\r', b'\n', ..] if allows(b'\n') => Some(Self::WantsLf),
            _ if wants_octets(before, found, &allows) => Some(Self::WantsOctets),
            _ => explanation.is_blocked(terminal?).then_some(Self::Boundary),
        }
    }
}

/// Whether a character beyond ASCII met rules such as `UTF8-2 = %xC2-DF %x80-BF`. Either its first
/// octet would have done, or the character before it was itself taken for a first octet.
fn wants_octets(before: &[u8], found: &Found, allows: &dyn Fn(u8) -> bool) -> bool {
    // The letters of Latin-1 have neither 0xD7 nor 0x80, and "anything else" has 0xFF.
    let wants_first = allows(0xD7) && !allows(0xFF);
    let wants_next = allows(0x80) && !allows(0x7F) && !allows(0xC2);
    wants_first && matches!(*found, Found::Char(found) if !found.is_ascii())
        || wants_next && matches!(before, [.., 0xC3, 0x80..=0xBF])
}

fn looks_like_utf16(input: &[u8]) -> bool {
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    match *input {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => true,
        [a, 0, b, 0, ..] | [0, a, 0, b, ..] => is_text(a) && is_text(b),
        _ => false,
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ByteOrderMark => "the input has a byte order mark: remove it",
            Self::Utf16 => "the input looks like UTF-16: convert it to UTF-8",
            Self::NotUtf8 => "the input is not UTF-8: convert it, or parse it as bytes",
            Self::WantsOctets => "the grammar spells out the octets of UTF-8: give it `bytes`",
            Self::WantsCrlf => "the line ends in LF, but the grammar wants CRLF",
            Self::WantsLf => "the line ends in CRLF, but the grammar wants LF",
            Self::Boundary => "a lookahead in the grammar keeps it from standing here",
            Self::ExcludedWord => "the word just before is reserved: the grammar excludes it here",
            Self::CutShort => "the input ends too soon for what starts here",
            Self::TypedDepth => "the generated types cannot nest this deeply, but `tree` can",
            Self::Raise(Limit::Input) => "raise it with `Limits::input`",
            Self::Raise(Limit::Nesting) => "raise it with `Limits::nesting`",
            Self::Raise(Limit::Errors) => "raise it with `Limits::errors`",
            Self::Raise(Limit::Work) => "raise it with `Limits::work`",
            Self::Raise(Limit::Memory) => "raise it with `Limits::memory`",
        })
    }
}
