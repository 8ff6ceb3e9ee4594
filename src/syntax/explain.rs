//! Words for a parser's failure: what was expected, and the likeliest cure.

use super::failure::Failure;
use super::habits::{BRACES, Level, Unparsed, foreign_form, foreign_statement_or_item, foreign_word};
use super::recovery::item_starts_at;
use super::{Code, Diagnostic, ITEM_WORDS, Lexed, Repair, Span, Token as T, nearest};
use crate::value::shorten;

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, "this passes the limit of 1,000 levels of nesting")
        .fix("name some of its parts with `let`")
}

/// `unparsed` is what the parser skipped for it, if it is in a file. `None` when the lexer has reported the cause.
pub fn explain(failure: &Failure, unparsed: Option<&Unparsed>, lexed: &Lexed) -> Option<Diagnostic> {
    if let Some(complaint) = &failure.complaint {
        return Some((**complaint).clone());
    }
    if lexed.token(failure.at) == Some(T::Invalid) {
        return None;
    }
    let habit = unparsed.and_then(|unparsed| foreign_statement_or_item(failure, unparsed, lexed));
    if let Some(diagnostic) = habit.or_else(|| foreign_word(lexed, failure.at)) {
        return Some(diagnostic);
    }
    let found = match lexed.token(failure.at) {
        Some(_) => format!("`{}`", shorten(lexed.word(failure.at), 30)),
        None => "the end of the text".into(),
    };
    let span = lexed.spans.get(failure.at).or(lexed.spans.last()).copied().unwrap_or_default();
    let message = format!("expected {}, found {found}", expected(failure, lexed));
    let diagnostic = Diagnostic::new(Code::Syntax, span, message);
    if let Some(brace) = unparsed.and_then(|unparsed| unclosed_brace(failure, unparsed, lexed)) {
        let diagnostic =
            diagnostic.related(lexed.spans[brace], "this is not closed").fix("a `}` is missing before this");
        return Some(diagnostic.repair(Repair::closing(brace, lexed)));
    }
    let closer = Repair::of_open_bracket(failure, lexed);
    Some(match foreign_form(failure, lexed).or_else(|| fix(failure, lexed)) {
        Some(fix) => diagnostic.fix(fix).repair(Repair::of_failure(failure, lexed).or(closer)),
        None => diagnostic.repair(closer),
    })
}

/// The brace that is still open where a `main` or a `proc` runs into the next item.
fn unclosed_brace(failure: &Failure, unparsed: &Unparsed, lexed: &Lexed) -> Option<usize> {
    let tokens = &unparsed.tokens;
    let is_routine = unparsed.level == Level::Item && matches!(lexed.word(tokens.start), "main" | "proc");
    if is_routine && failure.at >= tokens.end { lexed.unclosed_brace(tokens.clone()) } else { None }
}

