//! The grammar of operators, and the knot that ties expressions, types and patterns together.

use chumsky::pratt::{infix, left};
use chumsky::prelude::*;

use super::ast::{
    BinaryOperator, Expr, ExprKind, Generator, Grouping, Let, Name, Pattern, RangeEnd, TypeExpr, UnaryOperator,
};
use super::atom::atom;
use super::combinators::{complaint, name_or_number, unlisted};
use super::failure::{Extra, Failure, Rule, Tokens};
use super::graph::at_place;
use super::pattern::pattern;
use super::types::type_expr;
use super::{Lexed, Span, Token as T};
use crate::limits;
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
    let around = |sum: Rule<'a, Expr>| {
        let expr = expression(lexed, sum.clone());
        let ty = type_expr(lexed, sum);
        let annotation = just(T::Colon).ignore_then(ty.clone()).or_not();
        let binding = group((just(T::Let), pattern.clone(), annotation, just(T::Is), expr.clone()))
            .map_with(|(_, pattern, ty, _, value), extra| Let { pattern, ty, value, span: lexed.span(extra.span()) });
        let generator = group((just(T::For), pattern.clone(), just(T::In), expr.clone()))
            .map(|(_, pattern, _, collection)| Generator { pattern, collection });
        Grammar { expr, ty, pattern: pattern.clone(), binding: binding.boxed(), generator: generator.boxed() }
    };
    let sum = recursive(|inner_sum| {
        let inner = around(inner_sum.boxed());
        sum(lexed, located(lexed, postfix(lexed, atom(lexed, &inner), inner.expr)))
    });
    around(sum.boxed())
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

fn binary(lexed: &Lexed, left: Expr, operator: BinaryOperator, right: Expr) -> Expr {
    let span = left.span.to(right.span);
    node(lexed, ExprKind::Binary { operator, left: Box::new(left), right: Box::new(right) }, span)
}

/// Applies `operator` once for each of its signs.
fn prefixed(lexed: &Lexed, operator: UnaryOperator, signs: Vec<Span>, mut operand: Expr) -> Expr {
    for sign in signs.into_iter().rev() {
        let span = sign.to(operand.span);
        operand = node(lexed, ExprKind::Unary { operator, operand: Box::new(operand) }, span);
    }
    operand
}

fn signs<'a>(lexed: &'a Lexed, sign: T) -> impl Parser<'a, Tokens<'a>, Vec<Span>, Extra> + Clone {
    just(sign).map_with(move |_, extra| lexed.span(extra.span())).repeated().collect()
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

/// The operators that bind equally tightly, each with its token.
type Level = &'static [(T, BinaryOperator)];

const PRODUCTS: Level = &[
    (T::Star, BinaryOperator::Arithmetic(Arithmetic::Multiply)),
    (T::Slash, BinaryOperator::Arithmetic(Arithmetic::Divide)),
    (T::Percent, BinaryOperator::Arithmetic(Arithmetic::Remainder)),
];
const SUMS: Level = &[
    (T::Plus, BinaryOperator::Arithmetic(Arithmetic::Add)),
    (T::Minus, BinaryOperator::Arithmetic(Arithmetic::Subtract)),
    (T::Join, BinaryOperator::Join),
];
const RANGES: Level =
    &[(T::Through, BinaryOperator::Range(RangeEnd::Included)), (T::Until, BinaryOperator::Range(RangeEnd::Excluded))];
/// `not in` is one too.
const COMPARISONS: Level = &[
    (T::Equal, BinaryOperator::Equal),
    (T::NotEqual, BinaryOperator::NotEqual),
    (T::Less, BinaryOperator::Less),
    (T::AtMost, BinaryOperator::AtMost),
    (T::Greater, BinaryOperator::Greater),
    (T::AtLeast, BinaryOperator::AtLeast),
    (T::In, BinaryOperator::In),
];

fn operator_of<'a>(level: Level) -> impl Parser<'a, Tokens<'a>, BinaryOperator, Extra> + Copy {
    chumsky::primitive::select(move |token, _| level.iter().find(|(sign, _)| *sign == token).map(|&(_, meant)| meant))
}

/// One operand of `**`, with the `-` signs before it.
struct Signed {
    signs: Vec<Span>,
    base: Expr,
}

