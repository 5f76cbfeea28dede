//! Text and bytes, and how much of a growing buffer the engine may see.

use crate::error::{ErrorKind, Stop};
use crate::limits::{Limit, Limits};

mod sealed {
    pub trait Sealed {}

    impl Sealed for str {}
    impl Sealed for [u8] {}
}

/// What a grammar reads: `str`, or `[u8]` if it is over bytes.
pub trait Input: AsRef<[u8]> + sealed::Sealed {
    /// How many of the bytes are whole terminals, and whether what follows can never be one.
    #[doc(hidden)]
    fn check(bytes: &[u8]) -> (usize, bool);

    /// The first terminal boundary from `at` on.
    #[doc(hidden)]
    fn align(bytes: &[u8], at: usize) -> usize;

    /// Takes bytes that have been checked.
    #[doc(hidden)]
    fn from_checked(bytes: &[u8]) -> &Self;

    #[doc(hidden)]
    fn split_at_offset(&self, at: usize) -> (&Self, &Self);
}

impl Input for str {
    fn check(bytes: &[u8]) -> (usize, bool) {
        match str::from_utf8(bytes) {
            Ok(_) => (bytes.len(), false),
            Err(error) => (error.valid_up_to(), error.error_len().is_some()),
        }
    }

    fn align(bytes: &[u8], at: usize) -> usize {
        at + (bytes[at..].iter().take_while(|&&byte| byte & 0xC0 == 0x80)).count()
    }

    fn from_checked(bytes: &[u8]) -> &Self {
        str::from_utf8(bytes).expect("the engine is shown only UTF-8")
    }

    fn split_at_offset(&self, at: usize) -> (&Self, &Self) {
        self.split_at(at)
    }
}

impl Input for [u8] {
    fn check(bytes: &[u8]) -> (usize, bool) {
        (bytes.len(), false)
    }

    fn align(_: &[u8], at: usize) -> usize {
        at
    }

    fn from_checked(bytes: &[u8]) -> &Self {
        bytes
    }

    fn split_at_offset(&self, at: usize) -> (&Self, &Self) {
        self.split_at(at)
    }
}

/// The stop for the first byte that a buffer may not hold. A stream's buffer is the parser's own,
/// so the memory limit bounds it too.
pub(super) fn overflow(limits: &Limits) -> Stop {
    let (limit, offset) = match limits.input <= limits.memory {
        true => (Limit::Input, limits.input),
        false => (Limit::Memory, limits.memory),
    };
    let kind = ErrorKind::Limit(limit);
    Stop { kind, offset }
}

/// The whole terminals that are looked at to find a match of at most `most` bytes.
pub(super) fn window<I: Input + ?Sized>(checked: &[u8], most: usize) -> &[u8] {
    match most < checked.len() {
        true => &checked[..I::align(checked, most + 1)],
        false => checked,
    }
}
