//! Checks statements, and the places that they assign to.

use super::Checker;
use super::definitions::Named;
use super::doubt::Doubt;
use super::expression::{Access, Indexed, Member};
use super::invocation::Barrier;
use super::real::PI;
use super::talk::is_read;
use crate::interpretation::tree::{
    self, Assignment, Block, Case, Destination, ExprKind, Place, PlaceId, PlaceKind, Statement, StatementId,
    StatementKind,
};
use crate::syntax::{Code, Diagnostic, Span, ast};
use crate::value::Type;

const SHAPE_OF_PLACE: &str = "the parser makes a place of a name, indexes and members";

/// The name that a place starts with.
fn root_of(place: &ast::Expr) -> &str {
    match &place.kind {
        ast::ExprKind::Index { collection: base, .. } | ast::ExprKind::Member { tuple: base, .. } => root_of(base),
        ast::ExprKind::Name(name) => name,
        _ => unreachable!("{SHAPE_OF_PLACE}"),
    }
}

fn destination_of(place: &ast::Expr) -> Destination {
    let name = root_of(place).into();
    if let ast::ExprKind::Name(_) = place.kind { Destination::Named { name } } else { Destination::PartOf { name } }
}

impl<'a> Checker<'a> {
    /// To be called for the whole body, before any of its names is declared.
    pub(super) fn note_assigned(&mut self, statements: &'a [ast::Statement]) {
        for statement in statements {
            match &statement.kind {
                ast::StatementKind::Assign { places, .. } => self.assigned.extend(places.iter().map(root_of)),
                ast::StatementKind::Choose(choose) => self.assigned.extend(choose.generator.pattern.names()),
                ast::StatementKind::Call { name, arguments } => self.note_var_arguments(name, arguments),
                _ => {}
            }
            if self.within.is_some() {
                statement.expressions().into_iter().for_each(|expr| self.note_var_arguments_in(expr));
            }
            for block in statement.blocks() {
                self.note_assigned(block);
            }
        }
    }

    /// A block that is a whole step.
    pub(super) fn step_block(&mut self, statements: &[ast::Statement]) -> Block {
        let block = self.block(statements);
        self.mark_decisive_picks(&block);
        block
    }

    pub(super) fn block(&mut self, statements: &[ast::Statement]) -> Block {
        self.scoped(|checker| {
            statements.iter().map(|statement| checker.apart(|checker| checker.statement(statement))).collect()
        })
    }

    /// A statement within one step. In a `main` or a `proc`, its expressions may still call something.
    pub(super) fn statement(&mut self, statement: &ast::Statement) -> StatementId {
        let kind = match &statement.kind {
            ast::StatementKind::Assign { places, values } => self.assignments(places, values),
            ast::StatementKind::Let(binding) => return self.binding(binding),
            ast::StatementKind::If { cases, otherwise } => {
                let cases = cases
                    .iter()
                    .map(|case| Case { condition: self.condition(&case.condition), body: self.block(&case.body) });
                StatementKind::If { cases: cases.collect(), otherwise: self.block(otherwise) }
            }
            ast::StatementKind::For { generator, body } => self.scoped(|checker| StatementKind::For {
                generator: checker.generator(generator),
                body: checker.block(body),
            }),
            ast::StatementKind::Match { subject, arms } => {
                let checked = self.matching(subject, arms, |checker, body| checker.block(body));
                checked.map_or(StatementKind::Error, |(subject, arms)| StatementKind::Match { subject, arms })
            }
            ast::StatementKind::Error => {
                self.record_scope(statement.span);
                self.lose_track();
                StatementKind::Error
            }
            _ => {
                self.note_new_form();
                self.new_statement(statement)
            }
        };
        tree::push(&mut self.tree.statements, Statement { kind, span: statement.span })
    }

