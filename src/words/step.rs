//! One step: the answer that it takes, what it would do, and what it did. Each value is cut to `width` characters.

use std::fmt::Display;

use super::{counted, processes};
use crate::algorithm::{Algorithm, Form};
use crate::debugger::{DataChange, Listed, Row};
use crate::diagram::answer_word;
use crate::interpretation::ProcessId;
use crate::run::{Choice, Control, Decision, Effect, Label, Stage, Step, StepKind, Stepper};
use crate::value::{Change, Typed, Value, briefs_apart, escape_controls, shorten};

const CHANGES_IN_PREVIEW: usize = 8;
const CHANGES_IN_ROW: usize = 12;
/// In characters, as one step may make thousands.
const PICKS_IN_ROW: usize = 400;
/// The width of the column of statements in a trace. Those of processes are cut to it, and others push it aside.
const STATEMENT_COLUMN: usize = 24;

/// Whether the first input is one that nobody has given, and so is not worth telling.
pub(super) fn begins_unasked(algorithm: &Algorithm) -> bool {
    algorithm.interpretation.speaks_first
        || algorithm.schedule.is_some() && algorithm.interpretation.given_input().is_some()
}

/// One that follows an output. The line of a `read` has no quotes.
pub(super) fn input(value: &Value, algorithm: &Algorithm, width: usize) -> String {
    if algorithm.interpretation.reads_lines && matches!(value, Value::List(line) if line.len() > 0) {
        escape_controls(&shorten(&value.characters().take(width.saturating_add(1)).collect::<String>(), width))
    } else {
        value.brief(&algorithm.interpretation.input, width)
    }
}

/// As a user would type it.
pub fn decision(decision: &Decision, algorithm: &Algorithm, width: usize) -> String {
    match decision {
        Decision::Input(value) => input(value, algorithm, width),
        Decision::Choice(choice) => choice.name(algorithm),
    }
}

/// As in `n 3 → 4` or `yes, so divide`.
pub fn effect(effect: &Effect, algorithm: &Algorithm, width: usize) -> String {
    let interpretation = &algorithm.interpretation;
    match effect {
        Effect::Builds(data) if data.is_empty() => "changes nothing".into(),
        Effect::Builds(data) => format!("builds {}", interpretation.show_data(data, width)),
        Effect::Changes(changes) if changes.is_empty() => "changes nothing".into(),
        Effect::Changes(changes) => described(changes, algorithm, width, CHANGES_IN_PREVIEW).join(", "),
        Effect::Answers { answer, next } => format!("{}, so {}", answer_word(*answer), next.name(algorithm)),
        Effect::Outputs(_) if interpretation.outputs_text => "waits for an input".into(),
        Effect::Ends(_) if interpretation.outputs_text => "ends the run".into(),
        Effect::Outputs(output) => format!("outputs {}", output.brief(&interpretation.output, width)),
        Effect::Ends(output) => format!("ends with {}", output.brief(&interpretation.output, width)),
        Effect::Faults(fault) => format!("faults: {}", fault.message),
    }
}

/// One phrase for each of the first `most` changes, or one for the whole data.
pub(super) fn data_change(data: &DataChange, algorithm: &Algorithm, width: usize, most: usize) -> Vec<String> {
    let interpretation = &algorithm.interpretation;
    match data {
        DataChange::Whole(data) if data.is_empty() => vec![],
        DataChange::Whole(data) => vec![interpretation.show_data(data, width)],
        DataChange::Parts(changes) => described(changes, algorithm, width, most),
    }
}

fn described(changes: &[Change], algorithm: &Algorithm, width: usize, most: usize) -> Vec<String> {
    phrases(changes, most, |change, among| algorithm.interpretation.describe(change, width, among))
}

/// One for each of the first `most` changes, and one that counts the others. `describe` also gets all that are shown.
pub(super) fn phrases(changes: &[Change], most: usize, describe: impl Fn(&Change, &[Change]) -> String) -> Vec<String> {
    let (shown, others) = changes.split_at(most.min(changes.len()));
    let mut phrases: Vec<String> = shown.iter().map(|change| describe(change, shown)).collect();
    if !others.is_empty() {
        phrases.push(format!("and {}", counted(others.len() as u64, "more change")));
    }
    phrases
}

/// A row of a trace. Unlike a `Row` it is small, and holds no value of the run.
#[derive(Clone, Debug, PartialEq)]
pub struct RowText {
    pub step: Step,
    pub computational_step: Step,
    /// The vertex whose symbol the step applied. It is empty for step 0.
    pub vertex: String,
    pub line: Option<usize>,
    pub process: Option<ProcessId>,
    pub is_test: bool,
    pub is_decision: bool,
    pub effect: String,
}

impl RowText {
    pub fn of(row: &Row, algorithm: &Algorithm, width: usize) -> RowText {
        let output = row.stage.output().map(|output| output.brief(&algorithm.interpretation.output, width));
        RowText::with_output(row, output, algorithm, width)
    }

