//! Tidies a graph: drops what is in no tree, finds the cycles, and sorts the vertices.

use alloc::{vec, vec::Vec};

use super::graph::{Family, Graph, NONE, Vertex, VertexId};
use crate::derivation::RawNode;
use crate::limits::{Limit, Meter};

/// Bytes of working memory for each vertex, the sorted copy included.
const SCRATCH: usize = 40 + size_of::<Vertex>();

impl Graph {
    /// Establishes what [`Graph`] promises, and says whether every family was kept. If the root
    /// holds no tree, no vertices are left.
    pub(super) fn finish(&mut self, meter: &mut Meter) -> Result<bool, Limit> {
        meter.hold(self.bytes() + self.vertices.len() * SCRATCH)?;
        let mut intact = true;
        loop {
            meter.spend(4 * self.families.len() + 10 * self.vertices.len())?;
            let order = Components::sort(self);
            intact &= order.len() == self.vertices.len();
            let (order, sizes) = self.ground(&order, meter)?;
            if sizes[self.root.index()] == 0 {
                self.vertices.clear();
                return Ok(false);
            }
            // Dropping a family may cut off vertices, or break a cycle.
            if self.drop_groundless(&order, &sizes) {
                intact = false;
                continue;
            }
            // Sharing lets a tree be far larger than its forest.
            let largest = sizes.iter().max().map_or(0, |&size| size as usize);
            meter
                .hold((largest.saturating_sub(order.len())).saturating_mul(size_of::<RawNode>()))?;
            self.renumber(&order);
            return Ok(intact);
        }
    }

    /// Finds for each vertex a family that leads to a finite tree, and moves it to the front. It
    /// returns the vertices that have one, each after its parts, and for every vertex the size of
    /// that tree, which is 0 if there is none.
    fn ground(
        &mut self,
        order: &[VertexId],
        meter: &mut Meter,
    ) -> Result<(Vec<VertexId>, Vec<u32>), Limit> {
        let mut sizes = vec![0u32; self.vertices.len()];
        let mut grounded = Vec::with_capacity(order.len());
        let mut waiting = Vec::new();
        let vertex = |id: &VertexId| &self.vertices[id.index()];
        for component in order.chunk_by(|a, b| vertex(a).component == vertex(b).component) {
            waiting.clear();
            waiting.extend(component.iter().rev());
            let mut before = usize::MAX;
            while waiting.len() < core::mem::replace(&mut before, waiting.len()) {
                let mut steps = 0;
                waiting.retain(|id| {
                    let families = &mut self.families[vertex(id).family_range()];
                    let size = |part: VertexId| sizes[part.index()];
                    let finite = |family: &Family| family.parts().all(|part| size(part) != 0);
                    let Some(index) = families.iter().position(finite) else {
                        steps += 1 + families.len();
                        return true;
                    };
                    families[..=index].rotate_right(1);
                    sizes[id.index()] = families[0].parts().map(size).fold(1, u32::saturating_add);
                    grounded.push(*id);
                    false
                });
                meter.spend(steps)?;
            }
        }
        Ok((grounded, sizes))
    }

    /// Drops the families that lead to no finite tree, and says whether there were any.
    fn drop_groundless(&mut self, grounded: &[VertexId], sizes: &[u32]) -> bool {
        let mut dropped = false;
        for id in grounded.iter().filter(|_| grounded.len() < sizes.len()) {
            let vertex = &mut self.vertices[id.index()];
            let families = &mut self.families[vertex.family_range()];
            let mut kept = 0;
            for index in 0..families.len() {
                if families[index].parts().all(|part| sizes[part.index()] != 0) {
                    families[kept] = families[index];
                    kept += 1;
                }
            }
            dropped |= kept < families.len();
            vertex.family_count = kept as u32;
        }
        dropped
    }

