//! Which numbers cannot be negative. For those, our `/` and `%` do what Flowgorithm's do, and need no helper.
//!
//! Such a number is called *natural* here, whole or not. Each function takes the variables that are known to be.

use crate::flowgorithm::chart::{Expr, ExprKind, Intrinsic, Statement, StatementKind, walk};
use crate::flowgorithm::variables::Variables;
use crate::syntax::ast::{BinaryOperator, UnaryOperator};
use crate::value::integer::Arithmetic;

/// After this many passes through a loop, nothing is assumed of what it changes.
const MOST_PASSES: usize = 4;

pub fn is_natural(number: &Expr, known: Variables) -> bool {
    match &number.kind {
        ExprKind::Literal(_) | ExprKind::Pi => true,
        ExprKind::Variable(variable) => known.contains(*variable),
        ExprKind::Binary { operator: BinaryOperator::Arithmetic(operator), left, right } => match operator {
            Arithmetic::Add | Arithmetic::Multiply | Arithmetic::Divide => {
                is_natural(left, known) && is_natural(right, known)
            }
            Arithmetic::Remainder | Arithmetic::Power => is_natural(left, known),
            Arithmetic::Subtract => false,
        },
        ExprKind::Intrinsic { intrinsic, arguments } => match intrinsic {
            Intrinsic::Abs | Intrinsic::Size | Intrinsic::Random | Intrinsic::Same("len" | "ord" | "sqrt") => true,
            Intrinsic::Int => arguments[0].ty.is_number() && is_natural(&arguments[0], known),
            _ => false,
        },
        _ => false,
    }
}

/// Those that are natural where a condition has turned out as `holds` says.
pub fn given(condition: &Expr, holds: bool, known: Variables) -> Variables {
    let (operator, left, right) = match &condition.kind {
        ExprKind::Unary { operator: UnaryOperator::Not, operand } => return given(operand, !holds, known),
        ExprKind::Binary { operator, left, right } => (*operator, left, right),
        _ => return known,
    };
    let (larger, smaller) = match (operator, holds) {
        (BinaryOperator::And, true) | (BinaryOperator::Or, false) => {
            return given(right, holds, given(left, holds, known));
        }
        (BinaryOperator::Greater | BinaryOperator::AtLeast, true)
        | (BinaryOperator::Less | BinaryOperator::AtMost, false) => (left, right),
        (BinaryOperator::Less | BinaryOperator::AtMost, true)
        | (BinaryOperator::Greater | BinaryOperator::AtLeast, false) => (right, left),
        _ => return known,
    };
    match larger.kind {
        ExprKind::Variable(variable) if is_natural(smaller, known) => known | variable.into(),
        _ => known,
    }
}

/// Those that are natural before a loop and stay so throughout it.
pub fn throughout(repeated: &Statement, mut known: Variables) -> Variables {
    for _ in 0..MOST_PASSES {
        let before = known;
        walk(std::slice::from_ref(repeated), &mut |statement| {
            let spoilt = match &statement.kind {
                StatementKind::Assign { place, value } if !is_natural(value, known) => place.variable(),
                StatementKind::Input { place } => place.variable(),
                StatementKind::For(each) if !is_natural(&each.start, known) || !is_natural(&each.next, known) => {
                    Some(each.variable)
                }
                _ => None,
            };
            spoilt.into_iter().for_each(|variable| known.remove(variable));
        });
        if known == before {
            return known;
        }
    }
    known - repeated.flow.changes
}
