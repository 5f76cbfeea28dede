//! The messages of a reader, one after another.

use alloc::vec::Vec;
use core::fmt;
use std::io::{self, Read};

use earley_tables::Unit;

use super::entry::Entry;
use super::matched::Match;
use super::recogniser::{Prefix, Recogniser};
use super::text::{Input, overflow, window};
use crate::error::{Error, ErrorKind, Position, Stop};

use crate::limits::Meter;

/// The least room that a read is given.
const CHUNK: usize = 32 << 10;

/// Why [`Messages`] has no next message. Either way it can be asked again.
#[derive(Debug)]
pub enum ReadError {
    /// The message is bad, or passes a limit. Its offset, line and column count from the start of
    /// the stream. The next call skips it.
    Parse(Error),
    /// The reader failed. Nothing is lost: after `WouldBlock` or `TimedOut`, the next call goes on.
    Io(io::Error),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Parse(error) => error.fmt(f),
            Self::Io(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for ReadError {}

/// The messages of a reader `S`: each is the longest prefix of what is left that the start rule
/// derives, and is never empty. It holds one message at a time, and what was read beyond it.
///
/// `I` is the input's type. `R` is the start rule's generated type, or `()` for a `Grammar`.
pub struct Messages<'p, S, I: ?Sized = str, R = ()> {
    entry: Entry<'p, I, R>,
    recogniser: Recogniser<'p>,
    meter: Meter,
    reader: S,
    buffer: Buffer,
    delimiter: Vec<u8>,
    /// Whether a bad message is being skipped.
    is_recovering: bool,
}

/// What has been read. `counted <= start <= checked <= filled`.
struct Buffer {
    bytes: Vec<u8>,
    /// The place in the stream of the byte at `counted`. Lines are counted in large strides.
    place: Position,
    counted: usize,
    /// How many bytes have been dropped from the front.
    dropped: u64,
    start: usize,
    /// The end of the whole terminals.
    checked: usize,
    /// Whether what stands there will never be one.
    is_broken: bool,
    filled: usize,
    is_at_end: bool,
}

impl<'p, I: ?Sized + Input, R> Entry<'p, I, R> {
    /// The messages of `reader`.
    pub fn messages<S: Read>(self, reader: S) -> Messages<'p, S, I, R> {
        Messages {
            entry: self,
            recogniser: self.recogniser(),
            meter: Meter::new(&self.limits),
            reader,
            buffer: Buffer {
                bytes: Vec::new(),
                place: Position::START,
                counted: 0,
                dropped: 0,
                start: 0,
                checked: 0,
                is_broken: false,
                filled: 0,
                is_at_end: false,
            },
            delimiter: b"\n".into(),
            is_recovering: false,
        }
    }
}

impl<S: Read, I: ?Sized + Input, R> Messages<'_, S, I, R> {
    /// After a bad message, go on behind the first `delimiter` that ends after the error. The
    /// default is LF. With an empty one, go on behind the terminal at fault.
    #[must_use]
    pub fn resume_after(mut self, delimiter: impl AsRef<[u8]>) -> Self {
        self.delimiter = delimiter.as_ref().into();
        self
    }

    /// The next message, or `None` at the end of the stream. It reads only while the message could
    /// be longer, so one that nothing can extend is given without waiting.
    pub fn next_message(&mut self) -> Option<Result<Match<'_, I, R>, ReadError>> {
        let (length, ending) = loop {
            self.is_recovering = self.is_recovering && !self.buffer.skip_past::<I>(&self.delimiter);
            if self.buffer.is_at_end && self.buffer.start == self.buffer.filled {
                return None;
            }
            match self.poll() {
                Ok(Some(prefix)) => break prefix,
                Ok(None) => {}
                Err(stop) => return self.give_up_on_message(stop).map(Err),
            }
            let unit = self.entry.parser.tables().unit();
            if let Err(error) = self.buffer.read::<I>(&mut self.reader, unit) {
                return Some(Err(ReadError::Io(error)));
            }
        };
        self.restart();
        let buffer = &mut self.buffer;
        let offset = buffer.dropped + buffer.start as u64;
        let whole = &buffer.bytes[buffer.start..buffer.checked];
        buffer.start += length;
        let input = (I::from_checked(&whole[..length]), whole);
        Some(Ok(Match::new(self.entry, input, ending, offset)))
    }

    /// The reader, for answering on the same connection.
    pub fn get_mut(&mut self) -> &mut S {
        &mut self.reader
    }

    /// The reader, and what was read from it beyond the last message.
    pub fn into_parts(self) -> (S, Vec<u8>) {
        (self.reader, self.buffer.unread().into())
    }

    /// The next message, if what has been read decides it.
    fn poll(&mut self) -> Result<Option<Prefix>, Stop> {
        let (buffer, overflow) = (&self.buffer, overflow(&self.entry.limits));
        if self.is_recovering || buffer.unread().is_empty() {
            return Ok(None);
        }
        let input = window::<I>(&buffer.bytes[buffer.start..buffer.checked], overflow.offset);
        let is_too_long = input.len() > overflow.offset;
        let more = is_too_long || !(buffer.is_at_end || buffer.is_broken);
        match (self.recogniser).longest(self.entry.job(input), 1, more, &mut self.meter)? {
            Some((length, _)) if length > overflow.offset => Err(overflow),
            None if is_too_long => Err(overflow),
            found => Ok(found),
        }
    }

    /// Explains a stop and sets about recovering, unless all that is left is skipped text.
    #[cold]
    fn give_up_on_message(&mut self, stop: Stop) -> Option<ReadError> {
        self.restart();
        let (entry, buffer) = (&self.entry, &mut self.buffer);
        let place = buffer.count_lines(entry.parser.tables().unit());
        let (unread, is_rejected) = (buffer.unread(), stop.kind == ErrorKind::Rejected);
        if entry.is_blank(stop, unread) {
            buffer.skip_to::<I>(buffer.filled);
            return None;
        }
        let error =
            if is_rejected && buffer.is_broken && buffer.start + stop.offset == buffer.checked {
                Error::not_utf8(unread, stop.offset)
            } else {
                entry.explain(stop, unread)
            };
        // The delimiter may be what is at fault, in whole or in part.
        let skipped = match self.delimiter.len() {
            0 => error.span().end.max(stop.offset + 1).min(unread.len()),
            length => (stop.offset + 1).saturating_sub(length).min(unread.len()),
        };
        buffer.skip_to::<I>(buffer.start + skipped);
        self.is_recovering = !self.delimiter.is_empty();
        Some(ReadError::Parse(error.shifted(place)))
    }

    fn restart(&mut self) {
        self.recogniser
            .restart(self.entry.start, &self.entry.limits);
        self.meter = Meter::new(&self.entry.limits);
    }
}