/// As in "a name, `(` or a number".
fn expected(failure: &Failure, lexed: &Lexed) -> String {
    let is_inside_expression = failure.expects(T::AnOperator);
    let is_noise = |token: T| token == T::AnOperator || (is_inside_expression && token == T::OpenParen);
    let tokens = T::ALL.iter().copied().filter(|&token| failure.expects(token) && !is_noise(token));
    let described: Vec<String> = tokens.map(T::describe).collect();
    let is_edge_label = failure.at > 0 && lexed.token(failure.at - 1) == Some(T::Minus);
    match &described[..] {
        [] if is_edge_label => "`yes` or `no`".into(),
        [] => "an operator or the end".into(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}

/// The likeliest cure. The first arm that fits wins, so the more telling ones come first.
fn fix(failure: &Failure, lexed: &Lexed) -> Option<String> {
    let at = failure.at;
    let found = lexed.token(at);
    let before = |distance: usize| at.checked_sub(distance).and_then(|index| lexed.token(index));
    let expects = |token| failure.expects(token);
    let follows_item_word = at > 0 && item_starts_at(lexed, at - 1);
    let is_outside = found.is_none() || item_starts_at(lexed, at) || (follows_item_word && before(1) != Some(T::Ini));
    let fix = match found {
        _ if follows_item_word && expects(T::Becomes) => "a `}` is missing before this line",
        _ if follows_item_word && expects(T::AnOperator) && lexed.starts_line(at - 1) => {
            "the item before this line is not finished"
        }
        Some(T::Colon) if lexed.token(at + 1) == Some(T::Colon) => "a variant is written by its name alone",
        Some(T::Is) if expects(T::Becomes) => "write `:=` to assign, or `let x = …` for a new local",
        Some(T::Is) if expects(T::AnOperator) => "write `==` to compare",
        Some(T::Becomes | T::Equal) if expects(T::Is) => "write `=` to define; `:=` assigns to what exists",
        Some(T::Equal) if expects(T::Becomes) => "write `:=` to assign; `==` compares",
        Some(T::Join) if expects(T::Becomes) => "write it out, as in `x := x + 1`",
        Some(T::OpenParen) if before(2) == Some(T::Op) || before(2) == Some(T::Pred) => {
            "a symbol has no parameters: it sees the fields"
        }
        Some(T::OpenParen) if expects(T::Becomes) => {
            "a call changes nothing: assign its result, as in `xs := xs ++ [x]`"
        }

        Some(T::OpenBrace) if expects(T::Is) => "this is defined by an expression: write `= EXPR`",
        Some(T::OpenBrace) if matches!(before(1), Some(T::Ini | T::Inp)) => {
            "name the input, as in `ini(x) { … }`, or write `ini()`"
        }

        Some(T::Colon) if expects(T::AType) => "leave out the colon",
        Some(T::Colon) if expects(T::OpenBrace) => BRACES,
        Some(T::FatArrow | T::Greater) if expects(T::Arrow) => "an edge is written `->`, `-yes->` or `-no->`",
        Some(T::Arrow) if before(1) == Some(T::Minus) => "an edge is written `->`, `-yes->` or `-no->`",
        Some(T::Arrow | T::Colon) if expects(T::FatArrow) => "an arm is written `PATTERN => …`",
        Some(T::Bar | T::Or | T::Comma) if expects(T::FatArrow) => {
            "an arm has one pattern: for several values, write `x if x in [1, 2] => …`"
        }
        Some(T::Integer) if before(1) == Some(T::At) => {
            "a place in a file has a name: put a label such as `here:` on that line"
        }
        Some(T::Comma) if expects(T::Bar) => "join vertices with `|`, and paths with `;` or a new line",
        Some(T::Not) if expects(T::AnExpression) => "put `not …` in brackets here",
        Some(T::Semicolon) if expects(T::Comma) && !expects(T::Becomes) => "separate these with commas",
        Some(T::Semicolon) if expects(T::AnItem) => "items need no `;`",
        Some(token) if token.is_reserved() && (expects(T::Name) || expects(T::APattern)) => {
            "this word is reserved: choose another name"
        }
        _ if expects(T::Else) && !expects(T::AStatement) => "an `if` that gives a value needs an `else`",
        _ if is_outside && expects(T::CloseBrace) => "a `}` is missing before this",
        _ if expects(T::AnItem) => {
            let words = ITEM_WORDS.iter().copied();
            return Some(match nearest(lexed.word(at), words).filter(|_| found == Some(T::Name)) {
                Some(word) => format!("did you mean `{word}`?"),
                None => format!("an item starts with one of: {}", ITEM_WORDS.join(" ")),
            });
        }
        Some(T::Name) if expects(T::Comma) && lexed.token(at + 1) == Some(T::Colon) => "a comma is missing before this",
        _ if expects(T::OpenBrace) && before(1) == Some(T::FatArrow) => {
            "an arm of statements stands between `{` and `}`"
        }
        _ => return None,
    };
    Some(fix.into())
}
