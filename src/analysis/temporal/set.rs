//! Small sets, as sorted lists.

use smallvec::SmallVec;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Set<T: Copy>(SmallVec<[T; 4]>);

impl<T: Copy> Default for Set<T> {
    fn default() -> Set<T> {
        Set(SmallVec::new())
    }
}

impl<T: Copy + Ord> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Set<T> {
        let mut members: SmallVec<[T; 4]> = members.into_iter().collect();
        members.sort();
        members.dedup();
        Set(members)
    }
}

impl<T: Copy + Ord> Set<T> {
    pub fn of(only: T) -> Set<T> {
        Set(SmallVec::from_slice(&[only]))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = T> {
        self.0.iter().copied()
    }

    pub fn contains(&self, member: T) -> bool {
        self.0.binary_search(&member).is_ok()
    }

    pub fn is_subset(&self, other: &Set<T>) -> bool {
        self.len() <= other.len() && self.iter().all(|member| other.contains(member))
    }

    pub fn union(&self, other: &Set<T>) -> Set<T> {
        self.iter().chain(other.iter()).collect()
    }

    pub fn retain(&mut self, mut is_kept: impl FnMut(T) -> bool) {
        self.0.retain(|member| is_kept(*member));
    }
}
