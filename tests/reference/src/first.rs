//! The derivation whose choices, in leftmost order, sort first.
//!
//! A backtracking parser finds it by taking, at each choice, the first production with which the
//! whole parse can still finish. The chart tells which that is without trying. If this comes back
//! to the very same question, it would do so for ever, and no derivation is first.

use std::collections::HashSet;

use crate::bnf::{Nonterminal, Production, Symbol};
use crate::chart::Chart;
use crate::tree::Event;

/// Positions in rising order.
type Positions = Vec<usize>;

/// Derive this nonterminal from this position to any of those.
type Goal = (Nonterminal, usize, Positions);

struct Frame<'a> {
    goal: Goal,
    /// The symbols to come, last first, each with the places where it may end.
    rest: Vec<(&'a Symbol, Positions)>,
}

/// The events of the first derivation of an accepted word, with their offsets.
pub(crate) fn events(chart: &Chart<'_>) -> Option<Vec<(Event, usize)>> {
    let root = (chart.bnf.start, 0, vec![chart.word.len()]);
    let mut stack = vec![choose(chart, root)];
    let mut open = HashSet::new();
    let mut events = Vec::new();
    let mut at = 0;
    while let Some(frame) = stack.last_mut() {
        match frame.rest.pop() {
            None => {
                open.remove(&frame.goal);
                stack.pop();
            }
            Some((&Symbol::Call(callee), mut ends)) => {
                let possible = chart.ends(&Symbol::Call(callee), at);
                ends.retain(|end| possible.binary_search(end).is_ok());
                let goal = (callee, at, ends);
                if !open.insert(goal.clone()) {
                    return None;
                }
                stack.push(choose(chart, goal));
            }
            Some((&Symbol::Event(event), _)) => events.push((event, chart.word.offset(at))),
            Some((symbol, _)) => at = chart.ends(symbol, at)[0],
        }
    }
    Some(events)
}

fn choose<'a>(chart: &Chart<'a>, goal: Goal) -> Frame<'a> {
    let rest = chart.bnf.productions[goal.0]
        .iter()
        .find_map(|production| plan(chart, production, goal.1, &goal.2))
        .expect("the chart says that some production fits");
    Frame { goal, rest }
}

/// Where each symbol may end so that the production reaches one of `ends`, last symbol first.
fn plan<'a>(
    chart: &Chart<'_>,
    production: &'a Production,
    start: usize,
    ends: &[usize],
) -> Option<Vec<(&'a Symbol, Positions)>> {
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
