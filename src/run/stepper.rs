//! The algorithmic step function, on one state that changes in place.

use std::sync::Arc;

use super::{Decision, Leeway, Need, Observer, Pending, START, Stage, Step};
use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::{Body, Halt, Lane, Machine, Role, Station};
use crate::value::{Change, Value};

pub struct Stepper {
    pub algorithm: Arc<Algorithm>,
    /// Before `ini` is applied, its fields have their start values.
    pub machine: Machine,
    control: Control,
    moves: Vec<Move>,
    /// The machine's journal is that of the step that led here.
    knows_changes: bool,
    lanes: Vec<Lane>,
    /// Steps to make before the lane is tried again. It grows while the lane does not pay.
    patience: u64,
}

/// A stretch shorter than this is not worth the lane.
const WARM_UP: u64 = 32;

#[derive(Clone)]
struct Control {
    stage: Stage,
    /// The vertex whose symbol the next step applies: the root at first, and `fin` in the end.
    vertex: VertexId,
    previous: Option<VertexId>,
    step: Step,
    /// Steps that applied a predicate.
    tests: Step,
    decisions: u64,
    visits: Vec<u64>,
}

/// A state and its place in the run.
#[derive(Clone)]
pub struct Snapshot {
    control: Control,
    data: Vec<Value>,
}

impl Snapshot {
    pub fn step(&self) -> Step {
        self.control.step
    }
}

/// A vertex as the inner loop needs it. Without a body, leaving it takes a decision or ends the run.
struct Move {
    body: Option<Body>,
    /// The successor, or those for yes and for no.
    next: [VertexId; 2],
}

impl Stepper {
    pub fn new(algorithm: &Arc<Algorithm>) -> Stepper {
        let graph = &algorithm.graph;
        let moves = graph.ids().map(|vertex| match (graph[vertex].role, &graph[vertex].successors[..]) {
            (Role::Operation, &[next]) => Move { body: Some(algorithm.symbol(vertex).body.clone()), next: [next; 2] },
            (Role::Predicate, &[yes, no]) => {
                Move { body: Some(algorithm.symbol(vertex).body.clone()), next: [yes, no] }
            }
            _ => Move { body: None, next: [vertex; 2] },
        });
        let visits = vec![0; graph.len()];
        let control = Control {
            stage: Stage::Start,
            vertex: graph.root,
            previous: None,
            step: START,
            tests: 0,
            decisions: 0,
            visits,
        };
        Stepper {
            machine: algorithm.interpretation.machine(),
            control,
            moves: moves.collect(),
            algorithm: algorithm.clone(),
            knows_changes: true,
            lanes: vec![],
            patience: 1,
        }
    }

    pub fn stage(&self) -> &Stage {
        &self.control.stage
    }

    pub fn step(&self) -> Step {
        self.control.step
    }

    pub fn computational_steps(&self) -> Step {
        self.control.step - self.control.tests
    }

    pub fn decisions(&self) -> u64 {
        self.control.decisions
    }

    /// How often the run has arrived at each vertex.
    pub fn visits(&self) -> &[u64] {
        &self.control.visits
    }

    /// The vertex whose symbol the next step applies.
    pub fn vertex(&self) -> VertexId {
        self.control.vertex
    }

    /// The vertex whose symbol the last step applied.
    pub fn previous(&self) -> Option<VertexId> {
        self.control.previous
    }

    /// The vertex of the state, if it has one.
    pub fn at(&self) -> Option<VertexId> {
        self.stage().has_data().then_some(self.control.vertex)
    }

    pub fn data(&self) -> Option<&[Value]> {
        self.stage().has_data().then(|| self.machine.data())
    }

    pub fn describe(&self, width: usize) -> String {
        self.stage().describe(&self.algorithm, self.vertex(), self.machine.data(), width)
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { control: self.control.clone(), data: self.machine.data().to_vec() }
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        self.control.clone_from(&snapshot.control);
        self.machine.load(snapshot.data.iter().cloned());
        self.knows_changes = snapshot.step() <= 0;
    }

    /// Puts it in a state that a search has stored. The counts of steps mean nothing after this.
    #[inline]
    pub fn place(&mut self, stage: Stage, vertex: VertexId) {
        (self.control.stage, self.control.vertex) = (stage, vertex);
    }

