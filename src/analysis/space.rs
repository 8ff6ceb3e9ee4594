//! The reachable states and their steps, found breadth first. Every search uses this one loop.
//!
//! A state is two numbers: its control part and its data, which is stored once however many states share it.
//! States are numbered in the order found, so the first state that has some property is also a nearest one.

use std::sync::Arc;

use hashbrown::HashMap;

use super::arena::Arena;
use super::{Budget, Cut};
use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::{Halt, Machine, Role};
use crate::run::{Decision, Script, Stage, Step, Stepper};
use crate::syntax::Diagnostic;
use crate::value::Value;

pub enum Inputs {
    /// Any of these, each time. With none, runs end where they would take one.
    Domain(Vec<Value>),
    /// These in order. A state then also holds the outputs so far.
    Stream(Vec<Value>),
}

/// Inputs and outputs are numbers in the space's own lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Initial {
        input: u32,
    },
    Internal(VertexId),
    Interaction {
        vertex: VertexId,
        input: u32,
        output: u32,
    },
    Final {
        output: u32,
    },
    /// No state of the paper's: the output of an `outp` that has no input to take.
    Waiting {
        output: u32,
    },
}

#[derive(Clone, Copy)]
struct State {
    /// A vertex, then each input, then each input at each `inp`; or one of the two below.
    control: u32,
    /// A number in the arena. Where a run ends, it is the number of a history.
    data: u32,
    /// The next state with the same data.
    sibling: u32,
}

const FINAL: u32 = u32::MAX;
const WAITING: u32 = u32::MAX - 1;
const NONE: u32 = u32::MAX;
/// States with one data are chained up to this many, which keeps a lookup in the cache. The rest are hashed.
const CHAIN: usize = 16;

pub struct Space {
    pub algorithm: Arc<Algorithm>,
    stepper: Stepper,
    pub inputs: Vec<Value>,
    /// How many of `inputs` an `outp` offers. One more may follow for the state where a look-ahead starts.
    offered: u32,
    is_stream: bool,
    is_computational: bool,
    inp_vertices: Vec<VertexId>,
    arena: Arena,
    states: Vec<State>,
    first_with_data: Vec<u32>,
    hashed: HashMap<(u32, u32), u32>,
    parents: Vec<u32>,
    offsets: Vec<u32>,
    targets: Vec<u32>,
    pub roots: u32,
    pub outputs: Vec<Value>,
    output_numbers: HashMap<Value, u32>,
    output_bytes: u64,
    output_of_data: HashMap<u32, u32>,
    /// Sequences of outputs: the one before, the last output, and the length. The first is the empty one.
    histories: Vec<(u32, u32, u32)>,
    history_numbers: HashMap<(u32, u32), u32>,
    /// The nearest, with the predicate steps from its state to it.
    pub fault: Option<(u32, Step, Diagnostic)>,
    pub cut: Option<Cut>,
    budget: Budget,
}

impl Space {
    fn empty(algorithm: &Arc<Algorithm>, inputs: Inputs, is_computational: bool, budget: &Budget) -> Space {
        let is_stream = matches!(inputs, Inputs::Stream(_));
        let (Inputs::Domain(inputs) | Inputs::Stream(inputs)) = inputs;
        let mut stepper = Stepper::new(algorithm);
        stepper.machine.interrupt = budget.interrupt.clone();
        let inp_vertices: Vec<_> =
            algorithm.graph.ids().filter(|&vertex| algorithm.graph[vertex].role == Role::Inp).collect();
        let controls = (inp_vertices.len() as u64 + 1) * (inputs.len() as u64 + 1) + algorithm.graph.len() as u64;
        Space {
            algorithm: algorithm.clone(),
            stepper,
            offered: inputs.len() as u32,
            inputs,
            is_stream,
            is_computational,
            inp_vertices,
            arena: Arena::default(),
            states: vec![],
            first_with_data: vec![],
            hashed: HashMap::new(),
            parents: vec![],
            offsets: vec![0],
            targets: vec![],
            roots: 0,
            outputs: vec![],
            output_numbers: HashMap::new(),
            output_bytes: 0,
            output_of_data: HashMap::new(),
            histories: vec![(NONE, NONE, 0)],
            history_numbers: HashMap::new(),
            fault: None,
            cut: (controls >= u64::from(WAITING)).then_some(Cut::Memory),
            budget: Budget { states: budget.states.min(WAITING as usize), ..budget.clone() },
        }
    }

