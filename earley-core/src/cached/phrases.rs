//! Which of two derivations has the longest phrase.
//!
//! Two threads that meet have the same stack and so the same future. They differ only in what they
//! did since they parted. Their moves since then are built into two small trees, which are compared
//! from the top down: first by where a rule's parts end, then by written order, and then inside
//! those parts.
//!
//! For `x = f(a):g()` in Lua, one thread has read one statement and the other two:
//!
//! ```text
//! block:  stat …………………………………… (open)
//! block:  stat … ends after `f`,  stat …… (open)
//! ```
//!
//! The first parts end at different places, and the open one ends later, so it wins.

use alloc::{vec, vec::Vec};

use earley_tables::{Descent, Op, OpId, Program, Role, RuleId};

use super::threads::{Ahead, Frame, Move};
use crate::hash::Set;
use crate::job::Job;

/// The end of a part that is still open.
const OPEN: u32 = u32::MAX;

/// A move, and the position where it was made.
pub(super) type Step = (Move, u32);

pub(super) enum Verdict {
    /// The second derivation wins.
    Challenger,
    /// The first wins, or nothing tells them apart.
    Holder,
    /// It depends on moves from before the two parted.
    NeedsHistory,
    /// It depends on what is read after they met.
    NeedsFuture,
}

/// A call or a token.
#[derive(Clone, Copy)]
struct Part {
    /// The `Scan` or `Call`. The call of the start rule has none.
    op: Option<OpId>,
    end: u32,
    /// What the call derived, as far as it is known.
    phrase: Option<usize>,
    /// Whether it ended in a round of a repetition that had consumed nothing.
    in_empty_round: bool,
}

/// One derivation of one rule.
struct Phrase {
    /// `None` for what stands around the start rule.
    rule: Option<RuleId>,
    /// Where it starts. `None` if that was before the moves in hand, which then show only its later
    /// parts.
    start: Option<u32>,
    parts: Vec<Part>,
    is_open: bool,
}

/// Builds the phrases of one derivation, in a list that both share.
struct Builder<'a> {
    job: Job<'a>,
    phrases: &'a mut Vec<Phrase>,
    /// For each frame, the phrase being built. While a rule is climbed, the last one completed.
    levels: Vec<(Option<Frame>, Option<usize>)>,
}

/// Compares two lists of steps that start with the same thread and end at the same junction.
pub(super) fn judge(job: Job<'_>, holder: &[Step], challenger: &[Step]) -> Verdict {
    let [one, other] = [holder, challenger].map(frames_left);
    let outer = if one.len() > other.len() { one } else { other };
    let mut phrases = Vec::new();
    let roots = [holder, challenger].map(|steps| {
        let (phrases, levels) = (&mut phrases, vec![(None, None)]);
        Builder {
            job,
            phrases,
            levels,
        }
        .build(&outer, steps)
    });
    let Some(&(Move::Meet(ahead), now)) = holder.last() else {
        unreachable!("a way into a junction ends by saying so")
    };
    let judge = Judge {
        job,
        phrases: &phrases,
        uncertain: (ahead == Ahead::Unknown).then_some(now),
    };
    let mut pending = vec![roots];
    while let Some(pair) = pending.pop() {
        if let Some(verdict) = judge.compare(pair, &mut pending) {
            return verdict;
        }
    }
    Verdict::Holder
}

/// The frames that the steps return from without having entered them, the innermost first.
fn frames_left(steps: &[Step]) -> Vec<Frame> {
    let (mut left, mut depth) = (Vec::new(), 0usize);
    for &(step, _) in steps {
        match step {
            Move::Enter(_) => depth += 1,
            Move::Return { frame, .. } if depth == 0 => left.push(frame),
            Move::Return { .. } => depth -= 1,
            Move::Scan(_) | Move::Meet(_) => {}
        }
    }
    left
}

