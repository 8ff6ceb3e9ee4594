//! The lexer's shortcut for the commonest tokens.

use super::{LONGEST_SIGN, Lexed};
use crate::syntax::{Span, Token};

/// Reads from a byte as `lexeme_at` would, and far quicker. Returns where a token starts that it leaves to that.
pub fn lex_plain(lexed: &mut Lexed, mut at: usize) -> usize {
    let bytes = lexed.text.as_bytes();
    loop {
        at += run_of(&bytes[at..], |byte| matches!(byte, b' ' | b'\n'));
        let rest = &bytes[at..];
        let ends_word =
            |end| matches!(rest.get(end), Some(b' ' | b'\n' | b'(' | b')' | b'[' | b']' | b',' | b':' | b';'));
        let spelled = |length| Token::spelled(&lexed.text[at..at + length]);
        let (length, token) = match rest.first() {
            Some(b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',') => (1, spelled(1)),
            Some(b'0'..=b'9') => {
                let length = run_of(rest, |byte| byte.is_ascii_digit());
                (length, ends_word(length).then_some(Token::Integer))
            }
            Some(b'a'..=b'z' | b'A'..=b'Z') => {
                let length = run_of(rest, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
                (length, ends_word(length).then(|| spelled(length).unwrap_or(Token::Name)))
            }
            _ => {
                let length = run_of(&rest[..rest.len().min(LONGEST_SIGN)], |byte| byte.is_ascii_punctuation());
                (length, spelled(length).filter(|_| rest.get(length) == Some(&b' ')))
            }
        };
        let Some(token) = token else { return at };
        lexed.tokens.push(token);
        lexed.spans.push(Span { start: at as u32, end: (at + length) as u32 });
        at += length;
    }
}

/// How many of the first bytes fit.
fn run_of(bytes: &[u8], fits: impl Fn(u8) -> bool) -> usize {
    bytes.iter().position(|&byte| !fits(byte)).unwrap_or(bytes.len())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::lexer::lex_with;
    use crate::testing::check;

    #[test]
    fn it_changes_no_token_and_no_error() {
        let mut pieces = vec![" ", " ", " ", "\n", "\t", "f", "e", "_", "é", "0", "17", "\"", "'", "#", "!", "^", "\\"];
        pieces.extend(Token::ALL.iter().map(|token| token.spelling()).filter(|text| !text.contains(' ')));
        let common = ["f", "\"", "{", "}", " ", " ", " ", "1", ".", "="];
        check(2_000, |random| {
            let piece = |_| if random.one_in(2) { random.of(&common) } else { random.of(&pieces) };
            let text: String = (0..25).map(piece).collect();
            let lex = |shortcut| {
                let mut errors = vec![];
                let lexed = lex_with(shortcut, &text, &mut errors).unwrap();
                (lexed.tokens, lexed.spans, errors)
            };
            assert_eq!(lex(lex_plain), lex(|_, at| at), "{text}");
        });
    }
}
