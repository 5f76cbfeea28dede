//! The advice about a rule that a source lacks and another RFC may have.

use std::collections::HashSet;

use earley_tables::order::Order;

use super::scope::{Scope, SpaceId};
use crate::ast::{Location, SourceId};
use crate::definition::Name;
use crate::loans::{Need, Refusal};
use crate::rfc::evidence::{Basis, Lead};

/// How many RFCs a message suggests.
const SUGGESTED: usize = 8;

/// What to do, and the places that bear on it.
pub(super) struct Advice {
    pub help: String,
    pub related: Vec<(Location, String)>,
    /// Whether it is more than a guess, and so goes before any "did you mean".
    pub is_firm: bool,
}

/// The advice about the rule `rule`, which the namespace `space` uses or extends but does not define.
pub(super) fn of_name(scope: &Scope<'_>, rule: &str, space: SpaceId) -> Option<Advice> {
    let (sources, witnesses) = (scope.sources, &scope.spaces[space.index()].sources);
    let refusal = match sources.loans.refused.get(&(witnesses[0], Need::name(rule))) {
        Some(refusal) => refusal.clone(),
        None if sources.loans.has_library => return None,
        None => Refusal::Absent(sources.leads(witnesses, rule)),
    };
    advise(scope, refusal, rule, &scope.qualify(rule, space), witnesses)
}

/// The advice about prose that is part of the rule `owner`, or all of it if `is_whole`.
pub(super) fn of_prose(
    scope: &Scope<'_>,
    text: &str,
    location: Location,
    owner: &Name,
    is_whole: bool,
) -> Option<Advice> {
    let (sources, source) = (scope.sources, location.source);
    let cited = sources
        .evidence(source)
        .cited(text, is_whole.then_some(&owner.rule));
    let refusal = match sources.loans.refused.get(&(source, Need::Prose(location))) {
        Some(Refusal::Nowhere) => return None,
        Some(refusal) => refusal.clone(),
        None if sources.loans.has_library => return None,
        None => Refusal::Absent(vec![Lead {
            rfc: cited.as_ref()?.rfc,
            basis: Basis::Prose,
            location,
        }]),
    };
    let rule = cited.as_ref().map_or(&owner.rule, |cited| &cited.rules[0]);
    advise(scope, refusal, rule, owner, &[source]).filter(|advice| advice.is_firm)
}

/// `rule` is the name that was looked for, and `lacking` is the rule that a later source can define.
fn advise(
    scope: &Scope<'_>,
    refusal: Refusal,
    rule: &str,
    lacking: &Name,
    witnesses: &[SourceId],
) -> Option<Advice> {
    let sources = scope.sources;
    let says_so = |lead: &Lead| {
        Vec::from_iter(
            (lead.basis != Basis::Prose)
                .then(|| (lead.location, format!("this cites RFC {}", lead.rfc))),
        )
    };
    let (help, related, is_firm) = match refusal {
        Refusal::Absent(mut leads) => {
            // The user may have included that RFC, and then it does not have the rule.
            let given = sources.ids().filter_map(|id| sources.get(id).rfc_number());
            let mut seen: HashSet<_> = given.collect();
            leads.retain(|lead| seen.insert(lead.rfc));
            let is_in_title = |lead: &Lead| {
                witnesses
                    .iter()
                    .any(|&id| sources.evidence(id).is_in_title(rule, lead.rfc))
            };
            let rank = |lead: &Lead| {
                (
                    lead.basis > Basis::Sentence,
                    lead.basis == Basis::Informative,
                    !is_in_title(lead),
                    lead.basis,
                )
            };
            leads.truncate(SUGGESTED * SUGGESTED);
            leads.order_by_key(rank);
            let first = *leads.first()?;
            leads.retain(|lead| rank(lead) == rank(&first));
            let library = match sources.loans.has_library {
                true => "to the library",
                false => "to a folder and name that as the `library`",
            };
            let help = match &leads[..] {
                [Lead { rfc, .. }] => {
                    format!("`{rule}` is probably in RFC {rfc}: add rfc{rfc}.txt {library}")
                }
                _ => {
                    let shown = &leads[..leads.len().min(SUGGESTED)];
                    let more = if shown.len() < leads.len() {
                        ", or another that is cited"
                    } else {
                        ""
                    };
                    let numbers = list(shown.iter().map(|lead| lead.rfc.to_string()), "or");
                    let files = list(
                        shown.iter().map(|lead| format!("rfc{}.txt", lead.rfc)),
                        "and",
                    );
                    format!("`{rule}` is probably in RFC {numbers}{more}: add {files} {library}")
                }
            };
            let is_firm = first.basis <= Basis::Sentence;
            (
                help,
                if first.basis < Basis::Normative {
                    says_so(&first)
                } else {
                    Vec::new()
                },
                is_firm,
            )
        }
        Refusal::Unreadable(message) => (
            format!("{message}; mend that file, or take it out of the library"),
            Vec::new(),
            true,
        ),
        Refusal::Differ(offers) => {
            let (numbers, lines, related) = choices(&offers, rule, lacking);
            let help = format!(
                "RFC {numbers} define `{rule}` differently, and nothing says which is meant; choose with {lines} in a later source"
            );
            (help, related, true)
        }
        Refusal::Doubtful(offers) => {
            let (numbers, lines, related) = choices(&offers, rule, lacking);
            let help = format!(
                "there is a `{rule}` in RFC {numbers}, but nothing says that it is meant; if it is, write {lines} in a later source"
            );
            (help, related, false)
        }
        Refusal::NotThere(lead) => {
            let rfc = lead.rfc;
            let help = format!(
                "RFC {rfc} is cited for it, but has no rule `{rule}`; in a later source, write \
                 `{lacking} = rfc{rfc}::name` if it has another name there, or else `{lacking} = …`"
            );
            (help, says_so(&lead), lead.basis == Basis::Prose)
        }
        Refusal::OwnText => {
            let help = format!(
                "the document seems to define it in text that was left out; write `{lacking} = …` in a later source"
            );
            (help, Vec::new(), true)
        }
        Refusal::Nowhere => {
            let help = format!(
                "no RFC that is cited defines `{rule}`; in a later source, write `{lacking} = …`, or \
                 `{lacking} = rfcNNNN::{rule}` to take it from another RFC"
            );
            (help, Vec::new(), false)
        }
    };
    Some(Advice {
        help,
        related,
        is_firm,
    })
}

/// The numbers of the RFCs in `offers`, the lines that choose among them, and their places.
fn choices(
    offers: &[(u32, Location)],
    rule: &str,
    lacking: &Name,
) -> (String, String, Vec<(Location, String)>) {
    let numbers = list(offers.iter().map(|offer| offer.0.to_string()), "and");
    let lines = list(
        offers
            .iter()
            .map(|(rfc, _)| format!("`{lacking} = rfc{rfc}::{rule}`")),
        "or",
    );
    let places = offers
        .iter()
        .map(|&(rfc, location)| (location, format!("in RFC {rfc}")));
    (numbers, lines, places.collect())
}

/// `a`, `a or b`, `a, b or c`.
fn list(items: impl Iterator<Item = String>, conjunction: &str) -> String {
    let mut items: Vec<_> = items.collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() {
        return last;
    }
    format!("{} {conjunction} {last}", items.join(", "))
}
