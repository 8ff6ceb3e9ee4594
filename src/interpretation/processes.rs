//! The processes of a machine. They share the slots of the variables, so one is *running*: its variables are in the
//! slots and its calls are the machine's. Those of the others are put aside. The one that moved last stays running.

use typed_index_collections::TiVec;

use super::machine::Machine;
use super::stack::Stack;
use super::tree::{FieldId, ProcessId, SymbolId};
use crate::value::Value;

#[derive(Clone, PartialEq)]
pub struct Processes {
    all: TiVec<ProcessId, Process>,
    running: ProcessId,
}

/// While it is running, only `vertex` counts, and the rest is empty.
#[derive(Clone, PartialEq)]
struct Process {
    vertex: SymbolId,
    /// Its live ones, the innermost first.
    variables: Vec<Value>,
    calls: Stack,
}

/// A step of one process.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Turn {
    pub process: ProcessId,
    pub from: SymbolId,
    /// Set if the step was a test.
    pub answer: Option<bool>,
    /// The one that was running before.
    previous: ProcessId,
}

impl Default for Processes {
    fn default() -> Processes {
        Processes { all: TiVec::new(), running: 0.into() }
    }
}

impl Processes {
    pub fn ids(&self) -> impl Iterator<Item = ProcessId> + use<> {
        (0..self.all.len()).map(ProcessId::from)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    #[inline]
    pub fn running(&self) -> Option<ProcessId> {
        (!self.is_empty()).then_some(self.running)
    }

    #[inline]
    pub fn vertex(&self, process: ProcessId) -> SymbolId {
        self.all[process].vertex
    }

    /// In order. That of the running one is empty here.
    pub fn stacks(&self) -> impl Iterator<Item = &Stack> {
        self.all.iter().map(|process| &process.calls)
    }

    /// The variables of all but the running one.
    pub(super) fn values(&self) -> impl Iterator<Item = &Value> {
        self.all.iter().flat_map(|process| &process.variables)
    }

    pub(super) fn footprint(&self) -> u64 {
        (size_of::<Process>() * self.all.len()) as u64 + self.values().map(|value| 16 + value.footprint()).sum::<u64>()
    }
}

impl Machine {
    #[inline]
    pub fn processes(&self) -> &Processes {
        &self.processes
    }

    /// They go with the data that the machine had when it had them.
    pub fn load_processes(&mut self, processes: &Processes) {
        self.processes.clone_from(processes);
    }

    /// Puts each process at its first statement, and makes the first one the running one.
    pub fn start_processes(&mut self) {
        let layout = self.layout.clone();
        let absent = Process { vertex: 0.into(), variables: vec![], calls: Stack::default() };
        self.processes = Processes { all: vec![absent; layout.members.len()].into(), running: 0.into() };
        for (process, member) in layout.members.iter_enumerated() {
            let entry = layout.routine_of(process).entry;
            self.load_process(process, entry, member.arguments.iter().rev().cloned(), Stack::default());
        }
    }

    /// `variables` are those that are live at `vertex`, the innermost first. Any further ones are left out.
    #[inline]
    pub fn load_process(
        &mut self,
        process: ProcessId,
        vertex: SymbolId,
        variables: impl Iterator<Item = Value>,
        calls: Stack,
    ) {
        let live = self.layout.variables(self.layout.lives[vertex]);
        let loaded = &mut self.processes.all[process];
        loaded.vertex = vertex;
        loaded.variables.clear();
        if process == self.processes.running {
            live.zip(variables).for_each(|(field, value)| self.slots[field.index()] = value);
            self.calls = calls;
        } else {
            loaded.variables.extend(live.zip(variables).map(|(_, value)| value));
            loaded.calls = calls;
        }
    }

