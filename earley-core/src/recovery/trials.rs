//! Tries edits, and keeps the one after which the input is read furthest.

use alloc::vec::Vec;

use super::pieces::Piece;
use super::reader::{Cursor, Edit, Reader, Went};
use crate::hash::Set;
use crate::language::{Leniency, Lexeme};
use crate::resumable::Halt;
use crate::stepper::{State, Stepper};

/// An edit counts only if this many units parse after it, and after the error.
const CONFIRMING_UNITS: usize = 3;
/// Trials are compared after each of their first steps, and then once in this many bytes.
const FIRST_STEPS: usize = 4;
const MEETING_STRIDE: usize = 64;
/// How long a string may be whose opening quote is inserted.
const LONGEST_STRING: usize = 500;

/// An [`Edit`] with its offset.
pub(super) struct Choice {
    pub(super) at: usize,
    pub(super) pieces: Vec<Piece>,
    pub(super) resume: usize,
    pub(super) leniency: Option<Leniency>,
}

/// A cursor, with the pieces that may stand there and, where that is easy to tell, the state after
/// each. Most edits fail at the very next token, which can then be seen without a trial.
pub(super) struct Opening<'p> {
    pub(super) cursor: Cursor,
    /// The state in which the engine gets the next token, unless indentation comes first.
    pub(super) state: Option<State>,
    pub(super) pieces: Vec<(&'p Piece, Option<State>)>,
}

type Meeting = (usize, State, (bool, (bool, u32, usize)));

pub(super) struct Trials<'r, 'a, S: ?Sized> {
    pub(super) reader: &'r mut Reader<'a, S>,
    /// The offset of the error.
    pub(super) error: usize,
    /// A trial that gets here is as good as any, and the search is over.
    pub(super) horizon: usize,
    /// How far the best edit gets.
    pub(super) reach: usize,
    pub(super) best: Option<Choice>,
    /// Where earlier trials have been. One that gets there too would only fare as they did.
    seen: Set<Meeting>,
    trail: Vec<Meeting>,
}

impl<'r, 'a, S: Stepper + ?Sized> Trials<'r, 'a, S> {
    pub(super) fn new(reader: &'r mut Reader<'a, S>, error: usize, horizon: usize) -> Self {
        Self {
            reader,
            error,
            horizon,
            reach: error,
            best: None,
            seen: Set::default(),
            trail: Vec::new(),
        }
    }

    pub(super) fn is_settled(&self) -> bool {
        self.reach == usize::MAX
    }

