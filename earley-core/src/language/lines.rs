//! Logical lines and their indentation, by Python's rules.

use alloc::vec::Vec;
use core::cmp::Ordering;

use earley_tables::lexer::Brackets;

use crate::error::Fault;

/// The width of an indentation, measured twice. If tabs and spaces are mixed in such a way that
/// the two measures disagree on which line is deeper, the text means different things to different
/// readers.
#[derive(Clone, Copy, Default)]
pub(super) struct Width {
    /// With a tab going on to the next multiple of eight.
    columns: usize,
    /// With a tab as wide as a space.
    characters: usize,
}

impl Width {
    fn of(line: &[u8]) -> Self {
        let mut width = Self::default();
        for byte in line {
            (width.columns, width.characters) = match byte {
                b' ' => (width.columns + 1, width.characters + 1),
                b'\t' => (width.columns / 8 * 8 + 8, width.characters + 1),
                0x0C => (0, 0),
                _ => break,
            };
        }
        width
    }
}

/// How a line stands to the one before it.
pub(super) enum Shift {
    /// It begins a block of this width.
    In(Width),
    /// It ends this many blocks, which may be none.
    Out(usize),
}

#[derive(Clone, Default)]
pub(super) struct Lines {
    /// The indentation of each open block.
    levels: Vec<Width>,
    /// How many brackets are open. Inside them, line ends mean nothing.
    brackets: u32,
    /// Where the logical line starts.
    start: usize,
    /// Where the latest line inside brackets starts.
    pub(super) continuation: usize,
    /// Whether the logical line has a token yet.
    pub(super) has_tokens: bool,
    /// A line end that the grammar did not take, though the input could end there.
    pub(super) final_end: Option<usize>,
}

impl Lines {
    pub(super) fn is_in_brackets(&self) -> bool {
        self.brackets > 0
    }

    pub(super) fn count(&mut self, Brackets { opened, closed, .. }: Brackets) {
        self.brackets = self.brackets.saturating_add(opened).saturating_sub(closed);
    }

    pub(super) fn begin(&mut self, start: usize) {
        (self.start, self.has_tokens) = (start, false);
    }

    /// Compares the line with the open blocks.
    pub(super) fn shift(&self, text: &[u8]) -> Result<Shift, Fault> {
        let width = Width::of(&text[self.start..]);
        let kept = (self.levels).partition_point(|level| level.columns <= width.columns);
        let level = kept
            .checked_sub(1)
            .map(|at| self.levels[at])
            .unwrap_or_default();
        let ended = self.levels.len() - kept;
        match width.columns.cmp(&level.columns) {
            Ordering::Greater if ended > 0 => Err(Fault::UnknownLevel),
            order if order != width.characters.cmp(&level.characters) => Err(Fault::MixedTabs),
            Ordering::Greater => Ok(Shift::In(width)),
            _ => Ok(Shift::Out(ended)),
        }
    }

    pub(super) fn begin_block(&mut self, width: Width) {
        self.levels.push(width);
    }

    /// Ends the innermost block, if there is one.
    pub(super) fn end_block(&mut self) -> bool {
        self.levels.pop().is_some()
    }
}

/// The length of the line end that `rest` starts with.
#[inline]
pub(super) fn line_end(rest: &[u8]) -> Option<usize> {
    match rest {
        [b'\r', b'\n', ..] => Some(2),
        [b'\r' | b'\n', ..] => Some(1),
        _ => None,
    }
}
