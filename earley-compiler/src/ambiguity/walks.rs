//! Where one reading of an input stands, and where it can go from there.
//!
//! A walk enters a call at its leftmost terminal. When a rule ends, the walk either leaves the call
//! or *climbs* into a rule that starts with the one that has ended. So left recursion takes no
//! stack, and two walks can agree on `f(x)` before they disagree on what it is the start of.

use std::ops::Range;

use earley_tables::{Op, OpId, Role, RuleId};

use super::mask::Mask;
use super::net::{Net, PartId};
use super::shortest::TERMINAL;
use super::table::{Table, key};

id! {
    /// The calls that a walk has entered. The default is none: it is in the rule that both share.
    pub(super) StackId
}
id! {
    /// An entry of [`Walks::walks`].
    pub(super) WalkId
}

/// One thing that a walk did. A list of these is a derivation, written from the bottom up.
#[derive(Clone, Copy)]
pub(super) enum Act {
    /// It went to a part and consumed its terminal.
    Scan(PartId),
    /// It went to a part and entered its call.
    Enter(PartId),
    /// It took the shortest sentence of a rule, up to the rule's return.
    Leap(RuleId),
    /// It went to a return, and left the call.
    Leave(PartId),
    /// It went to a return, and went on after the second part, which is a corner call.
    Climb(PartId, PartId),
    /// It went to a part at which it met the other walk.
    Meet(PartId),
}

#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub(super) op: OpId,
    pub(super) stack: StackId,
    /// Whether it must consume before it leaves its outermost call, as the other has just left that.
    is_held: bool,
    stops: Option<(u32, u32)>,
    /// All that its stops can start with.
    first: Mask,
}

/// A part that a walk can come to without consuming, after ending any number of rules. A return is
/// a stop only if it ends the rule that both walks share.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub(super) part: PartId,
    pub(super) op: OpId,
    pub(super) stack: StackId,
    pub(super) first: Mask,
    /// A digest of the nodes that end on the way.
    pub(super) ended: u64,
    /// The key of the op and stack from which it comes next.
    place: u64,
    /// The last of the acts on the way, in [`Walks::acts`].
    last_act: Option<u32>,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    call: OpId,
    below: StackId,
    depth: u32,
    /// The cost of finishing this call's rule, and those below.
    rest: u32,
}

pub(super) struct Walks<'t> {
    pub(super) net: Net<'t>,
    pub(super) walks: Vec<Walk>,
    pub(super) stops: Vec<Stop>,
    /// Each with the key of its return and stack, and the one before it.
    acts: Vec<(Act, u64, Option<u32>)>,
    /// By [`StackId`].
    frames: Vec<Frame>,
    stack_ids: Table,
    walk_ids: Table,
}

