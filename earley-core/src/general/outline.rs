//! What walking the program backwards needs to know of it.

use alloc::{vec, vec::Vec};

use earley_tables::order::Order;
use earley_tables::{Descent, Op, OpId, Program, Role, RuleId};

/// What one rule's body does.
#[derive(Clone, Default)]
pub(crate) struct Body {
    /// Its `Return` ops.
    pub(crate) returns: Vec<OpId>,
    /// The rules it calls, sorted.
    pub(crate) callees: Vec<RuleId>,
    /// The node rules that a call to it can stand for: itself, those behind an alias, or none.
    pub(crate) nodes: Vec<RuleId>,
    /// Whether it calls a rule that makes a node.
    pub(crate) has_children: bool,
    /// Whether it writes to the tape.
    pub(crate) writes: bool,
    /// Whether it is recursive or leads to a rule that is.
    pub(crate) unbounded: bool,
}

/// The program's edges reversed, and a summary of each rule.
pub(crate) struct Outline {
    /// Sources of edges, sorted by target.
    sources: Vec<OpId>,
    /// Where each op's sources start.
    bounds: Vec<u32>,
    /// For each op, whether the input can be looked at between its rule's entry and it.
    trails: Vec<bool>,
    /// For each op, whether it may be reached with nothing consumed since that entry.
    may_open: Vec<bool>,
    bodies: Vec<Body>,
    /// Whether some rule may derive itself.
    pub(super) may_cycle: bool,
}

impl Outline {
    pub(super) fn new(program: &Program) -> Self {
        let mut seen = vec![false; program.ops.len()];
        let mut edges = Vec::new();
        let rules = || (0..program.rules.len()).map(RuleId::new);
        let mut bodies: Vec<Body> = rules()
            .map(|rule| survey(program, program.rule(rule).entry, &mut seen, &mut edges))
            .collect();
        for rule in rules() {
            bodies[rule.index()].nodes = node_rules(program, &bodies, rule);
        }
        mark_unbounded(program, &mut bodies);
        edges.order();
        edges.dedup();
        let mut bounds = vec![0; program.ops.len() + 1];
        for (target, _) in &edges {
            bounds[target.index() + 1] += 1;
        }
        for index in 1..bounds.len() {
            bounds[index] += bounds[index - 1];
        }
        Self {
            trails: trailing_ops(program, &edges),
            may_open: opening_ops(program),
            sources: edges.into_iter().map(|edge| edge.1).collect(),
            bounds,
            bodies,
            may_cycle: (program.rules.iter()).any(|rule| rule.descent == Descent::Never),
        }
    }

    /// The ops that lead to `op`.
    #[inline]
    pub(crate) fn before(&self, op: OpId) -> &[OpId] {
        &self.sources[self.bounds[op.index()] as usize..self.bounds[op.index() + 1] as usize]
    }

    /// Goes back from `op` over forks, tags and marks, to the earliest op that is reached exactly
    /// when `op` is. The alternatives of one choice have the same junction.
    pub(crate) fn junction(&self, program: &Program, mut op: OpId) -> OpId {
        let entry = program.rule(program.owner(op)).entry;
        while let &[only] = self.before(op)
            && let Op::Fork { .. } | Op::Tag { .. } | Op::Mark { .. } = program.op(only)
            && op != entry
        {
            op = only;
        }
        op
    }

    /// Whether nothing looks at the input between the entry of its rule and `op`, so that `op` is
    /// reached at the rule's start and nowhere else.
    #[inline]
    pub(crate) fn leads(&self, op: OpId) -> bool {
        !self.trails[op.index()]
    }

    /// Whether `op` may be reached at its rule's start.
    #[inline]
    pub(super) fn may_open(&self, op: OpId) -> bool {
        self.may_open[op.index()]
    }

    #[inline]
    pub(crate) fn body(&self, rule: RuleId) -> &Body {
        &self.bodies[rule.index()]
    }
}

/// Walks one rule, adding its edges as (target, source).
fn survey(
    program: &Program,
    entry: OpId,
    seen: &mut [bool],
    edges: &mut Vec<(OpId, OpId)>,
) -> Body {
    let mut body = Body::default();
    let mut pending = vec![entry];
    while let Some(id) = pending.pop() {
        if core::mem::replace(&mut seen[id.index()], true) {
            continue;
        }
        let op = program.op(id);
        match op {
            Op::Return => body.returns.push(id),
            Op::Tag { .. } | Op::Mark { .. } => body.writes = true,
            Op::Call { rule, .. } => {
                body.callees.push(rule);
                body.has_children |= program.rule(rule).role != Role::Quiet;
            }
            _ => {}
        }
        edges.extend(op.successors().map(|next| (next, id)));
        pending.extend(op.successors());
    }
    body.callees.order();
    body.callees.dedup();
    body
}

fn node_rules(program: &Program, bodies: &[Body], rule: RuleId) -> Vec<RuleId> {
    let role = |rule: &RuleId| program.rule(*rule).role;
    let mut met = vec![rule];
    let mut next = 0;
    while let Some(alias) = met.get(next).copied() {
        if role(&alias) == Role::Alias {
            let callees = bodies[alias.index()].callees.iter();
            let unmet: Vec<_> = callees.filter(|callee| !met.contains(callee)).collect();
            met.extend(unmet);
        }
        next += 1;
    }
    met.retain(|rule| matches!(role(rule), Role::Node(_)));
    met
}

fn mark_unbounded(program: &Program, bodies: &mut [Body]) {
    let mut callers = vec![Vec::new(); bodies.len()];
    for (caller, body) in bodies.iter().enumerate() {
        for callee in &body.callees {
            callers[callee.index()].push(caller);
        }
    }
    let recursive = |&index: &usize| program.rules[index].recursive;
    let mut pending: Vec<usize> = (0..bodies.len()).filter(recursive).collect();
    while let Some(index) = pending.pop() {
        bodies[index].unbounded = true;
        pending.append(&mut callers[index]);
    }
}

fn trailing_ops(program: &Program, edges: &[(OpId, OpId)]) -> Vec<bool> {
    let looks = |op| {
        matches!(
            op,
            Op::Scan { .. } | Op::Guard { .. } | Op::Match { .. } | Op::Call { .. }
        )
    };
    let mut pending: Vec<OpId> = (edges.iter())
        .filter_map(|&(target, source)| looks(program.op(source)).then_some(target))
        .collect();
    let mut trails = vec![false; program.ops.len()];
    while let Some(id) = pending.pop() {
        if !core::mem::replace(&mut trails[id.index()], true) {
            pending.extend(program.op(id).successors());
        }
    }
    trails
}

fn opening_ops(program: &Program) -> Vec<bool> {
    let mut pending: Vec<OpId> = program.rules.iter().map(|rule| rule.entry).collect();
    let mut may_open = vec![false; program.ops.len()];
    while let Some(id) = pending.pop() {
        let consumes = match program.op(id) {
            Op::Call { rule, .. } => !program.rule(rule).nullable,
            op => matches!(op, Op::Scan { .. } | Op::Match { .. }),
        };
        if !core::mem::replace(&mut may_open[id.index()], true) && !consumes {
            pending.extend(program.op(id).successors());
        }
    }
    may_open
}
