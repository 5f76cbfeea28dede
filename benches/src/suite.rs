//! What there is to measure, and what is hoped of it.

use std::hint::black_box;

use crate::measure::Figures;

/// Work with its input loaded and its grammar compiled.
pub struct Job {
    pub bytes: usize,
    run: Box<dyn Fn()>,
    is_right: Option<Box<dyn Fn() -> bool>>,
}

impl Job {
    /// `run` panics unless the input is accepted.
    pub fn new(bytes: usize, run: impl Fn() + 'static) -> Self {
        let run = Box::new(run);
        Self {
            bytes,
            run,
            is_right: None,
        }
    }

    /// A job that gives `input` to `accepts`.
    pub fn on<I: AsRef<[u8]> + 'static>(input: I, accepts: impl Fn(&I) -> bool + 'static) -> Self {
        Self::new(input.as_ref().len(), move || {
            assert!(accepts(black_box(&input)), "the input was not accepted");
        })
    }

    /// Adds a check of the result. It runs after a measurement, where it can warm nothing.
    pub fn checked_by(mut self, is_right: impl Fn() -> bool + 'static) -> Self {
        self.is_right = Some(Box::new(is_right));
        self
    }

    pub fn check(&self) {
        let is_right = self.is_right.as_ref().is_none_or(|is_right| is_right());
        assert!(is_right, "the result is wrong");
    }

    pub fn run(&self) {
        (self.run)();
    }
}

/// Whether a parse succeeded. The optimiser must take its result as used.
pub fn ok<T, E>(result: Result<T, E>) -> bool {
    black_box(result).is_ok()
}

pub struct Work {
    /// `group/input/parser`.
    pub name: String,
    prepare: Box<dyn Fn() -> Job>,
}

/// A number read from the figures of one piece of work.
pub type Reading = (String, Read);

#[derive(Clone, Copy)]
pub enum Bound {
    AtLeast(f64),
    AtMost(f64),
    /// The figure is only reported.
    None,
}

/// A bound on the ratio of two readings.
pub struct Target {
    pub label: String,
    pub ratio: [Reading; 2],
    pub bound: Bound,
}

#[derive(Default)]
pub struct Suite {
    pub work: Vec<Work>,
    pub targets: Vec<Target>,
}

impl Suite {
    pub fn add(&mut self, name: impl Into<String>, prepare: impl Fn() -> Job + 'static) {
        let (name, prepare) = (name.into(), Box::new(prepare));
        self.work.push(Work { name, prepare });
    }

    pub fn prepare(&self, name: &str) -> Result<Job, String> {
        let work = self.work.iter().find(|work| work.name == name);
        Ok((work.ok_or(format!("no work is named {name}"))?.prepare)())
    }

    pub fn target(&mut self, label: String, ratio: [Reading; 2], bound: Bound) {
        for (name, _) in &ratio {
            assert!(self.work.iter().any(|work| work.name == *name), "{name}?");
        }
        self.targets.push(Target {
            label,
            ratio,
            bound,
        });
    }

    /// Bounds the warm speed of `ours` as a multiple of that of `peer`, both under `input`.
    pub fn speed(&mut self, input: &str, ours: &str, peer: &str, bound: Bound) {
        let ratio = [ours, peer].map(|p| (format!("{input}/{p}"), Figures::warm_rate as _));
        self.target(format!("{input}: speed of {ours} ÷ {peer}"), ratio, bound);
    }

    /// Bounds the same ratio for the first call.
    pub fn first_speed(&mut self, input: &str, ours: &str, peer: &str, bound: Bound) {
        let ratio = [ours, peer].map(|p| (format!("{input}/{p}"), Figures::cold_rate as _));
        let label = format!("{input}: first call's speed of {ours} ÷ {peer}");
        self.target(label, ratio, bound);
    }

    /// Bounds how many times more `reading` is for the work `large` than for `small`.
    pub fn growth(&mut self, what: &str, [small, large]: [&str; 2], reading: Read, bound: Bound) {
        let ratio = [large, small].map(|name| (name.to_owned(), reading));
        self.target(format!("{what} of {large} ÷ {small}"), ratio, bound);
    }
}

pub type Read = fn(&Figures) -> f64;
