//! Values, their types, their order and their printed form. Knows nothing of syntax.
//!
//! A value does not carry its type: the checker knows it, and printing takes it as an argument. So Booleans, `()`
//! and variants without a payload are all `Int`, as is a real (see `real`). A string is a list of code points, and a
//! set is a map to `()`.
//! Every value has one representation up to `==`, and copies share their parts until one is written.

mod access;
pub mod decimal;
mod diff;
mod edit;
pub mod integer;
mod list;
mod map;
mod modulus;
mod order;
pub mod pack;
mod parts;
mod read;
pub mod real;
mod show;
mod table;
#[cfg(test)]
pub mod tests;
mod text;
mod types;
mod weight;

use std::sync::LazyLock;

use dashu_int::IBig;
use smallvec::SmallVec;
use triomphe::Arc;

pub use access::Lent;
#[cfg(test)]
pub use diff::tests::patched;
pub use diff::{Change, ChangeKind, Part, Selector, Splice};
pub use edit::Edit;
pub use list::{End, List};
pub use map::Map;
pub use modulus::Modulus;
pub use parts::Parts;
pub use read::read_printed;
pub use show::{Typed, briefs_apart, contrast};
pub use text::{escape_controls, shorten, shorten_apart, unescape};
pub use types::{Bounds, EnumType, Measure, OutOfBounds, Type, Variant};

/// Every variant holds one word, so that a value travels in two registers.
#[derive(Clone, Debug)]
pub enum Value {
    Int(i64),
    /// Never an integer that fits `Int`.
    Big(Arc<IBig>),
    /// A tuple, a record, or a variant's number followed by its payload.
    Tuple(Arc<Parts>),
    List(Arc<List>),
    Map(Arc<Map>),
}

/// The strings of one character, so that indexing most text allocates nothing.
static LATIN_CHARACTERS: LazyLock<Vec<Value>> =
    LazyLock::new(|| (0..256).map(|code| List::from_iter([Value::Int(code)]).into()).collect());

impl Value {
    /// `()`.
    pub const UNIT: Value = Value::Int(0);

    /// A tuple or a record.
    pub fn tuple(parts: impl IntoIterator<Item = Value>) -> Value {
        let parts: SmallVec<_> = parts.into_iter().collect();
        if parts.is_empty() { Value::UNIT } else { Parts::new(parts).into() }
    }

    /// `number` is its place among the variants of its enum.
    pub fn variant(number: usize, payload: impl IntoIterator<Item = Value>) -> Value {
        let mut payload = payload.into_iter().peekable();
        match payload.peek() {
            None => number.into(),
            Some(_) => Parts::new(std::iter::once(number.into()).chain(payload).collect()).measured().into(),
        }
    }

    pub fn string(text: &str) -> Value {
        if text.is_ascii() {
            return List::of_bytes(text.as_bytes().to_vec()).into();
        }
        text.chars().map(|c| Value::Int(c as i64)).collect::<List>().into()
    }

    /// The one-character string of a code point.
    #[inline]
    pub fn character(code: Value) -> Value {
        match code {
            Value::Int(small @ 0..256) => LATIN_CHARACTERS[small as usize].clone(),
            code => List::from_iter([code]).into(),
        }
    }

    /// Drops the value, without a call when it is a machine integer.
    #[inline(always)]
    pub fn release(self) {
        if let Value::Int(_) = self { std::mem::forget(self) } else { drop(self) }
    }

    /// A clone, without a call when it is a machine integer.
    #[inline(always)]
    pub fn share(&self) -> Value {
        if let Value::Int(n) = self { Value::Int(*n) } else { self.clone() }
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(answer: bool) -> Value {
        Value::Int(answer.into())
    }
}

impl From<usize> for Value {
    #[inline(always)]
    fn from(count: usize) -> Value {
        Value::Int(count as i64)
    }
}

impl From<IBig> for Value {
    fn from(n: IBig) -> Value {
        integer::as_small(&n).map_or_else(|| Value::Big(Arc::new(n)), Value::Int)
    }
}

impl From<Parts> for Value {
    #[inline]
    fn from(parts: Parts) -> Value {
        Value::Tuple(Arc::new(parts))
    }
}

impl From<List> for Value {
    fn from(list: List) -> Value {
        Value::List(Arc::new(list))
    }
}

impl From<Map> for Value {
    fn from(map: Map) -> Value {
        Value::Map(Arc::new(map))
    }
}
