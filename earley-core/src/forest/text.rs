//! A forest as text: a list of its nodes, each with its readings.

use alloc::{boxed::Box, vec, vec::Vec};
use core::fmt;

use super::graph::{Family, Graph, NONE, VertexId};
use super::odometer::Odometer;
use crate::display::{Excerpt, display};
use crate::hash::Map;

/// A node with more readings than this is shown with groups, which its readings share.
const FEW: usize = 8;

/// A forest as it is shown: with no more groups than it takes to keep it short.
pub(super) struct Listing<'f> {
    pub(super) graph: &'f Graph,
    kinds: &'f [Box<str>],
    input: &'f [u8],
    /// The vertices that are shown, the root first.
    pub(super) order: Vec<VertexId>,
    /// Tells apart the second and later vertices with one rule and span.
    ordinals: Map<VertexId, u32>,
}

impl<'f> Listing<'f> {
    pub(super) fn new(graph: &'f Graph, kinds: &'f [Box<str>], input: &'f [u8]) -> Self {
        let mut listing = Self {
            graph,
            kinds,
            input,
            order: Vec::new(),
            ordinals: Map::default(),
        };
        let mut seen = vec![false; graph.vertices.len()];
        let mut namesakes = Map::default();
        let mut pending = vec![graph.root];
        while let Some(id) = pending.pop() {
            if core::mem::replace(&mut seen[id.index()], true) {
                continue;
            }
            let first = pending.len();
            pending.extend(
                listing
                    .readings(id)
                    .into_iter()
                    .flatten()
                    .filter(|part| !seen[part.index()]),
            );
            pending[first..].reverse();
            let vertex = graph.vertex(id);
            let label = (vertex.kind, vertex.start, vertex.end);
            let ordinal = *namesakes.entry(label).and_modify(|n| *n += 1).or_insert(1);
            listing
                .ordinals
                .extend((ordinal > 1).then_some((id, ordinal)));
            listing.order.push(id);
        }
        listing
    }

    /// The readings that are shown for a vertex, each from left to right.
    pub(super) fn readings(&self, id: VertexId) -> Vec<Vec<VertexId>> {
        let (mut readings, mut odometer) = (Vec::new(), Odometer::default());
        while odometer.turn() {
            if readings.len() == FEW || self.graph.is_group(id) {
                let families = self.graph.families(id).iter();
                return families.map(|&family| self.parts(family)).collect();
            }
            let mut children = Vec::new();
            (self.graph).spell(id, |options| odometer.pick(options), &mut children);
            children.reverse();
            readings.push(children);
        }
        readings
    }

    /// A family's parts, with the groups that offer no choice spelled out.
    fn parts(&self, mut family: Family) -> Vec<VertexId> {
        let mut parts = vec![family.right];
        while self.graph.is_group(family.left)
            && let &[only] = self.graph.families(family.left)
        {
            family = only;
            parts.push(family.right);
        }
        parts.push(family.left);
        parts.into_iter().rev().filter(|&id| id != NONE).collect()
    }

    /// Whether the edge from `id` to `part` lies on a cycle.
    pub(super) fn is_cyclic(&self, id: VertexId, part: VertexId) -> bool {
        self.graph.vertex(id).component == self.graph.vertex(part).component
    }

    pub(super) fn is_leaf(&self, id: VertexId) -> bool {
        self.graph.families(id) == [Family::EMPTY]
    }

    pub(super) fn name(&self, id: VertexId) -> impl fmt::Display {
        display(move |f| {
            let vertex = self.graph.vertex(id);
            let rule = vertex
                .kind
                .map_or("(group)", |kind| &self.kinds[kind.index()]);
            write!(
                f,
                "{} {}..{}",
                rule.escape_debug(),
                vertex.start,
                vertex.end
            )?;
            (self.ordinals.get(&id)).map_or(Ok(()), |ordinal| write!(f, " #{ordinal}"))
        })
    }

    pub(super) fn text(&self, id: VertexId) -> Excerpt<'f> {
        let vertex = self.graph.vertex(id);
        Excerpt(&self.input[vertex.start as usize..vertex.end as usize])
    }

    pub(super) fn write_text(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for &id in &self.order {
            writeln!(f, "{} {}", self.name(id), self.text(id))?;
            let readings = self.readings(id).into_iter().filter(|_| !self.is_leaf(id));
            for (index, parts) in readings.enumerate() {
                f.write_str(if index == 0 { "  = " } else { "  / " })?;
                self.write_reading(f, id, &parts)?;
            }
        }
        Ok(())
    }

    fn write_reading(
        &self,
        f: &mut fmt::Formatter<'_>,
        id: VertexId,
        parts: &[VertexId],
    ) -> fmt::Result {
        if parts.is_empty() {
            f.write_str("(no children)")?;
        }
        for (index, &part) in parts.iter().enumerate() {
            let comma = if index == 0 { "" } else { ", " };
            let mark = if self.is_cyclic(id, part) {
                " (cycle)"
            } else {
                ""
            };
            write!(f, "{comma}{}{mark}", self.name(part))?;
        }
        writeln!(f)
    }
}
