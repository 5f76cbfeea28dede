//! The direct engine: it tries the choices of the program in order, and goes back when one fails.
//!
//! The first derivation that it finds is, by definition, the chosen one. It keeps no cache, so it is
//! far slower than the cached engine once that is warm. But filling a cache takes a millisecond, and
//! a program that parses one short input and exits would spend all its time on that.
//!
//! Going back can take exponential time, and left recursion never ends. So this engine gives up after
//! a few steps for each byte. It also gives up on an input that it cannot derive, since the other
//! engines know better how to report that.
//!
//! The other engines follow all ways at once, and so meet a faulty matcher function on any of them.
//! Such a fault must not hide until a parser has been in use for a while. So if the grammar has
//! matchers, this engine too tries all the other ways before it answers.

use alloc::vec::Vec;

use earley_tables::{Class, Descent, Op, OpId, Role, RuleId};

use crate::derivation::{Derivation, RawNode};
use crate::job::Job;
use crate::matcher::Scan;

/// The most ops that are run: this many, and [`STEPS_PER_BYTE`] for each byte that has been reached.
const STEPS: usize = 2_000;
const STEPS_PER_BYTE: usize = 50;

id! {
    /// An entry of [`Search::calls`].
    CallId
}

/// A call that has been made. It stays after it returns, since a choice inside it may be taken back.
#[derive(Clone, Copy)]
struct Call {
    /// The call that it returns to, and where that goes on. The start rule has none.
    caller: Option<(CallId, OpId)>,
    /// The index of its node, if it makes one.
    node: Option<u32>,
    /// Where it first returned, and whether that was in an empty round. All that can follow from
    /// there has been tried by the time the search is back inside this call.
    first_end: Option<(u32, bool)>,
}

/// Where the search stands.
#[derive(Clone, Copy)]
struct Place {
    op: OpId,
    call: CallId,
    at: u32,
    /// Whether a round of a repetition began at this position, and so may not end here.
    in_empty_round: bool,
}

/// The second way of a fork, with how many calls, nodes and words of the tape there were.
struct Choice {
    place: Place,
    lengths: [u32; 3],
}

struct Search<'a> {
    job: Job<'a>,
    calls: Vec<Call>,
    untried: Vec<Choice>,
    found: Derivation,
}

/// The chosen derivation of the job's input, unless the engine gives up. It heeds no limits, so the
/// input should be short. The grammar must have no lexer, since there the longest phrase wins.
pub(crate) fn derive(job: Job<'_>) -> Option<Derivation> {
    let search = Search {
        job,
        calls: Vec::new(),
        untried: Vec::new(),
        found: Derivation::default(),
    };
    search.run()
}

