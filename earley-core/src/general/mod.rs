//! The general engine: Earley's algorithm with input positions for origins. It is slower than the
//! cached engine, but never gives up, and is at worst cubic on every grammar.
//!
//! The [`Recognizer`] builds the Earley sets over the transducer. For a tree it also records why
//! each item is in its set, which makes a [`Chart`].
//!
//! The transducer is minimised, and so has forgotten which alternative matched. Trees therefore
//! come from the program, one call of a rule at a time. A [`Sweep`] goes through the rule's ops
//! from right to left, asking the chart where each can have started, and so finds the ops from
//! which the call can still finish. The chooser then walks from left to right, and at each fork
//! takes the first way that the sweep has found to be live.

mod chart;
mod choose;
mod cycles;
mod edges;
mod longest;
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
