//! What the checks need to know of a resolved grammar: which rules match anything, and which can
//! derive themselves. Each takes linear time, and none recurses from rule to rule.

use earley_tables::KindId;

use crate::analysis::Nullability;
use crate::ast::{Expr, ExprKind};
use crate::resolved::Resolved;

const SURROGATES: core::ops::RangeInclusive<u32> = 0xD800..=0xDFFF;

/// Visits each reference in an expression that can make a node.
pub(super) fn for_each_call(expr: &Expr<KindId>, visit: &mut impl FnMut(KindId)) {
    match &expr.kind {
        ExprKind::Rule(called) => visit(*called),
        ExprKind::Except(kept, _) => for_each_call(kept, visit),
        ExprKind::NotBefore(_) => {}
        _ => expr
            .children()
            .for_each(|child| for_each_call(child, visit)),
    }
}

/// A property that an expression has if enough of its parts do: all the parts of a sequence, or
/// one of several alternatives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Property {
    /// It matches something.
    Productive,
    /// It would match something if undefined names, prose and errors did. The checks use this so
    /// that one mistake is not reported again for every rule that depends on it.
    ProductiveOnceComplete,
}

impl Property {
    /// How many children of `expr` must have the property. A number above its number of children
    /// means that it cannot have the property.
    fn needs(self, expr: &Expr<KindId>) -> usize {
        let unless = |holds: bool| usize::from(!holds);
        match &expr.kind {
            ExprKind::Alt(parts) => {
                unless(parts.is_empty() && self == Property::ProductiveOnceComplete)
            }
            ExprKind::Seq(parts) => parts.len(),
            ExprKind::Repeat { min, .. } => unless(*min == 0),
            ExprKind::NotBefore(_) | ExprKind::Literal { .. } => 0,
            ExprKind::Series(values) => {
                unless(!values.iter().any(|value| SURROGATES.contains(value)))
            }
            ExprKind::Range(low, high) => {
                unless(!(SURROGATES.contains(low) && SURROGATES.contains(high)))
            }
            ExprKind::Matcher { .. } | ExprKind::Token { .. } => 0,
            _ => 1,
        }
    }

    /// Which rules have the property.
    pub fn of_rules(self, grammar: &Resolved) -> Vec<bool> {
        // Each rule, and after the rules each expression, has a counter of the parts that it still
        // needs. When a counter reaches zero, that part has the property, so the counters of all
        // that wait for it go down by one.
        let rules = grammar.rules.len();
        let mut counters = vec![1; rules];
        let mut waiters = vec![Vec::new(); rules];
        let mut pending: Vec<_> = grammar
            .rules
            .iter()
            .map(|rule| &rule.body)
            .enumerate()
            .collect();
        while let Some((parent, expr)) = pending.pop() {
            if let ExprKind::Rule(called) = expr.kind {
                waiters[called.index()].push(parent);
                continue;
            }
            pending.extend(parts(expr).map(|part| (counters.len(), part)));
            counters.push(self.needs(expr));
            waiters.push(vec![parent]);
        }
        let mut settled: Vec<_> = (0..counters.len())
            .filter(|&at| counters[at] == 0)
            .collect();
        while let Some(at) = settled.pop() {
            for &waiter in &waiters[at] {
                if counters[waiter] == 1 {
                    settled.push(waiter);
                }
                counters[waiter] = counters[waiter].saturating_sub(1);
            }
        }
        counters[..rules].iter().map(|&left| left == 0).collect()
    }
}

/// The children of an expression, without the right side of an `except`, which is never matched.
fn parts(expr: &Expr<KindId>) -> impl Iterator<Item = &Expr<KindId>> {
    let most = if matches!(expr.kind, ExprKind::Except(..)) {
        1
    } else {
        usize::MAX
    };
    expr.children().take(most)
}

/// Collects the rules that can match all the text of `expr`. In `["-"] a` that is `a`, and in
/// `"-" a` there is none.
pub(super) fn sole_calls(expr: &Expr<KindId>, nullable: &Nullability, found: &mut Vec<KindId>) {
    let is_solid = |part: &&Expr<KindId>| !nullable.is_nullable(part);
    match &expr.kind {
        ExprKind::Rule(called) => return found.push(*called),
        ExprKind::Seq(parts) => {
            let mut solid = parts.iter().filter(is_solid);
            match (solid.next(), solid.next()) {
                (Some(only), None) => return sole_calls(only, nullable, found),
                (Some(_), Some(_)) => return,
                (None, _) => {}
            }
        }
        ExprKind::Repeat { max: Some(0), .. } | ExprKind::NotBefore(_) | ExprKind::Except(..) => {
            return;
        }
        ExprKind::Repeat { min: 2.., body, .. } if is_solid(&&**body) => return,
        _ => {}
    }
    expr.children()
        .for_each(|child| sole_calls(child, nullable, found));
}

/// Cycles of a graph that share no vertex. A graph with any cycle gives at least one.
pub(super) fn disjoint_cycles(edges: &[Vec<KindId>]) -> Vec<Vec<KindId>> {
    #[derive(Clone, Copy)]
    enum Mark {
        New,
        /// At this depth of the path.
        OnPath(usize),
        Done,
    }
    let mut marks = vec![Mark::New; edges.len()];
    let mut cycles = Vec::new();
    let mut path = Vec::new();
    // A new cycle may not reach back to a depth less than this. It would share a vertex with one
    // that has been found.
    let mut floor = 0;
    for root in 0..edges.len() {
        if matches!(marks[root], Mark::New) {
            marks[root] = Mark::OnPath(0);
            path.push((KindId::new(root), edges[root].iter()));
        }
        while let Some((vertex, rest)) = path.last_mut() {
            let Some(&next) = rest.next() else {
                marks[vertex.index()] = Mark::Done;
                path.pop();
                floor = floor.min(path.len());
                continue;
            };
            match marks[next.index()] {
                Mark::New => {
                    marks[next.index()] = Mark::OnPath(path.len());
                    path.push((next, edges[next.index()].iter()));
                }
                Mark::OnPath(depth) if depth >= floor => {
                    cycles.push(path[depth..].iter().map(|step| step.0).collect());
                    floor = path.len();
                }
                _ => {}
            }
        }
    }
    cycles
}
