//! Which edits are tried at an error, and in what order.
//!
//! The smallest come first, and of those the nearest. The first to reach the horizon wins, so most
//! searches end after a few trials. Otherwise the one that gets furthest does.

use alloc::vec::Vec;

use super::pieces::Piece;
use super::reader::{Cursor, Edit, Reader};
use super::trials::{Choice, Opening, Trials};
use super::units::{LONGEST_UNIT, is_trailing, line_end, string_end};
use crate::error::Fault;
use crate::language::{Leniency, Lexeme};
use crate::parser::{indentation, line_start};
use crate::resumable::Halt;
use crate::stepper::Stepper;

/// How many units before the error an edit may be.
const BACK: usize = 48;
/// How many bytes after the error a trial reads. A block that is opened by mistake shows only where
/// the blocks around it end, unless indentation gives it away.
const HORIZON: usize = 64 << 10;
const NEAR_HORIZON: usize = 2 << 10;
/// If the next error comes within this many units, larger edits are tried as well.
const NEAR: usize = 8;

/// The best edit for the error at `offset`, unless nothing after it can be read. A hurried
/// search stays near the error, and takes the first edit that gets a few units past it.
pub(super) fn search<S: Stepper + ?Sized>(
    reader: &mut Reader<'_, S>,
    pieces: &[Piece],
    offset: usize,
    fault: Option<&Fault>,
    is_hurried: bool,
) -> Result<Option<Choice>, Halt> {
    let has_layout = (reader.job.tables.lexer.as_ref()).is_some_and(|lexer| lexer.layout.is_some());
    let horizon = if has_layout || reader.is_over_characters() {
        NEAR_HORIZON
    } else {
        HORIZON
    };
    // The near cursors are found first, since they mostly do.
    let mut cursors = reader.cursors_before(offset, 2)?;
    let (horizon, back) = match is_hurried {
        true => (reader.after_units(offset, NEAR / 2)?, NEAR),
        false => (offset.saturating_add(horizon), BACK),
    };
    let mut trials = Trials::new(reader, offset, horizon);
    let Some(first) = cursors.first() else {
        return Ok(None);
    };
    let first = trials.opening(first.clone(), pieces)?;
    match fault {
        Some(Fault::Unclosed(name) | Fault::Broken(name, _)) => {
            trials.broken_token(&first, name)?
        }
        Some(_) => trials.indentation(&first.cursor, offset)?,
        None => {}
    }
    // What is left of a broken string, without its quote, may parse by chance.
    if trials.best.is_some()
        && trials.reach > line_end(trials.reader.job.input, offset)
        && !has_layout
    {
        return Ok(trials.best);
    }
    trials.single_edits(&first)?;
    for index in 1..back {
        if index == 2 && !trials.is_settled() {
            cursors = trials.reader.cursors_before(offset, back)?;
        }
        let Some(cursor) = cursors.get(index).filter(|_| !trials.is_settled()) else {
            break;
        };
        let opening = trials.opening(cursor.clone(), pieces)?;
        trials.single_edits(&opening)?;
    }
    if trials.reader.is_over_characters() {
        trials.opening_brackets(&cursors, pieces)?;
    }
    if trials.is_settled() {
        return Ok(trials.best);
    }
    if has_layout && !first.cursor.progress.has_begun_line() {
        trials.indentation(&first.cursor, offset)?;
    }
    if trials.reach < trials.reader.after_units(offset, NEAR)? {
        trials.double_insertions(&first, pieces)?;
    }
    if trials.reader.is_over_characters() {
        trials.whole_line()?;
    }
    if trials.best.is_none() {
        trials.stretches(&first, &cursors, has_layout)?;
    }
    Ok(trials.best)
}

/// Whether the unit from `at` to `end` stands where a closing bracket would: alone on its line but
/// for a comma, and indented less than the line before.
#[inline]
fn stands_for_closer(text: &[u8], at: usize, end: usize) -> bool {
    let start = line_start(text, at);
    let mut after = text[end..].iter().take(LONGEST_UNIT);
    start > 0
        && start + indentation(text, at) == at
        && at - start < indentation(text, start - 1)
        && after
            .find(|byte| !b" ,".contains(byte))
            .is_none_or(|byte| b"\r\n".contains(byte))
}

