//! The threads, fed by a lexer one token at a time.

use earley_tables::Class;

use super::cache::Cache;
use super::caches::Caches;
use super::log::Log;
use super::run::Run;
use super::threads::Threads;
use super::trace::{self, Chosen};
use crate::job::Job;
use crate::limits::Meter;
use crate::resumable::{Halt, Terminal, TokenSink};
use crate::tokens::Tokens;

struct Fed<'a> {
    cache: &'a mut Cache<Threads>,
    run: Run,
    log: &'a mut Log,
}

impl TokenSink for Fed<'_> {
    fn take(&mut self, job: Job<'_>, terminal: Terminal, meter: &mut Meter) -> Result<bool, Halt> {
        self.run.take(self.cache, job, terminal, self.log, meter)
    }

    fn take_all(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<usize, Halt> {
        loop {
            let terminal @ (_, width) = job.tables.alphabet.read(job.input, self.run.at);
            if width == 0 || !self.run.take(self.cache, job, terminal, self.log, meter)? {
                return Ok(self.run.at);
            }
        }
    }

    fn takes(&mut self, job: Job<'_>, class: Class, meter: &mut Meter) -> Result<bool, Halt> {
        self.run.takes(self.cache, job, class, meter)
    }
}

impl Caches {
    /// The tokens that `feed` hands over, which must be accepted, and their derivation.
    pub(crate) fn derive_tokens(
        &mut self,
        job: Job<'_>,
        meter: &mut Meter,
        feed: impl FnOnce(&mut dyn TokenSink, &mut Meter) -> Result<Tokens, Halt>,
    ) -> Result<(Tokens, Chosen), Halt> {
        let cache = self.threads.get_or_insert_with(|| Cache::new(job.tables));
        self.log.clear();
        let mut fed = Fed {
            run: Run::new(cache, job.start, &meter.limits),
            cache,
            log: &mut self.log,
        };
        let outcome = feed(&mut fed, meter).and_then(|tokens| {
            let codes = job.over(&tokens.codes);
            let mut follow_back = || {
                fed.take(codes, (job.tables.alphabet.end(), 0), meter)?;
                let links = &fed.cache.semantics.links;
                let path = fed.log.finish_contests(codes, links, meter)?;
                Ok(trace::trace(codes, links, path, &mut self.scratch, meter)?)
            };
            match follow_back() {
                Ok(chosen) => Ok((tokens, chosen)),
                Err(Halt::Stopped(stop)) => Err(Halt::Stopped(stop).at(tokens.start(stop.offset))),
                Err(Halt::GaveUp) => Err(Halt::GaveUp),
            }
        });
        self.log.shrink();
        cache.settle(job.tables, meter.limits.cache);
        outcome
    }
}
