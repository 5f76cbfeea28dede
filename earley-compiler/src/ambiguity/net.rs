//! The program as the search sees it: what can come next at an op, and how a rule can begin.
//!
//! A call that matches nothing is passed like a fork, so a call that is entered always consumes.
//! That leaves no hidden left recursion. Everything is worked out on first use, and paid for then.

use std::ops::Range;
use std::rc::Rc;

use earley_tables::{Op, OpId, Program, RuleId, Tables};

use super::letters::Letters;
use super::mask::Mask;
use super::shortest::{NEVER, Shortest, successors};

id! {
    /// An entry of [`Net::parts`].
    pub(super) PartId
}

/// A scan, call or return that can come next at some op.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) op: OpId,
    /// The classes that the guards on the way let come next.
    pub(super) allowed: Mask,
    /// The allowed classes that it can start with. For a return, those that can follow the rule.
    pub(super) first: Mask,
    /// The last op of the way there, in [`Net::trails`].
    trail: Option<u32>,
}

/// How a call can begin.
pub(super) struct Beginnings {
    /// The rule itself and all that can be its leftmost descendants, the nearest first.
    pub(super) corners: Vec<RuleId>,
    /// By rule: whether it is among those.
    pub(super) is_corner: Vec<bool>,
    /// The scans that those rules can start with.
    pub(super) scans: Vec<(PartId, Mask)>,
}

pub(super) struct Net<'t> {
    pub(super) tables: &'t Tables,
    pub(super) program: &'t Program,
    pub(super) letters: &'t Letters,
    pub(super) shortest: Shortest,
    /// How much work has been done.
    pub(super) steps: usize,
    pub(super) parts: Vec<Part>,
    /// By rule: the calls of it that a start rule can reach.
    pub(super) calls: Vec<Vec<OpId>>,
    /// By rule: those of its calls that can be the first part of their own rule.
    pub(super) corner_calls: Vec<Vec<PartId>>,
    /// By rule.
    pub(super) returns: Vec<OpId>,
    /// Ops that were passed without consuming, each with the one before it.
    trails: Vec<(OpId, Option<u32>)>,
    parts_at: Vec<Option<(u32, u32)>>,
    /// By op: the op whose parts were last being listed when it was passed, and what was allowed.
    passed: Vec<(Option<OpId>, Mask)>,
    beginnings: Vec<Option<Rc<Beginnings>>>,
}

impl<'t> Net<'t> {
    pub(super) fn new(tables: &'t Tables, letters: &'t Letters) -> Self {
        let program = &tables.program;
        let (ops, rules) = (program.ops.len(), program.rules.len());
        let mut net = Self {
            tables,
            program,
            letters,
            shortest: Shortest::new(tables, &letters.masks),
            steps: 0,
            parts: Vec::new(),
            calls: vec![Vec::new(); rules],
            corner_calls: vec![Vec::new(); rules],
            returns: vec![OpId(0); rules],
            trails: Vec::new(),
            parts_at: vec![None; ops],
            passed: vec![(None, Mask::NONE); ops],
            beginnings: vec![None; rules],
        };
        for (index, &op) in program.ops.iter().enumerate() {
            let id = OpId::new(index);
            match op {
                Op::Call { rule, .. } if net.is_reached(id) => {
                    net.calls[program.complete(rule).index()].push(id);
                }
                Op::Return if net.is_reached(id) => net.returns[program.owner(id).index()] = id,
                _ => {}
            }
        }
        for rule in &program.rules {
            for part in net.parts_at(rule.entry) {
                if let Op::Call { rule, .. } = program.op(net.parts[part].op) {
                    net.corner_calls[program.complete(rule).index()].push(PartId::new(part));
                }
            }
        }
        net
    }

    /// Whether the op is on the way through some input that can be written.
    #[inline(always)]
    pub(super) fn is_reached(&self, op: OpId) -> bool {
        self.shortest.before[op.index()].is_some()
    }

    /// The rule that a call derives, and the op after the call. The two halves that skipping makes
    /// of a rule are read as one, as the forest reads them.
    #[inline(always)]
    pub(super) fn call(&self, call: OpId) -> (RuleId, OpId) {
        match self.program.op(call) {
            Op::Call { rule, next } => (self.program.complete(rule), next),
            _ => unreachable!("only calls are entered"),
        }
    }

    /// The first op from `op` on that does more than write to the tape.
    pub(super) fn past_tape(&self, mut op: OpId) -> OpId {
        while let Op::Tag { next, .. } | Op::Mark { next } = self.program.op(op) {
            op = next;
        }
        op
    }

