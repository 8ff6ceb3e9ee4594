//! The instructions on slots. `None` means that there is no result.
//!
//! Those with values of their own are kept out of line, as a handler with such a value could not end in a jump.

use super::execute::Execution;
use super::instruction::{ClosureId, Home, Path, PathId, Query, Slot};
use super::registers::Registers;
use crate::interpretation::Machine;
use crate::interpretation::compile::Variable;
use crate::interpretation::machine::LIGHT;
use crate::syntax::Span;
use crate::value::{Edit, End, Lent, Value};

#[inline(always)]
fn child<'a>(whole: &'a Value, key: Home, registers: &Registers, slots: &[Value]) -> Option<Lent<'a>> {
    match key {
        Home::Register(register) => whole.lend_at(registers[register]),
        Home::Slot(slot) => whole.lend(&slots[slot as usize]),
    }
}

/// The part at the end of a path, or `Some(None)` if only the last key is not there.
#[inline(always)]
fn find<'a>(path: &Path, registers: &Registers, slots: &'a [Value]) -> Option<Option<Lent<'a>>> {
    let mut part = Some(Lent::Value(&slots[path.root as usize]));
    for &key in &path.keys {
        let Lent::Value(whole) = part? else { return None };
        part = child(whole, key, registers, slots);
    }
    Some(part)
}

#[inline(never)]
pub fn read(run: &Execution, query: Query, path: PathId, registers: &Registers) -> Option<i64> {
    let slots = &run.machine.slots;
    let part = find(&run.program.paths[path], registers, slots)?;
    match (query, part) {
        (Query::IsThere, _) => Some(part.is_some().into()),
        (_, None) => None,
        (Query::MustBeThere, Some(_)) => Some(1),
        (Query::Scalar, Some(part)) => part.small(),
        (Query::Length, Some(Lent::Value(collection))) => Some(collection.try_len()? as i64),
        (Query::Length, Some(Lent::Small(_))) => None,
        (Query::VariantNumber, Some(Lent::Value(variant))) => Some(variant.variant_number() as i64),
        (Query::VariantNumber, Some(Lent::Small(number))) => Some(number),
        (Query::Equals(other), Some(part)) => Some((part.share() == slots[other as usize]).into()),
    }
}

#[inline(never)]
pub fn load(run: &mut Execution, path: PathId, registers: &Registers, to: Slot) -> Option<()> {
    let part = find(&run.program.paths[path], registers, &run.machine.slots)??.share();
    run.machine.set_local(to as usize, part);
    Some(())
}

#[inline(never)]
pub fn evaluate(run: &mut Execution, closure: ClosureId, to: Slot) -> Option<()> {
    let value = (run.program.closures[closure])(run.machine).ok()?;
    run.machine.set_local(to as usize, value);
    Some(())
}

#[inline(never)]
pub fn set(machine: &mut Machine, slot: Slot, scalar: i64) -> Option<()> {
    std::mem::replace(machine.slots.get_mut(slot as usize)?, Value::Int(scalar)).release();
    Some(())
}

#[inline(never)]
pub fn move_to_variable(machine: &mut Machine, from: Slot, variable: Slot) -> Option<()> {
    let value = std::mem::replace(machine.slots.get_mut(from as usize)?, Value::UNIT);
    machine.set_variable(variable as usize, value);
    Some(())
}

#[inline(never)]
pub fn reset(machine: &mut Machine, field: Slot, constant: Slot) -> Option<()> {
    let value = machine.slots.get(constant as usize)?.share();
    machine.set_variable(field as usize, value);
    machine.check_slot(field as usize, Span::default()).ok()
}

#[inline(never)]
pub fn release(machine: &mut Machine, variable: Slot) -> Option<()> {
    if machine.slots.get(variable as usize)? != &Value::UNIT {
        machine.set_variable(variable as usize, Value::UNIT);
    }
    Some(())
}

