//! Maps and sets. A small one is a sorted vector. A large one is a `Table`, whose order never leaves these two files.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash, Hasher};
use std::mem::ManuallyDrop;

use super::table::{Entry, Table};
use super::{Edit, Value, weight};

/// An insertion into a vector of this many entries turns it into a table, for good.
pub(super) const MOST_IN_A_VECTOR: usize = 24;

/// A set is a map whose values are all `()`.
#[derive(Clone, Debug, Default)]
pub struct Map {
    /// Sorted by key.
    few: Vec<Entry>,
    /// When present, `few` is empty.
    many: Option<Box<Table>>,
    /// The sum of the weights of the keys and values.
    entries_weight: u64,
}

/// Where a key is among sorted entries, or else where it belongs.
#[inline]
fn position(entries: &[Entry], key: &Value) -> Result<usize, usize> {
    entries.binary_search_by(|entry| entry.key.cmp(key))
}

/// Takes the two stores and not the map, so that the caller can change the weight meanwhile.
#[inline(always)]
fn find_mut<'a>(few: &'a mut [Entry], many: Option<&'a mut Table>, key: &Value) -> Option<&'a mut Value> {
    match many {
        Some(table) => table.get_mut(key),
        None => Some(&mut few[position(few, key).ok()?].value),
    }
}

impl Map {
    #[inline]
    pub fn len(&self) -> usize {
        self.many.as_ref().map_or(self.few.len(), |table| table.len())
    }

    /// As `Value::weight`.
    #[inline]
    pub fn weight(&self) -> u64 {
        weight::COLLECTION + weight::MAP_ENTRY * self.len() as u64 + self.entries_weight
    }

    /// As `Value::depth`.
    pub(super) fn depth(&self) -> usize {
        if self.entries_weight == 0 {
            return 1;
        }
        1 + self.unordered().map(|(key, value)| key.depth().max(value.depth())).fold(0, usize::max)
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<&Value> {
        match &self.many {
            Some(table) => table.get(key),
            None => position(&self.few, key).ok().map(|at| &self.few[at].value),
        }
    }

    /// `get`, where the key is a machine integer.
    #[inline(never)]
    pub fn get_at(&self, key: i64) -> Option<&Value> {
        let Some(table) = &self.many else { return self.get(&Value::Int(key)) };
        table.get_at(key)
    }

    /// `Value::edit` on the value under a key.
    pub(super) fn edit_value(&mut self, key: &Value, path: &[Value], edit: Edit) -> Option<Edit> {
        find_mut(&mut self.few, self.many.as_deref_mut(), key)?.edit_weighed(path, edit, &mut self.entries_weight)
    }

    /// Swaps the machine integer under a key for another, if there is one. Dropping the key would take a call.
    pub(super) fn replace_small(&mut self, key: usize, new: i64) -> Option<i64> {
        self.replace_small_under(&ManuallyDrop::new(key.into()), new)
    }

    #[inline(always)]
    pub(super) fn replace_small_under(&mut self, key: &Value, new: i64) -> Option<i64> {
        let Value::Int(old) = find_mut(&mut self.few, self.many.as_deref_mut(), key)? else { return None };
        Some(std::mem::replace(old, new))
    }

    /// Returns the value that the key had.
    #[inline]
    pub fn insert(&mut self, key: Value, value: Value) -> Option<Value> {
        if self.few.len() == MOST_IN_A_VECTOR {
            self.become_a_table();
        }
        let key_weight = key.weight();
        self.entries_weight += value.weight();
        let old = match &mut self.many {
            Some(table) => table.insert(key, value),
            None => match position(&self.few, &key) {
                Ok(at) => Some(std::mem::replace(&mut self.few[at].value, value)),
                Err(at) => {
                    self.few.insert(at, Entry { key, value });
                    None
                }
            },
        };
        match &old {
            Some(old) => self.entries_weight -= old.weight(),
            None => self.entries_weight += key_weight,
        }
        old
    }

    fn become_a_table(&mut self) {
        let table = self.many.insert(Box::default());
        for Entry { key, value } in std::mem::take(&mut self.few) {
            table.insert(key, value);
        }
    }

    /// Returns the value that the key had.
    pub fn remove(&mut self, key: &Value) -> Option<Value> {
        let old = match &mut self.many {
            Some(table) => table.remove(key)?,
            None => self.few.remove(position(&self.few, key).ok()?).value,
        };
        self.entries_weight -= key.weight() + old.weight();
        Some(old)
    }

    /// In order. The first use on a large map sorts them.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Value> {
        let many = self.many.iter().flat_map(|table| table.sorted_keys());
        self.few.iter().map(|entry| &entry.key).chain(many)
    }

