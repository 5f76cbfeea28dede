//! The plans of rules that have a type of the user's: `rule -> Type`.

use earley_compiler::ast::Location;
use earley_compiler::resolved::Visibility;
use proc_macro2::TokenStream;

use super::facts::Alternative;
use super::lower::{Lowering, Purpose, silent, with_operator};
use super::{Decision, Expr, ExprKind, Maker, Plan};

impl<'g> Lowering<'g> {
    pub(super) fn value_rule(&mut self, body: &'g Expr, value: &TokenStream) -> Plan {
        let alternatives = self.facts.alternatives(body);
        let rule = self.facts.grammar.rule(self.rule);
        if self.is_all_text(body, &alternatives) {
            if is_unit(value) {
                return silent(body).make(Maker::Unit, None);
            }
            if self.facts.input.settings.lexer.is_none() {
                return silent(body).make(Maker::Convert, None);
            }
            if let Some(location) = self.facts.annotated_type(self.rule) {
                let message = format!(
                    "rule `{}` is made of tokens, so it has no text to convert",
                    rule.name
                );
                self.report(location, message, "give each of its alternatives an action");
                return silent(body).make(Maker::Unit, None);
            }
        }
        if rule.visibility != Visibility::Node && alternatives.len() > 1 {
            let message = format!("the text rule `{}` cannot choose among actions", rule.name);
            self.report(
                rule.location,
                message,
                "group the alternatives, and give them one action: `(a / b) => { … }`",
            );
            return silent(body).make(Maker::Unit, None);
        }
        let mut arms: Vec<_> = alternatives
            .iter()
            .map(|found| self.value_arm(found, value))
            .collect();
        match arms.len() {
            1 => arms.remove(0),
            _ => Plan::Choice {
                arms,
                by: Decision::Tag,
            },
        }
    }

    /// Whether the rule has no action and no part, so that only its text can give its value.
    ///
    /// In `flag -> bool = "yes" / "no"` the actions have surely been forgotten, so a choice of
    /// strings counts only if the rule is marked as text.
    fn is_all_text(&self, body: &Expr, alternatives: &[Alternative<'_>]) -> bool {
        let is_plain = |found: &Alternative<'_>| found.action.is_none() && found.name.is_none();
        // What is left of a choice here is one with no alternatives, which has no text either.
        let is_string = |found: &Alternative<'_>| {
            matches!(found.body.kind, ExprKind::Literal { .. } | ExprKind::Alt(_))
        };
        let is_text = self.facts.grammar.rule(self.rule).visibility == Visibility::Text;
        alternatives.iter().all(is_plain)
            && (is_text || !self.facts.has_data(body) && !alternatives.iter().all(is_string))
    }

    fn value_arm(&mut self, alternative: &Alternative<'g>, value: &TokenStream) -> Plan {
        let inherits = self.facts.has_super(self.rule, alternative.body);
        self.purpose = match alternative.action {
            Some(_) if inherits => Purpose::Type,
            None if !is_unit(value) => Purpose::Value,
            _ => Purpose::Variables,
        };
        let part = if self.facts.is_opaque(self.rule) {
            silent(alternative.body)
        } else {
            self.lower(alternative.body)
        };
        let location = alternative.body.location;
        let maker = match (alternative.action, alternative.name) {
            (Some((block, _)), _) => Maker::Action {
                block: block.clone(),
                inherits,
            },
            (None, Some((_, location))) => self.refuse_variant(location),
            _ if is_unit(value) => Maker::Unit,
            _ if part.fields.len() == 1 => Maker::Forward(location),
            _ => self.ask_for_action(location),
        };
        with_operator(alternative, part.make(maker, None))
    }

    fn refuse_variant(&mut self, location: Location) -> Maker {
        let name = &self.facts.grammar.rule(self.rule).name;
        let message = format!("rule `{name}` has a type of its own, so it has no variants");
        self.report(
            location,
            message,
            "write the value as an action: `=> { … }`",
        );
        Maker::Unit
    }

    fn ask_for_action(&mut self, location: Location) -> Maker {
        if !self.is_damaged() {
            let name = &self.facts.grammar.rule(self.rule).name;
            let message = format!("this alternative of `{name}` needs an action");
            let help = "add `=> { … }`; only an alternative with exactly one value can pass it on";
            self.report(location, message, help);
        }
        Maker::Unit
    }
}

fn is_unit(value: &TokenStream) -> bool {
    value.to_string().replace(' ', "") == "()"
}
