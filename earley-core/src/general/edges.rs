//! What the recogniser writes down so that a chart can later say why each item is in its set.

use alloc::{vec, vec::Vec};

use earley_tables::order::Order;
use earley_tables::{MatcherId, RuleId};

use super::store::Store;
use super::waiters::{Call, Item, Waiters, extend_bounds};
use crate::limits::{Limit, Meter};

/// `rule`, called at `from`, was completed for an item that waited there.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) rule: RuleId,
    pub(super) from: u32,
    /// The index of that item, or [`ANY_WAITER`].
    pub(super) waiter: u32,
}

/// Stands for all waiters: a rule that matches the empty string is completed for every item of its
/// set.
pub(super) const ANY_WAITER: u32 = u32::MAX;

impl Edge {
    /// The order of the edges of one position.
    #[inline]
    pub(super) fn key(&self, waiters: &Waiters) -> (RuleId, u32, u32) {
        let waiter = waiters.items.get(self.waiter as usize);
        let block = waiter.map_or(ANY_WAITER, |item| item.origins.block);
        (self.rule, block, self.from)
    }
}

/// A chain of tail calls that was completed at `end` in one step, leaving no edges.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shortcut {
    pub(super) end: u32,
    pub(super) top_origin: u32,
    pub(super) bottom: Call,
}

/// The edges of the graph, as the recogniser records them.
#[derive(Clone)]
pub(super) struct Edges {
    edges: Vec<Edge>,
    /// Where each position's edges start.
    bounds: Vec<u32>,
    pub(super) shortcuts: Vec<Shortcut>,
    /// What the matchers took, as (end, matcher, start), sorted.
    pub(super) matches: Vec<(u32, MatcherId, u32)>,
    /// For each origin, the last position that one of its items scanned a terminal to reach.
    pub(super) reach: Vec<u32>,
}

impl Edges {
    pub(super) fn new() -> Self {
        Self {
            edges: Vec::new(),
            bounds: vec![0],
            shortcuts: Vec::new(),
            matches: Vec::new(),
            reach: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn at(&self, end: u32) -> &[Edge] {
        &self.edges[self.bounds[end as usize] as usize..self.bounds[end as usize + 1] as usize]
    }

    /// Forgets what was recorded at the current position.
    pub(super) fn reopen(&mut self, at: u32) {
        self.edges.truncate(self.bounds[at as usize] as usize);
        while self.shortcuts.pop_if(|last| last.end == at).is_some() {}
    }

    #[inline]
    pub(super) fn completion(&mut self, rule: RuleId, from: u32, waiter: usize) {
        let waiter = waiter as u32;
        self.edges.put(Edge { rule, from, waiter });
    }

    pub(super) fn empty(&mut self, rule: RuleId, at: u32) {
        self.completion(rule, at, ANY_WAITER as usize);
    }

    pub(super) fn shortcut(&mut self, bottom: Call, top_origin: u32, end: u32) {
        self.shortcuts.put(Shortcut {
            end,
            top_origin,
            bottom,
        });
    }

    pub(super) fn matched(&mut self, matcher: MatcherId, from: u32, to: u32) {
        if self.matches.last() != Some(&(to, matcher, from)) {
            self.matches.put((to, matcher, from));
        }
    }

    /// Ends the current set, from which `scanned` go on to `next`.
    pub(super) fn advance(
        &mut self,
        next: u32,
        scanned: &[Item],
        waiters: &Waiters,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let current = &mut self.edges[self.bounds[self.bounds.len() - 1] as usize..];
        meter.spend(current.len() * (current.len() + 1).ilog2() as usize)?;
        current.order_by_key(|edge| edge.key(waiters));
        extend_bounds(&mut self.bounds, next, self.edges.len())?;
        extend_bounds(&mut self.reach, next, 0)?;
        for origin in scanned.iter().flat_map(|item| item.origins.iter()) {
            meter.spend(1)?;
            self.reach[origin as usize] = next;
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        let by_position = self.bounds.bytes() + self.reach.bytes();
        by_position + self.edges.bytes() + self.shortcuts.bytes() + self.matches.bytes()
    }
}
