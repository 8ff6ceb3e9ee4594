//! What each of the lane's instructions does.
//!
//! Each has a handler, which ends by calling that of the next. An optimised build makes a jump of that call, and the
//! processor predicts these jumps far better than the one jump of a loop around a `match`.

use super::execute::{Execution, MOST_WRITES, Overwritten};
use super::instruction::{Binary, Bounds, Branch, Destination, Instruction, LandingId, Position, Register, Registers};
use super::parts;
use crate::interpretation::tree::RealBuiltin;
use crate::value::integer::Arithmetic;
use crate::value::{Value, real};

/// An instruction that is ready to run.
pub struct Threaded {
    handler: Handler,
    instruction: Instruction,
}

/// It is given the code from its own instruction on, and how many entries the undo log has. It returns how many
/// that has when the handlers pause or leave.
type Handler = fn(&[Threaded], &mut Registers, &mut Execution, usize) -> usize;

#[inline(always)]
pub fn jump(to: Position, registers: &mut Registers, run: &mut Execution, writes: usize) -> usize {
    let code = run.code;
    let Some(first) = code.get(to as usize) else { return writes };
    (first.handler)(&code[to as usize..], registers, run, writes)
}

#[inline(always)]
fn on_reals(operator: Arithmetic, a: i64, b: i64) -> Option<i64> {
    real::arithmetic(operator, real::of_rank(a), real::of_rank(b)).ok().and_then(Value::into_small)
}

#[inline(never)]
fn apply(builtin: RealBuiltin, argument: i64) -> Option<i64> {
    match builtin {
        RealBuiltin::FromInteger => real::from_integer(&Value::Int(argument)).ok(),
        RealBuiltin::ToInteger(rounding) => Some(rounding.apply(real::of_rank(argument))),
        RealBuiltin::Function(function) => function.apply(real::of_rank(argument)).ok(),
        RealBuiltin::Sum | RealBuiltin::Parse | RealBuiltin::ParseTruncated => unreachable!("these take no number"),
    }?
    .into_small()
}

/// What a handler works on, apart from its instruction. `IS_LOGGED` says whether a write can be taken back, and
/// `IS_BOUNDED` whether a result is held to its bounds.
struct Cpu<'a, 'run> {
    registers: &'a mut Registers,
    run: &'a mut Execution<'run>,
    writes: usize,
}

/// Where to go on.
enum Then {
    Next,
    Jump(Position),
    /// Hands the same instruction to another handler.
    Detour(Handler),
    Stop,
}

impl Cpu<'_, '_> {
    #[inline(always)]
    fn get(&self, register: Register) -> i64 {
        self.registers[register]
    }

    #[inline(always)]
    fn slot(&self, slot: u32) -> Option<&Value> {
        self.run.machine.slots.get(slot as usize)
    }

    #[inline(always)]
    fn write<const IS_LOGGED: bool>(&mut self, register: Register, value: i64) -> Option<Then> {
        let old = std::mem::replace(&mut self.registers[register], value);
        if IS_LOGGED {
            self.run.undo_log[self.writes % MOST_WRITES] = Overwritten { register, old };
            self.writes += 1;
        }
        Some(Then::Next)
    }

    #[inline(always)]
    fn give<const IS_LOGGED: bool, const IS_BOUNDED: bool>(&mut self, to: Destination, result: i64) -> Option<Then> {
        if IS_BOUNDED && !to.bounds.admit(result) { None } else { self.write::<IS_LOGGED>(to.register, result) }
    }

    #[inline(always)]
    fn save(&mut self, from: Register, offset: Register) -> Option<Then> {
        self.write::<true>(self.run.frames.above_top(offset), self.get(from))
    }

    #[inline(always)]
    fn pass(&mut self, variable: Register, offset: Register, argument: Register) -> Option<Then> {
        self.save(variable, offset);
        self.write::<true>(variable, self.get(argument))
    }

    #[inline(always)]
    fn call(&mut self, call: u32, scalars: Register) -> Option<Then> {
        let last = self.run.frames.push(scalars)?;
        self.write::<true>(last, call.into())
    }

