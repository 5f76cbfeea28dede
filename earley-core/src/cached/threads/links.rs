//! For each step, which thread every new one came from, and what happened to it on the way.

use earley_tables::{CornerId, KindId, OpId, Program, RuleId};

use super::stacks::Frame;
use crate::cached::intern::Interner;
use crate::cached::semantics::LinksId;

/// Something that a thread does between two terminals.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::cached) enum Event {
    Open(KindId),
    /// Opens a node that ends with the one around it, and has no `Close` of its own.
    OpenLast(KindId),
    Close,
    Tag(u32),
    Mark,
    /// Begins to derive a rule from the bottom up.
    Enter(RuleId),
    /// Makes what has been derived since the `Enter` the first child of a larger node, that of the
    /// corner's owner.
    Climb(CornerId),
    /// Ends what an `Enter` began.
    Leave(RuleId),
}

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

/// A range of [`Links::events`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::cached) struct Events {
    start: u32,
    end: u32,
    /// How many nodes they open, and how many words they write to the tape.
    pub(in crate::cached) nodes: u32,
    pub(in crate::cached) words: u32,
}

impl Events {
    #[inline]
    pub(in crate::cached) fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::cached) struct Link {
    /// The index of the thread before the step or, if it has `rivals`, that of the first of them
    /// among the links of this step.
    pub(in crate::cached) from: u32,
    /// If it comes out of a contest, how many links lead into that. Otherwise 0.
    pub(in crate::cached) rivals: u16,
    pub(in crate::cached) moves: MovesId,
    /// Last event first.
    pub(in crate::cached) events: Events,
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
    events: Interner<Event>,
    moves: Interner<Move>,
}

impl Links {
    pub(super) fn intern_events(&mut self, program: &Program, events: &[Event]) -> Events {
        let (mut nodes, mut words) = (0, 0);
        for event in events {
            match event {
                Event::Open(_) | Event::OpenLast(_) => nodes += 1,
                Event::Tag(_) | Event::Mark => words += 1,
                Event::Climb(corner) => {
                    nodes += 1;
                    words += program.corners[corner.index()].tags.len() as u32;
                }
                Event::Close | Event::Enter(_) | Event::Leave(_) => {}
            }
        }
        let number = self.events.intern(events);
        Events {
            start: self.events.offset(number),
            end: self.events.offset(number + 1),
            nodes,
            words,
        }
    }

    /// Interns the links of one step. The ID is one more than the offset of the first link, which
    /// leaves 0 to mean that the step changed nothing.
    pub(super) fn intern(&mut self, links: &[Link]) -> LinksId {
        let idle = |(index, link): (u32, &Link)| {
            link.from == index
                && link.events.is_empty()
                && !link.merged
                && link.moves == MovesId::default()
        };
        if (0..).zip(links).all(idle) {
            return LinksId::default();
        }
        let number = self.links.intern(links);
        LinksId(self.links.offset(number) + 1)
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

    #[inline]
    pub(in crate::cached) fn events(&self, link: LinkId) -> &[Event] {
        let link = &self.links.items()[link.index()];
        &self.events.items()[link.events.start as usize..link.events.end as usize]
    }

    pub(super) fn bytes(&self) -> usize {
        self.links.bytes() + self.events.bytes() + self.moves.bytes()
    }
}
