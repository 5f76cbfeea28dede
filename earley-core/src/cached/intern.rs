//! Interned slices, in one flat arena.

use alloc::{vec, vec::Vec};
use core::hash::Hash;

use hashbrown::HashTable;

use crate::hash::hash_slice;

/// Gives equal slices the same number. The empty slice is number 0.
pub(super) struct Interner<T> {
    items: Vec<T>,
    /// Slice `n` is `items[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    /// Each number with half of its hash, so that the table can grow without reading any slice.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            bounds: vec![0, 0],
            table: HashTable::new(),
        }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub(super) fn intern(&mut self, slice: &[T]) -> u32 {
        if slice.is_empty() {
            return 0;
        }
        let half = hash_slice(slice) as u32;
        let hash = |half: u32| u64::from(half) << 32 | u64::from(half);
        let is_same = |&(number, known): &(u32, u32)| known == half && self.get(number) == slice;
        if let Some(&(number, _)) = self.table.find(hash(half), is_same) {
            return number;
        }
        let number = self.len() as u32;
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len() as u32);
        (self.table).insert_unique(hash(half), (number, half), |entry| hash(entry.1));
        number
    }

    #[inline]
    pub(super) fn get(&self, number: u32) -> &[T] {
        &self.items[self.offset(number) as usize..self.offset(number + 1) as usize]
    }

    /// Where a slice starts in [`Self::items`].
    #[inline]
    pub(super) fn offset(&self, number: u32) -> u32 {
        self.bounds[number as usize]
    }

    #[inline]
    pub(super) fn items(&self) -> &[T] {
        &self.items
    }

    /// How many slices there are.
    pub(super) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn bytes(&self) -> usize {
        vec_bytes(&self.items) + vec_bytes(&self.bounds) + self.table.allocation_size()
    }
}

pub(super) fn vec_bytes<T>(vec: &Vec<T>) -> usize {
    vec.capacity() * size_of::<T>()
}
