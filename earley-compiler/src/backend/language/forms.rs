//! What an expression amounts to, behind names and the macro's wrappers.

use earley_tables::KindId;

use crate::analysis::callers;
use crate::ast::{ExprKind, MAX_DEPTH};
use crate::hash::Set;
use crate::resolved::Resolved;

pub(super) type Expr = crate::ast::Expr<KindId>;

/// A count above this is as good as unbounded, for telling a comment from a line continuation.
const LONG: u32 = 16;

/// The expression without the wrappers that do not change what it matches.
pub(super) fn unwrapped(mut expr: &Expr) -> &Expr {
    loop {
        expr = match &expr.kind {
            ExprKind::Note(_, inner) | ExprKind::Tag(_, inner) | ExprKind::Capture(inner) => inner,
            ExprKind::Seq(parts) | ExprKind::Alt(parts) if parts.len() == 1 => &parts[0],
            _ => return expr,
        };
    }
}

/// The expression, then the body of the rule that it names, and so on, each unwrapped.
pub(super) fn aliases<'g>(grammar: &'g Resolved, expr: &'g Expr) -> impl Iterator<Item = &'g Expr> {
    let follow = |expr: &&'g Expr| match &expr.kind {
        ExprKind::Rule(rule) => Some(unwrapped(&grammar.rule(*rule).body)),
        _ => None,
    };
    core::iter::successors(Some(unwrapped(expr)), follow).take(MAX_DEPTH)
}

/// The last of its [`aliases`].
pub(super) fn meaning<'g>(grammar: &'g Resolved, expr: &'g Expr) -> &'g Expr {
    aliases(grammar, expr).last().unwrap_or(expr)
}

/// The text of a string or of a single character.
pub(super) fn text(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Literal { text, .. } => Some(text.clone()),
        ExprKind::Series(values) => values.iter().map(|&value| char::from_u32(value)).collect(),
        _ => None,
    }
}

/// Visits `roots`, all that is inside them, and the same for every rule that they reach.
pub(super) fn reach<'g>(
    grammar: &'g Resolved,
    roots: impl IntoIterator<Item = &'g Expr>,
    visit: &mut dyn FnMut(&'g Expr),
) {
    let (mut pending, mut seen) = (Vec::from_iter(roots), Set::default());
    while let Some(expr) = pending.pop() {
        visit(expr);
        pending.extend(expr.children());
        if let ExprKind::Rule(rule) = expr.kind
            && seen.insert(rule)
        {
            pending.push(&grammar.rule(rule).body);
        }
    }
}

/// Which rules `roots` reach, by [`KindId`].
pub(super) fn reached<'g>(
    grammar: &'g Resolved,
    roots: impl IntoIterator<Item = &'g Expr>,
) -> Vec<bool> {
    let mut reached = vec![false; grammar.rules.len()];
    reach(grammar, roots, &mut |expr| {
        if let ExprKind::Rule(rule) = expr.kind {
            reached[rule.index()] = true;
        }
    });
    reached
}

/// Tells which expressions can match text of any length.
pub(super) struct Lengths<'g> {
    grammar: &'g Resolved,
    is_recursive: Vec<bool>,
}

impl<'g> Lengths<'g> {
    pub(super) fn new(grammar: &'g Resolved) -> Self {
        let callers = callers(grammar);
        let components = callers.components();
        let rules = 0..grammar.rules.len();
        let is_recursive = rules.map(|at| callers.on_cycle(at, &components)).collect();
        Self {
            grammar,
            is_recursive,
        }
    }

    pub(super) fn is_unbounded(&self, expr: &Expr) -> bool {
        let mut found = false;
        reach(self.grammar, [expr], &mut |expr| {
            found |= match expr.kind {
                ExprKind::Repeat { max, .. } => max.is_none_or(|max| max > LONG),
                ExprKind::Rule(rule) => self.is_recursive[rule.index()],
                ExprKind::Matcher { .. } => true,
                _ => false,
            }
        });
        found
    }
}