impl<S: Stepper + ?Sized> Trials<'_, '_, S> {
    /// Inserts each piece that passes `wanted`, and goes on at `resume`.
    fn insertions(
        &mut self,
        opening: &Opening<'_>,
        resume: usize,
        wanted: impl Fn(&Piece) -> bool,
    ) -> Result<(), Halt> {
        if self.is_settled() {
            return Ok(());
        }
        let next = self.reader.next_lexeme(resume)?;
        for &(piece, after) in opening.pieces.iter().filter(|fitting| wanted(fitting.0)) {
            if !self.is_settled() && self.might_take(after, next)? {
                self.consider(&opening.cursor, &[piece], resume)?;
            }
        }
        Ok(())
    }

    fn single_edits(&mut self, opening: &Opening<'_>) -> Result<(), Halt> {
        let at = opening.cursor.at();
        let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
        if self.reader.is_over_characters() && self.reader.job.input.get(at).is_some_and(is_control)
        {
            self.consider(&opening.cursor, &[], at + 1)?;
        }
        // A list with a stray `;` is better mended by leaving that out than by inventing an item.
        self.insertions(opening, at, Piece::is_punctuation)?;
        let (ends, is_over_characters) =
            (self.reader.unit_ends(at)?, self.reader.is_over_characters());
        let is_likely = |piece: &Piece| !(is_over_characters && piece.is_opening_character());
        for &end in &ends {
            if is_over_characters && stands_for_closer(self.reader.job.input, at, end) {
                self.insertions(opening, end, |piece| {
                    matches!(piece.bytes[..], [b')' | b']' | b'}'])
                })?;
            }
        }
        for &end in &ends {
            let next = self.reader.next_lexeme(end)?;
            if self.might_take(opening.state, next)? {
                self.consider(&opening.cursor, &[], end)?;
            }
        }
        self.insertions(opening, at, |piece| {
            !piece.is_punctuation() && is_likely(piece)
        })?;
        ends.iter()
            .try_for_each(|&end| self.insertions(opening, end, is_likely))
    }

    /// These come last, and so win only by getting further. Data nests so freely that a bracket too
    /// many often shows only at the end of the input, after the next error.
    fn opening_brackets(&mut self, cursors: &[Cursor], pieces: &[Piece]) -> Result<(), Halt> {
        let brackets = Vec::from_iter(
            pieces
                .iter()
                .filter(|piece| piece.is_opening_character())
                .cloned(),
        );
        for cursor in cursors {
            let opening = self.opening(cursor.clone(), &brackets)?;
            for resume in [cursor.at()]
                .into_iter()
                .chain(self.reader.unit_ends(cursor.at())?)
            {
                self.insertions(&opening, resume, |_| true)?;
            }
        }
        Ok(())
    }

    /// A string or comment that goes wrong is taken to end at its quote, or else with its line.
    fn broken_token(&mut self, opening: &Opening<'_>, name: &str) -> Result<(), Halt> {
        let (text, at) = (self.reader.job.input, opening.cursor.at());
        let (lexer, end) = (self.reader.job.tables.lexer.as_ref(), line_end(text, at));
        self.reader.spend((end - at) / 8)?;
        let is_it = |piece: &Piece| {
            piece
                .token
                .zip(lexer)
                .is_some_and(|(id, lexer)| *lexer.token(id).name == *name)
        };
        let inside = (at + 1..end)
            .rev()
            .filter(|&cut| is_trailing(&text[cut]))
            .take(NEAR);
        // A number that is cut short is not the whole of its line.
        let is_word = text.get(at).is_some_and(u8::is_ascii_alphanumeric);
        let word = is_word.then(|| {
            at + text[at..end]
                .iter()
                .take_while(|byte| byte.is_ascii_alphanumeric())
                .count()
        });
        for end in word
            .into_iter()
            .chain(string_end(text, at))
            .chain([end])
            .chain(inside)
        {
            self.insertions(opening, end, is_it)?;
            self.consider(&opening.cursor, &[], end)?;
        }
        Ok(())
    }

    fn indentation(&mut self, cursor: &Cursor, resume: usize) -> Result<(), Halt> {
        for leniency in [Leniency::Same, Leniency::Realigned, Leniency::Outer].map(Some) {
            let pieces = &[];
            self.consider_edit(
                cursor,
                Edit {
                    pieces,
                    resume,
                    leniency,
                },
            )?;
        }
        Ok(())
    }

