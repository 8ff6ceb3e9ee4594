//! The grammar of operators, and the knot that ties expressions, types and patterns together.

use std::ops::RangeInclusive;

use chumsky::prelude::*;

use super::ast::{
    BinaryOperator, Expr, ExprKind, Generator, Grouping, Let, Literal, Name, Pattern, RangeEnd, TypeExpr, UnaryOperator,
};
use super::atom::atom;
use super::combinators::{name_or_number, unlisted};
use super::failure::{Extra, Rule, Tokens};
use super::graph::at_place;
use super::pattern::pattern;
use super::precedence::{Level, Pending, Row};
use super::types::type_expr;
use super::{Lexed, Span, Token as T};
use crate::limits;
use crate::value::Value;
use crate::value::integer::Arithmetic;

/// The rules that refer to each other.
pub struct Grammar<'a> {
    pub expr: Rule<'a, Expr>,
    pub ty: Rule<'a, TypeExpr>,
    pub pattern: Rule<'a, Pattern>,
    pub binding: Rule<'a, Let>,
    /// With its `for`.
    pub generator: Rule<'a, Generator>,
}

pub fn grammar<'a>(lexed: &'a Lexed) -> Grammar<'a> {
    let pattern = pattern(lexed);
    let around = |signed: Rule<'a, Row>| {
        let expr = expression(lexed, signed.clone());
        let ty = type_expr(lexed, sum(lexed, signed));
        let annotation = just(T::Colon).ignore_then(ty.clone()).or_not();
        let binding = group((just(T::Let), pattern.clone(), annotation, just(T::Is), expr.clone()))
            .map_with(|(_, pattern, ty, _, value), extra| Let { pattern, ty, value, span: lexed.span(extra.span()) });
        let generator = group((just(T::For), pattern.clone(), just(T::In), expr.clone()))
            .map(|(_, pattern, _, collection)| Generator { pattern, collection });
        Grammar { expr, ty, pattern: pattern.clone(), binding: binding.boxed(), generator: generator.boxed() }
    };
    let signed = recursive(|signed| {
        let inner = around(signed.boxed());
        let operand = located(lexed, postfix(lexed, atom(lexed, &inner), inner.expr));
        prefixed(lexed, T::Minus, UnaryOperator::Negate, operand.map(Row::from).boxed())
    });
    around(signed.boxed())
}

/// Builds an expression, or cuts the tree off where it passes the limit of depth.
pub fn node(lexed: &Lexed, kind: ExprKind, span: Span) -> Expr {
    let depth = depth_of(&kind);
    if depth > limits::DEPTH {
        lexed.too_deep.set(lexed.too_deep.get().or(Some(span)));
        return Expr { kind: ExprKind::Error, span, depth: 0, grouping: Grouping::Bare };
    }
    Expr { kind, span, depth: depth as u16, grouping: Grouping::Bare }
}

fn depth_of(kind: &ExprKind) -> usize {
    // Each clause of a comprehension runs inside the one before it.
    let mut depth = if let ExprKind::Comprehension { clauses, .. } = kind { clauses.len() } else { 0 };
    kind.each_child(|child| depth = depth.max(usize::from(child.depth) + 1));
    depth
}

/// `start`, followed by any of `[i]`, `.0` and `.x`.
pub fn postfix<'a>(lexed: &'a Lexed, start: Rule<'a, Expr>, expr: Rule<'a, Expr>) -> Rule<'a, Expr> {
    enum Suffix {
        Index(Expr),
        Member(Name),
    }
    let index = expr.delimited_by(just(T::OpenBracket), just(T::CloseBracket)).map(Suffix::Index);
    let member = just(T::Dot).ignore_then(name_or_number(lexed)).map(Suffix::Member);
    let folded = start.foldl_with(index.or(member).labelled(T::AnOperator).repeated(), |base, suffix, extra| {
        let kind = match suffix {
            Suffix::Index(key) => ExprKind::Index { collection: Box::new(base), key: Box::new(key) },
            Suffix::Member(member) => ExprKind::Member { tuple: Box::new(base), member: Box::new(member) },
        };
        node(lexed, kind, lexed.span(extra.span()))
    });
    folded.boxed()
}

/// An operand, `OPERAND@place` or `@place`.
fn located<'a>(lexed: &'a Lexed, operand: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let at = |process: Option<Expr>, place, span| {
        node(lexed, ExprKind::At { process: process.map(Box::new), place: Box::new(place) }, lexed.span(span))
    };
    let of_one = operand.then(at_place(lexed).or_not()).map_with(move |(operand, place), extra| match place {
        Some(place) => at(Some(operand), place, extra.span()),
        None => operand,
    });
    of_one.or(at_place(lexed).map_with(move |place, extra| at(None, place, extra.span()))).boxed()
}

