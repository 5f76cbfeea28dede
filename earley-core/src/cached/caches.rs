//! The two automata of one grammar, and the calls that run them over a whole input.

use super::cache::Cache;
use super::log::Log;
use super::record::NoLog;
use super::run::{MISS_WORK, Run};
use super::semantics::Semantics;
use super::sets::Sets;
use super::threads::Threads;
use super::trace::{self, Chosen};
use crate::job::Job;
use crate::limits::Meter;
use crate::resumable::Halt;

/// How often the allowance of the sets can be halved.
const MOST_SETBACKS: u32 = 6;

/// What one thread remembers of a grammar between calls.
#[derive(Default)]
pub(crate) struct Caches {
    pub(super) sets: Option<Cache<Sets>>,
    pub(super) threads: Option<Cache<Threads>>,
    /// How many times in a row the sets have given up.
    setbacks: u32,
    pub(super) log: Log,
    pub(super) scratch: trace::Scratch,
}

impl Caches {
    #[inline]
    pub(crate) fn recognize(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Halt> {
        // Where the sets keep giving up, they are allowed less and less work to find that out.
        match recognize(&mut self.sets, (job, MISS_WORK >> self.setbacks), meter) {
            Err(Halt::GaveUp) => {
                self.setbacks = MOST_SETBACKS.min(self.setbacks + 1);
                // Threads follow only the preferred derivation, which is sometimes far less work.
                recognize(&mut self.threads, (job, MISS_WORK), meter)
            }
            outcome => {
                self.setbacks = 0;
                outcome
            }
        }
    }

    #[inline]
    pub(crate) fn derive(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<Chosen, Halt> {
        let cache = self.threads.get_or_insert_with(|| Cache::new(job.tables));
        self.log.clear();
        let outcome = Run::whole(cache, (job, MISS_WORK), &mut self.log, meter).and_then(|()| {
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
    (job, allowance): (Job<'_>, usize),
    meter: &mut Meter,
) -> Result<(), Halt> {
    let cache = cache.get_or_insert_with(|| Cache::new(job.tables));
    let outcome = Run::whole(cache, (job, allowance), &mut NoLog, meter);
    cache.settle(job.tables, meter.limits.cache);
    outcome
}
