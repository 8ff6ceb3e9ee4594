//! Look-ahead from the state where a user stands.

use std::collections::BTreeSet;

use super::cycles::{components, divergent_state};
use super::{Budget, Cut, Domain, Goal, Kind, OutputId, Search, Space, read_types};
use crate::count::counted;
use crate::interpretation::Role;
use crate::run::{Invariants, Script, Stage, Step, Stepper};
use crate::sort::Sort;
use crate::value::{Type, Value};

/// Beyond this many inputs, as with infinitely many, a look-ahead goes as far as the next input.
pub const MOST_INPUTS: usize = 1 << 16;

/// What can still happen after one answer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Outcome {
    /// Outputs of final states, in order. No outputs are listed where they are text.
    pub last_outputs: Vec<Value>,
    /// Outputs that ask for an input, in order.
    pub other_outputs: Vec<Value>,
    /// The fewest steps to a final state.
    pub to_end: Option<Step>,
    /// The fewest steps to an input that the search did not go past.
    pub to_input: Option<Step>,
    pub may_fault: bool,
    pub may_deadlock: bool,
    /// Every run ends in a deadlock. Only a complete search says so.
    pub must_deadlock: bool,
    pub may_diverge: bool,
    /// Indexes of invariants, the nearest first.
    pub may_break: Vec<usize>,
    pub cut: Option<Cut>,
}

pub(super) fn search_from(from: &Stepper, budget: &Budget) -> Search {
    let algorithm = &from.algorithm;
    let interpretation = &algorithm.interpretation;
    let takes_inputs = *from.stage() == Stage::Start && !interpretation.speaks_first || algorithm.graph.has(Role::Outp);
    let domain = match interpretation.input.each_value(MOST_INPUTS) {
        _ if interpretation.reads_lines => {
            let is_small = |ty: &&Type| ty.cardinality().is_some_and(|count| count <= MOST_INPUTS as u128);
            Domain::of_reads(read_types(algorithm).filter(is_small), budget).expect("these types can be listed")
        }
        Some(values) if takes_inputs => Domain::listed(values, budget),
        Some(_) | None => Domain::default(),
    };
    Search::starting_at(from, domain, budget)
}

/// Steps are counted from the state of `from`.
pub fn outcome(from: &Stepper, budget: &Budget) -> Outcome {
    let mut outcome = Outcome::default();
    let mut invariants = Invariants::new(&from.algorithm);
    let (space, _) = search_from(from, budget).until(|_, machine, control| {
        invariants.check(machine, control);
        for broken in &invariants.broken {
            if !outcome.may_break.contains(broken) {
                outcome.may_break.push(*broken);
            }
        }
        false
    });

    let mut last_outputs = BTreeSet::new();
    let mut other_outputs = BTreeSet::new();
    for state in space.states() {
        match space.kind(state) {
            Kind::Final { output } => {
                last_outputs.insert(output);
                outcome.to_end.get_or_insert_with(|| space.route_to(state).steps());
            }
            Kind::Waiting { output } => {
                other_outputs.insert(output);
                outcome.to_input.get_or_insert_with(|| space.route_to(state).steps() - 1);
            }
            // By the step that gives it, as the output of the state where the search starts is past.
            Kind::Internal(_) => {
                let next = space.successors(state).first().map(|&next| space.kind(next));
                if let Some(Kind::Interaction { output, .. }) = next {
                    other_outputs.insert(output);
                }
            }
            Kind::Initial { .. } | Kind::Interaction { .. } => {}
        }
    }
    let in_order = |outputs: BTreeSet<OutputId>| {
        if from.algorithm.interpretation.outputs_text {
            return vec![];
        }
        let mut values: Vec<Value> = outputs.into_iter().map(|output| space.output(output).clone()).collect();
        values.order();
        values
    };
    Outcome {
        last_outputs: in_order(last_outputs),
        other_outputs: in_order(other_outputs),
        may_fault: space.fault.is_some(),
        may_deadlock: space.deadlock.is_some(),
        must_deadlock: must_deadlock(&space),
        may_diverge: space.cut != Some(Cut::Interrupted) && divergent_state(&space).is_some(),
        cut: space.cut,
        ..outcome
    }
}

/// Whether no run ends, waits for an input, faults or goes on for ever.
fn must_deadlock(space: &Space) -> bool {
    let has_other_end = || space.fault.is_some() || space.states().any(|state| space.is_end(state));
    if space.cut.is_some() || space.deadlock.is_none() || has_other_end() {
        return false;
    }
    let mut has_cycle = false;
    components(space, |_| true, |component| has_cycle |= component.has_cycle);
    !has_cycle
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum NotFound {
    #[error("not found in {}: {cut}", counted(*.states as u64, "state"))]
    Cut { states: usize, cut: Cut },
    #[error("not found before the next input, and the input type has too many values to try")]
    BeforeInput,
    #[error("{}", nowhere(*.states))]
    Nowhere { states: usize },
}

fn nowhere(states: usize) -> String {
    match states {
        1 => "it does not hold in the one state that can be reached from here".into(),
        _ => format!("it holds in none of the {} that can be reached from here", counted(states as u64, "state")),
    }
}

/// The shortest continuation to a state that meets one of `goals`.
pub fn find(from: &Stepper, goals: &mut [Goal], budget: &Budget) -> Result<Script, NotFound> {
    let (space, hit) = search_from(from, budget)
        .until(|_, machine, control| goals.iter_mut().any(|goal| goal.is_met(&from.algorithm, machine, control)));
    if let Some(point) = hit {
        return Ok(space.script(&space.route_to_point(point)));
    }
    let states = space.len();
    let stops_at_input = states == 0 || space.states().any(|state| matches!(space.kind(state), Kind::Waiting { .. }));
    Err(match space.cut {
        Some(cut) => NotFound::Cut { states, cut },
        None if stops_at_input => NotFound::BeforeInput,
        None => NotFound::Nowhere { states },
    })
}
