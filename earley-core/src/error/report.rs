//! The error that users see, and its one-line message.

use alloc::{boxed::Box, sync::Arc};
use core::{fmt, ops::Range};

use earley_tables::Unit;

use super::ambiguity::Ambiguity;
use super::explanation::Explanation;
use super::fault::Fault;
use super::hint::Hint;
use super::opener::Opener;
use super::position::Position;
use super::reason::Reason;
use super::repair::Repair;
use super::stop::{ErrorKind, Stop};
use super::terms::{Expected, Found};
use super::wording::Rejection;
use crate::limits::{Limit, Limits};

/// Why a parse failed, and where.
///
/// It displays on one line, and so does `Debug`, for `?` in `main`:
///
/// ```text
/// line 1, column 8: expected "," or "]" in list, found ";"
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// What recovery did about an error. It is the same error with or without that.
#[derive(Clone, Default, Eq)]
struct Outcome(Option<Box<Repair>>);

impl PartialEq for Outcome {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    span: Range<usize>,
    line_and_column: Option<(usize, usize)>,
    found: Option<Found>,
    explanation: Option<Arc<Explanation>>,
    fault: Option<Fault>,
    opener: Option<Box<Opener>>,
    is_of_language: bool,
    hint: Option<Hint>,
    /// The value of the limit that was reached.
    limit: Option<u64>,
    ambiguity: Option<Box<Ambiguity>>,
    reason: Option<Reason>,
    outcome: Outcome,
}

impl Error {
    /// What kind of failure it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The byte offset where the parse stopped. For a rejection, what comes before it is the
    /// longest part of the input that a valid input can start with. Under `#![language]` it is where
    /// the token at fault starts.
    pub fn offset(&self) -> usize {
        self.0.span.start
    }

    /// The offsets of what was [found](Self::found), of an ambiguity, or of what is invalid.
    /// Otherwise it is empty.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The line of the offset, from 1. An LF ends a line. Errors over a lexer's tokens have none.
    pub fn line(&self) -> Option<usize> {
        Some(self.0.line_and_column?.0)
    }

    /// The column of the offset, from 1: in characters, or in bytes if the grammar is over bytes.
    pub fn column(&self) -> Option<usize> {
        Some(self.0.line_and_column?.1)
    }

    /// For a rejection, what stands at the offset.
    pub fn found(&self) -> Option<&Found> {
        self.0.found.as_ref()
    }

    /// For a rejection, what could have stood at the offset, in the grammar's terms.
    ///
    /// It is a summary: optional white space is left out, and a long list is cut down to the rules
    /// that its entries start. It is empty if the limits left no room to work it out.
    pub fn expected(&self) -> &[Expected] {
        (self.0.explanation.as_ref()).map_or(&[], |explanation| &explanation.expected)
    }

    /// For a rejection, the innermost rule that was being parsed, however the input is read.
    pub fn rule(&self) -> Option<&str> {
        self.0.explanation.as_ref()?.rule.as_deref()
    }

    /// Under `#![language]`, if a bracket or a block could have been closed at the offset, the span
    /// of the token that opened it.
    pub fn opener(&self) -> Option<Range<usize>> {
        Some(self.0.opener.as_ref()?.span.clone())
    }

    /// For an error that was [recovered](crate::recovery::Recovered) from, what was assumed in order
    /// to go on. [`Self::render`] shows it, and so does `{:#}`. Comparisons ignore it.
    pub fn repair(&self) -> Option<&Repair> {
        self.0.outcome.0.as_deref()
    }

    pub(crate) fn repair_mut(&mut self) -> &mut Option<Box<Repair>> {
        &mut self.0.outcome.0
    }

    pub(crate) fn open_phrase(&self) -> Option<&Opener> {
        self.0.opener.as_deref()
    }

    /// The likely cause, or the way out.
    pub fn hint(&self) -> Option<Hint> {
        self.0.hint
    }

    /// For [`ErrorKind::Ambiguous`], the leftmost of the innermost ambiguities.
    pub fn ambiguity(&self) -> Option<&Ambiguity> {
        self.0.ambiguity.as_deref()
    }

