//! What the engines need to know of each compiled rule: whether it is nullable or recursive, and its
//! first and follow sets.
//!
//! These are read off the ops, since the variants of one written rule differ in them. Questions
//! about the rules as written are answered by [`crate::analysis`].

use earley_tables::{Class, Op, Program, RuleId};

use super::classes::{ClassSets, insert};
use super::finishing::finishing;
use crate::graph::Graph;

/// What planning descents needs beyond the fields of each rule.
pub(super) struct Facts {
    /// Whether each op can reach its `Return` without consuming.
    pub(super) vanishes: Vec<bool>,
    /// Each rule's component in the call graph.
    pub(super) component: Vec<usize>,
}

pub(super) fn analyse(
    program: &mut Program,
    starts: &[RuleId],
    sets: &mut ClassSets,
    end: Class,
) -> Facts {
    let vanishes = finishing(program, |op| {
        !matches!(op, Op::Scan { .. } | Op::Match { .. })
    });
    for rule in &mut program.rules {
        rule.nullable = vanishes[rule.entry.index()];
    }
    let words = sets.words;
    let first = first_sets(program, sets, end);

    let mut follow = vec![0; program.rules.len() * words];
    for start in starts {
        insert(&mut follow[start.index() * words..], end);
    }
    let (mut calls, mut inherits) = (Vec::new(), Vec::new());
    for (op, owner) in program.ops.iter().zip(&program.owners) {
        let &Op::Call { rule, next } = op else {
            continue;
        };
        calls.push((owner.index(), rule.index()));
        for word in 0..words {
            follow[rule.index() * words + word] |= first[next.index() * words + word];
        }
        if vanishes[next.index()] {
            inherits.push((rule.index(), owner.index()));
        }
    }
    Graph::new(program.rules.len(), &inherits).gather(&mut follow, words);

    let calls = Graph::new(program.rules.len(), &calls);
    let components = calls.components();
    for (index, rule) in program.rules.iter_mut().enumerate() {
        rule.recursive = calls.on_cycle(index, &components);
        rule.first = sets.intern(&first[rule.entry.index() * words..][..words]);
        rule.follow = sets.intern(&follow[index * words..][..words]);
    }
    Facts {
        vanishes,
        component: components.of,
    }
}

/// For each op, the classes that the rest of its rule can start with.
fn first_sets(program: &Program, sets: &ClassSets, end: Class) -> Vec<u64> {
    let words = sets.words;
    let mut first = vec![0; program.ops.len() * words];
    let mut edges = Vec::new();
    for (index, &op) in program.ops.iter().enumerate() {
        let own = &mut first[index * words..][..words];
        match op {
            Op::Scan { set, .. } => own.copy_from_slice(sets.get(set)),
            Op::Match { .. } => (0..end.0).for_each(|class| insert(own, Class(class))),
            Op::Call { rule, next } => {
                let rule = program.rule(rule);
                edges.push((index, rule.entry.index()));
                if rule.nullable {
                    edges.push((index, next.index()));
                }
            }
            _ => edges.extend(op.successors().map(|next| (index, next.index()))),
        }
    }
    Graph::new(program.ops.len(), &edges).gather(&mut first, words);
    first
}
