//! The grammar of statements, the graph and items, and recovery from errors in them.

use chumsky::prelude::*;

use super::ast::{Arrow, Expr, ExprKind, Field, Item, ItemKind, Path, Pattern, PatternKind, Statement, VertexName};
use super::expression::{Grammar, complaint, grammar, listed, name, postfix, word};
use super::failure::Rule;
use super::{Lexed, Token as T};

/// Whether an item starts here, judged by its first tokens alone.
pub(super) fn item_starts_at(lexed: &Lexed, at: usize) -> bool {
    let (Some(first), second, third) = (lexed.token(at), lexed.token(at + 1), lexed.token(at + 2)) else {
        return false;
    };
    let named = second.is_some_and(T::is_name) && !matches!(third, Some(T::Becomes | T::Arrow));
    match first {
        T::State | T::Graph => second == Some(T::OpenBrace) && lexed.starts_line(at),
        T::Ini | T::Inp => matches!(second, Some(T::OpenParen | T::Comma)),
        T::Outp | T::Fin => second == Some(T::Is),
        T::Input | T::Output => lexed.starts_line(at) && (named || matches!(second, Some(T::OpenParen | T::Integer))),
        _ => first.starts_item() && named && !lexed.starts_line(at + 1),
    }
}

/// Skips to where `end_of` says, and returns the first token skipped. It fails when there is nothing to skip.
fn skip<'a>(lexed: &'a Lexed, end_of: fn(&Lexed, usize) -> usize) -> Rule<'a, T> {
    let nothing = empty().not();
    let skipped = custom(move |input| {
        let span: SimpleSpan = input.span_since(&input.cursor());
        let (start, end) = (span.start, end_of(lexed, span.start));
        if start == end {
            input.parse(nothing)?;
        }
        // The name before a broken list of arguments was a function's.
        let first = start.saturating_sub(usize::from(lexed.token(start) == Some(T::OpenParen)));
        let names = (first..end).filter(|&at| lexed.tokens[at].is_name()).map(|at| lexed.word(at).to_string());
        lexed.skipped_names.borrow_mut().extend(names);
        (start..end).for_each(|_| input.skip());
        Ok(lexed.token(start).unwrap_or(T::Invalid))
    });
    skipped.boxed()
}

fn end_of_item(lexed: &Lexed, start: usize) -> usize {
    (start + 1..lexed.tokens.len()).find(|&at| item_starts_at(lexed, at)).unwrap_or(lexed.tokens.len())
}

fn end_of_statement(lexed: &Lexed, start: usize) -> usize {
    let mut depth = 0;
    for (at, &token) in lexed.tokens.iter().enumerate().skip(start) {
        let is_next = at > start && depth == 0 && token != T::Else && (lexed.starts_line(at) || token == T::Semicolon);
        if is_next || depth == 0 && token == T::CloseBrace || item_starts_at(lexed, at) {
            return at;
        }
        // Only braces count: a round bracket left open is the likeliest error.
        depth += usize::from(token == T::OpenBrace);
        depth -= usize::from(token == T::CloseBrace);
    }
    lexed.tokens.len()
}

