//! Earley's algorithm over the program as a [`Stepper`], for where the cached engine gives up. A
//! step only adds to the graph of calls, so earlier states stay good.

use alloc::{vec, vec::Vec};

use earley_tables::{Class, Op, StartId, Tables};

use super::calls::{Calls, Place};
use crate::error::stop_at;
use crate::limits::Meter;
use crate::matcher::Scan;
use crate::resumable::Halt;
use crate::stepper::{Site, State, Stepper};

/// A place, and the offset where the matcher that leads to it ends, or else 0.
type Way = (Place, usize);

pub(crate) struct PlainStepper<'t> {
    tables: &'t Tables,
    calls: Calls,
    /// By [`State::top`].
    states: Vec<Vec<Way>>,
    bytes: usize,
}

impl<'t> PlainStepper<'t> {
    #[inline]
    pub(crate) fn new(tables: &'t Tables, start: StartId) -> Self {
        let (mut calls, rule) = (Calls::default(), tables.starts[start.index()].rule);
        let first = (tables.program.rule(rule).entry, calls.root(rule));
        Self {
            tables,
            calls,
            states: vec![vec![(first, 0)]],
            bytes: 0,
        }
    }
}

impl Stepper for PlainStepper<'_> {
    #[inline]
    fn start(&mut self) -> State {
        State::default()
    }

    #[inline]
    fn step(
        &mut self,
        state: State,
        class: Class,
        site: Option<Site<'_>>,
        meter: &mut Meter,
    ) -> Result<Option<State>, Halt> {
        let (tables, over) = (self.tables, stop_at(site.map_or(0, |site| site.1)));
        let (here, mut ways): (Vec<Way>, _) = self.states[state.top as usize]
            .iter()
            .partition(|way| way.1 == 0);
        let seeds: Vec<_> = here.iter().map(|way| way.0).collect();
        let closure = self
            .calls
            .close(tables, &seeds, (class, Some(class)), meter)
            .map_err(&over)?;
        if class == tables.alphabet.end() {
            return Ok(closure.accepts.then_some(state));
        }
        for (op, call) in closure.waiting {
            match (tables.program.op(op), site) {
                (Op::Scan { set, next, .. }, _) if tables.alphabet.contains(set, class) => {
                    ways.push(((next, call), 0));
                }
                (Op::Match { matcher, next, .. }, Some((job, at, _))) => {
                    if let Scan::Match(length) = job.scan(matcher, at)? {
                        ways.push(((next, call), at + length));
                    }
                }
                _ => {}
            }
        }
        let end = site.map_or(0, |(_, at, width)| at + width);
        (ways.iter_mut().filter(|way| way.1 == end)).for_each(|way| way.1 = 0);
        let Some(match_end) = ways.iter().map(|way| way.1 as u32).max() else {
            return Ok(None);
        };
        self.bytes += 2 * size_of::<Vec<Way>>() + ways.capacity() * size_of::<Way>();
        meter.hold(self.bytes).map_err(over)?;
        self.states.push(ways);
        Ok(Some(State {
            top: self.states.len() as u32 - 1,
            stack: 0,
            match_end,
        }))
    }
}
