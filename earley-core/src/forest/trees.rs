//! Taking trees out of a forest: all in turn, or one by the user's choice.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator};

use super::graph::{VertexId, children_of};
use super::handle::Forest;
use super::locate::locate;
use super::node::{ForestNode, Reading};
use super::odometer::Odometer;
use super::raw::RawForest;
use crate::derivation::RawNode;
use crate::hash::{Map, Set};
use crate::limits::{Limits, Meter};
use crate::tree::Tree;

/// The nodes of each tree of a forest.
#[derive(Clone)]
pub(crate) struct RawTrees<'f> {
    forest: &'f RawForest,
    /// `None` until the chosen tree has been handed out.
    odometer: Option<Odometer>,
}

impl<'f> RawTrees<'f> {
    pub(crate) fn new(forest: &'f RawForest) -> Self {
        let odometer = None;
        Self { forest, odometer }
    }
}

impl Iterator for RawTrees<'_> {
    type Item = Vec<RawNode>;

    fn next(&mut self) -> Option<Self::Item> {
        let RawForest { graph, first, .. } = self.forest;
        let Some(odometer) = &mut self.odometer else {
            self.odometer = Some(Odometer::default());
            return Some(first.nodes.clone());
        };
        while graph.ambiguous && odometer.turn() {
            let nodes = graph.tree(|id, _, children| {
                graph.spell(id, |options| odometer.pick(options), children);
            });
            if nodes != first.nodes {
                return Some(nodes);
            }
        }
        None
    }
}

/// The trees of a [`Forest`].
pub struct Trees<'f, 'a, I: ?Sized = str> {
    pub(super) forest: &'f Forest<'a, I>,
    pub(super) raw: RawTrees<'f>,
}

impl<'a, I: ?Sized> Iterator for Trees<'_, 'a, I> {
    type Item = Tree<'a, I>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.forest.tree(self.raw.next()?))
    }
}

impl<I: ?Sized> FusedIterator for Trees<'_, '_, I> {}

impl<I: ?Sized> fmt::Debug for Trees<'_, '_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Trees").field(self.forest).finish()
    }
}

/// The nodes of the tree that [`Forest::choose`] returns, with their spans as in `like`, which has
/// the same vertices.
pub(crate) fn choose<'f, 'a, I: ?Sized>(
    forest: &'f Forest<'a, I>,
    like: &RawForest,
    mut chooser: impl FnMut(ForestNode<'f, 'a, I>) -> Option<Reading<'f, 'a, I>>,
) -> Vec<RawNode> {
    let RawForest { graph, first, .. } = like;
    if !graph.ambiguous {
        return first.nodes.clone();
    }
    let preferred = preferred_readings(like);
    let mut ancestors = Ancestors::default();
    let mut answered = false;
    let nodes = graph.tree(|id, depth, children| {
        let node = forest.node(id);
        if !ancestors.enter(id, depth) || !node.is_ambiguous() {
            graph.spell(id, |_| 0, children);
        } else if let Some(reading) = chooser(node) {
            assert!(
                reading.parent == node,
                "{node:?} was given a reading of another node"
            );
            children.extend(reading.children().iter().rev().map(|child| child.id));
            answered = true;
        } else if let Some(reading) = preferred.get(&id) {
            children.extend(reading.iter().rev());
        } else {
            graph.spell(id, |_| 0, children);
        }
    });
    if answered { nodes } else { first.nodes.clone() }
}

/// The readings that ambiguous nodes have in the chosen tree.
fn preferred_readings(forest: &RawForest) -> Map<VertexId, Vec<VertexId>> {
    let RawForest { graph, first, .. } = forest;
    let unlimited = Limits::new().work(u64::MAX).memory(usize::MAX);
    let located = locate(graph, &first.nodes, &mut Meter::new(&unlimited));
    let located = located
        .ok()
        .flatten()
        .expect("a forest holds its first tree");
    let reading = |index| children_of(&first.nodes, index).map(|child| located[child]);
    (located.iter().enumerate())
        .filter(|&(_, &id)| graph.vertex(id).ambiguous)
        .map(|(index, &id)| (id, reading(index).collect()))
        .collect()
}

/// The path from the root, to notice when choices go round a cycle.
#[derive(Default)]
struct Ancestors {
    path: Vec<VertexId>,
    on_path: Set<VertexId>,
}

impl Ancestors {
    /// Moves to a node, and says whether neither it nor one above it stands under itself.
    fn enter(&mut self, id: VertexId, depth: usize) -> bool {
        for left in self.path.drain(depth.min(self.path.len())..) {
            self.on_path.remove(&left);
        }
        let fresh = depth == self.path.len() && self.on_path.insert(id);
        self.path.extend(fresh.then_some(id));
        fresh
    }
}
