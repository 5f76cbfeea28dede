//! The Earley sets of an input, for people to read.

use alloc::collections::BTreeMap;
use alloc::{string::String, vec::Vec};
use core::fmt;

use earley_tables::order::Order;
use earley_tables::{StartId, StateId};

use super::dispatch::RawParser;
use super::dotted::DottedRules;
use crate::display::{Excerpt, display};
use crate::error::{ErrorKind, Stop};
use crate::general::{Recognizer, Stepped};
use crate::job::Job;
use crate::limits::{Limits, Meter};

impl RawParser {
    /// Displays the Earley sets position by position, and then how the parse ended. Each item is
    /// a state of the transducer with its origins, over the dotted rules that the state stands for.
    pub fn trace<'a>(
        &'a self,
        start: StartId,
        input: &'a [u8],
        limits: Limits,
    ) -> impl fmt::Display {
        display(move |f| {
            let outcome = match self.job(start, input, &limits) {
                Ok(job) => write_sets(f, job, &mut Meter::for_input(&limits, input.len()))?,
                Err(stop) => Err(stop),
            };
            match outcome.map_err(|stop| (stop.kind, stop.offset)) {
                Ok(()) => writeln!(f, "accepted"),
                Err((ErrorKind::Limit(limit), at)) => {
                    writeln!(f, "stopped at {at} by the limit on {limit}")
                }
                Err((_, at)) => writeln!(f, "rejected at {at}"),
            }
        })
    }
}

fn write_sets(
    f: &mut fmt::Formatter<'_>,
    job: Job<'_>,
    meter: &mut Meter,
) -> Result<Result<(), Stop>, fmt::Error> {
    let dotted_rules = DottedRules::new(job.tables);
    let mut described: BTreeMap<StateId, Vec<String>> = BTreeMap::new();
    let mut recognizer = Recognizer::new(job.tables, job.start);
    loop {
        let at = recognizer.position();
        let (class, width) = job.tables.alphabet.read(job.input, at);
        let mut origins: BTreeMap<StateId, Vec<u32>> = BTreeMap::new();
        match recognizer.live_items(job.tables, Some(class), meter) {
            Ok(items) => items.for_each(|item| {
                origins
                    .entry(item.state)
                    .or_default()
                    .extend(item.origins.iter());
            }),
            Err(stop) => return Ok(Err(stop)),
        }
        match width {
            0 => writeln!(f, "at {at}, the end")?,
            _ => writeln!(f, "at {at}, before {}", Excerpt(&job.input[at..at + width]))?,
        }
        for (state, origins) in origins {
            write_item(f, state, origins)?;
            for dotted_rule in described
                .entry(state)
                .or_insert_with(|| dotted_rules.of(state))
            {
                writeln!(f, "    {dotted_rule}")?;
            }
        }
        match recognizer.step(job, false, meter) {
            Ok(Stepped::Advanced) => {}
            Ok(Stepped::Starved) => return Ok(recognizer.finish(job, meter)),
            Err(stop) => return Ok(Err(stop)),
        }
    }
}

fn write_item(f: &mut fmt::Formatter<'_>, state: StateId, mut origins: Vec<u32>) -> fmt::Result {
    origins.order();
    write!(f, "  state {} from", state.0)?;
    for (index, run) in origins.chunk_by(|a, b| a + 1 == *b).enumerate() {
        f.write_str(if index == 0 { " " } else { ", " })?;
        match run {
            [first, second] => write!(f, "{first}, {second}")?,
            [first, .., last] => write!(f, "{first} to {last}")?,
            _ => write!(f, "{}", run[0])?,
        }
    }
    writeln!(f)
}
