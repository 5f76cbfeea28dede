//! One way of reading the input so far.

use earley_tables::{OpId, StartId};

use super::history::History;
use super::stacks::StackId;

/// Where a thread stands in the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Point {
    Begin(StartId),
    At(OpId),
    /// Inside the text that a matcher has matched. When that ends, the thread is at this op.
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
