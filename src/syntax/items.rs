//! The grammar of items.

use std::cell::RefCell;
use std::collections::VecDeque;

use chumsky::prelude::*;

use super::ast::{
    Constant, Enum, Fairness, Field, Function, Generator, Invariant, Item, ItemKind, Main, Parameter, Passing, Pattern,
    PatternKind, Procedure, Process, Variant, View,
};
use super::combinators::{keyword, listed, name, word};
use super::expression::{Grammar, grammar};
use super::failure::{Failure, Rule};
use super::recovery::{end_of_item, skip};
use super::reparse::Kept;
use super::statement::block;
use super::{Lexed, Token as T, graph, property};

/// What follows `ini` or `inp`: `()` ignores the input, and `(a, b)` takes it apart.
fn input_pattern<'a>(lexed: &'a Lexed, pattern: Rule<'a, Pattern>) -> Rule<'a, Pattern> {
    let whole = listed(pattern, T::OpenParen, T::CloseParen).map_with(|mut parts, extra| match parts.len() {
        0 => Pattern { kind: PatternKind::Ignore, span: lexed.span(extra.span()) },
        1 => parts.remove(0),
        _ => Pattern { kind: PatternKind::Tuple { parts }, span: lexed.span(extra.span()) },
    });
    whole.boxed()
}

/// `fair`, `strongly fair` or nothing.
fn fairness<'a>(lexed: &'a Lexed) -> Rule<'a, Fairness> {
    let strong = keyword(lexed, "strongly").then(keyword(lexed, "fair")).to(Fairness::Strong);
    choice((strong, keyword(lexed, "fair").to(Fairness::Weak), empty().to(Fairness::None))).boxed()
}

/// The item that is kept for this place, if there is one. Those that parsing has gone past are dropped.
fn kept_item<'a>(kept: VecDeque<Kept>) -> Rule<'a, Item> {
    let kept = RefCell::new(kept);
    let taken = custom(move |input| {
        let here: SimpleSpan = input.span_since(&input.cursor());
        let mut kept = kept.borrow_mut();
        while kept.pop_front_if(|next| next.tokens.start < here.start).is_some() {}
        let Some(Kept { tokens, item }) = kept.pop_front_if(|next| next.tokens.start == here.start) else {
            return Err(Failure::at(here.start));
        };
        tokens.for_each(|_| input.skip());
        Ok(item)
    });
    taken.boxed()
}

/// All items. One that does not parse becomes `Broken`.
pub fn file<'a>(lexed: &'a Lexed, kept: VecDeque<Kept>) -> Rule<'a, Vec<Item>> {
    let grammar = grammar(lexed);
    let block = block(lexed, &grammar);
    let name = name(lexed);
    let Grammar { expr, ty, pattern, .. } = grammar;
    let defined_as = just(T::Is).ignore_then(expr.clone()).boxed();
    let typed = just(T::Colon).ignore_then(ty.clone()).boxed();

    let field =
        group((name, typed.clone(), defined_as.clone().or_not())).map(|(name, ty, start)| Field { name, ty, start });
    let intakes = word(lexed, |token| matches!(token, T::Ini | T::Inp))
        .labelled(T::Inp)
        .separated_by(just(T::Comma))
        .at_least(1)
        .collect();
    let outlet = word(lexed, |token| matches!(token, T::Outp | T::Fin));
    let payload = listed(ty.clone(), T::OpenParen, T::CloseParen).or_not().map(Option::unwrap_or_default);
    let variant = name.then(payload).map(|(name, payload)| Variant { name, payload });
    let parameter = name.then(typed.clone()).map(|(name, ty)| Parameter { name, ty });
    let parameters = listed(parameter.clone(), T::OpenParen, T::CloseParen);
    let by_var = keyword(lexed, "var").then(name.rewind()).to(Passing::Var);
    let passed = listed(by_var.or(empty().to(Passing::Value)).then(parameter), T::OpenParen, T::CloseParen);
    let result = just(T::Arrow).ignore_then(ty.clone()).or_not();
    let members = (pattern.clone().then_ignore(just(T::In)).then(expr))
        .map(|(pattern, collection)| Generator { pattern, collection })
        .delimited_by(just(T::OpenParen), just(T::CloseParen));
    let input = input_pattern(lexed, pattern);
    let place = just(T::At).ignore_then(graph::place(lexed)).or_not();

    let kind = choice([
        group((just(T::Op), name, block.clone())).map(|(_, name, body)| ItemKind::Operation { name, body }).boxed(),
        group((just(T::Pred), name, defined_as.clone()))
            .map(|(_, name, condition)| ItemKind::Predicate { name, condition })
            .boxed(),
        just(T::Algorithm).ignore_then(name).map(|name| ItemKind::Algorithm { name }).boxed(),
        just(T::Input).ignore_then(ty.clone()).map(|ty| ItemKind::Input { ty }).boxed(),
        just(T::Output).ignore_then(ty.clone()).map(|ty| ItemKind::Output { ty }).boxed(),
        just(T::State)
            .ignore_then(listed(field, T::OpenBrace, T::CloseBrace))
            .map(|fields| ItemKind::State { fields })
            .boxed(),
        group((keyword(lexed, "main"), input.clone().or_not(), block.clone()))
            .map(|((), input, body)| ItemKind::Main(Main { input, body }))
            .boxed(),
        group((keyword(lexed, "proc"), name, passed, result, block.clone()))
            .map(|((), name, parameters, result, body)| {
                ItemKind::Procedure(Procedure { name, parameters, result, body })
            })
            .boxed(),
        group((fairness(lexed), keyword(lexed, "process"), name, members.or_not(), block.clone()))
            .map(|(fairness, (), name, members, body)| ItemKind::Process(Process { name, fairness, members, body }))
            .boxed(),
        group((intakes, input, block)).map(|(names, input, body)| ItemKind::Intake { names, input, body }).boxed(),
        outlet.then(defined_as.clone()).map(|(name, output)| ItemKind::Outlet { name, output }).boxed(),
        just(T::Graph).ignore_then(graph::paths(lexed)).map(|paths| ItemKind::Graph { paths }).boxed(),
        group((just(T::Const), name, typed.or_not(), defined_as.clone()))
            .map(|(_, name, ty, value)| ItemKind::Constant(Constant { name, ty, value }))
            .boxed(),
        group((just(T::Type), name, just(T::Is), ty.clone()))
            .map(|(_, name, _, ty)| ItemKind::Alias { name, ty })
            .boxed(),
        group((just(T::Enum), name, listed(variant, T::OpenBrace, T::CloseBrace)))
            .map(|(_, name, variants)| ItemKind::Enum(Enum { name, variants }))
            .boxed(),
        group((just(T::Fn), name, parameters, just(T::Arrow), ty, defined_as.clone()))
            .map(|(_, name, parameters, _, result, body)| {
                ItemKind::Function(Function { name, parameters, result, body })
            })
            .boxed(),
        property::item(lexed, defined_as.clone()),
        group((keyword(lexed, "view"), name, defined_as.clone()))
            .map(|((), name, value)| ItemKind::View(View { name, value }))
            .boxed(),
        group((just(T::Invariant), name, place, defined_as))
            .map(|(_, name, place, claim)| ItemKind::Invariant(Invariant { name, place, claim }))
            .boxed(),
    ]);
    let broken = skip(lexed, end_of_item).map(|first| ItemKind::Broken { first });
    let kind = kind.labelled(T::AnItem).recover_with(via_parser(broken));
    let item = kind.map_with(|kind, extra| Item { kind, span: lexed.span(extra.span()) });
    kept_item(kept).or(item).repeated().collect().boxed()
}
