//! Checks tuples, collections and comprehensions. A literal of small constants is folded into one constant.

use super::conversion::Alike;
use super::invocation::Barrier;
use super::{Checker, PartRole};

use crate::interpretation::tree::{Clause, Entry, ExprId, ExprKind, Gather, Generator};
use crate::syntax::ast::{self, Head};
use crate::syntax::{Code, Diagnostic, LONG_LITERAL, Span};
use crate::value::{List, Map, Type, Value};

/// A constant of this weight is left out of folding, which could otherwise double a value with each constant.
const HEAVY: u64 = 1 << 12;

/// How many expressions the tree had before the operands of one were checked.
#[derive(Clone, Copy)]
pub struct Mark(usize);

/// The elements of a list or a set.
enum Contents {
    Folded(Vec<Value>),
    Computed(Box<[ExprId]>),
}

impl Checker<'_> {
    pub(super) fn mark(&self) -> Mark {
        Mark(self.tree.exprs.len())
    }

    /// Replaces the expressions since `start`, which are all constants, with one.
    pub(super) fn fold(&mut self, start: Mark, value: Value, ty: Type, span: Span) -> ExprId {
        self.tree.exprs.truncate(start.0);
        self.add_constant(value, ty, span)
    }

    /// The value of a part that may be folded into a literal. After an error it may not fit the other parts.
    fn foldable(&self, part: ExprId) -> Option<Value> {
        self.tree[part].as_constant().filter(|value| !self.tainted && value.weight() < HEAVY).cloned()
    }

    pub(super) fn all_foldable(&self, parts: &[ExprId]) -> Option<Vec<Value>> {
        parts.iter().map(|&part| self.foldable(part)).collect()
    }

    pub(super) fn tuple(&mut self, written: &[ast::Part<ast::Expr>], span: Span) -> ExprId {
        let start = self.mark();
        let parts: Box<[ExprId]> = written.iter().map(|part| self.expression(&part.content)).collect();
        let ty = self.product(written, parts.iter().map(|&part| self.ty(part)).collect(), span, PartRole::InValue);
        match self.all_foldable(&parts) {
            Some(values) => self.fold(start, Value::tuple(values), ty, span),
            None => self.add(ExprKind::Tuple { parts }, ty, span),
        }
    }

    /// The checked elements, and the least type that holds them all.
    pub(super) fn elements(&mut self, written: &[ast::Expr]) -> (Box<[ExprId]>, Type) {
        let mut group = Alike::default();
        let elements = written.iter().map(|element| self.alike(element, &mut group)).collect();
        (elements, group.ty)
    }

    /// `elements`, folded if all can be.
    fn contents(&mut self, written: &[ast::Expr]) -> (Contents, Type) {
        if written.len() < LONG_LITERAL {
            let (elements, ty) = self.elements(written);
            return (self.folded_if_constant(elements), ty);
        }
        // An expression takes far more memory than its value, so each is dropped as soon as it is checked.
        let mut ty = Type::Hole;
        let mut values = Vec::with_capacity(written.len());
        for element in written {
            let start = self.mark();
            let checked = self.expression(element);
            let Some((value, joined)) = self.foldable(checked).zip(ty.join(&self.tree[checked].ty)) else {
                let mut elements: Vec<ExprId> = (values.into_iter().zip(written))
                    .map(|(value, earlier)| self.add_constant(value, ty.clone(), earlier.span))
                    .collect();
                elements.push(checked);
                let mut group = Alike::default();
                for (&id, earlier) in elements.iter().zip(written) {
                    self.include(id, earlier.span, &mut group);
                }
                elements.extend(written[elements.len()..].iter().map(|later| self.alike(later, &mut group)));
                return (self.folded_if_constant(elements.into()), group.ty);
            };
            self.tree.exprs.truncate(start.0);
            ty = joined;
            values.push(value);
        }
        (Contents::Folded(values), ty)
    }

    fn folded_if_constant(&self, elements: Box<[ExprId]>) -> Contents {
        self.all_foldable(&elements).map_or(Contents::Computed(elements), Contents::Folded)
    }

    pub(super) fn list(&mut self, written: &[ast::Expr], span: Span) -> ExprId {
        let start = self.mark();
        let (contents, element) = self.contents(written);
        let ty = self.within_limits(Type::list(element), span);
        match contents {
            Contents::Folded(values) => self.fold(start, List::from_iter(values).into(), ty, span),
            Contents::Computed(elements) => self.add(ExprKind::List { elements }, ty, span),
        }
    }

    pub(super) fn set(&mut self, written: &[ast::Expr], span: Span) -> ExprId {
        let start = self.mark();
        let (contents, element) = self.contents(written);
        let ty = if written.is_empty() { Type::Braces } else { self.within_limits(Type::set(element), span) };
        match contents {
            Contents::Folded(values) => self.fold(start, Map::from_iter(values).into(), ty, span),
            Contents::Computed(elements) => self.add(ExprKind::Set { elements }, ty, span),
        }
    }

    pub(super) fn map(&mut self, written: &[ast::Entry], span: Span) -> ExprId {
        let start = self.mark();
        let mut keys = Alike::default();
        let mut values = Alike::default();
        let entries: Box<[Entry]> = (written.iter())
            .map(|entry| Entry { key: self.alike(&entry.key, &mut keys), value: self.alike(&entry.value, &mut values) })
            .collect();
        self.warn_of_duplicate_keys(entries.iter().map(|entry| entry.key));
        let ty = self.within_limits(Type::map(keys.ty, values.ty), span);
        let constants = entries.iter().map(|entry| self.foldable(entry.key).zip(self.foldable(entry.value)));
        match constants.collect::<Option<Map>>() {
            Some(map) => self.fold(start, map.into(), ty, span),
            None => self.add(ExprKind::Map { entries }, ty, span),
        }
    }

    /// The type of what `for` and `in` see in a collection.
    pub(super) fn element_of(&mut self, collection: &Type, span: Span) -> Type {
        collection.element().unwrap_or_else(|| {
            let message = format!("expected a collection, found {}", collection.widened());
            let fix = matches!(collection, Type::Int(_)).then(|| "the numbers below n are `0..<n`".into());
            self.report(Diagnostic { fix, ..Diagnostic::new(Code::Type, span, message) });
            Type::Hole
        })
    }

    /// Declares the names of its pattern.
    pub(super) fn generator(&mut self, written: &ast::Generator) -> Generator {
        let collection = self.expression(&written.collection);
        self.warn_of_countdown(&written.collection, collection);
        let element = self.element_of(&self.ty(collection), written.collection.span);
        Generator { pattern: self.irrefutable(&written.pattern, &element), collection }
    }

    pub(super) fn comprehension(&mut self, head: &Head, clauses: &[ast::Clause], span: Span) -> ExprId {
        self.gathering(clauses, span, |checker| match head {
            Head::List(element) | Head::Bare(element) => {
                let element = checker.expression(element);
                (Gather::List { element }, Type::list(checker.ty(element)))
            }
            Head::Set(element) => checker.gather_set(element),
            Head::Map(entry) => {
                let key = checker.expression(&entry.key);
                let value = checker.expression(&entry.value);
                (Gather::Map(Entry { key, value }), Type::map(checker.ty(key), checker.ty(value)))
            }
        })
    }

    pub(super) fn gather_set(&mut self, element: &ast::Expr) -> (Gather, Type) {
        let element = self.expression(element);
        (Gather::Set { element }, Type::set(self.ty(element)))
    }

    /// Checks the clauses of a comprehension, and then, where their names are seen, its head.
    pub(super) fn gathering(
        &mut self,
        clauses: &[ast::Clause],
        span: Span,
        gather: impl FnOnce(&mut Self) -> (Gather, Type),
    ) -> ExprId {
        self.barred(Barrier::Comprehension, |checker| checker.rounds(clauses, span, gather))
    }

    fn rounds(
        &mut self,
        clauses: &[ast::Clause],
        span: Span,
        check_head: impl FnOnce(&mut Self) -> (Gather, Type),
    ) -> ExprId {
        self.scoped(|checker| {
            let clauses = (clauses.iter())
                .map(|clause| match clause {
                    ast::Clause::For(generator) => Clause::For(checker.generator(generator)),
                    ast::Clause::If { condition } => Clause::If { condition: checker.condition(condition) },
                })
                .collect();
            let (gather, ty) = check_head(checker);
            let ty = checker.within_limits(ty, span);
            checker.add(ExprKind::Comprehension { clauses, gather }, ty, span)
        })
    }
}
