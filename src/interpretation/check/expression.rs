//! Checks expressions, each form by itself or through `operator`, `collection` and `call`.

use super::conversion::Alike;
use super::{Checker, Expected, PartRole};
use crate::interpretation::counting_from_the_end;
use crate::interpretation::tree::{Case, Destination, ExprId, ExprKind};
use crate::syntax::ast::{self, BinaryOperator, Literal, Name, UnaryOperator};
use crate::syntax::{Cause, Code, Diagnostic, Span, nearest};
use crate::value::{Type, Value};

/// What is done with `collection[key]`.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    /// A part of the element is assigned, so the key must be there.
    Change,
    /// The whole element is assigned, which may add the key.
    Assign,
}

pub struct Indexed {
    pub key: ExprId,
    pub element: Type,
}

pub struct Member {
    pub index: usize,
    pub ty: Type,
}

impl Checker<'_> {
    /// The value of a literal, and the narrowest type that has it.
    pub(super) fn literal(&mut self, literal: &Literal) -> (Value, Type) {
        match literal {
            Literal::Integer(n) => (n.clone(), Type::range(n.clone(), n.clone())),
            Literal::Real(x) => {
                self.note_new_form();
                (x.clone(), Type::Real)
            }
            Literal::String(text) => (text.clone(), Type::Str),
            Literal::True => (true.into(), Type::Bool),
            Literal::False => (false.into(), Type::Bool),
        }
    }

    pub(super) fn expression(&mut self, expr: &ast::Expr) -> ExprId {
        let errors = self.errors;
        let id = self.with_plain_locals(|checker| checker.apart(|checker| checker.form(expr)));
        if self.errors == errors || self.tree[id].ty == Type::Hole { id } else { self.add_error(expr.span) }
    }

    fn form(&mut self, expr: &ast::Expr) -> ExprId {
        let span = expr.span;
        match &expr.kind {
            ast::ExprKind::Literal(written) => {
                let (value, ty) = self.literal(written);
                self.add_constant(value, ty, span)
            }
            ast::ExprKind::Format { pieces } => self.f_string(pieces, span),
            ast::ExprKind::Name(name) => self.name(name, span),
            ast::ExprKind::Unary { operator: UnaryOperator::Negate, operand } => self.negation(operand, span),
            ast::ExprKind::Unary { operator: UnaryOperator::Not, operand } => {
                let operand = self.expect(operand, &Type::Bool);
                self.add(ExprKind::Not { operand }, Type::Bool, span)
            }
            ast::ExprKind::Binary { operator, left, right } => self.binary(*operator, left, right, span),
            ast::ExprKind::Call { name, arguments } => self.call(name, arguments, span),
            ast::ExprKind::Index { collection, key } => {
                let collection = self.expression(collection);
                if let Some(slice) = self.slice_of(collection, key, span) {
                    return slice;
                }
                match self.index(&self.ty(collection), key, Access::Read, span) {
                    Some(Indexed { key, element }) => self.add(ExprKind::Index { collection, key }, element, span),
                    None => self.add_error(span),
                }
            }
            ast::ExprKind::At { process, place } => self.at(process.as_deref(), place, span),
            ast::ExprKind::Member { tuple, member } if self.names_process(tuple) => {
                self.local_of_process(tuple, member, span)
            }
            ast::ExprKind::Member { tuple, member } => {
                let tuple = self.expression(tuple);
                if self.tree[tuple].ty == Type::Hole {
                    return tuple;
                }
                match self.member(&self.ty(tuple), member) {
                    Some(Member { index, ty }) => self.add(ExprKind::Part { tuple, index }, ty, span),
                    None => self.add_error(span),
                }
            }
            ast::ExprKind::Tuple { parts } => self.tuple(parts, span),
            ast::ExprKind::List { elements } => self.list(elements, span),
            ast::ExprKind::Set { elements } => self.set(elements, span),
            ast::ExprKind::Map { entries } => self.map(entries, span),
            ast::ExprKind::Comprehension { head, clauses } => self.comprehension(head, clauses, span),
            ast::ExprKind::If { cases, otherwise } => self.conditional(cases, otherwise, span),
            ast::ExprKind::Block { bindings, result } => self.scoped(|checker| {
                let statements = bindings.iter().map(|binding| checker.binding(binding)).collect();
                let result = checker.expression(result);
                checker.add(ExprKind::Block { statements, result }, checker.ty(result), span)
            }),
            ast::ExprKind::Match { subject, arms } => {
                let mut results = Alike::default();
                let checked = self.matching(subject, arms, |checker, body| checker.alike(body, &mut results));
                let kind = checked.map_or(ExprKind::Error, |(subject, arms)| ExprKind::Match { subject, arms });
                self.add(kind, results.ty, span)
            }
            ast::ExprKind::Error => self.add_error(span),
        }
    }

    fn conditional(&mut self, cases: &[ast::Case<ast::Expr>], otherwise: &ast::Expr, span: Span) -> ExprId {
        let mut results = Alike::default();
        let cases = (cases.iter())
            .map(|case| Case { condition: self.condition(&case.condition), body: self.alike(&case.body, &mut results) })
            .collect();
        let otherwise = self.alike(otherwise, &mut results);
        self.add(ExprKind::If { cases, otherwise }, results.ty, span)
    }

    /// Checks the key of `collection[key]`, which has the span `whole`. `None` has been reported.
    pub(super) fn index(&mut self, collection: &Type, key: &ast::Expr, access: Access, whole: Span) -> Option<Indexed> {
        let is_range = matches!(key.kind, ast::ExprKind::Binary { operator: BinaryOperator::Range(_), .. });
        let (key, element) = match collection {
            Type::List(_) | Type::Str if is_range => {
                let diagnostic = Diagnostic::new(Code::Type, key.span, "a slice cannot be assigned");
                self.report(diagnostic.fix("assign the whole, as in `xs := take(xs, a) ++ ys ++ drop(xs, b)`"));
                return None;
            }
            Type::List(element) => (self.position(key), (**element).clone()),
            Type::Str if access == Access::Read => (self.position(key), Type::Str),
            Type::Str => {
                let diagnostic = Diagnostic::new(Code::Type, whole, "a character of a string cannot be assigned");
                self.report(diagnostic.fix("build a new string, as in `take(s, i) ++ c ++ drop(s, i + 1)`"));
                return None;
            }
            Type::Map(map) if access == Access::Assign => {
                (self.stored(key, &map.key, || Some(Destination::Key)), map.value.clone())
            }
            Type::Map(map) => (self.expect(key, &map.key), map.value.clone()),
            Type::Hole | Type::Braces => (self.expression(key), Type::Hole),
            Type::Int(_) | Type::Real | Type::Bool | Type::Tuple(_) | Type::Enum(_) | Type::Set(_) => {
                let fix = match collection {
                    Type::Tuple(_) => "a tuple's parts are `t.0`, `t.1`, …",
                    _ => "only a list, a string or a map has an index",
                };
                self.expression(key);
                let message = format!("{} cannot be indexed", collection.widened());
                self.report(Diagnostic::new(Code::Type, whole, message).fix(fix));
                return None;
            }
        };
        Some(Indexed { key, element })
    }

    /// Checks the index of a list or a string.
    fn position(&mut self, written: &ast::Expr) -> ExprId {
        let index = self.expect(written, &Type::INT);
        // A named constant may be replaced, and is most likely tested first.
        let is_negated = matches!(written.kind, ast::ExprKind::Unary { operator: UnaryOperator::Negate, .. });
        if is_negated && let Some(index @ ..0) = self.tree[index].as_constant().and_then(Value::small) {
            let warning = Diagnostic::new(Code::NegativeIndex, written.span, "a negative index always faults");
            self.warn(warning.fix(counting_from_the_end(index)));
        }
        index
    }

    /// The part that a name or a number picks. `None` has been reported.
    pub(super) fn member(&mut self, of: &Type, member: &Name) -> Option<Member> {
        let text = &*member.text;
        self.record_part(member.span, of, PartRole::AfterDot);
        self.record_expected(member.span, || Expected::PartOf(of.clone()));
        if let Type::Tuple(product) = of {
            let by_name = product.names.iter().position(|name| name == text);
            let by_number = text.parse().ok().filter(|&index: &usize| index < product.parts.len());
            if let Some(index) = by_name.or(by_number) {
                return Some(Member { index, ty: product.parts[index].clone() });
            }
        }
        let mut diagnostic = Diagnostic::new(Code::Type, member.span, format!("{} has no part `{text}`", of.widened()));
        if let Type::Tuple(_) = of {
            diagnostic = diagnostic.caused_by(Cause::UnknownPart(member.text.clone()));
        }
        self.report(match of {
            Type::Tuple(product) => diagnostic.suggest(nearest(text, product.names.iter().map(String::as_str))),
            Type::Int(_) | Type::Real if text.parse::<u64>().is_ok() => {
                diagnostic.fix("a real is written with one point and no spaces, as in `2.5`")
            }
            _ if matches!(text, "len" | "length" | "size") => diagnostic.fix("write `len(…)`"),
            _ => diagnostic,
        });
        None
    }
}
