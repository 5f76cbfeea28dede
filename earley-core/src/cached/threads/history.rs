//! Whether the order of two threads can be trusted.
//!
//! Climbing makes a rule's outermost choices last, so the order of threads is the order of their
//! derivations only if both have climbed alike. Each thread therefore carries the climbing that
//! sets it apart from the others, and when two with different histories meet, the cached engine
//! gives up. That takes an input with two left-recursive structures, as `e = e "-" e / n` has.

use alloc::vec::Vec;

use earley_tables::order::Order;

use super::links::Event;
use crate::cached::intern::Interner;

/// How many events a thread may be behind another and still catch up with it.
const MAX_LAG: usize = 24;

id! {
    /// An interned list of events.
    pub(super) RecentId
}

/// Threads of different parties have climbed differently. Those of one party have climbed alike,
/// but for what is recent.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct History {
    pub(super) party: u32,
    pub(super) recent: RecentId,
}

/// A history that is being added to.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spelled {
    party: u32,
    recent: Vec<Event>,
}

#[derive(Default)]
pub(super) struct Histories(Interner<Event>);

impl Histories {
    /// `history`, and then `events`, which are given last first.
    pub(super) fn extended(&self, history: History, events: &[Event]) -> Spelled {
        let climbing =
            |event: &&Event| matches!(event, Event::Enter(_) | Event::Climb(_) | Event::Leave(_));
        let recent = self
            .0
            .get(history.recent.0)
            .iter()
            .chain(events.iter().rev().filter(climbing));
        Spelled {
            party: history.party,
            recent: recent.copied().collect(),
        }
    }

    /// Assigns the shortest histories that tell the same threads apart, unless all can be the default.
    pub(super) fn condense(&mut self, spelled: &[Spelled], mut assign: impl FnMut(usize, History)) {
        if spelled.iter().all(|history| *history == spelled[0]) {
            return;
        }
        let mut order: Vec<_> = (0..spelled.len()).collect();
        order.order_by_key(|&thread| &spelled[thread]);
        // Sorted, a history comes just before those that it could still catch up with.
        let mut rest = order.as_slice();
        while let Some(&leader) = rest.first() {
            let Spelled { party, recent } = &spelled[leader];
            let follows = |&&thread: &&usize| {
                spelled[thread].party == *party && spelled[thread].recent.starts_with(recent)
            };
            let mut members = &rest[..rest.iter().take_while(follows).count()];
            if members
                .iter()
                .any(|&thread| spelled[thread].recent.len() > recent.len() + MAX_LAG)
            {
                members = &members[..members
                    .iter()
                    .take_while(|&&thread| spelled[thread].recent == *recent)
                    .count()];
            }
            let party = members.iter().min().map_or(0, |&thread| thread as u32);
            for &thread in members {
                let recent = RecentId(self.0.intern(&spelled[thread].recent[recent.len()..]));
                assign(thread, History { party, recent });
            }
            rest = &rest[members.len()..];
        }
    }

    /// Copies a history of `old`.
    pub(super) fn import(&mut self, old: &Self, history: History) -> History {
        History {
            recent: RecentId(self.0.intern(old.0.get(history.recent.0))),
            ..history
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
