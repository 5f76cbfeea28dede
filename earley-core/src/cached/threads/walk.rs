//! Takes every thread, in order of preference, as far as the next terminal.
//!
//! The walk is depth first, so the first to arrive anywhere is the preferred derivation, and any
//! later one has the same future and is dropped.

use alloc::vec::Vec;

use earley_tables::{Descent, KindId, MatcherId, Op, OpId, Role, RuleId, Tables};

use super::history::Histories;
use super::links::Event;
use super::stacks::{EMPTY, Frame, StackId, Stacks};
use super::{Place, Thread};
use crate::cached::semantics::{Look, MAX_DEPTH};
use crate::hash::Map;

/// The most steps that one walk may take.
const MAX_VISITS: usize = 100_000;

id! {
    /// An entry of [`Trail::visits`].
    pub(super) VisitId
}

/// A point on some thread's way.
#[derive(Clone, Copy)]
struct Visit {
    origin: Origin,
    event: Option<Event>,
    /// Some way on from here reaches the terminal.
    alive: bool,
    /// A later derivation arrived here too.
    merged: bool,
}

#[derive(Clone, Copy)]
enum Origin {
    Thread(u32),
    Visit(VisitId),
}

/// Where a thread waits for the terminal, and where that takes it.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub(super) visit: VisitId,
    pub(super) before: (Place, StackId),
    /// `None` if it returns into the real stack first.
    pub(super) after: Option<(Place, StackId)>,
}

/// The walk cannot tell which derivation comes first, or is too long.
pub(super) struct GaveUp;

#[derive(Clone, Copy)]
struct Cursor {
    place: Place,
    stack: StackId,
    /// A round began at this position, and so may not end at it.
    in_empty_round: bool,
    origin: Origin,
}

/// What two ways must share to have the same future.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Junction {
    Fork(OpId, StackId, bool),
    After(Option<(Place, StackId)>),
}

/// What a walk leaves behind.
#[derive(Default)]
pub(super) struct Trail {
    pub(super) arrivals: Vec<Arrival>,
    pub(super) unasked: Option<MatcherId>,
    /// Whether a way that can never come first was left out. The forest would hold it.
    pub(super) left_out: bool,
    pub(super) steps: usize,
    visits: Vec<Visit>,
    junctions: Map<Junction, VisitId>,
    pending: Vec<Cursor>,
}

impl Trail {
    /// Lists the events up to `visit`, last first. Returns the thread that the way began with,
    /// and whether another joined it.
    pub(super) fn retrace(&self, visit: VisitId, events: &mut Vec<Event>) -> (u32, bool) {
        self.retrace_from(Origin::Visit(visit), events)
    }

    fn retrace_from(&self, mut origin: Origin, events: &mut Vec<Event>) -> (u32, bool) {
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

    fn visit(&mut self, cursor: &mut Cursor, event: Option<Event>) -> VisitId {
        let id = VisitId::new(self.visits.len());
        self.visits.push(Visit {
            origin: cursor.origin,
            event,
            alive: false,
            merged: false,
        });
        cursor.origin = Origin::Visit(id);
        id
    }

    fn mark_alive(&mut self, mut origin: Origin) {
        while let Origin::Visit(id) = origin
            && !core::mem::replace(&mut self.visits[id.index()].alive, true)
        {
            origin = self.visits[id.index()].origin;
        }
    }
}

pub(super) struct Walk<'a> {
    pub(super) tables: &'a Tables,
    pub(super) look: Look<'a>,
    pub(super) threads: &'a [Thread],
    pub(super) histories: &'a Histories,
    pub(super) stacks: &'a mut Stacks,
    pub(super) trail: &'a mut Trail,
}

/// Where a cursor goes next, if anywhere.
type Next = Result<Option<Place>, GaveUp>;

