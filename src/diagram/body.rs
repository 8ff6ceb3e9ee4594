//! A symbol's definition, cut down to what its box shows.

use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::Role;
use crate::value::shorten;

pub const MOST_LINES: usize = 7;
/// No more of a definition than this can show.
pub const MOST_CHARACTERS: usize = 2_000;

/// The definition without its heading and outer braces, one statement a line. A built-in symbol has none.
pub fn lines(algorithm: &Algorithm, vertex: VertexId) -> Vec<String> {
    let symbol = algorithm.symbol(vertex);
    let Some(span) = symbol.definition else { return vec![] };
    let definition = shorten(algorithm.source.slice(span), MOST_CHARACTERS);

    let Some((heading, body)) = split_heading(&definition, symbol.role) else { return vec![] };

    let mut lines = vec![];
    if let Some(pattern) = input_pattern(heading) {
        lines.push(format!("read {pattern}"));
    }
    let mut statements = statements(body);
    statements.retain(|line| !line.trim().is_empty());
    let common_indent = statements.iter().map(|line| indent(line)).min().unwrap_or(0);
    lines.extend(statements.iter().map(|line| line[common_indent..].replace('\t', "  ")));
    at_most(lines, MOST_LINES)
}

/// The last line stands for those that are left out.
pub fn at_most(mut lines: Vec<String>, most: usize) -> Vec<String> {
    if lines.len() > most {
        lines.truncate(most - 1);
        lines.push("…".into());
    }
    lines
}

/// `None` when the definition was cut before its body.
fn split_heading(definition: &str, role: Role) -> Option<(&str, &str)> {
    match role {
        Role::Predicate | Role::Outp | Role::Fin => definition.split_once('='),
        Role::Ini | Role::Inp | Role::Operation => {
            let (heading, rest) = definition.split_once('{')?;
            Some((heading, rest.strip_suffix('}').unwrap_or(rest)))
        }
    }
}

/// The `x` of `inp(x)`, unless it ignores the input.
fn input_pattern(heading: &str) -> Option<&str> {
    let (_, rest) = heading.split_once('(')?;
    let pattern = rest.trim_end().strip_suffix(')')?;
    if pattern.is_empty() || pattern == "_" { None } else { Some(pattern) }
}

fn statements(body: &str) -> Vec<&str> {
    let trimmed = body.trim();
    if trimmed.contains('\n') {
        body.lines().collect()
    } else if trimmed.contains(['"', '{']) {
        // A `;` could be within the string or the block.
        vec![trimmed]
    } else {
        trimmed.split("; ").collect()
    }
}

/// In bytes.
fn indent(line: &str) -> usize {
    line.len() - line.trim_start_matches([' ', '\t']).len()
}

/// The lines of a body, with `;` between statements.
pub fn in_one_line(lines: &[String]) -> String {
    let mut text = String::new();
    for line in lines.iter().map(|line| line.trim()).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if !text.is_empty() {
            let is_continued = ["or ", "and ", "else "].iter().any(|word| line.starts_with(word));
            let goes_on =
                is_continued || text.ends_with(['{', ',', ';', '(', '[']) || line.starts_with(['}', ')', ']']);
            text += if goes_on { " " } else { "; " };
        }
        text += line;
    }
    text
}