/// Adds an event to a digest.
#[inline(always)]
pub(super) fn digest(digest: u64, event: u32) -> u64 {
    (digest.rotate_left(23) ^ (event as u64 + 1)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl<'t> Walks<'t> {
    pub(super) fn new(net: Net<'t>) -> Self {
        Self {
            net,
            walks: Vec::new(),
            stops: Vec::new(),
            acts: Vec::new(),
            frames: vec![Frame::default()],
            stack_ids: Table::new(),
            walk_ids: Table::new(),
        }
    }

    pub(super) fn walk(&mut self, op: OpId, stack: StackId, is_held: bool) -> WalkId {
        let (op, new) = (self.net.past_tape(op), self.walks.len() as u32);
        let known = (self.walk_ids).get_or_set(key(op.0, 2 * stack.0 + is_held as u32), new);
        if let Some(known) = known {
            return WalkId(known);
        }
        self.walks.push(Walk {
            op,
            stack,
            is_held,
            stops: None,
            first: Mask::NONE,
        });
        WalkId(new)
    }

    pub(super) fn push(&mut self, below: StackId, call: OpId) -> StackId {
        let new = self.frames.len() as u32;
        if let Some(known) = self.stack_ids.get_or_set(key(call.0, below.0), new) {
            return StackId(known);
        }
        let depth = self.depth(below) + 1;
        let rest = self.net.shortest.to_end[self.net.call(call).1.index()];
        let rest = rest.saturating_add(self.frames[below.index()].rest);
        self.frames.push(Frame {
            call,
            below,
            depth,
            rest,
        });
        StackId(new)
    }

    #[inline(always)]
    pub(super) fn depth(&self, stack: StackId) -> u32 {
        self.frames[stack.index()].depth
    }

    /// About how many terminals a walk needs to end the shared rule.
    pub(super) fn distance(&self, id: WalkId) -> u32 {
        let walk = &self.walks[id.index()];
        let rest = self.frames[walk.stack.index()].rest;
        self.net.shortest.to_end[walk.op.index()].saturating_add(rest) / TERMINAL
    }

    /// Whether a walk is inside this call.
    pub(super) fn is_in(&self, id: WalkId, call: OpId) -> bool {
        let mut stack = self.walks[id.index()].stack;
        while stack.0 != 0 && self.frames[stack.index()].call.0 != call.0 {
            stack = self.frames[stack.index()].below;
        }
        stack.0 != 0
    }

    /// The same walk, as seen from a rule that makes `call` of the rule that it is in.
    pub(super) fn held_under(&mut self, id: WalkId, call: OpId) -> WalkId {
        let Walk { op, mut stack, .. } = self.walks[id.index()];
        let mut calls = Vec::new();
        while stack.0 != 0 {
            calls.push(self.frames[stack.index()].call);
            stack = self.frames[stack.index()].below;
        }
        calls.push(call);
        self.net.steps += calls.len();
        while let Some(call) = calls.pop() {
            stack = self.push(stack, call);
        }
        self.walk(op, stack, true)
    }

    /// The classes that a walk can consume next, short of ending the shared rule.
    pub(super) fn first(&mut self, id: WalkId) -> Mask {
        self.stops(id);
        self.walks[id.index()].first
    }

    /// Where a walk can go, as a range of [`Self::stops`].
    pub(super) fn stops(&mut self, id: WalkId) -> Range<usize> {
        let walk = self.walks[id.index()];
        if let Some((start, end)) = walk.stops {
            return start as usize..end as usize;
        }
        let (start, program, mut all) = (self.stops.len(), self.net.program, Mask::NONE);
        let mut places = vec![(walk.op, walk.stack, Mask::ALL, 0, None)];
        let (mut next, mut seen) = (0, Seen::default());
        while let Some(&(from, stack, allowed, ended, last_act)) = places.get(next) {
            next += 1;
            for index in self.net.parts_at(from) {
                self.net.steps += 1;
                let (part, found) = (PartId::new(index), self.net.parts[index]);
                let (op, first) = (found.op, found.first.and(allowed));
                let is_return = matches!(program.op(op), Op::Return);
                if !is_return || stack.0 == 0 {
                    if is_return || !first.is_empty() {
                        all = if is_return { all } else { all.or(first) };
                        self.stops.push(Stop {
                            part,
                            op,
                            stack,
                            first,
                            ended,
                            place: key(from.0, stack.0),
                            last_act,
                        });
                    }
                    continue;
                }
                let allowed = allowed.and(found.allowed);
                if !seen.admits(op, stack, allowed) {
                    continue;
                }
                let (rule, frame) = (program.owner(op), self.frames[stack.index()]);
                let (goal, resume) = self.net.call(frame.call);
                let (role, ended_before) = (program.rule(rule).role, ended);
                let ended = match role {
                    Role::Node(kind) => digest(ended_before, kind.0 + 1),
                    Role::Quiet | Role::Alias => ended_before,
                };
                if rule == goal && !(walk.is_held && frame.below.0 == 0) {
                    let ended = if role == Role::Quiet {
                        ended
                    } else {
                        digest(ended, 0)
                    };
                    let act = self.record(Act::Leave(part), key(op.0, stack.0), last_act);
                    places.push((resume, frame.below, allowed, ended, act));
                }
                let beginnings = self.net.beginnings(goal);
                self.net.steps += 2 + self.net.corner_calls[rule.index()].len() / 4;
                for at in 0..self.net.corner_calls[rule.index()].len() {
                    let corner = self.net.corner_calls[rule.index()][at];
                    let call = self.net.parts[corner.index()].op;
                    if beginnings.is_corner[program.owner(call).index()] {
                        let act =
                            self.record(Act::Climb(part, corner), key(op.0, stack.0), last_act);
                        places.push((self.net.call(call).1, stack, allowed, ended, act));
                    }
                }
            }
        }
        let walk = &mut self.walks[id.index()];
        (walk.stops, walk.first) = (Some((start as u32, self.stops.len() as u32)), all);
        start..self.stops.len()
    }

    fn record(&mut self, act: Act, place: u64, before: Option<u32>) -> Option<u32> {
        self.acts.push((act, place, before));
        Some(self.acts.len() as u32 - 1)
    }

    /// Whether the ways to two stops pass through one place. Then the walks have met there, and to
    /// part again is a matter for another search.
    pub(super) fn cross(&self, one: &Stop, other: &Stop) -> bool {
        let mut ours = one.last_act;
        while let Some(index) = ours {
            let (_, place, before) = self.acts[index as usize];
            let mut theirs = other.last_act;
            while let Some(index) = theirs {
                if self.acts[index as usize].1 == place {
                    return true;
                }
                theirs = self.acts[index as usize].2;
            }
            ours = before;
        }
        one.place == other.place
    }

    /// Adds the acts on the way to a stop, the last first.
    pub(super) fn retrace(&self, stop: &Stop, acts: &mut Vec<Act>) {
        let mut last = stop.last_act;
        while let Some(index) = last {
            let (act, _, before) = self.acts[index as usize];
            acts.push(act);
            last = before;
        }
    }
}

/// The returns that have been passed in listing the stops of one walk.
#[derive(Default)]
struct Seen {
    places: Option<Table>,
    allowed: Vec<Mask>,
}

impl Seen {
    /// Whether the place is new, or now lets some class come next that it did not before.
    fn admits(&mut self, op: OpId, stack: StackId, allowed: Mask) -> bool {
        let places = self.places.get_or_insert_with(Table::new);
        let Some(index) = places.get_or_set(key(op.0, stack.0), self.allowed.len() as u32) else {
            self.allowed.push(allowed);
            return true;
        };
        let known = self.allowed[index as usize];
        self.allowed[index as usize] = known.or(allowed);
        !allowed.without(known).is_empty()
    }
}
