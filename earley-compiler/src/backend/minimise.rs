//! Merges states that no sequence of edges tells apart.
//!
//! This is partition refinement with Hopcroft's rule: when a block splits, its largest part
//! keeps its number, so only the predecessors of the smaller parts are looked at again. A long
//! chain, which takes Moore's algorithm one round over all states per link, costs a step per link.

use earley_tables::order::Order;
use earley_tables::{State, StateId, Transducer};

use super::classes::ClassSets;
use crate::graph::Graph;
use crate::hash::Map;

struct Partition {
    /// Each state's block, which is a state of the result.
    block: Vec<StateId>,
    members: Vec<Vec<usize>>,
    /// Each state's index among its block's members.
    place: Vec<usize>,
}

/// Returns the minimal transducer, and renumbers `starts` for it.
pub(super) fn minimise(
    old: Transducer,
    starts: &mut [StateId],
    sets: &mut ClassSets,
) -> Transducer {
    let len = old.states.len();
    let mut edges = Vec::new();
    for (index, state) in old.states.iter().enumerate() {
        edges.extend(targets(&mut state.clone()).map(|target| (target.index(), index)));
    }
    let predecessors = Graph::new(len, &edges);

    let mut partition = Partition {
        block: vec![StateId(0); len],
        members: vec![(0..len).collect()],
        place: (0..len).collect(),
    };
    let mut stale: Vec<usize> = (0..len).collect();
    while !stale.is_empty() {
        stale.order_by_key(|&state| (partition.block[state], state));
        stale.dedup();
        let splits: Vec<_> = (stale.chunk_by(|&a, &b| partition.block[a] == partition.block[b]))
            .filter(|states| partition.members[partition.block[states[0]].index()].len() > 1)
            .map(|states| {
                alike(states, |state| {
                    renamed(&old.states[state], &partition.block, sets)
                })
            })
            .collect();
        let first_new = partition.members.len();
        splits
            .into_iter()
            .for_each(|groups| partition.split(groups));
        let moved = partition.members[first_new..].iter().flatten();
        stale = moved
            .flat_map(|&state| predecessors.targets(state))
            .copied()
            .collect();
    }

    // Number the blocks by their first states, which keeps the breadth-first order.
    let mut numbers = vec![None; partition.members.len()];
    let mut kept = Vec::new();
    for (state, block) in partition.block.iter_mut().enumerate() {
        *block = *numbers[block.index()].get_or_insert_with(|| {
            kept.push(state);
            StateId::new(kept.len() - 1)
        });
    }
    starts
        .iter_mut()
        .for_each(|start| *start = partition.block[start.index()]);
    let states = kept
        .into_iter()
        .map(|state| renamed(&old.states[state], &partition.block, sets));
    Transducer {
        states: states.collect(),
    }
}

fn targets(state: &mut State) -> impl Iterator<Item = &mut StateId> {
    let on_sets = state
        .scans
        .iter_mut()
        .chain(&mut state.guards)
        .map(|edge| &mut edge.1);
    on_sets
        .chain(state.gotos.iter_mut().map(|edge| &mut edge.1))
        .chain(state.matches.iter_mut().map(|edge| &mut edge.1))
        .chain(&mut state.call)
}

/// The state with each target replaced by its block. Scans that now lead to one block are joined.
fn renamed(state: &State, blocks: &[StateId], sets: &mut ClassSets) -> State {
    let mut state = state.clone();
    targets(&mut state).for_each(|target| *target = blocks[target.index()]);
    if state.scans.len() > 1 {
        let mut scans = state.scans.into_vec();
        scans.order_by_key(|edge| edge.1);
        scans.dedup_by(|later, kept| {
            if later.1 == kept.1 {
                kept.0 = sets.combine(kept.0, later.0, |a, b| a | b);
            }
            later.1 == kept.1
        });
        scans.order();
        state.scans = scans.into();
    }
    state
}

fn alike(states: &[usize], mut signature: impl FnMut(usize) -> State) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut by_signature = Map::default();
    for &state in states {
        let group = *by_signature.entry(signature(state)).or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(state);
    }
    groups
}

impl Partition {
    /// Splits a block into `groups` and the rest of it.
    fn split(&mut self, mut groups: Vec<Vec<usize>>) {
        let block = self.block[groups[0][0]];
        let members = &mut self.members[block.index()];
        for &state in groups.iter().flatten() {
            let place = self.place[state];
            members.swap_remove(place);
            if let Some(&swapped) = members.get(place) {
                self.place[swapped] = place;
            }
        }
        let (largest, last) = (
            (0..groups.len()).max_by_key(|&at| groups[at].len()),
            groups.len() - 1,
        );
        groups.swap(largest.unwrap_or(last), last);
        if let Some(largest) = groups.pop_if(|largest| largest.len() > members.len()) {
            groups.push(core::mem::replace(members, largest));
            self.settle(block);
        }
        for group in groups.into_iter().filter(|group| !group.is_empty()) {
            self.members.push(group);
            self.settle(StateId::new(self.members.len() - 1));
        }
    }

    fn settle(&mut self, block: StateId) {
        for (place, &state) in self.members[block.index()].iter().enumerate() {
            self.block[state] = block;
            self.place[state] = place;
        }
    }
}
