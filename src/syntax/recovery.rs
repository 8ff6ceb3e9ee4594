//! Where parsing goes on after an error: at the next statement, or at the next item.

use chumsky::prelude::*;

use super::failure::{Failure, Rule};
use super::habits::{goes_on_with_block, is_foreign_definition};
use super::keyword::starts_process;
use super::{Lexed, Token as T, property};

/// Whether an item starts here, judged by its first tokens and by where they stand.
pub fn item_starts_at(lexed: &Lexed, at: usize) -> bool {
    let Some(first) = lexed.token(at) else { return false };
    let second = lexed.token(at + 1);
    let is_named = second.is_some_and(T::is_name) && !matches!(lexed.token(at + 2), Some(T::Becomes | T::Arrow));
    let looks_like_item = match first {
        T::Name if lexed.word(at) == "main" => {
            matches!(second, Some(T::OpenBrace | T::OpenParen)) && lexed.starts_line(at)
        }
        T::Name if lexed.word(at) == "proc" => is_named && !lexed.starts_line(at + 1),
        T::Name if lexed.word(at) == "view" => {
            is_named && !lexed.starts_line(at + 1) && lexed.token(at + 2) == Some(T::Is)
        }
        T::Name if starts_process(lexed, at) => {
            let is_first_word = at == 0 || !matches!(lexed.word(at - 1), "strongly" | "fair");
            (is_first_word || lexed.starts_line(at)) && !matches!(lexed.token(at + 2), Some(T::Becomes | T::Arrow))
        }
        T::Name if property::looks_like_item(lexed, at) => true,
        T::State | T::Graph => second == Some(T::OpenBrace) && lexed.starts_line(at),
        T::Ini | T::Inp => matches!(second, Some(T::OpenParen | T::Comma)),
        // After `at` it is the place of an invariant.
        T::Outp | T::Fin => second == Some(T::Is) && (lexed.starts_line(at) || lexed.tokens[at - 1] != T::At),
        T::Input | T::Output => {
            lexed.starts_line(at) && (is_named || matches!(second, Some(T::OpenParen | T::Integer)))
        }
        _ => first.starts_item() && is_named && !lexed.starts_line(at + 1),
    };
    looks_like_item && (lexed.indentation(at) == Some(0) || !lexed.is_enclosed(at))
}

/// Skips to where `end_of` says, and returns the first token skipped. It fails when there is nothing to skip.
pub fn skip<'a>(lexed: &'a Lexed, end_of: fn(&Lexed, usize) -> usize) -> Rule<'a, T> {
    let skipped = custom(move |input| {
        let here: SimpleSpan = input.span_since(&input.cursor());
        let start = here.start;
        let end = end_of(lexed, start);
        if start == end {
            return Err(Failure::at(start));
        }
        for _ in start..end {
            input.skip();
        }
        Ok(lexed.tokens[start])
    });
    skipped.boxed()
}

pub fn end_of_item(lexed: &Lexed, start: usize) -> usize {
    // What is indented under a line of another language belongs to it, even if it reads like an item.
    let is_foreign = !item_starts_at(lexed, start) && opens_foreign_block(lexed, start);
    let margin = lexed.indentation(start).filter(|_| is_foreign);
    let mut is_indented = false;
    for at in start + 1..lexed.tokens.len() {
        if let (Some(margin), Some(indentation)) = (margin, lexed.indentation(at)) {
            is_indented = indentation > margin;
        }
        if !is_indented && item_starts_at(lexed, at) && !is_call_of_main(lexed, at) {
            return at;
        }
    }
    lexed.tokens.len()
}

/// Whether a script may start here: with a definition, an import or a statement.
fn opens_foreign_block(lexed: &Lexed, start: usize) -> bool {
    let last = lexed.rest_of_line(start).end - 1;
    is_foreign_definition(lexed, start)
        || lexed.token(last) == Some(T::Colon)
        || matches!(lexed.word(start), "import" | "from")
}

/// Scripts end with one.
fn is_call_of_main(lexed: &Lexed, at: usize) -> bool {
    lexed.word(at) == "main" && lexed.token(at + 2) == Some(T::CloseParen) && lexed.token(at + 3).is_none()
}

/// Follows a block that is marked by indentation or by words, under the first line of a statement that did not parse.
struct Indented {
    /// The indentation of that line, if the statement starts it.
    margin: Option<usize>,
    has_body: bool,
}

impl Indented {
    /// Whether the token starts a line that belongs to the statement.
    fn takes(&mut self, lexed: &Lexed, at: usize) -> bool {
        let (Some(margin), Some(indentation)) = (self.margin, lexed.indentation(at)) else { return false };
        if lexed.tokens[at] == T::CloseBrace {
            // Its `{` is what is missing.
            return indentation == margin && std::mem::take(&mut self.has_body);
        }
        self.has_body = indentation > margin;
        self.has_body || (indentation == margin && goes_on_with_block(lexed, at))
    }
}

pub fn end_of_statement(lexed: &Lexed, start: usize) -> usize {
    let mut open_braces = 0;
    // A round or square bracket that is left open is the likeliest error, so an assignment starts afresh even in one.
    let mut open_brackets = 0;
    let mut indented = Indented { margin: lexed.indentation(start), has_body: false };
    for (at, &token) in lexed.tokens.iter().enumerate().skip(start) {
        if at > start && open_braces == 0 && indented.takes(lexed, at) {
            if token == T::CloseBrace {
                continue;
            }
        } else if open_braces == 0 {
            let starts_next = || match line_at(lexed, at) {
                Line::Assignment => true,
                Line::MaybeStatement => open_brackets <= 0 && lexed.tokens[at - 1].ends_expression(),
                Line::Continuation => false,
            };
            // The head of C's `for` has two of its own.
            let is_end = token == T::Semicolon && !indented.has_body && !is_in_head_of_for(lexed, start, at);
            if token == T::CloseBrace || (at > start && (is_end || starts_next())) {
                return at;
            }
        }
        if item_starts_at(lexed, at) {
            return at;
        }
        match token {
            T::OpenBrace => open_braces += 1,
            T::CloseBrace => open_braces -= 1,
            T::OpenParen | T::OpenBracket | T::FormatStart => open_brackets += 1,
            T::CloseParen | T::CloseBracket | T::FormatEnd => open_brackets -= 1,
            _ => {}
        }
    }
    lexed.tokens.len()
}

fn is_in_head_of_for(lexed: &Lexed, start: usize, at: usize) -> bool {
    lexed.tokens[start] == T::For
        && lexed.rest_of_line(start).contains(&at)
        && !lexed.tokens[start..at].contains(&T::OpenBrace)
}

/// What the rest of a line looks like.
#[derive(PartialEq)]
pub enum Line {
    Assignment,
    MaybeStatement,
    /// It goes on with what is before it.
    Continuation,
}

pub fn line_at(lexed: &Lexed, start: usize) -> Line {
    if !lexed.starts_line(start) || !lexed.tokens[start].starts_statement() {
        return Line::Continuation;
    }
    let mut line = (start + 1..).take_while(|&at| !lexed.starts_line(at)).map(|at| lexed.tokens[at]);
    match line.find(|token| matches!(token, T::Becomes | T::FatArrow | T::OpenBrace)) {
        Some(T::Becomes) => Line::Assignment,
        Some(T::FatArrow) => Line::Continuation,
        _ => Line::MaybeStatement,
    }
}
