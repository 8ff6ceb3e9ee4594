//! Unbounded integer arithmetic: machine words, with an overflow path to big integers.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, Sign};
use triomphe::Arc;

use super::Value;
use crate::limits::INTEGER_BITS;

/// Division rounds down, so a remainder has the sign of the divisor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Undefined {
    DivisionByZero,
    NegativeExponent,
    /// It would pass `INTEGER_BITS`.
    TooLarge,
}

impl Arithmetic {
    /// As it is written.
    pub fn sign(self) -> &'static str {
        match self {
            Arithmetic::Add => "+",
            Arithmetic::Subtract => "-",
            Arithmetic::Multiply => "*",
            Arithmetic::Divide => "/",
            Arithmetic::Remainder => "%",
            Arithmetic::Power => "**",
        }
    }

    /// The result on machine integers, or `None` when `exact` has to decide.
    #[inline(always)]
    pub fn small(self, a: i64, b: i64) -> Option<i64> {
        // The machine rounds towards zero, which is upwards when a remainder is left and the signs differ.
        let rounds_up = |remainder: i64| remainder != 0 && (remainder < 0) != (b < 0);
        match self {
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            Arithmetic::Divide => Some(a.checked_div(b)? - i64::from(rounds_up(a.checked_rem(b)?))),
            Arithmetic::Remainder => a.checked_rem(b).map(|r| if rounds_up(r) { r + b } else { r }),
            Arithmetic::Power => a.checked_pow(u32::try_from(b).ok()?),
        }
    }

    /// `exact`, in the memory of a big left operand that nothing else holds. It gives that back if it does not apply.
    #[inline]
    pub fn in_place(self, mut left: Value, right: &Value) -> Result<Value, Value> {
        let Value::Big(shared) = &mut left else { return Err(left) };
        let Some(a) = Arc::get_mut(shared) else { return Err(left) };
        let b = &*to_big(right);
        let is_short = |n: &IBig| size_of_val(n.as_sign_words().1) < INTEGER_BITS / 8;
        let are_positive = a.sign() == Sign::Positive && b.sign() == Sign::Positive && !b.is_zero();
        match self {
            _ if !is_short(a) || !is_short(b) => return Err(left),
            Arithmetic::Add => *a += b,
            Arithmetic::Subtract => *a -= b,
            Arithmetic::Divide if are_positive => *a /= b,
            Arithmetic::Remainder if are_positive => *a %= b,
            Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Remainder | Arithmetic::Power => return Err(left),
        }
        Ok(as_small(a).map_or(left, Value::Int))
    }

    /// The result on any integers. It refuses one that is too large before it spends the time.
    pub fn exact(self, left: &Value, right: &Value) -> Result<Value, Undefined> {
        let (a, b) = (&*to_big(left), &*to_big(right));
        let rounds_up = |remainder: &IBig| !remainder.is_zero() && remainder.sign() != b.sign();
        let result = match self {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply if bits(left) + bits(right) > INTEGER_BITS + 1 => return Err(Undefined::TooLarge),
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide | Arithmetic::Remainder if b.is_zero() => return Err(Undefined::DivisionByZero),
            Arithmetic::Divide => {
                let (quotient, remainder) = a.div_rem(b);
                if rounds_up(&remainder) { quotient - 1 } else { quotient }
            }
            Arithmetic::Remainder => {
                let remainder = a % b;
                if rounds_up(&remainder) { remainder + b } else { remainder }
            }
            Arithmetic::Power => power(left, right)?,
        };
        within_limit(result.into())
    }
}

#[inline]
pub(super) fn as_small(n: &IBig) -> Option<i64> {
    let (_, words) = n.as_sign_words();
    if size_of_val(words) > size_of::<i64>() { None } else { i64::try_from(n).ok() }
}

fn within_limit(value: Value) -> Result<Value, Undefined> {
    if bits(&value) > INTEGER_BITS { Err(Undefined::TooLarge) } else { Ok(value) }
}

fn power(base: &Value, exponent: &Value) -> Result<IBig, Undefined> {
    if *exponent < Value::Int(0) {
        return Err(Undefined::NegativeExponent);
    }
    // The powers of -1, 0 and 1 repeat, so their exponent may be of any size.
    if let Value::Int(-1..=1) = base {
        if *exponent == Value::Int(0) {
            return Ok(IBig::ONE);
        }
        let is_odd = to_big(exponent).bit(0);
        return Ok(to_big(base).pow(if is_odd { 1 } else { 2 }));
    }
    least_bits_of_power(base, exponent).ok_or(Undefined::TooLarge)?;
    Ok(to_big(base).pow(exponent.to_usize()))
}

/// Needs integers. `None` if the exponent is negative, or if that many bits pass the limit.
pub fn least_bits_of_power(base: &Value, exponent: &Value) -> Option<usize> {
    let exponent = usize::try_from(exponent.small()?).ok()?;
    Some(bits(base).saturating_sub(1).saturating_mul(exponent)).filter(|&least| least < INTEGER_BITS)
}

/// Needs an integer.
#[inline]
pub fn to_big(value: &Value) -> Cow<'_, IBig> {
    match value {
        Value::Big(n) => Cow::Borrowed(n),
        Value::Int(n) => Cow::Owned((*n).into()),
        _ => value.expected("an integer"),
    }
}

/// The length of the magnitude. Needs an integer.
#[inline]
pub fn bits(value: &Value) -> usize {
    match value {
        Value::Big(n) => {
            let (_, words) = n.as_sign_words();
            size_of_val(words) * 8 - words.last().map_or(0, |top| top.leading_zeros() as usize)
        }
        Value::Int(n) => 64 - n.unsigned_abs().leading_zeros() as usize,
        _ => value.expected("an integer"),
    }
}

/// The absolute value.
pub fn magnitude(value: &Value) -> Value {
    match value.small().and_then(i64::checked_abs) {
        Some(n) => Value::Int(n),
        None => IBig::from(to_big(value).into_owned().unsigned_abs()).into(),
    }
}

/// A sum that is not held to the limit, for counting through a range.
#[inline(always)]
pub fn offset(value: &Value, by: i64) -> Value {
    value.small().and_then(|n| n.checked_add(by)).map_or_else(|| offset_of_any_size(value, by), Value::Int)
}

#[cold]
fn offset_of_any_size(value: &Value, by: i64) -> Value {
    (&*to_big(value) + by).into()
}

/// How many integers lie from `low` to `high`, both included.
pub fn count(low: &Value, high: &Value) -> Value {
    (&*to_big(high) - &*to_big(low) + IBig::ONE).max(IBig::ZERO).into()
}

pub(super) fn compare(a: &Value, b: &Value) -> Ordering {
    to_big(a).cmp(&to_big(b))
}

/// Reads decimal digits, which `_` may separate and `-` may lead. Any other text is `TooLarge` too.
pub fn parse(digits: &str) -> Result<Value, Undefined> {
    if let Ok(n) = digits.parse() {
        return Ok(Value::Int(n));
    }
    let digits = digits.replace('_', "");
    // A decimal digit holds more than 3.32 bits, so this refuses before the slow conversion.
    let digits_after_the_first = digits.trim_start_matches('0').len().saturating_sub(1) as u64;
    if digits_after_the_first * 332 / 100 > INTEGER_BITS as u64 {
        return Err(Undefined::TooLarge);
    }
    within_limit(digits.parse::<IBig>().map_err(|_| Undefined::TooLarge)?.into())
}
