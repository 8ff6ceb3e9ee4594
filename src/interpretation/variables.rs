//! The data of a state as people see it: the declared fields, and the live variables that have names.

use foldhash::HashSet;

use super::machine::{Halt, Machine};
use super::stack::Frame;
use super::transfer::Transfer;
use super::tree::{FieldId, Live, ProcessId, SymbolId};
use super::{Expression, Interpretation};
use crate::value::{Change, ChangeKind, Part, Value};

/// A field or a variable with its value.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub field: usize,
    pub value: Value,
}

/// A call that has not returned, or `main`.
#[derive(Clone, Debug, PartialEq)]
pub struct Activation {
    /// Where it stands, which for all but the innermost is at a call.
    pub vertex: SymbolId,
    pub live: Live,
    /// Those that can be seen, the outermost first.
    pub locals: Vec<Binding>,
}

impl Machine {
    /// Evaluates as if these variables had these values, as they have in a frame that is not the innermost.
    pub fn evaluate_with(&mut self, expression: &Expression, variables: &[Binding]) -> Result<Value, Halt> {
        let swap = |machine: &mut Machine, Binding { field, value }| Binding {
            field,
            value: std::mem::replace(&mut machine.slots[field], value),
        };
        let own: Vec<Binding> = variables.iter().map(|variable| swap(self, variable.clone())).collect();
        let value = self.evaluate(expression);
        for variable in own.into_iter().rev() {
            swap(self, variable);
        }
        value
    }
}

impl Interpretation {
    /// The live variables that have a name and that no other hides, the outermost first.
    pub fn locals(&self, live: Live) -> Vec<usize> {
        if live.innermost.is_none() {
            return vec![];
        }
        let mut names = HashSet::default();
        let is_seen = |&field: &usize| self.fields[field].has_name() && names.insert(&self.fields[field].name);
        let mut locals: Vec<usize> = self.layout.variables(live).map(FieldId::index).filter(is_seen).collect();
        locals.reverse();
        locals
    }

    /// The declared fields, and then the `locals`.
    pub fn visible(&self, live: Live) -> impl Iterator<Item = usize> + use<> {
        (0..self.layout.declared).chain(self.locals(live))
    }

    /// The `locals` of the innermost call of a process, with their values.
    pub fn locals_of(&self, machine: &Machine, process: ProcessId) -> Vec<Binding> {
        let seen = self.locals(self.layout.lives[machine.processes().vertex(process)]);
        let variables = machine.variables_of(process).filter(|(field, _)| seen.contains(&field.index()));
        let mut locals: Vec<_> =
            variables.map(|(field, value)| Binding { field: field.index(), value: value.clone() }).collect();
        locals.reverse();
        locals
    }

    /// `data` has a value for each field.
    pub fn bindings(&self, live: Live, data: &[Value]) -> Vec<Binding> {
        self.visible(live).map(|field| Binding { field, value: data[field].clone() }).collect()
    }

    /// Those of the run or of one process whose numbers are wanted. Number 0 is the innermost, which is at `vertex`
    /// with `live`. Each costs only its own variables.
    pub fn activations<'a>(
        &'a self,
        machine: &'a Machine,
        process: Option<ProcessId>,
        vertex: SymbolId,
        live: Live,
        is_wanted: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = (usize, Activation)> {
        let binding = |(field, value): (FieldId, &Value)| Binding { field: field.index(), value: value.clone() };
        let mut callee: Vec<Binding> = match process {
            Some(process) => machine.variables_of(process).map(binding).collect(),
            None => self.layout.variables(live).map(|field| binding((field, &machine.data()[field.index()]))).collect(),
        };
        let calls = process.map_or(machine.calls(), |process| machine.calls_of(process));
        let innermost = (vertex, live, callee.clone());
        let is_innermost_wanted = is_wanted(0);
        let waiting = (1..).zip(calls.frames()).filter_map(move |(number, frame)| {
            // Its caller needs its variables only for a `var` argument.
            let has_var = || frame.below.top().is_some_and(|below| !self.layout.calls[below.call].moved.is_empty());
            let is_wanted = is_wanted(number);
            if is_wanted || has_var() {
                callee = self.variables_of(frame, &callee);
            }
            let call = &self.layout.calls[frame.call];
            is_wanted.then(|| (number, (call.vertex, call.kept, callee.clone())))
        });
        let all = is_innermost_wanted.then_some((0, innermost)).into_iter().chain(waiting);
        all.map(|(number, (vertex, live, mut variables))| {
            let seen = self.locals(live);
            variables.retain(|variable| seen.contains(&variable.field));
            variables.reverse();
            (number, Activation { vertex, live, locals: variables })
        })
    }

    /// The innermost first. A `var` argument has the value that the callee's parameter has now.
    fn variables_of(&self, frame: &Frame, callee: &[Binding]) -> Vec<Binding> {
        let call = &self.layout.calls[frame.call];
        let parameters = &self.layout.routines[call.callee].parameters;
        let binding = |(field, saved): (FieldId, &Value)| {
            let moved_to =
                call.moved.iter().find(|moved| moved.variable == field).map(|moved| parameters[moved.position]);
            let parameter = moved_to.and_then(|parameter| callee.iter().find(|each| each.field == parameter.index()));
            Binding { field: field.index(), value: parameter.map_or(saved, |parameter| &parameter.value).clone() }
        };
        self.layout.variables(call.kept).zip(&frame.saved).map(binding).collect()
    }

    /// What the machine's step has changed, which led from a vertex with `before` to one with `after`. A variable that
    /// has come into being, or back from a callee, is told with its whole value.
    pub fn changes(&self, machine: &Machine, before: Live, after: Live) -> Vec<Change> {
        let before = machine.turn().map_or(before, |turn| self.layout.lives[turn.from]);
        let was_here = |field: usize| match machine.journal.transfer {
            _ if field < self.layout.declared => true,
            None => self.layout.variables(before).any(|known| known.index() == field),
            Some(Transfer::Called) => false,
            Some(Transfer::Returned { call, .. }) => {
                let call = &self.layout.calls[call];
                self.layout.variables(call.kept).any(|known| known.index() == field)
                    && call.moved.iter().all(|moved| moved.variable.index() != field)
            }
        };
        let mut changes = vec![];
        for field in self.visible(after) {
            if was_here(field) {
                machine.changes_of(field, &self.fields[field].ty, &mut changes);
            } else {
                changes
                    .push(Change { part: Part::whole(field), kind: ChangeKind::Added(machine.data()[field].clone()) });
            }
        }
        changes
    }

    /// What differs between the data of two states.
    pub fn differences(&self, before: &[Binding], after: &[Binding]) -> Vec<Change> {
        let mut changes = vec![];
        for (position, Binding { field, value }) in after.iter().enumerate() {
            let is_same = |old: &&Binding| old.field == *field;
            match before.get(position).filter(is_same).or_else(|| before.iter().find(is_same)) {
                Some(old) => Part::whole(*field).differences(&old.value, value, &self.fields[*field].ty, &mut changes),
                None => changes.push(Change { part: Part::whole(*field), kind: ChangeKind::Added(value.clone()) }),
            }
        }
        changes
    }

    /// As in `m = 6, n = 4`.
    pub fn show_data(&self, data: &[Binding], width: usize) -> String {
        let show = |Binding { field, value }: &Binding| {
            format!("{} = {}", self.fields[*field].name, value.brief(&self.fields[*field].ty, width))
        };
        data.iter().map(show).collect::<Vec<_>>().join(", ")
    }
}
