//! A run that outlives a call. Its states are rows of one cache, so it takes that cache out of the
//! pool, and gives it back when it is dropped.

use alloc::{boxed::Box, vec::Vec};

use earley_tables::{Class, StartId, Tables};

use super::cache::{Action, Cache};
use super::caches::Caches;
use super::pool::Pool;
use super::record::NoLog;
use super::run::Run;
use super::semantics::{Answer, BodyId, Semantics};
use super::sets::Sets;
use super::table::Row;
use super::threads::Threads;
use crate::job::Job;
use crate::limits::{Limits, Meter};
use crate::resumable::{Ending, Halt, Resumable, Terminal};

/// An answer is remembered in `Suspended::popped` if it took more pops than this to find.
const SHORT_CASCADE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    /// Whether the class may come next. For the end class, whether the input is accepted.
    Takes(Class),
    /// Whether the input is accepted if guards see the class.
    EndsBefore(Class),
}

/// A semantics whose cache a suspended run can take out of the pool.
pub(super) trait Lent: Semantics {
    fn home(caches: &mut Caches) -> &mut Option<Cache<Self>>;

    fn ends_before(&mut self, tables: &Tables, body: BodyId, next: Class) -> Result<Answer, Halt>;
}

impl Lent for Sets {
    fn home(caches: &mut Caches) -> &mut Option<Cache<Self>> {
        &mut caches.sets
    }

    fn ends_before(&mut self, tables: &Tables, body: BodyId, next: Class) -> Result<Answer, Halt> {
        Ok(self.ending(tables, body, next))
    }
}

impl Lent for Threads {
    fn home(caches: &mut Caches) -> &mut Option<Cache<Self>> {
        &mut caches.threads
    }

    fn ends_before(&mut self, _: &Tables, _: BodyId, _: Class) -> Result<Answer, Halt> {
        Err(Halt::GaveUp)
    }
}

struct Suspended<'p, S: Lent> {
    pool: &'p Pool,
    tables: &'p Tables,
    cache_limit: usize,
    /// Only `drop` takes it.
    cache: Option<Cache<S>>,
    run: Run,
    /// For each page on the stack, the answers that were found by popping it. Without this, asking
    /// after each byte of a deep right recursion would pop the whole stack each time, in quadratic
    /// time.
    popped: Vec<Vec<(BodyId, Question, Ending)>>,
}

impl Pool {
    /// A run over Earley sets, or with `by_threads` over threads.
    pub(crate) fn suspend<'p>(
        &'p self,
        (tables, start): (&'p Tables, StartId),
        limits: &Limits,
        by_threads: bool,
    ) -> Box<dyn Resumable + 'p> {
        match by_threads {
            false => Box::new(Suspended::<Sets>::new(self, tables, start, limits)),
            true => Box::new(Suspended::<Threads>::new(self, tables, start, limits)),
        }
    }
}

impl<'p, S: Lent> Suspended<'p, S> {
    fn new(pool: &'p Pool, tables: &'p Tables, start: StartId, limits: &Limits) -> Self {
        let cache = pool.with(|caches| S::home(caches).take());
        let mut cache = cache.unwrap_or_else(|| Cache::new(tables));
        Self {
            pool,
            tables,
            cache_limit: limits.cache,
            run: Run::new(&mut cache, start, limits),
            cache: Some(cache),
            popped: Vec::new(),
        }
    }

    fn parts(&mut self) -> (&mut Run, &mut Cache<S>) {
        let cache = self
            .cache
            .as_mut()
            .expect("the cache is held until the end");
        (&mut self.run, cache)
    }

