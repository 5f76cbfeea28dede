//! Which rules and expressions can match the empty string.

use earley_tables::KindId;

use super::calls::callers;
use crate::ast::{Expr, ExprKind};
use crate::resolved::Resolved;

/// Whether something can match the empty string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Emptiness {
    /// It always consumes, as `"a"` does.
    Never,
    /// It can be empty whatever follows it, as `["a"]` can.
    Possible,
    /// It can be empty, and at least one way of being so passes a `!`, as in `"a" / !"b"`.
    Guarded,
}

/// The [`Emptiness`] of each rule of a grammar.
pub struct Nullability {
    /// By [`KindId`].
    rules: Vec<Emptiness>,
}

impl Nullability {
    /// Analyses a grammar.
    pub fn new(grammar: &Resolved) -> Self {
        let callers = callers(grammar);
        let mut this = Self {
            rules: vec![Emptiness::Never; grammar.rules.len()],
        };
        // A rule is settled before any rule that it does not itself reach. The right side of an
        // `except` may not be recursive, so its answer is final by the time that it is asked for.
        let mut pending = callers.components().order;
        let mut queued = vec![true; pending.len()];
        while let Some(rule) = pending.pop() {
            queued[rule] = false;
            let emptiness = this.emptiness(&grammar.rules[rule].body);
            if this.rules[rule] < emptiness {
                this.rules[rule] = emptiness;
                let callers = callers.targets(rule).iter();
                pending.extend(callers.filter(|&&at| !core::mem::replace(&mut queued[at], true)));
            }
        }
        this
    }

    /// Whether `expr` can match the empty string.
    pub fn is_nullable(&self, expr: &Expr<KindId>) -> bool {
        self.emptiness(expr) != Emptiness::Never
    }

    /// Whether `expr` can match the empty string, and how.
    pub fn emptiness(&self, expr: &Expr<KindId>) -> Emptiness {
        use Emptiness::*;
        match &expr.kind {
            ExprKind::Range(..) | ExprKind::Prose(_) => Never,
            ExprKind::Matcher { .. } | ExprKind::Token { .. } => Never,
            ExprKind::Literal { text, .. } if !text.is_empty() => Never,
            ExprKind::Series(values) if !values.is_empty() => Never,
            ExprKind::NotBefore(_) => Guarded,
            ExprKind::Rule(rule) => self.rules[rule.index()],
            ExprKind::Except(_, excluded) if self.is_nullable(excluded) => Never,
            ExprKind::Except(kept, _) => self.emptiness(kept),
            ExprKind::Repeat { min: 0, body, .. } => self.emptiness(body).max(Possible),
            ExprKind::Alt(parts) => {
                let parts = parts.iter().map(|part| self.emptiness(part));
                parts.fold(Never, Ord::max)
            }
            // All else is empty only if everything in it is.
            _ => {
                let mut whole = Possible;
                for part in expr.children() {
                    match self.emptiness(part) {
                        Never => return Never,
                        emptiness => whole = whole.max(emptiness),
                    }
                }
                whole
            }
        }
    }
}
