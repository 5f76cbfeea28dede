//! Infix beats prefix beside an operator that is left out.
//!
//! With `e ["*"] e`, `e "-" e` and `"-" e`, the input `5 - 2` is a difference, but also 5 times
//! minus 2. No level can settle that, since the two readings use different operators. People mean
//! the difference, so the operand after an empty operator may not start with a *sign*: a prefix
//! operator that is spelled like an infix one.
//!
//! One alternative can hold both kinds, as `("-" / "!") e` does, and as `e ["*"] e` holds an empty
//! operator and a written one. Such an alternative is taken apart into its spellings.

use earley_tables::KindId;

use super::terminals::Terminals;
use crate::analysis::Nullability;
use crate::ast::ExprKind;
use crate::resolved::{Resolved, ResolvedRule, Visibility};

type Expr = crate::ast::Expr<KindId>;

/// A part with more spellings than this, or behind more rules than this, is not taken apart.
const MAX_SPELLINGS: usize = 256;
const MAX_RULE_DEPTH: usize = 4;
/// How many expressions may be looked at for one alternative.
const FUEL: usize = 2000;

/// What an alternative has to do with signs.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum SignRole {
    #[default]
    None,
    /// An infix operator with nothing between its operands.
    Empty,
    /// A prefix operator that is spelled like an infix one.
    Sign,
}

/// An alternative of a rule with operators.
pub(super) struct Alternative {
    pub(super) expr: Expr,
    pub(super) is_infix: bool,
    pub(super) is_prefix: bool,
}

/// The grammar as it was written, before any rule became a family.
pub(super) struct Written<'a> {
    pub(super) grammar: &'a Resolved,
    pub(super) nullability: Nullability,
    /// By [`KindId`].
    pub(super) has_operators: Vec<bool>,
}

/// One way to match an expression.
#[derive(Clone)]
struct Spelling<'a> {
    /// The expression with every other way taken out. Its tags and nodes are as they were.
    expr: Expr,
    pieces: Vec<Piece<'a>>,
}

#[derive(Clone)]
enum Piece<'a> {
    Terminal(Terminals),
    Guard(&'a Expr),
    /// Something that consumes and was not taken apart, such as an operand.
    Other(&'a Expr),
}

/// Gives each alternative its role, or its parts theirs. Rules that the parts need go in `rules`.
pub(super) fn separate(
    written: &Written<'_>,
    alternatives: &[Alternative],
    rules: &mut Vec<ResolvedRule>,
) -> Vec<Vec<(SignRole, Expr)>> {
    let first_new = rules.len();
    let mut speller = Speller {
        written,
        rules,
        fuel: 0,
    };
    let has_prefix = alternatives.iter().any(|found| found.is_prefix);
    let mut spelled = Vec::new();
    for found in alternatives {
        speller.fuel = FUEL;
        let matters = has_prefix && (found.is_infix || found.is_prefix);
        spelled.push(if matters {
            speller.spellings(&found.expr, 0)
        } else {
            Vec::new()
        });
    }
    let infixes = alternatives
        .iter()
        .zip(&spelled)
        .filter(|pair| pair.0.is_infix);
    let infixes: Vec<_> = infixes.flat_map(|pair| pair.1).collect();
    let role = |found: &Alternative, spelling: &Spelling<'_>| {
        let is_spelled_alike = |infix: &&Spelling<'_>| covers(&infix.pieces[1..], &spelling.pieces);
        if found.is_infix && spelling.is_two_operands() {
            SignRole::Empty
        } else if found.is_prefix && infixes.iter().any(is_spelled_alike) {
            SignRole::Sign
        } else {
            SignRole::None
        }
    };
    let has_empty = infixes.iter().any(|infix| infix.is_two_operands());
    let parts = |(found, spellings): (&Alternative, &Vec<Spelling<'_>>)| {
        let spellings = spellings.iter().filter(|_| has_empty);
        let parts: Vec<_> = spellings
            .map(|one| (role(found, one), one.expr.clone()))
            .collect();
        let first = parts.first().map_or(SignRole::None, |part| part.0);
        match parts.iter().all(|part| part.0 == first) {
            true => vec![(first, found.expr.clone())],
            false => parts,
        }
    };
    let separated = alternatives.iter().zip(&spelled).map(parts).collect();
    if !has_empty {
        rules.truncate(first_new);
    }
    separated
}

impl Spelling<'_> {
    fn is_two_operands(&self) -> bool {
        let consuming = self
            .pieces
            .iter()
            .filter(|piece| !matches!(piece, Piece::Guard(_)));
        consuming.count() == 2
    }
}

/// Whether `infix` is sure to match wherever `prefix` does.
fn covers(mut infix: &[Piece<'_>], prefix: &[Piece<'_>]) -> bool {
    for piece in prefix {
        let is_covered = match (infix.first(), piece) {
            (Some(Piece::Terminal(all)), Piece::Terminal(some)) => some.without(all).is_empty(),
            (Some(Piece::Guard(a)), Piece::Guard(b)) | (Some(Piece::Other(a)), Piece::Other(b)) => {
                is_alike(a, b)
            }
            _ => false,
        };
        match piece {
            _ if is_covered => infix = &infix[1..],
            // A guard that only the prefix operator has makes it match less.
            Piece::Guard(_) => {}
            _ => return false,
        }
    }
    infix.is_empty()
}

