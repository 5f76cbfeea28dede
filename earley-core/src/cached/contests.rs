//! Follows the accepting thread back under `#![language]`, where the longest phrase wins.
//!
//! The order of threads cannot tell which of two that meet has the longer phrase. So a step keeps
//! the links of both, as a *contest*, and the run goes on as if either had won. Only when the way
//! back leads through a contest is it decided: both rivals are followed back to the thread that
//! they parted from, and `phrases` compares what they did since. The cost is that of the ambiguous
//! stretch, and the rest of the input pays nothing.

use alloc::{boxed::Box, vec, vec::Vec};

use super::path::Path;
use super::phrases::{Step, Verdict, judge};
use super::record::{Record, marker};
use super::threads::{LinkId, Links};
use crate::error::stop_at;
use crate::hash::Map;
use crate::job::Job;
use crate::limits::Meter;
use crate::resumable::Halt;

/// What contests may cost before the general engine is the better bet: this much, and
/// [`WORK_PER_RECORD`] for each record of the log.
const WORK: usize = 4_000_000;
const WORK_PER_RECORD: usize = 400;
/// How many links of their common past are looked at first, if two rivals need any.
const FIRST_HISTORY: usize = 4;

/// Where a way comes from, within one record.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// This thread, as it is after the record.
    Thread(u32),
    Link(LinkId),
    /// The winner among this many links, from this one on.
    Contest(LinkId, u32),
}

/// A way that is being followed back.
#[derive(Clone, PartialEq, Eq)]
struct Tracker {
    /// How many records are still before it. The source is in the last of them.
    records: usize,
    source: Source,
    /// For each page of several copies, the one that the way is in.
    copies: Vec<u32>,
}

/// A contest that is being decided.
struct Trial {
    /// Stands at the contest.
    site: Tracker,
    holder: LinkId,
    challenger: LinkId,
    /// The two ways. Once they have joined, the first goes on into their common past.
    trackers: [Tracker; 2],
    /// The links of each, and then of that past, the latest first.
    links: [Vec<(LinkId, u32)>; 3],
    /// How many links of the past are wanted, once the ways have joined.
    history: Option<usize>,
    /// How many of the site's copies no way has looked at.
    unseen_copies: usize,
}

/// The winner of a contest, for ways that are in these innermost copies.
type Ruling = (Box<[u32]>, LinkId);

struct Contests<'a> {
    job: Job<'a>,
    links: &'a Links,
    records: &'a [Record],
    rulings: Map<(usize, LinkId), Vec<Ruling>>,
    work: usize,
}

/// Adds the way through all of `records` to `path`.
pub(super) fn follow(
    job: Job<'_>,
    (links, records): (&Links, &[Record]),
    path: &mut Path,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let mut contests = Contests {
        job,
        links,
        records,
        rulings: Map::default(),
        work: 0,
    };
    let mut tracker = Tracker {
        records: records.len(),
        source: Source::Thread(0),
        copies: Vec::new(),
    };
    while tracker.records > 0 {
        if let Source::Thread(thread) = tracker.source {
            let (left, thread) = path.add_plain(links, &records[..tracker.records], thread);
            (tracker.records, tracker.source) = (left.len(), Source::Thread(thread));
        }
        let add = |id, at| path.add(links.link(id), at);
        if tracker.records > 0 && !contests.back(&mut tracker, &mut 0, add) {
            contests.decide(&tracker, meter)?;
        }
    }
    Ok(())
}

