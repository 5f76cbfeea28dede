//! Sorts the rules into tokens and phrases, and finds how each phrase is used.

use earley_tables::KindId;
use earley_tables::order::Order;

use super::forms::{Expr, reach, reached};
use crate::analysis::Nullability;
use crate::ast::ExprKind;
use crate::hash::Set;
use crate::resolved::{Resolved, Spacing, Visibility};

/// How a rule is used by the rules that are no tokens.
#[derive(Clone, Copy, Default)]
pub(super) struct Use {
    pub(super) is_used: bool,
    /// Whether it is one token. Otherwise it is a phrase, whose parts are tokens and phrases.
    pub(super) is_token: bool,
    /// Whether text is skipped between its parts, in some of its uses.
    pub(super) is_spaced: bool,
    /// Whether nothing is, in some of its uses.
    pub(super) is_tight: bool,
    /// Whether text can be skipped before it.
    pub(super) follows_gap: bool,
}

/// How each rule is used, by [`KindId`]. It makes a start rule tight if that is otherwise only a
/// part of tokens, as `escape` is when every rule is a start rule, or its strings would be keywords.
pub(super) fn find(grammar: &mut Resolved, nullability: &Nullability) -> Vec<Use> {
    let mut uses = vec![Use::default(); grammar.rules.len()];
    for (rule, found) in grammar.rules.iter().zip(&mut uses) {
        found.is_token = match rule.visibility {
            Visibility::Node | Visibility::Dropped | Visibility::Alias => false,
            Visibility::Text | Visibility::DroppedText => true,
            Visibility::Hidden | Visibility::Core => !has_layout(grammar, &rule.body),
        };
    }
    let tokens = (grammar.rules.iter().zip(&uses)).filter(|(_, found)| found.is_token);
    let in_token = reached(grammar, tokens.map(|(rule, _)| &rule.body));
    let (mut starts, first) = (grammar.starts.clone(), grammar.starts.first().copied());
    let is_part = |start: &KindId| in_token[start.index()] && Some(*start) != first;
    starts.order_by_key(is_part);

    let mut seen = Set::default();
    for start in starts {
        let rule = &mut grammar.rules[start.index()];
        if is_part(&start) && !uses[start.index()].is_used && rule.spacing == Spacing::Inherited {
            rule.spacing = Spacing::Tight;
        }
        let mut pending = vec![(start, true, true)];
        while let Some(call @ (id, in_spaced, follows_gap)) = pending.pop() {
            let (rule, found) = (grammar.rule(id), &mut uses[id.index()]);
            let is_spaced = match rule.spacing {
                Spacing::Inherited => in_spaced,
                spacing => spacing == Spacing::Spaced,
            };
            found.is_used = true;
            found.follows_gap |= follows_gap;
            found.is_spaced |= is_spaced && !found.is_token;
            found.is_tight |= !is_spaced && !found.is_token;
            if seen.insert(call) && !found.is_token {
                calls(&rule.body, true, nullability, &mut |callee, is_first| {
                    pending.push((callee, is_spaced, is_spaced || is_first && follows_gap))
                });
            }
        }
    }
    uses
}

/// Whether it reaches `NEWLINE`, `INDENT` or `DEDENT`.
pub(super) fn has_layout(grammar: &Resolved, expr: &Expr) -> bool {
    let mut found = false;
    if grammar.language.as_ref().is_some_and(|at| at.indent) {
        reach(grammar, [expr], &mut |expr| {
            found |= matches!(expr.kind, ExprKind::Token { .. })
        });
    }
    found
}

/// Visits the rules that a phrase calls, and says of each whether it can come first.
fn calls(
    expr: &Expr,
    mut is_first: bool,
    nullability: &Nullability,
    visit: &mut dyn FnMut(KindId, bool),
) {
    match &expr.kind {
        &ExprKind::Rule(rule) => visit(rule, is_first),
        ExprKind::Except(..) | ExprKind::NotBefore(_) => {}
        kind => {
            for part in expr.children() {
                calls(part, is_first, nullability, visit);
                is_first &= !matches!(kind, ExprKind::Seq(_)) || nullability.is_nullable(part);
            }
        }
    }
}
