//! The `conv` construction of Jim and Mandelbaum (their Figure 5), with the subset construction.
//!
//! `conv` builds each right side twice. In the copy that nothing has been consumed in, a
//! reference to a rule has an ε-edge into that rule; in the other, `thompson'`, it has a call
//! edge; consuming leads from the first copy to the second. The program already is the Thompson
//! automaton, so the two copies are its ops paired with a [`Side`], and are never written out.

use earley_tables::order::Order;
use earley_tables::{Op, OpId, Program, RuleId, SetId, State, StateId, Transducer};

use super::classes::ClassSets;
use super::finishing::finishing;
use crate::hash::Map;

/// The steps allowed beside [`STEPS_PER_OP`]: about a second's worth, unoptimised.
const BASE_STEPS: usize = 3_000_000;
const STEPS_PER_OP: usize = 60;
/// What making a state costs, in steps.
const STATE_STEPS: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    Callee,
    Thompson,
}

/// A state of the deterministic automaton, by the ops that its ε-closure stops at.
type Subset = (Side, Vec<OpId>);

struct Builder<'a> {
    program: &'a Program,
    sets: &'a mut ClassSets,
    /// The `Return` of each rule that can match nothing without passing a guard. Entering the rule
    /// also enters that, which turns `A = r` into `A = r / ε`, as the paper's property P1 asks.
    empty_exits: Vec<Option<OpId>>,
    subsets: Vec<Subset>,
    by_subset: Map<Subset, StateId>,
    by_seeds: Map<Subset, StateId>,
    /// The closure that last visited each op.
    visited: Vec<usize>,
    steps: usize,
}

/// Returns the transducer and a state for each of `starts`, or the rule that has too many states.
pub(super) fn determinise(
    program: &Program,
    starts: &[RuleId],
    sets: &mut ClassSets,
) -> Result<(Transducer, Vec<StateId>), RuleId> {
    let mut builder = Builder {
        program,
        sets,
        empty_exits: empty_exits(program),
        subsets: Vec::new(),
        by_subset: Map::default(),
        by_seeds: Map::default(),
        visited: vec![usize::MAX; program.ops.len()],
        steps: 0,
    };
    let starts = starts
        .iter()
        .map(|&rule| builder.callee([rule].into_iter()))
        .collect();
    let mut states = Vec::new();
    while let Some((side, ops)) = builder.subsets.get(states.len()).cloned() {
        if builder.steps > BASE_STEPS + STEPS_PER_OP * program.ops.len() {
            return Err(builder.busiest_rule());
        }
        states.push(builder.edges(side, &ops));
    }
    Ok((Transducer { states }, starts))
}

fn empty_exits(program: &Program) -> Vec<Option<OpId>> {
    let passable = |op| !matches!(op, Op::Scan { .. } | Op::Match { .. } | Op::Guard { .. });
    let vanishes = finishing(program, passable);
    let mut exits = vec![None; program.rules.len()];
    for (index, (&op, &owner)) in program.ops.iter().zip(&program.owners).enumerate() {
        if op == Op::Return && vanishes[program.rule(owner).entry.index()] {
            exits[owner.index()] = Some(OpId::new(index));
        }
    }
    exits
}

