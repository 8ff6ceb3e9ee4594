//! The grammar of statements. No word of it is reserved, so what reads as an assignment is one.

use std::rc::Rc;

use chumsky::prelude::*;
use foldhash::HashSet;

use super::ast::{Case, Choose, Expr, ExprKind, Generator, Statement, StatementKind};
use super::combinators::{exact, in_braces, keyword, listed, name, unlisted, word};
use super::expression::{Grammar, node, postfix};
use super::failure::Rule;
use super::pattern::arms;
use super::recovery::{Line, end_of_statement, line_at, skip};
use super::{Lexed, Token as T};

type Block<'a> = Rule<'a, Vec<Statement>>;

fn assignment<'a>(lexed: &'a Lexed, expr: &Rule<'a, Expr>) -> Rule<'a, StatementKind> {
    let several =
        |item: Rule<'a, Expr>| item.separated_by(just(T::Comma)).at_least(1).collect().map(|all| exact(all).into());
    let root = name(lexed).map(|name| node(lexed, ExprKind::Name(lexed.shared(&name.text)), name.span));
    let places = several(postfix(lexed, root.boxed(), expr.clone()));
    let both_sides = places.then_ignore(just(T::Becomes)).then(several(expr.clone()));
    both_sides.map(|(places, values)| StatementKind::Assign { places, values }).boxed()
}

/// Passes unless the next line starts here and is an assignment, which an optional part must leave alone.
fn before_no_assignment<'a>(lexed: &'a Lexed) -> Rule<'a, ()> {
    let next = chumsky::primitive::select(move |_, extra| {
        let span: SimpleSpan = extra.span();
        (line_at(lexed, span.start) != Line::Assignment).then_some(())
    });
    next.rewind().boxed()
}

/// Fails at an `if` or `match` within a line. After `return` that starts the value, and a slip in it is no reason to
/// read it as the next statement.
fn before_no_branching<'a>(lexed: &'a Lexed) -> Rule<'a, ()> {
    let branching = chumsky::primitive::select(move |token, extra| {
        let span: SimpleSpan = extra.span();
        (matches!(token, T::If | T::Match) && !lexed.starts_line(span.start)).then_some(())
    });
    branching.not().boxed()
}

/// The word after each `proc`, in order.
pub fn procedure_names<'a>(lexed: &Lexed<'a>) -> impl Iterator<Item = &'a str> {
    let is_proc = |at| lexed.tokens[at] == T::Name && lexed.word(at) == "proc";
    (1..lexed.tokens.len()).filter(move |&at| is_proc(at - 1)).map(|at| lexed.word(at))
}

/// Passes where a call can be a statement. Straight after an expression, `f(x)` more likely lacks an operator before it,
/// unless `f` is known to take steps or to print.
fn before_call<'a>(lexed: &'a Lexed) -> Rule<'a, ()> {
    let known: Rc<HashSet<&str>> = Rc::new(procedure_names(lexed).chain(["print", "write", "ask", "read"]).collect());
    let next = chumsky::primitive::select(move |_, extra| {
        let SimpleSpan { start, .. } = extra.span();
        let is_apart =
            matches!(lexed.tokens[start - 1], T::Semicolon | T::OpenBrace | T::Colon) || lexed.starts_line(start);
        (is_apart || known.contains(lexed.word(start))).then_some(())
    });
    next.rewind().boxed()
}

