//! A part of an input that is known to be accepted.

use alloc::vec::Vec;
use core::{fmt, ops::Range};

use super::entry::Entry;
use super::text::Input;
use crate::derivation::Derivation;
use crate::error::Error;
use crate::forest::{self, Forest};
use crate::general;
use crate::limits::{Limits, Meter};
use crate::resumable::Ending;
use crate::tree::{Tree, assemble};

/// A prefix or a message that the start rule derives. It has been recognised, and is parsed only
/// on request. Spans in its trees count from its own start.
///
/// `I` is the input's type. `R` is the start rule's generated type, or `()` for a `Grammar`.
pub struct Match<'a, I: ?Sized = str, R = ()> {
    entry: Entry<'a, I, R>,
    input: &'a I,
    /// The input and what follows it, which matchers and the last guards look at.
    whole: &'a [u8],
    ending: Ending,
    offset: u64,
}

impl<'a, I: ?Sized + Input, R> Match<'a, I, R> {
    pub(super) fn new(
        entry: Entry<'a, I, R>,
        (input, whole): (&'a I, &'a [u8]),
        ending: Ending,
        offset: u64,
    ) -> Self {
        Self {
            entry,
            input,
            whole,
            ending,
            offset,
        }
    }

    /// The bytes that it matched.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.input.as_ref()
    }

    /// Where it starts in its stream. That is 0, except for a message of a reader.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// Its untyped tree. Only a limit can keep it from having one.
    pub fn tree(&self) -> Result<Tree<'a, I>, Error> {
        let kinds = &self.entry.parser.tables().kinds;
        Ok(assemble(self.input, kinds, self.derivation()?.nodes))
    }

    /// Every tree that it has.
    pub fn forest(&self) -> Result<Forest<'a, I>, Error> {
        let Entry { parser, limits, .. } = &self.entry;
        let job = self.entry.job(self.whole).prefix(self.as_bytes().len());
        let raw = parser.forest_of_job(job, limits, self.ending.is_guarded);
        let raw = raw.map_err(|stop| self.entry.explain(stop, self.whole))?;
        Ok(forest::assemble(self.input, &parser.tables().kinds, raw))
    }

    /// Not part of the API: what typed trees and actions are built from.
    #[doc(hidden)]
    pub fn derivation(&self) -> Result<Derivation, Error> {
        let (entry, length) = (&self.entry, self.as_bytes().len());
        let job = entry.job(self.whole).prefix(length);
        let meter = &mut Meter::for_input(&entry.limits, length);
        // To the cached engine every input ends in a place that passes all guards.
        let derivation = match self.ending.is_guarded {
            true => general::derive(job, meter),
            false => entry.parser.derive_job(job, meter),
        };
        derivation.map_err(|stop| entry.explain(stop, self.whole))
    }

    pub(crate) fn comment_ranges(&self) -> Result<Vec<Range<usize>>, Error> {
        let (entry, length) = (&self.entry, self.as_bytes().len());
        let job = entry.job(self.whole).prefix(length);
        let found =
            (entry.parser).comments_of_job(job, &mut Meter::for_input(&entry.limits, length));
        found.map_err(|stop| entry.explain(stop, self.whole))
    }

    pub(crate) fn input_and_limits(&self) -> (&'a I, &Limits) {
        (self.input, &self.entry.limits)
    }
}

impl<'a, R> Match<'a, str, R> {
    /// The text that it matched.
    pub fn as_str(&self) -> &'a str {
        self.input
    }
}

impl<I: ?Sized, R> Clone for Match<'_, I, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized, R> Copy for Match<'_, I, R> {}

impl<I: ?Sized + fmt::Debug, R> fmt::Debug for Match<'_, I, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Match({:?} at {})", self.input, self.offset)
    }
}
