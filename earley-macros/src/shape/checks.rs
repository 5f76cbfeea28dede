//! Labels, types and actions that stand where they can have no effect.

use earley_compiler::Diagnostic;
use earley_compiler::ast::Location;
use earley_compiler::resolved::Visibility;
use proc_macro2::Ident;

use super::lower::Lowering;
use super::{Expr, ExprKind};
use crate::syntax::{Input, names_lifetime};

/// Reports what `#![owned]` cannot go with.
pub(super) fn check_settings(input: &Input, diagnostics: &mut Vec<Diagnostic>) {
    let Some(location) = input.settings.owned else {
        return;
    };
    if input.settings.lexer.is_some() {
        let message = "a grammar over tokens has no text to own";
        let help = "remove `#![owned]`: the types borrow nothing unless the tokens do";
        diagnostics.push(Diagnostic::error(location, message, help));
        return;
    }
    for (rule, rust) in input.definitions.iter().zip(&input.rust) {
        if rust.value.as_ref().is_some_and(names_lifetime) {
            let message = format!(
                "the type of `{}` has the lifetime `'a`, but the grammar is `owned`",
                rule.name
            );
            let help = "nothing can borrow the input: use `String` or `earley::OwnedSpan`, and write generated types without `<'a>`";
            diagnostics.push(Diagnostic::error(rule.location, message, help));
        }
    }
}

impl Lowering<'_> {
    /// Whether an earlier error took a part of the rule, which may be all that is wrong with it.
    pub(super) fn is_damaged(&self) -> bool {
        fn has_gap(expr: &Expr) -> bool {
            matches!(&expr.kind, ExprKind::Alt(parts) if parts.is_empty())
                || expr.children().any(has_gap)
        }
        has_gap(&self.facts.grammar.rule(self.rule).body)
            && self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Reports what the rule says that can have no effect.
    pub(super) fn check_rule(&mut self) {
        let (facts, rule) = (self.facts, self.facts.grammar.rule(self.rule));
        let name = &rule.name;
        let mut types = facts.value_types(self.rule);
        if let Some((first, location)) = types.next() {
            if let Some((_, other)) =
                types.find(|(other, _)| other.to_string() != first.to_string())
            {
                self.report(
                    other,
                    format!("rule `{name}` already has another type"),
                    "give the type once",
                );
            }
            if rule.visibility == Visibility::Hidden {
                let message = format!("rule `{name}` is hidden, so its actions would never run");
                self.report(
                    location,
                    message,
                    "use `#[text]` instead, or remove the type",
                );
            } else if facts.only_skipped.contains(&self.rule) {
                let message =
                    format!("rule `{name}` is only skipped, so its actions would never run");
                let help = "remove the type, or name the rule where its value is wanted";
                self.report(location, message, help);
            }
        } else if let Some((_, location)) = facts
            .alternatives(&rule.body)
            .iter()
            .find_map(|found| found.action)
        {
            let message = format!("rule `{name}` has an action but no type");
            self.report(location, message, format!("write `{name} -> Type = …`"));
        }
        let help = match rule.visibility {
            Visibility::Text if facts.annotated_type(self.rule).is_some() => {
                "`-> Type;` converts the whole text: remove the name, or write an action"
            }
            Visibility::Text => {
                "remove the name, or the `text`; an action has all the text in `span`"
            }
            Visibility::Hidden => "remove the name, or let the rule make a node",
            _ => return,
        };
        if let Some(location) = facts.first_name(&rule.body) {
            self.report(
                location,
                format!("rule `{name}` has no parts to name"),
                help,
            );
        }
    }

    /// Reports a variable of an action that has the name of the state.
    pub(super) fn check_variable(&mut self, label: &Ident, location: Location) {
        let state = self.facts.input.settings.state.as_ref();
        if state.is_some_and(|(name, _)| name == label) {
            self.report(
                location,
                format!("the label `{label}` is taken"),
                "the state has this name: choose another label",
            );
        }
    }

    /// Reports names and actions inside an exclusion or a lookahead, which are never read.
    pub(super) fn check_unread(&mut self, expr: &Expr) {
        if let Some(location) = self.facts.first_name(expr) {
            let help = "label the whole, as in `name:(word except keyword)`";
            self.report(
                location,
                "nothing inside `except` or `!` can be named",
                help,
            );
        }
        if let ExprKind::Except(kept, _) = &expr.kind
            && let ExprKind::Rule(rule) = kept.kind
            && self.facts.value_type(rule).is_some()
            && self.facts.node(expr).is_none()
        {
            let name = &self.facts.grammar.rule(rule).name;
            let message = format!("the actions of `{name}` cannot run under `except`");
            self.report(
                kept.location,
                message,
                format!("move the `except` into `{name}`, or make it `#[text]`"),
            );
        }
    }
}
