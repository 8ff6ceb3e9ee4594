//! Definitions and scripts, as other languages have them.

use std::ops::Range;

use super::{BRACES, Site, no_such_word, process};
use crate::syntax::keyword::{STATEMENT_WORDS, is_used_as_name};
use crate::syntax::{Diagnostic, Lexed, Token as T, nearest};

const DEFINING_WORDS: &[&str] = &["def", "function", "func", "fun", "procedure", "sub", "subroutine", "void"];
const TYPES_OF_C: &[&str] =
    &["int", "long", "float", "double", "bool", "boolean", "char", "string", "public", "static"];

const MAIN: &str = "write `main { … }`, or `main(x) { … }` to take an input";
const FN_OR_PROC: &str = "write `fn f(x: Int) -> Int = EXPR`. For a block of statements, write `proc` in place of `fn`";
const VAR: &str = "for a parameter that the caller sees changed, write `var x: Int`";

/// Whether `def f`, `int f(` or the like starts here.
pub fn is_foreign_definition(lexed: &Lexed, at: usize) -> bool {
    let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(lexed.word(at)));
    let is_named = lexed.token(at + 1).is_some_and(T::is_name) && !lexed.starts_line(at + 1);
    is_named && (is_among(DEFINING_WORDS) || is_among(TYPES_OF_C) && lexed.token(at + 2) == Some(T::OpenParen))
}

pub(super) fn foreign_definition(site: Site) -> Diagnostic {
    let fix = match site.word(1) {
        "main" => MAIN.into(),
        name => format!(
            "write `proc {name}(x: Int) -> Int {{ … }}`, with braces around each block, `let` for a new local and `:=` to \
             assign, and call it from `main {{ … }}`"
        ),
    };
    no_such_word(site.lexed, site.start, &fix)
}

/// `tokens` are all that were skipped.
pub(super) fn habit(own: Site, lead: Site, tokens: Range<usize>) -> Option<Diagnostic> {
    match own.word(0) {
        "main" => heading_of_main(own),
        "proc" | "fn" => routine(own),
        _ if let Some(advice) = process::heading(own) => Some(advice),
        _ if own.failure.at > own.start => None,
        _ if own.lexed.closes_too_much(tokens) && matches!(lead.word(0), "main" | "proc" | "process") => {
            let message = format!("this stands after the end of the `{}`", lead.word(0));
            own.blame_start(&message, "a `}` before it is one too many, or a `{` is missing")
        }
        _ if !own.lexed.stands_apart(own.start) && lead.word(0) == "fn" => routine(lead),
        _ if !own.lexed.stands_apart(own.start) => None,
        _ => process::foreign_item(own).or_else(|| no_item(own)),
    }
}

fn no_item(site: Site) -> Option<Diagnostic> {
    let fix = match site.word(0) {
        _ if is_foreign_definition(site.lexed, site.start) => return Some(foreign_definition(site)),
        "import" | "from" | "using" | "use" | "package" => {
            "there is nothing to import: `sqrt`, `pi` and the rest are built in. Statements stand in `main { … }`"
        }
        "class" | "struct" | "record" => {
            "write a record, as in `type Point = (x: Int, y: Int)`, and a `proc` for each method"
        }
        _ if is_statement(site) => {
            let fix = "put statements in `main { … }`, and variables that every `proc` sees in `state { … }`";
            return site.blame_start("a statement cannot stand at the top of a file", fix);
        }
        _ => return None,
    };
    Some(no_such_word(site.lexed, site.start, fix))
}

fn is_statement(site: Site) -> bool {
    let word = site.word(0);
    match site.token(0) {
        Some(T::Let | T::If | T::For | T::Match) => true,
        _ if STATEMENT_WORDS.contains(&word) || matches!(word, "var" | "begin" | "print") => true,
        Some(T::Name) if nearest(word, ["main", "ini", "inp", "outp", "fin"]).is_some() => false,
        Some(T::Name) => matches!(site.token(1), Some(T::Is | T::Becomes | T::OpenParen | T::OpenBracket)),
        _ => false,
    }
}

