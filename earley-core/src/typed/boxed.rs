//! The box of recursive generated types, and the loop that drops a chain of them.
//!
//! A generated type cannot implement `Drop`, or users could not move its fields out. So the loop
//! is in the box. Before it drops its value, it asks the value to hand over the boxes inside it.
//! The value is then shallow, and the boxes that it gave up are treated in the same way, in turn.
//!
//! Only a type that implements [`Recursive`] can be asked. It would be unsound to do without the
//! trait, by letting each nested `drop` put its box on a queue for later: a user's type may drop a
//! box and then free what that box borrows.

use alloc::{boxed::Box, vec::Vec};
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, DerefMut};

use super::blanks::overwrite;
use super::guard::{guard, is_shallow};

/// A box, where a generated type holds itself.
///
/// Unlike with `Box`, a chain of these that a parser has built is dropped on a fixed amount of stack,
/// at any length and on any target.
///
/// Cloning, comparing, hashing and printing recurse, and so does dropping a chain that you made
/// with [`Boxed::new`]. With the `std` feature, on x86-64 and AArch64 Unix and on x86-64 Windows,
/// they move to a new stack when they need one, so they too work at any length.
pub struct Boxed<T>(Option<Box<Contents<T>>>);

#[derive(Clone)]
struct Contents<T> {
    value: T,
    /// [`drop_by_loop`] for `T`, if `T` is known to be [`Recursive`]. Its argument is untyped
    /// because `fn(Box<T>)` would keep a `Boxed<Tree<'long>>` from serving as a shorter-lived one.
    drop_by_loop: Option<unsafe fn(*mut ())>,
}

const FULL: &str = "a box is empty only while it is built or dropped";

impl<T> Boxed<T> {
    /// Moves `value` to the heap.
    #[inline]
    pub fn new(value: T) -> Self {
        Self(Some(Box::new(Contents {
            value,
            drop_by_loop: None,
        })))
    }

    /// Moves the value out.
    #[inline]
    pub fn into_inner(mut self) -> T {
        self.0.take().expect(FULL).value
    }
}

/// Boxes a value of a generated type, so that it will be dropped by a loop.
#[inline]
pub fn boxed<T: Recursive>(value: T) -> Boxed<T> {
    Boxed(Some(Box::new(Contents {
        value,
        drop_by_loop: Some(drop_by_loop::<T>),
    })))
}

/// The blank of a box, which has no contents yet. It must be given to [`fill_box`].
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn blank_box<T>() -> Boxed<T> {
    Boxed(None)
}

/// Puts a blank value in a blank box, and returns it to be filled in.
#[cfg_attr(debug_assertions, inline)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn fill_box<T: Recursive>(slot: &mut Boxed<T>, blank: impl FnOnce() -> T) -> &mut T {
    // With the memory there first, the blank is written straight into it.
    let memory = Box::new_uninit();
    let contents = Contents {
        value: blank(),
        drop_by_loop: Some(drop_by_loop::<T>),
    };
    &mut *overwrite::<Boxed<T>>(slot, Boxed(Some(Box::write(memory, contents))))
}

/// A type that can hand over the boxes through which it holds itself. `grammar!` implements it.
///
/// # Safety
/// It must be implemented for every choice of the type's lifetimes. A box chooses the
/// implementation when it is made, and may be holding shorter borrows by the time it is dropped.
#[allow(
    unsafe_code,
    reason = "`Drop` cannot ask for a bound that `Boxed` lacks"
)]
pub unsafe trait Recursive {
    /// Moves its nearest boxes to `pile`. After this, the value is fit only to be dropped.
    fn detach<'p>(&mut self, pile: &mut Pile<'p>)
    where
        Self: 'p;
}

#[allow(unsafe_code, reason = "see the trait")]
// SAFETY: this asks nothing of the lifetimes in `T`.
unsafe impl<T: Recursive> Recursive for Boxed<T> {
    #[inline]
    fn detach<'p>(&mut self, pile: &mut Pile<'p>)
    where
        Self: 'p,
    {
        if let Some(contents) = self.0.take() {
            pile.push(contents);
        }
    }
}