    /// A space that has its initial states, and has not been searched yet.
    pub fn new(algorithm: &Arc<Algorithm>, inputs: Inputs, is_computational: bool, budget: &Budget) -> Space {
        let mut space = Space::empty(algorithm, inputs, is_computational, budget);
        let count = if space.is_stream { 1 } else { space.offered };
        let added = (0..count).try_for_each(|input| space.add(space.control(None, input), NONE, NONE, NONE).map(drop));
        (space.cut, space.roots) = (space.cut.or(added.err()), space.states.len() as u32);
        space
    }

    /// A space whose one root is the state of `from`.
    pub fn starting_at(from: &Stepper, domain: Vec<Value>, budget: &Budget) -> Space {
        if *from.stage() == Stage::Start {
            return Space::new(&from.algorithm, Inputs::Domain(domain), false, budget);
        }
        let mut space = Space::empty(&from.algorithm, Inputs::Domain(domain), false, budget);
        space.inputs.extend(from.stage().input().cloned());
        let data = space.arena.intern(0, &from.machine, &from.algorithm.interpretation.fields);
        let input = space.inputs[..space.offered as usize].iter().position(|input| Some(input) == from.stage().input());
        let input = input.map_or(space.offered, |index| index as u32);
        let added = match from.stage() {
            Stage::Internal => space.reach(from.vertex(), data, NONE),
            Stage::Interaction { output, .. } => {
                let output = space.output_number(output.clone());
                space.output_of_data.insert(data, output);
                space.reach(space.control(Some(from.vertex()), input), data, NONE)
            }
            Stage::Final { output } => space.end(FINAL, 0, output.clone(), NONE),
            _ => space.add(space.control(None, input), NONE, NONE, NONE),
        };
        (space.cut, space.roots) = (space.cut.or(added.err()), space.states.len() as u32);
        space
    }

    pub fn len(&self) -> u32 {
        self.states.len() as u32
    }

    pub fn transitions(&self) -> usize {
        self.targets.len()
    }

    #[inline]
    pub fn successors(&self, state: u32) -> &[u32] {
        match self.offsets.get(state as usize..state as usize + 2) {
            Some(&[start, end]) => &self.targets[start as usize..end as usize],
            _ => &[],
        }
    }

    /// Whether the search stopped before it found this state's steps.
    pub fn is_open(&self, state: u32) -> bool {
        state as usize + 1 >= self.offsets.len() && !self.is_end(state)
    }

    pub fn is_end(&self, state: u32) -> bool {
        self.states[state as usize].control >= WAITING
    }

    #[inline]
    pub fn is_internal(&self, state: u32) -> bool {
        (self.states[state as usize].control as usize) < self.algorithm.graph.len()
    }

    fn control(&self, inp: Option<VertexId>, input: u32) -> u32 {
        let row = inp.map_or(0, |vertex| self.inp_vertices.partition_point(|&other| other < vertex) + 1);
        (self.algorithm.graph.len() + row * (self.offered as usize + 1)) as u32 + input
    }

    #[inline]
    pub fn kind(&self, state: u32) -> Kind {
        let State { control, data, .. } = self.states[state as usize];
        match control.checked_sub(self.algorithm.graph.len() as u32) {
            None => Kind::Internal(control),
            Some(_) if control == FINAL => Kind::Final { output: self.histories[data as usize].1 },
            Some(_) if control == WAITING => Kind::Waiting { output: self.histories[data as usize].1 },
            Some(rest) => match (rest / (self.offered + 1), rest % (self.offered + 1)) {
                (0, input) => Kind::Initial { input },
                (row, input) => Kind::Interaction {
                    vertex: self.inp_vertices[row as usize - 1],
                    input,
                    output: self.output_of_data[&data],
                },
            },
        }
    }

