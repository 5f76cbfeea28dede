//! Takes every thread, in order of preference, as far as the next terminal.
//!
//! The walk is depth first and takes the first way of each fork first. So whichever way reaches an
//! op with some stack first is the preferred derivation. A later way to the same op and stack has
//! the same future, and is dropped. Under `#![language]` it may yet have the longer phrase, so it is
//! kept as a rival, and every call and return is noted for the comparison.

use alloc::vec::Vec;

use earley_tables::{Descent, KindId, Op, OpId, Role, RuleId, Tables};

use super::event::Event;
use super::history::Histories;
use super::links::{Ahead, Move};
use super::stacks::{EMPTY, Frame, StackId, Stacks};
use super::thread::{Point, Thread};
use super::trail::{Arrival, Calls, Junction, Origin, Trail, VisitId, Walker};
use crate::cached::semantics::{Look, MAX_DEPTH, MAX_WIDTH};

/// The most steps that one walk may take.
const MAX_VISITS: usize = 100_000;

/// The walk cannot tell which derivation comes first, or is too long.
pub(super) struct GaveUp;

pub(super) struct Walk<'a> {
    pub(super) tables: &'a Tables,
    pub(super) look: Look<'a>,
    pub(super) threads: &'a [Thread],
    pub(super) histories: &'a Histories,
    pub(super) stacks: &'a mut Stacks,
    pub(super) trail: &'a mut Trail,
}

/// Where a walker goes next, if anywhere.
type Next = Result<Option<Point>, GaveUp>;

