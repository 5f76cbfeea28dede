//! Picks out the early and the late matches of a body: see [`super::extent`].

use earley_tables::{Op, OpId};

use super::{Extent, FAIL, Lowering};
use crate::backend::finishing::finishing;
use crate::hash::{Map, Set};

/// A body whose early or late matches can be picked out only when all rules are compiled.
pub(super) struct Split {
    pub(super) extent: Extent,
    /// The op that is kept free for the result.
    pub(super) place: OpId,
    pub(super) entry: OpId,
    /// The dead end that the body's empty matches reach.
    pub(super) empty: OpId,
}

impl Lowering<'_> {
    /// Fills in the splits. Each fork on the path of the empty match has a way that is not taken:
    /// what lies along a first way is early, and along a second way late.
    pub(super) fn finish_splits(&mut self) {
        if self.splits.is_empty() {
            return;
        }
        let ranks = [Rank::FirstUnguarded, Rank::Last]
            .map(|rank| (rank, finishing(&self.draft.program, |op| rank.passes(op))));
        for split in core::mem::take(&mut self.splits) {
            let path = (ranks.iter()).find_map(|(rank, empty)| self.path(&split, *rank, empty));
            let is_early = split.extent == Extent::Early;
            let mut rest = if is_early && path.is_none() {
                split.entry
            } else {
                FAIL
            };
            for step in path.unwrap_or_default().windows(2).rev() {
                rest = match self.draft.program.op(step[0]) {
                    Op::Fork { first, .. }
                        if matches!(self.draft.program.op(first), Op::BeginRound { .. }) =>
                    {
                        let (_, may_be_empty) = &ranks[1];
                        self.copy_loop(step[0], rest, is_early, may_be_empty)
                    }
                    Op::Fork { first, second } => match (is_early, step[1] == first) {
                        (true, false) => self.either(first, rest),
                        (false, true) => self.either(rest, second),
                        _ => rest,
                    },
                    mut op => {
                        op.successors_mut()
                            .into_iter()
                            .flatten()
                            .for_each(|next| *next = rest);
                        self.push(op)
                    }
                };
            }
            // Pruning takes out a fork with a dead way.
            self.draft.program.ops[split.place.index()] = Op::Fork {
                first: rest,
                second: FAIL,
            };
        }
    }

    /// Copies the loop at `head` as far as a round goes without consuming, to be left for `exit`.
    /// An empty round must come back to the copy, or it would let in the other kind of match.
    fn copy_loop(&mut self, head: OpId, exit: OpId, is_early: bool, is_empty: &[bool]) -> OpId {
        let place = self.push(Op::Fail);
        let mut copies = Map::default();
        copies.insert(head, place);
        let mut pending = vec![head];
        while let Some(id) = pending.pop() {
            let mut op = self.draft.program.op(id);
            let mut ways = op.successors_mut();
            if id == head
                && let Some(second) = ways[1].take()
            {
                *second = exit;
            }
            for next in ways.into_iter().flatten() {
                let consumes = match self.draft.program.op(*next) {
                    Op::Call { rule, .. } => !is_empty[self.draft.program.rule(rule).entry.index()],
                    op => matches!(op, Op::Scan { .. } | Op::Match { .. }),
                };
                if !consumes {
                    *next = *copies.entry(*next).or_insert_with_key(|&next| {
                        pending.push(next);
                        self.push(Op::Fail)
                    });
                } else if !is_early {
                    *next = FAIL;
                }
            }
            self.draft.program.ops[copies[&id].index()] = op;
        }
        place
    }

    /// The ops of the empty match of this rank. `is_empty` tells, by their entries, which rules
    /// have one.
    fn path(&self, split: &Split, rank: Rank, is_empty: &[bool]) -> Option<Vec<OpId>> {
        let program = &self.draft.program;
        let (mut path, mut seen) = (Vec::new(), Set::default());
        let mut pending = vec![(split.entry, 0)];
        while let Some((id, depth)) = pending.pop() {
            path.truncate(depth);
            path.push(id);
            if id == split.empty {
                return Some(path);
            }
            let op = program.op(id);
            let passes = match op {
                Op::Call { rule, .. } => is_empty[program.rule(rule).entry.index()],
                _ => rank.passes(op),
            };
            if passes && seen.insert(id) {
                let ways = op.successors().map(|next| (next, depth + 1));
                match rank {
                    Rank::FirstUnguarded => pending.extend(ways.rev()),
                    Rank::Last => pending.extend(ways),
                }
            }
        }
        None
    }
}

/// The empty match at whose place in the order all of a part's empty matches stand. Whether a
/// guard passes is not known here, so the second kind is for parts that have none of the first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rank {
    FirstUnguarded,
    Last,
}

impl Rank {
    fn passes(self, op: Op) -> bool {
        match op {
            Op::Scan { .. } | Op::Match { .. } | Op::BeginRound { .. } => false,
            Op::Guard { .. } => self == Self::Last,
            _ => true,
        }
    }
}
