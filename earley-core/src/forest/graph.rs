//! The binarised shared packed parse forest of Scott, "SPPF-Style Parsing From Earley Recognisers"
//! (2008), without its terminals.
//!
//! A *vertex* is either a node of a tree, or a *group*, which stands for the first few children of
//! some nodes. Each vertex has one or more *families*, and each family is one way to give its
//! children: the last child, and a vertex for all those before it. A node with the children `a b c`
//! has the family (group, `c`), and that group has the family (`a`, `b`). No two ways through the
//! families give the same tree.

use alloc::vec::Vec;

use earley_tables::KindId;

use crate::derivation::RawNode;
use crate::general::Store;
use crate::limits::{Limit, Meter};

id! {
    /// A vertex of a [`Graph`].
    pub(super) VertexId
}

/// In a [`Family`], no vertex. It keeps a family at eight bytes.
pub(super) const NONE: VertexId = VertexId(u32::MAX);

/// One way to spell children: those of `left`, then `right`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Family {
    /// A group, a node, or [`NONE`].
    pub(super) left: VertexId,
    /// A node, or [`NONE`].
    pub(super) right: VertexId,
}

impl Family {
    pub(super) const EMPTY: Self = Self {
        left: NONE,
        right: NONE,
    };

    /// Its vertices, from left to right.
    #[inline]
    pub(super) fn parts(self) -> impl Iterator<Item = VertexId> {
        [self.left, self.right].into_iter().filter(|&id| id != NONE)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    /// The rule of a node; `None` for a group.
    pub(super) kind: Option<KindId>,
    pub(super) start: u32,
    pub(super) end: u32,
    /// Its range of [`Graph::families`].
    pub(super) first_family: u32,
    pub(super) family_count: u32,
    /// Its strongly connected component. Edges never lead to a greater one.
    pub(super) component: u32,
    /// Whether it spells more than one sequence of children.
    pub(super) ambiguous: bool,
}

impl Vertex {
    /// A vertex with no families yet.
    pub(super) fn new(kind: Option<KindId>, start: u32, end: u32) -> Self {
        Self {
            kind,
            start,
            end,
            first_family: 0,
            family_count: 0,
            component: 0,
            ambiguous: false,
        }
    }

    #[inline]
    pub(super) fn family_range(&self) -> core::ops::Range<usize> {
        self.first_family as usize..self.first_family as usize + self.family_count as usize
    }
}

/// Once it is [finished](Self::finish), every vertex is part of some tree, vertices are sorted by
/// component, and each one's first family holds only earlier ones. So taking first families
/// always ends.
#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    pub(super) vertices: Vec<Vertex>,
    pub(super) families: Vec<Family>,
    pub(super) root: VertexId,
    /// Whether it holds more than one tree.
    pub(super) ambiguous: bool,
    /// Whether it holds infinitely many.
    pub(super) cyclic: bool,
}

impl Graph {
    /// The finished graph of one tree.
    pub(super) fn of_tree(nodes: &[RawNode], meter: &Meter) -> Result<Self, Limit> {
        let mut graph = Self::default();
        // The nodes that have no parent yet, the leftmost on top, each with its index.
        let mut orphans: Vec<(usize, VertexId)> = Vec::new();
        let mut empty = Vec::new();
        for (index, node) in nodes.iter().enumerate().rev() {
            meter.hold(graph.bytes() + size_of_val(nodes))?;
            let last = index + node.descendants as usize;
            let mut family = Family::EMPTY;
            while let Some((_, child)) = orphans.pop_if(|orphan| orphan.0 <= last) {
                if family.left == NONE {
                    family.left = family.right;
                } else {
                    let group = Vertex::new(None, node.start, graph.vertex(family.right).end);
                    family.left = graph.add_certain(group, family, &mut empty)?;
                }
                family.right = child;
            }
            let vertex = Vertex::new(Some(node.kind), node.start, node.end);
            graph.root = graph.add_certain(vertex, family, &mut empty)?;
            orphans.push((index, graph.root));
        }
        Ok(graph)
    }

