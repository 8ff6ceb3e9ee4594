//! Seeded random values, with the repeats, orders and boundaries that even draws would rarely give.

use dashu_int::{IBig, UBig};

use super::small::{collection, least, origin, real};
use crate::seed::Draws;
use crate::sort::Sort;
use crate::syntax::literals;
use crate::value::{Bounds, Type, Value, integer};

/// How large values may be.
#[derive(Clone, Copy)]
pub struct Scale {
    /// The elements of one input, at all depths together.
    pub elements: usize,
    /// Of an integer's distance from 0 or a bound.
    pub bits: usize,
}

/// What the model spells out. Its cases often part at these.
#[derive(Default)]
pub struct Literals {
    integers: Vec<i64>,
    strings: Vec<String>,
}

impl Literals {
    pub fn of(source: &str) -> Literals {
        let (mut integers, mut strings) = literals(source);
        integers.order();
        integers.dedup();
        // An input may have to be one line.
        strings.retain(|text| !text.is_empty() && text.len() <= 40 && !text.contains(char::is_control));
        Literals { integers, strings }
    }
}

/// The inputs of one stream.
pub struct Random<'a> {
    draws: Draws,
    scale: Scale,
    literals: &'a Literals,
    /// So that parts of a stream are often equal, as a key and an element of the list that is searched for it.
    earlier_integers: Vec<Value>,
    earlier_strings: Vec<Value>,
}

const ALPHABETS: [&str; 7] =
    ["ab", "ab ", "abcdefghijklmnopqrstuvwxyz", "aeioubcdlnrstyz   AEBZ", "0123456789", "aAzZ09 .,-!?'\"()é", "()[]"];

