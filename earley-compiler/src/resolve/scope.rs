//! Merges the sources into one table of rules for each namespace.

use std::collections::HashMap;

use earley_tables::LIST_SEPARATOR;
use earley_tables::order::Order;

use super::characters;
use crate::abnf::core_rules::is_core_rule;
use crate::ast::{ExprKind, Location, SourceId};
use crate::definition::{Definition, DefinitionId, Effect, Name, SUPER};
use crate::diagnostic::Diagnostic;
use crate::loans::Need;
use crate::rfc::references::named_number;
use crate::sources::Sources;
use crate::unicode;

id! {
    /// A namespace.
    pub(crate) SpaceId
}
id! {
    /// An entry of [`Scope::entries`].
    pub(crate) EntryId
}

impl SpaceId {
    /// The rules that are not imported.
    pub const MAIN: SpaceId = SpaceId(0);
    /// The implied core rules.
    pub const CORE: SpaceId = SpaceId(1);
}

/// One rule, with the definitions that are in force.
pub(crate) struct Entry {
    pub space: SpaceId,
    /// Any `=`, then all that builds on it: `=/`, annotations, and `=` with `super`. Never empty.
    pub definitions: Vec<DefinitionId>,
    /// A second `=` in the source of the first.
    pub duplicates: Vec<DefinitionId>,
    /// The borrowed rule that has taken its place, and its `=/`.
    pub merged_into: Option<EntryId>,
}

#[derive(Default)]
pub(crate) struct Space {
    pub name: Option<String>,
    /// Never empty.
    pub sources: Vec<SourceId>,
    /// By lower-case name. Those that it borrows are entries of other namespaces.
    rules: HashMap<String, EntryId>,
}

/// A rule's namespace, and its name in lower case.
type Key = (SpaceId, String);

pub(crate) struct Scope<'a> {
    pub sources: &'a Sources,
    /// By [`SpaceId`].
    pub spaces: Vec<Space>,
    /// By lower-case name.
    imports: HashMap<String, SpaceId>,
    /// By [`SourceId`].
    source_spaces: Vec<SpaceId>,
    /// By [`EntryId`].
    pub entries: Vec<Entry>,
    /// The entry that a grammar without start rules starts at.
    pub first: Option<EntryId>,
    /// Each rule that is borrowed, and the rule that it is. Later pairs win.
    borrowed: Vec<(Key, Key)>,
    /// The rule that the library has for the prose at each place.
    cited: HashMap<Location, Key>,
}

