//! Where the values of recursive rules wait between one step of a loop and the next.
//!
//! Each loop has a generated struct of these. It owns whatever the loop has built so far, so
//! if an action fails or panics, dropping the struct drops each value once.

use alloc::vec::Vec;

const BALANCED: &str = "a builder takes only what it has put";

/// Lends a new struct of values to a loop. Out of line, it takes no room in the caller's frame.
#[inline(never)]
pub fn with_values<V: Default, T>(run: impl FnOnce(&mut V) -> T) -> T {
    run(&mut V::default())
}

/// One field of a recursive rule, for each open node that has begun to fill it.
pub struct FieldStack<T>(Vec<T>);

impl<T> FieldStack<T> {
    /// Puts the field aside while a child is built.
    #[inline]
    pub fn push(&mut self, field: T) {
        self.0.push(field);
    }

    /// Takes the field back.
    #[inline]
    pub fn pop(&mut self) -> T {
        self.0.pop().expect(BALANCED)
    }

    /// The field, where it lies.
    #[inline]
    pub fn top(&mut self) -> &mut T {
        self.0.last_mut().expect(BALANCED)
    }
}

impl FieldStack<u32> {
    /// Counts down the rounds of a repetition such as `3x`, and forgets the count after the last.
    #[inline]
    pub fn another_round(&mut self) -> bool {
        let left = self.pop().checked_sub(1);
        self.0.extend(left);
        left.is_some()
    }
}

impl<T> Default for FieldStack<T> {
    #[inline]
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// The value of a recursive rule, from the step that makes it to the next, which takes it.
pub struct ValueSlot<T>(Option<T>);

impl<T> ValueSlot<T> {
    /// Leaves the value for the parent.
    #[inline]
    pub fn put(&mut self, value: T) {
        debug_assert!(self.0.is_none(), "a value was never taken");
        // The slot is empty, and this spares the code that would drop what it held.
        core::mem::forget(self.0.replace(value));
    }

    /// Takes the child's value.
    #[inline]
    pub fn take(&mut self) -> T {
        self.0.take().expect(BALANCED)
    }
}

impl<T> Default for ValueSlot<T> {
    #[inline]
    fn default() -> Self {
        Self(None)
    }
}
