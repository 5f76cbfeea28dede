//! From a forest over the tokens of a `#![language]` grammar to one over its text.
//!
//! An empty node stands before skipped text or after it, depending on its parent. Over tokens both
//! parents share one vertex for it, so the graph is copied, with two vertices where it needs them.

use alloc::{boxed::Box, vec::Vec};

use earley_tables::Start;

use super::graph::{Family, Graph, NONE, Vertex, VertexId};
use super::raw::RawForest;
use crate::limits::{Limit, Meter};
use crate::tokens::{Tokens, edges};

impl RawForest {
    pub(crate) fn into_text(
        mut self,
        tokens: Tokens,
        start: Start,
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        meter.hold(2 * self.graph.bytes() + tokens.bytes())?;
        let first = tokens.to_text(self.first.clone(), start);
        tokens.to_edges(&mut self.first.nodes);
        self.graph = over_edges(&self.graph, tokens.root_edges())?;
        self.graph.finish(meter)?;
        let moved = self.moved(tokens.offsets());
        Ok(Self {
            first,
            over_tokens: moved.graph.ambiguous.then(|| Box::new((tokens, self))),
            ..moved
        })
    }
}

/// The graph with edges for positions. The root gets a vertex of its own, since only as the root
/// does it take in the skipped text around it.
fn over_edges(old: &Graph, (start, end): (u32, u32)) -> Result<Graph, Limit> {
    let mut new = Graph::default();
    new.root = new.add(Vertex::new(old.vertex(old.root).kind, start, end))?;
    // For each new vertex, the old one and whether it stands after the skipped text.
    let mut sources = Vec::from([(old.root, true)]);
    let mut copies = alloc::vec![[NONE; 2]; old.vertices.len()];
    let mut next = 0;
    while let Some(&(id, is_after_gap)) = sources.get(next) {
        let first_family = new.families.len();
        for family in old.families(id) {
            let mut copy = |part: VertexId| -> Result<VertexId, Limit> {
                let Some(vertex) = old.vertices.get(part.index()) else {
                    return Ok(NONE);
                };
                let leads = is_after_gap && vertex.start == old.vertex(id).start;
                let is_after_gap = leads || vertex.start < vertex.end;
                let copy = &mut copies[part.index()][usize::from(is_after_gap)];
                if *copy == NONE {
                    let (start, end) = edges(vertex.start, vertex.end, leads);
                    *copy = new.add(Vertex::new(vertex.kind, start, end))?;
                    sources.push((part, is_after_gap));
                }
                Ok(*copy)
            };
            let (left, right) = (copy(family.left)?, copy(family.right)?);
            new.families.push(Family { left, right });
        }
        new.adopt(VertexId::new(next), first_family)?;
        next += 1;
    }
    Ok(new)
}
