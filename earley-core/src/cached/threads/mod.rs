//! States as lists of threads in the program, in order of preference.
//!
//! A thread is the best derivation so far that leads to some op and stack. Each step records
//! which thread every new one came from, so the first derivation of the whole input is found by
//! following the accepting thread back.

mod event;
mod frontier;
mod history;
mod links;
mod pages;
mod stacks;
mod strokes;
mod thread;
mod trail;
mod walk;

use alloc::{sync::Arc, vec::Vec};

use earley_tables::{Program, StartId, Tables};

use super::intern::Interner;
use super::semantics::{BodyId, LinksId, Look, MAX_WIDTH, PageId, Seam, Semantics, Step};
use crate::error::Explanation;
use crate::explain::FromFrontier;
use crate::hash::Map;
use crate::limits::Meter;
use event::Event;
use frontier::{Explained, Frontiers};
use history::{Histories, History};
pub(super) use links::{Ahead, Link, LinkId, Links, Move};
use pages::Pager;
pub(super) use stacks::Frame;
use stacks::{EMPTY, Stacks};
pub(super) use strokes::{Climbing, MAX_CLOSES, Stroke, StrokesId};
use thread::{Point, Thread};
use trail::{Origin, Trail};
use walk::Walk;

/// What one step of a walk costs, in steps of work.
const VISIT_WORK: usize = 4;

#[derive(Default)]
pub(super) struct Threads {
    pub(super) links: Links,
    /// Both states and pages are lists of threads. In a page, only the stacks and parties mean
    /// anything.
    lists: Interner<Thread>,
    stacks: Stacks,
    histories: Histories,
    trail: Trail,
    buffers: Buffers,
    explained: Explained,
}

/// Spares a miss its allocations.
#[derive(Default)]
struct Buffers {
    events: Vec<Event>,
    moves: Vec<Move>,
    links: Vec<Link>,
    threads: Vec<Thread>,
    /// The ways that are to become links, each with its last move.
    ways: Vec<(Origin, Option<Move>)>,
}

impl Threads {
    /// What a rejection says in this state, which stands on these pages.
    pub(super) fn explanation(
        &mut self,
        tables: &Tables,
        state: (BodyId, &[PageId]),
        meter: &mut Meter,
    ) -> Option<Arc<Explanation>> {
        let (lists, stacks) = (&self.lists, &self.stacks);
        Frontiers { lists, stacks }.explanation(tables, state, &mut self.explained, meter)
    }

    /// Makes a `T` of this state, which stands on these pages.
    pub(super) fn read<T: FromFrontier>(
        &self,
        tables: &Tables,
        state: (BodyId, &[PageId]),
        meter: &mut Meter,
    ) -> Option<T> {
        let (lists, stacks) = (&self.lists, &self.stacks);
        Frontiers { lists, stacks }.read(tables, state, meter)
    }

    fn pager(&mut self) -> Pager<'_> {
        let (lists, stacks) = (&mut self.lists, &mut self.stacks);
        Pager { lists, stacks }
    }

    fn intern(&mut self, threads: &[Thread]) -> BodyId {
        BodyId(self.lists.intern(threads))
    }

    /// Makes a state, and the links to it, of the threads that the last walk from `body` arrived
    /// with. With `consume` they stand after the terminal, and otherwise still before it.
    fn arrived(&mut self, program: &Program, body: BodyId, consume: bool) -> (BodyId, LinksId) {
        let Buffers {
            events,
            links,
            threads,
            ..
        } = &mut self.buffers;
        links.clear();
        threads.clear();
        let mut spelled = Vec::new();
        for arrival in &self.trail.arrivals {
            let (from, merged) = self.trail.retrace(arrival.visit, events);
            if !program.corners.is_empty() {
                let history = self.lists.get(body.0)[from as usize].history;
                spelled.push(self.histories.extended(history, events));
            }
            let (strokes, size) = self.links.intern_events(program, events);
            links.push(Link {
                from,
                rivals: 0,
                moves: Default::default(),
                strokes,
                size,
                merged: merged || self.trail.left_out,
                alone: self.trail.arrivals.len() == 1,
            });
            let (point, stack) = arrival.after.filter(|_| consume).unwrap_or(arrival.before);
            threads.push(Thread {
                point,
                stack,
                history: History::default(),
            });
        }
        self.histories.condense(&spelled, |thread, history| {
            threads[thread].history = history
        });
        (BodyId(self.lists.intern(threads)), self.links.intern(links))
    }

    /// The same if the longest phrase wins. After the threads' own links come those of the rivals
    /// in each contest that they lead back to.
    fn arrived_by_contests(&mut self, program: &Program, consume: bool) -> (BodyId, LinksId) {
        let Buffers {
            events,
            moves,
            links,
            threads,
            ways,
        } = &mut self.buffers;
        links.clear();
        threads.clear();
        ways.clear();
        for arrival in &self.trail.arrivals {
            let (point, stack) = arrival.after.filter(|_| consume).unwrap_or(arrival.before);
            let history = History::default();
            threads.push(Thread {
                point,
                stack,
                history,
            });
            let scan = match arrival.before.0 {
                Point::At(op) if consume => Some(Move::Scan(op)),
                _ => None,
            };
            ways.push((arrival.way(), scan));
        }
        let mut contests = Map::default();
        while let Some(&(way, last_move)) = ways.get(links.len()) {
            moves.clear();
            moves.extend(last_move);
            let (from, rivals) = match self.trail.retrace_to_contest(way, events, moves) {
                Ok(thread) => (thread, 0),
                Err(contest) => *contests.entry(contest).or_insert_with(|| {
                    let first = ways.len();
                    ways.extend(self.trail.rivals(contest));
                    (first as u32, (ways.len() - first) as u16)
                }),
            };
            let (strokes, size) = self.links.intern_events(program, events);
            links.push(Link {
                from,
                rivals,
                moves: self.links.intern_moves(moves),
                strokes,
                size,
                merged: rivals > 0 || self.trail.left_out,
                alone: false,
            });
        }
        (BodyId(self.lists.intern(threads)), self.links.intern(links))
    }
}

