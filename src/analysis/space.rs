//! What a search has found: states, the steps between them, and a shortest way to each.
//!
//! States are numbered breadth first, so the first state that has some property is also a nearest one.

use std::ops::ControlFlow;
use std::sync::Arc;

use hashbrown::HashSet;
use typed_index_collections::TiSlice;

use super::Cut;
use super::processes::stored_control;
use super::store::{InputId, Key, Kind, OutputId, StateId, Store};
use super::temporal::Recording;
use crate::algorithm::Algorithm;
use crate::interpretation::{Live, Machine};
use crate::run::{
    Choice, Control, Decision, Description, Label, Need, Outcome, Scope, Script, Stage, State, Step, StepKind, options,
};
use crate::syntax::Diagnostic;
use crate::value::Value;

pub struct Space {
    pub algorithm: Arc<Algorithm>,
    pub(super) store: Store,
    pub(super) steps: StepKind,
    /// The states where the search began are the first ones.
    pub(super) roots: usize,
    /// The roots are initial states whose input a script has yet to give.
    pub(super) roots_need_input: bool,
    /// For each stretch of `PARENT_STRIDE` states, a state that is no later than any of their parents.
    pub(super) parent_bounds: Vec<StateId>,
    /// Where the successors of each state start in `targets`, and after the last one where they end.
    pub(super) offsets: Vec<u32>,
    pub(super) targets: Vec<StateId>,
    /// The nearest.
    pub fault: Option<Fault>,
    /// The nearest.
    pub deadlock: Option<Point>,
    /// On a stream, the nearest `read` that its next line does not fit. No step leaves it.
    pub refusal: Option<Point>,
    /// The states whose step is made of tests alone, though their vertex need not say so: an algorithmic step from a
    /// vertex that may also call, or a computational one that goes round a cycle of tests.
    pub(super) testing: HashSet<StateId>,
    /// Whether outputs that are text are told apart.
    pub(super) keeps_text: bool,
    /// Set if properties are to be judged.
    pub(super) recording: Option<Recording>,
    /// The `Machine::work` of a search that no visitor has stopped.
    pub(super) work: u64,
    pub cut: Option<Cut>,
}

/// A stored state, or one that a computational step from it passes through.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub state: StateId,
    /// Predicate steps from that state.
    pub passed: Step,
}

#[derive(Clone)]
pub struct Fault {
    pub at: Point,
    /// The option that faults, if it has a name.
    pub choice: Option<Choice>,
    pub diagnostic: Diagnostic,
}

/// A way through a space.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    /// From a root on, each a successor of the one before.
    pub states: Vec<StateId>,
    /// Predicate steps after the last.
    pub passed: Step,
}

impl Route {
    pub fn through(states: Vec<StateId>) -> Route {
        Route { states, passed: 0 }
    }

    /// In the kind of step that was searched.
    pub fn steps(&self) -> Step {
        self.states.len() as Step - 1
    }
}

/// Parents are not stored, as a short look through the transitions finds one.
const PARENT_STRIDE: usize = 16;
/// Of one state: its offset, and what the passes after the search need for it.
const BYTES_BESIDE_THE_STORE: usize = 17;
const BYTES_FOR_PASSES: usize = 12;
/// So that offsets fit in 32 bits, whatever is added before the next look.
const MOST_TRANSITIONS: usize = 1 << 31;

impl Space {
    /// From the state whose successors are being found.
    #[inline(always)]
    pub(super) fn add_transition(&mut self, to: Key) -> Result<(), Cut> {
        let to = self.store.intern(to)?;
        self.targets.push(to);
        Ok(())
    }

    /// To be called after the successors of each state, or of a few from this one on, have been added.
    #[inline(always)]
    pub(super) fn note_parent(&mut self, state: StateId) {
        while self.parent_bounds.len() * PARENT_STRIDE < self.len() {
            self.parent_bounds.push(state);
        }
    }

    /// The state from which it was first reached.
    pub(super) fn parent(&self, state: StateId) -> Option<StateId> {
        if state.index() < self.roots {
            return None;
        }
        let mut candidates = (self.parent_bounds[state.index() / PARENT_STRIDE].index()..).map(StateId::from);
        // The state that a cut has left open has lost its transitions, and no later one has added any state.
        candidates.find(|&from| self.is_open(from) || self.successors(from).contains(&state))
    }

