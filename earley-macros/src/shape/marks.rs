//! Under `#![compact]`, puts the compiler's marks into the rules that get a generated type.
//!
//! A `Capture` then acts as a label would, and a `Tag` as the name of a variant would.

use earley_compiler::Resolution;
use earley_compiler::compact::Compaction;
use earley_compiler::resolved::Visibility;
use earley_tables::KindId;

use super::facts::Facts;
use super::{Expr, ExprKind};
use crate::syntax::Note;

/// The grammar with its marks.
pub(super) fn marked(facts: &Facts<'_>, compaction: &Compaction) -> Resolution {
    let mut resolution = facts.resolution.clone();
    for (index, rule) in resolution.grammar.rules.iter_mut().enumerate() {
        let id = KindId::new(index);
        if facts.is_opaque(id) {
            continue;
        }
        if facts.value_type(id).is_none() {
            mark(facts, compaction, &mut rule.body);
        } else {
            mark_inheriting(facts, compaction, id, &mut rule.body);
        }
    }
    resolution
}

/// An action over `super` sees the fields that the rule's type would have had. Others see labels.
fn mark_inheriting(facts: &Facts<'_>, compaction: &Compaction, rule: KindId, expr: &mut Expr) {
    match facts.note(expr) {
        Some((Note::Action(_), body)) if facts.has_super(rule, body) => {
            mark(facts, compaction, expr)
        }
        Some((Note::Action(_), _)) => {}
        _ => (expr.children_mut()).for_each(|part| mark_inheriting(facts, compaction, rule, part)),
    }
}

fn mark(facts: &Facts<'_>, compaction: &Compaction, expr: &mut Expr) {
    *expr = compaction.mark(expr);
    remove_needless(facts, expr);
}

/// Takes the marks off nodes, off hidden text, and off text that the user has labelled as a whole.
fn remove_needless(facts: &Facts<'_>, expr: &mut Expr) {
    if let Some((Note::Label(_), body)) = facts.note(expr) {
        let mut plain = body.clone();
        remove_all(&mut plain);
        if !facts.has_data(&plain) {
            return remove_all(expr);
        }
    }
    match &expr.kind {
        ExprKind::Capture(inner) if facts.node(inner).is_some() || is_hidden(facts, inner) => {
            *expr = (**inner).clone();
        }
        ExprKind::Tag(_, inner) if facts.has_data(inner) => {
            *expr = (**inner).clone();
        }
        _ => (expr.children_mut()).for_each(|child| remove_needless(facts, child)),
    }
}

fn remove_all(expr: &mut Expr) {
    expr.children_mut().for_each(remove_all);
    if let ExprKind::Capture(inner) | ExprKind::Tag(_, inner) = &expr.kind {
        *expr = (**inner).clone();
    }
}

fn is_hidden(facts: &Facts<'_>, expr: &Expr) -> bool {
    let is_hidden = |&rule| facts.grammar.rule(rule).visibility == Visibility::Hidden;
    let mut ends = (expr.descendants()).filter(|part| part.children().next().is_none());
    // A choice with no alternatives is what `lenient` leaves of an undefined name.
    ends.all(|part| part.rule().is_some_and(is_hidden) || matches!(part.kind, ExprKind::Alt(_)))
}
