//! Expressions, with a conversion or a helper only where the plain form would mean something else.

use super::Writer;
use super::helpers::Helper;
use super::signs::is_natural;
use crate::flowgorithm::chart::{Call, Expr, ExprKind, Intrinsic, Type};
use crate::flowgorithm::variables::VariableId;
use crate::syntax::ast::{self, BinaryOperator, Literal, UnaryOperator};
use crate::syntax::build;
use crate::value::integer::Arithmetic;
use crate::value::{Value, real};

pub fn calculate(left: ast::Expr, operator: Arithmetic, right: ast::Expr) -> ast::Expr {
    build::binary(left, BinaryOperator::Arithmetic(operator), right)
}

fn unary(operator: UnaryOperator, operand: ast::Expr) -> ast::Expr {
    build::expr(ast::ExprKind::Unary { operator, operand: Box::new(operand) })
}

/// The two sides, if it is this operation.
pub fn operands(expr: &Expr, wanted: Arithmetic) -> Option<(&Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Binary { operator, left, right } if *operator == BinaryOperator::Arithmetic(wanted) => {
            Some((left, right))
        }
        _ => None,
    }
}

/// The same, if both are Integers.
pub fn whole_operands(expr: &Expr, wanted: Arithmetic) -> Option<(&Expr, &Expr)> {
    operands(expr, wanted).filter(|(left, right)| left.ty == Type::Integer && right.ty == Type::Integer)
}

pub fn integer(n: i64) -> ast::Expr {
    if n < 0 { unary(UnaryOperator::Negate, build::integer(-n)) } else { build::integer(n) }
}

/// As in `2.0`.
pub fn real_literal(n: i64) -> ast::Expr {
    let magnitude = real::from_integer(&Value::Int(n.abs())).expect("a small integer is a real");
    let magnitude = build::expr(ast::ExprKind::Literal(Literal::Real(magnitude)));
    if n < 0 { unary(UnaryOperator::Negate, magnitude) } else { magnitude }
}

