//! `xs := xs ++ [v]`, `q := drop(q, 1)`, `s := s | {v}`, `m := remove(m, k)` and chains of them change the
//! collection in place, so they cost what they change and not what it holds.

use std::ops::Range;

use super::bounds::Check;
use super::place::Place;
use super::{Code, Compiler, builtin};
use crate::interpretation::machine::{Machine, Stop};
use crate::interpretation::tree::{Change, ExprKind, Link};
use crate::limits;
use crate::value::{Edit, End, Value};

/// An element adds at most this to the weight of a collection, besides its own weight.
pub const ELEMENT_WEIGHT: u64 = 80;
/// A change of this many elements is always small enough to be made in place.
pub const SMALL_CHANGE: usize = 1024;

pub struct Chain {
    links: Vec<CompiledLink>,
}

struct CompiledLink {
    change: Change,
    operands: Operands,
}

enum Operands {
    /// A count, a key, or the elements of a literal, which is never built.
    Each(Vec<Code<Value>>),
    ElementsOf(Code<Value>),
}

impl Compiler<'_> {
    pub(super) fn chain(&self, links: &[Link]) -> Chain {
        let compile = |&Link { change, operand }: &Link| {
            let operands = match (change, &self.tree[operand].kind) {
                (Change::Take | Change::Drop | Change::RemoveKey, _) => Operands::Each(vec![self.value(operand)]),
                (_, ExprKind::List { elements } | ExprKind::Set { elements }) => Operands::Each(self.values(elements)),
                (Change::Push(_) | Change::Insert | Change::Subtract, _) => Operands::ElementsOf(self.value(operand)),
            };
            CompiledLink { change, operands }
        };
        Chain { links: links.iter().map(compile).collect() }
    }
}

impl Chain {
    /// Leaves on the stack, for each link, a count and that many operands. For `Take` and `Drop`, the one operand is
    /// how many elements go. `length` is that of the collection in `place`.
    ///
    /// `false` leaves it to the plain way: the change is large, or it may pass a bound or a limit.
    pub fn prepare(&self, m: &mut Machine, place: &Place, mut length: usize, check: &Check) -> Result<bool, Stop> {
        let largest_change = SMALL_CHANGE.max(length / 64);
        let mut weight = m.slots[place.variable.slot].weight();
        for link in &self.links {
            let count_at = m.stack.len();
            let first = count_at + 1;
            m.stack.push(Value::UNIT);
            match &link.operands {
                Operands::Each(operands) => {
                    m.push_values(operands)?;
                }
                Operands::ElementsOf(collection) => {
                    let collection = collection(m)?;
                    if collection.len() > largest_change {
                        return Ok(false);
                    }
                    m.stack.extend(collection.elements());
                }
            }
            let count = m.stack.len() - first;
            m.stack[count_at] = count.into();
            match link.change {
                Change::Take | Change::Drop => {
                    let given = builtin::clamped(&m.stack[first], length);
                    let removed = if link.change == Change::Take { length - given } else { given };
                    if removed > largest_change {
                        return Ok(false);
                    }
                    m.stack[first] = removed.into();
                    length -= removed;
                }
                Change::Push(_) | Change::Insert => {
                    let added = &m.stack[first..];
                    length += count;
                    weight += added.iter().map(|value| ELEMENT_WEIGHT + value.weight()).sum::<u64>();
                    let is_outside =
                        check.element().is_some_and(|ty| added.iter().any(|value| ty.outside(value).is_some()));
                    if is_outside || length > limits::ELEMENTS || weight > limits::STATE_BYTES {
                        return Ok(false);
                    }
                }
                Change::Subtract | Change::RemoveKey => {}
            }
        }
        Ok(true)
    }

    /// Makes the changes that `prepare` left on the stack from `start`, and returns where they end. The keys of
    /// `place` are at `path` on the stack.
    pub fn commit(&self, m: &mut Machine, place: &Place, path: Range<usize>, start: usize) -> Result<usize, Stop> {
        m.charge_copy(place.variable.slot, path.clone())?;
        let mut count_at = start;
        for link in &self.links {
            let count = m.stack[count_at].to_usize();
            let first = count_at + 1;
            let edits = if let Change::Take | Change::Drop = link.change { m.stack[first].to_usize() } else { count };
            for index in 0..edits {
                let edit = match link.change {
                    Change::Push(End::Back) => Edit::Push { value: m.take_from_stack(first + index), end: End::Back },
                    Change::Push(End::Front) => {
                        Edit::Push { value: m.take_from_stack(first + count - 1 - index), end: End::Front }
                    }
                    Change::Insert => Edit::Put { key: m.take_from_stack(first + index), value: Value::UNIT },
                    Change::Subtract | Change::RemoveKey => Edit::Remove { key: m.take_from_stack(first + index) },
                    Change::Take => Edit::Pop { end: End::Back },
                    Change::Drop => Edit::Pop { end: End::Front },
                };
                place.edit(m, path.clone(), edit).expect("the collection was there when the chain was prepared");
            }
            m.charge(edits)?;
            count_at = first + count;
        }
        m.check_slot(place.variable.slot, place.span)?;
        Ok(count_at)
    }
}
