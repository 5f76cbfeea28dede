//! The wording of errors about names, with a guess at what was meant.

use core::cell::Cell;

use super::lacking::{self, Advice};
use super::prose::{self, Citation};
use super::scope::{EntryId, Scope, SpaceId};
use crate::ast::{Expr, ExprKind, Location, SourceId};
use crate::definition::{DefinitionId, Mention, Name};
use crate::diagnostic::Diagnostic;
use crate::rfc::references::named_number;
use crate::suggest::closest;

/// How many names may be compared, in all, in search of suggestions.
const COMPARISONS: usize = 200_000;

/// What the advice about one name costs, in comparisons.
const ADVICE_COST: usize = 100;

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
        let mut general = String::from(
            "define it, add the source that does, or let it match nothing with `lenient`",
        );
        let is_wrapped = self.follows_comment(location);
        if is_wrapped {
            general.insert_str(
                0,
                "if this line carries on the comment above, start it with `;`; or else ",
            );
        }
        let error = Diagnostic::error(location, format!("undefined rule `{name}`"), general);
        self.with_guesses(error, name, from, !is_wrapped)
    }

    /// A name in the option called `option` is no rule.
    pub fn unknown_mention(&self, mention: &Mention, option: &str) -> Diagnostic {
        let Mention { name, location } = mention;
        let message = format!("undefined rule `{name}` in `{option}`");
        let error = Diagnostic::error(*location, message, "name a rule of this grammar");
        self.with_guesses(
            error,
            name,
            SpaceId::MAIN,
            self.scope.sources.loans.has_library,
        )
    }

    pub fn no_base(&self, owner: EntryId) -> Diagnostic {
        let (head, space) = (self.scope.head(owner), self.scope.entry(owner).space);
        let general = "add the source that defines it before this one, or write `=`";
        let message = format!("`=/` adds to `{}`, which no `=` defines", head.name);
        let error = Diagnostic::error(head.location, message, general);
        let guess = self
            .imported(&head.name, space)
            .or_else(|| self.similar(&head.name, space));
        match (guess, self.advice(&head.name.rule, space)) {
            (guess, Some(advice)) => advised(error, guess, advice),
            (Some(guess), None) => Diagnostic {
                help: format!("{guess} Or else {general}"),
                ..error
            },
            (None, None) => error,
        }
    }

    /// Replaces the help of an error about an undefined name, if anything better is known.
    /// `may_be_foreign` says that it is worth asking whether another RFC has the name.
    fn with_guesses(
        &self,
        error: Diagnostic,
        name: &Name,
        from: SpaceId,
        may_be_foreign: bool,
    ) -> Diagnostic {
        let Some(space) = self.scope.space_for(name, from) else {
            return Diagnostic {
                help: self.unknown_import(name),
                ..error
            };
        };
        if let Some(help) = self.imported(name, space) {
            return Diagnostic { help, ..error };
        }
        let error = self.with_dropped_text(error, name, space);
        match (self.similar(name, space), self.advice(&name.rule, space)) {
            (guess, Some(advice)) if advice.is_firm || may_be_foreign => {
                advised(error, guess, advice)
            }
            (Some(help), _) => Diagnostic { help, ..error },
            (None, _) => error,
        }
    }

    fn advice(&self, rule: &str, space: SpaceId) -> Option<Advice> {
        self.compare(ADVICE_COST)?;
        lacking::of_name(self.scope, rule, space)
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

    pub fn prose(&self, text: &str, location: Location, owner: EntryId) -> Diagnostic {
        let scope = self.scope;
        let (name, space) = (scope.qualified(owner), scope.space_of(location.source));
        let general =
            format!("define `{name}` in a later source, or let prose match nothing with `lenient`");
        let message = format!("rule `{name}` is written in prose, which cannot be parsed");
        let import = Citation::read(text, scope, location.source).and_then(|citation| {
            match (citation.label, citation.number) {
                _ if scope.sources.loans.has_library => None,
                (Some(label), _) if label.chars().all(char::is_alphanumeric) => {
                    Some(label.to_lowercase())
                }
                (_, number) => Some(format!("rfc{}", number?)),
            }
        });
        let is_rule = scope
            .lookup(&text.into(), space)
            .is_some_and(|rule| rule != owner);
        let help = match (import, prose::unknown_words(scope, text, space).first()) {
            (Some(import), _) => {
                format!("import the cited document under the name `{import}`, {general}")
            }
            (None, Some(word)) => {
                let advice = self
                    .advice(&word.rule, space)
                    .map_or(format!("define that, {general}"), |advice| advice.help);
                let word = scope.qualify(&word.rule, space);
                format!(
                    "it can be read if each word in it is a rule, and `{word}` is none; {advice}"
                )
            }
            (None, None) if is_rule => {
                format!("write `{text}` without the angle brackets, {general}")
            }
            (None, None) => general,
        };
        let mut error = Diagnostic::error(location, message, help);
        let head = &scope.head(owner).body;
        let is_whole = head.location == location && matches!(head.kind, ExprKind::Prose(_));
        let advice = self
            .compare(ADVICE_COST)
            .and_then(|()| lacking::of_prose(scope, text, location, &name, is_whole));
        if let Some(Advice { help, related, .. }) = advice {
            error.help = match scope.sources.loans.has_library {
                true => help,
                false => format!("{help}; or {}", error.help),
            };
            error.related = related;
        }
        error
    }

    fn unknown_import(&self, name: &Name) -> String {
        let (scope, wrong) = (self.scope, name.namespace.as_deref().unwrap_or_default());
        let imports = (scope.spaces.iter()).filter_map(|space| space.name.as_deref());
        match (named_number(wrong), closest(wrong, imports)) {
            (Some(rfc), _) if scope.sources.loans.has_library => {
                format!("add rfc{rfc}.txt to the library")
            }
            (_, Some(import)) => format!("did you mean `{import}::{}`?", name.rule),
            _ => format!("nothing is imported as `{wrong}`; import a source under that name"),
        }
    }

    /// Suggests the rule of the same name in one of the user's imports.
    fn imported(&self, name: &Name, space: SpaceId) -> Option<String> {
        let scope = self.scope;
        let is_import = |&other: &SpaceId| {
            let other = &scope.spaces[other.index()];
            other.name.is_some() && !scope.sources.is_from_library(other.sources[0])
        };
        let others = (0..scope.spaces.len())
            .map(SpaceId::new)
            .filter(|&other| other != space);
        let id = others
            .filter(is_import)
            .find_map(|other| scope.get(other, &name.rule))?;
        Some(format!("did you mean `{}`?", scope.qualified(id)))
    }

    /// Suggests a rule of `space` whose name is nearly the same.
    fn similar(&self, name: &Name, space: SpaceId) -> Option<String> {
        let scope = self.scope;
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

    /// Points at text that may have been meant to define `name` in `space`, if any was left out.
    fn with_dropped_text(&self, error: Diagnostic, name: &Name, space: SpaceId) -> Diagnostic {
        let sources =
            (self.scope.spaces[space.index()].sources.iter()).map(|&id| self.scope.sources.get(id));
        let mut affordable =
            sources.filter(|source| self.compare(source.reading.problems.len()).is_some());
        match affordable.find_map(|source| source.left_out(&name.rule).next()) {
            Some(piece) => error.with_related(piece.location, &piece.message),
            None => error,
        }
    }
}

/// Gives an error the advice about other RFCs. A `guess` at a slip goes first if that is not firm.
fn advised(mut error: Diagnostic, guess: Option<String>, advice: Advice) -> Diagnostic {
    error.help = match guess.filter(|_| !advice.is_firm) {
        Some(guess) => format!("{guess} If not, {}", advice.help),
        None => advice.help,
    };
    error.related.extend(advice.related);
    error
}

/// The help for a rule that matches nothing because it names itself in another case: `uri = URI`.
pub(super) fn replaces_itself(scope: &Scope<'_>, entry: EntryId) -> Option<String> {
    let head = scope.head(entry);
    let (own, space) = (&head.name.rule, scope.space_of(head.location.source));
    let mut names = head.body.descendants().filter_map(Expr::rule);
    let other = names.find(|name| name.rule != *own && scope.lookup(name, space) == Some(entry))?;
    Some(format!(
        "rule names ignore case, so `{own}` replaces any earlier `{other}` and refers to itself; \
         give it another name, or use `{other}` directly"
    ))
}
