//! Reads an input into a sentence, and can go back to any place to read on in another way.
//!
//! It hides whether there is a lexer. Without one, each character is a token of the sentence.

use alloc::{vec, vec::Vec};

use earley_tables::Class;

use super::pieces::{Piece, TokenTable};
use crate::error::{ErrorKind, Fault, Stop, stop_at};
use crate::job::Job;
use crate::language::{Leniency, Pass, Progress, Tokenizer};
use crate::limits::Meter;
use crate::resumable::{Halt, Terminal, TokenSink};
use crate::stepper::{State, Stepper};
use crate::tokens::Tokens;

/// About how many bytes lie between two checkpoints.
const STRIDE: usize = 128;

/// A place that reading can go on from.
#[derive(Clone)]
pub(super) struct Cursor {
    pub(super) state: State,
    pub(super) progress: Progress,
    /// The length of the sentence there. After a trial it only tells whether that is empty.
    positions: usize,
    /// Where its last token ends.
    last_end: usize,
}

impl Cursor {
    #[inline]
    pub(super) fn at(&self) -> usize {
        self.progress.at
    }
}

/// One change to the input, at a cursor.
#[derive(Clone, Copy)]
pub(super) struct Edit<'e> {
    pub(super) pieces: &'e [&'e Piece],
    /// Where reading goes on. The text up to there is left out.
    pub(super) resume: usize,
    pub(super) leniency: Option<Leniency>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Went {
    On,
    Rejected(usize),
    Accepted,
}

/// The stepper in its present state.
pub(super) struct Engine<'a, S: ?Sized> {
    pub(super) stepper: &'a mut S,
    pub(super) state: State,
    /// How many of the lexer's codes it has taken.
    position: usize,
}

impl<S: Stepper + ?Sized> TokenSink for Engine<'_, S> {
    fn take(&mut self, job: Job<'_>, terminal: Terminal, meter: &mut Meter) -> Result<bool, Halt> {
        let next = self.stepper.step(self.state, terminal.0, None, meter)?;
        Ok(next
            .map(|next| (self.state, self.position) = (next, job.input.len()))
            .is_some())
    }

    fn take_all(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<usize, Halt> {
        loop {
            (self.state, self.position) = self.stepper.hurry(self.state, job.input, self.position);
            if let (class, width @ 1..) = job.tables.alphabet.read(job.input, self.position)
                && let Some(next) = self.stepper.step(self.state, class, None, meter)?
            {
                (self.state, self.position) = (next, self.position + width);
            } else {
                return Ok(self.position);
            }
        }
    }

    fn takes(&mut self, _: Job<'_>, class: Class, meter: &mut Meter) -> Result<bool, Halt> {
        Ok(self.stepper.step(self.state, class, None, meter)?.is_some())
    }
}

/// It is generic only so that no code is generated for programs that never recover.
pub(super) struct Reader<'a, S: ?Sized> {
    pub(super) job: Job<'a>,
    pub(super) table: Option<TokenTable>,
    pub(super) engine: Engine<'a, S>,
    pub(super) tokenizer: Tokenizer,
    pub(super) meter: Meter,
    /// Places on the way since the last repair, the first of them right after it.
    pub(super) checkpoints: Vec<Cursor>,
    /// The sentence, while trials write to the tokenizer's.
    set_aside: Option<Tokens>,
}

impl<'a, S: Stepper + ?Sized> Reader<'a, S> {
    pub(super) fn new(
        job: Job<'a>,
        table: Option<TokenTable>,
        stepper: &'a mut S,
        meter: Meter,
    ) -> Self {
        let (state, progress) = (stepper.start(), Progress::default());
        Self {
            job,
            table,
            engine: Engine {
                stepper,
                state,
                position: 0,
            },
            tokenizer: Tokenizer::default(),
            meter,
            checkpoints: vec![Cursor {
                state,
                progress,
                positions: 0,
                last_end: 0,
            }],
            set_aside: None,
        }
    }

    pub(super) fn at(&self) -> usize {
        self.tokenizer.progress.at
    }

