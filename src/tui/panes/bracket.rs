//! The loop of a counterexample in the run pane: a bracket in the margin, and rules where its rounds begin and end.

use ratatui::style::Style;
use ratatui::text::Span;

use crate::debugger::Phase;
use crate::run::Step;
use crate::tui::text::span;
use crate::tui::view::View;
use crate::tui::{story, theme};

/// The columns of the bracket and of the letter of a fact.
pub fn width(view: &View) -> usize {
    if view.counterexample.is_some() { 2 } else { 0 }
}

/// Whether the step is one of the loop, on this branch.
pub fn is_looped(step: Step, view: &View) -> bool {
    let course = view.counterexample.as_ref().map(|counterexample| counterexample.course);
    course.is_some_and(|course| step > course.start && matches!(course.phase(step), Phase::Loop { .. }))
}

fn side(is_inside: bool) -> Span<'static> {
    span(if is_inside { "│" } else { " " }, theme::LOOP)
}

/// Before the row of a step.
pub fn margin(step: Step, view: &View) -> Vec<Span<'static>> {
    let Some(counterexample) = &view.counterexample else { return vec![] };
    let is_shared = !matches!(counterexample.course.phase(step), Phase::Left { .. });
    let letter = counterexample.synopsis.letter_at(step).filter(|_| is_shared);
    vec![side(is_looped(step, view)), letter.map_or(span(" ", theme::PLAIN), story::letter)]
}

/// Before a row that comes under those of a step and its rules.
pub fn margin_after(step: Step, view: &View) -> Vec<Span<'static>> {
    let Some(counterexample) = &view.counterexample else { return vec![] };
    vec![
        side(is_looped(step + 1, view) && !closes(counterexample.course.phase(step), step, view)),
        span(" ", theme::PLAIN),
    ]
}

/// Whether a round ends with the step, and the branch has not begun another.
fn closes(phase: Phase, step: Step, view: &View) -> bool {
    matches!(phase, Phase::Loop { rounds: 1.., offset: 0 }) && step == view.end
}

/// The rules under the row of a step, each as wide as `width`.
pub fn rules(step: Step, width: usize, view: &View) -> Vec<Span<'static>> {
    let Some(counterexample) = &view.counterexample else { return vec![] };
    let course = counterexample.course;
    let phase = course.phase(step);
    let rule = |text: String, style: Style| span(format!("{:─<width$}", text + " "), style);
    let mut rules = vec![];
    if counterexample.synopsis.decided_at == Some(step) && !matches!(phase, Phase::Left { .. }) {
        rules.push(rule(format!("{}✗ this step breaks it, whatever follows", side(is_looped(step, view))), theme::BAD));
    }
    if course.left_at == Some(step + 1) {
        let (corner, what) = if is_looped(step, view) { ('╰', "loop") } else { ('─', "counterexample") };
        rules.push(rule(format!("{corner}─ this branch leaves the {what}"), theme::PENDING));
        return rules;
    }
    let text = match phase {
        Phase::Loop { rounds: 0, offset: 0 } => "╭▶ the loop begins".into(),
        _ if closes(phase, step, view) => format!("╰◀ back at the state of step {}, for ever", course.start),
        Phase::Loop { rounds, offset: 0 } => format!("├▶ round {}", rounds + 1),
        Phase::Standstill if step == course.start => "── this state counts as lasting for ever".into(),
        Phase::Stem | Phase::Loop { .. } | Phase::Standstill | Phase::Left { .. } => return rules,
    };
    rules.push(rule(text, theme::LOOP));
    rules
}
