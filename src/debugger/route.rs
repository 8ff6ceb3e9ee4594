//! The rows of a run that a search has found. It is made again, so they are the rows that a trace of it has.

use std::sync::Arc;

use super::{DataChange, Row};
use crate::algorithm::Algorithm;
use crate::interpretation::Binding;
use crate::run::{Effect, Need, Script, Step, StepKind, Stepper};

/// A line in the listing of a run.
pub enum Listed {
    Step(Row),
    /// Steps that are left out, and what they did together.
    Gap {
        steps: Step,
        data: DataChange,
    },
}

/// Steps that have been left out since the last row.
struct Gap {
    steps: Step,
    old_data: Vec<Binding>,
}

/// Visits the steps of this kind that `script` makes, with a gap for those whose number is not shown. The first and
/// the last must be shown. The script must come from a search, which has seen that none of its steps faults.
/// It returns the run at its end.
pub fn list_run(
    algorithm: &Arc<Algorithm>,
    script: &Script,
    kind: StepKind,
    is_shown: impl Fn(Step) -> bool,
    mut visit: impl FnMut(Listed),
) -> Stepper {
    let mut stepper = Stepper::new(algorithm);
    let mut decisions = script.decisions.iter();
    let mut gap: Option<Gap> = None;
    while stepper.step() < script.steps {
        let is_concealed = kind.conceals(stepper.control(), algorithm) && is_at_test(&mut stepper);
        let has_row = !is_concealed && is_shown(stepper.steps_of(kind) + 1);
        if has_row && let Some(Gap { steps, old_data }) = gap.take() {
            let changes = algorithm.interpretation.differences(&old_data, &comparable_data(&stepper));
            visit(Listed::Gap { steps, data: DataChange::Parts(changes) });
        } else if !has_row && !is_concealed {
            gap.get_or_insert_with(|| Gap { steps: 0, old_data: comparable_data(&stepper) }).steps += 1;
        }
        let decision = if stepper.need() == Need::Nothing { None } else { decisions.next() };
        stepper.advance(decision).expect("a step that a search has made can be made again");
        if has_row {
            visit(Listed::Step(Row::of(&stepper)));
        }
    }
    stepper
}

/// With processes, the locals at the two ends of a gap may be those of different ones, so they are left out.
fn comparable_data(stepper: &Stepper) -> Vec<Binding> {
    let mut data = stepper.bindings().unwrap_or_default();
    if stepper.algorithm.schedule.is_some() {
        data.truncate(stepper.algorithm.interpretation.layout.declared);
    }
    data
}

/// A vertex that may test need not: its step may enter a call instead.
fn is_at_test(stepper: &mut Stepper) -> bool {
    stepper.control().is_at_predicate(&stepper.algorithm)
        || matches!(stepper.preview(), Ok(Some(Effect::Answers { .. })))
}
