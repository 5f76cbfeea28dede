//! One way of reading the input so far.

use earley_tables::{OpId, StartId};

use super::history::History;
use super::stacks::StackId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Point {
    Begin(StartId),
    At(OpId),
    /// Inside what a matcher matched; at its end, at this op.
    InMatch(OpId),
    /// The start rule is complete.
    Done,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Thread {
    pub(super) point: Point,
    pub(super) stack: StackId,
    pub(super) history: History,
}