impl Semantics for Threads {
    const LINKED: bool = true;

    fn begin(&mut self, start: StartId) -> BodyId {
        self.intern(&[Thread {
            point: Point::Begin(start),
            stack: EMPTY,
            history: History::default(),
        }])
    }

    fn step(&mut self, tables: &Tables, body: BodyId, look: Look<'_>, work: &mut usize) -> Step {
        let Self {
            lists,
            histories,
            stacks,
            trail,
            ..
        } = self;
        let walked = Walk {
            tables,
            look,
            threads: lists.get(body.0),
            histories,
            stacks,
            trail,
        }
        .run();
        *work += VISIT_WORK * (trail.steps + 4 * trail.arrivals.len());
        if walked.is_err() || trail.arrivals.len() > MAX_WIDTH {
            Step::GiveUp
        } else if let Some(matcher) = trail.unasked {
            Step::Ask(matcher)
        } else if trail.arrivals.is_empty() {
            Step::Reject
        } else {
            let consume = trail.arrivals.iter().all(|arrival| arrival.after.is_some());
            let (body, links) = match tables.lexer {
                Some(_) => self.arrived_by_contests(&tables.program, consume),
                None => self.arrived(&tables.program, body, consume),
            };
            match consume {
                true => Step::Consume(body, links),
                false => Step::Pop(body, links),
            }
        }
    }

    fn is_idempotent(&self, body: BodyId, links: LinksId) -> bool {
        self.links.is_idempotent(links, self.width(body))
    }

    fn leave_match(&mut self, _: &Tables, body: BodyId) -> BodyId {
        let mut threads = self.lists.get(body.0).to_vec();
        for thread in &mut threads {
            if let Point::InMatch(op) = thread.point {
                thread.point = Point::At(op);
            }
        }
        self.intern(&threads)
    }

    fn split(&mut self, tables: &Tables, body: BodyId) -> Option<(PageId, Seam)> {
        self.pager().split(tables, body)
    }

    fn join(&mut self, _: &Tables, page: PageId, body: BodyId) -> Option<Seam> {
        self.pager().join(page, body)
    }

    fn width(&self, body: BodyId) -> usize {
        self.lists.get(body.0).len()
    }

    fn depth(&self, body: BodyId) -> u32 {
        let depths = self
            .lists
            .get(body.0)
            .iter()
            .map(|thread| self.stacks.depth(thread.stack));
        depths.max().unwrap_or(0)
    }

    fn page_depth(&self, page: PageId) -> u32 {
        self.depth(BodyId(page.0))
    }

    fn retain(&mut self, body: &mut BodyId, pages: &mut [PageId]) {
        // The log refers to the links, so they stay until the parse is over.
        let links = core::mem::take(&mut self.links);
        let old = core::mem::replace(
            self,
            Self {
                links,
                ..Self::default()
            },
        );
        let mut done = Map::default();
        for list in pages
            .iter_mut()
            .map(|page| &mut page.0)
            .chain([&mut body.0])
        {
            *list = *done.entry(*list).or_insert_with(|| {
                let mut threads = old.lists.get(*list).to_vec();
                for thread in &mut threads {
                    thread.stack = self.stacks.import(&old.stacks, thread.stack);
                    thread.history = self.histories.import(&old.histories, thread.history);
                }
                self.lists.intern(&threads)
            });
        }
    }

    fn bytes(&self) -> usize {
        self.links.bytes() + self.lists.bytes() + self.stacks.bytes() + self.histories.bytes()
    }
}
