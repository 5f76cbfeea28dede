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
    /// Whether recovery let it pass with no `INDENT`, so that it ends with no `DEDENT`.
    is_silent: bool,
}

/// How recovery reads a line whose indentation is wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Leniency {
    /// It is in the block of the line before it.
    Same,
    /// So it is, and the rest of that block is indented like it.
    Realigned,
    /// It is in the innermost block that is not indented more, and so are the lines like it.
    Outer,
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
    /// Whether recovery has put the line in the innermost block, whatever its indentation.
    is_forgiven: bool,
}

impl Lines {
    pub(super) fn is_in_brackets(&self) -> bool {
        self.brackets > 0
    }

    pub(super) fn count(&mut self, Brackets { opened, closed, .. }: Brackets) {
        self.brackets = self.brackets.saturating_add(opened).saturating_sub(closed);
    }

    #[inline]
    pub(super) fn outlook(&self) -> (bool, u32, usize) {
        let mix = |sum: usize, level: &Width| {
            sum.wrapping_mul(521)
                .wrapping_add(2 * level.columns + usize::from(level.is_silent))
        };
        (
            self.has_tokens,
            self.brackets,
            self.levels.iter().fold(0, mix),
        )
    }

    pub(super) fn begin(&mut self, start: usize) {
        (self.start, self.has_tokens, self.is_forgiven) = (start, false, false);
    }

    /// Compares the line with the open blocks.
    pub(super) fn shift(&self, text: &[u8]) -> Result<Shift, Fault> {
        let width = Width::of(&text[self.start..]);
        let kept = (self.levels).partition_point(|level| level.columns <= width.columns);
        let level = kept
            .checked_sub(1)
            .map(|at| self.levels[at])
            .unwrap_or_default();
        let ended = &self.levels[kept..];
        match width.columns.cmp(&level.columns) {
            _ if self.is_forgiven => Ok(Shift::Out(0)),
            Ordering::Greater if !ended.is_empty() => Err(Fault::UnknownLevel),
            order if order != width.characters.cmp(&level.characters) => Err(Fault::MixedTabs),
            Ordering::Greater => Ok(Shift::In(width)),
            _ => Ok(Shift::Out(
                ended.iter().filter(|level| !level.is_silent).count(),
            )),
        }
    }

    /// Lets the line's indentation pass, though it is wrong.
    #[inline]
    pub(super) fn forgive(&mut self, leniency: Leniency, text: &[u8]) {
        let width = Width::of(&text[self.start..]);
        let kept = (self.levels).partition_point(|level| level.columns < width.columns);
        let is_new = width.columns > 0
            && (self.levels.get(kept)).is_none_or(|level| level.columns > width.columns);
        match leniency {
            Leniency::Outer if is_new => self.levels.insert(
                kept,
                Width {
                    is_silent: true,
                    ..width
                },
            ),
            Leniency::Realigned if is_new && self.levels.len() <= kept + 1 => {
                if let Some(last) = self.levels.last_mut() {
                    (last.columns, last.characters) = (width.columns, width.characters);
                }
            }
            Leniency::Same => self.is_forgiven = true,
            Leniency::Outer | Leniency::Realigned => {}
        }
    }

    /// Drops the levels without an `INDENT` that the line has gone back from.
    #[inline]
    pub(super) fn end_silent_levels(&mut self, text: &[u8]) {
        let is_left = |level: &mut Width| {
            level.is_silent && level.columns > Width::of(&text[self.start..]).columns
        };
        while !self.is_forgiven && self.levels.pop_if(is_left).is_some() {}
    }

    pub(super) fn begin_block(&mut self, width: Width) {
        self.levels.push(width);
    }

    /// Ends the innermost block, if there is one.
    pub(super) fn end_block(&mut self) -> bool {
        while self.levels.pop_if(|level| level.is_silent).is_some() {}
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