#[allow(unsafe_code, reason = "see the trait")]
// SAFETY: this asks nothing of the lifetimes in `T`.
unsafe impl<T: Recursive> Recursive for Option<T> {
    #[inline]
    fn detach<'p>(&mut self, pile: &mut Pile<'p>)
    where
        Self: 'p,
    {
        if let Some(item) = self {
            item.detach(pile);
        }
    }
}

#[allow(unsafe_code, reason = "see the trait")]
// SAFETY: this asks nothing of the lifetimes in `T`.
unsafe impl<T: Recursive> Recursive for Vec<T> {
    #[inline]
    fn detach<'p>(&mut self, pile: &mut Pile<'p>)
    where
        Self: 'p,
    {
        for item in self {
            item.detach(pile);
        }
    }
}

/// The boxes that have been detached and not yet dropped. They may be of several types.
pub struct Pile<'p> {
    /// It is kept apart so that dropping a plain chain allocates nothing.
    top: Option<Box<dyn Detached<'p> + 'p>>,
    below: Vec<Box<dyn Detached<'p> + 'p>>,
}

impl<'p> Pile<'p> {
    #[inline]
    fn push(&mut self, detached: Box<dyn Detached<'p> + 'p>) {
        if let Some(earlier) = self.top.replace(detached) {
            self.below.push(earlier);
        }
    }
}

trait Detached<'p> {
    /// Drops this one box, and leaves those inside it on `pile`.
    fn drop_onto(self: Box<Self>, pile: &mut Pile<'p>);
}

impl<'p, T: Recursive + 'p> Detached<'p> for Contents<T> {
    fn drop_onto(mut self: Box<Self>, pile: &mut Pile<'p>) {
        self.value.detach(pile);
    }
}

/// Drops a box and all that is in it. If the drop of a user's value panics, the pile is dropped as
/// the stack unwinds, and each box inside it starts a loop of its own.
///
/// # Safety
/// `contents` comes from `Box::<Contents<T>>::into_raw`, but for the lifetimes in `T`, which need
/// only last through this call.
#[allow(unsafe_code, reason = "see `Recursive`")]
unsafe fn drop_by_loop<T: Recursive>(contents: *mut ()) {
    // SAFETY: the caller gives up a box of this type. `Recursive` promises that `detach` relies on
    // no lifetime, and the pile is empty before this returns.
    let contents = unsafe { Box::from_raw(contents.cast::<Contents<T>>()) };
    let mut pile = Pile {
        top: None,
        below: Vec::new(),
    };
    contents.drop_onto(&mut pile);
    while let Some(next) = pile.top.take().or_else(|| pile.below.pop()) {
        next.drop_onto(&mut pile);
    }
}

impl<T> Drop for Boxed<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(contents) = self.0.take() {
            drop_contents(contents);
        }
    }
}

#[inline(never)]
#[allow(unsafe_code, reason = "see `Recursive`")]
fn drop_contents<T>(contents: Box<Contents<T>>) {
    // The loop looks through each value twice, so the first few levels are left to plain recursion.
    let by_loop = contents.drop_by_loop.filter(|_| !is_shallow());
    // Even the loop may be entered again, from inside a value of the user's.
    guard(|| match by_loop {
        // SAFETY: only `boxed` and `fill_box` set this function, and they do so for the type of the contents.
        Some(drop_by_loop) => unsafe { drop_by_loop(Box::into_raw(contents).cast()) },
        None => drop(contents),
    });
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0.as_ref().expect(FULL).value
    }
}

impl<T> DerefMut for Boxed<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0.as_mut().expect(FULL).value
    }
}

impl<T> AsRef<T> for Boxed<T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T: Clone> Clone for Boxed<T> {
    fn clone(&self) -> Self {
        guard(|| Self(self.0.clone()))
    }
}

impl<T: PartialEq> PartialEq for Boxed<T> {
    fn eq(&self, other: &Self) -> bool {
        guard(|| T::eq(self, other))
    }
}

impl<T: Eq> Eq for Boxed<T> {}

impl<T: PartialOrd> PartialOrd for Boxed<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        guard(|| T::partial_cmp(self, other))
    }
}

impl<T: Ord> Ord for Boxed<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        guard(|| T::cmp(self, other))
    }
}

impl<T: Hash> Hash for Boxed<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        guard(|| T::hash(self, state));
    }
}

impl<T: fmt::Debug> fmt::Debug for Boxed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        guard(|| T::fmt(self, f))
    }
}
