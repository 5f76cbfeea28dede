//! The derivation whose choices, in leftmost order, sort first.
//!
//! A backtracking parser finds it by taking, at each choice, the first production with which the
//! whole parse can still finish. The chart tells which that is without trying. If this comes back
//! to the very same question, it would do so for ever, and no derivation is first.
//!
//! Under skip, a unit's two productions are no choice of the author's, and nor is the length of its
//! gap. The author's choices come first. So the unit is derived after each gap that fits, the
//! greediest first, until that gives a match which sorts before the unit's empty one. Failing that
//! it is empty, and if that does not fit either, it keeps the first match that was found.

use std::cell::LazyCell;
use std::collections::HashSet;

use crate::bnf::{Nonterminal, Production, Symbol};
use crate::chart::Chart;
use crate::rank::{Choices, Ranks};
use crate::tree::Event;

/// Positions in rising order.
type Positions = Vec<usize>;

/// Derive this nonterminal from this position to any of those.
type Goal = (Nonterminal, usize, Positions);

/// The symbols to come, last first, each with the places where it may end.
type Plan<'a> = Vec<(&'a Symbol, Positions)>;

/// The events and choices of a unit, and its end.
type Match = (Vec<(Event, usize)>, Choices, usize);

struct Attempt<'a> {
    goal: Goal,
    rest: Plan<'a>,
    /// For a unit, the plan of its empty production, if that fits too.
    otherwise: Option<Plan<'a>>,
    /// For a unit that has a gap, the plan of its other production, with the ends of the gap that
    /// have not been tried yet.
    untried: Option<Plan<'a>>,
    /// For a unit, the first match that was put aside for sorting after the empty one.
    late: Option<Match>,
    /// How many events and choices came before it.
    events: usize,
    choices: usize,
}

/// The events of the first derivation of an accepted word, with their offsets.
pub(crate) fn events(chart: &Chart<'_>) -> Option<Vec<(Event, usize)>> {
    let (bnf, ranks) = (chart.bnf, LazyCell::new(|| Ranks::new(chart)));
    let (mut events, mut choices) = (Vec::new(), Choices::new());
    let root = (bnf.start, 0, vec![chart.word.len()]);
    let mut stack = vec![choose(chart, root, 0, &mut choices)];
    let mut open = HashSet::new();
    let mut at = 0;
    while let Some(attempt) = stack.last_mut() {
        match attempt.rest.pop() {
            None => {
                let (owner, start, _) = attempt.goal;
                let untried = attempt
                    .untried
                    .take()
                    .filter(|plan| !gap_ends(plan).is_empty());
                let is_open =
                    untried.is_some() || attempt.otherwise.is_some() || attempt.late.is_some();
                if is_open
                    && ranks.can_be_empty(owner)
                    && ranks.of(owner)?[..] < choices[attempt.choices..]
                {
                    let found = (
                        events.split_off(attempt.events),
                        choices.split_off(attempt.choices),
                        at,
                    );
                    let late = attempt.late.take().unwrap_or(found);
                    if let Some(plan) = untried {
                        (attempt.rest, attempt.untried) = (plan.clone(), Some(plan));
                        (attempt.late, at) = (Some(late), start);
                        continue;
                    }
                    if let Some(empty) = attempt.otherwise.take() {
                        (attempt.rest, at) = (empty, start);
                        continue;
                    }
                    events.extend(late.0);
                    choices.extend(late.1);
                    at = late.2;
                }
                if bnf.gap == Some(Symbol::Call(owner)) {
                    choices.truncate(attempt.choices);
                } else if bnf.units.contains(&owner) && at == start {
                    choices.truncate(attempt.choices);
                    choices.extend(ranks.of(owner)?);
                }
                open.remove(&attempt.goal);
                stack.pop();
                if bnf.gap == Some(Symbol::Call(owner))
                    && let Some(Attempt {
                        untried: Some(plan),
                        ..
                    }) = stack.last_mut()
                    && let Some((_, ends)) = plan.last_mut()
                {
                    ends.retain(|&end| end != at);
                }
            }
            Some((&Symbol::Call(callee), mut ends)) => {
                let possible = chart.ends(&Symbol::Call(callee), at);
                ends.retain(|end| possible.binary_search(end).is_ok());
                let goal = (callee, at, ends);
                if !open.insert(goal.clone()) {
                    return None;
                }
                stack.push(choose(chart, goal, events.len(), &mut choices));
            }
            Some((&Symbol::Event(event), _)) => events.push((event, chart.word.offset(at))),
            Some((symbol, _)) => at = chart.ends(symbol, at)[0],
        }
    }
    Some(events)
}

fn gap_ends<'p>(plan: &'p Plan<'_>) -> &'p [usize] {
    plan.last().map_or(&[], |gap| &gap.1)
}

fn choose<'a>(chart: &Chart<'a>, goal: Goal, events: usize, choices: &mut Choices) -> Attempt<'a> {
    let (bnf, (owner, start, ends)) = (chart.bnf, &goal);
    let productions = bnf.productions[*owner].iter().enumerate();
    let mut fitting = productions.filter_map(|(at, p)| Some((at, plan(chart, p, *start, ends)?)));
    let (index, rest) = (fitting.next()).expect("the chart says that some production fits");
    let otherwise = bnf.units.contains(owner).then(|| fitting.next()).flatten();
    let has_gap = rest.last().map(|first| first.0) == bnf.gap.as_ref();
    let untried = (bnf.units.contains(owner) && index == 0 && has_gap).then(|| rest.clone());
    let earlier = choices.len();
    choices.extend(bnf.is_choice(*owner).then_some(index));
    Attempt {
        goal,
        rest,
        untried,
        late: None,
        otherwise: otherwise.map(|(_, plan)| plan),
        events,
        choices: earlier,
    }
}

/// Where each symbol may end so that the production reaches one of `ends`, last symbol first.
fn plan<'a>(
    chart: &Chart<'_>,
    production: &'a Production,
    start: usize,
    ends: &[usize],
) -> Option<Plan<'a>> {
    let mut reached = vec![vec![start]];
    for (dot, symbol) in production.symbols.iter().enumerate() {
        let mut is_end = vec![false; chart.word.len() + 1];
        for end in reached[dot].iter().flat_map(|&at| chart.ends(symbol, at)) {
            is_end[end] = true;
        }
        reached.push((start..is_end.len()).filter(|&at| is_end[at]).collect());
    }
    let mut wanted = reached.pop()?;
    wanted.retain(|&end| {
        ends.binary_search(&end).is_ok() && chart.holds(production.condition, start, end)
    });
    if wanted.is_empty() {
        return None;
    }
    let mut plan = Vec::new();
    for (symbol, mut starts) in production.symbols.iter().zip(reached).rev() {
        let is_wanted = |end: &usize| wanted.binary_search(end).is_ok();
        starts.retain(|&at| chart.ends(symbol, at).iter().any(is_wanted));
        plan.push((symbol, std::mem::replace(&mut wanted, starts)));
    }
    Some(plan)
}
