//! The ways to read an input so far, as places in the program over a graph of calls. A call lists
//! all its callers, so the graph stands for many stacks at once.
//!
//! Both sources of explanations build such a graph: the cached engine's threads, and
//! `replay`.

use alloc::vec::Vec;

use earley_tables::{Class, Op, OpId, RuleId, Tables};

use crate::hash::{Map, Set};
use crate::limits::{Limit, Meter};

/// What following one op costs, in steps of work.
const VISIT_WORK: usize = 8;

id! {
    /// A rule that is being derived.
    pub(crate) CallId
}

/// An op, and the call that it returns from.
pub(crate) type Place = (OpId, CallId);

/// The ways to read an input up to some offset.
pub(crate) struct Frontier {
    pub(crate) calls: Calls,
    pub(crate) places: Vec<Place>,
    /// The matchers that began earlier and want more input.
    pub(crate) matching: Vec<Place>,
}

pub(super) struct Call {
    /// `None` for the part of a deep stack that was left out.
    pub(super) rule: Option<RuleId>,
    /// The places where its callers go on. The outermost call has none, unless it is left-recursive
    /// and so its own caller.
    pub(super) callers: Vec<Place>,
    /// Whether the input may end when it returns.
    pub(super) is_root: bool,
}

#[derive(Default)]
pub(crate) struct Calls {
    list: Vec<Call>,
    edges: usize,
}

/// The places that are reached without consuming anything.
#[derive(Default)]
pub(super) struct Closure {
    /// Those at a `Scan` or a `Match`, in the grammar's order.
    pub(super) waiting: Vec<Place>,
    pub(super) accepts: bool,
    /// Some way returns into the part of the stack that was left out.
    pub(super) underflows: bool,
    /// The calls that start here.
    pub(super) fresh: Set<CallId>,
    seen: Set<Place>,
    returned: Set<CallId>,
    /// The calls that were made here, so that each is made once. An ordinary call is found by its
    /// rule, and a stage of a climb by the place of its `Climb` op.
    made: Map<Result<RuleId, Place>, CallId>,
}

impl Calls {
    /// The call of a start rule.
    pub(crate) fn root(&mut self, rule: RuleId) -> CallId {
        let id = self.add(Some(rule));
        self.list[id.index()].is_root = true;
        id
    }

    /// A call without callers as yet.
    pub(crate) fn add(&mut self, rule: Option<RuleId>) -> CallId {
        self.list.push(Call {
            rule,
            callers: Vec::new(),
            is_root: false,
        });
        CallId::new(self.list.len() - 1)
    }

    pub(crate) fn link(&mut self, call: CallId, caller: Place) {
        self.edges += 1;
        self.list[call.index()].callers.push(caller);
    }

    pub(crate) fn copy(&mut self, call: CallId) -> CallId {
        let copy = self.add(self.get(call).rule);
        self.merge(copy, call);
        copy
    }

    /// Makes `call` go on wherever `other` does.
    pub(crate) fn merge(&mut self, call: CallId, other: CallId) {
        self.list[call.index()].is_root |= self.list[other.index()].is_root;
        for caller in self.get(other).callers.clone() {
            self.link(call, caller);
        }
    }

    /// Whether no way from these places leads into a part of the stack that is left out.
    pub(super) fn is_whole(&self, places: &[Place]) -> bool {
        let (mut seen, mut pending) = (Set::default(), places.to_vec());
        while let Some((_, call)) = pending.pop() {
            if self.get(call).rule.is_none() {
                return false;
            } else if seen.insert(call) {
                pending.extend(&self.get(call).callers);
            }
        }
        true
    }

    pub(super) fn get(&self, id: CallId) -> &Call {
        &self.list[id.index()]
    }

    /// Follows every way on from `seeds`. Guards see `guard`. With `only`, rules that cannot start
    /// with that class, or be followed by it, are not entered or left.
    pub(super) fn close(
        &mut self,
        tables: &Tables,
        seeds: &[Place],
        (guard, only): (Class, Option<Class>),
        meter: &mut Meter,
    ) -> Result<Closure, Limit> {
        let (program, alphabet) = (&tables.program, &tables.alphabet);
        let admits = |set| only.is_none_or(|class| alphabet.contains(set, class));
        let mut closure = Closure::default();
        let mut pending: Vec<_> = seeds.iter().rev().copied().collect();
        while let Some(place @ (id, call)) = pending.pop() {
            meter.spend(VISIT_WORK)?;
            if !closure.seen.insert(place) {
                continue;
            }
            let (key, rule, entry, next) = match program.op(id) {
                Op::Call { rule, next } | Op::Base { rule, next, .. } => {
                    let callee = program.rule(rule);
                    if !callee.nullable && !admits(callee.first) {
                        continue;
                    }
                    (Ok(rule), rule, callee.entry, next)
                }
                Op::Climb { corner, next } => {
                    let corner = &program.corners[corner.index()];
                    (Err(place), corner.owner, corner.resume, next)
                }
                Op::Scan { .. } | Op::Match { .. } => {
                    closure.waiting.push(place);
                    continue;
                }
                Op::Guard { set, .. } if alphabet.contains(set, guard) => continue,
                Op::Return => {
                    let follow = program.rule(program.owner(id)).follow;
                    if admits(follow) && closure.returned.insert(call) {
                        let call = self.get(call);
                        closure.accepts |= call.is_root;
                        closure.underflows |= call.rule.is_none();
                        pending.extend(call.callers.iter().rev());
                    }
                    continue;
                }
                op => {
                    pending.extend(op.successors().rev().map(|next| (next, call)));
                    continue;
                }
            };
            let callee = *closure.made.entry(key).or_insert_with(|| {
                let callee = self.add(Some(rule));
                closure.fresh.extend(key.ok().map(|_| callee));
                pending.push((entry, callee));
                callee
            });
            self.link(callee, (next, call));
            pending.extend(closure.returned.contains(&callee).then_some((next, call)));
        }
        // Each list of callers has room for a few more than it holds.
        meter.hold(2 * (self.list.len() * size_of::<Call>() + self.edges * size_of::<Place>()))?;
        Ok(closure)
    }
}
