//! Goes through one call of a rule from right to left, to find which ops can still finish it, and
//! from which positions.
//!
//! Take `s = *"a" "a" "b"` on `aab`. The sweep starts with the `Return` at 3, and finds that `"b"`
//! is live at 2, the single `"a"` at 1, and another round of the repetition only at 0. A
//! [`Follower`] that then walks forwards takes one round, leaves the repetition at 1, and never has
//! to go back.
//!
//! Positions are usually offsets in the input, but a sweep only needs them to grow whenever
//! something is consumed. `forest::retrace` makes use of that.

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
    /// It can, but only if the round of the repetition that the op is in has consumed something
    /// already.
    AfterProgress,
    Live,
}

/// A way forward from `op` at `position`: a fork's first branch, or a call or match that ends at `to`.
#[derive(Clone, Copy)]
struct Exit {
    position: u32,
    op: OpId,
    to: u32,
    life: Life,
}

/// The calls by `op` that end at `position`, as a set of starts. In an ambiguous grammar a call can
/// have many starts and many ends, and an [`Exit`] for each pair would take too much memory. Then
/// only the longest call from each start becomes an exit, and the others are looked up here.
#[derive(Clone, Copy)]
struct Landing {
    position: u32,
    op: OpId,
    starts: Origins,
}

/// A call with at least this many starts is stored as landings.
const MANY: usize = 4;
/// If one position has more exits than this, as happens with a large count, they are sorted by op
/// so that they can be searched.
const CROWD: usize = 32;

/// A forward walk through one call, which follows what the sweep of that call found.
#[derive(Clone, Copy)]
pub(crate) struct Follower {
    pub(crate) op: OpId,
    pub(crate) position: u32,
    /// Whether a round has begun and consumed nothing so far.
    pub(super) idle_round: bool,
    /// Where this call's exits and landings start in the lists of the [`Sweep`]. Those of the calls
    /// that it makes come after them.
    exits: usize,
    landings: usize,
}

impl Follower {
    /// Goes on to `op` at `position`.
    #[inline]
    pub(crate) fn advance(&mut self, op: OpId, position: u32) {
        self.idle_round &= position == self.position;
        (self.op, self.position) = (op, position);
    }
}

/// The working memory of sweeps, and a stack of their results.
pub(crate) struct Sweep {
    /// The ops that are live at earlier positions, which the sweep has yet to reach. Each is
    /// (position, op, where the op ends).
    ahead: BinaryHeap<(u32, OpId, u32)>,
    /// The position in hand, and the life of each op there.
    position: u32,
    life: Vec<Life>,
    touched: Vec<OpId>,
    pending: Vec<(OpId, Life)>,
    starts: Vec<u32>,
    /// The exits of all sweeps that are still being followed. Each sweep's are in descending order
    /// of position.
    exits: Vec<Exit>,
    landings: Vec<Landing>,
    /// The starts of this sweep's landings, keyed by op.
    landed: Agenda,
    /// Whether terminals have exits too, which the search for the longest phrase needs.
    notes_scans: bool,
    /// The bytes that the sweep's owner holds.
    pub(crate) held: usize,
}

impl Sweep {
    pub(crate) fn new(program: &Program) -> Self {
        Self {
            ahead: BinaryHeap::new(),
            position: 0,
            life: vec![Life::Dead; program.ops.len()],
            touched: Vec::new(),
            pending: Vec::new(),
            starts: Vec::new(),
            exits: Vec::new(),
            landings: Vec::new(),
            landed: Agenda::new(),
            notes_scans: false,
            held: 0,
        }
    }

    /// Makes it a goal of the next sweep to get to `op` at `position`.
    #[inline]
    pub(crate) fn aim(&mut self, op: OpId, position: u32) {
        self.ahead.push((position, op, position));
    }

    /// Makes it a goal of the next sweep that `rule` ends at `position`.
    #[inline]
    pub(crate) fn aim_at_end(&mut self, chart: &Chart<'_>, rule: RuleId, position: u32) {
        for &op in &chart.outline.body(rule).returns {
            self.aim(op, position);
        }
    }

    /// A follower at `op` that will follow the next sweep.
    #[inline]
    pub(crate) fn follower(&self, op: OpId, position: u32) -> Follower {
        Follower {
            op,
            position,
            idle_round: false,
            exits: self.exits.len(),
            landings: self.landings.len(),
        }
    }

    /// Forgets the sweep that `follower` follows, and all later ones.
    #[inline]
    pub(crate) fn release(&mut self, follower: Follower) {
        self.exits.truncate(follower.exits);
        self.landings.truncate(follower.landings);
    }

