//! Processes in the line debugger and in reports: who has moved, who can, and who waits for what.

use super::enumeration::LINE;
use super::lines::{Lines, width};
use super::program::{side_effects, wait};
use super::state::step_repeats;
use super::step::data_change;
use super::{Tone, counted, lanes, stack, wrapped};
use crate::algorithm::{Algorithm, VertexId};
use crate::debugger::{DataChange, Move, Offer, Peers, ProcessRow, StackRow, idle_processes};
use crate::diagram::answer_word;
use crate::interpretation::ProcessId;
use crate::run::{Choice, Decision, Effect, Readiness, Stepper};
use crate::value::{escape_controls, shorten};

/// A longer name pushes the columns after it aside.
const WIDEST_NAME: usize = 24;
const CHANGES_IN_MOVE: usize = 12;

/// Of a column for the names of the processes.
pub(super) fn name_width(algorithm: &Algorithm) -> usize {
    algorithm.processes().map(|process| algorithm.process_name(process).len()).fold(0, usize::max).min(WIDEST_NAME)
}

/// As in `deliver: wire 1 → 0`, `calls fee: n = 6` or `yes`. It is empty if the statement says it all.
pub(super) fn effect_of_move(made: &Move, data: &DataChange, algorithm: &Algorithm, width: usize) -> String {
    let mut data = data.clone();
    let mut parts: Vec<String> = made.answer.map(|answer| answer_word(answer).into()).into_iter().collect();
    parts.extend(side_effects(&made.besides, &mut data, algorithm, width));
    parts.extend(data_change(&data, algorithm, width, CHANGES_IN_MOVE));
    parts.extend(made.ends_process.then(|| "ends".into()));
    let name = made.choice.as_ref().map(|choice| choice.name(algorithm)).unwrap_or_default();
    match name.get(algorithm.process_name(made.process).len() + 1..) {
        None => parts.join(", "),
        Some(picks) if parts.is_empty() => picks.into(),
        Some(picks) => format!("{picks}: {}", parts.join(", ")),
    }
}

/// As in `P[0], line 12: flag[0] false → true`.
pub(super) fn moved(lines: &mut Lines, made: &Move, data: &DataChange, algorithm: &Algorithm) {
    let statement = lanes::statement(made.from, algorithm);
    let did = match effect_of_move(made, data, algorithm, width::IN_CHANGE) {
        effect if effect.is_empty() => statement,
        effect if made.answer.is_some() => format!("{statement}: {effect}"),
        effect => effect,
    };
    lines.say(
        Tone::Heading,
        format!("{}, line {}: {did}", algorithm.process_name(made.process), line(made.from, algorithm)),
    );
}

fn line(vertex: VertexId, algorithm: &Algorithm) -> usize {
    algorithm.line(vertex).expect("a process has lines")
}

/// What an option would do, as in `line 12  flag[0] → true`.
pub fn offer(offer: &Offer, algorithm: &Algorithm) -> String {
    let effect = |effect| lanes::effect(effect, &offer.besides, offer.vertex, algorithm, width::BESIDE_ANSWER);
    let text =
        format!("line {:<3} {}", line(offer.vertex, algorithm), offer.effect.as_ref().map(effect).unwrap_or_default());
    text.trim_end().into()
}

fn tone_of(offer: &Offer) -> Tone {
    if matches!(offer.effect, Some(Effect::Faults(_))) { Tone::Bad } else { Tone::Plain }
}

pub(super) fn mover_needed(lines: &mut Lines, offers: &[Offer], recorded: Option<Decision>, algorithm: &Algorithm) {
    lines.say(Tone::Pending, format!("choose who moves{}", step_repeats(recorded, algorithm)));
    let names: Vec<String> = offers.iter().map(|offer| offer.choice.name(algorithm)).collect();
    let longest = names.iter().map(|name| name.chars().count()).fold(0, usize::max);
    let digits = offers.len().to_string().len();
    for (position, (name, each)) in (1..).zip(names.iter().zip(offers)) {
        lines.say(tone_of(each), format!("  {position:>digits$} {name:longest$}  {}", offer(each, algorithm)));
    }
}

