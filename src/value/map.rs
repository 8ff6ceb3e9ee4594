//! Maps and sets. A small one is a sorted vector. A large one is a hash table, which builds an index of its keys
//! the first time that their order is asked for and keeps it from then on. Hash order never leaves this file.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use hashbrown::HashMap;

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
    entries: HashMap<Value, Value>,
    order: OnceLock<BTreeSet<Value>>,
}

impl Map {
    pub fn len(&self) -> usize {
        self.many.as_ref().map_or(self.few.len(), |table| table.entries.len())
    }

    pub fn weight(&self) -> u64 {
        80 + 80 * self.len() as u64 + self.held
    }

    fn position(&self, key: &Value) -> Result<usize, usize> {
        self.few.binary_search_by(|(other, _)| other.cmp(key))
    }

    pub fn get(&self, key: &Value) -> Option<&Value> {
        match &self.many {
            Some(table) => table.entries.get(key),
            None => self.position(key).ok().map(|at| &self.few[at].1),
        }
    }

    pub(super) fn get_mut(&mut self, key: &Value) -> Option<&mut Value> {
        let at = self.position(key);
        match &mut self.many {
            Some(table) => table.entries.get_mut(key),
            None => Some(&mut self.few[at.ok()?].1),
        }
    }

    pub fn insert(&mut self, key: Value, value: Value) -> Option<Value> {
        if self.few.len() == SMALL {
            let entries = std::mem::take(&mut self.few).into_iter().collect();
            self.many = Some(Box::new(Table { entries, order: OnceLock::new() }));
        }
        let (key_weight, at) = (key.weight(), self.position(&key));
        self.held += value.weight();
        let old = match (&mut self.many, at) {
            (Some(table), _) => {
                let ordered = table.order.get_mut().map(|order| (order, key.share()));
                let old = table.entries.insert(key, value);
                if let (None, Some((order, key))) = (&old, ordered) {
                    order.insert(key);
                }
                old
            }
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
                table.entries.remove(key)?
            }
            None => self.few.remove(at.ok()?).1,
        };
        self.held -= key.weight() + old.weight();
        Some(old)
    }

    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &Value> {
        let many =
            self.many.iter().flat_map(|table| table.order.get_or_init(|| table.entries.keys().cloned().collect()));
        self.few.iter().map(|(key, _)| key).chain(many)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Value, &Value)> {
        let many = self.many.iter().flat_map(|table| self.keys().map(|key| (key, &table.entries[key])));
        self.few.iter().map(|(key, value)| (key, value)).chain(many)
    }

    fn unordered(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.few.iter().map(|(key, value)| (key, value)).chain(self.many.iter().flat_map(|table| &table.entries))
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
