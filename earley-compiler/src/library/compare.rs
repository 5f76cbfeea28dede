//! Whether the rules of two documents say the same, as they do where one RFC restates another's.
//!
//! Names are followed into each rule's own document, so `port = digits` is not the same in two
//! documents that define `digits` differently. Rules that are built differently count as different
//! even if they match the same text, unless they are sets of single characters.

use std::collections::HashSet;

use crate::ast::{Case, Expr, ExprKind, SourceId};
use crate::definition::Name;

/// How many expressions are looked at before two rules count as different.
const FUEL: usize = 20_000;
/// How deeply the parts of one set of characters may nest, names included.
const DEEPEST_SET: usize = 16;

/// A rule in the document that defines it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Rule {
    pub source: SourceId,
    /// In lower case.
    pub name: String,
}

/// The rules of all documents.
pub(super) trait Rules {
    /// The rule that `name` comes down to when `source` writes it.
    fn origin(&mut self, source: SourceId, name: &str) -> Option<Rule>;
    /// The right-hand side of a rule, unless it is faulty.
    fn body(&self, rule: &Rule) -> Option<Expr<Name>>;
}

pub(super) fn are_same(rules: &mut impl Rules, a: &Rule, b: &Rule) -> bool {
    let mut comparison = Comparison {
        rules,
        pending: vec![(a.clone(), b.clone())],
        fuel: FUEL,
    };
    // A pair that comes up again inside itself is the same if all else is.
    let mut assumed = HashSet::new();
    while let Some((a, b)) = comparison.pending.pop() {
        if a != b && assumed.insert((a.clone(), b.clone())) {
            let (Some(left), Some(right)) = (comparison.rules.body(&a), comparison.rules.body(&b))
            else {
                return false;
            };
            if !comparison.same((a.source, &left), (b.source, &right)) {
                return false;
            }
        }
    }
    true
}

/// An expression, and the document whose names it uses.
type Written<'e> = (SourceId, &'e Expr<Name>);

struct Comparison<'r, R> {
    rules: &'r mut R,
    /// Pairs of rules that must be the same too.
    pending: Vec<(Rule, Rule)>,
    fuel: usize,
}

impl<R: Rules> Comparison<'_, R> {
    fn same(&mut self, a: Written<'_>, b: Written<'_>) -> bool {
        use ExprKind::*;
        if let Some(left) = self.characters(a, 0) {
            return self.characters(b, 0) == Some(left);
        }
        let is_alike = match (&a.1.kind, &b.1.kind) {
            _ if self.fuel == 0 => false,
            (Rule(left), Rule(right)) => {
                let pair =
                    (self.rules.origin(a.0, &left.rule)).zip(self.rules.origin(b.0, &right.rule));
                self.pending.extend(pair.clone());
                pair.is_some()
            }
            (Alt(left), Alt(right)) | (Seq(left), Seq(right)) => left.len() == right.len(),
            (
                Repeat { min, max, .. },
                Repeat {
                    min: low,
                    max: high,
                    ..
                },
            )
            | (
                List { min, max, .. },
                List {
                    min: low,
                    max: high,
                    ..
                },
            ) => (min, max) == (low, high),
            (
                Literal {
                    text,
                    case: Case::Insensitive,
                },
                Literal {
                    text: other,
                    case: Case::Insensitive,
                },
            ) => text.eq_ignore_ascii_case(other),
            // The words of prose are names of its document, or mean nothing that can be compared.
            (Prose(_), _) => false,
            (left, right) => left == right,
        };
        is_alike
            && (a.1.children().zip(b.1.children()))
                .all(|(left, right)| self.same((a.0, left), (b.0, right)))
    }

    /// The ASCII characters that an expression matches, one bit each, if it matches nothing else.
    fn characters(&mut self, (source, expr): Written<'_>, depth: usize) -> Option<u128> {
        self.fuel = self.fuel.checked_sub(1).filter(|_| depth < DEEPEST_SET)?;
        let bit = |value: u32| 1_u128.checked_shl(value);
        match &expr.kind {
            ExprKind::Alt(parts) => (parts.iter()).try_fold(0, |set, part| {
                Some(set | self.characters((source, part), depth + 1)?)
            }),
            ExprKind::Range(low, high) => {
                (*low..=*high).try_fold(0, |set, value| Some(set | bit(value)?))
            }
            ExprKind::Series(values) if values.len() == 1 => bit(values[0]),
            ExprKind::Literal { text, case } => match (text.as_bytes(), case) {
                (&[only], Case::Sensitive) => bit(only.into()),
                (&[only], Case::Insensitive) => Some(
                    bit(only.to_ascii_lowercase().into())? | bit(only.to_ascii_uppercase().into())?,
                ),
                _ => None,
            },
            ExprKind::Rule(name) => {
                let rule = self.rules.origin(source, &name.rule)?;
                let body = self.rules.body(&rule)?;
                self.characters((rule.source, &body), depth + 1)
            }
            _ => None,
        }
    }
}
