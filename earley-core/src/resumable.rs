//! What an engine must offer so that it can stop in the middle of an input and go on later.

use earley_tables::{Class, StartId};

use crate::error::{Stop, stop_at};
use crate::job::Job;
use crate::limits::{Limit, Limits, Meter};

/// Why the cached engine has no answer of yes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    Stopped(Stop),
    /// The general engine must decide.
    GaveUp,
}

impl Halt {
    /// The same, at another offset.
    pub(crate) fn at(self, offset: usize) -> Self {
        match self {
            Self::Stopped(stop) => Self::Stopped(Stop { offset, ..stop }),
            Self::GaveUp => self,
        }
    }

    /// What it amounts to where no other engine is left to try.
    pub(crate) fn into_stop(self) -> Stop {
        match self {
            Self::Stopped(stop) => stop,
            Self::GaveUp => stop_at(0)(Limit::Work),
        }
    }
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

    /// As [`TokenSink::take`].
    fn take(&mut self, job: Job<'_>, terminal: Terminal, meter: &mut Meter) -> Result<bool, Halt>;

    /// Remembers this place, to try some terminals and then come back.
    fn mark(&mut self, meter: &mut Meter) -> Result<(), Halt>;

    /// Goes back to the mark and forgets it, or says that there is none.
    fn rewind(&mut self) -> bool;
}

/// The class of a terminal, and how many positions it takes.
pub(crate) type Terminal = (Class, usize);

/// An engine that a lexer feeds, one token at a time. Each job has the codes so far for its input.
pub(crate) trait TokenSink {
    /// Moves past `terminal`, which is the last of the input, unless it may not come next.
    fn take(&mut self, job: Job<'_>, terminal: Terminal, meter: &mut Meter) -> Result<bool, Halt>;

    /// Moves on through the input, and returns where it gets to: the end, or
    /// the first terminal that may not come next.
    fn take_all(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<usize, Halt>;

    /// Whether a terminal of `class` may come next or, for the end class, the input may end.
    fn takes(&mut self, job: Job<'_>, class: Class, meter: &mut Meter) -> Result<bool, Halt>;
}
