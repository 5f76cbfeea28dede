//! Predict, complete and scan (Jim and Mandelbaum, Figures 6 and 7), for one position.

use alloc::vec::Vec;

use earley_tables::{MatcherId, RuleId, State, StateId, Tables};

use super::contexts::{ACCEPT, ContextId, Contexts, GROUND, PAGED, THIS, Waiter};
use super::item::{Dot, Item};
use crate::cached::semantics::Look;
use crate::hash::Set;

/// The most items that one closure may look at.
const MAX_ITEMS: usize = 20_000;

/// The Earley set at one position, given the terminal that comes next.
#[derive(Default)]
pub(super) struct Closure {
    /// The items after the terminal. Those that start here have the context [`THIS`], until a real
    /// one is made of `waiters`.
    pub(super) scanned: Vec<Item>,
    /// The items that wait here for a rule that can start with the terminal.
    pub(super) waiters: Vec<Waiter>,
    /// The states that complete a rule whose waiters are on the real stack.
    pub(super) underflows: Vec<StateId>,
    pub(super) unasked: Option<MatcherId>,
    pub(super) accepts: bool,
    /// The set, which doubles as the work list.
    pub(super) items: Vec<(StateId, ContextId)>,
    /// How many waiters were resumed.
    pub(super) completions: usize,
    seen: Set<(StateId, ContextId)>,
    /// The rules that have matched the empty string at this position. Guards make that depend on
    /// the position, so it cannot be looked up in the tables.
    vanished: Vec<RuleId>,
    /// The waiters for nullable rules that have not matched the empty string here yet.
    hopeful: Vec<Waiter>,
}

impl Closure {
    /// Returns false if the set is too large.
    pub(super) fn run(
        &mut self,
        tables: &Tables,
        contexts: &Contexts,
        seeds: &[Item],
        look: Look<'_>,
    ) -> bool {
        self.clear();
        for &Item { dot, context } in seeds {
            match dot {
                Dot::At(state) => self.add(state, context),
                Dot::InMatch(_) => self.scanned.push(Item { dot, context }),
                Dot::Begin(start) => {
                    let start = tables.starts[start.index()];
                    self.wait(
                        tables,
                        Waiter {
                            rule: start.rule,
                            resume: ACCEPT,
                            parent: GROUND,
                        },
                        look,
                    );
                    self.add(start.state, THIS);
                }
            }
        }
        let mut done = 0;
        while let Some(&(id, context)) = self.items.get(done) {
            done += 1;
            if done > MAX_ITEMS {
                return false;
            }
            if id == ACCEPT {
                self.accepts = true;
                continue;
            }
            let state = tables.transducer.state(id);
            self.scan(tables, state, context, look);
            self.predict(tables, state, context, look);
            for &rule in &state.outputs {
                if look.is_in(&tables.alphabet, tables.program.rule(rule).follow) {
                    self.complete(contexts, rule, id, context);
                }
            }
        }
        true
    }

    fn clear(&mut self) {
        self.scanned.clear();
        self.waiters.clear();
        self.underflows.clear();
        self.items.clear();
        self.seen.clear();
        self.vanished.clear();
        self.hopeful.clear();
        (self.unasked, self.accepts, self.completions) = (None, false, 0);
    }

    fn add(&mut self, state: StateId, context: ContextId) {
        if self.seen.insert((state, context)) {
            self.items.push((state, context));
        }
    }

    fn scan(&mut self, tables: &Tables, state: &State, context: ContextId, look: Look<'_>) {
        let holds = |set| look.is_in(&tables.alphabet, set);
        if let Some(&(_, next)) = state.scans.iter().find(|edge| holds(edge.0)) {
            self.scanned.push(Item {
                dot: Dot::At(next),
                context,
            });
        }
        for &(_, next) in state.guards.iter().filter(|edge| !holds(edge.0)) {
            self.add(next, context);
        }
        for &(matcher, next) in state
            .matches
            .iter()
            .filter(|_| look.class != tables.alphabet.end())
        {
            match look.answer(matcher) {
                Some(true) => self.scanned.push(Item {
                    dot: Dot::InMatch(next),
                    context,
                }),
                Some(false) => {}
                None => self.unasked = Some(matcher),
            }
        }
    }

    fn predict(&mut self, tables: &Tables, state: &State, parent: ContextId, look: Look<'_>) {
        let mut wanted = false;
        for &(rule, resume) in &state.gotos {
            wanted |= self.wait(
                tables,
                Waiter {
                    rule,
                    resume,
                    parent,
                },
                look,
            );
        }
        if let Some(callee) = state.call.filter(|_| wanted) {
            self.add(callee, THIS);
        }
    }

    /// Returns whether the rule could match here.
    fn wait(&mut self, tables: &Tables, waiter: Waiter, look: Look<'_>) -> bool {
        let rule = tables.program.rule(waiter.rule);
        let starts = look.is_in(&tables.alphabet, rule.first);
        if starts {
            self.waiters.push(waiter);
        }
        if rule.nullable {
            if self.vanished.contains(&waiter.rule) {
                self.add(waiter.resume, waiter.parent);
            } else {
                self.hopeful.push(waiter);
            }
        }
        starts || rule.nullable
    }

    fn complete(&mut self, contexts: &Contexts, rule: RuleId, state: StateId, context: ContextId) {
        match context {
            PAGED => self.underflows.push(state),
            THIS if self.vanished.contains(&rule) => {}
            THIS => {
                self.vanished.push(rule);
                for index in 0..self.hopeful.len() {
                    let waiter = self.hopeful[index];
                    if waiter.rule == rule {
                        self.add(waiter.resume, waiter.parent);
                    }
                }
            }
            _ => contexts
                .resumed(context, rule)
                .for_each(|(resume, parent)| {
                    self.completions += 1;
                    self.add(resume, parent);
                }),
        }
    }
}
