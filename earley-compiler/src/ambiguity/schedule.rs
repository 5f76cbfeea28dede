//! Finds each place where two walks can part, and shares the budget out among those places.
//!
//! Most partings come to nothing in a step or two, and a few never end. So each gets an allowance,
//! which grows from round to round: one that never ends cannot starve one that needs ten steps.

use earley_tables::{Op, RuleId};

use super::mask::Mask;
use super::pairs::{Meeting, Pairs, Queue};
use super::table::{Table, key};
use super::walks::{StackId, WalkId, Walks};

/// How far a search has looked.
#[derive(Clone, Copy, Debug)]
pub struct Coverage {
    /// At how many places two readings can part, as far as the next terminal shows.
    pub partings: usize,
    /// How many of those were followed to the end of every way.
    pub settled: usize,
    /// Whether that is all of them, and none was overlooked.
    pub is_whole: bool,
}

/// Two stops of one walk that can start with the same terminal.
struct Parting {
    /// The walk and its stops, until the first step has been taken.
    start: Option<(WalkId, [usize; 2])>,
    rule: RuleId,
    /// Whether one of the walks ends that rule.
    has_exit: bool,
    queue: Queue,
    spent: usize,
    was_cut: bool,
    /// Whether it is between alternatives, and has led to a meeting at which nothing was at stake.
    is_harmless: bool,
}

impl Parting {
    fn is_live(&self) -> bool {
        self.start.is_some() || !self.queue.is_empty()
    }
}

/// Shows `look` each meeting that can be found in `budget` steps. It says whether anything is at
/// stake there, and adds its own steps.
pub(super) fn run<'t>(
    pairs: &mut Pairs<'t>,
    budget: usize,
    mut look: impl FnMut(&Walks<'t>, &Meeting, &mut usize) -> bool,
) -> Coverage {
    let (partings, is_all) = partings(pairs, budget / 2);
    let count = partings.len();
    // Alternatives that overlap are many, and mostly meant. A rule that can end in two places is
    // neither, so those go first, with most of the budget.
    let (mut exits, mut others): (Vec<_>, _) = partings.into_iter().partition(|at| at.has_exit);
    let most = if others.is_empty() {
        budget
    } else {
        budget - budget / 3
    };
    share_out(pairs, &mut exits, most, &mut look);
    share_out(pairs, &mut others, budget, &mut look);
    share_out(pairs, &mut exits, budget, &mut look);
    let is_open = |at: &&Parting| at.is_live() || at.was_cut;
    let open = exits.iter().chain(&others).filter(is_open).count();
    Coverage {
        partings: count,
        settled: count.saturating_sub(open),
        is_whole: is_all && open == 0,
    }
}

/// Follows the partings until `limit` steps have been taken in all.
fn share_out<'t>(
    pairs: &mut Pairs<'t>,
    partings: &mut [Parting],
    limit: usize,
    look: &mut impl FnMut(&Walks<'t>, &Meeting, &mut usize) -> bool,
) {
    let mut allowance = 64;
    // Precedence makes many copies of a rule, and the first has most of what the others have.
    let mut copies = vec![0; pairs.walks.net.tables.names.len()];
    let places = Vec::from_iter(pairs.walks.net.program.rules.iter().map(|rule| {
        copies[rule.name.index()] += 1;
        copies[rule.name.index()]
    }));
    let mut partings = Vec::from_iter(partings.iter_mut().filter(|at| at.is_live()));
    while !partings.is_empty() {
        let mut in_rule = vec![0_usize; pairs.walks.net.program.rules.len()];
        partings
            .iter()
            .for_each(|parting| in_rule[parting.rule.index()] += 1);
        pairs.walks.net.steps += partings.len() / 4;
        for parting in &mut partings {
            // A count such as `1*255a` has a parting for each round, and they are all alike.
            let rivals = in_rule[parting.rule.index()].isqrt() * places[parting.rule.index()];
            let share = allowance / rivals / if parting.is_harmless { 4 } else { 1 };
            while parting.spent <= share && parting.is_live() {
                let before = pairs.walks.net.steps;
                if before > limit {
                    return;
                } else if let Some((walk, stops)) = parting.start.take() {
                    pairs.part(walk, stops, &mut parting.queue);
                } else {
                    pairs.follow(&mut parting.queue);
                }
                for meeting in core::mem::take(&mut pairs.meetings) {
                    if pairs.walks.net.steps > limit {
                        pairs.was_cut = true;
                        break;
                    }
                    let mut steps = 0;
                    let is_at_stake = look(&pairs.walks, &meeting, &mut steps);
                    parting.is_harmless |= !is_at_stake && !parting.has_exit;
                    pairs.walks.net.steps += steps;
                }
                parting.was_cut |= core::mem::take(&mut pairs.was_cut);
                parting.spent += pairs.walks.net.steps - before;
            }
        }
        partings.retain(|parting| parting.is_live());
        allowance += allowance / 4;
    }
}

/// The partings, and whether the budget was enough to list them all.
fn partings(pairs: &mut Pairs<'_>, budget: usize) -> (Vec<Parting>, bool) {
    let program = pairs.walks.net.program;
    let after_parts = program.ops.iter().filter_map(|op| match op {
        Op::Scan { next, .. } | Op::Call { next, .. } => Some((*next, true)),
        _ => None,
    });
    let entries = program.rules.iter().map(|rule| (rule.entry, false));
    let (mut partings, mut seen) = (Vec::new(), Table::new());
    let mut is_listed = vec![false; program.ops.len()];
    for (op, may_end) in after_parts.chain(entries) {
        let op = pairs.walks.net.past_tape(op);
        if matches!(program.op(op), Op::Scan { .. } | Op::Return)
            || core::mem::replace(&mut is_listed[op.index()], true)
        {
            continue;
        }
        let walk = pairs.walks.walk(op, StackId(0), false);
        let stops = pairs.walks.stops(walk);
        for a in stops.clone() {
            pairs.walks.net.steps += (stops.end - a) / 8;
            if pairs.walks.net.steps > budget {
                return (partings, false);
            }
            for b in a + 1..stops.end {
                let (one, other) = (&pairs.walks.stops[a], &pairs.walks.stops[b]);
                if !one.first.meets(other.first) || one.op == other.op {
                    continue;
                }
                // A rule that ends at its entry is empty, and its caller passes it by.
                let has_exit = pairs.is_exit(a) || pairs.is_exit(b);
                // Guards can forbid on one way to a stop what they allow on another.
                let is_guarded = [one, other].iter().any(|stop| {
                    let part = &pairs.walks.net.parts[stop.part.index()];
                    !Mask::ALL.without(part.allowed).is_empty()
                });
                if (may_end || !has_exit) && (is_guarded || seen.insert(key(one.op.0, other.op.0)))
                {
                    pairs.walks.net.steps += 1;
                    partings.push(Parting {
                        start: Some((walk, [a, b])),
                        rule: program.owner(op),
                        has_exit,
                        queue: Queue::default(),
                        spent: 0,
                        was_cut: false,
                        is_harmless: false,
                    });
                }
            }
        }
    }
    (partings, true)
}
