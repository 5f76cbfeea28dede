//! The way of the accepting thread, found by following its links back through the log.

use alloc::{boxed::Box, vec::Vec};

use earley_tables::Unit;

use super::intern::vec_bytes;
use super::record::{Record, marker};
use super::threads::{Link, LinkId, Links};
use crate::job::Job;

/// The links with events on a thread's way, each with its position.
#[derive(Default)]
pub(super) struct Path {
    /// Stretches of the way in the input's order, each last link first. The last is `latest`.
    earlier: Vec<Box<[(LinkId, u32)]>>,
    latest: Vec<(LinkId, u32)>,
    earlier_bytes: usize,
    /// How many nodes the events open, and how many words they write to the tape.
    pub(super) nodes: u64,
    pub(super) words: u64,
    /// Whether another derivation joins the way.
    pub(super) merged: bool,
}

impl Path {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.earlier = Vec::new();
        self.latest.clear();
        (self.earlier_bytes, self.nodes, self.words, self.merged) = (0, 0, 0, false);
    }

    /// Adds the way through `records`, which end with one thread.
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
    // For each page of several copies, the one that the thread is in.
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