fn block<'a>(lexed: &'a Lexed, grammar: &Grammar<'a>) -> Rule<'a, Vec<Statement>> {
    let Grammar { expr, pattern, binding, .. } = grammar;
    let block = recursive(|block| {
        let root = name(lexed).map(|name| Expr {
            kind: ExprKind::Name(name.text),
            span: name.span,
            depth: 0,
            parenthesised: false,
        });
        let several = |item: Rule<'a, Expr>| {
            // A file may have millions of these, and nearly all have one element. Shrinking in place would leave holes.
            let exact = |mut all: Vec<Expr>| Vec::from_iter(all.drain(..).collect::<Box<[Expr]>>());
            item.separated_by(just(T::Comma)).at_least(1).collect().map(exact)
        };
        let places = several(postfix(lexed, root.boxed(), expr.clone()));
        let assign = places
            .then_ignore(just(T::Becomes))
            .then(several(expr.clone()))
            .map(|(to, from)| Statement::Assign(to, from));
        let cases =
            just(T::If).ignore_then(expr.clone()).then(block.clone()).separated_by(just(T::Else)).at_least(1).collect();
        let otherwise = just(T::Else).ignore_then(block.clone()).or_not().map(Option::unwrap_or_default);
        let conditional = cases.then(otherwise).map(|(cases, otherwise)| Statement::If(cases, otherwise));
        let each = group((just(T::For), pattern.clone(), just(T::In), expr.clone(), block.clone()))
            .map(|(_, pattern, _, of, body)| Statement::For(Box::new((pattern, of)), body));
        let arm = pattern.clone().then_ignore(just(T::FatArrow)).then(block).then_ignore(just(T::Comma).or_not());
        let arms = arm.repeated().collect().delimited_by(just(T::OpenBrace), just(T::CloseBrace));
        let matched =
            just(T::Match).ignore_then(expr.clone()).then(arms).map(|(of, arms)| Statement::Match(Box::new(of), arms));
        let local = binding.clone().map(|binding| Statement::Let(Box::new(binding)));
        let statement = choice((assign.boxed(), local.boxed(), conditional.boxed(), each.boxed(), matched.boxed()))
            .labelled(T::AStatement)
            .recover_with(via_parser(skip(lexed, end_of_statement).map(|_| Statement::Error)));
        let separators = select! { T::Semicolon => () }.repeated();
        let statements = statement.then_ignore(separators).repeated().collect();
        separators.ignore_then(statements).delimited_by(just(T::OpenBrace), just(T::CloseBrace))
    });
    block.boxed()
}

/// `bare_tag` allows `symbol@`, which only a place may be.
fn vertex<'a>(lexed: &'a Lexed, bare_tag: bool) -> Rule<'a, VertexName> {
    let tag = word(lexed, |token| token.is_name() || token == T::Integer).labelled(T::Name).map(|tag| tag.text);
    let tag = if bare_tag { tag.or_not().map(Option::unwrap_or_default).boxed() } else { tag.boxed() };
    let vertex = name(lexed).then(select! { T::Tag => () }.ignore_then(tag).or_not());
    vertex
        .map_with(|(symbol, tag), extra| VertexName { symbol, tag, span: lexed.span(extra.span()) })
        .labelled(T::AVertex)
        .boxed()
}

fn graph<'a>(lexed: &'a Lexed) -> Rule<'a, Vec<Path>> {
    let label = word(lexed, |token| token.is_name() || token.is_reserved() || token == T::Integer).validate(
        |label, _, emitter| {
            let is_yes = matches!(label.text.to_lowercase().as_str(), "yes" | "1" | "true" | "y" | "t" | "then");
            if !matches!(&*label.text, "yes" | "no" | "1" | "0") {
                let is_no = matches!(label.text.to_lowercase().as_str(), "no" | "false" | "n" | "f" | "else");
                let fix = [(is_yes, "write `-yes->`"), (is_no, "write `-no->`")].into_iter().find(|(meant, _)| *meant);
                let message = format!("`{}` is not an edge label", label.text);
                emitter.emit(complaint(label.span, &message, fix.map_or("write `-yes->` or `-no->`", |(_, fix)| fix)));
            }
            is_yes
        },
    );
    let arrow = select! { T::Minus => () }.ignore_then(label).or_not().then_ignore(just(T::Arrow));
    let arrow = arrow.map_with(|label, extra| Arrow { label, span: lexed.span(extra.span()) });
    let vertices = vertex(lexed, false).separated_by(just(T::Bar)).at_least(1).collect::<Vec<_>>();
    let path = vertices
        .clone()
        .then(arrow.then(vertices).repeated().at_least(1).collect())
        .map(|(first, rest)| Path { first, rest });
    let separators = select! { T::Semicolon => () }.repeated();
    let paths = path.then_ignore(separators).repeated().collect();
    separators.ignore_then(paths).delimited_by(just(T::OpenBrace), just(T::CloseBrace)).boxed()
}

