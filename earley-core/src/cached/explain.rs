//! Runs the threads, without a log, to the place that is to be explained.

use alloc::sync::Arc;

use super::Caches;
use super::cache::Cache;
use super::log::NoLog;
use super::run::Run;
use super::semantics::{BodyId, PageId};
use super::threads::Threads;
use crate::explain::{Completion, Explanation, WORK};
use crate::limits::Meter;
use crate::parser::Job;

impl Caches {
    /// What a rejection at the end of the job's input says, unless the threads give up.
    pub(crate) fn explain(&mut self, job: Job<'_>, meter: &mut Meter) -> Option<Arc<Explanation>> {
        self.at_end(job, false, meter, |threads, place, meter| {
            meter.work_left = meter.work_left.min(WORK);
            threads.explanation(job.tables, place, meter)
        })
    }

    /// What may follow the job's input, unless the threads give up or a matcher waits for more.
    pub(crate) fn complete(&mut self, job: Job<'_>, meter: &mut Meter) -> Option<Completion> {
        self.at_end(job, true, meter, |threads, place, meter| {
            threads.read(job.tables, place, meter)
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
        let place = (cache.body(run.row), &run.pages[..]);
        let found = (advanced.is_ok() && run.at == job.input.len())
            .then(|| read(&mut cache.semantics, place, meter));
        cache.settle(job.tables, meter.limits.cache);
        found.flatten()
    }
}
