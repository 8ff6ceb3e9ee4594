//! The frames that are in sight.

use crate::algorithm::{Algorithm, VertexId};
use crate::debugger::{self, Debugger};
use crate::sort::Sort;

use crate::tui::view::{Argument, CallsForm, Frame, Stack, StackWindow};
use crate::words;

/// Of each argument.
const ARGUMENT_WIDTH: usize = 48;
const MOST_ARGUMENTS: usize = 12;
/// The lines of this many callers are marked in the source, whether or not their frames are in sight.
const NEAREST_CALLERS: usize = 1_000;

pub fn stack(debugger: &Debugger, window: StackWindow) -> Stack {
    let stepper = debugger.stepper();
    let algorithm = &stepper.algorithm;
    let Some(selected_frame) = debugger.frame() else { return Stack::default() };
    let selected = selected_frame.number;
    let frame_count = debugger.frame_count();
    let scrolled = window.first.filter(|_| window.form == CallsForm::Stack);
    let first = scrolled.unwrap_or(selected.saturating_sub(window.rows / 2));
    let first = first.min(frame_count.saturating_sub(window.rows));
    let in_sight = debugger.frames(|number| number >= first).take(window.rows);
    let frames: Vec<Frame> = in_sight.map(|each| frame(&each, algorithm)).collect();

    let calls = &algorithm.interpretation.layout.calls;
    let nearest = stepper.machine.calls().frames().take(NEAREST_CALLERS);
    let mut calling_lines: Vec<usize> = nearest
        .filter_map(|frame| algorithm.line(calls[frame.call].vertex.index() as VertexId))
        .chain(frames.iter().filter(|frame| frame.number > 0).map(|frame| frame.line))
        .collect();
    calling_lines.order();
    calling_lines.dedup();
    let selected_call = (selected > 0).then(|| selected_frame.vertex());
    Stack { frame_count, selected, selected_call, frames, calling_lines, tree: None }
}

fn frame(frame: &debugger::Frame, algorithm: &Algorithm) -> Frame {
    let interpretation = &algorithm.interpretation;
    let vertex = frame.vertex();
    let procedure = algorithm.graph[vertex].procedure.expect("only a program has frames");
    let routine = &interpretation.layout.routines[procedure];
    // A parameter is not among the locals while another of its name hides it.
    let value = |field: usize| match frame.activation.locals.iter().find(|local| local.field == field) {
        Some(local) => local.value.brief(&interpretation.fields[field].ty, ARGUMENT_WIDTH),
        None => "…".into(),
    };
    let parameters = routine.parameters.iter().take(MOST_ARGUMENTS);
    let argument = |field: usize| Argument { name: interpretation.fields[field].name.clone(), value: value(field) };
    let arguments = parameters.map(|parameter| argument(parameter.index())).collect();
    let is_main = algorithm.graph[algorithm.graph.root].procedure == Some(procedure);
    Frame {
        number: frame.number,
        procedure: routine.name.to_string(),
        arguments: (!is_main).then_some(arguments),
        locals: words::beyond_parameters(&frame.activation.locals, procedure, algorithm),
        line: algorithm.line(vertex).expect("only a program has frames"),
    }
}