    fn double_insertions(&mut self, opening: &Opening<'_>, pieces: &[Piece]) -> Result<(), Halt> {
        let at = opening.cursor.at();
        let next = self.reader.next_lexeme(at)?;
        for &(first, state) in opening.pieces.iter().filter(|_| next != Lexeme::Stray) {
            let Some(state) = state else { continue };
            // Two pieces of which neither is punctuation are a wild guess.
            for second in pieces
                .iter()
                .take_while(|second| first.is_punctuation() || second.is_punctuation())
            {
                self.reader.spend(1)?;
                if let Some(after) = self.reader.step(state, second.class)?
                    && self.might_take((second.bytes.len() <= 1).then_some(after), next)?
                {
                    self.consider(&opening.cursor, &[first, second], at)?;
                }
            }
        }
        Ok(())
    }

    /// Leaves out the line of the error, unless a smaller edit mends all of that.
    fn whole_line(&mut self) -> Result<(), Halt> {
        let text = self.reader.job.input;
        let after_line = |at: usize| {
            let length = text[at..]
                .iter()
                .take(LONGEST_UNIT)
                .position(|&byte| byte == b'\n');
            length.map(|length| at + length + 1)
        };
        let (start, Some(end)) = (line_start(text, self.error), after_line(self.error)) else {
            return Ok(());
        };
        let cursor = self.reader.cursor_at(start)?;
        if self.reach >= end || cursor.at() != start || cursor.state.match_end > 0 {
            return Ok(());
        }
        // The lines that continue it go with it.
        let is_indented = |at: usize| matches!(text.get(at), Some(b' ' | b'\t'));
        let mut folded = end;
        while !is_indented(start) && is_indented(folded) && folded - start < LONGEST_UNIT {
            let Some(next) = after_line(folded) else {
                break;
            };
            folded = next;
        }
        for end in [folded, end] {
            self.consider(&cursor, &[], end)?;
            // The next line may be bad too, and is then an error of its own.
            if self.reach < end && self.is_next_error_in_line(&cursor, end)? {
                let (pieces, leniency) = (Vec::new(), None);
                (self.reach, self.best) = (
                    end,
                    Some(Choice {
                        at: start,
                        pieces,
                        resume: end,
                        leniency,
                    }),
                );
            }
        }
        Ok(())
    }

    /// Whether the line at `resume` has an error, though the one after it would do at `cursor`.
    fn is_next_error_in_line(&mut self, cursor: &Cursor, resume: usize) -> Result<bool, Halt> {
        let text = self.reader.job.input;
        let Some(length) = text[resume..]
            .iter()
            .take(LONGEST_UNIT)
            .position(|&byte| byte == b'\n')
        else {
            return Ok(false);
        };
        let mut further = Trials::new(&mut *self.reader, self.error, self.error + LONGEST_UNIT);
        further.consider(cursor, &[], resume + length + 1)?;
        Ok(further.best.is_some())
    }

    /// Leaves out more and more, from before the error to after it, until the rest can be read.
    fn stretches(
        &mut self,
        first: &Opening<'_>,
        cursors: &[Cursor],
        has_layout: bool,
    ) -> Result<(), Halt> {
        let (length, mut resume, mut tries_left) = (self.reader.job.input.len(), self.error, NEAR);
        while tries_left > 0 && !self.is_settled() {
            let next = self.reader.next_lexeme(resume)?;
            for cursor in cursors
                .iter()
                .filter(|cursor| cursor.at() < resume && next != Lexeme::Stray)
            {
                let is_indenting = has_layout && !cursor.progress.has_begun_line();
                if self.might_take((!is_indenting).then_some(cursor.state), next)? {
                    self.consider(cursor, &[], resume)?;
                }
                // The block under a line that is left out stays.
                if is_indenting && self.reader.job.input[..resume].ends_with(b"\n") {
                    self.indentation(cursor, resume)?;
                }
            }
            self.insertions(first, resume, |_| true)?;
            if resume == length {
                break;
            }
            tries_left -= usize::from(self.best.is_some());
            resume = match self.reader.is_over_characters() {
                true => self.reader.unit(resume)?.1,
                false => self.reader.after_units(resume, 1)?,
            };
        }
        Ok(())
    }
}