    /// Those that the first release did not have.
    fn new_statement(&mut self, statement: &ast::Statement) -> StatementKind {
        let plain = |otherwise| StatementKind::If { cases: [].into(), otherwise };
        match &statement.kind {
            ast::StatementKind::Skip => plain([].into()),
            ast::StatementKind::Atomic { body } => {
                plain(self.barred(Barrier::Atomic, |checker| checker.with_plain_locals(|checker| checker.block(body))))
            }
            ast::StatementKind::Assert { condition } => StatementKind::Assert { condition: self.condition(condition) },
            ast::StatementKind::Await { condition } => {
                StatementKind::Await { condition: self.barred(Barrier::Await, |checker| checker.condition(condition)) }
            }
            ast::StatementKind::Choose(choose) => self.barred(Barrier::Choose, |checker| checker.choose(choose)),
            ast::StatementKind::Either { arms } => self.either(arms),
            ast::StatementKind::Call { name, arguments } => self.call_in_step(name, arguments, statement.span),
            // `label` has seen to it that it starts an arm, which it names.
            ast::StatementKind::Labelled { statement, .. } => {
                let statement = self.statement(statement);
                plain([statement].into())
            }
            _ => self.refuse_in_step(statement),
        }
    }

    /// Reports a statement that needs steps of its own.
    fn refuse_in_step(&mut self, statement: &ast::Statement) -> StatementKind {
        let is_atomic = self.within.is_some();
        let (word, fix) = match statement.kind {
            ast::StatementKind::While(_) if is_atomic => {
                ("while", "repeat with `for`, or put the loop around the `atomic`")
            }
            ast::StatementKind::Loop { .. } if is_atomic => {
                ("loop", "repeat with `for`, or put the loop around the `atomic`")
            }
            ast::StatementKind::While(_) => {
                ("while", "repeat with `for` or with a cycle in the graph, or write a `main`")
            }
            ast::StatementKind::Loop { .. } => {
                ("loop", "repeat with `for` or with a cycle in the graph, or write a `main`")
            }
            ast::StatementKind::Break => ("break", "put the rest under an `if`"),
            ast::StatementKind::Continue => ("continue", "put the rest under an `if`"),
            ast::StatementKind::Return { .. } if is_atomic => {
                ("return", "store the result, and return it after the `atomic`")
            }
            ast::StatementKind::Return { .. } => ("return", "store the result in a field, and give it with `fin = …`"),
            _ => unreachable!("all other statements fit in a step"),
        };
        let span = Span { start: statement.span.start, end: statement.span.start + word.len() as u32 };
        let place = if is_atomic { "`atomic`" } else { "the body of a symbol" };
        let message = format!("`{word}` cannot stand in {place}, which is one step");
        self.report(Diagnostic::new(Code::Syntax, span, message).fix(fix));
        self.lose_track();
        StatementKind::Error
    }

    pub(super) fn binding(&mut self, binding: &ast::Let) -> StatementId {
        let kind = match &binding.ty {
            Some(written) => {
                let ty = self.type_of(written);
                self.offer_type_to_read(&binding.value, &ty);
                let value = self.stored(&binding.value, &ty, || Some(Destination::Local));
                self.require_known(&ty, binding.value.span);
                StatementKind::Let { pattern: self.irrefutable_with_written_type(&binding.pattern, &ty), value }
            }
            None => {
                let value = self.expression(&binding.value);
                let ty = self.ty(value);
                self.require_known(&ty, binding.value.span);
                let pattern = self.irrefutable(&binding.pattern, &ty);
                self.record(|findings| findings.widen_locals_in(binding.pattern.span));
                if is_read(&binding.value) {
                    self.doubt(&binding.pattern, Doubt::UntypedRead);
                }
                StatementKind::Let { pattern, value }
            }
        };
        tree::push(&mut self.tree.statements, Statement { kind, span: binding.span })
    }

