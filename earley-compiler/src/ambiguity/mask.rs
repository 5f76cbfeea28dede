//! Sets of classes that are quick to compare.

use earley_tables::{Alphabet, Class, SetId};

/// A set of classes. Of more than [`Mask::CLASSES`], several share a bit. That can only make the
/// search propose an input in vain, or miss one: what it proposes is checked against the real sets.
#[derive(Clone, Copy)]
pub(super) struct Mask(u128, u128);

impl Mask {
    pub(super) const CLASSES: u32 = 256;
    pub(super) const NONE: Self = Self(0, 0);
    pub(super) const ALL: Self = Self(u128::MAX, u128::MAX);

    /// The classes of a set that are also in `wanted`, which is laid out as the alphabet's sets are.
    pub(super) fn of(alphabet: &Alphabet, set: SetId, wanted: &[u64]) -> Self {
        let words = &alphabet.sets[set.index() * wanted.len()..];
        let mut folded = [0; 4];
        for index in 0..wanted.len() {
            folded[index % 4] |= u128::from(words[index] & wanted[index]);
        }
        Self(folded[0] | folded[1] << 64, folded[2] | folded[3] << 64)
    }

    pub(super) fn with(self, class: Class) -> Self {
        let bit = 1 << (class.0 % 128);
        match class.0 % Self::CLASSES < 128 {
            true => Self(self.0 | bit, self.1),
            false => Self(self.0, self.1 | bit),
        }
    }

    #[inline(always)]
    pub(super) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0, self.1 & other.1)
    }

    #[inline(always)]
    pub(super) fn or(self, other: Self) -> Self {
        Self(self.0 | other.0, self.1 | other.1)
    }

    #[inline(always)]
    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0, self.1 & !other.1)
    }

    #[inline(always)]
    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0 || self.1 & other.1 != 0
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.0 == 0 && self.1 == 0
    }
}
