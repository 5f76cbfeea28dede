//! Contexts: what stands in for an Earley item's origin.
//!
//! All that completion needs of an origin is who was waiting there. A context is that list, so
//! origins with the same waiters are the same, wherever in the input they were.

use alloc::vec::Vec;

use earley_tables::order::Order;
use earley_tables::{RuleId, StateId, Transducer};

use crate::cached::intern::{Interner, vec_bytes};
use crate::hash::Map;

id! {
    /// An interned, sorted list of [`Waiter`]s.
    pub(super) ContextId
}

/// The context with no waiters, which lies under the start rule.
pub(super) const GROUND: ContextId = ContextId(0);
/// A placeholder for the context that has been split off as the topmost page.
pub(super) const PAGED: ContextId = ContextId(u32::MAX - 1);
/// The context of the same position. As a waiter's parent it means the context that holds the
/// waiter, and in a closure it means the context that is being made.
pub(super) const THIS: ContextId = ContextId(u32::MAX);

/// The state that the start rule's waiter resumes in.
pub(super) const ACCEPT: StateId = StateId(u32::MAX);

/// When `rule` completes, the item `(resume, parent)` goes on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Waiter {
    pub(super) rule: RuleId,
    pub(super) resume: StateId,
    pub(super) parent: ContextId,
}

#[derive(Default)]
pub(super) struct Contexts {
    lists: Interner<Waiter>,
    /// For each context but [`GROUND`], the length of its longest chain of parents.
    depths: Vec<u32>,
    trimmed: Map<(ContextId, StateId), ContextId>,
    /// Waiters looked at since this was last taken.
    pub(super) work: usize,
}

/// The waiters for `rule` in a sorted list.
fn waiting(waiters: &[Waiter], rule: RuleId) -> impl Iterator<Item = &Waiter> {
    let from = waiters.partition_point(|waiter| waiter.rule < rule);
    waiters[from..]
        .iter()
        .take_while(move |waiter| waiter.rule == rule)
}

impl Contexts {
    pub(super) fn waiters(&self, context: ContextId) -> &[Waiter] {
        if context == PAGED {
            &[]
        } else {
            self.lists.get(context.0)
        }
    }

    /// The items that go on when `rule` completes in `context`.
    pub(super) fn resumed(
        &self,
        context: ContextId,
        rule: RuleId,
    ) -> impl Iterator<Item = (StateId, ContextId)> {
        waiting(self.waiters(context), rule).map(move |waiter| {
            (
                waiter.resume,
                if waiter.parent == THIS {
                    context
                } else {
                    waiter.parent
                },
            )
        })
    }

    pub(super) fn depth(&self, context: ContextId) -> u32 {
        if matches!(context, GROUND | PAGED | THIS) {
            0
        } else {
            self.depths[context.index() - 1]
        }
    }

    fn intern(&mut self, waiters: &mut Vec<Waiter>) -> ContextId {
        waiters.order();
        waiters.dedup();
        self.work += waiters.len();
        let context = ContextId(self.lists.intern(waiters));
        if context.index() > self.depths.len() {
            let below = waiters.iter().map(|waiter| self.depth(waiter.parent)).max();
            self.depths.push(below.unwrap_or(0) + 1);
        }
        context
    }

    /// The context of these waiters, each taken as far as [`Self::settle`] can.
    pub(super) fn make(&mut self, transducer: &Transducer, waiters: &[Waiter]) -> ContextId {
        let (mut settled, mut items) = (Vec::with_capacity(waiters.len()), Vec::new());
        for &Waiter {
            rule,
            resume,
            parent,
        } in waiters
        {
            self.settle(transducer, (resume, parent), &mut items);
            settled.extend(items.drain(..).map(|(resume, parent)| Waiter {
                rule,
                resume,
                parent,
            }));
        }
        self.intern(&mut settled)
    }