    fn bytes(&self) -> u64 {
        let recorded = self.recording.as_ref().map_or(0, Recording::bytes);
        self.store.bytes() + (BYTES_BESIDE_THE_STORE * self.len() + 4 * self.targets.len() + recorded) as u64
    }

    pub(super) fn is_past_memory(&self) -> bool {
        self.bytes() > self.store.most_bytes || self.targets.len() > MOST_TRANSITIONS
    }

    /// What a pass after the search may take.
    pub(super) fn spare_bytes(&self) -> u64 {
        self.store.most_bytes.saturating_sub(self.bytes()) + (BYTES_FOR_PASSES * self.len()) as u64
    }

    /// Whether the search has found the steps of every state.
    pub(super) fn is_whole(&self) -> bool {
        self.cut.is_none() && self.offsets.len() > self.len()
    }

    /// Whether a step goes on past a test at `control`.
    #[inline(always)]
    pub(super) fn may_conceal(&self, control: &Control) -> bool {
        self.steps.conceals(control, &self.algorithm)
    }

    /// Whether so many tests in a row must have come back to a state, as a test changes no data. Those of a program may.
    #[inline(always)]
    pub(super) fn is_round_a_cycle(&self, tests: Step) -> bool {
        tests > self.algorithm.graph.len() as Step
    }

    /// Whether the step from a state is made of tests alone.
    pub fn only_tests(&self, state: StateId) -> bool {
        let is_at_predicate =
            matches!(self.kind(state), Kind::Internal(control) if control.is_at_predicate(&self.algorithm));
        self.steps == StepKind::Algorithmic && is_at_predicate || self.testing.contains(&state)
    }

    /// The input of an initial state.
    pub fn first_input(&self, input: InputId) -> Value {
        if self.algorithm.interpretation.speaks_first { Value::UNIT } else { self.store.inputs[input].clone() }
    }

    pub fn len(&self) -> usize {
        self.store.len()
    }

    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + use<> {
        (0..self.len()).map(StateId::from)
    }

