//! The general recogniser as a [`Resumable`].

use earley_tables::{Class, StartId, Tables};

use super::recognizer::{Recognizer, Stepped};
use crate::job::Job;
use crate::limits::{Limits, Meter};
use crate::resumable::{Ending, Halt, Resumable};

pub(crate) struct SuspendedRecognizer<'p> {
    tables: &'p Tables,
    recognizer: Recognizer,
}

impl<'p> SuspendedRecognizer<'p> {
    pub(crate) fn new(tables: &'p Tables, start: StartId) -> Self {
        let recognizer = Recognizer::new(tables, start);
        Self { tables, recognizer }
    }
}

impl Resumable for SuspendedRecognizer<'_> {
    fn restart(&mut self, start: StartId, _: &Limits) {
        self.recognizer = Recognizer::new(self.tables, start);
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
