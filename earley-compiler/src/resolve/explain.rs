//! The wording of errors about names, with a guess at what was meant.

use core::cell::Cell;

use super::prose::Citation;
use super::scope::{EntryId, Scope, SpaceId};
use crate::ast::{Location, SourceId};
use crate::definition::{DefinitionId, Mention, Name};
use crate::diagnostic::Diagnostic;
use crate::suggest::closest;

/// How many names may be compared, in all, in search of suggestions.
const COMPARISONS: usize = 200_000;

/// A longer line was not wrapped by a formatter.
const LONGEST_WRAPPED_LINE: usize = 200;

pub(super) struct Explainer<'a> {
    scope: &'a Scope<'a>,
    comparisons_left: Cell<usize>,
}

impl<'a> Explainer<'a> {
    pub fn new(scope: &'a Scope<'a>) -> Self {
        Self {
            scope,
            comparisons_left: Cell::new(COMPARISONS),
        }
    }

    pub fn undefined(&self, name: &Name, location: Location, from: SpaceId) -> Diagnostic {
        let help = self.suggestion(name, from).unwrap_or_else(|| {
            let general = "define it, add the source that does, or let it match nothing with `lenient`";
            if self.follows_comment(location) {
                format!("if this line carries on the comment above, start it with `;`; or else {general}")
            } else {
                general.into()
            }
        });
        let error = Diagnostic::error(location, format!("undefined rule `{name}`"), help);
        self.with_dropped_text(error, name)
    }

    /// A name in the option called `option` is no rule.
    pub fn unknown_mention(&self, mention: &Mention, option: &str) -> Diagnostic {
        let Mention { name, location } = mention;
        let help = self.suggestion(name, SpaceId::MAIN);
        let help = help.unwrap_or_else(|| "name a rule of this grammar".into());
        let message = format!("undefined rule `{name}` in `{option}`");
        self.with_dropped_text(Diagnostic::error(*location, message, help), name)
    }

    pub fn no_base(&self, owner: EntryId) -> Diagnostic {
        let head = self.scope.head(owner);
        let general = "add the source that defines it before this one, or write `=`";
        let help = match self.suggestion(&head.name, self.scope.entry(owner).space) {
            Some(guess) => format!("{guess} Or else {general}"),
            None => general.into(),
        };
        let message = format!("`=/` adds to `{}`, which no `=` defines", head.name);
        Diagnostic::error(head.location, message, help)
    }

    pub fn duplicate(&self, owner: EntryId, second: DefinitionId) -> Diagnostic {
        let (first, second) = (
            self.scope.head(owner),
            self.scope.sources.definition(second),
        );
        let case = if first.name.rule == second.name.rule {
            ""
        } else {
            "rule names ignore case; "
        };
        Diagnostic::error(
            second.location,
            format!("rule `{}` is defined twice", second.name),
            format!("{case}write `=/` to add alternatives, or rename one of the two"),
        )
        .with_related(first.location, "first defined here")
    }

    pub fn prose(
        &self,
        text: &str,
        citation: Option<Citation<'_>>,
        location: Location,
        owner: EntryId,
    ) -> Diagnostic {
        let name = self.qualified(owner);
        let general =
            format!("define `{name}` in a later source, or let prose match nothing with `lenient`");
        let import = citation.and_then(|citation| match (citation.label, citation.number) {
            (Some(label), _) if label.chars().all(char::is_alphanumeric) => {
                Some(label.to_lowercase())
            }
            (_, number) => Some(format!("rfc{}", number?)),
        });
        let is_rule = self
            .scope
            .lookup(&text.into(), self.scope.entry(owner).space)
            .is_some();
        let help = match import {
            Some(import) => {
                format!("import the cited document under the name `{import}`, {general}")
            }
            None if is_rule => format!("write `{text}` without the angle brackets, {general}"),
            None => general,
        };
        Diagnostic::error(
            location,
            format!("rule `{name}` is written in prose, which cannot be parsed"),
            help,
        )
    }

    /// A rule's name as the main namespace would write it.
    fn qualified(&self, id: EntryId) -> Name {
        Name {
            namespace: self.scope.spaces[self.scope.entry(id).space.index()]
                .name
                .clone(),
            rule: self.scope.head(id).name.rule.clone(),
        }
    }

    fn suggestion(&self, name: &Name, from: SpaceId) -> Option<String> {
        let scope = self.scope;
        let Some(space) = scope.space_for(name, from) else {
            let wrong = name.namespace.as_deref()?;
            let imports = scope
                .spaces
                .iter()
                .filter_map(|space| space.name.as_deref());
            return Some(match closest(wrong, imports) {
                Some(import) => format!("did you mean `{import}::{}`?", name.rule),
                None => {
                    format!("nothing is imported as `{wrong}`; import a source under that name")
                }
            });
        };
        let imported = (0..scope.spaces.len())
            .filter(|&other| other != space.index() && scope.spaces[other].name.is_some())
            .find_map(|other| scope.get(SpaceId::new(other), &name.rule));
        if let Some(id) = imported {
            return Some(format!("did you mean `{}`?", self.qualified(id)));
        }
        self.compare(scope.entries.len())?;
        let others = scope
            .names(space)
            .filter(|other| !other.eq_ignore_ascii_case(&name.rule));
        let guess = Name {
            rule: closest(&name.rule, others)?.into(),
            ..name.clone()
        };
        Some(format!("did you mean `{guess}`?"))
    }

    /// Pays for comparing `count` names, if enough is left.
    fn compare(&self, count: usize) -> Option<()> {
        let left = self.comparisons_left.get().checked_sub(count)?;
        self.comparisons_left.set(left);
        Some(())
    }

    /// Whether a place is on a line of bare words below a line that is only a comment.
    fn follows_comment(&self, location: Location) -> bool {
        if location.source == SourceId::TOKENS {
            return false;
        }
        let source = self.scope.sources.get(location.source);
        let line = source.line_of(location.start);
        line > 0
            && source.line(line - 1).1.len().max(source.line(line).1.len()) <= LONGEST_WRAPPED_LINE
            && source.line(line - 1).1.trim_start().starts_with(';')
            && source
                .line(line)
                .1
                .chars()
                .all(|c| c.is_alphabetic() || c == ' ')
    }

    /// Points at text that may have been meant to define `name`, if extraction dropped any.
    fn with_dropped_text(&self, error: Diagnostic, name: &Name) -> Diagnostic {
        let sources = self.scope.sources;
        let documents = sources
            .ids()
            .map(|id| sources.get(id))
            .filter(|source| source.is_document);
        for source in
            documents.filter(|source| self.compare(source.reading.problems.len()).is_some())
        {
            for problem in &source.reading.problems {
                let Location { start, end, .. } = problem.location;
                if source.text[start as usize..end as usize].eq_ignore_ascii_case(&name.rule) {
                    return error.with_related(problem.location, &problem.message);
                }
            }
        }
        error
    }
}
