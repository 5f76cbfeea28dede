//! Hash tables for the engine. Keys are IDs that the engine hands out, never input text, so a
//! plain multiplicative hash serves.

use core::hash::{BuildHasherDefault, Hasher};

#[cfg(feature = "runtime")]
pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, BuildHasherDefault<IdHasher>>;
#[cfg(feature = "runtime")]
pub(crate) type Set<K> = hashbrown::HashSet<K, BuildHasherDefault<IdHasher>>;

/// The compiler's map, which spares the macro a dependency.
#[cfg(feature = "compile")]
pub(crate) type StdMap<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<IdHasher>>;

#[cfg(feature = "compile")]
pub(crate) type StdSet<K> = std::collections::HashSet<K, BuildHasherDefault<IdHasher>>;

#[derive(Clone, Copy, Default)]
pub(crate) struct IdHasher(u64);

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

#[cfg(feature = "runtime")]
pub(crate) fn hash_slice<T: core::hash::Hash>(items: &[T]) -> u64 {
    let mut hasher = IdHasher(items.len() as u64);
    for item in items {
        item.hash(&mut hasher);
    }
    hasher.finish()
}