    /// Unless the search began elsewhere, the initial states in the order of their inputs, as far as the budget went.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.roots).map(StateId::from)
    }

    pub fn transitions(&self) -> usize {
        self.targets.len()
    }

    pub fn inputs(&self) -> &TiSlice<InputId, Value> {
        &self.store.inputs
    }

    /// Each output that some state has, in the order of their numbers.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = &Value> {
        self.store.outputs()
    }

    pub fn output(&self, output: OutputId) -> &Value {
        self.store.output(output)
    }

    #[inline]
    pub fn kind(&self, state: StateId) -> Kind {
        self.store.kind(state)
    }

    #[inline]
    pub fn is_internal(&self, state: StateId) -> bool {
        self.store.is_internal(state)
    }

    /// Whether it is final or waiting.
    pub fn is_end(&self, state: StateId) -> bool {
        self.store.is_end(state)
    }

    /// Whether the search stopped before it found this state's steps.
    pub fn is_open(&self, state: StateId) -> bool {
        state.index() + 1 >= self.offsets.len() && !self.is_end(state)
    }

    /// There are none for a state that is open, or whose step faults.
    #[inline]
    pub fn successors(&self, state: StateId) -> &[StateId] {
        match self.offsets.get(state.index()..state.index() + 2) {
            Some(&[start, end]) => &self.targets[start as usize..end as usize],
            _ => &[],
        }
    }

    /// After a search on a stream, all outputs of the runs that end at `end`.
    pub fn history(&self, end: StateId) -> Vec<Value> {
        let (Key::Final { history } | Key::Waiting { history }) = self.store.key(end) else {
            panic!("only a state where runs end has a history")
        };
        self.store.outputs_in(history)
    }

    /// As `run` knows it. A waiting state counts as a final one.
    #[inline(always)]
    pub(super) fn state(&self, state: StateId) -> State {
        let input_of = |input: InputId| self.store.inputs[input].clone();
        let without_vertex = |stage| State { stage, control: Control::at_root(&self.algorithm) };
        match self.kind(state) {
            Kind::Internal(control) => State { stage: Stage::Internal, control },
            Kind::Initial { input } => without_vertex(Stage::Initial { input: self.first_input(input) }),
            Kind::Interaction { control, input, output } => State {
                stage: Stage::Interaction { input: input_of(input), output: self.output(output).clone() },
                control,
            },
            Kind::Final { output } | Kind::Waiting { output } => {
                without_vertex(Stage::Final { output: self.output(output).clone() })
            }
        }
    }

    pub fn describe(&self, state: StateId, width: usize) -> Description {
        self.state(state).describe(&self.algorithm, &self.store.machine(&self.algorithm, self.store.data(state)), width)
    }

    /// A shortest one from a root.
    pub fn route_to(&self, state: StateId) -> Route {
        let mut states: Vec<StateId> = std::iter::successors(Some(state), |&state| self.parent(state)).collect();
        states.reverse();
        Route::through(states)
    }

    pub fn route_to_point(&self, point: Point) -> Route {
        Route { passed: point.passed, ..self.route_to(point.state) }
    }

    /// The run along a route. It makes the route's choices and concealed predicate steps again, which no interrupt
    /// stops: a finding is worth having even when Ctrl-C is what ended the search.
    pub fn script(&self, route: &Route) -> Script {
        let mut script = Script { decisions: vec![], steps: route.passed };
        if let (Kind::Initial { input }, true) = (self.kind(route.states[0]), self.roots_need_input) {
            script.decisions.push(Decision::Input(self.first_input(input)));
        }
        let mut machine = self.algorithm.interpretation.machine();
        for step in route.states.windows(2) {
            self.add_step(step[0], step[1], &mut machine, &mut script);
        }
        script
    }

    fn add_step(&self, from: StateId, to: StateId, machine: &mut Machine, script: &mut Script) {
        let algorithm = &*self.algorithm;
        let mut state = self.state(from);
        if self.may_conceal(&state.control) || state.sure_need(algorithm).is_none_or(|need| need == Need::Choice) {
            self.store.load_any(algorithm, self.store.data(from), machine);
        }
        let mut passed = 0;
        while self.may_conceal(&state.control) && !self.is_round_a_cycle(passed) {
            let is_test = |label, control, _: &Machine| matches!(label, Label::Answer(_)).then_some(control);
            let Some(control) = option_that(algorithm, &state, machine, is_test) else { break };
            state.control = control;
            passed += 1;
        }
        script.steps += passed;
        match self.kind(to) {
            // The run stands at `outp`, and that step is not made.
            Kind::Waiting { .. } => return,
            Kind::Interaction { input, .. } => script.decisions.push(Decision::Input(self.store.inputs[input].clone())),
            Kind::Internal(_) if state.need(algorithm, machine) == Ok(Need::Choice) => {
                script.decisions.push(Decision::Choice(self.choice_between(from, to, &state, machine)));
            }
            Kind::Internal(_) | Kind::Initial { .. } | Kind::Final { .. } => {}
        }
        script.steps += 1;
    }

    /// `state` is where the tests from `from` have led, and the machine has its data.
    fn choice_between(&self, from: StateId, to: StateId, state: &State, machine: &mut Machine) -> Choice {
        let algorithm = &*self.algorithm;
        let wanted = self.state(to).control;
        let reached = self.store.machine(algorithm, self.store.data(to));
        let text_of = |state| self.store.contexts.text(self.store.context(algorithm, self.store.data(state)).text);
        let printed = text_of(to).split_off(if self.is_internal(from) { text_of(from).len() } else { 0 });
        let has_arrived = |found: &Machine| {
            let live = if algorithm.schedule.is_some() { Live::default() } else { wanted.live(algorithm) };
            let mut in_state = algorithm.interpretation.layout.in_state(live);
            in_state.all(|field| found.data()[field] == reached.data()[field])
                && found.has_processes_of(&reached)
                && (!self.keeps_text || found.printed().pending() == printed)
        };
        let choice = option_that(algorithm, state, machine, |label, control, found| match label {
            Label::Choice(choice) if stored_control(algorithm, &control, found) == wanted && has_arrived(found) => {
                Some(choice)
            }
            Label::Choice(_) | Label::Only | Label::Answer(_) | Label::Input(_) => None,
        });
        choice.expect("a step of a route can be made again")
    }
}

/// Takes the first option to an internal state that `fits`, given its label, its control and its data.
fn option_that<T>(
    algorithm: &Algorithm,
    state: &State,
    machine: &mut Machine,
    fits: impl Fn(Label, Control, &Machine) -> Option<T>,
) -> Option<T> {
    let taken = options(algorithm, state, Scope::WITHOUT_INPUTS, machine, |label, outcome, machine| match outcome {
        Outcome::Internal { control, .. } if let Some(found) = fits(label, control.clone(), machine) => {
            ControlFlow::Break(found)
        }
        _ => ControlFlow::Continue(()),
    });
    taken.expect("nothing interrupts this machine")
}