impl Builder<'_> {
    /// Returns the outermost phrase.
    fn build(mut self, outer: &[Frame], steps: &[Step]) -> Option<usize> {
        outer
            .iter()
            .rev()
            .for_each(|&frame| self.enter(frame, None));
        for &(step, at) in steps {
            match step {
                Move::Enter(frame) => self.enter(frame, Some(at)),
                Move::Return { in_empty_round, .. } => self.leave(at, in_empty_round),
                Move::Scan(op) => {
                    let width = self.job.tables.alphabet.read(self.job.input, at as usize).1;
                    self.add_part(Some(op), at + width as u32, None);
                }
                Move::Meet(_) => {}
            }
        }
        let is_returning = matches!(steps.last(), Some((Move::Meet(Ahead::Return), _)));
        if let Some(&(Move::Meet(Ahead::Scan(op)), _)) = steps.last() {
            self.add_part(Some(op), OPEN, None);
        }
        while self.levels.len() > 1 {
            self.leave(OPEN, false);
        }
        let root = self.levels[0].1;
        root.inspect(|&root| self.phrases[root].is_open &= !is_returning)
    }

    fn add_phrase(&mut self, rule: Option<RuleId>, start: Option<u32>) -> usize {
        self.phrases.push(Phrase {
            rule,
            start,
            parts: Vec::new(),
            is_open: true,
        });
        self.phrases.len() - 1
    }

    fn current(&mut self) -> &mut Option<usize> {
        let innermost = self.levels.len() - 1;
        &mut self.levels[innermost].1
    }

    fn add_part(&mut self, op: Option<OpId>, end: u32, phrase: Option<usize>) {
        let rule = op.map(|op| self.job.tables.program.owner(op));
        let current = match *self.current() {
            Some(current) => current,
            None => self.add_phrase(rule, None),
        };
        *self.current() = Some(current);
        self.phrases[current].parts.push(Part {
            op,
            end,
            phrase,
            in_empty_round: false,
        });
    }

    /// `at` is `None` for a frame that was entered before the steps in hand.
    fn enter(&mut self, frame: Frame, at: Option<u32>) {
        let program = &self.job.tables.program;
        let rule = frame.parts(self.job.tables).0;
        let op = match frame {
            Frame::Start(_) => None,
            Frame::Op(op) => Some(op),
        };
        if frame.is_call(self.job.tables) {
            self.add_part(op, OPEN, None);
            // A climbed rule gets its phrase from the stages of the climb.
            let is_direct = program.rule(rule).descent == Descent::Direct;
            let phrase = is_direct.then(|| self.add_phrase(Some(rule), at));
            return self.levels.push((Some(frame), phrase));
        }
        let (inner, phrase) = (*self.current(), self.add_phrase(Some(rule), at));
        self.levels.push((Some(frame), Some(phrase)));
        if let (Some(Op::Climb { corner, .. }), Some(at)) = (op.map(|op| program.op(op)), at) {
            self.add_part(Some(program.corners[corner.index()].call), at, inner);
        }
    }

    fn leave(&mut self, end: u32, in_empty_round: bool) {
        let Some((Some(frame), phrase)) = self.levels.pop() else {
            unreachable!("every frame that is left was entered first")
        };
        phrase.inspect(|&phrase| self.phrases[phrase].is_open &= end == OPEN);
        if !frame.is_call(self.job.tables) {
            *self.current() = phrase;
        } else if let Some(caller) = *self.current()
            && let Some(part) = self.phrases[caller].parts.last_mut()
        {
            (part.end, part.phrase, part.in_empty_round) = (end, phrase, in_empty_round);
        }
    }
}

struct Judge<'a> {
    job: Job<'a>,
    phrases: &'a [Phrase],
    /// The position of the junction, if what is open there might end without consuming more.
    uncertain: Option<u32>,
}

