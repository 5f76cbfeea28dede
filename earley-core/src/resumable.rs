//! What an engine must offer so that it can stop in the middle of an input and go on later.

use earley_tables::{Class, StartId};

use crate::error::Stop;
use crate::job::Job;
use crate::limits::{Limits, Meter};

/// Why the cached engine has no answer of yes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    Stopped(Stop),
    /// The general engine must decide.
    GaveUp,
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// What holds if the input is taken to end at some place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ending {
    pub(crate) accepts: bool,
    /// Whether the terminal that really follows fails a guard there, which may change the tree.
    pub(crate) is_guarded: bool,
}

impl Ending {
    pub(crate) fn unguarded(accepts: bool) -> Self {
        let is_guarded = false;
        Self {
            accepts,
            is_guarded,
        }
    }
}

/// An engine in the middle of an input. Each call is given all of the input so far.
pub(crate) trait Resumable: Send + Sync {
    fn restart(&mut self, start: StartId, limits: &Limits);

    fn position(&self) -> usize;

    /// Reads to the end of the input. If `more` may follow, it stops where a matcher wants that.
    /// A rejection leaves it before the terminal at fault.
    fn advance(&mut self, job: Job<'_>, more: bool, meter: &mut Meter) -> Result<(), Halt>;

    /// Moves to the next position where the input could end. It is not at the end yet.
    fn step(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Halt>;

    /// Whether a terminal of `class` may come next. A matcher is taken to want any.
    fn takes(&mut self, job: Job<'_>, class: Class, meter: &mut Meter) -> Result<bool, Halt>;

    /// What holds if the input ends here, while guards see `next`.
    fn ending(&mut self, job: Job<'_>, next: Class, meter: &mut Meter) -> Result<Ending, Halt>;
}
