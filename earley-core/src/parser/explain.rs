//! Turns a stop into a full error, by reading the input again.

use alloc::{boxed::Box, sync::Arc, vec::Vec};

use earley_tables::lexer::Lexer;
use earley_tables::{Class, MISTAKE, StartId, Unit};

use super::dispatch::{Engines, RawParser};
use super::machine::Machine;
use super::token_machine::TokenMachine;
use crate::error::{Error, ErrorKind, Expected, Explanation, Hint, Stop};
use crate::explain::{Classes, modest_meter, replayed, summarise_classes};
use crate::job::Job;
use crate::language::found_at;
use crate::limits::{Limits, Meter};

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
        let mistake =
            (stop.kind == ErrorKind::Rejected).then(|| self.mistake(start, input, limits));
        (self.explain_by_rules(stop, start, input, limits)).with_mistake(mistake.flatten())
    }

    /// The message of the `#[error]` alternative that `input` runs into.
    ///
    /// In the grammar that has those alternatives, each ends in a terminal that no input has, with
    /// the message for its label. So the input is rejected there, and that label is expected.
    pub(crate) fn mistake(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Option<Box<str>> {
        let parser = self.mistakes?();
        // A stream's buffer may end in bytes that are not yet, or not at all, characters.
        if parser.tables().unit() == Unit::Scalar && str::from_utf8(input).is_err() {
            return None;
        }
        let error = parser.recognize(start, input, limits).err()?;
        error.expected().iter().find_map(|item| match item {
            Expected::Name(name) => Some(name.strip_prefix(MISTAKE)?.into()),
            _ => None,
        })
    }

    fn explain_by_rules(&self, stop: Stop, start: StartId, input: &[u8], limits: &Limits) -> Error {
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
        let job = self.unlimited_job(start, input);
        let is_excluded = (explanation.as_ref())
            .is_some_and(|found| self.follows_excluded_word(job, stop.offset, found, limits));
        let unit = self.tables().unit();
        Error::in_input(stop, (input, unit), limits, explanation)
            .or_hint(lacks_crlf.then_some(Hint::WantsCrlf))
            .or_hint(is_cut_short.then_some(Hint::CutShort))
            .or_hint(is_excluded.then_some(Hint::ExcludedWord))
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
        let opener = (again == Err(stop) && tokenizer.fault.is_none()).then(|| {
            self.unclosed(
                job.over(text),
                &tokenizer.tokens,
                stop.offset == text.len(),
                limits,
            )
        });
        Error::in_input(stop, (input, unit), limits, explanation)
            .with_opener(opener.flatten())
            .in_language(found_at(lexer, text, stop.offset), tokenizer.fault)
            .or_hint(wants_lf.then_some(Hint::WantsLf))
    }

    /// Whether a word ends at `offset` that is wrong only as a whole: it would do with another last
    /// letter, and also with one letter more.
    fn follows_excluded_word(
        &self,
        job: Job<'_>,
        offset: usize,
        explanation: &Explanation,
        limits: &Limits,
    ) -> bool {
        let (before, rest) = job.input.split_at(offset);
        let (
            [
                ..,
                b'A'..=b'Z' | b'a'..=b'z',
                last @ (b'A'..=b'Z' | b'a'..=b'z'),
            ],
            None | Some(..0x80),
        ) = (before, rest.first())
        else {
            return false;
        };
        let is_other = |letter: &u8| {
            !letter.eq_ignore_ascii_case(last) && explanation.allows((*letter).into())
        };
        let Some(letter) = (*b"qzQZ").into_iter().find(is_other) else {
            return false;
        };
        // The copy ends one character after the word.
        let gets_further = |kept: &[u8]| {
            let changed = [kept, &[letter], &rest[..rest.len().min(1)]].concat();
            let meter = &mut modest_meter(limits, changed.len());
            (self.recognize_job(job.over(&changed), meter)).map_or_else(
                |stop| stop.kind == ErrorKind::Rejected && stop.offset > kept.len() + 1,
                |()| true,
            )
        };
        !rest.first().is_some_and(u8::is_ascii_alphanumeric)
            && offset <= limits.memory / 4
            && gets_further(&before[..offset - 1])
            && gets_further(before)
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

    pub(crate) fn explanation(&self, job: Job<'_>, limits: &Limits) -> Option<Arc<Explanation>> {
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
