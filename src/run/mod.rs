//! States, steps and decisions. Knows nothing of history.
//!
//! `rules::options` is the paper's step function, and the only place that says what a step is. A `Stepper` follows one
//! run with it, and searches call it for every state. `fast` is a cache of it for steps that have one option.

mod answer;
mod arm;
mod chances;
mod choice;
mod control;
mod deadlock;
mod digest;
mod draw;
mod fast;
mod invariants;
#[cfg(test)]
mod lane_tests;
mod observer;
mod preview;
mod readiness;
mod repetition;
mod rules;
mod state;
mod stepper;
#[cfg(test)]
mod tests;
mod turn;
mod ways;

pub use answer::{UnknownChoice, takes_positions};
pub use arm::Arm;
pub use chances::{Share, chances};
pub use choice::{Choice, ChoiceNames, Choices};
pub use control::{Control, ControlId};
pub use deadlock::{Standing, Wait};
pub use invariants::{Broken, Invariants};
pub use observer::{Both, Checks, DataAfter, FastForward, Guard, Observer, Unobserved};
pub use preview::{Effect, Pending, Progress, SideEffects};
pub use readiness::Readiness;
pub use repetition::Repetition;
pub use rules::{Data, Interrupted, Label, Need, Offer, Outcome, PlainStep, Scope, options, plain_step};
pub use state::{Description, Stage, State};
pub use stepper::{LastStep, Snapshot, Stepper};

use crate::algorithm::Algorithm;
pub use crate::interpretation::lane::{Depths, StopWhen};
use crate::value::Value;

/// The initial state is step 0.
pub type Step = i64;

/// Before the first input.
pub const START: Step = -1;

/// Which of the paper's two step functions is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Algorithmic,
    /// Any number of predicate steps, and then one other step.
    Computational,
}

impl StepKind {
    /// Whether a step of this kind may go on past the algorithmic step from `control`. It does if that is a test.
    #[inline]
    pub fn conceals(self, control: &Control, algorithm: &Algorithm) -> bool {
        self == StepKind::Computational && algorithm.graph[control.vertex].may_test
    }
}

/// What picks one option of a state that has several.
#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    Input(Value),
    Choice(Choice),
}

/// A run, as the decisions that make it and the step where it stops. Every finding of a search is one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script {
    pub decisions: Vec<Decision>,
    pub steps: Step,
}