    #[inline(always)]
    fn pop(&mut self, scalars: Register) -> Option<Then> {
        self.run.frames.pop(scalars);
        Some(Then::Next)
    }

    #[inline(always)]
    fn restore(&mut self, variable: Register, offset: Register) -> Option<Then> {
        self.write::<true>(variable, self.get(self.run.frames.above_top(offset)))
    }

    #[inline(always)]
    fn land(&mut self, landing: LandingId, steps: u8, to: Position) -> Option<Then> {
        let run = &mut *self.run;
        if !run.machine.journal.clear_if_plain() {
            return Some(Then::Detour(land_after_values));
        }
        *run.landed.get_mut(landing.index())? += 1;
        self.writes = 0;
        run.frames.commit();

        run.progress.before_last = run.progress.last.replace(landing);
        run.progress.spare_steps -= i64::from(steps);
        if run.progress.spare_steps >= 0 {
            return Some(Then::Jump(to));
        }
        run.progress.next_leg = Some(to);
        Some(Then::Stop)
    }
}

// The detours have the cases that call something, so that the handlers of the others need no frame on the stack.

#[inline(never)]
fn get_from_any<const IS_LOGGED: bool, const IS_BOUNDED: bool>(
    code: &[Threaded],
    registers: &mut Registers,
    run: &mut Execution,
    writes: usize,
) -> usize {
    handle(code, Cpu { registers, run, writes }, |instruction, cpu| {
        let Instruction::Get { whole, key, to } = *instruction else { return None };
        cpu.give::<IS_LOGGED, IS_BOUNDED>(to, cpu.slot(whole)?.small_child(cpu.get(key))?)
    })
}

#[inline(never)]
fn put_in_any(code: &[Threaded], registers: &mut Registers, run: &mut Execution, writes: usize) -> usize {
    handle(code, Cpu { registers, run, writes }, |instruction, cpu| {
        let Instruction::Put { field, key, from } = *instruction else { return None };
        done(parts::put(cpu.run.machine, field, cpu.registers[key], cpu.registers[from]))
    })
}

#[inline(never)]
fn land_after_values(code: &[Threaded], registers: &mut Registers, run: &mut Execution, writes: usize) -> usize {
    run.machine.begin();
    run.frames.commit_values();
    (code[0].handler)(code, registers, run, writes)
}

/// For a `Return` where the lane has no frame of its own.
#[inline(never)]
fn return_to_machine(code: &[Threaded], registers: &mut Registers, run: &mut Execution, writes: usize) -> usize {
    match run.frames.take_over(run.resumes, registers, run.machine) {
        Some(()) => (code[0].handler)(code, registers, run, writes),
        None => writes,
    }
}

#[inline(always)]
fn jump_if(holds: bool, to: Position) -> Option<Then> {
    Some(if holds { Then::Jump(to) } else { Then::Next })
}

#[inline(always)]
fn done(outcome: Option<()>) -> Option<Then> {
    outcome.map(|()| Then::Next)
}

/// Runs `perform` on the first instruction of `code`, which is not its last, and goes on. `None` leaves.
#[inline(always)]
fn handle(code: &[Threaded], mut cpu: Cpu, perform: impl FnOnce(&Instruction, &mut Cpu) -> Option<Then>) -> usize {
    let [own, next, ..] = code else { return cpu.writes };
    match perform(&own.instruction, &mut cpu) {
        Some(Then::Next) => (next.handler)(&code[1..], cpu.registers, cpu.run, cpu.writes),
        Some(Then::Jump(to)) => jump(to, cpu.registers, cpu.run, cpu.writes),
        Some(Then::Detour(handler)) => handler(code, cpu.registers, cpu.run, cpu.writes),
        Some(Then::Stop) | None => cpu.writes,
    }
}

/// A `match` on an instruction that gives, in place of the value of an arm, a handler that evaluates that arm.
macro_rules! handlers {
    (match $instruction:expr, |$cpu:ident| { $($pattern:pat => $arm:expr,)* } else $others:expr) => {
        match $instruction {
            $(#[allow(unused_variables)]
            $pattern => |code, registers, run, writes| {
                handle(code, Cpu { registers, run, writes }, #[inline(always)] |instruction, $cpu| {
                    let $pattern = *instruction else { return None };
                    $arm
                })
            },)*
            _ => $others,
        }
    };
}

