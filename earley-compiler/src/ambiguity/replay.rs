//! Makes a whole input of a meeting: it fills in the shortest way there from a start rule and the
//! shortest way on, and notes what each terminal must be and which nodes each walk makes.

use earley_tables::{Class, NameId, Op, OpId, Role, RuleId, SetId, StartId, Tables};

use super::net::{Net, PartId};
use super::pairs::Meeting;
use super::reading::{Node, Reading};
use super::walks::Act;

/// The most ops that one derivation may pass.
const LONGEST: usize = 20_000;

/// What the two walks ask of one terminal.
#[derive(Clone, Default)]
pub(super) struct Demand {
    /// Sets that it must be in, or must not.
    sets: Vec<(SetId, bool)>,
    /// What the walks call it.
    pub(super) names: Vec<NameId>,
}

impl Demand {
    pub(super) fn admits(&self, tables: &Tables, class: Class) -> bool {
        (self.sets.iter()).all(|&(set, is_in)| tables.alphabet.contains(set, class) == is_in)
    }
}

/// An input whose terminals are yet to be chosen, with two readings of one of its nodes.
pub(super) struct Sketch {
    pub(super) start: StartId,
    pub(super) demands: Vec<Demand>,
    /// How many terminals come before the walks part.
    pub(super) fork: usize,
    /// Their spans count terminals.
    pub(super) readings: [Reading; 2],
    /// The whole tree of each.
    pub(super) trees: [Vec<Node>; 2],
    /// Whether they differ only in which alternative they take over one stretch of the text.
    pub(super) are_alternatives: bool,
}

/// The sketch of a meeting, unless it is too long or shows no node. Adds its cost to `steps`.
pub(super) fn sketch(net: &Net<'_>, meeting: &Meeting, steps: &mut usize) -> Option<Sketch> {
    let program = net.program;
    // The calls that lead from a start rule to the fork, and then the fork.
    let mut route = Vec::from_iter(meeting.calls.iter().copied().chain([meeting.fork]).rev());
    let start = loop {
        let entry = program.rule(program.owner(route[route.len() - 1])).entry;
        match net.shortest.before[entry.index()]? {
            call if call != entry || !is_start(net, entry) => route.push(call),
            _ => break program.owner(entry),
        }
    };
    let mut one = Track {
        net,
        demands: Vec::new(),
        at: 0,
        frames: Vec::new(),
        nodes: Vec::new(),
        shared_depth: 0,
        shared_way: Vec::new(),
        shared_node: None,
        passed: 0,
    };
    let mut fork = 0;
    let outcome = one.lead_in(&route, meeting.calls.len()).and_then(|()| {
        fork = one.at;
        let mut other = one.clone();
        one.play(&meeting.acts[0])?;
        other.demands = core::mem::take(&mut one.demands);
        other.play(&meeting.acts[1]).map(|()| other)
    });
    *steps += 8 + one.passed;
    let mut other = outcome?;
    other.demands.truncate(other.at);
    let read = |track: &Track<'_, '_>| Some(Reading::within(&track.nodes, track.shared_node?));
    let readings = [read(&one)?, read(&other)?];
    let start = net.tables.starts.iter().position(|at| at.rule == start)?;
    (readings[0].node() == readings[1].node()).then(|| Sketch {
        start: StartId::new(start),
        are_alternatives: are_alternatives(&one.shared_way, &other.shared_way),
        demands: other.demands,
        fork,
        readings,
        trees: [one.nodes, other.nodes],
    })
}

fn is_start(net: &Net<'_>, entry: OpId) -> bool {
    (net.tables.starts.iter()).any(|start| net.program.rule(start.rule).entry == entry)
}

/// Whether two ways through a rule, each time they part, have no op in common until they are at the
/// same op at the same place in the text. In `*(escape / char)` on `\n` they have: one is back at
/// the loop after the `\`.
fn are_alternatives(mut one: &[(OpId, usize)], mut other: &[(OpId, usize)]) -> bool {
    while let Some((ours, theirs)) = (one.iter().enumerate())
        .find_map(|(index, ours)| Some((index, other.iter().position(|at| at == ours)?)))
    {
        let common =
            |place: &(OpId, usize)| other[..=theirs].iter().filter(|at| at.0 == place.0).count();
        if one[..=ours].iter().map(common).sum::<usize>() > 1 {
            return false;
        }
        (one, other) = (&one[ours + 1..], &other[theirs + 1..]);
    }
    true
}

/// One derivation, as it is written out.
#[derive(Clone)]
struct Track<'n, 't> {
    net: &'n Net<'t>,
    demands: Vec<Demand>,
    at: usize,
    /// The calls that are open, each with where it began. That of the start rule has no op.
    frames: Vec<(Option<OpId>, usize)>,
    nodes: Vec<Node>,
    /// How many calls are open in the rule in which the walks meet. It is 0 outside that rule.
    shared_depth: usize,
    /// The ops of that rule that were passed, each with its place in the text.
    shared_way: Vec<(OpId, usize)>,
    shared_node: Option<usize>,
    passed: usize,
}