pub fn file<'a>(lexed: &'a Lexed) -> Rule<'a, Vec<Item>> {
    let grammar = grammar(lexed);
    let (block, name) = (block(lexed, &grammar), name(lexed));
    let Grammar { expr, ty, pattern, .. } = grammar;
    let defined_as = just(T::Is).ignore_then(expr).boxed();
    let typed = just(T::Colon).ignore_then(ty.clone()).boxed();
    let round = |item| listed(item, T::OpenParen, T::CloseParen);

    let field =
        group((name, typed.clone(), defined_as.clone().or_not())).map(|(name, ty, start)| Field { name, ty, start });
    let intakes =
        word(lexed, |token| matches!(token, T::Ini | T::Inp)).separated_by(just(T::Comma)).at_least(1).collect();
    let parameter = listed(pattern, T::OpenParen, T::CloseParen).map_with(|mut parts, extra| match parts.len() {
        0 => Pattern { kind: PatternKind::Ignore, span: lexed.span(extra.span()) },
        1 => parts.remove(0),
        _ => Pattern { kind: PatternKind::Tuple(parts), span: lexed.span(extra.span()) },
    });
    let variant = name.then(listed(ty.clone(), T::OpenParen, T::CloseParen).or_not().map(Option::unwrap_or_default));
    let outlet = word(lexed, |token| matches!(token, T::Outp | T::Fin));
    let place = just(T::At).ignore_then(vertex(lexed, true)).or_not();

    let item = choice([
        group((just(T::Op), name, block.clone())).map(|(_, name, body)| ItemKind::Op(name, body)).boxed(),
        group((just(T::Pred), name, defined_as.clone())).map(|(_, name, body)| ItemKind::Pred(name, body)).boxed(),
        just(T::Algorithm).ignore_then(name).map(ItemKind::Algorithm).boxed(),
        just(T::Input).ignore_then(ty.clone()).map(ItemKind::Input).boxed(),
        just(T::Output).ignore_then(ty.clone()).map(ItemKind::Output).boxed(),
        just(T::State).ignore_then(listed(field, T::OpenBrace, T::CloseBrace)).map(ItemKind::State).boxed(),
        group((intakes, parameter, block)).map(|(names, pattern, body)| ItemKind::Intake(names, pattern, body)).boxed(),
        outlet.then(defined_as.clone()).map(|(name, body)| ItemKind::Outlet(name, body)).boxed(),
        just(T::Graph).ignore_then(graph(lexed)).map(ItemKind::Graph).boxed(),
        group((just(T::Const), name, typed.clone().or_not(), defined_as.clone()))
            .map(|(_, name, ty, value)| ItemKind::Const(name, ty, value))
            .boxed(),
        group((just(T::Type), name, just(T::Is), ty.clone())).map(|(_, name, _, ty)| ItemKind::Alias(name, ty)).boxed(),
        group((just(T::Enum), name, listed(variant, T::OpenBrace, T::CloseBrace)))
            .map(|(_, name, variants)| ItemKind::Enum(name, variants))
            .boxed(),
        group((just(T::Fn), name, round(name.then(typed)), just(T::Arrow), ty, defined_as.clone()))
            .map(|(_, name, parameters, _, result, body)| ItemKind::Function(name, parameters, result, body))
            .boxed(),
        group((just(T::Invariant), name, place, defined_as))
            .map(|(_, name, place, claim)| ItemKind::Invariant(name, place, claim))
            .boxed(),
    ]);
    let item = item.labelled(T::AnItem).recover_with(via_parser(skip(lexed, end_of_item).map(ItemKind::Broken)));
    item.map_with(|kind, extra| Item { kind, span: lexed.span(extra.span()) }).repeated().collect().boxed()
}
