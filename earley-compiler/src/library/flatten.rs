//! Writes a grammar and all that it borrows as one ABNF text.
//!
//! One text has one namespace. The document's own rules keep their names, and so does a borrowed
//! rule whose name is free. Any other gets the name of its document in front: `rfc3986-host`.

use std::collections::{HashMap, HashSet};

use earley_tables::order::Order;

use crate::abnf::core_rules::is_core_rule;
use crate::abnf::lex::lex;
use crate::abnf::line::lines;
use crate::ast::{Case, Expr, ExprKind, SourceId};
use crate::definition::{Definition, DefinitionId, Name};
use crate::print;
use crate::resolve::prose::{self, Meaning};
use crate::resolve::scope::{EntryId, Scope, SpaceId};
use crate::sources::Sources;

/// Every rule of the text `source` and all that they reach, each under a comment that says where it
/// stands. What is undefined or faulty stays so. There must be no templates.
pub fn flatten(sources: &Sources, source: SourceId) -> String {
    let scope = Scope::new(sources, &mut Vec::new());
    let mut flat = Flat {
        scope: &scope,
        entries: Vec::new(),
        names: HashMap::new(),
        undefined: HashSet::new(),
    };
    for id in sources.definitions(source) {
        let entry = scope.lookup(&sources.definition(id).name, SpaceId::MAIN);
        if let Some(entry) = entry {
            flat.name_of(entry);
        }
    }
    let own = flat.entries.len();
    let mut next = 0;
    while let Some(&entry) = flat.entries.get(next) {
        // Writing a rule reaches those that it names. The text is of no use before all have names.
        flat.rule(entry);
        next += 1;
    }
    flat.entries[own..].order_by_key(|&entry| scope.head(entry).location);
    flat.choose_names();
    let rules: Vec<_> = flat
        .entries
        .clone()
        .into_iter()
        .flat_map(|entry| flat.rule(entry))
        .collect();
    rules.join("\n\n")
}

struct Flat<'a> {
    scope: &'a Scope<'a>,
    /// The rules that were reached.
    entries: Vec<EntryId>,
    /// What the text calls each of them.
    names: HashMap<EntryId, String>,
    /// In lower case, the names that nothing defines. No rule may take one of them.
    undefined: HashSet<String>,
}

