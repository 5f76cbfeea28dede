//! The loop over the errors of an input, which ends with a sentence of the grammar.

use alloc::vec::Vec;

use super::errors::{Errors, MOST_EXPLAINED};
use super::pieces::{Piece, pieces};
use super::reader::{Edit, Reader};
use super::search::search;
use super::trials::Choice;
use crate::error::{ErrorKind, Stop, stop_at};
use crate::limits::Limit;
use crate::parser::RawParser;
use crate::resumable::Halt;
use crate::stepper::Stepper;

/// How many places before the last an input is completed from, if it cannot be from there.
const MOST_RETREATS: usize = 8;
/// About how much memory one error takes.
const ERROR_BYTES: usize = 1024;

pub(super) struct Mender<'a, S: ?Sized> {
    pub(super) parser: &'a RawParser,
    pub(super) reader: Reader<'a, S>,
    pub(super) errors: Errors<'a>,
}

impl<S: Stepper + ?Sized> Mender<'_, S> {
    /// Reads the whole input. Returns whether that has made a sentence.
    pub(super) fn mend(&mut self) -> Result<bool, Halt> {
        let (meter, mut reached) = (self.reader.meter.clone(), 0);
        let stop = match self.repair_all(&mut reached) {
            Err(Halt::Stopped(stop)) => stop,
            outcome => return outcome,
        };
        // What was read before the limit is still worth a tree, which is paid for separately.
        self.reader.meter = meter;
        let last = self.errors.list.last().map_or(0, |error| error.offset());
        let last_read = (self.reader.checkpoints.last()).map_or(0, |cursor| cursor.at());
        let offset = reached.max(last).max(last_read);
        self.errors.add(Stop { offset, ..stop });
        match stop.kind {
            ErrorKind::Limit(_) => self.give_up(reached.max(last_read)),
            _ => Ok(false),
        }
    }

    /// `reached` keeps the offset of the latest rejection.
    fn repair_all(&mut self, reached: &mut usize) -> Result<bool, Halt> {
        let pieces = pieces(self.reader.job.tables, self.reader.table);
        let mut count = 0;
        while let Some(offset) = self.reader.read_on()? {
            *reached = offset;
            if count == self.reader.meter.limits.errors {
                return Err(stop_at(offset)(Limit::Errors).into());
            } else if count > 0 {
                self.reader
                    .meter
                    .hold(count * ERROR_BYTES)
                    .map_err(stop_at(offset))?;
                self.errors
                    .add_rejection(&mut self.reader, &pieces, offset)?;
            }
            count += 1;
            let fault = self.reader.tokenizer.fault.take();
            let choice = if offset < self.reader.job.input.len() {
                search(
                    &mut self.reader,
                    &pieces,
                    offset,
                    fault.as_ref(),
                    count > MOST_EXPLAINED,
                )?
            } else if let Some(closing) = self.reader.closing(self.parser)? {
                let end = self.reader.cursor();
                let Some(choice) = self.earlier_closer(&pieces, &closing)? else {
                    self.reader.checkpoints.push(end);
                    self.reader.go_back(offset)?;
                    return self.complete(&closing, offset);
                };
                Some(choice)
            } else {
                search(&mut self.reader, &pieces, offset, None, false)?
            };
            match choice {
                Some(choice) => self.commit(&choice)?,
                None => return self.give_up(offset),
            }
        }
        Ok(true)
    }

    /// A place before the end of the input for what is missing there.
    fn earlier_closer(
        &mut self,
        pieces: &[Piece],
        closing: &[Piece],
    ) -> Result<Option<Choice>, Halt> {
        let reader = &mut self.reader;
        let opener = match reader.is_over_characters() {
            true => (self.parser).unclosed(
                reader.job,
                &reader.tokenizer.tokens,
                true,
                &reader.meter.limits,
            ),
            false => self
                .errors
                .list
                .last()
                .and_then(|error| error.open_phrase().cloned()),
        };
        match opener {
            Some(opener) => reader.closer_by_indentation(pieces, &opener),
            None if reader.is_over_characters() => reader.closer_of_text(closing),
            None => Ok(None),
        }
    }

    fn commit(&mut self, choice: &Choice) -> Result<(), Halt> {
        let (reader, pieces) = (&mut self.reader, &Vec::from_iter(&choice.pieces));
        let Choice {
            at,
            resume,
            leniency,
            ..
        } = *choice;
        reader.go_back(at)?;
        let fits = reader.apply(Edit {
            pieces,
            resume,
            leniency,
        })?;
        debug_assert!(fits, "the edit has been tried");
        reader.checkpoints = Vec::from([reader.cursor()]);
        let left_out = match resume == at && !pieces.is_empty() {
            true => reader.tokenizer.tokens.end()..reader.tokenizer.tokens.end(),
            false => at..resume,
        };
        self.errors
            .set_repair(self.errors.list.len() - 1, left_out, &choice.pieces);
        Ok(())
    }

    /// Leaves out the input from `offset` on, or from a little before, and completes the rest.
    fn give_up(&mut self, offset: usize) -> Result<bool, Halt> {
        let near = self.reader.cursors_before(offset, MOST_RETREATS)?;
        let (checkpoints, nearest) = (
            &self.reader.checkpoints,
            near.last().map_or(offset, |cursor| cursor.at()),
        );
        // Then it goes back by ever longer leaps, and last to the repair before.
        let earlier = self.reader.checkpoint_before(nearest);
        let leaps = (0..MOST_RETREATS).filter_map(|leap| earlier.checked_sub((1 << leap) - 1));
        let far = leaps.chain([0]).map(|index| &checkpoints[index]);
        let places: Vec<_> = (near.iter().chain(far))
            .filter(|cursor| cursor.state.match_end == 0)
            .map(|cursor| cursor.at())
            .collect();
        for at in places {
            self.reader.go_back(at)?;
            if let Some(closing) = self.reader.closing(self.parser)? {
                return self.complete(&closing, at);
            }
        }
        Ok(false)
    }

    /// Ends the sentence with `closing`, in place of the input from `from` on.
    fn complete(&mut self, closing: &[Piece], from: usize) -> Result<bool, Halt> {
        let (length, last) = (self.reader.job.input.len(), self.reader.after_last_token());
        let left_out = if from == length {
            last..last
        } else {
            from..length
        };
        for piece in closing {
            self.reader.append(piece, left_out.start)?;
        }
        self.errors
            .set_repair(self.errors.list.len() - 1, left_out, closing);
        Ok(true)
    }
}