impl Walk<'_> {
    pub(super) fn run(&mut self) -> Result<(), GaveUp> {
        let trail = &mut *self.trail;
        trail.arrivals.clear();
        trail.visits.clear();
        trail.junctions.clear();
        trail.pending.clear();
        (trail.unasked, trail.left_out, trail.steps) = (None, false, 0);
        for (index, &Thread { place, stack, .. }) in (0..).zip(self.threads) {
            let origin = Origin::Thread(index);
            self.trail.pending.push(Cursor {
                place,
                stack,
                in_empty_round: false,
                origin,
            });
            while let Some(mut cursor) = self.trail.pending.pop() {
                while let Some(place) = self.advance(&mut cursor)? {
                    cursor.place = place;
                }
            }
        }
        Ok(())
    }

    fn advance(&mut self, cursor: &mut Cursor) -> Next {
        self.trail.steps += 1;
        if self.trail.steps > MAX_VISITS || self.stacks.depth(cursor.stack) > MAX_DEPTH {
            return Err(GaveUp);
        }
        let at_end = self.look.class == self.tables.alphabet.end();
        match cursor.place {
            Place::At(op) => self.execute(cursor, op),
            Place::Begin(start) => self.call(
                cursor,
                self.tables.starts[start.index()].rule,
                Some(Frame::Start(start)),
            ),
            Place::InMatch(_) if !at_end => self.arrive(cursor, Some((cursor.place, cursor.stack))),
            Place::Done if at_end => self.arrive(cursor, Some((Place::Done, EMPTY))),
            Place::InMatch(_) | Place::Done => Ok(None),
        }
    }

    fn execute(&mut self, cursor: &mut Cursor, id: OpId) -> Next {
        let Tables {
            alphabet, program, ..
        } = self.tables;
        let class = self.look.class;
        let next = match program.op(id) {
            Op::Scan { set, next, .. } if self.look.is_in(alphabet, set) => {
                return self.arrive(cursor, Some(self.past_quiet_returns(next, cursor.stack)));
            }
            Op::Guard { set, next } if !self.look.is_in(alphabet, set) => next,
            Op::Match { matcher, next, .. } if class != alphabet.end() => {
                match self.look.answer(matcher) {
                    Some(true) => {
                        return self.arrive(cursor, Some((Place::InMatch(next), cursor.stack)));
                    }
                    Some(false) => {}
                    None => self.trail.unasked = Some(matcher),
                }
                return Ok(None);
            }
            Op::Scan { .. } | Op::Guard { .. } | Op::Match { .. } | Op::Fail => return Ok(None),
            Op::Fork { first, second } => {
                if self
                    .pass(
                        cursor,
                        Junction::Fork(id, cursor.stack, cursor.in_empty_round),
                    )?
                    .is_none()
                {
                    return Ok(None);
                }
                self.trail.pending.push(Cursor {
                    place: Place::At(second),
                    ..*cursor
                });
                first
            }
            Op::Tag { value, next } => self.then(cursor, Event::Tag(value), next),
            Op::Mark { next } => self.then(cursor, Event::Mark, next),
            Op::BeginRound { next } => {
                cursor.in_empty_round = true;
                next
            }
            Op::EndRound { .. } if cursor.in_empty_round => {
                self.trail.left_out = true;
                return Ok(None);
            }
            Op::EndRound { next } => next,
            Op::Call { rule, next } => {
                let resume = program.resume(rule, next);
                self.trail.left_out |= resume != next;
                // A call that ends its rule needs no frame, so right recursion keeps one state.
                let last = program.op(resume) == Op::Return
                    && program.rule(rule).descent == Descent::Direct
                    && program.rule(program.owner(id)).role != Role::Alias;
                return self.call(cursor, rule, (!last).then_some(Frame::Op(id)));
            }
            Op::Base { rule, entry, .. } => {
                if !self.can_start(rule) {
                    return Ok(None);
                }
                cursor.stack = self.stacks.push(cursor.stack, Frame::Op(id));
                self.open(cursor, rule, Event::Open);
                entry
            }
            Op::Climb { corner, .. } => {
                cursor.stack = self.stacks.push(cursor.stack, Frame::Op(id));
                self.then(
                    cursor,
                    Event::Climb(corner),
                    program.corners[corner.index()].resume,
                )
            }
            Op::Return => return self.finish(cursor, program.owner(id)),
        };
        Ok(Some(Place::At(next)))
    }

    fn then(&mut self, cursor: &mut Cursor, event: Event, next: OpId) -> OpId {
        self.trail.visit(cursor, Some(event));
        next
    }

    fn can_start(&self, rule: RuleId) -> bool {
        let rule = self.tables.program.rule(rule);
        rule.nullable || self.look.is_in(&self.tables.alphabet, rule.first)
    }

    fn open(&mut self, cursor: &mut Cursor, rule: RuleId, event: fn(KindId) -> Event) {
        if let Role::Node(kind) = self.tables.program.rule(rule).role {
            self.trail.visit(cursor, Some(event(kind)));
        }
    }

    fn call(&mut self, cursor: &mut Cursor, id: RuleId, frame: Option<Frame>) -> Next {
        if !self.can_start(id) {
            return Ok(None);
        }
        if let Some(frame) = frame {
            cursor.stack = self.stacks.push(cursor.stack, frame);
        }
        let rule = self.tables.program.rule(id);
        let entry = match rule.descent {
            Descent::Direct => {
                self.open(
                    cursor,
                    id,
                    if frame.is_some() {
                        Event::Open
                    } else {
                        Event::OpenLast
                    },
                );
                rule.entry
            }
            Descent::Climb(entry) => self.then(cursor, Event::Enter(id), entry),
            Descent::Never => return Err(GaveUp),
        };
        Ok(Some(Place::At(entry)))
    }

    fn finish(&mut self, cursor: &mut Cursor, owner: RuleId) -> Next {
        let follow = self.tables.program.rule(owner).follow;
        if !self.look.is_in(&self.tables.alphabet, follow) {
            return Ok(None);
        }
        let Some((below, frame)) = self.stacks.pop(cursor.stack) else {
            return self.arrive(cursor, None);
        };
        if let Some(event) = self.on_return(frame) {
            self.trail.visit(cursor, Some(event));
        }
        cursor.stack = below;
        Ok(Some(
            frame.parts(self.tables).1.map_or(Place::Done, Place::At),
        ))
    }

    fn on_return(&self, frame: Frame) -> Option<Event> {
        let program = &self.tables.program;
        let id = frame.parts(self.tables).0;
        match (program.rule(id).descent, program.rule(id).role) {
            (Descent::Climb(_), _) if frame.is_call(self.tables) => Some(Event::Leave(id)),
            (_, Role::Node(_)) => Some(Event::Close),
            _ => None,
        }
    }

    /// Takes the returns that nothing depends on now, so that more states are equal.
    fn past_quiet_returns(&self, mut op: OpId, mut stack: StackId) -> (Place, StackId) {
        while self.tables.program.op(op) == Op::Return
            && let Some((below, frame)) = self.stacks.pop(stack)
            && let (None, Some(next)) = (self.on_return(frame), frame.parts(self.tables).1)
        {
            (op, stack) = (next, below);
        }
        (Place::At(op), stack)
    }

    fn arrive(&mut self, cursor: &mut Cursor, after: Option<(Place, StackId)>) -> Next {
        if let Some(visit) = self.pass(cursor, Junction::After(after))? {
            self.trail.mark_alive(cursor.origin);
            self.trail.arrivals.push(Arrival {
                visit,
                before: (cursor.place, cursor.stack),
                after,
            });
        }
        Ok(None)
    }

    /// Claims a junction for the cursor, or merges it into the way that came first.
    fn pass(&mut self, cursor: &mut Cursor, junction: Junction) -> Result<Option<VisitId>, GaveUp> {
        let claim = VisitId::new(self.trail.visits.len());
        let first = *self.trail.junctions.entry(junction).or_insert(claim);
        if first == claim {
            return Ok(Some(self.trail.visit(cursor, None)));
        }
        if self.trail.visits[first.index()].alive {
            if !self.climbed_alike(Origin::Visit(first), cursor.origin) {
                return Err(GaveUp);
            }
            self.trail.visits[first.index()].merged = true;
            self.trail.mark_alive(cursor.origin);
        }
        Ok(None)
    }

    fn climbed_alike(&mut self, a: Origin, b: Origin) -> bool {
        if self.tables.program.corners.is_empty() {
            return true;
        }
        let mut events = Vec::new();
        let [a, b] = [a, b].map(|origin| {
            let (thread, _) = self.trail.retrace_from(origin, &mut events);
            self.trail.steps += events.len();
            self.histories
                .extended(self.threads[thread as usize].history, &events)
        });
        a == b
    }
}
