//! Hash tables for keys that are IDs.

use earley_tables::hash::BuildIdHasher;

pub(crate) use earley_tables::hash::hash_slice;

pub(crate) type Map<K, V> = hashbrown::HashMap<K, V, BuildIdHasher>;
pub(crate) type Set<K> = hashbrown::HashSet<K, BuildIdHasher>;