impl Walk<'_> {
    pub(super) fn run(&mut self) -> Result<(), GaveUp> {
        let trail = &mut *self.trail;
        trail.arrivals.clear();
        trail.visits.clear();
        trail.junctions.clear();
        trail.pending.clear();
        trail.latecomers.clear();
        (trail.unasked, trail.left_out, trail.steps) = (None, false, 0);
        for (index, &Thread { point, stack, .. }) in (0..).zip(self.threads) {
            let origin = Origin::Thread(index);
            self.trail.pending.push(Walker {
                point,
                stack,
                in_empty_round: false,
                calls: Calls::default(),
                origin,
            });
            while let Some(mut walker) = self.trail.pending.pop() {
                while let Some(point) = self.advance(&mut walker)? {
                    walker.point = point;
                }
            }
        }
        Ok(())
    }

    fn advance(&mut self, walker: &mut Walker) -> Next {
        self.trail.steps += 1;
        if self.trail.steps > MAX_VISITS || self.stacks.depth(walker.stack) > MAX_DEPTH {
            return Err(GaveUp);
        }
        let at_end = self.look.class == self.tables.alphabet.end();
        match walker.point {
            Point::At(op) => self.execute(walker, op),
            Point::Begin(start) => self.call(
                walker,
                self.tables.starts[start.index()].rule,
                Some(Frame::Start(start)),
            ),
            Point::InMatch(_) if !at_end => self.arrive(walker, Some((walker.point, walker.stack))),
            Point::Done if at_end => self.arrive(walker, Some((Point::Done, EMPTY))),
            Point::InMatch(_) | Point::Done => Ok(None),
        }
    }

    fn execute(&mut self, walker: &mut Walker, id: OpId) -> Next {
        let Tables {
            alphabet, program, ..
        } = self.tables;
        let class = self.look.class;
        let next = match program.op(id) {
            Op::Scan { set, next, .. } if self.look.is_in(alphabet, set) => {
                return self.arrive(walker, Some(self.past_quiet_returns(next, walker.stack)));
            }
            Op::Guard { set, next } if !self.look.is_in(alphabet, set) => next,
            Op::Match { matcher, next, .. } if class != alphabet.end() => {
                match self.look.answer(matcher) {
                    Some(true) => {
                        return self.arrive(walker, Some((Point::InMatch(next), walker.stack)));
                    }
                    Some(false) => {}
                    None => self.trail.unasked = Some(matcher),
                }
                return Ok(None);
            }
            Op::Scan { .. } | Op::Guard { .. } | Op::Match { .. } | Op::Fail => return Ok(None),
            Op::Fork { first, second } => {
                let forecast = |op: OpId| program.forecasts[op.index()];
                let ways = [
                    self.look.is_in(alphabet, forecast(first).classes),
                    self.look.is_in(alphabet, forecast(second).classes),
                ];
                let junction =
                    Junction::Fork(id, walker.stack, walker.in_empty_round, walker.calls);
                if ways == [false; 2]
                    || !forecast(id).is_secluded
                        && self.pass(walker, junction, Ahead::Unknown)?.is_none()
                {
                    return Ok(None);
                }
                if ways == [true; 2] {
                    self.trail.pending.push(Walker {
                        point: Point::At(second),
                        ..*walker
                    });
                }
                if ways[0] { first } else { second }
            }
            Op::Tag { value, next } => self.then(walker, Event::Tag(value), next),
            Op::Mark { next } => self.then(walker, Event::Mark, next),
            Op::BeginRound { next } => {
                walker.in_empty_round = true;
                next
            }
            Op::EndRound { .. } if walker.in_empty_round => {
                self.trail.left_out = true;
                return Ok(None);
            }
            Op::EndRound { next } => next,
            Op::Call { rule, next } => {
                let resume = program.resume(rule, next);
                self.trail.left_out |= resume != next;
                // A call that ends its rule needs no frame, so right recursion keeps one state.
                let last = program.op(resume) == Op::Return
                    && !self.weighs_phrases()
                    && program.rule(rule).descent == Descent::Direct
                    && program.rule(program.owner(id)).role != Role::Alias;
                return self.call(walker, rule, (!last).then_some(Frame::Op(id)));
            }
            Op::Base { rule, entry, .. } => {
                if !self.can_start(rule) {
                    return Ok(None);
                }
                self.push(walker, Frame::Op(id));
                self.open(walker, rule, Event::Open);
                entry
            }
            Op::Climb { corner, .. } => {
                self.push(walker, Frame::Op(id));
                self.then(
                    walker,
                    Event::Climb(corner),
                    program.corners[corner.index()].resume,
                )
            }
            Op::Return => return self.finish(walker, program.owner(id)),
        };
        Ok(Some(Point::At(next)))
    }

    fn weighs_phrases(&self) -> bool {
        self.tables.lexer.is_some()
    }

    fn push(&mut self, walker: &mut Walker, frame: Frame) {
        walker.stack = self.stacks.push(walker.stack, frame);
        self.note(walker, Move::Enter(frame));
    }

    fn note(&mut self, walker: &mut Walker, step: Move) {
        if !self.weighs_phrases() {
            return;
        }
        let visit = self.trail.visit(walker, None);
        self.trail.visits[visit.index()].step = Some(step);
        let Calls { open, empty } = &mut walker.calls;
        match step {
            Move::Enter(frame) if frame.is_call(self.tables) => *open = open.saturating_add(1),
            Move::Return { frame, .. } if frame.is_call(self.tables) && *open > 0 => {
                (*open, *empty) = (*open - 1, empty.saturating_add(1));
            }
            _ => {}
        }
    }

    fn then(&mut self, walker: &mut Walker, event: Event, next: OpId) -> OpId {
        self.trail.visit(walker, Some(event));
        next
    }

    fn can_start(&self, rule: RuleId) -> bool {
        let rule = self.tables.program.rule(rule);
        rule.nullable || self.look.is_in(&self.tables.alphabet, rule.first)
    }

    fn open(&mut self, walker: &mut Walker, rule: RuleId, event: fn(KindId) -> Event) {
        if let Role::Node(kind) = self.tables.program.rule(rule).role {
            self.trail.visit(walker, Some(event(kind)));
        }
    }

    fn call(&mut self, walker: &mut Walker, id: RuleId, frame: Option<Frame>) -> Next {
        if !self.can_start(id) {
            return Ok(None);
        }
        if let Some(frame) = frame {
            self.push(walker, frame);
        }
        let rule = self.tables.program.rule(id);
        let entry = match rule.descent {
            Descent::Direct => {
                self.open(
                    walker,
                    id,
                    if frame.is_some() {
                        Event::Open
                    } else {
                        Event::OpenLast
                    },
                );
                rule.entry
            }
            Descent::Climb(entry) => self.then(walker, Event::Enter(id), entry),
            Descent::Never => return Err(GaveUp),
        };
        Ok(Some(Point::At(entry)))
    }

    fn finish(&mut self, walker: &mut Walker, owner: RuleId) -> Next {
        let follow = self.tables.program.rule(owner).follow;
        if !self.look.is_in(&self.tables.alphabet, follow) {
            return Ok(None);
        }
        let Some((below, frame)) = self.stacks.pop(walker.stack) else {
            return self.arrive(walker, None);
        };
        if let Some(event) = self.on_return(frame) {
            self.trail.visit(walker, Some(event));
        }
        let in_empty_round = walker.in_empty_round;
        self.note(
            walker,
            Move::Return {
                frame,
                in_empty_round,
            },
        );
        walker.stack = below;
        Ok(Some(
            frame.parts(self.tables).1.map_or(Point::Done, Point::At),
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

    /// Takes at once the returns that close no node. Threads that differ only in those then become
    /// equal, and so do more states.
    fn past_quiet_returns(&self, mut op: OpId, mut stack: StackId) -> (Point, StackId) {
        while self.tables.program.op(op) == Op::Return
            && !self.weighs_phrases()
            && let Some((below, frame)) = self.stacks.pop(stack)
            && let (None, Some(next)) = (self.on_return(frame), frame.parts(self.tables).1)
        {
            (op, stack) = (next, below);
        }
        (Point::At(op), stack)
    }

    fn arrive(&mut self, walker: &mut Walker, after: Option<(Point, StackId)>) -> Next {
        // Rivals are compared at one op. Those that only get to the same place with the terminal
        // meet in the next step.
        let (place, ahead) = match (after, walker.point) {
            (Some(_), Point::At(op)) if self.weighs_phrases() => {
                (Some((walker.point, walker.stack)), Ahead::Scan(op))
            }
            _ => (after, Ahead::Return),
        };
        if let Some(visit) = self.pass(walker, Junction::After(place), ahead)? {
            self.trail.mark_alive(walker.origin);
            self.trail.arrivals.push(Arrival {
                visit,
                before: (walker.point, walker.stack),
                after,
            });
        }
        Ok(None)
    }

    /// If the walker is the first at this junction, records that and returns its visit. Otherwise
    /// it is dropped in favour of the way that came first, provided that both have climbed alike.
    fn pass(
        &mut self,
        walker: &mut Walker,
        junction: Junction,
        ahead: Ahead,
    ) -> Result<Option<VisitId>, GaveUp> {
        let claim = VisitId::new(self.trail.visits.len());
        let first = *self.trail.junctions.entry(junction).or_insert(claim);
        if first == claim {
            return Ok(Some(self.trail.visit(walker, None)));
        }
        if self.trail.visits[first.index()].alive {
            if self.weighs_phrases() {
                let (_, later) = self
                    .trail
                    .latecomers
                    .entry(first)
                    .or_insert((ahead, Vec::new()));
                later.push(walker.origin);
                if later.len() > MAX_WIDTH {
                    return Err(GaveUp);
                }
            } else if !self.climbed_alike(Origin::Visit(first), walker.origin) {
                return Err(GaveUp);
            }
            self.trail.visits[first.index()].merged = true;
            self.trail.mark_alive(walker.origin);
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
