//! Adds alternatives to the sources of a grammar, removes them, and tells which one matched.
//!
//! An alternative is known by what it says, not by its place, so its name outlasts other edits.

use earley_tables::KindId;

use super::scope::{Scope, SpaceId};
use crate::ast::{Case, Expr, ExprKind, Location, NoteId, Precedence, SourceId};
use crate::definition::{Definition, DefinitionId, Effect, Name, SUPER};
use crate::diagnostic::Diagnostic;
use crate::resolved::{Resolved, Visibility};
use crate::sources::Sources;
use crate::suggest::closest;

/// What messages call the text of an edit.
const EDIT: &str = "<edit>";

type Outcome<T> = Result<T, Vec<Diagnostic>>;

/// A rule, or one of its alternatives, however it is spaced or spelled.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Selector {
    /// In lower case, with its namespace.
    rule: String,
    alternative: Option<String>,
}

impl Selector {
    /// All of a rule.
    pub fn rule(name: &Name) -> Self {
        Self {
            rule: name.to_string().to_ascii_lowercase(),
            alternative: None,
        }
    }

    fn alternative(name: &Name, alternative: &Expr<Name>) -> Self {
        Self {
            alternative: Some(spelling(alternative)),
            ..Self::rule(name)
        }
    }

    /// Whether it is one alternative.
    pub fn is_alternative(&self) -> bool {
        self.alternative.is_some()
    }

    /// The rule that it is, or is in.
    pub fn whole_rule(&self) -> Self {
        Self::rule(&self.rule.as_str().into())
    }
}

/// A [`Selector`] as the user wrote it.
pub struct Selection {
    /// What it selects.
    pub selector: Selector,
    /// The rule.
    pub name: Name,
    /// Where it stands.
    pub location: Location,
}

impl Sources {
    /// Reads `rule`, or `rule = a / b`, which selects each alternative.
    pub fn select(&mut self, text: &str) -> Outcome<Vec<Selection>> {
        if !text.contains('=') {
            let name = Name::from(text.trim());
            let (selector, location) = (Selector::rule(&name), Location::default());
            return Ok(Vec::from([Selection {
                selector,
                name,
                location,
            }]));
        }
        let mut selections = Vec::new();
        for Definition { name, mut body, .. } in self.read_edit(text)? {
            selections.extend(alternatives(&mut body).into_iter().map(|part| Selection {
                selector: Selector::alternative(&name, part),
                name: name.clone(),
                location: part.location,
            }));
        }
        Ok(selections)
    }

    /// Adds the alternatives of `text` after those of their rules, which need not exist yet.
    pub fn add_alternatives(&mut self, text: &str, level: Option<Precedence>) -> Outcome<()> {
        for mut definition in self.read_edit(text)? {
            let in_force = self.in_force(&definition.name);
            let mut known = self.selectors(&definition.name, &in_force);
            for part in alternatives(&mut definition.body) {
                let selector = Selector::alternative(&definition.name, part);
                if known.contains(&selector) {
                    let message = format!("`{}` already has this alternative", definition.name);
                    return fail(part.location, message, "leave it out, or remove it first");
                }
                known.push(selector);
                if let Some(level) = level {
                    part.kind = ExprKind::Operator(level, Box::new(part.clone()));
                }
            }
            definition.effect = if in_force.is_empty() {
                Effect::Define
            } else {
                Effect::Extend
            };
            definition.lines.clear();
            self.add_definitions([definition].into());
        }
        Ok(())
    }

    /// Removes an alternative, or all those of a rule.
    pub fn remove_alternatives(&mut self, selection: &Selection) -> Outcome<()> {
        let Selection {
            selector,
            name,
            location,
        } = selection;
        self.check(selection)?;
        let in_force = self.in_force(name);
        if in_force[0].source == SourceId::CORE {
            let message = format!("`{name}` is a core rule, from which nothing can be removed");
            return fail(*location, message, "define the rule in the grammar itself");
        }
        for id in in_force {
            let body = &mut self.definition_mut(id).body;
            let kept = (alternatives(body).into_iter()).filter(|part| {
                selector.is_alternative() && Selector::alternative(name, part) != *selector
            });
            body.kind = ExprKind::Alt(kept.map(|part| part.clone()).collect());
        }
        Ok(())
    }

