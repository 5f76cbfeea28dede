//! Follows two walks over the same text, from a place where they part until they meet again.
//!
//! They begin in one rule, with nothing known of what calls it. If one of them ends that rule while
//! the other goes on, each call of the rule is tried in turn as the place where both began. Take
//! `list = 1*word` and `word = 1*"a"`, with both walks after an `a`:
//!
//! | Step | One walk | The other |
//! |---|---|---|
//! | They part | at the end of `word` | before another `a` |
//! | The first leaves | in `list`, after a `word` | the same, in a call from `list` |
//! | Both read `a` | after an `a`, in a call from `list` | there too: they have met |

use earley_tables::{Op, OpId, Role, RuleId};

use super::mask::Mask;
use super::net::PartId;
use super::shortest::{TERMINAL, successors};
use super::table::{Table, key};
use super::walks::{Act, StackId, Stop, WalkId, Walks, digest};

/// The most calls that a walk may be in.
const DEEPEST: u32 = 16;

/// What a choice between two steps costs, where a terminal costs 1.
const CHOICE: u32 = 3;

/// The two walks have made different nodes.
const DIFFERS: u32 = 1;
/// They have read something other than white space.
const INKED: u32 = 2;
/// One has been between two parts of the shared rule while the other was not.
const STAGGERED: u32 = 4;

id! {
    /// An entry of [`Pairs::pairs`].
    pub(super) PairId
}

/// What one walk did in one step. Most of these name the stop that it went to first.
#[derive(Clone, Copy)]
enum Move {
    Stay,
    Scan(usize),
    /// It entered the call, and consumed this terminal.
    Begin(usize, PartId),
    /// It entered the call, and took a whole rule, as the other did.
    Leap(usize, RuleId),
    /// It ended the shared rule, as called from here.
    Exit(usize, OpId),
}

#[derive(Clone, Copy)]
struct Pair {
    walks: [WalkId; 2],
    /// What has happened since they parted. A way that is harmless must not hide one that is not,
    /// so pairs that differ in this are kept apart.
    history: u32,
    /// About how many terminals they have read.
    length: u32,
    /// The same, and more for each choice on the way.
    cost: u32,
    is_followed: bool,
    from: Option<(PairId, [Move; 2])>,
}

/// Two derivations of one text.
pub(super) struct Meeting {
    /// Where they part.
    pub(super) fork: OpId,
    /// The calls that lead there from the rule in which they meet, the outermost first.
    pub(super) calls: Vec<OpId>,
    /// What each does from the fork on.
    pub(super) acts: [Vec<Act>; 2],
}

/// The pairs that come of one parting and have yet to be followed. They stand in two orders, which
/// take turns: by their length, and by their cost. Each has the least last.
#[derive(Default)]
pub(super) struct Queue {
    orders: [Vec<(u32, PairId)>; 2],
    turn: usize,
}

impl Queue {
    pub(super) fn is_empty(&self) -> bool {
        self.orders[0].is_empty() || self.orders[1].is_empty()
    }
}

pub(super) struct Pairs<'t> {
    pub(super) walks: Walks<'t>,
    /// Those that were found since this was last emptied.
    pub(super) meetings: Vec<Meeting>,
    /// Whether anything was dropped unseen since this was last cleared, such as too deep a walk.
    pub(super) was_cut: bool,
    pairs: Vec<Pair>,
    /// Those that the step being taken has led to.
    fresh: Vec<PairId>,
    seen: Table,
}

impl<'t> Pairs<'t> {
    pub(super) fn new(walks: Walks<'t>) -> Self {
        Self {
            walks,
            meetings: Vec::new(),
            was_cut: false,
            pairs: Vec::new(),
            fresh: Vec::new(),
            seen: Table::new(),
        }
    }

    /// Takes the first step of two walks that part at `walk`, towards two of its stops.
    pub(super) fn part(&mut self, walk: WalkId, stops: [usize; 2], queue: &mut Queue) {
        self.pairs.push(Pair {
            walks: [walk; 2],
            history: 0,
            length: 0,
            cost: 0,
            is_followed: true,
            from: None,
        });
        let id = PairId::new(self.pairs.len() - 1);
        match stops.iter().position(|&stop| self.is_exit(stop)) {
            Some(side) => self.exit(id, side, stops[side]),
            None => self.consume(id, stops),
        }
        self.enqueue(queue);
    }

