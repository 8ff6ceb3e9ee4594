//! Expressions, as code for a value or for a `bool`.

use smallvec::SmallVec;

use super::operand::{Give, Operand, Test, with_operands};
use super::{Callable, Code, Compiled, Compiler};
use crate::interpretation::Halt;
use crate::interpretation::tree::{Entry, ExprBody, ExprId, ExprKind, FunctionId, Range, RangeEnd};
use crate::syntax::Span;
use crate::value::{List, Map, Parts, Type, Value, integer};

/// Of a range. Both are included.
pub struct Ends {
    pub low: Value,
    pub high: Value,
}

impl Compiler<'_> {
    pub(super) fn values(&self, ids: &[ExprId]) -> Vec<Code<Value>> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    pub(super) fn value(&self, id: ExprId) -> Code<Value> {
        let span = self.tree[id].span;
        match &self.tree[id].kind {
            ExprKind::Constant(value) => constant(value.clone()),
            ExprKind::Field(field) => read(field.index()),
            ExprKind::Local(local) => read(self.local_slot(*local)),
            ExprKind::Arithmetic { .. } | ExprKind::Index { .. } | ExprKind::Part { .. } => self.computed(id, Give),
            ExprKind::Compare { .. }
            | ExprKind::Not { .. }
            | ExprKind::And { .. }
            | ExprKind::Or { .. }
            | ExprKind::In { .. }
            | ExprKind::Claim(_) => {
                let condition = self.condition(id);
                Box::new(move |m| condition(m).map(Value::from))
            }
            ExprKind::Whereabouts(asked) => self.whereabouts(asked, span),
            ExprKind::Range(range) => self.range_as_list(*range, span),
            ExprKind::Tuple { parts } => tuple(self.values(parts)),
            ExprKind::Variant { number, payload } if matches!(&self.tree[id].ty, Type::Enum(sum) if sum.is_recursive()) => {
                self.recursive_variant(*number, payload, span)
            }
            ExprKind::Variant { number, payload } => {
                tuple(std::iter::once(constant((*number).into())).chain(self.values(payload)).collect())
            }
            ExprKind::List { elements } => self.collection(elements, || List::default().into(), span),
            ExprKind::Set { elements } => self.collection(elements, || Map::default().into(), span),
            ExprKind::Map { entries } => self.map(entries, span),
            ExprKind::Comprehension { clauses, gather } => self.comprehension(clauses, *gather, span),
            ExprKind::Unary { builtin, argument } => self.unary(*builtin, *argument, span),
            ExprKind::Binary { builtin, left, right } => self.binary(*builtin, *left, *right, span),
            ExprKind::Utility { utility, arguments } => self.utility(*utility, arguments, span),
            ExprKind::Extreme { extreme, candidates } => self.extreme(*extreme, candidates),
            ExprKind::Call { function, arguments } => self.call(*function, arguments, span),
            ExprKind::Bounded { value, .. } => {
                let value = self.value(*value);
                let check = self.check_of(id);
                Box::new(move |m| {
                    let value = value(m)?;
                    check.pass(m, &value)?;
                    Ok(value)
                })
            }
            ExprKind::If { .. } | ExprKind::Match { .. } | ExprKind::Block { .. } => {
                self.branching(id, &|branch| self.value(branch)).expect("these have branches")
            }
            ExprKind::Invoke(_) => unreachable!("lowering has taken it out"),
            ExprKind::Error => unreachable!("a body with an error is never compiled"),
        }
    }

    /// For an expression that gives a Boolean.
    pub(super) fn condition(&self, id: ExprId) -> Code<bool> {
        match self.tree[id].kind {
            ExprKind::Compare { comparison, left, right } => self.comparison(comparison, left, right),
            ExprKind::Not { operand } => {
                if let ExprKind::Compare { comparison, left, right } = self.tree[operand].kind {
                    return self.comparison(comparison.negated(), left, right);
                }
                let operand = self.condition(operand);
                Box::new(move |m| Ok(!operand(m)?))
            }
            ExprKind::And { left, right } => {
                let (left, right) = (self.condition(left), self.condition(right));
                Box::new(move |m| if left(m)? { right(m) } else { Ok(false) })
            }
            ExprKind::Or { left, right } => {
                let (left, right) = (self.condition(left), self.condition(right));
                Box::new(move |m| if left(m)? { Ok(true) } else { right(m) })
            }
            ExprKind::In { element, collection } => self.membership(element, collection),
            ExprKind::Claim(ref claim) => self.claim(claim),
            _ => self.branching(id, &|branch| self.condition(branch)).unwrap_or_else(|| self.computed(id, Test)),
        }
    }

    pub(super) fn claim(&self, claim: &ExprBody) -> Code<bool> {
        let inner = Compiler::new(self.library, &claim.tree, self.next_slot.get());
        let Compiled { code, slots } = inner.finish(inner.condition(claim.result), None);
        self.next_slot.set(slots);
        Box::new(move |m| {
            let waiting = m.stack.len();
            code(m).or_else(|stop| {
                m.halt.take_if(|halt| matches!(halt, Halt::Fault(_))).ok_or(stop)?;
                m.stack.truncate(waiting);
                Ok(false)
            })
        })
    }

    fn membership(&self, element: ExprId, collection: ExprId) -> Code<bool> {
        if let ExprKind::Range(range) = self.tree[collection].kind {
            let element = self.value(element);
            let ends = self.ends(range);
            return Box::new(move |m| {
                let element = element(m)?;
                let Ends { low, high } = ends(m)?;
                Ok(low <= element && element <= high)
            });
        }
        let is_string = self.tree.is_string(collection);
        with_operands!(self, |element, collection| Box::new(move |m| {
            let held_element = element.hold(m)?;
            let held_collection = collection.hold(m)?;
            let element = element.peek(&held_element, m);
            let (found, searched) = match collection.peek(&held_collection, m) {
                Value::Map(map) => (map.get(element).is_some(), 0),
                text if is_string => {
                    (element.len() == 1 && element.list().iter().all(|code| text.list().contains(&code)), text.len())
                }
                list => (list.list().contains(element), list.len()),
            };
            m.charge(searched / 4)?;
            Ok(found)
        }))
    }

    pub(super) fn ends(&self, range: Range) -> Code<Ends> {
        let (low, high) = (self.value(range.low), self.value(range.high));
        let to_last = match range.end {
            RangeEnd::Included => 0,
            RangeEnd::Excluded => -1,
        };
        Box::new(move |m| Ok(Ends { low: low(m)?, high: integer::offset(&high(m)?, to_last) }))
    }

    fn range_as_list(&self, range: Range, span: Span) -> Code<Value> {
        let ends = self.ends(range);
        Box::new(move |m| {
            let Ends { low, high } = ends(m)?;
            let count = integer::count(&low, &high).small().unwrap_or(i64::MAX);
            m.check_size(count as usize, (count as u64).saturating_mul(16 + low.weight()), span)?;
            m.charge(count as usize)?;
            Ok((0..count).map(|n| integer::offset(&low, n)).collect::<List>().into())
        })
    }

    /// A list or a set.
    fn collection(&self, elements: &[ExprId], empty: fn() -> Value, span: Span) -> Code<Value> {
        let elements = self.values(elements);
        Box::new(move |m| {
            let mut collection = empty();
            for element in &elements {
                collection.add(element(m)?, Value::UNIT);
                m.check_weight(collection.weight(), span)?;
            }
            Ok(collection)
        })
    }

    fn map(&self, entries: &[Entry], span: Span) -> Code<Value> {
        let entries: Vec<_> = entries.iter().map(|entry| (self.value(entry.key), self.value(entry.value))).collect();
        Box::new(move |m| {
            let mut map: Value = Map::default().into();
            for (key, value) in &entries {
                map.add(key(m)?, value(m)?);
                m.check_weight(map.weight(), span)?;
            }
            Ok(map)
        })
    }

    fn call(&self, function: FunctionId, arguments: &[ExprId], span: Span) -> Code<Value> {
        let callee = match self.library.functions[function].clone() {
            Callable::Plain(callee) => callee,
            Callable::Recursive { cycle, member } => return self.call_into(cycle, member, arguments, span),
            Callable::Within { cycle, member } => return self.call_within(cycle, member, arguments, span),
        };
        // An argument that calls something could overwrite the parameters before it, so they wait on the stack.
        let mut calls_again = false;
        for &argument in arguments.iter().skip(1) {
            self.tree.walk(argument, &mut |kind| calls_again |= matches!(kind, ExprKind::Call { .. }));
        }
        let arguments = self.values(arguments);
        Box::new(move |m| {
            if calls_again {
                let base = m.push_values(&arguments)?;
                for (parameter, value) in m.slots[callee.first_slot..].iter_mut().zip(m.stack.drain(base..)) {
                    *parameter = value;
                }
            } else {
                for (index, argument) in arguments.iter().enumerate() {
                    let value = argument(m)?;
                    m.set_local(callee.first_slot + index, value);
                }
            }
            m.charge(1)?;
            (callee.code)(m)
        })
    }
}

pub fn constant(value: Value) -> Code<Value> {
    Box::new(move |_| Ok(value.share()))
}

fn read(slot: usize) -> Code<Value> {
    Box::new(move |m| Ok(m.slots[slot].share()))
}

/// There is at least one part.
fn tuple(parts: Vec<Code<Value>>) -> Code<Value> {
    Box::new(move |m| {
        let mut tuple = SmallVec::with_capacity(parts.len());
        for part in &parts {
            tuple.push(part(m)?);
        }
        Ok(Parts::new(tuple).into())
    })
}
