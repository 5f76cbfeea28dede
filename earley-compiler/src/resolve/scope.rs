//! Merges the sources into one table of rules for each namespace.

use std::collections::HashMap;

use earley_tables::LIST_SEPARATOR;
use earley_tables::order::Order;

use super::prose;
use crate::abnf::core_rules::is_core_rule;
use crate::ast::{ExprKind, SourceId};
use crate::definition::{Definition, DefinitionId, Effect, Name};
use crate::diagnostic::Diagnostic;
use crate::sources::Sources;
use crate::unicode;

id! {
    /// A namespace.
    pub(super) SpaceId
}
id! {
    /// An entry of [`Scope::entries`].
    pub(super) EntryId
}

impl SpaceId {
    /// The rules that are not imported.
    pub const MAIN: SpaceId = SpaceId(0);
    /// The implied core rules.
    pub const CORE: SpaceId = SpaceId(1);
}

/// One rule, with the definitions that are in force.
pub(super) struct Entry {
    pub space: SpaceId,
    /// Any `=`, then each `=/`. Never empty.
    pub definitions: Vec<DefinitionId>,
    /// A second `=` in the source of the first.
    pub duplicates: Vec<DefinitionId>,
}

#[derive(Default)]
pub(super) struct Space {
    pub name: Option<String>,
    /// By lower-case name.
    rules: HashMap<String, EntryId>,
}

pub(super) struct Scope<'a> {
    pub sources: &'a Sources,
    /// By [`SpaceId`].
    pub spaces: Vec<Space>,
    /// By [`SourceId`].
    source_spaces: Vec<SpaceId>,
    /// By [`EntryId`].
    pub entries: Vec<Entry>,
    /// The entry that a grammar without start rules starts at.
    pub first: Option<EntryId>,
}

