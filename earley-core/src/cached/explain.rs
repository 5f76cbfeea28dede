//! Runs the threads, without a log, to the place that is to be explained.

use alloc::sync::Arc;

use super::cache::Cache;
use super::caches::Caches;
use super::record::NoLog;
use super::run::Run;
use super::semantics::{BodyId, PageId};
use super::threads::Threads;
use crate::error::Explanation;
use crate::explain::{Completion, Frontier, WORK, Whereabouts};
use crate::job::Job;
use crate::limits::Meter;
use crate::resumable::Halt;

impl Caches {
    /// What a rejection at the end of the job's input says, unless the threads give up.
    pub(crate) fn explain(&mut self, job: Job<'_>, meter: &mut Meter) -> Option<Arc<Explanation>> {
        self.at_end(job, false, meter, |threads, state, meter| {
            meter.work_left = meter.work_left.min(WORK);
            threads.explanation(job.tables, state, meter)
        })
    }

    /// What may follow the job's input, unless the threads give up or a matcher waits for more.
    pub(crate) fn complete(&mut self, job: Job<'_>, meter: &mut Meter) -> Option<Completion> {
        self.at_end(job, true, meter, |threads, state, meter| {
            threads.read(job.tables, state, meter)
        })
    }

    /// All the ways to read the job's input, unless the threads give up.
    pub(crate) fn frontier(&mut self, job: Job<'_>, meter: &mut Meter) -> Option<Frontier> {
        self.at_end(job, false, meter, |threads, state, meter| {
            threads.read(job.tables, state, meter)
        })
    }

    /// The rule that the threads are in at the end of the job's input.
    pub(crate) fn whereabouts(&mut self, job: Job<'_>, meter: &mut Meter) -> Option<Whereabouts> {
        self.at_end(job, false, meter, |threads, state, meter| {
            threads.read(job.tables, state, meter)
        })
    }

    /// Runs the threads over the job's input, and says how that ends and where.
    pub(crate) fn follow(
        &mut self,
        job: Job<'_>,
        meter: &mut Meter,
    ) -> (Result<(), Halt>, Option<usize>) {
        let cache = self.threads.get_or_insert_with(|| Cache::new(job.tables));
        let mut run = Run::new(cache, job.start, &meter.limits);
        let outcome = (run.advance(cache, job, false, &mut NoLog, meter)).and_then(|()| {
            let end = (job.tables.alphabet.end(), 0);
            run.step(cache, job, end, false, &mut NoLog, meter)
                .map(drop)
        });
        cache.settle(job.tables, meter.limits.cache);
        (outcome, Some(run.at))
    }

    /// Whether the cache of the threads has overflowed since this was last asked.
    pub(crate) fn take_overflow(&mut self) -> bool {
        (self.threads.as_mut()).is_some_and(|cache| core::mem::take(&mut cache.has_overflowed))
    }

    fn at_end<T>(
        &mut self,
        job: Job<'_>,
        more: bool,
        meter: &mut Meter,
        read: impl FnOnce(&mut Threads, (BodyId, &[PageId]), &mut Meter) -> Option<T>,
    ) -> Option<T> {
        let cache = self.threads.get_or_insert_with(|| Cache::new(job.tables));
        let mut run = Run::new(cache, job.start, &meter.limits);
        let advanced = run.advance(cache, job, more, &mut NoLog, meter);
        let state = (cache.body(run.row), &run.pages[..]);
        let found = (advanced.is_ok() && run.at == job.input.len())
            .then(|| read(&mut cache.semantics, state, meter));
        cache.settle(job.tables, meter.limits.cache);
        found.flatten()
    }
}
