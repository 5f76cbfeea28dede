//! What shapes a tree.

use earley_tables::{CornerId, KindId, RuleId};

/// Something that a thread does between two terminals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Event {
    Open(KindId),
    /// Opens a node that ends with the one around it, and has no `Close` of its own.
    OpenLast(KindId),
    Close,
    Tag(u32),
    Mark,
    /// Begins to derive a rule from the bottom up.
    Enter(RuleId),
    /// Makes what has been derived since the `Enter` the first child of a larger node, that of the
    /// corner's owner.
    Climb(CornerId),
    /// Ends what an `Enter` began.
    Leave(RuleId),
}