/// `+`, `-` and everything tighter. Chains of `-` and `**` are folded in a loop, as they have no limit before that.
fn sum<'a>(lexed: &'a Lexed, operand: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let signed =
        signs(lexed, T::Minus).then(operand).map(|(signs, base)| Signed { signs, base }).labelled(T::AnExpression);
    let exponents = just(T::Power).labelled(T::AnOperator).ignore_then(signed.clone()).repeated().collect::<Vec<_>>();
    let raise = |Signed { signs, base }, exponent: Option<Expr>| {
        let power = match exponent {
            Some(exponent) => binary(lexed, base, BinaryOperator::Arithmetic(Arithmetic::Power), exponent),
            None => base,
        };
        prefixed(lexed, UnaryOperator::Negate, signs, power)
    };
    let power = signed.then(exponents).map(move |(first, rest)| {
        raise(first, rest.into_iter().rfold(None, |exponent, term| Some(raise(term, exponent))))
    });
    let level = |tightness, operators: Level| {
        let operator = operator_of(operators).labelled(T::AnOperator);
        infix(left(tightness), operator, |left, operator, right, _| binary(lexed, left, operator, right))
    };
    power.boxed().pratt((level(2, PRODUCTS), level(1, SUMS))).boxed()
}

/// The complaint about `a < b < c` or `a..b..c`, if `left` and `operator` make one of them.
fn chaining(left: &Expr, operator: BinaryOperator) -> Option<Failure> {
    let (ExprKind::Binary { operator: inner, .. }, Grouping::Bare) = (&left.kind, left.grouping) else { return None };
    let is_of = |level: Level, operator| level.iter().any(|&(_, known)| known == operator);
    let is_comparison = |operator| operator == BinaryOperator::NotIn || is_of(COMPARISONS, operator);
    if is_comparison(*inner) && is_comparison(operator) {
        Some(complaint(left.span, "comparisons do not chain", "write `a < b and b < c`, or use brackets"))
    } else if is_of(RANGES, *inner) && is_of(RANGES, operator) {
        Some(complaint(left.span, "ranges do not chain", "a range has two ends, as in `1..n`"))
    } else {
        None
    }
}

/// Everything looser than `sum`.
fn expression<'a>(lexed: &'a Lexed, sum: Rule<'a, Expr>) -> Rule<'a, Expr> {
    // `>=` is two tokens, so that `x: List<Int>= []` parses.
    let comparison = choice((
        just(T::Greater).then(unlisted(T::Is)).to(BinaryOperator::AtLeast),
        unlisted(T::Not).then(just(T::In)).to(BinaryOperator::NotIn),
        operator_of(COMPARISONS),
    ));
    let level = |tightness, operator: Rule<'a, BinaryOperator>| {
        infix(left(tightness), operator.labelled(T::AnOperator), |left: Expr, operator, right, extra| {
            let Some(complaint) = chaining(&left, operator) else { return binary(lexed, left, operator, right) };
            extra.emit(complaint);
            node(lexed, ExprKind::Error, left.span)
        })
    };
    let compared = sum.pratt((
        level(4, just(T::Ampersand).to(BinaryOperator::Intersection).boxed()),
        level(3, just(T::Bar).to(BinaryOperator::Union).boxed()),
        level(2, operator_of(RANGES).boxed()),
        level(1, comparison.boxed()),
    ));
    let negated = (signs(lexed, T::Not).then(compared))
        .map(|(signs, operand)| prefixed(lexed, UnaryOperator::Not, signs, operand));
    let connected = negated.labelled(T::AnExpression).boxed().pratt((
        level(2, just(T::And).to(BinaryOperator::And).boxed()),
        level(1, just(T::Or).to(BinaryOperator::Or).boxed()),
    ));
    implications(lexed, connected.boxed())
}

/// `->` groups to the right. A chain is folded in a loop, as it has no limit before that.
fn implications<'a>(lexed: &'a Lexed, operand: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let more = just(T::Arrow).labelled(T::AnOperator).ignore_then(operand.clone()).repeated().collect::<Vec<_>>();
    let imply = |conclusion, premise| binary(lexed, premise, BinaryOperator::Implies, conclusion);
    let chain = operand.then(more).map(move |(first, rest)| match rest.into_iter().rev().reduce(imply) {
        Some(conclusion) => imply(conclusion, first),
        None => first,
    });
    chain.boxed()
}
