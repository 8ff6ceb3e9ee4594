//! Comprehensions: a nest of loops and tests, whose innermost code gathers in a slot.

use super::expression::Ends;
use super::{Code, Compiler, builtin, real};
use crate::interpretation::machine::{Machine, Stop};
use crate::interpretation::tree::{Clause, ExprId, ExprKind, Gather, PatternId, Range};
use crate::syntax::Span;
use crate::value::{End, List, Map, Type, Value, integer};

/// Adds to the collection that is being gathered in `slot`.
#[inline(always)]
fn add_to(machine: &mut Machine, slot: usize, element: Value, value: Value, span: Span) -> Result<(), Stop> {
    let gathered = &mut machine.slots[slot];
    gathered.add(element, value);
    let length = gathered.len();
    let weight = gathered.weight();
    machine.check_size(length, weight, span)
}

impl Compiler<'_> {
    pub(super) fn comprehension(&self, clauses: &[Clause], gather: Gather, span: Span) -> Code<Value> {
        if let (&[Clause::For(generator)], Gather::List { element }) = (clauses, gather)
            && let ExprKind::Range(range) = self.tree[generator.collection].kind
        {
            return self.mapped_range(element, generator.pattern, range, span);
        }
        let slot = self.new_slot();
        let mut nest = self.round(gather, slot, span);
        for clause in clauses.iter().rev() {
            nest = match *clause {
                Clause::For(generator) => self.each(generator, nest),
                Clause::If { condition } => {
                    let condition = self.condition(condition);
                    Box::new(move |m| if condition(m)? { nest(m) } else { Ok(()) })
                }
            };
        }
        Box::new(move |m| {
            m.slots[slot] = match gather {
                Gather::List { .. } => List::default().into(),
                Gather::Set { .. } | Gather::Map(_) => Map::default().into(),
                // It is `0.0` too.
                Gather::Sum { .. } => Value::Int(0),
                Gather::All { .. } => true.into(),
                Gather::Any { .. } => false.into(),
            };
            let has_stopped = nest(m).is_err();
            let gathered = std::mem::replace(&mut m.slots[slot], Value::UNIT);
            // `all` and `any` stop at their answer without leaving a reason.
            if has_stopped && m.halt.is_some() { Err(Stop) } else { Ok(gathered) }
        })
    }

    fn round(&self, gather: Gather, slot: usize, span: Span) -> Code<()> {
        match gather {
            Gather::List { element } | Gather::Set { element } => {
                let element = self.value(element);
                Box::new(move |m| {
                    let element = element(m)?;
                    add_to(m, slot, element, Value::UNIT, span)
                })
            }
            Gather::Map(entry) => {
                let (key, value) = (self.value(entry.key), self.value(entry.value));
                Box::new(move |m| {
                    let (key, value) = (key(m)?, value(m)?);
                    add_to(m, slot, key, value, span)
                })
            }
            Gather::Sum { term } if self.tree[term].ty == Type::Real => {
                let term = self.value(term);
                Box::new(move |m| {
                    let term = term(m)?;
                    let sum = real::add(m, &m.slots[slot].share(), &term, span)?;
                    m.set_local(slot, sum);
                    Ok(())
                })
            }
            Gather::Sum { term } => {
                let term = self.value(term);
                Box::new(move |m| {
                    let term = term(m)?;
                    // `add` does this too, but moving the sum out of its slot and back slows a long one.
                    if let (Value::Int(sum), &Value::Int(small)) = (&mut m.slots[slot], &term)
                        && let Some(new) = sum.checked_add(small)
                    {
                        *sum = new;
                        term.release();
                        return Ok(());
                    }
                    let sum = builtin::add(m, m.slots[slot].share(), term, span)?;
                    m.set_local(slot, sum);
                    Ok(())
                })
            }
            Gather::All { condition } | Gather::Any { condition } => {
                let decisive = matches!(gather, Gather::Any { .. });
                let condition = self.condition(condition);
                Box::new(move |m| {
                    if condition(m)? != decisive {
                        return Ok(());
                    }
                    m.set_local(slot, decisive.into());
                    Err(Stop)
                })
            }
        }
    }

    /// `[element for pattern in range]`, built in place.
    fn mapped_range(&self, element: ExprId, pattern: PatternId, range: Range, span: Span) -> Code<Value> {
        let binder = self.binder(pattern);
        let ends = self.ends(range);
        let element = self.value(element);
        Box::new(move |m| {
            let Ends { low: mut n, high } = ends(m)?;
            let mut list = List::default();
            while n <= high {
                binder.bind(&n, m)?;
                m.charge(1)?;
                list.push(element(m)?, End::Back);
                m.check_size(list.len(), list.weight(), span)?;
                let next = integer::offset(&n, 1);
                std::mem::replace(&mut n, next).release();
            }
            Ok(list.into())
        })
    }
}
