//! The entry points of a start rule over a lexer's tokens.

use core::fmt;
use core::ops::Range;

use earley_tables::StartId;

use super::forest::TokenForest;
use super::lexed::{Lexed, Spanned};
use super::parser::Parser;
use super::source::Source;
use super::start::{Build, Start, TokenStart, build};
use crate::derivation::Derivation;
use crate::error::Error;
use crate::limits::Limits;
use crate::stream::{Completion, Entry};
use crate::tree::Tree;

/// The start rule `R` of a `grammar!` with `#![tokens(…)]`, with its [`Limits`]. `R::parser()`
/// makes one.
///
/// Its input is any iterator of tokens, each with its offsets in the source. Spans and errors are
/// in those offsets.
pub struct TokenParser<R>(pub(super) Parser<R>);

impl<R> TokenParser<R> {
    /// A parser with the default limits.
    pub const fn new() -> Self {
        Self(Parser::new())
    }

    /// The same parser with other limits.
    #[must_use]
    pub const fn with_limits(self, limits: Limits) -> Self {
        Self(self.0.with_limits(limits))
    }

    /// Checks that the rule derives `tokens`. No action runs.
    pub fn recognize<K>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<(), Error>
    where
        R: TokenStart<K>,
    {
        let lexed = self.read(tokens)?;
        R::engine()
            .recognize(StartId(R::ID), lexed.octets(), &self.0.limits)
            .map_err(|error| lexed.explain(error))
    }

    /// Parses `tokens` to an untyped tree, which has rules and spans but no text. No action runs.
    pub fn tree<K>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<Tree<'static, ()>, Error>
    where
        R: TokenStart<K>,
    {
        let lexed = self.read(tokens)?;
        lexed.tree::<R>(self.derive(&lexed)?)
    }

    /// As [`Self::tree`], but an input with more than one tree is an error.
    pub fn tree_strict<K>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<Tree<'static, ()>, Error>
    where
        R: TokenStart<K>,
    {
        let lexed = self.read(tokens)?;
        lexed.tree::<R>(self.derive_strict(&lexed)?)
    }

    /// Parses `tokens` to the rule's type, or to the value of its actions.
    pub fn parse<K, T, E: From<Error>>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<T, E>
    where
        R: TokenStart<K> + Build<Lexed<K>, T, (), E>,
    {
        self.parse_with(tokens, &mut ())
    }

    /// Parses `tokens`, lending `state` to the actions of a grammar that declares `#![state(…)]`.
    pub fn parse_with<K, T, S: ?Sized, E: From<Error>>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
        state: &mut S,
    ) -> Result<T, E>
    where
        R: TokenStart<K> + Build<Lexed<K>, T, S, E>,
    {
        let lexed = self.read(tokens)?;
        let derivation = self.derive(&lexed)?;
        build::<R, _, T, S, E>(lexed, derivation, &self.0.limits, state)
    }

    /// As [`Self::parse`], but an input with more than one tree is an error, of the kind
    /// [`Ambiguous`](crate::error::ErrorKind::Ambiguous).
    pub fn parse_strict<K, T, E: From<Error>>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<T, E>
    where
        R: TokenStart<K> + Build<Lexed<K>, T, (), E>,
    {
        self.parse_strict_with(tokens, &mut ())
    }

    /// The same, lending `state` to the actions.
    pub fn parse_strict_with<K, T, S: ?Sized, E: From<Error>>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
        state: &mut S,
    ) -> Result<T, E>
    where
        R: TokenStart<K> + Build<Lexed<K>, T, S, E>,
    {
        let lexed = self.read(tokens)?;
        let derivation = self.derive_strict(&lexed)?;
        build::<R, _, T, S, E>(lexed, derivation, &self.0.limits, state)
    }

    /// Every tree of `tokens`. No action runs.
    pub fn forest<K>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<TokenForest<R, K>, Error>
    where
        R: TokenStart<K>,
    {
        TokenForest::new(self.0.limits, &(), self.read(tokens)?)
    }

    /// Parses the longest prefix of `tokens` that the rule derives, and gives the other tokens.
    pub fn parse_prefix<K, T, E: From<Error>>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<(T, Spanned<K>), E>
    where
        R: TokenStart<K> + Build<Lexed<K>, T, (), E>,
    {
        let mut lexed = self.read(tokens)?;
        let (length, derivation) = (self.entry().prefix(lexed.octets()))
            .and_then(|(prefix, _)| Ok((prefix.as_bytes().len(), prefix.derivation()?)))
            .map_err(|error| lexed.explain(error))?;
        let rest = lexed.take_from(length);
        let value = build::<R, _, T, (), E>(lexed, derivation, &self.0.limits, &mut ())?;
        Ok((value, rest))
    }

    /// Which tokens and rules may come after `tokens`. It is an error if no valid input starts so.
    pub fn completion<K>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<Completion, Error>
    where
        R: TokenStart<K>,
    {
        let lexed = self.read(tokens)?;
        let found = self.entry().completion(lexed.octets());
        Ok(found
            .map_err(|error| lexed.explain(error))?
            .over_tokens(R::NAMES))
    }

    fn entry(&self) -> Entry<'static, [u8]>
    where
        R: Start,
    {
        Entry::new(R::engine(), StartId(R::ID), self.0.limits)
    }

    pub(super) fn read<K>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<Lexed<K>, Error>
    where
        R: TokenStart<K>,
    {
        Lexed::collect::<R>(tokens, &self.0.limits)
    }

    fn derive_strict<K>(&self, lexed: &Lexed<K>) -> Result<Derivation, Error>
    where
        R: Start,
    {
        (R::engine().derive_strict(StartId(R::ID), lexed.octets(), &self.0.limits))
            .map_err(|error| lexed.explain(error))
    }

    fn derive<K>(&self, lexed: &Lexed<K>) -> Result<Derivation, Error>
    where
        R: Start,
    {
        R::engine()
            .derive(StartId(R::ID), lexed.octets(), &self.0.limits)
            .map_err(|error| lexed.explain(error))
    }
}

impl<R> Default for TokenParser<R> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R> Clone for TokenParser<R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for TokenParser<R> {}

impl<R> fmt::Debug for TokenParser<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Token{:?}", self.0)
    }
}
