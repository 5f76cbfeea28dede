//! The two automata of one grammar, and the calls that run them over a whole input.

use super::cache::Cache;
use super::log::Log;
use super::record::NoLog;
use super::run::Run;
use super::semantics::Semantics;
use super::sets::Sets;
use super::threads::Threads;
use super::trace::{self, Chosen};
use crate::job::Job;
use crate::limits::Meter;
use crate::resumable::Halt;

/// What one thread remembers of a grammar between calls.
#[derive(Default)]
pub(crate) struct Caches {
    pub(super) sets: Option<Cache<Sets>>,
    pub(super) threads: Option<Cache<Threads>>,
    pub(super) log: Log,
    pub(super) scratch: trace::Scratch,
}

impl Caches {
    #[inline]
    pub(crate) fn recognize(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Halt> {
        match recognize(&mut self.sets, job, meter) {
            // Threads follow only the preferred derivation, which is sometimes far less work.
            Err(Halt::GaveUp) => recognize(&mut self.threads, job, meter),
            outcome => outcome,
        }
    }

    #[inline]
    pub(crate) fn derive(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<Chosen, Halt> {
        let cache = self.threads.get_or_insert_with(|| Cache::new(job.tables));
        self.log.clear();
        let outcome = Run::whole(cache, job, &mut self.log, meter).and_then(|()| {
            let links = &cache.semantics.links;
            let path = self.log.finish(job, links);
            Ok(trace::trace(job, links, path, &mut self.scratch, meter)?)
        });
        self.log.shrink();
        cache.settle(job.tables, meter.limits.cache);
        outcome
    }
}

#[inline]
fn recognize<S: Semantics>(
    cache: &mut Option<Cache<S>>,
    job: Job<'_>,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let cache = cache.get_or_insert_with(|| Cache::new(job.tables));
    let outcome = Run::whole(cache, job, &mut NoLog, meter);
    cache.settle(job.tables, meter.limits.cache);
    outcome
}
