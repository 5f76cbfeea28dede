//! Earley's algorithm with positions for origins: slower than the cached engine, but at worst
//! cubic on every grammar.
//!
//! The [`Recognizer`] builds the Earley sets over the transducer, and can keep the Earley graph
//! as a [`Chart`]. Minimisation has forgotten which alternative matched, so trees come from the
//! program: a sweep walks one rule's ops from right to left over the chart to find what can
//! still finish, and the chooser then goes forwards, taking the first choice that can.

mod chart;
mod choose;
mod cycles;
mod edges;
mod origins;
mod outline;
mod recognizer;
mod store;
mod suspended;
mod sweep;
mod waiters;

pub(crate) use chart::Chart;
pub(crate) use choose::choose;
pub(crate) use recognizer::{Recognizer, Stepped};
pub(crate) use store::Store;
pub(crate) use suspended::SuspendedRecognizer;
pub(crate) use sweep::{Follower, Sweep};

use crate::derivation::Derivation;
use crate::error::{Stop, stop_at};
use crate::job::Job;
use crate::limits::Meter;

/// Whether the start rule derives the input.
pub(crate) fn recognize(job: Job<'_>, meter: &mut Meter) -> Result<(), Stop> {
    Recognizer::new(job.tables, job.start).finish(job, meter)
}

/// The chosen derivation of the input.
pub(crate) fn derive(job: Job<'_>, meter: &mut Meter) -> Result<Derivation, Stop> {
    let mut chart = Chart::build(job, meter)?;
    choose(&mut chart, meter).map_err(stop_at(job.input.len()))
}
