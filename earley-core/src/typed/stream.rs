//! Prefixes, streams and completion for generated types.

use earley_tables::StartId;

use super::parser::Parser;
use super::start::{Build, TextStart, build};
use crate::error::Error;
use crate::explain::Completion;
use crate::stream::{Entry, Feeder, Input, Match};

impl<R: TextStart<Input: Input>> Parser<R> {
    fn entry(&self) -> Entry<'static, R::Input, R> {
        Entry::new(R::engine(), StartId(R::ID), self.limits)
    }

    /// Recognises the longest prefix of `input` that the rule derives, and gives the rest. A
    /// lookahead at the end of the prefix sees the rest.
    #[allow(clippy::type_complexity, reason = "an alias would hide what users get")]
    pub fn prefix<'a>(
        &self,
        input: &'a R::Input,
    ) -> Result<(Match<'a, R::Input, R>, &'a R::Input), Error> {
        self.entry().prefix(input)
    }

    /// Parses that prefix, and gives the rest.
    pub fn parse_prefix<'a, T, E: From<Error>>(
        &self,
        input: &'a R::Input,
    ) -> Result<(T, &'a R::Input), E>
    where
        R: Build<&'a R::Input, T, (), E>,
    {
        let (prefix, rest) = self.prefix(input)?;
        Ok((prefix.parse()?, rest))
    }

    /// Starts on an input that arrives in chunks.
    pub fn feeder(&self) -> Feeder<'static, R::Input, R> {
        self.entry().feeder()
    }

    /// Splits what `reader` gives into messages that the rule derives.
    #[cfg(feature = "std")]
    pub fn messages<S: std::io::Read>(
        &self,
        reader: S,
    ) -> crate::stream::Messages<'static, S, R::Input, R> {
        self.entry().messages(reader)
    }

    /// What may come after `input`. It is an error if no valid input starts that way.
    pub fn completion(&self, input: &R::Input) -> Result<Completion, Error> {
        self.entry().completion(input)
    }
}

impl<'a, I: ?Sized + Input, R> Match<'a, I, R> {
    /// Parses it to the rule's type, or to the value of its actions.
    pub fn parse<T, E: From<Error>>(&self) -> Result<T, E>
    where
        R: Build<&'a I, T, (), E>,
    {
        self.parse_with(&mut ())
    }

    /// Parses it, lending `state` to the actions of a grammar that declares `#![state(…)]`.
    pub fn parse_with<T, S: ?Sized, E: From<Error>>(&self, state: &mut S) -> Result<T, E>
    where
        R: Build<&'a I, T, S, E>,
    {
        let (input, limits) = self.input_and_limits();
        build::<R, _, T, S, E>(input, self.derivation()?, limits, state)
    }
}
