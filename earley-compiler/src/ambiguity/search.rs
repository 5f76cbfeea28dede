//! Runs the search, keeps the best input for each cause, and confirms it.

use earley_tables::order::Order;
use earley_tables::{KindId, Tables, Unit};

use super::finding::{Candidate, Finding, Kinds, Taken, rank};
use super::letters::Letters;
use super::net::Net;
use super::pairs::Pairs;
use super::schedule::{self, Coverage};
use super::walks::Walks;
use crate::ast::ExprKind;
use crate::resolved::Resolved;

/// How many inputs are kept for one cause, in case the best does not stand up.
const SPARES: usize = 3;

/// How much a search has shown, beyond what it found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// No input has two readings that divide it differently into nodes.
    Proved,
    /// Every way was followed to its end, and some led to two readings.
    Finished,
    /// The same, but for inputs that need a matcher function, or cannot be written for another reason.
    Unwritable,
    /// Some ways were left unfinished.
    Partial,
}

/// What a search found, and how far it looked.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The worst first. Several may have one cause, or show in one rule.
    pub findings: Vec<Finding>,
    /// What it has shown.
    pub extent: Extent,
    /// How far it looked.
    pub coverage: Coverage,
    /// How many steps it took.
    pub steps: usize,
}

/// Looks for ambiguous inputs for about `budget` steps. A fifth of those is kept for confirming them.
pub fn search(grammar: &Resolved, tables: &Tables, budget: usize) -> Outcome {
    let mut parts = grammar
        .rules
        .iter()
        .flat_map(|rule| rule.body.descendants());
    let are_tokens = tables.lexer.is_none()
        && tables.unit() == Unit::Octet
        && parts.any(|part| matches!(part.kind, ExprKind::Token { .. }));
    let letters = Letters::new(tables, are_tokens);
    let kinds = Kinds::new(grammar, tables, &letters);
    let mut pairs = Pairs::new(Walks::new(Net::new(tables, &letters)));
    let (mut causes, mut has_met) = (Vec::<Vec<Candidate<'_>>>::new(), false);
    let coverage = schedule::run(&mut pairs, budget - budget / 5, |walks, meeting, steps| {
        has_met = true;
        let Some(found) = Candidate::new((&walks.net, &letters, &kinds), meeting, steps) else {
            return false;
        };
        *steps += causes.len() / 2;
        match causes
            .iter_mut()
            .find(|known| known[0].cause() == found.cause())
        {
            Some(known) => {
                let place = known.partition_point(|better| better.rank() <= found.rank());
                known.insert(place, found);
                known.truncate(SPARES);
            }
            None => causes.push(vec![found]),
        }
        true
    });

    let mut order = Vec::from_iter(0..causes.len());
    order.order_by_key(|&index| (causes[index][0].rank(), causes[index][0].cause()));
    let (mut findings, mut fuel) = (Vec::<Finding>::new(), budget / 5);
    let mut shown: Vec<(KindId, KindId)> = Vec::new();
    // The first round takes only what is new in both ways, so that the fuel goes there first.
    for is_first_round in [true, false] {
        order.retain(|&index| {
            let cause = causes[index][0].cause();
            if is_first_round && shown.iter().any(|at| at.0 == cause.0 || at.1 == cause.1) {
                return true;
            }
            let mut best: Option<Finding> = None;
            for candidate in &causes[index] {
                let found = candidate.confirm(tables, &letters, &mut fuel);
                if found
                    .as_ref()
                    .is_some_and(|found| found.taken == Taken::First)
                {
                    best = found;
                    break;
                }
                best = best.or(found);
            }
            if let Some(found) = best {
                findings.push(found);
                shown.push(cause);
            }
            false
        });
    }
    // If `parse` takes neither reading, another ambiguity has decided the matter.
    findings.order_by_key(|found| {
        (
            found.taken == Taken::Neither,
            rank(found.stake, found.input.len(), &found.readings),
        )
    });
    Outcome {
        findings,
        coverage,
        steps: pairs.walks.net.steps + budget / 5 - fuel,
        extent: match (coverage.is_whole, letters.are_complete, has_met) {
            (false, ..) => Extent::Partial,
            (true, false, _) => Extent::Unwritable,
            (true, true, true) => Extent::Finished,
            (true, true, false) => Extent::Proved,
        },
    }
}