    /// Works back from the goals. `starts` adds the positions where a terminal, guard, matcher or
    /// call can start if it ends at the given one.
    pub(crate) fn run(
        &mut self,
        chart: &Chart<'_>,
        meter: &mut Meter,
        mut starts: impl FnMut(OpId, u32, &mut Vec<u32>),
    ) -> Result<(), Limit> {
        let program = &chart.job.tables.program;
        let held = self.held + chart.bytes();
        self.clear_position();
        self.landed.clear();
        self.notes_scans = chart.job.tables.lexer.is_some();
        while let Some(&(position, ..)) = self.ahead.peek() {
            self.clear_position();
            self.position = position;
            let first_exit = self.exits.len();
            while let Some(&(_, op, to)) = self.ahead.peek().filter(|top| top.0 == position) {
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

    /// Whether the last sweep found `op` live at `position`. Only the position where the sweep
    /// ended is remembered, so this is for asking about a rule's entry.
    #[inline]
    pub(crate) fn reached(&self, op: OpId, position: u32) -> bool {
        self.position == position && self.life[op.index()] != Life::Dead
    }

    #[inline]
    fn clear_position(&mut self) {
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
                self.cross(program, source, self.position, life);
            }
            Op::Fork { .. } | Op::Tag { .. } | Op::Mark { .. } => self.raise(source, life),
            Op::BeginRound { .. } if life == Life::Live => self.raise(source, life),
            Op::BeginRound { .. } => {}
            Op::EndRound { .. } => self.raise(source, Life::AfterProgress),
            _ => {
                self.starts.clear();
                starts(source, self.position, &mut self.starts);
                let found = self.starts.len();
                self.arrive(program, source, life);
                return found;
            }
        }
        0
    }

    /// Notes that `op` leads to this position from each of `starts`.
    #[inline]
    fn arrive(&mut self, program: &Program, op: OpId, life: Life) {
        let position = self.position;
        if self.starts.contains(&position) {
            self.starts.retain(|&start| start != position);
            self.cross(program, op, position, life);
        }
        if self.starts.len() < MANY {
            return (self.ahead).extend(self.starts.iter().map(|&start| (start, op, position)));
        }
        self.starts.order();
        for starts in Origins::pack(&self.starts) {
            self.landings.put(Landing {
                position,
                op,
                starts,
            });
            self.landed.insert(op.0, starts);
        }
        while let Some((_, fresh)) = self.landed.pop() {
            self.ahead
                .extend(fresh.iter().map(|start| (start, op, position)));
        }
    }

    /// Notes that `op` leads from this position to `to`.
    #[inline]
    fn cross(&mut self, program: &Program, op: OpId, to: u32, life: Life) {
        let has_exit = match program.op(op) {
            Op::Scan { .. } => self.notes_scans,
            op => matches!(op, Op::Fork { .. } | Op::Call { .. } | Op::Match { .. }),
        };
        if has_exit {
            let position = self.position;
            self.exits.put(Exit {
                position,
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

    /// The exits at `follower`. The sweep it follows must be the topmost.
    #[inline]
    pub(super) fn exits(&mut self, follower: Follower) -> impl Iterator<Item = u32> {
        while self.exits.len() > follower.exits
            && (self.exits.pop_if(|exit| exit.position < follower.position)).is_some()
        {}
        let mut exits = &self.exits[follower.exits..];
        if (exits.iter().nth_back(CROWD)).is_some_and(|exit| exit.position == follower.position) {
            exits = &exits[exits.partition_point(|exit| {
                exit.position > follower.position || exit.op < follower.op
            })..];
            exits = &exits[..exits.partition_point(|exit| exit.op == follower.op)];
        }
        (exits.iter().rev())
            .take_while(move |exit| exit.position == follower.position)
            .filter(move |exit| exit.op == follower.op)
            .filter(move |exit| exit.life == Life::Live || !follower.idle_round)
            .map(|exit| exit.to)
    }

    /// The last position at which the call or match at `follower` can end.
    #[inline]
    pub(crate) fn last_end(&mut self, follower: Follower) -> u32 {
        self.exits(follower).max().expect("a live op has an exit")
    }

    /// Adds all positions at which the call at `follower` can end, in no order and perhaps repeated.
    #[inline]
    pub(super) fn ends(&mut self, follower: Follower, ends: &mut Vec<u32>) {
        let last = self.last_end(follower);
        ends.extend(self.exits(follower));
        while self.landings.len() > follower.landings
            && (self
                .landings
                .pop_if(|next| next.position <= follower.position))
            .is_some()
        {}
        let landings = (self.landings[follower.landings..].iter().rev())
            .take_while(|landing| landing.position < last)
            .filter(|landing| {
                landing.op == follower.op && landing.starts.contains(follower.position)
            });
        ends.extend(landings.map(|landing| landing.position));
    }

    /// Walks forwards by the first choices that can finish, up to the next call, which it returns
    /// with the op after it, or to the rule's end. Positions lie `shift` beyond their offsets.
    pub(crate) fn walk(
        &mut self,
        chart: &Chart<'_>,
        follower: &mut Follower,
        shift: u32,
        tape: &mut Vec<u32>,
    ) -> Option<(RuleId, OpId)> {
        let tables = chart.job.tables;
        loop {
            let mut position = follower.position;
            let next = match tables.program.op(follower.op) {
                Op::Call { rule, next } => return Some((rule, next)),
                Op::Return => return None,
                Op::Scan { next, .. } => {
                    let offset = (position - shift) as usize;
                    position += tables.alphabet.read(chart.job.input, offset).1 as u32;
                    next
                }
                Op::Match { next, .. } => {
                    position = self.last_end(*follower);
                    next
                }
                Op::Fork { first, second } => {
                    self.exits(*follower).next().map_or(second, |_| first)
                }
                Op::Tag { value, next } => {
                    tape.put(value);
                    next
                }
                Op::Mark { next } => {
                    tape.put(position - shift);
                    next
                }
                Op::BeginRound { next } => {
                    follower.idle_round = true;
                    next
                }
                Op::Guard { next, .. } | Op::EndRound { next } => next,
                Op::Fail | Op::Base { .. } | Op::Climb { .. } => {
                    unreachable!("no sweep finds these ops live")
                }
            };
            follower.advance(next, position);
        }
    }
}
