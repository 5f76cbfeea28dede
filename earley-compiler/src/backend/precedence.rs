//! Turns a rule with operators into an unambiguous family of rules that make the same nodes.
//!
//! The textbook way is one rule for each level. That rejects `2 ^ -3` if `-` is lower than `^`,
//! though the input has only one reading. What matters is which operators compete for an operand.
//!
//! In `a * b + c`, the `*` competes with those operators of its right operand that reach out to
//! that operand's left edge: the infix and postfix ones, which are *open to the left*. A prefix
//! operator there competes with nothing, since no operand stands between it and the `*`. The same
//! holds in mirror image for a left operand. So each operand has two *bounds*, the lowest levels
//! allowed down its left and right edges, and the family has one rule for each pair of bounds.

use std::borrow::Cow;

use earley_tables::KindId;

use super::error::BuildError;
use super::signs::{self, Alternative, SignRole, Written};
use crate::analysis::Nullability;
use crate::ast::{Associativity, ExprKind, Precedence};
use crate::hash::Map;
use crate::resolved::{Resolved, ResolvedRule, Visibility};

type Expr = crate::ast::Expr<KindId>;

/// The lowest levels allowed down the two edges of an operand.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Bounds {
    left: u64,
    right: u64,
    /// Whether the operator before it is empty, so that it may not start with a sign.
    follows_empty: bool,
}

/// What the alternatives of one *group* share: neighbours that every bound treats alike. An
/// alternative that is no operator is open to neither side.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Fixity {
    level: u64,
    open_left: bool,
    open_right: bool,
    sign_role: SignRole,
}

/// The bounds on a group's first and last operands.
type Operands = (Option<Bounds>, Option<Bounds>);

pub(super) fn stratify<'g>(
    grammar: &'g Resolved,
    errors: &mut Vec<BuildError>,
) -> Cow<'g, Resolved> {
    let has_operators: Vec<_> = grammar
        .rules
        .iter()
        .map(|rule| has_operator(&rule.body))
        .collect();
    if !has_operators.contains(&true) {
        return Cow::Borrowed(grammar);
    }
    let written = Written {
        grammar,
        nullability: Nullability::new(grammar),
        has_operators,
    };
    let mut grammar = grammar.clone();
    let mut entries = Map::default();
    for id in (0..grammar.rules.len()).map(KindId::new) {
        if written.has_operators[id.index()] {
            let mut family = Family::new(&mut grammar, &written, id, errors);
            entries.insert(id, family.operand(Bounds::default()));
            family.finish();
        }
    }
    // The rule as written stays, to be a start rule. Everything else refers to its family.
    for rule in &mut grammar.rules {
        redirect(&mut rule.body, &entries);
    }
    Cow::Owned(grammar)
}

fn has_operator(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Operator(..)) || expr.children().any(has_operator)
}

fn redirect(expr: &mut Expr, entries: &Map<KindId, KindId>) {
    if let ExprKind::Rule(rule) = &mut expr.kind {
        *rule = *entries.get(rule).unwrap_or(rule);
    }
    expr.children_mut()
        .for_each(|child| redirect(child, entries));
}

/// Takes the operator mark off an alternative.
fn take_precedence(expr: &mut Expr) -> Option<Precedence> {
    match &mut expr.kind {
        ExprKind::Note(_, inner) | ExprKind::Tag(_, inner) => take_precedence(inner),
        ExprKind::Operator(precedence, inner) => {
            let precedence = *precedence;
            *expr = (**inner).clone();
            Some(precedence)
        }
        _ => None,
    }
}

fn alternatives(expr: &Expr) -> Vec<Expr> {
    match &expr.kind {
        ExprKind::Alt(parts) => parts.iter().flat_map(alternatives).collect(),
        ExprKind::Note(_, inner) if has_operator(inner) => alternatives(inner),
        _ => vec![expr.clone()],
    }
}

/// The parts of a sequence, without what is wrapped around them.
fn parts<'a>(expr: &'a mut Expr, found: &mut Vec<&'a mut Expr>) {
    if matches!(
        expr.kind,
        ExprKind::Seq(_) | ExprKind::Note(..) | ExprKind::Tag(..)
    ) {
        expr.children_mut().for_each(|child| parts(child, found));
    } else {
        found.push(expr);
    }
}