impl Search<'_> {
    fn run(mut self) -> Option<Derivation> {
        let (job, tables) = (self.job, self.job.tables);
        let (alphabet, program) = (&tables.alphabet, &tables.program);
        let mut place = self.enter(job.start_rule().rule, None, 0, false)?;
        let (mut terminal, mut furthest) = (alphabet.read(job.input, 0), 0);
        let mut chosen = None;
        for steps in 0.. {
            if steps > STEPS + STEPS_PER_BYTE * furthest as usize {
                break;
            }
            let Place { call, at, .. } = place;
            let ((class, width), mut consumed) = (terminal, 0);
            let next = match program.op(place.op) {
                Op::Scan { set, next, .. } if alphabet.contains(set, class) => {
                    consumed = width;
                    Some(next)
                }
                Op::Guard { set, next } if !alphabet.contains(set, class) => Some(next),
                Op::Match { matcher, next, .. } if width > 0 => {
                    match job.scan(matcher, at as usize).ok()? {
                        Scan::Match(length) => {
                            consumed = length;
                            Some(next)
                        }
                        Scan::NoMatch | Scan::Incomplete => None,
                    }
                }
                Op::Fork { first, second } => self.choose(place, [first, second], class),
                Op::Call { rule, next } => {
                    place = self.enter(rule, Some((call, next)), at, place.in_empty_round)?;
                    continue;
                }
                Op::Return if self.has_ended_so(place) => None,
                Op::Return => match self.leave(place) {
                    Some((caller, next)) => {
                        place.call = caller;
                        Some(next)
                    }
                    None if width > 0 => None,
                    None if job.matchers.is_empty() => return Some(self.found),
                    None => {
                        chosen.get_or_insert_with(|| self.found.clone());
                        None
                    }
                },
                Op::Tag { value, next } => self.write(value, next),
                Op::Mark { next } => self.write(at, next),
                Op::BeginRound { next } => {
                    place.in_empty_round = true;
                    Some(next)
                }
                Op::EndRound { next } if !place.in_empty_round => Some(next),
                _ => None,
            };
            match next {
                Some(next) => place.op = next,
                None if self.untried.is_empty() => return chosen,
                None => place = self.go_back()?,
            }
            if consumed > 0 {
                (place.at, place.in_empty_round) = (at + consumed as u32, false);
                furthest = furthest.max(place.at);
            }
            if place.at != at {
                terminal = alphabet.read(job.input, place.at as usize);
            }
        }
        None
    }

    /// Begins a call, unless the rule is one whose first derivation may not exist.
    #[inline]
    fn enter(
        &mut self,
        rule: RuleId,
        caller: Option<(CallId, OpId)>,
        at: u32,
        in_empty_round: bool,
    ) -> Option<Place> {
        let (rule, nodes) = (self.job.tables.program.rule(rule), &mut self.found.nodes);
        let mut node = None;
        if let Role::Node(kind) = rule.role {
            node = Some(nodes.len() as u32);
            nodes.push(RawNode {
                kind,
                start: at,
                end: at,
                descendants: 0,
            });
        }
        self.calls.push(Call {
            caller,
            node,
            first_end: None,
        });
        (rule.descent != Descent::Never).then_some(Place {
            op: rule.entry,
            call: CallId::new(self.calls.len() - 1),
            at,
            in_empty_round,
        })
    }

    /// Whether the call has returned in just this way before. If this is its first return, that is noted.
    fn has_ended_so(&mut self, place: Place) -> bool {
        let (first, end) = (
            &mut self.calls[place.call.index()].first_end,
            (place.at, place.in_empty_round),
        );
        let has_ended = *first == Some(end);
        first.get_or_insert(end);
        has_ended
    }

    /// Ends the call's node, and says where it returns to.
    fn leave(&mut self, Place { call, at, .. }: Place) -> Option<(CallId, OpId)> {
        let (Call { caller, node, .. }, nodes) = (self.calls[call.index()], &mut self.found.nodes);
        if let Some(index) = node {
            let descendants = nodes.len() as u32 - index - 1;
            let node = &mut nodes[index as usize];
            (node.end, node.descendants) = (at, descendants);
        }
        caller
    }

    /// The first way of a fork that can take `class`. If both can, the second is kept for later.
    fn choose(&mut self, place: Place, [first, second]: [OpId; 2], class: Class) -> Option<OpId> {
        let tables = self.job.tables;
        let can_take = |way: OpId| {
            (tables.alphabet).contains(tables.program.forecasts[way.index()].classes, class)
        };
        if !can_take(first) {
            return can_take(second).then_some(second);
        }
        if can_take(second) {
            let Derivation { nodes, tape } = &self.found;
            self.untried.push(Choice {
                place: Place {
                    op: second,
                    ..place
                },
                lengths: [
                    self.calls.len() as u32,
                    nodes.len() as u32,
                    tape.len() as u32,
                ],
            });
        }
        Some(first)
    }

    fn write(&mut self, word: u32, next: OpId) -> Option<OpId> {
        self.found.tape.push(word);
        Some(next)
    }

    /// Forgets all that was done since the latest choice, and returns its other way.
    fn go_back(&mut self) -> Option<Place> {
        let Choice { place, lengths } = self.untried.pop()?;
        self.calls.truncate(lengths[0] as usize);
        self.found.nodes.truncate(lengths[1] as usize);
        self.found.tape.truncate(lengths[2] as usize);
        Some(place)
    }
}
