//! Which rules are templates, and how each is to be expanded.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::recursion::{self, Body, Recursion};
use super::uses::UseFinder;
use crate::ast::{Expr, ExprKind, Location, SourceId};
use crate::definition::{Definition, DefinitionId, Name, Options};
use crate::diagnostic::{Diagnostic, Lint, Severity};
use crate::resolve::scope::{EntryId, Scope, SpaceId};

/// What becomes of the uses of a template.
#[derive(Clone, Copy)]
pub(in crate::resolve) enum Expansion {
    InPlace,
    Instance,
    /// Nothing, since the argument written here would grow for ever.
    Endless(Location),
}

/// A definition whose uses of templates have been found.
pub(in crate::resolve) struct Rewritten {
    pub body: Expr<Name>,
    /// What is wrong with their arguments.
    pub errors: Vec<Diagnostic>,
}

/// The templates of a grammar.
#[derive(Default)]
pub(in crate::resolve) struct Templates {
    expansions: BTreeMap<EntryId, Expansion>,
    rewritten: BTreeMap<DefinitionId, Rc<Rewritten>>,
    /// Where arguments stand that were first read as prose.
    arguments: Vec<Location>,
}

impl Templates {
    pub fn new(scope: &Scope<'_>, options: &Options) -> Self {
        let mut this = Self::default();
        let entries: Vec<_> = scope
            .entry_ids()
            .filter(|&id| scope.is_template(id))
            .collect();
        if entries.is_empty() {
            return this;
        }
        for source in scope.sources.ids().filter(|&id| id != SourceId::CORE) {
            for id in scope.sources.definitions(source) {
                this.find_uses(scope, id);
            }
        }

        let lists = [
            &options.text,
            &options.hide,
            &options.tight,
            &options.spaced,
        ];
        let marked = lists.into_iter().chain(&options.keep).flatten();
        let marked: Vec<_> = marked
            .filter_map(|mention| scope.lookup(&mention.name, SpaceId::MAIN))
            .collect();
        for (&entry, recursion) in entries.iter().zip(this.recursion(scope, &entries)) {
            let mut definitions = scope.entry(entry).definitions.iter();
            let is_marked = marked.contains(&entry)
                || definitions.any(|&id| needs_a_rule(scope.sources.definition(id)));
            let expansion = match recursion {
                Recursion::Endless(location) => Expansion::Endless(location),
                Recursion::None if !is_marked => Expansion::InPlace,
                _ => Expansion::Instance,
            };
            this.expansions.insert(entry, expansion);
        }
        this
    }

    fn find_uses(&mut self, scope: &Scope<'_>, id: DefinitionId) {
        let space = scope.space_of(id.source);
        let is_template = |name: &Name| {
            scope
                .lookup(name, space)
                .is_some_and(|id| scope.is_template(id))
        };
        let mut finder = UseFinder {
            is_template: &is_template,
            found: Vec::new(),
            errors: Vec::new(),
        };
        let mut body = scope.sources.definition(id).body.clone();
        finder.rewrite(&mut body, 0);
        if !finder.found.is_empty() {
            self.arguments.append(&mut finder.found);
            let errors = finder.errors;
            self.rewritten
                .insert(id, Rc::new(Rewritten { body, errors }));
        }
    }

    fn recursion(&self, scope: &Scope<'_>, entries: &[EntryId]) -> Vec<Recursion> {
        let mut bodies = Vec::new();
        for (template, &entry) in entries.iter().enumerate() {
            for &id in &scope.entry(entry).definitions {
                let (definition, space) = (scope.sources.definition(id), scope.space_of(id.source));
                let rewritten = self.rewritten.get(&id);
                bodies.push(Body {
                    template,
                    parameters: &definition.parameters,
                    expr: rewritten.map_or(&definition.body, |found| &found.body),
                    lookup: Box::new(move |name| {
                        entries.binary_search(&scope.lookup(name, space)?).ok()
                    }),
                });
            }
        }
        recursion::find(entries.len(), &bodies)
    }

    /// How to expand `entry`, if it is a template.
    pub fn expansion(&self, entry: EntryId) -> Option<Expansion> {
        self.expansions.get(&entry).copied()
    }

    /// What to lower in place of a definition's own body, if anything.
    pub fn rewritten(&self, id: DefinitionId) -> Option<Rc<Rewritten>> {
        self.rewritten.get(&id).cloned()
    }

    /// Whether a warning only says that arguments, taken for prose, touch their template.
    pub fn explains(&self, found: &Diagnostic) -> bool {
        found.severity == Severity::Warning(Lint::InvalidAbnf)
            && self.arguments.contains(&found.location)
    }
}

/// Whether a definition says anything that only a rule of its own can honour.
fn needs_a_rule(definition: &Definition) -> bool {
    fn has_operator(expr: &Expr<Name>) -> bool {
        matches!(expr.kind, ExprKind::Operator(..)) || expr.children().any(has_operator)
    }
    definition.attributes.text
        || definition.attributes.hide
        || definition.attributes.tight
        || definition.attributes.spaced
        || definition.has_value
        || definition.attributes.label.is_some()
        || has_operator(&definition.body)
}
