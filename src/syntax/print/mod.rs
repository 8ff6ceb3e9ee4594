//! From a tree to text that parses as the same tree. The tree must have no `Error` or `Broken`.
//!
//! The functions for parts of a tree give the words, and end only the lines that must end. `format` then lays a whole
//! file out, as it does one that a person wrote.

mod comments;
mod expression;
mod layout;
mod statement;
#[cfg(test)]
mod tests;

pub use comments::{Anchor, Comments, Line};
pub use expression::{expr, type_expr};
pub use layout::format;

use super::Span;
use super::ast::{
    Constant, EdgeLabel, Enum, Fair, Fairness, Field, Function, Invariant, Item, ItemKind, Main, Parameter, Passing,
    Path, Pattern, PatternKind, Procedure, Process, Property, Statement, Variant, VertexName,
};
use expression::{generator, pattern};

#[derive(Default)]
pub struct Printer {
    pub comments: Comments,
    pub blocks: Blocks,
}

/// How a block of one statement is laid out.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Blocks {
    /// On the line of its braces, if it fits.
    #[default]
    Compact,
    /// On a line of its own, as in any other block.
    Open,
}

impl Printer {
    /// With the comments before it and within it.
    pub fn item(&self, written: &Item) -> String {
        let comments = self.comments.at(Anchor::Before(written.span)).iter().map(|line| line.text() + "\n");
        comments.chain([item_with(&written.kind, |body| self.block(body, written.span, 0))]).collect()
    }
}

/// A file that was printed from a tree, in the one style. One that passes a limit is left for the checker to refuse.
pub fn laid_out(file: String) -> String {
    format(&file).unwrap_or(file)
}

fn on_lines(lines: &[String]) -> String {
    if lines.is_empty() { "{}".into() } else { format!("{{\n{}\n}}", lines.join("\n")) }
}

fn braced_list(entries: &[String]) -> String {
    format!("{{ {} }}", entries.join(", "))
}

fn listed<'a, T: 'a>(all: impl IntoIterator<Item = &'a T>, print: impl FnMut(&'a T) -> String) -> String {
    all.into_iter().map(print).collect::<Vec<_>>().join(", ")
}

/// `before` and the text of something optional, or nothing.
fn after<T>(before: &str, optional: Option<T>, print: impl FnOnce(T) -> String) -> String {
    optional.map_or_else(String::new, |present| format!("{before}{}", print(present)))
}

fn definition(head: String, value: String) -> String {
    format!("{head} = {value}")
}

/// With compact blocks and no comments.
pub fn item(item: &ItemKind) -> String {
    item_with(item, |body| Printer::default().block(body, Span::default(), 0))
}

fn item_with(item: &ItemKind, block: impl Fn(&[Statement]) -> String) -> String {
    match item {
        ItemKind::Algorithm { name } => format!("algorithm {}", name.text),
        ItemKind::Input { ty } => format!("input {}", type_expr(ty)),
        ItemKind::Output { ty } => format!("output {}", type_expr(ty)),
        ItemKind::State { fields } => format!("state {}", braced_list(&fields.iter().map(field).collect::<Vec<_>>())),
        ItemKind::Intake { names, input, body } => {
            format!("{}{} {}", listed(names, |name| name.text.to_string()), input_pattern(input), block(body))
        }
        ItemKind::Operation { name, body } => format!("op {} {}", name.text, block(body)),
        ItemKind::Predicate { name, condition } => definition(format!("pred {}", name.text), expr(condition)),
        ItemKind::Outlet { name, output } => definition(name.text.to_string(), expr(output)),
        ItemKind::Graph { paths } => format!("graph {}", on_lines(&paths.iter().map(path).collect::<Vec<_>>())),
        ItemKind::Main(Main { input, body }) => {
            format!("main{} {}", after("", input.as_ref(), input_pattern), block(body))
        }
        ItemKind::Procedure(Procedure { name, parameters, result, body }) => {
            let passed = |(passing, each): &(Passing, Parameter)| match passing {
                Passing::Value => parameter(each),
                Passing::Var => format!("var {}", parameter(each)),
            };
            let result = after(" -> ", result.as_ref(), type_expr);
            format!("proc {}({}){result} {}", name.text, listed(parameters, passed), block(body))
        }
        ItemKind::Process(Process { name, fairness, members, body }) => {
            let fair = match fairness {
                Fairness::None => "",
                Fairness::Weak => "fair ",
                Fairness::Strong => "strongly fair ",
            };
            let members = after("", members.as_ref(), |members| format!("({})", generator(members)));
            format!("{fair}process {}{members} {}", name.text, block(body))
        }
        ItemKind::Constant(Constant { name, ty, value }) => {
            definition(format!("const {}{}", name.text, after(": ", ty.as_ref(), type_expr)), expr(value))
        }
        ItemKind::Alias { name, ty } => format!("type {} = {}", name.text, type_expr(ty)),
        ItemKind::Enum(Enum { name, variants }) => {
            format!("enum {} {}", name.text, braced_list(&variants.iter().map(variant).collect::<Vec<_>>()))
        }
        ItemKind::Function(Function { name, parameters, result, body }) => {
            let head = format!("fn {}({}) -> {}", name.text, listed(parameters, parameter), type_expr(result));
            definition(head, expr(body))
        }
        ItemKind::Invariant(Invariant { name, place, claim }) => {
            let place = after(" at ", place.as_ref(), VertexName::to_string);
            definition(format!("invariant {}{place}", name.text), expr(claim))
        }
        ItemKind::Property(Property { name, formula }) => definition(format!("property {}", name.text), expr(formula)),
        ItemKind::Fair(Fair { fairness: Fairness::Strong, label }) => format!("strongly fair {label}"),
        ItemKind::Fair(Fair { label, .. }) => format!("fair {label}"),
        ItemKind::View(view) => definition(format!("view {}", view.name.text), expr(&view.value)),
        ItemKind::Broken { .. } => unreachable!("a tree with an error is not printed"),
    }
}

fn field(Field { name, ty, start }: &Field) -> String {
    format!("{}: {}{}", name.text, type_expr(ty), after(" = ", start.as_ref(), expr))
}

fn parameter(Parameter { name, ty }: &Parameter) -> String {
    format!("{}: {}", name.text, type_expr(ty))
}

fn variant(Variant { name, payload }: &Variant) -> String {
    if payload.is_empty() { name.text.to_string() } else { format!("{}({})", name.text, listed(payload, type_expr)) }
}

fn input_pattern(input: &Pattern) -> String {
    match &input.kind {
        PatternKind::Ignore => "()".into(),
        PatternKind::Tuple { parts } if !parts.is_empty() => pattern(input),
        _ => format!("({})", pattern(input)),
    }
}

fn path(path: &Path) -> String {
    let group = |vertices: &[VertexName]| vertices.iter().map(VertexName::to_string).collect::<Vec<_>>().join(" | ");
    let mut text = group(&path.sources);
    for hop in &path.hops {
        let arrow = match hop.arrow.label {
            None => " -> ",
            Some(EdgeLabel::Yes) => " -yes-> ",
            Some(EdgeLabel::No) => " -no-> ",
        };
        text.extend([arrow, &group(&hop.targets)]);
    }
    text
}
