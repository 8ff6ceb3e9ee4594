//! The odds after an answer.

use std::sync::Arc;

use crate::algorithm::Algorithm;
use crate::analysis::{Budget, Cut, Inexact, Prospects};
use crate::interpretation::Halt;
use crate::run::{Decision, Snapshot, Stepper};

/// What a look-ahead tells of each answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lookahead {
    /// What can happen.
    Outcomes,
    /// How likely that is, if all later decisions are made at random.
    Odds,
}

/// Steps count from the state before the answer. This needs no debugger, so another thread can do it.
pub fn odds_after(
    algorithm: &Arc<Algorithm>,
    from: &Snapshot,
    answer: Option<&Decision>,
    budget: &Budget,
    most_outputs: usize,
) -> Prospects {
    let mut stepper = Stepper::new(algorithm);
    stepper.restore(from);
    stepper.machine.interrupt = budget.interrupt.clone();
    match answer.map_or(Ok(()), |_| stepper.advance(answer)) {
        // The first input is no step.
        Ok(()) => Prospects::of(&stepper, budget, most_outputs).after(stepper.step().max(0) - from.step().max(0)),
        Err(Halt::Interrupted) => Prospects::unknown(Inexact::Cut(Cut::Interrupted)),
        Err(Halt::Fault(_)) => Prospects::certain_fault(),
    }
}
