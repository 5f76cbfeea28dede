//! The *path* of the accepting thread, which is found by following its links back through the log.
//!
//! While it runs, the engine does not know which thread will be accepted. It only records the links
//! of each step, which say for every new thread which old one it came from, and what happened on
//! the way. Take this grammar and the input `(a?`:
//!
//! ```text
//! s = "(" x "!" / "(" y "?"
//! x = "a"
//! y = "a"
//!
//! step   thread 0           thread 1
//! (      from 0, open s     from 0, open s
//! a      from 0, open x     from 1, open y
//! ?      from 1, close y
//! end    from 0, close s
//! ```
//!
//! The last step leaves one thread, number 0. Reading upwards, it was thread 0 after the `?`, and
//! thread 1 after the `a` and the `(`. So its path is "close s, close y, open y, open s", each with
//! its position, and the thread that opened `x` is never looked at. `trace` makes nodes of that.
//!
//! A long input is not followed back all at once. Whenever the log finds a step that left only one
//! thread, the part up to there is added to the path as a *stretch*.

use alloc::{boxed::Box, vec::Vec};

use earley_tables::Unit;

use super::intern::vec_bytes;
use super::record::{Record, marker};
use super::threads::{Link, LinkId, Links, StrokesId};
use crate::job::Job;

/// The events of one link, and their position in the input.
pub(super) type Entry = (StrokesId, u32);

/// Those links on a thread's path that have events.
#[derive(Default)]
pub(super) struct Path {
    /// The stretches before `latest`, in the order of the input. Within a stretch the last link
    /// comes first, because that is the order in which they are found.
    earlier: Vec<Box<[Entry]>>,
    /// Its first `len` elements are the latest stretch. As in the log, the room after them lets an
    /// entry be written without a branch.
    latest: Vec<Entry>,
    len: usize,
    earlier_bytes: usize,
    /// How many nodes the events open, and how many words they write to the tape.
    pub(super) nodes: u64,
    pub(super) words: u64,
    /// Whether a less preferred derivation met this one, so that the input may have other trees.
    pub(super) merged: bool,
}

impl Path {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.earlier = Vec::new();
        (self.len, self.earlier_bytes) = (0, 0);
        (self.nodes, self.words, self.merged) = (0, 0, false);
    }

    /// Adds the stretch that leads through `records`. Their last step must leave only one thread.
    pub(super) fn extend(&mut self, job: Job<'_>, links: &Links, mut records: &[Record]) {
        if self.len > 0 {
            let stretch = &self.latest[..core::mem::take(&mut self.len)];
            self.earlier_bytes += size_of_val(stretch);
            self.earlier.push(stretch.into());
        }
        // Going backwards, a join is met before its split. In between, the thread is numbered within
        // one copy, and this stack remembers which copy that was.
        let mut copies = Vec::new();
        let mut thread = 0;
        loop {
            (records, thread) = self.add_plain(links, records, thread);
            let Some(&Record { what, operand }) = records.split_off_last() else {
                return;
            };
            if what == marker::JOIN {
                copies.push(thread / operand);
                thread %= operand;
            } else if what == marker::SPLIT {
                thread += copies.pop().unwrap_or(0) * operand;
            } else if let Some(&first) = records.split_off_last() {
                thread = self.add_run(job, links, (first, operand), thread);
            }
        }
    }

    /// Follows `thread` back from the end of `records` as far as the next marker or contest.
    /// Returns the records that are left, and which thread it is after those.
    #[inline]
    pub(super) fn add_plain<'r>(
        &mut self,
        links: &Links,
        mut records: &'r [Record],
        mut thread: u32,
    ) -> (&'r [Record], u32) {
        if self.latest.len() < self.len + records.len() {
            (self.latest).resize(self.len + records.len(), Entry::default());
        }
        let (links, entries, mut len) = (links.all(), &mut self.latest[..], self.len);
        let (mut nodes, mut words, mut merged) = (self.nodes, self.words, self.merged);
        while let [earlier @ .., Record { what, operand }] = records
            // A marker lies far beyond the links. The step is found without waiting for the thread.
            && let Some(step) = links.get(*what as usize - 1..)
            && let Some(link) = step.get(thread as usize)
            && link.rivals == 0
        {
            entries[len] = (link.strokes, *operand);
            len += usize::from(link.strokes != StrokesId::default());
            nodes += u64::from(link.size.nodes);
            words += u64::from(link.size.words);
            merged |= link.merged;
            (records, thread) = (earlier, link.from);
        }
        (self.len, self.nodes, self.words, self.merged) = (len, nodes, words, merged);
        (records, thread)
    }

    /// Follows `thread` back through a step that was repeated from `first` up to the offset `at`.
    fn add_run(
        &mut self,
        job: Job<'_>,
        links: &Links,
        (first, mut at): (Record, u32),
        mut thread: u32,
    ) -> u32 {
        let scalars = job.tables.alphabet.unit == Unit::Scalar;
        while at > first.operand {
            at -= 1;
            while scalars && job.input[at as usize] & 0xC0 == 0x80 {
                at -= 1;
            }
            let link = links.link(LinkId::of(first.what, thread));
            self.add(link, at);
            if link.from == thread && link.strokes == StrokesId::default() {
                break;
            }
            thread = link.from;
        }
        thread
    }

    /// Adds the link before those that it has.
    #[inline]
    pub(super) fn add(&mut self, link: &Link, at: u32) {
        self.nodes += u64::from(link.size.nodes);
        self.words += u64::from(link.size.words);
        self.merged |= link.merged;
        match self.latest.get_mut(self.len) {
            Some(free) => *free = (link.strokes, at),
            None => self.latest.push((link.strokes, at)),
        }
        self.len += usize::from(link.strokes != StrokesId::default());
    }

    /// The stretches from the last to the first.
    #[inline]
    pub(super) fn backwards(&self) -> impl Iterator<Item = &[Entry]> {
        let earlier = self.earlier.iter().rev().map(|stretch| &**stretch);
        core::iter::once(&self.latest[..self.len]).chain(earlier)
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.earlier_bytes + vec_bytes(&self.earlier) + vec_bytes(&self.latest)
    }
}
