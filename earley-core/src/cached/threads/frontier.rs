//! Turns a state and the pages under it into a [`Frontier`], from which `explain` works out what
//! may come next.

use alloc::{sync::Arc, vec::Vec};

use earley_tables::Tables;

use super::stacks::{EMPTY, StackId, Stacks};
use super::thread::{Point, Thread};
use crate::cached::intern::Interner;
use crate::cached::semantics::{BodyId, PageId};
use crate::error::Explanation;
use crate::explain::{CallId, Calls, FromFrontier, Frontier};
use crate::hash::Map;
use crate::limits::Meter;

/// How many pages are looked at first. What comes next seldom depends on more.
const NEAR_PAGES: usize = 2;
/// About what reading one page takes, in steps of work and in memory.
const PAGE_WORK: usize = 256;
const PAGE_BYTES: usize = 1024;
/// How many explanations are remembered.
const MOST_EXPLAINED: usize = 512;

/// Explanations, by the state and the topmost pages that they were made of.
pub(super) type Explained = Map<(BodyId, [Option<PageId>; NEAR_PAGES]), Arc<Explanation>>;

/// What it takes to turn a state into a [`Frontier`].
pub(super) struct Frontiers<'a> {
    pub(super) lists: &'a Interner<Thread>,
    pub(super) stacks: &'a Stacks,
}

impl Frontiers<'_> {
    pub(super) fn explanation(
        &self,
        tables: &Tables,
        (body, pages): (BodyId, &[PageId]),
        explained: &mut Explained,
        meter: &mut Meter,
    ) -> Option<Arc<Explanation>> {
        let near = &pages[pages.len().saturating_sub(NEAR_PAGES)..];
        let key = (body, core::array::from_fn(|at| near.get(at).copied()));
        if let Some(known) = explained.get(&key) {
            return Some(Arc::clone(known));
        }
        let Some(explanation) =
            Arc::from_frontier(tables, self.frontier(tables, body, near), meter).ok()?
        else {
            return self.read(tables, (body, pages), meter);
        };
        if explained.len() == MOST_EXPLAINED {
            explained.clear();
        }
        explained.insert(key, Arc::clone(&explanation));
        Some(explanation)
    }

    /// Makes a `T` of the state and its topmost pages. If that depends on deeper pages, it tries
    /// again with four times as many.
    pub(super) fn read<T: FromFrontier>(
        &self,
        tables: &Tables,
        (body, pages): (BodyId, &[PageId]),
        meter: &mut Meter,
    ) -> Option<T> {
        let mut count = NEAR_PAGES;
        loop {
            meter.spend(count.saturating_mul(PAGE_WORK)).ok()?;
            meter.hold(count.saturating_mul(PAGE_BYTES)).ok()?;
            let near = &pages[pages.len().saturating_sub(count)..];
            if let Some(found) =
                T::from_frontier(tables, self.frontier(tables, body, near), meter).ok()?
            {
                return Some(found);
            }
            count *= 4;
        }
    }

    fn frontier(&self, tables: &Tables, body: BodyId, pages: &[PageId]) -> Frontier {
        let mut calls = Calls::default();
        let mut floor = calls.add(None);
        for page in pages {
            let mut made = Map::from_iter([(EMPTY, floor)]);
            for (index, bottom) in self.lists.get(page.0).iter().enumerate() {
                let call = self.call(tables, bottom.stack, &mut made, &mut calls);
                match index {
                    0 => floor = calls.copy(call),
                    _ => calls.merge(floor, call),
                }
            }
        }
        let (mut made, mut places) = (Map::from_iter([(EMPTY, floor)]), Vec::new());
        for thread in self.lists.get(body.0) {
            match thread.point {
                Point::Begin(start) => {
                    let rule = tables.starts[start.index()].rule;
                    places.push((tables.program.rule(rule).entry, calls.root(rule)));
                }
                Point::At(op) => {
                    places.push((op, self.call(tables, thread.stack, &mut made, &mut calls)));
                }
                Point::InMatch(_) | Point::Done => {}
            }
        }
        Frontier {
            calls,
            places,
            matching: Vec::new(),
        }
    }

    /// The call at the top of a stack.
    fn call(
        &self,
        tables: &Tables,
        stack: StackId,
        made: &mut Map<StackId, CallId>,
        calls: &mut Calls,
    ) -> CallId {
        let frames: Vec<_> = self.stacks.frames(stack, EMPTY).collect();
        frames
            .into_iter()
            .rfold(made[&EMPTY], |below, (stack, frame)| {
                *made
                    .entry(stack)
                    .or_insert_with(|| match frame.parts(tables) {
                        (rule, None) => calls.root(rule),
                        (rule, Some(next)) => {
                            let call = calls.add(Some(rule));
                            calls.link(call, (next, below));
                            call
                        }
                    })
            })
    }
}
