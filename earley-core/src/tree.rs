//! Untyped trees.

use alloc::{boxed::Box, vec::Vec};
use core::{fmt, iter::FusedIterator, ops::Range};

use crate::derivation::RawNode;

/// An untyped parse tree, stored flat, so that no depth is too great for it.
///
/// `I` is the input's type: `str`, `[u8]` or a slice of tokens.
pub struct Tree<'a, I: ?Sized = str> {
    input: &'a I,
    kinds: &'a [Box<str>],
    nodes: Vec<RawNode>,
    /// The indices of the nodes that recovery made up, in order.
    pub(crate) invented: Vec<u32>,
}

/// Makes a tree of `nodes`, which start with the root and name their rules in `kinds`.
pub fn assemble<'a, I: ?Sized>(
    input: &'a I,
    kinds: &'a [Box<str>],
    nodes: Vec<RawNode>,
) -> Tree<'a, I> {
    Tree {
        input,
        kinds,
        nodes,
        invented: Vec::new(),
    }
}

impl<'a, I: ?Sized> Tree<'a, I> {
    /// The start rule's node.
    pub fn root(&self) -> Node<'_, 'a, I> {
        Node {
            tree: self,
            index: 0,
        }
    }

    /// Every node, each before its children.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node<'_, 'a, I>> + DoubleEndedIterator {
        (0..self.nodes.len()).map(|index| Node { tree: self, index })
    }
}

impl<I: ?Sized> Clone for Tree<'_, I> {
    fn clone(&self) -> Self {
        Self {
            nodes: self.nodes.clone(),
            invented: self.invented.clone(),
            ..*self
        }
    }
}

/// Trees are equal if their nodes have the same rules, spans and nesting over equal inputs.
impl<I: ?Sized + PartialEq> PartialEq for Tree<'_, I> {
    fn eq(&self, other: &Self) -> bool {
        let shape = |node: Node<'_, '_, I>| (node.span(), node.raw().descendants);
        self.nodes.len() == other.nodes.len()
            && (self.nodes().zip(other.nodes()))
                .all(|(a, b)| shape(a) == shape(b) && a.rule() == b.rule())
            && self.input == other.input
    }
}

impl<I: ?Sized + Eq> Eq for Tree<'_, I> {}

impl<I: ?Sized> fmt::Debug for Tree<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

/// A rule and the part of the input that it matched.
pub struct Node<'t, 'a, I: ?Sized = str> {
    tree: &'t Tree<'a, I>,
    index: usize,
}

impl<'t, 'a, I: ?Sized> Node<'t, 'a, I> {
    fn raw(&self) -> RawNode {
        self.tree.nodes[self.index]
    }

    /// The indices of the nodes under this one.
    fn below(&self) -> Range<usize> {
        self.index + 1..self.index + 1 + self.raw().descendants as usize
    }

    /// The rule's name, spelled as in its definition.
    pub fn rule(&self) -> &'a str {
        &self.tree.kinds[self.raw().kind.index()]
    }

    /// Where it stands in the input: byte offsets, or indices of tokens.
    pub fn span(&self) -> Range<usize> {
        self.raw().start as usize..self.raw().end as usize
    }

    /// Whether [recovery](crate::recovery::Recovered) made up all of it. Then its span is empty.
    pub fn is_invented(&self) -> bool {
        self.tree
            .invented
            .binary_search(&(self.index as u32))
            .is_ok()
    }

    /// The nodes directly under it, from left to right.
    pub fn children(&self) -> Children<'t, 'a, I> {
        Children {
            tree: self.tree,
            rest: self.below(),
        }
    }

    /// All nodes under it, each before its children.
    pub fn descendants(&self) -> impl ExactSizeIterator<Item = Self> + use<'t, 'a, I> {
        let tree = self.tree;
        self.below().map(move |index| Node { tree, index })
    }
}

impl<'a> Node<'_, 'a, str> {
    /// The text that it matched.
    pub fn as_str(&self) -> &'a str {
        &self.tree.input[self.span()]
    }
}

impl<'a, I: ?Sized + AsRef<[u8]>> Node<'_, 'a, I> {
    /// The bytes that it matched.
    pub fn as_bytes(&self) -> &'a [u8] {
        &self.tree.input.as_ref()[self.span()]
    }
}

impl<I: ?Sized> Clone for Node<'_, '_, I> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<I: ?Sized> Copy for Node<'_, '_, I> {}

/// Writes `(rule 0..3 (child 0..1) …)`.
impl<I: ?Sized> fmt::Debug for Node<'_, '_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = Vec::new();
        for node in core::iter::once(*self).chain(self.descendants()) {
            let gap = if open.is_empty() { "" } else { " " };
            write!(f, "{gap}({} {:?}", node.rule(), node.span())?;
            open.push(node.below().end);
            while open.pop_if(|end| *end == node.index + 1).is_some() {
                f.write_str(")")?;
            }
        }
        Ok(())
    }
}

/// The children of a [`Node`].
pub struct Children<'t, 'a, I: ?Sized = str> {
    tree: &'t Tree<'a, I>,
    rest: Range<usize>,
}

impl<'t, 'a, I: ?Sized> Iterator for Children<'t, 'a, I> {
    type Item = Node<'t, 'a, I>;

    fn next(&mut self) -> Option<Self::Item> {
        let node = Node {
            tree: self.tree,
            index: self.rest.next()?,
        };
        self.rest.start = node.below().end;
        Some(node)
    }
}

impl<I: ?Sized> FusedIterator for Children<'_, '_, I> {}

impl<I: ?Sized> Clone for Children<'_, '_, I> {
    fn clone(&self) -> Self {
        Self {
            tree: self.tree,
            rest: self.rest.clone(),
        }
    }
}

impl<I: ?Sized> fmt::Debug for Children<'_, '_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
