//! What a walk leaves behind: the ways that it took, and where they met and arrived.

use alloc::vec::Vec;

use earley_tables::{MatcherId, OpId};

use super::event::Event;
use super::links::{Ahead, Move};
use super::stacks::StackId;
use super::thread::Point;
use crate::hash::Map;

id! {
    /// An entry of [`Trail::visits`].
    pub(super) VisitId
}

/// A point on some thread's way.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) origin: Origin,
    pub(super) event: Option<Event>,
    pub(super) step: Option<Move>,
    /// Whether some way on from here reaches the terminal.
    pub(super) alive: bool,
    /// A later derivation arrived here too.
    pub(super) merged: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Origin {
    Thread(u32),
    Visit(VisitId),
}

/// Where a thread waits for the terminal, and where that takes it.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub(super) visit: VisitId,
    pub(super) before: (Point, StackId),
    /// It is `None` if the thread has emptied its stack, so that a page must be popped first.
    pub(super) after: Option<(Point, StackId)>,
}

/// One way through the program that the walk is following.
#[derive(Clone, Copy)]
pub(super) struct Walker {
    pub(super) point: Point,
    pub(super) stack: StackId,
    /// Whether a round of a repetition began at this position. The chosen tree has no empty rounds,
    /// so that round may not end here.
    pub(super) in_empty_round: bool,
    pub(super) calls: Calls,
    pub(super) origin: Origin,
}

/// The calls that a way has made in this walk. They are counted only if the longest phrase wins.
///
/// Which of two ways that differ in them wins depends on whether anything more is consumed, so they
/// are kept apart until they get to the terminal.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Calls {
    pub(super) open: u8,
    /// Those that have returned, and so were empty.
    pub(super) empty: u8,
}

/// What two ways must share to have the same future.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Junction {
    Fork(OpId, StackId, bool, Calls),
    After(Option<(Point, StackId)>),
}

/// What a walk leaves behind.
#[derive(Default)]
pub(super) struct Trail {
    pub(super) arrivals: Vec<Arrival>,
    pub(super) unasked: Option<MatcherId>,
    /// Whether a way that can never come first was left out. The forest would hold it.
    pub(super) left_out: bool,
    pub(super) steps: usize,
    pub(super) visits: Vec<Visit>,
    pub(super) junctions: Map<Junction, VisitId>,
    pub(super) pending: Vec<Walker>,
    /// If the longest phrase wins, the later ways into each junction.
    pub(super) latecomers: Map<VisitId, (Ahead, Vec<Origin>)>,
}

impl Arrival {
    pub(super) fn way(&self) -> Origin {
        Origin::Visit(self.visit)
    }
}

impl Trail {
    /// Lists the events and adds the moves up to `origin`, last first. Returns the thread that the
    /// way began with or, if it comes out of a junction where ways met, that junction.
    pub(super) fn retrace_to_contest(
        &self,
        mut origin: Origin,
        events: &mut Vec<Event>,
        moves: &mut Vec<Move>,
    ) -> Result<u32, VisitId> {
        events.clear();
        loop {
            let visit = match origin {
                Origin::Thread(thread) => return Ok(thread),
                Origin::Visit(id) if self.visits[id.index()].merged => return Err(id),
                Origin::Visit(id) => &self.visits[id.index()],
            };
            events.extend(visit.event);
            moves.extend(visit.step);
            origin = visit.origin;
        }
    }

    /// The ways into a junction where several met, in the order they came, each with its last move.
    pub(super) fn rivals(&self, junction: VisitId) -> impl Iterator<Item = (Origin, Option<Move>)> {
        let (ahead, later) = &self.latecomers[&junction];
        let ways = [self.visits[junction.index()].origin]
            .into_iter()
            .chain(later.iter().copied());
        ways.map(|way| (way, Some(Move::Meet(*ahead))))
    }

    /// Lists the events up to `visit`, last first. Returns the thread that the way began with,
    /// and whether another joined it.
    pub(super) fn retrace(&self, visit: VisitId, events: &mut Vec<Event>) -> (u32, bool) {
        self.retrace_from(Origin::Visit(visit), events)
    }

    pub(super) fn retrace_from(&self, mut origin: Origin, events: &mut Vec<Event>) -> (u32, bool) {
        events.clear();
        let mut merged = false;
        loop {
            match origin {
                Origin::Thread(thread) => return (thread, merged),
                Origin::Visit(visit) => {
                    let visit = self.visits[visit.index()];
                    events.extend(visit.event);
                    merged |= visit.merged;
                    origin = visit.origin;
                }
            }
        }
    }

    pub(super) fn visit(&mut self, walker: &mut Walker, event: Option<Event>) -> VisitId {
        let id = VisitId::new(self.visits.len());
        self.visits.push(Visit {
            origin: walker.origin,
            event,
            step: None,
            alive: false,
            merged: false,
        });
        walker.origin = Origin::Visit(id);
        id
    }

    pub(super) fn mark_alive(&mut self, mut origin: Origin) {
        while let Origin::Visit(id) = origin
            && !core::mem::replace(&mut self.visits[id.index()].alive, true)
        {
            origin = self.visits[id.index()].origin;
        }
    }
}
