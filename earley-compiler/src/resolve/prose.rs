//! The forms of prose that have a plain meaning: `<any CHAR except CR and LF>`,
//! `<host, see [URI], Section 3.2.2>` and, in a document, `<CRLF>`.

use super::characters::{self, Exclusion};
use super::scope::{EntryId, Scope, SpaceId};
use crate::abnf::line::{is_name, name_length};
use crate::ast::{Expr, ExprKind, Location, SourceId};
use crate::definition::{Definition, Name};
use crate::rfc::references::rfc_number;

/// What a prose value stands for.
pub(crate) enum Meaning {
    /// Its names are rules of the prose's own namespace.
    Characters(Expr<Name>),
    Rule(EntryId),
}

/// Reads the prose `text`, which is part of the rule `owner`.
pub(crate) fn meaning(
    scope: &Scope<'_>,
    text: &str,
    location: Location,
    owner: EntryId,
) -> Option<Meaning> {
    meaning_with(scope, text, location, owner, &[])
}

/// The same in a template, whose `parameters` count as rules.
pub(super) fn meaning_with(
    scope: &Scope<'_>,
    text: &str,
    location: Location,
    owner: EntryId,
    parameters: &[String],
) -> Option<Meaning> {
    let (source, space) = (
        scope.sources.get(location.source),
        scope.space_of(location.source),
    );
    let cited =
        || Citation::read(text, scope, location.source)?.find(scope, owner, location.source);
    // RFC 5234 section 2.1 allows angle brackets around a rule's name, and some RFCs write them.
    let bracketed = || {
        let name = (source.is_document && is_name(text)).then(|| text.into())?;
        scope.lookup(&name, space).filter(|&rule| rule != owner)
    };
    let characters = |kind| Meaning::Characters(Expr::new(kind, location));
    (exclusion(scope, text, location, parameters).map(characters))
        .or_else(|| {
            cited()
                .or_else(|| scope.lent_to_prose(location))
                .map(Meaning::Rule)
        })
        .or_else(|| characters::named(text, location).map(characters))
        .or_else(|| bracketed().map(Meaning::Rule))
}

/// `<any A except B>`, if every word in it is a rule, or the plural of one.
fn exclusion(
    scope: &Scope<'_>,
    text: &str,
    location: Location,
    parameters: &[String],
) -> Option<ExprKind<Name>> {
    let operand = |kind: ExprKind<Name>| {
        let kind = match kind {
            ExprKind::Rule(word) if !parameters.iter().any(|parameter| word.is(parameter)) => {
                ExprKind::Rule(rule_of(scope, word, scope.space_of(location.source))?)
            }
            other => other,
        };
        Some(Expr::new(kind, location))
    };
    let operands = |kinds: Vec<_>| kinds.into_iter().map(operand).collect::<Option<Vec<_>>>();
    let Exclusion {
        kept,
        excluded,
        included,
    } = characters::exclusion(text)?;
    let excluded = Expr::new(ExprKind::Alt(operands(excluded)?), location);
    let rest = ExprKind::Except(operand(kept)?.into(), excluded.into());
    if included.is_empty() {
        return Some(rest);
    }
    Some(ExprKind::Alt(
        [vec![Expr::new(rest, location)], operands(included)?].concat(),
    ))
}

/// The rule that a word of prose names: itself, or else its singular.
fn rule_of(scope: &Scope<'_>, mut word: Name, space: SpaceId) -> Option<Name> {
    let is_rule = |name: &Name| scope.lookup(name, space).is_some();
    (is_rule(&word) || word.rule.pop() == Some('s') && is_rule(&word)).then_some(word)
}

/// The words of `<any A except B>` that are no rules.
pub(crate) fn unknown_words(scope: &Scope<'_>, text: &str, space: SpaceId) -> Vec<Name> {
    let Some(Exclusion {
        kept,
        excluded,
        included,
    }) = characters::exclusion(text)
    else {
        return Vec::new();
    };
    let unknown = |kind| match kind {
        ExprKind::Rule(word) if rule_of(scope, Name::clone(&word), space).is_none() => Some(word),
        _ => None,
    };
    [kept]
        .into_iter()
        .chain(excluded)
        .chain(included)
        .filter_map(unknown)
        .collect()
}

