//! From bytes to text to a tree with spans, and back to text. Knows nothing of what names mean.

pub mod ast;
mod atom;
pub mod build;
mod combinators;
mod damage;
mod diagnostic;
mod explain;
mod expression;
mod failure;
mod format;
mod graph;
mod habits;
mod items;
mod keyword;
mod layout;
mod lexer;
mod memory;
mod pattern;
mod precedence;
pub mod print;
mod property;
mod recovery;
mod repair;
mod reparse;
mod shift;
mod statement;
mod string;
pub mod text;
mod token;
mod types;
mod walk;

use std::collections::VecDeque;

use chumsky::Parser;

pub use diagnostic::{
    Cause, Code, Colouring, Diagnostic, Origin, Related, Source, Span, keep_first_of_each_cause, nearest,
};
pub use habits::{
    ALWAYS, EXISTS, FOR_ALL, LARGEST_REAL, NO_INFINITY, NO_MATH, instead_of_function, instead_of_temporal_word,
};
#[cfg(test)]
pub use keyword::words_of_language;
pub use keyword::{ITEM_WORDS, STATEMENT_WORDS, is_keyword, is_word_of_language};
pub use lexer::{Lexed, is_name_character, lex};
pub use memory::{LONG_LITERAL, trees_past};
pub use print::format;
pub use repair::Repair;
pub use reparse::Reparser;
pub use token::Token;
pub use walk::find_statement;

/// `lex`, with one more limit: there must be memory for what is made of the tokens.
fn lex_for_parsing<'a>(text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> Option<Lexed<'a>> {
    let lexed = lex(text, diagnostics)?;
    let Some(shortage) = memory::shortage(&lexed) else { return Some(lexed) };
    diagnostics.insert(0, shortage);
    None
}

/// Parses as much as it can. `None` means that a limit was passed, so nothing else is worth reporting.
pub fn parse_file(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<ast::File> {
    parse_with_tokens(text, diagnostics).map(|(file, _)| file)
}

/// The same, with the tokens that the tree was made from.
pub fn parse_with_tokens<'a>(text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> Option<(ast::File, Lexed<'a>)> {
    let mut errors = vec![];
    let lexed = lex_for_parsing(text, &mut errors);
    let parsed = lexed.and_then(|lexed| Some((parse_tokens(&lexed, VecDeque::new(), &mut errors)?, lexed)));
    diagnostics.append(&mut errors);
    parsed
}

/// `errors` has the lexer's, and is left with all that are to be reported.
fn parse_tokens(lexed: &Lexed, kept: VecDeque<reparse::Kept>, errors: &mut Vec<Diagnostic>) -> Option<ast::File> {
    let (items, failures) = items::file(lexed, kept).parse(&lexed.tokens).into_output_errors();
    let file = damage::contain(lexed, items.unwrap_or_default(), &failures, errors);
    if let Some(span) = lexed.too_deep.get() {
        errors.push(explain::too_deep(span));
        return None;
    }
    Some(file)
}

/// Parses a text that is one expression, or gives its first error.
pub fn parse_expression(text: &str) -> Result<ast::Expr, Diagnostic> {
    let mut diagnostics = vec![];
    let Some(lexed) = lex_for_parsing(text, &mut diagnostics) else { return Err(diagnostics.remove(0)) };
    let (expr, failures) = expression::grammar(&lexed).expr.parse(&lexed.tokens).into_output_errors();
    diagnostics.extend(failures.iter().filter_map(|failure| explain::explain(failure, None, &lexed)));
    if let Some(first) = diagnostics.into_iter().next() {
        return Err(first);
    }
    if let Some(span) = lexed.too_deep.get() {
        return Err(explain::too_deep(span));
    }
    expr.ok_or_else(|| Diagnostic::new(Code::Syntax, Span::default(), "expected an expression"))
}

/// The names that follow `const`, whatever errors the text has.
pub fn constant_names(text: &str) -> Vec<String> {
    let Some(lexed) = lex(text, &mut vec![]) else { return vec![] };
    let named = (1..lexed.tokens.len()).filter(|&index| lexed.tokens[index - 1] == Token::Const);
    named.map(|index| lexed.word(index).to_string()).collect()
}

/// The machine integers and the strings that a text spells out, in order.
pub fn literals(text: &str) -> (Vec<i64>, Vec<String>) {
    let Some(lexed) = lex(text, &mut vec![]) else { return (vec![], vec![]) };
    let words = |wanted: Token| {
        (0..lexed.tokens.len()).filter(|&at| lexed.tokens[at] == wanted).map(|at| lexed.word(at)).collect::<Vec<_>>()
    };
    let integers = words(Token::Integer).into_iter().filter_map(|word| word.replace('_', "").parse().ok());
    (integers.collect(), words(Token::String).into_iter().filter_map(string::string_content).collect())
}
