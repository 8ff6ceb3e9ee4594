//! From bytes to text to a tree with spans. Knows nothing of what names mean.

pub mod ast;
mod diagnostic;
mod explain;
mod expression;
mod failure;
mod items;
mod lexer;
pub mod text;
mod token;

use chumsky::Parser;

pub use diagnostic::{Code, Diagnostic, Source, Span, nearest};
pub use lexer::{Lexed, lex};
pub use token::Token;

/// Parses as much as it can. `None` means that a limit was passed, so nothing else is worth reporting.
pub fn parse_file(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<ast::File> {
    let lexed = lex(text, diagnostics)?;
    let (items, failures) = items::file(&lexed).parse(&lexed.tokens).into_output_errors();
    diagnostics.extend(failures.iter().filter_map(|failure| explain::explain(failure, &lexed)));
    let items = items.unwrap_or_default();
    let file = ast::File { items, skipped_names: lexed.skipped_names.take() };
    lexed.too_deep.get().map_or(Some(file), |span| {
        diagnostics.push(explain::too_deep(span));
        None
    })
}

pub fn parse_expression(text: &str) -> Result<ast::Expr, Diagnostic> {
    let mut diagnostics = vec![];
    let Some(lexed) = lex(text, &mut diagnostics) else { return Err(diagnostics.remove(0)) };
    let (expr, failures) = expression::grammar(&lexed).expr.parse(&lexed.tokens).into_output_errors();
    diagnostics.extend(failures.iter().filter_map(|failure| explain::explain(failure, &lexed)));
    diagnostics.extend(lexed.too_deep.get().map(explain::too_deep));
    match (diagnostics.into_iter().next(), expr) {
        (None, Some(expr)) => Ok(expr),
        (first, _) => {
            Err(first.unwrap_or_else(|| Diagnostic::new(Code::Syntax, Span::default(), "expected an expression")))
        }
    }
}

/// The names that follow `const`, whatever errors the text has.
pub fn constant_names(text: &str) -> Vec<String> {
    let Some(lexed) = lex(text, &mut vec![]) else { return vec![] };
    let named = (1..lexed.tokens.len()).filter(|&index| lexed.tokens[index - 1] == Token::Const);
    named.map(|index| lexed.word(index).to_string()).collect()
}
