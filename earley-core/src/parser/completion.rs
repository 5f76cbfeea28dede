//! What may come after the beginning of an input.

use alloc::vec::Vec;

use earley_tables::lexer::{Lexer, Token};
use earley_tables::{StartId, Unit};

use super::dispatch::{Engines, RawParser};
use super::machine::Machine;
use super::token_machine::TokenMachine;
use crate::error::{Error, ErrorKind, Expected, Stop, token};
use crate::explain::{Completion, replayed};
use crate::job::Job;
use crate::limits::{Limits, Meter};

impl RawParser {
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
            if let Some(lexer) = &job.tables.lexer {
                return self.complete_text(lexer, job, meter);
            }
            Machine::new(self, start, limits).advance(job, true, meter)?;
            self.next_terminals(job, meter)
        };
        complete().map_err(|stop| self.explain(stop, start, input, limits))
    }

    fn next_terminals(&self, job: Job<'_>, meter: &mut Meter) -> Result<Completion, Stop> {
        let mut by_threads = || self.pool.with(|caches| caches.complete(job, meter));
        let found = (self.engines != Engines::General).then(&mut by_threads);
        found.flatten().map_or_else(|| replayed(job, meter), Ok)
    }

    /// Under `#![language]` the last token may be unfinished. Then it may go on, or be over.
    fn complete_text(
        &self,
        lexer: &Lexer,
        job: Job<'_>,
        meter: &mut Meter,
    ) -> Result<Completion, Stop> {
        let mut machine = TokenMachine::new(self, job.start, &meter.limits);
        let (unfinished, ends_in_word) = machine.read(job, meter, |pass| {
            pass.advance(true)?;
            Ok((pass.unfinished()?, pass.waits_in_word()))
        })?;
        let matched = job.input.len() - machine.tokenizer.progress.at;
        let begun = unfinished
            .iter()
            .map(|&id| match token(&lexer.token(id).name) {
                Expected::Text(text) if text.is_char_boundary(matched) && matched < text.len() => {
                    Some(Expected::Rest { text, matched })
                }
                Expected::Text(_) => None,
                name => Some(name),
            });
        let mut begun: Vec<_> = begun.flatten().collect();

        let is_complete =
            unless_rejected(machine.try_out(job, meter, |pass| pass.finish()))?.is_some();
        let over = unless_rejected(machine.try_out(job, meter, |pass| {
            pass.advance(false)?;
            let (codes, may_skip) = (pass.codes().to_vec(), pass.may_skip()?);
            // At the start of a line, the next token would be indented as far as the text goes.
            let codes = pass.indent().map_or(codes, |()| pass.codes().to_vec());
            Ok((codes, may_skip))
        }))?;
        let mut next = None;
        if let Some((codes, may_skip)) = over {
            let skipped = lexer
                .tokens
                .iter()
                .filter(|at| may_skip && at.role.is_skipped());
            begun.extend(skipped.map(|skipped| token(&skipped.name)));
            next = Some(self.next_terminals(job.over(&codes), meter)?);
        }
        // One word cannot follow another with nothing between them.
        let is_word = |token: &Token| token.role.is_word();
        let can_follow = |expected: &Expected| {
            let mut words = lexer.tokens.iter().filter(|at| ends_in_word && is_word(at));
            !words.any(|word| token(&word.name) == *expected)
        };
        let allowed = allowed_characters(lexer, job, &mut machine, meter)?;
        let next = next.map(|next| (next, can_follow));
        Ok(Completion::in_language(begun, next, allowed, is_complete))
    }
}

/// The characters that the input can go on with, found by trying one of each kind.
fn allowed_characters(
    lexer: &Lexer,
    job: Job<'_>,
    machine: &mut TokenMachine<'_>,
    meter: &mut Meter,
) -> Result<Vec<(u32, u32)>, Stop> {
    let alphabet = &lexer.alphabet;
    let mut text = job.input.to_vec();
    let mut allows = |terminal: u32| {
        text.truncate(job.input.len());
        match (alphabet.unit, char::from_u32(terminal)) {
            (Unit::Scalar, Some(next)) => text.extend(next.encode_utf8(&mut [0; 4]).as_bytes()),
            _ => text.push(terminal as u8),
        }
        machine.tokenizer.forget_text();
        let outcome = machine.try_out(job.over(&text), meter, |pass| pass.advance(true));
        unless_rejected(outcome).map(|outcome| outcome.is_some())
    };
    // Line ends and tabs may share a class and still differ, so each narrow one is tried.
    let mut allowed: Vec<(u32, u32)> = Vec::new();
    for terminal in 0..alphabet.narrow.len() as u32 {
        allowed.extend(allows(terminal)?.then_some((terminal, terminal)));
    }
    let mut by_class = alloc::vec![None; alphabet.classes as usize];
    for (index, &(first, class)) in alphabet.wide.iter().enumerate() {
        let known = &mut by_class[class.index()];
        if *known.insert(known.map_or_else(|| allows(first), Ok)?) {
            let next = alphabet.wide.get(index + 1);
            allowed.push((first, next.map_or(char::MAX.into(), |next| next.0 - 1)));
        }
    }
    Ok(allowed)
}

fn unless_rejected<T>(outcome: Result<T, Stop>) -> Result<Option<T>, Stop> {
    match outcome {
        Err(stop) if stop.kind == ErrorKind::Rejected => Ok(None),
        other => other.map(Some),
    }
}
