//! What builders need to make values where they will lie.
//!
//! A parent is first made with a cheap placeholder, a *blank*, for each child. The child's builder then
//! fills that in. Blanks are passed as functions, so that they are made only once there is room for
//! them, and need not be copied there. That takes inlining, which a debug build is spared.

use alloc::vec::Vec;

/// Replaces a blank, which has nothing to drop.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn overwrite<T>(blank: &mut T, value: T) -> &mut T {
    core::mem::forget(core::mem::replace(blank, value));
    blank
}

/// Puts a blank in an empty option.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn fill_option<T>(option: &mut Option<T>, blank: impl FnOnce() -> T) -> &mut T {
    (overwrite(option, Some(blank())).as_mut()).expect("it has just been filled")
}

/// Adds a blank to a list.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn add_to_vec<T>(list: &mut Vec<T>, blank: impl Fn() -> T) -> &mut T {
    list.reserve(1);
    // Since there is room, the optimiser drops the part of `push` that would keep the blank aside.
    assert!(list.len() < list.capacity());
    list.push(blank());
    list.last_mut().expect("it has just been added")
}
