//! A hash table of numbers.
//!
//! The search spends most of its time looking up pairs of IDs, and runs unoptimised in the macro.
//! There the standard table costs some two thousand instructions for each use.

/// No pair of IDs makes this key.
const VACANT: u64 = u64::MAX;

pub(super) struct Table {
    slots: Vec<(u64, u32)>,
    len: usize,
}

/// The key of two IDs.
#[inline(always)]
pub(super) fn key(high: u32, low: u32) -> u64 {
    (high as u64) << 32 | low as u64
}

impl Table {
    pub(super) fn new() -> Self {
        Self {
            slots: vec![(VACANT, 0); 32],
            len: 0,
        }
    }

    /// The value of `key`. If it has none, it is given `value`, and the answer is `None`.
    pub(super) fn get_or_set(&mut self, key: u64, value: u32) -> Option<u32> {
        let slots = self.slots.as_mut_slice();
        let mask = slots.len() - 1;
        let mut at = ((key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 36) as usize & mask;
        while slots[at].0 != VACANT {
            if slots[at].0 == key {
                return Some(slots[at].1);
            }
            at = (at + 1) & mask;
        }
        slots[at] = (key, value);
        self.len += 1;
        if 2 * self.len > mask {
            self.grow();
        }
        None
    }

    /// Adds a key, and says whether it is new.
    #[inline(always)]
    pub(super) fn insert(&mut self, key: u64) -> bool {
        self.get_or_set(key, 0).is_none()
    }

    fn grow(&mut self) {
        let larger = vec![(VACANT, 0); 4 * self.slots.len()];
        self.len = 0;
        for (key, value) in core::mem::replace(&mut self.slots, larger) {
            if key != VACANT {
                self.get_or_set(key, value);
            }
        }
    }
}