impl Track<'_, '_> {
    /// Goes from the start rule to the first op of `route`, by the calls that are the rest of it.
    /// The op at `shared` is in the rule in which the walks meet.
    fn lead_in(&mut self, route: &[OpId], shared: usize) -> Option<()> {
        let (program, shortest) = (self.net.program, &self.net.shortest);
        self.frames.push((None, 0));
        for (index, &target) in route.iter().enumerate().rev() {
            if index == shared {
                self.shared_depth = self.frames.len();
            }
            let (mut way, mut op) = (Vec::new(), target);
            while op != program.rule(program.owner(target)).entry {
                op = shortest.before[op.index()]?;
                way.push(op);
            }
            way.iter().rev().try_for_each(|&op| self.pass(op))?;
            if index > 0 {
                self.enter(target)?;
            }
        }
        Some(())
    }

    fn play(&mut self, acts: &[Act]) -> Option<()> {
        let program = self.net.program;
        for &act in acts {
            match act {
                Act::Scan(part) => self.go_to(part).and_then(|op| self.pass(op))?,
                Act::Enter(part) => self.go_to(part).and_then(|op| self.enter(op))?,
                Act::Leap(rule) => self.finish(program.rule(rule).entry, self.frames.len())?,
                Act::Leave(part) => {
                    let end = self.go_to(part)?;
                    self.leave(end);
                }
                Act::Climb(part, corner) => {
                    let end = self.go_to(part)?;
                    self.close(program.owner(end));
                    // What the larger rule passes before its first call lies at its start.
                    let at = core::mem::replace(&mut self.at, self.frames.last()?.1);
                    self.go_to(corner)?;
                    self.at = at;
                }
                Act::Meet(part) => self.go_to(part).and_then(|op| self.conclude(op))?,
            }
        }
        Some(())
    }

    /// Takes the shortest way from `op` to the end of the input.
    fn conclude(&mut self, mut op: OpId) -> Option<()> {
        let net = self.net;
        loop {
            self.finish(op, self.frames.len())?;
            let rule = net.program.owner(op);
            match *self.frames.last()? {
                (Some(call), start) if net.call(call).0 != rule => {
                    self.close(rule);
                    let corner = net.shortest_climb(rule, net.call(call).0)?;
                    let at = core::mem::replace(&mut self.at, start);
                    op = net.call(self.go_to(corner)?).1;
                    self.at = at;
                }
                _ => match self.leave(net.returns[rule.index()]) {
                    Some(call) => op = net.call(call).1,
                    None => return Some(()),
                },
            }
        }
    }

    /// Takes the shortest way from `op` to the return of the rule that is open at `depth`.
    fn finish(&mut self, mut op: OpId, depth: usize) -> Option<()> {
        let net = self.net;
        loop {
            op = match net.program.op(op) {
                Op::Return if self.frames.len() == depth => return Some(()),
                Op::Return => net.call(self.leave(op)?).1,
                Op::Call { .. } => {
                    self.enter(op)?;
                    net.program.rule(net.call(op).0).entry
                }
                _ => {
                    self.pass(op)?;
                    net.shortest.onward[op.index()]
                }
            };
        }
    }

    /// Passes all that comes before a part, none of which may consume, and returns the part's op.
    fn go_to(&mut self, part: PartId) -> Option<OpId> {
        let at = self.at;
        for op in self.net.way_to(part) {
            self.pass(op)?;
        }
        (self.at == at).then_some(self.net.parts[part.index()].op)
    }

    /// Passes an op. A call takes its shortest sentence.
    fn pass(&mut self, op: OpId) -> Option<()> {
        let net = self.net;
        match net.program.op(op) {
            Op::Call { .. } => {
                let (rule, _) = net.call(op);
                self.enter(op)?;
                self.finish(net.program.rule(rule).entry, self.frames.len())?;
                self.leave(net.returns[rule.index()]);
            }
            Op::Scan { set, name, .. } => {
                self.note(op)?;
                self.demand(set, true).names.push(name);
                self.at += 1;
            }
            Op::Guard { set, .. } => {
                self.note(op)?;
                self.demand(set, false);
            }
            _ => self.note(op)?,
        }
        Some(())
    }

    fn note(&mut self, op: OpId) -> Option<()> {
        if self.frames.len() == self.shared_depth {
            self.shared_way.push((op, self.at));
        }
        self.passed += 1;
        if self.passed < LONGEST {
            Some(())
        } else {
            None
        }
    }

    fn demand(&mut self, set: SetId, is_in: bool) -> &mut Demand {
        if self.demands.len() <= self.at {
            self.demands.resize(self.at + 1, Demand::default());
        }
        let demand = &mut self.demands[self.at];
        demand.sets.push((set, is_in));
        demand
    }

    fn enter(&mut self, call: OpId) -> Option<()> {
        self.note(call)?;
        self.frames.push((Some(call), self.at));
        Some(())
    }

    /// Ends the innermost call at its rule's return, and gives the call.
    fn leave(&mut self, end: OpId) -> Option<OpId> {
        self.close(self.net.program.owner(end));
        if self.frames.len() == self.shared_depth {
            self.shared_way.push((end, self.at));
            let span = self.frames[self.frames.len() - 1].1..self.at;
            let is_ours = self.nodes.last().is_some_and(|node| node.span() == span);
            self.shared_node = is_ours.then(|| self.nodes.len() - 1);
            self.shared_depth = 0;
        }
        self.frames.pop()?.0
    }

    fn close(&mut self, rule: RuleId) {
        let (start, end) = (self.frames[self.frames.len() - 1].1, self.at);
        if let Role::Node(kind) = self.net.program.rule(rule).role
            && start < end
        {
            self.nodes.push(Node { kind, start, end });
        }
    }
}
