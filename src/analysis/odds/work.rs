//! The budget of a solver. Work is counted, never timed, so that results are repeatable.

use super::Inexact;
use crate::analysis::{Budget, Cut};
use crate::interrupt::Interrupt;

/// A unit is about one multiplication of two words.
const UNITS_A_STATE: u64 = 600;
const LEAST_UNITS: u64 = 3_000_000_000;
const BRIEF_UNITS: u64 = 200_000_000;
/// What may still be done after an interrupt, as bounds are worth having even then.
const UNITS_AFTER_INTERRUPT: u64 = 100_000_000;

#[derive(Clone)]
pub struct Work {
    pub left: u64,
    bytes: u64,
    pub interrupt: Interrupt,
}

impl Work {
    pub fn of(budget: &Budget) -> Work {
        let left = (budget.states as u64).saturating_mul(UNITS_A_STATE).max(LEAST_UNITS);
        Work { left, bytes: budget.bytes, interrupt: budget.interrupt.clone() }
    }

    pub fn brief(&self) -> Work {
        Work { left: BRIEF_UNITS, ..self.clone() }
    }

    pub fn part(&self, parts: u64) -> Work {
        Work { left: self.left / parts, ..self.clone() }
    }

    #[inline]
    pub fn charge(&mut self, units: usize) -> Result<(), Inexact> {
        let is_interrupted = self.interrupt.is_raised();
        if is_interrupted {
            self.left = self.left.min(UNITS_AFTER_INTERRUPT);
        }
        self.left = self.left.saturating_sub(units as u64);
        match self.left {
            0 if is_interrupted => Err(Inexact::Cut(Cut::Interrupted)),
            0 => Err(Inexact::Work),
            _ => Ok(()),
        }
    }

    /// Whether one part of a solver may hold so much.
    pub fn hold(&self, bytes: usize) -> Result<(), Inexact> {
        if bytes as u64 > self.bytes { Err(Inexact::Cut(Cut::Memory)) } else { Ok(()) }
    }
}
