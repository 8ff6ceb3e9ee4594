//! Equality, order and hashing, between values of one type. Machine integers are decided without a call.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use triomphe::Arc;

use super::{Value, integer};

impl Value {
    /// Whether they are one tuple or collection in memory, and so equal. It takes constant time.
    pub fn is_shared_with(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Tuple(a), Value::Tuple(b)) => Arc::ptr_eq(a, b),
            (Value::List(a), Value::List(b)) => Arc::ptr_eq(a, b),
            (Value::Map(a), Value::Map(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }

    fn compare_slowly(&self, other: &Value) -> Ordering {
        match (self, other) {
            (Value::Int(_) | Value::Big(_), Value::Int(_) | Value::Big(_)) => integer::compare(self, other),
            (Value::Tuple(a), Value::Tuple(b)) if Arc::ptr_eq(a, b) => Ordering::Equal,
            (Value::Tuple(a), Value::Tuple(b)) => a.descend(|| a[..].cmp(&b[..])),
            (Value::List(a), Value::List(b)) => a.compare(b),
            (Value::Map(a), Value::Map(b)) => a.iter().cmp(b.iter()),
            // Two variants of one enum, of which one has a payload.
            _ => self.leading_number().cmp(&other.leading_number()),
        }
    }

    /// A variant's number, and 0 for what has none. The order cannot assert, because the checker builds a literal
    /// such as `{1, "a"}` even after it has reported it.
    fn leading_number(&self) -> usize {
        let first = if let Value::Tuple(parts) = self { &parts[0] } else { self };
        first.small().unwrap_or(0) as usize
    }

    fn equals_slowly(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Big(a), Value::Big(b)) => a == b,
            (Value::Tuple(a), Value::Tuple(b)) => {
                Arc::ptr_eq(a, b) || (!a.measure_differently(b) && a.descend(|| a[..] == b[..]))
            }
            (Value::List(a), Value::List(b)) => Arc::ptr_eq(a, b) || a.equals(b),
            (Value::Map(a), Value::Map(b)) => Arc::ptr_eq(a, b) || a.equals(b),
            _ => false,
        }
    }
}

impl PartialEq for Value {
    #[inline(always)]
    fn eq(&self, other: &Value) -> bool {
        if let (Value::Int(a), Value::Int(b)) = (self, other) { a == b } else { self.equals_slowly(other) }
    }
}

impl Eq for Value {}

impl Ord for Value {
    #[inline(always)]
    fn cmp(&self, other: &Value) -> Ordering {
        if let (Value::Int(a), Value::Int(b)) = (self, other) { a.cmp(b) } else { self.compare_slowly(other) }
    }
}

impl PartialOrd for Value {
    #[inline(always)]
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Value {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Value::Int(n) => state.write_i64(*n),
            Value::Big(n) => n.hash(state),
            Value::Tuple(parts) => parts.descend(|| parts.iter().for_each(|part| part.hash(state))),
            Value::List(list) => list.hash(state),
            Value::Map(map) => map.hash(state),
        }
    }
}
