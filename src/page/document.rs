//! The HTML around the data: the source, the notes and the branches, and the script and the styles.

use std::fmt::Write;

use super::data::Run;
use super::{MOST_STEPS, Selection};
use crate::debugger::{Annotation, AnnotationKind, Debugger};
use crate::syntax::Source;
use crate::timeline::Position;
use crate::value::escape_controls;
use crate::words::{BranchText, Lexeme, counted, grouped, lexemes};

const TEMPLATE: &str = include_str!("web/page.html");
const STYLES: [&str; 3] =
    [include_str!("web/colours.css"), include_str!("web/layout.css"), include_str!("web/panes.css")];
/// Each after those that it imports.
const MODULES: [&str; 7] = [
    include_str!("web/data.js"),
    include_str!("web/dom.js"),
    include_str!("web/picture.js"),
    include_str!("web/chart.js"),
    include_str!("web/panes.js"),
    include_str!("web/player.js"),
    include_str!("web/controls.js"),
];

pub struct Note {
    pub frame: usize,
    pub position: Position,
    pub annotation: Annotation,
}

/// `packed` is the run as the script reads it.
pub fn document(debugger: &Debugger, selection: &Selection, run: &Run, packed: &str, notes: &[Note]) -> String {
    let algorithm = debugger.timeline().algorithm();
    let branch_count = (0..run.branches.len()).filter(|&branch| selection.shows(branch)).count();
    let hidden_unless = |is_shown: bool| if is_shown { "" } else { " hidden" }.to_string();
    let has_exchanges = run.frames.iter().any(|frame| !frame.exchanges.is_empty() || !frame.console.is_empty());
    filled(TEMPLATE, |slot| match slot {
        "name" => escape(&algorithm.name),
        "extent" => extent(debugger, selection),
        "first" => selection.span().0.to_string(),
        "last" => selection.span().1.to_string(),
        "limit" => grouped(MOST_STEPS as u64),
        "source" => source(&algorithm.source),
        "branches" => branches(debugger, selection),
        "notes" => notes.iter().map(note).collect(),
        "no_chart" => if run.chart.is_some() { "" } else { "It is too large to draw." }.into(),
        "hides_branches" => hidden_unless(branch_count > 1),
        "hides_calls" => hidden_unless(run.frames.iter().any(|frame| !frame.calls.is_empty())),
        "hides_exchanges" => hidden_unless(has_exchanges),
        "hides_notes" => hidden_unless(!notes.is_empty()),
        "hides_processes" => hidden_unless(!run.processes.is_empty()),
        "run" => packed.into(),
        "style" => STYLES.concat(),
        "script" => script(),
        _ => unreachable!("the template has no slot {slot}"),
    })
}

/// What is put in a slot is not searched for slots.
fn filled(template: &str, content: impl Fn(&str) -> String) -> String {
    let mut parts = template.split("{{");
    let mut text = parts.next().unwrap_or_default().to_string();
    for part in parts {
        let (slot, rest) = part.split_once("}}").expect("a slot is closed");
        text.extend([&content(slot), rest]);
    }
    text
}

/// The modules as one, which needs no imports.
fn script() -> String {
    MODULES.iter().flat_map(|module| module.split_inclusive('\n')).filter(|line| !line.starts_with("import ")).collect()
}

/// As text between tags. It is one line.
fn escape(text: &str) -> String {
    escape_controls(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// How much of the session the page has.
fn extent(debugger: &Debugger, selection: &Selection) -> String {
    let branches = &debugger.timeline().tree().branches;
    let end = branches.iter().map(|branch| branch.end.step).fold(0, i64::max);
    let (first, last) = selection.span();
    let mut text = if (first, last) == (0, end) {
        format!("A run of {}", counted(end as u64, "step"))
    } else {
        format!("Steps {} to {} of {}", grouped(first as u64), grouped(last as u64), grouped(end as u64))
    };
    match ((0..branches.len()).filter(|&branch| selection.shows(branch)).count(), branches.len()) {
        (_, 1) => {}
        (shown, all) if shown == all => text += &format!(", on {all} branches"),
        (shown, all) => text += &format!(", on {shown} of {all} branches"),
    }
    if selection.left_out > 0 {
        text += &format!(". This page has room for {}", counted(selection.steps() as u64, "step"));
    }
    text + "."
}

fn source(source: &Source) -> String {
    let mut html = String::new();
    for line in source.text.trim_end().lines() {
        html += "<li>";
        for (lexeme, text) in lexemes(&line.replace('\t', "    ")) {
            let text = escape(text);
            match lexeme {
                Lexeme::Keyword => write!(html, "<b>{text}</b>"),
                Lexeme::Literal => write!(html, "<span>{text}</span>"),
                Lexeme::Comment if !text.is_empty() => write!(html, "<i>{text}</i>"),
                Lexeme::Comment | Lexeme::Other => write!(html, "{text}"),
            }
            .expect("a string takes any text");
        }
        html += "</li>\n";
    }
    html
}

fn branches(debugger: &Debugger, selection: &Selection) -> String {
    let rows = debugger.branch_rows();
    let texts = rows.iter().map(|row| BranchText::of(row, debugger.timeline().algorithm()));
    let item = |BranchText { end, twigs, description }| {
        let name = format!(r#"<code><span aria-hidden="true">{twigs}</span>{}</code>"#, end.branch + 1);
        format!(
            "<li><button data-branch=\"{}\">{name} <span>{}</span></button></li>\n",
            end.branch,
            escape(&description)
        )
    };
    texts.filter(|text| selection.shows(text.end.branch)).map(item).collect()
}

fn note(Note { frame, position, annotation }: &Note) -> String {
    let branch = if position.branch == 0 { String::new() } else { format!(", branch {}", position.branch + 1) };
    let lines: Vec<String> = annotation.text.lines().map(escape).collect();
    let text = match annotation.kind {
        AnnotationKind::Note => lines.join("\n"),
        AnnotationKind::Mark => format!("Mark: {}", lines.join("\n")),
    };
    let place = format!("<small>step {}{branch}</small>", grouped(position.step as u64));
    format!("<li><button data-frame=\"{frame}\">{place} <span>{text}</span></button></li>\n")
}
