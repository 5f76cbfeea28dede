//! A part of the tables that is unpacked only if a parse needs it.

use core::fmt;
use core::ops::Deref;

/// A `T` that may still be encoded. A parse on the cached threads needs neither the transducer nor
/// any names, and a short one takes less time than unpacking those would.
pub struct Packed<T> {
    encoded: &'static [u8],
    unpack: fn(&'static [u8]) -> T,
    value: spin::Once<T>,
}

impl<T> Packed<T> {
    pub(crate) fn new(encoded: &'static [u8], unpack: fn(&'static [u8]) -> T) -> Self {
        Self {
            encoded,
            unpack,
            value: spin::Once::new(),
        }
    }
}

impl<T> From<T> for Packed<T> {
    fn from(value: T) -> Self {
        Self {
            encoded: &[],
            unpack: |_| unreachable!("it was never packed"),
            value: spin::Once::initialized(value),
        }
    }
}

impl<T> Deref for Packed<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.call_once(|| (self.unpack)(self.encoded))
    }
}

impl<T: Clone> Clone for Packed<T> {
    fn clone(&self) -> Self {
        T::clone(self).into()
    }
}

impl<T: PartialEq> PartialEq for Packed<T> {
    fn eq(&self, other: &Self) -> bool {
        T::eq(self, other)
    }
}

impl<T: Eq> Eq for Packed<T> {}

impl<T: fmt::Debug> fmt::Debug for Packed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}
