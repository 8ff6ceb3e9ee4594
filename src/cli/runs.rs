//! `astep runs`: the run set of each stream, as a table.

use serde_json::json;

use super::arguments::Runs;
use super::flags::{algorithm, as_size, step_kind};
use super::listing::{print_run, shown};
use super::{Ended, odds};
use crate::algorithm::Algorithm;
use crate::analysis::{self, Budget, Domain, Fate, Odds, Route, RunSet, Tally, all_values};
use crate::console::{Console, Failure, Progress, Status};
use crate::limits;
use crate::run::StepKind;
use crate::value::{Type, Value, shorten, shorten_apart};
use crate::words::odds::expected_steps;
use crate::words::{Tone, counted};

/// Rows that are lined up and printed together.
const PAGE: usize = 5_000;
const MOST_LISTED: u64 = 1_000_000;

/// Of each value in a listed run.
const VALUE_WIDTH: usize = 200;
/// Of the inputs or the outputs in a row of the table.
const STREAM_WIDTH: usize = 100;
/// Of each output in those, where two rows are told apart.
const COMPARED_WIDTH: usize = 10_000;

/// Every sequence of 1 to `length` values, the shorter first.
fn all_streams(values: Vec<Value>, length: usize) -> impl Iterator<Item = Vec<Value>> {
    let count = values.len();
    // The indexes of a stream's values count up like the digits of a number.
    let indexes = std::iter::successors(Some(vec![0]), move |digits: &Vec<usize>| {
        let Some(last) = digits.iter().rposition(|&digit| digit + 1 < count) else {
            return (digits.len() < length).then(|| vec![0; digits.len() + 1]);
        };
        let mut next = digits.clone();
        next[last] += 1;
        next[last + 1..].fill(0);
        Some(next)
    });
    indexes.map(move |indexes| indexes.into_iter().map(|index| values[index].clone()).collect())
}

fn streams(
    arguments: &Runs,
    algorithm: &Algorithm,
    budget: &Budget,
) -> Result<Box<dyn Iterator<Item = Vec<Value>>>, Failure> {
    if !arguments.domain.input.is_empty() {
        return Ok(Box::new(std::iter::once(arguments.domain.stream(algorithm)?)));
    }
    if algorithm.takes_no_input() {
        return Ok(Box::new(std::iter::once(vec![])));
    }
    let ty = &algorithm.interpretation.input;
    let length = arguments.length.unwrap_or(1);
    let (count, values): (u64, Box<dyn Iterator<Item = Value>>) = match arguments.domain.given(algorithm, budget)? {
        Some(values) => (values.len() as u64, Box::new(values.into_iter())),
        None if algorithm.interpretation.reads_lines => {
            let lines =
                Domain::of_algorithm(algorithm, budget)?.whole().map_err(|cut| Failure::OverBudget(cut.to_string()))?;
            (lines.len() as u64, Box::new(lines.into_iter()))
        }
        None => {
            let values = all_values(ty)?;
            (ty.cardinality().expect("a type that can be listed is finite") as u64, Box::new(values))
        }
    };
    if count.saturating_pow(length).max(length.into()) > limits::INPUTS as u64 {
        let inputs = counted(count, "input");
        return Err(format!("--length {length} over {inputs} passes the limit of 5 million streams").into());
    }
    // Millions of inputs can only make streams of one, and are then never held at once.
    Ok(if length == 1 {
        Box::new(values.map(|value| vec![value]))
    } else {
        Box::new(all_streams(values.collect(), length as usize))
    })
}

pub fn runs(arguments: &Runs, console: &mut Console) -> Ended {
    let algorithm = algorithm(&arguments.file, &arguments.constants, console)?;
    let budget = arguments.budgets.budget(console);
    if arguments.list > Some(MOST_LISTED) {
        return Err("--list passes the limit of a million runs".into());
    }
    let mut status = Status::Yes;
    let mut has_streams = false;
    let mut rows = vec![];
    // It spans the streams of one page, and is gone before anything is printed.
    let mut progress = None;
    for stream in streams(arguments, &algorithm, &budget)? {
        progress.get_or_insert_with(|| Progress::start(&budget.interrupt, "states"));
        let kind = step_kind(arguments.computational);
        let set = analysis::runs(&algorithm, &stream, kind, &budget);
        if set.is_refused() && arguments.domain.input.is_empty() {
            // It is no stream of this algorithm.
            continue;
        } else if set.is_refused()
            && let Some(error) = set.refusal(&stream)
        {
            return Err(format!("--input: {error}").into());
        }
        has_streams = true;
        let odds = arguments.odds.then(|| analysis::odds(&set.space, &budget));
        let listed = arguments.list.map(|count| set.shortest(as_size(count)));
        if console.json {
            progress = None;
            console.emit(|| machine_form(&stream, &set, odds.as_ref(), listed.as_deref()));
        } else {
            rows.extend(table_rows(&stream, &set, odds.as_ref()));
            let listed = listed.unwrap_or_default();
            if rows.len() >= PAGE || !listed.is_empty() {
                progress = None;
                print_table(std::mem::take(&mut rows), arguments, console);
                print_runs(&listed, &set, kind, console);
                console.say(Tone::Plain, "");
            }
        }
        let is_incomplete = set.space.cut.is_some() || odds.is_some_and(|odds| odds.inexact.is_some());
        if is_incomplete {
            status = Status::Incomplete;
        }
        if is_incomplete && budget.interrupt.is_raised() || console.is_closed() {
            break;
        }
    }
    drop(progress);
    if !has_streams {
        return Err("no stream of these inputs fits what the runs `read`".into());
    }
    if !rows.is_empty() {
        print_table(rows, arguments, console);
    }
    if !arguments.odds {
        console.notice("note: counts of runs are not chances; --odds gives those");
    }
    Ok(status)
}