    /// The `count` keys before `key`, and as many from it on, in no set order.
    pub fn keys_around<'a>(&'a self, key: &'a Value, count: usize) -> impl Iterator<Item = &'a Value> {
        let many = self.many.iter().map(|table| table.sorted_keys());
        let many = many.flat_map(move |keys| keys.range(..key).rev().take(count).chain(keys.range(key..).take(count)));
        let place = position(&self.few, key).unwrap_or_else(|place| place);
        let few = &self.few[place.saturating_sub(count)..self.few.len().min(place + count)];
        few.iter().map(|entry| &entry.key).chain(many)
    }

    /// In the order of `keys`.
    pub fn iter(&self) -> impl Iterator<Item = (&Value, &Value)> {
        let many = self.many.iter().flat_map(|table| {
            table.sorted_keys().iter().map(|key| (key, table.get(key).expect("the sorted keys are the table's")))
        });
        self.few.iter().map(|entry| (&entry.key, &entry.value)).chain(many)
    }

    fn unordered(&self) -> impl Iterator<Item = (Cow<'_, Value>, &Value)> {
        let few = self.few.iter().map(|entry| (Cow::Borrowed(&entry.key), &entry.value));
        few.chain(self.many.iter().flat_map(|table| table.unordered()))
    }

    /// The entries whose keys are kept. `keep` sees them in no set order.
    pub fn filtered(&self, keep: impl Fn(&Value) -> bool) -> Map {
        self.unordered().filter(|(key, _)| keep(key)).map(|(key, value)| (key.share(), value.share())).collect()
    }

    /// Of two sets. It copies the larger, and inserts the smaller.
    pub fn union(&self, other: &Map) -> Map {
        let (larger, smaller) = if self.len() < other.len() { (other, self) } else { (self, other) };
        let mut union = larger.clone();
        for (key, value) in smaller.unordered() {
            union.insert(key.share(), value.share());
        }
        union
    }

    /// Whether something holds of each key and its value. `holds` sees them in no set order.
    pub fn all(&self, holds: impl Fn(&Value, &Value) -> bool) -> bool {
        self.unordered().all(|(key, value)| holds(&key, value))
    }

    pub(super) fn equals(&self, other: &Map) -> bool {
        self.len() == other.len() && self.all(|key, value| other.get(key) == Some(value))
    }
}

/// In no order. Going in order would hash each key of a table twice, and so double the time with each level of sets.
impl Hash for Map {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let hasher = foldhash::fast::FixedState::default();
        let entries = self.unordered().map(|entry| hasher.hash_one(entry));
        state.write_u64(entries.fold(0, u64::wrapping_add));
    }
}

impl FromIterator<(Value, Value)> for Map {
    fn from_iter<I: IntoIterator<Item = (Value, Value)>>(entries: I) -> Map {
        let mut map = Map::default();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

/// A set.
impl FromIterator<Value> for Map {
    fn from_iter<I: IntoIterator<Item = Value>>(elements: I) -> Map {
        elements.into_iter().map(|element| (element, Value::UNIT)).collect()
    }
}
