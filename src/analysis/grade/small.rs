//! The values of a type by increasing size.
//!
//! Small means short collections and strings, and numbers near 0 or a bound. Every value is some `larger` steps from
//! the least one, so a best-first walk meets all of a finite type.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashSet;

use crate::value::{Bounds, List, Map, Type, Value, integer};

/// The characters of small strings, the smallest first.
pub const LETTERS: [char; 6] = ['a', 'b', ' ', 'A', '0', 'c'];
/// Past this weight of values met, none grows further. Only a very wide type comes near it.
const MOST_BYTES: u64 = 128 << 20;

pub struct Small {
    ty: Type,
    next: BinaryHeap<Reverse<Candidate>>,
    met: HashSet<Value>,
    bytes: u64,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    size: u64,
    /// Of two of one size, the one that was met first comes first.
    number: usize,
    value: Value,
}

impl Small {
    pub fn new(ty: &Type) -> Small {
        let mut small = Small { ty: ty.clone(), next: BinaryHeap::new(), met: HashSet::new(), bytes: 0 };
        small.offer(least(ty));
        small
    }

    fn offer(&mut self, value: Value) {
        if self.met.insert(value.clone()) {
            self.bytes += value.weight();
            self.next.push(Reverse(Candidate { size: size(&self.ty, &value), number: self.met.len(), value }));
        }
    }
}

impl Iterator for Small {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        let Reverse(Candidate { value, .. }) = self.next.pop()?;
        if self.bytes < MOST_BYTES {
            larger(&self.ty, &value).into_iter().for_each(|larger| self.offer(larger));
        }
        Some(value)
    }
}

/// The integer within the bounds that is nearest to 0.
pub fn origin(bounds: &Bounds) -> Value {
    let raised = bounds.low.iter().fold(&Value::Int(0), Ord::max);
    bounds.high.iter().fold(raised, Ord::min).clone()
}

pub fn least(ty: &Type) -> Value {
    match ty {
        Type::Int(bounds) => origin(bounds),
        Type::Tuple(product) => Value::tuple(product.parts.iter().map(least)),
        Type::Enum(sum) => Value::variant(0, sum.variants[0].payload.iter().map(least)),
        Type::Real
        | Type::Bool
        | Type::Str
        | Type::List(_)
        | Type::Set(_)
        | Type::Map(_)
        | Type::Braces
        | Type::Hole => ty.start_value(),
    }
}

fn distance(a: &Value, b: &Value) -> u64 {
    integer::count(a.min(b), a.max(b)).small().map_or(u64::MAX, |count| count as u64 - 1)
}

pub fn real(x: f64) -> Value {
    Value::real(x).expect("generated reals are finite")
}

/// 0 for the least value. It saturates.
pub fn size(ty: &Type, value: &Value) -> u64 {
    let of_parts = |types: &[Type], parts: &[Value]| total(types.iter().zip(parts).map(|(ty, part)| size(ty, part)));
    match ty {
        Type::Int(bounds) => {
            let from_bounds =
                bounds.low.iter().chain(&bounds.high).map(|bound| distance(bound, value).saturating_add(1));
            from_bounds.fold(distance(&origin(bounds), value), u64::min)
        }
        Type::Real => {
            let x = value.to_f64().abs();
            total([x as u64, u64::from(x.fract() != 0.0), u64::from((2.0 * x).fract() != 0.0)])
        }
        Type::Bool => value.is_true().into(),
        Type::Str => total(value.characters().map(|c| 1 + rank(c) as u64)),
        Type::Tuple(product) if product.parts.is_empty() => 0,
        Type::Tuple(product) => of_parts(&product.parts, value.parts()),
        Type::Enum(sum) => {
            let number = value.variant_number();
            total([(number > 0).into(), sum.descend(|| of_parts(&sum.variants[number].payload, value.payload()))])
        }
        Type::List(element) | Type::Set(element) => {
            total(value.elements().map(|item| total([1, size(element, &item)])))
        }
        Type::Map(entry) => {
            total(value.map().iter().map(|(key, value)| total([1, size(&entry.key, key), size(&entry.value, value)])))
        }
        Type::Braces | Type::Hole => 0,
    }
}