#[inline(never)]
pub fn put(machine: &mut Machine, field: Slot, key: i64, new: i64) -> Option<()> {
    let field = field as usize;
    if let Ok(index) = u32::try_from(key)
        && let Some(old) = machine.slots[field].replace_small(index as usize, new)
    {
        machine.journal.note_element(field, index, old);
        return Some(());
    }
    edit(machine, field, Value::Int(key), new)
}

/// The path starts at a field, and has a key.
#[inline(never)]
pub fn put_at(run: &mut Execution, path: PathId, registers: &Registers, new: i64) -> Option<()> {
    let (path, machine) = (&run.program.paths[path], &mut *run.machine);
    if let [Home::Register(index), Home::Register(part)] = path.keys[..]
        && put_in_element(machine, path.root as usize, registers[index], registers[part], new).is_some()
    {
        return Some(());
    }
    put_under_keys(machine, path, registers, new)
}

/// For `xs[index].part` and `grid[index][part]`, if a machine integer is there. `None` means that nothing changed.
#[inline(always)]
fn put_in_element(machine: &mut Machine, field: usize, index: i64, part: i64, new: i64) -> Option<()> {
    let (index, part) = (u32::try_from(index).ok()?, u16::try_from(part).ok()?);
    let old = machine.slots[field].replace_small_in_element(index as usize, part.into(), new)?;
    machine.journal.note_part_of_element(field, index, part, old);
    Some(())
}

#[inline(never)]
fn put_under_keys(machine: &mut Machine, path: &Path, registers: &Registers, new: i64) -> Option<()> {
    for &key in &path.keys {
        machine.stack.push(match key {
            Home::Register(register) => Value::Int(registers[register]),
            Home::Slot(slot) => machine.slots[slot as usize].share(),
        });
    }
    let last = machine.stack.pop()?;
    let field = path.root as usize;
    let Some(old) = machine.slots[field].replace_small_at(&machine.stack, &last, new) else {
        return edit(machine, field, last, new);
    };
    machine.journal.note(field, &machine.stack, Edit::Put { key: last, value: Value::Int(old) });
    machine.stack.drain(..).for_each(Value::release);
    Some(())
}

/// Stores under `key`, in the part of a field that the keys on the machine's stack lead to.
#[inline(never)]
fn edit(machine: &mut Machine, field: usize, key: Value, new: i64) -> Option<()> {
    machine.charge_copy(field, 0..machine.stack.len()).ok()?;
    let inverse = machine.slots[field].edit(&machine.stack, Edit::Put { key, value: Value::Int(new) })?;
    match inverse {
        Edit::Remove { key } if machine.stack.is_empty() => machine.journal.note_inserted(field, key),
        inverse => machine.journal.note(field, &machine.stack, inverse),
    }
    machine.stack.clear();
    machine.check_slot(field, Span::default()).ok()
}

/// Appends to a list or a string, or inserts in a set.
#[inline(never)]
pub fn gain(machine: &mut Machine, field: Slot, element: i64) -> Option<()> {
    let field = field as usize;
    machine.add_element(Variable { slot: field, is_field: true }, Value::Int(element)).ok()?;
    if machine.slots[field].weight() < LIGHT {
        return Some(());
    }
    machine.check_size(machine.slots[field].len(), 0, Span::default()).ok()?;
    machine.check_slot(field, Span::default()).ok()
}

/// Takes the last element off a list or a string, if that leaves `length`. It gives whether it has done so.
#[inline(never)]
pub fn shorten(machine: &mut Machine, field: Slot, length: i64) -> Option<bool> {
    let field = field as usize;
    if machine.slots[field].len().checked_sub(1) != Some(usize::try_from(length).unwrap_or(usize::MAX)) {
        return Some(false);
    }
    machine.charge_copy(field, 0..0).ok()?;
    let inverse = machine.slots[field].edit(&[], Edit::Pop { end: End::Back })?;
    machine.journal.note(field, &[], inverse);
    machine.charge(1).ok().map(|()| true)
}