/// Those that have no block.
fn simple<'a>(lexed: &'a Lexed, grammar: &Grammar<'a>) -> Rule<'a, StatementKind> {
    let Grammar { expr, pattern, .. } = grammar;
    let after = |word| keyword(lexed, word).ignore_then(expr.clone()).map(Box::new);
    let alone = |word| keyword(lexed, word).then_ignore(unlisted(T::OpenParen).not());

    let generator = (pattern.clone().then_ignore(just(T::In)).then(expr.clone()))
        .map(|(pattern, collection)| Generator { pattern, collection });
    let condition = before_no_assignment(lexed).ignore_then(keyword(lexed, "where")).ignore_then(expr.clone());
    let choose = (keyword(lexed, "choose").ignore_then(generator).then(condition.or_not()))
        .map(|(generator, condition)| StatementKind::Choose(Box::new(Choose { generator, condition })));
    let value = before_no_assignment(lexed).ignore_then(expr.clone()).map(Box::new);
    let result = value.map(Some).or(before_no_branching(lexed).map(|()| None));
    let call = (before_call(lexed).ignore_then(name(lexed)).then(listed(expr.clone(), T::OpenParen, T::CloseParen)))
        .map(|(name, arguments)| StatementKind::Call { name: Box::new(name), arguments: arguments.into() });
    let all = choice([
        choose.boxed(),
        after("assert").map(|condition| StatementKind::Assert { condition }).boxed(),
        after("await").map(|condition| StatementKind::Await { condition }).boxed(),
        keyword(lexed, "return").ignore_then(result).map(|value| StatementKind::Return { value }).boxed(),
        alone("skip").map(|()| StatementKind::Skip).boxed(),
        alone("break").map(|()| StatementKind::Break).boxed(),
        alone("continue").map(|()| StatementKind::Continue).boxed(),
        call.boxed(),
    ]);
    all.boxed()
}

/// Those that have a block.
fn compound<'a>(lexed: &'a Lexed, grammar: &Grammar<'a>, block: Block<'a>) -> Rule<'a, StatementKind> {
    let Grammar { expr, pattern, generator, .. } = grammar;
    let case = expr.clone().then(block.clone()).map(|(condition, body)| Case { condition, body });
    let cases = just(T::If).ignore_then(case.clone()).separated_by(just(T::Else)).at_least(1).collect().map(exact);
    let otherwise = just(T::Else).ignore_then(block.clone()).or_not().map(Option::unwrap_or_default);
    let each = (generator.clone().then(block.clone()))
        .map(|(generator, body)| StatementKind::For { generator: Box::new(generator), body });
    let matched = (just(T::Match).ignore_then(expr.clone()).then(arms(pattern.clone(), expr.clone(), block.clone())))
        .map(|(subject, arms)| StatementKind::Match { subject: Box::new(subject), arms });
    let alternatives = block.clone().separated_by(just(T::Or)).at_least(1).collect().map(exact);
    let all = choice([
        cases.then(otherwise).map(|(cases, otherwise)| StatementKind::If { cases, otherwise }).boxed(),
        each.boxed(),
        matched.boxed(),
        keyword(lexed, "while").ignore_then(case).map(|case| StatementKind::While(Box::new(case))).boxed(),
        keyword(lexed, "loop").ignore_then(block.clone()).map(|body| StatementKind::Loop { body }).boxed(),
        keyword(lexed, "atomic").ignore_then(block).map(|body| StatementKind::Atomic { body }).boxed(),
        keyword(lexed, "either").ignore_then(alternatives).map(|arms| StatementKind::Either { arms }).boxed(),
    ]);
    all.boxed()
}

/// Statements between braces. One that does not parse becomes an `Error`.
pub fn block<'a>(lexed: &'a Lexed, grammar: &Grammar<'a>) -> Block<'a> {
    let block = recursive(|block| {
        let local = grammar.binding.clone().map(|binding| StatementKind::Let(Box::new(binding))).boxed();
        let plain = choice([
            assignment(lexed, &grammar.expr),
            local,
            compound(lexed, grammar, block.boxed()),
            simple(lexed, grammar),
        ])
        .labelled(T::AStatement)
        .map_with(|kind, extra| Statement { kind, span: lexed.span(extra.span()) });
        let label = word(lexed, T::is_name).then_ignore(unlisted(T::Colon));
        let statement = label.or_not().then(plain).map(|(label, statement)| match label {
            Some(label) => StatementKind::Labelled { label: Box::new(label), statement: Box::new(statement) },
            None => statement.kind,
        });
        let statement = statement
            .recover_with(via_parser(skip(lexed, end_of_statement).map(|_| StatementKind::Error)))
            .map_with(|kind, extra| Statement { kind, span: lexed.span(extra.span()) });
        in_braces(statement)
    });
    block.boxed()
}
