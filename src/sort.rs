//! Sorting that is compiled once. The standard library's is compiled anew, at some 10 kB, for each type and key.

use std::cmp::Ordering;

use smallvec::SmallVec;

/// These are slower than the standard library's and allocate, so they are not for the inner loops of a search.
pub trait Sort<T> {
    /// As `sort_by_key`.
    fn order_by<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    /// As `sort_by`.
    fn order_with(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort`.
    fn order(&mut self)
    where
        T: Ord,
    {
        self.order_with(T::cmp);
    }
}

impl<T> Sort<T> for [T] {
    fn order_by<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_with(|a, b| key(a).cmp(&key(b)));
    }

    fn order_with(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let mut sources = sorted_indexes(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        permute(&mut sources, &mut |a, b| self.swap(a, b));
    }
}

type Indexes = SmallVec<[usize; 16]>;

#[inline(never)]
fn sorted_indexes(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Indexes {
    let mut indexes: Indexes = (0..count).collect();
    indexes.sort_by(|&a, &b| compare(a, b));
    indexes
}

/// Brings to each place the element from its source, one cycle after another.
#[inline(never)]
fn permute(sources: &mut [usize], swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Sort;
    use crate::testing::check;

    #[test]
    fn it_agrees_with_the_standard_library_on_equal_keys_too() {
        check(100, |random| {
            let mut own: Vec<(usize, usize)> = (0..random.below(60)).map(|index| (random.below(9), index)).collect();
            let mut standard = own.clone();
            own.order_by(|&(key, _)| key);
            standard.sort_by_key(|&(key, _)| key);
            assert_eq!(own, standard);
        });
    }
}
