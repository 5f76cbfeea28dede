//! A recogniser that can stop anywhere and be asked what may follow, whichever engine runs it.

use alloc::boxed::Box;

use earley_tables::{Class, StartId};

use super::dispatch::{Engines, RawParser};
use crate::error::{ErrorKind, Stop};
use crate::general::SuspendedRecognizer;
use crate::job::Job;
use crate::limits::{Limits, Meter};
use crate::resumable::{Ending, Halt, Resumable, Terminal, TokenSink};

/// The engines, in the order they are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Engine {
    Sets,
    Threads,
    General,
}

/// Where one engine gives up, the next reads the input again, so each byte is read at most thrice.
pub(crate) struct Machine<'p> {
    parser: &'p RawParser,
    engine: Engine,
    running: Box<dyn Resumable + 'p>,
}

impl<'p> Machine<'p> {
    pub(crate) fn new(parser: &'p RawParser, start: StartId, limits: &Limits) -> Self {
        Self::on(Self::first_engine(parser), parser, start, limits)
    }

    fn first_engine(parser: &RawParser) -> Engine {
        match parser.engines {
            Engines::General => Engine::General,
            _ => Engine::Sets,
        }
    }

    fn on(engine: Engine, parser: &'p RawParser, start: StartId, limits: &Limits) -> Self {
        let tables = parser.tables();
        let running = match engine {
            Engine::General => Box::new(SuspendedRecognizer::new(tables, start)),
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

    /// As [`Resumable::mark`].
    pub(super) fn mark(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        self.running.mark(meter).map_err(Halt::into_stop)
    }

    /// Goes back to the mark, which is at the end of the job's input. If another engine has taken
    /// over since, that one reads the input again.
    pub(super) fn rewind(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Stop> {
        if self.running.rewind() {
            return Ok(());
        }
        self.running.restart(job.start, &meter.limits);
        self.advance(job, false, meter)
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
                (Err(Halt::GaveUp), Engine::Sets) => Engine::Threads,
                (Err(Halt::GaveUp), _) if self.parser.engines == Engines::Both => Engine::General,
                (Err(halt), _) => return Err(halt.into_stop()),
            };
            *self = Self::on(engine, self.parser, job.start, &meter.limits);
            outcome = (self.running.advance(job.prefix(at), false, meter))
                .and_then(|()| work(&mut *self.running, meter));
        }
    }
}

impl TokenSink for Machine<'_> {
    fn take(&mut self, job: Job<'_>, terminal: Terminal, meter: &mut Meter) -> Result<bool, Halt> {
        let at = job.input.len() - terminal.1;
        Ok(self.attempt(job, at, meter, |running, meter| {
            running.take(job, terminal, meter)
        })?)
    }

    fn take_all(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<usize, Halt> {
        match self.advance(job, false, meter) {
            Err(stop) if stop.kind != ErrorKind::Rejected => Err(stop.into()),
            _ => Ok(self.position()),
        }
    }

    fn takes(&mut self, job: Job<'_>, class: Class, meter: &mut Meter) -> Result<bool, Halt> {
        Ok(match class == job.tables.alphabet.end() {
            true => self.ending(job, class, meter)?.accepts,
            false => Machine::takes(self, job, class, meter)?,
        })
    }
}