    /// Answers a question about the current position. It looks into pages as deeply as it must, but
    /// leaves the run as it is.
    fn ask(&mut self, question: Question) -> Result<Ending, Halt> {
        let (tables, run) = (self.tables, &mut self.run);
        let cache = self
            .cache
            .as_mut()
            .expect("the cache is held until the end");
        self.popped.truncate(run.untouched);
        run.untouched = run.pages.len();

        let (mut row, mut above) = (run.row, Vec::new());
        let mut ending = loop {
            let (own, Some(top)) = answer(cache, tables, row, question)? else {
                break answer(cache, tables, row, question)?.0;
            };
            let page = run.pages.len() - above.len() - 1;
            above.push((top, own));
            let mut known = self.popped.get(page).into_iter().flatten();
            if let Some(known) = known.find(|known| (known.0, known.1) == (top, question)) {
                break known.2;
            }
            row = (cache
                .join(tables, run.pages[page], top)
                .ok_or(Halt::GaveUp)?)
            .row;
        };
        let remember = above.len() > SHORT_CASCADE;
        if remember {
            self.popped.resize_with(run.pages.len(), Vec::new);
        }
        for (depth, &(top, own)) in above.iter().enumerate().rev() {
            if remember && depth % SHORT_CASCADE == 0 {
                let known = &mut self.popped[run.pages.len() - depth - 1];
                known.extend(Some((top, question, ending)).filter(|new| !known.contains(new)));
            }
            ending.accepts |= own.accepts;
            ending.is_guarded |= own.is_guarded;
        }
        Ok(ending)
    }
}

#[inline]
fn answer<S: Lent>(
    cache: &mut Cache<S>,
    tables: &Tables,
    row: Row,
    question: Question,
) -> Result<Answer, Halt> {
    let class = match question {
        Question::Takes(class) => class,
        Question::EndsBefore(next) => {
            let body = cache.body(row);
            return cache.semantics.ends_before(tables, body, next);
        }
    };
    let (accepts, pop) = match cache.action(tables, row, class).0 {
        Action::Pop(top) => (false, Some(top)),
        Action::Reject => (false, None),
        Action::GiveUp => return Err(Halt::GaveUp),
        Action::Goto(_) | Action::Push { .. } | Action::Ask { .. } => (true, None),
    };
    Ok((Ending::unguarded(accepts), pop))
}

impl<S: Lent + Send + Sync> Resumable for Suspended<'_, S> {
    fn restart(&mut self, start: StartId, limits: &Limits) {
        let tables = self.tables;
        let (run, cache) = self.parts();
        cache.settle(tables, limits.cache);
        *run = Run::new(cache, start, limits);
    }

    fn position(&self) -> usize {
        self.run.at
    }

    fn advance(&mut self, job: Job<'_>, more: bool, meter: &mut Meter) -> Result<(), Halt> {
        let (run, cache) = self.parts();
        run.advance(cache, job, more, &mut NoLog, meter)
    }

    fn step(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Halt> {
        let (run, cache) = self.parts();
        let next = job.tables.alphabet.read(job.input, run.at);
        run.step(cache, job, next, false, &mut NoLog, meter)?;
        if run.match_end.take_if(|end| *end == run.at).is_some() {
            run.row = cache.leave_match(job.tables, run.row);
        }
        Ok(())
    }

    fn take(&mut self, job: Job<'_>, terminal: Terminal, meter: &mut Meter) -> Result<bool, Halt> {
        let (run, cache) = self.parts();
        run.take(cache, job, terminal, &mut NoLog, meter)
    }

    fn mark(&mut self, _: &mut Meter) -> Result<(), Halt> {
        self.run.mark();
        Ok(())
    }

    fn rewind(&mut self) -> bool {
        self.run.rewind()
    }

    fn takes(&mut self, _: Job<'_>, class: Class, _: &mut Meter) -> Result<bool, Halt> {
        Ok(self.ask(Question::Takes(class))?.accepts)
    }

    fn ending(&mut self, _: Job<'_>, next: Class, _: &mut Meter) -> Result<Ending, Halt> {
        let end = self.tables.alphabet.end();
        match self.ask(Question::Takes(end))? {
            ending if ending.accepts && next != end => self.ask(Question::EndsBefore(next)),
            ending => Ok(ending),
        }
    }
}

impl<S: Lent> Drop for Suspended<'_, S> {
    fn drop(&mut self) {
        if let Some(mut cache) = self.cache.take() {
            cache.settle(self.tables, self.cache_limit);
            self.pool.with(|caches| *S::home(caches) = Some(cache));
        }
    }
}
