//! What every way of streaming starts from.

use core::marker::PhantomData;

use earley_tables::StartId;

use super::recogniser::Recogniser;
use super::text::Input;
use crate::error::{Error, Stop};
use crate::explain::Completion;
use crate::job::Job;
use crate::limits::Limits;
use crate::parser::RawParser;

/// A start rule of a parser over the input type `I`, with its limits. `R` is its generated type.
pub struct Entry<'p, I: ?Sized, R = ()> {
    pub(super) parser: &'p RawParser,
    pub(super) start: StartId,
    pub(super) limits: Limits,
    types: PhantomData<fn(&I) -> R>,
}

impl<'p, I: ?Sized + Input, R> Entry<'p, I, R> {
    /// If the parser's terminals are scalars, `I` must be `str`.
    pub fn new(parser: &'p RawParser, start: StartId, limits: Limits) -> Self {
        Self {
            parser,
            start,
            limits,
            types: PhantomData,
        }
    }

    /// What may come after `input`.
    pub fn completion(self, input: &I) -> Result<Completion, Error> {
        (self.parser).completion(self.start, input.as_ref(), &self.limits)
    }

    pub(super) fn recogniser(&self) -> Recogniser<'p> {
        Recogniser::new(self.parser, self.start, &self.limits)
    }

    pub(super) fn job<'a>(&self, input: &'a [u8]) -> Job<'a>
    where
        'p: 'a,
    {
        self.parser.unlimited_job(self.start, input)
    }

    pub(super) fn explain(&self, stop: Stop, input: &[u8]) -> Error {
        self.parser.explain(stop, self.start, input, &self.limits)
    }
}

impl<I: ?Sized, R> Clone for Entry<'_, I, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized, R> Copy for Entry<'_, I, R> {}
