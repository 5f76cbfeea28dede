//! Prefixes, streams and completion for grammars compiled at run time.

use std::io::Read;

use earley_core::stream::Entry;

use super::{Grammar, StartRule};
use crate::{Completion, Error, Feeder, Input, Match, Messages};

impl<'g, I: ?Sized + Input> StartRule<'g, I> {
    pub(super) fn stream_entry(&self) -> Entry<'g, I> {
        Entry::new(self.parser(), self.id, self.grammar.limits)
    }

    /// Recognises the longest prefix of `input` that the rule derives, and gives the rest. A
    /// lookahead at the end of the prefix sees the rest.
    pub fn prefix<'a>(&self, input: &'a I) -> Result<(Match<'a, I>, &'a I), Error>
    where
        'g: 'a,
    {
        self.stream_entry().prefix(input)
    }

    /// Starts on an input that arrives in chunks.
    pub fn feeder(&self) -> Feeder<'g, I> {
        self.stream_entry().feeder()
    }

    /// Splits what `reader` gives into messages that the rule derives.
    pub fn messages<S: Read>(&self, reader: S) -> Messages<'g, S, I> {
        self.stream_entry().messages(reader)
    }

    /// What may come after `input`. It is an error if no valid input starts that way.
    pub fn completion(&self, input: &I) -> Result<Completion, Error> {
        self.stream_entry().completion(input)
    }
}

impl<I: ?Sized + Input> Grammar<I> {
    /// [`StartRule::prefix`] of the first start rule.
    pub fn prefix<'a>(&'a self, input: &'a I) -> Result<(Match<'a, I>, &'a I), Error> {
        self.first_start().prefix(input)
    }

    /// [`StartRule::feeder`] of the first start rule.
    pub fn feeder(&self) -> Feeder<'_, I> {
        self.first_start().feeder()
    }

    /// [`StartRule::messages`] of the first start rule.
    pub fn messages<S: Read>(&self, reader: S) -> Messages<'_, S, I> {
        self.first_start().messages(reader)
    }

    /// [`StartRule::completion`] of the first start rule.
    pub fn completion(&self, input: &I) -> Result<Completion, Error> {
        self.first_start().completion(input)
    }
}
