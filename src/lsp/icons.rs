//! The protocol's numbers for the kinds of name, by which an editor picks their icons.

use super::client::Client;
use crate::ide::Kind;

/// Of both lists, in the first version of the protocol.
const LAST_OLD_KIND: u8 = 18;
/// `Constant` and `Value`, for a client that knows no later kinds.
const PLAIN: Icons = Icons { symbol: 14, completion: 12 };

pub fn symbol_kind(kind: Kind, client: Client) -> u8 {
    let own = icons(kind).symbol;
    if own <= LAST_OLD_KIND || client.lists_symbol_kinds { own } else { PLAIN.symbol }
}

pub fn completion_kind(kind: Kind, client: Client) -> u8 {
    let own = icons(kind).completion;
    if own <= LAST_OLD_KIND || client.lists_completion_kinds { own } else { PLAIN.completion }
}

/// A `SymbolKind` and a `CompletionItemKind`.
struct Icons {
    symbol: u8,
    completion: u8,
}

fn icons(kind: Kind) -> Icons {
    const MODULE: Icons = Icons { symbol: 2, completion: 9 };
    const CLASS: Icons = Icons { symbol: 5, completion: 7 };
    const METHOD: Icons = Icons { symbol: 6, completion: 2 };
    const PROPERTY: Icons = Icons { symbol: 7, completion: 10 };
    const FIELD: Icons = Icons { symbol: 8, completion: 5 };
    const ENUM: Icons = Icons { symbol: 10, completion: 13 };
    const FUNCTION: Icons = Icons { symbol: 12, completion: 3 };
    const VARIABLE: Icons = Icons { symbol: 13, completion: 6 };
    const CONSTANT: Icons = Icons { symbol: 14, completion: 21 };
    const KEY: Icons = Icons { symbol: 20, completion: 18 };
    const ENUM_MEMBER: Icons = Icons { symbol: 22, completion: 20 };
    match kind {
        Kind::Algorithm | Kind::Section => MODULE,
        Kind::Process | Kind::Alias => CLASS,
        Kind::Operation | Kind::Predicate | Kind::SpecialSymbol | Kind::ImplicitSymbol => METHOD,
        Kind::Invariant | Kind::Property | Kind::View => PROPERTY,
        Kind::Field | Kind::Part => FIELD,
        Kind::Enum => ENUM,
        Kind::Function | Kind::Procedure | Kind::Main => FUNCTION,
        Kind::Local | Kind::Parameter => VARIABLE,
        Kind::Constant => CONSTANT,
        Kind::Label | Kind::Vertex => KEY,
        Kind::Variant => ENUM_MEMBER,
    }
}
