//! Words for a parser's failure: what was expected, and what someone who knows another language should write.

use super::failure::Failure;
use super::items::item_starts_at;
use super::{Code, Diagnostic, Lexed, Span, Token as T, nearest};

const LOOPS: &str = "loops are drawn in the graph: write a `pred` for the condition and an edge that leads back to it";

/// Words of other languages. They are legal names here, so they only explain an error that is there anyway.
const FOREIGN_WORDS: &[(&[&str], &str)] = &[
    (&["while", "loop", "repeat", "do", "goto", "break", "continue"], LOOPS),
    (&["return"], "the result is given by `fin = EXPR`, and a function's by its expression alone"),
    (&["elif", "elsif", "elseif"], "write `else if`"),
    (&["then"], "write `if c { … } else { … }`"),
    (&["var", "mut", "int"], "write `let x = …` for a local, or declare a field in `state { … }`"),
    (&["def", "func", "function"], "write `fn name(x: Int) -> Int = EXPR`, or `op name { … }`"),
    (&["mod"], "write `%`"),
    (&["div"], "write `/`, which rounds down"),
    (&["print", "println"], "outputs are given by `outp = EXPR` and `fin = EXPR`"),
    (&["switch", "case"], "write `match e { PATTERN => … }`"),
    (&["pass"], "leave the braces empty"),
];

pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, "this passes the limit of 1,000 levels of nesting")
        .fix("name some of its parts with `let`")
}

/// `None` when the lexer has already reported the cause.
pub fn explain(failure: &Failure, lexed: &Lexed) -> Option<Diagnostic> {
    if let Some(complaint) = &failure.complaint {
        return Some((**complaint).clone());
    }
    let (at, found) = (failure.at, lexed.token(failure.at));
    if found == Some(T::Invalid) {
        return None;
    }
    let line_start = (at.saturating_sub(12)..=at).rev().find(|&index| lexed.starts_line(index));
    let nearby =
        line_start.filter(|&start| start < at).unwrap_or(at.saturating_sub(12)).max(at.saturating_sub(12))..=at;
    for index in nearby.rev() {
        let word = lexed.word(index);
        let is_used_as_name =
            matches!(lexed.token(index + 1), Some(T::Becomes | T::Colon | T::Arrow | T::Is | T::Comma));
        let is_defined = index > 0 && matches!(lexed.tokens[index - 1], T::Op | T::Pred | T::Fn | T::Arrow);
        if let Some((_, fix)) =
            FOREIGN_WORDS.iter().find(|(words, _)| words.contains(&word) && !is_used_as_name && !is_defined)
        {
            return Some(
                Diagnostic::new(Code::Syntax, lexed.spans[index], format!("there is no `{word}` here")).fix(fix),
            );
        }
    }
    let is_inside_expression = failure.expects(T::AnOperator);
    let is_noise = |token: &T| *token == T::AnOperator || is_inside_expression && *token == T::OpenParen;
    let mut expected: Vec<String> =
        T::ALL.iter().filter(|t| failure.expects(**t) && !is_noise(t)).map(|t| t.describe()).collect();
    let is_label = at > 0 && lexed.token(at - 1) == Some(T::Minus);
    let last =
        expected.pop().unwrap_or_else(|| if is_label { "`yes` or `no`" } else { "an operator or the end" }.into());
    let expected = if expected.is_empty() { last } else { format!("{} or {last}", expected.join(", ")) };
    let found_text =
        found.map_or("the end of the text".into(), |_| format!("`{}`", crate::value::shorten(lexed.word(at), 30)));
    let span = lexed.spans.get(at).or(lexed.spans.last()).copied().unwrap_or_default();
    let diagnostic = Diagnostic::new(Code::Syntax, span, format!("expected {expected}, found {found_text}"));
    Some(match fix(failure, lexed) {
        Some(fix) => diagnostic.fix(fix),
        None => diagnostic,
    })
}

fn fix(failure: &Failure, lexed: &Lexed) -> Option<String> {
    let (at, found) = (failure.at, lexed.token(failure.at));
    let before = |distance: usize| at.checked_sub(distance).and_then(|index| lexed.token(index));
    let expects = |token| failure.expects(token);
    let is_outside = found.is_none()
        || item_starts_at(lexed, at)
        || at > 0 && item_starts_at(lexed, at - 1) && before(1) != Some(T::Ini);
    let fix = match found {
        _ if at > 0 && item_starts_at(lexed, at - 1) && expects(T::Becomes) => "a `}` is missing before this line",
        Some(T::Colon) if lexed.token(at + 1) == Some(T::Colon) => "a variant is written by its name alone",
        Some(T::Is) if expects(T::Becomes) => "write `:=` to assign",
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
        Some(T::OpenParen) if before(2) == Some(T::Dot) => {
            "there are no methods: write `len(xs)`, or `xs := xs ++ [x]`"
        }
        Some(T::OpenBrace) if expects(T::Is) => "this is defined by an expression: write `= EXPR`",
        Some(T::OpenBrace) if matches!(before(1), Some(T::Ini | T::Inp)) => {
            "name the input, as in `ini(x) { … }`, or write `ini()`"
        }
        Some(T::Colon) if expects(T::CloseBracket) => "there are no slices: use `take(xs, n)` and `drop(xs, n)`",
        Some(T::Colon) if expects(T::AType) => "leave out the colon",
        Some(T::Colon) if expects(T::OpenBrace) => "a body stands between `{` and `}`",
        Some(T::FatArrow | T::Greater) if expects(T::Arrow) => "an edge is written `->`, `-yes->` or `-no->`",
        Some(T::Arrow) if before(1) == Some(T::Minus) => "an edge is written `->`, `-yes->` or `-no->`",
        Some(T::Arrow) if expects(T::FatArrow) => "an arm is written `PATTERN => …`",
        Some(T::Comma) if expects(T::Bar) => "join vertices with `|`, and paths with `;` or a new line",
        Some(T::Not) if expects(T::AnExpression) => "put `not …` in brackets here",
        Some(T::Semicolon) if expects(T::Comma) => "separate these with commas",
        Some(T::Semicolon) if expects(T::AnItem) => "items need no `;`",
        Some(token) if token.is_reserved() && (expects(T::Name) || expects(T::APattern)) => {
            "this word is reserved: choose another name"
        }
        _ if expects(T::Else) && !expects(T::AStatement) => "an `if` that gives a value needs an `else`",
        _ if is_outside && expects(T::CloseBrace) => "a `}` is missing before this",
        _ if expects(T::AnItem) => {
            let words = T::ALL.iter().filter(|token| token.starts_item()).map(|token| token.spelling());
            return Some(match nearest(lexed.word(at), words.clone()).filter(|_| found == Some(T::Name)) {
                Some(word) => format!("did you mean `{word}`?"),
                None => format!("an item starts with one of: {}", words.collect::<Vec<_>>().join(" ")),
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
