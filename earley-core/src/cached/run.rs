//! One pass of the automaton over an input: the real stack, matchers and limits.

use alloc::{boxed::Box, vec::Vec};

use earley_tables::{Class, StartId, Unit};

use super::cache::{Action, Cache};
use super::intern::vec_bytes;
use super::record::{Digest, marker};
use super::scan::scan;
use super::semantics::{PageId, Semantics};
use super::table::Row;
use crate::error::{ErrorKind, Stop};
use crate::job::Job;
use crate::limits::{Limit, Limits, Meter};
use crate::matcher::Scan;
use crate::resumable::{Halt, Terminal};

/// A run gives up once its misses have cost this much work, plus [`MISS_WORK_PER_BYTE`] for each
/// byte read. By then the general engine is likely to be faster.
pub(super) const MISS_WORK: usize = 2_000_000;
const MISS_WORK_PER_BYTE: usize = 600;
/// How far a logged scan goes before the log's size is checked.
const LOGGED_STRIDE: usize = 8 << 10;

/// One pass over an input, as far as it has come. Its row and pages belong to one cache, so no
/// other run may use that cache until this one is over.
pub(super) struct Run {
    pub(super) row: Row,
    pub(super) pages: Vec<PageId>,
    /// The offset of the next terminal.
    pub(super) at: usize,
    /// The depth of all the pages.
    depth: usize,
    /// If some possibilities are inside the text that a matcher has matched, where that text ends.
    pub(super) match_end: Option<usize>,
    /// How many pages at the bottom of the stack have not been popped since a caller last set this.
    /// What the caller has remembered about those pages still holds.
    pub(super) untouched: usize,
    /// What its misses have cost, and what they may cost apart from the share of each byte.
    miss_work: usize,
    allowance: usize,
    mark: Option<Box<Mark>>,
}

/// A place that a run will come back to. The cache is not evicted in between.
struct Mark {
    row: Row,
    at: usize,
    depth: usize,
    /// How many pages have not been popped since.
    height: usize,
    /// Those that have, the topmost first.
    popped: Vec<PageId>,
}

impl Run {
    #[inline]
    pub(super) fn new<S: Semantics>(cache: &mut Cache<S>, start: StartId, limits: &Limits) -> Self {
        cache.limit = limits.cache;
        let row = cache.start(start);
        Self {
            row,
            pages: Vec::new(),
            at: 0,
            depth: 0,
            match_end: None,
            untouched: 0,
            miss_work: 0,
            allowance: MISS_WORK,
            mark: None,
        }
    }

