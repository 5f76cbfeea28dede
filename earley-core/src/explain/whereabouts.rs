//! The rule that a parse is in.

use alloc::vec;

use earley_tables::{Role, RuleId, Tables};

use super::calls::Frontier;

/// The innermost rule with a node that most of the ways of reading an input stand in.
pub(crate) struct Whereabouts(pub(crate) Option<RuleId>);

impl Whereabouts {
    pub(super) fn new(tables: &Tables, frontier: &Frontier) -> Self {
        let mut votes = vec![0_usize; tables.program.rules.len()];
        for &place in &frontier.places {
            let outwards = |&(_, call): &_| frontier.calls.get(call).callers.first().copied();
            // A left-recursive call is its own caller, so the way out need not end.
            let places = core::iter::successors(Some(place), outwards).take(votes.len());
            let mut rules = places.map(|(op, _)| tables.program.owner(op));
            if let Some(rule) = rules.find(|&rule| tables.program.rule(rule).role != Role::Quiet) {
                votes[rule.index()] += 1;
            }
        }
        let voted = (0..votes.len()).rev().filter(|&rule| votes[rule] > 0);
        Self(voted.max_by_key(|&rule| votes[rule]).map(RuleId::new))
    }
}
