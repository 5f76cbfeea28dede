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
mod origins;
mod outline;
mod recognizer;
mod store;
mod sweep;
mod waiters;

pub(crate) use chart::Chart;
pub(crate) use choose::choose;
pub(crate) use recognizer::{Progress, Recognizer};
pub(crate) use store::Store;
pub(crate) use sweep::{Cursor, Sweep};

use crate::derivation::Derivation;
use crate::error::{ErrorKind, Stop};
use crate::limits::{Limit, Meter};
use crate::parser::Job;

/// Whether the start rule derives the input.
pub(crate) fn recognize(job: Job<'_>, meter: &mut Meter) -> Result<(), Stop> {
    Recognizer::new(job.tables, job.start).finish(job, meter)
}

/// The chosen derivation of the input.
pub(crate) fn derive(job: Job<'_>, meter: &mut Meter) -> Result<Derivation, Stop> {
    let mut chart = Chart::build(job, meter)?;
    choose(&mut chart, meter).map_err(stop_at(job.input.len()))
}

/// Says where a limit was passed.
pub(crate) fn stop_at(offset: usize) -> impl Fn(Limit) -> Stop {
    move |limit| Stop {
        kind: ErrorKind::Limit(limit),
        offset,
    }
}