fn heading_of_main(site: Site) -> Option<Diagnostic> {
    if site.failure.at > site.head().end {
        return None;
    }
    match site.found() {
        Some(T::Colon) if site.failure.expects(T::CloseParen) => site
            .blame_found("the input of `main` has no type here", "write `main(x)`, and declare `input TYPE` before it"),
        Some(T::Arrow) => site.blame_found("`main` has no `->`", "declare `output TYPE` before it"),
        _ if site.failure.expects(T::OpenBrace) => site.blame_found("the body of `main` needs braces", MAIN),
        _ => None,
    }
}

/// Of a `proc` or a `fn`.
fn routine(site: Site) -> Option<Diagnostic> {
    let Site { lexed, failure, .. } = site;
    let at = failure.at;
    let is_fn = site.word(0) == "fn";
    if at < site.start + 2 {
        return None;
    } else if is_fn && !failure.expects(T::Is) && has_statement_at(lexed, at) {
        return site.blame_found("a `fn` is one expression, and has no statements", FN_OR_PROC);
    } else if at > site.head().end {
        return None;
    }
    let before = lexed.word(at - 1);
    let is_parameter = matches!(lexed.word(at - 2), "(" | "," | "var");
    let is_type = |at| lexed.token(at) == Some(T::Name) && !lexed.starts_line(at);
    let (message, fix) = match site.found() {
        found if site.word(1) == "main" && (!is_fn || found == Some(T::OpenBrace)) => {
            return site.blame_start(&format!("`main` is written without `{}`", site.word(0)), MAIN);
        }
        Some(T::Name) if is_fn && before == "var" => ("a `fn` changes none of its arguments", "write a `proc`"),
        Some(T::Name) if matches!(before, "ref" | "inout" | "out" | "mut" | "var") => ("this is no parameter", VAR),
        Some(T::Ampersand) => ("this is no parameter", VAR),
        _ if failure.expects(T::Colon) && is_parameter => ("a parameter needs a type", "write each as in `x: Int`"),
        Some(T::OpenBrace) if is_fn && (failure.expects(T::Is) || failure.expects(T::Arrow) && before == ")") => {
            ("a `fn` is one expression, and has no block", FN_OR_PROC)
        }
        Some(T::OpenBrace) if at == site.start + 2 && !is_fn => {
            ("a `proc` needs its brackets", "write `proc f() { … }`")
        }
        _ if before == ")"
            && failure.expects(T::Arrow)
            && (is_type(at) || site.found() == Some(T::Colon) && is_type(at + 1)) =>
        {
            ("the type of the result follows an arrow", "write `-> TYPE`")
        }
        Some(T::Is) if is_fn && before == ")" => {
            ("a `fn` needs the type of its result", "write `-> TYPE` before the `=`")
        }
        Some(T::Is) if !is_fn && failure.expects(T::OpenBrace) => {
            ("a `proc` has a block of statements", "write `{ return EXPR }`, or `fn` in place of `proc`")
        }
        Some(T::Colon) if is_fn && lexed.starts_line(at + 1) => {
            ("a `fn` is one expression, and has no block", FN_OR_PROC)
        }
        _ if !is_fn && failure.expects(T::OpenBrace) && lexed.starts_line(at) => ("this line needs a `{`", BRACES),
        _ => return None,
    };
    site.blame_found(message, fix)
}

/// Whether the token that did not fit in an expression is part of a statement.
fn has_statement_at(lexed: &Lexed, at: usize) -> bool {
    let starts_statement = |at| STATEMENT_WORDS.contains(&lexed.word(at)) && !is_used_as_name(lexed, at);
    let is_assignment = lexed.token(at) == Some(T::Becomes);
    is_assignment || starts_statement(at - 1) || lexed.token(at) == Some(T::For) && lexed.stands_apart(at)
}
