//! The built-in functions, and the operators on collections.
//!
//! Each takes its first operand whole, so that a collection that nothing else holds is changed in place.

use std::ops::Range;

use super::operand::{Operand, with_operand, with_operands};
use super::{Code, Compiler, real};
use crate::interpretation::machine::{Machine, Stop};
use crate::interpretation::tree::{BinaryBuiltin, ExprId, Extreme, UnaryBuiltin};
use crate::limits;
use crate::syntax::Span;
use crate::value::integer::{self, Arithmetic};
use crate::value::{Edit, List, Map, Type, Value};

/// The weight of a string of one character, as an element of a list.
const CHARACTER_WEIGHT: u64 = 112;

pub(super) type Outcome = Result<Value, Stop>;

/// The count that `take` and `drop` are given, clamped to a length.
pub fn clamped(count: &Value, length: usize) -> usize {
    match count.small() {
        Some(n) => n.clamp(0, length as i64) as usize,
        None if *count < Value::Int(0) => 0,
        None => length,
    }
}

#[inline]
pub fn add(machine: &mut Machine, a: Value, b: Value, span: Span) -> Outcome {
    if let (&Value::Int(left), &Value::Int(right)) = (&a, &b)
        && let Some(sum) = left.checked_add(right)
    {
        a.release();
        b.release();
        return Ok(Value::Int(sum));
    }
    machine.exact(Arithmetic::Add, a, b, span)
}

impl Compiler<'_> {
    pub(super) fn unary(&self, builtin: UnaryBuiltin, argument: ExprId, span: Span) -> Code<Value> {
        let apply: fn(&mut Machine, Value, Span) -> Outcome = match builtin {
            UnaryBuiltin::Len => {
                return with_operand!(self, |argument| Box::new(move |m| {
                    let held = argument.hold(m)?;
                    Ok(argument.peek(&held, m).len().into())
                }));
            }
            UnaryBuiltin::Abs => {
                let number = self.value(argument);
                return Box::new(move |m| Ok(integer::magnitude(&number(m)?)));
            }
            UnaryBuiltin::Str => {
                let ty = self.tree[argument].ty.clone();
                let argument = self.value(argument);
                return Box::new(move |m| argument(m).and_then(|value| printed(m, value, &ty, span)));
            }
            UnaryBuiltin::Real(builtin) => return self.real_builtin(builtin, argument, span),
            UnaryBuiltin::Sum => sum,
            UnaryBuiltin::All => |m, all, span| made(m, all.len(), all.elements().all(|x| x.is_true()).into(), span),
            UnaryBuiltin::Any => |m, all, span| made(m, all.len(), all.elements().any(|x| x.is_true()).into(), span),
            UnaryBuiltin::Extreme(Extreme::Min) => |m, all, span| extreme_element(m, Extreme::Min, &all, span),
            UnaryBuiltin::Extreme(Extreme::Max) => |m, all, span| extreme_element(m, Extreme::Max, &all, span),
            UnaryBuiltin::Characters => characters,
            UnaryBuiltin::List => as_list,
            UnaryBuiltin::Sorted => |m, all, span| rearranged(m, all, List::sort, span),
            UnaryBuiltin::Reversed => |m, all, span| rearranged(m, all, List::reverse, span),
            UnaryBuiltin::Set => as_set,
            UnaryBuiltin::Values => values,
        };
        let argument = self.value(argument);
        Box::new(move |m| argument(m).and_then(|value| apply(m, value, span)))
    }

    pub(super) fn binary(&self, builtin: BinaryBuiltin, left: ExprId, right: ExprId, span: Span) -> Code<Value> {
        let apply: fn(&mut Machine, Value, &Value, Span) -> Outcome = match builtin {
            BinaryBuiltin::Take => |m, list, count, _| slice(m, &list, 0..clamped(count, list.len())),
            BinaryBuiltin::Drop => |m, list, count, _| slice(m, &list, clamped(count, list.len())..list.len()),
            BinaryBuiltin::RealArithmetic(operator) => return self.real_arithmetic(operator, left, right, span),
            BinaryBuiltin::Fixed => real::fixed,
            BinaryBuiltin::Remove => remove,
            BinaryBuiltin::Join => join,
            BinaryBuiltin::Union => union,
            BinaryBuiltin::Intersection => |m, left, right, _| intersection(m, left.map(), right.map()),
            BinaryBuiltin::Difference => difference,
        };
        let (left, right) = (self.value(left), self.value(right));
        Box::new(move |m| {
            let (left, right) = (left(m)?, right(m)?);
            apply(m, left, &right, span)
        })
    }

    pub(super) fn extreme(&self, extreme: Extreme, candidates: &[ExprId]) -> Code<Value> {
        let is_max = extreme == Extreme::Max;
        if let &[first, second] = candidates {
            return with_operands!(self, |first, second| Box::new(move |m| {
                let held_first = first.hold(m)?;
                let held_second = second.hold(m)?;
                let (first, second) = (first.peek(&held_first, m), second.peek(&held_second, m));
                let best = if (first < second) == is_max { second } else { first };
                Ok(best.share())
            }));
        }
        let first = self.value(candidates[0]);
        let rest = self.values(&candidates[1..]);
        Box::new(move |m| {
            let mut best = first(m)?;
            for next in &rest {
                best = if is_max { best.max(next(m)?) } else { best.min(next(m)?) };
            }
            Ok(best)
        })
    }
}

