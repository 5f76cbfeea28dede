//! A stored forest together with its input and its rules' names.

use alloc::{borrow::Cow, boxed::Box, vec::Vec};

use super::graph::Graph;
use super::raw::RawForest;
use crate::derivation::RawNode;
use crate::tree::{self, Tree};

/// Every tree of one input, each once, with what they have in common stored once.
///
/// A tree is its nodes: two parses that differ only in what makes no node are one tree. `I` is the
/// input's type: `str`, `[u8]` or a slice of tokens. A forest is displayed as a list of its nodes,
/// each with its readings.
pub struct Forest<'a, I: ?Sized = str> {
    pub(super) input: &'a I,
    pub(super) kinds: &'a [Box<str>],
    pub(crate) raw: Cow<'a, RawForest>,
}

/// Makes a forest of `raw`, which was parsed from `input` and names its rules in `kinds`.
pub fn assemble<'a, I: ?Sized>(
    input: &'a I,
    kinds: &'a [Box<str>],
    raw: RawForest,
) -> Forest<'a, I> {
    let raw = Cow::Owned(raw);
    Forest { input, kinds, raw }
}

impl<'a, I: ?Sized> Forest<'a, I> {
    pub(super) fn graph(&self) -> &Graph {
        &self.raw.graph
    }

    pub(super) fn tree(&self, nodes: Vec<RawNode>) -> Tree<'a, I> {
        tree::assemble(self.input, self.kinds, nodes)
    }
}
