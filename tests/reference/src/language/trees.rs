//! The tree of the longest phrase, and all trees, by brute force.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::chart::{Chart, END, Span};
use super::phrases::{Role, Symbol};
use crate::tree::{Derivation, Event, Tree};

/// How many readings, whole or partial, may be listed for one question.
const MOST_READINGS: usize = 10_000;

/// What stands directly in a rule. Places count lexemes.
#[derive(Clone, Copy)]
enum Part {
    Call(Span),
    Event(Event, usize),
}

/// One way through the start of a rule's body.
#[derive(Clone)]
struct Reading {
    parts: Vec<Part>,
    end: usize,
}

type Events = Vec<(Event, usize)>;

/// Its methods give `None` where a cycle leaves no answer, or where there is too much to list.
pub(super) struct Trees<'a> {
    chart: &'a Chart<'a>,
    spans: BTreeSet<Span>,
    readings_left: Cell<usize>,
    /// Whether a round was left out that is empty but has nodes, and so can repeat for ever.
    is_endless: Cell<bool>,
}

impl<'a> Trees<'a> {
    pub(super) fn new(chart: &'a Chart<'a>) -> Self {
        Self {
            chart,
            spans: chart.spans(),
            readings_left: Cell::new(MOST_READINGS),
            is_endless: Cell::new(false),
        }
    }

    pub(super) fn longest(&self) -> Option<Derivation> {
        let events = self.longest_in((0, 0, self.chart.lexemes.len()), &[])?;
        Some(self.placed(&events))
    }

    pub(super) fn all(&self, most: usize) -> Option<BTreeSet<Tree>> {
        let all = self.all_in((0, 0, self.chart.lexemes.len()), &[], most)?;
        let trees = all.iter().map(|events| self.placed(events).tree);
        (!self.is_endless.get()).then(|| trees.collect())
    }

    fn longest_in(&self, span: Span, callers: &[Span]) -> Option<Events> {
        (!callers.contains(&span)).then_some(())?;
        // The empty parts at the end are not compared: a list ties with one that it starts.
        let ends = |reading: &Reading| -> Vec<usize> {
            let ends = reading.parts.iter().filter_map(|part| match *part {
                Part::Call((_, _, end)) => Some(end),
                Part::Event(..) => None,
            });
            ends.filter(|&end| end < span.2).chain([span.2]).collect()
        };
        let readings = self.readings(span)?.into_iter();
        let best = readings.min_by_key(|reading| Reverse(ends(reading)));
        let mut events = Vec::new();
        for part in best.expect("the chart has the span").parts {
            match part {
                Part::Call(call) => {
                    events.extend(self.longest_in(call, &[callers, &[span]].concat())?)
                }
                Part::Event(event, at) => events.push((event, at)),
            }
        }
        Some(self.node(span, events))
    }

    fn all_in(&self, span: Span, callers: &[Span], most: usize) -> Option<BTreeSet<Events>> {
        if !self.has_node(span) {
            return Some([Events::new()].into());
        }
        (!callers.contains(&span)).then_some(())?;
        let mut all = BTreeSet::new();
        for reading in self.readings(span)? {
            let (mut product, mut captures) = (vec![Events::new()], 0);
            for part in reading.parts {
                match part {
                    Part::Event(Event::Capture, _) => captures += 1,
                    Part::Event(Event::Release, _) => captures -= 1,
                    Part::Call(call) if captures == 0 => {
                        let tails = self.all_in(call, &[callers, &[span]].concat(), most)?;
                        let joined = |head| tails.iter().map(move |t| [head, &t[..]].concat());
                        product = product.iter().flat_map(|head| joined(&head[..])).collect();
                        (product.len() <= most).then_some(())?;
                    }
                    _ => {}
                }
            }
            all.extend(product.into_iter().map(|events| self.node(span, events)));
        }
        (all.len() <= most).then_some(all)
    }

    fn has_node(&self, (phrase, ..): Span) -> bool {
        self.chart.phrases.all[phrase].role != Role::Rule { node: None }
    }

    fn node(&self, (phrase, start, end): Span, inside: Events) -> Events {
        match self.chart.phrases.all[phrase].role {
            Role::Rule { node: Some(rule) } => [
                vec![(Event::Open(rule), start)],
                inside,
                vec![(Event::Close, end)],
            ]
            .concat(),
            _ => Events::new(),
        }
    }

