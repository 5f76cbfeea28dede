//! Rules and their names.

use earley_compiler::ast::{Expr, ExprKind};
use earley_compiler::{Definition, Diagnostic, Effect, Name, Severity};

use super::{Note, Read, Reader, RustParts};

const RULE_FORM: &str = "a rule is written `name = elements;`";

impl Reader {
    pub(super) fn items(&mut self) {
        while !self.stream.is_done() {
            if self.sees_grammar_attribute() {
                self.grammar_attribute();
            } else {
                self.rule();
            }
        }
        self.check_fallbacks();
        self.define_named_tokens();
    }

    fn check_fallbacks(&mut self) {
        let rules = || self.input.definitions.iter().zip(&self.input.rust);
        for (rule, rust) in rules() {
            let has_type = || {
                rules().any(|(other, rust)| {
                    rust.value.is_some() && other.name.rule.eq_ignore_ascii_case(&rule.name.rule)
                })
            };
            if let Some(&(_, location)) = rust
                .fallback
                .as_ref()
                .filter(|_| !has_type() && !rule.broken)
            {
                let message = format!(
                    "rule `{}` has a fallback, but no type of its own",
                    rule.name
                );
                let help = "write `name -> Type = …;`, or remove it: recovery makes generated types by itself";
                self.input
                    .diagnostics
                    .push(Diagnostic::error(location, message, help));
            }
        }
    }

    fn rule(&mut self) {
        let attributes = self.rule_attributes();
        if attributes.is_removed {
            return self.skip_rule();
        }
        let (start, earlier_notes) = (self.stream.position(), self.input.notes.len());
        let name = self.name();
        let Some(name) = self.recover(name) else {
            return self.skip_rule();
        };
        let location = self.stream.since(start);
        let nothing = Expr::new(ExprKind::Alt(Vec::new()), location);
        let mut definition = Definition {
            attributes: attributes.known,
            ..Definition::new(name, location, Effect::Define, nothing)
        };
        let mut rust = RustParts {
            docs: attributes.docs,
            value: None,
            fallback: attributes.fallback,
        };
        let outcome = self.after_name(&mut definition, &mut rust);
        if self.recover(outcome).is_none() {
            definition.broken = true;
            self.skip_rule();
        }
        let is_action = |note: &Note| matches!(note, Note::Action(_));
        definition.has_value =
            rust.value.is_some() || self.input.notes[earlier_notes..].iter().any(is_action);
        let is_allowed = |found: &Diagnostic| matches!(found.severity, Severity::Warning(lint) if definition.attributes.allow.contains(&lint));
        definition
            .problems
            .extend(self.warnings.drain(..).filter(|found| !is_allowed(found)));
        self.input.definitions.push(definition);
        self.input.rust.push(rust);
    }

    fn after_name(&mut self, definition: &mut Definition, rust: &mut RustParts) -> Read<()> {
        definition.parameters = self.parameters()?;
        if self.stream.eat("->") {
            rust.value = Some(self.rust(&["="], "write `name -> Type = …;`")?);
        }
        // With nothing to say of the rule, a name alone is more likely a mistake.
        let has_attributes =
            definition.has_attributes() || !rust.docs.is_empty() || rust.fallback.is_some();
        if (has_attributes || rust.value.is_some()) && self.stream.eat(";") {
            definition.effect = Effect::Annotate;
            // A value that is converted from the text has no use for children.
            definition.attributes.text |= rust.value.is_some() && !definition.attributes.hide;
            return Ok(());
        }
        if self.stream.sees("=>") {
            let help = "an action follows elements; for those that the rule already has, write `name -> Type = super => { … };`";
            return self.stream.unexpected("`=` and the rule's elements", help);
        }
        let help = match rust.value {
            Some(_) => {
                "write `name -> Type = elements;`, or `name -> Type;` to convert a rule's text"
            }
            None => RULE_FORM,
        };
        self.stream.expect("=", help)?;
        if self.stream.eat("/") {
            definition.effect = Effect::Extend;
        }
        definition.body = self.body(&definition.name)?;
        if self.stream.eat(";") {
            return Ok(());
        }
        if !self.stream.is_done() && !self.sees_next_item() {
            return self.stream.unexpected("`;` or `/`", self.hint());
        }
        let last = self.stream.since(self.stream.position() - 1);
        let message = format!("the rule `{}` has no `;`", definition.name);
        self.report(last, message, "add `;` after this");
        Ok(())
    }

    fn skip_rule(&mut self) {
        while !self.stream.eat(";") && self.stream.take().is_some() {}
    }

    /// Whether a rule or an attribute starts here.
    pub(super) fn sees_next_item(&mut self) -> bool {
        let start = self.stream.position();
        let defines = self.stream.ident(0).is_some()
            && self.name().is_ok()
            && self.parameters().is_ok()
            && (self.stream.sees("->") || (self.stream.sees("=") && !self.stream.sees("=>")));
        self.stream.rewind(start);
        defines || self.sees_attribute() || self.sees_grammar_attribute()
    }

    /// Reads `host` or `uri::host`.
    pub(super) fn name(&mut self) -> Read<Name> {
        match self.word() {
            Some(first) => self.rest_of_name(first),
            None => self.stream.unexpected(
                "the name of a rule",
                "a name starts with a letter, and has no quotes",
            ),
        }
    }

    pub(super) fn rest_of_name(&mut self, first: String) -> Read<Name> {
        if !self.stream.eat("::") {
            return Ok(Name {
                namespace: None,
                rule: first,
            });
        }
        match self.word() {
            Some(rule) => Ok(Name {
                namespace: Some(first),
                rule,
            }),
            None => self.stream.unexpected(
                "the name of a rule",
                "an imported rule is written `uri::host`",
            ),
        }
    }

    /// Reads a name with hyphens, which is several tokens to Rust.
    pub(super) fn word(&mut self) -> Option<String> {
        let first = self.stream.take_ident()?.to_string();
        Some(self.rest_of_word(first.trim_start_matches("r#").into()))
    }

    pub(super) fn rest_of_word(&mut self, mut word: String) -> String {
        while self.stream.sees("-") {
            let ident = self.stream.ident(1).map(ToString::to_string);
            let Some(part) = ident.or_else(|| self.stream.number(1)) else {
                break;
            };
            self.stream.eat("-");
            self.stream.take();
            word = format!("{word}-{part}");
        }
        word
    }
}
