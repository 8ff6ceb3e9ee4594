//! One run: a state that changes in place, and the counts of how it got there.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::draw::draw;
use super::fast::FastPaths;
use super::turn::vertex_id;
use super::ways::{Tried, Way, try_picks};
use super::{
    Choice, Choices, Control, DataAfter, Decision, Description, Interrupted, Label, Need, Observer, Outcome, START,
    Scope, Stage, State, Step, StepKind, options,
};
use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::{
    Activation, Binding, Halt, InputError, Live, Machine, Printed, ProcessId, Processes, Returned, Role, Stack, Turn,
};
use crate::seed::Draws;
use crate::value::{Change, Type, Value};

pub struct Stepper {
    pub algorithm: Arc<Algorithm>,
    /// Before `ini` is applied, its fields have their start values.
    pub machine: Machine,
    pub(super) state: State,
    pub(super) past: Past,
    /// `None` where it depends on the data, and finding out has been interrupted.
    need: Option<Need>,
    /// The machine's journal is that of the step that led here.
    pub(super) knows_changes: bool,
    pub(super) fast: FastPaths,
    faulting_process: Option<ProcessId>,
}

/// What is remembered of the way to a state.
#[derive(Clone)]
pub(super) struct Past {
    pub step: Step,
    /// Steps that applied a predicate.
    pub tests: Step,
    pub decisions: u64,
    pub visits: Vec<u64>,
    pub last_step: Option<LastStep>,
}

/// The option that led to a state.
#[derive(Clone, Debug, PartialEq)]
pub struct LastStep {
    /// Where its process stood, if it is the step of one.
    pub from: Control,
    pub label: Label,
    pub turn: Option<Turn>,
}

impl LastStep {
    /// Whether a computational step conceals it.
    pub fn is_test(&self) -> bool {
        matches!(self.label, Label::Answer(_))
    }
}

/// A state and its place in the run.
#[derive(Clone)]
pub struct Snapshot {
    state: State,
    past: Past,
    need: Option<Need>,
    data: Vec<Value>,
    calls: Stack,
    processes: Processes,
    printed: Printed,
}

impl Snapshot {
    /// That of the run, or one for each process.
    pub fn stacks(&self) -> impl Iterator<Item = &Stack> {
        let running = self.processes.running().map_or(0, ProcessId::index);
        self.processes.stacks().take(running).chain([&self.calls]).chain(self.processes.stacks().skip(running + 1))
    }

    pub fn step(&self) -> Step {
        self.past.step
    }
}

impl Stepper {
    pub fn new(algorithm: &Arc<Algorithm>) -> Stepper {
        Stepper {
            algorithm: algorithm.clone(),
            machine: algorithm.interpretation.machine(),
            state: State::start(algorithm),
            past: Past { step: START, tests: 0, decisions: 0, visits: vec![0; algorithm.graph.len()], last_step: None },
            need: Some(Need::Input),
            knows_changes: true,
            fast: FastPaths::new(algorithm),
            faulting_process: None,
        }
    }

    pub fn stage(&self) -> &Stage {
        &self.state.stage
    }

    /// Where the next step starts: the root at first, and `fin` in the end.
    pub fn control(&self) -> &Control {
        &self.state.control
    }

    /// The name of the state's vertex, if it has one.
    pub fn place(&self) -> Option<&str> {
        self.stage().has_data().then(|| self.control().name(&self.algorithm))
    }

    /// The values of the declared fields.
    pub fn data(&self) -> Option<&[Value]> {
        self.stage().has_data().then(|| &self.machine.data()[..self.algorithm.interpretation.layout.declared])
    }

    /// The declared fields, and then the locals of the innermost call, which with processes is of the last to move.
    pub fn bindings(&self) -> Option<Vec<Binding>> {
        let bindings =
            || self.algorithm.interpretation.bindings(self.control().live(&self.algorithm), self.machine.data());
        self.stage().has_data().then(bindings)
    }

    /// How many calls have not returned.
    pub fn depth(&self) -> usize {
        self.machine.calls().depth()
    }

