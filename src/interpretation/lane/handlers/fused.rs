//! One handler for each of the commonest rows of instructions, which saves the jumps between them.

use super::control::EndOfLeg;
use super::{Store, always, element, list_in, put};
use crate::interpretation::lane::assemble::RESULT;
use crate::interpretation::lane::cpu::{Cpu, Handler, act, handler};
use crate::interpretation::lane::instruction::{Binary, Bounds, Instruction, Register};

pub struct Fused {
    pub handler: Handler,
    pub instructions: usize,
}

/// Where a piece of code is entered.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Leg,
    Return,
}

/// The most instructions that one handler stands for.
pub const LONGEST: usize = 6;

/// For the last few of a row that nothing jumps into. It gives `next` back if they have no such handler.
pub fn of_last(row: &[Instruction], start: Start, next: Handler) -> Result<Fused, Handler> {
    match row.last() {
        Some(Instruction::Call { .. }) if start == Start::Return => of_call::<true>(row, next),
        Some(Instruction::Call { .. }) => of_call::<false>(row, next),
        Some(Instruction::Land { .. }) => of_landing(row, next),
        _ => of_return(row, next).or_else(|next| of_list(row, next)),
    }
}

fn fused(instructions: usize, handler: Handler) -> Result<Fused, Handler> {
    Ok(Fused { handler, instructions })
}

/// A recursive call is mostly of `n - 1`, or the like.
fn of_call<const IS_LOGGED: bool>(row: &[Instruction], next: Handler) -> Result<Fused, Handler> {
    use Instruction::*;
    let &[ref before @ .., Pass { variable, offset, argument }, Call { call, scalars }] = row else { return Err(next) };
    let enter = move |cpu: &mut Cpu, argument| {
        cpu.pass::<IS_LOGGED>(variable, offset, argument);
        cpu.call::<IS_LOGGED>(call, scalars)
    };
    // The register of an argument is read by nothing else.
    let difference =
        |cpu: &Cpu, Binary { a, b, to }| cpu.get(a).checked_sub(cpu.get(b)).filter(|&n| to.bounds.admit(n));
    match *before {
        // The second of two calls. The parameter and the first result go straight into the new frame, and not into their
        // variables, so nothing else here may read those.
        [
            Restore { variable: restored, offset: place },
            Copy { from: RESULT, to },
            Subtract(operands),
            Save { from, offset: place_of_result },
        ] if restored == variable
            && (to.register, to.bounds) == (from, Bounds::NONE)
            && (operands.a, operands.to.register) == (variable, argument)
            && ![variable, from].contains(&operands.b) =>
        {
            let (subtrahend, bounds) = (operands.b, operands.to.bounds);
            let perform = move |cpu: &mut Cpu| {
                let (parameter, result) = (cpu.saved(place), cpu.get(RESULT));
                let argument = parameter.checked_sub(cpu.get(subtrahend)).filter(|&n| bounds.admit(n))?;
                cpu.save::<IS_LOGGED>(result, place_of_result);
                cpu.save::<IS_LOGGED>(parameter, offset);
                cpu.write(variable, argument);
                cpu.call::<IS_LOGGED>(call, scalars)
            };
            fused(6, act(next, perform))
        }
        [.., Subtract(operands), Save { from, offset }] if operands.to.register == argument => {
            let perform = move |cpu: &mut Cpu| {
                let argument = difference(cpu, operands)?;
                cpu.save::<IS_LOGGED>(cpu.get(from), offset);
                enter(cpu, argument)
            };
            fused(4, act(next, perform))
        }
        [.., Subtract(operands)] if operands.to.register == argument => {
            fused(3, act(next, move |cpu| enter(cpu, difference(cpu, operands)?)))
        }
        _ => fused(2, act(next, move |cpu| enter(cpu, cpu.get(argument)))),
    }
}

fn of_return(row: &[Instruction], next: Handler) -> Result<Fused, Handler> {
    use Instruction::*;
    match *row {
        [ref before @ .., Restore { variable, offset }, Copy { from, to }] if to.bounds == Bounds::NONE => {
            let to = to.register;
            let resume = move |cpu: &mut Cpu| {
                cpu.restore(variable, offset);
                cpu.write(to, cpu.get(from));
            };
            let &[.., Restore { variable, offset }] = before else { return fused(2, always(next, resume)) };
            let perform = move |cpu: &mut Cpu| {
                cpu.restore(variable, offset);
                resume(cpu);
            };
            fused(3, always(next, perform))
        }
        [.., Copy { from, to }, Pop { scalars }] if !to.is_logged => {
            let perform = move |cpu: &mut Cpu| {
                let result = Some(cpu.get(from)).filter(|&n| to.bounds.admit(n))?;
                cpu.keep(to.register, result);
                cpu.pop(scalars);
                Some(())
            };
            fused(2, act(next, perform))
        }
        [.., Add(Binary { a, b, to }), Return] if !to.is_logged => {
            let perform = move |mut cpu: Cpu| {
                let Some(sum) = cpu.get(a).checked_add(cpu.get(b)).filter(|&n| to.bounds.admit(n)) else {
                    return cpu.leave();
                };
                cpu.keep(to.register, sum);
                cpu.return_from_call()
            };
            fused(2, handler(perform))
        }
        _ => Err(next),
    }
}

#[derive(Clone, Copy)]
struct Restored {
    variable: Register,
    offset: Register,
}

/// A return after which the leg lands at once, so that nothing needs logging.
fn of_landing(row: &[Instruction], next: Handler) -> Result<Fused, Handler> {
    use Instruction::*;
    let &[ref before @ .., Restore { variable, offset }, Copy { from, to }, Land { landing, steps, to: start }] = row
    else {
        return Err(next);
    };
    if !to.is_plain() {
        return Err(next);
    }
    let last = Restored { variable, offset };
    let end = EndOfLeg { landing, steps: steps.into(), to: start };
    match *before {
        [.., Restore { variable, offset }] => {
            fused(4, resume_and_land([Restored { variable, offset }, last], from, to.register, end))
        }
        _ => fused(3, resume_and_land([last], from, to.register, end)),
    }
}

fn resume_and_land<const COUNT: usize>(
    restored: [Restored; COUNT],
    result: Register,
    to: Register,
    end: EndOfLeg,
) -> Handler {
    handler(move |mut cpu| {
        for Restored { variable, offset } in restored {
            cpu.keep(variable, cpu.saved(offset));
        }
        cpu.keep(to, cpu.get(result));
        cpu.land(&end)
    })
}

/// Two reads or two stores in one list, as in a comparison or a swap.
fn of_list(row: &[Instruction], next: Handler) -> Result<Fused, Handler> {
    use Instruction::*;
    match *row {
        [.., Element { list, index: first, to: one }, Element { list: same, index: second, to: other }]
            if list == same && one.is_plain() && other.is_plain() && second != one.register =>
        {
            let (one, other) = (one.register, other.register);
            let perform = move |cpu: &mut Cpu| {
                let list = list_in(cpu, list)?;
                (cpu.registers[one], cpu.registers[other]) =
                    (element(list, cpu.get(first))?, element(list, cpu.get(second))?);
                Some(())
            };
            fused(2, act(next, perform))
        }
        [.., Put { field, key: first, from: one }, Put { field: same, key: second, from: other }] if field == same => {
            fused(2, put(field, [Store { key: first, from: one }, Store { key: second, from: other }], next))
        }
        _ => Err(next),
    }
}
