//! The chosen derivation, flat: what both trees, typed and untyped, are read from.

use alloc::vec::Vec;

use crate::tables::KindId;

/// One node of a [`Derivation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RawNode {
    /// The user's rule.
    pub kind: KindId,
    /// The offset where it starts.
    pub start: u32,
    /// The offset where it ends.
    pub end: u32,
    /// How many of the nodes after it lie under it.
    pub descendants: u32,
}

/// A derivation of the whole input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    /// The nodes, each before its children.
    pub nodes: Vec<RawNode>,
    /// What its `Tag` and `Mark` ops wrote, in leftmost order.
    pub tape: Vec<u32>,
}
