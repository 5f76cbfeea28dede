//! What lowering asks of expressions.

use earley_tables::KindId;

use crate::analysis::{Emptiness, Leaves, Nullability, callers};
use crate::ast::ExprKind;
use crate::backend::terminals::Terminals;
use crate::resolved::Resolved;

type Expr = crate::ast::Expr<KindId>;

pub(super) struct Properties<'a> {
    grammar: &'a Resolved,
    nullability: Nullability,
    leaves: Leaves,
    /// The terminals of each rule that always matches exactly one.
    classes: Vec<Option<Terminals>>,
}

impl<'a> Properties<'a> {
    pub(super) fn new(grammar: &'a Resolved) -> Self {
        let mut this = Self {
            grammar,
            nullability: Nullability::new(grammar),
            leaves: Leaves::new(grammar, &|_| false),
            classes: vec![None; grammar.rules.len()],
        };
        for &rule in callers(grammar).components().order.iter().rev() {
            this.classes[rule] = this.class(&grammar.rules[rule].body);
        }
        this
    }

    pub(super) fn emptiness(&self, expr: &Expr) -> Emptiness {
        self.nullability.emptiness(expr)
    }

    /// The terminals that it matches, if it always matches exactly one.
    pub(super) fn class(&self, expr: &Expr) -> Option<Terminals> {
        match &expr.kind {
            ExprKind::Alt(parts) => {
                let classes: Option<Vec<_>> = parts.iter().map(|part| self.class(part)).collect();
                classes.map(Terminals::union)
            }
            ExprKind::Seq(parts) if parts.len() == 1 => self.class(&parts[0]),
            ExprKind::Rule(rule) => self.classes[rule.index()].clone(),
            ExprKind::Except(kept, excluded) => {
                Some(self.class(kept)?.without(&self.class(excluded)?))
            }
            ExprKind::Note(_, inner) | ExprKind::Tag(_, inner) | ExprKind::Capture(inner) => {
                self.class(inner)
            }
            ExprKind::Repeat {
                min: 1,
                max: Some(1),
                body,
            } => self.class(body),
            _ => self.string(expr).filter(|string| string.len() == 1)?.pop(),
        }
    }

    pub(super) fn string(&self, expr: &Expr) -> Option<Vec<Terminals>> {
        Terminals::string(expr, self.grammar.unit)
    }

    /// Whether it would make no node and write nothing, even in a loud body.
    pub(super) fn silent(&self, expr: &Expr) -> bool {
        self.leaves.is_silent(self.grammar, expr)
    }

    /// The rule whose node an exclusion makes, given its left side.
    pub(super) fn leaf(&self, kept: &Expr) -> Option<KindId> {
        self.leaves.node_of(kept)
    }
}
