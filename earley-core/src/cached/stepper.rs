//! The cached automaton as a [`Stepper`]. Its stacks of pages share their bottoms, and nothing is
//! evicted while it runs, so every state that it has given out stays good.

use alloc::{boxed::Box, vec::Vec};

use earley_tables::{Class, StartId, Tables};

use super::cache::{Action, Cache};
use super::pool::Pool;
use super::semantics::PageId;
use super::sets::Sets;
use super::suspended::Lent;
use super::table::Row;
use super::threads::Threads;
use crate::error::stop_at;
use crate::hash::Map;
use crate::limits::{Limits, Meter};
use crate::matcher::Scan;
use crate::resumable::Halt;
use crate::stepper::{Site, State, Stepper};

/// A page, and the number of the stack under it. The empty stack is 0.
type Stack = (PageId, u32);

struct Branching<'p, S: Lent> {
    pool: &'p Pool,
    tables: &'p Tables,
    start: StartId,
    /// Only `drop` takes it.
    cache: Option<Cache<S>>,
    /// The rows of the states that were given out, by [`State::top`].
    rows: Vec<Option<Row>>,
    /// By [`State::stack`], less one.
    stacks: Vec<Stack>,
    numbers: Map<Stack, u32>,
}

impl Pool {
    /// A stepper over Earley sets, or with `by_threads` over threads.
    #[inline]
    pub(crate) fn stepper<'p>(
        &'p self,
        (tables, start): (&'p Tables, StartId),
        limits: &Limits,
        by_threads: bool,
    ) -> Box<dyn Stepper + 'p> {
        match by_threads {
            false => Box::new(Branching::<Sets>::new(self, tables, start, limits)),
            true => Box::new(Branching::<Threads>::new(self, tables, start, limits)),
        }
    }
}

impl<'p, S: Lent> Branching<'p, S> {
    fn new(pool: &'p Pool, tables: &'p Tables, start: StartId, limits: &Limits) -> Self {
        let cache = pool.with(|caches| S::home(caches).take());
        let mut cache = cache.unwrap_or_else(|| Cache::new(tables));
        cache.limit = limits.cache;
        Self {
            pool,
            tables,
            start,
            cache: Some(cache),
            rows: Vec::new(),
            stacks: Vec::new(),
            numbers: Map::default(),
        }
    }
}

#[inline]
fn number<S: Lent>(rows: &mut Vec<Option<Row>>, cache: &Cache<S>, row: Row) -> u32 {
    let index = cache.table.state(row);
    if index >= rows.len() {
        rows.resize(index + 1, None);
    }
    rows[index] = Some(row);
    index as u32
}

impl<S: Lent> Stepper for Branching<'_, S> {
    fn start(&mut self) -> State {
        let cache = self.cache.as_mut().expect("it is held until the end");
        let row = cache.start(self.start);
        State {
            top: number(&mut self.rows, cache, row),
            ..State::default()
        }
    }

    fn step(
        &mut self,
        mut state: State,
        class: Class,
        site: Option<Site<'_>>,
        meter: &mut Meter,
    ) -> Result<Option<State>, Halt> {
        let cache = self.cache.as_mut().expect("it is held until the end");
        let mut row = self.rows[state.top as usize].expect("the state is of this stepper");
        let over = stop_at(site.map_or(0, |site| site.1));
        row = loop {
            if let Some(next) = cache.table.get(row, class).row() {
                break next;
            }
            let action = cache.action(self.tables, row, class).0;
            meter
                .spend(core::mem::take(&mut cache.work))
                .map_err(&over)?;
            if cache.is_full(cache.limit) {
                return Err(Halt::GaveUp);
            }
            row = match action {
                Action::Goto(next) => break next,
                Action::Push { page, next, .. } => {
                    let stack = (page, state.stack);
                    state.stack = *self.numbers.entry(stack).or_insert_with(|| {
                        self.stacks.push(stack);
                        self.stacks.len() as u32
                    });
                    meter
                        .hold(2 * self.numbers.allocation_size())
                        .map_err(&over)?;
                    break next;
                }
                Action::Pop(top) => {
                    let page;
                    (page, state.stack) = self.stacks[state.stack as usize - 1];
                    meter.spend(1).map_err(&over)?;
                    cache.join(self.tables, page, top).ok_or(Halt::GaveUp)?.row
                }
                Action::Ask {
                    matcher,
                    matched,
                    unmatched,
                } => match site
                    .map(|(job, at, _)| job.scan(matcher, at).map(|scan| (at, scan)))
                    .transpose()?
                {
                    Some((at, Scan::Match(length))) => {
                        let end = (at + length) as u32;
                        // A state can only say that it is inside a match, not inside which.
                        if ![0, end].contains(&core::mem::replace(&mut state.match_end, end)) {
                            return Err(Halt::GaveUp);
                        }
                        matched
                    }
                    _ => unmatched,
                },
                Action::Reject => return Ok(None),
                Action::GiveUp => return Err(Halt::GaveUp),
            };
        };
        if state.match_end > 0
            && site.is_some_and(|(_, at, width)| at + width == state.match_end as usize)
        {
            (row, state.match_end) = (cache.leave_match(self.tables, row), 0);
        }
        state.top = number(&mut self.rows, cache, row);
        Ok(Some(state))
    }

    fn hurry(&mut self, state: State, codes: &[u8], mut at: usize) -> (State, usize) {
        let cache = self.cache.as_ref().expect("it is held until the end");
        let mut row = self.rows[state.top as usize].expect("the state is of this stepper");
        while let (class, width @ 1..) = self.tables.alphabet.read(codes, at)
            && let Some(next) = cache.table.get(row, class).row()
        {
            (row, at) = (next, at + width);
        }
        let top = number(&mut self.rows, cache, row);
        (State { top, ..state }, at)
    }
}

impl<S: Lent> Drop for Branching<'_, S> {
    fn drop(&mut self) {
        if let Some(mut cache) = self.cache.take() {
            cache.settle(self.tables, cache.limit);
            self.pool.with(|caches| *S::home(caches) = Some(cache));
        }
    }
}
