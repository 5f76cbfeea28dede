//! The shortest way from each op to the end of its rule, by Knuth's form of Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::prelude::rust_2024::*;
use std::vec;

use earley_tables::{Op, OpId, Program};

use super::characters::NEVER;
use super::terminals::Terminals;

#[derive(Clone)]
pub(super) struct Shortest {
    /// In bytes, by [`OpId`].
    lengths: Vec<usize>,
    /// When each op's length was settled. A way that only goes to earlier ops comes to an end.
    order: Vec<usize>,
}

impl Shortest {
    pub fn new(program: &Program, terminals: &Terminals<'_>) -> Self {
        let count = program.ops.len();
        let mut shortest = Self {
            lengths: vec![NEVER; count],
            order: vec![usize::MAX; count],
        };
        let mut users = vec![Vec::new(); count];
        let mut queue = BinaryHeap::new();
        for (index, &op) in program.ops.iter().enumerate() {
            let callee = match op {
                Op::Call { rule, .. } => Some(program.rule(rule).entry),
                _ => None,
            };
            for used in op.successors().chain(callee) {
                users[used.index()].push(index);
            }
            if op == Op::Return {
                queue.push(Reverse((0, index)));
            }
        }
        let mut settled = 0;
        while let Some(Reverse((length, index))) = queue.pop() {
            if length == NEVER || shortest.lengths[index] != NEVER {
                continue;
            }
            (shortest.lengths[index], shortest.order[index]) = (length, settled);
            settled += 1;
            for &user in &users[index] {
                queue.push(Reverse((
                    shortest.through(program.ops[user], program, terminals),
                    user,
                )));
            }
        }
        shortest
    }

    /// The length from `op` on, going by the ops settled so far.
    fn through(&self, op: Op, program: &Program, terminals: &Terminals<'_>) -> usize {
        let rest = op.successors().map(|next| self.from(next)).min();
        self.step(op, program, terminals)
            .saturating_add(rest.unwrap_or(NEVER))
    }

    /// The fewest bytes that `op` itself consumes.
    pub fn step(&self, op: Op, program: &Program, terminals: &Terminals<'_>) -> usize {
        match op {
            Op::Scan { set, .. } => terminals.narrowest(set),
            Op::Call { rule, .. } => self.from(program.rule(rule).entry),
            Op::Match { .. } | Op::Base { .. } | Op::Climb { .. } | Op::Fail => NEVER,
            _ => 0,
        }
    }

    /// The fewest bytes from `op` to the end of its rule.
    pub fn from(&self, op: OpId) -> usize {
        self.lengths[op.index()]
    }

    /// The branch of a fork that lies on a shortest way.
    pub fn branch(&self, first: OpId, second: OpId) -> OpId {
        if self.order[first.index()] < self.order[second.index()] {
            first
        } else {
            second
        }
    }
}
