//! Finds where a forest is ambiguous.

use alloc::{vec, vec::Vec};

use earley_tables::order::Order;

use super::graph::{Graph, VertexId};
use super::node::ForestNode;
use crate::error::Ambiguity;

/// Describes an ambiguous node by its first two readings.
pub(super) fn describe<I: ?Sized>(node: ForestNode<'_, '_, I>) -> Ambiguity {
    let label = |node: &ForestNode<'_, '_, I>| (node.rule().into(), node.span());
    let mut readings = node.readings();
    let two = [(); 2].map(|()| {
        let reading = readings.next().expect("an ambiguous node has two readings");
        reading.children().iter().map(label).collect()
    });
    Ambiguity::new(label(&node), two)
}

/// The ambiguous nodes that have no other ambiguous node under them, from left to right. Nodes on
/// one cycle do not count as being under each other.
pub(super) fn innermost(graph: &Graph) -> Vec<VertexId> {
    let mut found = Vec::new();
    if !graph.ambiguous {
        return found;
    }
    // Whether a vertex is an ambiguous node, or leads to one.
    let mut tainted = vec![false; graph.vertices.len()];
    let mut first = 0;
    for component in graph.vertices.chunk_by(|a, b| a.component == b.component) {
        let members = first..first + component.len();
        let ids = members.clone().map(VertexId::new);
        let mut parts = (ids.clone().flat_map(|id| graph.families(id))).flat_map(|f| f.parts());
        let before = found.len();
        let below = parts.any(|part| tainted[part.index()]);
        if !below {
            found.extend(ids.filter(|&id| graph.vertex(id).ambiguous && !graph.is_group(id)));
        }
        first = members.end;
        tainted[members].fill(below || found.len() > before);
    }
    found.order_by_key(|&id| (graph.vertex(id).start, graph.vertex(id).end));
    found
}
