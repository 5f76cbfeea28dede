//! The chosen derivation, flat: what both trees, typed and untyped, are read from.

use alloc::vec::Vec;

use earley_tables::{KindId, Start};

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

impl Derivation {
    /// Its nodes, and the tags and marks that were asked for by the rules' own bodies. With `trim`,
    /// the root is first narrowed to leave out the text that was skipped around it.
    #[inline]
    pub fn parts(&mut self, start: Start, trim: bool) -> (&[RawNode], &[u32]) {
        match &self.tape[..] {
            &[first, ref tape @ .., last] if start.skips => {
                if trim {
                    (self.nodes[0].start, self.nodes[0].end) = (first, last);
                }
                (&self.nodes, tape)
            }
            tape => (&self.nodes, tape),
        }
    }
}
