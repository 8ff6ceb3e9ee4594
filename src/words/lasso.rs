//! A counterexample as a run: its steps, and where a state is on it.

use std::sync::Arc;

use super::lines::{Line, Lines, width};
use super::{Tone, broken_property, counted, ending, listed_line, property, why_broken};
use crate::algorithm::{Algorithm, Form};
use crate::analysis::temporal::{Ending, Examination, Fact};
use crate::debugger::{Course, Lasso, Listed, Phase, list_run};
use crate::run::{Script, Step, StepKind};

/// Steps that are shown at each end of the stem and of the loop.
const STEPS_AT_AN_END: Step = 20;
const LOOP_BEGINS: &str = "the loop begins here:";

/// The verdict on the property with this index, the steps of the script, and why they break it.
pub fn story(property: usize, script: &Script, examination: &Examination, algorithm: &Arc<Algorithm>) -> Vec<Line> {
    let mut lines = Lines::default();
    lines.say(Tone::Bad, broken_property(&algorithm.properties[property].name, examination));
    list_steps(&mut lines, script, examination, algorithm);
    lines.0.extend(why_broken(property, examination, algorithm));
    lines.0
}

/// Up to the step that decides, if one does.
fn list_steps(lines: &mut Lines, script: &Script, examination: &Examination, algorithm: &Arc<Algorithm>) {
    let last = examination.decided_at.unwrap_or(examination.last);
    let loop_start = match examination.ending {
        Ending::Loop { start } if examination.decided_at.is_none() => Some(start),
        _ => None,
    };
    let is_cited = |step: Step| examination.facts.iter().flat_map(Fact::steps).any(|cited| cited == step);
    let is_near_an_end =
        |step: Step| [0, last].into_iter().chain(loop_start).any(|end| (step - end).abs() <= STEPS_AT_AN_END);
    let is_shown = |step| is_near_an_end(step) || is_cited(step);
    let script = Script { steps: last, ..script.clone() };
    let end = list_run(algorithm, &script, StepKind::Algorithmic, is_shown, |listed| {
        lines.say(Tone::Plain, listed_line(&listed, algorithm, StepKind::Algorithmic, width::IN_TRACE));
        if matches!(listed, Listed::Step(row) if Some(row.step) == loop_start) {
            lines.say(Tone::Event, LOOP_BEGINS);
        }
    });
    if let Some(ending) = ending(examination, algorithm).filter(|_| examination.decided_at.is_none()) {
        lines.say(Tone::Event, ending);
    }
    let line = end.control().line(algorithm).filter(|_| algorithm.form() == Form::Main);
    let line = line.map_or(String::new(), |line| format!("at line {line}, "));
    lines.say(Tone::Plain, format!("the run then stands {line}{}", end.describe(width::IN_TRACE).in_words()));
}

/// The story, and what can be done with it.
pub(super) fn introduce(lines: &mut Lines, lasso: &Lasso, algorithm: &Arc<Algorithm>) {
    lines.0.extend(story(lasso.property, &lasso.script, &lasso.examination, algorithm));
    let advice = match (lasso.examination.decided_at, &lasso.examination.ending) {
        (Some(step), _) => format!("`goto {step}` goes to the step that breaks it"),
        (None, Ending::Loop { start }) => format!("`round` goes round the loop, and `goto {start}` to where it begins"),
        (None, _) => "`back` goes back through the run".into(),
    };
    lines.say(Tone::Faint, format!("{advice}; another answer branches off anywhere"));
}

/// Where a state is, as in `step 2 of 4 in round 1 of the loop`.
pub fn position(step: Step, course: Course) -> String {
    let Course { start, length, .. } = course;
    let steps = |count: Step| counted(count as u64, "step");
    match course.phase(step) {
        Phase::Stem if length == 0 => format!("the counterexample comes to rest at step {start}"),
        Phase::Stem => format!("the loop begins at step {start}"),
        Phase::Loop { rounds: 0, offset: 0 } => format!(
            "the loop begins here: the next {} can repeat for ever",
            if length == 1 { "step".into() } else { steps(length) }
        ),
        Phase::Loop { rounds, offset: 0 } => {
            format!("round {rounds} of the loop ends here, back at the state of step {start}")
        }
        Phase::Loop { rounds, offset } => format!("step {offset} of {length} in round {} of the loop", rounds + 1),
        Phase::Standstill => {
            format!("the counterexample comes to rest at step {start}, whose state counts as lasting for ever")
        }
        Phase::Left { at } => format!("the run has left {} at step {at}", what_is_left(at, course)),
    }
}

fn what_is_left(at: Step, course: Course) -> &'static str {
    match course.length {
        0 => "the counterexample",
        _ if at > course.start => "the loop",
        _ => "the way to the loop",
    }
}

pub(super) fn left(lines: &mut Lines, at: Step, course: Course) {
    let way_back =
        if course.length > 0 { "`round` goes back to it".into() } else { format!("`goto {}` goes back to it", at - 1) };
    lines.say(Tone::Event, format!("{}; {way_back}", position(at, course)));
}

/// Where a state is, and what the story has to say of it.
pub(super) fn arrival(lines: &mut Lines, step: Step, course: Course, lasso: &Lasso, algorithm: &Algorithm) {
    let phase = course.phase(step);
    let is_landmark = matches!(phase, Phase::Loop { offset: 0, .. } | Phase::Standstill);
    lines.say(if is_landmark { Tone::Event } else { Tone::Faint }, position(step, course));
    if matches!(phase, Phase::Left { .. }) {
        return;
    }
    let examination = &lasso.examination;
    let is_round_over = matches!(phase, Phase::Loop { rounds: 1.., offset: 0 }) && examination.decided_at.is_none();
    let is_told = |fact: &&Fact| match fact {
        Fact::From { .. } | Fact::EachRound { .. } if is_round_over => true,
        _ => fact.steps().first() == Some(&step),
    };
    for fact in examination.facts.iter().filter(is_told) {
        lines.say(Tone::Plain, format!("  {}", property::fact(fact)));
    }
    if examination.decided_at == Some(step) {
        let name = &algorithm.properties[lasso.property].name;
        lines.say(Tone::Bad, format!("  this step breaks {name}, whatever follows"));
    }
    if let Some(starved) = starved(examination, algorithm).filter(|_| is_round_over) {
        lines.say(Tone::Plain, format!("  {starved}"));
    }
}

/// As in `P[0] and arm send are starved`.
pub fn starved(examination: &Examination, algorithm: &Algorithm) -> Option<String> {
    let names = property::named(examination.starved.iter(), algorithm);
    let verb = if examination.starved.len() == 1 { "is" } else { "are" };
    (!examination.starved.is_empty()).then(|| format!("{names} {verb} starved"))
}

/// What a trace says after the row of `step`.
pub(super) fn landmark(lines: &mut Lines, step: Step, course: Course) {
    match course.phase(step) {
        Phase::Loop { rounds: 0, offset: 0 } => lines.say(Tone::Event, LOOP_BEGINS),
        Phase::Loop { offset: 0, .. } => lines.say(Tone::Event, position(step, course)),
        Phase::Stem | Phase::Loop { .. } | Phase::Standstill | Phase::Left { .. } => {}
    }
    if course.left_at == Some(step + 1) {
        lines.say(Tone::Event, format!("the run leaves {} here:", what_is_left(step + 1, course)));
    }
}
