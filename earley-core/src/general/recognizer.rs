//! Builds the Earley sets of Jim and Mandelbaum, section 4, one position at a time.
//!
//! The paper's Figure 7 relies on knowing in advance which rules can match the empty string. With
//! guards that depends on the position, so each set keeps its own list of the rules that have.

use alloc::{collections::BinaryHeap, vec, vec::Vec};
use core::cmp::Reverse;

use earley_tables::{Class, MatcherId, RuleId, StartId, State, StateId, Tables};

use super::edges::Edges;
use super::origins::{Agenda, Origins};
use super::store::Store;
use super::waiters::{Call, Item, Waiters};
use crate::error::{ErrorKind, Stop, stop_at};
use crate::job::Job;
use crate::limits::{Limit, Meter};
use crate::matcher::Scan;

/// What [`Recognizer::step`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stepped {
    /// It moved to a later position.
    Advanced,
    /// It stayed: it is at the end of the buffer, or a matcher there needs to see more.
    Starved,
}

/// What a set is built to expect.
#[derive(Clone, Copy)]
struct Lookahead {
    /// What guards see. With `None` they all pass.
    guard: Option<Class>,
    /// Only rules that this can follow are completed. With `None` all are.
    follow: Option<Class>,
}

impl Lookahead {
    /// Whether an item in this state is sure to lead nowhere.
    #[inline]
    fn stalls(self, tables: &Tables, state: &State) -> bool {
        let only_scans =
            state.gotos.is_empty() && state.guards.is_empty() && state.matches.is_empty();
        let Some(class) = self.follow.filter(|_| only_scans) else {
            return false;
        };
        let holds = |set| tables.alphabet.contains(set, class);
        !(state.outputs.iter()).any(|&rule| holds(tables.program.rule(rule).follow))
            && !state.scans.iter().any(|edge| holds(edge.0))
    }
}

/// An item that a matcher has carried to a later position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    to: u32,
    matcher: MatcherId,
    from: u32,
    item: Item,
}

/// A recogniser that can be resumed. Each call is given the whole input so far.
///
/// After a rejection it stays at the last position that it reached.
#[derive(Clone)]
pub(crate) struct Recognizer {
    root: RuleId,
    at: u32,
    /// The items that were scanned into this position. The rest of the set depends on the next
    /// terminal, so it is built from these again for each question.
    seeds: Vec<Item>,
    scanned: Vec<Item>,
    arrivals: BinaryHeap<Reverse<Arrival>>,
    /// The current set, keyed by state.
    items: Agenda,
    /// What is complete here, keyed by rule.
    completed: Agenda,
    /// The rules that match nothing here.
    empty: Vec<RuleId>,
    pub(super) waiters: Waiters,
    pub(super) edges: Option<Edges>,
}

impl Recognizer {
    pub(crate) fn new(tables: &Tables, start: StartId) -> Self {
        let start = tables.starts[start.index()];
        Self {
            root: start.rule,
            at: 0,
            seeds: vec![Item {
                state: start.state,
                origins: Origins::one(0),
            }],
            scanned: Vec::new(),
            arrivals: BinaryHeap::new(),
            items: Agenda::new(),
            completed: Agenda::new(),
            empty: Vec::new(),
            waiters: Waiters::new(start.rule),
            edges: None,
        }
    }

    /// How many bytes it has consumed.
    pub(crate) fn position(&self) -> usize {
        self.at as usize
    }