/// The references to `rule` that an alternative starts and ends with.
fn edges(expr: &mut Expr, rule: KindId) -> [Option<&mut Expr>; 2] {
    let mut found = Vec::new();
    parts(expr, &mut found);
    let mut found = found.into_iter();
    [found.next(), found.next_back()]
        .map(|part| part.filter(|part| part.kind == ExprKind::Rule(rule)))
}

struct Family<'a> {
    grammar: &'a mut Resolved,
    id: KindId,
    /// The alternatives as written, each with its group.
    alternatives: Vec<(usize, Expr)>,
    groups: Vec<Fixity>,
    associativity: Map<u64, Associativity>,
    operands: Map<Bounds, KindId>,
    members: Map<(usize, Operands), KindId>,
    unwritten: Vec<Bounds>,
}

impl<'a> Family<'a> {
    fn new(
        grammar: &'a mut Resolved,
        written: &Written<'_>,
        id: KindId,
        errors: &mut Vec<BuildError>,
    ) -> Self {
        let name = &grammar.rule(id).name;
        let (mut plain, mut fixities) = (Vec::new(), Vec::new());
        let (mut associativity, mut declared) = (Map::default(), Map::default());
        for mut expr in alternatives(&grammar.rule(id).body) {
            let location = expr.location;
            let mut error =
                |problem, help| errors.push(BuildError::in_rule(name, problem, help, location));
            let mut fixity = Fixity::default();
            if let Some(precedence) = take_precedence(&mut expr) {
                let [open_left, open_right] = edges(&mut expr, id).map(|edge| edge.is_some());
                fixity = Fixity {
                    level: precedence.level.into(),
                    open_left,
                    open_right,
                    sign_role: SignRole::None,
                };
                if !open_left && !open_right {
                    let help = "start or end the alternative with its own rule, or drop its level";
                    error("this operator has no operand at either end", help);
                }
                let grouping = precedence.associativity;
                declared.entry(fixity.level).or_insert(grouping);
                if open_left
                    && open_right
                    && *associativity.entry(fixity.level).or_insert(grouping) != grouping
                {
                    let help = "give this operator a level of its own";
                    error("operators of one level associate in different ways", help);
                }
            }
            if has_operator(&expr) {
                let help = "only a whole alternative of a rule can be an operator";
                error("a precedence stands inside a group", help);
            }
            fixities.push(fixity);
            plain.push(Alternative {
                expr,
                is_infix: fixity.open_left && fixity.open_right,
                is_prefix: !fixity.open_left && fixity.open_right,
            });
        }
        let (mut sorted, mut groups) = (Vec::new(), Vec::new());
        let separated = signs::separate(written, &plain, &mut grammar.rules);
        for (fixity, parts) in fixities.into_iter().zip(separated) {
            for (sign_role, expr) in parts {
                let fixity = Fixity {
                    sign_role,
                    ..fixity
                };
                // Only neighbours share a group, so that groups keep the order of the alternatives.
                if groups.last() != Some(&fixity) {
                    groups.push(fixity);
                }
                sorted.push((groups.len() - 1, expr));
            }
        }
        // A level groups as its infix operators say. Only without any do its unary ones decide.
        declared.extend(associativity);
        Self {
            grammar,
            id,
            alternatives: sorted,
            groups,
            associativity: declared,
            operands: Map::default(),
            members: Map::default(),
            unwritten: Vec::new(),
        }
    }

    fn finish(mut self) {
        let all = (self.alternatives.clone().into_iter())
            .map(|(group, expr)| self.bind(expr, self.bounds_inside(group, Bounds::default())))
            .collect();
        self.grammar.rules[self.id.index()].body.kind = ExprKind::Alt(all);

        let location = self.grammar.rule(self.id).location;
        while let Some(bounds) = self.unwritten.pop() {
            let mut choices = Vec::new();
            for (group, fixity) in self.groups.clone().into_iter().enumerate() {
                if (!fixity.open_left || fixity.level >= bounds.left)
                    && (!fixity.open_right || fixity.level >= bounds.right)
                    && !(bounds.follows_empty && fixity.sign_role == SignRole::Sign)
                {
                    choices.push(Expr::new(
                        ExprKind::Rule(self.member(group, bounds)),
                        location,
                    ));
                }
            }
            self.grammar.rules[self.operands[&bounds].index()].body.kind = ExprKind::Alt(choices);
        }
    }