impl Buffer {
    fn unread(&self) -> &[u8] {
        &self.bytes[self.start..self.filled]
    }

    /// The place of `start`.
    fn count_lines(&mut self, unit: Unit) -> Position {
        self.place = self
            .place
            .after(&self.bytes[self.counted..self.start], unit);
        self.counted = self.start;
        self.place
    }

    fn read<I: ?Sized + Input>(&mut self, reader: &mut impl Read, unit: Unit) -> io::Result<()> {
        if self.start > 0 {
            self.count_lines(unit);
            self.bytes.copy_within(self.start..self.filled, 0);
            self.dropped += self.start as u64;
            (self.checked, self.filled) = (self.checked - self.start, self.filled - self.start);
            (self.counted, self.start) = (0, 0);
        }
        // It grows by half, and shrinks again after a large message.
        let wanted = self.filled + self.filled / 2 + 2 * CHUNK;
        if self.bytes.len() < self.filled + CHUNK || self.bytes.len() > 4 * wanted {
            self.bytes
                .reserve_exact(wanted.saturating_sub(self.bytes.len()));
            self.bytes.resize(wanted, 0);
            self.bytes.shrink_to_fit();
        }
        let count = loop {
            match reader.read(&mut self.bytes[self.filled..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome?,
            }
        };
        (self.filled, self.is_at_end) = (self.filled + count, count == 0);
        self.check::<I>();
        Ok(())
    }

    fn check<I: ?Sized + Input>(&mut self) {
        let (added, is_broken) = I::check(&self.bytes[self.checked..self.filled]);
        self.checked += added;
        self.is_broken = is_broken || self.is_at_end && self.checked < self.filled;
    }

    fn skip_to<I: ?Sized + Input>(&mut self, start: usize) {
        self.start = start;
        // Each byte is checked once, unless a delimiter cuts a character in two.
        if start >= self.checked || I::align(&self.bytes[..self.checked], start) != start {
            self.checked = start;
            self.check::<I>();
        }
    }

    /// Skips to just after the delimiter and returns true, or as far as it surely is not.
    fn skip_past<I: ?Sized + Input>(&mut self, delimiter: &[u8]) -> bool {
        let unread = self.unread();
        let found = unread
            .windows(delimiter.len())
            .position(|part| part == delimiter);
        let skipped = match found {
            Some(at) => at + delimiter.len(),
            None if self.is_at_end => unread.len(),
            None => unread.len().saturating_sub(delimiter.len() - 1),
        };
        self.skip_to::<I>(self.start + skipped);
        found.is_some()
    }
}

impl<S, I: ?Sized, R> fmt::Debug for Messages<'_, S, I, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Messages")
            .field("offset", &(self.buffer.dropped + self.buffer.start as u64))
            .finish_non_exhaustive()
    }
}
