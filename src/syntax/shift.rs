//! Moves a tree to another place in its text.

use super::Span;
use super::ast::{
    Arm, Case, Choose, Clause, Constant, Entry, Enum, Expr, ExprKind, Fair, Field, Function, Generator, Head, Hop,
    Invariant, Item, ItemKind, Let, Main, Name, Parameter, Part, Path, Pattern, PatternKind, Procedure, Process,
    Property, Statement, StatementKind, TypeExpr, Variant, VertexName, View,
};

pub trait Shift {
    /// Adds `bytes` to each span.
    fn shift(&mut self, bytes: i32);
}

macro_rules! shift {
    ($bytes:ident: $($part:expr),+) => {{ $($part.shift($bytes);)+ }};
}

impl Shift for Span {
    fn shift(&mut self, bytes: i32) {
        self.start = self.start.wrapping_add_signed(bytes);
        self.end = self.end.wrapping_add_signed(bytes);
    }
}

impl<T: Shift> Shift for [T] {
    fn shift(&mut self, bytes: i32) {
        self.iter_mut().for_each(|each| each.shift(bytes));
    }
}

impl<T: Shift> Shift for Vec<T> {
    fn shift(&mut self, bytes: i32) {
        self[..].shift(bytes);
    }
}

impl<T: Shift> Shift for Option<T> {
    fn shift(&mut self, bytes: i32) {
        self.as_mut_slice().shift(bytes);
    }
}

impl<T: Shift> Shift for Box<T> {
    fn shift(&mut self, bytes: i32) {
        (**self).shift(bytes);
    }
}

impl Shift for Name {
    fn shift(&mut self, bytes: i32) {
        self.span.shift(bytes);
    }
}

impl Shift for Item {
    fn shift(&mut self, bytes: i32) {
        self.span.shift(bytes);
        match &mut self.kind {
            ItemKind::Algorithm { name } => name.shift(bytes),
            ItemKind::Input { ty } | ItemKind::Output { ty } => ty.shift(bytes),
            ItemKind::State { fields } => {
                fields.iter_mut().for_each(|Field { name, ty, start }| shift!(bytes: name, ty, start))
            }
            ItemKind::Intake { names, input, body } => shift!(bytes: names, input, body),
            ItemKind::Operation { name, body } => shift!(bytes: name, body),
            ItemKind::Predicate { name, condition: expr }
            | ItemKind::Outlet { name, output: expr }
            | ItemKind::Property(Property { name, formula: expr })
            | ItemKind::View(View { name, value: expr }) => shift!(bytes: name, expr),
            ItemKind::Graph { paths } => paths.shift(bytes),
            ItemKind::Main(Main { input, body }) => shift!(bytes: input, body),
            ItemKind::Procedure(Procedure { name, parameters, result, body }) => {
                parameters.iter_mut().for_each(|(_, parameter)| parameter.shift(bytes));
                shift!(bytes: name, result, body)
            }
            ItemKind::Process(Process { name, fairness: _, members, body }) => shift!(bytes: name, members, body),
            ItemKind::Constant(Constant { name, ty, value }) => shift!(bytes: name, ty, value),
            ItemKind::Alias { name, ty } => shift!(bytes: name, ty),
            ItemKind::Enum(Enum { name, variants }) => {
                name.shift(bytes);
                variants.iter_mut().for_each(|Variant { name, payload }| shift!(bytes: name, payload));
            }
            ItemKind::Function(Function { name, parameters, result, body }) => {
                shift!(bytes: name, parameters, result, body)
            }
            ItemKind::Invariant(Invariant { name, place, claim }) => shift!(bytes: name, place, claim),
            ItemKind::Fair(Fair { fairness: _, label }) => label.shift(bytes),
            ItemKind::Broken { first: _ } => {}
        }
    }
}

impl Shift for Parameter {
    fn shift(&mut self, bytes: i32) {
        shift!(bytes: self.name, self.ty)
    }
}

impl Shift for VertexName {
    fn shift(&mut self, bytes: i32) {
        shift!(bytes: self.symbol, self.span)
    }
}

impl Shift for Path {
    fn shift(&mut self, bytes: i32) {
        self.sources.shift(bytes);
        self.hops.iter_mut().for_each(|Hop { arrow, targets }| shift!(bytes: arrow.span, targets));
    }
}

impl Shift for TypeExpr {
    fn shift(&mut self, bytes: i32) {
        match self {
            TypeExpr::Named { name, arguments } => shift!(bytes: name, arguments),
            TypeExpr::Range { low, high, end: _ } => shift!(bytes: low, high),
            TypeExpr::Tuple { parts, span } => shift!(bytes: parts, span),
        }
    }
}