    /// Reads to the end of the input, which is complete, and says whether it is accepted.
    pub(crate) fn finish(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Stop> {
        while self.step(job, false, meter)? == Stepped::Advanced {}
        if self.accepts(job.tables, job.class_at(job.input.len()), meter)? {
            Ok(())
        } else {
            Err(self.rejection())
        }
    }

    /// Moves to the next position that has items. `more` says that the input may yet grow; it
    /// must end with a whole terminal all the same.
    pub(crate) fn step(
        &mut self,
        job: Job<'_>,
        more: bool,
        meter: &mut Meter,
    ) -> Result<Stepped, Stop> {
        let (class, width) = job.tables.alphabet.read(job.input, self.position());
        if width == 0 {
            return Ok(Stepped::Starved);
        }
        self.close(job.tables, Some(class), Some(class), meter)?;
        let Some(matched) = self.run_matchers(job, more)? else {
            return Ok(Stepped::Starved);
        };
        self.scan(job.tables, class);
        let next = match self.arrivals.peek() {
            _ if !self.scanned.is_empty() => self.at + width as u32,
            Some(Reverse(arrival)) => arrival.to,
            None => return Err(self.rejection()),
        };
        let called = matched || (self.scanned.iter()).any(|item| item.origins.contains(self.at));
        self.advance(job.tables, next, called, meter)
            .map_err(stop_at(self.position()))?;
        Ok(Stepped::Advanced)
    }

    /// Whether the input so far is a sentence, if its last guards see `next`.
    pub(crate) fn accepts(
        &mut self,
        tables: &Tables,
        next: Class,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        self.close(tables, Some(next), Some(tables.alphabet.end()), meter)?;
        Ok(self.completed.contains(self.root.0, 0))
    }

    /// The items of the set at this position, except those in the middle of a long chain of tail
    /// calls, which are never made. Guards see `next`; with `None` they all pass.
    pub(crate) fn live_items(
        &mut self,
        tables: &Tables,
        next: Option<Class>,
        meter: &mut Meter,
    ) -> Result<impl Iterator<Item = Item> + use<'_>, Stop> {
        self.close(tables, next, None, meter)?;
        Ok((0..self.items.len()).map(|index| self.item(index)))
    }

    fn rejection(&self) -> Stop {
        Stop {
            kind: ErrorKind::Rejected,
            offset: self.position(),
        }
    }

    #[inline]
    fn item(&self, index: usize) -> Item {
        let (state, origins) = self.items.row(index);
        let state = StateId(state);
        Item { state, origins }
    }

    /// Builds the set at this position from its seeds.
    fn close(
        &mut self,
        tables: &Tables,
        guard: Option<Class>,
        follow: Option<Class>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        self.items.clear();
        self.completed.clear();
        self.empty.clear();
        if let Some(edges) = &mut self.edges {
            edges.reopen(self.at);
        }
        for seed in &self.seeds {
            self.items.insert(seed.state.0, seed.origins);
        }
        self.saturate(tables, Lookahead { guard, follow }, meter)
            .map_err(stop_at(self.position()))
    }

    fn saturate(
        &mut self,
        tables: &Tables,
        lookahead: Lookahead,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        loop {
            while let Some((state, origins)) = self.items.pop() {
                meter.spend(8 + self.empty.len())?;
                self.expand(tables, StateId(state), origins, lookahead);
            }
            let Some((rule, origins)) = self.completed.pop() else {
                return Ok(());
            };
            for origin in origins.iter() {
                if origin == self.at {
                    meter.spend(self.items.len())?;
                    self.complete_empty(tables, RuleId(rule));
                } else {
                    self.complete(tables, (RuleId(rule), origin), lookahead, meter)?;
                }
            }
        }
    }

    /// Follows the edges of new items that consume nothing.
    #[inline]
    fn expand(&mut self, tables: &Tables, state: StateId, origins: Origins, lookahead: Lookahead) {
        let state = tables.transducer.state(state);
        if let Some(callee) = state.call {
            self.items.insert(callee.0, Origins::one(self.at));
        }
        for &(set, target) in &state.guards {
            if !(lookahead.guard).is_some_and(|class| tables.alphabet.contains(set, class)) {
                self.items.insert(target.0, origins);
            }
        }
        for &rule in &state.outputs {
            let follow = tables.program.rule(rule).follow;
            if (lookahead.follow).is_none_or(|class| tables.alphabet.contains(follow, class)) {
                self.completed.insert(rule.0, origins);
            }
        }
        for target in self.empty.iter().filter_map(|&rule| state.goto(rule)) {
            self.items.insert(target.0, origins);
        }
    }

    fn complete_empty(&mut self, tables: &Tables, rule: RuleId) {
        self.empty.push(rule);
        if let Some(edges) = &mut self.edges {
            edges.empty(rule, self.at);
        }
        for index in 0..self.items.len() {
            let item = self.item(index);
            if let Some(target) = tables.transducer.state(item.state).goto(rule) {
                self.items.insert(target.0, item.origins);
            }
        }
    }

