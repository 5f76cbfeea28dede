//! The shortest sentence through each op, so that a search can try every corner of a grammar and
//! not only those that chance leads to.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::prelude::rust_2024::*;
use std::vec;

use earley_tables::{Op, OpId};

use super::characters::NEVER;
use super::draft::Draft;
use super::walker::Walker;

/// How an op is reached from the one before it on its route.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Arrival {
    Start,
    /// By doing all that this op does.
    After(OpId),
    /// By entering the rule that this op calls.
    Inside(OpId),
}

pub(super) struct Routes {
    /// By [`OpId`].
    arrivals: Vec<Option<Arrival>>,
    /// The ops that have a route, by rule.
    pub targets: Vec<Vec<OpId>>,
}

impl Routes {
    /// The routes from `entry` whose sentences have at most `longest` bytes.
    pub fn new(walker: &Walker<'_>, entry: OpId, longest: usize) -> Self {
        let Walker {
            program,
            shortest,
            terminals,
            ..
        } = walker;
        let mut arrivals = vec![None; program.ops.len()];
        let mut targets: BTreeMap<_, Vec<_>> = BTreeMap::new();
        // Each entry has the bytes that stand before the op and after the end of its rule.
        let mut queue = BinaryHeap::from([Reverse((0, entry, Arrival::Start))]);
        while let Some(Reverse((around, id, arrival))) = queue.pop() {
            let length = shortest.from(id).saturating_add(around);
            if length == NEVER || length > longest || arrivals[id.index()].is_some() {
                continue;
            }
            arrivals[id.index()] = Some(arrival);
            targets.entry(program.owner(id)).or_default().push(id);
            let op = program.op(id);
            let after = around + shortest.step(op, program, terminals);
            queue.extend(
                op.successors()
                    .map(|next| Reverse((after, next, Arrival::After(id)))),
            );
            if let Op::Call { rule, next } = op {
                let around = around + shortest.from(next);
                queue.push(Reverse((
                    around,
                    program.rule(rule).entry,
                    Arrival::Inside(id),
                )));
            }
        }
        Self {
            arrivals,
            targets: targets.into_values().collect(),
        }
    }

    /// A sentence that goes the shortest way to `target`, at random from there to the end of its
    /// rule with `spare` bytes to spend, and then the shortest way to the end.
    pub fn sentence(&self, walker: &mut Walker<'_>, target: OpId, spare: usize) -> Vec<u8> {
        let (mut route, mut at) = (Vec::new(), target);
        while let Some(arrival @ (Arrival::After(before) | Arrival::Inside(before))) =
            self.arrivals[at.index()]
        {
            route.push((arrival, walker.program.op(before)));
            at = before;
        }
        let (mut out, mut returns) = (Draft::default(), Vec::new());
        for step in route.into_iter().rev() {
            match step {
                (Arrival::Inside(_), Op::Call { next, .. }) => returns.push(next),
                (_, Op::Call { rule, .. }) => {
                    walker.finish(walker.program.rule(rule).entry, 0, &mut out)
                }
                (_, op) => _ = walker.terminals.write(op, 0, &mut walker.random, &mut out),
            }
        }
        walker.finish(target, spare, &mut out);
        for next in returns.into_iter().rev() {
            walker.finish(next, 0, &mut out);
        }
        out.bytes
    }
}
