//! The comments that a `#![language]` grammar skips.

use alloc::vec::Vec;
use core::ops::Range;

use earley_tables::StartId;

use super::parser::Parser;
use super::source::Source;
use super::span::Span;
use super::start::TextStart;
use crate::error::Error;
use crate::stream::{Input, Match};

/// These parts of `input`, as spans.
pub fn spans<I: ?Sized + AsRef<[u8]>>(input: &I, ranges: Vec<Range<usize>>) -> Vec<Span<'_, I>> {
    let span = |range: Range<usize>| Source::span(&input, range.start as u32, range.end as u32);
    ranges.into_iter().map(span).collect()
}

impl<R: TextStart> Parser<R> {
    /// The comments that are skipped in `input`, in order, if the rule derives it. Their spans
    /// place them among the nodes of any tree of it. Only `#![language]` knows of any.
    ///
    /// It reads the input by itself, so a parse pays nothing for it.
    pub fn comments<'a>(&self, input: &'a R::Input) -> Result<Vec<Span<'a, R::Input>>, Error> {
        let found = R::engine().comments(StartId(R::ID), input.as_ref(), &self.limits)?;
        Ok(spans(input, found))
    }
}

impl<'a, I: ?Sized + Input, R> Match<'a, I, R> {
    /// The comments that are skipped in it, as [`Parser::comments`] gives them.
    pub fn comments(&self) -> Result<Vec<Span<'a, I>>, Error> {
        Ok(spans(self.input_and_limits().0, self.comment_ranges()?))
    }
}
