//! What each of the lane's instructions does.

mod control;
pub mod fused;
mod reals;

use super::cpu::{Cpu, Handler, Operands, act, act_mostly, branch, compute, handler};
use super::instruction::{Binary, Branch, Instruction, Position, Register, Slot};
use super::parts;
use crate::interpretation::Machine;
use crate::value::integer::Arithmetic;
use crate::value::{List, Value};
use control::EndOfLeg;

/// `next` follows the instruction, and `at` gives the code for the position that it may jump to.
pub fn of(instruction: Instruction, next: Handler, at: impl FnOnce(Position) -> Handler) -> Handler {
    use Instruction::*;
    match instruction {
        Copy { from, to } => compute(to, next, move |cpu| Some(cpu.get(from))),
        Add(operands) => binary(operands, next, i64::checked_add),
        Subtract(operands) => binary(operands, next, i64::checked_sub),
        Multiply(operands) => binary(operands, next, i64::checked_mul),
        Divide(operands) => binary(operands, next, |a, b| Arithmetic::Divide.small(a, b)),
        Remainder(operands) => binary(operands, next, |a, b| Arithmetic::Remainder.small(a, b)),
        Power(operands) => binary(operands, next, power),
        Shift(operands) => binary(operands, next, |a, b| Some(a >> (b & 63))),
        Mask(operands) => binary(operands, next, |a, b| Some(a & b)),
        Min(operands) => binary(operands, next, |a, b| Some(a.min(b))),
        Max(operands) => binary(operands, next, |a, b| Some(a.max(b))),
        Reals { operator, operands } => reals::arithmetic(operator, operands, next),
        Terms(terms) => reals::terms(terms, next),
        Apply { builtin, argument, to } => compute(to, next, move |cpu| reals::apply(builtin, cpu.get(argument))),

        Length { collection, to } => {
            compute(to, next, move |cpu| cpu.slot(collection)?.try_len().map(|length| length as i64))
        }
        Element { list, index, to } => compute(to, next, move |cpu| element(list_in(cpu, list)?, cpu.get(index))),
        Get { whole, key, to } => compute(to, next, move |cpu| cpu.slot(whole)?.small_child(cpu.get(key))),
        Contains { collection, key, to } => compute(to, next, move |cpu| {
            let Value::Map(map) = cpu.slot(collection)? else { return None };
            Some(map.get_at(cpu.get(key)).is_some().into())
        }),
        Read { query, path, to } => compute(to, next, move |cpu| parts::read(cpu.run, query, path, cpu.registers)),
        Put { field, key, from } => put(field, [Store { key, from }], next),
        PutAt { path, from } => act(next, move |cpu| parts::put_at(cpu.run, path, cpu.registers, cpu.registers[from])),
        Gain { field, from } => act(next, move |cpu| parts::gain(cpu.run.machine, field, cpu.registers[from])),
        Shorten { field, length, to } => {
            branch(at(to), next, move |cpu| parts::shorten(cpu.run.machine, field, cpu.registers[length]))
        }
        Reset { field, constant } => act(next, move |cpu| parts::reset(cpu.run.machine, field, constant)),
        Load { path, to } => act(next, move |cpu| parts::load(cpu.run, path, cpu.registers, to)),
        Move { from, variable } => act(next, move |cpu| parts::move_to_variable(cpu.run.machine, from, variable)),
        Release { variable } => act(next, move |cpu| parts::release(cpu.run.machine, variable)),
        Forget { slot } => act(next, move |cpu| parts::set(cpu.run.machine, slot, 0)),

        Spill { from, to } => act(next, move |cpu| parts::set(cpu.run.machine, to, cpu.registers[from])),
        Reload { from, to } => compute(to, next, move |cpu| cpu.slot(from)?.small()),
        Evaluate { closure, to } => act(next, move |cpu| parts::evaluate(cpu.run, closure, to)),

        Save { from, offset } => always(next, move |cpu| cpu.save::<true>(cpu.get(from), offset)),
        Pass { variable, offset, argument } => {
            always(next, move |cpu| cpu.pass::<true>(variable, offset, cpu.get(argument)))
        }
        SaveValue { variable } => act(next, move |cpu| cpu.run.frames.save_value(cpu.run.machine, variable as usize)),
        Call { call, scalars } => act(next, move |cpu| cpu.call::<true>(call, scalars)),
        Return => handler(|cpu| cpu.return_from_call()),
        Pop { scalars } => always(next, move |cpu| cpu.pop(scalars)),
        Restore { variable, offset } => always(next, move |cpu| cpu.restore(variable, offset)),
        RestoreValue { variable } => {
            act(next, move |cpu| cpu.run.frames.restore_value(cpu.run.machine, variable as usize))
        }

        IfEqual(Branch { a, b, to }) => branch(at(to), next, move |cpu| Some(cpu.get(a) == cpu.get(b))),
        IfNotEqual(Branch { a, b, to }) => branch(at(to), next, move |cpu| Some(cpu.get(a) != cpu.get(b))),
        IfLess(Branch { a, b, to }) => branch(at(to), next, move |cpu| Some(cpu.get(a) < cpu.get(b))),
        IfAtLeast(Branch { a, b, to }) => branch(at(to), next, move |cpu| Some(cpu.get(a) >= cpu.get(b))),
        Jump { to } => at(to),
        Arrive { node } => act_mostly(
            next,
            |cpu| (!cpu.looks_like_stop()).then_some(()),
            move |cpu| cpu.run.glance.differs(node, cpu.registers, &cpu.run.frames).then_some(()),
        ),
        Land { landing, steps, to } => {
            let end = EndOfLeg { landing, steps: steps.into(), to };
            handler(move |cpu| cpu.land(&end))
        }
        Leave => leaving(),
    }
}

