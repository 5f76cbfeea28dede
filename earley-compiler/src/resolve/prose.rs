//! The two forms of prose that have a plain meaning: `<any CHAR except CR and LF>`, and
//! `<host, see [URI], Section 3.2.2>`.

use super::scope::{EntryId, Scope, SpaceId};
use crate::abnf::lex::{Kind, lex};
use crate::abnf::line::{lines, name_length};
use crate::ast::{ExprKind, SourceId};
use crate::definition::Name;
use crate::rfc::references::rfc_number;

/// Reads `any A except B, C and D` as the element A and the elements taken from it.
pub(super) fn exclusion(prose: &str) -> Option<(ExprKind<Name>, Vec<ExprKind<Name>>)> {
    let (any, rest) = prose.trim_start().split_once(' ')?;
    if !any.eq_ignore_ascii_case("any") {
        return None;
    }
    let (tokens, None) = lex(&lines(rest, SourceId::TOKENS)[0]) else {
        return None;
    };
    let mut elements = Vec::new();
    // What stands before the next element: `-` for each "except", `,` for each comma, "and" or "or".
    let mut link = String::new();
    for token in tokens {
        let text = &rest[token.location.start as usize..token.location.end as usize];
        if matches!(
            text,
            "," | "/" | "and" | "or" | "except" | "excepting" | "excluding"
        ) {
            link.push_str(if text.starts_with("ex") { "-" } else { "," });
            continue;
        }
        let is_linked = match elements.len() {
            0 => link.is_empty(),
            1 => link == "-" || link == ",-",
            _ => link == "," || link == ",,",
        };
        match token.kind {
            Kind::Element(element) if is_linked => elements.push(element),
            _ => return None,
        }
        link.clear();
    }
    (elements.len() > 1 && link.is_empty()).then(|| (elements.remove(0), elements))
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
    pub fn find(&self, scope: &Scope<'_>, owner: EntryId) -> Option<EntryId> {
        let own_name = scope
            .is_placeholder(owner)
            .then(|| scope.head(owner).name.rule.as_str());
        let rule = self.rule.or(own_name)?;
        let source_of = |id| scope.entry(id).definitions[0].source;
        let candidates = (0..scope.spaces.len())
            .map(SpaceId::new)
            .filter(|&space| space != SpaceId::CORE)
            .filter_map(|space| scope.get(space, rule))
            .filter(|&id| source_of(id) != source_of(owner));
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

/// The rule that `id` stands for: an imported one of the same name, if all it says is to see that.
pub(super) fn follow(scope: &Scope<'_>, mut id: EntryId) -> EntryId {
    // One step for each namespace is enough, unless documents cite each other in a circle.
    for _ in &scope.spaces {
        let head = scope.head(id);
        let ExprKind::Prose(prose) = &head.body.kind else {
            break;
        };
        let target = Citation::read(prose, scope, head.location.source)
            .filter(|_| scope.is_placeholder(id))
            .and_then(|citation| citation.find(scope, id))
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
