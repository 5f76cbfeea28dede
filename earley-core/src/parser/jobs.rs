//! The work on a whole input, with the lexer in front of the engines if the grammar has one.

use alloc::vec::Vec;
use core::ops::Range;

use super::dispatch::RawParser;
use super::token_machine::TokenMachine;
use crate::cached::{Caches, Chosen};
use crate::derivation::Derivation;
use crate::error::{ErrorKind, Stop, stop_at};
use crate::forest::RawForest;
use crate::general::{self, Chart};
use crate::job::Job;
use crate::language::{Pass, Tokenizer};
use crate::limits::Meter;
use crate::resumable::{Halt, TokenSink};
use crate::tokens::Tokens;

impl RawParser {
    #[inline]
    pub(crate) fn recognize_job(&self, job: Job<'_>, meter: &mut Meter) -> Result<(), Stop> {
        match job.tables.lexer {
            Some(_) => self.tokenize(job, Tokenizer::default(), meter).map(drop),
            None => self.run(job, meter, Caches::recognize, general::recognize),
        }
    }

    pub(crate) fn derive_job(&self, job: Job<'_>, meter: &mut Meter) -> Result<Derivation, Stop> {
        let general = |job: Job<'_>, meter: &mut Meter| {
            let derivation = match job.tables.lexer {
                Some(_) => {
                    let tokens = self.tokens(job, meter)?;
                    let derivation = general::derive(job.over(&tokens.codes), meter);
                    tokens.to_text(derivation.map_err(in_text(&tokens))?, job.start_rule())
                }
                None => general::derive(job, meter)?,
            };
            let unique = false;
            Ok(Chosen { derivation, unique })
        };
        Ok(self.run(job, meter, derive_cached, general)?.derivation)
    }

    /// The first derivation of terminals that are already known, in their own positions.
    pub(crate) fn derive_sentence(
        &self,
        job: Job<'_>,
        sentence: &Tokens,
        meter: &mut Meter,
    ) -> Result<Derivation, Stop> {
        let codes = job.over(&sentence.codes);
        if job.tables.lexer.is_none() {
            return self.derive_job(codes, meter);
        }
        let feed = |sink: &mut dyn TokenSink, meter: &mut Meter| {
            let (at, kind) = (sink.take_all(codes, meter)?, ErrorKind::Rejected);
            match at == codes.input.len() && sink.takes(codes, job.tables.alphabet.end(), meter)? {
                true => Ok(sentence.clone()),
                false => Err(Stop { kind, offset: at }.into()),
            }
        };
        let cached = |caches: &mut Caches, job: Job<'_>, meter: &mut Meter| {
            Ok(caches.derive_tokens(job, meter, feed)?.1.derivation)
        };
        self.run(codes, meter, cached, general::derive)
    }

    /// The first derivation, if the cached engine can tell that the input has no other tree.
    pub(super) fn sole_derivation(
        &self,
        job: Job<'_>,
        meter: &mut Meter,
    ) -> Result<Option<Derivation>, Stop> {
        let cached = |caches: &mut Caches, job: Job<'_>, meter: &mut Meter| {
            derive_cached(caches, job, meter)
                .map(|chosen| chosen.unique.then_some(chosen.derivation))
        };
        let only = self.run(job, meter, cached, |_, _| Ok(None))?;
        if only.is_none() {
            meter.expect_the_worst();
        }
        Ok(only)
    }

    /// Every tree, from the general engine's chart.
    pub(super) fn charted_forest(
        &self,
        job: Job<'_>,
        meter: &mut Meter,
    ) -> Result<RawForest, Stop> {
        let forest = if job.tables.lexer.is_some() {
            let tokens = self.tokens(job, meter)?;
            let chart = Chart::build(job.over(&tokens.codes), meter).map_err(in_text(&tokens))?;
            (RawForest::from_chart(chart, meter))
                .and_then(|forest| forest.into_text(tokens, job.start_rule(), meter))
        } else {
            RawForest::from_chart(Chart::build(job, meter)?, meter)
        };
        forest.map_err(stop_at(job.input.len()))
    }

    /// The comments that the lexer skips. A grammar without one has none.
    pub(crate) fn comments_of_job(
        &self,
        job: Job<'_>,
        meter: &mut Meter,
    ) -> Result<Vec<Range<usize>>, Stop> {
        if job.tables.lexer.is_none() {
            return self.recognize_job(job, meter).map(|()| Vec::new());
        }
        let mut tokenizer = Tokenizer::default();
        tokenizer.comments = Some(Vec::new());
        Ok(self
            .tokenize(job, tokenizer, meter)?
            .comments
            .unwrap_or_default())
    }

    fn tokens(&self, job: Job<'_>, meter: &mut Meter) -> Result<Tokens, Stop> {
        let tokenizer = self.tokenize(job, Tokenizer::default(), meter)?;
        Ok(tokenizer.into_tokens(job.input.len()))
    }

    fn tokenize(
        &self,
        job: Job<'_>,
        tokenizer: Tokenizer,
        meter: &mut Meter,
    ) -> Result<Tokenizer, Stop> {
        let mut machine = TokenMachine::new(self, job.start, &meter.limits);
        machine.tokenizer = tokenizer;
        machine.read(job, meter, |pass| pass.finish())?;
        Ok(machine.tokenizer)
    }
}

#[inline]
fn derive_cached(caches: &mut Caches, job: Job<'_>, meter: &mut Meter) -> Result<Chosen, Halt> {
    if job.tables.lexer.is_none() {
        return caches.derive(job, meter);
    }
    let (tokens, chosen) = caches.derive_tokens(job, meter, |sink, meter| {
        let mut tokenizer = Tokenizer::default();
        Pass::new(job, &mut tokenizer, sink, meter).finish()?;
        Ok(tokenizer.into_tokens(job.input.len()))
    })?;
    let derivation = tokens.to_text(chosen.derivation, job.start_rule());
    Ok(Chosen {
        derivation,
        ..chosen
    })
}

/// Restates a stop among the codes as one in the text.
fn in_text(tokens: &Tokens) -> impl Fn(Stop) -> Stop {
    |stop| Stop {
        offset: tokens.start(stop.offset),
        ..stop
    }
}
