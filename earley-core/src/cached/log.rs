//! The record of a run that the tree is traced back through.

use alloc::vec::Vec;

use super::intern::vec_bytes;
use super::path::Path;
use super::semantics::LinksId;
use super::threads::{Links, Threads};
use crate::parser::Job;

/// The most bytes of buffers that are kept for the next parse.
const KEPT_BYTES: usize = 1 << 20;
/// How many entries are written between tries to move them to the path.
const DIGEST_ENTRIES: usize = 1024;
/// How far back such a try looks for a step that left one thread.
const DIGEST_SEARCH: usize = 64;

/// One step that changed something: its links and position, or a [`marker`] and its operand.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub(super) what: u32,
    pub(super) operand: u32,
}

/// The values of [`Entry::what`] that are no links.
pub(super) mod marker {
    /// The step before was repeated on each terminal up to the operand.
    pub(in crate::cached) const RUN: u32 = u32::MAX - 2;
    /// Copies, of this many threads each, became one.
    pub(in crate::cached) const SPLIT: u32 = u32::MAX - 1;
    /// One copy of this many threads became several again.
    pub(in crate::cached) const JOIN: u32 = u32::MAX;
}

/// Where a run writes its steps. Recognising writes nothing.
pub(super) trait Recorder {
    /// Whether anything is written.
    const ACTIVE: bool;

    /// Room for at least `entries` more, to be filled from the start and then committed.
    fn room(&mut self, entries: usize) -> &mut [Entry];

    fn commit(&mut self, entries: usize);

    fn bytes(&self) -> usize;

    /// Notes that a page of several copies was pushed (`SPLIT`) or popped (`JOIN`).
    fn copies(&mut self, _marker: u32, _width: u32) {}

    #[inline]
    fn write(&mut self, what: u32, operand: u32) {
        if Self::ACTIVE {
            self.room(1)[0] = Entry { what, operand };
            self.commit(1);
        }
    }

    #[inline]
    fn step(&mut self, links: LinksId, at: usize) {
        if links != LinksId::default() {
            self.write(links.0, at as u32);
        }
    }
}

/// A recorder that can shorten what it holds, given the meaning of the states.
pub(super) trait Digest<S>: Recorder {
    #[inline]
    fn digest(&mut self, _job: Job<'_>, _semantics: &S) {}
}

pub(super) struct NoLog;

impl<S> Digest<S> for NoLog {}

impl Recorder for NoLog {
    const ACTIVE: bool = false;

    fn room(&mut self, _: usize) -> &mut [Entry] {
        &mut []
    }

    fn commit(&mut self, _: usize) {}

    fn bytes(&self) -> usize {
        0
    }
}

#[derive(Default)]
pub(super) struct Log {
    /// Longer than `len`, so that the inner loop can write first and decide later.
    buffer: Vec<Entry>,
    len: usize,
    /// The length after the last try to digest.
    undigested: usize,
    /// How many pages of several copies are on the stack. Under one, no thread is the only one.
    open_copies: usize,
    /// What is already known of the accepting thread's way.
    path: Path,
}

impl Log {
    pub(super) fn clear(&mut self) {
        (self.len, self.undigested, self.open_copies) = (0, 0, 0);
        self.path.clear();
    }

    /// The whole way of the accepting thread, once the input is accepted.
    #[inline]
    pub(super) fn finish(&mut self, job: Job<'_>, links: &Links) -> &Path {
        self.path.extend(job, links, &self.buffer[..self.len]);
        &self.path
    }

    /// Lets go of what a large input needed.
    #[inline]
    pub(super) fn shrink(&mut self) {
        self.path.clear();
        if self.bytes() > KEPT_BYTES {
            *self = Self::default();
        }
    }

    /// How many entries lead up to a late step that left only one thread.
    fn decided(&self, links: &Links) -> Option<usize> {
        let entries = &self.buffer[..self.len];
        let ends = (1..=entries.len()).rev().take(DIGEST_SEARCH);
        ends.take_while(|&end| entries[end - 1].what <= marker::RUN)
            .find(|&end| {
                let (what, next) = (entries[end - 1].what, entries.get(end));
                what != marker::RUN
                    && next.is_none_or(|next| next.what != marker::RUN)
                    && links.get(what, 0).alone
            })
    }
}

/// Whatever is accepted in the end has come by way of a thread that was once the only one.
/// Following it back early keeps the log small enough for the processor's cache.
impl Digest<Threads> for Log {
    #[inline]
    fn digest(&mut self, job: Job<'_>, threads: &Threads) {
        if self.len < self.undigested + DIGEST_ENTRIES || self.open_copies > 0 {
            return;
        }
        if let Some(end) = self.decided(&threads.links) {
            self.path.extend(job, &threads.links, &self.buffer[..end]);
            self.buffer.copy_within(end..self.len, 0);
            self.len -= end;
        }
        self.undigested = self.len;
    }
}

impl Recorder for Log {
    const ACTIVE: bool = true;

    #[inline]
    fn room(&mut self, entries: usize) -> &mut [Entry] {
        if self.buffer.len() < self.len + entries {
            self.buffer.resize(self.len + entries, Entry::default());
        }
        &mut self.buffer[self.len..]
    }

    #[inline]
    fn commit(&mut self, entries: usize) {
        self.len += entries;
    }

    fn bytes(&self) -> usize {
        vec_bytes(&self.buffer) + self.path.bytes()
    }

    fn copies(&mut self, marker: u32, width: u32) {
        match marker {
            marker::SPLIT => self.open_copies += 1,
            _ => self.open_copies -= 1,
        }
        self.write(marker, width);
    }
}
