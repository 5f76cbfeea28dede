//! The Earley graph of Jim and Mandelbaum, section 5.1, which says why each item is in its set.
//!
//! The chart answers one kind of question: if this op ends at this position, where can it have
//! started? Every answer is a true match of that op. The paper's section 5.3 warns that callee
//! states which converge can lead to false trees. That cannot happen here, because it is the
//! program, and not the transducer, that says how the matches join up.

use alloc::{collections::BTreeSet, vec::Vec};

use earley_tables::order::Order;
use earley_tables::{Op, OpId, RuleId, Unit};

use super::edges::{ANY_WAITER, Edge, Edges, Shortcut};
use super::outline::Outline;
use super::recognizer::Recognizer;
use super::waiters::Waiters;
use crate::error::{Stop, stop_at};
use crate::job::Job;
use crate::limits::{Limit, Meter};

/// So many waiters are quicker to pass one by one than by a binary search.
const FEW_WAITERS: usize = 4;

/// The Earley graph of an accepted input.
pub(crate) struct Chart<'a> {
    pub(crate) job: Job<'a>,
    pub(crate) outline: Outline,
    waiters: Waiters,
    edges: Edges,
    /// The edges that shortcuts stood for, as (end, rule, the caller's origin, start).
    unfolded: BTreeSet<(u32, RuleId, u32, u32)>,
}

impl<'a> Chart<'a> {
    pub(crate) fn build(job: Job<'a>, meter: &mut Meter) -> Result<Self, Stop> {
        let mut recognizer = Recognizer::new(job.tables, job.start);
        recognizer.edges = Some(Edges::new());
        recognizer.finish(job, meter)?;
        let Recognizer { waiters, edges, .. } = recognizer;
        let mut edges = edges.expect("the recogniser keeps the edges it is given");
        edges
            .advance(job.input.len() as u32 + 1, &[], &waiters, meter)
            .map_err(stop_at(job.input.len()))?;
        edges.shortcuts.order();
        Ok(Self {
            job,
            outline: Outline::new(&job.tables.program),
            waiters,
            edges,
            unfolded: BTreeSet::new(),
        })
    }

    /// Restores the edges that the recogniser left out when it completed a chain of tail calls in
    /// one step, for the chains whose outermost call spans `start..end`. It must be called for a
    /// rule's span before the chart is asked about that rule or those under it. Right recursion
    /// stays linear because this is done only for the spans that are part of a parse.
    pub(crate) fn unfold(&mut self, start: u32, end: u32, meter: &mut Meter) -> Result<(), Limit> {
        let span = |shortcut: &Shortcut| (shortcut.end, shortcut.top_origin);
        let shortcuts = &self.edges.shortcuts;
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
            Op::Scan { set, .. } if end <= self.edges.reach[origin as usize] && origin < end => {
                let mut start = end - 1;
                while tables.alphabet.unit == Unit::Scalar && input[start as usize] & 0xC0 == 0x80 {
                    start -= 1;
                }
                found.extend(passes(set, start).then_some(start));
            }
            Op::Guard { set, .. } => found.extend((!passes(set, end)).then_some(end)),
            Op::Match { matcher, .. } => {
                let matches = &self.edges.matches;
                let first = matches.partition_point(|&other| other < (end, matcher, origin));
                let here = matches[first..].iter();
                let here = here.take_while(|other| (other.0, other.1) == (end, matcher));
                found.extend(here.map(|other| other.2));
            }
            Op::Call { rule, .. } => {
                // The chart does not say which call of the rule an edge is for.
                let earliest = origin + u32::from(!self.outline.may_open(op));
                let latest = if self.outline.leads(op) { origin } else { end };
                self.calls(rule, origin, (earliest, latest), end, found);
            }
            _ => {}
        }
    }

    /// Adds the positions between these two from which `rule` matches as far as `end`, for a caller
    /// that began at `origin`.
    #[inline]
    pub(crate) fn calls(
        &self,
        rule: RuleId,
        origin: u32,
        (earliest, latest): (u32, u32),
        end: u32,
        found: &mut Vec<u32>,
    ) {
        let edges = self.edges.at(end);
        let from_key = |key| &edges[edges.partition_point(|edge| edge.key(&self.waiters) < key)..];
        let mut rest = from_key((rule, origin / 64, earliest));
        while let Some(edge) = rest.split_off_first() {
            let waiter = self.waiters.items.get(edge.waiter as usize);
            let Some(origins) = waiter.map(|item| item.origins) else {
                break;
            };
            if edge.rule != rule || origins.block != origin / 64 || edge.from > latest {
                break;
            }
            if origins.contains(origin) {
                found.push(edge.from);
                // The other waiters at that position add nothing. They are few, except that a
                // counted repetition has one for each of its rounds.
                let key = (rule, origins.block, edge.from);
                let is_alike =
                    |next: &Edge| next.from == edge.from && next.key(&self.waiters) == key;
                if rest.get(FEW_WAITERS).is_some_and(is_alike) {
                    rest = &rest[rest.partition_point(is_alike)..];
                }
                while rest.first().is_some_and(is_alike) {
                    rest = &rest[1..];
                }
            }
        }
        if latest == end && self.job.tables.program.rule(rule).nullable {
            let empty = from_key((rule, ANY_WAITER, end)).first();
            found.extend(empty.filter(|edge| edge.rule == rule).map(|_| end));
        }
        if !self.unfolded.is_empty() {
            let range = (end, rule, origin, 0)..=(end, rule, origin, latest);
            found.extend(self.unfolded.range(range).map(|edge| edge.3));
        }
    }

    /// Whether `rule` was completed at `end`, for any caller.
    pub(crate) fn completes(&self, rule: RuleId, end: u32) -> bool {
        let unfolded = (end, rule, 0, 0)..=(end, rule, end, end);
        (self
            .edges
            .at(end)
            .binary_search_by_key(&rule, |edge| edge.rule))
        .is_ok()
            || self.unfolded.range(unfolded).next().is_some()
    }

    /// The heap bytes held.
    pub(crate) fn bytes(&self) -> usize {
        // A B-tree's nodes are about half full.
        let unfolded = self.unfolded.len() * 2 * size_of::<[u32; 4]>();
        self.waiters.bytes() + self.edges.bytes() + unfolded
    }
}
