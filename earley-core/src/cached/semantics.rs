//! What the automaton asks on a miss.

use core::cell::Cell;

use earley_tables::{Alphabet, Class, MatcherId, SetId, StartId, Tables};

use crate::resumable::Ending;

id! {
    /// The contents of a state, interned by its [`Semantics`]: a set of items or a list of threads.
    pub(super) BodyId
}
id! {
    /// A page: the bottom part of a state, which has been split off and interned.
    pub(super) PageId
}
id! {
    /// How the threads after a step come from those before it. The default says that each
    /// comes from the one with its own index, and that nothing happened to it.
    pub(super) LinksId
}

/// The most possibilities that one state may hold.
pub(super) const MAX_WIDTH: usize = 4096;
/// The most levels of nesting that one state may hold. A deeper one that cannot be split makes the
/// engine give up.
pub(super) const MAX_DEPTH: u32 = 160;

/// What is known of the input at one position.
#[derive(Clone, Copy)]
pub(super) struct Look<'a> {
    pub(super) class: Class,
    /// The matchers asked so far, and whether each matched.
    pub(super) answers: &'a [(MatcherId, bool)],
    /// A bit set of the classes for which every call of [`Self::is_in`] so far would have given the
    /// same answer. The step is the same for all of them, so one miss fills in all their cells.
    pub(super) alike: &'a [Cell<u64>],
}

impl Look<'_> {
    #[inline(always)]
    pub(super) fn is_in(&self, alphabet: &Alphabet, set: SetId) -> bool {
        let (word, bit) = (self.class.index() / 64, self.class.0 % 64);
        let words = &alphabet.sets[set.index() * self.alike.len()..][..self.alike.len()];
        let holds = words[word] >> bit & 1 != 0;
        let flip = u64::from(holds).wrapping_sub(1);
        let narrow = |at: usize| self.alike[at].set(self.alike[at].get() & (words[at] ^ flip));
        // Few grammars have more than 128 classes, and a loop would take longer to start than to run.
        match self.alike.len() {
            1 => narrow(0),
            2 => (0..2).for_each(narrow),
            length => (0..length).for_each(narrow),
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

/// What holds if the input ends in a state, leaving its pages aside. If a rule would return into
/// the topmost page, the second part is the body to join to that page and ask again.
pub(super) type Answer = (Ending, Option<BodyId>);

/// The state that is left after a split, or that a join makes.
#[derive(Clone, Copy)]
pub(super) struct Seam {
    pub(super) body: BodyId,
    /// If the page stands for several copies of the top part, how many threads each copy has.
    pub(super) width: Option<u32>,
}

/// What states mean, and so how a step that is not in the table yet is worked out.
pub(super) trait Semantics: Default {
    /// Whether its steps have links.
    const LINKED: bool;

    fn begin(&mut self, start: StartId) -> BodyId;

    /// Takes a step, and adds its cost to `work`.
    fn step(&mut self, tables: &Tables, body: BodyId, look: Look<'_>, work: &mut usize) -> Step;

    /// Whether it makes no difference how often a step from `body` to itself is taken with these links.
    fn is_idempotent(&self, _body: BodyId, _links: LinksId) -> bool {
        true
    }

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