    #[inline(always)]
    pub(super) fn is_exit(&self, stop: usize) -> bool {
        matches!(
            self.walks.net.program.op(self.walks.stops[stop].op),
            Op::Return
        )
    }

    /// Takes every step that the next pair of a queue can take.
    pub(super) fn follow(&mut self, queue: &mut Queue) {
        let id = loop {
            match queue.orders[queue.turn].pop() {
                Some((_, id)) if self.pairs[id.index()].is_followed => {}
                Some((_, id)) => break id,
                None => return,
            }
        };
        (queue.turn, self.pairs[id.index()].is_followed) = (1 - queue.turn, true);
        let [one, other] = self.pairs[id.index()].walks;
        let (ones, others) = (self.walks.stops(one), self.walks.stops(other));
        let theirs = self.walks.first(other);
        self.walks.net.steps += 2 + (ones.len() + others.len()) / 4;
        let their_exit = others.clone().find(|&stop| self.is_exit(stop));
        for a in ones {
            let first = self.walks.stops[a].first;
            if self.is_exit(a) {
                if let Some(b) = their_exit {
                    self.meet(id, [a, b]);
                }
                self.exit(id, 0, a);
            } else if first.meets(theirs) {
                self.walks.net.steps += others.len() / 8;
                let mut b = others.start;
                while b < others.end {
                    if first.meets(self.walks.stops[b].first) && !self.is_exit(b) {
                        self.consume(id, [a, b]);
                    }
                    b += 1;
                }
            }
        }
        for b in their_exit.map_or(0..0, |first| first..others.end) {
            if self.is_exit(b) {
                self.exit(id, 1, b);
            }
        }
        self.enqueue(queue);
    }

    /// One walk ends the shared rule, and the other goes on inside it.
    fn exit(&mut self, id: PairId, side: usize, stop: usize) {
        let (pair, exit) = (self.pairs[id.index()], self.walks.stops[stop]);
        let wanted = self.walks.first(pair.walks[1 - side]).and(exit.first);
        let program = self.walks.net.program;
        let rule = program.owner(exit.op);
        let differs = program.rule(rule).role != Role::Quiet;
        for index in 0..self.walks.net.calls[rule.index()].len() * usize::from(!wanted.is_empty()) {
            let net = &mut self.walks.net;
            let call = net.calls[rule.index()][index];
            let resume = net.call(call).1;
            let parts = net.parts_at(resume);
            net.steps += 1 + parts.len() / 4;
            if !net.parts[parts].iter().any(|part| part.first.meets(wanted)) {
                continue;
            }
            let (mut walks, mut moves) = (pair.walks, [Move::Stay; 2]);
            // A rule that ends in itself can be left again and again without reading anything.
            let length = match self.walks.is_in(walks[1 - side], call) {
                true => 4,
                false => u32::from(program.rule(program.owner(call)).role != Role::Alias),
            };
            walks[side] = self.walks.walk(resume, StackId(0), false);
            walks[1 - side] = self.walks.held_under(walks[1 - side], call);
            moves[side] = Move::Exit(stop, call);
            let history = STAGGERED | if differs { DIFFERS } else { 0 };
            self.add((id, moves), walks, (history, length));
        }
    }

