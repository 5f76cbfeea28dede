//! The general recogniser as a [`Resumable`].

use earley_tables::{Class, StartId, Tables};

use super::recognizer::{Recognizer, Stepped};
use crate::error::{ErrorKind, stop_at};
use crate::job::Job;
use crate::limits::{Limits, Meter};
use crate::resumable::{Ending, Halt, Resumable, Terminal};

pub(crate) struct SuspendedRecognizer<'p> {
    tables: &'p Tables,
    recognizer: Recognizer,
    marked: Option<Recognizer>,
}

impl<'p> SuspendedRecognizer<'p> {
    pub(crate) fn new(tables: &'p Tables, start: StartId) -> Self {
        let recognizer = Recognizer::new(tables, start);
        Self {
            tables,
            recognizer,
            marked: None,
        }
    }
}

impl Resumable for SuspendedRecognizer<'_> {
    fn restart(&mut self, start: StartId, _: &Limits) {
        *self = Self::new(self.tables, start);
    }

    fn position(&self) -> usize {
        self.recognizer.position()
    }

    fn advance(&mut self, job: Job<'_>, more: bool, meter: &mut Meter) -> Result<(), Halt> {
        while self.recognizer.step(job, more, meter)? == Stepped::Advanced {}
        Ok(())
    }

    fn step(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Halt> {
        self.recognizer.step(job, false, meter)?;
        Ok(())
    }

    fn take(&mut self, job: Job<'_>, _: Terminal, meter: &mut Meter) -> Result<bool, Halt> {
        match self.recognizer.step(job, false, meter) {
            Ok(_) => Ok(true),
            Err(stop) if stop.kind == ErrorKind::Rejected => Ok(false),
            Err(stop) => Err(stop.into()),
        }
    }

    fn mark(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        (meter.spend(self.recognizer.bytes() / 64)).map_err(stop_at(self.position()))?;
        self.marked = Some(self.recognizer.clone());
        Ok(())
    }

    fn rewind(&mut self) -> bool {
        self.marked
            .take()
            .map(|marked| self.recognizer = marked)
            .is_some()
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
