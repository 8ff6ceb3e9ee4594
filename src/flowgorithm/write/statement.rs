//! Shapes as statements.
//!
//! A variable of a chart lasts to the end of its function, and a local to the end of its block. So a `let` stands in the
//! innermost block that no value of the variable has to leave, and if it can, it is the first assignment there.

use super::expression::{integer, operands, real_literal};
use super::signs::{given, is_natural};
use super::{Writer, call_statement, comment_lines, type_of};
use crate::flowgorithm::chart::{Expr, ExprKind, Intrinsic, Statement, StatementKind, Type};
use crate::flowgorithm::flow::mentioned;
use crate::flowgorithm::shapes::ShapeId;
use crate::flowgorithm::variables::{VariableId, Variables};
use crate::syntax::ast::{self, BinaryOperator, Case, Choose, Generator, PatternKind, RangeEnd};
use crate::syntax::print::{Anchor, Line};
use crate::syntax::{Span, build};
use crate::value::integer::Arithmetic;

/// One that is being written.
#[derive(Default)]
pub struct Block {
    statements: Vec<ast::Statement>,
    /// Those that wait for the next statement, or for the end.
    comments: Vec<Line>,
}

/// Whether a `let` has to say its type.
#[derive(Clone, Copy, PartialEq)]
pub enum Typing {
    Inferred,
    Annotated,
}

fn start_value(ty: Type) -> ast::Expr {
    match ty {
        Type::Integer => build::integer(0),
        Type::Real => real_literal(0),
        Type::String => build::string(""),
        Type::Boolean => build::truth(false),
    }
}

/// Those of which a statement needs a local from outside itself, other than to give it a whole new value.
fn needed(statement: &Statement) -> Variables {
    let flow = &statement.flow;
    let mut needed = flow.live_before();
    if !statement.blocks().is_empty() {
        needed |= flow.live_after;
        statement.expressions().into_iter().for_each(|each| needed |= mentioned(each));
    }
    if let StatementKind::For(each) = &statement.kind {
        needed = (needed - each.variable.into()) | flow.reads;
    }
    needed & flow.mentions
}

/// The values of `Random(6)`, `Random(6) + 1` and `1 + Random(6)`.
fn random_range(value: &Expr) -> Option<ast::Expr> {
    let count = |value: &Expr| match &value.kind {
        ExprKind::Intrinsic { intrinsic: Intrinsic::Random, arguments } => {
            arguments[0].small().filter(|&count| count > 0)
        }
        _ => None,
    };
    let range = |low, end, high| build::binary(integer(low), BinaryOperator::Range(end), integer(high));
    if let Some(count) = count(value) {
        return Some(range(0, RangeEnd::Excluded, count));
    }
    let (left, right) = operands(value, Arithmetic::Add)?;
    let (count, low) = count(left).zip(right.small()).or(count(right).zip(left.small()))?;
    Some(range(low, RangeEnd::Included, low + count - 1))
}