fn print_table(mut rows: Vec<Vec<String>>, arguments: &Runs, console: &mut Console) {
    let chances = odds::HEADINGS.into_iter().filter(|_| arguments.odds);
    let headings = ["inputs", "outputs", "end"].into_iter().chain(chances).chain(["runs", "steps"]);
    rows.insert(0, headings.map(String::from).collect());
    console.table(&rows);
}

fn print_runs(routes: &[Route], set: &RunSet, kind: StepKind, console: &mut Console) {
    for (number, route) in (1..).zip(routes) {
        console.say(Tone::Heading, format!("\nrun {number}, {}", counted(route.steps() as u64, "step")));
        print_run(&set.space.algorithm, &set.space.script(route), kind, VALUE_WIDTH, |_| true, console);
    }
}

fn machine_form(stream: &[Value], set: &RunSet, odds: Option<&Odds>, listed: Option<&[Route]>) -> serde_json::Value {
    let interpretation = &set.space.algorithm.interpretation;
    let results = set.results.iter().map(|runs| {
        json!({
            "outputs": shown(&runs.outputs, &interpretation.output),
            "end": runs.ending.name(),
            "runs": runs.finite.as_ref().map_or("infinite".into(), |tally| tally.count.to_string()),
            "shortest": runs.shortest,
            "longest": runs.finite.as_ref().map(|tally| tally.longest),
        })
    });
    let describe = |&state: &_| set.space.describe(state, VALUE_WIDTH).to_string();
    let lines = |route: &Route| route.states.iter().map(describe).collect::<Vec<_>>();
    let mut line = json!({
        "inputs": shown(stream, &interpretation.input),
        "complete": set.space.cut.is_none(),
        "may_diverge": set.may_diverge,
        "may_fault": set.space.fault.is_some(),
        "may_deadlock": set.space.deadlock.is_some(),
        "results": results.collect::<Vec<_>>(),
        "list": listed.map(|runs| runs.iter().map(lines).collect::<Vec<_>>()),
    });
    if let Some(odds) = odds {
        odds::add_to(&mut line, set, odds);
    }
    line
}

fn table_rows(stream: &[Value], set: &RunSet, odds: Option<&Odds>) -> Vec<Vec<String>> {
    let interpretation = &set.space.algorithm.interpretation;
    let list = |values: &[Value], ty: &Type| {
        values.iter().map(|value| value.brief(ty, COMPARED_WIDTH)).collect::<Vec<_>>().join("; ")
    };
    let outputs: Vec<String> = set.results.iter().map(|runs| list(&runs.outputs, &interpretation.output)).collect();
    let at_least = if set.space.cut.is_some() { "at least " } else { "" };
    let mut rows = vec![];
    // Only the first row names the inputs.
    let mut inputs = shorten(&list(stream, &interpretation.input), STREAM_WIDTH);
    let mut add = |outputs: String, end: &str, fate: Option<Fate>, count: String, detail: String| {
        let mut row = vec![std::mem::take(&mut inputs), outputs, end.into()];
        if let Some(odds) = odds {
            row.extend(fate.map(|fate| odds::cells(&odds.chance(fate))).unwrap_or_default());
        }
        row.extend([count, detail]);
        rows.push(row);
    };
    for (runs, outputs) in set.results.iter().zip(shorten_apart(&outputs, STREAM_WIDTH)) {
        let count = runs.finite.as_ref().map_or("infinite".into(), |tally| format!("{at_least}{}", tally.count));
        let steps = match runs.finite {
            None => format!("{} or more", runs.shortest),
            Some(Tally { longest, .. }) if longest == runs.shortest => longest.to_string(),
            Some(Tally { longest, .. }) => format!("{} to {longest}", runs.shortest),
        };
        add(outputs, runs.ending.name(), Some(Fate::Ends(runs.end)), count, steps);
    }
    if set.may_diverge {
        add(String::new(), "diverges", Some(Fate::NeverEnds), String::new(), String::new());
    }
    if let Some(fault) = &set.space.fault {
        add(String::new(), "fault", Some(Fate::Fault), String::new(), fault.diagnostic.message.clone());
    }
    if let Some(point) = set.space.deadlock {
        let steps = counted(set.space.route_to(point.state).steps() as u64, "step");
        add(String::new(), "deadlock", Some(Fate::Deadlock), String::new(), format!("the nearest after {steps}"));
    }
    if let Some(error) = set.refusal(stream) {
        add(String::new(), "refused", Some(Fate::Refusal), String::new(), error.to_string());
    }
    if let Some(odds) = odds {
        add(String::new(), "expected", None, String::new(), expected_steps(&odds.expected_steps));
    }
    let only_bounds = odds.and_then(odds::why_bounds);
    if let Some(reason) = only_bounds.or(set.space.cut.map(|cut| cut.to_string())) {
        add(String::new(), "incomplete", None, String::new(), reason);
    }
    rows
}