impl Flat<'_> {
    fn name_of(&mut self, entry: EntryId) -> String {
        let entry = prose::follow(self.scope, entry);
        let name = self.names.entry(entry).or_insert_with(|| {
            self.entries.push(entry);
            self.scope.head(entry).name.rule.clone()
        });
        name.clone()
    }

    fn choose_names(&mut self) {
        let scope = self.scope;
        let is_own =
            |entry: EntryId| scope.get(SpaceId::MAIN, &scope.head(entry).name.rule) == Some(entry);
        let (own, others): (Vec<_>, Vec<_>) =
            self.entries.iter().partition(|&&entry| is_own(entry));
        let mut taken = self.undefined.clone();
        taken.extend(
            own.iter()
                .map(|entry| self.names[entry].to_ascii_lowercase()),
        );
        let mut clashing = Vec::new();
        for entry in others {
            let name = &self.names[&entry];
            let hides_core = is_core_rule(name) && scope.entry(entry).space != SpaceId::CORE;
            if hides_core || !taken.insert(name.to_ascii_lowercase()) {
                clashing.push(entry);
            }
        }
        for entry in clashing {
            let document = scope.spaces[scope.entry(entry).space.index()]
                .name
                .as_deref();
            let mut name = format!("{}-{}", document.unwrap_or("core"), self.names[&entry]);
            while !taken.insert(name.to_ascii_lowercase()) {
                name.push_str("-2");
            }
            self.names.insert(entry, name);
        }
    }

    /// The text of each definition of a rule.
    fn rule(&mut self, entry: EntryId) -> Vec<String> {
        let is_implied = self.names[&entry] == self.scope.head(entry).name.rule;
        let mut texts = Vec::new();
        for &id in &self.scope.entry(entry).definitions {
            // The names in a core rule are reached even so, since it may yet have to be renamed.
            let text = self.definition(id, entry);
            texts.extend((id.source != SourceId::CORE || !is_implied).then_some(text));
        }
        texts
    }

    fn definition(&mut self, id: DefinitionId, owner: EntryId) -> String {
        let sources = self.scope.sources;
        let (definition, name) = (sources.definition(id), self.name_of(owner));
        let mut has_changed =
            definition.is_older || !name.eq_ignore_ascii_case(&definition.name.rule);
        let mut body = definition.body.clone();
        has_changed |= self.rewrite(&mut body, owner, false);
        let written = sources.abnf(id).unwrap_or_default();
        let (file, line, _) = sources.position(definition.location).unwrap_or_default();
        let source = sources.get(id.source);
        let mut text = match source.library_number.or(source.rfc_number()) {
            _ if id.source == SourceId::CORE => "; a core rule of RFC 5234\n".into(),
            Some(rfc) => format!("; RFC {rfc}, line {line}\n"),
            None => format!("; {}, line {line}\n", file.escape_debug()),
        };
        if !has_changed || definition.broken {
            return text + &written;
        }
        text += &print::abnf(&Definition::new(
            name.as_str().into(),
            definition.location,
            definition.effect,
            body,
        ));
        for line in lines(&written, id.source) {
            text.extend(
                lex(&line.with_older())
                    .1
                    .map(|comment| format!("\n    {comment}")),
            );
        }
        text
    }

    /// Whether `entry` is a core rule whose name the document has taken for a rule of its own, and
    /// whose body can stand in its place. In prose only a single value or range can.
    fn is_hidden_core(&self, entry: EntryId, in_prose: bool) -> bool {
        let (scope, head) = (self.scope, self.scope.head(entry));
        scope.entry(entry).space == SpaceId::CORE
            && is_core_rule(&head.name.rule)
            && scope.get(SpaceId::MAIN, &head.name.rule).is_some()
            && (!in_prose || matches!(head.body.kind, ExprKind::Series(_) | ExprKind::Range(..)))
    }

    /// Gives each rule in `expr` the name that it has in the text, and spells out prose. Returns
    /// whether the expression now says anything else than it did.
    fn rewrite(&mut self, expr: &mut Expr<Name>, owner: EntryId, in_prose: bool) -> bool {
        let (scope, mut has_changed) = (self.scope, false);
        match &expr.kind {
            ExprKind::Repeat {
                max: Some(0), body, ..
            } if matches!(body.kind, ExprKind::Prose(_)) => return false,
            ExprKind::Prose(text) => {
                match prose::meaning(scope, text, expr.location, owner) {
                    Some(Meaning::Rule(entry)) => expr.kind = verbatim(self.name_of(entry)),
                    Some(Meaning::Characters(set)) => {
                        *expr = set;
                        self.rewrite(expr, owner, true);
                    }
                    None => return false,
                }
                return true;
            }
            ExprKind::Rule(name) => {
                let written = name.to_string();
                match scope.lookup(name, scope.space_of(expr.location.source)) {
                    // As a rule of another name, a core rule would make a node.
                    Some(entry) if self.is_hidden_core(entry, in_prose) => {
                        *expr = scope.head(entry).body.clone();
                        self.rewrite(expr, owner, in_prose);
                        return true;
                    }
                    Some(entry) => {
                        let name = self.name_of(entry);
                        has_changed = !name.eq_ignore_ascii_case(&written);
                        expr.kind = verbatim(name);
                    }
                    None => _ = self.undefined.insert(written.to_ascii_lowercase()),
                }
            }
            // The printer writes strings as Rust does, and ABNF has no escapes.
            ExprKind::Literal { text, case } => {
                let prefix = if *case == Case::Sensitive { "%s" } else { "" };
                expr.kind = verbatim(format!("{prefix}\"{text}\""));
            }
            _ => expr
                .children_mut()
                .for_each(|child| has_changed |= self.rewrite(child, owner, in_prose)),
        }
        if let ExprKind::Except(kept, excluded) = &expr.kind {
            let show = |part| print::alternative(part, &Name::to_string);
            let excluded: Vec<_> = excluded.children().map(show).collect();
            expr.kind =
                ExprKind::Prose(format!("any {} except {}", show(kept), excluded.join(", ")));
        }
        has_changed
    }
}

/// An expression that prints as `text`.
fn verbatim(text: String) -> ExprKind<Name> {
    ExprKind::Rule(Name {
        namespace: None,
        rule: text,
    })
}