impl<'a> Scope<'a> {
    pub fn new(sources: &'a Sources, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut scope = Self {
            sources,
            spaces: Vec::from([Space::default(), Space::default()]),
            source_spaces: Vec::new(),
            entries: Vec::new(),
            first: None,
            imports: HashMap::new(),
            borrowed: Vec::new(),
            cited: HashMap::new(),
        };
        for id in sources.ids() {
            let space = match &sources.get(id).namespace {
                _ if id == SourceId::CORE => SpaceId::CORE,
                None => SpaceId::MAIN,
                Some(name) => *scope
                    .imports
                    .entry(name.to_ascii_lowercase())
                    .or_insert_with(|| {
                        scope.spaces.push(Space {
                            name: Some(name.clone()),
                            ..Space::default()
                        });
                        SpaceId::new(scope.spaces.len() - 1)
                    }),
            };
            scope.source_spaces.push(space);
            scope.spaces[space.index()].sources.push(id);
        }
        for loan in &sources.loans.granted {
            let lent = (scope.space_of(loan.lender), loan.rule.to_ascii_lowercase());
            match &loan.need {
                Need::Name(name) => scope
                    .borrowed
                    .push(((scope.space_of(loan.borrower), name.clone()), lent)),
                Need::Prose(location) => _ = scope.cited.insert(*location, lent),
            }
        }
        // Imports go first, so that any other source can replace their rules.
        let mut order: Vec<_> = sources.ids().collect();
        order.order_by_key(|&id| (id == SourceId::TOKENS, scope.space_of(id) == SpaceId::MAIN));
        for source in order {
            scope.merge(source, diagnostics);
        }
        scope.link_borrowed();
        scope.share_extended_core();
        scope
    }

    fn merge(&mut self, source: SourceId, diagnostics: &mut Vec<Diagnostic>) {
        let sources = self.sources;
        if !sources.is_from_library(source) {
            diagnostics.extend_from_slice(sources.problems(source));
        }
        // A source may write `=/` above its `=`.
        let mut order: Vec<_> = sources.definitions(source).collect();
        order.order_by_key(|&id| {
            let definition = sources.definition(id);
            (definition.effect != Effect::Define, self.amends(definition))
        });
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
                .map(|id| sources.definition(id))
                .filter(|definition| definition.effect != Effect::Annotate)
                .map(|definition| &definition.name);
            let mut own = names.filter(|name| name.namespace.is_none());
            self.first = own.find_map(|name| {
                self.get(SpaceId::MAIN, &name.rule)
                    .filter(|&id| !self.is_template(id))
            });
        }
    }

    /// Makes each borrowed name stand for the lender's entry, and moves the borrower's `=/` there.
    /// An extension thus holds in the lender's other rules too, which is what its authors mean.
    fn link_borrowed(&mut self) {
        let mut pairs = core::mem::take(&mut self.borrowed);
        pairs.retain(|(key, _)| !self.has_base(key));
        let mut lenders: HashMap<_, _> = pairs.iter().cloned().collect();
        for (mut key, _) in pairs {
            // A lender may borrow the rule itself. Each link is followed once, which ends any circle.
            let mut chain = Vec::new();
            while let Some(next) = lenders.remove(&key) {
                chain.push(core::mem::replace(&mut key, next));
            }
            let mut target = self.get(key.0, &key.1);
            for (space, name) in chain.into_iter().rev() {
                let own = self.get(space, &name);
                let Some(lent) = target.filter(|&lent| Some(lent) != own) else {
                    target = own;
                    continue;
                };
                self.spaces[space.index()].rules.insert(name, lent);
                if let Some(own) = own.filter(|&own| self.entry(own).space == space) {
                    let mut extensions = self.entry(own).definitions.clone();
                    extensions.retain(|&id| self.needs_base(self.sources.definition(id)));
                    self.entries[lent.index()].definitions.extend(extensions);
                    self.entries[own.index()].merged_into = Some(lent);
                }
            }
        }
    }

    /// Makes a `=/` of a core rule hold in the lenders whose other rules its document extends.
    /// RFC 6532 adds UTF-8 to RFC 5322's `atext`, and by `VCHAR =/` to the rest of that grammar.
    fn share_extended_core(&mut self) {
        let mut extended: HashMap<SpaceId, Vec<SpaceId>> = HashMap::new();
        for entry in &self.entries {
            let is_extension =
                |id: &DefinitionId| self.sources.definition(*id).effect == Effect::Extend;
            if let Some(lent) = entry
                .merged_into
                .filter(|_| entry.definitions.iter().any(is_extension))
            {
                extended
                    .entry(entry.space)
                    .or_default()
                    .push(self.entry(lent).space);
            }
        }
        for id in self.entry_ids().filter(|_| !extended.is_empty()) {
            let (space, head) = (self.entry(id).space, self.head(id));
            if head.location.source == SourceId::CORE {
                for lender in extended.get(&space).into_iter().flatten() {
                    let rules = &mut self.spaces[lender.index()].rules;
                    rules
                        .entry(head.name.rule.to_ascii_lowercase())
                        .or_insert(id);
                }
            }
        }
    }

    /// Whether a rule has an `=` that says more than where to look.
    fn has_base(&self, (space, name): &Key) -> bool {
        let head = self.get(*space, name).map(|entry| self.head(entry));
        head.is_some_and(|head| !self.needs_base(head) && !is_placeholder(head))
    }

    /// Reads `host = rfc3986::host` as the choice of a lender, where there is a library and `host`
    /// has no definition. As a definition it would put a second node around the rule, and drop `=/`.
    fn choice(&self, space: SpaceId, definition: &Definition) -> Option<(Key, Key)> {
        let lent = definition.body.rule()?;
        let lender = self.library_space(lent.namespace.as_ref()?)?;
        let key = (space, definition.name.rule.to_ascii_lowercase());
        let is_plain = !definition.attributes.text
            && !definition.attributes.hide
            && definition.attributes.label.is_none();
        let is_choice = is_plain
            && definition.effect == Effect::Define
            && lent.rule.eq_ignore_ascii_case(&key.1);
        (is_choice && lender != space && !self.has_base(&key) && !is_core_rule(&key.1))
            .then(|| (key.clone(), (lender, key.1)))
    }

    fn add(&mut self, space: SpaceId, id: DefinitionId) {
        let definition = self.sources.definition(id);
        if let Some(choice) = self.choice(space, definition) {
            return self.borrowed.push(choice);
        }
        let (core, needs_base) = (
            self.core(&definition.name.rule),
            self.needs_base(definition),
        );
        let Some(known) = self.get(space, &definition.name.rule) else {
            let mut definitions = match (core, definition.effect) {
                (Some(_), Effect::Define) if is_placeholder(definition) => return,
                (Some(core), _) if needs_base => self.entry(core).definitions.clone(),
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
                merged_into: None,
            });
            return;
        };
        let is_real = !self.is_placeholder(known);
        let entry = &mut self.entries[known.index()];
        match definition.effect {
            Effect::Extend | Effect::Annotate => entry.definitions.push(id),
            Effect::Define
                if entry
                    .definitions
                    .iter()
                    .any(|known| known.source == id.source) =>
            {
                entry.duplicates.push(id)
            }
            Effect::Define if needs_base => entry.definitions.push(id),
            Effect::Define if is_real && is_placeholder(definition) => {}
            Effect::Define => {
                entry.definitions = Vec::from([id]);
                entry.duplicates.clear();
            }
        }
    }

    /// Whether a definition replaces its rule in terms of the earlier one, which it calls `super`.
    pub fn amends(&self, definition: &Definition) -> bool {
        let has_rule_named_super = || {
            let space = self.space_of(definition.location.source);
            let sources = self.spaces[space.index()].sources.iter();
            let mut all = sources.flat_map(|&source| self.sources.definitions(source));
            all.any(|id| self.sources.definition(id).name.is(SUPER))
        };
        definition.effect == Effect::Define
            && definition.supers().next().is_some()
            && !has_rule_named_super()
    }

    /// Whether a definition builds on an earlier one.
    pub fn needs_base(&self, definition: &Definition) -> bool {
        definition.effect != Effect::Define || self.amends(definition)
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
        let imported = self.imports.get(&name.to_ascii_lowercase()).copied();
        imported.or_else(|| self.library_space(name))
    }

    /// With a library, `rfc3986` is the namespace of that RFC, however it came among the sources.
    fn library_space(&self, name: &str) -> Option<SpaceId> {
        let source = self.sources.loans.documents.get(&named_number(name)?)?;
        Some(self.space_of(*source))
    }

    /// The rule that the library has for the prose at a place.
    pub fn lent_to_prose(&self, location: Location) -> Option<EntryId> {
        let (space, name) = self.cited.get(&location)?;
        self.get(*space, name).or_else(|| self.core(name))
    }

    /// How the main namespace writes the rule `rule` of `space`.
    pub fn qualify(&self, rule: &str, space: SpaceId) -> Name {
        Name {
            namespace: self.spaces[space.index()].name.clone(),
            rule: rule.into(),
        }
    }

    /// The same for an entry.
    pub fn qualified(&self, id: EntryId) -> Name {
        self.qualify(&self.head(id).name.rule, self.entry(id).space)
    }

    /// The namespace that `name` means when it is written in `from`.
    pub fn space_for(&self, name: &Name, from: SpaceId) -> Option<SpaceId> {
        name.namespace
            .as_ref()
            .map_or(Some(from), |name| self.space_named(name))
    }

    /// The rule that one namespace defines or borrows.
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

    /// The rule of this bare name among `entries`, if it is from the library and there is no other.
    pub fn only_borrowed(&self, name: &Name, entries: &[EntryId]) -> Option<EntryId> {
        let mut found = entries.iter().copied().filter(|&id| {
            let head = self.head(id);
            self.sources.is_from_library(head.location.source)
                && head.name.rule.eq_ignore_ascii_case(&name.rule)
        });
        found
            .next()
            .filter(|_| name.namespace.is_none() && found.next().is_none())
    }

    /// The names that `space` can use without a prefix.
    pub fn names(&self, space: SpaceId) -> impl Iterator<Item = &'a str> {
        let separator = self.list_separator();
        (self.entry_ids())
            .filter(move |&id| {
                id != separator && [space, SpaceId::CORE].contains(&self.entry(id).space)
            })
            .filter(|&id| self.head(id).effect != Effect::Annotate)
            .map(|id| self.head(id).name.rule.as_str())
    }
}

/// Whether a definition is only prose, and not of the kind that spells out a set of characters.
pub(crate) fn is_placeholder(definition: &Definition) -> bool {
    matches!(&definition.body.kind, ExprKind::Prose(text) if characters::exclusion(text).is_none())
}