    /// Numbers the vertices in the order given. A group that stands for a single vertex, or for
    /// none, is replaced by what it stands for.
    fn renumber(&mut self, order: &[VertexId]) {
        let mut new_ids = vec![NONE; self.vertices.len()];
        let mut kept: Vec<Vertex> = Vec::with_capacity(order.len());
        let translate =
            |new_ids: &[VertexId], id: VertexId| *new_ids.get(id.index()).unwrap_or(&NONE);
        for &id in order {
            let mut vertex = *self.vertex(id);
            let first = self.families(id)[0];
            let [left, right] = [first.left, first.right].map(|part| translate(&new_ids, part));
            if vertex.kind.is_none() && vertex.family_count == 1 && (left == NONE || right == NONE)
            {
                new_ids[id.index()] = left.min(right);
                continue;
            }
            let group = kept.get(left.index()).filter(|part| part.kind.is_none());
            vertex.ambiguous = vertex.family_count > 1 || group.is_some_and(|part| part.ambiguous);
            self.ambiguous |= vertex.ambiguous;
            new_ids[id.index()] = VertexId::new(kept.len());
            kept.push(vertex);
        }
        for (index, vertex) in kept.iter().enumerate() {
            // One more than the greatest part, so that `NONE` counts as zero.
            let mut bound = 0;
            for Family { left, right } in &mut self.families[vertex.family_range()] {
                (*left, *right) = (translate(&new_ids, *left), translate(&new_ids, *right));
                bound = bound.max(left.0.wrapping_add(1).max(right.0.wrapping_add(1)));
            }
            self.cyclic |= bound as usize > index;
        }
        self.root = new_ids[self.root.index()];
        self.vertices = kept;
    }
}

/// Tarjan's algorithm, with an explicit stack.
struct Components {
    /// For each vertex: 0 if unseen, [`DONE`], or the least number it is known to reach.
    low: Vec<u32>,
    seen: u32,
    unassigned: Vec<VertexId>,
    path: Vec<Visit>,
}

const DONE: u32 = u32::MAX;

struct Visit {
    id: VertexId,
    number: u32,
    /// How many of its families have been followed.
    followed: u32,
}

impl Components {
    /// Numbers the components, and returns the vertices that the root reaches in that order.
    fn sort(graph: &mut Graph) -> Vec<VertexId> {
        let mut search = Self {
            low: vec![0; graph.vertices.len()],
            seen: 0,
            unassigned: Vec::new(),
            path: Vec::new(),
        };
        let mut order = Vec::with_capacity(graph.vertices.len());
        search.enter(graph.root);
        while let Some(visit) = search.path.last_mut() {
            if let Some(unseen) = next_unseen(graph, visit, &mut search.low) {
                search.enter(unseen);
                continue;
            }
            let Visit { id, number, .. } = *visit;
            search.path.pop();
            if search.low[id.index()] == number {
                let component = order.len() as u32;
                let first = search.unassigned.iter().rposition(|&other| other == id);
                for member in search.unassigned.drain(first.unwrap_or(0)..) {
                    search.low[member.index()] = DONE;
                    graph.vertices[member.index()].component = component;
                    order.push(member);
                }
            }
        }
        order
    }

    fn enter(&mut self, id: VertexId) {
        self.seen += 1;
        self.low[id.index()] = self.seen;
        self.unassigned.push(id);
        self.path.push(Visit {
            id,
            number: self.seen,
            followed: 0,
        });
    }
}

/// Goes on through a vertex's parts, and returns the first that has not been seen. The next call
/// starts at the same family again, to take in what the search found under that part.
fn next_unseen(graph: &Graph, visit: &mut Visit, low: &mut [u32]) -> Option<VertexId> {
    let low_of = |part: VertexId| *low.get(part.index()).unwrap_or(&DONE);
    let (mut least, mut unseen) = (low_of(visit.id), None);
    for family in &graph.families(visit.id)[visit.followed as usize..] {
        let lower = low_of(family.left).min(low_of(family.right));
        if lower == 0 {
            unseen = family.parts().find(|&part| low_of(part) == 0);
            break;
        }
        least = least.min(lower);
        visit.followed += 1;
    }
    low[visit.id.index()] = least;
    unseen
}
