//! Vectors that may grow close to the memory limit.

use alloc::vec::Vec;

/// Makes a vector grow in small steps. If a large vector doubled, it could pass the memory limit by
/// its own size before the next check.
pub(crate) trait Store<T> {
    /// Makes room for `extra` more elements.
    fn make_room(&mut self, extra: usize);
    /// Appends an element.
    fn put(&mut self, element: T);
    /// The heap bytes held.
    fn bytes(&self) -> usize;
}

impl<T> Store<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, extra: usize) {
        if self.capacity() - self.len() < extra {
            let step = self.len().clamp(8, 1 << 20).max(self.len() / 8);
            self.reserve_exact(step.max(extra));
        }
    }

    #[inline]
    fn put(&mut self, element: T) {
        self.make_room(1);
        self.push(element);
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}