impl Contests<'_> {
    /// Goes back by one link or marker, unless the tracker is at a contest that is not decided yet.
    /// It lowers `unseen` to the number of copies that this leaves unlooked at.
    #[inline(always)]
    fn back(
        &self,
        tracker: &mut Tracker,
        unseen: &mut usize,
        visit: impl FnOnce(LinkId, u32),
    ) -> bool {
        let Record { what, operand } = self.records[tracker.records - 1];
        let id = match tracker.source {
            Source::Thread(thread) if what < marker::REPEAT => LinkId::of(what, thread),
            Source::Thread(thread) => {
                tracker.source = Source::Thread(if what == marker::JOIN {
                    tracker.copies.push(thread / operand);
                    thread % operand
                } else {
                    thread + tracker.copies.pop().unwrap_or(0) * operand
                });
                *unseen = tracker.copies.len().min(*unseen);
                tracker.records -= 1;
                return true;
            }
            Source::Link(id) => id,
            Source::Contest(first, _) => {
                let mut rulings = self
                    .rulings
                    .get(&(tracker.records, first))
                    .into_iter()
                    .flatten();
                let Some((copies, winner)) = rulings.find(|at| tracker.copies.ends_with(&at.0))
                else {
                    return false;
                };
                *unseen = (tracker.copies.len() - copies.len()).min(*unseen);
                *winner
            }
        };
        visit(id, operand);
        let link = self.links.link(id);
        if link.rivals == 0 {
            (tracker.source, tracker.records) = (Source::Thread(link.from), tracker.records - 1);
        } else {
            tracker.source = Source::Contest(LinkId::of(what, link.from), link.rivals.into());
        }
        true
    }

    /// Decides the contest at `site`, and first those that its rivals come through.
    #[cold]
    fn decide(&mut self, site: &Tracker, meter: &mut Meter) -> Result<(), Halt> {
        let mut trials = vec![Trial::new(site)];
        while let Some(trial) = trials.last_mut() {
            let before = self.work;
            self.work += trial.site.copies.len();
            match self.pursue(trial) {
                Some(earlier) => trials.push(earlier),
                None if self.rule(trial)? => _ = trials.pop(),
                None => {}
            }
            let position = self.records[site.records - 1].operand as usize;
            meter.spend(self.work - before).map_err(stop_at(position))?;
            if self.work > WORK.saturating_add(WORK_PER_RECORD.saturating_mul(self.records.len())) {
                return Err(Halt::GaveUp);
            }
        }
        Ok(())
    }

    /// Follows the rivals back as far as is wanted, or returns a contest that is in the way.
    fn pursue(&mut self, trial: &mut Trial) -> Option<Trial> {
        loop {
            let [one, other] = &trial.trackers;
            if trial.history.is_none() && one == other {
                trial.history = Some(0);
            }
            let (tracker, list) = match trial.history {
                Some(wanted) if trial.links[2].len() >= wanted || one.records == 0 => return None,
                Some(_) => (0, 2),
                None if one.records >= other.records => (0, 0),
                None => (1, 1),
            };
            let (tracker, links) = (&mut trial.trackers[tracker], &mut trial.links[list]);
            self.work += 1;
            if !self.back(tracker, &mut trial.unseen_copies, |id, at| {
                links.push((id, at))
            }) {
                return Some(Trial::new(tracker));
            }
        }
    }

    /// Compares the two rivals in hand, and says whether that ends the trial.
    fn rule(&mut self, trial: &mut Trial) -> Result<bool, Halt> {
        let [holder, challenger] = [0, 1].map(|rival| {
            let links = trial.links[rival].iter().chain(&trial.links[2]).rev();
            let moves = |&(id, at): &(LinkId, u32)| {
                self.links
                    .moves(id)
                    .iter()
                    .rev()
                    .map(move |&step| (step, at))
            };
            links.flat_map(moves).collect::<Vec<Step>>()
        });
        self.work += 4 * (holder.len() + challenger.len());
        match judge(self.job, &holder, &challenger) {
            Verdict::Holder => {}
            Verdict::Challenger => trial.holder = trial.challenger,
            Verdict::NeedsHistory if trial.trackers[0].records > 0 => {
                trial.history = Some(FIRST_HISTORY.max(2 * trial.links[2].len()));
                return Ok(false);
            }
            Verdict::NeedsHistory | Verdict::NeedsFuture => return Err(Halt::GaveUp),
        }
        let (first, rivals) = trial.site.contest();
        if trial.challenger.0 + 1 < first.0 + rivals {
            trial.challenger.0 += 1;
            trial.begin_round();
            return Ok(false);
        }
        let ruling = (
            trial.site.copies[trial.unseen_copies..].into(),
            trial.holder,
        );
        let key = (trial.site.records, first);
        self.rulings.entry(key).or_default().push(ruling);
        Ok(true)
    }
}

impl Tracker {
    fn contest(&self) -> (LinkId, u32) {
        match self.source {
            Source::Contest(first, rivals) => (first, rivals),
            _ => unreachable!("only a contest stops a tracker"),
        }
    }
}

impl Trial {
    fn new(site: &Tracker) -> Self {
        let first = site.contest().0;
        let mut trial = Self {
            site: site.clone(),
            holder: first,
            challenger: LinkId(first.0 + 1),
            trackers: [site.clone(), site.clone()],
            links: Default::default(),
            history: None,
            unseen_copies: site.copies.len(),
        };
        trial.begin_round();
        trial
    }

    fn begin_round(&mut self) {
        for (tracker, link) in self.trackers.iter_mut().zip([self.holder, self.challenger]) {
            tracker.copies.clone_from(&self.site.copies);
            (tracker.records, tracker.source) = (self.site.records, Source::Link(link));
        }
        self.links.iter_mut().for_each(Vec::clear);
        self.history = None;
    }
}
