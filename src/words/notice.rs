//! The debugger's warnings and remarks.

use super::{breakpoint, refusal, warnings_in_brief};
use crate::algorithm::Algorithm;
use crate::analysis::temporal::NoCounterexample;
use crate::debugger::Notice;
use crate::syntax::Diagnostic;
use crate::timeline::Difference;

/// Its lines.
pub fn notice(notice: &Notice, algorithm: &Algorithm) -> Vec<String> {
    let line = match notice {
        Notice::SeedDrawn(seed) => format!("random choices use --seed {seed}"),
        Notice::BreakpointFaults { breakpoint, fault } => faults(&breakpoint::command(breakpoint), fault),
        Notice::GoalFaults { goal, fault } => faults(goal, fault),
        Notice::BreakpointDropped { number, cause } => {
            format!("breakpoint {number} no longer applies: {}", refusal(cause, algorithm))
        }
        Notice::BreakpointMoved { number, from, to } => {
            format!("breakpoint {number} moves from line {from} to line {to}")
        }
        Notice::DisplayDropped { number, cause } => {
            format!("display {number} no longer applies: {}", refusal(cause, algorithm))
        }

        Notice::NoCounterexample { property, cause: None } => {
            format!("the recorded run is no counterexample any more: there is no property {property}")
        }
        Notice::NoCounterexample { property, cause: Some(NoCounterexample::Interrupted) } => {
            format!("the loop that breaks {property} is not marked, as checking it was interrupted")
        }
        Notice::NoCounterexample { property, cause: Some(cause) } => {
            format!(
                "the recorded run is no counterexample to {property} any more: {cause}. `astep explore` looks for others"
            )
        }

        Notice::RecordingStarted(path) => format!("recording to {}", path.display()),
        Notice::RecordingStopped(error) => {
            format!("{error}. Recording has stopped, and nothing is lost: `save FILE` writes it all elsewhere")
        }
        Notice::RecordingLost(error) => error.to_string(),

        Notice::SourceWarning(warning) => warning.to_string(),
        Notice::NewWarnings(warnings) => return warnings_in_brief(&algorithm.source, warnings),
        Notice::RunDiffers(difference) => run_differs(difference),
        Notice::OldRunKept(path) => format!("the run of the old source stays in {}", path.display()),
    };
    vec![line]
}

fn faults(typed: &str, fault: &Diagnostic) -> String {
    format!("`{typed}` faults in some states, which are no hits: {}", fault.one_line())
}

fn run_differs(difference: &Difference) -> String {
    let Difference { branch, mismatch, recorded, edited, .. } = difference;
    let place = format!("branch {}, step {}", branch + 1, recorded.step);
    let loss = if difference.loses_decisions {
        "; decisions that no longer fit are left out, and marks and notes after them move here"
    } else {
        ""
    };
    format!("{place}: {mismatch} (before: {}; now: {}){loss}", recorded.next, edited.next)
}