impl Writer<'_> {
    pub(super) fn variable(&self, variable: VariableId) -> ast::Expr {
        build::named(&self.names[variable])
    }

    /// It has the type that the chart gives it.
    pub(super) fn expr(&mut self, expr: &Expr) -> ast::Expr {
        match &expr.kind {
            ExprKind::Literal(literal) => build::expr(ast::ExprKind::Literal(literal.clone())),
            ExprKind::Pi => build::named("pi"),
            ExprKind::Variable(variable) | ExprKind::Array(variable) => self.variable(*variable),
            ExprKind::Element { array, index } => {
                build::index(self.variable(*array), self.stored(index, Type::Integer))
            }
            ExprKind::Unary { operator: UnaryOperator::Not, operand } => self.negation(operand),
            ExprKind::Unary { operator, operand } => unary(*operator, self.expr(operand)),
            ExprKind::Binary { operator: BinaryOperator::Arithmetic(operator), left, right } => {
                self.arithmetic(left, *operator, right, expr.ty)
            }
            ExprKind::Binary { operator, left, right } => self.binary(left, *operator, right),
            ExprKind::Text { .. } => self.text(expr),
            ExprKind::Intrinsic { intrinsic, arguments } => self.intrinsic(*intrinsic, arguments),
            ExprKind::Call(call) => build::call(&self.function_names[call.function], self.arguments(call)),
        }
    }

    pub(super) fn arguments(&mut self, call: &Call) -> Vec<ast::Expr> {
        call.arguments.iter().map(|argument| self.expr(argument)).collect()
    }

    /// A value that goes straight into something of type `ty`.
    pub(super) fn stored(&mut self, value: &Expr, ty: Type) -> ast::Expr {
        match &value.kind {
            _ if ty == Type::Real
                && let Some(n) = value.small() =>
            {
                real_literal(n)
            }
            // Where no Real can come of it, it is clear that a quotient is meant to be rounded down.
            ExprKind::Intrinsic { intrinsic: Intrinsic::Int, arguments }
                if ty == Type::Integer
                    && let Some(quotient) = self.natural_quotient(&arguments[0]) =>
            {
                quotient
            }
            _ => self.expr(value),
        }
    }

    /// Our division of integers, if it cuts the fraction off this quotient.
    fn natural_quotient(&mut self, quotient: &Expr) -> Option<ast::Expr> {
        let (left, right) =
            whole_operands(quotient, Arithmetic::Divide).filter(|_| is_natural(quotient, self.natural))?;
        Some(calculate(self.expr(left), Arithmetic::Divide, self.expr(right)))
    }

    /// Our power of integers, if this Real is always that whole number.
    pub(super) fn whole_power(&mut self, power: &Expr) -> Option<ast::Expr> {
        let (base, exponent) =
            whole_operands(power, Arithmetic::Power).filter(|(_, exponent)| is_natural(exponent, self.natural))?;
        Some(calculate(self.expr(base), Arithmetic::Power, self.expr(exponent)))
    }

    pub(super) fn negation(&mut self, condition: &Expr) -> ast::Expr {
        let (operator, left, right) = match &condition.kind {
            ExprKind::Unary { operator: UnaryOperator::Not, operand } => return self.expr(operand),
            ExprKind::Binary { operator, left, right } => (*operator, left, right),
            _ => return unary(UnaryOperator::Not, self.expr(condition)),
        };
        let opposite = match operator {
            BinaryOperator::Equal => BinaryOperator::NotEqual,
            BinaryOperator::NotEqual => BinaryOperator::Equal,
            BinaryOperator::Less => BinaryOperator::AtLeast,
            BinaryOperator::AtLeast => BinaryOperator::Less,
            BinaryOperator::Greater => BinaryOperator::AtMost,
            BinaryOperator::AtMost => BinaryOperator::Greater,
            _ => return unary(UnaryOperator::Not, self.expr(condition)),
        };
        self.binary(left, opposite, right)
    }

    /// Of anything but arithmetic.
    fn binary(&mut self, left: &Expr, operator: BinaryOperator, right: &Expr) -> ast::Expr {
        let is_equality = matches!(operator, BinaryOperator::Equal | BinaryOperator::NotEqual);
        // Whether a remainder is 0 does not depend on its sign.
        let mut side = |own: &Expr, other: &Expr| match operands(own, Arithmetic::Remainder) {
            Some((dividend, divisor)) if is_equality && other.small() == Some(0) => {
                calculate(self.expr(dividend), Arithmetic::Remainder, self.expr(divisor))
            }
            _ => self.expr(own),
        };
        build::binary(side(left, right), operator, side(right, left))
    }

    fn arithmetic(&mut self, left: &Expr, operator: Arithmetic, right: &Expr, ty: Type) -> ast::Expr {
        let (mut first, mut second) = (self.expr(left), self.expr(right));
        if operator == Arithmetic::Remainder && !(is_natural(left, self.natural) && is_natural(right, self.natural)) {
            let helper = if ty == Type::Real { Helper::RealRemainder } else { Helper::Remainder };
            return self.helpers.call(helper, [first, second]);
        } else if ty == Type::Real && left.ty == Type::Integer && right.ty == Type::Integer {
            match (left.small(), right.small()) {
                (_, Some(n)) => second = real_literal(n),
                (Some(n), None) => first = real_literal(n),
                (None, None) => first = build::call("real", [first]),
            }
        }
        calculate(first, operator, second)
    }

    fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[Expr]) -> ast::Expr {
        if intrinsic == Intrinsic::Int {
            if let Some(quotient) = self.natural_quotient(&arguments[0]) {
                return build::call("floor", [quotient]);
            } else if let Some(power) = self.whole_power(&arguments[0]) {
                return power;
            }
        }
        let mut written: Vec<ast::Expr> = arguments.iter().map(|argument| self.expr(argument)).collect();
        match intrinsic {
            Intrinsic::Same(name) => build::call(name, written),
            Intrinsic::Abs => build::call("abs", written),
            Intrinsic::Int => build::call("int", written),
            Intrinsic::ToChar => build::call("chr", written),
            Intrinsic::ToFixed => build::call("fixed", written),
            Intrinsic::Size => build::call("len", written),
            Intrinsic::Char => build::index(written.remove(0), written.remove(0)),
            Intrinsic::Sgn => self.helpers.call(Helper::Sign, written),
            Intrinsic::Random => self.helpers.call(Helper::Random, written),
        }
    }
}
