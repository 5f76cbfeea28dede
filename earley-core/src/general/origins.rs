//! Sparse bit sets of origins. Earley items that have one state and origins in the same block of 64
//! positions are stored and moved together, which makes highly ambiguous grammars bearable. With a
//! single origin this costs no more than a plain item would.

use alloc::{vec, vec::Vec};

use super::store::Store;

/// Some of the 64 positions from `64 * block` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C, packed(4))] // So that an item takes 16 bytes.
pub(crate) struct Origins {
    pub(crate) block: u32,
    bits: u64,
}

impl Origins {
    #[inline]
    pub(crate) fn one(position: u32) -> Self {
        Self {
            block: position / 64,
            bits: 1 << (position % 64),
        }
    }

    #[inline]
    pub(crate) fn contains(self, position: u32) -> bool {
        self.block == position / 64 && self.bits >> (position % 64) & 1 != 0
    }

    /// Ascending positions, in as few sets as they fit.
    #[inline]
    pub(super) fn pack(positions: &[u32]) -> impl Iterator<Item = Self> {
        let blocks = positions.chunk_by(|a, b| a / 64 == b / 64);
        blocks.map(|near| Self {
            block: near[0] / 64,
            bits: near.iter().fold(0, |bits, at| bits | 1 << (at % 64)),
        })
    }

    /// The position, if there is just one.
    #[inline]
    pub(crate) fn single(self) -> Option<u32> {
        let first = self.block * 64 + self.bits.trailing_zeros();
        self.bits.is_power_of_two().then_some(first)
    }

    /// The positions, in ascending order.
    #[inline]
    pub(crate) fn iter(mut self) -> impl Iterator<Item = u32> {
        core::iter::from_fn(move || {
            let offset = (self.bits != 0).then(|| self.bits.trailing_zeros())?;
            self.bits &= self.bits - 1;
            Some(self.block * 64 + offset)
        })
    }
}

#[derive(Clone, Copy)]
struct Row {
    key: u32,
    block: u32,
    bits: u64,
    /// The bits that [`Agenda::pop`] has yet to hand out.
    fresh: u64,
}

/// A slot of the hash table, in use if its generation is the table's.
#[derive(Clone, Copy, Default)]
struct Slot {
    generation: u32,
    row: u32,
}

/// A set of (key, origin) pairs that hands each pair out once. Clearing it takes constant time.
#[derive(Clone)]
pub(super) struct Agenda {
    rows: Vec<Row>,
    slots: Vec<Slot>,
    generation: u32,
    queue: Vec<u32>,
}

impl Agenda {
    pub(super) fn new() -> Self {
        Self {
            rows: Vec::new(),
            slots: vec![Slot::default(); 64],
            generation: 1,
            queue: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.rows.clear();
        self.queue.clear();
        if self.generation == u32::MAX {
            self.slots.fill(Slot::default());
            self.generation = 0;
        }
        self.generation += 1;
    }

    /// The slot that holds this row, or the free one where it belongs.
    #[inline]
    fn probe(&self, key: u32, block: u32) -> Result<usize, usize> {
        let hash = (u64::from(key) << 24 ^ u64::from(block)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let mut at = (hash >> (64 - self.slots.len().trailing_zeros())) as usize;
        loop {
            let slot = self.slots[at];
            if slot.generation != self.generation {
                return Err(at);
            }
            let row = &self.rows[slot.row as usize];
            if (row.key, row.block) == (key, block) {
                return Ok(slot.row as usize);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, key: u32, Origins { block, bits }: Origins) {
        match self.probe(key, block) {
            Ok(index) => {
                let row = &mut self.rows[index];
                let added = bits & !row.bits;
                if added != 0 && row.fresh == 0 {
                    self.queue.push(index as u32);
                }
                row.bits |= added;
                row.fresh |= added;
            }
            Err(free) => {
                self.occupy(free, self.rows.len());
                self.queue.push(self.rows.len() as u32);
                self.rows.push(Row {
                    key,
                    block,
                    bits,
                    fresh: bits,
                });
                if self.rows.len() * 4 > self.slots.len() {
                    self.grow();
                }
            }
        }
    }

    #[inline]
    fn occupy(&mut self, slot: usize, row: usize) {
        self.slots[slot] = Slot {
            generation: self.generation,
            row: row as u32,
        };
    }

    #[cold]
    fn grow(&mut self) {
        self.slots = vec![Slot::default(); self.slots.len() * 2];
        for index in 0..self.rows.len() {
            if let Err(free) = self.probe(self.rows[index].key, self.rows[index].block) {
                self.occupy(free, index);
            }
        }
    }

    /// Pairs that have not been handed out before.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<(u32, Origins)> {
        let row = &mut self.rows[self.queue.pop()? as usize];
        let (block, bits) = (row.block, core::mem::take(&mut row.fresh));
        Some((row.key, Origins { block, bits }))
    }

    pub(super) fn contains(&self, key: u32, origin: u32) -> bool {
        (self.probe(key, origin / 64)).is_ok_and(|index| self.row(index).1.contains(origin))
    }

    /// How many rows there are.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub(super) fn row(&self, index: usize) -> (u32, Origins) {
        let Row {
            key, block, bits, ..
        } = self.rows[index];
        (key, Origins { block, bits })
    }

    pub(super) fn bytes(&self) -> usize {
        self.rows.bytes() + self.slots.bytes() + self.queue.bytes()
    }
}
