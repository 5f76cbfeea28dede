//! Picks the lender of a name.
//!
//! The leads of the borrower are tried from the best basis to the worst, and the first basis under
//! which any RFC has the name decides. If several have it, and they differ, nothing is borrowed.

use std::collections::{HashMap, HashSet};

use earley_tables::order::Order;

use super::compare::{Rule, Rules, are_same};
use super::shelf::{Closed, Shelf};
use super::wants::{Subject, Want};
use crate::abnf::core_rules::is_core_rule;
use crate::ast::{Expr, ExprKind, Location, SourceId};
use crate::definition::{Effect, Name};
use crate::loans::{Loan, Need, Refusal};
use crate::resolve::prose;
use crate::resolve::scope::is_placeholder;
use crate::rfc::evidence::{Basis, Lead};

/// Through how many documents a name is followed to see whether two offers are one rule.
const DEEPEST: usize = 24;
/// How many absent RFCs one document passes on as suggestions to another.
const MOST_AWAITED: usize = 4;

/// What a document has of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holding {
    Defines,
    /// It has only prose for it, which may cite a third document.
    Describes,
    /// It has only `=/`.
    Extends,
    /// It borrows the name itself.
    Uses,
}

/// A document that has the wanted rule.
#[derive(Clone)]
struct Offer {
    lender: SourceId,
    rule: String,
    lead: Lead,
    holding: Holding,
}

type Found = Result<Offer, Refusal>;

pub(super) struct Search<'a> {
    pub shelf: Shelf<'a>,
    /// The rule that each name of a document comes down to, by lower-case name.
    origins: HashMap<(SourceId, String), Option<Rule>>,
    /// For the names that come down to nothing, the absent RFCs that may be the cause.
    awaited: HashMap<(SourceId, String), Vec<Lead>>,
    depth: usize,
    settled: HashSet<(SourceId, Need)>,
}

impl<'a> Search<'a> {
    pub fn new(shelf: Shelf<'a>) -> Self {
        Self {
            shelf,
            origins: HashMap::new(),
            awaited: HashMap::new(),
            depth: 0,
            settled: HashSet::new(),
        }
    }

    /// Records a loan or a refusal.
    pub fn settle(&mut self, want: &Want) {
        let (borrower, mut need) = (want.borrower, want.need());
        let found = match &want.subject {
            Subject::Name { name, weakest } => self.by_name(&want.witnesses, name, *weakest),
            Subject::Prose {
                text,
                location,
                own_name,
            } => {
                let found = self.by_prose(text, *location, own_name.as_deref());
                // `host = <host, see [URI]>` is that rule itself, and no second one around it.
                if let (Ok(offer), Some(own)) = (&found, own_name)
                    && offer.rule.eq_ignore_ascii_case(own)
                {
                    need = Need::name(own);
                }
                found
            }
        };
        self.record(borrower, need, found);
    }

    fn record(&mut self, mut borrower: SourceId, mut need: Need, mut found: Found) {
        while self.settled.insert((borrower, need.clone())) {
            let loans = &mut self.shelf.sources.loans;
            let Offer {
                lender,
                rule,
                lead,
                holding,
            } = match found {
                Ok(offer) => offer,
                Err(refusal) => {
                    loans.refused.insert((borrower, need), refusal);
                    return;
                }
            };
            loans.granted.push(Loan {
                borrower,
                need,
                lender,
                rule: rule.clone(),
                lead,
            });
            if holding != Holding::Uses {
                return;
            }
            // The lender has no rule of that name for the next round to reach.
            found = self.by_name(&[lender], &rule, Basis::Informative);
            (borrower, need) = (lender, Need::name(&rule));
        }
    }