impl Judge<'_> {
    /// Compares two derivations of one part. If they tie, their own parts are added to `pending`.
    fn compare(
        &self,
        pair: [Option<usize>; 2],
        pending: &mut Vec<[Option<usize>; 2]>,
    ) -> Option<Verdict> {
        let outer = match pair {
            [None, None] => return None,
            [Some(one), Some(other)] => [&self.phrases[one], &self.phrases[other]],
            _ => return Some(Verdict::NeedsHistory),
        };
        let [Some(one), Some(other)] = outer.map(|phrase| self.behind_alias(phrase)) else {
            return Some(Verdict::NeedsHistory);
        };
        let verdict = (self.by_ends([one, other]))
            .or_else(|| self.by_order(outer))
            .or_else(|| self.by_order([one, other]));
        let parts = one.parts.iter().zip(&other.parts);
        pending.extend(parts.rev().map(|(a, b)| [a.phrase, b.phrase]));
        verdict
    }

    /// Precedence splits a rule's alternatives among several rules, and calls those from an alias.
    /// The user wrote one rule, so it is their parts that are compared.
    fn behind_alias<'p>(&'p self, phrase: &'p Phrase) -> Option<&'p Phrase> {
        let program = &self.job.tables.program;
        match phrase.rule.map(|rule| program.rule(rule).role) {
            Some(Role::Alias) => Some(&self.phrases[phrase.parts.first()?.phrase?]),
            _ => Some(phrase),
        }
    }

    fn by_ends(&self, [one, other]: [&Phrase; 2]) -> Option<Verdict> {
        let [ends, other_ends] = [one, other].map(|phrase| {
            let future = (phrase.is_open && self.uncertain.is_some()).then_some(OPEN);
            phrase.parts.iter().map(|part| part.end).chain(future)
        });
        let difference = ends.zip(other_ends).enumerate().find(|(_, (a, b))| a != b);
        let verdict = difference.map(|(_, (a, b))| match a > b {
            _ if Some(a.min(b)) == self.uncertain => Verdict::NeedsFuture,
            true => Verdict::Holder,
            false => Verdict::Challenger,
        });
        // A climb puts a new phrase around an old one. What is not known of the old one ended
        // earlier than what is, so only a win for the new one at the first part is sure.
        match (one.start, other.start, difference) {
            (Some(_), Some(_), _) | (None, None, _) => verdict,
            (Some(_), None, Some((0, (a, b)))) if a > b => verdict,
            (None, Some(_), Some((0, (a, b)))) if a < b => verdict,
            _ => Some(Verdict::NeedsHistory),
        }
    }

    /// Which takes the earlier alternative, at the first place where their parts differ.
    fn by_order(&self, pair: [&Phrase; 2]) -> Option<Verdict> {
        let program = &self.job.tables.program;
        let ops = |index: usize| pair.map(|phrase| phrase.parts.get(index).map(|part| part.op));
        let longer = pair[0].parts.len().max(pair[1].parts.len());
        let index = (0..longer).find(|&index| ops(index)[0] != ops(index)[1])?;
        let from = match (index.checked_sub(1), pair[0].rule, pair[0].start) {
            (Some(before), ..) => {
                let part = pair[0].parts[before];
                let next = part.op.and_then(|op| program.op(op).successors().next());
                next.map(|next| (next, part.in_empty_round, part.end))
            }
            // A climb does not show where its phrase starts, but no guard comes before a corner.
            (None, Some(rule), Some(start)) if pair[1].start.is_some() => {
                let start = start.min(pair[1].start.unwrap_or(start));
                Some((program.rule(rule).entry, false, start))
            }
            (None, ..) => None,
        };
        let Some(from) = from else {
            return Some(Verdict::NeedsHistory);
        };
        let [holder, challenger] = ops(index).map(Option::flatten);
        Some(
            match self.first_reached(program, from, [holder, challenger]) == Some(challenger) {
                true => Verdict::Challenger,
                false => Verdict::Holder,
            },
        )
    }

    /// Which of two ops is reached first from `op`, without passing a part. `None` is the return.
    fn first_reached(
        &self,
        program: &Program,
        (op, in_empty_round, position): (OpId, bool, u32),
        targets: [Option<OpId>; 2],
    ) -> Option<Option<OpId>> {
        let (mut pending, mut seen) = (vec![(op, in_empty_round)], Set::default());
        let class = self.job.class_at(position as usize);
        while let Some(visit @ (id, mut in_empty_round)) = pending.pop() {
            let op = program.op(id);
            match op {
                _ if !seen.insert(visit) => continue,
                Op::Return if targets.contains(&None) => return Some(None),
                _ if targets.contains(&Some(id)) => return Some(Some(id)),
                Op::Scan { .. } | Op::Call { .. } => continue,
                Op::Guard { set, .. } if self.job.tables.alphabet.contains(set, class) => continue,
                Op::EndRound { .. } if in_empty_round => continue,
                Op::BeginRound { .. } => in_empty_round = true,
                _ => {}
            }
            pending.extend(op.successors().rev().map(|next| (next, in_empty_round)));
        }
        None
    }
}