    /// What the last step changed, unless a symbol has been tried since.
    pub fn changes(&self) -> Option<Vec<Change>> {
        self.knows_changes.then(|| self.machine.changes(&self.algorithm.interpretation))
    }

    #[inline]
    pub fn need(&self) -> Need {
        let vertex = &self.algorithm.graph[self.control.vertex];
        match self.control.stage {
            Stage::Start => Need::Input,
            Stage::Final { .. } => Need::Ended,
            _ if vertex.role == Role::Outp => Need::Input,
            _ if vertex.is_choice() => Need::Choice,
            _ => Need::Nothing,
        }
    }

    /// Applies the symbol of the current vertex and moves nowhere. `machine.undo()` takes it back.
    #[inline]
    pub fn apply(&mut self) -> Result<Value, Halt> {
        self.knows_changes = false;
        if let Some(input) = self.control.stage.input() {
            self.machine.give(input.share());
        }
        self.machine.apply(&self.algorithm.symbol(self.control.vertex).body)
    }

    /// Where a step may lead, given what its symbol gave. A step from `fin` leads to no vertex.
    #[inline]
    pub fn targets<'a>(algorithm: &'a Algorithm, vertex: VertexId, result: &Value) -> &'a [VertexId] {
        let vertex = &algorithm.graph[vertex];
        match vertex.role {
            Role::Predicate => std::slice::from_ref(&vertex.successors[usize::from(!result.is_true())]),
            _ => &vertex.successors,
        }
    }

    /// Tries the symbol, so that a fault shows before a choice or an input.
    pub fn pending(&mut self) -> Result<Pending, Halt> {
        let need = match (self.need(), self.stage()) {
            (_, Stage::Start) => return Ok(Pending::Input(None)),
            (Need::Ended, _) => return Ok(Pending::Done),
            (need, _) => need,
        };
        let result = self.apply();
        self.machine.undo();
        match (result, need) {
            (Err(Halt::Fault(fault)), _) => Ok(Pending::Fault(self.algorithm.fault_at(self.vertex(), &fault))),
            (Err(interrupted), _) => Err(interrupted),
            (Ok(output), Need::Input) => Ok(Pending::Input(Some(output))),
            (_, Need::Choice) => Ok(Pending::Choice),
            _ => Ok(Pending::Step),
        }
    }

    /// The output that has been produced here: the last one, or the one that waits for an input.
    pub fn standing_output(&mut self) -> Option<Value> {
        match self.stage() {
            Stage::Final { output } => Some(output.clone()),
            Stage::Internal if self.need() == Need::Input => {
                self.machine.output(&self.algorithm.symbol(self.control.vertex).body)
            }
            _ => None,
        }
    }

    /// Makes one algorithmic step. `decision` must be the kind that `need` asks for, and a choice one of the options.
    pub fn advance(&mut self, decision: Option<Decision>) -> Result<(), Halt> {
        let (from, is_decided) = (self.control.vertex, decision.is_some());
        let (input, choice) = match decision {
            Some(Decision::Input(input)) => (input, None),
            Some(Decision::Choice(vertex)) => (Value::UNIT, Some(vertex)),
            None => (Value::UNIT, None),
        };
        let (stage, vertex) = if self.control.stage == Stage::Start {
            self.machine.begin();
            (Stage::Initial { input }, from)
        } else {
            let result = self.apply()?;
            let target = choice.or(Stepper::targets(&self.algorithm, from, &result).first().copied()).unwrap_or(from);
            self.control.previous = Some(from);
            match self.algorithm.graph[from].role {
                Role::Outp => (Stage::Interaction { input, output: result }, target),
                Role::Fin => (Stage::Final { output: result }, target),
                role => {
                    self.control.tests += Step::from(role == Role::Predicate);
                    (Stage::Internal, target)
                }
            }
        };
        let control = &mut self.control;
        control.visits[vertex as usize] += u64::from(stage.has_data() || control.step == START);
        (control.stage, control.vertex, control.step) = (stage, vertex, control.step + 1);
        control.decisions += u64::from(is_decided);
        self.knows_changes = true;
        Ok(())
    }

    /// Tells `observer` of the state that `advance` has just reached, and returns whether it wants to stop.
    pub fn show_to(&mut self, observer: &mut impl Observer) -> bool {
        match self.control.stage {
            Stage::Initial { .. } => observer.began(),
            Stage::Start | Stage::Final { .. } => false,
            _ => observer.arrived(&mut self.machine, self.control.vertex, false),
        }
    }

    /// Makes up to `most` steps for as long as they need no decision and stay internal. Returns whether the observer
    /// stopped it. The last step is never the lane's, so what it changed is known.
    #[inline]
    pub fn glide(&mut self, mut most: u64, observer: &mut impl Observer) -> Result<bool, Halt> {
        let mut steps = self.patience.max(WARM_UP);
        loop {
            let (from, wanted) = (self.control.step, steps.min(most));
            let is_observed = self.walk(wanted, observer)?;
            most -= self.control.step.abs_diff(from);
            if is_observed || most == 0 || self.control.step.abs_diff(from) < wanted {
                return Ok(is_observed);
            }
            most -= if most > WARM_UP { self.speed(most - 1, observer) } else { 0 };
            steps = self.patience;
        }
    }

    /// Makes as many of `most` steps in the lane as it can, and returns their number.
    #[inline(never)]
    fn speed(&mut self, most: u64, observer: &mut impl Observer) -> u64 {
        let mut leeway = Leeway { steps: most, guards: vec![], avoid: None };
        observer.leeway(&mut leeway);
        let Leeway { steps: most @ 1.., guards, avoid } = leeway else { return 0 };
        // A debugger goes back and forth between a few sets of observers.
        let index = self.lanes.iter().position(|lane| lane.is_for(&guards)).unwrap_or_else(|| {
            let station = |(vertex, step): (VertexId, &Move)| {
                step.body.as_ref().map(|_| (self.algorithm.symbol(vertex), step.next))
            };
            let stations: Vec<Station> = (0..).zip(&self.moves).map(station).collect();
            self.lanes.truncate(2);
            self.lanes.insert(0, Lane::new(&self.algorithm.interpretation, &stations, &guards));
            0
        });
        let control = &mut self.control;
        let stretch =
            self.lanes[index].run(&mut self.machine, (control.vertex, most), &guards, avoid, &mut control.visits);
        self.patience = if stretch.steps < most.min(self.lanes[index].toll()) {
            (self.patience * 2).min(1 << 15)
        } else {
            (self.patience / 8).max(1)
        };
        if stretch.steps > 0 {
            (control.vertex, control.previous, self.knows_changes) = (stretch.station, Some(stretch.previous), false);
            (control.step, control.tests) =
                (control.step + stretch.steps as Step, control.tests + stretch.tests as Step);
            observer.skipped(stretch.steps);
        }
        stretch.steps
    }

    /// `glide`, with the closures alone.
    fn walk(&mut self, most: u64, observer: &mut impl Observer) -> Result<bool, Halt> {
        if self.control.stage != Stage::Internal {
            return Ok(false);
        }
        let (machine, visits, moves) = (&mut self.machine, &mut self.control.visits[..], &self.moves[..]);
        let (mut vertex, mut previous, mut left, mut tests) = (self.control.vertex, self.control.vertex, most, 0);
        let outcome = loop {
            let current = &moves[vertex as usize];
            let (next, tested) = match &current.body {
                _ if left == 0 => break Ok(false),
                Some(Body::Condition(code)) => match code(machine) {
                    Ok(true) => (std::hint::black_box(current.next[0]), true),
                    Ok(false) => (current.next[1], true),
                    Err(_) => break Err(machine.halted()),
                },
                Some(Body::Effect(code)) => {
                    machine.begin();
                    if code(machine).is_err() {
                        machine.undo();
                        break Err(machine.halted());
                    }
                    (current.next[0], false)
                }
                _ => break Ok(false),
            };
            (previous, vertex, left, tests) = (vertex, next, left - 1, tests + Step::from(tested));
            visits[vertex as usize] += 1;
            if observer.arrived(machine, vertex, tested) {
                break Ok(true);
            }
        };
        if left < most {
            // A predicate leaves the journal of the step before it, which the loop did not stop to clear.
            if let Some(Body::Condition(_)) = moves[previous as usize].body {
                machine.begin();
            }
            let control = &mut self.control;
            (control.vertex, control.previous) = (vertex, Some(previous));
            (control.step, control.tests) = (control.step + (most - left) as Step, control.tests + tests);
        }
        self.knows_changes = outcome.is_ok() && (self.knows_changes || left < most);
        outcome
    }
}
