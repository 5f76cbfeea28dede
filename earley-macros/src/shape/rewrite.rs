//! Writes each plan back as a body, with the tags and captures that its builder reads.
//!
//! The language and the order of choices stay as they were. A tag goes before what it describes,
//! so that a call that was last in its rule still is.

use earley_compiler::ast::Location;
use earley_compiler::resolved::Resolved;

use super::{Decision, Expr, ExprKind, Plan, Shapes};

/// The grammar that the engine runs.
pub fn rewrite(grammar: &Resolved, shapes: &Shapes) -> Resolved {
    let mut grammar = grammar.clone();
    for (id, shape) in shapes.each_rule() {
        let rule = &mut grammar.rules[id.index()];
        rule.body = body(&shape.plan, rule.location);
    }
    grammar
}

fn body(plan: &Plan, location: Location) -> Expr {
    let kind = match plan {
        Plan::Silent(expr) | Plan::Node { expr, .. } => return expr.clone(),
        Plan::Make { body: inner, .. } => return body(inner, location),
        Plan::Capture { expr, .. } => ExprKind::Capture(Box::new(expr.clone())),
        Plan::Seq(parts) => ExprKind::Seq(parts.iter().map(|part| body(part, location)).collect()),
        Plan::Choice { arms, by } => {
            let arm = |(index, arm)| match by {
                Decision::Tag => tagged(index, body(arm, location)),
                _ => body(arm, location),
            };
            ExprKind::Alt((0..).zip(arms).map(arm).collect())
        }
        Plan::Operator(precedence, inner, location) => {
            let inner = Box::new(body(inner, *location));
            return Expr::new(ExprKind::Operator(*precedence, inner), *location);
        }
        Plan::Repeat {
            min,
            max,
            body: round,
            by,
            location,
        } => {
            return repetition(*min, *max, body(round, *location), by, *location);
        }
    };
    Expr::new(kind, location)
}

/// With tags, each round writes 1 and the end writes 0. An option writes one or the other.
fn repetition(min: u32, max: Option<u32>, round: Expr, by: &Decision, location: Location) -> Expr {
    let at = |kind| Expr::new(kind, location);
    let repeat = |round| {
        at(ExprKind::Repeat {
            min,
            max,
            body: Box::new(round),
        })
    };
    let end = tagged(0, at(ExprKind::Seq(Vec::new())));
    match (by, min, max) {
        (Decision::Tag, 0, Some(1)) => at(ExprKind::Alt(vec![tagged(1, round), end])),
        (Decision::Tag, ..) => at(ExprKind::Seq(vec![repeat(tagged(1, round)), end])),
        _ => repeat(round),
    }
}

fn tagged(tag: u32, expr: Expr) -> Expr {
    let location = expr.location;
    Expr::new(ExprKind::Tag(tag, Box::new(expr)), location)
}
