//! Temporal formulas and fairness, as SPIN, TLA+ and the textbooks have them.

use std::ops::Range;

use super::{Site, no_such_word};
use crate::syntax::{Code, Diagnostic, Lexed, Token as T};

pub const ALWAYS: &str = "in a `property`, write `always(f)`";
pub const EVENTUALLY: &str = "in a `property`, write `eventually(f)`";
pub const LEADS_TO: &str = "in a `property`, write `always(p -> eventually(q))`";
pub const NO_NEXT: &str =
    "a formula cannot speak of the next state: write `until(p, q)`, or keep the earlier value in a field";

const PROPERTY: &str = "write `property NAME = FORMULA`, as in `property served = always(asked -> eventually(got))`";
const IMPLIES: &str = "write `f -> g`";
const IFF: &str = "write `(f -> g) and (g -> f)`, or `==` between plain conditions";
const FAIR: &str = "write `fair LABEL` or `strongly fair LABEL`, each on a line of its own, or `fair process P …`";

/// For a word that nothing defines, within a property.
pub fn instead_of_temporal_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "G" | "globally" | "henceforth" | "forever" | "Always" => ALWAYS,
        "F" | "finally" | "sometime" | "sometimes" | "Eventually" => EVENTUALLY,
        "U" | "Until" | "stronguntil" => "write `until(f, g)`",
        "W" | "weakuntil" | "weak_until" | "unless" => "write `until(f, g) or always(f)`",
        "V" | "R" | "release" | "releases" => "for f releases g, write `until(g, f and g) or always(g)`",
        "X" | "next" | "Next" => NO_NEXT,
        "never" => "write `always(not f)`",
        "leadsto" | "leads_to" | "leadsTo" => LEADS_TO,
        "implies" => IMPLIES,
        "iff" | "equivalent" => IFF,
        "enabled" | "ENABLED" => "write the condition of the `await`, with `P@LABEL` for where the process is",
        _ if word.starts_with("WF") || word.starts_with("SF") => FAIR,
        _ => return None,
    })
}

/// `lead` is the item that `own` may be the rest of, and `tokens` are those that were skipped.
pub(super) fn habit(own: Site, lead: Site, tokens: Range<usize>) -> Option<Diagnostic> {
    let is_defined = || lead.token(2) == Some(T::Is);
    match lead.word(0) {
        "property" if !is_defined() && own.failure.at <= lead.start + 2 => {
            own.blame_found("a property needs a name and `=`", PROPERTY)
        }
        "property" | "invariant" => {
            let formula = (lead.start..tokens.end).skip_while(|&at| own.lexed.token(at) != Some(T::Is)).skip(1);
            formula.take_while(|&at| at <= own.failure.at + 1).find_map(|at| operator(own.lexed, at))
        }
        "liveness" | "temporal" | "LTL" | "LTLSPEC" | "PROPERTY" | "PROPERTIES" | "Property" => {
            Some(no_such_word(own.lexed, lead.start, PROPERTY))
        }
        _ if lead.head_has("process") => None,
        "fair" | "strongly" => own.blame_found("this is no mark of fairness", FAIR),
        "weak" | "weakly" | "strong" if lead.word(1) == "fair" => lead.blame_start("this is no kind of fairness", FAIR),
        _ => None,
    }
}

/// The error for an operator of another notation that starts at this token of a formula.
fn operator(lexed: &Lexed, at: usize) -> Option<Diagnostic> {
    let token = |offset: usize| lexed.token(at + offset).filter(|_| offset == 0 || !lexed.starts_line(at + offset));
    let starts_operand = |offset| {
        token(offset).is_some_and(|next| matches!(next, T::Name | T::OpenParen | T::OpenBracket | T::Tag | T::Not))
            || (token(offset), token(offset + 1)) == (Some(T::Less), Some(T::Greater))
    };
    let follows_operand = lexed.tokens[at - 1].ends_expression();
    let (length, fix) = match (token(0)?, token(1)) {
        (T::OpenBracket, Some(T::CloseBracket)) if !follows_operand && starts_operand(2) => (2, ALWAYS),
        (T::Less, Some(T::Greater)) if !follows_operand => (2, EVENTUALLY),
        (T::Less, Some(T::Arrow)) | (T::AtMost, Some(T::Greater)) => (2, IFF),
        (T::FatArrow, _)
            if follows_operand && !(0..at).rev().take(100).any(|before| lexed.tokens[before] == T::Match) =>
        {
            (1, IMPLIES)
        }
        (T::Name, _)
            if follows_operand && starts_operand(1)
                || !follows_operand && matches!(token(1), Some(T::Name | T::Tag)) =>
        {
            return word(lexed, at);
        }
        _ => return None,
    };
    let span = lexed.spans[at].to(lexed.spans[at + length - 1]);
    Some(Diagnostic::new(Code::Syntax, span, format!("there is no operator `{}`", &lexed.text[span.range()])).fix(fix))
}

/// For a name that stands between its operands, or before one without brackets.
fn word(lexed: &Lexed, at: usize) -> Option<Diagnostic> {
    // `F@label` says where a process is.
    if lexed.token(at + 1) == Some(T::Tag) && lexed.spans[at].end == lexed.spans[at + 1].start {
        return None;
    }
    let fix = match lexed.word(at) {
        "always" => ALWAYS,
        "eventually" => EVENTUALLY,
        "until" => "write `until(f, g)`",
        other => return Some(no_such_word(lexed, at, instead_of_temporal_word(other)?)),
    };
    let message = format!("`{}` is written like a call", lexed.word(at));
    Some(Diagnostic::new(Code::Syntax, lexed.spans[at], message).fix(fix))
}
