//! Finds the ops from which a rule can come to its end.

use earley_tables::{Op, OpId, Program};

use crate::graph::Graph;

/// Says of each op whether it can come to its rule's `Return` through `passable` ops alone. A call
/// on the way must be able to do the same. If scans are not passable, for example, this finds the
/// ops after which a rule can end without consuming.
pub(super) fn finishing(program: &Program, passable: impl Fn(Op) -> bool) -> Vec<bool> {
    let mut needed_by = Vec::new();
    let mut missing = vec![1u8; program.ops.len()];
    let mut ready = Vec::new();
    for (index, &op) in program.ops.iter().enumerate() {
        match op {
            _ if !passable(op) => {}
            Op::Return => {
                missing[index] = 0;
                ready.push(index);
            }
            Op::Call { rule, next } => {
                missing[index] = 2;
                needed_by.push((program.rule(rule).entry.index(), index));
                needed_by.push((next.index(), index));
            }
            _ => needed_by.extend(op.successors().map(|next: OpId| (next.index(), index))),
        }
    }
    let needed_by = Graph::new(program.ops.len(), &needed_by);
    while let Some(op) = ready.pop() {
        for &user in needed_by.targets(op) {
            if missing[user] == 1 {
                ready.push(user);
            }
            missing[user] = missing[user].saturating_sub(1);
        }
    }
    missing.into_iter().map(|count| count == 0).collect()
}
