//! The run set on one input stream. Runs are counted as paths through the states, and listed only on request.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::Arc;

use dashu_int::UBig;
use hashbrown::HashMap;
use nonmax::NonMaxU32;
use typed_index_collections::TiVec;

use super::cycles::{Component, components, divergent_state};
use super::{Budget, Inputs, Kind, Route, Search, Space, StateId};
use crate::algorithm::Algorithm;
use crate::interpretation::InputError;
use crate::run::{Decision, Need, Step, StepKind, Stepper};
use crate::sort::Sort;
use crate::value::Value;

/// Results are listed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// At a final state, with inputs left over.
    Early,
    Final,
    /// At `outp`, with no input left.
    Waiting,
}

impl Ending {
    pub fn name(self) -> &'static str {
        match self {
            Ending::Early => "early",
            Ending::Final => "final",
            Ending::Waiting => "waiting",
        }
    }
}

/// The runs that give the same outputs and end in the same way.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Runs {
    pub outputs: Vec<Value>,
    pub ending: Ending,
    pub shortest: Step,
    /// `None` when they are infinitely many.
    pub finite: Option<Tally>,
    /// The state where they end.
    pub end: StateId,
}

#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tally {
    pub count: UBig,
    pub longest: Step,
}

pub struct RunSet {
    pub space: Space,
    pub results: Vec<Runs>,
    pub may_diverge: bool,
}

pub fn runs(algorithm: &Arc<Algorithm>, stream: &[Value], steps: StepKind, budget: &Budget) -> RunSet {
    let speaks_first = algorithm.interpretation.speaks_first;
    assert!(speaks_first || !stream.is_empty(), "every other run takes a first input");
    let space = Search::new(algorithm, Inputs::Stream(stream.to_vec()), steps, budget).finish();
    let depths = depths(&space);

    let mut successors_first = Vec::with_capacity(space.len());
    let mut is_infinite: TiVec<StateId, bool> = vec![false; space.len()].into();
    let note = |component: Component| {
        for &member in component.members {
            is_infinite[member] = component.has_cycle;
            successors_first.push(member);
        }
    };
    components(&space, |_| true, note);

    // Only states that have been reached and not yet passed on hold a tally, as counts can be very long numbers.
    let mut tallies: HashMap<StateId, Tally> =
        space.roots().map(|root| (root, Tally { count: UBig::ONE, longest: 0 })).collect();
    let mut results = vec![];
    for &state in successors_first.iter().rev() {
        let tally = tallies.remove(&state).filter(|_| !is_infinite[state]);
        for &next in space.successors(state) {
            is_infinite[next] |= is_infinite[state];
            if let Some(tally) = &tally {
                let further = tallies.entry(next).or_default();
                further.count += &tally.count;
                further.longest = further.longest.max(tally.longest + 1);
            }
        }
        let Some(depth) = depths[state].filter(|_| space.is_end(state)) else { continue };
        let outputs = space.history(state);
        let ending = match space.kind(state) {
            Kind::Waiting { .. } => Ending::Waiting,
            _ if outputs.len() < stream.len() + usize::from(speaks_first) => Ending::Early,
            _ => Ending::Final,
        };
        // A waiting run stands at `outp`, and has not made that step.
        let unmade = Step::from(ending == Ending::Waiting);
        let finite = tally.map(|tally| Tally { longest: tally.longest - unmade, ..tally });
        results.push(Runs { outputs, ending, shortest: Step::from(depth.get()) - unmade, finite, end: state });
    }
    results.order();
    RunSet { may_diverge: divergent_state(&space).is_some(), space, results }
}

/// The fewest steps to each state. After a cut, there may be a state that no step leads to.
fn depths(space: &Space) -> TiVec<StateId, Option<NonMaxU32>> {
    let mut depths: TiVec<StateId, Option<NonMaxU32>> = vec![None; space.len()].into();
    for root in space.roots() {
        depths[root] = Some(NonMaxU32::ZERO);
    }
    for state in space.states() {
        let further = depths[state].and_then(|depth| NonMaxU32::new(depth.get() + 1));
        for &next in space.successors(state) {
            depths[next] = depths[next].or(further);
        }
    }
    depths
}

/// The beginning of a run, as its last state and the beginning before that.
struct Prefix {
    last: StateId,
    before: Option<usize>,
}

