//! The tree that `parse` takes, found from a chart by following the definition.

use earley_tables::{Op, OpId, Role, RuleId};

use super::chart::Chart;
use super::reading::Node;
use super::shortest::successors;
use super::table::{Table, key};

/// The nodes of the chosen tree that are not empty, each after its children. There is no answer if
/// the chart's fuel runs out, or if a cycle leaves no first tree.
pub(super) fn tree(chart: &mut Chart<'_>) -> Option<Vec<Node>> {
    match chart.tables.lexer {
        Some(_) => longest_phrases(chart),
        None => first_derivation(chart),
    }
}

/// An op, a place in the input, and whether a round of a repetition has consumed nothing so far.
type Place = (OpId, usize, bool);

/// The ways through one call that end where they are allowed to.
struct Ways {
    places: Vec<Place>,
    /// By place: those that can come next, in written order.
    next: Vec<Vec<usize>>,
    /// Those of the first places that lead anywhere.
    entries: Vec<usize>,
}

impl Ways {
    fn new(chart: &mut Chart<'_>, rules: &[RuleId], start: usize, ends: &[usize]) -> Option<Self> {
        let (program, alphabet) = (&chart.tables.program, &chart.tables.alphabet);
        let (mut places, mut ids) = (Vec::new(), Table::new());
        let mut id = |places: &mut Vec<Place>, place: Place| {
            let known = ids.get_or_set(
                key(place.0.0, 2 * place.1 as u32 + u32::from(place.2)),
                places.len() as u32,
            );
            known.map_or_else(
                || (places.len(), places.push(place)).0,
                |known| known as usize,
            )
        };
        let entry = |&rule: &RuleId| (program.rule(rule).entry, start, false);
        let mut entries = Vec::from_iter(rules.iter().map(|rule| id(&mut places, entry(rule))));
        let (mut next, mut is_live) = (Vec::<Vec<usize>>::new(), Vec::new());
        while let Some(&(op, at, is_idle)) = places.get(next.len()) {
            chart.fuel = chart.fuel.checked_sub(3)?;
            let (op, mut targets) = (program.op(op), Vec::new());
            let mut add = |place| targets.push(id(&mut places, place));
            match op {
                Op::Scan { set, next, .. } if alphabet.contains(set, chart.input[at]) => {
                    add((next, at + 1, false));
                }
                Op::Guard { set, .. } if alphabet.contains(set, chart.input[at]) => {}
                Op::Scan { .. } | Op::Match { .. } => {}
                Op::EndRound { .. } if is_idle => {}
                Op::BeginRound { next } => add((next, at, true)),
                Op::Call { rule, next } => {
                    chart.fuel = chart.fuel.checked_sub(chart.spans[at].len() / 8)?;
                    for &(ended, end) in &chart.spans[at] {
                        if ended.0 == rule.0 {
                            add((next, end, is_idle && end == at));
                        }
                    }
                }
                _ => {
                    (successors(op).into_iter().flatten()).for_each(|next| add((next, at, is_idle)))
                }
            }
            is_live.push(matches!(op, Op::Return) && ends.contains(&at));
            next.push(targets);
        }
        let mut has_grown = true;
        while core::mem::take(&mut has_grown) {
            chart.fuel = chart.fuel.checked_sub(next.len() / 4)?;
            for place in (0..next.len()).rev() {
                if !is_live[place] && next[place].iter().any(|&target| is_live[target]) {
                    (is_live[place], has_grown) = (true, true);
                }
            }
        }
        for targets in next.iter_mut().chain([&mut entries]) {
            targets.retain(|&target| is_live[target]);
        }
        Some(Self {
            places,
            next,
            entries,
        })
    }
}

fn node(chart: &Chart<'_>, rule: RuleId, start: usize, end: usize) -> Option<Node> {
    match chart.tables.program.rule(rule).role {
        Role::Node(kind) if start < end => Some(Node { kind, start, end }),
        _ => None,
    }
}

