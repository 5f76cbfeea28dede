//! Decides how the cached tree builder enters each rule.
//!
//! The builder follows all choices at once, each as a thread with its own stack of calls. So it
//! cannot enter `sum = sum "+" term / term` from the top: it would call `sum` for ever. And with
//! `sum = term "+" sum / term` it would start two threads for `term`, and four for the rule below.
//!
//! A call at the start of a rule that would do either is a *corner*. Corners are taken from the
//! bottom: first parse `term`, then *climb* to a rule that can start with it and parse the rest of
//! that, and so on, until the rule that was asked for is complete.

use earley_tables::order::Order;
use earley_tables::{Corner, CornerId, Descent, Op, OpId, Program, Role, RuleId};

use super::analysis::Facts;
use crate::graph::Graph;
use crate::hash::{Map, Set};

/// How many ops all climbs together may add. Rules beyond it go to the general engine.
const CLIMB_BUDGET: usize = 200_000;
/// How many pairs of a rule and one that it can start with are searched for converging calls. Each
/// may add several ops to a climb, so more could use up the budget.
const MOST_LEADING_PAIRS: usize = CLIMB_BUDGET / 8;

/// A call that can come before its rule has consumed anything.
#[derive(Clone, Copy)]
struct LeadingCall {
    op: OpId,
    callee: RuleId,
    next: OpId,
    /// Only forks and tags come before it on this path.
    direct: bool,
}

/// A rule taken apart for climbing.
#[derive(Clone, Default)]
struct Parts {
    corners: Vec<(RuleId, CornerId)>,
    /// The entry of what is left without the corners, if anything is.
    base: Option<OpId>,
}

/// Under `language`, [`converging_calls`] are corners too. Elsewhere more climbing would cost more
/// than it saves, since threads that have climbed differently cannot be put in order.
pub(super) fn plan_descents(program: &mut Program, facts: &Facts, is_language: bool) {
    let mut seen = vec![[false; 2]; program.ops.len()];
    let leading: Vec<_> = program
        .rules
        .iter()
        .map(|rule| leading_calls(program, rule.entry, &mut seen))
        .collect();
    let converging = match is_language {
        true => converging_calls(facts, &leading),
        false => Set::default(),
    };
    let corners = choose_corners(program, facts, &leading, &converging);
    let parts: Vec<_> = (corners.iter().enumerate())
        .map(|(index, corners)| take_apart(program, RuleId::new(index), corners))
        .collect();
    let limit = program.ops.len() + CLIMB_BUDGET;
    for index in (0..parts.len()).filter(|&index| !parts[index].corners.is_empty()) {
        let climb = (program.ops.len() < limit).then(|| climb(program, RuleId::new(index), &parts));
        program.rules[index].descent = climb.map_or(Descent::Never, Descent::Climb);
    }
}

fn leading_calls(program: &Program, entry: OpId, seen: &mut [[bool; 2]]) -> Vec<LeadingCall> {
    let (mut calls, mut pending) = (Vec::new(), vec![(entry, true)]);
    while let Some((op, direct)) = pending.pop() {
        if core::mem::replace(&mut seen[op.index()][usize::from(direct)], true) {
            continue;
        }
        match program.op(op) {
            Op::Scan { .. } | Op::Match { .. } => {}
            Op::Call { rule: callee, next } => {
                calls.push(LeadingCall {
                    op,
                    callee,
                    next,
                    direct,
                });
                if program.rule(callee).nullable {
                    pending.push((next, false));
                }
            }
            other => {
                let direct = direct && matches!(other, Op::Fork { .. } | Op::Tag { .. });
                pending.extend(other.successors().map(|next| (next, direct)));
            }
        }
    }
    calls
}

