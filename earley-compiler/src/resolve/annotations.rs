//! Checks annotations, such as `port -> u16;`, which say something of a rule defined elsewhere.

use super::lower::Lowering;
use crate::definition::Effect;
use crate::diagnostic::{Diagnostic, Lint};

impl Lowering<'_> {
    /// Reports those that can have no effect. Call it when all rules have been reached.
    pub(super) fn check_annotations(&mut self) {
        let scope = self.scope;
        // A wrong name may be all that leaves a rule unused.
        let is_sound = !self.diagnostics.iter().any(Diagnostic::is_error);
        for id in scope.entry_ids() {
            let entry = scope.entry(id);
            let definitions = entry
                .definitions
                .iter()
                .map(|&id| scope.sources.definition(id));
            let annotations = definitions.filter(|found| found.effect == Effect::Annotate);
            for found in annotations.filter(|_| entry.merged_into.is_none()) {
                let (name, location) = (&found.name, found.location);
                if scope.head(id).effect == Effect::Annotate {
                    self.diagnostics.push(Diagnostic {
                        message: format!("there is no rule `{name}` to annotate"),
                        ..self.explainer.undefined(name, location, entry.space)
                    });
                } else if is_sound
                    && !self.is_used(id)
                    && !found.attributes.allow.contains(&Lint::UnusedRule)
                {
                    self.diagnostics.push(Diagnostic::warning(
                        Lint::UnusedRule,
                        location,
                        format!("no start rule reaches `{name}`, so this has no effect"),
                        "name the rule in `start`, or remove this",
                    ));
                }
            }
        }
    }
}
