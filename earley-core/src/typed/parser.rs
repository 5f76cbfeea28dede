//! The entry points of a start rule over text or bytes.

use core::fmt;
use core::marker::PhantomData;

use earley_tables::StartId;

use super::forest::TypedForest;
use super::start::{Build, TextStart, build};
use crate::error::Error;
use crate::limits::Limits;
use crate::parser::Stats;
use crate::tree::{self, Tree};

/// The start rule `R` of a `grammar!`, with its [`Limits`]. `R::parser()` makes one.
///
/// It is cheap to make and to copy: all parsers of one grammar share its tables and caches.
pub struct Parser<R> {
    pub(super) limits: Limits,
    rule: PhantomData<fn() -> R>,
}

impl<R> Parser<R> {
    /// A parser with the default limits.
    pub const fn new() -> Self {
        Self {
            limits: Limits::new(),
            rule: PhantomData,
        }
    }

    /// The same parser with other limits.
    #[must_use]
    pub const fn with_limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }
}

impl<R: TextStart> Parser<R> {
    /// Checks that the rule derives `input`. No action runs.
    #[inline]
    pub fn recognize(&self, input: &R::Input) -> Result<(), Error> {
        R::engine().recognize(StartId(R::ID), input.as_ref(), &self.limits)
    }

    /// Parses `input` to an untyped tree. No action runs.
    pub fn tree<'a>(&self, input: &'a R::Input) -> Result<Tree<'a, R::Input>, Error> {
        let chosen = R::engine().derive(StartId(R::ID), input.as_ref(), &self.limits)?;
        Ok(tree::assemble(
            input,
            &R::engine().tables().kinds,
            chosen.nodes,
        ))
    }

    /// As [`Self::tree`], but an input with more than one tree is an error.
    pub fn tree_strict<'a>(&self, input: &'a R::Input) -> Result<Tree<'a, R::Input>, Error> {
        let only = R::engine().derive_strict(StartId(R::ID), input.as_ref(), &self.limits)?;
        Ok(tree::assemble(
            input,
            &R::engine().tables().kinds,
            only.nodes,
        ))
    }

    /// Parses `input` to the rule's type, or to the value of its actions.
    #[inline]
    pub fn parse<'a, T, E: From<Error>>(&self, input: &'a R::Input) -> Result<T, E>
    where
        R: Build<&'a R::Input, T, (), E>,
    {
        self.parse_with(input, &mut ())
    }

    /// Parses `input`, lending `state` to the actions of a grammar that declares `#![state(…)]`.
    #[inline]
    pub fn parse_with<'a, T, S: ?Sized, E: From<Error>>(
        &self,
        input: &'a R::Input,
        state: &mut S,
    ) -> Result<T, E>
    where
        R: Build<&'a R::Input, T, S, E>,
    {
        let derivation = R::engine().derive(StartId(R::ID), input.as_ref(), &self.limits)?;
        build::<R, _, T, S, E>(input, derivation, &self.limits, state)
    }

    /// As [`Self::parse`], but an input with more than one tree is an error, of the kind
    /// [`Ambiguous`](crate::error::ErrorKind::Ambiguous).
    pub fn parse_strict<'a, T, E: From<Error>>(&self, input: &'a R::Input) -> Result<T, E>
    where
        R: Build<&'a R::Input, T, (), E>,
    {
        self.parse_strict_with(input, &mut ())
    }

    /// The same, lending `state` to the actions.
    pub fn parse_strict_with<'a, T, S: ?Sized, E: From<Error>>(
        &self,
        input: &'a R::Input,
        state: &mut S,
    ) -> Result<T, E>
    where
        R: Build<&'a R::Input, T, S, E>,
    {
        let derivation = R::engine().derive_strict(StartId(R::ID), input.as_ref(), &self.limits)?;
        build::<R, _, T, S, E>(input, derivation, &self.limits, state)
    }

    /// Which engine [`Self::parse`] would take for `input`, and why. It costs about as much as a
    /// parse on the fast one. No action runs.
    pub fn stats(&self, input: &R::Input) -> Stats {
        R::engine().stats(StartId(R::ID), input.as_ref(), &self.limits)
    }

    /// Every tree of `input`. No action runs.
    pub fn forest<'a>(&self, input: &'a R::Input) -> Result<TypedForest<'a, R, R::Input>, Error> {
        TypedForest::new(self.limits, input, input)
    }
}

impl<R> Default for Parser<R> {
    fn default() -> Self {
        Self::new()
    }
}

impl<R> Clone for Parser<R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Parser<R> {}

impl<R> fmt::Debug for Parser<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = core::any::type_name::<R>();
        write!(f, "Parser<{rule}>({:?})", self.limits)
    }
}
