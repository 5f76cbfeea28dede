//! What the automaton asks on a miss.

use core::cell::Cell;

use earley_tables::{Alphabet, Class, MatcherId, SetId, StartId, Tables};

use crate::resumable::Ending;

id! {
    /// An interned state, as its [`Semantics`] knows it.
    pub(super) BodyId
}
id! {
    /// An interned bottom part of a state.
    pub(super) PageId
}
id! {
    /// How the threads after a step come from those before it. The default says that each
    /// comes from the one with its own index, and that nothing happened to it.
    pub(super) LinksId
}

/// The most possibilities that one state may hold.
pub(super) const MAX_WIDTH: usize = 4096;
/// The most levels that one state may hold without finding a page in them.
pub(super) const MAX_DEPTH: u32 = 160;

/// What is known of the input at one position.
#[derive(Clone, Copy)]
pub(super) struct Look<'a> {
    pub(super) class: Class,
    /// The matchers asked so far, and whether each matched.
    pub(super) answers: &'a [(MatcherId, bool)],
    /// A bit set of the classes that would have fared the same in every [`Self::is_in`] so far.
    /// One miss fills in the table for all of them.
    pub(super) alike: &'a [Cell<u64>],
}

impl Look<'_> {
    #[inline]
    pub(super) fn is_in(&self, alphabet: &Alphabet, set: SetId) -> bool {
        let holds = alphabet.contains(set, self.class);
        let words = &alphabet.sets[set.index() * self.alike.len()..];
        for (alike, &word) in self.alike.iter().zip(words) {
            alike.set(alike.get() & if holds { word } else { !word });
        }
        holds
    }

    pub(super) fn answer(&self, matcher: MatcherId) -> Option<bool> {
        self.answers
            .iter()
            .find(|answer| answer.0 == matcher)
            .map(|answer| answer.1)
    }
}

/// The outcome of one step.
pub(super) enum Step {
    /// The terminal is consumed. At the end of the input, the input is accepted.
    Consume(BodyId, LinksId),
    /// Nothing is consumed: join the top page to this state, and try again.
    Pop(BodyId, LinksId),
    /// Ask the matcher, and try again.
    Ask(MatcherId),
    Reject,
    GiveUp,
}

/// What a state says alone, and the state to ask on top of the next page, if that matters.
pub(super) type Answer = (Ending, Option<BodyId>);

/// A state split in two, or two parts joined.
#[derive(Clone, Copy)]
pub(super) struct Seam {
    pub(super) body: BodyId,
    /// If the page stands for several copies of the top part, how many threads each copy has.
    pub(super) width: Option<u32>,
}

/// The meaning of states.
pub(super) trait Semantics: Default {
    /// Whether its steps have links.
    const LINKED: bool;

    fn begin(&mut self, start: StartId) -> BodyId;

    /// Takes a step, and adds its cost to `work`.
    fn step(&mut self, tables: &Tables, body: BodyId, look: Look<'_>, work: &mut usize) -> Step;

    /// The state at the end of what a matcher matched.
    fn leave_match(&mut self, tables: &Tables, body: BodyId) -> BodyId;

    /// Takes a page off the bottom of the state, if that is worth it.
    fn split(&mut self, tables: &Tables, body: BodyId) -> Option<(PageId, Seam)>;

    /// Puts a page back, unless the result is too large.
    fn join(&mut self, tables: &Tables, page: PageId, body: BodyId) -> Option<Seam>;

    /// How many possibilities the state holds.
    fn width(&self, body: BodyId) -> usize;

    fn depth(&self, body: BodyId) -> u32;

    fn page_depth(&self, page: PageId) -> u32;

    /// Forgets everything but one state and these pages, and renumbers them.
    fn retain(&mut self, body: &mut BodyId, pages: &mut [PageId]);

    fn bytes(&self) -> usize;
}
