//! The cached engine: a pushdown automaton that is built as inputs need it.
//!
//! A state is everything the parse may be in the middle of, with no input positions in it, so
//! states repeat and a step is one table lookup. Only on a miss does a [`Semantics`] work the step
//! out: [`Sets`] by Earley's algorithm, to recognise, and [`Threads`] by ordered simulation, to
//! choose a tree. When a state nests deeply, the part that all its possibilities share is moved,
//! as a *page*, to a real stack, so deep and ever-changing nesting needs few states.
//!
//! Where states grow instead of repeating, the engine gives up and the general one takes over.

mod cache;
mod explain;
mod intern;
mod log;
mod paging;
mod path;
mod pool;
mod run;
mod runs;
mod scan;
mod semantics;
mod sets;
mod suspended;
mod table;
mod threads;
mod trace;

use crate::derivation::Derivation;
use crate::limits::Meter;
use crate::parser::Job;
use cache::Cache;
use log::{Log, NoLog};
pub(crate) use pool::Pool;
pub(crate) use run::Halt;
use run::Run;
use semantics::Semantics;
use sets::Sets;
use threads::Threads;

/// What one thread remembers of a grammar between calls.
#[derive(Default)]
pub(crate) struct Caches {
    sets: Option<Cache<Sets>>,
    threads: Option<Cache<Threads>>,
    log: Log,
    scratch: trace::Scratch,
}

/// The chosen derivation.
pub(crate) struct Chosen {
    pub(crate) derivation: Derivation,
    /// Whether the input surely has no other tree.
    pub(crate) unique: bool,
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
