//! Walking a forest in the grammar's terms.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator, ops::Range};

use super::graph::{Vertex, VertexId};
use super::handle::Forest;
use super::odometer::Odometer;

/// A rule and the part of the input that it matched, in one tree of a [`Forest`] or in many.
///
/// Nodes are equal, and hash alike, if they are the same node of the same forest. A forest can
/// have cycles, so a walk should remember the nodes it has seen.
pub struct ForestNode<'f, 'a, I: ?Sized = str> {
    pub(super) forest: &'f Forest<'a, I>,
    pub(super) id: VertexId,
}

impl<'a, I: ?Sized> Forest<'a, I> {
    pub(super) fn node(&self, id: VertexId) -> ForestNode<'_, 'a, I> {
        ForestNode { forest: self, id }
    }
}

impl<'f, 'a, I: ?Sized> ForestNode<'f, 'a, I> {
    fn vertex(&self) -> &'f Vertex {
        self.forest.graph().vertex(self.id)
    }

    /// The rule's name, spelled as in its definition.
    pub fn rule(&self) -> &'a str {
        let kind = self.vertex().kind.expect("groups are never handed out");
        &self.forest.kinds[kind.index()]
    }

    /// Where it stands in the input: byte offsets, or indices of tokens.
    pub fn span(&self) -> Range<usize> {
        self.vertex().start as usize..self.vertex().end as usize
    }

    /// Whether it has more than one reading. Its children may be ambiguous though it is not.
    pub fn is_ambiguous(&self) -> bool {
        self.vertex().ambiguous
    }

    /// The sequences of children that it can have, each once. There is at least one, and may be
    /// no end to them if a repeated rule can match nothing.
    pub fn readings(&self) -> Readings<'f, 'a, I> {
        Readings {
            node: *self,
            odometer: Odometer::default(),
        }
    }
}

impl<'a> ForestNode<'_, 'a, str> {
    /// The text that it matched.
    pub fn as_str(&self) -> &'a str {
        &self.forest.input[self.span()]
    }
}

impl<'a, I: ?Sized + AsRef<[u8]>> ForestNode<'_, 'a, I> {
    /// The bytes that it matched.
    pub fn as_bytes(&self) -> &'a [u8] {
        &self.forest.input.as_ref()[self.span()]
    }
}

impl<I: ?Sized> Clone for ForestNode<'_, '_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for ForestNode<'_, '_, I> {}

impl<I: ?Sized> PartialEq for ForestNode<'_, '_, I> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id && core::ptr::eq(self.forest, other.forest)
    }
}

impl<I: ?Sized> Eq for ForestNode<'_, '_, I> {}

impl<I: ?Sized> core::hash::Hash for ForestNode<'_, '_, I> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

/// Writes `rule 0..3`.
impl<I: ?Sized> fmt::Debug for ForestNode<'_, '_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.rule(), self.span())
    }
}

/// One sequence of children that a [`ForestNode`] can have.
pub struct Reading<'f, 'a, I: ?Sized = str> {
    pub(super) parent: ForestNode<'f, 'a, I>,
    children: Vec<ForestNode<'f, 'a, I>>,
}

impl<'f, 'a, I: ?Sized> Reading<'f, 'a, I> {
    /// The children, from left to right.
    pub fn children(&self) -> &[ForestNode<'f, 'a, I>] {
        &self.children
    }
}

impl<I: ?Sized> Clone for Reading<'_, '_, I> {
    fn clone(&self) -> Self {
        Self {
            parent: self.parent,
            children: self.children.clone(),
        }
    }
}

impl<I: ?Sized> fmt::Debug for Reading<'_, '_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.children.fmt(f)
    }
}

/// The readings of a [`ForestNode`].
pub struct Readings<'f, 'a, I: ?Sized = str> {
    node: ForestNode<'f, 'a, I>,
    odometer: Odometer,
}

impl<'f, 'a, I: ?Sized> Iterator for Readings<'f, 'a, I> {
    type Item = Reading<'f, 'a, I>;

    fn next(&mut self) -> Option<Self::Item> {
        let ForestNode { forest, id } = self.node;
        let mut ids = Vec::new();
        self.odometer.turn().then(|| {
            (forest.graph()).spell(id, |options| self.odometer.pick(options), &mut ids);
            Reading {
                parent: self.node,
                children: ids.iter().rev().map(|&id| forest.node(id)).collect(),
            }
        })
    }
}

impl<I: ?Sized> FusedIterator for Readings<'_, '_, I> {}

impl<I: ?Sized> fmt::Debug for Readings<'_, '_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Readings").field(&self.node).finish()
    }
}
