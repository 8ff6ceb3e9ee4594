//! What is said only of programs: their text, their calls and their deadlocks.

use super::lines::{Lines, width};
use super::step::data_change;
use super::{RowText, Tone, counted, listing, stack};
use crate::algorithm::Algorithm;
use crate::debugger::{DataChange, Debugger, Frame, PrintedText};
use crate::interpretation::{Binding, Halt, ProcessId, Returned};
use crate::run::{Effect, Progress, START, SideEffects, Stage, Step, Wait};
use crate::timeline::Cursor;
use crate::value::{escape_controls, shorten};

/// `source` shows this many lines on each side of the current one.
const LINES_AROUND: usize = 5;
const TAB_STOP: usize = 8;

const CHANGES_IN_ROW: usize = 12;

fn with_tabs_expanded(line: &str) -> String {
    let mut expanded = String::new();
    let mut column = 0;
    for character in line.chars() {
        let (shown, count) = if character == '\t' { (' ', TAB_STOP - column % TAB_STOP) } else { (character, 1) };
        expanded.extend(std::iter::repeat_n(shown, count));
        column += count;
    }
    expanded
}

pub fn text(lines: &mut Lines, text: &str) {
    for line in text.split_terminator('\n') {
        lines.say(Tone::Output, with_tabs_expanded(line));
    }
}

pub fn printed(lines: &mut Lines, printed: &PrintedText) {
    if printed.omitted > 0 {
        lines.say(Tone::Faint, format!("… {} of text left out", counted(printed.omitted, "byte")));
    }
    text(lines, &printed.text);
}

/// As in `factorial returns 6`.
pub fn returned(returned: &Returned, algorithm: &Algorithm, width: usize) -> String {
    let interpretation = &algorithm.interpretation;
    let name = &interpretation.layout.routines[interpretation.layout.calls[returned.call].callee].name;
    match &returned.result {
        Some(Binding { field, value }) => {
            format!("{name} returns {}", value.brief(&interpretation.fields[*field].ty, width))
        }
        None => format!("{name} returns"),
    }
}

/// As in `in sort, 2 calls deep: low = 0, high = 2`.
pub fn in_call(frame: &Frame, depth: usize, process: Option<ProcessId>, algorithm: &Algorithm) -> String {
    let procedure = algorithm.procedure_name(frame.vertex()).expect("a frame is of a program");
    let process = process.map(|process| algorithm.process_name(process));
    stack::with_locals(stack::in_call(procedure, depth, process), frame, algorithm)
}

pub fn source_around(lines: &mut Lines, current: usize, algorithm: &Algorithm) {
    let source = &algorithm.source;
    let last = source.line_of(source.text.trim_end().len() as u32);
    for number in current.saturating_sub(LINES_AROUND).max(1)..=last.min(current + LINES_AROUND) {
        let line = listing::source_line(number, source, width::ALONE);
        if number == current {
            lines.say(Tone::Heading, format!("* {line}"));
        } else {
            lines.say(Tone::Plain, format!("  {line}").trim_end());
        }
    }
}

pub fn deadlock(lines: &mut Lines, waits: &[Wait], algorithm: &Algorithm) {
    lines.say(Tone::Bad, "deadlock: no step can be made");
    for each in waits {
        lines.say(Tone::Plain, format!("  {}", wait(each, algorithm)));
    }
}

/// As in `line 5 waits, as …`.
pub fn wait(Wait { process, statement, reason }: &Wait, algorithm: &Algorithm) -> String {
    let words: Vec<&str> = algorithm.source.slice(*statement).split_whitespace().collect();
    let quoted = shorten(&words.join(" "), width::IN_CHANGE);
    let line = algorithm.source.line_of(statement.start);
    let who = match process {
        Some(process) => format!("{} on line {line}", algorithm.process_name(*process)),
        None => format!("line {line}"),
    };
    match reason {
        Some(reason) => format!("{who} waits, as {reason}"),
        None if quoted.starts_with("choose") => format!("{who} finds nothing for `{quoted}`"),
        None => format!("{who} waits at `{quoted}`"),
    }
}

/// A phrase each for what a step calls, returns and prints. The `changes` of a call are its arguments, and are taken.
pub(super) fn side_effects(
    step: &SideEffects,
    changes: &mut DataChange,
    algorithm: &Algorithm,
    width: usize,
) -> Vec<String> {
    let mut parts = vec![];
    if let Some(callee) = step.called {
        let name = &algorithm.interpretation.layout.routines[callee].name;
        let arguments = std::mem::replace(changes, DataChange::Parts(vec![]));
        let arguments = data_change(&arguments, algorithm, width, CHANGES_IN_ROW).join(", ");
        parts.push(if arguments.is_empty() { format!("calls {name}") } else { format!("calls {name}: {arguments}") });
    }
    parts.extend(step.returned.as_ref().map(|call| returned(call, algorithm, width)));
    if !step.printed.is_empty() {
        let shown = shorten(step.printed.strip_suffix('\n').unwrap_or(&step.printed), width);
        parts.push(format!("prints {}", escape_controls(&shown.trim_end().replace('\t', " ").replace('\n', "\\n"))));
    }
    parts
}

/// All that a step would do, as in `factorial returns 6, answer = 6`.
pub fn effect_with(effect: &Effect, besides: &SideEffects, algorithm: &Algorithm, width: usize) -> String {
    match effect {
        Effect::Changes(changes) if *besides != SideEffects::default() => {
            let mut changes = DataChange::Parts(changes.clone());
            let mut parts = side_effects(besides, &mut changes, algorithm, width);
            parts.extend(data_change(&changes, algorithm, width, CHANGES_IN_ROW));
            parts.join(", ")
        }
        _ => super::effect(effect, algorithm, width),
    }
}

/// A row that also says what is called, returned and printed. It leaves `scout` at the step.
pub fn row_in_full(step: Step, debugger: &mut Debugger, scout: &mut Cursor, width: usize) -> Result<RowText, Halt> {
    debugger.send_scout(scout, (step - 1).max(START))?;
    let before = Progress::of(&scout.stepper.machine);
    let mut row = debugger.row(scout, step)?;
    let algorithm = &*scout.stepper.algorithm;
    let interpretation = &algorithm.interpretation;
    let besides = SideEffects::since(before, &scout.stepper.machine, algorithm);
    if let Some(made) = &mut row.made {
        made.besides = besides;
        return Ok(RowText::of(&row, algorithm, width));
    }
    let mut parts = side_effects(&besides, &mut row.data, algorithm, width);
    match &row.stage {
        Stage::Initial { .. } if interpretation.speaks_first => parts.push("begins".into()),
        Stage::Final { .. } if interpretation.outputs_text => parts.push("ends".into()),
        Stage::Interaction { input, .. } if interpretation.outputs_text => {
            parts.push(format!("in {}", super::step::input(input, algorithm, width)))
        }
        _ => {
            let own = RowText::of(&row, algorithm, width).effect;
            parts.extend((!own.is_empty()).then_some(own));
        }
    }
    Ok(RowText { effect: parts.join(", "), ..RowText::of(&row, algorithm, width) })
}
