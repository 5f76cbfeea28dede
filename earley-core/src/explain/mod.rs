//! Works out what may come next at some offset of an input, for rejections and for completion.
//!
//! A parse keeps nothing for this purpose, so only failures pay for it. The input is read again to
//! find its [`Frontier`]: the places in the program where the ways of reading it stand. The program
//! is used because it still has the grammar's names, which the transducer has lost. `survey` lists
//! the terminals that those places wait for, and `summary` or `completion` puts them in the user's
//! terms.
//!
//! The frontier normally comes from the cached threads. Where they give up, `replay` finds it. If
//! that costs too much as well, the parser falls back on asking a recogniser about each class,
//! which gives terminals without names.

mod calls;
mod classes;
mod closing;
mod completion;
mod replay;
mod shapes;
mod stepper;
mod summary;
mod survey;
mod whereabouts;
mod words;

use alloc::sync::Arc;

use earley_tables::{Op, Tables};

use crate::error::{Explanation, Stop, stop_at};
use crate::job::Job;
use crate::limits::{Limit, Limits, Meter};
pub(crate) use calls::{CallId, Calls, Frontier};
pub(crate) use classes::Classes;
pub(crate) use closing::{Distances, ends_rule, samples};
pub use completion::Completion;
use replay::replay;
use shapes::Shapes;
pub(crate) use stepper::PlainStepper;
use summary::summarise;
pub(crate) use summary::summarise_classes;
use survey::Survey;
pub(crate) use whereabouts::Whereabouts;

/// The work that each attempt to name the expected terminals may take, so that no rejection is
/// expensive.
pub(crate) const WORK: u64 = 20_000_000;

/// What a cached engine may spend besides, for each byte that it reads again.
const WORK_PER_BYTE: u64 = 100;

/// The meter for reading `length` bytes again, for the sake of a message.
pub(crate) fn modest_meter(limits: &Limits, length: usize) -> Meter {
    let work = WORK.saturating_add(WORK_PER_BYTE.saturating_mul(length as u64));
    Meter::for_input(&limits.work(work.min(limits.work)), length)
}

/// A result that is made of a frontier: the explanation of a rejection, or a completion.
pub(crate) trait FromFrontier: Sized {
    /// `None` if it depends on a part of the stack that the frontier leaves out.
    fn from_frontier(
        tables: &Tables,
        frontier: Frontier,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Limit>;
}

impl FromFrontier for Arc<Explanation> {
    fn from_frontier(
        tables: &Tables,
        mut frontier: Frontier,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Limit> {
        let shapes = &mut Shapes::new(tables);
        // The cached threads do not report matchers that began earlier, and a rejection must read
        // the same whichever engine explains it.
        frontier.matching.clear();
        let survey = Survey::take(shapes, &mut frontier, meter)?;
        Ok(survey.map(|survey| Arc::new(summarise(shapes, &frontier.calls, &survey))))
    }
}

impl FromFrontier for Frontier {
    fn from_frontier(_: &Tables, frontier: Self, _: &mut Meter) -> Result<Option<Self>, Limit> {
        Ok(frontier
            .calls
            .is_whole(&frontier.places)
            .then_some(frontier))
    }
}

impl FromFrontier for Whereabouts {
    fn from_frontier(
        tables: &Tables,
        frontier: Frontier,
        _: &mut Meter,
    ) -> Result<Option<Self>, Limit> {
        Ok(Some(Self::new(tables, &frontier)))
    }
}

impl FromFrontier for Completion {
    fn from_frontier(
        tables: &Tables,
        mut frontier: Frontier,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Limit> {
        let shapes = &mut Shapes::new(tables);
        let survey = Survey::take(shapes, &mut frontier, meter)?;
        Ok(survey.map(|survey| Completion::new(shapes, &survey)))
    }
}

/// Reads the job's input with `replay`, and makes a `T` of where it ends.
pub(crate) fn replayed<T: FromFrontier>(job: Job<'_>, meter: &mut Meter) -> Result<T, Stop> {
    let frontier = replay(job, job.tables.starts[job.start.index()].rule, meter)?;
    let found = T::from_frontier(job.tables, frontier, meter).map_err(stop_at(job.input.len()))?;
    Ok(found.expect("a replay leaves out no part of the stack"))
}

/// Whether the input is nothing but what may stand before the start rule's first terminal.
pub(crate) fn is_skipped(job: Job<'_>, limits: &Limits) -> bool {
    let (program, meter) = (&job.tables.program, &mut Meter::new(limits));
    let start = job.tables.starts[job.start.index()];
    let end = (job.tables.alphabet.end(), None);
    let Op::Call { rule: skip, .. } = program.op(program.rule(start.rule).entry) else {
        return false;
    };
    start.skips
        && replay(job, skip, meter).is_ok_and(|mut frontier| {
            let closure = frontier
                .calls
                .close(job.tables, &frontier.places, end, meter);
            closure.is_ok_and(|closure| closure.accepts)
        })
}
