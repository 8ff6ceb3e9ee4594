//! Frames, and the line that a program stands at.

use super::lines::{Lines, width};
use super::{Tone, counted, listing};
use crate::algorithm::{Algorithm, Form, VertexId};
use crate::debugger::{CallStack, Frame, StackRow};
use crate::interpretation::{Binding, ProcedureId, ProcessId};
use crate::run::Stepper;

const LOCALS_IN_ROW: usize = 8;
const PROCEDURES_IN_GAP: usize = 4;

/// As in `low = 0, high = 2`.
pub fn locals(frame: &Frame, algorithm: &Algorithm) -> String {
    let is_told = |local: &&Binding| !algorithm.interpretation.layout.is_key_of_process(local.field);
    let locals: Vec<Binding> = frame.activation.locals.iter().filter(is_told).cloned().collect();
    let (listed, unlisted) = locals.split_at(locals.len().min(LOCALS_IN_ROW));
    let text = algorithm.interpretation.show_data(listed, width::IN_TRACE);
    if unlisted.is_empty() { text } else { format!("{text}, and {} more", unlisted.len()) }
}

/// `start`, and after a colon the `locals` if there are any.
pub fn with_locals(start: String, frame: &Frame, algorithm: &Algorithm) -> String {
    let locals = locals(frame, algorithm);
    if locals.is_empty() { start } else { format!("{start}: {locals}") }
}

/// A vertex of a program, as in `line 12` or with a label `line 12 (wait)`.
pub fn place(vertex: VertexId, algorithm: &Algorithm) -> String {
    let line = algorithm.line(vertex).expect("the vertex is of a program").to_string();
    let name = algorithm.place_name(vertex);
    if name == line { format!("line {line}") } else { format!("line {line} ({name})") }
}

pub fn row(row: &StackRow, algorithm: &Algorithm) -> String {
    match row {
        StackRow::Frame(frame) => frame_row(frame, algorithm),
        StackRow::Gap(counts) => gap_row(counts, algorithm),
    }
}

/// The locals of a call that are no parameters, as in `i = 3, j = 4`.
pub fn beyond_parameters(locals: &[Binding], procedure: ProcedureId, algorithm: &Algorithm) -> String {
    let parameters = &algorithm.interpretation.layout.routines[procedure].parameters;
    let is_own = |local: &&Binding| parameters.iter().all(|parameter| parameter.index() != local.field);
    let own: Vec<Binding> = locals.iter().filter(is_own).take(LOCALS_IN_ROW).cloned().collect();
    algorithm.interpretation.show_data(&own, width::IN_BRANCH)
}

/// As in `#1 sort, line 21: low = 0, high = 2`.
fn frame_row(frame: &Frame, algorithm: &Algorithm) -> String {
    let name = algorithm.procedure_name(frame.vertex()).expect("a frame is of a program");
    let line = algorithm.line(frame.vertex()).expect("a frame is of a program");
    with_locals(format!("#{} {name}, line {line}", frame.number), frame, algorithm)
}

/// The same for a chart, where the converted text is not in view.
fn shape_row(frame: &Frame, algorithm: &Algorithm) -> String {
    let place = algorithm.source.place(algorithm.graph[frame.vertex()].span);
    with_locals(format!("#{} {place}", frame.number), frame, algorithm)
}

/// As in `… 990 frames: 495 of even, 495 of odd`.
pub fn gap_row(counts: &[(ProcedureId, usize)], algorithm: &Algorithm) -> String {
    let name = |procedure: ProcedureId| &algorithm.interpretation.layout.routines[procedure].name;
    let frames = counted(counts.iter().map(|&(_, count)| count as u64).sum::<u64>(), "frame");
    if let [(only, _)] = counts {
        return format!("… {frames} of {}", name(*only));
    }
    let mut parts: Vec<String> = (counts.iter().take(PROCEDURES_IN_GAP))
        .map(|&(procedure, count)| format!("{} of {}", super::grouped(count as u64), name(procedure)))
        .collect();
    parts.extend((counts.len() > PROCEDURES_IN_GAP).then(|| "others".into()));
    format!("… {frames}: {}", parts.join(", "))
}

/// The calls that have led the run or one process to a state, as indented lines with the innermost first. There are
/// none outside a call, and none for a run of processes as a whole.
pub fn calls(stepper: &Stepper, process: Option<ProcessId>) -> Vec<String> {
    let algorithm = &*stepper.algorithm;
    let stack = CallStack::of(stepper, process);
    if stack.depth() == 0 || process.is_none() && algorithm.schedule.is_some() {
        return vec![];
    }
    let line = |each: &StackRow| match each {
        StackRow::Frame(frame) if algorithm.source.is_converted() => format!("  {}", shape_row(frame, algorithm)),
        StackRow::Frame(_) | StackRow::Gap(_) => format!("  {}", row(each, algorithm)),
    };
    stack.rows(0).iter().map(line).collect()
}

/// As in `in sort, 2 calls deep`, `in P[0]` or `in sort of P[0], 1 call deep`.
pub fn in_call(procedure: &str, depth: usize, process: Option<&str>) -> String {
    let owner = process.map_or(String::new(), |process| format!(" of {process}"));
    if depth == 0 {
        format!("in {}", process.unwrap_or(procedure))
    } else {
        format!("in {procedure}{owner}, {} deep", counted(depth as u64, "call"))
    }
}

pub fn no_frames(algorithm: &Algorithm) -> &'static str {
    match algorithm.form() {
        Form::Graph => "a graph makes no calls, so it has no frames; `trace` shows the last steps",
        Form::Main => "there are no frames before `main` begins or after it ends",
        Form::Processes => "a process has no frames before it begins or after it ends",
    }
}

pub fn list(lines: &mut Lines, rows: &[StackRow], selected: usize, algorithm: &Algorithm) {
    if rows.is_empty() {
        lines.say(Tone::Faint, no_frames(algorithm));
    }
    for row in rows {
        match row {
            StackRow::Frame(frame) if frame.number == selected => {
                lines.say(Tone::Heading, format!("* {}", frame_row(frame, algorithm)))
            }
            StackRow::Frame(frame) => lines.say(Tone::Plain, format!("  {}", frame_row(frame, algorithm))),
            StackRow::Gap(counts) => lines.say(Tone::Faint, format!("  {}", gap_row(counts, algorithm))),
        }
    }
}

pub fn selected(lines: &mut Lines, frame: &Frame, algorithm: &Algorithm) {
    lines.say(Tone::Heading, frame_row(frame, algorithm));
    statement(lines, frame.vertex(), algorithm);
}

/// The line of the source that a vertex of a program is on.
pub fn statement(lines: &mut Lines, vertex: VertexId, algorithm: &Algorithm) {
    if let Some(number) = algorithm.line(vertex) {
        lines.say(Tone::Faint, listing::source_line(number, &algorithm.source, width::AT_EVERY_STOP));
    }
}
