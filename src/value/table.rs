//! The hash table of a large map or set. It builds an index of its keys the first time that their order is asked for,
//! and keeps it from then on.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::OnceLock;

use hashbrown::{HashTable, hash_table};

use super::Value;
use crate::hash::hash_with;

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: Value,
    pub value: Value,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// The keys that are machine integers and have the value `()`, or 0. So a set of them takes a quarter of the memory.
    bare: HashTable<i64>,
    entries: HashTable<Entry>,
    /// The first entry of another kind sets it, and moves all of `bare` to `entries` for good.
    has_entries: bool,
    sorted_keys: OnceLock<BTreeSet<Value>>,
}

static UNIT: Value = Value::UNIT;

#[inline(always)]
fn hash(key: &Value) -> u64 {
    let hasher = foldhash::fast::FixedState::default();
    match key {
        &Value::Int(n) => hash_of_small(n),
        Value::List(list) => hash_with(hasher, &**list),
        Value::Big(_) | Value::Tuple(_) | Value::Map(_) => hash_with(hasher, key),
    }
}

/// `==`, without a call for the commonest keys.
#[inline(always)]
fn are_equal(one: &Value, other: &Value) -> bool {
    if let (Value::List(one), Value::List(other)) = (one, other) { one.equals(other) } else { one == other }
}

/// Neighbouring integers go to neighbouring places, as algorithms tend to use them together.
#[inline(always)]
fn hash_of_small(n: i64) -> u64 {
    /// Integers that differ only in this many low bits are neighbours.
    const NEIGHBOUR_BITS: u32 = 3;
    /// hashbrown picks a bucket by the low bits of a hash, and tells keys apart by its top seven.
    const NEXT_BUCKET_AND_TAG: u64 = 1 | 1 << 57;

    let hasher = foldhash::fast::FixedState::default();
    let neighbourhood = n >> NEIGHBOUR_BITS;
    let offset = n as u64 % (1 << NEIGHBOUR_BITS);
    hash_with(hasher, neighbourhood).wrapping_add(offset * NEXT_BUCKET_AND_TAG)
}

impl Table {
    #[inline]
    pub fn len(&self) -> usize {
        self.bare.len() + self.entries.len()
    }

    #[inline]
    pub fn get(&self, key: &Value) -> Option<&Value> {
        match key {
            &Value::Int(key) => self.get_at(key),
            _ => self.entries.find(hash(key), |entry| are_equal(&entry.key, key)).map(|entry| &entry.value),
        }
    }

    #[inline]
    pub fn get_at(&self, key: i64) -> Option<&Value> {
        let hash = hash_of_small(key);
        if self.has_entries {
            self.entries.find(hash, |entry| entry.key.small() == Some(key)).map(|entry| &entry.value)
        } else {
            self.bare.find(hash, |&known| known == key).map(|_| &UNIT)
        }
    }

    #[inline(always)]
    pub fn get_mut(&mut self, key: &Value) -> Option<&mut Value> {
        self.widen();
        let entry = match *key {
            Value::Int(key) => self.entries.find_mut(hash_of_small(key), |entry| entry.key.small() == Some(key)),
            _ => self.entries.find_mut(hash(key), |entry| are_equal(&entry.key, key)),
        };
        entry.map(|entry| &mut entry.value)
    }

    #[inline]
    fn widen(&mut self) {
        if !self.has_entries {
            self.make_entries();
        }
    }

    #[cold]
    fn make_entries(&mut self) {
        self.has_entries = true;
        for key in std::mem::take(&mut self.bare) {
            let entry = Entry { key: Value::Int(key), value: Value::UNIT };
            self.entries.insert_unique(hash_of_small(key), entry, |entry| hash(&entry.key));
        }
    }

    /// Returns the value that the key had.
    #[inline]
    pub fn insert(&mut self, key: Value, value: Value) -> Option<Value> {
        if let Some(sorted_keys) = self.sorted_keys.get_mut() {
            sorted_keys.insert(key.share());
        }
        if let (&Value::Int(key), Value::Int(0), false) = (&key, &value, self.has_entries) {
            let found = self.bare.entry(hash_of_small(key), |&known| known == key, |&known| hash_of_small(known));
            let hash_table::Entry::Vacant(place) = found else { return Some(Value::UNIT) };
            place.insert(key);
            return None;
        }
        self.widen();
        match self.entries.entry(hash(&key), |entry| entry.key == key, |entry| hash(&entry.key)) {
            hash_table::Entry::Occupied(mut place) => Some(std::mem::replace(&mut place.get_mut().value, value)),
            hash_table::Entry::Vacant(place) => {
                place.insert(Entry { key, value });
                None
            }
        }
    }

    #[inline]
    pub fn remove(&mut self, key: &Value) -> Option<Value> {
        if let Some(sorted_keys) = self.sorted_keys.get_mut() {
            sorted_keys.remove(key);
        }
        if !self.has_entries {
            self.bare.find_entry(hash(key), |&known| Some(known) == key.small()).ok()?.remove();
            return Some(Value::UNIT);
        }
        let (removed, _) = self.entries.find_entry(hash(key), |entry| entry.key == *key).ok()?.remove();
        Some(removed.value)
    }

    pub fn sorted_keys(&self) -> &BTreeSet<Value> {
        self.sorted_keys.get_or_init(|| self.unordered().map(|(key, _)| key.into_owned()).collect())
    }

    /// Each key with its value.
    pub fn unordered(&self) -> impl Iterator<Item = (Cow<'_, Value>, &Value)> {
        let bare = self.bare.iter().map(|&key| (Cow::Owned(Value::Int(key)), &UNIT));
        bare.chain(self.entries.iter().map(|entry| (Cow::Borrowed(&entry.key), &entry.value)))
    }
}
