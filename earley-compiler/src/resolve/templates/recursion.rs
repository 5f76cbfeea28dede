//! Finds the templates that use themselves, and those that would do so without end.
//!
//! `tree<x> = x / "(" *tree<x> ")"` needs one instance for each argument that it is given. But
//! `t<x> = x / t<(x x)>` needs `t<a>`, `t<(a a)>` and so on for ever. To tell them apart, draw an
//! edge from each parameter to every parameter that it is passed on to. The expansion is endless
//! exactly if some cycle has an edge on which the parameter is only a part of the argument.

use crate::ast::{Expr, ExprKind, Location};
use crate::definition::Name;
use crate::graph::Graph;

/// One definition of a template. Templates are numbered from 0.
pub(super) struct Body<'a> {
    pub template: usize,
    pub parameters: &'a [String],
    pub expr: &'a Expr<Name>,
    /// The template that a name means in this definition.
    pub lookup: Lookup<'a>,
}

type Lookup<'a> = Box<dyn Fn(&Name) -> Option<usize> + 'a>;

/// How a template comes back to itself through other templates. Plain rules do not count.
#[derive(Clone, Copy)]
pub(super) enum Recursion {
    None,
    Finite,
    /// The argument written here grows each time round.
    Endless(Location),
}

/// Judges each of `count` templates.
pub(super) fn find(count: usize, bodies: &[Body<'_>]) -> Vec<Recursion> {
    let width = bodies
        .iter()
        .map(|body| body.parameters.len())
        .max()
        .unwrap_or(0);
    let (mut calls, mut passes, mut growing) = (Vec::new(), Vec::new(), Vec::new());
    for body in bodies {
        let mut pending = vec![body.expr];
        while let Some(expr) = pending.pop() {
            pending.extend(expr.children());
            let ExprKind::Apply(name, arguments) = &expr.kind else {
                continue;
            };
            let Some(callee) = (body.lookup)(name) else {
                continue;
            };
            calls.push((body.template, callee));
            for (to, argument) in arguments.iter().enumerate().take(width) {
                for (from, parameter) in body.parameters.iter().enumerate() {
                    if !mentions(argument, parameter) {
                        continue;
                    }
                    let edge = (body.template * width + from, callee * width + to);
                    passes.push(edge);
                    if !matches!(argument.kind, ExprKind::Rule(_)) {
                        growing.push((edge, body.template, argument.location));
                    }
                }
            }
        }
    }

    let calls = Graph::new(count, &calls);
    let components = calls.components();
    let judge = |template| match calls.on_cycle(template, &components) {
        true => Recursion::Finite,
        false => Recursion::None,
    };
    let mut verdicts: Vec<_> = (0..count).map(judge).collect();
    let cycles = Graph::new(count * width, &passes).components().of;
    for ((from, to), template, location) in growing {
        if cycles[from] == cycles[to] {
            verdicts[template] = Recursion::Endless(location);
        }
    }
    verdicts
}

fn mentions(expr: &Expr<Name>, parameter: &str) -> bool {
    matches!(&expr.kind, ExprKind::Rule(name) if name.is(parameter))
        || expr.children().any(|child| mentions(child, parameter))
}
