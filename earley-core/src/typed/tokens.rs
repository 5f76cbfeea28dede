//! The entry points of a start rule over a lexer's tokens.
//!
//! The engine sees one octet for each token. Its positions count tokens, and are turned into the
//! lexer's offsets on the way out.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use earley_tables::StartId;

use super::cursor::{Cursor, Source, build};
use super::forest::TokenForest;
use super::parser::{Build, Parser, Start};
use crate::derivation::Derivation;
use crate::error::{Error, ErrorKind, Stop};
use crate::limits::{Limit, Limits};
use crate::stream::{Completion, Entry};
use crate::tree::{self, Tree};

/// Tokens with their offsets in the source.
type Spanned<K> = Vec<(K, Range<usize>)>;

/// The type of a start rule over tokens of type `K`. `grammar!` implements it.
pub trait TokenStart<K>: Start {
    /// What messages call each token of the table.
    #[doc(hidden)]
    const NAMES: &'static [&'static str];

    /// The token's place in the table, or a place past its end.
    #[doc(hidden)]
    fn code(token: &K) -> u8;
}

/// The start rule `R` of a `grammar!` with `#![tokens(…)]`, with its [`Limits`]. `R::parser()`
/// makes one.
///
/// Its input is any iterator of tokens, each with its offsets in the source. Spans and errors are
/// in those offsets.
pub struct TokenParser<R>(Parser<R>);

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
            .recognize(StartId(R::ID), &lexed.codes, &self.0.limits)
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
    /// [`Ambiguous`](ErrorKind::Ambiguous).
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
        TokenForest::new(self.0, &(), self.read(tokens)?)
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
        let (length, derivation) = (self.entry().prefix(&lexed.codes))
            .and_then(|(prefix, _)| Ok((prefix.as_bytes().len(), prefix.derivation()?)))
            .map_err(|error| lexed.explain(error))?;
        // An empty node takes its place from the first token's span.
        let rest = lexed.tokens[length..].iter_mut();
        let rest: Vec<_> = rest
            .filter_map(|(token, span)| Some((token.take()?, span.clone())))
            .collect();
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
        let found = self.entry().completion(&lexed.codes);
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

    /// Collects the tokens. The limits stop an iterator that has no end.
    fn read<K>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Result<Lexed<K>, Error>
    where
        R: TokenStart<K>,
    {
        let limits = &self.0.limits;
        let room = limits.memory / (1 + size_of::<(Option<K>, Range<usize>)>());
        let mut lexed = Lexed {
            codes: Vec::new(),
            tokens: Vec::new(),
            names: R::NAMES,
        };
        for (token, span) in tokens {
            match lexed.codes.len() {
                count if count == limits.input => return Err(limit_at(Limit::Input, span.start)),
                count if count == room => return Err(limit_at(Limit::Memory, span.start)),
                _ => {}
            }
            lexed.codes.push(R::code(&token));
            lexed.tokens.push((Some(token), span));
        }
        Ok(lexed)
    }

    fn derive_strict<K>(&self, lexed: &Lexed<K>) -> Result<Derivation, Error>
    where
        R: Start,
    {
        (R::engine().derive_strict(StartId(R::ID), &lexed.codes, &self.0.limits))
            .map_err(|error| lexed.explain(error))
    }

    fn derive<K>(&self, lexed: &Lexed<K>) -> Result<Derivation, Error>
    where
        R: Start,
    {
        R::engine()
            .derive(StartId(R::ID), &lexed.codes, &self.0.limits)
            .map_err(|error| lexed.explain(error))
    }
}

fn limit_at(limit: Limit, offset: usize) -> Error {
    let kind = ErrorKind::Limit(limit);
    Stop { kind, offset }.into()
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

/// All the tokens of one input.
#[derive(Clone)]
pub struct Lexed<K> {
    codes: Vec<u8>,
    /// A token is taken when its payload moves into the tree.
    tokens: Vec<(Option<K>, Range<usize>)>,
    names: &'static [&'static str],
}

impl<K> Lexed<K> {
    /// The untyped tree, whose offsets have 32 bits.
    fn tree<R: Start>(&self, derivation: Derivation) -> Result<Tree<'static, ()>, Error> {
        let narrow = |offset| u32::try_from(offset).map_err(|_| limit_at(Limit::Input, offset));
        let mut nodes = derivation.nodes;
        for node in &mut nodes {
            let span = self.range(node.start, node.end);
            (node.start, node.end) = (narrow(span.start)?, narrow(span.end)?);
        }
        Ok(tree::assemble(&(), &R::engine().tables().kinds, nodes))
    }
}

impl<K> Source for Lexed<K> {
    type Span = Range<usize>;

    fn octets(&self) -> &[u8] {
        &self.codes
    }

    fn explain(&self, error: Error) -> Error {
        let offsets = |span: &Range<usize>| self.range(span.start as u32, span.end as u32);
        let found = error.offset()..self.tokens.len().min(error.offset() + 1);
        let error = error.at_token(offsets(&found), self.names);
        match error.ambiguity().cloned() {
            Some(ambiguity) => error.with_ambiguity(ambiguity.map_spans(offsets)),
            None => error,
        }
    }

    #[inline]
    fn span(&self, start: u32, end: u32) -> Range<usize> {
        self.range(start, end)
    }

    /// What is empty sits at the end of the token before it, or else at the start of the first.
    #[inline]
    fn range(&self, start: u32, end: u32) -> Range<usize> {
        let offsets = |index: u32| &self.tokens[index as usize].1;
        if start < end {
            return offsets(start).start..offsets(end - 1).end;
        }
        let at = match start.checked_sub(1) {
            Some(before) => offsets(before).end,
            None => self.tokens.first().map_or(0, |(_, span)| span.start),
        };
        at..at
    }
}

impl<K, E: From<Error>> Cursor<'_, Lexed<K>, E> {
    /// Reads a capture of one token, and takes that token.
    #[inline]
    pub fn token(&mut self) -> Option<K> {
        let (_, end) = (self.tag(), self.tag());
        self.source.tokens[end as usize - 1].0.take()
    }
}
