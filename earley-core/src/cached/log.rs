//! The records of a run of the threads, from which the path of the accepting thread is found.

use alloc::vec::Vec;

use super::contests;
use super::intern::vec_bytes;
use super::path::Path;
use super::record::{Digest, Record, Recorder, marker};
use super::threads::{Links, Threads};
use crate::job::Job;
use crate::limits::Meter;
use crate::resumable::Halt;

/// The most bytes of buffers that are kept for the next parse.
const KEPT_BYTES: usize = 1 << 20;
/// How many records are written between tries to move them to the path.
const DIGEST_RECORDS: usize = 1024;
/// How far back such a try looks for a step that left one thread.
const DIGEST_SEARCH: usize = 64;

#[derive(Default)]
pub(super) struct Log {
    /// The first `len` elements are the records. There is room after them, so that the inner loop
    /// can write a record without a branch, and count it only if it matters.
    buffer: Vec<Record>,
    len: usize,
    /// The length after the last try to digest.
    undigested: usize,
    /// How many pages of several copies are on the stack. While there is one, a thread that seems
    /// to be alone stands for several, so nothing can be digested.
    open_copies: usize,
    /// The part of the accepting thread's path that is already known.
    path: Path,
}

impl Log {
    pub(super) fn clear(&mut self) {
        (self.len, self.undigested, self.open_copies) = (0, 0, 0);
        self.path.clear();
    }

    /// The whole path of the accepting thread, once the input is accepted.
    #[inline]
    pub(super) fn finish(&mut self, job: Job<'_>, links: &Links) -> &Path {
        self.path.extend(job, links, &self.buffer[..self.len]);
        &self.path
    }

    /// The same if the longest phrase wins. Such a log is never digested, since a contest may have
    /// to look back beyond a step that left one thread.
    pub(super) fn finish_contests(
        &mut self,
        job: Job<'_>,
        links: &Links,
        meter: &mut Meter,
    ) -> Result<&Path, Halt> {
        contests::follow(
            job,
            (links, &self.buffer[..self.len]),
            &mut self.path,
            meter,
        )?;
        Ok(&self.path)
    }

    /// Lets go of what a large input needed.
    #[inline]
    pub(super) fn shrink(&mut self) {
        self.path.clear();
        if self.bytes() > KEPT_BYTES {
            *self = Self::default();
        }
    }

    /// Looks among the last records for a step that left only one thread, and returns how many
    /// records lead up to and include it.
    fn decided(&self, links: &Links) -> Option<usize> {
        let records = &self.buffer[..self.len];
        let ends = (1..=records.len()).rev().take(DIGEST_SEARCH);
        ends.take_while(|&end| records[end - 1].what <= marker::REPEAT)
            .find(|&end| {
                let (what, next) = (records[end - 1].what, records.get(end));
                what != marker::REPEAT
                    && next.is_none_or(|next| next.what != marker::REPEAT)
                    && links.get(what, 0).alone
            })
    }
}

/// If a step left only one thread, then whichever thread is accepted in the end descends from it.
/// Its path can be followed back at once and those records dropped, which keeps the log small
/// enough for the processor's cache.
impl Digest<Threads> for Log {
    #[inline]
    fn digest(&mut self, job: Job<'_>, threads: &Threads) {
        if self.len < self.undigested + DIGEST_RECORDS || self.open_copies > 0 {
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
    fn room(&mut self, records: usize) -> &mut [Record] {
        if self.buffer.len() < self.len + records {
            self.buffer.resize(self.len + records, Record::default());
        }
        &mut self.buffer[self.len..]
    }

    #[inline]
    fn write(&mut self, what: u32, operand: u32) {
        let record = Record { what, operand };
        match self.buffer.get_mut(self.len) {
            Some(free) => *free = record,
            None => self.buffer.push(record),
        }
        self.len += 1;
    }

    #[inline]
    fn commit(&mut self, records: usize) {
        self.len += records;
    }

    fn bytes(&self) -> usize {
        vec_bytes(&self.buffer) + self.path.bytes()
    }

    fn len(&self) -> usize {
        self.len
    }

    fn truncate(&mut self, len: usize) {
        self.len = len;
    }

    fn copies(&mut self, marker: u32, width: u32) {
        match marker {
            marker::SPLIT => self.open_copies += 1,
            _ => self.open_copies = self.open_copies.saturating_sub(1),
        }
        self.write(marker, width);
    }
}
