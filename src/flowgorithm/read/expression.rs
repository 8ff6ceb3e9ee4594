//! Checks the names and types of an expression.

use super::{Reader, intrinsic, key};
use crate::flowgorithm::chart::{Call, Expr, ExprKind, Intrinsic, Type};
use crate::flowgorithm::formula::{Formula, FormulaKind, Problem};
use crate::flowgorithm::variables::VariableId;
use crate::syntax::Code;
use crate::syntax::ast::{BinaryOperator, Literal, UnaryOperator};
use crate::value::integer::Arithmetic;
use crate::value::shorten;

pub fn mismatch(written: &Formula, found: &str, wanted: &str) -> Problem {
    Problem::new(Code::Type, format!("`{}` is {found}, where {wanted} is needed", shorten(written.text, 60)))
}

pub fn check_count(name: &str, wanted: usize, found: usize) -> Result<(), Problem> {
    let noun = if wanted == 1 { "argument" } else { "arguments" };
    if wanted == found {
        Ok(())
    } else {
        Err(Problem::new(Code::Type, format!("`{name}` takes {wanted} {noun}, not {found}")))
    }
}

/// A number as it is stored in something of type `ty`.
pub fn cut_for(ty: Type, number: Expr) -> Expr {
    if ty == Type::Integer && number.ty == Type::Real {
        Expr { kind: ExprKind::Intrinsic { intrinsic: Intrinsic::Int, arguments: vec![number] }, ty }
    } else {
        number
    }
}

/// Of two numbers.
pub fn arithmetic(left: Expr, operator: Arithmetic, right: Expr) -> Expr {
    let stays_whole = match operator {
        Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply | Arithmetic::Remainder => true,
        Arithmetic::Divide => false,
        Arithmetic::Power => right.small().is_some_and(|exponent| exponent >= 0),
    };
    let is_whole = stays_whole && left.ty == Type::Integer && right.ty == Type::Integer;
    binary(left, BinaryOperator::Arithmetic(operator), right, if is_whole { Type::Integer } else { Type::Real })
}

fn binary(left: Expr, operator: BinaryOperator, right: Expr, ty: Type) -> Expr {
    Expr { kind: ExprKind::Binary { operator, left: Box::new(left), right: Box::new(right) }, ty }
}

pub fn text(parts: Vec<Expr>) -> Expr {
    Expr { kind: ExprKind::Text { parts }, ty: Type::String }
}

