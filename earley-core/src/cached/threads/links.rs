//! For each step, which thread every new one came from, and what happened to it on the way.

use alloc::vec::Vec;

use earley_tables::{OpId, Program};

use super::event::Event;
use super::stacks::Frame;
use super::strokes::{self, Size, Stroke, StrokesId};
use crate::cached::intern::Interner;
use crate::cached::semantics::LinksId;

/// Something that a thread does which bears on the longest phrase. Unlike events, moves show the
/// tokens and the calls that make no node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::cached) enum Move {
    Enter(Frame),
    Return {
        frame: Frame,
        in_empty_round: bool,
    },
    Scan(OpId),
    /// It meets its rivals.
    Meet(Ahead),
}

/// What is known of the next move of threads that meet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::cached) enum Ahead {
    Scan(OpId),
    Return,
    Unknown,
}

id! {
    /// An interned list of moves, the last first. The default is the empty one.
    pub(in crate::cached) MovesId
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::cached) struct Link {
    /// The index of the thread before the step or, if it has `rivals`, that of the first of them
    /// among the links of this step.
    pub(in crate::cached) from: u32,
    /// If it comes out of a contest, how many links lead into that. Otherwise 0.
    pub(in crate::cached) rivals: u16,
    pub(in crate::cached) moves: MovesId,
    /// Its events, and how much they write.
    pub(in crate::cached) strokes: StrokesId,
    pub(in crate::cached) size: Size,
    /// Whether a less preferred derivation also leads here.
    pub(in crate::cached) merged: bool,
    /// Whether it is the only thread after the step.
    pub(in crate::cached) alone: bool,
}

id! {
    /// One link of one step.
    pub(in crate::cached) LinkId
}

impl LinkId {
    /// The link to `thread` in the step whose [`LinksId`] has this number.
    #[inline]
    pub(in crate::cached) fn of(step: u32, thread: u32) -> Self {
        Self(step - 1 + thread)
    }
}

#[derive(Default)]
pub(in crate::cached) struct Links {
    links: Interner<Link>,
    strokes: Interner<Stroke>,
    moves: Interner<Move>,
    /// Spares a miss an allocation.
    drawn: Vec<Stroke>,
}

impl Links {
    /// Interns the strokes for `events`, which are given last first.
    pub(super) fn intern_events(
        &mut self,
        program: &Program,
        events: &[Event],
    ) -> (StrokesId, Size) {
        let size = strokes::draw(program, events, &mut self.drawn);
        match self.strokes.intern(&self.drawn) {
            0 => (StrokesId::default(), size),
            number => (StrokesId(self.strokes.offset(number) + 1), size),
        }
    }

    /// Interns the links of one step. The ID is one more than the offset of the first link, which
    /// leaves 0 to mean that the step changed nothing.
    pub(super) fn intern(&mut self, links: &[Link]) -> LinksId {
        let idle = |(index, link): (u32, &Link)| {
            link.from == index
                && link.strokes == StrokesId::default()
                && !link.merged
                && link.moves == MovesId::default()
        };
        if (0..).zip(links).all(idle) {
            return LinksId::default();
        }
        let number = self.links.intern(links);
        LinksId(self.links.offset(number) + 1)
    }

    /// Whether a run of these links, of a state with `width` threads, leaves the same path as one.
    pub(super) fn is_idempotent(&self, step: LinksId, width: usize) -> bool {
        let Some(first) = step.index().checked_sub(1) else {
            return true;
        };
        let links = &self.all()[first..][..width];
        links.iter().all(|link| {
            link.strokes == StrokesId::default()
                && (links.get(link.from as usize))
                    .is_some_and(|before| before.from == link.from && before.merged <= link.merged)
        })
    }

    /// All links, by [`LinkId`].
    #[inline]
    pub(in crate::cached) fn all(&self) -> &[Link] {
        self.links.items()
    }

    #[inline]
    pub(in crate::cached) fn get(&self, step: u32, thread: u32) -> &Link {
        &self.links.items()[LinkId::of(step, thread).index()]
    }

    #[inline]
    pub(in crate::cached) fn link(&self, id: LinkId) -> &Link {
        &self.links.items()[id.index()]
    }

    pub(super) fn intern_moves(&mut self, moves: &[Move]) -> MovesId {
        MovesId(self.moves.intern(moves))
    }

    /// The moves of a link, the last first.
    pub(in crate::cached) fn moves(&self, id: LinkId) -> &[Move] {
        self.moves.get(self.link(id).moves.0)
    }

    /// All lists of strokes, one after the other.
    #[inline]
    pub(in crate::cached) fn strokes(&self) -> &[Stroke] {
        self.strokes.items()
    }

    pub(super) fn bytes(&self) -> usize {
        self.links.bytes() + self.strokes.bytes() + self.moves.bytes()
    }
}
