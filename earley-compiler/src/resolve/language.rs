//! The checks that only a grammar under `#![language]` needs.

use earley_tables::KindId;

use super::analysis::for_each_call;
use super::scope::{Scope, SpaceId};
use crate::ast::{Expr, ExprKind, Location, MAX_DEPTH};
use crate::definition::LanguageOptions;
use crate::diagnostic::Diagnostic;
use crate::resolved::{Language, Resolved, Spacing, Visibility};

/// Reports options that cannot have the effect that the user expects.
pub(super) fn check_options(
    scope: &Scope<'_>,
    options: &LanguageOptions,
    diagnostics: &mut Vec<Diagnostic>,
) {
    if let (None, Some((_, location))) = (&options.word, options.soft.first()) {
        diagnostics.push(Diagnostic::error(
            *location,
            "`soft` needs a `word` rule: without one, no keyword is reserved",
            "name the rule for identifiers as the `word`, or drop `soft`",
        ));
    }
    for name in Language::LAYOUT.iter().filter(|_| options.indent) {
        if let Some(head) = scope
            .get(SpaceId::MAIN, name)
            .map(|entry| scope.head(entry))
        {
            diagnostics.push(Diagnostic::error(
                head.location,
                format!(
                    "rule `{}` hides the `{name}` that `indent` supplies",
                    head.name
                ),
                "names ignore case: rename this rule, or remove it",
            ));
        }
    }
}

/// The repetitions of letters or digits between which text is skipped, each with its rule. In
/// `number = 1*DIGIT` without `#[text]`, each digit is a token, so `1 2` is one number.
pub(super) fn spaced_letters(grammar: &Resolved) -> Vec<(KindId, Location)> {
    let is_phrase = |rule: KindId| {
        let rule = grammar.rule(rule);
        matches!(rule.visibility, Visibility::Node | Visibility::Dropped)
    };
    let is_spaced = |rule: KindId| is_phrase(rule) && grammar.rule(rule).spacing != Spacing::Tight;
    let reach = |mut pending: Vec<KindId>, passes: &dyn Fn(KindId) -> bool| {
        let mut seen = vec![false; grammar.rules.len()];
        while let Some(rule) = pending.pop() {
            if passes(rule) && !core::mem::replace(&mut seen[rule.index()], true) {
                for_each_call(&grammar.rule(rule).body, &mut |callee| pending.push(callee));
            }
        }
        seen
    };
    // If every rule is a start rule, so are the parts of tokens, and those are never spaced.
    let ids = (0..grammar.rules.len()).map(KindId::new);
    let in_tokens = reach(ids.clone().filter(|&id| !is_spaced(id)).collect(), &|_| {
        true
    });
    let is_root = |&(index, start): &(usize, &KindId)| index == 0 || !in_tokens[start.index()];
    let roots = grammar.starts.iter().enumerate().filter(is_root);
    let mut roots: Vec<_> = roots.map(|(_, &start)| start).collect();
    roots.extend(
        ids.clone()
            .filter(|&id| grammar.rule(id).spacing == Spacing::Spaced),
    );
    let spaced = reach(roots, &is_spaced);
    ids.filter(|id| spaced[id.index()] && grammar.skip.is_some())
        .filter_map(|id| Some((id, repeated_letters(grammar, &grammar.rule(id).body)?)))
        .collect()
}

fn repeated_letters(grammar: &Resolved, expr: &Expr<KindId>) -> Option<Location> {
    match &expr.kind {
        ExprKind::Except(..) | ExprKind::NotBefore(_) => None,
        ExprKind::Repeat { max, body, .. }
            if max.is_none_or(|max| max > 1) && has_letters(grammar, body, &mut { MAX_DEPTH }) =>
        {
            Some(expr.location)
        }
        _ => expr
            .children()
            .find_map(|part| repeated_letters(grammar, part)),
    }
}

/// Whether one of its alternatives is a range with letters or digits that is no text rule.
fn has_letters(grammar: &Resolved, expr: &Expr<KindId>, fuel: &mut usize) -> bool {
    let Some(left) = fuel.checked_sub(1) else {
        return false;
    };
    *fuel = left;
    match &expr.kind {
        &ExprKind::Range(first, last) => {
            first < last && (first..=last.min(0x7F)).any(|at| (at as u8).is_ascii_alphanumeric())
        }
        &ExprKind::Rule(rule) => {
            let rule = grammar.rule(rule);
            !matches!(rule.visibility, Visibility::Text | Visibility::DroppedText)
                && has_letters(grammar, &rule.body, fuel)
        }
        ExprKind::Except(inner, _) | ExprKind::Note(_, inner) => has_letters(grammar, inner, fuel),
        ExprKind::Alt(parts) => parts.iter().any(|part| has_letters(grammar, part, fuel)),
        _ => false,
    }
}
