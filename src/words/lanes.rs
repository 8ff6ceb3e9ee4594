//! Processes in few words, for a lane or a margin, where a heading or a marker says who is meant.

use std::collections::HashSet;

use super::program::returned;
use super::step::phrases;
use crate::algorithm::{Algorithm, VertexId};
use crate::diagram::answer_word;
use crate::interpretation::ProcessId;
use crate::run::{Effect, Label, SideEffects, Stepper, Wait};
use crate::syntax::Span;
use crate::value::{Change, escape_controls, shorten};

const CHANGES_IN_LANE: usize = 6;
const QUOTED_WIDTH: usize = 120;
/// Of a name in a marker, and of a key.
const LONGEST_PREFIX: usize = 3;
const LONGEST_KEY: usize = 4;
/// Runs of neighbours that a list of names has.
const LISTED_RUNS: usize = 6;
const LISTED_CALLS: usize = 3;
const LISTED_LOCALS: usize = 12;

/// For each process a different short name, as `P0` is for `P[0]` and `S` for `Sender`.
pub fn markers(algorithm: &Algorithm) -> Vec<String> {
    let members = &algorithm.interpretation.layout.members;
    let with_prefix = |length: usize| -> Vec<String> {
        let marker = |process: ProcessId| {
            let family = &members[process].family;
            let prefix: String = family.name.chars().take(length).collect();
            let key = members[process].name[family.name.len()..].trim_matches(['[', ']']);
            if key.len() <= LONGEST_KEY && key.chars().all(|c| c.is_ascii_alphanumeric()) {
                prefix + key
            } else {
                format!("{prefix}{}", process.index() - family.first.index())
            }
        };
        algorithm.processes().map(marker).collect()
    };
    let differ = |markers: &Vec<String>| markers.iter().collect::<HashSet<_>>().len() == markers.len();
    let numbered = || (1..=members.len()).map(|number| format!("#{number}")).collect();
    (1..=LONGEST_PREFIX).map(with_prefix).find(differ).unwrap_or_else(numbered)
}

/// Each is a stretch of one family. The processes must be in order.
fn runs<'a>(processes: &'a [ProcessId], algorithm: &Algorithm) -> impl Iterator<Item = &'a [ProcessId]> {
    let members = &algorithm.interpretation.layout.members;
    processes.chunk_by(move |a, b| a.index() + 1 == b.index() && members[*b].family.first != *b)
}

/// As in `P[0]` and `P[2] to P[9]`, with none left out. The processes must be in order.
pub fn runs_of_names(processes: &[ProcessId], algorithm: &Algorithm) -> Vec<String> {
    let name = |process: &ProcessId| escape_controls(algorithm.process_name(*process));
    let parts = |run: &[ProcessId]| match run {
        [first, _, .., last] => vec![format!("{} to {}", name(first), name(last))],
        _ => run.iter().map(name).collect(),
    };
    runs(processes, algorithm).flat_map(parts).collect()
}

/// As in `P[0], P[2] to P[9]`. The processes must be in order.
pub fn names(processes: &[ProcessId], algorithm: &Algorithm) -> String {
    let named: usize = runs(processes, algorithm).take(LISTED_RUNS).map(<[_]>::len).sum();
    let parts = runs_of_names(&processes[..named], algorithm);
    let others = processes.len() - named;
    let listed = parts.join(", ");
    if others > 0 { format!("{listed} and {} more", super::grouped(others as u64)) } else { listed }
}

fn quoted(span: Span, algorithm: &Algorithm) -> String {
    let words: Vec<&str> = algorithm.source.slice(span).split_whitespace().take(QUOTED_WIDTH).collect();
    escape_controls(&shorten(&words.join(" "), QUOTED_WIDTH))
}

/// The label or the text of the statement.
pub fn statement(vertex: VertexId, algorithm: &Algorithm) -> String {
    escape_controls(&algorithm.graph[vertex].name)
}

/// The same, with more of a text that is cut in the name of its vertex.
pub fn whole_statement(vertex: VertexId, algorithm: &Algorithm) -> String {
    let name = statement(vertex, algorithm);
    let text = quoted(algorithm.graph[vertex].span, algorithm);
    if name.strip_suffix('…').is_some_and(|start| text.starts_with(start)) { text } else { name }
}

