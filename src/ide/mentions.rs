//! From what the checker has found to the definitions of tokens.

use foldhash::HashMap;

use super::declarations::mention_place;
use super::names::{DefinitionId, Kind, NameSpace, Names};
use super::tokens::Tokens;
use crate::interpretation::{Findings, Meaning, PartRole};
use crate::sort::Sort;
use crate::syntax::Span;
use crate::value::Type;

struct Mention<'a> {
    token: usize,
    span: Span,
    meaning: &'a Meaning,
}

pub fn resolve(findings: &Findings, tokens: &Tokens, names: &mut Names) {
    let mut mentions: Vec<Mention> = (findings.mentions.iter())
        .filter_map(|(span, meaning)| Some(Mention { token: tokens.first_name_in(*span)?, span: *span, meaning }))
        .collect();
    // In the order of the text, so what a `choose` assigns is known before its `where` uses it.
    mentions.order_by(|mention| (mention.token, matches!(mention.meaning, Meaning::Local { .. })));
    declare_locals(findings, &mentions, tokens, names);
    for (&span, (ty, value)) in &findings.constants {
        if let Some(constant) = definition_at(span, tokens, names) {
            names[constant].ty = Some(ty.clone());
            names[constant].value.clone_from(value);
        }
    }
    let mut parts = vec![];
    for Mention { token, span, meaning } in mentions {
        let name = tokens.text(token);
        let definition = match meaning {
            Meaning::Value => names.find(NameSpace::Values, name),
            Meaning::Type => names.find(NameSpace::Types, name),
            Meaning::Callable => names.find(NameSpace::Callables, name),
            Meaning::Invariant => names.find(NameSpace::Invariants, name),
            Meaning::Local { declaration } => {
                definition_at(*declaration, tokens, names)
                    .into_iter()
                    .for_each(|local| names.mention_also(token, local));
                continue;
            }
            Meaning::Place => {
                mention_place(tokens.within(span), tokens, names);
                continue;
            }
            Meaning::Part { record, role } => {
                parts.push(Part { role: *role, token, record });
                None
            }
        };
        names.mention(token, definition);
    }
    resolve_parts(parts, tokens, names);
}

pub fn definition_at(name: Span, tokens: &Tokens, names: &Names) -> Option<DefinitionId> {
    names.meaning(tokens.first_name_in(name)?)
}

fn declare_locals(findings: &Findings, mentions: &[Mention], tokens: &Tokens, names: &mut Names) {
    let is_mention = |token: &usize| mentions.binary_search_by_key(token, |mention| mention.token).is_ok();
    for (&span, ty) in &findings.locals {
        // What is mentioned too is no new local: a `choose` assigns it, or it is an unknown variant.
        let Some(token) = tokens.first_name_in(span).filter(|token| !is_mention(token)) else { continue };
        let id = names.define(kind_of_local(token, tokens), token, tokens.text(token));
        names[id].ty = Some(ty.clone());
    }
}

/// A parameter stands in the first brackets of its item, which are round.
pub fn kind_of_local(token: usize, tokens: &Tokens) -> Kind {
    let first_bracket = tokens.item_around(token).find(|&at| matches!(tokens.text(at), "(" | "{" | "="));
    let is_parameter =
        first_bracket.is_some_and(|open| tokens.text(open) == "(" && (open + 1..token).all(|at| tokens.depth(at) > 0));
    if is_parameter { Kind::Parameter } else { Kind::Local }
}

struct Part<'a> {
    role: PartRole,
    token: usize,
    record: &'a Type,
}

/// A record is known by the names of its parts, so all records with the same names share them. Each written type
/// defines its own, and a use goes to the first whose types are alike.
fn resolve_parts(mut parts: Vec<Part>, tokens: &Tokens, names: &mut Names) {
    parts.order_by(|part| part.role);
    let mut by_names = HashMap::default();
    let mut by_types = HashMap::default();
    for Part { role, token, record } in parts {
        let name = tokens.text(token);
        let Type::Tuple(product) = record else { continue };
        let Some(index) = product.names.iter().position(|own| own == name) else { continue };
        let ty = &product.parts[index];
        let by_name = (&product.names, index);
        let by_type = (by_name, ty.widened().to_string());
        let known = by_types.get(&by_type).or(by_names.get(&by_name)).copied();
        if let Some(known) = known.filter(|_| role != PartRole::InType || names.defines(token)) {
            names.mention_also(token, known);
            continue;
        }
        let id = names.define(Kind::Part, token, name);
        names[id].ty = Some(if role == PartRole::InType { ty.clone() } else { ty.widened() });
        names.tie(id, *by_names.entry(by_name).or_insert(id));
        by_types.entry(by_type).or_insert(id);
    }
}