    /// On a stream, all outputs of the runs that end at `state`.
    pub fn history(&self, state: u32) -> Vec<Value> {
        let mut link = self.histories[self.states[state as usize].data as usize];
        let mut outputs = vec![];
        while link.0 != NONE {
            outputs.push(self.outputs[link.1 as usize].clone());
            link = self.histories[link.0 as usize];
        }
        outputs.reverse();
        outputs
    }

    fn bytes(&self) -> u64 {
        let tables =
            14 * self.hashed.capacity() + 10 * self.output_of_data.capacity() + 14 * self.history_numbers.capacity();
        // Each state is counted with what the passes after the search need for it.
        let lists =
            32 * self.states.len() + 4 * (self.targets.len() + self.first_with_data.len()) + 12 * self.histories.len();
        self.arena.bytes() + self.output_bytes + (tables + lists) as u64
    }

    #[inline]
    fn add(&mut self, control: u32, data: u32, parent: u32, after: u32) -> Result<u32, Cut> {
        let number = self.len();
        if self.states.len() >= self.budget.states {
            return Err(Cut::States);
        }
        self.states.push(State { control, data, sibling: NONE });
        self.parents.push(parent);
        if let Some(before) = self.states.get_mut(after as usize) {
            before.sibling = number;
        }
        Ok(number)
    }

    fn reach_hashed(&mut self, control: u32, data: u32, parent: u32) -> Result<u32, Cut> {
        if let Some(&known) = self.hashed.get(&(control, data)) {
            return Ok(known);
        }
        self.add(control, data, parent, NONE).inspect(|&new| _ = self.hashed.insert((control, data), new))
    }

    /// The number of a state with data, which is added if it is new.
    #[inline]
    fn reach(&mut self, control: u32, data: u32, parent: u32) -> Result<u32, Cut> {
        let Some(&(mut number)) = self.first_with_data.get(data as usize).filter(|&&first| first != NONE) else {
            let new = self.add(control, data, parent, NONE)?;
            self.first_with_data.resize(self.first_with_data.len().max(data as usize + 1), NONE);
            self.first_with_data[data as usize] = new;
            return Ok(new);
        };
        for length in 1.. {
            match self.states[number as usize] {
                state if state.control == control => return Ok(number),
                _ if length == CHAIN => break,
                State { sibling: NONE, .. } => return self.add(control, data, parent, number),
                state => number = state.sibling,
            }
        }
        self.reach_hashed(control, data, parent)
    }

    /// A new output needs a new state, and must not be listed without one.
    fn make_room_for(&self, output: &Value) -> Result<(), Cut> {
        if self.states.len() >= self.budget.states && !self.output_numbers.contains_key(output) {
            Err(Cut::States)
        } else {
            Ok(())
        }
    }

    fn output_number(&mut self, output: Value) -> u32 {
        *self.output_numbers.entry(output).or_insert_with_key(|output| {
            self.output_bytes += 64 + output.footprint();
            self.outputs.push(output.clone());
            self.outputs.len() as u32 - 1
        })
    }

    fn extend_history(&mut self, history: u32, output: u32) -> u32 {
        *self.history_numbers.entry((history, output)).or_insert_with(|| {
            self.histories.push((history, output, self.histories[history as usize].2 + 1));
            self.histories.len() as u32 - 1
        })
    }

    fn end(&mut self, control: u32, history: u32, output: Value, parent: u32) -> Result<u32, Cut> {
        self.make_room_for(&output)?;
        let output = self.output_number(output);
        let history = self.extend_history(history, output);
        self.reach_hashed(control, history, parent)
    }

