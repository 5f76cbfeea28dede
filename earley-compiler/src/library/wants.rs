//! Finds what the rules in use lack.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::abnf::line::is_name;
use crate::abnf::templates;
use crate::ast::{Expr, ExprKind, Location, MAX_DEPTH, SourceId};
use crate::definition::{Definition, DefinitionId, Effect, Name, Options, SUPER};
use crate::loans::Need;
use crate::resolve::prose::{self, Meaning};
use crate::resolve::scope::{EntryId, Scope, SpaceId};
use crate::rfc::evidence::Basis;
use crate::rfc::references::named_number;
use crate::sources::Sources;

/// One thing that a source lacks.
pub(super) struct Want {
    pub borrower: SourceId,
    /// The sources whose text may say where it comes from.
    pub witnesses: Vec<SourceId>,
    pub subject: Subject,
}

pub(super) enum Subject {
    /// A rule, for which no worse reason than `weakest` will do.
    Name { name: String, weakest: Basis },
    /// Prose, which is all of the rule `own_name` if that is given.
    Prose {
        text: String,
        location: Location,
        own_name: Option<String>,
    },
}

impl Want {
    pub fn need(&self) -> Need {
        match &self.subject {
            Subject::Name { name, .. } => Need::name(name),
            Subject::Prose { location, .. } => Need::Prose(*location),
        }
    }
}

/// The RFCs that the user names, as in `rfc3986::host`.
pub(super) fn named_rfcs(sources: &Sources, options: &Options) -> BTreeSet<u32> {
    let mut names: Vec<&Name> = options.mentions().map(|mention| &mention.name).collect();
    for id in sources.ids().flat_map(|source| sources.definitions(source)) {
        let definition = sources.definition(id);
        names.push(&definition.name);
        names.extend(definition.body.descendants().filter_map(Expr::rule));
    }
    let number = |name: &Name| named_number(name.namespace.as_ref()?);
    names.into_iter().filter_map(number).collect()
}

/// What is lacking in the user's own rules, and in all that they reach.
pub(super) fn find(scope: &Scope<'_>, options: &Options) -> Vec<Want> {
    let mut walk = Walk::new(scope);
    let sources = scope.sources;
    let is_own = |&source: &SourceId| scope.space_of(source) == SpaceId::MAIN;
    for id in sources
        .ids()
        .filter(is_own)
        .flat_map(|source| sources.definitions(source))
    {
        let definition = sources.definition(id);
        walk.pending
            .extend(scope.lookup(&definition.name, SpaceId::MAIN));
        // A line that chooses a lender is part of no rule, and the lender may borrow the name too.
        if let Some(name) = definition
            .body
            .rule()
            .filter(|name| name.namespace.is_some())
        {
            walk.name(name, id.source, Basis::Informative);
        }
    }
    for mention in options.start.iter().chain(&options.skip) {
        walk.name(&mention.name, SourceId::TOKENS, Basis::Informative);
    }
    walk.run();
    if walk.wants.iter().all(|want| is_refused(sources, want)) {
        walk.extensions_in_effect();
    }
    walk.wants
}

fn is_refused(sources: &Sources, want: &Want) -> bool {
    sources
        .loans
        .refused
        .contains_key(&(want.borrower, want.need()))
}

struct Walk<'a> {
    scope: &'a Scope<'a>,
    has_templates: bool,
    pending: Vec<EntryId>,
    reached: BTreeSet<EntryId>,
    wants: Vec<Want>,
    /// The names that are among `wants`.
    wanted: HashSet<(SpaceId, String, Basis)>,
}

impl<'a> Walk<'a> {
    fn new(scope: &'a Scope<'a>) -> Self {
        Self {
            scope,
            has_templates: scope.entry_ids().any(|entry| scope.is_template(entry)),
            pending: Vec::new(),
            reached: BTreeSet::new(),
            wants: Vec::new(),
            wanted: HashSet::new(),
        }
    }

    fn run(&mut self) {
        let scope = self.scope;
        while let Some(entry) = self.pending.pop() {
            let entry = prose::follow(scope, entry);
            if self.reached.insert(entry) {
                self.base(entry);
                for &id in &scope.entry(entry).definitions {
                    self.definition(id, entry);
                }
            }
        }
        // Of two wants of one name only the first is settled, so the less demanding must lead.
        let is_plain = |want: &Want| {
            matches!(
                want.subject,
                Subject::Name {
                    weakest: Basis::Informative,
                    ..
                }
            )
        };
        let (plain, others): (Vec<_>, Vec<_>) = self.wants.drain(..).partition(is_plain);
        self.wants.extend(plain.into_iter().chain(others));
    }

    /// Wants the `=` of a rule that has only `=/`, annotations or `super`.
    fn base(&mut self, entry: EntryId) {
        let (scope, head) = (self.scope, self.scope.head(entry));
        if scope.needs_base(head) {
            self.want(
                &head.name.rule,
                scope.entry(entry).space,
                head.location.source,
                Basis::Informative,
            );
        }
    }

