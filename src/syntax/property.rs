//! The grammar of `property` and of `fair LABEL`.

use chumsky::prelude::*;

use super::ast::{Expr, Fair, Fairness, ItemKind, Property};
use super::combinators::{keyword, name};
use super::failure::Rule;

use super::{Lexed, Token as T, graph};

/// `defined_as` takes `= EXPR`.
pub fn item<'a>(lexed: &'a Lexed, defined_as: Rule<'a, Expr>) -> Rule<'a, ItemKind> {
    let property = group((keyword(lexed, "property"), name(lexed), defined_as))
        .map(|((), name, formula)| ItemKind::Property(Property { name, formula }));
    let strength = keyword(lexed, "strongly").to(Fairness::Strong).or(empty().to(Fairness::Weak));
    let fair = chumsky::primitive::select(move |token, extra| {
        let SimpleSpan { start, .. } = extra.span();
        // A vertex of a graph may be called `process`, so that is a label where it ends its line.
        let is_of_process =
            lexed.word(start + 1) == "process" && !lexed.starts_line(start + 2) && lexed.tokens[start + 2] != T::Tag;
        (token == T::Name && lexed.word(start) == "fair" && !is_of_process).then_some(())
    });
    let fair = group((strength, fair, graph::place_ending_line(lexed)))
        .map(|(fairness, (), label)| ItemKind::Fair(Fair { fairness, label }));
    property.or(fair).boxed()
}

/// Whether the tokens from here look like one of these items, wherever they stand.
pub fn looks_like_item(lexed: &Lexed, at: usize) -> bool {
    let is_named = |at| lexed.token(at).is_some_and(T::is_name) && !lexed.starts_line(at);
    let is_fair = |at| {
        lexed.word(at) == "fair" && is_named(at + 1) && (lexed.starts_line(at + 2) || lexed.tokens[at + 2] == T::Tag)
    };
    match lexed.word(at) {
        "property" => is_named(at + 1) && !matches!(lexed.token(at + 2), Some(T::Becomes | T::Arrow)),
        "strongly" => is_fair(at + 1),
        _ => is_fair(at) && (at == 0 || lexed.word(at - 1) != "strongly"),
    }
}
