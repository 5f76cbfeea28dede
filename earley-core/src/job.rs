//! What every engine is given for one parse.

use earley_tables::{Class, MatcherId, Start, StartId, Tables, Unit};

use crate::error::{ErrorKind, Stop};
use crate::matcher::{Matcher, Scan};

/// What an engine needs to know of one parse.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) tables: &'a Tables,
    pub(crate) matchers: &'a [Matcher],
    pub(crate) start: StartId,
    pub(crate) input: &'a [u8],
    /// The input and, if it is a prefix, what follows it. Matchers and the last guards see this.
    whole: &'a [u8],
}

impl<'a> Job<'a> {
    #[inline]
    pub(crate) fn new(
        tables: &'a Tables,
        matchers: &'a [Matcher],
        start: StartId,
        input: &'a [u8],
    ) -> Self {
        Self {
            tables,
            matchers,
            start,
            input,
            whole: input,
        }
    }

    /// The same job for a prefix of the input.
    pub(crate) fn prefix(self, length: usize) -> Self {
        let input = &self.input[..length];
        Self { input, ..self }
    }

    /// The same job for all of the text that this one has a prefix of.
    pub(crate) fn whole(self) -> Self {
        self.over(self.whole)
    }

    /// The same job for another input, such as the codes of this one's tokens.
    #[inline]
    pub(crate) fn over<'b>(self, input: &'b [u8]) -> Job<'b>
    where
        'a: 'b,
    {
        Job::new(self.tables, self.matchers, self.start, input)
    }

    pub(crate) fn start_rule(&self) -> Start {
        self.tables.starts[self.start.index()]
    }

    /// What a guard at `at` sees.
    #[inline]
    pub(crate) fn class_at(&self, at: usize) -> Class {
        self.tables.alphabet.read(self.whole, at).0
    }

    /// Asks a matcher about the input from `at` on. A match it returns lies within the input.
    pub(crate) fn scan(&self, matcher: MatcherId, at: usize) -> Result<Scan, Stop> {
        let rest = &self.whole[at..];
        let splits_character = |length: usize| {
            self.tables.unit() == Unit::Scalar
                && rest.get(length).is_some_and(|byte| byte & 0xC0 == 0x80)
        };
        match self.matchers[matcher.index()](rest) {
            Scan::Match(length) if length > self.input.len() - at => Ok(Scan::Incomplete),
            Scan::Match(length) if length == 0 || splits_character(length) => Err(Stop {
                kind: ErrorKind::BadMatch,
                offset: at,
            }),
            answer => Ok(answer),
        }
    }
}
