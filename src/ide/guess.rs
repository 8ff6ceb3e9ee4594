//! The names that checking has not come to, as in text that does not parse. They are taken by their spelling.

use foldhash::HashMap;

use super::mentions::kind_of_local;
use super::names::{DefinitionId, Kind, NameSpace, Names, Reading};
use super::tokens::Tokens;
use crate::syntax::Token as T;

/// How far before a name the word that declares it is looked for.
const LONGEST_PATTERN: usize = 50;

pub fn guess(tokens: &Tokens, names: &mut Names) {
    let parts = names.definitions.iter_enumerated().rev().filter(|(_, definition)| definition.kind == Kind::Part);
    let parts: HashMap<&str, DefinitionId> = parts.map(|(id, part)| (tokens.text(part.token), id)).collect();
    for item in &tokens.items {
        let mut locals = HashMap::default();
        for at in item.clone().filter(|&at| tokens.is_name(at)) {
            let name = tokens.text(at);
            if names.readings[at] == Reading::Unseen {
                let find = |space| names.find(space, name);
                let guessed = match (tokens.kind_before(at), tokens.kind(at + 1)) {
                    (Some(T::Dot), _) => parts.get(name).copied(),
                    (Some(T::Tag), _) => {
                        find(NameSpace::Labels).or(find(NameSpace::Routines)).or(find(NameSpace::Symbols))
                    }
                    (_, Some(T::OpenParen)) => find(NameSpace::Callables).or(find(NameSpace::Values)),
                    _ if find(NameSpace::Values).is_none() && looks_declared(at, tokens) => {
                        Some(names.define(kind_of_local(at, tokens), at, name))
                    }
                    _ => locals.get(name).copied().or(find(NameSpace::Values)).or(find(NameSpace::Types)),
                };
                names.readings[at] = guessed.map_or(Reading::Unseen, Reading::MayMean);
            }
            if let Some(local) =
                names.meaning(at).filter(|&meant| names[meant].token == at && names[meant].kind.is_local())
            {
                locals.insert(name, local);
            }
        }
    }
}

/// Whether a name seems to be a parameter, or to stand in the pattern after `let`, `for` or `choose`.
fn looks_declared(at: usize, tokens: &Tokens) -> bool {
    if tokens.kind(at + 1) == Some(T::Colon) && matches!(tokens.text_before(at), "(" | "," | "var") {
        return tokens.depth(at) == 1 && matches!(tokens.keyword_around(at), "fn" | "proc");
    }
    let mut earlier = (at.saturating_sub(LONGEST_PATTERN)..at).rev();
    let is_of_pattern =
        |&before: &usize| matches!(tokens.text(before), "(" | ",") || tokens.kind(before + 1) == Some(T::Comma);
    earlier.find(|before| !is_of_pattern(before)).is_some_and(|lead| {
        matches!(tokens.text(lead), "let" | "for" | "choose" | "main" | "ini" | "inp")
            || tokens.text_before(lead) == "process" && lead + 2 == at
    })
}
