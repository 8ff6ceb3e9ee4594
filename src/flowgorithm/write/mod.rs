//! Writes a checked chart as a program, the way a person would.

mod expression;
mod helpers;
mod loops;
mod names;
mod signs;
mod statement;
mod text;

use std::collections::HashMap;

use typed_index_collections::{TiSlice, TiVec};

use super::chart::{Chart, Function, FunctionId, Statement, StatementKind, Type, Variable, walk};
use super::shapes::ShapeId;
use super::variables::{VariableId, Variables};
use crate::sort::Sort;
use crate::syntax::ast::{self, Item, ItemKind, Main, Procedure, TypeExpr};
use crate::syntax::print::{Anchor, Blocks, Comments, Line, Printer, laid_out};
use crate::syntax::text::normalise;
use crate::syntax::{Span, build, parse_file};
use crate::value::escape_controls;
use helpers::Helpers;
use names::Names;

pub struct Written {
    pub text: String,
    /// In the order of the text.
    pub stretches: Vec<Stretch>,
    firsts: HashMap<ShapeId, Span>,
}

/// Text that one shape gave.
pub struct Stretch {
    pub shape: ShapeId,
    pub span: Span,
}

impl Written {
    /// The default span if the shape gave no text.
    pub fn span_of(&self, shape: ShapeId) -> Span {
        self.firsts.get(&shape).copied().unwrap_or_default()
    }
}

/// Gives each part of the tree that is being built a span of its own, which stands for a shape.
#[derive(Default)]
struct Marks(Vec<ShapeId>);

impl Marks {
    fn add(&mut self, shape: ShapeId) -> Span {
        self.0.push(shape);
        Span { start: self.0.len() as u32, end: self.0.len() as u32 }
    }

    fn shape(&self, mark: Span) -> Option<ShapeId> {
        self.0.get((mark.start as usize).checked_sub(1)?).copied()
    }
}

/// Writes one function.
struct Writer<'a> {
    function: &'a Function,
    function_names: &'a TiSlice<FunctionId, String>,
    names: TiVec<VariableId, String>,
    helpers: &'a mut Helpers,
    comments: &'a mut Comments,
    marks: &'a mut Marks,
    /// Those that a shape other than their declaration mentions.
    used: Variables,
    /// Those that a For counts with.
    counters: Variables,
    /// Those that have a local at the point that is being written.
    in_scope: Variables,
    /// The numbers that cannot be negative there.
    natural: Variables,
}

/// `stem` names the algorithm if the chart does not.
pub fn program(chart: &Chart, stem: &str) -> Written {
    let is_main_called = has_statement(chart, |each| each.calls().iter().any(|call| call.function == chart.main));
    let mut taken = Names::for_functions();
    let function_names: TiVec<FunctionId, String> = chart.functions.iter().map(|each| taken.add(&each.name)).collect();
    let mut helpers = Helpers::new(taken);
    let mut printer = Printer { comments: Comments::default(), blocks: Blocks::Open };
    let mut marks = Marks::default();

    let name = build::name(&names::of_algorithm(&chart.name, stem));
    let heading = Item { kind: ItemKind::Algorithm { name }, span: marks.add(chart.functions[chart.main].heading) };
    if !chart.about.is_empty() {
        printer.comments.add(Anchor::Before(heading.span), comment_lines(&chart.about));
    }
    let mut items = vec![heading];
    for (id, function) in chart.functions.iter_enumerated() {
        let span = marks.add(function.heading);
        let writer = Writer::new(function, &function_names, &mut helpers, &mut printer.comments, &mut marks);
        let mut procedure = writer.procedure(&function_names[id], span);
        if id == chart.main && is_silent(chart) {
            // A program that neither prints nor reads would show `()` as its result.
            let span = marks.add(function.heading);
            printer.comments.add(Anchor::Before(span), comment_lines("The chart shows nothing."));
            procedure.body.push(ast::Statement { kind: call_statement("write", vec![build::string("")]), span });
        }
        if id == chart.main && !is_main_called {
            items.push(Item { kind: ItemKind::Main(Main { input: None, body: procedure.body }), span });
            continue;
        } else if id == chart.main {
            // Nothing can call `main`.
            let body = vec![build::statement(call_statement(&function_names[id], vec![]))];
            items.push(Item { kind: ItemKind::Main(Main { input: None, body }), span: marks.add(function.heading) });
        }
        items.push(Item { kind: ItemKind::Procedure(procedure), span });
    }
    let sections: Vec<String> = items.iter().map(|item| printer.item(item)).chain(helpers.definitions()).collect();
    let text = laid_out(sections.join("\n\n") + "\n");
    let stretches = stretches(&items, &text, &marks);
    let firsts = stretches.iter().rev().map(|stretch| (stretch.shape, stretch.span)).collect();
    Written { text, stretches, firsts }
}