    /// Runs over all of the job's input, and succeeds if it is accepted. Its misses may cost
    /// `allowance` in place of [`MISS_WORK`].
    #[inline]
    pub(super) fn whole<S: Semantics, R: Digest<S>>(
        cache: &mut Cache<S>,
        (job, allowance): (Job<'_>, usize),
        log: &mut R,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let mut run = Self::new(cache, job.start, &meter.limits);
        run.allowance = allowance;
        // Most short inputs need only plain steps.
        if job.input.len() <= LOGGED_STRIDE && cache.deepest as usize <= meter.limits.nesting {
            let alphabet = &job.tables.alphabet;
            (run.row, run.at) = scan(&mut cache.table, alphabet, job.input, (run.row, 0), log);
            if run.at == job.input.len() && cache.table.get(run.row, alphabet.end()).row().is_some()
            {
                if R::ACTIVE {
                    log.step(cache.table.links(run.row, alphabet.end()), run.at);
                }
                return Ok(());
            }
        }
        run.finish(cache, job, log, meter)
    }

    #[inline(never)]
    fn finish<S: Semantics, R: Digest<S>>(
        mut self,
        cache: &mut Cache<S>,
        job: Job<'_>,
        log: &mut R,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.advance(cache, job, false, log, meter)?;
        self.step(
            cache,
            job,
            (job.tables.alphabet.end(), 0),
            false,
            log,
            meter,
        )
        .map(drop)
    }

    /// Reads to the end of the job's input. If `more` may follow, it stops early where a matcher
    /// wants that. A rejection leaves the run as it was before the terminal at fault.
    #[inline]
    pub(super) fn advance<S: Semantics, R: Digest<S>>(
        &mut self,
        cache: &mut Cache<S>,
        job: Job<'_>,
        more: bool,
        log: &mut R,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let alphabet = &job.tables.alphabet;
        loop {
            log.digest(job, &cache.semantics);
            let mut stop = self.match_end.unwrap_or(job.input.len());
            if R::ACTIVE && stop - self.at > LOGGED_STRIDE {
                stop = self.at + LOGGED_STRIDE;
                while alphabet.unit == Unit::Scalar && job.input[stop] & 0xC0 == 0x80 {
                    stop -= 1;
                }
            }
            if self.depth + cache.deepest as usize <= meter.limits.nesting {
                let from = (self.row, self.at);
                (self.row, self.at) =
                    scan(&mut cache.table, alphabet, &job.input[..stop], from, log);
            } else {
                // The next state could pass the nesting limit, so the inner loop is not used, and
                // the depth is checked at every step.
                let depth = cache.semantics.depth(cache.body(self.row)) as usize;
                meter
                    .nest(self.depth + depth)
                    .map_err(|limit| self.over(limit))?;
            }
            if self.match_end == Some(self.at) {
                self.match_end = None;
                self.row = cache.leave_match(job.tables, self.row);
            } else if self.at == job.input.len()
                || !self.step(
                    cache,
                    job,
                    alphabet.read(job.input, self.at),
                    more,
                    log,
                    meter,
                )?
            {
                return Ok(());
            }
        }
    }

    /// Takes one step of any kind. It changes the run only if it returns true; false means that
    /// a matcher wants more input.
    #[inline]
    pub(super) fn step<S: Semantics, R: Digest<S>>(
        &mut self,
        cache: &mut Cache<S>,
        job: Job<'_>,
        (class, width): (Class, usize),
        more: bool,
        log: &mut R,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        let (mut row, mut height, mut depth) = (self.row, self.pages.len(), self.depth);
        let mut match_end = self.match_end;
        let pushed = loop {
            let (action, links) = cache.action(job.tables, row, class);
            if cache.work > 0 {
                self.pay(cache, meter)?;
            }
            log.step(links, self.at);
            match action {
                Action::Goto(next) => {
                    row = next;
                    break None;
                }
                Action::Push {
                    page,
                    depth: added,
                    width,
                    next,
                } => {
                    width.inspect(|&width| log.copies(marker::SPLIT, width));
                    (row, depth) = (next, depth + added as usize);
                    break Some(page);
                }
                Action::Pop(top) => {
                    // One terminal can pop any number of pages, so every pop but the first is paid
                    // for.
                    meter
                        .spend(usize::from(height < self.pages.len()))
                        .map_err(|l| self.over(l))?;
                    height -= 1;
                    let joined = cache
                        .join(job.tables, self.pages[height], top)
                        .ok_or(Halt::GaveUp)?;
                    joined
                        .width
                        .inspect(|&width| log.copies(marker::JOIN, width));
                    (row, depth) = (joined.row, depth - joined.depth as usize);
                }
                Action::Ask {
                    matcher,
                    matched,
                    unmatched,
                } => match job.scan(matcher, self.at)? {
                    // A state can only say that a possibility is inside a match, not inside which.
                    // Two matches that overlap and end at different offsets are therefore too much.
                    Scan::Match(length)
                        if *match_end.get_or_insert(self.at + length) != self.at + length =>
                    {
                        return Err(Halt::GaveUp);
                    }
                    Scan::Match(_) => row = matched,
                    Scan::Incomplete if more => return Ok(false),
                    Scan::Incomplete | Scan::NoMatch => row = unmatched,
                },
                Action::Reject => {
                    return Err(Stop {
                        kind: ErrorKind::Rejected,
                        offset: self.at,
                    }
                    .into());
                }
                Action::GiveUp => return Err(Halt::GaveUp),
            }
        };
        if let Some(mark) = self.mark.as_mut().filter(|mark| height < mark.height) {
            mark.popped
                .extend(self.pages[height..mark.height].iter().rev());
            mark.height = height;
        }
        self.pages.truncate(height);
        self.untouched = self.untouched.min(height);
        self.pages.extend(pushed);
        (self.row, self.depth, self.match_end) = (row, depth, match_end);
        self.at += width;
        meter
            .hold(vec_bytes(&self.pages) + log.bytes())
            .map_err(|limit| self.over(limit))?;
        if cache.is_full(meter.limits.cache) && self.mark.is_none() {
            cache.evict(job.tables, &mut self.row, &mut self.pages);
            self.untouched = 0;
            meter.hold(cache.bytes).map_err(|limit| self.over(limit))?;
        }
        Ok(true)
    }

    /// Moves past a token, unless it may not come next.
    #[inline(always)]
    pub(super) fn take<S: Semantics, R: Digest<S>>(
        &mut self,
        cache: &mut Cache<S>,
        job: Job<'_>,
        terminal @ (class, width): Terminal,
        log: &mut R,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        if self.depth + cache.deepest as usize > meter.limits.nesting {
            let depth = self.depth + cache.semantics.depth(cache.body(self.row)) as usize;
            meter.nest(depth).map_err(|limit| self.over(limit))?;
        }
        if let Some(next) = cache.table.get(self.row, class).row() {
            if R::ACTIVE {
                log.step(cache.table.links(self.row, class), self.at);
            }
            (self.row, self.at) = (next, self.at + width);
            return Ok(true);
        }
        let written = log.len();
        match self.step(cache, job, terminal, false, log, meter) {
            Err(Halt::Stopped(stop)) if stop.kind == ErrorKind::Rejected => {
                log.truncate(written);
                Ok(false)
            }
            outcome => outcome,
        }
    }

    /// Whether a token of `class` may come next. The run stays where it is.
    pub(super) fn takes<S: Semantics>(
        &mut self,
        cache: &mut Cache<S>,
        job: Job<'_>,
        class: Class,
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        let (mut row, mut height) = (self.row, self.pages.len());
        loop {
            let action = cache.action(job.tables, row, class).0;
            cache.work += usize::from(height < self.pages.len());
            if cache.work > 0 {
                self.pay(cache, meter)?;
            }
            let top = match action {
                Action::Pop(top) => top,
                Action::GiveUp => return Err(Halt::GaveUp),
                action => return Ok(!matches!(action, Action::Reject)),
            };
            height -= 1;
            row = (cache.join(job.tables, self.pages[height], top))
                .ok_or(Halt::GaveUp)?
                .row;
        }
    }

    pub(super) fn mark(&mut self) {
        self.mark = Some(Box::new(Mark {
            row: self.row,
            at: self.at,
            depth: self.depth,
            height: self.pages.len(),
            popped: Vec::new(),
        }));
    }

    /// Goes back to the mark and forgets it, or says that there is none.
    pub(super) fn rewind(&mut self) -> bool {
        let Some(mark) = self.mark.take() else {
            return false;
        };
        (self.row, self.at, self.depth) = (mark.row, mark.at, mark.depth);
        self.untouched = self.untouched.min(mark.height);
        self.pages.truncate(mark.height);
        self.pages.extend(mark.popped.iter().rev());
        true
    }

    /// Pays for the cache's misses.
    #[cold]
    fn pay<S: Semantics>(&mut self, cache: &mut Cache<S>, meter: &mut Meter) -> Result<(), Halt> {
        let work = core::mem::take(&mut cache.work);
        meter.spend(work).map_err(|limit| self.over(limit))?;
        self.miss_work = self.miss_work.saturating_add(work);
        let allowed = self
            .allowance
            .saturating_add(self.at.saturating_mul(MISS_WORK_PER_BYTE));
        if self.miss_work > allowed {
            Err(Halt::GaveUp)
        } else {
            Ok(())
        }
    }

    fn over(&self, limit: Limit) -> Halt {
        Halt::Stopped(Stop {
            kind: ErrorKind::Limit(limit),
            offset: self.at,
        })
    }
}
