//! The fast paths: arithmetic, comparison and indexing on machine integers, each with its way out to the general case.

use std::cmp::Ordering;

use super::operand::{Give, Operand, Sink, with_operand, with_operands};
use super::place::absent;
use super::{Code, Compiler};
use crate::interpretation::machine::{Machine, cost_of_product};
use crate::interpretation::tree::{Comparison, ExprId, ExprKind, UnaryBuiltin};
use crate::syntax::Span;
use crate::value::integer::{self, Arithmetic};
use crate::value::{Modulus, Value};

/// An arithmetic operator where it is written.
#[derive(Clone, Copy)]
struct Operation {
    operator: Arithmetic,
    span: Span,
}

/// `small` gives the result on machine integers, or leaves it to `Machine::exact`.
#[inline(always)]
fn fused<S: Sink>(
    operation: Operation,
    left: impl Operand,
    right: impl Operand,
    sink: S,
    small: impl Fn(i64, i64) -> Option<i64> + Send + Sync + 'static,
) -> Code<S::Out> {
    Box::new(move |m| {
        let held_left = left.hold(m)?;
        let held_right = right.hold(m)?;
        let (x, y) = (left.peek(&held_left, m), right.peek(&held_right, m));
        if let (Value::Int(x), Value::Int(y)) = (x, y)
            && let Some(n) = small(*x, *y)
        {
            left.forget(held_left);
            right.forget(held_right);
            return sink.small(m, n);
        }
        let (x, y) = (left.take(held_left, m), right.take(held_right, m));
        let value = m.exact(operation.operator, x, y, operation.span)?;
        sink.take(m, value)
    })
}

/// A comparison as a table with a bit for each order, so that its code needs no branch.
#[derive(Clone, Copy)]
struct Truths(u8);

impl Truths {
    fn of(comparison: Comparison) -> Truths {
        let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
        Truths(orders.filter(|&order| comparison.holds(order)).map(|order| 1 << Truths::position(order)).sum())
    }

    #[inline(always)]
    fn position(order: Ordering) -> i8 {
        order as i8 + 1
    }

    #[inline(always)]
    fn holds(self, x: i64, y: i64) -> bool {
        self.0 >> Truths::position(x.cmp(&y)) & 1 == 1
    }
}

/// `small` is the comparison on machine integers.
fn compared(
    comparison: Comparison,
    left: impl Operand,
    right: impl Operand,
    small: impl Fn(i64, i64) -> bool + Send + Sync + 'static,
) -> Code<bool> {
    Box::new(move |m| {
        let held_left = left.hold(m)?;
        let held_right = right.hold(m)?;
        let (x, y) = (left.peek(&held_left, m), right.peek(&held_right, m));
        if let (Value::Int(x), Value::Int(y)) = (x, y) {
            let answer = small(*x, *y);
            left.forget(held_left);
            right.forget(held_right);
            return Ok(answer);
        }
        let (answer, work) = compare_slowly(comparison, x, y, m);
        m.charge(work)?;
        Ok(answer)
    })
}

/// The answer, and the work that it counts for.
#[inline(never)]
fn compare_slowly(comparison: Comparison, x: &Value, y: &Value, machine: &Machine) -> (bool, usize) {
    let answer = match comparison {
        // Equality can often be decided without looking at the elements.
        Comparison::Equal => x == y,
        Comparison::NotEqual => x != y,
        Comparison::Less | Comparison::AtMost | Comparison::Greater | Comparison::AtLeast => comparison.holds(x.cmp(y)),
    };
    let elements = if machine.has_weight_budget() {
        // Nested elements count too.
        (x.weight().min(y.weight()) / 16) as usize
    } else {
        x.try_len().min(y.try_len()).unwrap_or(0)
    };
    (answer, elements / 8)
}