    fn assignments(&mut self, places: &[ast::Expr], values: &[ast::Expr]) -> StatementKind {
        if places.len() != values.len() {
            let span = places[0].span.to(values[values.len() - 1].span);
            let message = format!("{} on the left and {} on the right of `:=`", places.len(), values.len());
            let fix = "give each place one value; `let (a, b) = t` takes a tuple apart";
            self.report(Diagnostic::new(Code::Type, span, message).fix(fix));
            return StatementKind::Error;
        }
        let assignments = places.iter().zip(values).map(|(written, value)| {
            let place = self.place(written, Access::Assign);
            let ty = self.tree[place].ty.clone();
            self.require_known(&ty, written.span);
            self.offer_type_to_read(value, &ty);
            Assignment { place, value: self.stored(value, &ty, || Some(destination_of(written))) }
        });
        let assignments: Box<[Assignment]> = assignments.collect();
        self.warn_of_duplicate_targets(&assignments);
        StatementKind::Assign { assignments }
    }

    fn add_place(&mut self, kind: PlaceKind, ty: Type, span: Span) -> PlaceId {
        tree::push(&mut self.tree.places, Place { kind, ty, span })
    }

    fn place(&mut self, written: &ast::Expr, access: Access) -> PlaceId {
        let span = written.span;
        match &written.kind {
            ast::ExprKind::Index { collection, key } => {
                let collection = self.place(collection, Access::Change);
                match self.index(&self.tree[collection].ty.clone(), key, access, span) {
                    Some(Indexed { key, element }) => {
                        self.add_place(PlaceKind::Index { collection, key }, element, span)
                    }
                    None => self.add_place(PlaceKind::Error, Type::Hole, span),
                }
            }
            ast::ExprKind::Member { tuple, member } => {
                let tuple = self.place(tuple, Access::Change);
                if self.tree[tuple].ty == Type::Hole {
                    return tuple;
                }
                match self.member(&self.tree[tuple].ty.clone(), member) {
                    Some(Member { index, ty }) => self.add_place(PlaceKind::Part { tuple, index }, ty, span),
                    None => self.add_place(PlaceKind::Error, Type::Hole, span),
                }
            }
            ast::ExprKind::Name(name) => self.variable(name, span),
            _ => unreachable!("{SHAPE_OF_PLACE}"),
        }
    }

    pub(super) fn variable(&mut self, name: &str, span: Span) -> PlaceId {
        if let Some(named @ (Named::Constant(_) | Named::Variant(_) | Named::Process(_))) = self.definitions.value(name)
            && self.scope.get(name).is_none()
        {
            let message = format!("`{name}` is {}, and cannot be assigned", named.description());
            self.report(Diagnostic::new(Code::Name, span, message).fix("only a field or a local can change"));
            return self.add_place(PlaceKind::Error, Type::Hole, span);
        }
        if self.refuse_if_fixed(name, span) {
            return self.add_place(PlaceKind::Error, Type::Hole, span);
        }
        if name == PI && self.definitions.value(name).is_none() && self.scope.get(name).is_none() {
            let diagnostic = Diagnostic::new(Code::Name, span, "`pi` is a constant, and cannot be assigned");
            self.report(diagnostic.fix("for a `pi` of your own, declare it in `state { … }`, or with `let`"));
            return self.add_place(PlaceKind::Error, Type::Hole, span);
        }
        // It is looked up as an expression, which then makes way for the place.
        let reported = self.diagnostics.len();
        self.name(name, span);
        let expr = self.tree.exprs.pop().expect("a name is one expression");
        if let Some(unknown) = self.diagnostics.get_mut(reported) {
            unknown.fix.get_or_insert_with(|| "declare it in `state { … }`, or with `let`".into());
        }
        let kind = match expr.kind {
            ExprKind::Field(field) => PlaceKind::Field(field),
            ExprKind::Local(local) => PlaceKind::Local(local),
            _ => PlaceKind::Error,
        };
        self.add_place(kind, expr.ty, span)
    }
}
