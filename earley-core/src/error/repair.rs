//! What recovery assumed in order to go on.

use alloc::{string::String, vec::Vec};
use core::{fmt, ops::Range};

use super::terms::Expected;
use super::wording::article;

/// How many inserted things the text lists before it counts the others.
const MOST_LISTED: usize = 6;

/// What recovery changed to get past one error: it left out some text, inserted something, or both.
/// A line with the wrong indentation needs neither.
///
/// It displays as `"," was inserted`, or as `"end" was replaced by a name`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub(crate) left_out: Range<usize>,
    pub(crate) inserted: Vec<Expected>,
    /// The start of what was left out, in quotes.
    pub(crate) quoted: String,
    /// The line of the change, if it is not that of the error.
    pub(crate) line: Option<usize>,
}

impl Repair {
    /// Where the change was made. It may be before the error's own offset.
    pub fn offset(&self) -> usize {
        self.left_out.start
    }

    /// The part of the input that was left out, which starts at the offset and may be empty.
    pub fn left_out(&self) -> Range<usize> {
        self.left_out.clone()
    }

    /// What was inserted at the offset: strings of the grammar, and tokens by their names.
    pub fn inserted(&self) -> &[Expected] {
        &self.inserted
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |f: &mut fmt::Formatter<'_>| {
            for (index, item) in self.inserted.iter().take(MOST_LISTED).enumerate() {
                let gap = if index == 0 { "" } else { " " };
                match item {
                    Expected::Name(name) => write!(f, "{gap}{}{name}", article(name))?,
                    _ => write!(f, "{gap}{item}")?,
                }
            }
            match self.inserted.len().saturating_sub(MOST_LISTED) {
                0 => Ok(()),
                more => write!(f, " and {more} more"),
            }
        };
        match (self.quoted.as_str(), self.inserted.len()) {
            ("", 0) => f.write_str("the indentation was ignored")?,
            ("", 1) => list(f).and_then(|()| f.write_str(" was inserted"))?,
            ("", _) => list(f).and_then(|()| f.write_str(" were inserted"))?,
            (quoted, 0) => write!(f, "{quoted} was left out")?,
            (quoted, _) => write!(f, "{quoted} was replaced by ").and_then(|()| list(f))?,
        }
        self.line
            .map_or(Ok(()), |line| write!(f, " on line {line}"))
    }
}
