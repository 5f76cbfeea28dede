//! One input that arrives in chunks.

use alloc::vec::Vec;
use core::fmt;

use super::entry::Entry;
use super::matched::Match;
use super::recogniser::Recogniser;
use super::text::{Input, overflow};
use crate::error::Error;
use crate::limits::Meter;
use crate::resumable::Ending;

/// What a [`Feeder`] says of an input that is not wrong so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The rule derives the input so far. It may derive a longer one too.
    Complete,
    /// It does not, or a matcher function or a half-read character waits for more.
    NeedsMore,
}

/// Recognises one input as its chunks arrive. However the input is cut, even inside a character,
/// the answers are the same and the time is that of one pass.
///
/// It keeps the input, to explain a rejection and to make the tree. `I` is the input's type. `R` is
/// the start rule's generated type, or `()` for a `Grammar`.
pub struct Feeder<'p, I: ?Sized = str, R = ()> {
    entry: Entry<'p, I, R>,
    recogniser: Recogniser<'p>,
    meter: Meter,
    buffer: Vec<u8>,
    /// How much of the buffer is whole terminals.
    checked: usize,
    failure: Option<Error>,
}

impl<'p, I: ?Sized + Input, R> Entry<'p, I, R> {
    /// A feeder that has been given nothing yet.
    pub fn feeder(self) -> Feeder<'p, I, R> {
        Feeder {
            entry: self,
            recogniser: self.recogniser(),
            meter: Meter::new(&self.limits),
            buffer: Vec::new(),
            checked: 0,
            failure: None,
        }
    }
}

impl<I: ?Sized + Input, R> Feeder<'_, I, R> {
    /// Adds a chunk. An error says where the input went wrong, counting from its first chunk, and
    /// is the answer to every call until [`reset`](Self::reset).
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>) -> Result<Progress, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        (self.read(chunk.as_ref())).inspect_err(|error| self.failure = Some(error.clone()))
    }

    fn read(&mut self, chunk: &[u8]) -> Result<Progress, Error> {
        let overflow = overflow(&self.entry.limits);
        let room = overflow.offset - self.buffer.len();
        self.buffer.extend(&chunk[..chunk.len().min(room)]);
        let (added, is_broken) = I::check(&self.buffer[self.checked..]);
        self.checked += added;

        let explain = |stop| self.entry.explain(stop, &self.buffer);
        let job = self.entry.job(&self.buffer[..self.checked]);
        (self.recogniser.advance(job, &mut self.meter)).map_err(explain)?;
        if is_broken {
            return Err(Error::not_utf8(&self.buffer, self.checked));
        }
        if chunk.len() > room {
            return Err(explain(overflow));
        }
        let is_complete = self.checked == self.buffer.len()
            && (self.recogniser.is_complete(job, &mut self.meter)).map_err(explain)?;
        Ok(match is_complete {
            true => Progress::Complete,
            false => Progress::NeedsMore,
        })
    }

    /// The answer if the input ends here. More may be fed afterwards.
    pub fn finish(&mut self) -> Result<Match<'_, I, R>, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let (job, meter) = (
            self.entry.job(&self.buffer[..self.checked]),
            &mut self.meter,
        );
        if self.checked < self.buffer.len() {
            return Err(Error::not_utf8(&self.buffer, self.checked));
        }
        (self.recogniser.finish(job, meter)).map_err(|stop| self.entry.explain(stop, job.input))?;
        let input = (I::from_checked(job.input), job.input);
        Ok(Match::new(self.entry, input, Ending::unguarded(true), 0))
    }

    /// All that has been fed.
    pub fn as_bytes(&self) -> &[u8] {
        &self.buffer
    }

    /// Forgets the input, to start on another.
    pub fn reset(&mut self) {
        self.recogniser
            .restart(self.entry.start, &self.entry.limits);
        self.meter = Meter::new(&self.entry.limits);
        (self.buffer, self.checked, self.failure) = (Vec::new(), 0, None);
    }
}

impl<I: ?Sized, R> fmt::Debug for Feeder<'_, I, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feeder")
            .field("fed", &self.buffer.len())
            .field("failure", &self.failure)
            .finish_non_exhaustive()
    }
}
