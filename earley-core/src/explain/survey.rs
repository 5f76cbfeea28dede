//! What may come next: every terminal that some way waits for, with the rules it would start.

use alloc::{vec, vec::Vec};

use earley_tables::order::Order;
use earley_tables::{Class, Op, OpId, RuleId, Tables};

use super::calls::{CallId, Calls, Closure, Frontier, Place};
use super::classes::Classes;
use super::shapes::Shapes;
use crate::hash::{Map, Set};
use crate::limits::{Limit, Meter};

/// How many enclosing rules are looked at to say what was being parsed.
const MOST_ENCLOSING: usize = 24;

/// How a terminal is reached from a rule that has begun.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Way {
    /// The outermost rule on the way that messages name in place of what it starts with.
    pub(super) cover: Option<RuleId>,
    /// The outermost rule on the way.
    pub(super) outer: Option<RuleId>,
    /// Whether it is part of optional white space.
    pub(super) is_filler: bool,
    /// The place in the rule that has begun.
    pub(super) from: Place,
}

/// A `Scan` or `Match` that may come next.
#[derive(Clone)]
pub(super) struct Lead {
    pub(super) op: OpId,
    /// What it can take here, which guards may have cut down. A matcher has none.
    pub(super) classes: Classes,
    pub(super) way: Way,
}

pub(super) struct Survey {
    pub(super) leads: Vec<Lead>,
    pub(super) accepts: bool,
    /// What would be taken if every guard passed.
    pub(super) unguarded: Classes,
    /// The rules that may start here.
    pub(super) starting: Vec<RuleId>,
}

impl Survey {
    /// `None` if it depends on a part of the stack that the frontier leaves out.
    pub(super) fn take(
        shapes: &mut Shapes<'_>,
        frontier: &mut Frontier,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Limit> {
        let tables = shapes.tables;
        let mut survey = Self {
            leads: Vec::new(),
            accepts: false,
            unguarded: Classes::none(tables),
            starting: Vec::new(),
        };
        let mut order = Map::default();
        for (guard, group) in guard_groups(tables) {
            let calls = &mut frontier.calls;
            let closure = calls.close(tables, &frontier.places, (guard, None), meter)?;
            if closure.underflows {
                return Ok(None);
            }
            survey.accepts |= closure.accepts && guard == tables.alphabet.end();
            survey.add(shapes, (calls, &closure), &group, meter)?;
            for (index, place) in closure.waiting.iter().enumerate() {
                order.entry(place.0).or_insert(index);
            }
        }
        survey.leads.order_by_key(|lead| order[&lead.op]);
        for &place in &frontier.matching {
            let (op, classes, way) = (place.0, Classes::none(tables), Way::at(place));
            survey.leads.push(Lead { op, classes, way });
        }
        let mut known = Map::default();
        for way in survey.leads.iter_mut().map(|lead| &mut lead.way) {
            way.is_filler |= *known.entry(way.from).or_insert_with(|| {
                enclosing(tables, &frontier.calls, way.from).any(|rule| shapes.is_filler(rule))
            });
        }
        Ok(Some(survey))
    }

    fn add(
        &mut self,
        shapes: &mut Shapes<'_>,
        (calls, closure): (&Calls, &Closure),
        group: &Classes,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let tables = shapes.tables;
        let mut known: Map<CallId, Vec<Way>> = Map::default();
        for &place @ (op, call) in &closure.waiting {
            let mut classes = Classes::none(tables);
            if let Op::Scan { set, name, .. } = tables.program.op(op) {
                let whole = Classes::of(tables, set);
                self.unguarded.add(&whole);
                classes = whole.shared(group);
                // A token with no name is a probe of the lexer, which no input has.
                if classes.is_empty() || tables.names[name.index()].is_empty() {
                    continue;
                }
            }
            let direct = [Way::at(place)];
            let ways = if !closure.fresh.contains(&call) {
                &direct[..]
            } else if let Some(ways) = known.get(&call) {
                ways
            } else {
                let ways = self.ways_up(shapes, (calls, closure), place, meter)?;
                known.entry(call).or_insert(ways)
            };
            meter.spend(32 * ways.len())?;
            self.leads.extend(ways.iter().map(|&way| {
                let classes = classes.clone();
                Lead { op, classes, way }
            }));
            meter.hold(self.leads.len() * 2 * size_of::<Lead>())?;
        }
        Ok(())
    }

    /// Goes up from a place in a rule that starts at this offset, through its callers, to the rules
    /// that began earlier.
    fn ways_up(
        &mut self,
        shapes: &mut Shapes<'_>,
        (calls, closure): (&Calls, &Closure),
        place: Place,
        meter: &mut Meter,
    ) -> Result<Vec<Way>, Limit> {
        let (mut ways, mut seen, mut pending) = (Vec::new(), Set::default(), vec![Way::at(place)]);
        while let Some(way) = pending.pop() {
            meter.spend(16)?;
            if !seen.insert(way) {
                continue;
            }
            let call = calls.get(way.from.1);
            let Some(rule) = call.rule.filter(|_| closure.fresh.contains(&way.from.1)) else {
                ways.push(way);
                continue;
            };
            self.starting.push(rule);
            let (cover, is_filler) = (shapes.is_cover(rule), shapes.is_filler(rule));
            pending.extend(call.callers.iter().map(|&from| Way {
                cover: cover.then_some(rule).or(way.cover),
                outer: Some(rule),
                is_filler: is_filler || way.is_filler,
                from,
            }));
        }
        Ok(ways)
    }
}

impl Way {
    fn at(from: Place) -> Self {
        Self {
            cover: None,
            outer: None,
            is_filler: false,
            from,
        }
    }
}

/// The rules around a place, from the inside out, by way of each call's first caller.
pub(super) fn enclosing(
    tables: &Tables,
    calls: &Calls,
    place: Place,
) -> impl Iterator<Item = RuleId> {
    // A call at the end of a rule has no frame of its own, so the rule of the op can differ from
    // the rule of the call. Both enclose the place.
    let rules = |(op, call): Place| [Some(tables.program.owner(op)), calls.get(call).rule];
    let caller = |place: &Place| calls.get(place.1).callers.first().copied();
    let places = core::iter::successors(Some(place), caller).take(MOST_ENCLOSING);
    places.flat_map(rules).flatten()
}

/// Groups the classes so that every guard treats all members of a group alike, and gives one member
/// of each to test guards with. The first group passes every guard, and has the end of the input as
/// that member.
fn guard_groups(tables: &Tables) -> Vec<(Class, Classes)> {
    let guard = |op: &Op| match *op {
        Op::Guard { set, .. } => Some(set),
        _ => None,
    };
    let mut guards: Vec<_> = tables.program.ops.iter().filter_map(guard).collect();
    guards.order();
    guards.dedup();
    let alphabet = &tables.alphabet;
    let mut groups = vec![(alphabet.end(), Classes::none(tables))];
    for class in (0..alphabet.classes).map(Class) {
        let is_like = |group: &(Class, _)| {
            (guards.iter())
                .all(|&set| alphabet.contains(set, class) == alphabet.contains(set, group.0))
        };
        let index = groups.iter().position(is_like).unwrap_or_else(|| {
            groups.push((class, Classes::none(tables)));
            groups.len() - 1
        });
        groups[index].1.insert(class);
    }
    groups
}
