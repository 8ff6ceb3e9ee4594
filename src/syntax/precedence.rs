//! Groups a row of operands and operators by how tightly those bind. It needs no recursion, however long the row is.

use super::ast::{BinaryOperator, Expr, ExprKind, Grouping, UnaryOperator};
use super::combinators::complaint;
use super::expression::node;
use super::failure::Failure;
use super::{Lexed, Span};
use crate::value::integer::Arithmetic;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Implication,
    Or,
    And,
    Not,
    Comparison,
    Range,
    Union,
    Intersection,
    Sum,
    Product,
    Negation,
    Power,
    /// A point after it would be a part of it.
    Number,
    Operand,
}

impl Level {
    pub fn of(operator: BinaryOperator) -> Level {
        use BinaryOperator as B;
        match operator {
            B::Implies => Level::Implication,
            B::Or => Level::Or,
            B::And => Level::And,
            B::Equal | B::NotEqual | B::Less | B::AtMost | B::Greater | B::AtLeast | B::In | B::NotIn => {
                Level::Comparison
            }
            B::Range(_) => Level::Range,
            B::Union => Level::Union,
            B::Intersection => Level::Intersection,
            B::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) | B::Join => Level::Sum,
            B::Arithmetic(Arithmetic::Multiply | Arithmetic::Divide | Arithmetic::Remainder) => Level::Product,
            B::Arithmetic(Arithmetic::Power) => Level::Power,
        }
    }

    fn groups_to_the_right(self) -> bool {
        matches!(self, Level::Implication | Level::Power)
    }
}

/// An operator that lacks its right operand.
pub enum Pending {
    Prefix { operator: UnaryOperator, sign: Span },
    Infix { left: Expr, operator: BinaryOperator },
}

impl Pending {
    fn level(&self) -> Level {
        match *self {
            Pending::Prefix { operator: UnaryOperator::Not, .. } => Level::Not,
            Pending::Prefix { operator: UnaryOperator::Negate, .. } => Level::Negation,
            Pending::Infix { operator, .. } => Level::of(operator),
        }
    }
}

/// A row as far as it has been read.
pub struct Row {
    /// From left to right.
    pub pending: Vec<Pending>,
    pub last: Expr,
}

impl From<Expr> for Row {
    fn from(operand: Expr) -> Row {
        Row { pending: vec![], last: operand }
    }
}

impl Row {
    /// Goes on with an operator, and an operand with its signs.
    pub fn then(self, operator: BinaryOperator, mut right: Row, lexed: &Lexed, emit: &mut dyn FnMut(Failure)) -> Row {
        let Row { mut pending, mut last } = self;
        let level = Level::of(operator);
        let comes_first = |before: &mut Pending| {
            if level.groups_to_the_right() { before.level() > level } else { before.level() >= level }
        };
        while let Some(before) = pending.pop_if(comes_first) {
            last = apply(before, last, lexed, emit);
        }
        pending.push(Pending::Infix { left: last, operator });
        pending.append(&mut right.pending);
        Row { pending, last: right.last }
    }

    pub fn finish(mut self, lexed: &Lexed, emit: &mut dyn FnMut(Failure)) -> Expr {
        while let Some(before) = self.pending.pop() {
            self.last = apply(before, self.last, lexed, emit);
        }
        self.last
    }
}

fn apply(pending: Pending, right: Expr, lexed: &Lexed, emit: &mut dyn FnMut(Failure)) -> Expr {
    match pending {
        Pending::Prefix { operator, sign } => {
            let span = sign.to(right.span);
            node(lexed, ExprKind::Unary { operator, operand: Box::new(right) }, span)
        }
        Pending::Infix { left, operator } if let Some(complaint) = chaining(&left, operator) => {
            emit(complaint);
            node(lexed, ExprKind::Error, left.span)
        }
        Pending::Infix { left, operator } => {
            let span = left.span.to(right.span);
            node(lexed, ExprKind::Binary { operator, left: Box::new(left), right: Box::new(right) }, span)
        }
    }
}

/// The complaint about `a < b < c` or `a..b..c`, if `left` and `operator` make one of them.
fn chaining(left: &Expr, operator: BinaryOperator) -> Option<Failure> {
    let (&ExprKind::Binary { operator: inner, .. }, Grouping::Bare) = (&left.kind, left.grouping) else { return None };
    match (Level::of(inner), Level::of(operator)) {
        (Level::Comparison, Level::Comparison) => {
            Some(complaint(left.span, "comparisons do not chain", "write `a < b and b < c`, or use brackets"))
        }
        (Level::Range, Level::Range) => {
            Some(complaint(left.span, "ranges do not chain", "a range has two ends, as in `1..n`"))
        }
        _ => None,
    }
}
