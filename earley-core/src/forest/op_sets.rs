//! Interned sets of ops.

use alloc::{boxed::Box, vec::Vec};

use earley_tables::order::Order;
use earley_tables::{OpId, Program};

use crate::hash::Map;

id! {
    /// A set of ops. A single op is its own ID.
    pub(super) OpSet
}

#[derive(Default)]
pub(super) struct OpSets {
    /// The number of ops, where the IDs of larger sets begin.
    first: usize,
    sets: Vec<Box<[OpId]>>,
    ids: Map<Box<[OpId]>, OpSet>,
    sorted: Vec<OpId>,
}

impl OpSets {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            first: program.ops.len(),
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn intern(&mut self, ops: impl Iterator<Item = OpId>) -> OpSet {
        self.sorted.clear();
        self.sorted.extend(ops);
        self.sorted.order();
        self.sorted.dedup();
        if let [only] = *self.sorted {
            return OpSet(only.0);
        }
        if let Some(&id) = self.ids.get(&*self.sorted) {
            return id;
        }
        let id = OpSet::new(self.first + self.sets.len());
        self.sets.push(self.sorted[..].into());
        self.ids.insert(self.sorted[..].into(), id);
        id
    }

    #[inline]
    pub(super) fn ops(&self, set: OpSet) -> impl Iterator<Item = OpId> {
        let (single, many): (_, &[OpId]) = match set.index().checked_sub(self.first) {
            None => (Some(OpId(set.0)), &[]),
            Some(index) => (None, &self.sets[index]),
        };
        single.into_iter().chain(many.iter().copied())
    }
}
