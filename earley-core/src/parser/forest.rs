//! The entry points that need every tree of an input.

use earley_tables::StartId;

use super::dispatch::RawParser;
use crate::derivation::Derivation;
use crate::error::{Error, Stop, stop_at};
use crate::forest::{RawForest, assemble};
use crate::job::Job;
use crate::limits::{Limits, Meter};

impl RawParser {
    /// Every tree of `input`.
    pub fn forest(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Result<RawForest, Error> {
        (self.job(start, input, limits))
            .and_then(|job| self.forest_of_job(job, limits, false))
            .map_err(|stop| self.explain(stop, start, input, limits))
    }

    /// The cached engine cannot serve a prefix whose end `is_guarded`.
    pub(crate) fn forest_of_job(
        &self,
        job: Job<'_>,
        limits: &Limits,
        is_guarded: bool,
    ) -> Result<RawForest, Stop> {
        let meter = &mut Meter::for_input(limits, job.input.len());
        let only = if is_guarded {
            None
        } else {
            self.sole_derivation(job, meter)?
        };
        match only {
            Some(only) => RawForest::single(only, meter).map_err(stop_at(job.input.len())),
            None => self.charted_forest(job, meter),
        }
    }

    /// The derivation of `input`, if it has just one tree.
    pub fn derive_strict(
        &self,
        start: StartId,
        input: &[u8],
        limits: &Limits,
    ) -> Result<Derivation, Error> {
        let explain = |stop| self.explain(stop, start, input, limits);
        let job = self.job(start, input, limits).map_err(explain)?;
        let meter = &mut Meter::for_input(limits, input.len());
        if let Some(only) = self.sole_derivation(job, meter).map_err(explain)? {
            return Ok(only);
        }
        let raw = self.charted_forest(job, meter).map_err(explain)?;
        let forest = assemble(input, &job.tables.kinds, raw);
        let ambiguity = forest.ambiguities().next();
        match ambiguity {
            Some(ambiguity) => Err(Error::ambiguous(ambiguity, input, job.tables.unit())),
            None => Ok(forest.raw.into_owned().first),
        }
    }
}
