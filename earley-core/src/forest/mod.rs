//! Parse forests: every tree of an input, each once, in at most cubic space.
//!
//! `build` turns a chart into a `graph`, and `finish` tidies that. The other files read the
//! finished graph, and this one holds the public methods of [`Forest`].

mod ambiguity;
mod build;
mod count;
mod dot;
mod finish;
mod graph;
mod handle;
#[cfg(feature = "serde")]
mod load;
mod locate;
mod node;
mod odometer;
mod op_sets;
mod raw;
mod retrace;
#[cfg(feature = "serde")]
mod save;
mod text;
mod to_text;
mod trees;

use core::fmt;

use crate::display::display;
pub use crate::error::Ambiguity;
use crate::error::{Error, stop_at};
use crate::limits::Meter;
use crate::tree::Tree;
pub use count::Count;
pub use handle::{Forest, assemble};
#[cfg(feature = "serde")]
pub use load::{LoadError, SavedForest};
pub use node::{ForestNode, Reading, Readings};
pub use raw::RawForest;
pub(crate) use retrace::retrace;
use text::Listing;
pub use trees::Trees;
pub(crate) use trees::{RawTrees, choose};

/// How many vertices and families a forest is stored in.
pub fn size<I: ?Sized>(forest: &Forest<'_, I>) -> usize {
    let vertices = forest.graph().vertices.iter();
    vertices.map(|vertex| 1 + vertex.family_range().len()).sum()
}

impl<'a, I: ?Sized> Forest<'a, I> {
    /// The input that was parsed.
    pub fn input(&self) -> &'a I {
        self.input
    }

    /// Whether it holds more than one tree.
    pub fn is_ambiguous(&self) -> bool {
        self.graph().ambiguous
    }

    /// How many trees it holds, found without listing them.
    ///
    /// # Errors
    /// If the number is too large to work out within the [`Limits`](crate::limits::Limits) of the parse.
    pub fn count(&self) -> Result<Count, Error> {
        let counted = count::count(self.graph(), &mut Meter::new(&self.raw.limits));
        Ok(counted.map_err(stop_at(self.root().span().end))?)
    }

    /// Its trees, each built when it is asked for. The first is the one that `parse` returns.
    ///
    /// If there are infinitely many, new ones keep coming, though not all of them get their turn.
    pub fn trees(&self) -> Trees<'_, 'a, I> {
        Trees {
            forest: self,
            raw: RawTrees::new(&self.raw),
        }
    }

    /// The start rule's node.
    pub fn root(&self) -> ForestNode<'_, 'a, I> {
        self.node(self.graph().root)
    }

    /// Every node, each once and, but for cycles, before its children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = ForestNode<'_, 'a, I>> {
        let ids = self.graph().ids().rev();
        ids.filter(|&id| !self.graph().is_group(id))
            .map(|id| self.node(id))
    }

    /// The tree in which `chooser` picks one of the [readings](ForestNode::readings) of each
    /// ambiguous node, from the root down.
    ///
    /// Where it returns `None` the node is read as in the tree that `parse` returns or, if it is
    /// not in that tree, by its first reading. If the choices lead a node back to itself, the
    /// rest of that branch is read without asking, so that the tree is finite.
    ///
    /// # Panics
    /// If `chooser` returns a reading of another node.
    pub fn choose<'f>(
        &'f self,
        chooser: impl FnMut(ForestNode<'f, 'a, I>) -> Option<Reading<'f, 'a, I>>,
    ) -> Tree<'a, I> {
        self.tree(choose(self, &self.raw, chooser))
    }

    /// The innermost nodes that have more than one reading, from left to right.
    ///
    /// An ambiguous node with another under it is left out; [`Self::nodes`] has them all.
    pub fn ambiguities(&self) -> impl ExactSizeIterator<Item = Ambiguity> {
        let innermost = ambiguity::innermost(self.graph());
        innermost
            .into_iter()
            .map(|id| ambiguity::describe(self.node(id)))
    }
}

impl<'a> Forest<'a, ()> {
    /// The same forest over `input`, in which each position is at its entry of `offsets`.
    pub(crate) fn moved(&self, input: &'a str, offsets: &[u32]) -> Forest<'a> {
        assemble(input, self.kinds, self.raw.moved(offsets))
    }
}

impl<I: ?Sized + AsRef<[u8]>> Forest<'_, I> {
    fn listing(&self) -> Listing<'_> {
        Listing::new(self.graph(), self.kinds, self.input.as_ref())
    }

    /// Displays the forest in Graphviz's DOT language. An ambiguous node is shaded, with a dashed
    /// line to a point for each of its readings. Cycles are red.
    pub fn dot(&self) -> impl fmt::Display {
        display(|f| self.listing().write_dot(f))
    }
}

impl<I: ?Sized + AsRef<[u8]>> fmt::Display for Forest<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.listing().write_text(f)
    }
}

impl<I: ?Sized> fmt::Debug for Forest<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest")
            .field("root", &self.root())
            .field("is_ambiguous", &self.is_ambiguous())
            .finish_non_exhaustive()
    }
}

impl<I: ?Sized> Clone for Forest<'_, I> {
    fn clone(&self) -> Self {
        Self {
            raw: self.raw.clone(),
            ..*self
        }
    }
}