impl Writer<'_> {
    /// Its locals are still in scope afterwards.
    pub(super) fn block(&mut self, statements: &[Statement]) -> Block {
        let mut block = Block::default();
        for statement in statements {
            self.statement(statement, &mut block);
        }
        block
    }

    /// It is block `number` of the statement or item at `owner`.
    pub(super) fn close(&mut self, block: Block, owner: Span, number: usize) -> Vec<ast::Statement> {
        self.comments.add(Anchor::EndOfBlock { owner, block: number }, block.comments);
        block.statements
    }

    /// A block within another, whose locals end with it.
    pub(super) fn inner(&mut self, statements: &[Statement], owner: Span, number: usize) -> Vec<ast::Statement> {
        let outer = self.in_scope;
        let block = self.block(statements);
        self.in_scope = outer;
        self.close(block, owner, number)
    }

    pub(super) fn push_at(&mut self, kind: ast::StatementKind, span: Span, block: &mut Block) {
        self.comments.add(Anchor::Before(span), std::mem::take(&mut block.comments));
        block.statements.push(ast::Statement { kind, span });
    }

    pub(super) fn push(&mut self, kind: ast::StatementKind, shape: ShapeId, block: &mut Block) {
        let span = self.marks.add(shape);
        self.push_at(kind, span, block);
    }

    fn statement(&mut self, statement: &Statement, block: &mut Block) {
        let shape = statement.shape;
        for variable in (needed(statement) - self.in_scope).iter() {
            let declaration = self.start(variable);
            self.push(declaration, shape, block);
        }
        let kind = match &statement.kind {
            StatementKind::Comment { text } => {
                if block.comments.is_empty() && !block.statements.is_empty() {
                    block.comments.push(Line::Empty);
                }
                return block.comments.extend(comment_lines(text));
            }
            StatementKind::More => ast::StatementKind::Skip,
            StatementKind::Declare { variable, size: Some(size) } => {
                let element = start_value(self.function.variables[*variable].ty);
                let list = build::call("repeat", [element, self.stored(size, Type::Integer)]);
                self.store(*variable, list, Typing::Inferred)
            }
            StatementKind::Declare { variable, size: None } => {
                if self.used.contains(*variable) && !statement.flow.live_after.contains(*variable) {
                    return;
                }
                self.start(*variable)
            }
            StatementKind::Assign { place: Expr { kind: ExprKind::Variable(variable), .. }, value } => {
                // A start value that a For replaces unread would be a local that its `for` hides.
                let idle = self.counters - self.in_scope - statement.flow.live_after;
                if idle.contains(*variable) && value.small().is_some() {
                    return;
                }
                self.assign(*variable, value)
            }
            StatementKind::Assign { place, value } => ast::StatementKind::Assign {
                places: [self.expr(place)].into(),
                values: [self.stored(value, place.ty)].into(),
            },
            StatementKind::Input { place } => return self.input(place, shape, block),
            StatementKind::Output { value, ends_line } => {
                call_statement(if *ends_line { "print" } else { "write" }, self.printed(value))
            }
            StatementKind::Call(call) => call_statement(&self.function_names[call.function], self.arguments(call)),
            StatementKind::Return { value } => {
                let ty = self.function.result.expect("only a function with a result returns");
                ast::StatementKind::Return { value: Some(Box::new(self.stored(value, ty))) }
            }
            StatementKind::If { .. } => return self.conditional(statement, block),
            StatementKind::While { condition, body } => return self.while_loop(statement, condition, body, block),
            StatementKind::Do { body, condition } => return self.do_loop(statement, body, condition, block),
            StatementKind::For(each) => return self.for_loop(statement, each, block),
        };
        self.push(kind, shape, block);
    }

    pub(super) fn pattern(&self, variable: VariableId) -> ast::Pattern {
        build::pattern(PatternKind::Name(self.names[variable].as_str().into()))
    }

    /// A `let`, or an assignment if the variable has a local.
    fn store(&mut self, variable: VariableId, value: ast::Expr, typing: Typing) -> ast::StatementKind {
        if self.in_scope.contains(variable) {
            return build::assign(&self.names[variable], value).kind;
        }
        self.in_scope.insert(variable);
        let ty = (typing == Typing::Annotated).then(|| type_of(&self.function.variables[variable]));
        ast::StatementKind::Let(Box::new(build::binding(self.pattern(variable), ty, value)))
    }

    /// Gives a variable the value that it has before any other.
    fn start(&mut self, id: VariableId) -> ast::StatementKind {
        let variable = &self.function.variables[id];
        self.natural.insert(id);
        if variable.is_array {
            self.store(id, build::expr(ast::ExprKind::List { elements: vec![] }), Typing::Annotated)
        } else {
            self.store(id, start_value(variable.ty), Typing::Inferred)
        }
    }

    pub(super) fn assign(&mut self, variable: VariableId, value: &Expr) -> ast::StatementKind {
        let ty = self.function.variables[variable].ty;
        let kind = match random_range(value).filter(|_| ty == Type::Integer) {
            Some(collection) => {
                self.in_scope.insert(variable);
                let generator = Generator { pattern: self.pattern(variable), collection };
                ast::StatementKind::Choose(Box::new(Choose { generator, condition: None }))
            }
            None => {
                let typing =
                    if value.ty == ty || value.small().is_some() { Typing::Inferred } else { Typing::Annotated };
                let written = self.stored(value, ty);
                self.store(variable, written, typing)
            }
        };
        if is_natural(value, self.natural) {
            self.natural.insert(variable)
        } else {
            self.natural.remove(variable)
        }
        kind
    }

    /// An Output just before it that does not end its line becomes the prompt.
    fn input(&mut self, place: &Expr, shape: ShapeId, block: &mut Block) {
        let mut line = build::call("read", []);
        if block.comments.is_empty()
            && place.is_pure()
            && let Some(ast::Statement { kind: ast::StatementKind::Call { name, arguments }, span }) =
                block.statements.last()
            && &*name.text == "write"
        {
            line = ast::Expr { span: *span, ..build::call("read", arguments.iter().cloned()) };
            block.comments = self.comments.at(Anchor::Before(*span)).to_vec();
            block.statements.pop();
        }
        let kind = if let ExprKind::Variable(variable) = place.kind {
            self.natural.remove(variable);
            self.store(variable, line, if place.ty == Type::String { Typing::Inferred } else { Typing::Annotated })
        } else {
            ast::StatementKind::Assign { places: [self.expr(place)].into(), values: [line].into() }
        };
        self.push(kind, shape, block);
    }

    /// An If that is all there is on the false side of another becomes an `else if`.
    fn conditional(&mut self, first: &Statement, block: &mut Block) {
        let span = self.marks.add(first.shape);
        let mut cases = vec![];
        let mut natural_after_cases = vec![];
        let mut rest = std::slice::from_ref(first);
        while let [next] = rest
            && let StatementKind::If { condition, then, otherwise } = &next.kind
            && needed(next) - self.in_scope == Variables::default()
        {
            let written = ast::Expr { span: self.marks.add(next.shape), ..self.expr(condition) };
            let before = self.natural;
            self.natural = given(condition, true, before);
            cases.push(Case { condition: written, body: self.inner(then, span, cases.len()) });
            natural_after_cases.push(self.natural);
            self.natural = given(condition, false, before);
            rest = otherwise;
        }
        let otherwise = self.inner(rest, span, cases.len());
        self.natural = natural_after_cases.into_iter().fold(self.natural, |all, each| all & each);
        self.push_at(ast::StatementKind::If { cases, otherwise }, span, block);
    }
}