impl Reader<'_> {
    /// Of any type, but no array.
    pub(super) fn value(&self, written: &Formula) -> Result<Expr, Problem> {
        Ok(match &written.kind {
            FormulaKind::Literal(literal) => {
                let ty = match literal {
                    Literal::Integer(_) => Type::Integer,
                    Literal::Real(_) => Type::Real,
                    Literal::String(_) => Type::String,
                    Literal::True | Literal::False => Type::Boolean,
                };
                Expr { kind: ExprKind::Literal(literal.clone()), ty }
            }
            FormulaKind::Name(name) if matches!(&*key(name), "pi" | "π") && !self.scope.contains_key(&key(name)) => {
                Expr { kind: ExprKind::Pi, ty: Type::Real }
            }
            FormulaKind::Name(name) => {
                let id = self.variable(name)?;
                if self.variables[id].is_array {
                    return Err(mismatch(written, "an array", "one value"));
                }
                Expr { kind: ExprKind::Variable(id), ty: self.variables[id].ty }
            }
            FormulaKind::Element { array: name, index } => {
                let array = self.variable(name)?;
                if !self.variables[array].is_array {
                    return Err(Problem::new(Code::Type, format!("`{name}` is no array")));
                }
                let index = Box::new(self.stored(index, Type::Integer)?);
                Expr { kind: ExprKind::Element { array, index }, ty: self.variables[array].ty }
            }
            FormulaKind::Call { name, arguments } => match intrinsic::named(name) {
                Some(known) if !self.functions.contains_key(&key(name)) => self.intrinsic(known, name, arguments)?,
                _ => {
                    let call = self.call(name, arguments)?;
                    let no_result =
                        || Problem::new(Code::Type, format!("`{name}` returns nothing, so it needs a Call shape"));
                    Expr {
                        ty: self.signatures[call.function].result.ok_or_else(no_result)?,
                        kind: ExprKind::Call(call),
                    }
                }
            },
            FormulaKind::Unary { operator, operand } => {
                let operand = match operator {
                    UnaryOperator::Negate => self.number(operand)?,
                    UnaryOperator::Not => self.stored(operand, Type::Boolean)?,
                };
                Expr { ty: operand.ty, kind: ExprKind::Unary { operator: *operator, operand: Box::new(operand) } }
            }
            FormulaKind::Binary { operator, left, right } => self.binary(left, *operator, right)?,
            FormulaKind::Join { parts } => text(parts.iter().map(|part| self.value(part)).collect::<Result<_, _>>()?),
        })
    }

    fn binary(&self, left: &Formula, operator: BinaryOperator, right: &Formula) -> Result<Expr, Problem> {
        let (left, right) = match operator {
            BinaryOperator::Arithmetic(operator) => {
                return Ok(arithmetic(self.number(left)?, operator, self.number(right)?));
            }
            BinaryOperator::And | BinaryOperator::Or => {
                (self.stored(left, Type::Boolean)?, self.stored(right, Type::Boolean)?)
            }
            _ => (self.value(left)?, self.value(right)?),
        };
        if left.ty != right.ty && !(left.ty.is_number() && right.ty.is_number()) {
            let message = format!("{} cannot be compared with {}", left.ty.with_article(), right.ty.with_article());
            return Err(Problem::new(Code::Type, message));
        }
        Ok(binary(left, operator, right, Type::Boolean))
    }

    pub(super) fn number(&self, written: &Formula) -> Result<Expr, Problem> {
        let value = self.value(written)?;
        if value.ty.is_number() { Ok(value) } else { Err(mismatch(written, value.ty.with_article(), "a number")) }
    }

    /// A value that goes into something of type `ty`. For a Real it may be an Integer.
    pub(super) fn stored(&self, written: &Formula, ty: Type) -> Result<Expr, Problem> {
        let value = self.value(written)?;
        if value.ty == ty || value.ty.is_number() && ty.is_number() {
            Ok(cut_for(ty, value))
        } else {
            Err(mismatch(written, value.ty.with_article(), ty.with_article()))
        }
    }

    pub(super) fn array(&self, written: &Formula) -> Result<Expr, Problem> {
        if let FormulaKind::Name(name) = written.kind
            && let Ok(id) = self.variable(name)
            && self.variables[id].is_array
        {
            return Ok(Expr { kind: ExprKind::Array(id), ty: self.variables[id].ty });
        }
        Err(mismatch(written, self.value(written)?.ty.with_article(), "an array"))
    }

    fn variable(&self, name: &str) -> Result<VariableId, Problem> {
        let undeclared = || Problem::new(Code::Name, format!("`{name}` is not declared before it is used"));
        self.scope.get(&key(name)).copied().ok_or_else(undeclared)
    }

    /// Of a function of the chart.
    pub(super) fn call(&self, name: &str, written: &[Formula]) -> Result<Call, Problem> {
        let Some(&function) = self.functions.get(&key(name)) else {
            return Err(if key(name) == "eof" {
                Problem::new(Code::Unsupported, "files are not supported")
            } else if intrinsic::named(name).is_some() {
                Problem::new(Code::Type, format!("`{name}` only gives a value, so a Call of it does nothing"))
            } else {
                Problem::new(Code::Name, format!("the chart has no function `{name}`"))
            });
        };
        let parameters = &self.signatures[function].parameters;
        check_count(name, parameters.len(), written.len())?;
        let mut arguments = vec![];
        for (parameter, written) in parameters.iter().zip(written) {
            let argument = if parameter.is_array { self.array(written)? } else { self.stored(written, parameter.ty)? };
            if parameter.is_array && argument.ty != parameter.ty {
                let [found, wanted] = [argument.ty, parameter.ty].map(|ty| format!("{} array", ty.with_article()));
                return Err(mismatch(written, &found, &wanted));
            }
            arguments.push(argument);
        }
        Ok(Call { function, arguments })
    }
}
