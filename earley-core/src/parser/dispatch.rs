//! A grammar ready to run, and the choice of the engine that runs it.

use alloc::vec::Vec;
use core::sync::atomic::AtomicUsize;

use earley_tables::order::Order;
use earley_tables::{Class, SetId, StartId, Tables};

use crate::cached::{Caches, Pool};
use crate::error::{ErrorKind, Stop};
use crate::explain::Distances;
use crate::job::Job;
use crate::limits::{Limit, Limits, Meter};
use crate::matcher::Matcher;
use crate::resumable::Halt;

/// Tables with their matcher functions and caches.
///
/// Inputs are bytes here. Under `Unit::Scalar` the caller sees to it that they are UTF-8.
pub struct RawParser {
    tables: Tables,
    matchers: Vec<Matcher>,
    /// The sets that guards test, once they are asked for.
    guards: spin::Once<Vec<SetId>>,
    pub(crate) pool: Pool,
    pub(crate) engines: Engines,
    /// How many more bytes the direct engine is given, before a cache is worth filling.
    pub(super) direct_bytes: AtomicUsize,
    /// It is worked out when an error first needs it.
    pub(super) distances: spin::Once<Distances>,
    /// The same grammar with its `#[error]` alternatives, if it has any.
    pub(crate) mistakes: Option<fn() -> &'static RawParser>,
}

/// Which engines a [`RawParser`] uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engines {
    /// The cached one, and the general one where that gives up.
    Both,
    /// The cached one. Where it gives up, the work limit is reported.
    Cached,
    /// The general one.
    General,
}

impl RawParser {
    /// A parser for `tables`, with one function for each of their matchers.
    pub fn new(tables: Tables, matchers: Vec<Matcher>) -> Self {
        Self {
            tables,
            matchers,
            guards: spin::Once::new(),
            pool: Pool::default(),
            engines: Engines::Both,
            direct_bytes: AtomicUsize::new(0),
            distances: spin::Once::new(),
            mistakes: None,
        }
    }

    /// The compiled grammar.
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// The matcher functions.
    pub fn matchers(&self) -> &[Matcher] {
        &self.matchers
    }

    /// The same parser on one engine alone, for tests and benchmarks.
    #[must_use]
    pub fn only(self, engines: Engines) -> Self {
        Self { engines, ..self }
    }

    /// Does one piece of work on the cached engine and, if that gives up, on the general one.
    #[inline]
    pub(super) fn run<T>(
        &self,
        job: Job<'_>,
        meter: &mut Meter,
        cached: impl FnOnce(&mut Caches, Job<'_>, &mut Meter) -> Result<T, Halt>,
        general: impl FnOnce(Job<'_>, &mut Meter) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if self.engines == Engines::General {
            return general(job, meter);
        }
        match self.pool.with(|caches| cached(caches, job, meter)) {
            Ok(answer) => Ok(answer),
            Err(Halt::GaveUp) if self.engines == Engines::Both => {
                meter.expect_the_worst();
                general(job, meter)
            }
            Err(halt) => Err(halt.into_stop()),
        }
    }

    #[inline]
    pub(crate) fn job<'a>(
        &'a self,
        start: StartId,
        input: &'a [u8],
        limits: &Limits,
    ) -> Result<Job<'a>, Stop> {
        if input.len() > limits.input {
            return Err(Stop {
                kind: ErrorKind::Limit(Limit::Input),
                offset: limits.input,
            });
        }
        Ok(self.unlimited_job(start, input))
    }

    #[inline]
    pub(crate) fn unlimited_job<'a>(&'a self, start: StartId, input: &'a [u8]) -> Job<'a> {
        Job::new(&self.tables, &self.matchers, start, input)
    }

    /// The class, or the end class if no guard tells it from that.
    #[inline]
    pub(crate) fn as_guards_see(&self, class: Class) -> Class {
        let alphabet = &self.tables.alphabet;
        let guards = self.guards.call_once(|| {
            let edges = (self.tables.transducer.states.iter()).flat_map(|state| &state.guards);
            let mut guards: Vec<_> = edges.map(|edge| edge.0).collect();
            guards.order();
            guards.dedup();
            guards
        });
        let is_tested = guards.iter().any(|&set| alphabet.contains(set, class));
        if is_tested { class } else { alphabet.end() }
    }
}