/// Takes the first way at each fork that still lets the whole input match.
fn first_derivation(chart: &mut Chart<'_>) -> Option<Vec<Node>> {
    struct Frame {
        /// The rule, where it starts, and where it may end.
        call: (RuleId, usize, Vec<usize>),
        ways: Ways,
        place: usize,
    }
    let enter = |chart: &mut Chart<'_>, call: (RuleId, usize, Vec<usize>)| {
        let ways = Ways::new(chart, &[call.0], call.1, &call.2)?;
        let place = *ways.entries.first()?;
        Some(Frame { call, ways, place })
    };
    let whole = (chart.start, 0, vec![chart.input.len() - 1]);
    let (mut frames, mut nodes) = (vec![enter(chart, whole)?], Vec::new());
    loop {
        let frame = frames.last_mut()?;
        let ((op, at, _), targets) = (
            frame.ways.places[frame.place],
            &frame.ways.next[frame.place],
        );
        match chart.tables.program.op(op) {
            Op::Call { rule, .. } => {
                let ends = targets.iter().map(|&target| frame.ways.places[target].1);
                let call = (rule, at, ends.collect());
                if frames.iter().any(|open| open.call == call) {
                    return None;
                }
                frames.push(enter(chart, call)?);
            }
            Op::Return => {
                let (rule, start, _) = frames.pop()?.call;
                nodes.extend(node(chart, rule, start, at));
                let Some(Frame { ways, place, .. }) = frames.last_mut() else {
                    return Some(nodes);
                };
                *place =
                    *(ways.next[*place].iter()).find(|&&target| ways.places[target].1 == at)?;
            }
            _ => frame.place = *targets.first()?,
        }
    }
}

/// Under `language`: in each rule, the way whose parts end last, compared from the left.
fn longest_phrases(chart: &mut Chart<'_>) -> Option<Vec<Node>> {
    let program = &chart.tables.program;
    // Each call with the number of calls around it that have its span.
    let mut pending = vec![((chart.start, 0, chart.input.len() - 1), 0)];
    // Each node is listed before its children, and those from right to left.
    let mut nodes = Vec::new();
    while let Some(((rule, start, end), depth)) = pending.pop() {
        if depth > program.rules.len() {
            return None;
        }
        // The operators of a rule are compiled apart, and compete as its alternatives would.
        let mut rules = vec![rule];
        if program.rule(rule).role == Role::Alias {
            let ways = Ways::new(chart, &rules, start, &[end])?;
            let calls = next_parts(chart, &ways, &[(*ways.entries.first()?, Vec::new())]);
            let callee = |(place, _): &Way| match program.op(ways.places[*place].0) {
                Op::Call { rule, .. } => Some(rule),
                _ => None,
            };
            rules = calls.iter().filter_map(callee).collect();
        }
        let ways = Ways::new(chart, &rules, start, &[end])?;
        let (last, calls) = longest_way(chart, &ways, end)?;
        nodes.extend(node(chart, program.owner(ways.places[last].0), start, end));
        for call in calls.into_iter().filter(|call| call.1 < call.2) {
            let has_same_span = (call.1, call.2) == (start, end);
            pending.push((call, if has_same_span { depth + 1 } else { 0 }));
        }
    }
    nodes.reverse();
    Some(nodes)
}

/// Where a way stands, and the calls that it has made, each with its span.
type Way = (usize, Vec<(RuleId, usize, usize)>);

fn longest_way(chart: &mut Chart<'_>, ways: &Ways, end: usize) -> Option<Way> {
    let mut alive = Vec::from_iter(ways.entries.iter().map(|&entry| (entry, Vec::new())));
    loop {
        chart.fuel = chart.fuel.checked_sub(alive.len() + 1)?;
        let parts = next_parts(chart, ways, &alive);
        let furthest = |place: usize| {
            ways.next[place]
                .iter()
                .copied()
                .max_by_key(|&to| ways.places[to].1)
        };
        let ending = |place| furthest(place).map_or(end, |to| ways.places[to].1);
        let last = parts.iter().map(|way| ending(way.0)).max()?;
        alive.clear();
        for (place, mut calls) in parts.into_iter().filter(|way| ending(way.0) == last) {
            let (op, at, _) = ways.places[place];
            if let Op::Call { rule, .. } = chart.tables.program.op(op) {
                calls.push((rule, at, last));
            }
            match furthest(place) {
                Some(next) => alive.push((next, calls)),
                None if alive.is_empty() => return Some((place, calls)),
                None => {}
            }
        }
        if last == end {
            alive.truncate(1);
        }
    }
}

/// Takes each way to the scans, calls and returns that can come next, in written order.
fn next_parts(chart: &Chart<'_>, ways: &Ways, from: &[Way]) -> Vec<Way> {
    let (mut parts, mut is_seen) = (Vec::new(), vec![false; ways.places.len()]);
    for (place, calls) in from {
        let mut pending = vec![*place];
        while let Some(place) = pending.pop() {
            if core::mem::replace(&mut is_seen[place], true) {
                continue;
            }
            match chart.tables.program.op(ways.places[place].0) {
                Op::Scan { .. } | Op::Call { .. } | Op::Return => {
                    parts.push((place, calls.clone()))
                }
                _ => pending.extend(ways.next[place].iter().rev()),
            }
        }
    }
    parts
}