    /// What is wrong, without the place and the hint.
    pub fn message(&self) -> impl fmt::Display + '_ {
        Message(self)
    }

    /// The error for a stop in `input`, with all that the input itself tells.
    #[cold]
    pub(crate) fn in_input(
        stop: Stop,
        (input, unit): (&[u8], Unit),
        limits: &Limits,
        explanation: Option<Arc<Explanation>>,
    ) -> Self {
        let mut error = Self::from(stop);
        let details = &mut *error.0;
        let (before, rest) = input.split_at(stop.offset.min(input.len()));
        let Position { line, column, .. } = Position::START.after(before, unit);
        details.line_and_column = Some((line, column));
        match stop.kind {
            ErrorKind::Rejected => {
                let (found, width) = Found::at_start_of(rest, unit);
                details.span.end += width;
                details.hint = Hint::for_rejection(input, stop.offset, &found, &explanation);
                details.found = Some(found);
                details.explanation = explanation;
            }
            ErrorKind::Limit(Limit::Input) => details.limit = Some(limits.input as u64),
            ErrorKind::Limit(Limit::Nesting) => details.limit = Some(limits.nesting as u64),
            ErrorKind::Limit(Limit::Errors) => details.limit = Some(limits.errors as u64),
            ErrorKind::Limit(Limit::Work) => details.limit = Some(limits.work),
            _ => {}
        }
        error
    }

    /// Adds what the lexer of a `#![language]` grammar knows of a rejection: the token that stands
    /// there with its length, and the fault. Hints about single characters do not apply.
    pub(crate) fn in_language(
        mut self,
        found: Option<(Found, usize)>,
        fault: Option<Fault>,
    ) -> Self {
        let details = &mut *self.0;
        if let Some((found, length)) = found {
            (details.found, details.span.end) = (Some(found), details.span.start + length);
        }
        let is_of_encoding = |hint: &Hint| matches!(hint, Hint::ByteOrderMark | Hint::Utf16);
        (details.hint, details.fault) = (details.hint.filter(is_of_encoding), fault);
        details.is_of_language = true;
        self
    }

    /// Says what is still open, and puts its closer first among what was expected.
    pub(crate) fn with_opener(mut self, opener: Option<Opener>) -> Self {
        if let (Some(opener), Some(explanation)) = (&opener, &mut self.0.explanation) {
            let closer = Expected::Text(opener.closer.clone());
            if let Some(at @ 1..) = explanation.expected.iter().position(|item| *item == closer) {
                Arc::make_mut(explanation).expected[..=at].rotate_right(1);
            }
        }
        self.0.opener = opener.map(Box::new);
        self
    }

    /// Puts the grammar's own message, if it has one, in place of what was expected.
    pub(crate) fn with_mistake(mut self, message: Option<Box<str>>) -> Self {
        if let Some(message) = message {
            (self.0.fault, self.0.opener) = (Some(Fault::Mistake(message)), None);
        }
        self
    }

    pub(crate) fn or_hint(mut self, hint: Option<Hint>) -> Self {
        self.0.hint = self.0.hint.or(hint);
        self
    }

    /// The error for `input`, which stops being UTF-8 at `offset`.
    pub(crate) fn not_utf8(input: &[u8], offset: usize) -> Self {
        let kind = ErrorKind::Rejected;
        let stop = Stop { kind, offset };
        Self::in_input(stop, (input, Unit::Scalar), &Limits::new(), None)
    }

    /// An error of the kind [`ErrorKind::Invalid`] at `span` of `input`, for a check of your own on
    /// a parsed value. Its column counts characters.
    pub fn invalid(
        input: &(impl AsRef<[u8]> + ?Sized),
        span: Range<usize>,
        message: impl fmt::Display,
    ) -> Self {
        Self::invalid_in(Some((input.as_ref(), Unit::Scalar)), span, &message)
    }

    /// The same, where there may be no text to count lines in.
    #[cold]
    pub(crate) fn invalid_in(
        text: Option<(&[u8], Unit)>,
        span: Range<usize>,
        message: &dyn fmt::Display,
    ) -> Self {
        let (kind, offset) = (ErrorKind::Invalid, span.start);
        let mut error = match text {
            Some(text) => Self::in_input(Stop { kind, offset }, text, &Limits::new(), None),
            None => Stop { kind, offset }.into(),
        };
        let input = text.map_or(&[][..], |text| text.0);
        (error.0.span, error.0.reason) = (span, Some(Reason::new(message, input)));
        error
    }

    /// Whether a check made this error about `text`. Over tokens, any text will do.
    pub(crate) fn is_invalid_in(&self, text: Option<&[u8]>) -> bool {
        let is_about = |reason: &Reason| text.is_none_or(|text| reason.is_about(text));
        self.0.reason.as_ref().is_some_and(is_about)
    }

    /// The error of a strict parse of `input`.
    pub(crate) fn ambiguous(ambiguity: Ambiguity, input: &[u8], unit: Unit) -> Self {
        let (kind, span) = (ErrorKind::Ambiguous, ambiguity.span());
        let stop = Stop {
            kind,
            offset: span.start,
        };
        Self::in_input(stop, (input, unit), &Limits::new(), None).with_ambiguity(ambiguity)
    }

    /// The same error about another ambiguity, or the same one in other terms.
    pub(crate) fn with_ambiguity(mut self, ambiguity: Ambiguity) -> Self {
        (self.0.span, self.0.ambiguity) = (ambiguity.span(), Some(Box::new(ambiguity)));
        self
    }

    /// Restates an error in a part of a longer input, which starts at `start`.
    pub(crate) fn shifted(mut self, start: Position) -> Self {
        let Details {
            span,
            line_and_column,
            opener,
            ..
        } = &mut *self.0;
        let shift = |span: &mut Range<usize>| {
            *span = span.start.saturating_add(start.offset)..span.end.saturating_add(start.offset);
        };
        shift(span);
        if let Some(opener) = opener {
            shift(&mut opener.span);
            opener.line = start.line.saturating_add(opener.line - 1);
        }
        *line_and_column = line_and_column.map(|(line, column)| match line {
            1 => (start.line, start.column.saturating_add(column - 1)),
            _ => (start.line.saturating_add(line - 1), column),
        });
        self
    }

    pub(crate) fn hinting(mut self, hint: Hint) -> Self {
        self.0.hint = Some(hint);
        self
    }

    /// Restates an error over a lexer's octets, which stand for the tokens called `names`. It is
    /// at `span` of the source.
    pub(crate) fn at_token(mut self, span: Range<usize>, names: &[&str]) -> Self {
        let details = &mut *self.0;
        (details.span, details.line_and_column) = (span, None);
        details.hint = details.hint.filter(|hint| matches!(hint, Hint::Raise(_)));
        if let Some(Found::Byte(code)) = details.found {
            let name = names.get(usize::from(code)).unwrap_or(&"an unknown token");
            details.found = Some(Found::Token((*name).into()));
        }
        if let Some(explanation) = &mut details.explanation {
            *explanation = Arc::new(explanation.over_tokens(names));
        }
        self
    }
}

