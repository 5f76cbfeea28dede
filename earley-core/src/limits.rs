//! Bounds on what one parse may cost.

use core::fmt;

/// Bounds on what one parse may cost. Passing one gives [`ErrorKind::Limit`], not a rejection.
///
/// [`ErrorKind::Limit`]: crate::error::ErrorKind::Limit
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) input: usize,
    pub(crate) nesting: usize,
    pub(crate) work: u64,
    pub(crate) memory: usize,
    /// While the memory limit is the default, it is at least this much for each byte of input.
    memory_per_byte: usize,
    pub(crate) cache: usize,
    pub(crate) errors: usize,
}

/// The longest input whose offsets fit the engine's 32-bit positions.
const MAX_INPUT: usize = u32::MAX as usize - 1;

impl Limits {
    /// The defaults, which each setter states.
    pub const fn new() -> Self {
        Self {
            input: MAX_INPUT,
            nesting: 10_000_000,
            work: 1_000_000_000,
            memory: 768 << 20,
            memory_per_byte: 64,
            cache: 32 << 20,
            errors: 100,
        }
    }

    /// The longest input, in bytes or tokens. The default, just under 4 GiB, is also the most.
    #[must_use]
    pub const fn input(mut self, length: usize) -> Self {
        self.input = if length < MAX_INPUT {
            length
        } else {
            MAX_INPUT
        };
        self
    }

    /// How deeply rules may nest. The default is 10,000,000.
    #[must_use]
    pub const fn nesting(mut self, depth: usize) -> Self {
        self.nesting = depth;
        self
    }

    /// How many steps, of a few nanoseconds each, a parse may take beyond reading its input
    /// through the cache. The default is 1,000,000,000.
    #[must_use]
    pub const fn work(mut self, steps: u64) -> Self {
        self.work = steps;
        self
    }

    /// How many bytes a parse may hold, beside the input and the cache. The default is 768 MiB, or
    /// 64 times the length of the input if that is more and the cached engine can parse it, since a
    /// tree can have nodes for every byte.
    #[must_use]
    pub const fn memory(mut self, bytes: usize) -> Self {
        (self.memory, self.memory_per_byte) = (bytes, 0);
        self
    }

    /// How many bytes the cache of one thread may hold. A full cache is emptied, which costs time
    /// and is no error. The default is 32 MiB.
    #[must_use]
    pub const fn cache(mut self, bytes: usize) -> Self {
        self.cache = bytes;
        self
    }

    /// How many errors recovery repairs before it leaves out the rest of the input. The default is
    /// 100, and the least is 1.
    #[must_use]
    pub const fn errors(mut self, count: usize) -> Self {
        self.errors = if count == 0 { 1 } else { count };
        self
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// Which of the [`Limits`] was passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::input`].
    Input,
    /// [`Limits::nesting`].
    Nesting,
    /// [`Limits::work`].
    Work,
    /// [`Limits::memory`].
    Memory,
    /// [`Limits::errors`].
    Errors,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Limit::Input => "input length",
            Limit::Nesting => "nesting",
            Limit::Work => "work",
            Limit::Memory => "memory",
            Limit::Errors => "error",
        })
    }
}

/// What one parse has left to spend.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    pub(crate) limits: Limits,
    pub(crate) work_left: u64,
    /// The memory limit without what a long input adds to it.
    base_memory: usize,
}

impl Meter {
    #[inline]
    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            limits: *limits,
            work_left: limits.work,
            base_memory: limits.memory,
        }
    }

    /// The meter for parsing a whole input of `length` bytes.
    #[inline]
    pub(crate) fn for_input(limits: &Limits, length: usize) -> Self {
        let memory = limits
            .memory
            .max(limits.memory_per_byte.saturating_mul(length));
        Self {
            limits: Limits { memory, ..*limits },
            ..Self::new(limits)
        }
    }

    /// Takes back what a long input added to the memory limit, which is meant for linear work.
    pub(crate) fn expect_the_worst(&mut self) {
        self.limits.memory = self.base_memory;
    }

    /// Pays for `steps` of work, each of at most about five nanoseconds in a release build.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.work_left = self
            .work_left
            .checked_sub(steps as u64)
            .ok_or(Limit::Work)?;
        Ok(())
    }

    /// Checks the bytes that the parse now holds.
    #[inline]
    pub(crate) fn hold(&self, bytes: usize) -> Result<(), Limit> {
        if bytes > self.limits.memory {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }

    /// Checks a depth of nesting.
    #[inline]
    pub(crate) fn nest(&self, depth: usize) -> Result<(), Limit> {
        if depth > self.limits.nesting {
            Err(Limit::Nesting)
        } else {
            Ok(())
        }
    }
}
