//! From checked nodes to closures. A scalar step allocates nothing and looks up no name.

// The macros of `operand` expand one body for operands that hold a value and for those that hold `()`.
#![allow(clippy::let_unit_value, clippy::unit_arg)]

mod assign;
mod builtin;
mod growth;
mod operand;
mod scalar;
mod statement;

use super::Machine;
use super::ir::{Gather, Node, Op};
use super::machine::Stop;
use crate::syntax::ast::Shape;
use crate::value::{List, Map, Parts, Value, integer};
use operand::{Give, Operand, Test, with_operands};
pub use scalar::Check;

pub type Code<T> = Box<dyn Fn(&mut Machine) -> Result<T, Stop> + Send + Sync>;

#[derive(Clone, Copy)]
pub struct Compiler {
    /// Slots below this are fields, and stores to them go in the journal.
    pub fields: usize,
}

impl Compiler {
    fn values(self, nodes: &[Node]) -> Vec<Code<Value>> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    pub fn value(self, node: &Node) -> Code<Value> {
        let (args, span) = (&node.args[..], node.span);
        match &node.op {
            Op::Constant(value) => {
                let value = value.clone();
                Box::new(move |_| Ok(value.share()))
            }
            &Op::Slot(slot) => Box::new(move |m| Ok(m.slots[slot].share())),
            Op::Arithmetic(_) | Op::Index(_) | Op::Part(_) => self.computed(node, Give),
            Op::Compare(_) | Op::Not | Op::And | Op::Or | Op::In(_) => {
                let condition = self.condition(node);
                Box::new(move |m| condition(m).map(Value::from))
            }
            &Op::Range(is_open) => {
                let ends = self.range(args, is_open);
                Box::new(move |m| {
                    let (low, high) = ends(m)?;
                    let count = integer::count(&low, &high).small().unwrap_or(i64::MAX);
                    m.check_size(count as usize, (count as u64).saturating_mul(16 + low.weight()), span)?;
                    m.charge(count as usize)?;
                    Ok((0..count).map(|n| integer::offset(&low, n)).collect::<List>().into())
                })
            }
            Op::Tuple => {
                let parts = self.values(args);
                Box::new(move |m| {
                    let mut tuple = Parts::with_capacity(parts.len());
                    for part in &parts {
                        tuple.push(part(m)?);
                    }
                    Ok(Value::Tuple(tuple.into()))
                })
            }
            Op::Collection(shape) => {
                let (items, shape) = (self.values(args), *shape);
                Box::new(move |m| {
                    let mut items = items.iter();
                    let mut collection: Value =
                        if shape == Shape::List { List::default().into() } else { Map::default().into() };
                    while let Some(item) = items.next() {
                        let (element, value) =
                            (item(m)?, if shape == Shape::Map { items.next().map(|value| value(m)) } else { None });
                        collection.add(element, value.unwrap_or(Ok(Value::UNIT))?);
                        m.check_size(0, collection.weight(), span)?;
                    }
                    Ok(collection)
                })
            }
            Op::Gather(Gather::List, _) if let Some(code) = self.mapped(&args[0]) => code,
            &Op::Gather(kind, slot) => {
                let nest = self.statement(&args[0]);
                Box::new(move |m| {
                    m.slots[slot] = match kind {
                        Gather::List => List::default().into(),
                        Gather::Set | Gather::Map => Map::default().into(),
                        _ => (kind == Gather::All).into(),
                    };
                    let stopped = nest(m).is_err();
                    let gathered = std::mem::replace(&mut m.slots[slot], Value::UNIT);
                    // `all` and `any` stop at their answer without leaving a reason.
                    if stopped && m.halt.is_some() { Err(Stop) } else { Ok(gathered) }
                })
            }
            Op::Builtin(builtin) => self.builtin(builtin, args, span),
            Op::Call(callee) => {
                let (function, arguments) = (callee.0.clone(), self.values(args));
                // An argument that calls something could overwrite the parameters before it.
                let mut calls_again = false;
                args.iter().skip(1).for_each(|arg| arg.each(&mut |node| calls_again |= matches!(node.op, Op::Call(_))));
                Box::new(move |m| {
                    for (index, argument) in arguments.iter().enumerate() {
                        let value = argument(m)?;
                        if calls_again {
                            m.stack.push(value)
                        } else {
                            statement::set(m, function.first_slot + index, value)
                        }
                    }
                    if calls_again {
                        let given = m.stack.drain(m.stack.len() - arguments.len()..);
                        m.slots[function.first_slot..].iter_mut().zip(given).for_each(|(slot, value)| *slot = value);
                    }
                    m.charge(1)?;
                    (function.code)(m)
                })
            }
            Op::Within(..) => {
                let (value, check) = (self.value(&args[0]), Check::of(node));
                Box::new(move |m| {
                    let value = value(m)?;
                    check.pass(m, &value)?;
                    Ok(value)
                })
            }
            Op::If | Op::Match(_) | Op::Release(_) => self.branching(node, &|branch| self.value(branch)),
            Op::Sequence if !args.is_empty() => self.branching(node, &|branch| self.value(branch)),
            // A statement stands here only in a body that has errors, which never runs.
            _ => Box::new(|_| Ok(Value::UNIT)),
        }
    }

    pub fn condition(self, node: &Node) -> Code<bool> {
        let args = &node.args[..];
        match node.op {
            Op::Compare(outcomes) => self.comparison(outcomes, args),
            Op::Not => match args[0].op {
                Op::Compare(outcomes) => self.comparison(!outcomes & 0b111, &args[0].args),
                _ => {
                    let operand = self.condition(&args[0]);
                    Box::new(move |m| Ok(!operand(m)?))
                }
            },
            Op::And => {
                let (a, b) = (self.condition(&args[0]), self.condition(&args[1]));
                Box::new(move |m| if a(m)? { b(m) } else { Ok(false) })
            }
            Op::Or => {
                let (a, b) = (self.condition(&args[0]), self.condition(&args[1]));
                Box::new(move |m| if a(m)? { Ok(true) } else { b(m) })
            }
            Op::In(_) if let Op::Range(is_open) = args[1].op => {
                let (item, ends) = (self.value(&args[0]), self.range(&args[1].args, is_open));
                Box::new(move |m| {
                    let (item, (low, high)) = (item(m)?, ends(m)?);
                    Ok(low <= item && item <= high)
                })
            }
            Op::In(is_string) => with_operands!(self, args, |item, collection| Box::new(move |m| {
                let held = (item.hold(m)?, collection.hold(m)?);
                let (found, work) = match (item.peek(&held.0, m), collection.peek(&held.1, m)) {
                    (item, Value::Map(map)) => (map.get(item).is_some(), 0),
                    (item, list) if is_string => {
                        (item.len() == 1 && item.list().iter().all(|c| list.list().contains(&c)), list.len())
                    }
                    (item, list) => (list.list().contains(item), list.len()),
                };
                m.charge(work / 4).map(|()| found)
            })),
            Op::If | Op::Match(_) | Op::Release(_) => self.branching(node, &|branch| self.condition(branch)),
            _ => self.computed(node, Test),
        }
    }

    /// The ends of a range, both included.
    fn range(self, ends: &[Node], is_open: bool) -> Code<(Value, Value)> {
        let (low, high) = (self.value(&ends[0]), self.value(&ends[1]));
        Box::new(move |m| Ok((low(m)?, integer::offset(&high(m)?, -i64::from(is_open)))))
    }
}
