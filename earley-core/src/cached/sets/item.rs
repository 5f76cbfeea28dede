//! Earley items that hold no positions.

use earley_tables::{StartId, StateId};

use super::contexts::ContextId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Dot {
    Begin(StartId),
    At(StateId),
    /// Inside what a matcher matched; at its end, in this state.
    InMatch(StateId),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Item {
    pub(super) dot: Dot,
    pub(super) context: ContextId,
}
