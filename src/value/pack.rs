//! Values as bytes: equal values pack alike, and different values of one type never do.
//!
//! The bytes say nothing of the type, and are only ever read by the program that wrote them. A collection is its
//! length and then its elements in order. A variant is its number and then its payload.

use std::ops::Range;

use dashu_int::IBig;

use super::{List, Map, Type, Value, integer};

/// A number is written seven bits to a byte, lowest first (LEB128). This bit says that another byte follows.
const MORE: u8 = 0x80;
const BITS_IN_A_BYTE: u32 = 7;

/// Announces a big integer. It is the zigzag code of `i64::MIN`, which is therefore packed as a big integer.
const BIG: u64 = u64::MAX;

/// Appends a number, in fewer bytes the smaller it is.
#[inline(always)]
pub fn put_number(number: u64, bytes: &mut Vec<u8>) {
    let Some((both, count)) = in_two_bytes(number) else { return put_long_number(number, bytes) };
    let length = bytes.len() + count;
    let [low, high] = both;
    bytes.push(low);
    bytes.push(high);
    bytes.truncate(length);
}

/// The bytes of a number that takes one or two, and how many it takes. That is hard to predict, so it does not branch on it.
#[inline(always)]
fn in_two_bytes(number: u64) -> Option<([u8; 2], usize)> {
    let high = u8::try_from(number >> BITS_IN_A_BYTE).ok().filter(|&high| high < MORE)?;
    let has_two = high != 0;
    Some(([number as u8 | u8::from(has_two) << BITS_IN_A_BYTE, high], 1 + usize::from(has_two)))
}

#[inline(never)]
fn put_long_number(mut number: u64, bytes: &mut Vec<u8>) {
    while number >= u64::from(MORE) {
        bytes.push(number as u8 | MORE);
        number >>= BITS_IN_A_BYTE;
    }
    bytes.push(number as u8);
}

/// Takes what `put_number` wrote off the front of `bytes`.
#[inline(always)]
pub fn take_number(bytes: &mut &[u8]) -> u64 {
    if let [only @ ..MORE, ref rest @ ..] = **bytes {
        *bytes = rest;
        return only.into();
    }
    let mut number = 0;
    let mut shift = 0;
    loop {
        let byte = *bytes.split_off_first().expect("a packed number is whole");
        number |= u64::from(byte & !MORE) << shift;
        if byte & MORE == 0 {
            return number;
        }
        shift += BITS_IN_A_BYTE;
    }
}

/// Numbers 0, -1, 1, -2, … as 0, 1, 2, 3, …, so that a small negative integer is short too.
#[inline]
fn zigzag(n: i64) -> u64 {
    let doubled = (n as u64) << 1;
    if n < 0 { !doubled } else { doubled }
}

#[inline]
fn unzigzag(code: u64) -> i64 {
    let half = (code / 2) as i64;
    if code.is_multiple_of(2) { half } else { !half }
}

#[inline(always)]
fn put_integer(value: &Value, bytes: &mut Vec<u8>) {
    match *value {
        Value::Int(n) if n != i64::MIN => put_number(zigzag(n), bytes),
        _ => put_big(value, bytes),
    }
}

#[inline(never)]
fn put_big(value: &Value, bytes: &mut Vec<u8>) {
    let digits = integer::to_big(value).to_le_bytes();
    put_number(BIG, bytes);
    put_number(digits.len() as u64, bytes);
    bytes.extend_from_slice(&digits);
}

#[inline(always)]
fn take_integer(bytes: &mut &[u8]) -> Value {
    match take_number(bytes) {
        BIG => take_big(bytes),
        code => Value::Int(unzigzag(code)),
    }
}

#[inline(never)]
fn take_big(bytes: &mut &[u8]) -> Value {
    let length = take_number(bytes) as usize;
    IBig::from_le_bytes(bytes.split_off(..length).expect("a packed integer is whole")).into()
}

/// A list whose elements are each packed as an integer.
fn take_integers(bytes: &mut &[u8]) -> List {
    let length = take_number(bytes) as usize;
    // Flags and small counts are commonest, and each is one byte that is twice its value.
    let (front, rest) = bytes.split_at(length);
    if front.iter().all(|byte| byte & (MORE | 1) == 0) {
        *bytes = rest;
        return List::of_bytes(front.iter().map(|byte| byte / 2).collect());
    }
    (0..length).map(|_| take_integer(bytes)).collect()
}

/// Up to 15 bytes of packed numbers and machine integers, which need no allocation and no bounds checks.
#[derive(Clone, Copy)]
pub struct Short {
    /// Zeros follow them.
    pub bytes: [u8; 16],
    pub length: u8,
}

impl Short {
    pub const EMPTY: Short = Short { bytes: [0; 16], length: 0 };

