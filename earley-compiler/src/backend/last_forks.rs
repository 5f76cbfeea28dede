//! Finds rules like IMAP's `sequence-set = item *("," sequence-set)`.
//!
//! A list of such a rule has exponentially many trees, since any of the open loops can take the
//! next comma. But repetitions are greedy, so in the first tree the innermost loop takes them all,
//! and every outer loop ends at once. The fork of that loop is recorded, so that the tree builder
//! can treat the rule as plain right recursion.

use earley_tables::{Descent, Op, OpId, Program};

use crate::hash::Set;

/// Sets `Rule::last_fork` for each rule that calls itself just before a fork whose second way is
/// the only way for the rule to end.
pub(super) fn find(program: &mut Program) {
    let mut tried = Set::default();
    for index in 0..program.ops.len() {
        if let Op::Call { rule, next } = program.ops[index]
            && program.owners[index] == rule
            && program.rule(rule).descent == Descent::Direct
            && let Op::Fork { second, .. } = program.op(next)
            && only_returns(program, second)
            && tried.insert(rule)
            && !avoidable(program, program.rule(rule).entry, next)
        {
            program.rules[rule.index()].last_fork = Some(next);
        }
    }
}

/// Whether the rule ends at `op` without consuming or choosing anything more.
fn only_returns(program: &Program, mut op: OpId) -> bool {
    while let Op::Tag { next, .. } = program.op(op) {
        op = next;
    }
    program.op(op) == Op::Return
}

/// Whether the rule can end other than by the second way of `fork`.
fn avoidable(program: &Program, entry: OpId, fork: OpId) -> bool {
    let (mut pending, mut seen) = (vec![entry], Set::from_iter([entry]));
    while let Some(id) = pending.pop() {
        if program.op(id) == Op::Return {
            return true;
        }
        let ways = program
            .op(id)
            .successors()
            .take(if id == fork { 1 } else { 2 });
        pending.extend(ways.filter(|&next| seen.insert(next)));
    }
    false
}
