//! The direct engine's turn, which lasts for the first few kilobytes that a parser is given.

use core::sync::atomic::Ordering;

use earley_tables::StartId;

use super::dispatch::RawParser;
use crate::derivation::Derivation;
use crate::direct;
use crate::job::Job;

/// About this many bytes take the direct engine as long as it takes to fill a small grammar's cache.
const DIRECT_BYTES: usize = 4096;

impl RawParser {
    /// The same parser, but it derives its first few kilobytes without a cache. That pays where making
    /// the parser has itself taken next to no time.
    #[must_use]
    pub fn starting_directly(self) -> Self {
        let bytes = if self.tables().lexer.is_none() {
            DIRECT_BYTES
        } else {
            0
        };
        self.direct_bytes.store(bytes, Ordering::Relaxed);
        self
    }

    /// The chosen derivation, if it is still the direct engine's turn and that finds it. Once it has
    /// failed, or been given an input that is too long for it, its turn is over.
    #[inline]
    pub fn derive_directly(&self, start: StartId, input: &[u8]) -> Option<Derivation> {
        match self.direct_bytes.load(Ordering::Relaxed) {
            0 => None,
            left => self.take_direct_turn(self.unlimited_job(start, input), left),
        }
    }

    #[cold]
    fn take_direct_turn(&self, job: Job<'_>, left: usize) -> Option<Derivation> {
        // Threads that race here may miscount, which changes no result.
        let left = left.checked_sub(job.input.len() + 1);
        let derivation = left.and_then(|_| direct::derive(job));
        let left = left.filter(|_| derivation.is_some()).unwrap_or(0);
        self.direct_bytes.fetch_min(left, Ordering::Relaxed);
        derivation
    }
}
