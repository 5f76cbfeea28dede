//! Finds rules whose lists have exponentially many trees, but whose first tree is plain right
//! recursion. IMAP has one:
//!
//! ```text
//! set = item *("," set)
//! ```
//!
//! The repetition compiles to a fork: its first way takes another round, and its second way ends
//! the rule. On `1,2,3`, the inner `set` that has read `2` reaches that fork before the second
//! comma. Either it takes `,3` itself, which gives `1,(2,(3))`, or it ends and leaves `,3` to its
//! caller, which gives `1,(2),(3)`. The cached threads would keep a thread for each such way, and
//! so have more of them at every comma.
//!
//! The second tree can never be the first derivation. The callee ended at the very fork where its
//! caller goes on, and at the same position, so any round that the caller could take was offered to
//! the callee first. Such a fork is the rule's *last fork*. After the call, `Program::resume` sends
//! a thread straight down its second way. The call is then the last thing that the rule does and
//! needs no frame, so one state serves a list of any length. Forests do not take this shortcut, and
//! hold all the trees.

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