    /// Makes a process the running one. No state changes by that.
    #[inline]
    pub fn switch_to(&mut self, process: ProcessId) {
        let Machine { processes, slots, calls, layout, .. } = self;
        if process == processes.running {
            return;
        }
        let leaving = &mut processes.all[processes.running];
        let take = |field: FieldId| std::mem::replace(&mut slots[field.index()], Value::UNIT);
        leaving.variables.extend(layout.variables(layout.lives[leaving.vertex]).map(take));
        std::mem::swap(calls, &mut leaving.calls);

        let coming = &mut processes.all[process];
        for (field, value) in layout.variables(layout.lives[coming.vertex]).zip(coming.variables.drain(..)) {
            std::mem::replace(&mut slots[field.index()], value).release();
        }
        std::mem::swap(calls, &mut coming.calls);
        processes.running = process;
    }

    /// Looks at the state as one process sees it. `look` must leave the data as it was.
    pub fn as_process<T>(&mut self, process: ProcessId, look: impl FnOnce(&mut Machine) -> T) -> T {
        let running = self.processes.running;
        self.switch_to(process);
        let seen = look(self);
        self.switch_to(running);
        seen
    }

    /// Like `begin`, for a step of one process.
    #[inline]
    pub fn begin_turn(&mut self, process: ProcessId) {
        self.begin();
        let previous = self.processes.running;
        self.switch_to(process);
        self.journal.note_turn(Turn { process, from: self.processes.vertex(process), answer: None, previous });
    }

    /// The step has brought its process to a vertex.
    #[inline]
    pub fn end_turn(&mut self, vertex: SymbolId, answer: Option<bool>) {
        let turn = self.journal.turn.as_mut().expect("a turn has begun");
        turn.answer = answer;
        self.processes.all[turn.process].vertex = vertex;
    }

    /// What has been done since `begin`, if that is a step of a process.
    #[inline]
    pub fn turn(&self) -> Option<Turn> {
        self.journal.turn
    }

    /// The rest of the step has been undone.
    #[inline]
    pub(super) fn undo_turn(&mut self, turn: Turn) {
        self.processes.all[turn.process].vertex = turn.from;
        self.switch_to(turn.previous);
    }

    #[inline]
    pub fn has_ended(&self, process: ProcessId) -> bool {
        self.layout.routine_of(process).end == Some(self.processes.vertex(process))
    }

    #[inline]
    pub fn calls_of(&self, process: ProcessId) -> &Stack {
        if process == self.processes.running { &self.calls } else { &self.processes.all[process].calls }
    }

    /// The live ones of its innermost call, the innermost first.
    #[inline]
    pub fn variables_of(&self, process: ProcessId) -> impl Iterator<Item = (FieldId, &Value)> {
        let Process { vertex, variables, .. } = &self.processes.all[process];
        let is_running = process == self.processes.running;
        let value = move |(position, field): (usize, FieldId)| {
            (field, if is_running { &self.slots[field.index()] } else { &variables[position] })
        };
        self.layout.variables(self.layout.lives[*vertex]).enumerate().map(value)
    }

    /// Whether each process is where its namesake is, with the same variables and calls.
    pub fn has_processes_of(&self, other: &Machine) -> bool {
        self.processes.ids().all(|process| {
            self.processes.vertex(process) == other.processes.vertex(process)
                && self.variables_of(process).eq(other.variables_of(process))
                && self.calls_of(process) == other.calls_of(process)
        })
    }

    /// The innermost of `wanted` that is live in the body of the process itself.
    pub(super) fn own_variable(&self, process: ProcessId, wanted: &[FieldId]) -> Option<Value> {
        let layout = &self.layout;
        let mut frames: Vec<_> = self.calls_of(process).frames().collect();
        let own =
            frames.last().map_or(layout.lives[self.processes.vertex(process)], |frame| layout.calls[frame.call].kept);
        let mut field = layout.variables(own).find(|field| wanted.contains(field))?;
        // The argument for a `var` has moved to the callee, and maybe further.
        while let Some(frame) = frames.pop() {
            let call = &layout.calls[frame.call];
            match call.moved.iter().find(|moved| moved.variable == field) {
                Some(moved) => field = layout.routines[call.callee].parameters[moved.position],
                None => {
                    return layout
                        .variables(call.kept)
                        .position(|kept| kept == field)
                        .map(|at| frame.saved[at].clone());
                }
            }
        }
        self.variables_of(process).find(|&(live, _)| live == field).map(|(_, value)| value.clone())
    }
}
