//! What may come next at a place in an input: for rejections, and for completion.
//!
//! A parse keeps nothing for this, so only failures pay. The input is read again by the cached
//! threads, whose states are places in the program and so have names, and the answer is
//! remembered by state. Where they give up, [`replay`] takes over, and where that costs too much,
//! the transducer still tells which terminals may come next.

mod calls;
mod completion;
mod replay;
mod shapes;
mod summary;
mod survey;
mod words;

use alloc::{sync::Arc, vec::Vec};

use earley_tables::{Class, Op, StartId, Tables};

use crate::error::{Error, ErrorKind, Hint, Stop};
use crate::general::stop_at;
use crate::limits::{Limit, Limits, Meter};
use crate::parser::{Engines, Job, Parser};
use crate::stream::Machine;
pub(crate) use calls::{CallId, Calls, Place};
pub use completion::Completion;
use replay::replay;
use shapes::Shapes;
pub(crate) use summary::Explanation;
use survey::{Classes, Survey};

/// What each way of naming the expected terminals may cost, so that no rejection is dear.
pub(crate) const WORK: u64 = 20_000_000;
/// What a cached engine may spend besides, for each byte that it reads again.
const WORK_PER_BYTE: u64 = 100;

/// The ways to read an input up to some offset.
pub(crate) struct Frontier {
    pub(crate) calls: Calls,
    pub(crate) places: Vec<Place>,
    /// The matchers that began earlier and want more input.
    pub(crate) matching: Vec<Place>,
}

/// What is made of a frontier.
pub(crate) trait Reading: Sized {
    /// `None` if it depends on a part of the stack that the frontier leaves out.
    fn read(tables: &Tables, frontier: Frontier, meter: &mut Meter) -> Result<Option<Self>, Limit>;
}

impl Reading for Arc<Explanation> {
    fn read(
        tables: &Tables,
        mut frontier: Frontier,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Limit> {
        let shapes = &mut Shapes::new(tables);
        // The threads do not know of these, and both ways must say the same.
        frontier.matching.clear();
        let survey = Survey::take(shapes, &mut frontier, meter)?;
        Ok(survey.map(|survey| Arc::new(Explanation::new(shapes, &frontier.calls, &survey))))
    }
}

impl Reading for Completion {
    fn read(
        tables: &Tables,
        mut frontier: Frontier,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Limit> {
        let shapes = &mut Shapes::new(tables);
        let survey = Survey::take(shapes, &mut frontier, meter)?;
        Ok(survey.map(|survey| Completion::new(shapes, &survey)))
    }
}

impl Parser {
    /// The full error for a stop in `input`.
    #[cold]
    #[inline(never)]
    pub(crate) fn explain(
        &self,
        stop: Stop,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Error {
        let explanation = (stop.kind == ErrorKind::Rejected).then(|| {
            let job = self.unlimited_job(start, input).cut(stop.offset);
            self.explanation(job, limits).unwrap_or_default()
        });
        let lacks_crlf = stop.offset == input.len()
            && explanation
                .as_ref()
                .is_some_and(|found| found.expects_crlf())
            && self.accepts_with_crlf(start, input, limits);
        let is_cut_short = stop.kind == ErrorKind::Rejected
            && stop.offset < input.len()
            && self.waits_for_matcher(self.unlimited_job(start, input), limits);
        let unit = self.tables().alphabet.unit;
        Error::in_input(stop, (input, unit), limits, explanation)
            .or_hint(lacks_crlf.then_some(Hint::WantsCrlf))
            .or_hint(is_cut_short.then_some(Hint::CutShort))
    }

    /// Whether more input could mend a rejection before the end, as only a matcher makes possible.
    fn waits_for_matcher(&self, job: Job<'_>, limits: &Limits) -> bool {
        let meter = &mut modest_meter(limits, job.input.len());
        !job.matchers.is_empty()
            && Machine::new(self, job.start, limits)
                .advance(job, true, meter)
                .is_ok()
    }

    /// A grammar may take LFs for part of a line, and so wait to the last for the line's end.
    fn accepts_with_crlf(&self, start: StartId, input: &[u8], limits: &Limits) -> bool {
        if input.contains(&b'\r') || !input.contains(&b'\n') || input.len() > limits.memory / 4 {
            return false;
        }
        let mend = |&byte: &u8| (byte == b'\n').then_some(b'\r').into_iter().chain([byte]);
        let mended: Vec<_> = input.iter().flat_map(mend).collect();
        let meter = &mut modest_meter(limits, mended.len());
        self.recognize_job(self.unlimited_job(start, &mended), meter)
            .is_ok()
    }

    fn explanation(&self, job: Job<'_>, limits: &Limits) -> Option<Arc<Explanation>> {
        let meter = || modest_meter(limits, job.input.len());
        let by_threads = || self.pool.with(|caches| caches.explain(job, &mut meter()));
        ((self.engines != Engines::General)
            .then(by_threads)
            .flatten())
        .or_else(|| replayed(job, &mut modest_meter(limits, 0)).ok())
        .or_else(|| self.next_classes(job, limits).ok().map(Arc::new))
    }

    fn next_classes(&self, job: Job<'_>, limits: &Limits) -> Result<Explanation, Stop> {
        let meter = &mut Meter::for_input(limits, job.input.len());
        let mut machine = Machine::new(self, job.start, limits);
        machine.advance(job, false, meter)?;
        let mut classes = Classes::none(job.tables);
        for class in (0..job.tables.alphabet.classes).map(Class) {
            if machine.takes(job, class, meter)? {
                classes.insert(class);
            }
        }
        let accepts = machine
            .ending(job, job.tables.alphabet.end(), meter)?
            .accepts;
        Ok(Explanation::of_classes(job.tables, &classes, accepts))
    }

    /// What may come after `input`, if the start rule derives something that begins with it.
    pub fn completion(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Result<Completion, Error> {
        let complete = || {
            let job = self.job(start, input, limits)?;
            let meter = &mut Meter::for_input(limits, input.len());
            Machine::new(self, start, limits).advance(job, true, meter)?;
            let mut by_threads = || self.pool.with(|caches| caches.complete(job, meter));
            let found = (self.engines != Engines::General)
                .then(&mut by_threads)
                .flatten();
            found.map_or_else(|| replayed(job, meter), Ok)
        };
        complete().map_err(|stop| self.explain(stop, start, input, limits))
    }
}

fn modest_meter(limits: &Limits, length: usize) -> Meter {
    let work = WORK.saturating_add(WORK_PER_BYTE.saturating_mul(length as u64));
    Meter::for_input(&limits.work(work.min(limits.work)), length)
}

fn replayed<T: Reading>(job: Job<'_>, meter: &mut Meter) -> Result<T, Stop> {
    let frontier = replay(job, job.tables.starts[job.start.index()].rule, meter)?;
    let found = T::read(job.tables, frontier, meter).map_err(stop_at(job.input.len()))?;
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
