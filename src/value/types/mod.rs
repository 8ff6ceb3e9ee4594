//! Types, and what they are made of.

mod enumeration;
mod fit;
mod show;
mod values;

use std::sync::Arc;

pub use enumeration::{EnumType, Variant};
pub use fit::OutOfBounds;

use super::Value;

/// Cloning one takes constant time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Int(Bounds),
    Real,
    Bool,
    Str,
    /// Tuples, records and `()`.
    Tuple(Arc<Product>),
    Enum(Arc<EnumType>),
    List(Arc<Type>),
    Set(Arc<Type>),
    Map(Arc<MapType>),
    /// The type of `{}`, which may yet become a set or a map.
    Braces,
    /// The type of no value: an element of `[]`, or an expression that has an error. It fits everywhere.
    Hole,
}

/// Both ends are included, and `None` is no bound.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub low: Option<Value>,
    pub high: Option<Value>,
}

/// A tuple, a record or `()`.
#[derive(Debug, Eq)]
pub struct Product {
    /// Empty unless this is a record.
    pub names: Vec<String>,
    pub parts: Vec<Type>,
    measure: Measure,
    has_holes: bool,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct MapType {
    pub key: Type,
    pub value: Type,
}

/// How large a type is when written out in full, which the checker limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Measure {
    /// The type itself and all the types within it. It saturates.
    pub size: usize,
    /// The levels of nesting: 0 for `Int`, and 1 for `List<Int>`.
    pub depth: usize,
}

impl Bounds {
    #[inline]
    pub fn contains(&self, n: &Value) -> bool {
        self.low.as_ref().is_none_or(|low| low <= n) && self.high.as_ref().is_none_or(|high| n <= high)
    }
}

/// The measure is left out, as it depends on whether a recursive enum in it was defined yet.
impl PartialEq for Product {
    fn eq(&self, other: &Product) -> bool {
        self.names == other.names && self.parts == other.parts
    }
}

impl std::hash::Hash for Product {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.names.hash(state);
        self.parts.hash(state);
    }
}

impl Product {
    /// What follows the dot that selects a part.
    pub fn name(&self, index: usize) -> String {
        self.names.get(index).cloned().unwrap_or_else(|| index.to_string())
    }
}

/// Of a type that has these types directly within it.
fn measure_around<'a>(parts: impl IntoIterator<Item = &'a Type>) -> Measure {
    let mut whole = Measure { size: 1, depth: 1 };
    for part in parts.into_iter().map(Type::measure) {
        whole.size = whole.size.saturating_add(part.size);
        whole.depth = whole.depth.max(part.depth + 1);
    }
    whole
}

impl Type {
    pub const INT: Type = Type::Int(Bounds { low: None, high: None });
    pub const NAT: Type = Type::Int(Bounds { low: Some(Value::Int(0)), high: None });
    pub const POS: Type = Type::Int(Bounds { low: Some(Value::Int(1)), high: None });

    pub fn range(low: Value, high: Value) -> Type {
        Type::Int(Bounds { low: Some(low), high: Some(high) })
    }

    pub fn unit() -> Type {
        Type::product(vec![], vec![])
    }

    /// A record, or a tuple when `names` is empty.
    pub fn product(names: Vec<String>, parts: Vec<Type>) -> Type {
        Type::Tuple(Arc::new(Product {
            measure: measure_around(&parts),
            has_holes: parts.iter().any(Type::has_holes),
            names,
            parts,
        }))
    }

    pub fn list(element: Type) -> Type {
        Type::List(Arc::new(element))
    }

    pub fn set(element: Type) -> Type {
        Type::Set(Arc::new(element))
    }

    pub fn map(key: Type, value: Type) -> Type {
        Type::Map(Arc::new(MapType { key, value }))
    }

    pub fn measure(&self) -> Measure {
        match self {
            Type::Tuple(product) => product.measure,
            Type::Enum(sum) => sum.measure(),
            Type::List(element) | Type::Set(element) => measure_around([&**element]),
            Type::Map(entry) => measure_around([&entry.key, &entry.value]),
            Type::Int(_) | Type::Real | Type::Bool | Type::Str | Type::Braces | Type::Hole => {
                Measure { size: 1, depth: 0 }
            }
        }
    }

    /// Whether its values are nearly always machine integers, which cost nothing to copy or compare.
    pub fn is_scalar(&self) -> bool {
        match self {
            Type::Int(_) | Type::Real | Type::Bool => true,
            // `()`, and an enum with no payloads.
            Type::Tuple(_) | Type::Enum(_) => self.measure().size == 1,
            Type::Str | Type::List(_) | Type::Set(_) | Type::Map(_) | Type::Braces | Type::Hole => false,
        }
    }

    /// For a type of integers, the machine integers that are known to be in it.
    pub fn machine_integers(&self) -> Option<std::ops::RangeInclusive<i64>> {
        let Type::Int(bounds) = self else { return None };
        let low = bounds.low.as_ref().map_or(Some(i64::MIN), Value::small)?;
        let high = bounds.high.as_ref().map_or(Some(i64::MAX), Value::small)?;
        Some(low..=high)
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Type::Int(_) | Type::Real)
    }

    /// Whether some part of it is not yet known.
    pub fn has_holes(&self) -> bool {
        match self {
            Type::Hole | Type::Braces => true,
            Type::Tuple(product) => product.has_holes,
            Type::List(element) | Type::Set(element) => element.has_holes(),
            Type::Map(entry) => entry.key.has_holes() || entry.value.has_holes(),
            Type::Int(_) | Type::Real | Type::Bool | Type::Str | Type::Enum(_) => false,
        }
    }

    /// What `for` and `in` see in a collection.
    pub fn element(&self) -> Option<Type> {
        match self {
            Type::List(element) | Type::Set(element) => Some((**element).clone()),
            Type::Map(entry) => Some(entry.key.clone()),
            Type::Str => Some(Type::Str),
            Type::Hole | Type::Braces => Some(Type::Hole),
            Type::Int(_) | Type::Real | Type::Bool | Type::Tuple(_) | Type::Enum(_) => None,
        }
    }

    /// The type of `Value::child`. Needs a collection, or a tuple and the index of one of its parts.
    pub fn child(&self, key: &Value) -> Type {
        match self {
            Type::Tuple(product) => product.parts[key.to_usize()].clone(),
            Type::List(element) => (**element).clone(),
            Type::Map(entry) => entry.value.clone(),
            // A string is a list of code points, and a set is a map to `()`.
            Type::Str => Type::INT,
            Type::Set(_) => Type::unit(),
            Type::Int(_) | Type::Real | Type::Bool | Type::Enum(_) | Type::Braces | Type::Hole => {
                panic!("expected a tuple or a collection, found {self}")
            }
        }
    }
}
