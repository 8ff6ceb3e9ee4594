//! The parts of a line of source that get a colour of their own.

use crate::syntax::{Token, is_keyword, lex};

#[derive(Clone, Copy, PartialEq)]
pub enum Lexeme {
    Keyword,
    Literal,
    Comment,
    Other,
}

fn is_literal(token: Token) -> bool {
    matches!(token, Token::Integer | Token::Real | Token::String | Token::True | Token::False)
        || matches!(token, Token::FormatStart | Token::FormatText | Token::FormatEnd)
}

/// Together they are the line. Some may be empty.
pub fn lexemes(line: &str) -> Vec<(Lexeme, &str)> {
    let Some(lexed) = lex(line, &mut vec![]) else { return vec![(Lexeme::Other, line)] };
    let mut parts = vec![];
    let mut end = 0;
    for (index, (&token, place)) in lexed.tokens.iter().zip(&lexed.spans).enumerate() {
        let range = place.range();
        let (Some(gap), Some(word)) = (line.get(end..range.start), line.get(range.clone())) else { continue };
        let lexeme = if is_literal(token) {
            Lexeme::Literal
        } else if is_keyword(&lexed, index) {
            Lexeme::Keyword
        } else {
            Lexeme::Other
        };
        parts.extend([(Lexeme::Other, gap), (lexeme, word)]);
        end = range.end;
    }
    parts.push((Lexeme::Comment, &line[end..]));
    parts
}