/// Holds a result to the limits, and charges for the elements that were read and for those that it has.
pub(super) fn made(machine: &mut Machine, elements_read: usize, result: Value, span: Span) -> Outcome {
    let elements_made = result.try_len().unwrap_or(0);
    machine.check_size(elements_made, result.weight(), span)?;
    machine.charge(elements_read + elements_made)?;
    Ok(result)
}

fn into_list(collection: Value) -> List {
    match collection {
        Value::List(list) => triomphe::Arc::unwrap_or_clone(list),
        other => other.elements().collect(),
    }
}

fn sum(machine: &mut Machine, numbers: Value, span: Span) -> Outcome {
    let sum = numbers.elements().try_fold(Value::Int(0), |sum, n| add(machine, sum, n, span))?;
    made(machine, numbers.len(), sum, span)
}

fn extreme_element(machine: &mut Machine, extreme: Extreme, collection: &Value, span: Span) -> Outcome {
    // A set keeps its order, so only a list is searched.
    let (found, searched) = match (collection, extreme) {
        (Value::Map(map), Extreme::Min) => (map.keys().next().cloned(), 0),
        (Value::Map(map), Extreme::Max) => (map.keys().next_back().cloned(), 0),
        (list, Extreme::Min) => (list.list().iter().min(), list.len()),
        (list, Extreme::Max) => (list.list().iter().max(), list.len()),
    };
    machine.charge(searched)?;
    let name = match extreme {
        Extreme::Min => "min",
        Extreme::Max => "max",
    };
    found.ok_or_else(|| machine.fault(span, format!("`{name}` of an empty collection")))
}

fn characters(machine: &mut Machine, text: Value, span: Span) -> Outcome {
    machine.check_size(text.len(), CHARACTER_WEIGHT * text.len() as u64, span)?;
    let characters: List = text.list().iter().map(Value::character).collect();
    made(machine, text.len(), characters.into(), span)
}

fn as_list(machine: &mut Machine, collection: Value, span: Span) -> Outcome {
    if let Value::List(_) = collection {
        return Ok(collection);
    }
    made(machine, collection.len(), into_list(collection).into(), span)
}

fn rearranged(machine: &mut Machine, collection: Value, rearrange: fn(&mut List), span: Span) -> Outcome {
    let mut list = into_list(collection);
    rearrange(&mut list);
    made(machine, list.len(), list.into(), span)
}

fn as_set(machine: &mut Machine, collection: Value, span: Span) -> Outcome {
    let mut set: Value = Map::default().into();
    for element in collection.elements() {
        set.add(element, Value::UNIT);
        machine.check_weight(set.weight(), span)?;
        machine.charge(4)?;
    }
    made(machine, collection.len(), set, span)
}

fn values(machine: &mut Machine, map: Value, span: Span) -> Outcome {
    let values: List = map.map().iter().map(|(_, value)| value.share()).collect();
    made(machine, map.len(), values.into(), span)
}

fn printed(machine: &mut Machine, value: Value, ty: &Type, span: Span) -> Outcome {
    if let (Value::Int(n), Type::Int(_)) = (&value, ty) {
        let digits = n.to_string();
        machine.charge(2 * digits.len())?;
        return Ok(List::of_bytes(digits.into_bytes()).into());
    }
    machine.check_weight(value.weight(), span)?;
    // A text that passes the limit is cut off just past it, and refused below.
    let text = if value.weight() < 1 << 20 { value.show(ty) } else { value.brief(ty, limits::ELEMENTS + 2) };
    // Decimal digits take more than linear time.
    let words = text.split(|c: char| !c.is_ascii_digit()).map(|digits| digits.len() / 19);
    machine.charge(text.len() + words.map(|words| words * words.isqrt()).sum::<usize>())?;
    made(machine, value.try_len().unwrap_or(0), Value::string(&text), span)
}

fn slice(machine: &mut Machine, list: &Value, kept: Range<usize>) -> Outcome {
    machine.charge(kept.len())?;
    Ok(list.list().slice(kept).into())
}

fn remove(machine: &mut Machine, mut map: Value, key: &Value, span: Span) -> Outcome {
    let length = map.len();
    map.edit(&[], Edit::Remove { key: key.share() });
    made(machine, length, map, span)
}

fn join(machine: &mut Machine, left: Value, right: &Value, span: Span) -> Outcome {
    let length = left.len();
    machine.check_size(length + right.len(), left.weight() + right.weight(), span)?;
    let mut list = into_list(left);
    list.append(right.list());
    made(machine, length, list.into(), span)
}

fn union(machine: &mut Machine, left: Value, right: &Value, span: Span) -> Outcome {
    let added = right.map().filtered(|key| left.map().get(key).is_none());
    machine.check_weight(left.weight() + added.weight() - Map::default().weight(), span)?;
    made(machine, left.len(), left.map().union(&added).into(), span)
}

fn intersection(machine: &mut Machine, left: &Map, right: &Map) -> Outcome {
    let (smaller, larger) = if left.len() < right.len() { (left, right) } else { (right, left) };
    machine.charge(smaller.len())?;
    Ok(smaller.filtered(|key| larger.get(key).is_some()).into())
}

fn difference(machine: &mut Machine, left: Value, right: &Value, span: Span) -> Outcome {
    made(machine, left.len(), left.map().filtered(|key| right.map().get(key).is_none()).into(), span)
}
