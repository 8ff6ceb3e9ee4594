//! Look-ahead from the state where a user stands.

use super::cycles::divergent_state;
use super::{Budget, Cut, Goal, Kind, Space};
use crate::run::{Invariants, Script, Stage, Step, Stepper};
use crate::value::Value;

/// Beyond this many inputs, as with infinitely many, a look-ahead goes as far as the next input.
const MOST_INPUTS: usize = 1 << 16;

/// What can still happen after one answer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// Outputs of final states, in order.
    pub last_outputs: Vec<Value>,
    /// Outputs that ask for an input, in order.
    pub other_outputs: Vec<Value>,
    /// The fewest steps to a final state.
    pub to_end: Option<Step>,
    /// The fewest steps to an input that the search did not go past.
    pub to_input: Option<Step>,
    pub may_fault: bool,
    pub may_diverge: bool,
    pub may_break: Vec<usize>,
    pub cut: Option<Cut>,
}

fn space_from(from: &Stepper, budget: &Budget) -> Space {
    Space::starting_at(from, from.algorithm.interpretation.input.values(MOST_INPUTS).unwrap_or_default(), budget)
}

/// Steps are counted from the state of `from`.
pub fn outcome(from: &Stepper, budget: &Budget) -> Outcome {
    let (mut space, mut invariants, mut outcome) =
        (space_from(from, budget), Invariants::new(&from.algorithm), Outcome::default());
    space.search(|_, _, machine, vertex| {
        invariants.check(machine, vertex);
        outcome
            .may_break
            .extend(invariants.broken.iter().filter(|index| !outcome.may_break.contains(index)).collect::<Vec<_>>());
        false
    });
    let (mut is_last, mut is_other) = (vec![false; space.outputs.len()], vec![false; space.outputs.len()]);
    let depth = |state| space.path_to(state).len() as Step - 1;
    for state in 0..space.len() {
        match space.kind(state) {
            Kind::Final { output } => {
                is_last[output as usize] = true;
                outcome.to_end.get_or_insert_with(|| depth(state));
            }
            Kind::Waiting { output } => {
                is_other[output as usize] = true;
                outcome.to_input.get_or_insert_with(|| depth(state) - 1);
            }
            // The output of the state where it starts is past.
            Kind::Internal(_) => {
                if let Some(Kind::Interaction { output, .. }) =
                    space.successors(state).first().map(|&next| space.kind(next))
                {
                    is_other[output as usize] = true;
                }
            }
            _ => {}
        }
    }
    let sorted = |marks: Vec<bool>| {
        let mut outputs: Vec<Value> =
            space.outputs.iter().zip(marks).filter(|(_, marked)| *marked).map(|(output, _)| output.clone()).collect();
        outputs.sort();
        outputs
    };
    let (last_outputs, other_outputs) = (sorted(is_last), sorted(is_other));
    let may_diverge = space.cut != Some(Cut::Interrupted) && divergent_state(&space).is_some();
    Outcome { last_outputs, other_outputs, may_fault: space.fault.is_some(), may_diverge, cut: space.cut, ..outcome }
}

/// The shortest continuation to a state that meets `goal`, or why there is none.
pub fn find(from: &Stepper, goal: &mut Goal, budget: &Budget) -> Result<Script, String> {
    let (mut space, mut hit) = (space_from(from, budget), 0);
    if space.search(|state, _, machine, vertex| {
        hit = state;
        goal.is_met(machine, vertex)
    }) {
        return Ok(space.script(&space.path_to(hit), 0, *from.stage() == Stage::Start));
    }
    let stops_at_input =
        space.len() == 0 || (0..space.len()).any(|state| matches!(space.kind(state), Kind::Waiting { .. }));
    Err(match space.cut {
        Some(cut) => format!("not found in {} states: {}", space.len(), cut.cause()),
        None if stops_at_input => {
            "not found before the next input, and the input type has too many values to try".into()
        }
        None => format!("it holds in none of the {} states that can be reached from here", space.len()),
    })
}
