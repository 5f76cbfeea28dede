//! Turns a stop into a full error, by reading the input again.

use alloc::{sync::Arc, vec::Vec};

use earley_tables::lexer::Lexer;
use earley_tables::{Class, StartId, Unit};

use super::dispatch::{Engines, RawParser};
use super::machine::Machine;
use super::token_machine::TokenMachine;
use crate::error::{Error, ErrorKind, Explanation, Hint, Stop};
use crate::explain::{Classes, WORK, replayed, summarise_classes};
use crate::job::Job;
use crate::language::found_at;
use crate::limits::{Limits, Meter};

/// What a cached engine may spend besides, for each byte that it reads again.
const WORK_PER_BYTE: u64 = 100;

impl RawParser {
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
        if let (Some(lexer), ErrorKind::Rejected) = (&self.tables().lexer, stop.kind) {
            return self.explain_token(lexer, stop, self.unlimited_job(start, input), limits);
        }
        let explanation = (stop.kind == ErrorKind::Rejected).then(|| {
            let job = self.unlimited_job(start, input).prefix(stop.offset);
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
        let unit = self.tables().unit();
        Error::in_input(stop, (input, unit), limits, explanation)
            .or_hint(lacks_crlf.then_some(Hint::WantsCrlf))
            .or_hint(is_cut_short.then_some(Hint::CutShort))
    }

    /// The error for a rejection under `#![language]`. The lexer reads the text again to get the
    /// tokens before it, and what may follow those is worked out as for any other terminals.
    fn explain_token(&self, lexer: &Lexer, stop: Stop, job: Job<'_>, limits: &Limits) -> Error {
        let (input, unit) = (job.input, lexer.alphabet.unit);
        // A stream's buffer may end in bytes that are not yet, or not at all, characters.
        let text = match str::from_utf8(input) {
            Err(error) if unit == Unit::Scalar => &input[..error.valid_up_to()],
            _ => input,
        };
        let mut machine = TokenMachine::new(self, job.start, limits);
        let meter = &mut Meter::for_input(limits, input.len());
        let again = machine.read(job.over(text), meter, |pass| pass.finish());
        let tokenizer = machine.tokenizer;
        let explanation = (again == Err(stop))
            .then(|| self.explanation(job.over(&tokenizer.tokens.codes), limits));
        let explanation = Some(explanation.flatten().unwrap_or_default());
        let wants_lf = text[stop.offset..].starts_with(b"\r\n") && lexer.blanks[usize::from(b'\n')];
        Error::in_input(stop, (input, unit), limits, explanation)
            .in_language(found_at(lexer, text, stop.offset), tokenizer.fault)
            .or_hint(wants_lf.then_some(Hint::WantsLf))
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
        .or_else(|| {
            // The classes of a lexer's codes would mean nothing to a reader.
            let classes = job
                .tables
                .lexer
                .is_none()
                .then(|| self.next_classes(job, limits));
            classes?.ok().map(Arc::new)
        })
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
        Ok(summarise_classes(job.tables, &classes, accepts))
    }
}

fn modest_meter(limits: &Limits, length: usize) -> Meter {
    let work = WORK.saturating_add(WORK_PER_BYTE.saturating_mul(length as u64));
    Meter::for_input(&limits.work(work.min(limits.work)), length)
}
