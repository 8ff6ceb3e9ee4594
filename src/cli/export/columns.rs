//! The parts of a state that the exports of a run have, besides its kind and its vertex.

use std::collections::HashSet;

use indexmap::IndexMap;

use crate::algorithm::{Algorithm, Form};
use crate::debugger::CallStack;
use crate::interpretation::ProcessId;
use crate::run::{Stage, Stepper};
use crate::value::{Type, Value};

pub(super) struct Columns {
    pub step: String,
    pub kind: String,
    pub vertex: String,
    /// The input, the output, what only some files have, the fields and the locals.
    pub values: Vec<Column>,
}

pub(super) struct Column {
    pub name: String,
    pub ty: Type,
    pub content: Content,
}

pub(super) enum Content {
    Input,
    Output,
    Line,
    /// How many calls have not returned.
    Depth,
    /// The text that the step has printed.
    Printed,
    Field(usize),
    /// The variables of one name and type, of which at most one can be seen at a time.
    Local(Vec<usize>),
    /// The process that has made the step.
    Mover,
    /// Where a process stands: a label, a line, or `ended`.
    Place(ProcessId),
    /// As `Local`, in the body of one process.
    OwnLocal(ProcessId, Vec<usize>),
}

impl Content {
    /// Whether its value is a name of the source, which needs no quotes.
    pub fn is_name(&self) -> bool {
        matches!(self, Content::Mover | Content::Place(_))
    }
}

/// Variables in order, by their names and types.
fn alike(variables: impl Iterator<Item = usize>, algorithm: &Algorithm) -> IndexMap<(&str, &Type), Vec<usize>> {
    let mut alike = IndexMap::<_, Vec<usize>>::new();
    for variable in variables {
        let field = &algorithm.interpretation.fields[variable];
        alike.entry((field.name.as_str(), &field.ty)).or_default().push(variable);
    }
    alike
}

/// For each process its place and then its locals, with names that may clash.
fn columns_of_processes(algorithm: &Algorithm) -> Vec<Column> {
    let mut columns = vec![];
    let mut of_family = IndexMap::new();
    for (process, member) in algorithm.interpretation.layout.members.iter_enumerated() {
        if member.family.first == process {
            of_family = alike(algorithm.own_variables(process).into_iter(), algorithm);
        }
        columns.push(Column { name: member.name.to_string(), ty: Type::Str, content: Content::Place(process) });
        columns.extend(of_family.iter().map(|(&(name, ty), variables)| Column {
            name: format!("{}.{name}", member.name),
            ty: ty.clone(),
            content: Content::OwnLocal(process, variables.clone()),
        }));
    }
    columns
}

impl Columns {
    /// A field may be called `input` or `step`, and then the part of that name gives way. So does a local whose name is
    /// that of a field, or of an earlier local of another type.
    pub fn of(algorithm: &Algorithm) -> Columns {
        let interpretation = &algorithm.interpretation;
        let declared = &interpretation.fields[..interpretation.layout.declared];
        let mut taken: HashSet<String> = declared.iter().map(|field| field.name.clone()).collect();
        let mut free = |name: &str| {
            let mut name = name.to_string();
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        };

        let locals: Vec<Column> = if algorithm.schedule.is_some() {
            let columns = columns_of_processes(algorithm).into_iter();
            columns.map(|column| Column { name: free(&column.name), ..column }).collect()
        } else {
            let variables = declared.len()..interpretation.fields.len();
            (alike(variables.filter(|&variable| interpretation.fields[variable].has_name()), algorithm).into_iter())
                .map(|((name, ty), fields)| Column {
                    name: free(name),
                    ty: ty.clone(),
                    content: Content::Local(fields),
                })
                .collect()
        };

        let mut parts = vec![
            ("input", interpretation.input.clone(), Content::Input),
            ("output", interpretation.output.clone(), Content::Output),
        ];
        match algorithm.form() {
            Form::Graph => {}
            Form::Main => parts.extend([("line", Type::INT, Content::Line), ("depth", Type::INT, Content::Depth)]),
            Form::Processes => parts.push(("moved", Type::Str, Content::Mover)),
        }
        if interpretation.outputs_text {
            parts.push(("printed", Type::Str, Content::Printed));
        }
        let [step, kind, vertex] = ["step", "kind", "vertex"].map(&mut free);
        let parts = parts.into_iter().map(|(name, ty, content)| Column { name: free(name), ty, content });
        let fields = declared.iter().enumerate().map(|(index, field)| Column {
            name: field.name.clone(),
            ty: field.ty.clone(),
            content: Content::Field(index),
        });
        Columns { step, kind, vertex, values: parts.chain(fields).chain(locals).collect() }
    }

    /// Of all but the step.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        [&self.kind, &self.vertex].into_iter().chain(self.values.iter().map(|column| &column.name))
    }
}

/// A state that is exported.
pub(super) struct Entry<'a> {
    pub stepper: &'a Stepper,
    /// It counts the states that are written, from 0.
    pub index: u64,
    /// Where the run's text ended in the state before.
    pub printed_before: u64,
}

impl Entry<'_> {
    /// Each column with its value, if the state has one.
    pub fn cells<'c>(&self, columns: &'c Columns) -> impl Iterator<Item = (&'c Column, Option<Value>)> {
        let stepper = self.stepper;
        let algorithm = &*stepper.algorithm;
        let has_data = stepper.stage().has_data();
        let locals = if has_data { algorithm.interpretation.locals(stepper.control().live(algorithm)) } else { vec![] };
        columns.values.iter().map(move |column| {
            let value = match &column.content {
                // The `()` of a `main` that speaks first is no value of the input type.
                Content::Input
                    if algorithm.interpretation.speaks_first && matches!(stepper.stage(), Stage::Initial { .. }) =>
                {
                    None
                }
                Content::Input => stepper.stage().input().cloned(),
                Content::Output => stepper.stage().output().cloned(),
                Content::Line => stepper.control().line(algorithm).filter(|_| has_data).map(Value::from),
                Content::Depth => has_data.then(|| stepper.depth().into()),
                Content::Printed => {
                    let printed = stepper.machine.printed();
                    let text = printed.from(self.printed_before.max(printed.since()));
                    (!text.is_empty()).then(|| Value::string(&text))
                }
                Content::Mover => {
                    let turn = stepper.last_step().and_then(|last| last.turn);
                    turn.map(|turn| Value::string(algorithm.process_name(turn.process)))
                }
                Content::Place(_) | Content::OwnLocal(..) if !has_data => None,
                &Content::Place(process) if stepper.machine.has_ended(process) => Some(Value::string("ended")),
                &Content::Place(process) => {
                    Some(Value::string(&algorithm.place_name(stepper.control_of(Some(process)).current_vertex())))
                }
                Content::OwnLocal(process, fields) => {
                    let stack = CallStack::of(stepper, Some(*process));
                    let body = stack.frames(|number| number == stack.depth()).next();
                    let mut locals = body.into_iter().flat_map(|frame| frame.activation.locals);
                    locals.find(|local| fields.contains(&local.field)).map(|local| local.value)
                }
                Content::Field(field) => stepper.data().map(|data| data[*field].clone()),
                Content::Local(fields) => {
                    let seen = locals.iter().find(|field| fields.binary_search(field).is_ok());
                    seen.map(|&field| stepper.machine.data()[field].clone())
                }
            };
            (column, value)
        })
    }
}
