//! The sorts of character that some text can hold.

use core::ops::BitOr;

/// A set of sorts of character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Alphabet(u16);

impl Alphabet {
    pub const NONE: Self = Self(0);
    pub const SPACE: Self = Self(1);
    /// `,` and `;`.
    pub const SEPARATOR: Self = Self(1 << 1);
    pub const DIGIT: Self = Self(1 << 2);
    /// `A` to `F`, in either case.
    pub const HEX_LETTER: Self = Self(1 << 3);
    const OTHER_LETTER: Self = Self(1 << 4);
    pub const LETTER: Self = Self(Self::HEX_LETTER.0 | Self::OTHER_LETTER.0);
    /// `+` and `-`.
    pub const SIGN: Self = Self(1 << 5);
    pub const POINT: Self = Self(1 << 6);
    pub const UNDERSCORE: Self = Self(1 << 7);
    /// The rest of ASCII.
    const SYMBOL: Self = Self(1 << 8);
    pub const BEYOND_ASCII: Self = Self(1 << 9);
    /// A whole comment, which counts as one more sort of character.
    pub const COMMENT: Self = Self(1 << 10);
    pub const ANY: Self = Self(Self::COMMENT.0 - 1);

    pub fn of(value: u32) -> Self {
        match u8::try_from(value) {
            Ok(b' ' | b'\t'..=b'\r') => Self::SPACE,
            Ok(b',' | b';') => Self::SEPARATOR,
            Ok(b'0'..=b'9') => Self::DIGIT,
            Ok(b'A'..=b'F' | b'a'..=b'f') => Self::HEX_LETTER,
            Ok(b'G'..=b'Z' | b'g'..=b'z') => Self::OTHER_LETTER,
            Ok(b'+' | b'-') => Self::SIGN,
            Ok(b'.') => Self::POINT,
            Ok(b'_') => Self::UNDERSCORE,
            Ok(..0x80) => Self::SYMBOL,
            _ => Self::BEYOND_ASCII,
        }
    }

    pub fn of_range(first: u32, last: u32) -> Self {
        let values = first.min(0x80)..=last.min(0x80);
        values.map(Self::of).fold(Self::NONE, Self::bitor)
    }

    /// Whether it has something of `other`, and nothing else.
    pub fn is_only(self, other: Self) -> bool {
        self != Self::NONE && self.0 & !other.0 == 0
    }

    pub fn has_any(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Alphabet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
