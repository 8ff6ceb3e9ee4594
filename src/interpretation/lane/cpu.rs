//! What the lane's handlers work on, and how they are chained.
//!
//! Each handler ends by calling the next, which it owns. An optimised build makes a jump of that call, and the
//! processor predicts these jumps far better than the one jump of a loop around a `match`.
//!
//! A handler copies its operands and the address of the next before it stores anything. On many processors a load waits
//! until the addresses of all earlier stores are known, so each load that follows a store costs a round of its own.

use super::execute::Execution;
use super::frames::Top;
use super::instruction::{Bounds, Destination, Position, Register};
use super::registers::Registers;
use crate::value::Value;

/// The code from one instruction on.
pub type Handler = Box<dyn Handle>;

/// Unlike `Fn`, it has only one method to compile for each closure.
pub trait Handle: Send + Sync {
    /// It is given how many entries the undo log has. It returns how many that has when the handlers pause or leave.
    fn run(&self, registers: &mut Registers, run: &mut Execution, writes: usize, top: Top) -> usize;
}

impl<F: Fn(Cpu) -> usize + Send + Sync> Handle for F {
    fn run(&self, registers: &mut Registers, run: &mut Execution, writes: usize, top: Top) -> usize {
        self(Cpu { registers, run, writes, top })
    }
}

/// A closure that holds nothing but the operands of an instruction.
pub trait Operands: Copy + Send + Sync + 'static {}

impl<T: Copy + Send + Sync + 'static> Operands for T {}

/// The four travel in the processor's own registers.
pub struct Cpu<'a, 'run> {
    pub registers: &'a mut Registers,
    pub run: &'a mut Execution<'run>,
    /// The entries in the undo log.
    pub writes: usize,
    pub top: Top,
}

impl Cpu<'_, '_> {
    #[inline(always)]
    pub fn get(&self, register: Register) -> i64 {
        self.registers[register]
    }

    #[inline(always)]
    pub fn slot(&self, slot: u32) -> Option<&Value> {
        self.run.machine.slots.get(slot as usize)
    }

    /// For good.
    #[inline(always)]
    pub fn keep(&mut self, register: Register, value: i64) {
        self.registers[register] = value;
    }

    /// In a way that can be taken back.
    #[inline(always)]
    pub fn write(&mut self, register: Register, value: i64) {
        self.registers.write_logged(self.writes, register, value);
        self.writes += 1;
    }

    #[inline(always)]
    pub fn go_on(self, next: &dyn Handle) -> usize {
        next.run(self.registers, self.run, self.writes, self.top)
    }

    #[inline(always)]
    pub fn jump(self, to: Position) -> usize {
        let Some(handler) = self.run.code.get(to as usize) else { return self.leave() };
        self.go_on(&**handler)
    }

    #[inline(always)]
    pub fn leave(self) -> usize {
        self.writes
    }
}

pub fn handler(run: impl Fn(Cpu) -> usize + Send + Sync + 'static) -> Handler {
    Box::new(run)
}

/// It leaves if `perform` gives `None`.
pub fn act(next: Handler, perform: impl Fn(&mut Cpu) -> Option<()> + Operands) -> Handler {
    handler(move |mut cpu| {
        let (perform, next) = (perform, &*next);
        if perform(&mut cpu).is_some() { cpu.go_on(next) } else { cpu.leave() }
    })
}

/// `usual` calls nothing, and so needs no frame on the stack. Where it gives `None`, `general` starts afresh.
pub fn act_mostly(
    next: Handler,
    general: impl Fn(&mut Cpu) -> Option<()> + Operands,
    usual: impl Fn(&mut Cpu) -> Option<()> + Operands,
) -> Handler {
    let detour = Detour { general, next };
    handler(move |mut cpu| {
        let (usual, next) = (usual, &*detour.next);
        if usual(&mut cpu).is_some() {
            cpu.go_on(next)
        } else {
            detour.take(cpu.registers, cpu.run, cpu.writes, cpu.top)
        }
    })
}

struct Detour<F> {
    general: F,
    next: Handler,
}

impl<F: Fn(&mut Cpu) -> Option<()>> Detour<F> {
    #[inline(never)]
    fn take(&self, registers: &mut Registers, run: &mut Execution, writes: usize, top: Top) -> usize {
        let mut cpu = Cpu { registers, run, writes, top };
        if (self.general)(&mut cpu).is_some() { cpu.go_on(&*self.next) } else { cpu.leave() }
    }
}

/// It leaves if there is no result, or one outside the bounds. Only what the destination needs is checked and logged.
pub fn compute(to: Destination, next: Handler, result: impl Fn(&Cpu) -> Option<i64> + Operands) -> Handler {
    let Destination { register, bounds, is_logged } = to;
    let keep = move |cpu: &mut Cpu, result: Option<i64>| result.map(|result| cpu.keep(register, result));
    let write = move |cpu: &mut Cpu, result: Option<i64>| result.map(|result| cpu.write(register, result));
    let admits = move |&result: &i64| bounds.admit(result);
    match (is_logged, bounds == Bounds::NONE) {
        (false, true) => act(next, move |cpu| keep(cpu, result(cpu))),
        (false, false) => act(next, move |cpu| keep(cpu, result(cpu).filter(admits))),
        (true, true) => act(next, move |cpu| write(cpu, result(cpu))),
        (true, false) => act(next, move |cpu| write(cpu, result(cpu).filter(admits))),
    }
}

/// Within its branch, this jump would become one with the other way's, and the two would be predicted far worse.
#[inline(never)]
fn take_branch(taken: &Handler, registers: &mut Registers, run: &mut Execution, writes: usize, top: Top) -> usize {
    taken.run(registers, run, writes, top)
}

/// It leaves if `is_taken` gives `None`.
pub fn branch(taken: Handler, next: Handler, is_taken: impl Fn(&mut Cpu) -> Option<bool> + Operands) -> Handler {
    handler(move |mut cpu| match is_taken(&mut cpu) {
        Some(true) => take_branch(&taken, cpu.registers, cpu.run, cpu.writes, cpu.top),
        Some(false) => cpu.go_on(&*next),
        None => cpu.leave(),
    })
}
