//! Counts how often a random test let a case off, so that it cannot pass by letting off all.

use std::cell::Cell;

use earley_core::limits::Limits;

/// How many of the cases that were counted had some property.
#[derive(Debug, Default)]
pub struct Share {
    with: Cell<usize>,
    all: Cell<usize>,
}

impl Share {
    /// Counts one case.
    pub fn count(&self, has_property: bool) {
        self.with.set(self.with.get() + usize::from(has_property));
        self.all.set(self.all.get() + 1);
    }

    /// Panics unless there were cases, and at most `percent` of them had the property.
    #[track_caller]
    pub fn assert_at_most(&self, percent: usize, what: &str) {
        let (with, all) = (self.with.get(), self.all.get());
        println!("{what}: {with} of {all}");
        assert!(
            all > 0 && 100 * with <= percent * all,
            "{what}: {with} of {all}, where at most {percent}% may be"
        );
    }
}

/// Limits under which only the cached engine can read `input`, and only if it has read it before.
///
/// Which engine answered never shows in an answer, but it does in the work. A warm cache pays at
/// most one step for each byte, to pop a page, and the general engine pays eight for each item.
pub fn only_a_warm_cache(input: &[u8]) -> Limits {
    Limits::new().work(input.len() as u64)
}