    /// Both walks go to a stop, and consume the same text there.
    fn consume(&mut self, id: PairId, stops: [usize; 2]) {
        let (a, b) = (self.walks.stops[stops[0]], self.walks.stops[stops[1]]);
        if a.op.0 == b.op.0 && a.stack.0 == b.stack.0 {
            return self.meet(id, stops);
        }
        if self.pairs[id.index()].from.is_some() && self.walks.cross(&a, &b) {
            self.walks.net.steps += 1;
            return;
        }
        let shared = a.first.and(b.first);
        let ((a_goal, a_digest), (b_goal, b_digest)) = (self.goal(&a), self.goal(&b));
        let mut history = if a_digest == b_digest { 0 } else { DIFFERS };
        if (a.stack.0 == 0) != (b.stack.0 == 0) {
            history |= STAGGERED;
        }
        if let (Some(a_goal), Some(b_goal)) = (a_goal, b_goal) {
            self.leap(id, stops, [a_goal, b_goal], history);
        }
        let ones = self.scans(stops[0], a_goal, shared);
        let others = self.scans(stops[1], b_goal, shared);
        self.walks.net.steps += 3 + ones.len() * others.len() / 8;
        for &(a_move, a_scan, a_stack, a_first) in &ones {
            for &(b_move, b_scan, b_stack, b_first) in &others {
                if !a_first.meets(b_first) {
                    continue;
                }
                let ink = a_first.and(b_first).without(self.walks.net.letters.blanks);
                let history = history | if ink.is_empty() { 0 } else { INKED };
                let walks = [self.after(a_scan, a_stack), self.after(b_scan, b_stack)];
                // Side by side in one rule they do little that a leap has not done.
                let is_in_step = a_scan.0 == b_scan.0 && (a_goal.is_some() || b_goal.is_some());
                let cost = if is_in_step { 4 } else { 1 };
                self.add((id, [a_move, b_move]), walks, (history, cost));
            }
        }
    }

    /// The rule that a stop calls, and a digest of the nodes that end and begin there.
    fn goal(&self, stop: &Stop) -> (Option<RuleId>, u64) {
        let program = self.walks.net.program;
        match program.op(stop.op) {
            Op::Call { rule, .. } if matches!(program.rule(rule).role, Role::Quiet) => {
                (Some(program.complete(rule)), stop.ended)
            }
            Op::Call { rule, .. } => (Some(program.complete(rule)), digest(stop.ended, u32::MAX)),
            _ => (None, stop.ended),
        }
    }

    /// The scans by which a stop can consume one of `wanted`.
    fn scans(
        &mut self,
        index: usize,
        goal: Option<RuleId>,
        wanted: Mask,
    ) -> Vec<(Move, OpId, StackId, Mask)> {
        let stop = self.walks.stops[index];
        let Some(goal) = goal else {
            return vec![(Move::Scan(index), stop.op, stop.stack, wanted)];
        };
        let (stack, mut scans) = (self.walks.push(stop.stack, stop.op), Vec::new());
        let beginnings = self.walks.net.beginnings(goal);
        self.walks.net.steps += 1 + beginnings.scans.len() / 8;
        for &(part, first) in &beginnings.scans {
            if first.meets(wanted) {
                let scan = self.walks.net.parts[part.index()].op;
                scans.push((Move::Begin(index, part), scan, stack, first.and(wanted)));
            }
        }
        scans
    }

    fn after(&mut self, scan: OpId, stack: StackId) -> WalkId {
        let [next, _] = successors(self.walks.net.program.op(scan));
        self.walks.walk(next.expect("a scan goes on"), stack, false)
    }

    /// If two calls can begin with the same rule, both take its shortest sentence in one step.
    fn leap(&mut self, id: PairId, stops: [usize; 2], goals: [RuleId; 2], history: u32) {
        let net = &mut self.walks.net;
        let (ones, others) = (net.beginnings(goals[0]), net.beginnings(goals[1]));
        net.steps += ones.corners.len() / 8;
        let nearest = ones.is_corner[goals[1].index()].then_some(&goals[1]);
        let common = nearest.into_iter().chain(&ones.corners);
        let mut common = common.filter(|rule| others.is_corner[rule.index()]);
        let Some((rule, cost)) = common.find_map(|&rule| Some((rule, net.leap_cost(rule)?))) else {
            return;
        };
        let end = net.returns[rule.index()];
        let walks = stops.map(|stop| {
            let Stop { op, stack, .. } = self.walks.stops[stop];
            let stack = self.walks.push(stack, op);
            self.walks.walk(end, stack, false)
        });
        let moves = stops.map(|stop| Move::Leap(stop, rule));
        let cost = 1 + (cost / (4 * TERMINAL)).min(8);
        self.add((id, moves), walks, (history | INKED, cost));
    }

