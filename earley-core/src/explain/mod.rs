//! What may come next at a place in an input: for rejections, and for completion.
//!
//! A parse keeps nothing for this, so only failures pay. The input is read again by the cached
//! threads, whose states are places in the program and so have names, and the answer is
//! remembered by state. Where they give up, [`replay`] takes over, and where that costs too much,
//! the transducer still tells which terminals may come next.

mod calls;
mod classes;
mod completion;
mod replay;
mod shapes;
mod summary;
mod survey;
mod words;

use alloc::sync::Arc;

use earley_tables::{Op, Tables};

use crate::error::{Explanation, Stop, stop_at};
use crate::job::Job;
use crate::limits::{Limit, Limits, Meter};
pub(crate) use calls::{CallId, Calls, Frontier};
pub(crate) use classes::Classes;
pub use completion::Completion;
use replay::replay;
use shapes::Shapes;
use summary::summarise;
pub(crate) use summary::summarise_classes;
use survey::Survey;

/// What each way of naming the expected terminals may cost, so that no rejection is dear.
pub(crate) const WORK: u64 = 20_000_000;

/// What is made of a frontier.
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
        // The threads do not know of these, and both ways must say the same.
        frontier.matching.clear();
        let survey = Survey::take(shapes, &mut frontier, meter)?;
        Ok(survey.map(|survey| Arc::new(summarise(shapes, &frontier.calls, &survey))))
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

/// Reads the job's input with [`replay`], and makes a `T` of where it ends.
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
