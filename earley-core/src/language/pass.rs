//! What the lexer asks of the engine, and how it hands a token over.

use core::ops::Range;

use earley_tables::lexer::{Lexer, Setting, TokenId, TokenSetId};

use super::tokenizer::{Progress, Tokenizer};
use crate::error::{ErrorKind, Fault, Stop, stop_at};
use crate::job::Job;
use crate::limits::Meter;
use crate::resumable::{Halt, TokenSink};

/// A tokenizer at work on a text, with the engine that it feeds.
pub(crate) struct Pass<'a> {
    pub(super) lexer: &'a Lexer,
    /// All of the text, even if only a prefix is read.
    pub(super) text: Job<'a>,
    /// The length of that prefix.
    pub(super) end: usize,
    pub(super) state: &'a mut Tokenizer,
    pub(super) sink: &'a mut dyn TokenSink,
    pub(super) meter: &'a mut Meter,
}

/// Whether a step got anywhere.
#[derive(PartialEq, Eq)]
pub(super) enum Stride {
    Moved,
    /// What comes next depends on text that has yet to arrive.
    Waiting,
}

impl<'a> Pass<'a> {
    pub(crate) fn new(
        job: Job<'a>,
        state: &'a mut Tokenizer,
        sink: &'a mut dyn TokenSink,
        meter: &'a mut Meter,
    ) -> Self {
        Self {
            lexer: job
                .tables
                .lexer
                .as_deref()
                .expect("the grammar is a language"),
            text: job.whole(),
            end: job.input.len(),
            state,
            sink,
            meter,
        }
    }

    /// The codes of the tokens so far.
    pub(crate) fn codes(&self) -> &[u8] {
        &self.state.tokens.codes
    }

    /// Whether the input could end here as it stands.
    pub(crate) fn can_end(&mut self) -> Result<bool, Halt> {
        let end = self.text.tables.alphabet.end();
        let codes = self.text.over(&self.state.tokens.codes);
        Ok((self.skips_around() || !self.state.progress.after_gap)
            && self.sink.takes(codes, end, self.meter)?)
    }

    pub(super) fn skips_around(&self) -> bool {
        self.text.tables.starts[self.text.start.index()].skips
    }

    /// Whether it is sure that no tight rule goes on here, so that text may be skipped.
    #[inline]
    pub(super) fn is_spaced(&mut self) -> Result<bool, Halt> {
        Ok(match self.lexer.probes.tight {
            _ if self.state.progress.after_gap => true,
            _ if !self.skips_around() => false,
            Some(probe) => !self.takes(probe, Setting::default())?,
            None => true,
        })
    }

    pub(crate) fn may_skip(&mut self) -> Result<bool, Halt> {
        let after_gap = Setting {
            after_gap: true,
            initial: 0,
        };
        if self.is_spaced()? {
            return Ok(true);
        }
        let is_inside = self.skips_around() || !self.state.tokens.codes.is_empty();
        Ok(is_inside && self.takes(self.lexer.probes.any, after_gap)?
            || self.skips_around() && self.can_end()?)
    }

    /// Whether this token could be taken or skipped here.
    pub(super) fn wants(&mut self, token: TokenId) -> Result<bool, Halt> {
        match self.lexer.token(token).role {
            role if role.is_skipped() => self.may_skip(),
            role => Ok(role.is_parsed() && self.takes(token, self.setting())?),
        }
    }

    #[inline]
    pub(super) fn note_ending(&mut self) -> Result<(), Halt> {
        if self.state.last_ending.is_some() && self.can_end()? {
            self.state.last_ending = Some(Some(self.state.progress.at));
        }
        Ok(())
    }

    /// The setting of a token that starts here.
    #[inline]
    pub(super) fn setting(&self) -> Setting {
        let Progress { at, after_gap, .. } = self.state.progress;
        let initial = match self.lexer.initials.as_slice() {
            [] => 0,
            initials => {
                let class = self.lexer.alphabet.read(self.text.input, at).0;
                initials.get(class.index()).copied().unwrap_or(0)
            }
        };
        Setting { after_gap, initial }
    }

    #[inline]
    pub(super) fn take(
        &mut self,
        id: TokenSetId,
        setting: Setting,
        span: Range<usize>,
    ) -> Result<bool, Halt> {
        let (code, tokens) = (self.lexer.code(id, setting), &mut self.state.tokens);
        let (position, at) = (tokens.codes.len(), span.start);
        if position == tokens.codes.capacity() {
            // The buffers are about to double.
            self.meter.hold(2 * tokens.bytes()).map_err(stop_at(at))?;
        }
        let terminal = (
            self.text.tables.alphabet.class_of(code),
            tokens.push(code, span),
        );
        let taken = (self.sink).take(self.text.over(&tokens.codes), terminal, self.meter);
        if !matches!(taken, Ok(true)) {
            tokens.truncate(position);
        }
        taken.map_err(|halt| halt.at(at))
    }

    pub(super) fn takes(&mut self, token: TokenId, setting: Setting) -> Result<bool, Halt> {
        let code = self.lexer.code(self.lexer.token(token).alone, setting);
        let class = self.text.tables.alphabet.class_of(code);
        let codes = self.text.over(&self.state.tokens.codes);
        let answer = self.sink.takes(codes, class, self.meter);
        answer.map_err(|halt| halt.at(self.state.progress.at))
    }

    #[cold]
    pub(super) fn reject(&mut self, offset: usize, fault: Option<Fault>) -> Halt {
        self.state.fault = fault;
        let kind = ErrorKind::Rejected;
        Halt::Stopped(Stop { kind, offset })
    }
}
