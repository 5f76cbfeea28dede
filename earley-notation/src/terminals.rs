//! Fits a resolved grammar to a lexer, whose tokens reach the engine as octets.

use earley_compiler::Diagnostic;
use earley_compiler::ast::ExprKind;
use earley_compiler::resolved::{Resolved, Visibility};
use earley_tables::KindId;

type Expr = earley_compiler::ast::Expr<KindId>;

/// Puts each named token in place of its name, and reports all that matches characters.
pub fn use_tokens(grammar: &mut Resolved, diagnostics: &mut Vec<Diagnostic>) {
    let written = grammar.clone();
    for rule in grammar
        .rules
        .iter_mut()
        .filter(|rule| rule.visibility != Visibility::Core)
    {
        fit(&mut rule.body, &written, diagnostics);
    }
}

fn fit(expr: &mut Expr, grammar: &Resolved, diagnostics: &mut Vec<Diagnostic>) {
    let is_of_characters = match &expr.kind {
        ExprKind::Rule(id) => {
            let rule = grammar.rule(*id);
            // The rule that stands for a named token is written where its name is.
            if matches!(rule.body.kind, ExprKind::Token { .. })
                && rule.body.location == rule.location
            {
                expr.kind = rule.body.kind.clone();
            }
            rule.visibility == Visibility::Core
        }
        ExprKind::Literal { text, .. } => !text.is_empty(),
        ExprKind::Series(_) | ExprKind::Range(..) | ExprKind::Matcher { .. } => true,
        _ => false,
    };
    if is_of_characters {
        let message = "this matches characters, but the grammar reads tokens";
        let help = "let the lexer match it, and list its token in `#![tokens(…)]`";
        diagnostics.push(Diagnostic::error(expr.location, message, help));
    }
    expr.children_mut()
        .for_each(|child| fit(child, grammar, diagnostics));
}
