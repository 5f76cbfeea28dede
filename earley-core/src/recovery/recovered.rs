//! What recovery returns.

use alloc::vec::Vec;
use core::ops::Range;

use earley_tables::order::Order;

use crate::error::{Error, Repair};

/// All the errors of an input, and the value of that input once they are repaired.
///
/// For a valid input there are no errors, and the value is that of `parse`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Recovered<T> {
    pub(crate) value: Option<T>,
    pub(crate) errors: Vec<Error>,
}

impl<T> Recovered<T> {
    /// The value. There is none if an action failed, if no sentence could be made without showing
    /// an action invented text, or if a limit left no room for one.
    pub fn value(&self) -> Option<&T> {
        self.value.as_ref()
    }

    /// The same, by value.
    pub fn into_value(self) -> Option<T> {
        self.value
    }

    /// The value and the errors.
    pub fn into_parts(self) -> (Option<T>, Vec<Error>) {
        (self.value, self.errors)
    }

    /// The rejections in the order of their offsets, and then any limit that was reached or action
    /// that failed. The first is the error that `parse` gives.
    pub fn errors(&self) -> &[Error] {
        &self.errors
    }

    /// The [repair](Error::repair) of each error that has one.
    pub fn repairs(&self) -> impl Iterator<Item = &Repair> {
        self.errors.iter().filter_map(Error::repair)
    }

    /// The parts of the input that were left out, in order and without overlaps.
    pub fn left_out(&self) -> Vec<Range<usize>> {
        let mut ranges: Vec<_> = self
            .repairs()
            .map(Repair::left_out)
            .filter(|range| !range.is_empty())
            .collect();
        ranges.order_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let overlaps = next.start < kept.end;
            kept.end = if overlaps {
                kept.end.max(next.end)
            } else {
                kept.end
            };
            overlaps
        });
        ranges
    }

    /// Whether a typed node with this span was invented: it is empty, and something was inserted
    /// there. An untyped node says so itself, with [`Node::is_invented`](crate::tree::Node::is_invented).
    pub fn is_invented(&self, span: Range<usize>) -> bool {
        span.is_empty()
            && self
                .repairs()
                .any(|repair| repair.offset() == span.start && !repair.inserted().is_empty())
    }
}
