//! One stretch in progress, and taking back its last leg.

use typed_index_collections::TiSlice;

use super::frames::Frames;
use super::handlers::{Threaded, jump};
use super::instruction::{LandingId, Position, Register, Registers};
use super::program::{LastLegs, Program, Resume};
use super::stop::Stop;
use crate::interpretation::Machine;
use crate::interpretation::tree::CallId;

/// The most registers that one leg can write. It is a power of two, so a mask takes the place of a bounds check.
pub const MOST_WRITES: usize = 2048;
/// The handlers return after this many steps. That bounds the stack in a build that makes no jumps of their calls.
const STEPS_TO_A_PAUSE: u64 = 128;
/// As `stack::with_room` counts them. They hold so many steps of the longest code, unoptimised.
const STACK_LEVELS: usize = 2_000;

/// What the leg in progress has overwritten. The machine's journal has the same for the slots.
pub type UndoLog = [Overwritten; MOST_WRITES];

#[derive(Clone, Copy, Default)]
pub struct Overwritten {
    pub register: Register,
    pub old: i64,
}

pub struct Execution<'a> {
    pub program: &'a Program,
    pub code: &'a [Threaded],
    pub resumes: &'a TiSlice<CallId, Option<Resume>>,
    pub machine: &'a mut Machine,
    pub frames: Frames,
    pub stop: Option<Stop<'a>>,
    pub undo_log: &'a mut UndoLog,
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
        for &Overwritten { register, old } in self.undo_log[..writes].iter().rev() {
            registers[register] = old;
        }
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
            let writes = jump(start, registers, self, 0);
            let Some(next) = self.progress.next_leg.take() else { return writes };
            start = next;
            let Some(left) = spare_steps.checked_sub(granted.abs_diff(self.progress.spare_steps)) else { return 0 };
            spare_steps = left;
        }
    }
}
