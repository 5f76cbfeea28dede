//! Finds a tree in a forest.

use alloc::{vec, vec::Vec};

use super::graph::{Graph, NONE, VertexId, children_of};
use crate::derivation::RawNode;
use crate::hash::{Map, Set};
use crate::limits::{Limit, Meter};

/// The vertex of each of a tree's nodes, or `None` if the forest does not hold that tree.
///
/// Several vertices can have one rule and span, so all are tried, from the leaves up.
pub(super) fn locate(
    graph: &Graph,
    nodes: &[RawNode],
    meter: &mut Meter,
) -> Result<Option<Vec<VertexId>>, Limit> {
    let label = |node: &RawNode| (Some(node.kind), node.start, node.end);
    let mut candidates: Map<_, Vec<VertexId>> =
        nodes.iter().map(|node| (label(node), Vec::new())).collect();
    for (id, vertex) in graph.ids().zip(&graph.vertices) {
        if let Some(alike) = candidates.get_mut(&(vertex.kind, vertex.start, vertex.end)) {
            alike.push(id);
        }
    }
    let mut holders = Holders::default();
    for (index, node) in nodes.iter().enumerate().rev() {
        let children: Vec<usize> = children_of(nodes, index).collect();
        for &id in &candidates[&label(node)] {
            if let Some(reading) = find_reading(graph, id, &children, &holders, meter)? {
                holders.insert((index, id), reading);
                meter.hold(holders.allocation_size())?;
            }
        }
    }
    let mut located = vec![graph.root; nodes.len()];
    for index in 0..nodes.len() {
        let Some(reading) = holders.get(&(index, located[index])) else {
            return Ok(None);
        };
        for (child, &id) in children_of(nodes, index).zip(reading) {
            located[child] = id;
        }
    }
    Ok(Some(located))
}

/// For each node and each vertex that holds its subtree, the vertices of its children.
type Holders = Map<(usize, VertexId), Vec<VertexId>>;

/// The reading of `id` whose vertices hold `children`.
fn find_reading(
    graph: &Graph,
    id: VertexId,
    children: &[usize],
    holders: &Holders,
    meter: &mut Meter,
) -> Result<Option<Vec<VertexId>>, Limit> {
    // How many children are left once `part` has stood for the last of `count`, if it can.
    let take = |part: VertexId, count: usize| match count.checked_sub(1) {
        _ if part == NONE => Some(count),
        last => last.filter(|&last| holders.contains_key(&(children[last], part))),
    };
    // Each as (vertex, children left to it, the step before, the child that was taken there).
    let mut steps = vec![(id, children.len(), 0, NONE)];
    let mut seen = Set::default();
    let mut next = 0;
    while let Some(&(id, count, ..)) = steps.get(next) {
        meter.spend(20 + 4 * graph.families(id).len())?;
        meter.hold(size_of_val(&*steps) + seen.allocation_size())?;
        for family in graph.families(id) {
            let Some(count) = take(family.right, count) else {
                continue;
            };
            if graph.is_group(family.left) {
                if seen.insert((family.left, count)) {
                    steps.push((family.left, count, next, family.right));
                }
            } else if take(family.left, count) == Some(0) {
                let back = |&step: &usize| (step != 0).then_some(steps[step].2);
                let taken = core::iter::successors(Some(next), back).map(|step| steps[step].3);
                let reading = family.parts().chain(taken.filter(|&part| part != NONE));
                return Ok(Some(reading.collect()));
            }
        }
        next += 1;
    }
    Ok(None)
}
