//! The answers to the commands that list something.

use std::ops::RangeInclusive;

use super::lines::{Lines, width};
use super::{RowText, Tone, lasso, row_in_full, step};
use crate::algorithm::Algorithm;
use crate::debugger::{BranchRow, Debugger, Exchange, GROUPS, GraphMarks, Sibling, Verb};
use crate::diagram::{Diagram, Form, Marks, TooLarge};
use crate::interpretation::Halt;
use crate::run::{Step, StepKind};
use crate::syntax::{Source, Span};
use crate::timeline::{Answer, Direction, Position};
use crate::value::shorten;

pub(super) fn graph(lines: &mut Lines, marks: &GraphMarks, algorithm: &Algorithm) -> Result<(), TooLarge> {
    let marks = Marks {
        current: marks.current,
        taken: marks.taken,
        pending: &marks.choices,
        breakpoints: &marks.breakpoints,
        visits: &marks.visits,
    };
    for row in Diagram::lay_out(algorithm, Form::Boxes)?.text(&marks) {
        lines.say(Tone::Plain, row);
    }
    Ok(())
}

/// Whether a trace says where its last state is on a counterexample.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TraceEnd {
    Marked,
    /// The reply goes on to say that.
    Bare,
}

/// Those of a program also say what is called, returned and printed. After a halt, the rows before it stay.
pub(super) fn trace(
    lines: &mut Lines,
    steps: RangeInclusive<Step>,
    ending: TraceEnd,
    debugger: &mut Debugger,
) -> Result<(), Halt> {
    if steps.is_empty() {
        lines.say(Tone::Faint, "the run has not begun");
    }
    let algorithm = debugger.algorithm();
    let mut scout = debugger.scout();
    let course = debugger.course();
    let last = *steps.end();
    for step in steps {
        let row = match algorithm.form() {
            crate::algorithm::Form::Graph => RowText::of(&debugger.row(&mut scout, step)?, &algorithm, width::IN_TRACE),
            _ => row_in_full(step, debugger, &mut scout, width::IN_TRACE)?,
        };
        lines.say(if row.is_test { Tone::Faint } else { Tone::Plain }, row.line(StepKind::Algorithmic, &algorithm));
        if let Some(course) = course.filter(|_| step < last || ending == TraceEnd::Marked) {
            lasso::landmark(lines, step, course);
        }
    }
    Ok(())
}

pub(super) fn exchanges(lines: &mut Lines, exchanges: &[Exchange], algorithm: &Algorithm) {
    if exchanges.is_empty() {
        lines.say(Tone::Faint, "no inputs or outputs yet");
    }
    for exchange in exchanges {
        let step = exchange.step;
        let value = exchanged(exchange, algorithm, width::ALONE);
        match exchange.direction {
            Direction::Input => lines.say(Tone::Plain, format!("{step:>5}  in  {value}")),
            Direction::Output => lines.say(Tone::Output, format!("{step:>5}  out {value}")),
        }
    }
}

/// Its value, cut to `width` characters.
pub fn exchanged(exchange: &Exchange, algorithm: &Algorithm, width: usize) -> String {
    let ty = match exchange.direction {
        Direction::Input => &algorithm.interpretation.input,
        Direction::Output => &algorithm.interpretation.output,
    };
    exchange.value.brief(ty, width)
}

pub(super) fn definition(lines: &mut Lines, symbol: &str, span: Option<Span>, source: &Source) {
    let Some(span) = span else {
        return lines.say(Tone::Faint, format!("the file does not define `{symbol}`, so it changes nothing"));
    };
    for number in source.line_of(span.start)..=source.line_of(span.end) {
        lines.say(Tone::Plain, source_line(number, source, width::ALONE));
    }
}

/// With its number before it.
pub(super) fn source_line(number: usize, source: &Source, width: usize) -> String {
    format!("{number:>4}  {}", shorten(&source.line(number).replace('\t', "    "), width))
}

/// A branch in a drawing of the tree.
#[derive(Clone, Debug, PartialEq)]
pub struct BranchText {
    pub end: Position,
    /// The lines of the tree before its number.
    pub twigs: String,
    /// As in `take2 at 3, ends at 15 with YouWin`.
    pub description: String,
}

impl BranchText {
    pub fn of(row: &BranchRow, algorithm: &Algorithm) -> BranchText {
        BranchText { end: row.end, twigs: twigs(&row.lineage), description: branch_description(row, algorithm) }
    }
}

fn twigs(lineage: &[Sibling]) -> String {
    let Some((own, ancestors)) = lineage.split_last() else { return String::new() };
    let stems = ancestors.iter().map(|ancestor| match ancestor {
        Sibling::Earlier => "│ ",
        Sibling::Last => "  ",
    });
    let twig = match own {
        Sibling::Earlier => "├ ",
        Sibling::Last => "└ ",
    };
    stems.chain([twig]).collect()
}

fn branch_description(row: &BranchRow, algorithm: &Algorithm) -> String {
    let interpretation = &algorithm.interpretation;
    let answer = match &row.first_answer {
        None => return "not begun".into(),
        Some(Answer::Input { output: None, .. }) if step::begins_unasked(algorithm) => "begins".into(),
        Some(Answer::Input { input, output: None, .. }) => {
            format!("in {}", input.brief(&interpretation.first_input, width::IN_BRANCH))
        }
        Some(Answer::Input { input, .. }) => format!("in {}", step::input(input, algorithm, width::IN_BRANCH)),
        Some(Answer::Choice { choice, .. }) => choice.name(algorithm),
        Some(Answer::Random { .. }) => "at random".into(),
    };
    let end = match &row.final_output {
        Some(_) if interpretation.outputs_text => format!("ends at {}", row.end.step),
        Some(output) => {
            format!("ends at {} with {}", row.end.step, output.brief(&interpretation.output, width::IN_BRANCH))
        }
        None => format!("reaches {}", row.end.step),
    };
    format!("{answer} at {}, {end}", row.fork_step)
}

pub(super) fn branches(lines: &mut Lines, rows: &[BranchRow], current: usize, algorithm: &Algorithm) {
    for row in rows {
        let BranchText { end, twigs, description } = BranchText::of(row, algorithm);
        let text = format!("{twigs}{}  {description}", end.branch + 1);
        if end.branch == current {
            lines.say(Tone::Heading, format!("* {text}"));
        } else {
            lines.say(Tone::Plain, format!("  {text}"));
        }
    }
}

pub(super) fn help_on(lines: &mut Lines, verb: &Verb) {
    lines.say(Tone::Heading, verb.form());
    lines.say(Tone::Plain, format!("  {}", verb.summary));
    if !verb.aliases.is_empty() {
        lines.say(Tone::Faint, format!("  also: {}", verb.aliases.join(", ")));
    }
}

pub(super) fn help_on_all(lines: &mut Lines, algorithm: &Algorithm) {
    for group in GROUPS {
        lines.say(Tone::Heading, group.heading);
        for verb in group.verbs {
            lines.say(Tone::Plain, format!("  {:22} {}", verb.form(), verb.summary));
        }
    }
    lines.say(
        Tone::Faint,
        "Short forms: s n c b p q. A bare answer works too, and an empty line repeats the last motion.",
    );
    if algorithm.form() != crate::algorithm::Form::Graph {
        lines.say(
            Tone::Faint,
            "WHERE is a line number, a label or a `proc`. Where `up` is an answer, `:up` is the command.",
        );
    }
}
