//! The shortest way to bring an input that has begun well to an end.
//!
//! After `f(a[1` it is `]` and then `)`. Guards are taken to pass, so whoever uses the result has
//! to check it.

use alloc::{collections::BTreeSet, vec, vec::Vec};

use earley_tables::{Class, Op, OpId, SetId, Tables};

use super::calls::{CallId, Frontier};
use crate::hash::Map;

const NEVER: u32 = u32::MAX;
/// No closing is longer than this. A few rules can make the shortest one astronomical.
const LONGEST: u32 = 1 << 20;

/// For each op, the fewest terminals from there to the end of its rule.
pub(crate) struct Distances {
    lengths: Vec<u32>,
    /// The forks whose second way is the shorter one.
    takes_second: Vec<bool>,
}

impl Distances {
    /// Only the sets that pass `is_usable` are scanned.
    pub(crate) fn new(tables: &Tables, is_usable: &dyn Fn(SetId) -> bool) -> Self {
        let ops = &tables.program.ops;
        let (mut lengths, mut takes_second) = (vec![NEVER; ops.len()], vec![false; ops.len()]);
        let (mut has_changed, mut is_forward) = (true, false);
        while core::mem::take(&mut has_changed) {
            for step in 0..ops.len() {
                let index = if is_forward {
                    step
                } else {
                    ops.len() - 1 - step
                };
                let of = |op: OpId| lengths[op.index()];
                let length = match ops[index] {
                    Op::Return => 0,
                    Op::Match { .. } => NEVER,
                    // A token with no name is a probe of the lexer, which no input has.
                    Op::Scan { name, .. } if tables.names[name.index()].is_empty() => NEVER,
                    Op::Scan { set, .. } if !is_usable(set) => NEVER,
                    Op::Scan { next, .. } => of(next).saturating_add(1),
                    op => (op.successors().map(of).min().unwrap_or(NEVER))
                        .saturating_add(callee(tables, op).map_or(0, of)),
                };
                // A way changes only for a shorter one, so the ways never form a loop.
                if length < lengths[index] {
                    takes_second[index] =
                        matches!(ops[index], Op::Fork { first, .. } if of(first) > length);
                    (lengths[index], has_changed) = (length, true);
                }
            }
            is_forward = !is_forward;
        }
        Self {
            lengths,
            takes_second,
        }
    }

    /// The `Scan`s of a shortest way from the frontier to the end of the start rule.
    pub(crate) fn closing(&self, tables: &Tables, frontier: &Frontier) -> Option<Vec<OpId>> {
        // Dijkstra's algorithm over the calls. An entry says that `call` can be finished from `op`,
        // which is reached when the call `inner` is finished.
        let entry = |so_far: u32, (op, call): (OpId, CallId), inner: Option<CallId>| {
            (
                so_far.saturating_add(self.lengths[op.index()]),
                op,
                call,
                inner,
            )
        };
        let mut queue = BTreeSet::new();
        for &place in &frontier.places {
            queue.insert(entry(0, place, None));
        }
        let mut finished = Map::default();
        let root = loop {
            let (length, op, call, inner) = queue.pop_first().filter(|next| next.0 <= LONGEST)?;
            if finished.contains_key(&call) {
                continue;
            }
            finished.insert(call, (op, inner));
            if frontier.calls.get(call).is_root {
                break call;
            }
            for &caller in &frontier.calls.get(call).callers {
                queue.insert(entry(length, caller, Some(call)));
            }
        };
        let inwards = core::iter::successors(Some(root), |call| finished[call].1);
        let mut pending: Vec<_> = inwards.map(|call| finished[&call].0).collect();
        let mut scans = Vec::new();
        while let Some(id) = pending.pop() {
            let op = tables.program.op(id);
            if self.lengths[id.index()] > 0 {
                scans.extend(matches!(op, Op::Scan { .. }).then_some(id));
                pending.extend(op.successors().nth(self.takes_second[id.index()].into()));
                pending.extend(callee(tables, op));
            }
        }
        Some(scans)
    }
}

/// Where the call that `op` makes begins.
fn callee(tables: &Tables, op: Op) -> Option<OpId> {
    match op {
        Op::Call { rule, .. } | Op::Base { rule, .. } => Some(tables.program.rule(rule).entry),
        Op::Climb { corner, .. } => Some(tables.program.corners[corner.index()].resume),
        _ => None,
    }
}

/// The terminals of the classes that pass `wanted`, one for each class, the plainest first. Under
/// `#![language]` they are the codes of single tokens.
pub(crate) fn samples(tables: &Tables, wanted: &dyn Fn(Class) -> bool) -> Vec<u32> {
    let alphabet = &tables.alphabet;
    let candidates: Vec<u32> = match &tables.lexer {
        Some(lexer) => (lexer.tokens.iter())
            .filter(|token| !token.name.is_empty())
            .map(|token| token.alone.0)
            .collect(),
        None => (b'0'..=b'9')
            .chain(b'a'..=b'z')
            .chain(b' '..=b'~')
            .map(u32::from)
            .chain(0..alphabet.narrow.len() as u32)
            .chain(alphabet.wide.iter().map(|run| run.0))
            .collect(),
    };
    let mut is_seen = vec![false; alphabet.classes as usize];
    let is_new = |&terminal: &u32| {
        let class = alphabet.class_of(terminal);
        char::from_u32(terminal).is_some()
            && wanted(class)
            && !core::mem::replace(&mut is_seen[class.index()], true)
    };
    candidates.into_iter().filter(is_new).collect()
}

/// Whether nothing more of its rule comes after the `Scan` at `id`.
pub(crate) fn ends_rule(tables: &Tables, mut id: OpId) -> bool {
    loop {
        let Some(next) = tables.program.op(id).successors().next() else {
            return false;
        };
        match tables.program.op(next) {
            Op::Tag { .. } | Op::Mark { .. } => id = next,
            op => return op == Op::Return,
        }
    }
}