    fn add(
        &mut self,
        from: (PairId, [Move; 2]),
        walks: [WalkId; 2],
        (history, length): (u32, u32),
    ) {
        self.walks.net.steps += 3;
        let before = &self.pairs[from.0.index()];
        let (history, cost, length) = (
            before.history | history,
            before.cost + length,
            before.length + length,
        );
        let [WalkId(a), WalkId(b)] = walks;
        let (low, high) = if a < b { (a, b) } else { (b, a) };
        // Two that have met have no more to show, unless they did so by different ways.
        if a == b && history & DIFFERS == 0 {
            return;
        }
        let depth = |walk: u32| self.walks.depth(self.walks.walks[walk as usize].stack);
        let (a_depth, b_depth) = (depth(a), depth(b));
        if a_depth > DEEPEST || b_depth > DEEPEST {
            self.was_cut = true;
            return;
        }
        // Many ways end in one place, and each may show something else.
        if a != b && !self.seen.insert(key(low, high << 3 | history)) {
            return;
        }
        let id = PairId::new(self.pairs.len());
        self.pairs.push(Pair {
            walks,
            history,
            length,
            cost,
            is_followed: false,
            from: Some(from),
        });
        if a == b {
            let stops = self.walks.stops(walks[0]);
            let to_end = |&stop: &usize| {
                let Stop { op, stack, .. } = self.walks.stops[stop];
                (
                    self.walks.depth(stack),
                    self.walks.net.shortest.to_end[op.index()],
                )
            };
            if let Some(stop) = stops.min_by_key(to_end) {
                self.meet(id, [stop; 2]);
            }
            return;
        }
        self.fresh.push(id);
    }

    /// Queues the pairs that one step has led to.
    ///
    /// In the order by cost, a step costs more the more others there were to take. So a long string that both walks must
    /// spell is followed to its end before all that might stand in a list of options. And as walks
    /// meet when they have finished what they began, those that are nearly done go first.
    fn enqueue(&mut self, queue: &mut Queue) {
        let breadth = CHOICE * self.fresh.len().next_power_of_two().ilog2();
        while let Some(id) = self.fresh.pop() {
            let pair = &mut self.pairs[id.index()];
            pair.cost += breadth;
            let mut rank = pair.cost;
            for walk in pair.walks {
                let depth = self.walks.depth(self.walks.walks[walk.index()].stack);
                rank += depth + self.walks.distance(walk) / 2;
            }
            for (order, rank) in queue.orders.iter_mut().zip([pair.length, rank]) {
                let place = order.partition_point(|waiting| waiting.0 > rank);
                order.insert(place, (rank, id));
                self.walks.net.steps += 2 + (order.len() - place) / 1024;
            }
        }
    }

    /// The walks have come to the same place. If they made different nodes, that is worth a look.
    fn meet(&mut self, mut id: PairId, stops: [usize; 2]) {
        let (walks, stops) = (&self.walks, stops.map(|stop| self.walks.stops[stop]));
        if self.pairs[id.index()].history & DIFFERS == 0 && stops[0].ended == stops[1].ended {
            return;
        }
        let mut calls = Vec::new();
        let mut acts = stops.map(|stop| {
            let mut acts = vec![Act::Meet(stop.part)];
            walks.retrace(&stop, &mut acts);
            acts
        });
        while let Some((before, moves)) = self.pairs[id.index()].from {
            for (acts, step) in acts.iter_mut().zip(moves) {
                let (Move::Scan(stop)
                | Move::Begin(stop, _)
                | Move::Leap(stop, _)
                | Move::Exit(stop, _)) = step
                else {
                    continue;
                };
                let stop = &walks.stops[stop];
                match step {
                    Move::Begin(_, scan) => acts.extend([Act::Scan(scan), Act::Enter(stop.part)]),
                    Move::Leap(_, rule) => acts.extend([Act::Leap(rule), Act::Enter(stop.part)]),
                    Move::Exit(_, call) => {
                        calls.push(call);
                        acts.push(Act::Leave(stop.part));
                    }
                    Move::Scan(_) | Move::Stay => acts.push(Act::Scan(stop.part)),
                }
                walks.retrace(stop, acts);
            }
            id = before;
        }
        acts.iter_mut().for_each(|acts| acts.reverse());
        let fork = walks.walks[self.pairs[id.index()].walks[0].index()].op;
        self.walks.net.steps += acts[0].len();
        self.meetings.push(Meeting { fork, calls, acts });
    }
}
