//! From a tree to text that parses as the same tree. The tree must have no `Error` or `Broken`.
//!
//! Each function gives text that starts at the left margin and has no final line end.

mod comments;
mod expression;
mod statement;
#[cfg(test)]
mod tests;

pub use comments::{Anchor, Comments, Line};
pub use expression::{expr, type_expr};

use super::Span;
use super::ast::{
    Constant, EdgeLabel, Enum, Fair, Fairness, Field, Function, Invariant, Item, ItemKind, Main, Parameter, Passing,
    Path, Pattern, PatternKind, Procedure, Process, Property, Statement, Variant, VertexName,
};
use expression::{generator, pattern};

/// What stands between braces is put on lines of its own if it has more characters than this.
const WIDTH: usize = 80;

#[derive(Default)]
pub struct Printer {
    pub comments: Comments,
    pub blocks: Blocks,
}

/// How a block of one short statement is laid out.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Blocks {
    /// On the line of its braces.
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

fn is_short(text: &str) -> bool {
    !text.contains('\n') && text.chars().count() <= WIDTH
}

fn indented(text: &str) -> String {
    let line = |line: &str| if line.is_empty() { String::new() } else { format!("  {line}") };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

fn on_lines(lines: &[String]) -> String {
    if lines.is_empty() { "{}".into() } else { format!("{{\n{}\n}}", indented(&lines.join("\n"))) }
}

/// On one line if that is short.
fn braced_list(entries: &[String]) -> String {
    let line = entries.join(", ");
    if is_short(&line) && !entries.is_empty() {
        return format!("{{ {line} }}");
    }
    on_lines(&entries.iter().map(|entry| format!("{entry},")).collect::<Vec<_>>())
}

fn listed<'a, T: 'a>(all: impl IntoIterator<Item = &'a T>, print: impl FnMut(&'a T) -> String) -> String {
    all.into_iter().map(print).collect::<Vec<_>>().join(", ")
}

/// `before` and the text of something optional, or nothing.
fn after<T>(before: &str, optional: Option<T>, print: impl FnOnce(T) -> String) -> String {
    optional.map_or_else(String::new, |present| format!("{before}{}", print(present)))
}

/// `HEAD = VALUE`, with a long value on the next line.
fn definition(head: String, value: String) -> String {
    if head.chars().count() > WIDTH / 4 && !is_short(&format!("{head}{value}")) {
        format!("{head} =\n{}", indented(&value))
    } else {
        format!("{head} = {value}")
    }
}

/// With compact blocks and no comments.
pub fn item(item: &ItemKind) -> String {
    item_with(item, |body| Printer::default().block(body, Span::default(), 0))
}

fn item_with(item: &ItemKind, block: impl Fn(&[Statement]) -> String) -> String {
    match item {
        ItemKind::Algorithm { name } => format!("algorithm {}", name.text),
        ItemKind::Input { ty } => format!("input  {}", type_expr(ty)),
        ItemKind::Output { ty } => format!("output {}", type_expr(ty)),
        ItemKind::State { fields } => format!("state  {}", braced_list(&fields.iter().map(field).collect::<Vec<_>>())),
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