    fn definition(&mut self, id: DefinitionId, owner: EntryId) {
        let definition = self.scope.sources.definition(id);
        for expr in definition.body.descendants() {
            match &expr.kind {
                ExprKind::Rule(name) if name.is(SUPER) && self.scope.amends(definition) => {}
                // The names in a faulty rule may be any words.
                ExprKind::Rule(name) | ExprKind::Apply(name, _)
                    if !definition.broken && !definition.has_parameter(name) =>
                {
                    self.name(name, id.source, Basis::Informative);
                }
                ExprKind::Prose(text) => self.prose(text, expr.location, definition, owner),
                _ => {}
            }
        }
    }

    fn name(&mut self, name: &Name, user: SourceId, weakest: Basis) {
        let from = self.scope.space_of(user);
        match (
            self.scope.lookup(name, from),
            self.scope.space_for(name, from),
        ) {
            (Some(entry), _) => self.pending.push(entry),
            (None, Some(space)) => self.want(&name.rule, space, user, weakest),
            (None, None) => {}
        }
    }

    fn prose(&mut self, text: &str, location: Location, definition: &Definition, owner: EntryId) {
        let (scope, user) = (self.scope, location.source);
        match prose::meaning(scope, text, location, owner) {
            Some(Meaning::Rule(entry)) => self.pending.push(entry),
            Some(Meaning::Characters(expr)) => {
                for name in expr.descendants().filter_map(Expr::rule) {
                    self.name(name, user, Basis::Informative);
                }
            }
            None => {
                // In ABNF text, the arguments of a template have been read as prose.
                if self.has_templates && !scope.sources.get(user).is_document {
                    self.arguments(text, location, definition);
                }
                for name in prose::unknown_words(scope, text, scope.space_of(user)) {
                    self.name(&name, user, Basis::Grammar);
                }
                let own = &definition.name.rule;
                if is_name(text) && !text.eq_ignore_ascii_case(own) {
                    self.name(&text.into(), user, Basis::Sentence);
                }
                let is_whole = definition.effect == Effect::Define
                    && matches!(definition.body.kind, ExprKind::Prose(_));
                self.wants.push(Want {
                    borrower: user,
                    witnesses: vec![user],
                    subject: Subject::Prose {
                        text: text.into(),
                        location,
                        own_name: is_whole.then(|| own.clone()),
                    },
                });
            }
        }
    }

    fn arguments(&mut self, text: &str, location: Location, definition: &Definition) {
        let mut pending = vec![(text.to_owned(), 0)];
        while let Some((text, depth)) = pending.pop() {
            let arguments = templates::arguments(&text, location).unwrap_or_default();
            for expr in arguments.iter().flat_map(Expr::descendants) {
                match &expr.kind {
                    ExprKind::Rule(name) if !definition.has_parameter(name) => {
                        self.name(name, location.source, Basis::Informative)
                    }
                    ExprKind::Prose(inner) if depth < MAX_DEPTH => {
                        pending.push((inner.clone(), depth + 1))
                    }
                    _ => {}
                }
            }
        }
    }

    /// Wants a rule of the namespace `space`, which the source `user` names.
    fn want(&mut self, name: &str, space: SpaceId, user: SourceId, weakest: Basis) {
        if !self
            .wanted
            .insert((space, name.to_ascii_lowercase(), weakest))
        {
            return;
        }
        let scope = self.scope;
        let mut witnesses = scope.spaces[space.index()].sources.clone();
        let borrower = witnesses[0];
        // Glue says little of its names, so the documents that it goes with speak for it.
        let uses_it = |id: SourceId| {
            scope.sources.get(id).is_document && scope.sources.evidence(id).uses(name)
        };
        if witnesses.iter().any(|&id| uses_it(id)) {
            witnesses.retain(|&id| uses_it(id) || id == user);
        }
        let name = name.into();
        self.wants.push(Want {
            borrower,
            witnesses,
            subject: Subject::Name { name, weakest },
        });
    }

    /// Wants the bases of the `=/` of a lender that bear on the rules that it lends.
    ///
    /// Say that B lends `z = y`, where `y = x` is from C, and that B has `x =/ "b"`. Nothing names
    /// B's `x`, but in B's own document `z` matches "b".
    fn extensions_in_effect(&mut self) {
        let scope = self.scope;
        let mut lent: BTreeMap<SourceId, Vec<EntryId>> = BTreeMap::new();
        for &entry in &self.reached {
            for id in &scope.entry(entry).definitions {
                lent.entry(id.source).or_default().push(entry);
            }
        }
        for (lender, entries) in lent {
            let space = scope.space_of(lender);
            let own = (scope.sources.definitions(lender))
                .filter_map(|id| scope.get(space, &scope.sources.definition(id).name.rule));
            let unattached: Vec<_> = own
                .filter(|&entry| {
                    scope.head(entry).effect == Effect::Extend && !self.reached.contains(&entry)
                })
                .collect();
            if unattached.is_empty() {
                continue;
            }
            let mut inner = Walk::new(scope);
            inner.pending = entries;
            inner.run();
            let key = |&entry: &EntryId| scope.head(entry).name.rule.to_ascii_lowercase();
            let names: HashSet<_> = inner.reached.iter().map(key).collect();
            for entry in unattached
                .into_iter()
                .filter(|entry| names.contains(&key(entry)))
            {
                self.base(entry);
            }
        }
    }
}