impl Random<'_> {
    pub fn new(draws: Draws, scale: Scale, literals: &Literals) -> Random<'_> {
        Random { draws, scale, literals, earlier_integers: vec![], earlier_strings: vec![] }
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.draws.index_below(count)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn value(&mut self, ty: &Type) -> Value {
        self.within(ty, self.scale.elements)
    }

    /// `room` is roughly the elements that it may have.
    fn within(&mut self, ty: &Type, room: usize) -> Value {
        match ty {
            Type::Int(bounds) => {
                let n = self.integer(bounds);
                self.earlier_integers.push(n.clone());
                n
            }
            Type::Real => self.real(),
            Type::Bool => self.one_in(2).into(),
            Type::Str => {
                let text = self.string(room);
                self.earlier_strings.push(text.clone());
                text
            }
            Type::Tuple(product) => Value::tuple(self.parts(&product.parts, room)),
            Type::Enum(sum) if sum.is_recursive() && room == 0 => least(ty),
            Type::Enum(sum) => {
                // The first variant of a recursive enum is a leaf, and an even draw would keep most trees tiny.
                let number = self.below(sum.variants.len());
                let number =
                    if sum.is_recursive() && room > 2 { number.max(self.below(sum.variants.len())) } else { number };
                let inner = room - usize::from(sum.is_recursive());
                Value::variant(number, self.parts(&sum.variants[number].payload, inner))
            }
            Type::List(element) | Type::Set(element) => collection(ty, self.items(element, room)),
            Type::Map(entry) => {
                collection(ty, self.items(&Type::product(vec![], vec![entry.key.clone(), entry.value.clone()]), room))
            }
            Type::Braces | Type::Hole => least(ty),
        }
    }

    fn parts(&mut self, types: &[Type], room: usize) -> Vec<Value> {
        let sharers = types.iter().filter(|ty| !ty.is_scalar()).count().max(1);
        let mut parts: Vec<Value> = types.iter().map(|ty| self.within(ty, room / sharers)).collect();
        if self.one_in(3) {
            cut_to_one_length(types.iter().zip(&mut parts));
        }
        parts
    }

    fn items(&mut self, element: &Type, room: usize) -> Vec<Value> {
        let is_flat = element.is_scalar();
        let length = self.below(1 + if is_flat { room } else { room.min(2 * room.isqrt()) });
        if let Type::List(cell) = element
            && self.one_in(2)
        {
            // A table, and often a square one.
            let width = if self.one_in(2) { length } else { self.below(length + 2) };
            let inner = room / (length * width).max(1);
            let mut row = || collection(element, (0..width).map(|_| self.within(cell, inner)).collect());
            return (0..length).map(|_| row()).collect();
        }
        let mut items: Vec<Value> = (0..length).map(|_| self.within(element, room / length)).collect();
        self.arrange(&mut items);
        items
    }

    /// Now and then gives them an order that a precondition or a special case may ask for.
    fn arrange(&mut self, items: &mut Vec<Value>) {
        match self.below(10) {
            0 => items.order(),
            1 => {
                items.order();
                items.dedup();
            }
            2 => items.order_with(|a, b| b.cmp(a)),
            3 => {
                let length = items.len();
                (0..length / 2).for_each(|index| items[length - 1 - index] = items[index].clone());
            }
            _ => {}
        }
    }

    fn string(&mut self, room: usize) -> Value {
        let known = &self.literals.strings;
        let alphabet: Vec<char> = match self.below(8) {
            0 if !self.earlier_strings.is_empty() => {
                let index = self.below(self.earlier_strings.len());
                return self.earlier_strings[index].clone();
            }
            1 | 2 if !known.is_empty() => return Value::string(&known[self.below(known.len())]),
            3 if !known.is_empty() => (0..3).flat_map(|_| known[self.below(known.len())].chars()).collect(),
            _ => ALPHABETS[self.below(ALPHABETS.len())].chars().collect(),
        };
        let length = self.below(room + 2);
        let mut codes = (0..length).map(|_| Value::Int(alphabet[self.below(alphabet.len())] as i64)).collect();
        self.arrange(&mut codes);
        collection(&Type::Str, codes)
    }

    /// Below a power of two that is itself drawn, so that small ones stay common.
    fn distance(&mut self) -> i64 {
        let bits = 1 + self.below(self.scale.bits).max(self.below(self.scale.bits));
        let distance = self.below(1 << bits) as i64;
        if self.one_in(3) { -distance } else { distance }
    }

    /// One that is not far beyond the scale, or a neighbour of it.
    fn near_literal(&mut self) -> Option<i64> {
        let known = &self.literals.integers;
        let usable = known.partition_point(|&n| n < 8 << self.scale.bits);
        let literal = *known[..usable].get(self.below(usable))?;
        let times = if self.one_in(4) { self.below(6) as i64 - 1 } else { 1 };
        Some(literal * times + [0, 0, 1, -1][self.below(4)])
    }

    fn integer(&mut self, bounds: &Bounds) -> Value {
        let drawn = match (self.below(8), &bounds.low, &bounds.high) {
            (0, ..) if !self.earlier_integers.is_empty() => {
                let index = self.below(self.earlier_integers.len());
                Some(self.earlier_integers[index].clone())
            }
            (1, ..) => self.near_literal().map(Value::Int),
            (2, _, Some(bound)) | (3, Some(bound), _) => Some(integer::offset(bound, self.distance())),
            (4..=6, Some(low), Some(high)) => Some(self.between(low, high)),
            _ => None,
        };
        let n =
            drawn.filter(|n| bounds.contains(n)).unwrap_or_else(|| integer::offset(&origin(bounds), self.distance()));
        match (&bounds.low, &bounds.high) {
            _ if bounds.contains(&n) => n,
            (Some(low), Some(high)) => self.between(low, high),
            _ => (IBig::from(2) * &*integer::to_big(&origin(bounds)) - &*integer::to_big(&n)).into(),
        }
    }

    fn between(&mut self, low: &Value, high: &Value) -> Value {
        let count =
            UBig::try_from(integer::to_big(&integer::count(low, high)).into_owned()).expect("a count is not negative");
        (&*integer::to_big(low) + IBig::from(self.draws.below(&count))).into()
    }

    fn real(&mut self) -> Value {
        let parts = [1, 2, 10, 100, 1_000][self.below(5)];
        let whole = if self.one_in(4) { self.near_literal() } else { None }.unwrap_or_else(|| self.distance());
        real((whole * parts as i64 + self.below(parts) as i64) as f64 / parts as f64)
    }
}

/// Cuts the lists and strings among these parts to the length of the shortest.
fn cut_to_one_length<'a>(parts: impl Iterator<Item = (&'a Type, &'a mut Value)>) {
    let lists: Vec<_> = parts.filter(|(ty, _)| matches!(ty, Type::List(_) | Type::Str)).map(|(_, part)| part).collect();
    let shortest = lists.iter().map(|list| list.len()).min().unwrap_or(0);
    for list in lists {
        *list = list.list().slice(0..shortest).into();
    }
}
