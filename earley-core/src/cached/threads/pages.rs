//! Splits a list of threads into a page and a top, and joins them again.
//!
//! Most often the stacks of all threads have one bottom part in common, and that is the page. Take
//! `list = "(" *list ")"`, with stacks written from the bottom up:
//!
//! ```text
//! read   stack before the split   page pushed   stack of the top
//! ((     start list               start         list
//! (((    list list                list          list
//! ```
//!
//! The top is the same state at every depth. When a `)` has emptied its stack and a thread returns
//! once more, the last page is popped and joined to it.
//!
//! Sometimes the threads share no bottom, because a recursive rule was called from several places.
//! In `s = "(" s ")" / "(" s "]" / "x"`, call the two inner uses of `s` `a` and `b`. After `((`
//! there are four threads, and each further `(` would double them:
//!
//! ```text
//! thread   stack     about to call
//! 0        start a   a
//! 1        start a   b
//! 2        start b   a
//! 3        start b   b
//! ```
//!
//! These are two *copies* of one list of two threads, each copy on a bottom of its own. The top is
//! one copy, and the page holds both bottoms, `start a` and `start b`. Joining makes a copy of the
//! top for each bottom again. That changes the numbers of the threads, so the run records the width
//! of a copy, and `path` uses it to tell which copy a thread was in.

use alloc::vec::Vec;

use earley_tables::Tables;

use super::history::History;
use super::stacks::{EMPTY, StackId, Stacks};
use super::thread::{Point, Thread};
use crate::cached::intern::Interner;
use crate::cached::paging;
use crate::cached::semantics::{BodyId, MAX_WIDTH, PageId, Seam};

/// Splits and joins states.
pub(super) struct Pager<'a> {
    pub(super) lists: &'a mut Interner<Thread>,
    pub(super) stacks: &'a mut Stacks,
}

impl Pager<'_> {
    /// Splits off a page, if the state has one that is worth it.
    pub(super) fn split(&mut self, tables: &Tables, body: BodyId) -> Option<(PageId, Seam)> {
        let threads = self.lists.get(body.0);
        let widths = (1..threads.len()).filter(|width| threads.len().is_multiple_of(*width));
        let copies = widths
            .into_iter()
            .find_map(|width| self.bottoms(tables, threads, width));
        let bottoms = match copies {
            Some(bottoms) => bottoms,
            None => [self.one_bottom(tables, threads)?].into(),
        };
        let width = threads.len() / bottoms.len();

        // The top stands for all copies, so it can keep their histories only if they are the same
        // in every copy. If they are not, each thread and each bottom gets a party of its own. Any
        // two threads that meet later then count as having climbed differently, and the engine
        // gives up where it might otherwise choose the wrong tree.
        let alike = (threads.iter().zip(threads[..width].iter().cycle()))
            .all(|(a, b)| a.history == b.history);
        let apart = |party| {
            if alike {
                History::default()
            } else {
                History {
                    party,
                    ..History::default()
                }
            }
        };
        let top: Vec<_> = ((0..).zip(&threads[..width]))
            .map(|(index, thread)| Thread {
                point: thread.point,
                stack: self.stacks.rebase(thread.stack, bottoms[0], EMPTY),
                history: if alike { thread.history } else { apart(index) },
            })
            .collect();
        let page: Vec<_> = ((0..).zip(&bottoms))
            .map(|(index, &stack)| Thread {
                point: Point::Done,
                stack,
                history: apart(index),
            })
            .collect();
        let seam = Seam {
            body: BodyId(self.lists.intern(&top)),
            width: (page.len() > 1).then_some(width as u32),
        };
        Some((PageId(self.lists.intern(&page)), seam))
    }

    fn shared_bottom(&self, threads: &[Thread]) -> StackId {
        let stacks = threads.iter().map(|thread| thread.stack);
        stacks
            .reduce(|a, b| self.stacks.shared(a, b))
            .unwrap_or(EMPTY)
    }

    /// Chooses how much of the bottom that all threads share becomes a page, if any does.
    fn one_bottom(&self, tables: &Tables, threads: &[Thread]) -> Option<StackId> {
        let frames = self.stacks.frames(self.shared_bottom(threads), EMPTY);
        let mut levels = frames
            .filter(|(_, frame)| frame.is_call(tables))
            .map(|(stack, frame)| (stack, frame.parts(tables).0))
            .filter(|&(_, rule)| tables.program.rule(rule).recursive);
        if tables.lexer.is_some() {
            return Some(levels.nth(paging::LEVELS_KEPT_OVER_TOKENS)?.0);
        }
        let (mut stacks, mut rules): (Vec<_>, Vec<_>) = levels.unzip();
        stacks.reverse();
        rules.reverse();
        Some(stacks[paging::levels_to_split(&rules)? - 1])
    }

    /// The bottom of each copy, if `threads` consists of copies of `width` threads and the copies
    /// are in a recursive rule that was called from several places.
    fn bottoms(&self, tables: &Tables, threads: &[Thread], width: usize) -> Option<Vec<StackId>> {
        let first = &threads[..width];
        if !threads
            .iter()
            .zip(first.iter().cycle())
            .all(|(a, b)| a.point == b.point)
        {
            return None;
        }
        let mut bottoms: Vec<_> = threads
            .chunks(width)
            .map(|copy| self.shared_bottom(copy))
            .collect();
        let frames =
            |thread: &Thread, bottom| self.stacks.frames(thread.stack, bottom).map(|cell| cell.1);
        for (copy, &bottom) in threads.chunks(width).zip(&bottoms).skip(1) {
            if !copy
                .iter()
                .zip(first)
                .all(|(a, b)| frames(a, bottom).eq(frames(b, bottoms[0])))
            {
                return None;
            }
        }
        // Frames that all bottoms end with can stay in the top.
        loop {
            let popped: Option<Vec<_>> = bottoms
                .iter()
                .map(|&stack| self.stacks.pop(stack))
                .collect();
            let popped = popped?;
            if popped.iter().any(|cell| cell.1 != popped[0].1) {
                let mut rules = popped.iter().map(|cell| cell.1.parts(tables).0);
                return rules
                    .all(|rule| tables.program.rule(rule).recursive)
                    .then_some(bottoms);
            }
            bottoms = popped.into_iter().map(|cell| cell.0).collect();
        }
    }

    /// Puts a copy of `top` on each bottom of the page, unless that makes too many threads.
    pub(super) fn join(&mut self, page: PageId, top: BodyId) -> Option<Seam> {
        let (page, top) = (self.lists.get(page.0), self.lists.get(top.0));
        if page.len() * top.len() > MAX_WIDTH {
            return None;
        }
        let mut threads = Vec::with_capacity(page.len() * top.len());
        for bottom in page {
            threads.extend(top.iter().map(|thread| Thread {
                point: thread.point,
                stack: self.stacks.rebase(thread.stack, EMPTY, bottom.stack),
                history: History {
                    party: bottom.history.party * MAX_WIDTH as u32 + thread.history.party,
                    ..thread.history
                },
            }));
        }
        let width = (page.len() > 1).then_some(top.len() as u32);
        Some(Seam {
            body: BodyId(self.lists.intern(&threads)),
            width,
        })
    }
}