    #[inline]
    fn complete(
        &mut self,
        tables: &Tables,
        (rule, origin): Call,
        lookahead: Lookahead,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let waiting = self.waiters.at(origin);
        meter.spend(3 + 5 * waiting.len() / 2)?;
        if let Some(top) = self.waiters.top(tables, (rule, origin), meter)? {
            self.completed.insert(top.0.0, Origins::one(top.1));
            if let Some(edges) = &mut self.edges {
                edges.shortcut((rule, origin), top.1, self.at);
            }
            return Ok(());
        }
        // Where many items wait, they are mostly in the same two states, which are looked at once.
        let (transducer, mut known) = (&*tables.transducer, [None::<(StateId, _)>; 2]);
        for index in waiting {
            let item = self.waiters.items[index];
            let target = match known {
                [Some((state, target)), _] | [_, Some((state, target))] if state == item.state => {
                    target
                }
                _ => {
                    let target = transducer.state(item.state).goto(rule);
                    let target =
                        target.filter(|&it| !lookahead.stalls(tables, transducer.state(it)));
                    known = [Some((item.state, target)), known[0]];
                    target
                }
            };
            if let Some(target) = target {
                self.items.insert(target.0, item.origins);
                if let Some(edges) = &mut self.edges {
                    edges.completion(rule, origin, index);
                }
            }
        }
        Ok(())
    }

    fn scan(&mut self, tables: &Tables, class: Class) {
        self.scanned.clear();
        for index in 0..self.items.len() {
            let Item { state, origins } = self.item(index);
            let mut scans = tables.transducer.state(state).scans.iter();
            if let Some(&(_, state)) = scans.find(|edge| tables.alphabet.contains(edge.0, class)) {
                self.scanned.push(Item { state, origins });
            }
        }
    }

    /// Sends items ahead over what their matchers take, and says whether there were any. Sends
    /// none and returns `None` if a matcher has to wait for more input.
    fn run_matchers(&mut self, job: Job<'_>, more: bool) -> Result<Option<bool>, Stop> {
        if job.matchers.is_empty() {
            return Ok(Some(false));
        }
        let mut found = Vec::new();
        for index in 0..self.items.len() {
            let Item { state, origins } = self.item(index);
            for &(matcher, state) in &job.tables.transducer.state(state).matches {
                match job.scan(matcher, self.position())? {
                    Scan::Match(length) => found.push(Reverse(Arrival {
                        to: self.at + length as u32,
                        matcher,
                        from: self.at,
                        item: Item { state, origins },
                    })),
                    Scan::Incomplete if more => return Ok(None),
                    Scan::Incomplete | Scan::NoMatch => {}
                }
            }
        }
        self.arrivals.extend(&found);
        Ok(Some(!found.is_empty()))
    }

    /// Moves to `next`. `called` says whether a rule that starts at this position is still alive.
    /// If none is, nothing can complete back to here, and the waiting items are not kept.
    fn advance(
        &mut self,
        tables: &Tables,
        next: u32,
        called: bool,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        for index in 0..if called { self.items.len() } else { 0 } {
            let item = self.item(index);
            if !tables.transducer.state(item.state).gotos.is_empty() {
                self.waiters.items.put(item);
            }
        }
        // A matcher can jump far, so the tables by position are paid for before they grow.
        let per_position = size_of::<u32>() * if self.edges.is_some() { 3 } else { 1 };
        meter.hold(self.bytes() + (next - self.at) as usize * per_position)?;
        self.waiters.advance(next)?;
        if let Some(edges) = &mut self.edges {
            edges.advance(next, &self.scanned, &self.waiters, meter)?;
        }
        core::mem::swap(&mut self.seeds, &mut self.scanned);
        self.at = next;
        while let Some(&Reverse(arrival)) = self.arrivals.peek().filter(|top| top.0.to == next) {
            self.arrivals.pop();
            self.seeds.push(arrival.item);
            if let Some(edges) = &mut self.edges {
                edges.matched(arrival.matcher, arrival.from, next);
            }
        }
        Ok(())
    }

    /// The heap bytes held.
    pub(crate) fn bytes(&self) -> usize {
        self.waiters.bytes()
            + self.items.bytes()
            + self.completed.bytes()
            + self.seeds.bytes()
            + self.scanned.bytes()
            + self.arrivals.capacity() * size_of::<Arrival>()
            + self.edges.as_ref().map_or(0, Edges::bytes)
    }
}
