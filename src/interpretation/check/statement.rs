//! Checks statements.

use super::super::ir::{Node, Op};
use super::{Checker, Typed};
use crate::syntax::ast::{Expr, ExprKind, Let, Pattern, Statement};
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::Type;

fn root_of(place: &Expr) -> &str {
    match &place.kind {
        ExprKind::Index(operands) => root_of(&operands[0]),
        ExprKind::Member(base, _) => root_of(base),
        ExprKind::Name(name) => name,
        _ => "",
    }
}

impl<'a> Checker<'a> {
    pub(super) fn note_assigned(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            match statement {
                Statement::Assign(places, _) => self.assigned.extend(places.iter().map(root_of)),
                Statement::If(cases, last) => {
                    cases.iter().map(|case| &case.1).chain([last]).for_each(|body| self.note_assigned(body))
                }
                Statement::For(_, body) => self.note_assigned(body),
                Statement::Match(_, arms) => arms.iter().for_each(|(_, body)| self.note_assigned(body)),
                Statement::Let(_) | Statement::Error => {}
            }
        }
    }

    pub(super) fn body(&mut self, statements: &'a [Statement], span: Span) -> Node {
        self.note_assigned(statements);
        self.block(statements, span)
    }

    fn block(&mut self, statements: &[Statement], span: Span) -> Node {
        let nodes =
            self.scoped(|checker| statements.iter().map(|statement| checker.statement(statement, span)).collect());
        Node::new(Op::Sequence, nodes, span)
    }

    fn statement(&mut self, statement: &Statement, span: Span) -> Node {
        match statement {
            Statement::Assign(places, values) => self.assignment(places, values),
            Statement::Let(binding) => self.binding(binding),
            Statement::If(cases, last) => {
                let mut args = vec![];
                for (condition, body) in cases {
                    args.extend([self.expect(condition, &Type::Bool), self.block(body, span)]);
                }
                args.push(self.block(last, span));
                Node::new(Op::If, args, span)
            }
            Statement::For(header, body) => self.scoped(|checker| {
                let (op, collection) = checker.loop_header(&header.0, &header.1);
                Node::new(op, vec![collection, checker.block(body, span)], header.1.span)
            }),
            Statement::Match(subject, arms) => {
                self.cases(subject, arms, span, |checker, body| checker.block(body, span))
            }
            Statement::Error => {
                self.tainted = true;
                Node::nothing(span)
            }
        }
    }

    pub(super) fn loop_header(&mut self, pattern: &Pattern, collection: &Expr) -> (Op, Node) {
        let typed = self.expression(collection);
        let element = self.element_of(&typed.ty, collection.span);
        (Op::For(self.irrefutable(pattern, &element, false), typed.ty == Type::Str), typed.node)
    }

    pub(super) fn binding(&mut self, binding: &Let) -> Node {
        let Typed { node, ty } = match &binding.ty {
            Some(declared) => {
                let ty = self.type_of(declared);
                Typed { node: self.stored(&binding.value, &ty, || "the local".into()), ty }
            }
            None => self.expression(&binding.value),
        };
        self.require_known(&ty, binding.value.span);
        Node::new(
            Op::Let(self.irrefutable(&binding.pattern, &ty, binding.ty.is_some())),
            vec![node],
            binding.value.span,
        )
    }

    fn assignment(&mut self, places: &[Expr], values: &[Expr]) -> Node {
        let span = places[0].span.to(values[values.len() - 1].span);
        if places.len() != values.len() {
            let message = format!("{} on the left and {} on the right of `:=`", places.len(), values.len());
            return self
                .report(
                    Diagnostic::new(Code::Type, span, message)
                        .fix("give each place one value; `let (a, b) = t` takes a tuple apart"),
                )
                .node;
        }
        let (mut args, mut are_scalars) = (Vec::with_capacity(2 * places.len()), true);
        for (place, value) in places.iter().zip(values) {
            let target = self.place(place, true);
            self.require_known(&target.ty, place.span);
            are_scalars &= target.ty.is_scalar();
            let part = if let ExprKind::Name(_) = place.kind { "" } else { "a part of " };
            let value = self.stored(value, &target.ty, || format!("{part}`{}`", root_of(place)));
            args.extend([target.node, value]);
        }
        Node::new(Op::Assign(are_scalars), args, span)
    }

    fn place(&mut self, place: &Expr, is_whole: bool) -> Typed {
        match &place.kind {
            ExprKind::Index(operands) => {
                let base = self.place(&operands[0], false);
                let stores = is_whole || base.ty == Type::Str;
                self.index(base, &operands[1], place.span, stores)
            }
            ExprKind::Member(base, member) => {
                let base = self.place(base, false);
                self.member(base, member, place.span)
            }
            ExprKind::Name(name) if let Some(kind) = self.definitions.kind_of_value(name, false) => {
                let diagnostic =
                    Diagnostic::new(Code::Name, place.span, format!("`{name}` is {kind}, and cannot be assigned"));
                self.report(diagnostic.fix("only a field or a local can change"))
            }
            _ => {
                let (reported, typed) = (self.diagnostics.len(), self.expression(place));
                if let Some(unknown) = self.diagnostics.get_mut(reported) {
                    unknown.fix.get_or_insert_with(|| "declare it in `state { … }`, or with `let`".into());
                }
                typed
            }
        }
    }
}