/// Takes bytes as text, or says where they stop being UTF-8, and whether they look like UTF-16.
pub fn from_utf8(input: &[u8]) -> Result<&str, Error> {
    str::from_utf8(input).map_err(|error| Error::not_utf8(input, error.valid_up_to()))
}

struct Message<'a>(&'a Error);

impl Message<'_> {
    fn rejection(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(fault) = &self.0.0.fault {
            return write!(f, "{fault}");
        }
        let (error, details) = (self.0, &*self.0.0);
        let is_far = |opener: &&Opener| Some(opener.line) != error.line();
        let rejection = Rejection {
            expected: error.expected(),
            found: error.found(),
            rule: error.rule(),
            opener: details.opener.as_deref().filter(is_far),
            is_of_language: details.is_of_language,
        };
        write!(f, "{rejection}")
    }
}

impl fmt::Display for Message<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0.kind(), self.0.0.limit) {
            (ErrorKind::Rejected, _) => self.rejection(f),
            (ErrorKind::Limit(limit), Some(value)) => {
                write!(f, "the {limit} limit of {value} was reached")
            }
            (ErrorKind::Limit(limit), None) => write!(f, "the {limit} limit was reached"),
            (ErrorKind::Ambiguous, _) => self.0.ambiguity().map_or(Ok(()), |found| found.fmt(f)),
            (ErrorKind::Invalid, _) => self.0.0.reason.iter().try_for_each(|reason| reason.fmt(f)),
            (ErrorKind::BadMatch, _) => {
                f.write_str("a matcher function claimed no bytes, or part of a character")
            }
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.line_and_column {
            Some((line, column)) => write!(f, "line {line}, column {column}: ")?,
            None => write!(f, "offset {}: ", self.offset())?,
        }
        self.message().fmt(f)?;
        self.hint().map_or(Ok(()), |hint| write!(f, "; {hint}"))?;
        let repair = self.repair().filter(|_| f.alternate());
        repair.map_or(Ok(()), |repair| write!(f, "; {repair}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for Error {}

/// The bare error. `RawParser::explain` gives a full one.
impl From<Stop> for Error {
    #[cold]
    fn from(Stop { kind, offset }: Stop) -> Self {
        Self(Box::new(Details {
            kind,
            span: offset..offset,
            line_and_column: None,
            found: None,
            explanation: None,
            fault: None,
            opener: None,
            is_of_language: false,
            hint: match kind {
                ErrorKind::Limit(limit) => Some(Hint::Raise(limit)),
                _ => None,
            },
            limit: None,
            ambiguity: None,
            reason: None,
            outcome: Outcome::default(),
        }))
    }
}
