//! Room for the traits that recurse over typed trees, such as `Clone`, `PartialEq` and `Debug`.
//!
//! The input decides how deep a tree is. So each cycle of such calls passes through [`guard`],
//! which moves to a new stack when it must, where the target allows. Building a tree and dropping
//! it need none of this.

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
pub(super) use platform::{is_far_down, is_shallow};