    pub(super) fn opening<'p>(
        &mut self,
        cursor: Cursor,
        pieces: &'p [Piece],
    ) -> Result<Opening<'p>, Halt> {
        let lexer = self.reader.job.tables.lexer.as_ref();
        let is_indenting =
            lexer.is_some_and(|lexer| lexer.layout.is_some()) && !cursor.progress.has_begun_line();
        let state = (!is_indenting).then_some(cursor.state);
        // The first token of a line comes after its indentation, whatever token it is.
        let mut first = Some(cursor.state);
        if is_indenting && !pieces.is_empty() {
            self.reader.try_from(&cursor);
            let is_indented = self
                .reader
                .pass()
                .is_some_and(|mut pass| pass.indent().is_ok());
            first = is_indented.then_some(self.reader.engine.state);
        }
        let mut fitting = Vec::new();
        self.reader.spend(pieces.len())?;
        for (piece, first) in pieces.iter().filter_map(|piece| Some((piece, first?))) {
            if let Some(after) = self.reader.step(first, piece.class)? {
                fitting.push((piece, (piece.bytes.len() <= 1).then_some(after)));
            }
        }
        let pieces = fitting;
        Ok(Opening {
            cursor,
            state,
            pieces,
        })
    }

    /// Whether `next` might be taken in `state`.
    pub(super) fn might_take(&mut self, state: Option<State>, next: Lexeme) -> Result<bool, Halt> {
        self.reader.spend(2)?;
        Ok(match (state, next) {
            (_, Lexeme::Stray) => false,
            (Some(state), Lexeme::Token(Some(class))) => self.reader.step(state, class)?.is_some(),
            _ => true,
        })
    }

    pub(super) fn consider(
        &mut self,
        cursor: &Cursor,
        pieces: &[&Piece],
        resume: usize,
    ) -> Result<(), Halt> {
        let leniency = None;
        self.consider_edit(
            cursor,
            Edit {
                pieces,
                resume,
                leniency,
            },
        )
    }

    pub(super) fn consider_edit(&mut self, cursor: &Cursor, edit: Edit<'_>) -> Result<(), Halt> {
        if self.is_settled() || !self.keeps_lines(cursor.at(), edit) {
            return Ok(());
        }
        let reach = self.run(cursor, edit)?;
        if reach > self.reach {
            if reach < usize::MAX
                && reach
                    < self
                        .reader
                        .after_units(self.error.max(edit.resume), CONFIRMING_UNITS)?
            {
                // An edit that leaves out less might meet this one, and be good enough.
                return Ok(());
            }
            self.reach = reach;
            self.best = Some(Choice {
                at: cursor.at(),
                pieces: edit.pieces.iter().map(|&piece| piece.clone()).collect(),
                resume: edit.resume,
                leniency: edit.leniency,
            });
        }
        if !self.is_settled() {
            self.seen.extend(&self.trail);
        }
        Ok(())
    }

    /// The offset of the next error after the edit, or 0 if it is known to be no better than others.
    fn run(&mut self, cursor: &Cursor, edit: Edit<'_>) -> Result<usize, Halt> {
        let reader = &mut *self.reader;
        self.trail.clear();
        reader.try_from(cursor);
        reader.spend(32)?;
        if !reader.apply(edit)? {
            return Ok(0);
        }
        // A quote that opens a string, with none nearby to close it, would hide all later errors.
        if let Some([quote @ (b'"' | b'\'')]) = edit.pieces.last().map(|piece| &piece.bytes[..])
            && reader.is_over_characters()
            && !(reader.job.input[edit.resume..].iter().take(LONGEST_STRING))
                .any(|byte| byte == quote)
        {
            let class = reader.job.tables.alphabet.class_of(b'~'.into());
            let mut state = Some(reader.engine.state);
            for _ in 0..2 {
                state = state
                    .map(|state| reader.step(state, class))
                    .transpose()?
                    .flatten();
            }
            if state.is_some() {
                return Ok(0);
            }
        }
        let horizon = self
            .horizon
            .saturating_add(edit.resume.saturating_sub(self.error));
        loop {
            let from = reader.at();
            let until = if self.trail.len() < FIRST_STEPS {
                0
            } else {
                (from / MEETING_STRIDE + 1) * MEETING_STRIDE
            };
            let went = reader.go_past(until, self.trail.len() > 2 * FIRST_STEPS)?;
            reader.spend(4 + reader.at() - from)?;
            match went {
                Went::Rejected(offset) if offset < horizon => return Ok(offset),
                Went::On if reader.at() < horizon => {}
                _ => return Ok(usize::MAX),
            }
            let meeting = (
                reader.at(),
                reader.engine.state,
                reader.tokenizer.progress.outlook(),
            );
            if self.seen.contains(&meeting) {
                return Ok(0);
            }
            self.trail.push(meeting);
        }
    }

    /// Whether an edit of characters leaves the lines around it as they are. In a mail header, an
    /// empty line would make a body of all the rest, and a line that starts with a space would join
    /// the one before. Either gets far, and is wrong.
    fn keeps_lines(&self, at: usize, edit: Edit<'_>) -> bool {
        if !self.reader.is_over_characters() {
            return true;
        }
        let text = self.reader.job.input;
        let starts_line = |at: usize| at == 0 || text[at - 1] == b'\n';
        let inserted = || edit.pieces.iter().flat_map(|piece| &piece.bytes);
        let next = text.get(edit.resume);
        if edit.resume > at && starts_line(edit.resume) {
            return starts_line(at) && edit.pieces.is_empty();
        }
        let breaks_line = inserted().any(|&byte| byte == b'\n');
        let was_blank = text.get(at).is_some_and(u8::is_ascii_whitespace);
        match inserted().next().or(next) {
            _ if breaks_line && (starts_line(at) || matches!(next, Some(b'\r' | b'\n'))) => false,
            Some(b'\r' | b'\n') if starts_line(at) => matches!(text.get(at), Some(b'\r' | b'\n')),
            Some(b' ' | b'\t') if starts_line(at) => was_blank || at == 0,
            _ => true,
        }
    }
}
