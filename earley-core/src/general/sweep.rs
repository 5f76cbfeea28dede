//! One call of a rule, walked from right to left: which ops can still finish it, and from where.
//!
//! Places are usually positions in the input, but all a sweep asks of them is that consuming
//! something leads to a greater one.

use alloc::{collections::BinaryHeap, vec, vec::Vec};

use earley_tables::order::Order;
use earley_tables::{Op, OpId, Program, RuleId};

use super::chart::Chart;
use super::origins::{Agenda, Origins};
use super::store::Store;
use crate::limits::{Limit, Meter};

/// Whether the rule can be finished from an op.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Life {
    Dead,
    /// Only if the round of a repetition that it stands in has consumed something already.
    AfterProgress,
    Live,
}

/// A way forward from `op` at `place`: a fork's first branch, or a call or match that ends at `to`.
#[derive(Clone, Copy)]
struct Exit {
    place: u32,
    op: OpId,
    to: u32,
    life: Life,
}

/// Calls by `op` that all end at `place`. Where a call can start at many places, only the longest
/// from each becomes an [`Exit`], and the rest are found here.
#[derive(Clone, Copy)]
struct Landing {
    place: u32,
    op: OpId,
    starts: Origins,
}

/// How many starts it takes for landings to pay.
const MANY: usize = 4;
/// More exits than this at one place, as a large count makes, are sorted by op.
const CROWD: usize = 32;

/// Where a forward walk through one call stands.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    pub(crate) op: OpId,
    pub(crate) place: u32,
    /// Whether a round has begun and consumed nothing so far.
    idle_round: bool,
    /// Where this call's exits and landings start. Those of its callees are stacked on them.
    exits: usize,
    landings: usize,
}

impl Cursor {
    /// Goes on to `op` at `place`.
    #[inline]
    pub(crate) fn advance(&mut self, op: OpId, place: u32) {
        self.idle_round &= place == self.place;
        (self.op, self.place) = (op, place);
    }
}

/// The working memory of sweeps, and a stack of their results.
pub(crate) struct Sweep {
    /// Ops found live at lesser places, as (place, op, where the op ends).
    ahead: BinaryHeap<(u32, OpId, u32)>,
    /// The place in hand, and the life of each op there.
    place: u32,
    life: Vec<Life>,
    touched: Vec<OpId>,
    pending: Vec<(OpId, Life)>,
    starts: Vec<u32>,
    /// For each sweep, in descending order of place.
    exits: Vec<Exit>,
    landings: Vec<Landing>,
    /// The starts of this sweep's landings, keyed by op.
    landed: Agenda,
    /// The bytes that the sweep's owner holds.
    pub(crate) held: usize,
}

