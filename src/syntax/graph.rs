//! The grammar of the graph.

use chumsky::prelude::*;

use super::ast::{Arrow, EdgeLabel, Hop, Name, Path, VertexName};
use super::combinators::{exact, in_braces, name, name_or_number, unlisted, word};
use super::failure::Rule;
use super::{Code, Diagnostic, Lexed, Repair, Token as T};

/// `symbol`, or `symbol@` and what `tag` takes.
fn tagged<'a>(lexed: &'a Lexed, tag: Rule<'a, Box<str>>) -> Rule<'a, VertexName> {
    let written = name(lexed).then(unlisted(T::Tag).ignore_then(tag).or_not());
    let vertex = written.map_with(|(symbol, tag), extra| VertexName { symbol, tag, span: lexed.span(extra.span()) });
    vertex.labelled(T::AVertex).boxed()
}

fn vertex<'a>(lexed: &'a Lexed) -> Rule<'a, VertexName> {
    tagged(lexed, name_or_number(lexed).map(|tag| tag.text).boxed())
}

/// A vertex, or `symbol@`.
pub fn place<'a>(lexed: &'a Lexed) -> Rule<'a, VertexName> {
    tagged(lexed, name_or_number(lexed).map(|tag| tag.text).or_not().map(Option::unwrap_or_default).boxed())
}

/// `@` and a place, in an expression. Any word may follow there, so only one that touches a second `@` is a tag.
pub fn at_place<'a>(lexed: &'a Lexed) -> Rule<'a, Name> {
    let touching = chumsky::primitive::select(move |token: T, extra| {
        let SimpleSpan { start, .. }: SimpleSpan = extra.span();
        let is_tag = (token.is_name() || token == T::Integer) && lexed.spans[start - 1].end == lexed.spans[start].start;
        is_tag.then(|| lexed.word(start))
    });
    let tag = unlisted(T::Tag).ignore_then(touching.or_not().map(Option::unwrap_or_default));
    let place = name_or_number(lexed).then(tag.or_not()).map_with(|(symbol, tag), extra| match tag {
        Some(tag) => Name { text: format!("{}@{tag}", symbol.text).into(), span: lexed.span(extra.span()) },
        None => symbol,
    });
    // Without a word after it, the `@` itself is the slip.
    let sign = chumsky::primitive::select(move |token: T, extra| {
        let SimpleSpan { start, .. } = extra.span();
        let is_word = |next: T| next.is_name() || next.is_reserved() || next == T::Integer;
        (token == T::Tag && lexed.token(start + 1).is_some_and(is_word)).then_some(())
    });
    sign.ignore_then(place).boxed()
}

/// `place`, where the next item may follow: a name on the next line is no tag.
pub fn place_ending_line<'a>(lexed: &'a Lexed) -> Rule<'a, VertexName> {
    let tag = chumsky::primitive::select(move |token: T, extra| {
        let SimpleSpan { start, .. } = extra.span();
        ((token.is_name() || token == T::Integer) && !lexed.starts_line(start)).then(|| lexed.word(start).into())
    });
    tagged(lexed, tag.or_not().map(Option::unwrap_or_default).boxed())
}

/// A wrong label is reported, and read as it was most likely meant.
fn label<'a>(lexed: &'a Lexed) -> Rule<'a, EdgeLabel> {
    let written = word(lexed, |token| token.is_name() || token.is_reserved() || token == T::Integer);
    let read = written.validate(|label, _, emitter| {
        let (meant, fix) = match label.text.to_lowercase().as_str() {
            "yes" | "1" | "true" | "y" | "t" | "then" => (Some(EdgeLabel::Yes), "write `-yes->`"),
            "no" | "0" | "false" | "n" | "f" | "else" => (Some(EdgeLabel::No), "write `-no->`"),
            _ => (None, "write `-yes->` or `-no->`"),
        };
        if !matches!(&*label.text, "yes" | "no" | "1" | "0") {
            let error = Diagnostic::new(Code::Syntax, label.span, format!("`{}` is not an edge label", label.text));
            let repair =
                meant.map(|meant| Repair::replace(label.span, if meant == EdgeLabel::Yes { "yes" } else { "no" }));
            emitter.emit(error.fix(fix).repair(repair).into());
        }
        meant.unwrap_or(EdgeLabel::No)
    });
    read.boxed()
}

/// The paths, with their braces.
pub fn paths<'a>(lexed: &'a Lexed) -> Rule<'a, Vec<Path>> {
    let arrow = unlisted(T::Minus).ignore_then(label(lexed)).or_not().then_ignore(just(T::Arrow));
    let arrow = arrow.map_with(|label, extra| Arrow { label, span: lexed.span(extra.span()) });
    let vertices = vertex(lexed).separated_by(just(T::Bar)).at_least(1).collect().map(exact);
    let hop = arrow.then(vertices.clone()).map(|(arrow, targets)| Hop { arrow, targets });
    let path = vertices.then(hop.repeated().at_least(1).collect().map(exact)).map_with(|(sources, hops), extra| {
        let SimpleSpan { start, .. } = extra.span();
        let runs_on = !lexed.starts_line(start) && !matches!(lexed.tokens[start - 1], T::Semicolon | T::OpenBrace);
        Path { sources, hops, runs_on }
    });
    in_braces(path).boxed()
}
