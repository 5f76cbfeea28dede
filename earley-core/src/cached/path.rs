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
use super::threads::{Link, LinkId, Links};
use crate::job::Job;

/// Those links on a thread's path that have events, each with its position in the input.
#[derive(Default)]
pub(super) struct Path {
    /// The stretches before `latest`, in the order of the input. Within a stretch the last link
    /// comes first, because that is the order in which they are found.
    earlier: Vec<Box<[(LinkId, u32)]>>,
    latest: Vec<(LinkId, u32)>,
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
        self.latest.clear();
        (self.earlier_bytes, self.nodes, self.words, self.merged) = (0, 0, 0, false);
    }

    /// Adds the stretch that leads through `records`. Their last step must leave only one thread.
    pub(super) fn extend(&mut self, job: Job<'_>, links: &Links, records: &[Record]) {
        if !self.latest.is_empty() {
            self.earlier_bytes += size_of_val(self.latest.as_slice());
            self.earlier.push(self.latest.as_slice().into());
        }
        let mut stretch = core::mem::take(&mut self.latest);
        stretch.clear();
        let (mut nodes, mut words, mut merged) = (0, 0, false);
        follow(job, links, records, |id, link, at| {
            nodes += u64::from(link.events.nodes);
            words += u64::from(link.events.words);
            merged |= link.merged;
            if !link.events.is_empty() {
                stretch.push((id, at));
            }
        });
        self.latest = stretch;
        self.nodes += nodes;
        self.words += words;
        self.merged |= merged;
    }

    /// Adds the link before those that it has.
    #[inline]
    pub(super) fn add(&mut self, links: &Links, id: LinkId, at: u32) {
        let link = links.link(id);
        self.nodes += u64::from(link.events.nodes);
        self.words += u64::from(link.events.words);
        self.merged |= link.merged;
        if !link.events.is_empty() {
            self.latest.push((id, at));
        }
    }

    /// The stretches from the last to the first.
    #[inline]
    pub(super) fn backwards(&self) -> impl Iterator<Item = &[(LinkId, u32)]> {
        let earlier = self.earlier.iter().rev().map(|stretch| &**stretch);
        core::iter::once(self.latest.as_slice()).chain(earlier)
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.earlier_bytes + vec_bytes(&self.earlier) + vec_bytes(&self.latest)
    }
}

/// Visits the links that lead to the one thread at the end of `records`, from the last to the first.
#[inline(always)]
fn follow(
    job: Job<'_>,
    links: &Links,
    records: &[Record],
    mut visit: impl FnMut(LinkId, &Link, u32),
) {
    let scalars = job.tables.alphabet.unit == Unit::Scalar;
    // Going backwards, a join is met before its split. In between, the thread is numbered within
    // one copy, and this stack remembers which copy that was.
    let mut copies = Vec::new();
    let mut thread = 0;
    let mut records = records.iter().rev();
    while let Some(&Record { what, operand }) = records.next() {
        if what < marker::REPEAT {
            let link = links.get(what, thread);
            visit(LinkId::of(what, thread), link, operand);
            thread = link.from;
        } else if what == marker::JOIN {
            copies.push(thread / operand);
            thread %= operand;
        } else if what == marker::SPLIT {
            thread += copies.pop().unwrap_or(0) * operand;
        } else if let Some(first) = records.next() {
            let mut at = operand;
            while at > first.operand {
                at -= 1;
                while scalars && job.input[at as usize] & 0xC0 == 0x80 {
                    at -= 1;
                }
                let link = links.get(first.what, thread);
                visit(LinkId::of(first.what, thread), link, at);
                if link.from == thread && link.events.is_empty() {
                    break;
                }
                thread = link.from;
            }
        }
    }
}
