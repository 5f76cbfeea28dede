//! Room for recursion over typed trees, whose depth the input decides.
//!
//! Generated types cannot implement `Drop` by a loop, or users could not take them apart. So
//! their recursion calls [`guard`] once in every cycle, which changes stacks where it can.

// Keep the condition the same as that of the `corosensei` dependency.
#[cfg(all(
    feature = "grow-stack",
    not(miri),
    any(
        all(unix, any(target_arch = "x86_64", target_arch = "aarch64")),
        all(windows, target_arch = "x86_64")
    )
))]
#[path = "growing.rs"]
mod platform;

#[cfg(not(all(
    feature = "grow-stack",
    not(miri),
    any(
        all(unix, any(target_arch = "x86_64", target_arch = "aarch64")),
        all(windows, target_arch = "x86_64")
    )
)))]
#[path = "fixed.rs"]
mod platform;

pub use platform::guard;
pub(super) use platform::{NO_ROOM, has_grown, has_room};

/// An address in the caller's frame.
#[inline(always)]
pub(super) fn position() -> usize {
    let marker = 0u8;
    (&raw const marker).addr()
}