    /// Puts the stepper in a state.
    #[inline]
    fn enter(&mut self, state: u32) {
        let value = |list: &[Value], number: u32| list[number as usize].clone();
        let (stage, vertex) = match self.kind(state) {
            Kind::Internal(vertex) => (Stage::Internal, vertex),
            Kind::Initial { input } => {
                (Stage::Initial { input: value(&self.inputs, input) }, self.algorithm.graph.root)
            }
            Kind::Interaction { vertex, input, output } => {
                (Stage::Interaction { input: value(&self.inputs, input), output: value(&self.outputs, output) }, vertex)
            }
            Kind::Final { output } | Kind::Waiting { output } => {
                return self.stepper.place(Stage::Final { output: value(&self.outputs, output) }, 0);
            }
        };
        let data = Some(self.states[state as usize].data).filter(|&data| data != NONE);
        self.arena.load(data, &mut self.stepper.machine, &self.algorithm.interpretation.fields);
        self.stepper.place(stage, vertex);
    }

    pub fn describe(&mut self, state: u32, width: usize) -> String {
        self.enter(state);
        self.stepper.describe(width)
    }

    /// Finds all states, or as many as the budget allows. `visit` sees each state with data, and under
    /// computational steps those passed through: their state, the predicate steps from it, the data and the vertex.
    /// It ends the search by returning `true`, which is then the result.
    pub fn search(&mut self, mut visit: impl FnMut(u32, Step, &mut Machine, VertexId) -> bool) -> bool {
        let algorithm = self.algorithm.clone();
        let (mut state, mut depth, mut next_level, mut checked) = (0, 0, self.len(), self.arena.bytes());
        while state < self.len() {
            if state == next_level {
                (depth, next_level) = (depth + 1, self.len());
            }
            if state % 256 == 0
                || self.arena.bytes() + self.output_bytes + self.targets.len() as u64 > checked + (1 << 20)
            {
                checked = self.arena.bytes() + self.output_bytes + self.targets.len() as u64;
                self.budget.interrupt.report(self.len().into());
                if self.budget.interrupt.is_raised() {
                    self.cut = Some(Cut::Interrupted);
                    return false;
                } else if self.bytes() > self.budget.bytes || self.targets.len() > 1 << 31 {
                    self.cut = self.cut.or(Some(Cut::Memory));
                }
            }
            if !self.is_end(state) {
                self.cut = self.cut.or((depth >= self.budget.steps).then_some(Cut::Steps));
                match self.expand(&algorithm, state, &mut visit) {
                    Ok(false) => {}
                    Ok(true) if !self.budget.interrupt.is_raised() => return true,
                    Ok(true) | Err(Cut::Interrupted) => self.cut = Some(Cut::Interrupted),
                    Err(cut) => self.cut = Some(cut),
                }
            }
            // After a cut, the states already found are still shown to `visit`, but their steps are not followed.
            match self.cut {
                None => self.offsets.push(self.targets.len() as u32),
                Some(Cut::Interrupted) => break,
                Some(_) => {}
            }
            state += 1;
        }
        self.targets.truncate(self.offsets.last().map_or(0, |&end| end as usize));
        false
    }