pub(super) fn only_move(lines: &mut Lines, only: &Offer, algorithm: &Algorithm) {
    lines.say(Tone::Pending, "`step` makes the only move");
    lines.say(tone_of(only), format!("  {}  {}", only.choice.name(algorithm), offer(only, algorithm)));
}

/// A line for each thing that one process waits for, or else that it has ended. Of several, all are named, and the
/// first speaks for them.
pub fn standing(peers: &Peers, algorithm: &Algorithm) -> Vec<String> {
    let waits = peers.waits.iter().map(|each| wait(each, algorithm));
    let crowd = |what: String| {
        let start = format!("{} {what}: ", counted(peers.processes.len() as u64, "process"));
        wrapped(&start, &lanes::runs_of_names(&peers.processes, algorithm), 2)
    };
    match (&peers.processes[..], peers.readiness) {
        (&[only], Readiness::Ended) => vec![format!("{} has ended", algorithm.process_name(only))],
        (&[only], _) if peers.waits.is_empty() => vec![format!("{} waits", algorithm.process_name(only))],
        ([_], _) => waits.collect(),
        (_, Readiness::Ended) => vec![crowd("have ended".into())],
        _ => {
            let heading = crowd(format!("wait on line {}", line(peers.vertex, algorithm)));
            std::iter::once(heading).chain(waits.map(|wait| format!("  {wait}"))).collect()
        }
    }
}

pub(super) fn idle(lines: &mut Lines, all: &[Peers], tone: Tone, algorithm: &Algorithm) {
    for text in all.iter().flat_map(|peers| standing(peers, algorithm)) {
        text.lines().for_each(|line| lines.say(tone, format!("  {line}")));
    }
}

/// Indented lines on each process of a run that is in a deadlock. There are none for another form.
pub fn deadlocked_processes(stepper: &Stepper) -> Vec<String> {
    let mut lines = Lines::default();
    if stepper.stage().has_data() {
        idle(&mut lines, &idle_processes(stepper), Tone::Plain, &stepper.algorithm);
    }
    lines.0.into_iter().map(|line| line.text).collect()
}

/// As in `can move`.
pub fn readiness(readiness: Readiness) -> &'static str {
    match readiness {
        Readiness::Ready => "can move",
        Readiness::Blocked => "blocked",
        Readiness::Ended => "ended",
        Readiness::Unknown => "unknown",
    }
}

/// A row for each frame of each process, with `*` at the selected one.
pub(super) fn list(lines: &mut Lines, rows: &[ProcessRow], selected: ProcessId, frame: usize, algorithm: &Algorithm) {
    let width = name_width(algorithm);
    for ProcessRow { peers, stack } in rows {
        let is_selected = peers.processes == [selected];
        let mut head =
            format!("{:width$}  {:8}", lanes::names(&peers.processes, algorithm), readiness(peers.readiness));
        let mut say = |is_marked: bool, rest: String| {
            let (tone, mark) = if is_marked { (Tone::Heading, '*') } else { (Tone::Plain, ' ') };
            let blank = " ".repeat(head.chars().count());
            lines.say(tone, format!("{mark} {}  {rest}", std::mem::replace(&mut head, blank)).trim_end());
        };
        match &stack[..] {
            [] if peers.readiness == Readiness::Ended => say(is_selected, String::new()),
            [] => say(false, format!("{}, {} in all", stack::place(peers.vertex, algorithm), peers.processes.len())),
            [StackRow::Frame(only)] => {
                say(is_selected, stack::with_locals(stack::place(only.vertex(), algorithm), only, algorithm))
            }
            _ => stack.iter().for_each(|row| {
                let is_marked = is_selected && matches!(row, StackRow::Frame(each) if each.number == frame);
                say(is_marked, stack::row(row, algorithm))
            }),
        }
    }
}

pub(super) fn several_options(process: ProcessId, options: &[Choice], algorithm: &Algorithm) -> String {
    let names: Vec<String> = options.iter().map(|option| option.name(algorithm)).collect();
    let name = escape_controls(algorithm.process_name(process));
    format!("{name} has several options, so choose one, such as {}", shorten(&names.join(", "), 2 * LINE))
}
