//! While, Do and For.

use super::Writer;
use super::expression::{calculate, operands, whole_operands};
use super::signs::{given, is_natural, throughout};
use super::statement::Block;
use crate::flowgorithm::chart::{Direction, Expr, ExprKind, For, Intrinsic, Statement, Type};
use crate::flowgorithm::flow::Flow;
use crate::flowgorithm::variables::Variables;
use crate::syntax::ast::{self, BinaryOperator, Case, Generator, Literal, RangeEnd};
use crate::syntax::build;
use crate::value::integer::Arithmetic;

/// Whether it has the same value whatever becomes of the `changed` variables.
fn is_steady(expr: &Expr, changed: Variables, arrays_declared: Variables) -> bool {
    match &expr.kind {
        // Only a declaration changes the size of an array.
        ExprKind::Intrinsic { intrinsic: Intrinsic::Size, arguments } => {
            is_steady(&arguments[0], arrays_declared, arrays_declared)
        }
        _ => {
            expr.variable().is_none_or(|variable| !changed.contains(variable))
                && expr.children().into_iter().all(|child| is_steady(child, changed, arrays_declared))
        }
    }
}

/// Whether a `for` through a range does the same. That works out its end once, and leaves no variable behind.
fn is_range(statement: &Statement, each: &For) -> bool {
    let step = [Arithmetic::Add, Arithmetic::Subtract].into_iter().find_map(|operator| operands(&each.next, operator));
    let body = Flow::of(&each.body);
    each.next.ty == Type::Integer
        && step.is_some_and(|(_, step)| step.small() == Some(1))
        && !(body.changes | statement.flow.live_after).contains(each.variable)
        && each.end.is_pure()
        && is_steady(&each.end, statement.flow.changes, body.declares)
}

impl Writer<'_> {
    pub(super) fn while_loop(
        &mut self,
        statement: &Statement,
        condition: &Expr,
        body: &[Statement],
        block: &mut Block,
    ) {
        let span = self.marks.add(statement.shape);
        let always = throughout(statement, self.natural);
        self.natural = always;
        let written = self.expr(condition);
        self.natural = given(condition, true, always);
        let body = self.inner(body, span, 0);
        self.natural = given(condition, false, always);
        let kind = match condition.kind {
            ExprKind::Literal(Literal::True) => ast::StatementKind::Loop { body },
            _ => ast::StatementKind::While(Box::new(Case { condition: written, body })),
        };
        self.push_at(kind, span, block);
    }

    pub(super) fn do_loop(&mut self, statement: &Statement, body: &[Statement], condition: &Expr, block: &mut Block) {
        let span = self.marks.add(statement.shape);
        let outer = self.in_scope;
        self.natural = throughout(statement, self.natural);
        let mut body = self.block(body);
        if !matches!(condition.kind, ExprKind::Literal(Literal::True)) {
            let leave =
                Case { condition: self.negation(condition), body: vec![build::statement(ast::StatementKind::Break)] };
            self.push(ast::StatementKind::If { cases: vec![leave], otherwise: vec![] }, statement.shape, &mut body);
        }
        self.natural = given(condition, false, self.natural);
        self.in_scope = outer;
        let body = self.close(body, span, 0);
        self.push_at(ast::StatementKind::Loop { body }, span, block);
    }

    pub(super) fn for_loop(&mut self, statement: &Statement, each: &For, block: &mut Block) {
        if is_range(statement, each) {
            self.over_range(statement, each, block)
        } else {
            self.counting(statement, each, block)
        }
    }

    fn over_range(&mut self, statement: &Statement, each: &For, block: &mut Block) {
        let span = self.marks.add(statement.shape);
        let (low, collection) = match each.direction {
            Direction::Increasing => (&each.start, self.range(&each.start, &each.end)),
            Direction::Decreasing => (&each.end, build::call("reversed", [self.range(&each.end, &each.start)])),
        };
        let outer = self.in_scope;
        let counter = if is_natural(low, self.natural) { each.variable.into() } else { Variables::default() };
        let always = throughout(statement, self.natural | counter) - each.variable.into();
        self.natural = always | counter;
        self.in_scope.insert(each.variable);
        let body = self.inner(&each.body, span, 0);
        self.in_scope = outer;
        self.natural = always;
        let generator = Box::new(Generator { pattern: self.pattern(each.variable), collection });
        self.push_at(ast::StatementKind::For { generator, body }, span, block);
    }

    /// The integers from one number to another.
    fn range(&mut self, low: &Expr, high: &Expr) -> ast::Expr {
        let low =
            if low.ty == Type::Real { build::call("ceil", [self.expr(low)]) } else { self.stored(low, Type::Integer) };
        let (end, high) = match (whole_operands(high, Arithmetic::Subtract), whole_operands(high, Arithmetic::Divide)) {
            (Some((count, less)), _) if less.small() == Some(1) => (RangeEnd::Excluded, self.expr(count)),
            (_, Some((left, right))) => {
                (RangeEnd::Included, calculate(self.expr(left), Arithmetic::Divide, self.expr(right)))
            }
            _ if high.ty == Type::Real => (RangeEnd::Included, build::call("floor", [self.expr(high)])),
            _ => (RangeEnd::Included, self.stored(high, Type::Integer)),
        };
        build::binary(low, BinaryOperator::Range(end), high)
    }

    /// As a `while`, between the start and the step.
    fn counting(&mut self, statement: &Statement, each: &For, block: &mut Block) {
        let start = self.assign(each.variable, &each.start);
        self.push(start, statement.shape, block);
        let span = self.marks.add(statement.shape);
        let outer = self.in_scope;
        let always = throughout(statement, self.natural);
        self.natural = always;
        let counter = self.variable(each.variable);
        let condition = match (each.direction, whole_operands(&each.end, Arithmetic::Subtract)) {
            (Direction::Increasing, Some((count, less)))
                if less.small() == Some(1) && each.next.ty == Type::Integer =>
            {
                build::binary(counter, BinaryOperator::Less, self.expr(count))
            }
            (Direction::Increasing, _) => build::binary(counter, BinaryOperator::AtMost, self.expr(&each.end)),
            (Direction::Decreasing, _) => build::binary(counter, BinaryOperator::AtLeast, self.expr(&each.end)),
        };
        let mut body = self.block(&each.body);
        let step = self.assign(each.variable, &each.next);
        self.push(step, statement.shape, &mut body);
        self.in_scope = outer;
        self.natural = always;
        let body = self.close(body, span, 0);
        self.push_at(ast::StatementKind::While(Box::new(Case { condition, body })), span, block);
    }
}
