//! What prefixes, chunks and readers ask of a grammar, with or without a lexer in front of it.

use alloc::boxed::Box;

use earley_tables::{Class, StartId};

use crate::error::{ErrorKind, Stop};
use crate::explain::is_skipped;
use crate::job::Job;
use crate::limits::{Limits, Meter};
use crate::parser::{Machine, RawParser, TokenMachine};
use crate::resumable::Ending;

/// The length of a prefix, and how it ends.
pub(super) type Prefix = (usize, Ending);

/// Each call is given all of the input so far.
pub(super) enum Recogniser<'p> {
    Characters(Machine<'p>),
    Tokens(Box<TokenMachine<'p>>),
}

impl<'p> Recogniser<'p> {
    pub(super) fn new(parser: &'p RawParser, start: StartId, limits: &Limits) -> Self {
        match parser.tables().lexer {
            Some(_) => Self::Tokens(Box::new(TokenMachine::new(parser, start, limits))),
            None => Self::Characters(Machine::new(parser, start, limits)),
        }
    }

    pub(super) fn restart(&mut self, start: StartId, limits: &Limits) {
        match self {
            Self::Characters(machine) => machine.restart(start, limits),
            Self::Tokens(machine) => machine.restart(start, limits),
        }
    }

    /// Reads as far as more input cannot matter.
    pub(super) fn advance(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Stop> {
        match self {
            Self::Characters(machine) => machine.advance(job, true, meter),
            Self::Tokens(machine) => machine.read(job, meter, |pass| pass.advance(true)),
        }
    }

    /// After that, whether the input is derived as it stands, with no matcher waiting for more.
    pub(super) fn is_complete(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<bool, Stop> {
        match self {
            Self::Characters(machine) => Ok(machine.position() == job.input.len()
                && (machine.ending(job, job.tables.alphabet.end(), meter)?).accepts),
            Self::Tokens(_) => match self.finish(job, meter) {
                Err(stop) if stop.kind == ErrorKind::Rejected => Ok(false),
                outcome => outcome.map(|()| true),
            },
        }
    }

    /// Succeeds if the input is accepted when it ends here. More may be read afterwards.
    pub(super) fn finish(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<(), Stop> {
        let machine = match self {
            Self::Characters(machine) => machine,
            Self::Tokens(machine) => return machine.try_out(job, meter, |pass| pass.finish()),
        };
        let (kind, offset) = (ErrorKind::Rejected, job.input.len());
        let is_waiting = machine.position() < offset;
        let ending = (machine.advance(job, false, meter))
            .and_then(|()| machine.ending(job, job.tables.alphabet.end(), meter));
        if is_waiting {
            // The matcher was told that nothing more comes, which may not stay true.
            machine.restart(job.start, &meter.limits);
        }
        ending?.accepts.then_some(()).ok_or(Stop { kind, offset })
    }

    /// The longest prefix, which must have `least` bytes. `None` if that depends on `more` input.
    pub(super) fn longest(
        &mut self,
        job: Job<'_>,
        least: usize,
        more: bool,
        meter: &mut Meter,
    ) -> Result<Option<Prefix>, Stop> {
        let machine = match self {
            Self::Characters(machine) => return machine.longest(job, least, more, meter),
            Self::Tokens(machine) => machine,
        };
        let (kind, length) = (ErrorKind::Rejected, job.input.len());
        machine.tokenizer.last_ending.get_or_insert_default();
        let is_final = machine.read(job, meter, |pass| match more {
            true => pass.advance(true).and_then(|()| pass.is_final()),
            false => pass.finish().map(|()| true),
        });
        let (found, offset) = match is_final {
            Ok(is_final) if more && !(is_final && length >= least) => return Ok(None),
            Ok(_) => (Some(length), length),
            Err(stop) if stop.kind == kind => {
                (machine.tokenizer.last_ending.flatten(), stop.offset)
            }
            Err(stop) => return Err(stop),
        };
        let found = found
            .filter(|&found| found >= least)
            .ok_or(Stop { kind, offset })?;
        Ok(Some((found, Ending::unguarded(true))))
    }

    /// Whether the input is nothing but what may stand before the start rule's first terminal.
    pub(super) fn is_skipped(&mut self, job: Job<'_>, limits: &Limits) -> bool {
        let Self::Tokens(machine) = self else {
            return is_skipped(job, limits);
        };
        let meter = &mut Meter::new(limits);
        let outcome = machine.read(job, meter, |pass| pass.advance(false));
        outcome.is_ok() && machine.tokenizer.tokens.codes.is_empty()
    }
}

impl Machine<'_> {
    /// The longest prefix, which must have `least` bytes. `None` if that depends on `more` input.
    ///
    /// The machine runs at full speed until the input is rejected. Mostly the prefix ends right there.
    /// If not, a second, slower pass asks at every position.
    fn longest(
        &mut self,
        job: Job<'_>,
        least: usize,
        more: bool,
        meter: &mut Meter,
    ) -> Result<Option<Prefix>, Stop> {
        let (kind, length) = (ErrorKind::Rejected, job.input.len());
        let offset = match self.advance(job, more, meter) {
            Ok(()) if more => {
                let is_final =
                    self.position() == length && length >= least && self.is_final(job, meter)?;
                return Ok(is_final.then_some((length, Ending::unguarded(true))));
            }
            Ok(()) => length,
            Err(stop) if stop.kind == kind => stop.offset,
            Err(stop) => return Err(stop),
        };
        let found = match self.ending(job, job.class_at(offset), meter)? {
            ending if ending.accepts => Some((offset, ending)),
            _ => self.last_ending(job, offset, meter)?,
        };
        let found = found.filter(|found| found.0 >= least);
        found.map(Some).ok_or(Stop { kind, offset })
    }

    /// Whether the input ends here, with the same tree, whatever comes next.
    fn is_final(&mut self, job: Job<'_>, meter: &mut Meter) -> Result<bool, Stop> {
        let alphabet = &job.tables.alphabet;
        if !self.ending(job, alphabet.end(), meter)?.accepts {
            return Ok(false);
        }
        for class in (0..alphabet.classes).map(Class) {
            if self.takes(job, class, meter)?
                || self.ending(job, class, meter)? != Ending::unguarded(true)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