    /// Fills `items` with the simplest items that behave as `item` does. An item that can do
    /// nothing but complete its rule is replaced by the items that this would resume, which keeps
    /// right recursion flat. The context of each is then trimmed.
    pub(super) fn settle(
        &mut self,
        transducer: &Transducer,
        item: (StateId, ContextId),
        items: &mut Vec<(StateId, ContextId)>,
    ) {
        let completes = |&(state, context): &(StateId, ContextId)| {
            state != ACCEPT
                && !matches!(context, PAGED | THIS)
                && transducer.state(state).only_completes()
        };
        items.clear();
        items.push(item);
        let mut done = 0;
        while let Some(&(state, context)) = items.get(done) {
            done += 1;
            if completes(&(state, context)) {
                for &rule in &transducer.state(state).outputs {
                    for resumed in self.resumed(context, rule) {
                        if !items.contains(&resumed) {
                            items.push(resumed);
                        }
                    }
                }
            }
        }
        self.work += items.len() + items.len().pow(2) / 16;
        items.retain(|item| !completes(item));
        for (state, context) in items {
            *context = self.trim(transducer, *context, *state);
        }
    }

    /// The part of `context` that an item in `state` can ever use.
    pub(super) fn trim(
        &mut self,
        transducer: &Transducer,
        context: ContextId,
        state: StateId,
    ) -> ContextId {
        if matches!(context, GROUND | PAGED | THIS) {
            return context;
        }
        if let Some(&trimmed) = self.trimmed.get(&(context, state)) {
            return trimmed;
        }
        let owners = &transducer.state(state).owners;
        if self
            .waiters(context)
            .iter()
            .all(|waiter| owners.binary_search(&waiter.rule).is_ok())
        {
            return context;
        }
        let mut kept = needed(transducer, self.waiters(context), state);
        let whole = kept.len() == self.waiters(context).len();
        let trimmed = if whole {
            context
        } else {
            self.intern(&mut kept)
        };
        self.trimmed.insert((context, state), trimmed);
        trimmed
    }

    /// A copy of `context` that stands on another bottom. `done` maps contexts to their copies, and
    /// must start out mapping the old bottom to the new one.
    pub(super) fn rebase(
        &mut self,
        transducer: &Transducer,
        context: ContextId,
        done: &mut Map<ContextId, ContextId>,
    ) -> ContextId {
        if let Some(&rebased) = done.get(&context) {
            return rebased;
        }
        let mut waiters = self.waiters(context).to_vec();
        for waiter in waiters.iter_mut().filter(|waiter| waiter.parent != THIS) {
            waiter.parent = self.rebase(transducer, waiter.parent, done);
        }
        let rebased = self.make(transducer, &waiters);
        done.insert(context, rebased);
        rebased
    }

    /// Copies a context of `old`, and all under it.
    pub(super) fn import(
        &mut self,
        old: &Self,
        context: ContextId,
        done: &mut Map<ContextId, ContextId>,
    ) -> ContextId {
        if matches!(context, PAGED | THIS) {
            return context;
        }
        if let Some(&imported) = done.get(&context) {
            return imported;
        }
        let mut waiters = old.waiters(context).to_vec();
        for waiter in &mut waiters {
            waiter.parent = self.import(old, waiter.parent, done);
        }
        let imported = self.intern(&mut waiters);
        done.insert(context, imported);
        imported
    }

    pub(super) fn bytes(&self) -> usize {
        self.lists.bytes() + vec_bytes(&self.depths) + self.trimmed.allocation_size()
    }
}

/// Those of the sorted `waiters` that an item in `state` can come to resume.
fn needed(transducer: &Transducer, waiters: &[Waiter], state: StateId) -> Vec<Waiter> {
    let mut rules = transducer.state(state).owners.to_vec();
    let (mut kept, mut done) = (Vec::new(), 0);
    while let Some(&rule) = rules.get(done) {
        done += 1;
        for waiter in waiting(waiters, rule) {
            kept.push(*waiter);
            if waiter.parent == THIS {
                for owner in &transducer.state(waiter.resume).owners {
                    if !rules.contains(owner) {
                        rules.push(*owner);
                    }
                }
            }
        }
    }
    kept
}
