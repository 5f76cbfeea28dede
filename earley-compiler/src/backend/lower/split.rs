//! Picks out the early and the late matches of a body. The module `extent` says what they are.
//!
//! In `"a" / "" / "b"` the empty match takes the second way of the first fork, and the first way of
//! the second. A way that it passed over (`a`) is preferred to it, and so is early. A way that it
//! had no need of (`b`) is late. Each half is a copy of that path with only its own side ways.

use earley_tables::{Op, OpId};

use super::state::{FAIL, Lowering, Split};
use super::variant::Extent;
use crate::backend::finishing::finishing;
use crate::hash::{Map, Set};

impl Lowering<'_> {
    /// Fills in the splits. This has to wait until all rules are compiled, because the path of an
    /// empty match goes through the rules that it calls.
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

    /// Copies the loop at `head`, as far as a round can go without consuming. The copy is left for
    /// `exit`. An empty round must come back to the copy: the original loop has both early and late
    /// matches after it.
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

    /// The ops along the empty match that `rank` picks, if there is one. `is_empty` says of the
    /// entry of each rule whether that rule has such a match.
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

/// Which of a part's empty matches divides the early matches from the late ones.
///
/// A part can be empty in several ways, but all of those are tried at one place in the order. In
/// `!"x" / "a" / "" / "b"` that is the place of `""`, the first that is sure to work. Whether a `!`
/// holds is not known here, so if every empty match has one, the place of the last is used.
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
