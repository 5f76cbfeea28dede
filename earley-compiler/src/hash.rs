//! Hash tables for keys that are IDs. They are the standard library's, which spares the macro a
//! dependency.

use earley_tables::hash::BuildIdHasher;

pub(crate) type Map<K, V> = std::collections::HashMap<K, V, BuildIdHasher>;
pub(crate) type Set<K> = std::collections::HashSet<K, BuildIdHasher>;
