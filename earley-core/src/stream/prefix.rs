//! The longest prefix that the start rule derives.

use super::entry::Entry;
use super::matched::Match;
use super::text::{Input, window};
use crate::error::{Error, ErrorKind, Position, Stop};
use crate::limits::{Limit, Meter};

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
        let (bytes, unit) = (rest.as_ref(), self.parser.tables().unit());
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
            && (input.is_empty() || self.recogniser().is_skipped(self.job(input), &self.limits))
    }

    fn longest<'a>(self, least: usize, input: &'a I) -> Result<(Match<'a, I, R>, &'a I), Stop>
    where
        'p: 'a,
    {
        let (whole, most) = (input.as_ref(), self.limits.input);
        let job = self.job(window::<I>(whole, most));
        let more = job.input.len() > most;
        let meter = &mut Meter::for_input(&self.limits, job.input.len());
        let found = self.recogniser().longest(job, least, more, meter);
        let too_long = Stop {
            kind: ErrorKind::Limit(Limit::Input),
            offset: most,
        };
        let (length, ending) = found?.filter(|found| found.0 <= most).ok_or(too_long)?;
        let (matched, rest) = input.split_at_offset(length);
        Ok((Match::new(self, (matched, job.input), ending, 0), rest))
    }
}