/// For the instructions that have a destination.
fn computing<const IS_LOGGED: bool, const IS_BOUNDED: bool>(instruction: Instruction) -> Handler {
    use Instruction::*;
    macro_rules! give {
        ($cpu:ident, $to:expr, $result:expr) => {{
            let result = $result?;
            $cpu.give::<IS_LOGGED, IS_BOUNDED>($to, result)
        }};
    }
    handlers!(match instruction, |cpu| {
        Copy { from, to } => give!(cpu, to, Some(cpu.get(from))),
        Add(Binary { a, b, to }) => give!(cpu, to, cpu.get(a).checked_add(cpu.get(b))),
        Subtract(Binary { a, b, to }) => give!(cpu, to, cpu.get(a).checked_sub(cpu.get(b))),
        Multiply(Binary { a, b, to }) => give!(cpu, to, cpu.get(a).checked_mul(cpu.get(b))),
        Divide(Binary { a, b, to }) => give!(cpu, to, Arithmetic::Divide.small(cpu.get(a), cpu.get(b))),
        Remainder(Binary { a, b, to }) => give!(cpu, to, Arithmetic::Remainder.small(cpu.get(a), cpu.get(b))),
        Power(Binary { a, b, to }) => give!(cpu, to, Arithmetic::Power.small(cpu.get(a), cpu.get(b))),
        Shift(Binary { a, b, to }) => give!(cpu, to, Some(cpu.get(a) >> (cpu.get(b) & 63))),
        Mask(Binary { a, b, to }) => give!(cpu, to, Some(cpu.get(a) & cpu.get(b))),
        Min(Binary { a, b, to }) => give!(cpu, to, Some(cpu.get(a).min(cpu.get(b)))),
        Max(Binary { a, b, to }) => give!(cpu, to, Some(cpu.get(a).max(cpu.get(b)))),
        AddReals(Binary { a, b, to }) => give!(cpu, to, on_reals(Arithmetic::Add, cpu.get(a), cpu.get(b))),
        SubtractReals(Binary { a, b, to }) => give!(cpu, to, on_reals(Arithmetic::Subtract, cpu.get(a), cpu.get(b))),
        MultiplyReals(Binary { a, b, to }) => give!(cpu, to, on_reals(Arithmetic::Multiply, cpu.get(a), cpu.get(b))),
        Reals { operator, operands: Binary { a, b, to } } => give!(cpu, to, on_reals(operator, cpu.get(a), cpu.get(b))),
        Apply { builtin, argument, to } => give!(cpu, to, apply(builtin, cpu.get(argument))),
        Length { collection, to } => give!(cpu, to, cpu.slot(collection)?.try_len().map(|length| length as i64)),
        Get { whole, key, to } => match cpu.slot(whole)? {
            Value::List(list) => give!(cpu, to, list.get_small(usize::try_from(cpu.get(key)).ok()?)),
            _ => Some(Then::Detour(get_from_any::<IS_LOGGED, IS_BOUNDED>)),
        },
        Read { query, path, to } => give!(cpu, to, parts::read(cpu.run, query, path, cpu.registers)),
        Reload { from, to } => give!(cpu, to, cpu.slot(from)?.small()),
    } else unreachable!("no other instruction has a destination"))
}

