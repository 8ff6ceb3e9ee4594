//! Frames, and the line that a program stands at.

use super::lines::{Lines, width};
use super::{Tone, counted, listing};
use crate::algorithm::{Algorithm, Form, VertexId};
use crate::debugger::{Frame, StackRow, stack_rows};
use crate::interpretation::ProcedureId;
use crate::run::Stepper;

const LOCALS_IN_ROW: usize = 8;
const PROCEDURES_IN_GAP: usize = 4;

/// As in `low = 0, high = 2`.
pub fn locals(frame: &Frame, algorithm: &Algorithm) -> String {
    let locals = &frame.activation.locals;
    let (listed, unlisted) = locals.split_at(locals.len().min(LOCALS_IN_ROW));
    let text = algorithm.interpretation.show_data(listed, width::IN_TRACE);
    if unlisted.is_empty() { text } else { format!("{text}, and {} more", unlisted.len()) }
}

/// As in `#1 sort, line 21: low = 0, high = 2`.
fn frame_row(frame: &Frame, algorithm: &Algorithm) -> String {
    let name = algorithm.procedure_name(frame.vertex()).expect("a frame is of a program");
    let line = algorithm.line(frame.vertex()).expect("a frame is of a program");
    let locals = locals(frame, algorithm);
    format!("#{} {name}, line {line}{}{locals}", frame.number, if locals.is_empty() { "" } else { ": " })
}

/// The same for a chart, where the converted text is not in view.
fn shape_row(frame: &Frame, algorithm: &Algorithm) -> String {
    let place = algorithm.source.place(algorithm.graph[frame.vertex()].span);
    let locals = locals(frame, algorithm);
    format!("#{} {place}{}{locals}", frame.number, if locals.is_empty() { "" } else { ": " })
}

/// As in `… 990 frames: 495 of even, 495 of odd`.
fn gap_row(counts: &[(ProcedureId, usize)], algorithm: &Algorithm) -> String {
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

/// The calls that have led to a state, as indented lines with the innermost first.
pub fn calls(stepper: &Stepper) -> Vec<String> {
    let line = |row: &StackRow| match row {
        StackRow::Frame(frame) if stepper.algorithm.source.is_converted() => {
            format!("  {}", shape_row(frame, &stepper.algorithm))
        }
        StackRow::Frame(frame) => format!("  {}", frame_row(frame, &stepper.algorithm)),
        StackRow::Gap(counts) => format!("  {}", gap_row(counts, &stepper.algorithm)),
    };
    stack_rows(stepper, 0).iter().map(line).collect()
}

/// As in `in sort, 2 calls deep`.
pub fn in_call(procedure: &str, depth: usize) -> String {
    if depth == 0 {
        format!("in {procedure}")
    } else {
        format!("in {procedure}, {} deep", counted(depth as u64, "call"))
    }
}

pub fn no_frames(algorithm: &Algorithm) -> &'static str {
    if algorithm.form() == Form::Graph {
        "a graph makes no calls, so it has no frames; `trace` shows the last steps"
    } else {
        "there are no frames before `main` begins or after it ends"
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
