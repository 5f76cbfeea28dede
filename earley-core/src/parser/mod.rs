//! The untyped parser, which stands on all the engines.
//!
//! `dispatch` chooses an engine for a whole input and `machine` for one that is read in steps. Both
//! end in a bare `Stop` if they fail, of which `explain` makes an [`Error`]. The entry points, here
//! and in `forest` and `trace`, put the two together.

mod completion;
mod derivations;
mod dispatch;
mod dotted;
mod explain;
mod first_inputs;
mod forest;
mod jobs;
mod machine;
mod stats;
mod token_machine;
mod trace;
mod unclosed;

use alloc::vec::Vec;
use core::ops::Range;

use earley_tables::{StartId, Tables};

use crate::derivation::Derivation;
use crate::error::Error;
use crate::limits::{Limits, Meter};
use crate::matcher::Matcher;
pub use derivations::Derivations;
pub use dispatch::{Engines, RawParser};
pub(crate) use machine::Machine;
pub use stats::{Engine, Stats};
pub(crate) use token_machine::TokenMachine;
pub(crate) use unclosed::{indentation, line_start};

impl RawParser {
    /// Whether the start rule derives `input`.
    #[inline]
    pub fn recognize(&self, start: StartId, input: &[u8], limits: &Limits) -> Result<(), Error> {
        let meter = &mut Meter::for_input(limits, input.len());
        (self.job(start, input, limits))
            .and_then(|job| self.recognize_job(job, meter))
            .map_err(|stop| self.explain(stop, start, input, limits))
    }

    /// The spans of the comments that a `#![language]` grammar skips in `input`, if it derives that.
    pub fn comments(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Result<Vec<Range<usize>>, Error> {
        let meter = &mut Meter::for_input(limits, input.len());
        (self.job(start, input, limits))
            .and_then(|job| self.comments_of_job(job, meter))
            .map_err(|stop| self.explain(stop, start, input, limits))
    }

    /// The first derivation of `input`.
    #[inline]
    pub fn derive(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Result<Derivation, Error> {
        // The direct engine heeds no limits, but it gives up long before the default ones.
        if *limits == Limits::new()
            && let Some(derivation) = self.derive_directly(start, input)
        {
            return Ok(derivation);
        }
        let meter = &mut Meter::for_input(limits, input.len());
        (self.job(start, input, limits))
            .and_then(|job| self.derive_job(job, meter))
            .map_err(|stop| self.explain(stop, start, input, limits))
    }
}

/// A [`RawParser`] in a `static`, as generated code declares it.
pub struct StaticParser {
    encoded: &'static [u8],
    matchers: &'static [Matcher],
    mistakes: Option<fn() -> &'static RawParser>,
    parser: spin::Once<RawParser>,
}

impl StaticParser {
    /// Wraps the output of [`Tables::encode`].
    pub const fn new(encoded: &'static [u8], matchers: &'static [Matcher]) -> Self {
        Self {
            encoded,
            matchers,
            mistakes: None,
            parser: spin::Once::new(),
        }
    }

    /// Adds the parser of the same grammar with its `#[error]` alternatives.
    pub const fn with_mistakes(mut self, mistakes: fn() -> &'static RawParser) -> Self {
        self.mistakes = Some(mistakes);
        self
    }

    /// The parser, unpacked on first use.
    #[inline]
    pub fn get(&self) -> &RawParser {
        self.parser.call_once(|| self.unpack())
    }

    fn unpack(&self) -> RawParser {
        let mut parser = RawParser::new(Tables::decode(self.encoded), self.matchers.into());
        parser.mistakes = self.mistakes;
        parser.starting_directly()
    }
}
