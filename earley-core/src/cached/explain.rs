//! Runs the threads, without a log, to the place that is to be explained.

use alloc::sync::Arc;

use super::cache::Cache;
use super::caches::Caches;
use super::record::NoLog;
use super::run::Run;
use super::semantics::{BodyId, PageId};
use super::threads::Threads;
use crate::error::Explanation;
use crate::explain::{Completion, Frontier, WORK};
use crate::job::Job;
use crate::limits::Meter;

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