    /// Adds a vertex with one family. Within a single tree, only an empty vertex can occur twice.
    /// `empty` lists those at the current position, so that they are shared.
    fn add_certain(
        &mut self,
        vertex: Vertex,
        family: Family,
        empty: &mut Vec<VertexId>,
    ) -> Result<VertexId, Limit> {
        if vertex.start == vertex.end {
            empty.retain(|&id| self.vertex(id).start == vertex.start);
            let same =
                |&&id: &&_| self.vertex(id).kind == vertex.kind && self.families(id) == [family];
            if let Some(&known) = empty.iter().find(same) {
                return Ok(known);
            }
            empty.push(VertexId::new(self.vertices.len()));
        }
        let id = self.add(vertex)?;
        self.vertices[id.index()].component = id.0;
        self.families.put(family);
        self.adopt(id, id.index())?;
        Ok(id)
    }

    #[inline]
    pub(super) fn add(&mut self, vertex: Vertex) -> Result<VertexId, Limit> {
        if self.vertices.len() >= NONE.index() {
            return Err(Limit::Memory);
        }
        self.vertices.put(vertex);
        Ok(VertexId::new(self.vertices.len() - 1))
    }

    /// Gives a vertex the families from `first` on.
    #[inline]
    pub(super) fn adopt(&mut self, id: VertexId, first: usize) -> Result<(), Limit> {
        let end = u32::try_from(self.families.len()).map_err(|_| Limit::Memory)?;
        let vertex = &mut self.vertices[id.index()];
        (vertex.first_family, vertex.family_count) = (first as u32, end - first as u32);
        Ok(())
    }

    #[inline]
    pub(super) fn vertex(&self, id: VertexId) -> &Vertex {
        &self.vertices[id.index()]
    }

    #[inline]
    pub(super) fn families(&self, id: VertexId) -> &[Family] {
        &self.families[self.vertex(id).family_range()]
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = VertexId> + use<> {
        (0..self.vertices.len()).map(VertexId::new)
    }

    #[inline]
    pub(super) fn is_group(&self, id: VertexId) -> bool {
        id != NONE && self.vertex(id).kind.is_none()
    }

    /// Adds the children of `id` from right to left. Given a number of families, which is more
    /// than one, `pick` says which to take.
    pub(super) fn spell(
        &self,
        mut id: VertexId,
        mut pick: impl FnMut(usize) -> usize,
        children: &mut Vec<VertexId>,
    ) {
        loop {
            let Family { left, right } = match self.families(id) {
                &[only] => only,
                families => families[pick(families.len())],
            };
            children.extend((right != NONE).then_some(right));
            if !self.is_group(left) {
                return children.extend((left != NONE).then_some(left));
            }
            id = left;
        }
    }

    /// The tree in which `spell` gives each node's children, from right to left. It is told the
    /// node's depth, and is called for each node before that node's children.
    pub(super) fn tree(
        &self,
        mut spell: impl FnMut(VertexId, usize, &mut Vec<VertexId>),
    ) -> Vec<RawNode> {
        let mut nodes: Vec<RawNode> = Vec::new();
        let mut pending = alloc::vec![self.root];
        // The unfinished nodes, each with the height of `pending` at which it is finished.
        let mut open = Vec::new();
        while let Some(id) = pending.pop() {
            let Vertex {
                kind, start, end, ..
            } = *self.vertex(id);
            open.push((nodes.len(), pending.len()));
            nodes.push(RawNode {
                kind: kind.expect("children are never groups"),
                start,
                end,
                descendants: 0,
            });
            spell(id, open.len() - 1, &mut pending);
            while let Some((index, _)) = open.pop_if(|node| node.1 == pending.len()) {
                nodes[index].descendants = (nodes.len() - index - 1) as u32;
            }
        }
        nodes
    }

    /// The heap bytes held.
    pub(super) fn bytes(&self) -> usize {
        self.vertices.bytes() + self.families.bytes()
    }
}

/// The indices of the children of the node at `index`.
pub(super) fn children_of(nodes: &[RawNode], index: usize) -> impl Iterator<Item = usize> {
    let after = move |index: usize| index + 1 + nodes[index].descendants as usize;
    let within = move |child: usize| (child < after(index)).then_some(child);
    core::iter::successors(within(index + 1), move |&child| within(after(child)))
}