fn total(sizes: impl IntoIterator<Item = u64>) -> u64 {
    sizes.into_iter().fold(0, u64::saturating_add)
}

/// Its place in `LETTERS`. All other characters come after those.
pub fn rank(c: char) -> usize {
    LETTERS.iter().position(|&letter| letter == c).unwrap_or(LETTERS.len())
}

/// The values that one small change makes of a value.
fn larger(ty: &Type, value: &Value) -> Vec<Value> {
    match ty {
        Type::Int(bounds) => {
            let neighbours = [integer::offset(value, 1), integer::offset(value, -1)];
            let ends = bounds.low.iter().chain(&bounds.high).cloned();
            neighbours.into_iter().chain(ends).filter(|n| bounds.contains(n)).collect()
        }
        Type::Real if value.to_f64().fract() != 0.0 => vec![],
        Type::Real => {
            [10.0, -10.0, 5.0, -5.0, 1.0, -1.0].map(|tenths| real((10.0 * value.to_f64() + tenths) / 10.0)).into()
        }
        Type::Bool => vec![true.into()],
        Type::Str => {
            let codes: Vec<Value> = value.list().iter().collect();
            let next_letter = |_, code: &Value| {
                let next = LETTERS.windows(2).find(|pair| code.small() == Some(pair[0] as i64));
                next.map(|pair| Value::Int(pair[1] as i64)).into_iter().collect()
            };
            let longer = [&codes[..], &[Value::Int(LETTERS[0] as i64)]].concat();
            std::iter::once(longer).chain(with_one_changed(&codes, next_letter)).map(list).collect()
        }
        Type::Tuple(product) if product.parts.is_empty() => vec![],
        Type::Tuple(product) => with_one_changed(value.parts(), |index, part| larger(&product.parts[index], part))
            .map(Value::tuple)
            .collect(),
        Type::Enum(sum) => {
            let number = value.variant_number();
            let payload = &sum.variants[number].payload;
            let is_least = size(ty, value) == 0;
            let others = (sum.variants.iter().enumerate().filter(|_| is_least))
                .map(|(number, variant)| Value::variant(number, variant.payload.iter().map(least)));
            let grown = with_one_changed(value.payload(), |index, part| sum.descend(|| larger(&payload[index], part)));
            others.chain(grown.map(|parts| Value::variant(number, parts))).collect()
        }
        Type::List(element) | Type::Set(element) => {
            let items: Vec<Value> = value.elements().collect();
            let longer = [&items[..], &[least(element)]].concat();
            let all = std::iter::once(longer).chain(with_one_changed(&items, |_, item| larger(element, item)));
            all.map(|items| collection(ty, items)).collect()
        }
        Type::Map(entry) => {
            let pairs = Type::set(Type::product(vec![], vec![entry.key.clone(), entry.value.clone()]));
            let grown = larger(&pairs, &Map::from_iter(entries(value)).into());
            grown.iter().map(|pairs| collection(ty, pairs.elements().collect())).collect()
        }
        Type::Braces | Type::Hole => vec![],
    }
}

/// Each sequence in which one part is replaced by one of its `changes`, which is also given the part's index.
pub fn with_one_changed<T: Clone>(parts: &[T], changes: impl Fn(usize, &T) -> Vec<T>) -> impl Iterator<Item = Vec<T>> {
    parts.iter().enumerate().flat_map(move |(index, part)| {
        changes(index, part).into_iter().map(move |changed| [&parts[..index], &[changed], &parts[index + 1..]].concat())
    })
}

fn list(items: Vec<Value>) -> Value {
    List::from_iter(items).into()
}

/// Those of a map, as pairs.
pub fn entries(map: &Value) -> Vec<Value> {
    map.map().iter().map(|(key, value)| Value::tuple([key.clone(), value.clone()])).collect()
}

/// The items of a string are code points, and those of a map are pairs.
pub fn collection(ty: &Type, items: Vec<Value>) -> Value {
    match ty {
        Type::Set(_) => Map::from_iter(items).into(),
        Type::Map(_) => {
            Map::from_iter(items.iter().map(|pair| (pair.parts()[0].clone(), pair.parts()[1].clone()))).into()
        }
        _ => list(items),
    }
}
