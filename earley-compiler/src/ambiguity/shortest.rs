//! The shortest way from a start rule to each op, and from each op to the end of its rule.
//!
//! They fill in all of an input that has no part in its ambiguity.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use earley_tables::{Op, OpId, RuleId, Tables};

use super::mask::Mask;

/// The cost of a terminal. A guard costs 1, so that ways without any are preferred.
pub(super) const TERMINAL: u32 = 8;
/// The cost of what cannot be written.
pub(super) const NEVER: u32 = u32::MAX;

pub(super) struct Shortest {
    /// By op: the cost of finishing its rule.
    pub(super) to_end: Vec<u32>,
    /// By op: the next one on that way.
    pub(super) onward: Vec<OpId>,
    /// By op: the one before it on the way from a start rule. Before an entry stands a call, unless
    /// the entry stands before itself. `None` if there is no way.
    pub(super) before: Vec<Option<OpId>>,
}

/// Dijkstra's queue of (cost, op, the op that it was reached by). Most edges cost nothing, and
/// those go past the heap.
#[derive(Default)]
struct Queue {
    cost: u32,
    free: Vec<(u32, OpId, OpId)>,
    heap: BinaryHeap<Reverse<u128>>,
}

impl Queue {
    fn push(&mut self, cost: u32, op: OpId, by: OpId) {
        if cost == self.cost {
            self.free.push((cost, op, by));
        } else if cost != NEVER {
            let packed = u128::from(cost) << 64 | u128::from(op.0) << 32 | u128::from(by.0);
            self.heap.push(Reverse(packed));
        }
    }

    fn pop(&mut self) -> Option<(u32, OpId, OpId)> {
        if self.free.is_empty() {
            let Reverse(packed) = self.heap.pop()?;
            self.cost = (packed >> 64) as u32;
            return Some((self.cost, OpId((packed >> 32) as u32), OpId(packed as u32)));
        }
        self.free.pop()
    }
}

impl Shortest {
    pub(super) fn new(tables: &Tables, masks: &[Mask]) -> Self {
        let count = tables.program.ops.len();
        let mut this = Self {
            to_end: vec![NEVER; count],
            onward: vec![OpId(0); count],
            before: vec![None; count],
        };
        this.find_ends(tables, masks);
        this.find_beginnings(tables, masks);
        this
    }

    /// The cost of a shortest sentence of the rule, as the search reads it.
    pub(super) fn of_rule(&self, tables: &Tables, rule: RuleId) -> u32 {
        let program = &tables.program;
        self.to_end[program.rule(program.complete(rule)).entry.index()]
    }

    /// The cost of passing an op.
    fn toll(&self, tables: &Tables, masks: &[Mask], op: Op) -> u32 {
        match op {
            Op::Scan { set, .. } if !masks[set.index()].is_empty() => TERMINAL,
            Op::Scan { .. } | Op::Match { .. } | Op::Base { .. } | Op::Climb { .. } => NEVER,
            Op::Call { rule, .. } => self.of_rule(tables, rule),
            Op::Guard { .. } => 1,
            _ => 0,
        }
    }

    fn find_ends(&mut self, tables: &Tables, masks: &[Mask]) {
        let program = &tables.program;
        // For each op, those whose cost depends on its own.
        let mut users = vec![Vec::new(); program.ops.len()];
        let mut queue = Queue::default();
        for (index, &op) in program.ops.iter().enumerate() {
            let id = OpId::new(index);
            match op {
                Op::Return => queue.push(0, id, id),
                Op::Call { rule, .. } => {
                    users[program.rule(program.complete(rule)).entry.index()].push(id);
                }
                _ => {}
            }
            for next in successors(op).into_iter().flatten() {
                users[next.index()].push(id);
            }
        }
        while let Some((cost, id, by)) = queue.pop() {
            if self.to_end[id.index()] != NEVER {
                continue;
            }
            (self.to_end[id.index()], self.onward[id.index()]) = (cost, by);
            for &user in &users[id.index()] {
                let op = program.op(user);
                let next = if let Op::Call { next, .. } = op {
                    next
                } else {
                    id
                };
                let rest = self.to_end[next.index()];
                queue.push(
                    rest.saturating_add(self.toll(tables, masks, op)),
                    user,
                    next,
                );
            }
        }
        // Of two ways that are as short, the one that was written first reads more naturally. It
        // must consume before it can come back to this fork.
        for (index, &op) in program.ops.iter().enumerate() {
            if let Op::Fork { first, .. } = op
                && matches!(program.op(first), Op::Scan { .. })
                && self.to_end[first.index()] == self.to_end[index]
            {
                self.onward[index] = first;
            }
        }
    }

    fn find_beginnings(&mut self, tables: &Tables, masks: &[Mask]) {
        let program = &tables.program;
        let mut queue = Queue::default();
        for start in &tables.starts {
            let entry = program.rule(start.rule).entry;
            queue.push(0, entry, entry);
        }
        while let Some((cost, id, by)) = queue.pop() {
            if self.before[id.index()].is_some() || self.to_end[id.index()] == NEVER {
                continue;
            }
            self.before[id.index()] = Some(by);
            let op = program.op(id);
            if let Op::Call { rule, next } = op {
                let entry = program.rule(program.complete(rule)).entry;
                queue.push(cost.saturating_add(self.to_end[next.index()]), entry, id);
            }
            let after = cost.saturating_add(self.toll(tables, masks, op));
            for next in successors(op).into_iter().flatten() {
                queue.push(after, next, id);
            }
        }
    }
}

/// [`Op::successors`], at a fraction of its cost in an unoptimised build.
#[inline(always)]
pub(super) fn successors(mut op: Op) -> [Option<OpId>; 2] {
    match op.successors_mut() {
        [Some(first), Some(second)] => [Some(*first), Some(*second)],
        [Some(only), None] => [Some(*only), None],
        _ => [None, None],
    }
}
