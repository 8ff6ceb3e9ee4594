//! Lists and strings: double-ended, and as narrow as their elements allow.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use super::{Edit, Lent, Value, weight};

/// From this length on, a list grows by a quarter at a time. Doubling one of hundreds of megabytes would reserve
/// more than a capped process may have.
const HUGE: usize = 1 << 22;

/// Pushing, popping and indexing take constant time, except that the first element too wide for the storage copies it.
#[derive(Clone, Debug)]
pub struct List {
    items: Items,
    /// The sum of the elements' weights.
    elements_weight: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

/// Storage only ever widens, so equal lists may differ in it.
#[derive(Debug)]
enum Items {
    Bytes(VecDeque<u8>),
    Words(VecDeque<i64>),
    Values(VecDeque<Value>),
}

impl Clone for Items {
    fn clone(&self) -> Items {
        self.range(0..usize::MAX)
    }
}

impl Items {
    /// A copy of what lies within a range.
    fn range(&self, range: Range<usize>) -> Items {
        match self {
            Items::Bytes(items) => Items::Bytes(copy_of(items, range)),
            Items::Words(items) => Items::Words(copy_of(items, range)),
            Items::Values(items) => Items::Values(copy_of(items, range)),
        }
    }
}

/// It copies the two halves of the deque as wholes. Its iterators would take a call for each element.
fn copy_of<T: Clone>(items: &VecDeque<T>, range: Range<usize>) -> VecDeque<T> {
    if items.is_empty() {
        return VecDeque::new();
    }
    let (front, back) = items.as_slices();
    let in_front = |index: usize| index.min(front.len());
    let in_back = |index: usize| index.saturating_sub(front.len()).min(back.len());
    let halves = [&front[in_front(range.start)..in_front(range.end)], &back[in_back(range.start)..in_back(range.end)]];
    halves.concat().into()
}

fn append_copies<T: Copy>(items: &mut VecDeque<T>, more: &VecDeque<T>) {
    let (front, back) = more.as_slices();
    items.reserve(more.len());
    items.extend(front);
    items.extend(back);
}

/// Expands `$body` once for each kind of storage.
macro_rules! at_any_width {
    ($items:expr, $name:ident => $body:expr) => {
        match $items {
            Items::Bytes($name) => $body,
            Items::Words($name) => $body,
            Items::Values($name) => $body,
        }
    };
}

/// What one kind of storage holds.
trait Element: Sized {
    fn value(&self) -> Value;
    /// Gives the value back if it does not fit.
    fn narrow(value: Value) -> Result<Self, Value>;
}

impl Element for u8 {
    #[inline(always)]
    fn value(&self) -> Value {
        Value::Int((*self).into())
    }
    #[inline(always)]
    fn narrow(value: Value) -> Result<u8, Value> {
        i64::narrow(value).and_then(|n| u8::try_from(n).map_err(|_| Value::Int(n)))
    }
}

impl Element for i64 {
    #[inline(always)]
    fn value(&self) -> Value {
        Value::Int(*self)
    }
    #[inline(always)]
    fn narrow(value: Value) -> Result<i64, Value> {
        let Value::Int(n) = value else { return Err(value) };
        value.release();
        Ok(n)
    }
}

impl Element for Value {
    #[inline(always)]
    fn value(&self) -> Value {
        self.share()
    }
    #[inline(always)]
    fn narrow(value: Value) -> Result<Value, Value> {
        Ok(value)
    }
}

#[inline(always)]
fn make_room<T>(items: &mut VecDeque<T>) {
    if items.len() == items.capacity() && items.len() >= HUGE {
        items.reserve_exact(items.len() / 4);
    }
}

impl Default for List {
    fn default() -> List {
        List { items: Items::Bytes(VecDeque::new()), elements_weight: 0 }
    }
}

impl List {
    pub fn of_bytes(bytes: Vec<u8>) -> List {
        List { items: Items::Bytes(bytes.into()), elements_weight: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        at_any_width!(&self.items, items => items.len())
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Value> {
        at_any_width!(&self.items, items => items.get(index).map(Element::value))
    }

    /// `get`, without sharing the element.
    #[inline(always)]
    pub fn lend(&self, index: usize) -> Option<Lent<'_>> {
        match &self.items {
            Items::Values(items) => items.get(index).map(Lent::Value),
            Items::Bytes(_) | Items::Words(_) => self.get_small(index).map(Lent::Small),
        }
    }

    /// `get`, where the element is a machine integer.
    #[inline(always)]
    pub fn get_small(&self, index: usize) -> Option<i64> {
        match &self.items {
            Items::Bytes(items) => items.get(index).map(|&byte| byte.into()),
            Items::Words(items) => items.get(index).copied(),
            Items::Values(items) => items.get(index)?.small(),
        }
    }

    /// `Value::edit` on an element that is no machine integer.
    pub(super) fn edit_element(&mut self, index: usize, path: &[Value], edit: Edit) -> Option<Edit> {
        match &mut self.items {
            Items::Values(items) => items.get_mut(index)?.edit_weighed(path, edit, &mut self.elements_weight),
            Items::Bytes(_) | Items::Words(_) => None,
        }
    }

    /// One that is no machine integer, for a change that leaves its weight as it is.
    #[inline]
    pub(super) fn element_of_same_weight(&mut self, index: usize) -> Option<&mut Value> {
        if let Items::Values(items) = &mut self.items { items.get_mut(index) } else { None }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator {
        (0..self.len()).map(|index| self.get(index).expect("the index is below the length"))
    }

    #[inline]
    pub fn weight(&self) -> u64 {
        weight::COLLECTION + weight::SLOT * self.len() as u64 + self.elements_weight
    }

    /// As `Value::depth`.
    pub(super) fn depth(&self) -> usize {
        match &self.items {
            Items::Values(items) if self.elements_weight > 0 => 1 + items.iter().map(Value::depth).fold(0, usize::max),
            Items::Bytes(_) | Items::Words(_) | Items::Values(_) => 1,
        }
    }

    pub(super) fn footprint(&self) -> u64 {
        match &self.items {
            Items::Bytes(items) => weight::COLLECTION + items.len() as u64,
            Items::Words(items) => weight::COLLECTION + weight::WORD * items.len() as u64,
            Items::Values(_) => self.weight(),
        }
    }

    #[cold]
    fn widen_for(&mut self, value: &Value) {
        self.items = match (&self.items, value) {
            (Items::Bytes(items), Value::Int(_)) => Items::Words(items.iter().map(|&byte| byte.into()).collect()),
            _ => Items::Values(self.iter().collect()),
        };
    }

    #[inline(always)]
    pub fn push(&mut self, value: Value, end: End) {
        let weight = value.weight();
        let pushed = at_any_width!(&mut self.items, items => Element::narrow(value).map(|item| {
            make_room(items);
            match end {
                End::Front => items.push_front(item),
                End::Back => items.push_back(item),
            }
        }));
        match pushed {
            Ok(()) => self.elements_weight += weight,
            Err(value) => self.push_wider(value, end),
        }
    }

    #[cold]
    fn push_wider(&mut self, value: Value, end: End) {
        self.widen_for(&value);
        self.push(value, end);
    }

    pub fn pop(&mut self, end: End) -> Option<Value> {
        let value = at_any_width!(&mut self.items, items => match end {
            End::Front => items.pop_front()?.value(),
            End::Back => items.pop_back()?.value(),
        });
        self.elements_weight -= value.weight();
        Some(value)
    }

    /// Swaps one machine integer for another when that changes neither the width nor the weight.
    #[inline(always)]
    pub fn replace_small(&mut self, index: usize, new: i64) -> Option<i64> {
        match &mut self.items {
            Items::Bytes(items) => Some(std::mem::replace(items.get_mut(index)?, u8::try_from(new).ok()?).into()),
            Items::Words(items) => Some(std::mem::replace(items.get_mut(index)?, new)),
            Items::Values(_) => None,
        }
    }

    /// Returns the old element, or `None` when there is no such index.
    pub(super) fn replace(&mut self, index: usize, value: Value) -> Option<Value> {
        let old = self.get(index)?;
        let weight = value.weight();
        match at_any_width!(&mut self.items, items => Element::narrow(value).map(|item| items[index] = item)) {
            Ok(()) => {
                self.elements_weight = self.elements_weight + weight - old.weight();
                Some(old)
            }
            Err(value) => {
                self.widen_for(&value);
                self.replace(index, value)
            }
        }
    }

    /// A copy of a range, which must lie within the list.
    pub fn slice(&self, range: Range<usize>) -> List {
        match &self.items {
            Items::Bytes(_) | Items::Words(_) => List { items: self.items.range(range), elements_weight: 0 },
            Items::Values(items) => items.range(range).cloned().collect(),
        }
    }

    pub fn append(&mut self, other: &List) {
        match (&mut self.items, &other.items) {
            // A few are quicker one by one.
            (Items::Bytes(items), _) if let Some(few) = other.as_few_bytes() => {
                (0..few.len()).for_each(|index| items.push_back(few[index]))
            }
            (Items::Bytes(items), Items::Bytes(more)) => append_copies(items, more),
            (Items::Words(items), Items::Words(more)) if items.len() < HUGE => append_copies(items, more),
            _ => {
                for value in other.iter() {
                    self.push(value, End::Back);
                }
            }
        }
    }

    pub fn sort(&mut self) {
        at_any_width!(&mut self.items, items => items.make_contiguous().sort_unstable())
    }

    pub fn reverse(&mut self) {
        at_any_width!(&mut self.items, items => items.make_contiguous().reverse())
    }

    pub fn contains(&self, value: &Value) -> bool {
        at_any_width!(&self.items, items => Element::narrow(value.share()).is_ok_and(|item| items.contains(&item)))
    }

    pub(super) fn compare(&self, other: &List) -> Ordering {
        match (&self.items, &other.items) {
            (Items::Bytes(a), Items::Bytes(b)) => a.cmp(b),
            (Items::Words(a), Items::Words(b)) => a.cmp(b),
            (Items::Values(a), Items::Values(b)) => a.cmp(b),
            _ => self.iter().cmp(other.iter()),
        }
    }

    /// Its elements, if they are a few bytes, as most words are. Indexing them is quicker than asking for the halves.
    #[inline(always)]
    fn as_few_bytes(&self) -> Option<&VecDeque<u8>> {
        const FEW: usize = 16;
        if let Items::Bytes(items) = &self.items { (items.len() <= FEW).then_some(items) } else { None }
    }

    #[inline(always)]
    pub(super) fn equals(&self, other: &List) -> bool {
        match (self.as_few_bytes(), other.as_few_bytes()) {
            (Some(a), Some(b)) => are_same_bytes(a, b),
            _ => self.equals_at_length(other),
        }
    }

    #[inline(never)]
    fn equals_at_length(&self, other: &List) -> bool {
        match (&self.items, &other.items) {
            (Items::Bytes(a), Items::Bytes(b)) if let ((a, []), (b, [])) = (a.as_slices(), b.as_slices()) => a == b,
            (Items::Bytes(a), Items::Bytes(b)) => a == b,
            (Items::Words(a), Items::Words(b)) => a == b,
            (Items::Values(a), Items::Values(b)) => a == b,
            _ => self.len() == other.len() && self.iter().eq(other.iter()),
        }
    }
}

#[inline(always)]
fn are_same_bytes(a: &VecDeque<u8>, b: &VecDeque<u8>) -> bool {
    if a.len() != b.len() {
        return false;
    }
    for index in 0..a.len() {
        if a[index] != b[index] {
            return false;
        }
    }
    true
}

#[inline(always)]
fn mix(mixed: u64, n: i64) -> u64 {
    (mixed.rotate_left(26) ^ n as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// It runs over the two halves, where the deque's iterator would test for the seam at each element.
#[inline(always)]
fn mix_all<T>(items: &VecDeque<T>, mut number: impl FnMut(&T) -> i64) -> u64 {
    let mut mixed = items.len() as u64;
    for half in <[&[T]; 2]>::from(items.as_slices()) {
        for item in half {
            mixed = mix(mixed, number(item));
        }
    }
    mixed
}

/// Element by element, so that equal lists of different widths hash alike.
impl Hash for List {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.as_few_bytes() {
            Some(few) => {
                state.write_u64((0..few.len()).fold(few.len() as u64, |mixed, index| mix(mixed, few[index].into())))
            }
            None => self.hash_at_length(state),
        }
    }
}

impl List {
    #[inline(never)]
    fn hash_at_length<H: Hasher>(&self, state: &mut H) {
        let mixed = match &self.items {
            Items::Bytes(items) => mix_all(items, |&n| n.into()),
            Items::Words(items) => mix_all(items, |&n| n),
            Items::Values(items) => mix_all(items, |value| {
                value.small().unwrap_or_else(|| {
                    value.hash(state);
                    0
                })
            }),
        };
        state.write_u64(mixed);
    }
}

impl FromIterator<Value> for List {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> List {
        let mut list = List::default();
        for value in values {
            list.push(value, End::Back);
        }
        list
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::check;

    #[test]
    fn copies_slices_and_appending_cross_the_seam_of_the_storage() {
        check(100, |random| {
            let scale = random.of(&[1, 1_000]);
            let (mut list, mut naive) = (List::default(), VecDeque::new());
            for n in 0..random.below(40) {
                let (value, end) = (Value::from(n * scale), random.of(&[End::Front, End::Back]));
                naive.insert(if end == End::Front { 0 } else { n }, value.clone());
                list.push(value, end);
            }
            let start = random.below(naive.len() + 1);
            let end = start + random.below(naive.len() + 1 - start);
            assert!(list.slice(start..end).iter().eq(naive.range(start..end).cloned()));
            let mut twice = list.clone();
            twice.append(&list);
            assert!(twice.iter().eq(naive.iter().chain(&naive).cloned()));
        });
    }
}
