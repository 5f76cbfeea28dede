//! Which rules refer to which.

use earley_tables::KindId;

use crate::ast::{Expr, ExprKind};
use crate::graph::Graph;
use crate::resolved::Resolved;

/// A graph with an edge from each rule to every rule that refers to it.
///
/// Read from its end, the order of its components has each rule after the rules that it refers to,
/// except where they refer to each other.
pub(crate) fn callers(grammar: &Resolved) -> Graph {
    let mut edges = Vec::new();
    for (caller, rule) in grammar.rules.iter().enumerate() {
        for_each_reference(&rule.body, &mut |callee| {
            edges.push((callee.index(), caller))
        });
    }
    Graph::new(grammar.rules.len(), &edges)
}

/// The rules that the skip rule reaches and no start rule does.
pub fn only_skipped(grammar: &Resolved) -> Vec<KindId> {
    let Some(skip) = grammar.skip else {
        return Vec::new();
    };
    let mut seen = vec![false; grammar.rules.len()];
    let mut newly_reached = |mut pending: Vec<KindId>| {
        let mut reached = Vec::new();
        while let Some(rule) = pending.pop() {
            if !core::mem::replace(&mut seen[rule.index()], true) {
                reached.push(rule);
                for_each_reference(&grammar.rule(rule).body, &mut |callee| pending.push(callee));
            }
        }
        reached
    };
    newly_reached(grammar.starts.clone());
    newly_reached(vec![skip])
}

/// Visits every rule that `expr` names, under `except` and `!` too.
fn for_each_reference(expr: &Expr<KindId>, visit: &mut dyn FnMut(KindId)) {
    if let ExprKind::Rule(rule) = expr.kind {
        visit(rule);
    }
    for child in expr.children() {
        for_each_reference(child, visit);
    }
}
