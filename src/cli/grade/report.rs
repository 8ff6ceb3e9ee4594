//! The rows as a table, as JSON and as a gradebook.

use std::collections::BTreeMap;

use serde_json::json;

use super::row::{Row, Verdict};
use crate::algorithm::Algorithm;
use crate::analysis::grade::{Skip, Skipped, Suite};
use crate::cli::listing::stream_in_brief;
use crate::console::Console;
use crate::value::{escape_controls, shorten, shorten_apart};
use crate::words::{Tone, counted, grouped};

/// Of the inputs, and of the results of one side, in the table.
const WIDTH: usize = 60;

fn is_exhaustive(row: &Row, suite: &Suite) -> bool {
    row.verdict == Verdict::Same && suite.is_exhaustive
}

fn session(row: &Row) -> Option<String> {
    Some(row.session.as_ref()?.as_ref().ok()?.to_string_lossy().into())
}

pub fn machine_form(row: &Row, suite: &Suite) -> serde_json::Value {
    json!({
        "file": row.file,
        "verdict": row.verdict.name(),
        "exhaustive": is_exhaustive(row, suite),
        "tried": row.tried,
        "skipped": suite.skipped.count(),
        "inputs": row.inputs.as_ref().map(|inputs| &inputs.each),
        "expected": row.difference.as_ref().map(|[expected, _]| expected),
        "got": row.difference.as_ref().map(|[_, got]| got),
        "message": row.message,
        "diagnostic": row.diagnostic,
        "session": session(row),
    })
}

pub fn print_table(rows: &[Row], suite: &Suite, console: &mut Console) {
    let mut table = vec![["answer", "verdict", "inputs", "detail"].map(String::from).into()];
    let mut counts: BTreeMap<Verdict, u64> = BTreeMap::new();
    for row in rows {
        *counts.entry(row.verdict).or_default() += 1;
        let inputs = row.inputs.as_ref().map_or(String::new(), |inputs| shorten(&inputs.brief, WIDTH));
        let cells = [&row.file, row.verdict.name(), &inputs, &detail(row, suite)];
        table.push(cells.map(escape_controls).into());
    }
    console.table(&table);
    let counts: Vec<String> =
        counts.iter().map(|(verdict, &count)| format!("{} {}", grouped(count), verdict.name())).collect();
    console.say(Tone::Plain, format!("\n{}: {}.", counted(rows.len() as u64, "answer"), counts.join(", ")));
    if suite.skipped.count() > 0 {
        let skipped = counted(suite.skipped.count() as u64, "stream");
        console.say(Tone::Plain, format!("Skipped {skipped}: the model {}.", reasons(&suite.skipped)));
    }
}

fn detail(row: &Row, suite: &Suite) -> String {
    let message = shorten(row.message.as_deref().unwrap_or_default(), 4 * WIDTH);
    match row.verdict {
        Verdict::Same => {
            format!(
                "on {}{}",
                counted(row.tried as u64, "stream"),
                if suite.is_exhaustive { ", exhaustive" } else { "" }
            )
        }
        Verdict::Differs => {
            let sides = shorten_apart(&[row.expected.clone(), row.got.clone()], WIDTH);
            format!("expected {}, got {}{}{message}", sides[0], sides[1], if message.is_empty() { "" } else { ": " })
        }
        Verdict::Deadlocks => "a run comes to a state with no option".into(),
        Verdict::Diverges => "a run goes round a loop for ever".into(),
        Verdict::Faults | Verdict::Invalid | Verdict::Unknown => message,
    }
}

fn reasons(skipped: &Skipped) -> String {
    let all = [
        (skipped.for_faults, "can fault"),
        (skipped.for_no_result, "has no result"),
        (skipped.for_budget, "runs out of budget"),
    ];
    let some = all.into_iter().filter(|&(count, _)| count > 0);
    some.map(|(count, why)| format!("{why} on {}", grouped(count as u64))).collect::<Vec<_>>().join(", and ")
}

/// The error for a model that leaves no stream to try.
pub fn none_left(skipped: &Skipped, model: &Algorithm) -> String {
    let Some((stream, why)) = &skipped.first else {
        return "no stream of these inputs fits what the model `read`s".into();
    };
    let inputs =
        if stream.is_empty() { "no input".into() } else { stream_in_brief(stream, &model.interpretation.input, WIDTH) };
    let first = match why {
        Skip::Fault(fault) => {
            format!("it faults at {}: {}", model.source.place(fault.span), fault.message)
        }
        Skip::NoResult => "no run ends".into(),
        Skip::Cut(cut) => format!("{cut}; --max-steps and --max-memory raise the budgets"),
    };
    format!("no stream is left to try, as the model {}. On {inputs} {first}", reasons(skipped))
}

/// Warnings that `same` may say less than it seems to.
pub fn doubts(suite: &Suite) -> Option<String> {
    suite
        .misses_the_end()
        .then(|| "the model still asks for more at the end of every stream; --length lets streams grow longer".into())
}

pub fn print_gradebook(rows: &[Row], suite: &Suite, console: &mut Console) {
    let mut text = String::from("file,verdict,exhaustive,tried,skipped,inputs,expected,got,message,session\n");
    for row in rows {
        let cells: [&str; 10] = [
            &row.file,
            row.verdict.name(),
            &is_exhaustive(row, suite).to_string(),
            &row.tried.to_string(),
            &suite.skipped.count().to_string(),
            row.inputs.as_ref().map_or("", |inputs| &inputs.brief),
            &row.expected,
            &row.got,
            &shorten(row.message.as_deref().unwrap_or_default(), 1_000),
            &session(row).unwrap_or_default(),
        ];
        text += &(cells.map(cell).join(",") + "\n");
    }
    if console.json { console.emit(|| json!({ "text": text })) } else { console.write(text.as_bytes()) }
}

/// An apostrophe keeps a spreadsheet from reading a formula. Some split at `;` whatever the quotes.
fn cell(text: &str) -> String {
    let starts_formula = |text: &str| text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let guarded = |(index, piece): (usize, &str)| {
        let start = if index == 0 { piece.trim_start() } else { piece };
        format!("{}{piece}", if starts_formula(start.trim_start_matches('"')) { "'" } else { "" })
    };
    let text = escape_controls(text).split(';').enumerate().map(guarded).collect::<Vec<_>>().join(";");
    if text.contains([',', '"', ';']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
