//! A vertex as a figure: its text, its size and the characters of its outline.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Form;
use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::Role;
use crate::value::{escape_controls, shorten};

const BODY_LINES: usize = 7;
const TEXT_WIDTH: usize = 40;

#[derive(Clone)]
pub struct Figure {
    pub role: Role,
    /// The name, then the body if it is shown.
    pub text: Vec<String>,
    pub x: i32,
    pub y: i32,
    /// Odd, so that there is a middle column.
    pub width: i32,
    pub height: i32,
}

/// The definition without its heading and outer braces, one statement a line.
fn body(algorithm: &Algorithm, vertex: VertexId) -> Vec<String> {
    let (symbol, source) = (algorithm.symbol(vertex), &algorithm.source);
    let text = shorten(symbol.definition.map_or("", |span| source.slice(span)), 2_000);
    let (heading, inner) = match symbol.role {
        Role::Predicate | Role::Outp | Role::Fin => text.split_once('='),
        _ => text.split_once('{').map(|(heading, rest)| (heading, rest.strip_suffix('}').unwrap_or(rest))),
    }
    .unwrap_or_default();
    let pattern = heading.split_once('(').and_then(|(_, rest)| rest.trim_end().strip_suffix(')'));
    let read = pattern.filter(|pattern| !["", "_"].contains(pattern)).map(|pattern| format!("read {pattern}"));
    let written: Vec<&str> = match inner.trim() {
        one if one.contains(['"', '{']) && !one.contains('\n') => vec![one],
        one if !one.contains('\n') => one.split("; ").collect(),
        _ => inner.lines().collect(),
    };
    let written = written.into_iter().filter(|line| !line.trim().is_empty());
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = written.clone().map(indent).min().unwrap_or(0);
    let mut lines: Vec<String> =
        read.into_iter().chain(written.map(|line| line[common..].replace('\t', "  "))).collect();
    if lines.len() > BODY_LINES {
        lines.splice(BODY_LINES - 1.., ["…".to_string()]);
    }
    lines
}

impl Figure {
    pub(super) fn new(algorithm: &Algorithm, vertex: VertexId, form: Form) -> Figure {
        let mut text = vec![algorithm.graph[vertex].name.clone()];
        text.extend(if form == Form::Bodies { body(algorithm, vertex) } else { vec![] });
        let tidy = |line: &String| {
            // A cell holds one character, so those that only modify another cannot be drawn.
            let line: String = escape_controls(line.trim_end()).chars().filter(|c| c.width() != Some(0)).collect();
            shorten(&line, TEXT_WIDTH)
        };
        let text: Vec<String> = text.iter().map(tidy).collect();
        let height = if form == Form::Compact { 1 } else { text.len() as i32 + 2 };
        let mut figure = Figure { role: algorithm.graph[vertex].role, text, x: 0, y: 0, width: 0, height };
        figure.width = (figure.text_width() + 2 * figure.inset() + 2) | 1;
        figure
    }

    pub fn text_width(&self) -> i32 {
        self.text.iter().map(|line| line.width() as i32).max().unwrap_or(0)
    }

    /// Columns at each end where no edge can meet the top or the bottom.
    pub(super) fn inset(&self) -> i32 {
        match self.role {
            Role::Fin if self.height == 1 => 2,
            _ if self.height == 1 => 1,
            Role::Inp | Role::Outp => 3,
            Role::Predicate => 2,
            _ => 1,
        }
    }

    pub fn centre(&self) -> i32 {
        self.x + self.width / 2
    }

    /// The row where edges meet its sides.
    pub fn waist(&self) -> i32 {
        self.y + (self.height - 1) / 2
    }

    /// One row of the outline: the columns left free at each end, then the left end, the filling and the right end.
    pub(super) fn outline(&self, row: i32, is_heavy: bool) -> (i32, i32, [&'static str; 3]) {
        let part = if row == 0 { 0 } else { 1 + usize::from(row == self.height - 1) };
        let pick = |rows: [[&'static str; 3]; 3]| (0, 0, rows[part]);
        match self.role {
            Role::Ini if self.height == 1 => (0, 0, ["(", " ", ")"]),
            Role::Fin if self.height == 1 => (0, 0, ["((", " ", "))"]),
            Role::Operation if self.height == 1 => (0, 0, ["[", " ", "]"]),
            Role::Predicate if self.y + row == self.waist() => (0, 0, ["<", " ", ">"]),
            Role::Inp | Role::Outp if self.height == 1 => (0, 0, ["/", " ", "/"]),
            Role::Ini => pick([["╭", "─", "╮"], ["│", " ", "│"], ["╰", "─", "╯"]]),
            Role::Fin => pick([["╔", "═", "╗"], ["║", " ", "║"], ["╚", "═", "╝"]]),
            Role::Operation if is_heavy => pick([["┏", "━", "┓"], ["┃", " ", "┃"], ["┗", "━", "┛"]]),
            Role::Operation => pick([["┌", "─", "┐"], ["│", " ", "│"], ["└", "─", "┘"]]),
            Role::Predicate => (1, 1, [["╱", "▔", "╲"], ["▏", " ", "▕"], ["╲", "▁", "╱"]][part]),
            Role::Inp | Role::Outp => (2 - part as i32, part as i32, ["╱", ["▔", " ", "▁"][part], "╱"]),
        }
    }

    /// The cell beside its waist: on the right for a positive `side`, else on the left.
    pub(super) fn beside(&self, side: i32) -> i32 {
        let (left, right, _) = self.outline(self.waist() - self.y, false);
        if side > 0 { self.x + self.width - right } else { self.x + left - 1 }
    }
}