/// The condition of an `await`, or else the whole statement.
pub fn awaited(wait: &Wait, algorithm: &Algorithm) -> String {
    let statement = quoted(wait.statement, algorithm);
    statement.strip_prefix("await ").map_or(statement.clone(), String::from)
}

/// A phrase for each, as in `flag[0] → true`.
pub fn changes(changes: &[Change], algorithm: &Algorithm, width: usize) -> Vec<String> {
    phrases(changes, CHANGES_IN_LANE, |change, among| {
        let field = &algorithm.interpretation.fields[change.part.field];
        change.describe_briefly(&field.name, &field.ty, width, among)
    })
}

/// What the step from `vertex` would do. One that changes nothing has its statement.
pub fn effect(effect: &Effect, besides: &SideEffects, vertex: VertexId, algorithm: &Algorithm, width: usize) -> String {
    match effect {
        Effect::Changes(all) if *besides == SideEffects::default() => {
            if all.is_empty() {
                statement(vertex, algorithm)
            } else {
                changes(all, algorithm, width).join(", ")
            }
        }
        Effect::Answers { answer, .. } => format!("{}: {}", statement(vertex, algorithm), answer_word(*answer)),
        _ => super::effect_with(effect, besides, algorithm, width),
    }
}

/// What the last step has done, as in `deliver: wire → 0`. It must be that of a process, with nothing tried since.
pub fn turn(stepper: &Stepper, besides: &SideEffects, width: usize) -> String {
    let algorithm = &*stepper.algorithm;
    let interpretation = &algorithm.interpretation;
    let last = stepper.last_step().expect("a step has been made");
    let turn = last.turn.expect("it is of a process");
    let statement = statement(last.from.current_vertex(), algorithm);

    let mut parts = vec![];
    parts.extend(turn.answer.map(|answer| format!("{statement}: {}", answer_word(answer))));
    parts.extend(besides.called.map(|callee| format!("calls {}", interpretation.layout.routines[callee].name)));
    parts.extend(besides.returned.as_ref().map(|call| returned(call, algorithm, width)));
    parts.extend(changes(&stepper.changes().unwrap_or_default(), algorithm, width));
    if !besides.printed.is_empty() {
        parts.push(format!("prints {}", escape_controls(&shorten(besides.printed.trim_end(), width))));
    }
    let picks = match &last.label {
        Label::Choice(choice) => choice.name(algorithm).split_off(algorithm.process_name(turn.process).len()),
        Label::Only | Label::Answer(_) | Label::Input(_) => String::new(),
    };
    let is_labelled = algorithm.has_label(last.from.current_vertex()) && turn.answer.is_none() && picks.is_empty();
    let did = match parts.join(", ") {
        effect if effect.is_empty() => statement,
        effect if is_labelled => format!("{statement}: {effect}"),
        effect => effect,
    };
    match escape_controls(picks.trim_start()) {
        picks if picks.is_empty() => did,
        picks if parts.is_empty() => picks,
        picks => format!("{picks}: {did}"),
    }
}

/// Without the key of its family, which is in its name.
pub fn locals(process: ProcessId, stepper: &Stepper, width: usize) -> String {
    let interpretation = &stepper.algorithm.interpretation;
    let keys = &interpretation.layout.routine_of(process).parameters;
    let mut locals = interpretation.locals_of(&stepper.machine, process);
    locals.retain(|local| keys.iter().all(|key| key.index() != local.field));
    locals.truncate(LISTED_LOCALS);
    interpretation.show_data(&locals, width)
}

/// As in `push › grow`, the innermost last. Empty outside calls.
pub fn calls(process: ProcessId, stepper: &Stepper) -> String {
    let layout = &stepper.algorithm.interpretation.layout;
    let stack = stepper.machine.calls_of(process);
    let callees = stack.frames().take(LISTED_CALLS).map(|frame| layout.calls[frame.call].callee);
    let mut names: Vec<String> = callees.map(|callee| layout.routines[callee].name.to_string()).collect();
    if stack.depth() > LISTED_CALLS {
        names.push(format!("{} more", super::grouped((stack.depth() - LISTED_CALLS) as u64)));
    }
    names.reverse();
    names.join(" › ")
}
