//! The box of recursive generated types.

use alloc::boxed::Box;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Deref, DerefMut};

use super::stack::guard;

/// A box, where a generated type holds itself.
///
/// Unlike a `Box`, a chain of these can be dropped, cloned, compared and printed at any length:
/// the work moves to a new stack when the current one has had its share.
pub struct Boxed<T>(Option<Box<T>>);

const FULL: &str = "a box is emptied only as it goes away";

impl<T> Boxed<T> {
    /// Moves `value` to the heap.
    #[inline]
    pub fn new(value: T) -> Self {
        Self(Some(Box::new(value)))
    }

    /// Moves the value out.
    #[inline]
    pub fn into_inner(mut self) -> T {
        *self.0.take().expect(FULL)
    }
}

impl<T> Drop for Boxed<T> {
    #[inline]
    fn drop(&mut self) {
        let value = self.0.take();
        guard(|| drop(value));
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_deref().expect(FULL)
    }
}

impl<T> DerefMut for Boxed<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_deref_mut().expect(FULL)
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
        guard(|| self.0 == other.0)
    }
}

impl<T: Eq> Eq for Boxed<T> {}

impl<T: PartialOrd> PartialOrd for Boxed<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        guard(|| self.0.partial_cmp(&other.0))
    }
}

impl<T: Ord> Ord for Boxed<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        guard(|| self.0.cmp(&other.0))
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
