//! Inputs that are not all there, or that go on after what is wanted: prefixes, chunks, readers.
//!
//! All three only recognise, on a `Machine`, and give a [`Match`], which makes a tree on request.

mod feeder;
mod machine;
mod matched;
#[cfg(feature = "std")]
mod messages;
mod prefix;
mod text;

use core::marker::PhantomData;

use earley_tables::StartId;

use crate::error::{Error, Stop};
pub use crate::explain::Completion;
use crate::limits::Limits;
use crate::parser::{Job, Parser};
pub use feeder::{Feeder, Progress};
pub(crate) use machine::{Ending, Machine, Resumable};
pub use matched::Match;
#[cfg(feature = "std")]
pub use messages::{Messages, ReadError};
pub use text::Input;

/// A start rule of a parser over the input type `I`, with its limits. `R` is its generated type.
pub struct Entry<'p, I: ?Sized, R = ()> {
    parser: &'p Parser,
    start: StartId,
    limits: Limits,
    types: PhantomData<fn(&I) -> R>,
}

impl<'p, I: ?Sized + Input, R> Entry<'p, I, R> {
    /// If the parser's terminals are scalars, `I` must be `str`.
    pub fn new(parser: &'p Parser, start: StartId, limits: Limits) -> Self {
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

    fn machine(&self) -> Machine<'p> {
        Machine::new(self.parser, self.start, &self.limits)
    }

    fn job<'a>(&self, input: &'a [u8]) -> Job<'a>
    where
        'p: 'a,
    {
        self.parser.unlimited_job(self.start, input)
    }

    fn explain(&self, stop: Stop, input: &[u8]) -> Error {
        self.parser.explain(stop, self.start, input, &self.limits)
    }
}

impl<I: ?Sized, R> Clone for Entry<'_, I, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized, R> Copy for Entry<'_, I, R> {}
