//! Sets of classes that can be built and combined, which those in the tables cannot.

use alloc::{vec, vec::Vec};

use earley_tables::{Class, SetId, Tables};

/// A set of classes.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Classes(Vec<u64>);

impl Classes {
    pub(crate) fn none(tables: &Tables) -> Self {
        Self(vec![0; tables.alphabet.set_words()])
    }

    pub(super) fn of(tables: &Tables, set: SetId) -> Self {
        let words = tables.alphabet.set_words();
        Self(tables.alphabet.sets[set.index() * words..][..words].into())
    }

    pub(crate) fn insert(&mut self, class: Class) {
        self.0[class.index() / 64] |= 1 << (class.0 % 64);
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a |= b);
    }

    pub(super) fn shared(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub(super) fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    pub(super) fn ranges(&self, tables: &Tables) -> Vec<(u32, u32)> {
        (tables.alphabet).ranges(|class| self.0[class.index() / 64] >> (class.0 % 64) & 1 != 0)
    }
}
