//! A quick hash for keys that are IDs. Keys are never input text, so nobody can choose them to
//! collide, and a plain multiplicative hash serves.

use core::hash::{BuildHasherDefault, Hasher};

/// What a hash table of IDs is built with.
pub type BuildIdHasher = BuildHasherDefault<IdHasher>;

/// The hasher.
#[derive(Clone, Copy, Default)]
pub struct IdHasher(u64);

impl Hasher for IdHasher {
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        for &word in words {
            self.write_u64(u64::from_le_bytes(word));
        }
        for &byte in rest {
            self.write_u64(byte.into());
        }
    }

    #[inline]
    fn write_u8(&mut self, word: u8) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u16(&mut self, word: u16) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0 ^ (self.0 >> 32)
    }
}

/// The hash of a whole list.
pub fn hash_slice<T: core::hash::Hash>(items: &[T]) -> u64 {
    let mut hasher = IdHasher(items.len() as u64);
    for item in items {
        item.hash(&mut hasher);
    }
    hasher.finish()
}
