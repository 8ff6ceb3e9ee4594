//! The names that items give, and the places that they name. They are read from the tokens, so that an item keeps
//! its names while it does not parse.

use std::ops::Range;

use super::names::{DefinitionId, Kind, NameSpace, Names, Reading};
use super::tokens::Tokens;
use crate::syntax::ast::{File, StatementKind};
use crate::syntax::{Token as T, find_statement};

pub fn declare(file: &File, tokens: &Tokens, names: &mut Names) {
    for item in &file.items {
        let Some(parent) = declare_item(tokens.within(item.span), tokens, names) else { continue };
        find_statement(item.statements(), &mut |statement| {
            if let StatementKind::Labelled { label, .. } = &statement.kind {
                declare_within(parent, Kind::Label, tokens.within(label.span.to(statement.span)), tokens, names);
            }
            false
        });
    }
    for item in tokens.items.iter().filter(|item| tokens.text(item.start) == "graph") {
        declare_vertices(item.clone(), tokens, names);
    }
    for item in &tokens.items {
        let keyword = tokens.keyword_of(item);
        match tokens.text(keyword) {
            "invariant" if tokens.kind(keyword + 2) == Some(T::At) => {
                names.mention(keyword + 2, None);
                mention_place(keyword + 3..item.end, tokens, names);
            }
            "fair" => mention_fair(keyword + 1..item.end, tokens, names),
            _ => {}
        }
    }
}

/// Of what an item with this word and a name after it defines.
pub fn kind_named_after(word: &str) -> Option<Kind> {
    Some(match word {
        "algorithm" => Kind::Algorithm,
        "const" => Kind::Constant,
        "type" => Kind::Alias,
        "enum" => Kind::Enum,
        "fn" => Kind::Function,
        "proc" => Kind::Procedure,
        "process" => Kind::Process,
        "op" => Kind::Operation,
        "pred" => Kind::Predicate,
        "invariant" => Kind::Invariant,
        "property" => Kind::Property,
        "view" => Kind::View,
        _ => return None,
    })
}

fn declare_item(item: Range<usize>, tokens: &Tokens, names: &mut Names) -> Option<DefinitionId> {
    if item.is_empty() {
        return None;
    }
    let keyword = tokens.keyword_of(&item);
    let (kind, name) = match tokens.text(keyword) {
        "input" | "output" | "state" | "graph" => (Kind::Section, keyword),
        "ini" | "inp" | "outp" | "fin" => (Kind::SpecialSymbol, keyword),
        "main" => (Kind::Main, keyword),
        word => (kind_named_after(word)?, Some(keyword + 1).filter(|&at| item.contains(&at) && tokens.is_name(at))?),
    };
    names.readings[item.start..name].fill(Reading::Undefined);
    let mut define = |name| {
        let id = names.define(kind, name, tokens.text(name));
        names[id].extent = item.clone();
        id
    };
    let id = define(name);
    // As in `ini, inp(x)`.
    if tokens.kind(name + 1) == Some(T::Comma) && matches!(tokens.text(name + 2), "ini" | "inp") && name + 2 < item.end
    {
        define(name + 2);
    }
    match tokens.text(keyword) {
        "state" => declare_members(id, Kind::Field, tokens, names),
        "enum" => declare_members(id, Kind::Variant, tokens, names),
        _ => {}
    }
    Some(id)
}

fn declare_within(parent: DefinitionId, kind: Kind, extent: Range<usize>, tokens: &Tokens, names: &mut Names) {
    let id = names.define(kind, extent.start, tokens.text(extent.start));
    names[id].extent = extent;
    names[id].parent = Some(parent);
}

/// The fields or the variants between the braces of an item.
fn declare_members(parent: DefinitionId, kind: Kind, tokens: &Tokens, names: &mut Names) {
    let item = names[parent].extent.clone();
    let starts_member = |at: usize| match kind {
        _ if !tokens.is_name(at) || tokens.depth(at) != 1 => false,
        Kind::Field => tokens.kind(at + 1) == Some(T::Colon),
        _ => matches!(tokens.kind_before(at), Some(T::OpenBrace | T::Comma)),
    };
    for start in item.clone().filter(|&at| starts_member(at)) {
        let next = (start + 1..item.end).find(|&at| starts_member(at) || tokens.depth(at) == 0).unwrap_or(item.end);
        let end = next - usize::from(tokens.kind_before(next) == Some(T::Comma));
        declare_within(parent, kind, start..end, tokens, names);
    }
}

fn declare_vertices(graph: Range<usize>, tokens: &Tokens, names: &mut Names) {
    for at in (graph.start + 1..graph.end).filter(|&at| tokens.is_word(at)) {
        let (kind, space, name) = match tokens.kind_before(at) {
            // The label of an edge.
            Some(T::Minus) => {
                names.mention(at, None);
                continue;
            }
            Some(T::Tag) => (Kind::Vertex, NameSpace::Vertices, vertex_name(at, tokens)),
            _ => (Kind::ImplicitSymbol, NameSpace::Symbols, tokens.text(at).into()),
        };
        let known = names.find(space, &name).unwrap_or_else(|| names.define(kind, at, &name));
        names.mention(at, Some(known));
    }
}

/// As in `swap@2`, for the token of a tag.
pub fn vertex_name(tag: usize, tokens: &Tokens) -> String {
    format!("{}@{}", tokens.text_before(tag - 1), tokens.text(tag))
}

/// The tokens start with the place.
pub fn mention_place(place: Range<usize>, tokens: &Tokens, names: &mut Names) {
    if place.is_empty() || !tokens.is_name(place.start) {
        return;
    }
    // A label hides a routine. In a graph it names an arm, which is no place.
    let spaces = [NameSpace::Symbols, NameSpace::Labels, NameSpace::Routines];
    names.mention(place.start, spaces.into_iter().find_map(|space| names.find(space, tokens.text(place.start))));
    let tag = place.start + 2;
    if tag < place.end && tokens.kind_before(tag) == Some(T::Tag) && tokens.is_word(tag) {
        names.mention(tag, names.find(NameSpace::Vertices, &vertex_name(tag, tokens)));
    }
}

/// In a graph, `fair NAME` means both the vertices and the arm of that name.
fn mention_fair(place: Range<usize>, tokens: &Tokens, names: &mut Names) {
    let name = tokens.text(place.start);
    if let (Some(symbol), Some(label), 1) =
        (names.find(NameSpace::Symbols, name), names.find(NameSpace::Labels, name), place.len())
    {
        names.tie(label, symbol);
    }
    mention_place(place, tokens, names);
}
