//! Where stacks cannot be changed, guards do nothing.

/// Runs `work`.
#[inline]
pub fn guard<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// Whether the guarded calls around this one have used much stack, which is not known here.
pub fn is_far_down() -> bool {
    false
}

/// Whether they have used little, which is not known either.
#[inline]
pub fn is_shallow() -> bool {
    false
}
