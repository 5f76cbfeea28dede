//! Forests whose trees can be built as generated types.

use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use core::ops::{Deref, Range};

use earley_tables::StartId;

use super::lexed::Lexed;
use super::source::Source;
use super::start::{Build, Start, build};
use crate::derivation::Derivation;
use crate::error::Error;
use crate::forest::{self, Forest, ForestNode, Reading};
use crate::limits::Limits;
use crate::parser::Derivations;

/// Every tree of one input under the start rule `R` of a `grammar!`.
///
/// It dereferences to a [`Forest`], and adds typed trees. Actions run anew for each tree that is
/// built, and never before.
pub struct TypedForest<'a, R, I: ?Sized = str, S = &'a I> {
    forest: Forest<'a, I>,
    source: S,
    limits: Limits,
    rule: PhantomData<fn() -> R>,
}

/// The [`TypedForest`] of a grammar over tokens of type `K`, which must be `Clone` to build trees.
///
/// The spans of its untyped nodes are indices of tokens: see [`TypedForest::offsets`].
pub type TokenForest<R, K> = TypedForest<'static, R, (), Lexed<K>>;

impl<'a, R: Start, I: ?Sized, S: Source> TypedForest<'a, R, I, S> {
    pub(super) fn new(limits: Limits, input: &'a I, source: S) -> Result<Self, Error> {
        let engine = R::engine();
        let raw = engine.forest(StartId(R::ID), source.octets(), &limits);
        let raw = raw.map_err(|error| source.explain(error))?;
        let forest = forest::assemble(input, &engine.tables().kinds, raw);
        Ok(Self {
            forest,
            source,
            limits,
            rule: PhantomData,
        })
    }

    /// Its trees as `parse` would return them, each built when it is asked for, in the order of
    /// [`Forest::trees`].
    pub fn parses<T, E: From<Error>>(&self) -> impl Iterator<Item = Result<T, E>>
    where
        R: Build<S, T, (), E>,
        S: Clone,
    {
        self.derivations()
            .map(|derivation| self.build(derivation, &mut ()))
    }

    /// The same, lending `state` to the actions of one tree after another.
    pub fn parses_with<T, State: ?Sized, E: From<Error>>(
        &self,
        state: &mut State,
    ) -> impl Iterator<Item = Result<T, E>>
    where
        R: Build<S, T, State, E>,
        S: Clone,
    {
        self.derivations()
            .map(move |derivation| self.build(derivation, state))
    }

    /// The tree that [`Forest::choose`] picks with `chooser`, as `parse` would return it.
    pub fn parse_choosing<'f, T, E: From<Error>>(
        &'f self,
        chooser: impl FnMut(ForestNode<'f, 'a, I>) -> Option<Reading<'f, 'a, I>>,
    ) -> Result<T, E>
    where
        R: Build<S, T, (), E>,
        S: Clone,
    {
        self.parse_choosing_with(chooser, &mut ())
    }

    /// The same, lending `state` to the actions.
    pub fn parse_choosing_with<'f, T, State: ?Sized, E: From<Error>>(
        &'f self,
        chooser: impl FnMut(ForestNode<'f, 'a, I>) -> Option<Reading<'f, 'a, I>>,
        state: &mut State,
    ) -> Result<T, E>
    where
        R: Build<S, T, State, E>,
        S: Clone,
    {
        self.build(self.derivations().choose(&self.forest, chooser), state)
    }

    fn derivations(&self) -> Derivations<'_> {
        Derivations::new(
            &self.forest,
            R::engine(),
            StartId(R::ID),
            self.source.octets(),
        )
    }

    fn build<T, State: ?Sized, E: From<Error>>(
        &self,
        derivation: Result<Derivation, Error>,
        state: &mut State,
    ) -> Result<T, E>
    where
        R: Build<S, T, State, E>,
        S: Clone,
    {
        let derivation = derivation.map_err(|error| self.source.explain(error))?;
        build::<R, S, T, State, E>(self.source.clone(), derivation, &self.limits, state)
    }
}

impl<R, K> TokenForest<R, K> {
    /// The lexer's offsets for the span of one of its nodes.
    ///
    /// # Panics
    /// If the span reaches past the tokens.
    pub fn offsets(&self, span: Range<usize>) -> Range<usize> {
        let index = |index| u32::try_from(index).expect("the span is of this forest");
        self.source.range(index(span.start), index(span.end))
    }

    /// The same forest over the text that was lexed, which can be shown, drawn and saved. What
    /// the lexer skipped goes with the token before it, or else with the first.
    ///
    /// It is `None` unless the tokens' spans start in order, at characters of `source`.
    pub fn over<'a>(&self, source: &'a str) -> Option<Forest<'a>> {
        let count = self.source.octets().len() as u32;
        let starts = (1..count).map(|index| self.source.range(index, index + 1).start);
        let source = if count == 0 { "" } else { source };
        let offset = |at| {
            u32::try_from(at)
                .ok()
                .filter(|_| source.is_char_boundary(at))
        };
        let offsets = [0].into_iter().chain(starts).chain([source.len()]);
        let offsets: Vec<u32> = offsets.map(offset).collect::<Option<_>>()?;
        offsets
            .is_sorted()
            .then(|| self.forest.moved(source, &offsets))
    }
}

impl<'a, R, I: ?Sized, S> Deref for TypedForest<'a, R, I, S> {
    type Target = Forest<'a, I>;

    fn deref(&self) -> &Self::Target {
        &self.forest
    }
}

impl<'a, R, I: ?Sized, S> From<TypedForest<'a, R, I, S>> for Forest<'a, I> {
    fn from(typed: TypedForest<'a, R, I, S>) -> Self {
        typed.forest
    }
}

impl<R, I: ?Sized, S> fmt::Debug for TypedForest<'_, R, I, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.forest, f)
    }
}

impl<R, I: ?Sized + AsRef<[u8]>, S> fmt::Display for TypedForest<'_, R, I, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.forest, f)
    }
}
