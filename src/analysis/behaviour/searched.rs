//! All runs on a stream, by a search whose work is counted.

use hashbrown::HashSet;

use super::{Aim, Allowance, Behaviour, Observed, Runner, Runs, Transcript};
use crate::analysis::cycles::{cycle_from, divergent_state};
use crate::analysis::{Budget, Cut, Ending, Inputs, Kind, Route, Search, Space, StateId, read_types};
use crate::run::{Need, StepKind, Stepper};
use crate::sort::Sort;
use crate::value::{Type, Value};

/// Storing a state takes as long as this many steps of a single run.
const WORK_A_STATE: u64 = 8;
/// The data is packed for each option, so all work counts once more for each so many bytes of it.
const BYTES_A_ROUND: u64 = 1_024;

impl Runner {
    pub(super) fn search(&mut self, stream: &[Value], allowance: Allowance) -> Observed {
        let work_before = self.work;
        let mut space = self.counted(self.new_search(stream, allowance), allowance.work);
        let mut may_diverge = divergent_state(&space).is_some();
        let mut behaviour = Behaviour { cut: space.cut, ..Behaviour::default() };
        if space.cut.is_none() {
            behaviour.results = self.results(&space, stream);
            behaviour.wanted = wanted_types(&space);
        } else if space.keeps_text && !may_diverge && space.fault.is_none() && space.deadlock.is_none() {
            // A loop that prints never comes back to a state that has the text.
            drop(space);
            space = self.counted(self.new_search(stream, allowance).ignoring_text(), allowance.work / 4);
            may_diverge = divergent_state(&space).is_some();
        }
        let behaviour = Behaviour {
            fault: space.fault.as_ref().map(|fault| fault.diagnostic.clone()),
            may_deadlock: space.deadlock.is_some(),
            may_diverge,
            may_refuse: space.refusal.is_some(),
            work: self.work - work_before,
            ..behaviour
        };
        Observed { behaviour, runs: Runs::Searched(Box::new(space)) }
    }

    fn new_search(&self, stream: &[Value], allowance: Allowance) -> Search {
        let budget = Budget {
            states: allowance.states.min((allowance.work / WORK_A_STATE).try_into().unwrap_or(usize::MAX)),
            bytes: allowance.bytes,
            ..Budget::new(&self.stepper.machine.interrupt)
        };
        let mut search = Search::new(self.algorithm(), Inputs::Stream(stream.to_vec()), StepKind::Algorithmic, &budget);
        search.machine().allow_weight(allowance.bytes);
        search.machine().marks_prompts = self.stepper.machine.marks_prompts;
        search
    }

    /// Finishes a search, or cuts it when it has done `most` work.
    fn counted(&mut self, mut search: Search, most: u64) -> Space {
        search.machine().allow(most);
        let mut work = 0;
        let mut machine_work = 0;
        let mut rounds = 1;
        let (mut space, stopped_at) = search.until(|_, machine, _| {
            work += (machine.work() - machine_work + WORK_A_STATE) * rounds;
            machine_work = machine.work();
            rounds = 1 + machine.footprint() / BYTES_A_ROUND;
            machine.allow(most.saturating_sub(work) / rounds);
            work > most
        });
        space.cut = space.cut.or(stopped_at.map(|_| Cut::Steps));
        self.work += match space.cut {
            Some(_) => most,
            None => work + (space.work - machine_work + WORK_A_STATE) * rounds,
        };
        space
    }

    fn results(&self, space: &Space, stream: &[Value]) -> Vec<Transcript> {
        let transcript = |end| {
            let outputs = space.history(end);
            let ending = if is_waiting(space, end) { Ending::Waiting } else { self.ending(outputs.len(), stream) };
            Transcript { outputs, ending }
        };
        let mut results: Vec<Transcript> =
            space.states().filter(|&state| space.is_end(state)).map(transcript).collect();
        results.order();
        results
    }
}

fn is_waiting(space: &Space, state: StateId) -> bool {
    matches!(space.kind(state), Kind::Waiting { .. })
}

fn wanted_types(space: &Space) -> Vec<Type> {
    let algorithm = &space.algorithm;
    let is_waiting = |&next: &StateId| space.is_end(next) && is_waiting(space, next);
    let mut asking = space.states().filter(|&state| space.successors(state).iter().any(is_waiting));
    if read_types(algorithm).count() <= 1 {
        let only = read_types(algorithm).next().unwrap_or(&algorithm.interpretation.input);
        return asking.next().map(|_| only.clone()).into_iter().collect();
    }
    let mut controls = HashSet::new();
    let mut types = vec![];
    for state in asking.filter(|&state| controls.insert(space.state(state).control)) {
        let wanted = stepper_at(space, state).wanted_type().clone();
        if !types.contains(&wanted) {
            types.push(wanted);
        }
    }
    types
}

fn stepper_at(space: &Space, state: StateId) -> Stepper {
    let script = space.script(&space.route_to(state));
    let mut stepper = Stepper::new(&space.algorithm);
    let mut decisions = script.decisions.iter();
    while stepper.step() < script.steps {
        let decision = if stepper.need() == Need::Nothing { None } else { decisions.next() };
        stepper.advance(decision).expect("a step that a search has made can be made again");
    }
    stepper
}

/// A shortest one, if the space has what is aimed at.
pub fn route(space: &Space, aim: Aim) -> Option<Route> {
    match aim {
        Aim::Result(result) => {
            let waits = result.ending == Ending::Waiting;
            let fits = |&end: &StateId| is_waiting(space, end) == waits && space.history(end) == result.outputs;
            space.states().filter(|&state| space.is_end(state)).find(fits).map(|end| space.route_to(end))
        }
        Aim::Fault => space.fault.as_ref().map(|fault| space.route_to_point(fault.at)),
        Aim::Deadlock => space.deadlock.map(|point| space.route_to_point(point)),
        Aim::Divergence => {
            let state = divergent_state(space)?;
            let mut route = space.route_to(state);
            route.states.extend(cycle_from(space, state, usize::MAX)?);
            Some(route)
        }
        Aim::Any => space.refusal.map(|point| space.route_to_point(point)),
    }
}
