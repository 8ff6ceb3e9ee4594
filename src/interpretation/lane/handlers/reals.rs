//! The instructions on reals. A register has the rank of one.

use super::binary;
use crate::interpretation::lane::cpu::{Cpu, Handler, compute};
use crate::interpretation::lane::instruction::{Binary, Register, Term, Terms, WithProduct};
use crate::interpretation::tree::RealBuiltin;
use crate::value::integer::Arithmetic;
use crate::value::{Value, real};

#[inline(always)]
fn on_ranks(operator: Arithmetic, a: i64, b: i64) -> Option<i64> {
    real::arithmetic(operator, real::of_rank(a), real::of_rank(b)).ok()?.into_small()
}

#[inline(never)]
fn on_ranks_out_of_line(operator: Arithmetic, a: i64, b: i64) -> Option<i64> {
    on_ranks(operator, a, b)
}

pub fn arithmetic(operator: Arithmetic, operands: Binary, next: Handler) -> Handler {
    match operator {
        Arithmetic::Add => binary(operands, next, |a, b| on_ranks(Arithmetic::Add, a, b)),
        Arithmetic::Subtract => binary(operands, next, |a, b| on_ranks(Arithmetic::Subtract, a, b)),
        Arithmetic::Multiply => binary(operands, next, |a, b| on_ranks(Arithmetic::Multiply, a, b)),
        Arithmetic::Divide | Arithmetic::Remainder | Arithmetic::Power => {
            binary(operands, next, move |a, b| on_ranks_out_of_line(operator, a, b))
        }
    }
}

#[inline(always)]
fn product(cpu: &Cpu, [a, b]: [Register; 2]) -> f64 {
    real::of_rank(cpu.get(a)) * real::of_rank(cpu.get(b))
}

/// A product needs no check of its own: if it is infinite, the result is that too, or no number.
pub fn terms(Terms { factors, then, other, to }: Terms, next: Handler) -> Handler {
    let (sign_of_product, sign_of_other) = match then {
        WithProduct::Add => (1.0, 1.0),
        WithProduct::Subtract => (1.0, -1.0),
        WithProduct::SubtractFrom => (-1.0, 1.0),
    };
    let sum = move |product: f64, other: f64| {
        Value::real(product * sign_of_product + other * sign_of_other).ok()?.into_small()
    };
    match other {
        Term::Plain(other) => compute(to, next, move |cpu| sum(product(cpu, factors), real::of_rank(cpu.get(other)))),
        Term::Product(others) => compute(to, next, move |cpu| sum(product(cpu, factors), product(cpu, others))),
    }
}

#[inline(never)]
pub fn apply(builtin: RealBuiltin, argument: i64) -> Option<i64> {
    match builtin {
        RealBuiltin::FromInteger => real::from_integer(&Value::Int(argument)).ok(),
        RealBuiltin::ToInteger(rounding) => Some(rounding.apply(real::of_rank(argument))),
        RealBuiltin::Function(function) => function.apply(real::of_rank(argument)).ok(),
        RealBuiltin::Sum | RealBuiltin::Parse | RealBuiltin::ParseTruncated => unreachable!("these take no number"),
    }?
    .into_small()
}
