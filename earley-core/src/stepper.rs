//! A recogniser whose states are plain values, so that a search can go on from any of them.

use earley_tables::Class;

use crate::job::Job;
use crate::limits::Meter;
use crate::resumable::Halt;

/// All that a parse may be in the middle of. Equal states take the same terminals from there on.
/// Unequal ones may do so too, so comparing them can save work but must never decide anything.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// What these two number is the stepper's own affair.
    pub(crate) top: u32,
    pub(crate) stack: u32,
    /// If a matcher has claimed the text ahead, where that text ends. Otherwise 0.
    pub(crate) match_end: u32,
}

/// A terminal's place in a text, which matchers look at: the text, the offset and the width.
pub(crate) type Site<'a> = (&'a Job<'a>, usize, usize);

pub(crate) trait Stepper {
    fn start(&mut self) -> State;

    /// The state after a terminal of `class`, if one may come next. For the end class there is one
    /// if the input may end. No matcher takes a terminal that has no site.
    fn step(
        &mut self,
        state: State,
        class: Class,
        site: Option<Site<'_>>,
        meter: &mut Meter,
    ) -> Result<Option<State>, Halt>;

    /// Takes some of a lexer's codes from `at` on, if it can do so faster than by single steps, and
    /// returns where it gets to.
    fn hurry(&mut self, state: State, _codes: &[u8], at: usize) -> (State, usize) {
        (state, at)
    }
}
