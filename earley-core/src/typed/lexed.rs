//! A lexer's tokens as an input.
//!
//! The engine sees one octet for each token. Its positions count tokens, and are turned into the
//! lexer's offsets on the way out.

use alloc::vec::Vec;
use core::ops::Range;

use super::reader::NodeReader;
use super::source::Source;
use super::start::{Start, TokenStart};
use crate::derivation::Derivation;
use crate::error::{Error, ErrorKind, Stop};
use crate::limits::{Limit, Limits};
use crate::tree::{self, Tree};

/// Tokens with their offsets in the source.
pub(super) type Spanned<K> = Vec<(K, Range<usize>)>;

/// All the tokens of one input.
#[derive(Clone)]
pub struct Lexed<K> {
    codes: Vec<u8>,
    /// A token is taken when its payload moves into the tree.
    tokens: Vec<(Option<K>, Range<usize>)>,
    names: &'static [&'static str],
}

impl<K> Lexed<K> {
    /// Collects the tokens. The limits stop an iterator that has no end.
    pub(super) fn collect<R: TokenStart<K>>(
        tokens: impl IntoIterator<Item = (K, Range<usize>)>,
        limits: &Limits,
    ) -> Result<Self, Error> {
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

    /// Takes the tokens from the index `first` on. Their spans stay, since an empty node at the
    /// start of the input takes its place from the first span.
    pub(super) fn take_from(&mut self, first: usize) -> Spanned<K> {
        let rest = self.tokens[first..].iter_mut();
        rest.filter_map(|(token, span)| Some((token.take()?, span.clone())))
            .collect()
    }

    /// The untyped tree, whose offsets have 32 bits.
    pub(super) fn tree<R: Start>(
        &self,
        derivation: Derivation,
    ) -> Result<Tree<'static, ()>, Error> {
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

    fn text(&self) -> Option<&[u8]> {
        None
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

impl<K, E: From<Error>> NodeReader<'_, Lexed<K>, E> {
    /// Reads a capture of one token, and takes that token.
    #[inline]
    pub fn token(&mut self) -> Option<K> {
        let (_, end) = self.marks();
        self.source.tokens[end as usize - 1].0.take()
    }
}

fn limit_at(limit: Limit, offset: usize) -> Error {
    let kind = ErrorKind::Limit(limit);
    Stop { kind, offset }.into()
}
