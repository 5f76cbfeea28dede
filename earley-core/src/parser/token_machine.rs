//! A [`Machine`] behind the lexer of a `#![language]` grammar.

use earley_tables::StartId;

use super::dispatch::RawParser;
use super::machine::Machine;
use crate::error::Stop;
use crate::job::Job;
use crate::language::{Pass, Tokenizer};
use crate::limits::{Limits, Meter};
use crate::resumable::Halt;

pub(crate) struct TokenMachine<'p> {
    machine: Machine<'p>,
    pub(crate) tokenizer: Tokenizer,
}

impl<'p> TokenMachine<'p> {
    pub(crate) fn new(parser: &'p RawParser, start: StartId, limits: &Limits) -> Self {
        Self {
            machine: Machine::new(parser, start, limits),
            tokenizer: Tokenizer::default(),
        }
    }

    pub(crate) fn restart(&mut self, start: StartId, limits: &Limits) {
        self.machine.restart(start, limits);
        self.tokenizer = Tokenizer::default();
    }

    /// Goes on with `work` in the job's text, which must begin as it did in earlier calls.
    pub(crate) fn read<T>(
        &mut self,
        job: Job<'_>,
        meter: &mut Meter,
        work: impl FnOnce(&mut Pass<'_>) -> Result<T, Halt>,
    ) -> Result<T, Stop> {
        work(&mut Pass::new(
            job,
            &mut self.tokenizer,
            &mut self.machine,
            meter,
        ))
        .map_err(Halt::into_stop)
    }

    /// The same, but afterwards it is back where it was.
    pub(crate) fn try_out<T>(
        &mut self,
        job: Job<'_>,
        meter: &mut Meter,
        work: impl FnOnce(&mut Pass<'_>) -> Result<T, Halt>,
    ) -> Result<T, Stop> {
        let progress = self.tokenizer.progress.clone();
        let positions = self.tokenizer.tokens.codes.len();
        self.machine.mark(meter)?;
        let outcome = self.read(job, meter, work);
        self.tokenizer.progress = progress;
        self.tokenizer.tokens.truncate(positions);
        (self.machine).rewind(job.over(&self.tokenizer.tokens.codes), meter)?;
        outcome
    }
}