    /// Puts it after `length` bytes, and gives the new length. `None` if it takes more than two bytes, or may not fit.
    #[inline(always)]
    fn put_number(&mut self, number: u64, length: usize) -> Option<usize> {
        let (bytes, count) = in_two_bytes(number)?;
        *self.bytes[..15].get_mut(length..)?.first_chunk_mut()? = bytes;
        Some(length + count)
    }

    /// `None` if they are too many.
    #[inline]
    pub fn of(packed: &[u8]) -> Option<Short> {
        let mut short = Short { length: packed.len() as u8, ..Short::EMPTY };
        short.bytes[..15].get_mut(..packed.len())?.copy_from_slice(packed);
        Some(short)
    }

    /// `None` if the number takes more than two bytes, or may not fit.
    #[inline(always)]
    pub fn push_number(&mut self, number: u64) -> Option<()> {
        self.length = self.put_number(number, self.length.into())? as u8;
        Some(())
    }

    /// Overwrites the number in some of its bytes. `None` unless the new one takes as many.
    #[inline(always)]
    pub fn replace_number(&mut self, old: Range<usize>, number: u64) -> Option<()> {
        let ([low, high], count) = in_two_bytes(number).filter(|&(_, count)| count == old.end - old.start)?;
        *self.bytes.get_mut(old.start + count - 1)? = high;
        *self.bytes.get_mut(old.start)? = low;
        Some(())
    }

    /// Fills an empty one with a number and then some values. `None` unless all are small machine integers.
    #[inline(always)]
    pub fn fill(&mut self, number: u64, values: &[Value]) -> Option<()> {
        let mut length = self.put_number(number, 0)?;
        for value in values {
            length = self.put_number(zigzag(value.small()?), length)?;
        }
        self.length = length as u8;
        Some(())
    }
}

/// Appends a value of type `ty`.
#[inline(always)]
pub fn pack(value: &Value, ty: &Type, bytes: &mut Vec<u8>) {
    if let Value::Int(_) | Value::Big(_) = value { put_integer(value, bytes) } else { pack_compound(value, ty, bytes) }
}

fn pack_compound(value: &Value, ty: &Type, bytes: &mut Vec<u8>) {
    if let Some(length) = value.try_len() {
        put_number(length as u64, bytes);
    }
    match ty {
        Type::Tuple(product) => pack_each(value.parts(), &product.parts, bytes),
        Type::Enum(sum) => {
            let number = value.variant_number();
            put_integer(&number.into(), bytes);
            sum.descend(|| pack_each(value.payload(), &sum.variants[number].payload, bytes));
        }
        Type::Str => {
            for code in value.list().iter() {
                put_integer(&code, bytes);
            }
        }
        Type::List(element) => {
            for item in value.list().iter() {
                pack(&item, element, bytes);
            }
        }
        Type::Set(element) => {
            for item in value.map().keys() {
                pack(item, element, bytes);
            }
        }
        Type::Map(entry) => {
            for (key, value) in value.map().iter() {
                pack(key, &entry.key, bytes);
                pack(value, &entry.value, bytes);
            }
        }
        Type::Int(_) | Type::Real | Type::Bool | Type::Braces | Type::Hole => {
            value.expected(&format!("a value of {ty}"))
        }
    }
}

#[inline]
fn pack_each(parts: &[Value], types: &[Type], bytes: &mut Vec<u8>) {
    for (part, ty) in parts.iter().zip(types) {
        pack(part, ty, bytes);
    }
}

/// Takes what `pack` wrote, for the same type, off the front of `bytes`.
pub fn unpack(ty: &Type, bytes: &mut &[u8]) -> Value {
    match ty {
        Type::Tuple(product) if !product.parts.is_empty() => {
            Value::tuple(product.parts.iter().map(|ty| unpack(ty, bytes)))
        }
        Type::Enum(sum) => {
            let number = take_integer(bytes).to_usize();
            sum.descend(|| Value::variant(number, sum.variants[number].payload.iter().map(|ty| unpack(ty, bytes))))
        }
        Type::Str => take_integers(bytes).into(),
        Type::List(element) if element.is_scalar() => take_integers(bytes).into(),
        Type::List(element) => (0..take_number(bytes)).map(|_| unpack(element, bytes)).collect::<List>().into(),
        Type::Set(element) => (0..take_number(bytes)).map(|_| unpack(element, bytes)).collect::<Map>().into(),
        Type::Map(entry) => (0..take_number(bytes))
            .map(|_| (unpack(&entry.key, bytes), unpack(&entry.value, bytes)))
            .collect::<Map>()
            .into(),
        // The tuple is `()`, which is an integer.
        Type::Int(_) | Type::Real | Type::Bool | Type::Tuple(_) => take_integer(bytes),
        Type::Braces | Type::Hole => panic!("only a value of a known type is packed"),
    }
}