    /// Checks that the grammar has what is selected.
    pub fn check(&self, selection: &Selection) -> Outcome<()> {
        let Selection {
            selector,
            name,
            location,
        } = selection;
        let in_force = self.in_force(name);
        if in_force.is_empty() {
            let scope = Scope::new(self, &mut Vec::new());
            let help = match closest(&name.rule, scope.names(SpaceId::MAIN)) {
                Some(other) => format!("did you mean `{other}`?"),
                None => "name a rule of the grammar".into(),
            };
            return fail(
                *location,
                format!("there is no rule `{}`", name.to_string().escape_debug()),
                help,
            );
        }
        let known = self.selectors(name, &in_force);
        if selector.is_alternative() && !known.contains(selector) {
            let known: Vec<_> = known
                .into_iter()
                .filter_map(|known| known.alternative)
                .collect();
            let help = match known.is_empty() {
                true => "it has none".into(),
                false => format!("it has: {}", known.join(" / ")),
            };
            return fail(*location, format!("`{name}` has no such alternative"), help);
        }
        Ok(())
    }

    /// Puts a note on each alternative, and returns their selectors by [`NoteId`].
    pub fn number_alternatives(&mut self) -> Vec<Selector> {
        let scope = Scope::new(self, &mut Vec::new());
        let all = self.ids().flat_map(|source| self.definitions(source));
        let amendments: Vec<_> = all
            .filter(|&id| scope.amends(self.definition(id)))
            .collect();
        let mut selectors = Vec::new();
        for source in self.ids().filter(|&source| source != SourceId::CORE) {
            let namespace = self.get(source).namespace.clone();
            for id in self.definitions(source) {
                let Definition { name, body, .. } = self.definition_mut(id);
                let name = Name {
                    namespace: name.namespace.clone().or(namespace.clone()),
                    rule: name.rule.clone(),
                };
                // A rule that is only prose gives way to a real one, and must still look so.
                let is_prose = matches!(body.kind, ExprKind::Prose(_));
                for part in alternatives(body).into_iter().filter(|_| !is_prose) {
                    // The alternatives that a lone `super` stands for have notes of their own.
                    if amendments.contains(&id) && part.rule().is_some_and(|name| name.is(SUPER)) {
                        continue;
                    }
                    let note = NoteId::new(selectors.len());
                    selectors.push(Selector::alternative(&name, part));
                    part.kind = ExprKind::Note(note, Box::new(part.clone()));
                }
            }
        }
        selectors
    }

    /// The definitions of `text`, which stays among the sources only for messages.
    fn read_edit(&mut self, text: &str) -> Outcome<Vec<Definition>> {
        let source = self.add_text(EDIT, text, None);
        let mut reading = self.take_reading(source);
        let own = reading.definitions.iter().flat_map(|read| &read.problems);
        reading.problems.extend(own.cloned());
        if reading.problems.iter().any(Diagnostic::is_error) {
            return Err(reading.problems);
        }
        if reading.definitions.is_empty() {
            return fail(
                Location::default(),
                "the edit has no rule",
                "write `rule = alternative`",
            );
        }
        Ok(reading.definitions)
    }

    fn in_force(&self, name: &Name) -> Vec<DefinitionId> {
        let scope = Scope::new(self, &mut Vec::new());
        let entry = scope.lookup(name, SpaceId::MAIN);
        entry.map_or(Vec::new(), |entry| scope.entry(entry).definitions.clone())
    }

    fn selectors(&self, name: &Name, definitions: &[DefinitionId]) -> Vec<Selector> {
        let mut selectors = Vec::new();
        for &id in definitions {
            let mut body = self.definition(id).body.clone();
            let parts = alternatives(&mut body).into_iter();
            selectors.extend(parts.map(|part| Selector::alternative(name, part)));
        }
        selectors
    }
}