fn acting(instruction: Instruction) -> Handler {
    use Instruction::*;
    handlers!(match instruction, |cpu| {
        Put { field, key, from } => {
            let put = parts::put_in_list(cpu.run.machine, field, cpu.registers[key], cpu.registers[from]);
            done(put).or(Some(Then::Detour(put_in_any)))
        },
        PutAt { path, from } => done(parts::put_at(cpu.run, path, cpu.registers, cpu.registers[from])),
        Gain { field, from } => done(parts::gain(cpu.run.machine, field, cpu.registers[from])),
        Shorten { field, length, to } => jump_if(parts::shorten(cpu.run.machine, field, cpu.registers[length])?, to),
        Load { path, to } => done(parts::load(cpu.run, path, cpu.registers, to)),
        Move { from, variable } => done(parts::move_to_variable(cpu.run.machine, from, variable)),
        Release { variable } => done(parts::release(cpu.run.machine, variable)),
        Forget { slot } => done(parts::set(cpu.run.machine, slot, 0)),
        Spill { from, to } => done(parts::set(cpu.run.machine, to, cpu.registers[from])),
        Evaluate { closure, to } => done(parts::evaluate(cpu.run, closure, to)),

        Save { from, offset } => cpu.save(from, offset),
        Pass { variable, offset, argument } => cpu.pass(variable, offset, argument),
        SaveValue { variable } => done(cpu.run.frames.save_value(cpu.run.machine, variable as usize)),
        Call { call, scalars } => cpu.call(call, scalars),
        Return => match cpu.run.frames.is_empty() {
            true => Some(Then::Detour(return_to_machine)),
            false => cpu.run.frames.go_back(cpu.run.resumes, cpu.registers).map(Then::Jump),
        },
        Restore { variable, offset } => cpu.restore(variable, offset),
        Pop { scalars } => cpu.pop(scalars),
        RestoreValue { variable } => done(cpu.run.frames.restore_value(cpu.run.machine, variable as usize)),

        IfEqual(Branch { a, b, to }) => jump_if(cpu.get(a) == cpu.get(b), to),
        IfNotEqual(Branch { a, b, to }) => jump_if(cpu.get(a) != cpu.get(b), to),
        IfLess(Branch { a, b, to }) => jump_if(cpu.get(a) < cpu.get(b), to),
        IfAtLeast(Branch { a, b, to }) => jump_if(cpu.get(a) >= cpu.get(b), to),
        Jump { to } => Some(Then::Jump(to)),
        Arrive { node } => {
            let Execution { stop, frames, machine, .. } = cpu.run;
            let stops = stop.as_mut().is_some_and(|stop| stop.may_be_reached(node, cpu.registers, frames, machine));
            (!stops).then_some(Then::Next)
        },
        Land { landing, steps, to } => cpu.land(landing, steps, to),
    } else |_, _, _, writes| writes)
}

/// As `handlers`, for two instructions in a row.  The first must not jump.
macro_rules! pair_handlers {
    (match $instructions:expr, |$cpu:ident| { $(($first:pat, $second:pat) => $both:block)* }) => {
        match $instructions {
            $(#[allow(unused_variables)]
            ($first, $second) => Some(|code, registers, run, writes| {
                let [first, rest @ ..] = code else { return writes };
                handle(rest, Cpu { registers, run, writes }, #[inline(always)] |second, $cpu| {
                    let ($first, $second) = (first.instruction, *second) else { return None };
                    $both
                })
            }),)*
            _ => None,
        }
    };
}

/// For the commonest pairs, which saves the jump between the two. The second keeps a handler of its own as well.
fn together(first: Instruction, second: Instruction) -> Option<Handler> {
    use Instruction::*;
    let has_bounds = |instruction: Instruction| instruction.destination().is_some_and(|to| to.bounds != Bounds::NONE);
    if has_bounds(second) {
        return None;
    }
    pair_handlers!(match (first, second), |cpu| {
        (Pass { variable, offset, argument }, Call { call, scalars }) => {
            cpu.pass(variable, offset, argument);
            cpu.call(call, scalars)
        }
        (Restore { variable, offset }, Copy { from, to }) => {
            cpu.restore(variable, offset);
            cpu.give::<true, false>(to, cpu.get(from))
        }
        (Copy { from, to }, Pop { scalars }) => {
            cpu.give::<true, true>(to, cpu.get(from))?;
            cpu.pop(scalars)
        }
    })
}

impl Threaded {
    pub fn new(instruction: Instruction, next: Instruction) -> Threaded {
        let handler = together(instruction, next).unwrap_or_else(|| match instruction.destination() {
            Some(to) if to.bounds != Bounds::NONE && to.is_temporary() => computing::<false, true>(instruction),
            Some(to) if to.bounds != Bounds::NONE => computing::<true, true>(instruction),
            Some(to) if to.is_temporary() => computing::<false, false>(instruction),
            Some(_) => computing::<true, false>(instruction),
            None => acting(instruction),
        });
        Threaded { handler, instruction }
    }
}