    /// `output` is the printed form of the row's.
    fn with_output(row: &Row, output: Option<String>, algorithm: &Algorithm, width: usize) -> RowText {
        let from = row.last_step.as_ref().map(|last| &last.from);
        let effect = match (&row.made, &row.stage) {
            (Some(made), _) => processes::effect_of_move(made, &row.data, algorithm, width),
            (None, Stage::Initial { .. }) if algorithm.schedule.is_some() && begins_unasked(algorithm) => {
                "begins".into()
            }
            (None, _) => RowText::effect(row, output, algorithm, width),
        };
        RowText {
            step: row.step,
            computational_step: row.computational_step,
            vertex: from.map_or("", |from| from.name(algorithm)).into(),
            line: from.and_then(|from| line_of(from, algorithm)),
            process: row.made.as_ref().map(|made| made.process),
            is_test: row.is_test(),
            is_decision: row.is_decision(),
            effect,
        }
    }

    fn effect(row: &Row, output: Option<String>, algorithm: &Algorithm, width: usize) -> String {
        let interpretation = &algorithm.interpretation;
        let mut parts = vec![];
        if let Some(output) = output {
            parts.push(format!("out {output}"));
        }
        if let Some(input) = row.stage.input() {
            parts.push(format!("in {}", input.brief(row.stage.input_type(interpretation), width)));
        }
        parts.extend(data_change(&row.data, algorithm, width, CHANGES_IN_ROW));
        match row.last_step.as_ref().map(|last| &last.label) {
            Some(Label::Answer(answer)) => parts.push(answer_word(*answer).into()),
            Some(Label::Choice(choice)) => {
                parts.push(format!("chose {}", shorten(&choice.name(algorithm), PICKS_IN_ROW)))
            }
            Some(Label::Only | Label::Input(_)) | None => {}
        }
        parts.join(", ")
    }

    pub fn number(&self, kind: StepKind) -> Step {
        match kind {
            StepKind::Algorithmic => self.step,
            StepKind::Computational => self.computational_step,
        }
    }

    /// The row in columns, numbered in steps of this kind.
    pub fn line(&self, kind: StepKind, algorithm: &Algorithm) -> String {
        columns(self.number(kind), &origin(self.process, self.line, &self.vertex, algorithm), &self.effect)
    }
}

fn columns(number: impl Display, vertex: &str, effect: &str) -> String {
    format!("{number:>5}  {vertex:<14} {effect}").trim_end().into()
}

/// The `ini` and the `fin` of processes need not be written anywhere.
fn line_of(control: &Control, algorithm: &Algorithm) -> Option<usize> {
    control.line(algorithm).filter(|_| algorithm.graph[control.current_vertex()].procedure.is_some())
}

/// The columns that say where a step is from. The vertices of a program need not have different names, so it has one
/// for the line.
fn origin(process: Option<ProcessId>, line: Option<usize>, vertex: &str, algorithm: &Algorithm) -> String {
    let line = line.map_or(String::new(), |line| format!("line {line}"));
    match algorithm.form() {
        Form::Graph => vertex.into(),
        Form::Main => format!("{line:<8} {vertex:<STATEMENT_COLUMN$} "),
        Form::Processes => {
            let name = process.map_or("", |process| algorithm.process_name(process));
            let width = processes::name_width(algorithm);
            format!("{name:width$}  {line:<8} {:<STATEMENT_COLUMN$} ", shorten(vertex, STATEMENT_COLUMN))
        }
    }
}

/// A line of the trace of a run that the command line has made, or that a search has found.
pub fn listed_line(listed: &Listed, algorithm: &Algorithm, kind: StepKind, width: usize) -> String {
    match listed {
        Listed::Step(row) => RowText::of(row, algorithm, width).line(kind, algorithm),
        Listed::Gap { steps, data } => {
            let effect = data_change(data, algorithm, width, CHANGES_IN_ROW).join(", ");
            columns('…', &origin(None, None, &counted(*steps as u64, "step"), algorithm), &effect)
        }
    }
}

/// The line of the next step of a run, which cannot be made, or not with this choice.
pub fn faulting_line(step: Step, stepper: &Stepper, choice: Option<&Choice>) -> String {
    let algorithm = &*stepper.algorithm;
    let process = choice.and_then(|choice| choice.process(algorithm));
    let from = stepper.control_of(process);
    let name = choice.map(|choice| choice.name(algorithm));
    let picks = name.filter(|name| process.is_none_or(|process| name != algorithm.process_name(process)));
    let effect = picks.map_or("faults".into(), |picks| format!("faults on choosing {}", shorten(&picks, PICKS_IN_ROW)));
    columns(step, &origin(process, line_of(&from, algorithm), from.name(algorithm), algorithm), &effect)
}

/// One cell for each of two runs at the same line. Long outputs are cut so that what tells them apart stays.
pub fn side_by_side(lines: [&Listed; 2], algorithms: [&Algorithm; 2], width: usize) -> [String; 2] {
    let output = |side: usize| match lines[side] {
        Listed::Step(row) => {
            row.stage.output().map(|value| Typed { value, ty: &algorithms[side].interpretation.output })
        }
        Listed::Gap { .. } => None,
    };
    let outputs: Vec<Typed> = (0..2).filter_map(output).collect();
    let mut outputs = briefs_apart(&outputs, width).into_iter();
    [0, 1].map(|side| match lines[side] {
        Listed::Step(row) => {
            let output = row.stage.output().and_then(|_| outputs.next());
            let RowText { process, vertex, effect, .. } = RowText::with_output(row, output, algorithms[side], width);
            let name = process.map_or("", |process| algorithms[side].process_name(process));
            format!("{name}  {vertex}  {effect}").trim().into()
        }
        Listed::Gap { data, .. } => data_change(data, algorithms[side], width, CHANGES_IN_ROW).join(", "),
    })
}
