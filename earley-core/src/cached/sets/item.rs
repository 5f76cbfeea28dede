//! Earley items that hold no positions.

use earley_tables::{StartId, StateId};

use super::contexts::ContextId;

/// How far an item has come in its rule: the dot of a textbook Earley item.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Dot {
    Begin(StartId),
    At(StateId),
    /// Inside the text that a matcher has matched. When that ends, the item is in this state.
    InMatch(StateId),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Item {
    pub(super) dot: Dot,
    pub(super) context: ContextId,
}
