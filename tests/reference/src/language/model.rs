//! The questions that the model answers.

use std::collections::BTreeSet;
use std::ops::Range;

use super::chart::Chart;
use super::grammar::Language;
use super::phrases::Phrases;
use super::reader::Reader;
use super::tokens::Piece;
use super::trees::Trees;
use crate::tree::{Derivation, Tree};

/// The reference parser for a [`Language`].
pub struct Model<'a> {
    pub(super) phrases: Phrases<'a>,
    pub(super) pieces: Vec<Piece>,
}

/// What the model found in one input.
pub struct Parse<'a> {
    reader: Reader<'a>,
    /// Whether the input is accepted, or else the offset of the token at fault.
    pub verdict: Result<(), usize>,
}

impl<'a> Model<'a> {
    /// A parser for `r0`, unless some rule derives nothing.
    pub fn new(language: &'a Language) -> Option<Self> {
        let phrases = Phrases::new(language);
        let is_useful = phrases.heights(|_| true).iter().all(Option::is_some);
        let pieces = language.pieces();
        is_useful.then_some(Self { phrases, pieces })
    }

    /// Whether some rule can derive just itself.
    pub fn is_cyclic(&self) -> bool {
        self.phrases.is_cyclic()
    }

    /// Reads `input`.
    pub fn parse(&'a self, input: &'a str) -> Parse<'a> {
        let mut reader = Reader::new(Chart::new(&self.phrases, input), &self.pieces);
        let verdict = reader.read();
        Parse { reader, verdict }
    }
}

impl Parse<'_> {
    /// How many tokens were read.
    pub fn tokens(&self) -> usize {
        self.reader.chart.lexemes.len()
    }

    /// The comments that were skipped.
    pub fn comments(&self) -> &[Range<usize>] {
        &self.reader.comments
    }

    /// The length of the longest prefix. It takes no account of `indent`, nor of a `!` that looks
    /// at the next token.
    pub fn prefix(&self) -> Option<usize> {
        self.reader.prefix
    }

    /// The tree and tape of an accepted input. There is none if a cycle always offers a longer
    /// phrase, or if there are too many readings to list.
    pub fn longest(&self) -> Option<Derivation> {
        Trees::new(&self.reader.chart).longest()
    }

    /// Every tree of an accepted input, unless there may be more than `most`.
    pub fn trees(&self, most: usize) -> Option<BTreeSet<Tree>> {
        Trees::new(&self.reader.chart).all(most)
    }
}
