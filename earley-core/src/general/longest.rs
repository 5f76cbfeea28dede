//! The way through one rule that the longest phrase chooses, under `#![language]`.
//!
//! The rule's span is known, and a sweep has found which ops can still finish it. All ways are
//! followed together, one part (a call or a token) at a time. After each part only those are kept
//! in which it ended last. Of the ways that are left at the end, the first as written wins.

use alloc::{vec, vec::Vec};

use earley_tables::{Op, OpId, RuleId};

use super::chart::Chart;
use super::sweep::{Follower, Sweep};
use crate::hash::Set;
use crate::limits::{Limit, Meter};

/// Something on a way through a rule.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// A word for the tape.
    Write(u32),
    /// A token, which ends here.
    Scan(u32),
    Call {
        rule: RuleId,
        start: u32,
        end: u32,
    },
}

impl Stage {
    /// Where it ends, if it is a part.
    pub(super) fn end(self) -> Option<u32> {
        match self {
            Self::Write(_) => None,
            Self::Scan(end) | Self::Call { end, .. } => Some(end),
        }
    }
}

/// A way so far: where it stands, and its latest entry in the list of stages.
type Way = (Follower, Option<usize>);

/// The best ways from `from` to `end`, in written order, each with its last stage first. There is
/// one, unless `all` asks for every way whose first part ties.
pub(super) fn best_ways(
    (chart, sweep): (&Chart<'_>, &mut Sweep),
    (from, end): (Follower, u32),
    all: bool,
    meter: &mut Meter,
) -> Result<Vec<Vec<Stage>>, Limit> {
    let mut router = Router {
        chart,
        sweep,
        stages: Vec::new(),
        seen: Set::default(),
    };
    let mut ways: Vec<Way> = vec![(from, None)];
    loop {
        let position = ways[0].0.position;
        let parts = router.next_parts(&ways, end);
        meter.spend(8 * router.seen.len())?;
        let last = parts
            .iter()
            .map(|part| part.1)
            .max()
            .expect("a live op has an exit");
        ways.clear();
        for ((mut follower, latest), _) in parts.into_iter().filter(|part| part.1 == last) {
            let (stage, next) = match chart.job.tables.program.op(follower.op) {
                Op::Scan { next, .. } => (Stage::Scan(last), next),
                Op::Call { rule, next } => {
                    let (start, end) = (position, last);
                    (Stage::Call { rule, start, end }, next)
                }
                _ if ways.is_empty() => return Ok(vec![router.spell(latest)]),
                _ => continue,
            };
            follower.advance(next, last);
            ways.push((follower, router.add(stage, latest)));
        }
        if all {
            return Ok(ways.iter().map(|way| router.spell(way.1)).collect());
        }
        // What is left at the end is empty, so nothing can end later.
        if last == end {
            ways.truncate(1);
        }
    }
}

struct Router<'r, 'a> {
    chart: &'r Chart<'a>,
    sweep: &'r mut Sweep,
    /// Each with the one before it.
    stages: Vec<(Stage, Option<usize>)>,
    seen: Set<(OpId, bool)>,
}

impl Router<'_, '_> {
    fn add(&mut self, stage: Stage, before: Option<usize>) -> Option<usize> {
        self.stages.push((stage, before));
        Some(self.stages.len() - 1)
    }

    fn spell(&self, latest: Option<usize>) -> Vec<Stage> {
        let indices = core::iter::successors(latest, |&index| self.stages[index].1);
        indices.map(|index| self.stages[index].0).collect()
    }

    /// Takes the ways to the parts that can come next and to the rule's end, in written order. Each
    /// is given with the last position where that part can end.
    fn next_parts(&mut self, ways: &[Way], end: u32) -> Vec<(Way, u32)> {
        let job = self.chart.job;
        let (mut pending, mut parts) = (Vec::from_iter(ways.iter().rev().copied()), Vec::new());
        self.seen.clear();
        while let Some(way @ (mut follower, mut latest)) = pending.pop() {
            let position = follower.position;
            if !self.seen.insert((follower.op, follower.idle_round)) {
                continue;
            }
            let op = job.tables.program.op(follower.op);
            match op {
                Op::Scan { .. } | Op::Call { .. } => {
                    parts.extend(self.sweep.exits(follower).max().map(|last| (way, last)));
                    continue;
                }
                Op::Return => parts.extend((position == end).then_some((way, end))),
                Op::Guard { set, .. }
                    if (job.tables.alphabet).contains(set, job.class_at(position as usize)) =>
                {
                    continue;
                }
                Op::EndRound { .. } if follower.idle_round => continue,
                Op::BeginRound { .. } => follower.idle_round = true,
                Op::Tag { value, .. } => latest = self.add(Stage::Write(value), latest),
                Op::Mark { .. } => latest = self.add(Stage::Write(position), latest),
                _ => {}
            }
            pending.extend(op.successors().rev().map(|next| {
                follower.op = next;
                (follower, latest)
            }));
        }
        parts
    }
}

/// Whether the first of two ways through one span has the longer phrase. Both are last stage first.
pub(super) fn is_longer(one: &[Stage], other: &[Stage]) -> bool {
    let [one, other] = [one, other].map(|way| way.iter().rev().filter_map(|stage| stage.end()));
    one.zip(other)
        .find(|(a, b)| a != b)
        .is_some_and(|(a, b)| a > b)
}
