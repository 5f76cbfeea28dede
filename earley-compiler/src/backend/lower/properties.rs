//! What lowering asks of expressions.

use earley_tables::{KindId, Unit};

use super::Expr;
use crate::ast::{Case, ExprKind};
use crate::backend::graph::Graph;
use crate::backend::terminals::Terminals;
use crate::hash::Set;
use crate::resolved::{Resolved, Visibility};

/// Whether something may match nothing. Exclusions are taken to allow that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Emptiness {
    Never,
    Possible,
    /// Possible, in at least one way that passes a guard.
    Guarded,
}

pub(super) struct Properties<'a> {
    grammar: &'a Resolved,
    emptiness: Vec<Emptiness>,
    /// The terminals of each rule that always matches exactly one.
    classes: Vec<Option<Terminals>>,
}

impl<'a> Properties<'a> {
    pub(super) fn new(grammar: &'a Resolved) -> Self {
        let len = grammar.rules.len();
        let mut edges = Vec::new();
        for (index, rule) in grammar.rules.iter().enumerate() {
            references(&rule.body, &mut |callee| {
                edges.push((callee.index(), index))
            });
        }
        let callers = Graph::new(len, &edges);
        let mut this = Self {
            grammar,
            emptiness: vec![Emptiness::Never; len],
            classes: vec![None; len],
        };

        // Callees come before their callers when this is read from its end.
        let mut pending = callers.components().order;
        for &rule in pending.iter().rev() {
            this.classes[rule] = this.class(&grammar.rules[rule].body);
        }
        let mut queued = vec![true; len];
        while let Some(rule) = pending.pop() {
            queued[rule] = false;
            let emptiness = this.emptiness(&grammar.rules[rule].body);
            if this.emptiness[rule] < emptiness {
                this.emptiness[rule] = emptiness;
                let callers = callers.targets(rule).iter();
                pending.extend(callers.filter(|&&at| !core::mem::replace(&mut queued[at], true)));
            }
        }
        this
    }

    pub(super) fn emptiness(&self, expr: &Expr) -> Emptiness {
        use Emptiness::*;
        let parts = expr.children().map(|part| self.emptiness(part));
        match &expr.kind {
            ExprKind::Alt(_) => parts.fold(Never, Ord::max),
            ExprKind::Repeat { min: 0, .. } => parts.fold(Possible, Ord::max),
            ExprKind::NotBefore(_) => Guarded,
            ExprKind::Literal { text, .. } if !text.is_empty() => Never,
            ExprKind::Series(values) if !values.is_empty() => Never,
            ExprKind::Rule(rule) => self.emptiness[rule.index()],
            ExprKind::Except(kept, _) => self.emptiness(kept),
            ExprKind::Range(..) | ExprKind::Prose(_) => Never,
            ExprKind::Matcher { .. } | ExprKind::Token { .. } => Never,
            _ => parts.fold(Possible, |all, part| match all.min(part) {
                Never => Never,
                _ => all.max(part),
            }),
        }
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

    /// The terminals at each place of a quoted string, series, range or token.
    pub(super) fn string(&self, expr: &Expr) -> Option<Vec<Terminals>> {
        let unit = self.grammar.unit;
        let one = |value| Terminals::range(value, value, unit);
        Some(match &expr.kind {
            ExprKind::Literal { text, case } => {
                let cased = |value: u32| match u8::try_from(value) {
                    Ok(byte) if byte.is_ascii_alphabetic() && *case == Case::Insensitive => {
                        Terminals::union([one(value), one(value ^ 0x20)])
                    }
                    _ => one(value),
                };
                match unit {
                    Unit::Scalar => text.chars().map(u32::from).map(cased).collect(),
                    Unit::Octet => text.bytes().map(u32::from).map(cased).collect(),
                }
            }
            ExprKind::Series(values) => values.iter().copied().map(one).collect(),
            &ExprKind::Range(first, last) => vec![Terminals::range(first, last, unit)],
            &ExprKind::Token { code, .. } => vec![one(code.into())],
            _ => return None,
        })
    }

    /// Whether it would make no node and write nothing, even in a loud body.
    pub(super) fn silent(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Tag(..) | ExprKind::Capture(_) => false,
            ExprKind::NotBefore(_) => true,
            ExprKind::Except(kept, _) => self.leaf(kept).is_none(),
            &ExprKind::Rule(rule) => !matches!(
                self.grammar.rule(rule).visibility,
                Visibility::Node | Visibility::Text | Visibility::Alias
            ),
            _ => expr.children().all(|part| self.silent(part)),
        }
    }

    /// The rule that it is a plain reference to, if that makes a node with nothing in it.
    pub(super) fn leaf(&self, expr: &Expr) -> Option<KindId> {
        // A chain of `except`s is followed by a loop, since it can be as long as the grammar.
        let first = plain_reference(expr)?;
        let (mut pending, mut seen, mut leaves) = (vec![first], Set::default(), Set::default());
        while let Some(&rule) = pending.last() {
            let written = self.grammar.rule(rule);
            let mut excepted = Vec::new();
            let is_bare = match written.visibility {
                Visibility::Text => true,
                Visibility::Node => self.bare(&written.body, &mut excepted),
                _ => false,
            };
            // A rule is judged on its second visit, after those that it excepts.
            if seen.insert(rule) {
                pending.extend(excepted.iter().filter(|inner| !seen.contains(inner)));
                continue;
            }
            pending.pop();
            if is_bare && !excepted.iter().any(|inner| leaves.contains(inner)) {
                leaves.insert(rule);
            }
        }
        leaves.contains(&first).then_some(first)
    }

    /// Like [`Self::silent`], but lists the rules on the left of an `except` instead of judging them.
    fn bare(&self, expr: &Expr, excepted: &mut Vec<KindId>) -> bool {
        match &expr.kind {
            ExprKind::Except(kept, _) => {
                excepted.extend(plain_reference(kept));
                true
            }
            ExprKind::Alt(_) | ExprKind::Seq(_) | ExprKind::Repeat { .. } | ExprKind::Note(..) => {
                expr.children().all(|part| self.bare(part, excepted))
            }
            _ => self.silent(expr),
        }
    }
}

fn plain_reference(expr: &Expr) -> Option<KindId> {
    match &expr.kind {
        ExprKind::Rule(rule) => Some(*rule),
        ExprKind::Note(_, inner) => plain_reference(inner),
        _ => None,
    }
}

fn references(expr: &Expr, found: &mut impl FnMut(KindId)) {
    if let ExprKind::Rule(rule) = expr.kind {
        found(rule);
    }
    expr.children().for_each(|child| references(child, found));
}