    #[inline]
    fn expand(
        &mut self,
        algorithm: &Algorithm,
        state: u32,
        visit: &mut impl FnMut(u32, Step, &mut Machine, VertexId) -> bool,
    ) -> Result<bool, Cut> {
        self.enter(state);
        let mut passed = 0;
        let (vertex, result) = loop {
            let vertex = self.stepper.vertex();
            if self.stepper.stage().has_data() && visit(state, passed, &mut self.stepper.machine, vertex) {
                return Ok(true);
            }
            let passes = self.is_computational && algorithm.graph[vertex].role == Role::Predicate;
            if self.cut.is_some() && !passes {
                return Ok(false);
            }
            match self.stepper.apply() {
                Ok(answer) if passes => {
                    self.stepper.place(Stage::Internal, Stepper::targets(algorithm, vertex, &answer)[0])
                }
                Ok(result) => break (vertex, result),
                Err(Halt::Interrupted) => return Err(Cut::Interrupted),
                Err(Halt::Fault(fault)) => {
                    self.fault.get_or_insert_with(|| (state, passed, algorithm.fault_at(vertex, &fault)));
                    return Ok(false);
                }
            }
            passed += 1;
        };
        let (fields, mut data) = (&algorithm.interpretation.fields, self.states[state as usize].data);
        let history = if self.is_stream && data != NONE { self.arena.tag(data) } else { 0 };
        let (role, targets) = (algorithm.graph[vertex].role, Stepper::targets(algorithm, vertex, &result));
        if !matches!(role, Role::Fin | Role::Outp) {
            if data == NONE || self.stepper.machine.has_written() {
                data = self.arena.intern(history, &self.stepper.machine, fields);
                self.stepper.machine.undo();
            }
            return targets
                .iter()
                .try_for_each(|&to| self.reach(to, data, state).map(|to| self.targets.push(to)))
                .map(|()| false);
        }
        let next_input = self.histories[history as usize].2 + 1;
        let inputs = if self.is_stream { next_input..self.offered.min(next_input + 1) } else { 0..self.offered };
        if role == Role::Fin || inputs.is_empty() {
            let end = self.end(if role == Role::Fin { FINAL } else { WAITING }, history, result, state)?;
            self.targets.push(end);
            return Ok(false);
        }
        self.make_room_for(&result)?;
        let output = self.output_number(result);
        if self.is_stream {
            let history = self.extend_history(history, output);
            data = self.arena.intern(history, &self.stepper.machine, fields);
        }
        self.output_of_data.insert(data, output);
        for input in inputs {
            let to = self.reach(self.control(Some(targets[0]), input), data, state)?;
            self.targets.push(to);
        }
        Ok(false)
    }

    /// A shortest path from a root.
    pub fn path_to(&self, state: u32) -> Vec<u32> {
        let mut path: Vec<u32> =
            std::iter::successors(Some(state), |&state| Some(self.parents[state as usize]).filter(|&up| up != NONE))
                .collect();
        path.reverse();
        path
    }

    /// The run along `path` and then `passed` predicate steps further. It starts with the input of an initial state
    /// if `with_first_input` is set.
    pub fn script(&mut self, path: &[u32], passed: Step, with_first_input: bool) -> Script {
        let (algorithm, mut script) = (self.algorithm.clone(), Script { decisions: vec![], steps: passed });
        if let (Some(Kind::Initial { input }), true) = (path.first().map(|&first| self.kind(first)), with_first_input) {
            script.decisions.push(Decision::Input(self.inputs[input as usize].clone()));
        }
        // A finding is worth having even when Ctrl-C is what ended the search.
        self.stepper.machine.interrupt = Default::default();
        for pair in path.windows(2) {
            let mut from = match self.kind(pair[0]) {
                Kind::Internal(vertex) | Kind::Interaction { vertex, .. } => vertex,
                _ => algorithm.graph.root,
            };
            while self.is_computational && algorithm.graph[from].role == Role::Predicate {
                self.enter(pair[0]);
                self.stepper.place(Stage::Internal, from);
                let Ok(answer) = self.stepper.apply() else { break };
                (from, script.steps) = (Stepper::targets(&algorithm, from, &answer)[0], script.steps + 1);
            }
            script.steps += 1;
            match self.kind(pair[1]) {
                Kind::Interaction { input, .. } => {
                    script.decisions.push(Decision::Input(self.inputs[input as usize].clone()))
                }
                Kind::Internal(to) if algorithm.graph[from].is_choice() => script.decisions.push(Decision::Choice(to)),
                Kind::Waiting { .. } => script.steps -= 1,
                _ => {}
            }
        }
        script
    }
}
