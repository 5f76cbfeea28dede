//! Turns a stop into a full error, and answers requests for completion, by reading the input again.

use alloc::{sync::Arc, vec::Vec};

use earley_tables::{Class, StartId};

use super::dispatch::{Engines, RawParser};
use super::machine::Machine;
use crate::error::{Error, ErrorKind, Explanation, Hint, Stop};
use crate::explain::{Classes, Completion, WORK, replayed, summarise_classes};
use crate::job::Job;
use crate::limits::{Limits, Meter};

/// What a cached engine may spend besides, for each byte that it reads again.
const WORK_PER_BYTE: u64 = 100;

impl RawParser {
    /// The full error for a stop in `input`.
    #[cold]
    #[inline(never)]
    pub(crate) fn explain(
        &self,
        stop: Stop,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Error {
        let explanation = (stop.kind == ErrorKind::Rejected).then(|| {
            let job = self.unlimited_job(start, input).prefix(stop.offset);
            self.explanation(job, limits).unwrap_or_default()
        });
        let lacks_crlf = stop.offset == input.len()
            && explanation
                .as_ref()
                .is_some_and(|found| found.expects_crlf())
            && self.accepts_with_crlf(start, input, limits);
        let is_cut_short = stop.kind == ErrorKind::Rejected
            && stop.offset < input.len()
            && self.waits_for_matcher(self.unlimited_job(start, input), limits);
        let unit = self.tables().alphabet.unit;
        Error::in_input(stop, (input, unit), limits, explanation)
            .or_hint(lacks_crlf.then_some(Hint::WantsCrlf))
            .or_hint(is_cut_short.then_some(Hint::CutShort))
    }

    /// Whether more input could mend a rejection before the end, as only a matcher makes possible.
    fn waits_for_matcher(&self, job: Job<'_>, limits: &Limits) -> bool {
        let meter = &mut modest_meter(limits, job.input.len());
        !job.matchers.is_empty()
            && Machine::new(self, job.start, limits)
                .advance(job, true, meter)
                .is_ok()
    }

    /// A grammar may take LFs for part of a line, and so wait to the last for the line's end.
    fn accepts_with_crlf(&self, start: StartId, input: &[u8], limits: &Limits) -> bool {
        if input.contains(&b'\r') || !input.contains(&b'\n') || input.len() > limits.memory / 4 {
            return false;
        }
        let mend = |&byte: &u8| (byte == b'\n').then_some(b'\r').into_iter().chain([byte]);
        let mended: Vec<_> = input.iter().flat_map(mend).collect();
        let meter = &mut modest_meter(limits, mended.len());
        self.recognize_job(self.unlimited_job(start, &mended), meter)
            .is_ok()
    }

    fn explanation(&self, job: Job<'_>, limits: &Limits) -> Option<Arc<Explanation>> {
        let meter = || modest_meter(limits, job.input.len());
        let by_threads = || self.pool.with(|caches| caches.explain(job, &mut meter()));
        ((self.engines != Engines::General)
            .then(by_threads)
            .flatten())
        .or_else(|| replayed(job, &mut modest_meter(limits, 0)).ok())
        .or_else(|| self.next_classes(job, limits).ok().map(Arc::new))
    }

    fn next_classes(&self, job: Job<'_>, limits: &Limits) -> Result<Explanation, Stop> {
        let meter = &mut Meter::for_input(limits, job.input.len());
        let mut machine = Machine::new(self, job.start, limits);
        machine.advance(job, false, meter)?;
        let mut classes = Classes::none(job.tables);
        for class in (0..job.tables.alphabet.classes).map(Class) {
            if machine.takes(job, class, meter)? {
                classes.insert(class);
            }
        }
        let accepts = machine
            .ending(job, job.tables.alphabet.end(), meter)?
            .accepts;
        Ok(summarise_classes(job.tables, &classes, accepts))
    }

    /// What may come after `input`, if the start rule derives something that begins with it.
    pub fn completion(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Result<Completion, Error> {
        let complete = || {
            let job = self.job(start, input, limits)?;
            let meter = &mut Meter::for_input(limits, input.len());
            Machine::new(self, start, limits).advance(job, true, meter)?;
            let mut by_threads = || self.pool.with(|caches| caches.complete(job, meter));
            let found = (self.engines != Engines::General)
                .then(&mut by_threads)
                .flatten();
            found.map_or_else(|| replayed(job, meter), Ok)
        };
        complete().map_err(|stop| self.explain(stop, start, input, limits))
    }
}

fn modest_meter(limits: &Limits, length: usize) -> Meter {
    let work = WORK.saturating_add(WORK_PER_BYTE.saturating_mul(length as u64));
    Meter::for_input(&limits.work(work.min(limits.work)), length)
}
