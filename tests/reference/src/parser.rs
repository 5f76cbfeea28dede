//! The questions that the reference answers.

use crate::bnf::Bnf;
use crate::chart::{Chart, Rounds, Word};
use crate::grammar::Grammar;
use crate::tree::{Derivation, Tree};
use crate::tree_set::{self, TreeSet};

/// The reference parser for one start rule. Inputs of grammars over scalars must be UTF-8.
pub struct Reference {
    pub(crate) bnf: Bnf,
}

/// What the reference found in one input.
pub struct Parse<'a>(Chart<'a>);

impl Reference {
    /// A parser for the rule with index `start`.
    pub fn new(grammar: &Grammar, start: usize) -> Self {
        let bnf = Bnf::new(grammar, start);
        Self { bnf }
    }

    /// Whether the start rule derives nothing, going by its rules alone.
    pub fn is_barren(&self) -> bool {
        self.bnf.productions[self.bnf.start].is_empty()
    }

    /// Parses `input`, in cubic time at worst.
    pub fn parse<'a>(&'a self, input: &'a [u8]) -> Parse<'a> {
        let word = Word::new(&self.bnf, input);
        Parse(Chart::new(word, self.bnf.start, Rounds::NeverEmpty))
    }

    /// The same, unless that takes more than `steps`, as long ambiguous inputs do.
    pub fn parse_within<'a>(&'a self, input: &'a [u8], steps: usize) -> Option<Parse<'a>> {
        let word = Word::new(&self.bnf, input);
        let chart = Chart::within(word, self.bnf.start, Rounds::NeverEmpty, steps);
        (chart.work <= steps).then_some(Parse(chart))
    }

    /// Every tree of a short input, giving up at about `most`.
    pub fn trees(&self, input: &[u8], most: usize) -> TreeSet {
        let word = Word::new(&self.bnf, input);
        tree_set::all(&Chart::new(word, self.bnf.start, Rounds::MayBeEmpty), most)
    }

    /// Whether `tree` is one of the trees of `input`.
    pub fn is_valid(&self, input: &[u8], tree: &Tree) -> bool {
        let brackets = tree.brackets();
        let word = Word::new(&self.bnf, input).with_brackets(&brackets);
        brackets.is_sorted_by_key(|bracket| bracket.1)
            && brackets.last().is_some_and(|last| last.1 == input.len())
            && Chart::new(word, self.bnf.start, Rounds::MayBeEmpty).accepts()
    }
}

impl Parse<'_> {
    /// Whether the start rule derives the input.
    pub fn accepted(&self) -> bool {
        self.0.accepts()
    }

    /// The length of the longest prefix that some sentence starts with. With `Except` or
    /// `NotBefore` in the grammar it may be too long, and with a `Matcher` too short.
    pub fn viable_prefix(&self) -> usize {
        self.0.word.offset(self.0.reached)
    }

    /// The first derivation in which no optional round of an unbounded repetition is empty.
    /// There is none if the input is rejected, or if a cycle makes ever earlier ones.
    pub fn first(&self) -> Option<Derivation> {
        let events = self.accepted().then(|| crate::first::events(&self.0))??;
        Some(Derivation::read(&events))
    }
}
