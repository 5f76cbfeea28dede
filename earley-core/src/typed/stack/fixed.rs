//! Where there is only one stack, trees are kept shallow.

use crate::error::Hint;

/// What to tell the user when there is no room.
pub const NO_ROOM: Hint = Hint::TypedDepth;

/// How many guarded calls a builder may nest.
const MAX_DEPTH: usize = 128;
/// How much stack they may use: large types have large frames, in a debug build above all.
const MAX_BYTES: usize = 256 << 10;

/// Runs `work`.
#[inline]
pub fn guard<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Whether this runs on an added stack.
pub fn has_grown() -> bool {
    false
}

/// Whether a builder that began at the address `base` may go to this depth.
pub fn has_room(depth: usize, base: usize, _memory: usize) -> bool {
    depth <= MAX_DEPTH && base.abs_diff(super::position()) <= MAX_BYTES
}
