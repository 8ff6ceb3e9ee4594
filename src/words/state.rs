//! What is said on arriving in a state: what changed, what it holds, and the decision that it waits for.

use dashu_int::IBig;

use super::lines::{Lines, width};
use super::step::{self, data_change};
use super::{Tone, decision, effect, no_value};
use crate::algorithm::Algorithm;
use crate::debugger::{DataChange, Displayed, StateSummary, Test};
use crate::diagram::answer_word;
use crate::interpretation::{Binding, hint_for};
use crate::run::{Choice, Decision, Effect, Stage, takes_positions};
use crate::value::{Type, Value, escape_controls};

/// Changes that take more bytes than this together get a line each.
const ONE_LINE: usize = 70;
const CHANGES_IN_MOTION: usize = 100;

pub fn moved(lines: &mut Lines, data: &DataChange, test: Option<Test>, algorithm: &Algorithm) {
    let mut parts = data_change(data, algorithm, width::IN_CHANGE, CHANGES_IN_MOTION);
    if let Some(test) = test {
        parts.push(format!("{}: {}", test.predicate.name(algorithm), answer_word(test.answer)));
    }
    let length: usize = parts.iter().map(String::len).sum();
    lines.say(Tone::Plain, parts.join(if length > ONE_LINE { "\n" } else { ", " }));
}

/// As in `step 4, internal state at divide, on branch 1 of 2`.
fn heading(state: &StateSummary, algorithm: &Algorithm) -> String {
    let mut heading = if state.stage == Stage::Start {
        "before the first input".into()
    } else {
        format!("step {}, {} state", state.position.step, state.stage.name())
    };
    let vertex = state.control.current_vertex();
    match algorithm.procedure_name(vertex).zip(algorithm.line(vertex)) {
        _ if !state.stage.has_data() || algorithm.schedule.is_some() => {}
        Some((procedure, line)) => heading += &format!(" in {procedure}, at line {line}"),
        None => heading += &format!(" at {}", state.control.name(algorithm)),
    }
    if state.branches > 1 {
        heading += &format!(", on branch {} of {}", state.position.branch + 1, state.branches);
    }
    heading
}

pub fn summary(lines: &mut Lines, state: &StateSummary, algorithm: &Algorithm) {
    let interpretation = &algorithm.interpretation;
    lines.say(Tone::Heading, heading(state, algorithm));
    match &state.stage {
        Stage::Initial { input } if !step::begins_unasked(algorithm) => {
            lines.say(Tone::Output, format!("  input {}", input.brief(&interpretation.first_input, width::ALONE)))
        }
        Stage::Interaction { input, .. } => {
            lines.say(Tone::Output, format!("  input {}", step::input(input, algorithm, width::ALONE)))
        }
        Stage::Start | Stage::Initial { .. } | Stage::Internal | Stage::Final { .. } => {}
    }
    // The output of a final state is told as the end of the run.
    if let Stage::Interaction { output, .. } = &state.stage
        && !interpretation.outputs_text
    {
        lines.say(Tone::Output, format!("  output {}", output.brief(&interpretation.output, width::ALONE)));
    }
    for Binding { field, value } in state.data.iter().flatten() {
        let field = &interpretation.fields[*field];
        lines.say(Tone::Plain, format!("  {} = {}", field.name, value.brief(&field.ty, width::ALONE)));
    }
}

pub fn displayed(lines: &mut Lines, displayed: &Displayed) {
    let name = format!("{}: {}", displayed.number, escape_controls(&displayed.expression));
    match &displayed.value {
        Ok(shown) => lines.say(Tone::Plain, format!("{name} = {}", shown.value.brief(&shown.ty, width::AT_EVERY_STOP))),
        Err(cause) => lines.say(Tone::Faint, format!("{name} = ({})", no_value(cause))),
    }
}

pub(super) fn step_repeats(recorded: Option<Decision>, algorithm: &Algorithm) -> String {
    match recorded {
        Some(answer) => format!(" (`step` repeats {})", decision(&answer, algorithm, width::RECORDED_ANSWER)),
        None => String::new(),
    }
}

pub fn input_needed(
    lines: &mut Lines,
    output: Option<Value>,
    ty: &Type,
    recorded: Option<Decision>,
    algorithm: &Algorithm,
) {
    let interpretation = &algorithm.interpretation;
    if let Some(output) = output {
        lines.say(Tone::Output, format!("out {}", output.brief(&interpretation.output, width::ALONE)));
    }
    lines.say(Tone::Pending, format!("input {}{}", hint_for(ty), step_repeats(recorded, algorithm)));
}

pub fn choice_needed(
    lines: &mut Lines,
    choices: &[Choice],
    previews: &[Option<Effect>],
    recorded: Option<Decision>,
    algorithm: &Algorithm,
) {
    lines.say(Tone::Pending, format!("choose{}", step_repeats(recorded, algorithm)));
    let names = choices.iter().map(|choice| choice.name(algorithm));
    let longest = names.clone().map(|name| name.chars().count()).fold(0, usize::max);
    let digits =
        if choices.iter().any(|choice| choice.drawn_as().is_none()) { choices.len().to_string().len() } else { 1 };
    let has_positions = takes_positions(choices);
    for (index, name) in names.enumerate() {
        let preview = previews.get(index).and_then(Option::as_ref);
        let tone = if matches!(preview, Some(Effect::Faults(_))) { Tone::Bad } else { Tone::Plain };
        let preview = preview.map(|each| effect(each, algorithm, width::BESIDE_ANSWER));
        // That `x=3` makes `x = 3` goes without saying.
        let preview = preview.filter(|text| text.replace(" = ", "=").replace(", ", " ") != name.replace(", ", " "));
        let position = if has_positions { format!("{:>digits$} ", index + 1) } else { String::new() };
        lines.say(tone, format!("  {position}{name:longest$}  {}", preview.unwrap_or_default()).trim_end());
    }
}

pub fn more_choices(lines: &mut Lines, listed: usize, count: Option<IBig>) {
    match count {
        Some(count) => lines.say(Tone::Faint, format!("  … and {} more, {count} in all", &count - listed)),
        None => lines.say(Tone::Faint, "  … and more"),
    }
}
