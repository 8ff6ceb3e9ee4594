//! A state of the paper, less its data, which a `Machine` holds so that a step can change it in place.

use std::collections::HashMap;
use std::fmt;

use super::{Control, Stepper};
use crate::algorithm::Algorithm;
use crate::interpretation::{Interpretation, Live, Machine, ProcessId};
use crate::value::{Type, Typed, Value, briefs_apart};

#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub stage: Stage,
    pub control: Control,
}

/// The kind of a state, with its input and output.
#[derive(Clone, Debug, PartialEq)]
pub enum Stage {
    /// No state of the paper's: the first input has not been given.
    Start,
    Initial {
        input: Value,
    },
    Internal,
    Interaction {
        input: Value,
        output: Value,
    },
    Final {
        output: Value,
    },
}

impl Stage {
    pub fn name(&self) -> &'static str {
        match self {
            Stage::Start => "start",
            Stage::Initial { .. } => "initial",
            Stage::Internal => "internal",
            Stage::Interaction { .. } => "interaction",
            Stage::Final { .. } => "final",
        }
    }

    pub fn input(&self) -> Option<&Value> {
        match self {
            Stage::Initial { input } | Stage::Interaction { input, .. } => Some(input),
            Stage::Start | Stage::Internal | Stage::Final { .. } => None,
        }
    }

    /// Of its input, or before the run has begun of the one that it needs.
    pub fn input_type<'a>(&self, interpretation: &'a Interpretation) -> &'a Type {
        if matches!(self, Stage::Start | Stage::Initial { .. }) {
            &interpretation.first_input
        } else {
            &interpretation.input
        }
    }

    pub fn output(&self) -> Option<&Value> {
        match self {
            Stage::Final { output } | Stage::Interaction { output, .. } => Some(output),
            Stage::Start | Stage::Initial { .. } | Stage::Internal => None,
        }
    }

    #[inline]
    pub fn has_data(&self) -> bool {
        matches!(self, Stage::Internal | Stage::Interaction { .. })
    }
}

/// The printed form of a state, which is one line. `Display` gives the form that JSON has.
#[derive(Clone, Debug, PartialEq)]
pub struct Description {
    /// The vertex that comes next, where each process is, or the kind of a state that has none.
    pub place: String,
    has_vertex: bool,
    /// The output, the input and the fields. Empty if the state has none of them.
    pub values: String,
}

impl Description {
    /// As in `before divide: m = 6`. A step is named by the vertex that it applied, and this cannot be taken for one.
    pub fn in_words(&self) -> String {
        let place = if self.has_vertex { format!("before {}", self.place) } else { self.place.clone() };
        if self.values.is_empty() { place } else { format!("{place}: {}", self.values) }
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.values.is_empty() { write!(f, "{}", self.place) } else { write!(f, "{}  {}", self.place, self.values) }
    }
}

impl State {
    pub fn start(algorithm: &Algorithm) -> State {
        State { stage: Stage::Start, control: Control::at_root(algorithm) }
    }

    /// Each value is cut to `width` characters. The machine's data counts only if this stage has data.
    pub fn describe(&self, algorithm: &Algorithm, machine: &Machine, width: usize) -> Description {
        let texts =
            self.values(algorithm, machine).into_iter().map(|(name, each)| (name, each.value.brief(each.ty, width)));
        self.described(algorithm, machine, width, texts)
    }

    /// Those that a description has, in its order.
    fn values<'a>(&'a self, algorithm: &'a Algorithm, machine: &'a Machine) -> Vec<(Name<'a>, Typed<'a>)> {
        let interpretation = &algorithm.interpretation;
        let mut values = vec![];
        if let Some(value) = self.stage.output() {
            values.push((Name::Output, Typed { value, ty: &interpretation.output }));
        }
        if let Some(value) = self.stage.input() {
            values.push((Name::Input, Typed { value, ty: self.stage.input_type(interpretation) }));
        }
        if self.stage.has_data() {
            let live = if algorithm.schedule.is_some() { Live::default() } else { self.control.live(algorithm) };
            for index in interpretation.visible(live) {
                let (field, value) = (&interpretation.fields[index], &machine.data()[index]);
                values.push((Name::Field(&field.name), Typed { value, ty: &field.ty }));
            }
            for process in algorithm.processes() {
                let parameters = &interpretation.layout.routine_of(process).parameters;
                let seen = interpretation.locals(Control::of_process(process, machine).live(algorithm));
                let first = values.len();
                for (variable, value) in machine.variables_of(process) {
                    if seen.contains(&variable.index()) && !parameters.contains(&variable) {
                        let field = &interpretation.fields[variable.index()];
                        let name = Name::Local { process: algorithm.process_name(process), local: &field.name };
                        values.push((name, Typed { value, ty: &field.ty }));
                    }
                }
                values[first..].reverse();
            }
        }
        values
    }

    fn described<'a>(
        &self,
        algorithm: &Algorithm,
        machine: &Machine,
        width: usize,
        texts: impl Iterator<Item = (Name<'a>, String)>,
    ) -> Description {
        let mut values = vec![];
        let mut fields = vec![];
        for (name, text) in texts {
            match name {
                Name::Output => values.push(format!("out {text}")),
                Name::Input => values.push(format!("in {text}")),
                Name::Field(name) => fields.push(format!("{name} = {text}")),
                Name::Local { process, local } => fields.push(format!("{process}.{local} = {text}")),
            }
        }
        if algorithm.schedule.is_some() {
            cut_short(&mut fields, algorithm.interpretation.layout.declared.saturating_add(width));
        }
        if !fields.is_empty() {
            values.push(fields.join(", "));
        }
        if self.stage.has_data() && algorithm.graph[self.control.vertex].is_scheduled {
            let mut places: Vec<String> =
                algorithm.processes().map(|process| whereabouts(process, algorithm, machine)).collect();
            cut_short(&mut places, width);
            return Description { place: places.join(" "), has_vertex: false, values: values.join("  ") };
        }
        let has_vertex = self.stage.has_data();
        let place = if has_vertex { self.control.name(algorithm) } else { self.stage.name() };
        Description { place: place.into(), has_vertex, values: values.join("  ") }
    }
}

/// As in `P[0]@wait`, `P[0]@12` or `P[0]:ended`.
fn whereabouts(process: ProcessId, algorithm: &Algorithm, machine: &Machine) -> String {
    let name = algorithm.process_name(process);
    if machine.has_ended(process) {
        return format!("{name}:ended");
    }
    format!("{name}@{}", algorithm.place_name(Control::of_process(process, machine).vertex))
}

fn cut_short(parts: &mut Vec<String>, most: usize) {
    if parts.len() > most {
        parts.truncate(most);
        parts.push("…".into());
    }
}

/// What a value of a state is called.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name<'a> {
    Output,
    Input,
    Field(&'a str),
    Local { process: &'a str, local: &'a str },
}

impl Stepper {
    /// `describe`, with each long value cut so that what tells it from its namesake in `other` stays in view.
    pub fn describe_beside(&self, other: &Stepper, width: usize) -> Description {
        let namesakes: HashMap<Name, Typed> =
            other.state.values(&other.algorithm, &other.machine).into_iter().collect();
        let texts = self.state.values(&self.algorithm, &self.machine).into_iter().map(|(name, own)| {
            let text = match namesakes.get(&name) {
                Some(&namesake) if namesake.value != own.value => briefs_apart(&[own, namesake], width).swap_remove(0),
                Some(_) | None => own.value.brief(own.ty, width),
            };
            (name, text)
        });
        self.state.described(&self.algorithm, &self.machine, width, texts)
    }
}