    /// Where punctuation goes: right after the last token, but not before the last repair.
    pub(super) fn after_last_token(&self) -> usize {
        self.tokenizer.tokens.end().max(self.checkpoints[0].at())
    }

    /// Whether the terminals are the characters or bytes of a text.
    pub(super) fn is_over_characters(&self) -> bool {
        self.job.tables.lexer.is_none() && self.table.is_none()
    }

    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.meter.spend(steps).map_err(stop_at(self.at()))
    }

    pub(super) fn cursor(&self) -> Cursor {
        Cursor {
            state: self.engine.state,
            progress: self.tokenizer.progress.clone(),
            positions: self.tokenizer.tokens.codes.len(),
            last_end: self.tokenizer.tokens.end(),
        }
    }

    pub(super) fn step(&mut self, state: State, class: Class) -> Result<Option<State>, Halt> {
        self.engine
            .stepper
            .step(state, class, None, &mut self.meter)
    }

    /// The lexer at work, if the grammar has one.
    pub(super) fn pass(&mut self) -> Option<Pass<'_>> {
        self.engine.position = self.tokenizer.tokens.codes.len();
        let has_lexer = self.job.tables.lexer.is_some();
        has_lexer.then(|| {
            Pass::new(
                self.job,
                &mut self.tokenizer,
                &mut self.engine,
                &mut self.meter,
            )
        })
    }

    /// Takes at least one step, and stops at the first token from `until` on.
    pub(super) fn go(&mut self, until: usize) -> Result<Went, Halt> {
        self.go_past(until, false)
    }

    /// The same, but with `may_overshoot` it is faster, and may stop later.
    pub(super) fn go_past(&mut self, until: usize, may_overshoot: bool) -> Result<Went, Halt> {
        let Some(mut pass) = self.pass() else {
            return self.go_by_terminals(until);
        };
        match pass.read_until(until, may_overshoot) {
            Ok(true) => Ok(Went::Accepted),
            Ok(false) => Ok(Went::On),
            Err(Halt::Stopped(Stop {
                kind: ErrorKind::Rejected,
                offset,
            })) => {
                // Finding that out may have taken a matcher to the end of the text.
                if !self.job.matchers.is_empty()
                    && matches!(self.tokenizer.fault, Some(Fault::Unclosed(_)))
                {
                    self.spend((self.job.input.len() - offset) / 8)?;
                }
                Ok(Went::Rejected(offset))
            }
            Err(halt) => Err(halt),
        }
    }

    fn go_by_terminals(&mut self, until: usize) -> Result<Went, Halt> {
        let job = self.job;
        loop {
            let at = self.at();
            let (class, width) = job.tables.alphabet.read(job.input, at);
            let site = (width > 0).then_some((&job, at, width));
            match (self.engine.stepper).step(self.engine.state, class, site, &mut self.meter)? {
                None => return Ok(Went::Rejected(at)),
                Some(_) if width == 0 => return Ok(Went::Accepted),
                Some(next) => (self.engine.state, self.tokenizer.progress.at) = (next, at + width),
            }
            if self.set_aside.is_none() {
                self.tokenizer
                    .tokens
                    .push_bytes(&job.input[at..at + width], at..at + width);
            }
            if at + width >= until.min(job.input.len()) {
                return Ok(Went::On);
            }
        }
    }

    /// Adds to the sentence up to the next error, and returns the offset of that.
    pub(super) fn read_on(&mut self) -> Result<Option<usize>, Halt> {
        loop {
            match self.go_past(self.at() + STRIDE, true)? {
                Went::On => self.checkpoints.push(self.cursor()),
                Went::Rejected(offset) => return Ok(Some(offset)),
                Went::Accepted => return Ok(None),
            }
            let held =
                self.tokenizer.tokens.bytes() + self.checkpoints.capacity() * size_of::<Cursor>();
            self.meter.hold(held).map_err(stop_at(self.at()))?;
        }
    }

    /// Goes to `cursor` for a trial, which leaves the sentence as it is.
    pub(super) fn try_from(&mut self, cursor: &Cursor) {
        let tokens = &mut self.tokenizer.tokens;
        self.set_aside
            .get_or_insert_with(|| core::mem::take(tokens));
        tokens.truncate(0);
        if cursor.positions > 0 {
            tokens.push(0, cursor.last_end..cursor.last_end);
        }
        self.engine.state = cursor.state;
        self.tokenizer.go_back(&cursor.progress);
    }

    /// The index of the last checkpoint that is not after `offset`, or else of the first.
    pub(super) fn checkpoint_before(&self, offset: usize) -> usize {
        (self
            .checkpoints
            .partition_point(|cursor| cursor.at() <= offset))
        .saturating_sub(1)
    }

    /// The cursor at the first token from `offset` on, which must not be past the error.
    pub(super) fn cursor_at(&mut self, offset: usize) -> Result<Cursor, Halt> {
        self.try_from(&self.checkpoints[self.checkpoint_before(offset)].clone());
        if self.at() < offset {
            self.spend(offset - self.at())?;
            self.go(offset)?;
        }
        Ok(self.cursor())
    }

    /// Ends any trials, and cuts the sentence back to the cursor that is at `offset`.
    pub(super) fn go_back(&mut self, offset: usize) -> Result<(), Halt> {
        if let Some(sentence) = self.set_aside.take() {
            self.tokenizer.tokens = sentence;
        }
        let index = self.checkpoint_before(offset);
        self.checkpoints.truncate(index + 1);
        let cursor = &self.checkpoints[index];
        self.tokenizer.tokens.truncate(cursor.positions);
        self.tokenizer.go_back(&cursor.progress);
        self.engine.state = cursor.state;
        if self.at() < offset {
            self.go(offset)?;
        }
        Ok(())
    }

    /// Makes the edit here, and returns whether its pieces may stand here.
    pub(super) fn apply(&mut self, edit: Edit<'_>) -> Result<bool, Halt> {
        let at = self.at();
        let attaches = edit.resume == at
            && edit
                .pieces
                .first()
                .is_some_and(|piece| piece.is_punctuation());
        let at = if attaches {
            self.after_last_token()
        } else {
            at
        };
        for piece in edit.pieces {
            if !self.insert(piece, at)? {
                return Ok(false);
            }
        }
        match self.pass() {
            Some(mut pass) => pass.leave_out(edit.resume),
            None => self.tokenizer.progress.at = edit.resume,
        }
        if let Some(leniency) = edit.leniency {
            self.tokenizer.progress.forgive(leniency, self.job.input);
        }
        Ok(true)
    }

    /// Adds a piece to the sentence: at the offset `at`.
    fn insert(&mut self, piece: &Piece, at: usize) -> Result<bool, Halt> {
        if let (Some(token), Some(mut pass)) = (piece.token, self.pass()) {
            return match pass.invent(token, at) {
                Err(Halt::Stopped(stop)) if stop.kind == ErrorKind::Rejected => Ok(false),
                outcome => outcome,
            };
        }
        self.append(piece, at)
    }

    /// The same, but behind the lexer's back. A piece that does not fit changes nothing.
    pub(super) fn append(&mut self, piece: &Piece, at: usize) -> Result<bool, Halt> {
        let (tables, mut read) = (self.job.tables, 0);
        let mut state = self.step(self.engine.state, piece.class)?;
        loop {
            read += tables.alphabet.read(&piece.bytes, read).1;
            match (state, tables.alphabet.read(&piece.bytes, read)) {
                (None, _) => return Ok(false),
                (Some(last), (_, 0)) => break self.engine.state = last,
                (Some(so_far), (class, _)) => state = self.step(so_far, class)?,
            }
        }
        match piece.token.zip(tables.lexer.as_ref()) {
            Some((token, lexer)) => {
                _ = self
                    .tokenizer
                    .tokens
                    .push(lexer.token(token).alone.0, at..at)
            }
            None => self.tokenizer.tokens.push_bytes(&piece.bytes, at..at),
        }
        Ok(true)
    }
}
