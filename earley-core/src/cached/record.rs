//! What a run writes down as it goes.

use super::semantics::LinksId;
use crate::job::Job;

/// One step that changed something. Usually `what` is the step's [`LinksId`] and `operand` its
/// position in the input. Otherwise `what` is a [`marker`].
#[derive(Clone, Copy, Default)]
pub(super) struct Record {
    pub(super) what: u32,
    pub(super) operand: u32,
}

/// The values of [`Record::what`] that do not stand for links.
pub(super) mod marker {
    /// The step in the record before this one was repeated on every terminal up to the offset in
    /// the operand.
    pub(in crate::cached) const REPEAT: u32 = u32::MAX - 2;
    /// A split made one copy of several. The operand is the number of threads in a copy.
    pub(in crate::cached) const SPLIT: u32 = u32::MAX - 1;
    /// A join made several copies of one. The operand is the number of threads in a copy.
    pub(in crate::cached) const JOIN: u32 = u32::MAX;
}

/// Where a run writes its steps. Recognising writes nothing.
pub(super) trait Recorder {
    /// Whether anything is written.
    const ACTIVE: bool;

    /// Room for at least `records` more, to be filled from the start and then committed.
    fn room(&mut self, records: usize) -> &mut [Record];

    fn commit(&mut self, records: usize);

    fn bytes(&self) -> usize;

    /// How many records there are.
    fn len(&self) -> usize {
        0
    }

    /// Takes back what was written after there were `len` records.
    fn truncate(&mut self, _len: usize) {}

    /// Notes that a page of several copies was pushed (`SPLIT`) or popped (`JOIN`).
    fn copies(&mut self, _marker: u32, _width: u32) {}

    fn write(&mut self, _what: u32, _operand: u32) {}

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

    fn room(&mut self, _: usize) -> &mut [Record] {
        &mut []
    }

    fn commit(&mut self, _: usize) {}

    fn bytes(&self) -> usize {
        0
    }
}