    /// Every way to divide the span of a rule among its parts, in written order.
    fn readings(&self, span: Span) -> Option<Vec<Reading>> {
        let start = Reading {
            parts: Vec::new(),
            end: span.1,
        };
        let mut readings = self.through(span.0, &start, span)?;
        readings.retain(|reading| reading.end == span.2);
        Some(readings)
    }

    /// The ways to go on from `before` through a phrase, inside the rule that has `span`.
    fn through(&self, phrase: usize, before: &Reading, span: Span) -> Option<Vec<Reading>> {
        let mut all = Vec::new();
        for symbols in &self.chart.phrases.all[phrase].productions {
            let mut readings = vec![before.clone()];
            for symbol in symbols {
                let further = readings
                    .iter()
                    .map(|reading| self.step(symbol, reading, span));
                readings = further.collect::<Option<Vec<_>>>()?.concat();
            }
            all.extend(readings);
        }
        Some(all)
    }

    fn step(&self, symbol: &Symbol, before: &Reading, span: Span) -> Option<Vec<Reading>> {
        (self.readings_left).set(self.readings_left.get().checked_sub(1)?);
        let (phrases, at) = (&self.chart.phrases.all, before.end);
        let lexeme = self.chart.lexemes.get(at);
        let next = lexeme.map_or(END, |lexeme| lexeme.next);
        let is_stopped = phrases[span.0].is_tight && at > span.1 && next.follows_skip;
        let last = if is_stopped { at } else { span.2 };
        let with = |part: Option<Part>, end: usize| Reading {
            parts: before.parts.iter().copied().chain(part).collect(),
            end,
        };
        Some(match *symbol {
            Symbol::Token(token) if at < last && lexeme?.tokens.contains(&token) => {
                vec![with(None, at + 1)]
            }
            Symbol::Guard(low, high) if next.passes(low, high) => vec![with(None, at)],
            Symbol::Token(_) | Symbol::Guard(..) => Vec::new(),
            Symbol::Event(event) => vec![with(Some(Part::Event(event, at)), at)],
            Symbol::Call(callee) => match phrases[callee].role {
                Role::Rule { .. } => {
                    let calls = self.spans.range((callee, at, at)..=(callee, at, last));
                    (calls.map(|&call| with(Some(Part::Call(call)), call.2))).collect()
                }
                Role::Group => self.through(callee, before, span)?,
                Role::Round => {
                    let mut rounds = self.through(callee, before, span)?;
                    let shows = |part: &Part| matches!(*part, Part::Call(c) if self.has_node(c));
                    for empty in rounds.extract_if(.., |round| round.end == at) {
                        if empty.parts[before.parts.len()..].iter().any(shows) {
                            self.is_endless.set(true);
                        }
                    }
                    rounds
                }
            },
        })
    }

    /// Turns the places of events into offsets, and leaves out what captures hide.
    fn placed(&self, events: &Events) -> Derivation {
        let lexemes = &self.chart.lexemes;
        let end_before = |place: usize| lexemes[..place].last().map_or(0, |last| last.span.end);
        // The start rule starts here, though its node takes in the skipped text before that too.
        let first_start = (lexemes.first()).map_or(self.chart.text.text.len(), |l| l.span.start);
        let change = |event: Event| match event {
            Event::Open(_) | Event::Capture => 1,
            Event::Close | Event::Release => -1,
            Event::Tag(_) => 0,
        };
        let (mut placed, mut open, mut index) = (Events::new(), Vec::<[usize; 2]>::new(), 0);
        while let Some(&(event, place)) = events.get(index) {
            match change(event) {
                0 => placed.push((event, 0)),
                -1 => placed.push((event, open.pop().expect("events are balanced")[1])),
                _ => {
                    let mut depth = 0;
                    let length = events[index..].iter().position(|&(event, _)| {
                        depth += change(event);
                        depth == 0
                    });
                    let close = index + length.expect("events are balanced");
                    let span = match open.last() {
                        None => [0, self.chart.text.text.len()],
                        Some(_) if events[close].1 == 0 => [first_start; 2],
                        Some(parent) if events[close].1 == place => {
                            [end_before(place).max(parent[0]); 2]
                        }
                        Some(_) => [lexemes[place].span.start, end_before(events[close].1)],
                    };
                    placed.push((event, span[0]));
                    open.push(span);
                    if event == Event::Capture {
                        index = close - 1;
                    }
                }
            }
            index += 1;
        }
        Derivation::read(&placed)
    }
}