impl Compiler<'_> {
    /// Evaluates an expression and hands the result to `sink`, in one closure where that pays.
    pub(super) fn computed<S: Sink>(&self, id: ExprId, sink: S) -> Code<S::Out> {
        let span = self.tree[id].span;
        match self.tree[id].kind {
            ExprKind::Arithmetic { operator, left, right } => {
                self.arithmetic(Operation { operator, span }, left, right, sink)
            }
            ExprKind::Index { .. } if let Some(code_point) = self.code_point(id) => Box::new(move |m| {
                let character = Value::character(code_point(m)?);
                sink.any(m, character)
            }),
            ExprKind::Index { collection, key } => self.index(collection, key, span, sink),
            ExprKind::Part { tuple, index } => with_operand!(self, |tuple| Box::new(move |m| {
                let held = tuple.hold(m)?;
                let part = tuple.peek(&held, m).parts()[index].share();
                sink.take(m, part)
            })),
            _ => self.handed_over(id, sink),
        }
    }

    fn handed_over<S: Sink>(&self, operand: ExprId, sink: S) -> Code<S::Out> {
        with_operand!(self, |operand| Box::new(move |m| {
            let held = operand.hold(m)?;
            match operand.peek(&held, m) {
                &Value::Int(n) => {
                    operand.forget(held);
                    sink.small(m, n)
                }
                other => {
                    let value = other.clone();
                    sink.any(m, value)
                }
            }
        }))
    }

    fn index<S: Sink>(&self, collection: ExprId, key: ExprId, span: Span, sink: S) -> Code<S::Out> {
        let ty = self.tree[collection].ty.clone();
        with_operands!(self, |collection, key| Box::new(move |m| {
            let held_collection = collection.hold(m)?;
            let held_key = key.hold(m)?;
            let collection = collection.peek(&held_collection, m);
            let key = key.peek(&held_key, m);
            let found = match (collection, key) {
                (Value::List(list), Value::Int(index)) => {
                    usize::try_from(*index).ok().and_then(|index| list.get(index))
                }
                (Value::List(_), _big_index) => None,
                _ => collection.map().get(key).map(Value::share),
            };
            match found {
                Some(value) => sink.take(m, value),
                None => Err(m.fail(absent(collection, key, &ty, span))),
            }
        }))
    }

    /// If it is `s[i]` for a string: that, without the string of one character around it.
    pub(super) fn code_point(&self, id: ExprId) -> Option<Code<Value>> {
        let character = self.tree.as_character(id)?;
        Some(self.index(character.text, character.index, self.tree[id].span, Give))
    }

    fn arithmetic<S: Sink>(&self, operation: Operation, left: ExprId, right: ExprId, sink: S) -> Code<S::Out> {
        macro_rules! by {
            ($operator:ident) => {
                with_operands!(self, |left, right| {
                    fused(operation, left, right, sink, |x, y| Arithmetic::$operator.small(x, y))
                })
            };
        }
        match (operation.operator, self.tree[right].as_power_of_two()) {
            // Rounding down, and a remainder with the divisor's sign, are exactly a shift and a mask.
            (Arithmetic::Divide, Some(divisor)) => with_operand!(self, |left| {
                fused(operation, left, Value::Int(divisor), sink, |x, y| Some(x >> y.trailing_zeros()))
            }),
            (Arithmetic::Remainder, Some(divisor)) => with_operand!(self, |left| {
                fused(operation, left, Value::Int(divisor), sink, |x, y| Some(x & (y - 1)))
            }),
            (Arithmetic::Remainder, None)
                if let Some(divisor) = self.tree[right].as_constant().cloned()
                    && let Some(modulus) = Modulus::of(&divisor) =>
            {
                let left = self.value(left);
                Box::new(move |m| {
                    let left = left(m)?;
                    let words = integer::bits(&left) / 64;
                    let remainder = match modulus.remainder(&left) {
                        Some(remainder) => m.charge(cost_of_product(words)).map(|()| remainder),
                        None => m.exact(operation.operator, left, divisor.clone(), operation.span),
                    }?;
                    sink.take(m, remainder)
                })
            }
            (Arithmetic::Add, _) => by!(Add),
            (Arithmetic::Subtract, _) => by!(Subtract),
            (Arithmetic::Multiply, _) => by!(Multiply),
            (Arithmetic::Divide, _) => by!(Divide),
            (Arithmetic::Remainder, _) => by!(Remainder),
            (Arithmetic::Power, _) => {
                fused(operation, self.value(left), self.value(right), sink, |x, y| Arithmetic::Power.small(x, y))
            }
        }
    }

    pub(super) fn comparison(&self, comparison: Comparison, left: ExprId, right: ExprId) -> Code<bool> {
        let truths = Truths::of(comparison);
        let holds = move |x, y| truths.holds(x, y);
        if self.tree.as_character(left).is_some()
            && let Some(constant) = self.tree[right].as_code_point()
            && let Some(code_point) = self.code_point(left)
        {
            return compared(comparison, code_point, Value::Int(constant), holds);
        }
        // `i < len(xs)`: the test of nearly every loop over a list.
        if let Some(index) = self.slot_of(left)
            && let ExprKind::Unary { builtin: UnaryBuiltin::Len, argument } = self.tree[right].kind
            && let Some(list) = self.slot_of(argument)
        {
            return Box::new(move |m| {
                let length = m.slots[list].len();
                Ok(match &m.slots[index] {
                    &Value::Int(index) => holds(index, length as i64),
                    big => comparison.holds(big.cmp(&length.into())),
                })
            });
        }
        if comparison == Comparison::Equal {
            with_operands!(self, |left, right| compared(comparison, left, right, |x, y| x == y))
        } else {
            with_operands!(self, |left, right| compared(comparison, left, right, holds))
        }
    }
}
