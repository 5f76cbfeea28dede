//! The Earley graph of Jim and Mandelbaum, section 5.1: why each item is in its set.
//!
//! It is only ever asked where a step that ends at some position can have started, and every
//! answer is a true match of that step. So the callee states that converge in the paper's section
//! 5.3 can cause no false tree: the program, not the transducer, says how the steps join up.

use alloc::{collections::BTreeSet, vec, vec::Vec};

use earley_tables::order::Order;
use earley_tables::{MatcherId, Op, OpId, RuleId, Unit};

use super::outline::Outline;
use super::recognizer::Recognizer;
use super::stop_at;
use super::store::Store;
use super::waiters::{Call, Item, Waiters, extend_bounds};
use crate::error::Stop;
use crate::limits::{Limit, Meter};
use crate::parser::Job;

/// `rule`, called at `from`, was completed for an item that waited there.
#[derive(Clone, Copy)]
struct Link {
    rule: RuleId,
    from: u32,
    /// The index of that item, or [`ANY_WAITER`].
    waiter: u32,
}

/// A rule that matches nothing is completed for every item of its set.
const ANY_WAITER: u32 = u32::MAX;

impl Link {
    /// The order of the links of one position.
    #[inline]
    fn key(&self, waiters: &Waiters) -> (RuleId, u32, u32) {
        let waiter = waiters.items.get(self.waiter as usize);
        let block = waiter.map_or(ANY_WAITER, |item| item.origins.block);
        (self.rule, block, self.from)
    }
}

/// A chain of tail calls that was completed at `end` in one step, leaving no links.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Shortcut {
    end: u32,
    top_origin: u32,
    bottom: Call,
}

/// The edges of the graph, as the recogniser records them.
#[derive(Clone)]
pub(super) struct Links {
    links: Vec<Link>,
    /// Where each position's links start.
    bounds: Vec<u32>,
    shortcuts: Vec<Shortcut>,
    /// What the matchers took, as (end, matcher, start), sorted.
    matches: Vec<(u32, MatcherId, u32)>,
    /// For each origin, the last position that one of its items scanned a terminal to reach.
    reach: Vec<u32>,
}

impl Links {
    #[inline]
    fn at(&self, end: u32) -> &[Link] {
        &self.links[self.bounds[end as usize] as usize..self.bounds[end as usize + 1] as usize]
    }

    /// Forgets what was recorded at the current position.
    pub(super) fn reopen(&mut self, at: u32) {
        self.links.truncate(self.bounds[at as usize] as usize);
        while self.shortcuts.pop_if(|last| last.end == at).is_some() {}
    }

    #[inline]
    pub(super) fn completion(&mut self, rule: RuleId, from: u32, waiter: usize) {
        let waiter = waiter as u32;
        self.links.put(Link { rule, from, waiter });
    }

    pub(super) fn empty(&mut self, rule: RuleId, at: u32) {
        self.completion(rule, at, ANY_WAITER as usize);
    }

    pub(super) fn shortcut(&mut self, bottom: Call, top_origin: u32, end: u32) {
        self.shortcuts.put(Shortcut {
            end,
            top_origin,
            bottom,
        });
    }

    pub(super) fn matched(&mut self, matcher: MatcherId, from: u32, to: u32) {
        if self.matches.last() != Some(&(to, matcher, from)) {
            self.matches.put((to, matcher, from));
        }
    }

    /// Ends the current set, from which `scanned` go on to `next`.
    pub(super) fn advance(
        &mut self,
        next: u32,
        scanned: &[Item],
        waiters: &Waiters,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let current = &mut self.links[self.bounds[self.bounds.len() - 1] as usize..];
        meter.spend(current.len() * (current.len() + 1).ilog2() as usize)?;
        current.order_by_key(|link| link.key(waiters));
        extend_bounds(&mut self.bounds, next, self.links.len())?;
        extend_bounds(&mut self.reach, next, 0)?;
        for origin in scanned.iter().flat_map(|item| item.origins.iter()) {
            meter.spend(1)?;
            self.reach[origin as usize] = next;
        }
        Ok(())
    }

    pub(super) fn bytes(&self) -> usize {
        let by_position = self.bounds.bytes() + self.reach.bytes();
        by_position + self.links.bytes() + self.shortcuts.bytes() + self.matches.bytes()
    }
}

/// The Earley graph of an accepted input.
pub(crate) struct Chart<'a> {
    pub(crate) job: Job<'a>,
    pub(crate) outline: Outline,
    waiters: Waiters,
    links: Links,
    /// The links that shortcuts stood for, as (end, rule, the caller's origin, start).
    unfolded: BTreeSet<(u32, RuleId, u32, u32)>,
}

impl<'a> Chart<'a> {
    pub(crate) fn build(job: Job<'a>, meter: &mut Meter) -> Result<Self, Stop> {
        let mut recognizer = Recognizer::new(job.tables, job.start);
        recognizer.links = Some(Links {
            links: Vec::new(),
            bounds: vec![0],
            shortcuts: Vec::new(),
            matches: Vec::new(),
            reach: Vec::new(),
        });
        recognizer.finish(job, meter)?;
        let Recognizer { waiters, links, .. } = recognizer;
        let mut links = links.expect("the recogniser keeps the links it is given");
        links
            .advance(job.input.len() as u32 + 1, &[], &waiters, meter)
            .map_err(stop_at(job.input.len()))?;
        links.shortcuts.order();
        Ok(Self {
            job,
            outline: Outline::new(&job.tables.program),
            waiters,
            links,
            unfolded: BTreeSet::new(),
        })
    }

