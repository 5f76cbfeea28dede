//! The parsing transducer of Jim and Mandelbaum, "Efficient Earley Parsing with Regular
//! Right-hand Sides" (2010), section 2.2.

use alloc::{boxed::Box, vec::Vec};

use super::{MatcherId, RuleId, SetId};

id! {
    /// A state of the [`Transducer`].
    pub StateId
}

/// A state and its edges. Every list is sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    /// Edges on terminals. The sets are disjoint.
    pub scans: Box<[(SetId, StateId)]>,
    /// Edges on completed rules.
    pub gotos: Box<[(RuleId, StateId)]>,
    /// Edges that consume nothing, taken if the next terminal is not in the set.
    pub guards: Box<[(SetId, StateId)]>,
    /// Edges on what a function matches.
    pub matches: Box<[(MatcherId, StateId)]>,
    /// The callee that starts every rule of `gotos`. A callee starts its own, so it has none.
    pub call: Option<StateId>,
    /// The rules that are complete here. A callee outputs the nullable rules that it starts
    /// (condition P1), unless they need a guard to match nothing.
    pub outputs: Box<[RuleId]>,
    /// The rules that this state, or one it has a path to, outputs.
    pub owners: Box<[RuleId]>,
}

impl State {
    /// Where the edge on `rule` leads.
    #[inline]
    pub fn goto(&self, rule: RuleId) -> Option<StateId> {
        let found = self.gotos.binary_search_by_key(&rule, |edge| edge.0);
        found.ok().map(|at| self.gotos[at].1)
    }

    /// Whether all it can do is complete its outputs.
    #[inline]
    pub fn only_completes(&self) -> bool {
        self.scans.is_empty()
            && self.gotos.is_empty()
            && self.guards.is_empty()
            && self.matches.is_empty()
    }
}

/// All rules as one deterministic, minimal automaton.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Transducer {
    /// By [`StateId`].
    pub states: Vec<State>,
}

impl Transducer {
    /// The state with this ID.
    #[inline]
    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }
}
