//! Checks calls of Flowgorithm's own functions.

use super::expression::{check_count, mismatch, text};
use super::{Reader, key};
use crate::flowgorithm::chart::{Expr, ExprKind, Intrinsic, Type};
use crate::flowgorithm::formula::{Formula, Problem};

#[derive(Clone, Copy)]
pub enum Known {
    /// It takes values of these types, and gives one of the last.
    Plain(Intrinsic, &'static [Type], Type),
    Abs,
    Size,
    /// From a number or a String.
    ToNumber(Type),
    ToString,
}

pub fn named(name: &str) -> Option<Known> {
    let on_reals = |ours| Known::Plain(Intrinsic::Same(ours), &[Type::Real], Type::Real);
    Some(match &*key(name) {
        "sqrt" => on_reals("sqrt"),
        "log" | "ln" => on_reals("ln"),
        "log10" => on_reals("log10"),
        "sin" => on_reals("sin"),
        "cos" => on_reals("cos"),
        "tan" => on_reals("tan"),
        "arcsin" => on_reals("asin"),
        "arccos" => on_reals("acos"),
        "arctan" => on_reals("atan"),
        "abs" => Known::Abs,
        "sgn" => Known::Plain(Intrinsic::Sgn, &[Type::Real], Type::Integer),
        "len" => Known::Plain(Intrinsic::Same("len"), &[Type::String], Type::Integer),
        "char" => Known::Plain(Intrinsic::Char, &[Type::String, Type::Integer], Type::String),
        "tochar" => Known::Plain(Intrinsic::ToChar, &[Type::Integer], Type::String),
        "tocode" => Known::Plain(Intrinsic::Same("ord"), &[Type::String], Type::Integer),
        "tofixed" => Known::Plain(Intrinsic::ToFixed, &[Type::Real, Type::Integer], Type::String),
        "random" => Known::Plain(Intrinsic::Random, &[Type::Integer], Type::Integer),
        "int" | "tointeger" => Known::ToNumber(Type::Integer),
        "toreal" => Known::ToNumber(Type::Real),
        "tostring" => Known::ToString,
        "size" => Known::Size,
        _ => return None,
    })
}

impl Reader<'_> {
    pub(super) fn intrinsic(&self, known: Known, name: &str, written: &[Formula]) -> Result<Expr, Problem> {
        let count = if let Known::Plain(_, parameters, _) = known { parameters.len() } else { 1 };
        check_count(name, count, written.len())?;
        let applied = |intrinsic, arguments, ty| Expr { kind: ExprKind::Intrinsic { intrinsic, arguments }, ty };
        Ok(match known {
            Known::Plain(intrinsic, parameters, result) => {
                let arguments = written.iter().zip(parameters).map(|(each, &ty)| self.stored(each, ty));
                applied(intrinsic, arguments.collect::<Result<_, _>>()?, result)
            }
            Known::Abs => {
                let number = self.number(&written[0])?;
                let ty = number.ty;
                applied(Intrinsic::Abs, vec![number], ty)
            }
            Known::Size => applied(Intrinsic::Size, vec![self.array(&written[0])?], Type::Integer),
            Known::ToNumber(ty) => match self.value(&written[0])? {
                value if value.ty == ty => value,
                value if value.ty == Type::Boolean => {
                    return Err(mismatch(&written[0], "a Boolean", "a number or a String"));
                }
                value if ty == Type::Integer => applied(Intrinsic::Int, vec![value], ty),
                value => applied(Intrinsic::Same("real"), vec![value], ty),
            },
            Known::ToString => text(vec![self.value(&written[0])?]),
        })
    }
}