    /// Restores the links of the chains of tail calls whose top spans `start..end`. This must be
    /// done for a rule before its steps, or those of the rules under it, are asked for. Doing so
    /// only for rules that are part of a parse is what keeps right recursion linear.
    pub(crate) fn unfold(&mut self, start: u32, end: u32, meter: &mut Meter) -> Result<(), Limit> {
        let span = |shortcut: &Shortcut| (shortcut.end, shortcut.top_origin);
        let shortcuts = &self.links.shortcuts;
        let first = shortcuts.partition_point(|shortcut| span(shortcut) < (end, start));
        for shortcut in (shortcuts[first..].iter()).take_while(|&next| span(next) == (end, start)) {
            let mut call = shortcut.bottom;
            while let Some(caller) = self.waiters.tail_caller(self.job.tables, call) {
                meter.spend(30)?;
                meter.hold(self.bytes())?;
                if !self.unfolded.insert((end, call.0, caller.1, call.1)) {
                    break;
                }
                call = caller;
            }
        }
        Ok(())
    }

    /// Adds the positions where `op` can start if it ends at `end`, in a rule called at `origin`.
    /// They are in no order, and may repeat.
    #[inline]
    pub(crate) fn starts(&self, origin: u32, op: OpId, end: u32, found: &mut Vec<u32>) {
        let Job { tables, input, .. } = self.job;
        let passes = |set, at: u32| {
            tables
                .alphabet
                .contains(set, self.job.class_at(at as usize))
        };
        match tables.program.op(op) {
            Op::Scan { set, .. } if end <= self.links.reach[origin as usize] && origin < end => {
                let mut start = end - 1;
                while tables.alphabet.unit == Unit::Scalar && input[start as usize] & 0xC0 == 0x80 {
                    start -= 1;
                }
                found.extend(passes(set, start).then_some(start));
            }
            Op::Guard { set, .. } => found.extend((!passes(set, end)).then_some(end)),
            Op::Match { matcher, .. } => {
                let matches = &self.links.matches;
                let first = matches.partition_point(|&other| other < (end, matcher, origin));
                let here = matches[first..].iter();
                let here = here.take_while(|other| (other.0, other.1) == (end, matcher));
                found.extend(here.map(|other| other.2));
            }
            Op::Call { rule, .. } => {
                let latest = if self.outline.leads(op) { origin } else { end };
                self.calls(rule, origin, latest, end, found);
            }
            _ => {}
        }
    }

    /// Adds the positions up to `latest` from which `rule` matches as far as `end`, for a caller
    /// that began at `origin`.
    #[inline]
    pub(crate) fn calls(
        &self,
        rule: RuleId,
        origin: u32,
        latest: u32,
        end: u32,
        found: &mut Vec<u32>,
    ) {
        let links = self.links.at(end);
        let from_key = |key| &links[links.partition_point(|link| link.key(&self.waiters) < key)..];
        let mut rest = from_key((rule, origin / 64, origin));
        while let Some(link) = rest.split_off_first() {
            let waiter = self.waiters.items.get(link.waiter as usize);
            let Some(origins) = waiter.map(|item| item.origins) else {
                break;
            };
            if link.rule != rule || origins.block != origin / 64 || link.from > latest {
                break;
            }
            if origins.contains(origin) {
                found.push(link.from);
                // A counted repetition has a waiter for each of its rounds.
                let key = (rule, origins.block, link.from);
                if rest
                    .first()
                    .is_some_and(|next| next.key(&self.waiters) == key)
                {
                    rest = &rest[rest.partition_point(|next| next.key(&self.waiters) == key)..];
                }
            }
        }
        if latest == end && self.job.tables.program.rule(rule).nullable {
            let empty = from_key((rule, ANY_WAITER, end)).first();
            found.extend(empty.filter(|link| link.rule == rule).map(|_| end));
        }
        if !self.unfolded.is_empty() {
            let range = (end, rule, origin, 0)..=(end, rule, origin, latest);
            found.extend(self.unfolded.range(range).map(|link| link.3));
        }
    }

    /// Whether `rule` was completed at `end`, for any caller.
    pub(crate) fn completes(&self, rule: RuleId, end: u32) -> bool {
        let unfolded = (end, rule, 0, 0)..=(end, rule, end, end);
        (self
            .links
            .at(end)
            .binary_search_by_key(&rule, |link| link.rule))
        .is_ok()
            || self.unfolded.range(unfolded).next().is_some()
    }

    /// The heap bytes held.
    pub(crate) fn bytes(&self) -> usize {
        // A B-tree's nodes are about half full.
        let unfolded = self.unfolded.len() * 2 * size_of::<[u32; 4]>();
        self.waiters.bytes() + self.links.bytes() + unfolded
    }
}
