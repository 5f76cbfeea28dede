//! Words the errors after the first, and the repairs.

use alloc::string::{String, ToString};
use alloc::{boxed::Box, format, sync::Arc, vec::Vec};
use core::ops::Range;

use earley_tables::Unit;

use super::pieces::{Piece, TokenTable};
use super::reader::Reader;
use crate::display::Excerpt;
use crate::error::{Error, ErrorKind, Expected, Explanation, Position, Repair, Stop};
use crate::job::Job;
use crate::language::found_at;
use crate::limits::Limits;
use crate::parser::RawParser;
use crate::resumable::Halt;
use crate::stepper::Stepper;

/// A full message reads the sentence again from its start, so only this many errors get one. Later
/// ones list bare tokens, and the time stays linear.
pub(super) const MOST_EXPLAINED: usize = 100;

/// The errors so far, in order.
pub(super) struct Errors<'a> {
    parser: &'a RawParser,
    job: Job<'a>,
    table: Option<TokenTable>,
    limits: Limits,
    pub(super) list: Vec<Error>,
    /// The place of the last error, from which lines are counted on.
    last: Position,
}

impl<'a> Errors<'a> {
    #[inline]
    pub(super) fn new(
        parser: &'a RawParser,
        job: Job<'a>,
        table: Option<TokenTable>,
        limits: Limits,
        first: Error,
    ) -> Self {
        Self {
            parser,
            job,
            table,
            limits,
            list: Vec::from([first]),
            last: Position::START,
        }
    }

    /// Adds the error for a stop, which is not before the last one.
    #[inline]
    pub(super) fn add(&mut self, stop: Stop) {
        let error = self.locate(stop, None);
        self.list.push(error);
    }

    /// The error for such a stop, with its line and column.
    #[inline]
    fn locate(&mut self, stop: Stop, explanation: Option<Arc<Explanation>>) -> Error {
        let (text, unit) = (self.job.input, self.job.tables.unit());
        // A hint may depend on the byte before, so the count stays one character behind.
        let mut behind = stop.offset.saturating_sub(1).max(self.last.offset);
        while unit == Unit::Scalar && behind > self.last.offset && text[behind] & 0xC0 == 0x80 {
            behind -= 1;
        }
        self.last = self.last.after(&text[self.last.offset..behind], unit);
        let offset = stop.offset.saturating_sub(behind);
        let error = Error::in_input(
            Stop { offset, ..stop },
            (&text[behind..], unit),
            &self.limits,
            explanation,
        );
        error.shifted(self.last)
    }

    /// Adds the error for the rejection at `offset` that the reader has just met.
    pub(super) fn add_rejection<S: Stepper + ?Sized>(
        &mut self,
        reader: &mut Reader<'_, S>,
        pieces: &[Piece],
        offset: usize,
    ) -> Result<(), Halt> {
        let (parser, job, limits) = (self.parser, self.job, self.limits);
        let may_reread = self.list.len() < MOST_EXPLAINED;
        let codes = job.over(&reader.tokenizer.tokens.codes);
        let explanation = match may_reread
            .then(|| parser.explanation(codes, &limits))
            .flatten()
        {
            Some(explanation) => explanation,
            None => self.bare_explanation(reader, pieces)?,
        };
        let kind = ErrorKind::Rejected;
        let mut error = self.locate(Stop { kind, offset }, Some(explanation));
        if let Some(lexer) = &job.tables.lexer {
            let (tokens, fault) = (&reader.tokenizer.tokens, reader.tokenizer.fault.clone());
            let is_at_end = offset == job.input.len();
            let opener = ((may_reread || is_at_end) && fault.is_none())
                .then(|| parser.unclosed(job, tokens, is_at_end, &limits));
            error = error
                .with_opener(opener.flatten())
                .in_language(found_at(lexer, job.input, offset), fault);
        }
        let mistake = (may_reread && parser.mistakes.is_some()).then(|| self.mistake(offset));
        self.list.push(error.with_mistake(mistake.flatten()));
        Ok(())
    }

    fn bare_explanation<S: Stepper + ?Sized>(
        &self,
        reader: &mut Reader<'_, S>,
        pieces: &[Piece],
    ) -> Result<Arc<Explanation>, Halt> {
        let (state, tables, mut expected) = (reader.engine.state, self.job.tables, Vec::new());
        for piece in pieces.iter().filter(|piece| piece.bytes.len() <= 1) {
            if reader.step(state, piece.class)?.is_some() {
                expected.push(piece.said(tables, self.table));
            }
        }
        let accepts = reader.step(state, tables.alphabet.end())?.is_some();
        Ok(Arc::new(Explanation::listing(
            expected,
            Vec::new(),
            accepts,
        )))
    }

    /// The grammar's own message for the error at `offset`. It takes a text in which that is the
    /// first error, so the repairs so far are spelled out, as well as they can be.
    #[inline]
    fn mistake(&self, offset: usize) -> Option<Box<str>> {
        let (input, mut text, mut from) = (self.job.input, Vec::new(), 0);
        let gap = self.job.tables.lexer.as_ref().map_or("", |_| " ");
        for repair in self.list.iter().filter_map(Error::repair) {
            text.extend(input.get(from..repair.offset())?);
            for item in repair.inserted() {
                match (item, self.table) {
                    (_, Some(table)) => text.push(
                        table
                            .names
                            .iter()
                            .position(|name| crate::error::token(name) == *item)?
                            as u8,
                    ),
                    (Expected::Text(string), _) => {
                        text.extend(format!("{gap}{string}{gap}").bytes())
                    }
                    _ => text.extend(b" x "),
                }
            }
            from = repair.left_out().end;
        }
        text.extend(&input[from..]);
        let (start, limits) = (self.job.start, &self.limits);
        let first = self.parser.recognize(start, &text, limits).err()?;
        (text.len() - first.offset() == input.len() - offset)
            .then(|| self.parser.mistake(start, &text, limits))?
    }

    /// Says what was done about the error with this index.
    #[inline]
    pub(super) fn set_repair(&mut self, index: usize, left_out: Range<usize>, pieces: &[Piece]) {
        let (tables, text, error) = (self.job.tables, self.job.input, &mut self.list[index]);
        let mut inserted: Vec<Expected> = Vec::new();
        for piece in pieces {
            match (piece.said(tables, self.table), inserted.last_mut()) {
                (Expected::Text(more), Some(Expected::Text(last)))
                    if piece.token.is_none() && self.table.is_none() =>
                {
                    last.push_str(&more)
                }
                (said, _) => inserted.push(said),
            }
        }
        let quoted = match (self.table, &text[left_out.clone()]) {
            (_, []) => String::new(),
            (Some(table), &[only]) => table
                .names
                .get(usize::from(only))
                .unwrap_or(&"an unknown token")
                .to_string(),
            (Some(_), several) => format!("a run of {} tokens", several.len()),
            (None, text) => Excerpt(text).to_string(),
        };
        let between = text
            .get(left_out.start..error.offset())
            .filter(|_| self.table.is_none());
        let lines_back =
            between.map_or(0, |text| Position::START.after(text, Unit::Octet).line - 1);
        let line = error
            .line()
            .filter(|_| lines_back > 0)
            .map(|line| line - lines_back);
        *error.repair_mut() = Some(Box::new(Repair {
            left_out,
            inserted,
            quoted,
            line,
        }));
    }
}
