//! What is written in the figures of a flowchart.

use super::Style;
use super::plan::{Content, Node};
use crate::algorithm::{Algorithm, VertexId};
use crate::diagram::body::{self, MOST_CHARACTERS, MOST_LINES, at_most};
use crate::diagram::chart::{self, Edge};
use crate::diagram::figure::{Subject, columns, printable};
use crate::diagram::wrap::wrapped;
use crate::diagram::{Figure, Form};
use crate::interpretation::{Opening, Role, SymbolId};
use crate::syntax::Span;
use crate::value::shorten;

/// Of a statement in a box, unless bodies are shown.
const MOST_LINES_IN_A_BOX: usize = 3;
/// Of an `either` that lists its arms, unless bodies are shown.
const MOST_LINES_OF_AN_EITHER: usize = 7;
const MOST_LINES_OF_A_BODY: usize = 2 * MOST_LINES;

/// What becomes of a statement that is too long for a row of a compact figure.
#[derive(Clone, Copy, PartialEq)]
pub enum Overflow {
    SecondRow,
    Cut,
}

/// How text is fitted into figures.
#[derive(Clone, Copy)]
pub struct Measure {
    /// Of a line.
    pub width: i32,
    pub overflow: Overflow,
}

pub fn figure(algorithm: &Algorithm, node: &Node, style: Style, measure: Measure) -> Figure {
    let vertex = node.vertices.start;
    let (subject, role, lines, form) = match &node.content {
        Content::Heading { text, shape } => (Subject::Heading, *shape, vec![text.clone()], style.form),
        Content::Fold(count) => (Subject::Fold, Role::Operation, vec![format!("{count} more")], Form::Compact),
        Content::Statement => {
            let shape = if node.edges.len() > 1 {
                Role::Predicate
            } else if algorithm.is_end_of_process(vertex) {
                Role::Ini
            } else {
                chart::shape(&algorithm.graph[vertex])
            };
            match list_of_arms(algorithm, node, style.form).filter(|_| measure.overflow != Overflow::Cut) {
                Some(lines) => (Subject::Step, shape, lines, Form::Boxes),
                None => (Subject::Step, shape, statement(algorithm, vertex, style.form, measure), style.form),
            }
        }
    };
    let text: Vec<String> = lines.iter().map(|line| cut(line, measure.width)).collect();
    let mut figure = Figure::new(subject, node.vertices.clone(), role, text, form);
    figure.name_rows = figure.text.len();
    figure.with_room_for(style.counts)
}

fn source(algorithm: &Algorithm, span: Span) -> String {
    shorten(algorithm.source.slice(span), MOST_CHARACTERS)
}

fn in_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The head of the statement with its label, or else the name of a vertex that is only a part of its statement.
fn whole_text(algorithm: &Algorithm, vertex: VertexId) -> String {
    let (name, graph) = (&algorithm.graph[vertex].name, &algorithm.graph);
    let head = source(algorithm, graph[vertex].span);
    let is_written = !matches!(graph[vertex].role, Role::Ini | Role::Inp) && graph[vertex].procedure.is_some();
    if !is_written || head == "}" {
        name.clone()
    } else if graph.is_labelled(vertex) {
        format!("{name}: {head}")
    } else if name.strip_suffix('…').map_or(in_one_line(&head) == *name, |start| in_one_line(&head).starts_with(start))
    {
        head
    } else {
        name.clone()
    }
}

fn statement(algorithm: &Algorithm, vertex: VertexId, form: Form, Measure { width, overflow }: Measure) -> Vec<String> {
    let mut text = whole_text(algorithm, vertex);
    if !form.has_bodies() && text.contains("atomic") {
        text = body::in_one_line(&text.lines().map(String::from).collect::<Vec<_>>());
    }
    let most = match (form, overflow) {
        (Form::Compact | Form::CompactBodies, Overflow::Cut) => return vec![in_one_line(&text)],
        (Form::Compact | Form::CompactBodies, Overflow::SecondRow) => 2,
        (Form::Boxes | Form::OneLineBodies { .. }, _) => MOST_LINES_IN_A_BOX,
        (Form::Bodies | Form::WrappedBodies { .. }, _) => {
            return at_most(
                text.lines().flat_map(|line| wrapped(line, width, MOST_LINES_IN_A_BOX)).collect(),
                MOST_LINES_OF_A_BODY,
            );
        }
    };
    let mut lines = wrapped(&text, width, most);
    if lines.len() > most {
        let rest = lines.split_off(most - 1);
        lines.push(rest.join(" "));
    }
    lines
}

fn openings(algorithm: &Algorithm, vertex: VertexId) -> &[Opening<SymbolId>] {
    let all = &algorithm.graph.nesting.openings;
    let before = |end: VertexId| all.partition_point(|opening| opening.either.index() < end as usize);
    &all[before(vertex)..before(vertex + 1)]
}

/// The lines of an `either` whose arms all end with its own step.
fn list_of_arms(algorithm: &Algorithm, node: &Node, form: Form) -> Option<Vec<String>> {
    let openings = openings(algorithm, node.vertices.start);
    if openings.is_empty() || node.edges.len() > 1 {
        return None;
    }
    let line = |opening: &Opening<SymbolId>| {
        let label = opening.label.as_ref().map_or(String::new(), |label| format!("{label}: "));
        format!("· {label}{}", in_one_line(&source(algorithm, opening.span)))
    };
    let most = if form == Form::Bodies { MOST_LINES_OF_A_BODY } else { MOST_LINES_OF_AN_EITHER };
    let head = in_one_line(&whole_text(algorithm, node.vertices.start));
    Some(at_most([head].into_iter().chain(openings.iter().take(most).map(line)).collect(), most))
}

/// The caption for an edge of an `either` that has several: what its step does on the way.
pub fn openings_towards(algorithm: &Algorithm, edge: Edge) -> Option<String> {
    if algorithm.graph[edge.from].successors.len() < 2 {
        return None;
    }
    let on_edge = openings(algorithm, edge.from).iter().filter(|opening| opening.leads_to.index() == edge.to as usize);
    let word = |opening: &Opening<SymbolId>| match &opening.label {
        Some(label) => label.to_string(),
        None => in_one_line(&source(algorithm, opening.span)),
    };
    let words: Vec<String> = on_edge.take(MOST_LINES).map(word).collect();
    (!words.is_empty()).then(|| words.join(", "))
}

/// As a canvas can show it, in at most this many columns.
pub fn cut(text: &str, width: i32) -> String {
    let mut text = printable(&shorten(text, 4 * width.max(1) as usize));
    if columns(&text) > width {
        while !text.is_empty() && columns(&text) >= width {
            text.pop();
        }
        text = format!("{}…", text.trim_end());
    }
    text
}

/// The end of a caption is kept too, as a guard there may be all that tells two arms apart.
pub fn cut_caption(text: &str, width: i32) -> String {
    let mut end = printable(text);
    if columns(&end) <= width {
        return end;
    }
    while !end.is_empty() && columns(&end) > width / 2 {
        end.remove(0);
    }
    cut(text, width - columns(&end)) + end.trim_start()
}
