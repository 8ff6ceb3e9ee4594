//! Maps and sets. A small one is a sorted vector. A large one is a hash table, which builds an index of its keys
//! the first time that their order is asked for and keeps it from then on. Hash order never leaves this file.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::Value;

const SMALL: usize = 24;

#[derive(Clone, Debug, Default)]
pub struct Map {
    few: Vec<(Value, Value)>,
    /// When present, `few` is empty.
    many: Option<Box<Table>>,
    /// The sum of the weights of the keys and values.
    pub(super) held: u64,
}

#[derive(Clone, Debug)]
struct Table {
    entries: HashTable<(Value, Value)>,
    order: OnceLock<BTreeSet<Value>>,
}

/// Neighbouring integers go to neighbouring places, as algorithms tend to use them together.
#[inline(always)]
fn hash(key: &Value) -> u64 {
    let hasher = foldhash::fast::FixedState::default();
    match key {
        &Value::Int(n) => hasher.hash_one(n >> 3).wrapping_add((n as u64 & 7) * (1 << 57 | 1)),
        other => hasher.hash_one(other),
    }
}

impl Table {
    #[inline]
    fn get(&self, key: &Value) -> Option<&Value> {
        self.entries.find(hash(key), |entry| entry.0 == *key).map(|entry| &entry.1)
    }

    #[inline]
    fn insert(&mut self, key: Value, value: Value) -> Option<Value> {
        match self.entries.entry(hash(&key), |entry| entry.0 == key, |entry| hash(&entry.0)) {
            Entry::Occupied(mut entry) => Some(std::mem::replace(&mut entry.get_mut().1, value)),
            Entry::Vacant(place) => {
                self.order.get_mut().map(|order| order.insert(key.share()));
                place.insert((key, value));
                None
            }
        }
    }
}

impl Map {
    #[inline]
    pub fn len(&self) -> usize {
        self.many.as_ref().map_or(self.few.len(), |table| table.entries.len())
    }

    #[inline]
    pub fn weight(&self) -> u64 {
        80 + 80 * self.len() as u64 + self.held
    }

    #[inline]
    fn position(&self, key: &Value) -> Result<usize, usize> {
        self.few.binary_search_by(|(other, _)| other.cmp(key))
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<&Value> {
        match &self.many {
            Some(table) => table.get(key),
            None => self.position(key).ok().map(|at| &self.few[at].1),
        }
    }

    pub(super) fn get_mut(&mut self, key: &Value) -> Option<&mut Value> {
        let at = self.position(key);
        match &mut self.many {
            Some(table) => table.entries.find_mut(hash(key), |entry| entry.0 == *key).map(|entry| &mut entry.1),
            None => Some(&mut self.few[at.ok()?].1),
        }
    }

    pub(super) fn replace_small(&mut self, key: usize, new: i64) -> Option<i64> {
        if let Value::Int(old) = self.get_mut(&key.into())? { Some(std::mem::replace(old, new)) } else { None }
    }

    #[inline]
    pub fn insert(&mut self, key: Value, value: Value) -> Option<Value> {
        if self.few.len() == SMALL {
            let table = self.many.insert(Box::new(Table { entries: HashTable::new(), order: OnceLock::new() }));
            std::mem::take(&mut self.few).into_iter().for_each(|(key, value)| drop(table.insert(key, value)));
        }
        let (key_weight, at) = (key.weight(), self.position(&key));
        self.held += value.weight();
        let old = match (&mut self.many, at) {
            (Some(table), _) => table.insert(key, value),
            (None, Ok(at)) => Some(std::mem::replace(&mut self.few[at].1, value)),
            (None, Err(at)) => {
                self.few.insert(at, (key, value));
                None
            }
        };
        match &old {
            Some(old) => self.held -= old.weight(),
            None => self.held += key_weight,
        }
        old
    }

    pub fn remove(&mut self, key: &Value) -> Option<Value> {
        let at = self.position(key);
        let old = match &mut self.many {
            Some(table) => {
                if let Some(order) = table.order.get_mut() {
                    order.remove(key);
                }
                table.entries.find_entry(hash(key), |entry| entry.0 == *key).ok()?.remove().0.1
            }
            None => self.few.remove(at.ok()?).1,
        };
        self.held -= key.weight() + old.weight();
        Some(old)
    }

    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Value> {
        let many = self
            .many
            .iter()
            .flat_map(|table| table.order.get_or_init(|| table.entries.iter().map(|entry| entry.0.clone()).collect()));
        self.few.iter().map(|(key, _)| key).chain(many)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Value, &Value)> {
        let many = self.many.iter().flat_map(|table| self.keys().filter_map(|key| Some((key, table.get(key)?))));
        self.few.iter().map(|(key, value)| (key, value)).chain(many)
    }

    fn unordered(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.few.iter().chain(self.many.iter().flat_map(|table| &table.entries)).map(|(key, value)| (key, value))
    }

    pub fn filtered(&self, keep: impl Fn(&Value) -> bool) -> Map {
        self.unordered().filter(|(key, _)| keep(key)).map(|(key, value)| (key.share(), value.share())).collect()
    }

    pub fn union(&self, other: &Map) -> Map {
        let (mut larger, smaller) =
            if self.len() < other.len() { (other.clone(), self) } else { (self.clone(), other) };
        for (key, value) in smaller.unordered() {
            larger.insert(key.share(), value.share());
        }
        larger
    }

    pub fn all(&self, holds: impl Fn(&Value, &Value) -> bool) -> bool {
        self.unordered().all(|(key, value)| holds(key, value))
    }

    pub(super) fn equals(&self, other: &Map) -> bool {
        self.len() == other.len() && self.all(|key, value| other.get(key) == Some(value))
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
