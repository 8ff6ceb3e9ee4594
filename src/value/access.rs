//! Looking inside a value. An accessor panics on the wrong kind of value, which only a bug of ours can give it.
//! Whatever depends on what a user computed, such as an index, gives an `Option`.

use std::sync::LazyLock;

use super::{List, Map, Value};

static EMPTY_LIST: LazyLock<List> = LazyLock::new(List::default);
static EMPTY_MAP: LazyLock<Map> = LazyLock::new(Map::default);

/// A part of a value, where it is. A list of machine integers holds no `Value` to point to.
#[derive(Clone, Copy)]
pub enum Lent<'a> {
    Small(i64),
    Value(&'a Value),
}

impl Lent<'_> {
    #[inline(always)]
    pub fn small(self) -> Option<i64> {
        match self {
            Lent::Small(n) => Some(n),
            Lent::Value(value) => value.small(),
        }
    }

    #[inline(always)]
    pub fn share(self) -> Value {
        match self {
            Lent::Small(n) => Value::Int(n),
            Lent::Value(value) => value.share(),
        }
    }
}

impl Value {
    /// The integer, if this is a machine integer.
    #[inline(always)]
    pub fn small(&self) -> Option<i64> {
        if let Value::Int(n) = self { Some(*n) } else { None }
    }

    /// `small`, without the call that dropping a machine integer would be.
    #[inline(always)]
    pub fn into_small(self) -> Option<i64> {
        let small = self.small();
        self.release();
        small
    }

    #[inline(always)]
    pub fn is_true(&self) -> bool {
        matches!(self, Value::Int(1))
    }

    /// Fails an accessor that was given the wrong kind of value, which the checker rules out.
    #[cold]
    #[inline(never)]
    #[track_caller]
    pub(super) fn expected(&self, what: &str) -> ! {
        let found = match self {
            Value::Int(_) => "a machine integer",
            Value::Big(_) => "a big integer",
            Value::Tuple(_) => "a tuple",
            Value::List(_) => "a list",
            Value::Map(_) => "a set or map",
        };
        panic!("expected {what}, found {found}")
    }

    /// A count or an index that the program made itself. One that a user computed may be negative or big.
    #[inline]
    pub fn to_usize(&self) -> usize {
        match self {
            Value::Int(n @ 0..) => *n as usize,
            _ => self.expected("a count or an index"),
        }
    }

    /// `None` for an integer that is the index of nothing, as it is negative or big.
    #[inline(always)]
    pub(super) fn as_index(&self) -> Option<usize> {
        usize::try_from(self.small()?).ok()
    }

    /// Needs a string.
    pub fn characters(&self) -> impl Iterator<Item = char> {
        let character = |code: Value| char::from_u32(code.to_usize() as u32).expect("a string holds code points");
        self.list().iter().map(character)
    }

    /// Needs a list or a string.
    #[inline]
    pub fn list(&self) -> &List {
        match self {
            Value::List(list) => list,
            _ => self.expected("a list or a string"),
        }
    }

    /// Needs a set or a map.
    #[inline]
    pub fn map(&self) -> &Map {
        match self {
            Value::Map(map) => map,

            _ => self.expected("a set or a map"),
        }
    }

    /// Needs a tuple, a record or `()`.
    #[inline]
    pub fn parts(&self) -> &[Value] {
        match self {
            Value::Tuple(parts) => parts,
            Value::Int(0) => &[],

            _ => self.expected("a tuple or a record"),
        }
    }

    /// Needs a value of an enum.
    #[inline]
    pub fn variant_number(&self) -> usize {
        match self {
            Value::Tuple(parts) => parts[0].to_usize(),
            _ => self.to_usize(),
        }
    }

    /// Needs a value of an enum. It is empty for a variant that has no payload.
    #[inline]
    pub fn payload(&self) -> &[Value] {
        match self {
            Value::Tuple(parts) => &parts[1..],
            Value::Int(0..) => &[],
            _ => self.expected("a variant"),
        }
    }

    /// The number of elements. Needs a collection: a list, a string, a set or a map.
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Value::List(list) => list.len(),
            Value::Map(map) => map.len(),

            _ => self.expected("a collection"),
        }
    }

    /// The number of elements, if this is a collection.
    #[inline]
    pub fn try_len(&self) -> Option<usize> {
        match self {
            Value::List(list) => Some(list.len()),
            Value::Map(map) => Some(map.len()),
            Value::Int(_) | Value::Big(_) | Value::Tuple(_) => None,
        }
    }

    /// The elements of a list, or the keys of a set or map, in order. Needs a collection.
    pub fn elements(&self) -> impl Iterator<Item = Value> {
        let (list, map): (&List, &Map) = match self {
            Value::List(list) => (list, &EMPTY_MAP),
            Value::Map(map) => (&EMPTY_LIST, map),
            _ => self.expected("a collection"),
        };
        list.iter().chain(map.keys().cloned())
    }

    /// The part under an index or a key, if there is one. Under an element of a set stands `()`.
    #[inline]
    pub fn child(&self, key: &Value) -> Option<Value> {
        self.lend(key).map(Lent::share)
    }

    /// `child`, without sharing it.
    #[inline]
    pub fn lend(&self, key: &Value) -> Option<Lent<'_>> {
        match (self, key) {
            (_, &Value::Int(key)) => self.lend_at(key),
            (Value::Map(map), _) => map.get(key).map(Lent::Value),
            _ => None,
        }
    }

    /// `lend`, where the key is a machine integer.
    #[inline(always)]
    pub fn lend_at(&self, key: i64) -> Option<Lent<'_>> {
        match self {
            Value::List(list) => list.lend(usize::try_from(key).ok()?),
            Value::Tuple(parts) => parts.get(usize::try_from(key).ok()?).map(Lent::Value),
            Value::Map(map) => map.get_at(key).map(Lent::Value),
            Value::Int(_) | Value::Big(_) => None,
        }
    }

    /// `child`, where both the key and the part are machine integers.
    #[inline(never)]
    pub fn small_child(&self, key: i64) -> Option<i64> {
        self.lend_at(key)?.small()
    }

    /// The part that `path` leads to.
    pub fn at(&self, path: &[Value]) -> Option<Value> {
        path.iter().try_fold(self.share(), |value, key| value.child(key))
    }
}
