//! Lets skipped text stand between two commas of a `#` list.
//!
//! The separator of a list takes a whole run of commas, so that the list itself is unambiguous.
//! But it is a core rule, and nothing is skipped inside one. The comment in `a, /* b */, c` breaks
//! the run in two, so a grammar that skips needs one or more separators wherever it had one.
//!
//! This is done here, and not where lists are spelled out, so that it has no effect on the types
//! that the macro derives.

use std::borrow::Cow;

use earley_tables::{KindId, LIST_SEPARATOR};

use crate::ast::{Expr, ExprKind};
use crate::resolved::{Resolved, Visibility};

pub(super) fn repeat_separators(grammar: &Resolved) -> Cow<'_, Resolved> {
    let separator = (grammar.rules.iter())
        .position(|rule| rule.visibility == Visibility::Core && rule.name == LIST_SEPARATOR);
    let (Some(separator), Some(_)) = (separator, grammar.skip) else {
        return Cow::Borrowed(grammar);
    };
    let mut grammar = grammar.clone();
    for rule in &mut grammar.rules {
        repeat(&mut rule.body, KindId::new(separator));
    }
    Cow::Owned(grammar)
}

fn repeat(expr: &mut Expr<KindId>, separator: KindId) {
    if expr.kind == ExprKind::Rule(separator) {
        expr.kind = ExprKind::Repeat {
            min: 1,
            max: None,
            body: Box::new(expr.clone()),
        };
    } else {
        expr.children_mut()
            .for_each(|child| repeat(child, separator));
    }
}
