//! Lines and columns. A rejection far into a large input counts them at the speed of memory.

use earley_tables::Unit;

/// The most bytes whose count fits a `u8`, in whole vectors.
const BLOCK: usize = 224;

/// A place in an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub(crate) offset: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl Position {
    pub(crate) const START: Self = Self {
        offset: 0,
        line: 1,
        column: 1,
    };

    /// The place after `text`, which starts here.
    pub(crate) fn after(self, text: &[u8], unit: Unit) -> Self {
        let (mut breaks, mut last_block) = (0, 0..0);
        for (index, block) in text.chunks(BLOCK).enumerate() {
            let found = count(block, |byte| byte == b'\n');
            if found > 0 {
                breaks += found;
                last_block = index * BLOCK..index * BLOCK + block.len();
            }
        }
        let last_break = last_block.rfind(|&at| text[at] == b'\n');
        let (column, line) = last_break.map_or((self.column, text), |at| (1, &text[at + 1..]));
        let starts_character = |block| count(block, |byte| byte & 0xC0 != 0x80);
        let width = match unit {
            Unit::Scalar => line.chunks(BLOCK).map(starts_character).sum(),
            Unit::Octet => line.len(),
        };
        Self {
            offset: self.offset.saturating_add(text.len()),
            line: self.line.saturating_add(breaks),
            column: column.saturating_add(width),
        }
    }
}

/// Adding in bytes is what lets the compiler use every lane of a vector.
#[inline]
fn count(block: &[u8], wanted: impl Fn(u8) -> bool) -> usize {
    let add = |sum: u8, &byte: &u8| sum.wrapping_add(wanted(byte).into());
    block.iter().fold(0, add).into()
}