    /// The innermost first, and `main` last. A graph has none, and nor has a state without data.
    pub fn activations(&self) -> impl Iterator<Item = Activation> {
        self.some_activations(|_| true).map(|(_, activation)| activation)
    }

    /// Those whose numbers are wanted, counted from 0. The others cost little.
    pub fn some_activations(&self, is_wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = (usize, Activation)> {
        self.activations_of(None, is_wanted)
    }

    /// The same for the run, or for one process.
    pub fn activations_of(
        &self,
        process: Option<ProcessId>,
        is_wanted: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = (usize, Activation)> {
        let algorithm = &*self.algorithm;
        let vertex = &algorithm.graph[self.control_of(process).vertex];
        let all = move || {
            algorithm.interpretation.activations(&self.machine, process, vertex.symbol.into(), vertex.live, is_wanted)
        };
        (self.stage().has_data() && vertex.procedure.is_some()).then(all).into_iter().flatten()
    }

    /// Where the run is, or one process. There are none in a state without data.
    pub fn control_of(&self, process: Option<ProcessId>) -> Control {
        process.map_or_else(|| self.control().clone(), |process| Control::of_process(process, &self.machine))
    }

    /// The process whose step `advance` last found to fault.
    pub fn faulting_process(&self) -> Option<ProcessId> {
        self.faulting_process
    }

    pub fn step(&self) -> Step {
        self.past.step
    }

    pub fn computational_steps(&self) -> Step {
        self.past.step - self.past.tests
    }

    pub fn steps_of(&self, kind: StepKind) -> Step {
        match kind {
            StepKind::Algorithmic => self.step(),
            StepKind::Computational => self.computational_steps(),
        }
    }

    /// How many inputs and choices the run has taken.
    pub fn decisions(&self) -> u64 {
        self.past.decisions
    }

    /// How often the run has arrived at each vertex.
    pub fn visits(&self) -> &[u64] {
        &self.past.visits
    }

    /// `None` up to step 0.
    pub fn last_step(&self) -> Option<&LastStep> {
        self.past.last_step.as_ref()
    }

    /// The edge that led here, for a drawing: its source and its target.
    pub fn last_edge(&self) -> Option<(VertexId, VertexId)> {
        let last = self.last_step().filter(|_| self.stage().has_data())?;
        Some((last.from.vertex, self.control().vertex))
    }

    /// Where finding out has been interrupted, it is `Nothing` until `settle` succeeds.
    #[inline]
    pub fn need(&self) -> Need {
        self.need.unwrap_or(Need::Nothing)
    }

    /// Makes sure of the need. What the last step changed stays known.
    #[inline]
    pub fn settle(&mut self) -> Result<Need, Interrupted> {
        if let Some(need) = self.need {
            return Ok(need);
        }
        let Stepper { algorithm, state, machine, .. } = self;
        self.need = Some(machine.on_top(|machine| state.need(algorithm, machine))?);
        Ok(self.need())
    }

    /// For a state that has just been reached.
    #[inline]
    pub(super) fn settle_anew(&mut self) {
        if self.state.stage.has_data() {
            self.state.control.show_to(&self.algorithm, &mut self.machine);
        }
        self.need = self.state.sure_need(&self.algorithm);
        // The state has been reached all the same, and whatever goes on from it asks again.
        let _ = self.settle();
    }

    #[inline]
    pub fn choices(&self) -> Choices<'_> {
        Choices {
            algorithm: &self.algorithm,
            state: &self.state,
            machine: &self.machine,
            is_pending: self.need() == Need::Choice,
        }
    }

    /// What `seed` answers to the pending choice. What the last step changed stays known.
    pub fn draw(&mut self, seed: u64) -> Result<Choice, Halt> {
        let Stepper { algorithm, state, machine, past, .. } = self;
        let draws = Draws::new(seed, past.decisions);
        if algorithm.graph[state.control.vertex].may_pick() {
            machine.on_top(|machine| draw(algorithm, state, machine, draws))
        } else {
            draw(algorithm, state, machine, draws)
        }
    }

    /// The same on a copy of the machine, which is slower.
    pub fn drawn(&self, seed: u64) -> Result<Choice, Halt> {
        draw(&self.algorithm, &self.state, &mut self.machine.duplicate(), Draws::new(seed, self.past.decisions))
    }

    /// What the pending input must be. For a `read` that is its own type, though the input is the line.
    pub fn wanted_type(&self) -> &Type {
        let Stepper { algorithm, state, .. } = self;
        let vertex = &algorithm.graph[state.control.vertex];
        let inp = match state.stage {
            Stage::Internal if algorithm.interpretation.reads_lines && vertex.is_dynamic => {
                match try_picks(algorithm, state, &mut self.machine.duplicate(), &[]) {
                    Ok(Tried::Way(Way::Asks { inp, .. })) => Some(inp),
                    _ => None,
                }
            }
            Stage::Internal if vertex.role == Role::Outp => Some(vertex.successors[0]),
            _ => None,
        };
        let of_read = inp.and_then(|inp| algorithm.graph[inp].reads.as_ref());
        of_read.unwrap_or_else(|| state.stage.input_type(&algorithm.interpretation))
    }

    /// The pending input, from the text that a user has typed.
    pub fn read_input(&self, typed: &str) -> Result<Value, InputError> {
        let interpretation = &self.algorithm.interpretation;
        if !interpretation.reads_lines || self.step() == START {
            return interpretation.read_input_of(self.wanted_type(), typed);
        }
        let line = Value::string(typed);
        interpretation.read_line(self.wanted_type(), &line).map(|_| line)
    }

    /// The pending input, from its printed form.
    pub fn read_recorded_input(&self, printed: &str) -> Result<Value, InputError> {
        let interpretation = &self.algorithm.interpretation;
        let input = interpretation.read_input_of(self.stage().input_type(interpretation), printed)?;
        if interpretation.reads_lines && self.step() > START {
            interpretation.read_line(self.wanted_type(), &input)?;
        }
        Ok(input)
    }

    pub fn describe(&self, width: usize) -> Description {
        self.state.describe(&self.algorithm, &self.machine, width)
    }

    /// It shares the data, so the next store copies what it changes.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            state: self.state.clone(),
            past: self.past.clone(),
            need: self.need,
            data: self.machine.data().to_vec(),
            calls: self.machine.calls().clone(),
            processes: self.machine.processes().clone(),
            printed: self.machine.printed().clone(),
        }
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.state.clone_from(&snapshot.state);
        self.past.clone_from(&snapshot.past);
        self.machine.load(snapshot.data.iter().cloned());
        self.machine.load_context(snapshot.calls.clone(), Some(&snapshot.printed));
        self.machine.load_processes(&snapshot.processes);
        self.state.control.show_to(&self.algorithm, &mut self.machine);
        self.need = snapshot.need;
        self.knows_changes = snapshot.step() <= 0;
    }

    /// Whether its state is that of `earlier` for all that can follow. What has been printed does not count, and nor
    /// does which process moved last.
    pub fn is_back_at(&self, earlier: &Snapshot) -> bool {
        let algorithm = &self.algorithm;
        let mut then = Stepper::new(algorithm);
        then.restore(earlier);
        let (live, is_same_place) = match algorithm.schedule {
            Some(_) => (Live::default(), self.machine.has_processes_of(&then.machine)),
            None => (
                self.control().live(algorithm),
                self.control() == then.control() && self.machine.calls() == then.machine.calls(),
            ),
        };
        is_same_place
            && self.stage().has_data() == then.stage().has_data()
            && self.stage().input() == then.stage().input()
            && (algorithm.interpretation.layout.in_state(live))
                .all(|field| self.machine.data()[field] == then.machine.data()[field])
    }

    /// Visits the options of its state, up to the output where one would take an input, and takes none of them.
    pub fn try_options<T>(
        &mut self,
        visit: impl FnMut(Label, Outcome, &mut Machine) -> ControlFlow<T>,
    ) -> Result<Option<T>, Interrupted> {
        self.knows_changes = false;
        let found = options(&self.algorithm, &self.state, Scope::WITHOUT_INPUTS, &mut self.machine, visit)?;
        self.machine.undo();
        Ok(found)
    }

    /// What the last step changed, unless a symbol has been tried since.
    pub fn changes(&self) -> Option<Vec<Change>> {
        let algorithm = &*self.algorithm;
        let after = self.control().live(algorithm);
        let before = self.last_step().map_or(after, |last| last.from.live(algorithm));
        self.knows_changes.then(|| algorithm.interpretation.changes(&self.machine, before, after))
    }

    /// The call that the last step has left, unless a symbol has been tried since.
    pub fn returned(&self) -> Option<Returned> {
        self.machine.returned().filter(|_| self.knows_changes && self.stage().has_data())
    }

    /// Makes one algorithmic step. The state must have an option, `decision` must be the kind that `need` asks for,
    /// and a choice must be one of `choices`. After a halt the state is as it was.
    pub fn advance(&mut self, decision: Option<&Decision>) -> Result<(), Halt> {
        if self.need.is_none() && self.settle()? != Need::Nothing {
            // The caller has gone by a need that was not sure.
            return Err(Halt::Interrupted);
        }
        debug_assert_eq!(decision.is_none(), self.need() == Need::Nothing);
        let from = self.state.control.clone();
        let scope = decision.map_or(Scope::WITHOUT_INPUTS, Scope::Decided);
        self.knows_changes = false;
        let taken = options(&self.algorithm, &self.state, scope, &mut self.machine, |label, outcome, _| {
            ControlFlow::Break((label, state_after(&from, outcome)))
        })?;
        let (label, state) = taken.expect("a state that needs something has an option");
        if let (Label::Choice(choice), Err(_)) = (&label, &state) {
            self.faulting_process = choice.process(&self.algorithm);
        }
        let state = state?;
        let label = if decision.is_none() && matches!(label, Label::Choice(_)) { Label::Only } else { label };

        let past = &mut self.past;
        past.step += 1;
        past.tests += Step::from(matches!(label, Label::Answer(_)));
        past.decisions += u64::from(decision.is_some());
        let turn = self.machine.turn();
        let processes = self.machine.processes();
        match turn {
            _ if matches!(state.stage, Stage::Final { .. }) => {}
            None if state.stage.has_data() && self.algorithm.graph[state.control.vertex].is_scheduled => {
                processes.ids().for_each(|process| past.visits[processes.vertex(process).index()] += 1)
            }
            Some(_) | None => past.visits[state.control.vertex as usize] += 1,
        }
        let from = turn.map_or(from, |turn| Control { vertex: vertex_id(turn.from) });
        past.last_step = (past.step > 0).then_some(LastStep { from, label, turn });
        self.state = state;
        self.settle_anew();
        self.knows_changes = true;
        Ok(())
    }

    /// Tells `observer` of the state that `advance` has just reached, and returns whether it wants to stop.
    pub fn show_to(&mut self, observer: &mut impl Observer) -> bool {
        match self.state.stage {
            Stage::Initial { .. } => observer.began(),
            Stage::Start | Stage::Final { .. } => false,
            Stage::Internal | Stage::Interaction { .. } => {
                observer.arrived(&mut self.machine, &self.state.control, DataAfter::Operation)
            }
        }
    }
}

/// A state without a vertex keeps the control of the one before.
#[inline]
fn state_after(from: &Control, outcome: Outcome) -> Result<State, Halt> {
    Ok(match outcome {
        Outcome::Initial { input } => State { stage: Stage::Initial { input: input.share() }, control: from.clone() },
        Outcome::Internal { control, .. } => State { stage: Stage::Internal, control },
        Outcome::Interaction { input, control, output } => {
            State { stage: Stage::Interaction { input: input.share(), output: output.share() }, control }
        }
        Outcome::Final { output } => State { stage: Stage::Final { output: output.share() }, control: from.clone() },
        Outcome::Waiting { .. } => panic!("a step from `outp` needs an input"),
        Outcome::Fault(fault) => return Err(Halt::Fault(Box::new(fault.clone()))),
    })
}
