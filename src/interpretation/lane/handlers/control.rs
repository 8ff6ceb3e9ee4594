//! Calls, returns and the end of a leg.

use crate::interpretation::Stack;
use crate::interpretation::lane::cpu::Cpu;
use crate::interpretation::lane::execute::Execution;
use crate::interpretation::lane::frames::{Frames, Top};
use crate::interpretation::lane::instruction::{LandingId, Position, Register};
use crate::interpretation::lane::registers::Registers;

pub struct EndOfLeg {
    pub landing: LandingId,
    pub steps: i64,
    pub to: Position,
}

impl Cpu<'_, '_> {
    /// `IS_LOGGED` is needed after a `Return`, as the new frame then overwrites one that taking back the leg needs.
    #[inline(always)]
    pub fn save<const IS_LOGGED: bool>(&mut self, value: i64, offset: Register) {
        self.write_in_frame::<IS_LOGGED>(self.top.above(offset), value);
    }

    #[inline(always)]
    fn write_in_frame<const IS_LOGGED: bool>(&mut self, register: Register, value: i64) {
        if IS_LOGGED { self.write(register, value) } else { self.keep(register, value) }
    }

    #[inline(always)]
    pub fn pass<const IS_LOGGED: bool>(&mut self, variable: Register, offset: Register, argument: i64) {
        let old = self.get(variable);
        self.write(variable, argument);
        self.save::<IS_LOGGED>(old, offset);
    }

    #[inline(always)]
    pub fn call<const IS_LOGGED: bool>(&mut self, call: u32, scalars: Register) -> Option<()> {
        let last = self.run.frames.push(&mut self.top, scalars)?;
        self.write_in_frame::<IS_LOGGED>(last, call.into());
        Some(())
    }

    #[inline(always)]
    pub fn pop(&mut self, scalars: Register) {
        self.run.frames.pop(&mut self.top, scalars);
    }

    /// For a state that does not differ at a glance from the one that the stretch must not arrive in.
    pub fn looks_like_stop(&mut self) -> bool {
        let Execution { stop, glance, frames, resumes, machine, .. } = self.run;
        let (top, registers) = (self.top, &*self.registers);
        let has_calls = |calls: &Stack| {
            Frames::have_calls_of(top, calls, registers, resumes) && frames.are(top, calls, registers, machine)
        };
        stop.as_ref().is_some_and(|stop| stop.looks_alike(glance, registers, has_calls, machine))
    }

    /// From the frame that has been taken off.
    #[inline(always)]
    pub fn saved(&self, offset: Register) -> i64 {
        self.get(self.top.above(offset))
    }

    #[inline(always)]
    pub fn restore(&mut self, variable: Register, offset: Register) {
        self.write(variable, self.saved(offset));
    }

    #[inline(always)]
    pub fn return_from_call(self) -> usize {
        if self.top.is_bottom() {
            return return_to_machine(self.registers, self.run, self.writes);
        }
        self.resume()
    }

    #[inline(always)]
    fn resume(mut self) -> usize {
        match self.run.frames.go_back(&mut self.top, self.run.resumes, self.registers) {
            Some(position) => self.jump(position),
            None => self.leave(),
        }
    }

    #[inline(always)]
    pub fn land(self, end: &EndOfLeg) -> usize {
        if self.run.machine.journal.holds_values() {
            return land_after_values(end, self.registers, self.run, self.top);
        }
        self.start_next_leg(end)
    }

    /// The journal holds no values.
    #[inline(always)]
    fn start_next_leg(mut self, end: &EndOfLeg) -> usize {
        let Execution { code, landed, machine, frames, progress, .. } = &mut *self.run;
        let Some(next) = code.get(end.to as usize).map(|next| &**next) else { return self.leave() };
        let Some(count) = landed.get_mut(end.landing.index()) else { return self.leave() };
        *count += 1;
        machine.journal.clear_entries();
        frames.commit(self.top);
        self.writes = 0;
        progress.before_last = progress.last.replace(end.landing);
        progress.spare_steps -= end.steps;
        if progress.spare_steps >= 0 {
            return self.go_on(next);
        }
        progress.next_leg = Some(end.to);
        self.leave()
    }
}

// These two have the cases that call something, so that the usual ones need no frame on the stack.

#[inline(never)]
fn land_after_values(end: &EndOfLeg, registers: &mut Registers, run: &mut Execution, top: Top) -> usize {
    run.machine.begin();
    run.frames.commit_values();
    Cpu { registers, run, writes: 0, top }.start_next_leg(end)
}

/// For a `Return` where the lane has no frame of its own.
#[inline(never)]
fn return_to_machine(registers: &mut Registers, run: &mut Execution, writes: usize) -> usize {
    match run.frames.take_over(run.resumes, registers, run.machine) {
        Some(()) => Cpu { top: run.frames.top(), registers, run, writes }.resume(),
        None => writes,
    }
}
