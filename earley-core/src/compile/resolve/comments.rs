//! Finds a comment that nothing ends. Repetitions are not greedy in what they accept, so such a
//! comment may stop early, and the rest of it be parsed.

use std::prelude::rust_2024::*;
use std::vec;

use crate::compile::ast::{Expr, ExprKind, Location};
use crate::compile::resolved::Resolved;
use crate::tables::KindId;

/// A repetition of letters at which the rule `skip` can end, with the rule that it is in.
pub(super) fn open_end(grammar: &Resolved, skip: KindId) -> Option<(KindId, Location)> {
    let mut seen = vec![false; grammar.rules.len()];
    let mut pending = vec![(skip, &grammar.rule(skip).body)];
    while let Some((owner, expr)) = pending.pop() {
        match &expr.kind {
            &ExprKind::Rule(rule) if !core::mem::replace(&mut seen[rule.index()], true) => {
                pending.push((rule, &grammar.rule(rule).body));
            }
            ExprKind::Repeat {
                max: None, body, ..
            } if takes_a_letter(grammar, body) => return Some((owner, expr.location)),
            ExprKind::Seq(parts) => {
                for part in parts.iter().rev() {
                    pending.push((owner, part));
                    if !can_be_left_out(part) {
                        break;
                    }
                }
            }
            ExprKind::NotBefore(_) | ExprKind::Except(..) => {}
            _ => pending.extend(expr.children().map(|child| (owner, child))),
        }
    }
    None
}

/// Not all that can match nothing counts: a lookahead, or a rule for one, does end a comment.
fn can_be_left_out(expr: &Expr<KindId>) -> bool {
    match &expr.kind {
        ExprKind::Repeat { min, .. } => *min == 0,
        ExprKind::Literal { text, .. } => text.is_empty(),
        ExprKind::Alt(parts) => parts.iter().any(can_be_left_out),
        _ => false,
    }
}

/// Whether one of its alternatives is a range with `a` in it.
fn takes_a_letter(grammar: &Resolved, expr: &Expr<KindId>) -> bool {
    let mut seen = vec![false; grammar.rules.len()];
    let mut pending = vec![expr];
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            ExprKind::Range(low, high) if (*low..=*high).contains(&'a'.into()) => return true,
            ExprKind::Rule(rule) if !core::mem::replace(&mut seen[rule.index()], true) => {
                pending.push(&grammar.rule(*rule).body);
            }
            ExprKind::Except(kept, _) => pending.push(kept),
            ExprKind::Seq(parts) => match &parts[..] {
                [only] => pending.push(only),
                [guard, rest] if matches!(guard.kind, ExprKind::NotBefore(_)) => pending.push(rest),
                _ => {}
            },
            ExprKind::Alt(_) | ExprKind::Note(..) => pending.extend(expr.children()),
            _ => {}
        }
    }
    false
}
