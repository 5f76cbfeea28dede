//! A grammar ready to run.

use alloc::vec::Vec;

use earley_tables::order::Order;
use earley_tables::{Class, MatcherId, SetId, StartId, Tables, Unit};

use crate::cached::{Caches, Chosen, Halt, Pool};
use crate::derivation::Derivation;
use crate::error::{Error, ErrorKind, Stop};
use crate::general;
use crate::limits::{Limit, Limits, Meter};
use crate::matcher::{Matcher, Scan};

/// Tables with their matcher functions and caches.
///
/// Inputs are bytes here. Under [`Unit::Scalar`] the caller sees to it that they are UTF-8.
pub struct Parser {
    tables: Tables,
    matchers: Vec<Matcher>,
    /// The sets that guards test.
    guards: Vec<SetId>,
    pub(crate) pool: Pool,
    pub(crate) engines: Engines,
}

/// Which engines a [`Parser`] uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engines {
    /// The cached one, and the general one where that gives up.
    Both,
    /// The cached one. Where it gives up, the work limit is reported.
    Cached,
    /// The general one.
    General,
}

/// What an engine needs to know of one parse.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) matchers: &'a [Matcher],
    pub(crate) start: StartId,
    pub(crate) input: &'a [u8],
    /// The input and, if it is a prefix, what follows it. Matchers and the last guards see this.
    whole: &'a [u8],
}

impl Job<'_> {
    /// The same job for a prefix of the input.
    pub(crate) fn cut(self, length: usize) -> Self {
        let input = &self.input[..length];
        Self { input, ..self }
    }

    /// What a guard at `at` sees.
    #[inline]
    pub(crate) fn class_at(&self, at: usize) -> Class {
        self.tables.alphabet.read(self.whole, at).0
    }

    /// Asks a matcher about the input from `at` on. A match it returns lies within the input.
    pub(crate) fn scan(&self, matcher: MatcherId, at: usize) -> Result<Scan, Stop> {
        let rest = &self.whole[at..];
        let splits_character = |length: usize| {
            self.tables.alphabet.unit == Unit::Scalar
                && rest.get(length).is_some_and(|byte| byte & 0xC0 == 0x80)
        };
        match self.matchers[matcher.index()](rest) {
            Scan::Match(length) if length > self.input.len() - at => Ok(Scan::Incomplete),
            Scan::Match(length) if length == 0 || splits_character(length) => Err(Stop {
                kind: ErrorKind::BadMatch,
                offset: at,
            }),
            answer => Ok(answer),
        }
    }
}

impl Parser {
    /// A parser for `tables`, with one function for each of their matchers.
    pub fn new(tables: Tables, matchers: Vec<Matcher>) -> Self {
        let edges = tables
            .transducer
            .states
            .iter()
            .flat_map(|state| &state.guards);
        let mut guards: Vec<_> = edges.map(|edge| edge.0).collect();
        guards.order();
        guards.dedup();
        Self {
            tables,
            matchers,
            guards,
            pool: Pool::default(),
            engines: Engines::Both,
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

    /// Whether the start rule derives `input`.
    #[inline]
    pub fn recognize(&self, start: StartId, input: &[u8], limits: &Limits) -> Result<(), Error> {
        let meter = &mut Meter::for_input(limits, input.len());
        (self.job(start, input, limits))
            .and_then(|job| self.recognize_job(job, meter))
            .map_err(|stop| self.explain(stop, start, input, limits))
    }

    pub(crate) fn recognize_job(&self, job: Job<'_>, meter: &mut Meter) -> Result<(), Stop> {
        self.run(job, meter, Caches::recognize, general::recognize)
    }

    /// The first derivation of `input`.
    #[inline]
    pub fn derive(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Result<Derivation, Error> {
        let meter = &mut Meter::for_input(limits, input.len());
        (self.job(start, input, limits))
            .and_then(|job| self.derive_job(job, meter))
            .map_err(|stop| self.explain(stop, start, input, limits))
    }

    pub(crate) fn derive_job(&self, job: Job<'_>, meter: &mut Meter) -> Result<Derivation, Stop> {
        let general = |job: Job<'_>, meter: &mut Meter| {
            general::derive(job, meter).map(|derivation| Chosen {
                derivation,
                unique: false,
            })
        };
        Ok(self.run(job, meter, Caches::derive, general)?.derivation)
    }

    /// The first derivation, if the cached engine can tell that the input has no other tree.
    pub(crate) fn sole_derivation(
        &self,
        job: Job<'_>,
        meter: &mut Meter,
    ) -> Result<Option<Derivation>, Stop> {
        let cached = |caches: &mut Caches, job: Job<'_>, meter: &mut Meter| {
            caches
                .derive(job, meter)
                .map(|chosen| chosen.unique.then_some(chosen.derivation))
        };
        let only = self.run(job, meter, cached, |_, _| Ok(None))?;
        if only.is_none() {
            meter.expect_the_worst();
        }
        Ok(only)
    }

    #[inline]
    fn run<T>(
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
            Err(Halt::Stopped(stop)) => Err(stop),
            Err(Halt::GaveUp) if self.engines == Engines::Both => {
                meter.expect_the_worst();
                general(job, meter)
            }
            Err(Halt::GaveUp) => Err(Stop {
                kind: ErrorKind::Limit(Limit::Work),
                offset: 0,
            }),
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
        Job {
            tables: &self.tables,
            matchers: &self.matchers,
            start,
            input,
            whole: input,
        }
    }

    /// The class, or the end class if no guard tells it from that.
    #[inline]
    pub(crate) fn as_guards_see(&self, class: Class) -> Class {
        let alphabet = &self.tables.alphabet;
        let is_tested = self.guards.iter().any(|&set| alphabet.contains(set, class));
        if is_tested { class } else { alphabet.end() }
    }
}

/// A [`Parser`] in a `static`, as generated code declares it.
pub struct StaticParser {
    encoded: &'static [u8],
    matchers: &'static [Matcher],
    parser: spin::Once<Parser>,
}

impl StaticParser {
    /// Wraps the output of [`Tables::encode`].
    pub const fn new(encoded: &'static [u8], matchers: &'static [Matcher]) -> Self {
        Self {
            encoded,
            matchers,
            parser: spin::Once::new(),
        }
    }

    /// The parser, unpacked on first use.
    #[inline]
    pub fn get(&self) -> &Parser {
        self.parser
            .call_once(|| Parser::new(Tables::decode(self.encoded), self.matchers.into()))
    }
}