fn has_statement(chart: &Chart, test: impl Fn(&Statement) -> bool) -> bool {
    let mut is_found = false;
    chart.functions.iter().for_each(|function| walk(&function.body, &mut |statement| is_found |= test(statement)));
    is_found
}

fn is_silent(chart: &Chart) -> bool {
    !has_statement(chart, |each| matches!(each.kind, StatementKind::Input { .. } | StatementKind::Output { .. }))
}

/// Parses the text, and lays its tree beside the one that it was printed from.
fn stretches(built: &[Item], text: &str, marks: &Marks) -> Vec<Stretch> {
    fn spans(block: &[ast::Statement], all: &mut Vec<Span>) {
        for statement in block {
            all.push(statement.span);
            all.extend(statement.expressions().iter().map(|each| each.span));
            statement.blocks().into_iter().for_each(|within| spans(within, all));
        }
    }
    let spans_of = |item: &Item| {
        let mut all = vec![item.span];
        spans(item.statements(), &mut all);
        all
    };
    let parsed = parse_file(text, &mut vec![]).map(|file| file.items).unwrap_or_default();
    let pairs = built.iter().flat_map(spans_of).zip(parsed.iter().flat_map(spans_of));
    let mut stretches: Vec<_> =
        pairs.filter_map(|(mark, span)| Some(Stretch { shape: marks.shape(mark)?, span })).collect();
    stretches.order_by(|stretch| stretch.span.start);
    stretches
}

fn comment_lines(text: &str) -> Vec<Line> {
    let line = |line: &str| Line::Comment(format!(" {}", escape_controls(&line.replace('\t', "  "))));
    normalise(text).split('\n').map(line).collect()
}

fn call_statement(name: &str, arguments: Vec<ast::Expr>) -> ast::StatementKind {
    ast::StatementKind::Call { name: Box::new(build::name(name)), arguments: arguments.into() }
}

fn scalar_type(ty: Type) -> TypeExpr {
    let name = match ty {
        Type::Integer => "Int",
        Type::Real => "Real",
        Type::String => "Str",
        Type::Boolean => "Bool",
    };
    build::named_type(name, [])
}

fn type_of(variable: &Variable) -> TypeExpr {
    if variable.is_array { build::named_type("List", [scalar_type(variable.ty)]) } else { scalar_type(variable.ty) }
}

impl<'a> Writer<'a> {
    fn new(
        function: &'a Function,
        function_names: &'a TiSlice<FunctionId, String>,
        helpers: &'a mut Helpers,
        comments: &'a mut Comments,
        marks: &'a mut Marks,
    ) -> Writer<'a> {
        let mut taken = Names::for_variables();
        let mut used = Variables::default();
        let mut counters = Variables::default();
        walk(&function.body, &mut |statement| {
            statement.expressions().into_iter().for_each(|each| used |= super::flow::mentioned(each));
            if let StatementKind::For(each) = &statement.kind {
                counters.insert(each.variable);
            }
        });
        Writer {
            function,
            function_names,
            names: function.variables.iter().map(|variable| taken.add(&names::of_local(&variable.name))).collect(),
            helpers,
            comments,
            marks,
            used,
            counters,
            in_scope: function.parameters.iter().map(|parameter| parameter.variable).collect(),
            natural: Variables::default(),
        }
    }

    fn procedure(mut self, name: &str, span: Span) -> Procedure {
        let function = self.function;
        let parameters = function.parameters.iter().map(|each| {
            let ty = type_of(&function.variables[each.variable]);
            (each.passing, ast::Parameter { name: build::name(&self.names[each.variable]), ty })
        });
        let parameters = parameters.collect();
        let body = self.block(&function.body);
        Procedure {
            name: build::name(name),
            parameters,
            result: function.result.map(scalar_type),
            body: self.close(body, span, 0),
        }
    }
}