fn is_alike(a: &Expr, b: &Expr) -> bool {
    let [mut a, mut b] = [a.clone(), b.clone()];
    a.relocate(b.location);
    b.relocate(b.location);
    a == b
}

struct Speller<'a, 'r> {
    written: &'a Written<'a>,
    rules: &'r mut Vec<ResolvedRule>,
    fuel: usize,
}

impl<'a> Speller<'a, '_> {
    /// The spellings of `expr`, in its order of preference. `depth` counts the rules around it.
    fn spellings(&mut self, expr: &'a Expr, depth: usize) -> Vec<Spelling<'a>> {
        let apart = self.take_apart(expr, depth);
        apart
            .filter(|all| all.len() <= MAX_SPELLINGS)
            .unwrap_or_else(|| whole(expr, vec![Piece::Other(expr)]))
    }

    fn take_apart(&mut self, expr: &'a Expr, depth: usize) -> Option<Vec<Spelling<'a>>> {
        self.fuel = self.fuel.checked_sub(1)?;
        let at = |kind| Expr::new(kind, expr.location);
        Some(match &expr.kind {
            ExprKind::Alt(parts) => parts
                .iter()
                .flat_map(|part| self.spellings(part, depth))
                .collect(),
            ExprKind::Seq(parts) => self.sequence(expr, parts, depth)?,
            ExprKind::Repeat {
                min: 1,
                max: Some(1),
                body,
            } => self.spellings(body, depth),
            ExprKind::Repeat { min: 0, max, body } if *max != Some(0) => {
                let mut all = match max {
                    Some(1) => self.spellings(body, depth),
                    _ if self.written.nullability.is_nullable(body) => return None,
                    _ => {
                        let (min, max, body) = (1, *max, body.clone());
                        whole(
                            &at(ExprKind::Repeat { min, max, body }),
                            vec![Piece::Other(expr)],
                        )
                    }
                };
                all.extend(whole(&at(ExprKind::Seq(Vec::new())), Vec::new()));
                all
            }
            ExprKind::Note(_, inner) | ExprKind::Tag(_, inner) | ExprKind::Capture(inner) => {
                let mut all = self.spellings(inner, depth);
                for spelling in &mut all {
                    let mut wrapped = expr.clone();
                    *wrapped.children_mut().next()? = spelling.expr.clone();
                    spelling.expr = wrapped;
                }
                all
            }
            &ExprKind::Rule(rule) => self.rule(expr, rule, depth)?,
            ExprKind::NotBefore(class) => whole(expr, vec![Piece::Guard(class)]),
            _ => {
                let string = Terminals::string(expr, self.written.grammar.unit)?;
                whole(expr, string.into_iter().map(Piece::Terminal).collect())
            }
        })
    }

    fn sequence(
        &mut self,
        expr: &Expr,
        parts: &'a [Expr],
        depth: usize,
    ) -> Option<Vec<Spelling<'a>>> {
        let mut all = vec![(Vec::new(), Vec::new())];
        for part in parts {
            let endings = self.spellings(part, depth);
            if all.len() * endings.len() > MAX_SPELLINGS {
                return None;
            }
            let mut longer = Vec::new();
            for (exprs, pieces) in &all {
                for Spelling { expr, pieces: more } in &endings {
                    longer.push((
                        [exprs, core::slice::from_ref(expr)].concat(),
                        [&pieces[..], more].concat(),
                    ));
                }
            }
            all = longer;
        }
        let spelling = |(parts, pieces)| Spelling {
            expr: Expr::new(ExprKind::Seq(parts), expr.location),
            pieces,
        };
        Some(all.into_iter().map(spelling).collect())
    }

    /// A rule with several spellings gets a copy for each, which makes the same node.
    fn rule(&mut self, expr: &Expr, rule: KindId, depth: usize) -> Option<Vec<Spelling<'a>>> {
        if depth == MAX_RULE_DEPTH || self.written.has_operators[rule.index()] {
            return None;
        }
        let original = self.written.grammar.rule(rule);
        // Under `language`, the ranges of such a rule are the codes of one token.
        let grammar = self.written.grammar;
        if grammar.language.is_some() && original.visibility == Visibility::Core {
            let codes = original
                .body
                .children()
                .map(|range| Terminals::string(range, grammar.unit));
            if let (ExprKind::Alt(_), Some(codes)) =
                (&original.body.kind, codes.collect::<Option<Vec<_>>>())
            {
                let token = Terminals::union(codes.into_iter().flatten());
                return Some(whole(expr, vec![Piece::Terminal(token)]));
            }
        }
        let mut all = self.spellings(&original.body, depth + 1);
        if let [only] = &mut all[..] {
            only.expr = expr.clone();
            return Some(all);
        }
        for spelling in &mut all {
            let copy = ExprKind::Rule(KindId::new(self.rules.len()));
            self.rules.push(ResolvedRule {
                body: core::mem::replace(&mut spelling.expr, Expr::new(copy, expr.location)),
                stands_for: original.stands_for.or(Some(rule)),
                ..original.clone()
            });
        }
        Some(all)
    }
}

fn whole<'a>(expr: &Expr, pieces: Vec<Piece<'a>>) -> Vec<Spelling<'a>> {
    let expr = expr.clone();
    vec![Spelling { expr, pieces }]
}