/// Whether a definition is only prose that names one character, or a range of them.
pub(crate) fn is_character(definition: &Definition) -> bool {
    matches!(&definition.body.kind, ExprKind::Prose(text) if characters::named(text, definition.location).is_some())
}

/// What prose says of a rule in another document.
pub(super) struct Citation<'a> {
    /// The rule, if the prose starts with its name.
    pub rule: Option<&'a str>,
    /// What stands in square brackets.
    pub label: Option<&'a str>,
    /// The RFC.
    pub number: Option<u32>,
}

impl<'a> Citation<'a> {
    pub fn read(prose: &'a str, scope: &Scope<'_>, source: SourceId) -> Option<Self> {
        let prose = prose.trim();
        let (first, rest) = prose.split_at(name_length(prose.as_bytes()));
        let rule = rest.starts_with(',').then_some(first);
        let label = (rest.split_once('[')).and_then(|(_, after)| Some(after.split_once(']')?.0));
        let number = rfc_number(if rule.is_some() { rest } else { prose })
            .or_else(|| scope.sources.get(source).cited_number(label?));
        (label.is_some() || number.is_some()).then_some(Self {
            rule,
            label,
            number,
        })
    }

    /// The rule that is meant, where the prose is part of the rule `owner`.
    ///
    /// That is the one in the cited document. Failing that, it is the only one of exactly the
    /// given name in a source that is not known to be another document.
    ///
    /// Only the sources that the user gave count here: the library has its own way to its RFCs.
    fn find(&self, scope: &Scope<'_>, owner: EntryId, source: SourceId) -> Option<EntryId> {
        if scope.sources.is_from_library(source) {
            return None;
        }
        let own_name = scope
            .is_placeholder(owner)
            .then(|| scope.head(owner).name.rule.as_str());
        let rule = self.rule.or(own_name)?;
        let source_of = |id| scope.entry(id).definitions[0].source;
        let candidates = (0..scope.spaces.len())
            .map(SpaceId::new)
            .filter(|&space| space != SpaceId::CORE)
            .filter_map(|space| scope.get(space, rule))
            .filter(|&id| {
                source_of(id) != source_of(owner) && !scope.sources.is_from_library(source_of(id))
            });
        let number_of = |id| scope.sources.get(source_of(id)).rfc_number();
        let is_cited = |&id: &EntryId| {
            let import = scope.spaces[scope.entry(id).space.index()].name.as_deref();
            let is_label = |import: &str| {
                self.label
                    .is_some_and(|label| label.eq_ignore_ascii_case(import))
            };
            import.is_some_and(is_label)
                || self.number.is_some()
                    && [number_of(id), import.and_then(rfc_number)].contains(&self.number)
        };
        if let Some(cited) = candidates.clone().find(is_cited) {
            return Some(cited);
        }
        let mut likely = candidates.filter(|&id| {
            self.rule == Some(&scope.head(id).name.rule)
                && !scope.is_placeholder(id)
                && (self.number.is_none() || number_of(id).is_none())
        });
        likely.next().filter(|_| likely.next().is_none())
    }
}

/// The rule that `id` stands for: one of the same name in another document, if that lends it, or if
/// all that `id` says is to see that.
pub(crate) fn follow(scope: &Scope<'_>, mut id: EntryId) -> EntryId {
    id = scope.entry(id).merged_into.unwrap_or(id);
    // One step for each namespace is enough, unless documents cite each other in a circle.
    for _ in &scope.spaces {
        let head = scope.head(id);
        let ExprKind::Prose(prose) = &head.body.kind else {
            break;
        };
        let target = Citation::read(prose, scope, head.location.source)
            .filter(|_| scope.is_placeholder(id))
            .and_then(|citation| citation.find(scope, id, head.location.source))
            .filter(|&target| {
                scope
                    .head(target)
                    .name
                    .rule
                    .eq_ignore_ascii_case(&head.name.rule)
            });
        let Some(target) = target else { break };
        id = target;
    }
    id
}
