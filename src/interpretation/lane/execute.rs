//! One stretch in progress, and taking back its last leg.

use super::cpu::{Cpu, Handler};
use super::frames::Frames;
use super::instruction::{LandingId, Position};
use super::program::{LastLegs, Program, Resumes};
use super::registers::Registers;
use super::stop::{Glance, Stop};
use crate::interpretation::Machine;

/// The handlers return after this many steps. That bounds the stack in a build that makes no jumps of their calls.
const STEPS_TO_A_PAUSE: u64 = 128;
/// As `stack::with_room` counts them. They hold so many steps of the longest code, unoptimised.
const STACK_LEVELS: usize = 2_000;

pub struct Execution<'a> {
    pub program: &'a Program,
    pub code: &'a [Handler],
    pub resumes: &'a Resumes,
    pub machine: &'a mut Machine,
    pub frames: Frames,
    pub stop: Option<Stop<'a>>,
    pub glance: Glance,
    /// How often each landing has been made.
    pub landed: &'a mut [u64],
    pub progress: Progress,
}

#[derive(Default)]
pub struct Progress {
    /// It pauses once this is negative.
    pub spare_steps: i64,
    /// Set by a pause.
    pub next_leg: Option<Position>,
    pub last: Option<LandingId>,
    pub before_last: Option<LandingId>,
}

impl Execution<'_> {
    /// Makes legs until one cannot be completed, or more than `spare_steps` steps are made. `None` if it makes none.
    pub fn run(&mut self, start: Position, spare_steps: u64, registers: &mut Registers) -> Option<LastLegs> {
        let writes = crate::stack::with_room(STACK_LEVELS, || self.make_legs(start, spare_steps, registers));
        registers.take_back(writes);
        self.frames.take_back(self.machine);
        // The closures meet the same halt again.
        self.machine.halted();
        Some(LastLegs { last: self.progress.last?, before: self.progress.before_last })
    }

    /// Returns how many writes are to be taken back.
    fn make_legs(&mut self, mut start: Position, mut spare_steps: u64, registers: &mut Registers) -> usize {
        loop {
            let granted = spare_steps.min(STEPS_TO_A_PAUSE) as i64;
            self.progress.spare_steps = granted;
            let top = self.frames.top();
            let writes = Cpu { registers, run: self, writes: 0, top }.jump(start);
            let Some(next) = self.progress.next_leg.take() else { return writes };
            start = next;
            let Some(left) = spare_steps.checked_sub(granted.abs_diff(self.progress.spare_steps)) else { return 0 };
            spare_steps = left;
        }
    }
}
