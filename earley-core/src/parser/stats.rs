//! Which engine parses an input, and why.
//!
//! A parse keeps no record of this, so that it costs nothing. The cached engine is run for the
//! purpose, and the place where it gives up is looked at as a rejection is.

use alloc::boxed::Box;
use core::fmt;

use earley_tables::StartId;

use super::dispatch::RawParser;
use crate::cached::Caches;
use crate::explain::{WORK, Whereabouts};
use crate::job::Job;
use crate::language::{Pass, Tokenizer};
use crate::limits::{Limits, Meter};
use crate::resumable::Halt;

/// How an input is parsed to a tree or a value. It bears on the time taken, and never on the result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stats {
    engine: Engine,
    offset: Option<usize>,
    rule: Option<Box<str>>,
    overflowed: bool,
}

/// One of the engines that parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The fast one, which is tried before the other.
    Cached,
    /// The one that takes any grammar. It is tens of times slower.
    General,
}

impl Stats {
    /// The engine that answers, be it with a tree or with an error.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// The offset at which the cached engine gave up. There is none if it did not, or if it read
    /// all of a language's tokens and then could not tell which phrase is the longest.
    pub fn gave_up_at(&self) -> Option<usize> {
        self.offset
    }

    /// The rule that it was in there. Of several, it is the one that most readings were in.
    pub fn gave_up_in(&self) -> Option<&str> {
        self.rule.as_deref()
    }

    /// Whether the cache passed [`Limits::cache`] and was emptied.
    pub fn cache_overflowed(&self) -> bool {
        self.overflowed
    }
}

/// One line.
impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.engine {
            Engine::Cached => "the cached engine answered",
            Engine::General => "the general engine answered; the cached one gave up",
        })?;
        match (self.engine, self.offset) {
            (_, Some(offset)) => write!(f, " at byte {offset}")?,
            (Engine::General, None) => f.write_str(" in choosing the longest phrase")?,
            (Engine::Cached, None) => {}
        }
        if let Some(rule) = &self.rule {
            write!(f, ", in `{}`", rule.escape_debug())?;
        }
        let verb = if self.overflowed {
            "overflowed"
        } else {
            "did not overflow"
        };
        write!(f, "; the cache {verb}")
    }
}

impl RawParser {
    /// How [`Self::derive`] would parse `input` now, with the cache as it is.
    pub fn stats(&self, start: StartId, input: &[u8], limits: &Limits) -> Stats {
        let mut stats = Stats {
            engine: Engine::Cached,
            offset: None,
            rule: None,
            overflowed: false,
        };
        let Ok(job) = self.job(start, input, limits) else {
            return stats;
        };
        self.pool.with(|caches| {
            let meter = &mut Meter::for_input(limits, input.len());
            let mut tokenizer = Tokenizer::default();
            caches.take_overflow();
            let (outcome, offset) = match job.tables.lexer {
                Some(_) => follow_tokens(caches, job, &mut tokenizer, meter),
                None => caches.follow(job, meter),
            };
            stats.overflowed = caches.take_overflow();
            if let Err(Halt::GaveUp) = outcome {
                (stats.engine, stats.offset) = (Engine::General, offset);
                stats.rule = offset.and_then(|offset| {
                    let read = match job.tables.lexer {
                        Some(_) => job.over(&tokenizer.tokens.codes),
                        None => job.prefix(offset),
                    };
                    let work = limits.work.saturating_add(WORK);
                    let meter = &mut Meter::for_input(&limits.work(work), input.len());
                    let Whereabouts(rule) = caches.whereabouts(read, meter)?;
                    Some(job.tables.names[job.tables.program.rule(rule?).name.index()].clone())
                });
            }
        });
        stats
    }
}

/// Parses a language on the cached engine. If that stops among the tokens, it says where.
fn follow_tokens(
    caches: &mut Caches,
    job: Job<'_>,
    tokenizer: &mut Tokenizer,
    meter: &mut Meter,
) -> (Result<(), Halt>, Option<usize>) {
    let mut offset = None;
    let outcome = caches.derive_tokens(job, meter, |sink, meter| {
        if let Err(halt) = Pass::new(job, tokenizer, sink, meter).finish() {
            offset = Some(tokenizer.progress.at);
            return Err(halt);
        }
        Ok(core::mem::take(tokenizer).into_tokens(job.input.len()))
    });
    (outcome.map(drop), offset)
}