impl<'a> Scope<'a> {
    pub fn new(sources: &'a Sources, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut scope = Self {
            sources,
            spaces: Vec::from([Space::default(), Space::default()]),
            source_spaces: Vec::new(),
            entries: Vec::new(),
            first: None,
        };
        for id in sources.ids() {
            let space = match &sources.get(id).namespace {
                _ if id == SourceId::CORE => SpaceId::CORE,
                None => SpaceId::MAIN,
                Some(name) => scope.space_named(name).unwrap_or_else(|| {
                    scope.spaces.push(Space {
                        name: Some(name.clone()),
                        ..Space::default()
                    });
                    SpaceId::new(scope.spaces.len() - 1)
                }),
            };
            scope.source_spaces.push(space);
        }
        // Imports go first, so that any other source can replace their rules.
        let mut order: Vec<_> = sources.ids().collect();
        order.order_by_key(|&id| (id == SourceId::TOKENS, scope.space_of(id) == SpaceId::MAIN));
        for source in order {
            scope.merge(source, diagnostics);
        }
        scope
    }

    fn merge(&mut self, source: SourceId, diagnostics: &mut Vec<Diagnostic>) {
        let sources = self.sources;
        diagnostics.extend_from_slice(sources.problems(source));
        // A source may write `=/` above its `=`.
        let mut order: Vec<_> = sources.definitions(source).collect();
        order.order_by_key(|&id| sources.definition(id).effect == Effect::Extend);
        for id in order {
            let Definition { name, location, .. } = sources.definition(id);
            match self.space_for(name, self.space_of(source)) {
                Some(space) => self.add(space, id),
                None => diagnostics.push(Diagnostic::error(
                    *location,
                    format!("`{name}` names an import that does not exist"),
                    "import a source under that name, or leave the `::` out",
                )),
            }
        }
        if self.first.is_none() && self.space_of(source) == SpaceId::MAIN {
            let names = sources
                .definitions(source)
                .map(|id| &sources.definition(id).name);
            let mut own = names.filter(|name| name.namespace.is_none());
            self.first = own.find_map(|name| {
                self.get(SpaceId::MAIN, &name.rule)
                    .filter(|&id| !self.is_template(id))
            });
        }
    }

    fn add(&mut self, space: SpaceId, id: DefinitionId) {
        let definition = self.sources.definition(id);
        let core = self.core(&definition.name.rule);
        let Some(known) = self.get(space, &definition.name.rule) else {
            let mut definitions = match (core, definition.effect) {
                (Some(_), Effect::Define) if is_placeholder(definition) => return,
                (Some(core), Effect::Extend) => self.entry(core).definitions.clone(),
                _ => Vec::new(),
            };
            definitions.push(id);
            let key = definition.name.rule.to_ascii_lowercase();
            self.spaces[space.index()]
                .rules
                .insert(key, EntryId::new(self.entries.len()));
            self.entries.push(Entry {
                space,
                definitions,
                duplicates: Vec::new(),
            });
            return;
        };
        let is_real = !self.is_placeholder(known);
        let entry = &mut self.entries[known.index()];
        match definition.effect {
            Effect::Extend => entry.definitions.push(id),
            Effect::Define if entry.definitions[0].source == id.source => entry.duplicates.push(id),
            Effect::Define if is_real && is_placeholder(definition) => {}
            Effect::Define => {
                entry.definitions = Vec::from([id]);
                entry.duplicates.clear();
            }
        }
    }

    pub fn entry(&self, id: EntryId) -> &Entry {
        &self.entries[id.index()]
    }

    pub fn entry_ids(&self) -> impl Iterator<Item = EntryId> + use<> {
        (0..self.entries.len()).map(EntryId::new)
    }

    /// The definition that gives an entry its name.
    pub fn head(&self, id: EntryId) -> &'a Definition {
        self.sources.definition(self.entry(id).definitions[0])
    }

    pub fn is_template(&self, id: EntryId) -> bool {
        !self.head(id).parameters.is_empty()
    }

    /// Whether all that an entry says is one prose value.
    pub fn is_placeholder(&self, id: EntryId) -> bool {
        self.entry(id).definitions.len() == 1 && is_placeholder(self.head(id))
    }

    pub fn space_of(&self, source: SourceId) -> SpaceId {
        self.source_spaces[source.index()]
    }

    pub fn space_named(&self, name: &str) -> Option<SpaceId> {
        let is_it = |space: &Space| {
            space
                .name
                .as_ref()
                .is_some_and(|own| own.eq_ignore_ascii_case(name))
        };
        self.spaces.iter().position(is_it).map(SpaceId::new)
    }

    /// The namespace that `name` means when it is written in `from`.
    pub fn space_for(&self, name: &Name, from: SpaceId) -> Option<SpaceId> {
        name.namespace
            .as_ref()
            .map_or(Some(from), |name| self.space_named(name))
    }

    /// The rule that one namespace itself defines.
    pub fn get(&self, space: SpaceId, rule: &str) -> Option<EntryId> {
        self.spaces[space.index()]
            .rules
            .get(&rule.to_ascii_lowercase())
            .copied()
    }

    fn core(&self, rule: &str) -> Option<EntryId> {
        self.get(SpaceId::CORE, rule)
            .filter(|_| is_core_rule(rule) || unicode::is_class(rule))
    }

    pub fn list_separator(&self) -> EntryId {
        self.spaces[SpaceId::CORE.index()].rules[LIST_SEPARATOR]
    }

    /// The rule that `name` means when it is written in `from`.
    pub fn lookup(&self, name: &Name, from: SpaceId) -> Option<EntryId> {
        let own = |space| {
            self.get(space, &name.rule)
                .or_else(|| self.core(&name.rule))
        };
        // The implied rule `unicode::alphabetic` has the `::` in its name.
        (self.space_for(name, from).and_then(own)).or_else(|| self.core(&name.to_string()))
    }

    /// The names that `space` can use without a prefix.
    pub fn names(&self, space: SpaceId) -> impl Iterator<Item = &'a str> {
        let separator = self.list_separator();
        (self.entry_ids())
            .filter(move |&id| {
                id != separator && [space, SpaceId::CORE].contains(&self.entry(id).space)
            })
            .map(|id| self.head(id).name.rule.as_str())
    }
}

/// Whether a definition is only prose, and not of the kind that spells out a set of characters.
fn is_placeholder(definition: &Definition) -> bool {
    matches!(&definition.body.kind, ExprKind::Prose(text) if prose::exclusion(text).is_none())
}
