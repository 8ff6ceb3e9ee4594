//! The graph for Mermaid. Each `proc` is a subgraph.

use crate::algorithm::{Algorithm, Form};
use crate::diagram::chart::{self, Edge};
use crate::interpretation::Role;

pub fn mermaid(algorithm: &Algorithm) -> Vec<String> {
    let escaped = if algorithm.form() == Form::Graph { escaped_name } else { escaped_source };
    let mut lines = vec!["flowchart TD".to_string()];
    for (number, routine) in chart::routines(algorithm).into_iter().enumerate() {
        let nodes = routine.vertices.map(|vertex| {
            let (open, close) = brackets(chart::shape(&algorithm.graph[vertex]));
            format!("  v{vertex}{open}\"{}\"{close}", escaped(&algorithm.graph[vertex].name))
        });
        let Some(heading) = &routine.heading else {
            lines.extend(nodes);
            continue;
        };
        lines.push(format!("  subgraph p{number} [\"{}\"]", escaped(heading)));
        lines.extend(nodes.map(|line| format!("  {line}")));
        lines.push("  end".into());
    }
    for Edge { from, to, caption } in chart::edges(&algorithm.graph) {
        let label = match caption {
            None => String::new(),
            Some(word @ ("yes" | "no")) => format!("|{word}|"),
            Some(text) => format!("|\"{}\"|", escaped(text)),
        };
        lines.push(format!("  v{from} -->{label} v{to}"));
    }
    lines
}

fn brackets(role: Role) -> (&'static str, &'static str) {
    match role {
        Role::Ini => ("([", "])"),
        Role::Fin => ("(((", ")))"),
        Role::Operation => ("[", "]"),
        Role::Predicate => ("{", "}"),
        Role::Inp | Role::Outp => ("[/", "/]"),
    }
}

/// Labels are Markdown, in which `_a_` is emphasis and `a@b` may be a link.
fn escaped_name(name: &str) -> String {
    if name.starts_with('_') || name.contains("@_") { name.replace('_', "#95;") } else { name.into() }
}

/// Gives its code to each character that Mermaid, Markdown or HTML would act on.
fn escaped_source(text: &str) -> String {
    let characters: Vec<char> = text.chars().collect();
    let mut escaped = String::new();
    for (index, &c) in characters.iter().enumerate() {
        let is_after_letter = index > 0 && characters[index - 1].is_alphanumeric();
        let next = characters.get(index + 1).copied().unwrap_or(' ');
        let is_special = match c {
            '"' | '#' | '$' | '%' | '&' | '*' | '<' | '>' | '@' | '\\' | '`' | '|' | '~' => true,
            '_' => !is_after_letter || !next.is_alphanumeric(),
            // As in a link, and in the name of an icon.
            ']' => next == '(',
            ':' => next != ' ' && next != '=',
            _ => false,
        };
        if is_special { escaped += &format!("#{};", c as u32) } else { escaped.push(c) }
    }
    escaped
}