    /// The rule for any operand within `bounds`.
    fn operand(&mut self, bounds: Bounds) -> KindId {
        if let Some(&rule) = self.operands.get(&bounds) {
            return rule;
        }
        let visibility = match self.grammar.rule(self.id).visibility {
            Visibility::Node => Visibility::Alias,
            Visibility::Text if bounds == Bounds::default() => Visibility::Text,
            Visibility::Text => Visibility::DroppedText,
            other => other,
        };
        let rule = self.add(Vec::new(), visibility);
        self.operands.insert(bounds, rule);
        self.unwritten.push(bounds);
        rule
    }

    /// The rule for one group's alternatives within `bounds`.
    fn member(&mut self, group: usize, bounds: Bounds) -> KindId {
        let operands = self.bounds_inside(group, bounds);
        if let Some(&rule) = self.members.get(&(group, operands)) {
            return rule;
        }
        let own = self
            .alternatives
            .iter()
            .filter(|alternative| alternative.0 == group);
        let own: Vec<_> = own.map(|alternative| alternative.1.clone()).collect();
        let body = own
            .into_iter()
            .map(|expr| self.bind(expr, operands))
            .collect();
        let rule = self.add(body, self.grammar.rule(self.id).visibility);
        self.members.insert((group, operands), rule);
        rule
    }

    fn add(&mut self, alternatives: Vec<Expr>, visibility: Visibility) -> KindId {
        let written = self.grammar.rule(self.id);
        self.grammar.rules.push(ResolvedRule {
            name: written.name.clone(),
            location: written.location,
            body: Expr::new(ExprKind::Alt(alternatives), written.body.location),
            visibility,
            spacing: written.spacing,
            label: written.label.clone(),
            stands_for: Some(self.id),
        });
        KindId::new(self.grammar.rules.len() - 1)
    }

    fn bind(&mut self, mut expr: Expr, (first, last): Operands) -> Expr {
        for (edge, bounds) in edges(&mut expr, self.id).into_iter().zip([first, last]) {
            if let (Some(edge), Some(bounds)) = (edge, bounds) {
                edge.kind = ExprKind::Rule(self.operand(bounds));
            }
        }
        expr
    }

    fn bounds_inside(&self, group: usize, outer: Bounds) -> Operands {
        let Fixity {
            level,
            open_left,
            open_right,
            sign_role,
        } = self.groups[group];
        let grouping = self.associativity.get(&level);
        let bound = |side| {
            if grouping == Some(&side) {
                level
            } else {
                level + 1
            }
        };
        let first = Bounds {
            right: bound(Associativity::Left),
            ..outer
        };
        let last = Bounds {
            left: bound(Associativity::Right),
            right: outer.right,
            follows_empty: sign_role == SignRole::Empty,
        };
        (
            open_left.then(|| self.tightest(first)),
            open_right.then(|| self.tightest(last)),
        )
    }

    /// The highest bounds that allow the same operands, so that equal rules are shared. With levels
    /// 1 and 5 alone, for example, a bound of 2 is as good as 5. An infix operator is open to both
    /// sides and must pass the higher bound, so the lower bound matters only to unary operators.
    fn tightest(&self, bounds: Bounds) -> Bounds {
        let lowest = |from: u64, wanted: fn(&Fixity) -> bool| {
            let levels = self
                .groups
                .iter()
                .filter(|group| wanted(group))
                .map(|group| group.level);
            levels
                .filter(|&level| level >= from)
                .min()
                .unwrap_or(u64::MAX)
        };
        let higher = bounds.left.max(bounds.right);
        let infix = lowest(higher, |group| group.open_left || group.open_right);
        Bounds {
            left: lowest(bounds.left, |group| group.open_left && !group.open_right).min(infix),
            right: lowest(bounds.right, |group| group.open_right && !group.open_left).min(infix),
            ..bounds
        }
    }
}