pub fn leaving() -> Handler {
    handler(|cpu| cpu.leave())
}

/// To code that others go to as well.
pub fn jumping(to: Position) -> Handler {
    handler(move |cpu| cpu.jump(to))
}

fn always(next: Handler, perform: impl Fn(&mut Cpu) + Operands) -> Handler {
    act(next, move |cpu| {
        perform(cpu);
        Some(())
    })
}

fn binary(
    Binary { a, b, to }: Binary,
    next: Handler,
    operator: impl Fn(i64, i64) -> Option<i64> + Operands,
) -> Handler {
    compute(to, next, move |cpu| operator(cpu.get(a), cpu.get(b)))
}

#[inline(never)]
fn power(base: i64, exponent: i64) -> Option<i64> {
    Arithmetic::Power.small(base, exponent)
}

#[inline(always)]
fn list_in<'a>(cpu: &'a Cpu, slot: Slot) -> Option<&'a List> {
    if let Value::List(list) = cpu.slot(slot)? { Some(list) } else { None }
}

#[inline(always)]
fn element(list: &List, index: i64) -> Option<i64> {
    list.get_small(usize::try_from(index).ok()?)
}

#[derive(Clone, Copy)]
struct Store {
    key: Register,
    from: Register,
}

/// One after another.
fn put<const COUNT: usize>(field: Slot, stores: [Store; COUNT], next: Handler) -> Handler {
    act_mostly(
        next,
        // It may repeat a store that has been made, which does no harm.
        move |Cpu { registers, run, .. }| {
            stores
                .iter()
                .try_for_each(|store| parts::put(run.machine, field, registers[store.key], registers[store.from]))
        },
        move |Cpu { registers, run, .. }| {
            let Machine { slots, journal, .. } = run.machine;
            let list = slots.get_mut(field as usize)?.unshared_list()?;
            for Store { key, from } in stores {
                let index = u32::try_from(registers[key]).ok()?;
                journal.note_element_in_room(field as usize, index, || {
                    list.replace_small(index as usize, registers[from])
                })?;
            }
            Some(())
        },
    )
}