impl<T: Shift> Shift for Part<T> {
    fn shift(&mut self, bytes: i32) {
        shift!(bytes: self.name, self.content)
    }
}

impl Shift for Statement {
    fn shift(&mut self, bytes: i32) {
        self.span.shift(bytes);
        match &mut self.kind {
            StatementKind::Assign { places, values } => shift!(bytes: places, values),
            StatementKind::Let(binding) => binding.shift(bytes),
            StatementKind::If { cases, otherwise } => shift!(bytes: cases, otherwise),
            StatementKind::For { generator, body } => shift!(bytes: generator, body),
            StatementKind::Match { subject, arms } => shift!(bytes: subject, arms),
            StatementKind::Assert { condition } | StatementKind::Await { condition } => condition.shift(bytes),
            StatementKind::Choose(choose) => {
                let Choose { generator, condition } = &mut **choose;
                shift!(bytes: generator, condition)
            }
            StatementKind::Atomic { body } | StatementKind::Loop { body } => body.shift(bytes),
            StatementKind::Either { arms } => arms.shift(bytes),
            StatementKind::While(case) => case.shift(bytes),
            StatementKind::Return { value } => value.shift(bytes),
            StatementKind::Call { name, arguments } => shift!(bytes: name, arguments),
            StatementKind::Labelled { label, statement } => shift!(bytes: label, statement),
            StatementKind::Skip | StatementKind::Break | StatementKind::Continue | StatementKind::Error => {}
        }
    }
}

impl Shift for Expr {
    fn shift(&mut self, bytes: i32) {
        self.span.shift(bytes);
        match &mut self.kind {
            ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::Error => {}
            ExprKind::Format { pieces } => pieces.iter_mut().for_each(|piece| piece.value.shift(bytes)),
            ExprKind::Unary { operator: _, operand } => operand.shift(bytes),
            ExprKind::Binary { operator: _, left, right } => shift!(bytes: left, right),
            ExprKind::Call { name, arguments } => shift!(bytes: name, arguments),
            ExprKind::Index { collection, key } => shift!(bytes: collection, key),
            ExprKind::Member { tuple, member } => shift!(bytes: tuple, member),
            ExprKind::At { process, place } => shift!(bytes: process, place),
            ExprKind::Tuple { parts } => parts.shift(bytes),
            ExprKind::List { elements } | ExprKind::Set { elements } => elements.shift(bytes),
            ExprKind::Map { entries } => entries.shift(bytes),
            ExprKind::Comprehension { head, clauses } => shift!(bytes: head, clauses),
            ExprKind::If { cases, otherwise } => shift!(bytes: cases, otherwise),
            ExprKind::Block { bindings, result } => shift!(bytes: bindings, result),
            ExprKind::Match { subject, arms } => shift!(bytes: subject, arms),
        }
    }
}

impl Shift for Entry {
    fn shift(&mut self, bytes: i32) {
        shift!(bytes: self.key, self.value)
    }
}

impl Shift for Head {
    fn shift(&mut self, bytes: i32) {
        match self {
            Head::List(element) | Head::Set(element) | Head::Bare(element) => element.shift(bytes),
            Head::Map(entry) => entry.shift(bytes),
        }
    }
}

impl Shift for Clause {
    fn shift(&mut self, bytes: i32) {
        match self {
            Clause::For(generator) => generator.shift(bytes),
            Clause::If { condition } => condition.shift(bytes),
        }
    }
}

impl Shift for Generator {
    fn shift(&mut self, bytes: i32) {
        shift!(bytes: self.pattern, self.collection)
    }
}

impl<Body: Shift> Shift for Case<Body> {
    fn shift(&mut self, bytes: i32) {
        shift!(bytes: self.condition, self.body)
    }
}

impl<Body: Shift> Shift for Arm<Body> {
    fn shift(&mut self, bytes: i32) {
        shift!(bytes: self.pattern, self.guard, self.body)
    }
}

impl Shift for Let {
    fn shift(&mut self, bytes: i32) {
        shift!(bytes: self.pattern, self.ty, self.value, self.span)
    }
}

impl Shift for Pattern {
    fn shift(&mut self, bytes: i32) {
        self.span.shift(bytes);
        match &mut self.kind {
            PatternKind::Ignore | PatternKind::Name(_) | PatternKind::Literal(_) => {}
            PatternKind::Tuple { parts } => parts.shift(bytes),
            PatternKind::Variant { name, payload } => shift!(bytes: name, payload),
        }
    }
}