/// The calls by which two alternatives of a rule come to the same rule, which holds the first again.
///
/// With `inside = item / pair`, `pair = item ":" item` and `item = "(" inside ")"`, each bracket would
/// double the threads. If the three calls that lead to `item` are corners, it is entered once.
fn converging_calls(facts: &Facts, leading: &[Vec<LeadingCall>]) -> Set<OpId> {
    let calls = |rule: usize| {
        let is_nested = move |call: &&LeadingCall| {
            call.direct && facts.component[call.callee.index()] == facts.component[rule]
        };
        leading[rule].iter().filter(is_nested)
    };
    let reach = |from: usize| {
        let (mut seen, mut pending) = (Set::from_iter([from]), vec![from]);
        while let Some(rule) = pending.pop() {
            let callees = calls(rule).map(|call| call.callee.index());
            pending.extend(callees.filter(|&callee| seen.insert(callee)));
        }
        seen
    };
    let (mut reaches, mut pairs) = (Vec::new(), 0);
    for rule in 0..leading.len() {
        reaches.push(reach(rule));
        pairs += reaches[rule].len() - 1;
        if pairs > MOST_LEADING_PAIRS {
            return Set::default();
        }
    }
    let mut converging = Set::default();
    for owner in (0..leading.len()).filter(|&owner| calls(owner).count() > 1) {
        // A left-recursive call is a corner anyway, and says nothing about the others.
        let below = calls(owner).map(|call| &reaches[call.callee.index()]);
        let mut ways = Map::<usize, usize>::default();
        for &rule in below.filter(|reach| !reach.contains(&owner)).flatten() {
            *ways.entry(rule).or_default() += 1;
        }
        let is_shared = |rule: &usize| ways.get(rule).is_some_and(|&ways| ways > 1);
        for &rule in reaches[owner].iter().filter(|rule| !is_shared(rule)) {
            let leads_there =
                |call: &&LeadingCall| reaches[call.callee.index()].iter().any(is_shared);
            converging.extend(calls(rule).filter(leads_there).map(|call| call.op));
        }
    }
    converging
}

/// Returns each rule's corners, sorted. A rule that can derive just itself, or whose left recursion
/// stands behind something empty, cannot be climbed: it is marked for the general engine.
fn choose_corners(
    program: &mut Program,
    facts: &Facts,
    leading: &[Vec<LeadingCall>],
    converging: &Set<OpId>,
) -> Vec<Vec<OpId>> {
    let edges = |wanted: &dyn Fn(&LeadingCall) -> bool| -> Vec<(usize, usize)> {
        let of_rule = |(owner, calls): (usize, &Vec<LeadingCall>)| -> Vec<_> {
            calls
                .iter()
                .filter(|call| wanted(call))
                .map(|call| (owner, call.callee.index()))
                .collect()
        };
        leading.iter().enumerate().flat_map(of_rule).collect()
    };
    let left = Graph::new(leading.len(), &edges(&|_| true)).components();
    let whole = Graph::new(
        leading.len(),
        &edges(&|call| facts.vanishes[call.next.index()]),
    );
    let cycles = whole.components();
    let mut irregular = vec![false; leading.len()];
    for (owner, callee) in edges(&|call| !call.direct) {
        irregular[left.of[owner]] |= left.of[owner] == left.of[callee];
    }
    for rule in 0..leading.len() {
        irregular[left.of[rule]] |= whole.on_cycle(rule, &cycles);
    }

    let mut corners = vec![Vec::new(); leading.len()];
    for &owner in &left.order {
        if irregular[left.of[owner]] {
            program.rules[owner].descent = Descent::Never;
            continue;
        }
        let calls: Vec<_> = (leading[owner].iter())
            .filter(|call| call.direct && !irregular[left.of[call.callee.index()]])
            .collect();
        let mut times = Map::<RuleId, usize>::default();
        calls
            .iter()
            .for_each(|call| *times.entry(call.callee).or_default() += 1);
        let climbs = |callee: usize| !corners[callee].is_empty();
        let several = calls
            .iter()
            .filter(|call| climbs(call.callee.index()))
            .count()
            > 1;
        let is_corner = |call: &&&LeadingCall| {
            let callee = call.callee.index();
            left.of[callee] == left.of[owner]
                || program.rules[owner].role == Role::Alias
                || converging.contains(&call.op)
                || (several && climbs(callee))
                || (times[&call.callee] > 1 && facts.component[callee] == facts.component[owner])
        };
        let mut chosen: Vec<_> = calls.iter().filter(is_corner).map(|call| call.op).collect();
        chosen.order();
        corners[owner] = chosen;
    }
    corners
}