/// A name or a machine integer that no bracket, `.` or `@` follows. Most operands are one, and need no other rule tried.
fn plain_operand<'a>(lexed: &'a Lexed) -> impl Parser<'a, Tokens<'a>, Expr, Extra> + Copy {
    chumsky::primitive::select(move |token, extra| {
        let SimpleSpan { start, .. } = extra.span();
        let kind = match token {
            _ if matches!(lexed.token(start + 1), Some(T::OpenParen | T::OpenBracket | T::Dot | T::Tag)) => {
                return None;
            }
            T::Name => ExprKind::Name(lexed.shared(lexed.word(start))),
            T::Integer => ExprKind::Literal(Literal::Integer(Value::Int(lexed.word(start).parse().ok()?))),
            _ => return None,
        };
        Some(node(lexed, kind, lexed.spans[start]))
    })
}

/// `operand` with any number of one sign before it.
fn prefixed<'a>(lexed: &'a Lexed, sign: T, operator: UnaryOperator, operand: Rule<'a, Row>) -> Rule<'a, Row> {
    let sign = just(sign).map_with(move |_, extra| Pending::Prefix { operator, sign: lexed.span(extra.span()) });
    let signed = sign.repeated().collect().then(operand).map(|(mut pending, mut row): (Vec<Pending>, Row)| {
        pending.append(&mut row.pending);
        Row { pending, ..row }
    });
    plain_operand(lexed).map(Row::from).or(signed.labelled(T::AnExpression)).boxed()
}

fn operator_of(token: T) -> Option<BinaryOperator> {
    Some(match token {
        T::Power => BinaryOperator::Arithmetic(Arithmetic::Power),
        T::Star => BinaryOperator::Arithmetic(Arithmetic::Multiply),
        T::Slash => BinaryOperator::Arithmetic(Arithmetic::Divide),
        T::Percent => BinaryOperator::Arithmetic(Arithmetic::Remainder),
        T::Plus => BinaryOperator::Arithmetic(Arithmetic::Add),
        T::Minus => BinaryOperator::Arithmetic(Arithmetic::Subtract),
        T::Join => BinaryOperator::Join,
        T::Ampersand => BinaryOperator::Intersection,
        T::Bar => BinaryOperator::Union,
        T::Through => BinaryOperator::Range(RangeEnd::Included),
        T::Until => BinaryOperator::Range(RangeEnd::Excluded),
        T::Equal => BinaryOperator::Equal,
        T::NotEqual => BinaryOperator::NotEqual,
        T::Less => BinaryOperator::Less,
        T::AtMost => BinaryOperator::AtMost,
        T::Greater => BinaryOperator::Greater,
        T::AtLeast => BinaryOperator::AtLeast,
        T::In => BinaryOperator::In,
        T::And => BinaryOperator::And,
        T::Or => BinaryOperator::Or,
        T::Arrow => BinaryOperator::Implies,
        _ => return None,
    })
}

/// An operator that is a single token, and whose level is among these.
fn operator<'a>(levels: RangeInclusive<Level>) -> impl Parser<'a, Tokens<'a>, BinaryOperator, Extra> + Clone {
    chumsky::primitive::select(move |token, _| operator_of(token).filter(|&found| levels.contains(&Level::of(found))))
}

/// `first`, and any number of operators with their operands.
fn row<'a>(lexed: &'a Lexed, first: Rule<'a, Row>, more: Rule<'a, (BinaryOperator, Row)>) -> Rule<'a, Expr> {
    // Most rows end at once, which one look shows.
    let may_go_on = select! { token if token == T::Not || operator_of(token).is_some() => () };
    let more = may_go_on.rewind().ignore_then(more).labelled(T::AnOperator);
    let row = first.foldl_with(more.repeated(), |row, (operator, right), extra| {
        row.then(operator, right, lexed, &mut |complaint| extra.emit(complaint))
    });
    row.validate(|row, _, emitter| row.finish(lexed, &mut |complaint| emitter.emit(complaint))).boxed()
}

/// `+`, `-` and everything tighter. `signed` is an operand with its `-` signs.
fn sum<'a>(lexed: &'a Lexed, signed: Rule<'a, Row>) -> Rule<'a, Expr> {
    row(lexed, signed.clone(), operator(Level::Sum..=Level::Power).then(signed).boxed())
}

fn expression<'a>(lexed: &'a Lexed, signed: Rule<'a, Row>) -> Rule<'a, Expr> {
    let negated = prefixed(lexed, T::Not, UnaryOperator::Not, signed.clone());
    // `>=` is two tokens, so that `x: List<Int>= []` parses.
    let tight = choice((
        just(T::Greater).then(unlisted(T::Is)).to(BinaryOperator::AtLeast),
        operator(Level::Comparison..=Level::Power),
        unlisted(T::Not).then(just(T::In)).to(BinaryOperator::NotIn),
    ));
    let loose = operator(Level::Implication..=Level::And);
    row(lexed, negated.clone(), tight.then(signed).or(loose.then(negated)).boxed())
}