/// Makes each node start its part of the tape with a tag: one more than its alternative's note, or
/// 0. Returns which kinds do. Leaves cannot, nor can the rules on the left of an `except`.
pub fn tag_alternatives(grammar: &mut Resolved) -> Vec<bool> {
    let rules = grammar.rules.iter();
    let mut is_tagged: Vec<_> = rules
        .clone()
        .map(|rule| rule.visibility == Visibility::Node)
        .collect();
    let mut pending: Vec<_> = rules.map(|rule| &rule.body).collect();
    while let Some(expr) = pending.pop() {
        if let ExprKind::Except(kept, _) = &expr.kind
            && let ExprKind::Rule(rule) = kept.kind
        {
            is_tagged[rule.index()] = false;
        }
        pending.extend(expr.children());
    }
    for (rule, _) in grammar
        .rules
        .iter_mut()
        .zip(&is_tagged)
        .filter(|rule| *rule.1)
    {
        for part in alternatives::<KindId>(&mut rule.body) {
            let tag = match part.kind {
                ExprKind::Note(note, _) => note.0 + 1,
                _ => 0,
            };
            part.kind = ExprKind::Tag(tag, Box::new(part.clone()));
        }
    }
    is_tagged
}

fn fail<T>(location: Location, message: impl Into<String>, help: impl Into<String>) -> Outcome<T> {
    Err([Diagnostic::error(location, message, help)].into())
}

fn alternatives<R>(expr: &mut Expr<R>) -> Vec<&mut Expr<R>> {
    match expr.kind {
        ExprKind::Alt(_) => expr.children_mut().flat_map(alternatives).collect(),
        _ => [expr].into(),
    }
}

/// ABNF that is the same for all ways to write one thing. What ABNF cannot say is left out.
fn spelling(expr: &Expr<Name>) -> String {
    let joined = |gap| {
        let parts = expr.children().map(grouped).filter(|part| !part.is_empty());
        parts.collect::<Vec<_>>().join(gap)
    };
    let counts = |min: u32, max: Option<u32>, sign| {
        let min = Some(min).filter(|&min| min > 0);
        let [min, max] = [min, max].map(|count| count.map_or(String::new(), |n| n.to_string()));
        format!("{min}{sign}{max}{}", joined(""))
    };
    match &expr.kind {
        ExprKind::Alt(_) => joined(" / "),
        ExprKind::Seq(_) => joined(" "),
        ExprKind::Repeat {
            min: 0,
            max: Some(1),
            body,
        } => format!("[{}]", spelling(body)),
        &ExprKind::Repeat { min, max, .. } => counts(min, max, '*'),
        &ExprKind::List { min, max, .. } => counts(min, max, '#'),
        ExprKind::Literal {
            text,
            case: Case::Insensitive,
        } if text.contains(|c: char| c.is_ascii_alphabetic()) => {
            format!("\"{}\"", text.to_ascii_lowercase())
        }
        ExprKind::Literal { text, .. } => series(&text.chars().map(u32::from).collect::<Vec<_>>()),
        ExprKind::Series(values) => series(values),
        ExprKind::Range(first, last) if first == last => series(&[*first]),
        ExprKind::Range(first, last) => format!("%x{first:02X}-{last:02X}"),
        ExprKind::Prose(text) => format!("<{text}>"),
        ExprKind::Rule(name) => name.to_string().to_ascii_lowercase(),
        ExprKind::Apply(name, arguments) => {
            let arguments: Vec<_> = arguments.iter().map(spelling).collect();
            let name = name.to_string().to_ascii_lowercase();
            format!("{name} <{}>", arguments.join(", "))
        }
        ExprKind::Matcher { name, .. } | ExprKind::Token { name, .. } => format!("<{name}>"),
        ExprKind::NotBefore(_) => String::new(),
        ExprKind::Except(inner, _)
        | ExprKind::Operator(_, inner)
        | ExprKind::Note(_, inner)
        | ExprKind::Tag(_, inner)
        | ExprKind::Capture(inner) => spelling(inner),
    }
}

fn grouped(expr: &Expr<Name>) -> String {
    match &expr.kind {
        ExprKind::Alt(parts) | ExprKind::Seq(parts) if parts.len() > 1 => {
            format!("({})", spelling(expr))
        }
        ExprKind::Except(inner, _) => grouped(inner),
        _ => spelling(expr),
    }
}

fn series(values: &[u32]) -> String {
    let quotable =
        |&value: &u32| char::from_u32(value).filter(|c| matches!(c, ' '..='~') && *c != '"');
    match values.iter().map(quotable).collect::<Option<String>>() {
        Some(text) if text.contains(char::is_alphabetic) => format!("%s\"{text}\""),
        Some(text) => format!("\"{text}\""),
        None => {
            let values: Vec<_> = values.iter().map(|value| format!("{value:02X}")).collect();
            format!("%x{}", values.join("."))
        }
    }
}