fn push(program: &mut Program, owner: RuleId, op: Op) -> OpId {
    program.ops.push(op);
    program.owners.push(owner);
    OpId::new(program.ops.len() - 1)
}

/// Records the rule's corners, and makes a copy of its opening forks and tags that leads to none of
/// them. For `sum = sum "+" term / "0"`, the copy leads only to the `0`.
fn take_apart(program: &mut Program, owner: RuleId, corners: &[OpId]) -> Parts {
    let entry = program.rule(owner).entry;
    if corners.is_empty() {
        return Parts {
            corners: Vec::new(),
            base: Some(entry),
        };
    }
    let mut parts = Parts::default();
    let mut copies = Map::<OpId, Option<OpId>>::default();
    let mut tags = Vec::new();
    let mut pending = vec![(entry, false)];
    while let Some((id, leaving)) = pending.pop() {
        if copies.contains_key(&id) {
            continue;
        }
        let copy = match program.op(id) {
            op @ (Op::Fork { .. } | Op::Tag { .. }) if !leaving => {
                if let Op::Tag { value, .. } = op {
                    tags.push(value);
                }
                pending.push((id, true));
                pending.extend(op.successors().rev().map(|next| (next, false)));
                continue;
            }
            Op::Fork { first, second } => match (copies[&first], copies[&second]) {
                (Some(first), Some(second)) => {
                    Some(push(program, owner, Op::Fork { first, second }))
                }
                (first, second) => first.or(second),
            },
            Op::Tag { value, next } => {
                tags.pop();
                copies[&next].map(|next| push(program, owner, Op::Tag { value, next }))
            }
            Op::Call { rule, next } if corners.binary_search(&id).is_ok() => {
                parts
                    .corners
                    .push((rule, CornerId::new(program.corners.len())));
                program.corners.push(Corner {
                    owner,
                    tags: tags.clone(),
                    call: id,
                    resume: next,
                });
                None
            }
            _ => Some(id),
        };
        copies.insert(id, copy);
    }
    parts.base = copies[&entry];
    parts
}

/// Writes the loop that derives `goal` from the bottom up, and returns its entry.
fn climb(program: &mut Program, goal: RuleId, parts: &[Parts]) -> OpId {
    // The members are the rules that `goal` can start with, through corners. Each gets an op for
    // the place after it, which is filled in once all the corners that lead up from it are known.
    let mut members = vec![(goal, push(program, goal, Op::Fail), Vec::new())];
    let mut places = Map::from_iter([(goal, 0)]);
    let mut bases = Vec::new();
    let mut done = 0;
    while let Some(&(rule, next, _)) = members.get(done) {
        done += 1;
        bases.extend(
            parts[rule.index()]
                .base
                .map(|entry| Op::Base { rule, entry, next }),
        );
        for &(callee, corner) in &parts[rule.index()].corners {
            let place = *places.entry(callee).or_insert_with(|| {
                members.push((callee, push(program, goal, Op::Fail), Vec::new()));
                members.len() - 1
            });
            members[place].2.push(Op::Climb { corner, next });
        }
    }
    members[0].2.push(Op::Return);
    for (_, after, ways) in members {
        program.ops[after.index()] = any_of(program, goal, ways);
    }
    let entry = any_of(program, goal, bases);
    push(program, goal, entry)
}

fn any_of(program: &mut Program, owner: RuleId, ways: Vec<Op>) -> Op {
    let fork = |second, first| Op::Fork {
        first: push(program, owner, first),
        second: push(program, owner, second),
    };
    ways.into_iter().rev().reduce(fork).unwrap_or(Op::Fail)
}
