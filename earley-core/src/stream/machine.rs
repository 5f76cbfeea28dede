//! A recogniser that can stop anywhere and be asked what may follow, whichever engine runs it.

use alloc::boxed::Box;

use earley_tables::{Class, StartId, Tables};

use crate::cached::Halt;
use crate::error::{ErrorKind, Stop};
use crate::general::{Progress, Recognizer};
use crate::limits::{Limit, Limits, Meter};
use crate::parser::{Engines, Job, Parser};

/// What holds if the input is taken to end at some place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ending {
    pub(crate) accepts: bool,
    /// Whether the terminal that really follows fails a guard there, which may change the tree.
    pub(crate) is_guarded: bool,
}

impl Ending {
    pub(crate) fn unguarded(accepts: bool) -> Self {
        let is_guarded = false;
        Self {
            accepts,
            is_guarded,
        }
    }
}

/// An engine in the middle of an input. Each call is given all of the input so far.
pub(crate) trait Resumable: Send + Sync {
    fn restart(&mut self, start: StartId, limits: &Limits);

    fn position(&self) -> usize;

    /// Reads to the end of the input. If `more` may follow, it stops where a matcher wants that.
    /// A rejection leaves it before the terminal at fault.
    fn advance(&mut self, job: Job<'_>, more: bool, meter: &mut Meter) -> Result<(), Halt>;

    /// Moves to the next position where the input could end. It is not at the end yet.
    fn step(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Halt>;

    /// Whether a terminal of `class` may come next. A matcher is taken to want any.
    fn takes(&mut self, job: Job<'_>, class: Class, meter: &mut Meter) -> Result<bool, Halt>;

    /// What holds if the input ends here, while guards see `next`.
    fn ending(&mut self, job: Job<'_>, next: Class, meter: &mut Meter) -> Result<Ending, Halt>;
}

/// The engines, in the order they are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Engine {
    Sets,
    Threads,
    General,
}

/// Where one engine gives up, the next reads the input again, so each byte is read at most thrice.
pub(crate) struct Machine<'p> {
    parser: &'p Parser,
    engine: Engine,
    running: Box<dyn Resumable + 'p>,
}

impl<'p> Machine<'p> {
    pub(crate) fn new(parser: &'p Parser, start: StartId, limits: &Limits) -> Self {
        Self::on(Self::first_engine(parser), parser, start, limits)
    }

    fn first_engine(parser: &Parser) -> Engine {
        match parser.engines {
            Engines::General => Engine::General,
            _ => Engine::Sets,
        }
    }

    fn on(engine: Engine, parser: &'p Parser, start: StartId, limits: &Limits) -> Self {
        let tables = parser.tables();
        let running = match engine {
            Engine::General => Box::new(General {
                tables,
                recognizer: Recognizer::new(tables, start),
            }),
            _ => (parser.pool).suspend((tables, start), limits, engine == Engine::Threads),
        };
        Self {
            parser,
            engine,
            running,
        }
    }

    pub(crate) fn restart(&mut self, start: StartId, limits: &Limits) {
        if self.engine == Self::first_engine(self.parser) {
            self.running.restart(start, limits);
        } else {
            *self = Self::new(self.parser, start, limits);
        }
    }

    pub(crate) fn position(&self) -> usize {
        self.running.position()
    }

    /// As [`Resumable::advance`].
    pub(crate) fn advance(
        &mut self,
        job: Job<'_>,
        more: bool,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.attempt(job, 0, meter, |running, meter| {
            running.advance(job, more, meter)
        })
    }

    /// As [`Resumable::takes`].
    pub(crate) fn takes(
        &mut self,
        job: Job<'_>,
        class: Class,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let at = self.position();
        self.attempt(job, at, meter, |running, meter| {
            running.takes(job, class, meter)
        })
    }

    /// As [`Resumable::ending`].
    pub(crate) fn ending(
        &mut self,
        job: Job<'_>,
        next: Class,
        meter: &mut Meter,
    ) -> Result<Ending, Stop> {
        let (at, next) = (self.position(), self.parser.as_guards_see(next));
        self.attempt(job, at, meter, |running, meter| {
            running.ending(job, next, meter)
        })
    }

    /// Starts afresh, and finds the last place before `end` where the input could end.
    pub(crate) fn last_ending(
        &mut self,
        job: Job<'_>,
        end: usize,
        meter: &mut Meter,
    ) -> Result<Option<(usize, Ending)>, Stop> {
        let parser = self.parser;
        self.attempt(job, 0, meter, |running, meter| {
            running.restart(job.start, &meter.limits);
            let mut last = None;
            while running.position() < end {
                let at = running.position();
                let ending = running.ending(job, parser.as_guards_see(job.class_at(at)), meter)?;
                last = ending.accepts.then_some((at, ending)).or(last);
                running.step(job, meter)?;
            }
            Ok(last)
        })
    }

    /// Does `work`, on the next engine and at the offset `at` if this one gives up.
    #[inline]
    fn attempt<T>(
        &mut self,
        job: Job<'_>,
        at: usize,
        meter: &mut Meter,
        work: impl Fn(&mut (dyn Resumable + 'p), &mut Meter) -> Result<T, Halt>,
    ) -> Result<T, Stop> {
        let mut outcome = work(&mut *self.running, meter);
        loop {
            let engine = match (outcome, self.engine) {
                (Ok(answer), _) => return Ok(answer),
                (Err(Halt::Stopped(stop)), _) => return Err(stop),
                (Err(Halt::GaveUp), Engine::Sets) => Engine::Threads,
                (Err(Halt::GaveUp), _) if self.parser.engines == Engines::Both => Engine::General,
                (Err(Halt::GaveUp), _) => {
                    let kind = ErrorKind::Limit(Limit::Work);
                    return Err(Stop { kind, offset: 0 });
                }
            };
            *self = Self::on(engine, self.parser, job.start, &meter.limits);
            outcome = (self.running.advance(job.cut(at), false, meter))
                .and_then(|()| work(&mut *self.running, meter));
        }
    }
}

struct General<'p> {
    tables: &'p Tables,
    recognizer: Recognizer,
}

impl Resumable for General<'_> {
    fn restart(&mut self, start: StartId, _: &Limits) {
        self.recognizer = Recognizer::new(self.tables, start);
    }

    fn position(&self) -> usize {
        self.recognizer.position()
    }

    fn advance(&mut self, job: Job<'_>, more: bool, meter: &mut Meter) -> Result<(), Halt> {
        while self.recognizer.step(job, more, meter)? == Progress::Advanced {}
        Ok(())
    }

    fn step(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Halt> {
        self.recognizer.step(job, false, meter)?;
        Ok(())
    }

    fn takes(&mut self, job: Job<'_>, class: Class, meter: &mut Meter) -> Result<bool, Halt> {
        let tables = job.tables;
        let items = self.recognizer.live_items(tables, Some(class), meter)?;
        Ok(items
            .map(|item| tables.transducer.state(item.state))
            .any(|state| {
                !state.matches.is_empty()
                    || (state.scans.iter()).any(|edge| tables.alphabet.contains(edge.0, class))
            }))
    }

    fn ending(&mut self, job: Job<'_>, next: Class, meter: &mut Meter) -> Result<Ending, Halt> {
        let tables = job.tables;
        let mut ending = Ending::unguarded(self.recognizer.accepts(tables, next, meter)?);
        if ending.accepts && next != tables.alphabet.end() {
            let items = self.recognizer.live_items(tables, Some(next), meter)?;
            let mut guards = items.flat_map(|item| &tables.transducer.state(item.state).guards);
            ending.is_guarded = guards.any(|edge| tables.alphabet.contains(edge.0, next));
        }
        Ok(ending)
    }
}