    fn by_prose(&mut self, text: &str, location: Location, own_name: Option<&str>) -> Found {
        let evidence = self.shelf.sources.evidence(location.source);
        let Some(cited) = evidence.cited(text, own_name) else {
            // A comment may cite what the prose does not: `atom = <atom> ; from [IMAP]`.
            return match own_name.filter(|_| evidence.only_describes(text)) {
                Some(own) if own.eq_ignore_ascii_case(text) => {
                    self.by_name(&[location.source], own, Basis::Sentence)
                }
                Some(own) => self.by_name(&[location.source], own, Basis::Comment),
                None => Err(Refusal::Nowhere),
            };
        };
        let lead = Lead {
            rfc: cited.rfc,
            basis: Basis::Prose,
            location,
        };
        let lender = self.shelf.open(lead.rfc);
        if let Ok(lender) = lender
            && lender != location.source
            && let Some(offer) = cited
                .rules
                .iter()
                .find_map(|rule| self.offer(lender, rule, lead))
        {
            return Ok(offer);
        }
        match lender {
            _ if is_core_rule(&cited.rules[0]) => Ok(Offer {
                lender: SourceId::CORE,
                rule: cited.rules[0].clone(),
                lead,
                holding: Holding::Defines,
            }),
            Ok(_) => Err(match self.awaited_by(lead.rfc, &cited.rules[0]) {
                Some(leads) => Refusal::Absent(leads.clone()),
                None => Refusal::NotThere(lead),
            }),
            Err(Closed::Absent) => Err(Refusal::Absent(vec![lead])),
            Err(Closed::Unreadable(message)) => Err(Refusal::Unreadable(message)),
        }
    }

    fn by_name(&mut self, witnesses: &[SourceId], name: &str, weakest: Basis) -> Found {
        let sources = &*self.shelf.sources;
        let has_own_text = witnesses.iter().any(|&id| sources.get(id).may_define(name));
        let mut leads = sources.leads(witnesses, name);
        leads.retain(|lead| lead.basis <= weakest);
        let best = leads.first().map(|lead| lead.basis);
        let (mut absent, mut awaited) = (Vec::<Lead>::new(), Vec::new());
        for equals in leads.chunk_by(|a, b| a.basis == b.basis) {
            let basis = equals[0].basis;
            let (mut offers, absent_before) = (Vec::new(), absent.len());
            for &lead in equals {
                match self.shelf.open(lead.rfc) {
                    Ok(lender) if witnesses.contains(&lender) => {}
                    Ok(lender) => offers.extend(self.held(lender, name, lead)),
                    Err(Closed::Absent) => absent.push(lead),
                    Err(Closed::Unreadable(message)) => return Err(Refusal::Unreadable(message)),
                }
            }
            // A match by name alone must be a close one while an RFC that may be better is unread.
            if basis >= Basis::Grammar && !absent.is_empty() {
                offers.retain(|offer| self.is_spelled(offer, name));
            }
            let is_doubtful = basis == Basis::Informative
                || basis == Basis::Normative && best == Some(Basis::Comment);
            if is_doubtful || offers.iter().any(|offer| offer.holding != Holding::Uses) {
                offers.retain(|offer| offer.holding != Holding::Uses);
            }
            offers.retain(|offer| self.can_pass_on(offer));
            if offers.is_empty() {
                // The document says where to look, so what others have must wait for that RFC.
                let is_explicit = matches!(
                    basis,
                    Basis::Comment | Basis::Sentence | Basis::Amendment | Basis::AllTheRest
                );
                if is_explicit && absent.len() > absent_before {
                    return Err(Refusal::Absent(absent.split_off(absent_before)));
                }
                awaited.extend(
                    equals
                        .iter()
                        .filter_map(|lead| self.awaited_by(lead.rfc, name))
                        .flatten(),
                );
                continue;
            }
            // A mere namesake must also wait for the RFCs that are more likely to have the rule.
            absent.retain(|lead| match basis {
                Basis::Informative => lead.basis < basis,
                Basis::Normative => matches!(lead.basis, Basis::Nearby | Basis::Updates),
                _ => false,
            });
            if has_own_text && basis > Basis::Sentence {
                return Err(Refusal::OwnText);
            } else if !absent.is_empty() {
                return Err(Refusal::Absent(absent));
            } else if is_doubtful {
                return Err(Refusal::Doubtful(self.places(&offers)));
            }
            let offer = self.choose(offers, name)?;
            let mut amendments = leads.iter().filter(|lead| lead.basis == Basis::Amendment);
            return match amendments.find(|lead| self.shelf.open(lead.rfc).is_err()) {
                Some(&unread) => Err(Refusal::Absent(vec![unread])),
                None => Ok(self.newest(offer, &leads)),
            };
        }
        absent.append(&mut awaited);
        Err(match leads.first() {
            _ if has_own_text => Refusal::OwnText,
            _ if !absent.is_empty() => Refusal::Absent(absent),
            Some(&lead) if lead.basis <= Basis::Sentence => Refusal::NotThere(lead),
            _ => Refusal::Nowhere,
        })
    }

