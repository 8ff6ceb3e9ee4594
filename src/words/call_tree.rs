//! The rows of the tree of calls.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::lines::Lines;
use super::{Tone, counted, grouped, stack};
use crate::debugger::{CallRow, CallTree, Debugger};
use crate::interpretation::{Binding, Halt};
use crate::run::{Step, Stepper};
use crate::sort::Sort;
use crate::timeline::{Cursor, Position};
use crate::value::escape_controls;

const VALUE_WIDTH: usize = 24;
const MOST_ARGUMENTS: usize = 12;
const CACHED_STEPS: usize = 20_000;
/// Of indentation, in the answer to `calls`.
const LISTED_LEVELS: u32 = 20;

#[derive(Clone, Debug, PartialEq)]
pub struct CallText {
    pub row: CallRow,
    /// As in `sort(xs, 0, 7)`, with the arguments as they were given.
    pub call: String,
    /// As in `→ 6` or `done`. For the call that runs it has the locals, and for one that waits it is empty.
    pub outcome: String,
}

/// Reads arguments and results from the run, and keeps their words. A reload makes it useless.
#[derive(Default)]
pub struct CallTexts {
    /// By the step that entered or left a call, on the oldest branch that has it.
    known: HashMap<Position, String>,
}

impl CallTexts {
    /// The rows must be of the debugger's position. After a halt, what has been read is kept.
    pub fn of(
        &mut self,
        rows: Vec<CallRow>,
        debugger: &mut Debugger,
        scout: &mut Cursor,
    ) -> Result<Vec<CallText>, Halt> {
        if self.known.len() > CACHED_STEPS {
            self.known.clear();
        }
        let calls = rows.iter().filter_map(|row| row.call);
        let mut steps: Vec<Step> = calls.flat_map(|call| [Some(call.entered), call.returned]).flatten().collect();
        steps.order();
        for step in steps {
            if let Entry::Vacant(unknown) = self.known.entry(key(step, debugger)) {
                debugger.send_scout(scout, step)?;
                unknown.insert(escape_controls(&transfer(&scout.stepper)));
            }
        }
        Ok(rows.into_iter().map(|row| self.text(row, debugger)).collect())
    }

    fn text(&self, row: CallRow, debugger: &Debugger) -> CallText {
        let at = |step| self.known[&key(step, debugger)].clone();
        let call = match (row.call, row.process) {
            (Some(call), _) => at(call.entered),
            (None, Some(process)) => escape_controls(debugger.algorithm().process_name(process)),
            (None, None) => "main".into(),
        };
        let outcome = match row.call.map(|call| call.returned) {
            Some(Some(step)) => at(step),
            Some(None) if row.is_running => escape_controls(&locals(&row, debugger.stepper())),
            Some(None) | None => String::new(),
        };
        CallText { row, call, outcome }
    }
}

fn key(step: Step, debugger: &Debugger) -> Position {
    debugger.timeline().tree().origin(Position { step, ..debugger.timeline().position() })
}

/// The call that the last step has entered, or the result of the one that it has left.
fn transfer(stepper: &Stepper) -> String {
    let interpretation = &stepper.algorithm.interpretation;
    let fields = &interpretation.fields;
    if let Some(returned) = stepper.returned() {
        let shown = |Binding { field, value }| format!("→ {}", value.brief(&fields[field].ty, VALUE_WIDTH));
        return returned.result.map_or("done".into(), shown);
    }
    let site = &interpretation.layout.calls[stepper.machine.calls().top().expect("the step has called").call];
    let callee = &interpretation.layout.routines[site.callee];
    // A `var` argument is a variable, so it has a name that says more than the start of its value.
    let argument = |(position, parameter): (usize, usize)| match site.moved.iter().find(|it| it.position == position) {
        Some(moved) => fields[moved.variable.index()].name.to_string(),
        None => stepper.machine.data()[parameter].brief(&fields[parameter].ty, VALUE_WIDTH),
    };
    let parameters = callee.parameters.iter().map(|parameter| parameter.index()).take(MOST_ARGUMENTS);
    format!("{}({})", callee.name, parameters.enumerate().map(argument).collect::<Vec<_>>().join(", "))
}

fn locals(row: &CallRow, stepper: &Stepper) -> String {
    let interpretation = &stepper.algorithm.interpretation;
    let machine = &stepper.machine;
    let (calls, locals) = match row.process {
        Some(process) => (machine.calls_of(process), interpretation.locals_of(machine, process)),
        None => (machine.calls(), stepper.activations().next().expect("a call runs").locals),
    };
    let callee = interpretation.layout.calls[calls.top().expect("a call runs").call].callee;
    stack::beyond_parameters(&locals, callee, &stepper.algorithm)
}

/// The lines of the tree before each row, in at most `levels` steps of two columns. Where the rows lie deeper than that,
/// each starts with its depth.
pub fn twigs_of_calls(texts: &[CallText], levels: u32) -> Vec<String> {
    let depths = || texts.iter().map(|text| text.row.depth());
    let deepest = depths().max().unwrap_or(0);
    let base = depths().min().unwrap_or(0).saturating_sub(1).max(deepest.saturating_sub(levels));
    let digits = deepest.to_string().len();
    let twigs = |CallText { row, .. }: &CallText| {
        let label = if base == 0 { String::new() } else { format!("{:>digits$} ", row.depth()) };
        let twig = |depth: u32| match (depth == row.depth(), row.open_depths.contains(&depth)) {
            (true, true) => "├ ",
            (true, false) => "╰ ",
            (false, true) => "│ ",
            (false, false) => "  ",
        };
        label + &(base + 1..=row.depth()).map(twig).collect::<String>()
    };
    texts.iter().map(twigs).collect()
}

impl CallText {
    /// Empty unless calls are left out after it.
    pub fn gap(&self) -> String {
        match self.row.dropped_after {
            0 => String::new(),
            count => format!("… then {} not listed", counted(count, "call")),
        }
    }
}

/// At most `count` rows around the current call. It runs again from the start.
pub(super) fn list(lines: &mut Lines, count: usize, debugger: &mut Debugger) -> Result<(), Halt> {
    let mut tree = CallTree::new(debugger);
    tree.catch_up(debugger)?;
    let shown = tree.rows_in_focus(count.min(tree.row_count()), debugger);
    let mut scout = debugger.scout();
    let texts = CallTexts::default().of(tree.rows(shown.clone()), debugger, &mut scout)?;
    if texts.is_empty() {
        lines.say(Tone::Faint, "no `proc` has been called so far");
    }
    for (text, twigs) in texts.iter().zip(twigs_of_calls(&texts, LISTED_LEVELS)) {
        let (tone, sign) = if text.row.is_running { (Tone::Heading, '*') } else { (Tone::Plain, ' ') };
        let step = text.row.call.map_or(String::new(), |call| call.entered.to_string());
        let parts = [text.call.clone(), text.outcome.clone(), text.gap()];
        let parts: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        lines.say(tone, format!("{sign}{step:>5}  {twigs}{}", parts.join("  ")));
    }
    if shown.len() < tree.row_count() {
        let [first, last, all] = [shown.start + 1, shown.end, tree.row_count()].map(|row| grouped(row as u64));
        let made = counted(tree.calls_made(), "call");
        lines.say(Tone::Faint, format!("rows {first} to {last} of {all}, for {made}; `calls N` shows N rows"));
    }
    Ok(())
}
