//! Sorting that is quick to compile.
//!
//! Every user builds the compiler and the runtime. The standard library's sorts are instantiated
//! anew for each type and key, and would be a sixth of their code, for lists that mostly hold a few
//! items.

use alloc::vec::Vec;

/// The longest list that is sorted by insertion.
const SHORT: usize = 16;

/// Stable sorts.
pub trait Order<T: Clone> {
    /// Sorts by a comparison that says whether its first argument comes first.
    fn order_by(&mut self, before: impl Fn(&T, &T) -> bool);

    /// Sorts by a key.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a) < key(b));
    }

    /// Sorts.
    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_by(T::lt);
    }
}

impl<T: Clone> Order<T> for [T] {
    fn order_by(&mut self, before: impl Fn(&T, &T) -> bool) {
        merge_sort(self, &mut Vec::new(), &before);
    }
}

fn merge_sort<T: Clone>(items: &mut [T], left: &mut Vec<T>, before: &impl Fn(&T, &T) -> bool) {
    if items.len() <= SHORT {
        for mut at in 1..items.len() {
            while at > 0 && before(&items[at], &items[at - 1]) {
                items.swap(at, at - 1);
                at -= 1;
            }
        }
        return;
    }
    let middle = items.len() / 2;
    merge_sort(&mut items[..middle], left, before);
    merge_sort(&mut items[middle..], left, before);
    if !before(&items[middle], &items[middle - 1]) {
        return;
    }
    left.clear();
    left.extend_from_slice(&items[..middle]);
    let (mut from_left, mut from_right) = (0, middle);
    while from_left < middle {
        let to = from_left + from_right - middle;
        if from_right < items.len() && before(&items[from_right], &left[from_left]) {
            items.swap(to, from_right);
            from_right += 1;
        } else {
            core::mem::swap(&mut items[to], &mut left[from_left]);
            from_left += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_stable_sort() {
        for length in 0..200u32 {
            let key = |at: u32| (at + length).wrapping_mul(2_654_435_761) >> 28;
            let mut ours: Vec<_> = (0..length).map(|at| (key(at), at)).collect();
            let mut theirs = ours.clone();
            ours.order_by_key(|item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!(ours, theirs);
        }
    }
}