    fn offer(&mut self, lender: SourceId, rule: &str, lead: Lead) -> Option<Offer> {
        self.held(lender, rule, lead)
            .filter(|offer| self.can_pass_on(offer))
    }

    fn held(&self, lender: SourceId, rule: &str, lead: Lead) -> Option<Offer> {
        let holding = self.holding(lender, rule)?;
        Some(Offer {
            lender,
            rule: rule.into(),
            lead,
            holding,
        })
    }

    /// Whether an offer holds. A document that only uses the name must be able to say where a rule
    /// of just that spelling comes from.
    fn can_pass_on(&mut self, offer: &Offer) -> bool {
        offer.holding != Holding::Uses
            || self
                .origin(offer.lender, &offer.rule)
                .is_some_and(|origin| {
                    let mut definitions = self.shelf.definitions(origin.source, &origin.name);
                    offer.lead.basis <= Basis::Sentence
                        || definitions.any(|found| found.name.rule == offer.rule)
                })
    }

    /// The absent RFCs from which the RFC `rfc` was found to take a name.
    fn awaited_by(&self, rfc: u32, name: &str) -> Option<&Vec<Lead>> {
        let source = self.shelf.sources.loans.documents.get(&rfc)?;
        self.awaited.get(&(*source, name.to_ascii_lowercase()))
    }

    fn holding(&self, source: SourceId, name: &str) -> Option<Holding> {
        let mut definitions = self.shelf.definitions(source, name);
        match definitions
            .clone()
            .find(|found| found.effect == Effect::Define)
        {
            Some(base) if !is_placeholder(base) => Some(Holding::Defines),
            _ if is_core_rule(name) => None,
            Some(base) if prose::is_character(base) => Some(Holding::Defines),
            Some(_) => Some(Holding::Describes),
            None if definitions.next().is_some() => Some(Holding::Extends),
            None => self
                .shelf
                .sources
                .evidence(source)
                .uses(name)
                .then_some(Holding::Uses),
        }
    }

    /// Whether an offer has the name in the same case. RFC 5321's `Domain` is not RFC 5322's `domain`.
    fn is_spelled(&self, offer: &Offer, name: &str) -> bool {
        let mut definitions = self.shelf.definitions(offer.lender, name);
        definitions
            .next()
            .is_none_or(|found| found.name.rule == name)
    }

    /// Whether one of `others` defines the rule anew, in an RFC that updates or obsoletes the offer's.
    fn is_superseded(&mut self, offer: &Offer, others: &[Offer]) -> bool {
        let origin = self.origin(offer.lender, &offer.rule);
        let sources = &*self.shelf.sources;
        let rfcs = [
            Some(offer.lead.rfc),
            origin.and_then(|rule| sources.get(rule.source).rfc_number()),
        ];
        let mut newer = others
            .iter()
            .filter(|other| other.holding == Holding::Defines && other.lender != offer.lender);
        newer.any(|newer| {
            rfcs.iter()
                .flatten()
                .any(|&rfc| sources.evidence(newer.lender).supersedes(rfc))
        })
    }

    /// The RFC of each offer, and where it has the rule.
    fn places(&self, offers: &[Offer]) -> Vec<(u32, Location)> {
        let place = |offer: &Offer| {
            let head = self.shelf.definitions(offer.lender, &offer.rule).next();
            (
                offer.lead.rfc,
                head.map_or(offer.lead.location, |head| head.location),
            )
        };
        offers.iter().map(place).collect()
    }

    /// Prefers the rule of a successor in two cases. A sentence may name both RFCs, as in "`host` is
    /// from RFC 2396, as updated by RFC 2732". And a lender that only passes a rule on may have it
    /// from an old RFC, whose successor the borrower cites.
    fn newest(&mut self, offer: Offer, leads: &[Lead]) -> Offer {
        let may_replace = |lead: &&Lead| match offer.holding {
            Holding::Uses => lead.basis <= Basis::Normative,
            _ => lead.basis == Basis::Amendment,
        };
        for &lead in leads.iter().filter(may_replace) {
            if let Ok(lender) = self.shelf.open(lead.rfc)
                && let Some(newer) = self.held(lender, &offer.rule, lead)
                && (lead.basis == Basis::Amendment && newer.holding == Holding::Defines
                    || self.is_superseded(&offer, core::slice::from_ref(&newer)))
            {
                return newer;
            }
        }
        offer
    }