    /// What can come next at `from`, in written order, as a range of [`Self::parts`].
    pub(super) fn parts_at(&mut self, from: OpId) -> Range<usize> {
        if let Some((start, end)) = self.parts_at[from.index()] {
            return start as usize..end as usize;
        }
        let (start, masks) = (self.parts.len(), &self.letters.masks);
        let mut pending = vec![(from, Mask::ALL, None)];
        while let Some((id, mut allowed, trail)) = pending.pop() {
            self.steps += 1;
            let (by, known) = self.passed[id.index()];
            let known = if by == Some(from) { known } else { Mask::NONE };
            if !self.is_reached(id) || allowed.without(known).is_empty() {
                continue;
            }
            self.passed[id.index()] = (Some(from), known.or(allowed));
            let op = self.program.op(id);
            let (first, is_passed) = match op {
                Op::Scan { set, .. } => (Some(set), false),
                Op::Call { rule, .. } => {
                    let rule = self.program.rule(self.program.complete(rule));
                    (Some(rule.first), rule.nullable)
                }
                Op::Return => (
                    Some(self.program.rule(self.program.owner(id)).follow),
                    false,
                ),
                Op::Match { .. } | Op::Fail => (None, false),
                Op::Guard { set, .. } => {
                    allowed = allowed.without(masks[set.index()]);
                    (None, true)
                }
                _ => (None, true),
            };
            if let Some(first) = first {
                self.parts.push(Part {
                    op: id,
                    allowed,
                    first: masks[first.index()].and(allowed),
                    trail,
                });
            }
            if is_passed && let [Some(next), other] = successors(op) {
                self.trails.push((id, trail));
                let trail = Some(self.trails.len() as u32 - 1);
                if let Some(other) = other {
                    pending.push((other, allowed, trail));
                }
                pending.push((next, allowed, trail));
            }
        }
        self.parts_at[from.index()] = Some((start as u32, self.parts.len() as u32));
        start..self.parts.len()
    }

    /// The ops that are passed on the way to a part, in order.
    pub(super) fn way_to(&self, part: PartId) -> Vec<OpId> {
        let (mut way, mut trail) = (Vec::new(), self.parts[part.index()].trail);
        while let Some(index) = trail {
            let (op, earlier) = self.trails[index as usize];
            way.push(op);
            trail = earlier;
        }
        way.reverse();
        way
    }

    pub(super) fn beginnings(&mut self, goal: RuleId) -> Rc<Beginnings> {
        if let Some(known) = &self.beginnings[goal.index()] {
            return Rc::clone(known);
        }
        let mut found = Beginnings {
            corners: vec![goal],
            is_corner: vec![false; self.program.rules.len()],
            scans: Vec::new(),
        };
        found.is_corner[goal.index()] = true;
        self.steps += found.is_corner.len() / 256;
        let mut next = 0;
        while let Some(&rule) = found.corners.get(next) {
            next += 1;
            for index in self.parts_at(self.program.rule(rule).entry) {
                self.steps += 1;
                let Part { op, first, .. } = self.parts[index];
                match self.program.op(op) {
                    Op::Scan { .. } => found.scans.push((PartId::new(index), first)),
                    Op::Call { .. } => {
                        let (corner, _) = self.call(op);
                        if !core::mem::replace(&mut found.is_corner[corner.index()], true) {
                            found.corners.push(corner);
                        }
                    }
                    _ => {}
                }
            }
        }
        Rc::clone(self.beginnings[goal.index()].insert(Rc::new(found)))
    }

    /// The corner call by which a `rule` that has ended comes closer to being a `goal`.
    pub(super) fn shortest_climb(&self, rule: RuleId, goal: RuleId) -> Option<PartId> {
        // Each corner was found from one that stands before it in the list.
        let corners = &self.beginnings[goal.index()].as_ref()?.corners;
        let rank = |part: &PartId| {
            let call = self.parts[part.index()].op;
            let owner = self.program.owner(call);
            let rest = self.shortest.to_end[self.call(call).1.index()];
            Some((corners.iter().position(|&at| at == owner)?, rest, *part))
        };
        let best = self.corner_calls[rule.index()]
            .iter()
            .filter_map(rank)
            .min();
        best.map(|(.., part)| part)
    }

    /// The cost of the rule's shortest sentence, if two walks can take that in one step.
    pub(super) fn leap_cost(&self, rule: RuleId) -> Option<u32> {
        let cost = self.shortest.of_rule(self.tables, rule);
        (cost != NEVER && !self.program.rule(rule).nullable).then_some(cost)
    }
}