impl Sweep {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            ahead: BinaryHeap::new(),
            place: 0,
            life: vec![Life::Dead; program.ops.len()],
            touched: Vec::new(),
            pending: Vec::new(),
            starts: Vec::new(),
            exits: Vec::new(),
            landings: Vec::new(),
            landed: Agenda::new(),
            held: 0,
        }
    }

    /// Makes it a goal of the next sweep to get to `op` at `place`.
    #[inline]
    pub(crate) fn aim(&mut self, op: OpId, place: u32) {
        self.ahead.push((place, op, place));
    }

    /// Makes it a goal of the next sweep that `rule` ends at `place`.
    #[inline]
    pub(crate) fn aim_at_end(&mut self, chart: &Chart<'_>, rule: RuleId, place: u32) {
        for &op in &chart.outline.body(rule).returns {
            self.aim(op, place);
        }
    }

    /// A cursor at `op` that will follow the next sweep.
    #[inline]
    pub(crate) fn cursor(&self, op: OpId, place: u32) -> Cursor {
        Cursor {
            op,
            place,
            idle_round: false,
            exits: self.exits.len(),
            landings: self.landings.len(),
        }
    }

    /// Forgets the sweep that `cursor` follows, and all later ones.
    #[inline]
    pub(crate) fn release(&mut self, cursor: Cursor) {
        self.exits.truncate(cursor.exits);
        self.landings.truncate(cursor.landings);
    }

    /// Works back from the goals. `starts` adds the places where a terminal, guard, matcher or
    /// call can start if it ends at the given one.
    pub(crate) fn run(
        &mut self,
        chart: &Chart<'_>,
        meter: &mut Meter,
        mut starts: impl FnMut(OpId, u32, &mut Vec<u32>),
    ) -> Result<(), Limit> {
        let program = &chart.job.tables.program;
        let held = self.held + chart.bytes();
        self.clear_place();
        self.landed.clear();
        while let Some(&(place, ..)) = self.ahead.peek() {
            self.clear_place();
            self.place = place;
            let first_exit = self.exits.len();
            while let Some(&(_, op, to)) = self.ahead.peek().filter(|top| top.0 == place) {
                meter.spend(4 + 2 * self.ahead.len().ilog2() as usize)?;
                self.ahead.pop();
                self.cross(program, op, to, Life::Live);
            }
            while let Some((op, life)) = self.pending.pop() {
                for &source in chart.outline.before(op) {
                    let found = self.step_back(program, source, (op, life), &mut starts);
                    meter.spend(4 + found)?;
                }
            }
            if self.exits.len() - first_exit > CROWD {
                self.exits[first_exit..].order_by_key(|exit| exit.op);
            }
            meter.hold(held + self.bytes())?;
        }
        Ok(())
    }

    #[inline]
    fn bytes(&self) -> usize {
        let ahead = self.ahead.capacity() * size_of::<(u32, OpId, u32)>();
        ahead + self.exits.bytes() + self.landings.bytes() + self.landed.bytes()
    }

    /// Whether the last sweep found `op` live at `place`, the least that it could get to.
    #[inline]
    pub(crate) fn reached(&self, op: OpId, place: u32) -> bool {
        self.place == place && self.life[op.index()] != Life::Dead
    }

    #[inline]
    fn clear_place(&mut self) {
        for op in self.touched.drain(..) {
            self.life[op.index()] = Life::Dead;
        }
    }

    /// Follows the edge from `source` to a live op backwards, and says in how many ways.
    #[inline]
    fn step_back(
        &mut self,
        program: &Program,
        source: OpId,
        (target, life): (OpId, Life),
        starts: &mut impl FnMut(OpId, u32, &mut Vec<u32>),
    ) -> usize {
        match program.op(source) {
            Op::Fork { first, .. } if first == target => {
                self.cross(program, source, self.place, life);
            }
            Op::Fork { .. } | Op::Tag { .. } | Op::Mark { .. } => self.raise(source, life),
            Op::BeginRound { .. } if life == Life::Live => self.raise(source, life),
            Op::BeginRound { .. } => {}
            Op::EndRound { .. } => self.raise(source, Life::AfterProgress),
            _ => {
                self.starts.clear();
                starts(source, self.place, &mut self.starts);
                let found = self.starts.len();
                self.arrive(program, source, life);
                return found;
            }
        }
        0
    }

    /// Notes that `op` leads to this place from each of `starts`.
    #[inline]
    fn arrive(&mut self, program: &Program, op: OpId, life: Life) {
        let place = self.place;
        if self.starts.contains(&place) {
            self.starts.retain(|&start| start != place);
            self.cross(program, op, place, life);
        }
        if self.starts.len() < MANY {
            return (self.ahead).extend(self.starts.iter().map(|&start| (start, op, place)));
        }
        self.starts.order();
        for starts in Origins::pack(&self.starts) {
            self.landings.put(Landing { place, op, starts });
            self.landed.insert(op.0, starts);
        }
        while let Some((_, fresh)) = self.landed.pop() {
            self.ahead
                .extend(fresh.iter().map(|start| (start, op, place)));
        }
    }

    /// Notes that `op` leads from this place to `to`.
    #[inline]
    fn cross(&mut self, program: &Program, op: OpId, to: u32, life: Life) {
        if let Op::Fork { .. } | Op::Call { .. } | Op::Match { .. } = program.op(op) {
            let place = self.place;
            self.exits.put(Exit {
                place,
                op,
                to,
                life,
            });
        }
        self.raise(op, life);
    }

    #[inline]
    fn raise(&mut self, op: OpId, life: Life) {
        if self.life[op.index()] < life {
            self.life[op.index()] = life;
            self.touched.push(op);
            self.pending.push((op, life));
        }
    }

    /// The exits at `cursor`. The sweep it follows must be the topmost.
    #[inline]
    fn exits(&mut self, cursor: Cursor) -> impl Iterator<Item = u32> {
        while self.exits.len() > cursor.exits
            && (self.exits.pop_if(|exit| exit.place < cursor.place)).is_some()
        {}
        let mut exits = &self.exits[cursor.exits..];
        if (exits.iter().nth_back(CROWD)).is_some_and(|exit| exit.place == cursor.place) {
            exits = &exits
                [exits.partition_point(|exit| exit.place > cursor.place || exit.op < cursor.op)..];
            exits = &exits[..exits.partition_point(|exit| exit.op == cursor.op)];
        }
        (exits.iter().rev())
            .take_while(move |exit| exit.place == cursor.place)
            .filter(move |exit| exit.op == cursor.op)
            .filter(move |exit| exit.life == Life::Live || !cursor.idle_round)
            .map(|exit| exit.to)
    }

    /// The last place at which the call or match at `cursor` can end.
    #[inline]
    pub(crate) fn last_end(&mut self, cursor: Cursor) -> u32 {
        self.exits(cursor).max().expect("a live op has an exit")
    }

    /// Adds all places at which the call at `cursor` can end, in no order and perhaps repeated.
    #[inline]
    pub(super) fn ends(&mut self, cursor: Cursor, ends: &mut Vec<u32>) {
        let last = self.last_end(cursor);
        ends.extend(self.exits(cursor));
        while self.landings.len() > cursor.landings
            && (self.landings.pop_if(|next| next.place <= cursor.place)).is_some()
        {}
        let landings = (self.landings[cursor.landings..].iter().rev())
            .take_while(|landing| landing.place < last)
            .filter(|landing| landing.op == cursor.op && landing.starts.contains(cursor.place));
        ends.extend(landings.map(|landing| landing.place));
    }

    /// Walks forwards by the first choices that can finish, up to the next call, which it returns
    /// with the op after it, or to the rule's end. Places lie `shift` beyond their positions.
    pub(crate) fn walk(
        &mut self,
        chart: &Chart<'_>,
        cursor: &mut Cursor,
        shift: u32,
        tape: &mut Vec<u32>,
    ) -> Option<(RuleId, OpId)> {
        let tables = chart.job.tables;
        loop {
            let mut place = cursor.place;
            let next = match tables.program.op(cursor.op) {
                Op::Call { rule, next } => return Some((rule, next)),
                Op::Return => return None,
                Op::Scan { next, .. } => {
                    let position = (place - shift) as usize;
                    place += tables.alphabet.read(chart.job.input, position).1 as u32;
                    next
                }
                Op::Match { next, .. } => {
                    place = self.last_end(*cursor);
                    next
                }
                Op::Fork { first, second } => self.exits(*cursor).next().map_or(second, |_| first),
                Op::Tag { value, next } => {
                    tape.put(value);
                    next
                }
                Op::Mark { next } => {
                    tape.put(place - shift);
                    next
                }
                Op::BeginRound { next } => {
                    cursor.idle_round = true;
                    next
                }
                Op::Guard { next, .. } | Op::EndRound { next } => next,
                Op::Fail | Op::Base { .. } | Op::Climb { .. } => {
                    unreachable!("no sweep finds these ops live")
                }
            };
            cursor.advance(next, place);
        }
    }
}