    /// Picks among offers that have the same basis.
    fn choose(&mut self, mut offers: Vec<Offer>, name: &str) -> Found {
        if let [only] = &offers[..] {
            return Ok(only.clone());
        }
        let mut current = offers.clone();
        current.retain(|offer| !self.is_superseded(offer, &offers));
        if !current.is_empty() {
            offers = current;
        }
        if offers.iter().any(|offer| self.is_spelled(offer, name)) {
            offers.retain(|offer| self.is_spelled(offer, name));
        }
        if let [only] = &offers[..] {
            return Ok(only.clone());
        }
        let origins: Vec<_> = offers
            .iter()
            .map(|offer| self.origin(offer.lender, name))
            .collect();
        let first = origins[0].clone();
        let is_first = |origin: &Option<Rule>| matches!((&first, origin), (Some(a), Some(b)) if are_same(self, a, b));
        if !origins.iter().all(is_first) {
            return Err(Refusal::Differ(self.places(&offers)));
        }
        // An extension comes along if the borrower points at it, and not if it merely cites it.
        let extenders = offers
            .iter()
            .filter(|offer| offer.holding == Holding::Extends)
            .count();
        offers.order_by_key(|offer| match offer.holding {
            Holding::Extends if extenders == 1 && offer.lead.basis <= Basis::AllTheRest => 0,
            Holding::Defines => 1,
            Holding::Describes | Holding::Uses => 2,
            Holding::Extends => 3,
        });
        let mut offer = offers.swap_remove(0);
        // Of several that extend one rule, none has a better claim than the rule itself.
        if let Some(origin) = first.filter(|_| offer.holding == Holding::Extends && extenders > 1) {
            (offer.lender, offer.rule) = (origin.source, origin.name);
        }
        Ok(offer)
    }

    fn find_origin(&mut self, source: SourceId, name: &str) -> Option<Rule> {
        let own = |source| {
            Some(Rule {
                source,
                name: name.to_ascii_lowercase(),
            })
        };
        let found = match self.holding(source, name) {
            Some(Holding::Defines) => return own(source),
            None if is_core_rule(name) => return own(SourceId::CORE),
            Some(Holding::Describes) => {
                let base = (self.shelf.definitions(source, name))
                    .find(|found| found.effect == Effect::Define)?;
                let Expr {
                    kind: ExprKind::Prose(text),
                    location,
                } = base.body.clone()
                else {
                    return None;
                };
                self.by_prose(&text, location, Some(name))
            }
            _ => self.by_name(&[source], name, Basis::Informative),
        };
        if let Err(Refusal::Absent(leads)) = &found {
            let leads = leads.iter().copied().take(MOST_AWAITED).collect();
            self.awaited
                .insert((source, name.to_ascii_lowercase()), leads);
        }
        let offer = found.ok()?;
        self.origin(offer.lender, &offer.rule)
    }
}

impl Rules for Search<'_> {
    fn origin(&mut self, source: SourceId, name: &str) -> Option<Rule> {
        let key = (source, name.to_ascii_lowercase());
        if let Some(known) = self.origins.get(&key) {
            return known.clone();
        }
        if self.depth == DEEPEST {
            return None;
        }
        // Documents that cite each other in a circle come back to this, and find nothing.
        self.origins.insert(key.clone(), None);
        self.depth += 1;
        let origin = self.find_origin(source, name);
        self.depth -= 1;
        self.origins.insert(key, origin.clone());
        origin
    }

    fn body(&self, rule: &Rule) -> Option<Expr<Name>> {
        let definitions = self.shelf.definitions(rule.source, &rule.name);
        let mut parts: Vec<_> = definitions
            .map(|found| (!found.broken).then(|| found.body.clone()))
            .collect::<Option<_>>()?;
        match parts.len() {
            1 => parts.pop(),
            _ => Some(Expr::new(ExprKind::Alt(parts), Location::default())),
        }
    }
}
