//! Takes the skip rule apart.
//!
//! Any number of the rule may be skipped, so `blank = *(SP / comment)` means the same as the two
//! tokens `SP` and `comment`. Kept whole, it would take a space and the doc comment after it as one
//! longest token, and nobody could ask for the comments.

use earley_tables::KindId;
use earley_tables::lexer::TokenRole;

use super::forms::{Expr, Lengths, meaning, text, unwrapped};
use super::vocabulary::Vocabulary;
use crate::analysis::{Emptiness, Nullability};
use crate::ast::ExprKind;
use crate::hash::Set;
use crate::resolved::Resolved;

/// How many expressions are looked at to find how a comment opens.
const FUEL: usize = 200;

/// Adds a token for each part of the rule `skip`, and one for the opening of each comment.
pub(super) fn add_skipped(
    grammar: &Resolved,
    skip: KindId,
    nullability: &Nullability,
    vocabulary: &mut Vocabulary,
) {
    let lengths = Lengths::new(grammar);
    let mut seen = Set::from_iter([skip]);
    let mut pending = vec![(skip, &grammar.rule(skip).body)];
    while let Some((owner, expr)) = pending.pop() {
        let expr = unwrapped(expr);
        let is_loose = match &expr.kind {
            &ExprKind::Rule(rule) => {
                pending.extend(seen.insert(rule).then(|| (rule, &grammar.rule(rule).body)));
                continue;
            }
            // A class of hundreds of ranges is one token.
            ExprKind::Alt(parts) => !parts
                .iter()
                .all(|at| matches!(at.kind, ExprKind::Range(..))),
            ExprKind::Repeat { min, max, .. } => *min <= 1 && *max != Some(0),
            ExprKind::Seq(_) => nullability.emptiness(expr) == Emptiness::Possible,
            _ => false,
        };
        if is_loose {
            pending.extend(expr.children().rev().map(|part| (owner, part)));
            continue;
        }
        let rule = grammar.rule(owner);
        let name = rule.label.as_ref().unwrap_or(&rule.name);
        if !lengths.is_unbounded(expr) {
            vocabulary.add(expr.clone(), name, TokenRole::Blank, owner);
            continue;
        }
        let comment = vocabulary.add(expr.clone(), name, TokenRole::Comment, owner);
        if let Some(opener) = opener(grammar, expr, &mut { FUEL }) {
            vocabulary.add(opener, name, TokenRole::Opener(comment), owner);
        }
    }
}

/// The strings that a comment starts with, and the lookaheads among them: `"/*"`, or `"#" !"["`.
fn opener(grammar: &Resolved, expr: &Expr, fuel: &mut usize) -> Option<Expr> {
    *fuel = fuel.checked_sub(1)?;
    let expr = meaning(grammar, expr);
    let kind = match &expr.kind {
        ExprKind::Except(kept, _) => return opener(grammar, kept, fuel),
        ExprKind::Alt(parts) => {
            let openers = parts.iter().filter_map(|part| opener(grammar, part, fuel));
            ExprKind::Alt(openers.collect())
        }
        ExprKind::Seq(parts) => {
            let mut opening = vec![opener(grammar, parts.first()?, fuel)?];
            if is_fixed(grammar, &parts[0]) {
                let rest = parts[1..].iter().take_while(|part| is_fixed(grammar, part));
                opening.extend(rest.cloned());
            }
            ExprKind::Seq(opening)
        }
        _ if text(expr)?.starts_with(|first: char| !first.is_whitespace()) => expr.kind.clone(),
        _ => return None,
    };
    Some(Expr::new(kind, expr.location))
}

/// Whether it is a string, a choice of strings or a lookahead.
fn is_fixed(grammar: &Resolved, expr: &Expr) -> bool {
    let is_string = |expr| text(meaning(grammar, expr)).is_some();
    match &meaning(grammar, expr).kind {
        ExprKind::Alt(parts) => parts.iter().all(is_string),
        ExprKind::NotBefore(_) => true,
        _ => is_string(expr),
    }
}