/// The greatest is followed next: the shortest run, and of two equals the one that has got further, so that no step
/// is wasted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    whole_length: Reverse<u32>,
    depth: u32,
    prefix: Reverse<usize>,
}

impl RunSet {
    /// Whether each run meets a `read` that its next line does not fit.
    pub fn is_refused(&self) -> bool {
        let Space { refusal, fault, deadlock, cut, .. } = &self.space;
        let goes_otherwise = fault.is_some() || deadlock.is_some() || cut.is_some() || self.may_diverge;
        refusal.is_some() && self.results.is_empty() && !goes_otherwise
    }

    /// Why the nearest such `read` refuses its line of `stream`, which must be the one that was searched.
    pub fn refusal(&self, stream: &[Value]) -> Option<InputError> {
        let script = self.space.script(&self.space.route_to_point(self.space.refusal?));
        let mut stepper = Stepper::new(&self.space.algorithm);
        let mut decisions = script.decisions.iter();
        while stepper.step() < script.steps {
            let decision = if stepper.need() == Need::Nothing { None } else { decisions.next() };
            stepper.advance(decision).expect("a step that a search has made can be made again");
        }
        // The first input is no line of the stream.
        let taken = script.decisions.iter().filter(|decision| matches!(decision, Decision::Input(_))).count() - 1;
        self.space.algorithm.interpretation.read_line(stepper.wanted_type(), &stream[taken]).err()
    }

    /// The `count` shortest runs that end. A waiting run's route stops at `outp`.
    pub fn shortest(&self, count: usize) -> Vec<Route> {
        let space = &self.space;
        let to_end = self.distances_to_end();
        let mut prefixes: Vec<Prefix> = vec![];
        let mut candidates = BinaryHeap::new();
        let offer = |candidates: &mut BinaryHeap<Candidate>, prefixes: &mut Vec<Prefix>, prefix: Prefix, depth| {
            if let Some(rest) = to_end[prefix.last] {
                candidates.push(Candidate {
                    whole_length: Reverse(depth + rest),
                    depth,
                    prefix: Reverse(prefixes.len()),
                });
                prefixes.push(prefix);
            }
        };
        for root in space.roots() {
            offer(&mut candidates, &mut prefixes, Prefix { last: root, before: None }, 0);
        }
        let mut routes = vec![];
        while routes.len() < count
            && let Some(Candidate { depth, prefix: Reverse(index), .. }) = candidates.pop()
        {
            let last = prefixes[index].last;
            if space.is_end(last) {
                let backwards = std::iter::successors(Some(index), |&index| prefixes[index].before);
                let mut states: Vec<StateId> = backwards.map(|index| prefixes[index].last).collect();
                states.reverse();
                states.pop_if(|last| matches!(space.kind(*last), Kind::Waiting { .. }));
                routes.push(Route::through(states));
            }
            for &next in space.successors(last) {
                offer(&mut candidates, &mut prefixes, Prefix { last: next, before: Some(index) }, depth + 1);
            }
        }
        routes
    }

    /// For each state that leads to an end, one more than the fewest counted steps to one.
    fn distances_to_end(&self) -> TiVec<StateId, Option<u32>> {
        #[derive(PartialEq, Eq, PartialOrd, Ord)]
        struct Reversed {
            to: StateId,
            from: StateId,
        }
        let space = &self.space;
        let leaving = |from| space.successors(from).iter().map(move |&to| Reversed { to, from });
        let mut steps: Vec<Reversed> = space.states().flat_map(leaving).collect();
        steps.sort_unstable();

        let mut distances: TiVec<StateId, Option<u32>> = vec![None; space.len()].into();
        let mut queue = VecDeque::new();
        for state in space.states() {
            match space.kind(state) {
                Kind::Waiting { .. } => {
                    distances[state] = Some(0);
                    queue.push_front(state);
                }
                Kind::Final { .. } => {
                    distances[state] = Some(1);
                    queue.push_back(state);
                }
                Kind::Initial { .. } | Kind::Internal(_) | Kind::Interaction { .. } => {}
            }
        }
        while let Some(state) = queue.pop_front() {
            let first = steps.partition_point(|step| step.to < state);
            for step in steps[first..].iter().take_while(|step| step.to == state) {
                if distances[step.from].is_none() {
                    distances[step.from] = distances[state].map(|distance| distance + 1);
                    queue.push_back(step.from);
                }
            }
        }
        distances
    }
}
