//! A set for the few items that the macro handles.
//!
//! Every user compiles this crate, and the standard library's B-trees are instantiated anew, at
//! great length, for each type.

/// An ordered set.
#[derive(Clone)]
pub struct Set<T>(Vec<T>);

impl<T: Ord> Set<T> {
    /// Whether the item is new.
    pub fn insert(&mut self, item: T) -> bool {
        let place = self.0.binary_search(&item).err();
        place.map(|place| self.0.insert(place, item)).is_some()
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.insert(item);
        }
    }

    pub fn contains(&self, item: &T) -> bool {
        self.0.binary_search(item).is_ok()
    }

    pub fn items(&self) -> &[T] {
        &self.0
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Ord> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = Self::default();
        set.extend(items);
        set
    }
}
