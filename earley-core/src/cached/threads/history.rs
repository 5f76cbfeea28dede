//! Tells whether the order of two threads can be trusted.
//!
//! Threads are kept in the order of their choices, and of two that meet, the later is dropped. That
//! is right as long as threads make their choices in the order in which a derivation lists them,
//! from the outside in. A left-recursive rule is *climbed*, however: its innermost part is derived
//! first, and the choices for the rules around it are made afterwards. The order of two threads is
//! therefore only known to be right if both have climbed in the same way.
//!
//! Take `e = e "-" e / n` on the input `1-2-3`. Two threads read all of it:
//!
//! ```text
//! (1-2)-3    Enter 1 Climb - Enter 2 Leave Climb - Enter 3 Leave Leave
//! 1-(2-3)    Enter 1 Climb - Enter 2       Climb - Enter 3 Leave Leave Leave
//! ```
//!
//! They part after the `2`, over whether the inner `e` climbs, and that choice fixes their order as
//! threads. Their order as derivations is fixed by an earlier choice, at the `1`: whether the left
//! operand of the outermost `e` is itself a subtraction. No thread made that choice there. So each
//! thread carries its *history*, which is its `Enter`, `Climb` and `Leave` events. When two threads
//! with different histories meet, as these do, the cached engine gives up. With `e = e "-" n / n`
//! there is one way to climb, and it does not.
//!
//! Whole histories would grow with the input, and then no state would repeat. All that matters is
//! which of them are equal or can become so, and [`Histories::condense`] keeps no more than that.

use alloc::vec::Vec;

use earley_tables::order::Order;

use super::event::Event;
use crate::cached::intern::Interner;

/// How many events a thread may be behind another and still be expected to catch up with it. Beyond
/// this they count as different, which can only make the engine give up sooner.
const MAX_LAG: usize = 24;

id! {
    /// An interned list of events.
    pub(super) RecentId
}

/// A condensed history. Threads of different parties have climbed differently, for good. Threads of
/// one party share a past, which has been forgotten, and differ only in their `recent` events.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct History {
    pub(super) party: u32,
    pub(super) recent: RecentId,
}

/// A history with its recent events written out, so that it can be added to and compared.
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

    /// Gives each thread the shortest history that still tells it from the same other threads. If
    /// all are equal, `assign` is not called, and the default history serves.
    ///
    /// ```text
    /// Enter Climb          party 0, nothing recent
    /// Enter Climb Leave    party 0, recently Leave: the first thread may yet do the same
    /// Enter Leave          party 2, nothing recent: it can never equal the others
    /// ```
    ///
    /// A party is numbered after its first thread, so that equal states get equal numbers.
    pub(super) fn condense(&mut self, spelled: &[Spelled], mut assign: impl FnMut(usize, History)) {
        if spelled.iter().all(|history| *history == spelled[0]) {
            return;
        }
        let mut order: Vec<_> = (0..spelled.len()).collect();
        order.order_by_key(|&thread| &spelled[thread]);
        // After sorting, a history is followed at once by all those that start with it. These are
        // the ones that it could still catch up with.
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