impl Builder<'_> {
    fn callee(&mut self, rules: impl Iterator<Item = RuleId>) -> StateId {
        let mut seeds = Vec::new();
        rules.for_each(|rule| self.enter(rule, &mut seeds));
        self.state(Side::Callee, seeds)
    }

    fn enter(&self, rule: RuleId, pending: &mut Vec<OpId>) {
        pending.push(self.program.rule(rule).entry);
        pending.extend(self.empty_exits[rule.index()]);
    }

    /// The state for the ε-closure of `seeds`.
    fn state(&mut self, side: Side, mut seeds: Vec<OpId>) -> StateId {
        seeds.order();
        seeds.dedup();
        self.steps += seeds.len();
        let seeds = (side, seeds);
        if let Some(&state) = self.by_seeds.get(&seeds) {
            return state;
        }
        let (mut pending, mut ops) = (seeds.1.clone(), Vec::new());
        let closure = self.by_seeds.len();
        while let Some(id) = pending.pop() {
            if core::mem::replace(&mut self.visited[id.index()], closure) == closure {
                continue;
            }
            self.steps += 1;
            match self.program.op(id) {
                Op::Call { rule, .. } => {
                    ops.push(id);
                    if side == Side::Callee {
                        self.enter(rule, &mut pending);
                    }
                }
                Op::Scan { .. } | Op::Guard { .. } | Op::Match { .. } | Op::Return => ops.push(id),
                other => pending.extend(other.successors()),
            }
        }
        ops.order();
        let state = *self
            .by_subset
            .entry((side, ops))
            .or_insert_with_key(|subset| {
                self.steps += STATE_STEPS + subset.1.len();
                self.subsets.push(subset.clone());
                StateId::new(self.subsets.len() - 1)
            });
        self.by_seeds.insert(seeds, state);
        state
    }

    fn edges(&mut self, side: Side, ops: &[OpId]) -> State {
        let (mut scans, mut gotos, mut guards, mut matches) = (vec![], vec![], vec![], vec![]);
        let mut outputs = Vec::new();
        for &id in ops {
            match self.program.op(id) {
                Op::Scan { set, next, .. } => scans.push((set, next)),
                Op::Call { rule, next } => gotos.push((rule, next)),
                Op::Guard { set, next } => guards.push((set, next)),
                Op::Match { matcher, next, .. } => matches.push((matcher, next)),
                _ => outputs.push(self.program.owner(id)),
            }
        }
        // Ops are numbered rule by rule, so these come out sorted.
        let mut owners: Vec<_> = ops.iter().map(|&id| self.program.owner(id)).collect();
        owners.dedup();
        let scans = self.disjoint(grouped(scans));
        let gotos = self.targets(grouped(gotos));
        let calls = side == Side::Thompson && !gotos.is_empty();
        State {
            scans: self.targets(scans),
            guards: self.targets(grouped(guards)),
            matches: self.targets(grouped(matches)),
            call: calls.then(|| self.callee(gotos.iter().map(|edge| edge.0))),
            gotos,
            outputs: outputs.into(),
            owners: owners.into(),
        }
    }

    fn targets<L>(&mut self, edges: Vec<(L, Vec<OpId>)>) -> Box<[(L, StateId)]> {
        edges
            .into_iter()
            .map(|(label, seeds)| (label, self.state(Side::Thompson, seeds)))
            .collect()
    }

    /// Splits edges on overlapping sets into edges on disjoint ones.
    fn disjoint(&mut self, edges: Vec<(SetId, Vec<OpId>)>) -> Vec<(SetId, Vec<OpId>)> {
        let mut parts: Vec<(SetId, Vec<OpId>)> = Vec::new();
        for (mut rest, seeds) in edges {
            self.steps += parts.len();
            for index in 0..parts.len() {
                let part = parts[index].0;
                if !self.sets.overlap(part, rest) {
                    continue;
                }
                let shared = self.sets.combine(part, rest, |a, b| a & b);
                if shared != part {
                    let outside = self.sets.combine(part, rest, |a, b| a & !b);
                    parts.push((outside, parts[index].1.clone()));
                }
                parts[index].0 = shared;
                parts[index].1.extend(&seeds);
                rest = self.sets.combine(rest, part, |a, b| a & !b);
            }
            if self.sets.overlap(rest, rest) {
                parts.push((rest, seeds));
            }
        }
        parts
    }

    /// The rule with the most ops in all subsets so far.
    fn busiest_rule(&self) -> RuleId {
        let mut counts = vec![0usize; self.program.rules.len()];
        for &op in self.subsets.iter().flat_map(|subset| &subset.1) {
            counts[self.program.owner(op).index()] += 1;
        }
        RuleId::new(
            (0..counts.len())
                .max_by_key(|&rule| counts[rule])
                .unwrap_or(0),
        )
    }
}

fn grouped<L: Ord + Copy>(mut edges: Vec<(L, OpId)>) -> Vec<(L, Vec<OpId>)> {
    edges.order();
    let group = |edges: &[(L, OpId)]| (edges[0].0, edges.iter().map(|edge| edge.1).collect());
    edges.chunk_by(|a, b| a.0 == b.0).map(group).collect()
}
