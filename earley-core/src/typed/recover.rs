//! The entry points that go on after an error.

use alloc::vec::Vec;
use core::fmt::Display;
use core::ops::Range;

use earley_tables::{StartId, Unit};

use super::action::ActionError;
use super::lexed::Lexed;
use super::parser::Parser;
use super::reader::NodeReader;
use super::source::Source;
use super::start::{Build, Start, TextStart, TokenStart};
use super::tokens::TokenParser;
use crate::error::Error;
use crate::limits::Limits;
use crate::recovery::{Mended, Purpose, Recovered, TokenTable, recover, recover_tree};
use crate::tree::Tree;

/// What building a value can fail with. Recovery lists it with the other errors.
pub trait Failure: From<Error> {
    #[doc(hidden)]
    fn into_error(self, text: Option<(&[u8], Unit)>) -> Error;
}

impl Failure for Error {
    fn into_error(self, _: Option<(&[u8], Unit)>) -> Error {
        self
    }
}

impl<E: Display> Failure for ActionError<E> {
    fn into_error(self, text: Option<(&[u8], Unit)>) -> Error {
        match self {
            Self::Parse(error) => error,
            Self::Action { error, span } => Error::invalid_in(text, span, &error),
        }
    }
}

fn build<R: Build<I, T, S, E>, I: Source, T, S: ?Sized, E: Failure>(
    (source, text): (I, Option<&[u8]>),
    Recovered { value, mut errors }: Recovered<Mended>,
    limits: &Limits,
    state: &mut S,
) -> Recovered<T> {
    let tables = R::engine().tables();
    let value = value.and_then(|mut mended| {
        let parts = (mended.derivation).parts(tables.starts[R::ID as usize], R::HAS_ACTIONS);
        let mut reader = NodeReader::new(source, tables.unit(), parts, limits);
        reader.patches = Some(&mended.patches).filter(|_| !errors.is_empty());
        let text = text.map(|text| (text, tables.unit()));
        R::build(reader, state)
            .map_err(|failure| errors.push(failure.into_error(text)))
            .ok()
    });
    Recovered { value, errors }
}

impl<R: TextStart> Parser<R> {
    /// As [`Self::parse`], but it repairs each error and goes on.
    pub fn recover<'a, T, E: Failure>(&self, input: &'a R::Input) -> Recovered<T>
    where
        R: Build<&'a R::Input, T, (), E>,
    {
        self.recover_with(input, &mut ())
    }

    /// The same, lending `state` to the actions.
    pub fn recover_with<'a, T, S: ?Sized, E: Failure>(
        &self,
        input: &'a R::Input,
        state: &mut S,
    ) -> Recovered<T>
    where
        R: Build<&'a R::Input, T, S, E>,
    {
        let (text, uses, table) = (input.as_ref(), R::USES, None);
        let mended = recover(
            R::engine(),
            StartId(R::ID),
            text,
            &self.limits,
            Purpose { uses, table },
        );
        build::<R, _, T, S, E>((input, Some(text)), mended, &self.limits, state)
    }

    /// As [`Self::tree`], but it repairs each error and goes on. No action runs.
    pub fn recover_tree<'a>(&self, input: &'a R::Input) -> Recovered<Tree<'a, R::Input>> {
        recover_tree(R::engine(), StartId(R::ID), input, &self.limits)
    }
}

impl<R> TokenParser<R> {
    /// As [`Self::parse`], but it repairs each error and goes on. A token that carries a value is
    /// never invented.
    pub fn recover<K, T, E: Failure>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Recovered<T>
    where
        R: TokenStart<K> + Build<Lexed<K>, T, (), E>,
    {
        self.recover_with(tokens, &mut ())
    }

    /// The same, lending `state` to the actions.
    pub fn recover_with<K, T, S: ?Sized, E: Failure>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
        state: &mut S,
    ) -> Recovered<T>
    where
        R: TokenStart<K> + Build<Lexed<K>, T, S, E>,
    {
        let lexed = match self.read(tokens) {
            Ok(lexed) => lexed,
            Err(error) => return failed(error),
        };
        let mended = self.mend(&lexed, R::USES, R::VALUED);
        build::<R, _, T, S, E>((lexed, None), mended, &self.0.limits, state)
    }

    /// As [`Self::tree`], but it repairs each error and goes on. No action runs.
    pub fn recover_tree<K>(
        &self,
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
    ) -> Recovered<Tree<'static, ()>>
    where
        R: TokenStart<K>,
    {
        let lexed = match self.read(tokens) {
            Ok(lexed) => lexed,
            Err(error) => return failed(error),
        };
        let Recovered { value, mut errors } = self.mend(&lexed, &[], &[]);
        let value = value.and_then(|mended| {
            let mut tree = lexed
                .tree::<R>(mended.derivation)
                .map_err(|error| errors.push(error))
                .ok()?;
            tree.invented = mended.invented;
            Some(tree)
        });
        Recovered { value, errors }
    }

    /// Recovers, and restates the errors in the lexer's offsets.
    fn mend<K>(
        &self,
        lexed: &Lexed<K>,
        uses: &'static [u8],
        valued: &'static [u8],
    ) -> Recovered<Mended>
    where
        R: TokenStart<K> + Start,
    {
        let table = Some(TokenTable {
            names: R::NAMES,
            valued,
        });
        let Recovered { value, errors } = recover(
            R::engine(),
            StartId(R::ID),
            lexed.octets(),
            &self.0.limits,
            Purpose { uses, table },
        );
        let restate = |mut error: Error| {
            if let Some(repair) = error.repair_mut() {
                repair.left_out =
                    lexed.range(repair.left_out.start as u32, repair.left_out.end as u32);
            }
            lexed.explain(error)
        };
        let errors = errors.into_iter().map(restate).collect();
        Recovered { value, errors }
    }
}

fn failed<T>(error: Error) -> Recovered<T> {
    Recovered {
        value: None,
        errors: Vec::from([error]),
    }
}
