//! Which exclusions make a node.
//!
//! The two sides of an `except` are compiled into one automaton, in which no rule is left to make
//! a node. But in `name except keyword`, where the node of `name` has nothing in it anyway, the
//! whole exclusion can make that node. Such a rule is called a leaf here.

use earley_tables::KindId;

use super::calls::callers;
use crate::ast::{Expr, ExprKind};
use crate::resolved::{Resolved, Visibility};

/// The rules that stand on the left of an `except` and make their node there.
#[derive(Default)]
pub struct Leaves {
    /// By [`KindId`].
    is_leaf: Vec<bool>,
}

impl Leaves {
    /// Analyses a grammar.
    ///
    /// `will_write` names the rules that are yet to be given tags or captures, which rule out a
    /// leaf as children do. The macro asks before it has added those, and the backend afterwards.
    pub fn new(grammar: &Resolved, will_write: &dyn Fn(KindId) -> bool) -> Self {
        let mut is_excepted = vec![false; grammar.rules.len()];
        for rule in &grammar.rules {
            mark_excepted(&rule.body, &mut is_excepted);
        }
        let mut this = Self::default();
        if !is_excepted.contains(&true) {
            return this;
        }
        this.is_leaf = vec![false; grammar.rules.len()];
        // In `a = b except c`, `a` has a child if `b` is a leaf, so `b` is judged first.
        for &index in callers(grammar).components().order.iter().rev() {
            let rule = &grammar.rules[index];
            this.is_leaf[index] = is_excepted[index]
                && match rule.visibility {
                    Visibility::Text => true,
                    Visibility::Node => {
                        this.is_silent(grammar, &rule.body) && !will_write(KindId::new(index))
                    }
                    _ => false,
                };
        }
        this
    }

    /// Whether `rule` is one of them.
    pub fn contains(&self, rule: KindId) -> bool {
        self.is_leaf.get(rule.index()) == Some(&true)
    }

    /// The rule whose node an exclusion makes, given its left side.
    pub fn node_of(&self, kept: &Expr<KindId>) -> Option<KindId> {
        plain_reference(kept).filter(|&rule| self.contains(rule))
    }

    /// Whether `expr` makes no node and writes nothing to the tape, even in a rule that may.
    pub(crate) fn is_silent(&self, grammar: &Resolved, expr: &Expr<KindId>) -> bool {
        match &expr.kind {
            ExprKind::Tag(..) | ExprKind::Capture(_) => false,
            ExprKind::NotBefore(_) => true,
            ExprKind::Except(kept, _) => self.node_of(kept).is_none(),
            &ExprKind::Rule(rule) => !matches!(
                grammar.rule(rule).visibility,
                Visibility::Node | Visibility::Text | Visibility::Alias
            ),
            _ => expr.children().all(|part| self.is_silent(grammar, part)),
        }
    }
}

fn mark_excepted(expr: &Expr<KindId>, is_excepted: &mut [bool]) {
    if let ExprKind::Except(kept, _) = &expr.kind
        && let Some(rule) = plain_reference(kept)
    {
        is_excepted[rule.index()] = true;
    }
    for child in expr.children() {
        mark_excepted(child, is_excepted);
    }
}

fn plain_reference(expr: &Expr<KindId>) -> Option<KindId> {
    match &expr.kind {
        ExprKind::Rule(rule) => Some(*rule),
        ExprKind::Note(_, inner) => plain_reference(inner),
        _ => None,
    }
}
