//! What an answer can still lead to.

use super::enumeration::{Enumeration, LINE, wrapped};
use super::lines::{Lines, width};
use super::{Tone, decision, grouped};
use crate::algorithm::Algorithm;
use crate::debugger::Forecast;
use crate::run::Step;
use crate::value::{Type, Value};

/// Its digits are not grouped, so that it can be typed into `step`.
pub(super) fn steps(count: Step) -> String {
    if count == 1 { "1 step".into() } else { format!("{count} steps") }
}

/// One thing that an answer can lead to. A line may break between its items.
struct Clause {
    start: String,
    items: Vec<String>,
}

impl From<String> for Clause {
    fn from(start: String) -> Clause {
        Clause { start, items: vec![] }
    }
}

impl From<&str> for Clause {
    fn from(start: &str) -> Clause {
        start.to_string().into()
    }
}

/// As in `0..9`, `12 or 7 more`, with `end` after the last.
fn alternatives(listed: &[Value], unlisted: usize, ty: &Type, end: &str) -> Vec<String> {
    let mut items = Enumeration::of(listed, ty, listed.len(), width::BESIDE_ANSWER).items;
    if unlisted > 0 {
        items.push(format!("{} more", grouped(unlisted as u64)));
    }
    let last_two = items.split_off(items.len().saturating_sub(2));
    items.push(last_two.join(" or ") + end);
    items
}

/// As in `may diverge; can end with 1 or 2 (4 steps at best)`.
pub fn forecast(forecast: &Forecast, algorithm: &Algorithm) -> String {
    let clauses = clauses(forecast, algorithm).into_iter();
    clauses.map(|Clause { start, items }| start + &items.join(", ")).collect::<Vec<_>>().join("; ")
}

fn clauses(forecast: &Forecast, algorithm: &Algorithm) -> Vec<Clause> {
    let outcome = &forecast.outcome;
    let output_type = &algorithm.interpretation.output;
    let mut parts: Vec<Clause> = vec![];
    // Warnings come first, as a small pane cuts off the end.
    if outcome.cut.is_some() {
        parts.push("incomplete".into());
    }
    for &index in &outcome.may_break {
        parts.push(format!("may break {}", algorithm.invariants[index].name).into());
    }
    if outcome.may_fault {
        parts.push("may fault".into());
    }
    if outcome.may_deadlock {
        parts.push(if outcome.must_deadlock { "must deadlock" } else { "may deadlock" }.into());
    }
    // Most processes are meant to run for ever.
    let may_run_for_ever = outcome.may_diverge && algorithm.schedule.is_some();
    if outcome.may_diverge && !may_run_for_ever {
        parts.push("may diverge".into());
    }
    let lists_outputs = !algorithm.interpretation.outputs_text;
    if let Some(count) = outcome.to_end.filter(|_| !lists_outputs) {
        parts.push(format!("can end ({} at best)", steps(count)).into());
    } else if let Some(count) = outcome.to_end {
        let end = format!(" ({} at best)", steps(count));
        let items = alternatives(&outcome.last_outputs, forecast.unlisted_last_outputs, output_type, &end);
        parts.push(Clause { start: "can end with ".into(), items });
    }
    if lists_outputs && !outcome.other_outputs.is_empty() {
        let items = alternatives(&outcome.other_outputs, forecast.unlisted_other_outputs, output_type, "");
        parts.push(Clause { start: "can output ".into(), items });
    }
    if let Some(count) = outcome.to_input {
        parts.push(format!("needs an input ({} at best)", steps(count)).into());
    }
    let can_stop = outcome.to_end.is_some() || outcome.to_input.is_some();
    if may_run_for_ever {
        let may_stop = can_stop || outcome.may_deadlock || outcome.may_fault || outcome.cut.is_some();
        parts.push(if may_stop { "can run for ever" } else { "runs for ever, with no deadlock" }.into());
    }
    if let Some(cut) = outcome.cut {
        parts.push(cut.to_string().into());
    } else if !can_stop && !may_run_for_ever && !outcome.must_deadlock {
        parts.push("never ends".into());
    }
    parts
}

pub(super) fn list(lines: &mut Lines, forecasts: &[Forecast], algorithm: &Algorithm) {
    let name = |forecast: &Forecast| match &forecast.answer {
        Some(answer) => decision(answer, algorithm, usize::MAX),
        None => "from here".into(),
    };
    let longest = forecasts.iter().map(|each| name(each).chars().count()).fold(0, usize::max);
    for each in forecasts {
        let line = format!("{:longest$}  {}", name(each), forecast(each, algorithm));
        if line.chars().count() <= LINE {
            lines.say(Tone::Plain, line);
            continue;
        }
        // Each clause gets lines of its own, and only the first names the answer.
        let mut label = name(each);
        for Clause { start, items } in clauses(each, algorithm) {
            let start = format!("{:longest$}  {start}", std::mem::take(&mut label));
            lines.say(Tone::Plain, wrapped(&start, &items, longest + 4));
        }
    }
}
