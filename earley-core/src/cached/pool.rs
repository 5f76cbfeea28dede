//! Caches that outlive a call, one for each thread that is parsing.

use alloc::boxed::Box;

use spin::mutex::SpinMutex;

use super::caches::Caches;

/// Threads beyond this many at once parse with a cache that they throw away.
const SLOTS: usize = 64;

/// On a cache line of its own, so that threads do not slow each other down.
#[derive(Default)]
#[repr(align(128))]
struct Slot(SpinMutex<Option<Box<Caches>>>);

/// The caches of one grammar. A thread only ever tries a lock, and moves on to the next slot if it
/// is taken. So no thread waits, and a matcher function may itself parse with the same grammar.
pub(crate) struct Pool(Box<[Slot; SLOTS]>);

impl Default for Pool {
    fn default() -> Self {
        Self(Box::new(core::array::from_fn(|_| Slot::default())))
    }
}

impl Pool {
    #[inline]
    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut Caches) -> T) -> T {
        let mut slot = self.0[favourite::get() % SLOTS].0.try_lock().or_else(|| {
            let (index, slot) = (0..SLOTS).find_map(|at| Some((at, self.0[at].0.try_lock()?)))?;
            favourite::set(index);
            Some(slot)
        });
        let mut spare = None;
        work(
            slot.as_deref_mut()
                .unwrap_or(&mut spare)
                .get_or_insert_default(),
        )
    }
}

/// The slot that this thread last moved to. New threads start at the first, which is warm.
#[cfg(feature = "std")]
mod favourite {
    use core::cell::Cell;

    std::thread_local!(static SLOT: Cell<usize> = const { Cell::new(0) });

    #[inline]
    pub(super) fn get() -> usize {
        SLOT.get()
    }

    pub(super) fn set(slot: usize) {
        SLOT.set(slot);
    }
}

#[cfg(not(feature = "std"))]
mod favourite {
    pub(super) fn get() -> usize {
        0
    }

    pub(super) fn set(_: usize) {}
}
