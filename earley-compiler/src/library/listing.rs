//! Says what a grammar borrowed, and why from there.

use core::fmt::Write;
use std::collections::{BTreeMap, HashSet};

use crate::ast::{ExprKind, Location, SourceId};
use crate::definition::{DefinitionId, Options};
use crate::loans::{Loan, Need};
use crate::resolve::Resolution;
use crate::resolve::prose::{self, Meaning};
use crate::resolve::scope::{Scope, SpaceId};
use crate::rfc::evidence::Basis;
use crate::sources::Sources;

/// A paragraph for each RFC of the library that has rules in the grammar. Each line ends in LF.
pub fn list_borrowed(sources: &Sources, options: &Options, resolution: &Resolution) -> String {
    let scope = Scope::new(sources, &mut Vec::new());
    let definitions: Vec<_> = (resolution.origins.iter())
        .flat_map(|origin| &origin.definitions)
        .copied()
        .collect();
    let mut lenders: BTreeMap<u32, (SourceId, Vec<&str>, Vec<&Loan>)> = BTreeMap::new();
    for &id in &definitions {
        if let Some(rfc) = sources.get(id.source).library_number {
            let names = &mut lenders.entry(rfc).or_insert((id.source, vec![], vec![])).1;
            let name = &sources.definition(id).name.rule;
            if names.last() != Some(&name.as_str()) {
                names.push(name);
            }
        }
    }
    for loan in in_use(&scope, options, &definitions) {
        if let Some(rfc) = sources.get(loan.lender).library_number {
            lenders
                .entry(rfc)
                .or_insert((loan.lender, vec![], vec![]))
                .2
                .push(loan);
        }
    }
    let mut text = String::new();
    for (rfc, (source, names, loans)) in lenders {
        let rules = if names.is_empty() {
            "only what it borrows itself".into()
        } else {
            names.join(", ")
        };
        _ = writeln!(
            text,
            "borrowed from RFC {rfc} ({}): {rules}",
            sources.get(source).name
        );
        for Loan { rule, lead, .. } in loans {
            _ = writeln!(
                text,
                "  `{rule}` {} {}",
                reason(lead.basis),
                place(sources, lead.location)
            );
        }
    }
    text
}

/// The loans that the rules of the grammar rest on.
fn in_use<'a>(scope: &Scope<'a>, options: &Options, definitions: &[DefinitionId]) -> Vec<&'a Loan> {
    let sources = scope.sources;
    let mut needs = HashSet::new();
    for mention in options.mentions() {
        needs.insert((
            scope.space_for(&mention.name, SpaceId::MAIN),
            Need::name(&mention.name.rule),
        ));
    }
    let own = sources
        .ids()
        .filter(|&id| options.every_rule && scope.space_of(id) == SpaceId::MAIN);
    for id in own
        .flat_map(|id| sources.definitions(id))
        .chain(definitions.iter().copied())
    {
        let (definition, space) = (sources.definition(id), scope.space_of(id.source));
        let mut names = vec![definition.name.clone()];
        for expr in definition.body.descendants() {
            names.extend(expr.rule().cloned());
            if let ExprKind::Prose(text) = &expr.kind
                && let Some(owner) = scope.lookup(&definition.name, space)
            {
                needs.insert((Some(space), Need::Prose(expr.location)));
                match prose::meaning(scope, text, expr.location, owner) {
                    Some(Meaning::Characters(set)) => {
                        names.extend(set.descendants().filter_map(|part| part.rule().cloned()))
                    }
                    _ => names.push(text.as_str().into()),
                }
            }
        }
        needs.extend(
            (names.iter()).map(|name| (scope.space_for(name, space), Need::name(&name.rule))),
        );
    }
    // A lender may pass on what it borrows, and that loan was found later.
    let is_used = |loan: &&Loan| {
        let is_used = needs.remove(&(Some(scope.space_of(loan.borrower)), loan.need.clone()));
        if is_used {
            needs.insert((Some(scope.space_of(loan.lender)), Need::name(&loan.rule)));
        }
        is_used
    };
    sources.loans.granted.iter().filter(is_used).collect()
}

fn reason(basis: Basis) -> &'static str {
    match basis {
        Basis::Prose => "by the prose at",
        Basis::Comment => "by the comment at",
        Basis::Sentence => "by the sentence at",
        Basis::Amendment | Basis::Nearby => "by the nearby citation at",
        Basis::AllTheRest => "by the statement about undefined names at",
        Basis::Updates => "by the `Updates:` header at",
        Basis::Grammar => "by the statement about the grammar at",
        Basis::Normative | Basis::Informative => "by name alone, from the reference at",
    }
}

fn place(sources: &Sources, location: Location) -> String {
    let position = sources.position(location);
    position.map_or("the grammar".into(), |(file, line, _)| {
        format!("{file}:{line}")
    })
}
