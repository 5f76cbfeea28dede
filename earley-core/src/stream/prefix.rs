//! The longest prefix that the start rule derives.
//!
//! The machine runs at full speed until the input is rejected. Mostly the prefix ends right there.
//! If not, a second, slower pass asks at every position.

use earley_tables::Class;

use super::entry::Entry;
use super::matched::Match;
use super::text::{Input, window};
use crate::error::{Error, ErrorKind, Position, Stop};
use crate::explain::is_skipped;
use crate::job::Job;
use crate::limits::{Limit, Meter};
use crate::parser::Machine;
use crate::resumable::Ending;

/// The length of a prefix, and how it ends.
pub(super) type Prefix = (usize, Ending);

impl<'p, I: ?Sized + Input, R> Entry<'p, I, R> {
    /// The longest prefix of `input` that the rule derives, and the rest.
    pub fn prefix<'a>(self, input: &'a I) -> Result<(Match<'a, I, R>, &'a I), Error>
    where
        'p: 'a,
    {
        (self.longest(0, input)).map_err(|stop| self.explain(stop, input.as_ref()))
    }

    /// The longest prefix from `at` on, which is not empty, unless only skipped text is left.
    pub fn part_at<'a>(self, input: &'a I, at: usize) -> Result<Option<Match<'a, I, R>>, Error>
    where
        'p: 'a,
    {
        let (before, rest) = input.split_at_offset(at);
        let (bytes, unit) = (rest.as_ref(), self.parser.tables().alphabet.unit);
        match self.longest(1, rest) {
            Ok((part, _)) => Ok(Some(part)),
            Err(stop) if self.is_blank(stop, bytes) => Ok(None),
            Err(stop) => {
                let place = Position::START.after(before.as_ref(), unit);
                Err(self.explain(stop, bytes).shifted(place))
            }
        }
    }

    /// Whether the reason for a stop is that `input` has nothing but skipped text.
    pub(super) fn is_blank(&self, stop: Stop, input: &[u8]) -> bool {
        (stop.kind, stop.offset) == (ErrorKind::Rejected, input.len())
            && (input.is_empty() || is_skipped(self.job(input), &self.limits))
    }

    fn longest<'a>(self, least: usize, input: &'a I) -> Result<(Match<'a, I, R>, &'a I), Stop>
    where
        'p: 'a,
    {
        let (whole, most) = (input.as_ref(), self.limits.input);
        let job = self.job(window::<I>(whole, most));
        let more = job.input.len() > most;
        let meter = &mut Meter::for_input(&self.limits, job.input.len());
        let found = self.machine().longest(job, least, more, meter);
        let too_long = Stop {
            kind: ErrorKind::Limit(Limit::Input),
            offset: most,
        };
        let (length, ending) = found?.filter(|found| found.0 <= most).ok_or(too_long)?;
        let (matched, rest) = input.split_at_offset(length);
        Ok((Match::new(self, (matched, job.input), ending, 0), rest))
    }
}

impl Machine<'_> {
    /// The longest prefix, which must have `least` bytes. `None` if that depends on `more` input.
    pub(super) fn longest(
        &mut self,
        job: Job<'_>,
        least: usize,
        more: bool,
        meter: &mut Meter,
    ) -> Result<Option<Prefix>, Stop> {
        let (kind, length) = (ErrorKind::Rejected, job.input.len());
        let offset = match self.advance(job, more, meter) {
            Ok(()) if more => {
                let is_final =
                    self.position() == length && length >= least && self.is_final(job, meter)?;
                return Ok(is_final.then_some((length, Ending::unguarded(true))));
            }
            Ok(()) => length,
            Err(stop) if stop.kind == kind => stop.offset,
            Err(stop) => return Err(stop),
        };
        let found = match self.ending(job, job.class_at(offset), meter)? {
            ending if ending.accepts => Some((offset, ending)),
            _ => self.last_ending(job, offset, meter)?,
        };
        let found = found.filter(|found| found.0 >= least);
        found.map(Some).ok_or(Stop { kind, offset })
    }

    /// Whether the input ends here, with the same tree, whatever comes next.
    fn is_final(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<bool, Stop> {
        let alphabet = &job.tables.alphabet;
        if !self.ending(job, alphabet.end(), meter)?.accepts {
            return Ok(false);
        }
        for class in (0..alphabet.classes).map(Class) {
            if self.takes(job, class, meter)?
                || self.ending(job, class, meter)? != Ending::unguarded(true)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
