//! Reals: finite binary64 numbers with one zero, and arithmetic that gives the same bits on every machine.
//!
//! A real is held as a machine integer, its *rank*: how many reals it lies above `0.0`, negative below. Ranks are
//! equal and ordered as the reals are, and have their signs. So whatever stores, compares, sorts or packs integers does
//! the same for reals, and only arithmetic and printing need the type.

use dashu_int::IBig;

use super::Value;
use super::integer::{self, Arithmetic};

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Undefined {
    DivisionByZero,
    NoNumber,
    /// It would be infinite.
    TooLarge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Sqrt,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
}

/// A way from a real to an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    Down,
    Up,
    /// Halves go away from zero.
    Nearest,
    TowardsZero,
}

/// From the bits of a real to its rank, and back. Both zeros have the rank 0.
#[inline(always)]
fn mirrored(word: i64) -> i64 {
    std::hint::select_unpredictable(word < 0, i64::MIN.wrapping_sub(word), word)
}

#[inline(always)]
pub fn of_rank(rank: i64) -> f64 {
    f64::from_bits(mirrored(rank) as u64)
}

impl Value {
    /// Refuses what is infinite or no number. `-0.0` becomes `0.0`.
    #[inline(always)]
    pub fn real(x: f64) -> Result<Value, Undefined> {
        if !x.is_finite() {
            return Err(if x.is_nan() { Undefined::NoNumber } else { Undefined::TooLarge });
        }
        Ok(Value::Int(mirrored(x.to_bits() as i64)))
    }

    /// Needs a real.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        let &Value::Int(rank) = self else { self.expected("a real") };
        of_rank(rank)
    }
}

/// The nearest real. Needs an integer.
#[inline]
pub fn from_integer(n: &Value) -> Result<Value, Undefined> {
    Value::real(n.small().map_or_else(|| integer::to_big(n).to_f64().value(), |n| n as f64))
}

/// A remainder has the sign of the divisor.
#[inline(always)]
pub fn arithmetic(operator: Arithmetic, a: f64, b: f64) -> Result<Value, Undefined> {
    Value::real(match operator {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        Arithmetic::Divide | Arithmetic::Remainder if b == 0.0 => return Err(Undefined::DivisionByZero),
        Arithmetic::Divide => a / b,
        Arithmetic::Remainder => {
            let remainder = libm::fmod(a, b);
            if remainder != 0.0 && (remainder < 0.0) != (b < 0.0) { remainder + b } else { remainder }
        }
        Arithmetic::Power if a == 0.0 && b < 0.0 => return Err(Undefined::DivisionByZero),
        Arithmetic::Power => libm::pow(a, b),
    })
}

impl Function {
    pub fn name(self) -> &'static str {
        match self {
            Function::Sqrt => "sqrt",
            Function::Exp => "exp",
            Function::Ln => "ln",
            Function::Log10 => "log10",
            Function::Sin => "sin",
            Function::Cos => "cos",
            Function::Tan => "tan",
            Function::Asin => "asin",
            Function::Acos => "acos",
            Function::Atan => "atan",
        }
    }

    /// The system's own functions differ from one machine to the next in their last bit, and those of `libm` do not.
    pub fn apply(self, x: f64) -> Result<Value, Undefined> {
        Value::real(match self {
            Function::Ln | Function::Log10 if x == 0.0 => return Err(Undefined::NoNumber),
            Function::Sqrt => libm::sqrt(x),
            Function::Exp => libm::exp(x),
            Function::Ln => libm::log(x),
            Function::Log10 => libm::log10(x),
            Function::Sin => libm::sin(x),
            Function::Cos => libm::cos(x),
            Function::Tan => libm::tan(x),
            Function::Asin => libm::asin(x),
            Function::Acos => libm::acos(x),
            Function::Atan => libm::atan(x),
        })
    }
}

impl Rounding {
    /// The integer, exactly, however large it is. Needs a finite number.
    pub fn apply(self, x: f64) -> Value {
        let whole = match self {
            Rounding::Down => libm::floor(x),
            Rounding::Up => libm::ceil(x),
            Rounding::Nearest => libm::round(x),
            Rounding::TowardsZero => libm::trunc(x),
        };
        if whole.abs() < i64::MAX as f64 {
            return Value::Int(whole as i64);
        }
        let (fraction, exponent) = libm::frexp(whole);
        let digits = libm::ldexp(fraction, f64::MANTISSA_DIGITS as i32) as i64;
        (IBig::from(digits) << (exponent as usize - f64::MANTISSA_DIGITS as usize)).into()
    }
}
