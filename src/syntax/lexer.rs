//! Text to tokens. Signs pasted from papers are read as meant. Signs from other languages are reported with the
//! right spelling and then read as that, so that parsing goes on.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use unicode_normalization::char::is_combining_mark;

use super::{Code, Diagnostic, Span, Token, explain};
use crate::limits;
use crate::value::unescape;

pub struct Lexed<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    pub spans: Vec<Span>,
    /// Names in text that error recovery skipped. They may be defined there, so nobody reports them as unknown.
    pub(super) skipped_names: RefCell<HashSet<String>>,
    pub(super) too_deep: Cell<Option<Span>>,
}

impl<'a> Lexed<'a> {
    pub fn word(&self, index: usize) -> &'a str {
        self.spans.get(index).map_or("", |span| &self.text[span.range()])
    }

    pub(super) fn token(&self, index: usize) -> Option<Token> {
        self.tokens.get(index).copied()
    }

    pub(super) fn starts_line(&self, index: usize) -> bool {
        let Some(span) = self.spans.get(index) else { return true };
        index == 0
            || self
                .text
                .get(self.spans[index - 1].end as usize..span.start as usize)
                .is_some_and(|gap| gap.contains('\n'))
    }

    /// From the tokens that chumsky counts to bytes.
    pub(super) fn span(&self, tokens: chumsky::span::SimpleSpan) -> Span {
        let last = self.spans.get(tokens.end.saturating_sub(1)).copied().unwrap_or_default();
        self.spans.get(tokens.start).filter(|first| first.start <= last.end).unwrap_or(&last).to(last)
    }
}

const PASTED: &[(char, &[Token])] = &[
    ('→', &[Token::Arrow]),
    ('⟶', &[Token::Arrow]),
    ('⇒', &[Token::FatArrow]),
    ('≔', &[Token::Becomes]),
    ('≤', &[Token::AtMost]),
    ('⩽', &[Token::AtMost]),
    ('≥', &[Token::AtLeast]),
    ('⩾', &[Token::AtLeast]),
    ('≠', &[Token::NotEqual]),
    ('−', &[Token::Minus]),
    ('–', &[Token::Minus]),
    ('×', &[Token::Star]),
    ('·', &[Token::Star]),
    ('∧', &[Token::And]),
    ('∨', &[Token::Or]),
    ('¬', &[Token::Not]),
    ('∈', &[Token::In]),
    ('∉', &[Token::Not, Token::In]),
    ('∪', &[Token::Bar]),
    ('∩', &[Token::Ampersand]),
];

const FOREIGN: &[(&str, Option<Token>, &str)] = &[
    ("&&", Some(Token::And), "write `and`"),
    ("||", Some(Token::Or), "write `or`"),
    ("===", Some(Token::Equal), "write `==`"),
    ("!=", None, ""),
    ("!", Some(Token::Not), "write `not`"),
    ("^", Some(Token::Power), "write `**` for a power"),
    ("..=", Some(Token::Through), "write `..`, which includes both ends"),
    ("←", Some(Token::Becomes), "write `:=`"),
    ("+=", Some(Token::Becomes), "write it out, as in `x := x + 1`"),
    ("-=", Some(Token::Becomes), "write it out, as in `x := x - 1`"),
    ("*=", Some(Token::Becomes), "write it out, as in `x := x * 2`"),
];

/// Lexical errors past this many say nothing new.
const MOST_ERRORS: usize = 200;

fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || !c.is_ascii() && is_combining_mark(c)
}

/// `None` means that the text passes a limit.
pub fn lex<'a>(text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> Option<Lexed<'a>> {
    if text.len() > limits::SOURCE_BYTES {
        diagnostics.push(Diagnostic::new(Code::Limit, Span::default(), "the source passes the limit of 16 MiB"));
        return None;
    }
    let mut lexed =
        Lexed { text, tokens: vec![], spans: vec![], skipped_names: RefCell::default(), too_deep: Cell::new(None) };
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let line_length = || rest.find('\n').unwrap_or(rest.len());
        let mut problem = None;
        let one;
        let (length, tokens): (usize, &[Token]) = if c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}') {
            (c.len_utf8(), &[])
        } else if c == '#' {
            (line_length(), &[])
        } else if is_name_character(c) {
            let word = &rest[..rest.find(|c| !is_name_character(c)).unwrap_or(rest.len())];
            let is_number = c.is_ascii_digit() && word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
            if c.is_numeric() && !is_number {
                problem = Some((
                    format!("`{word}` is neither a number nor a name"),
                    "a name does not start with a digit, and numbers are decimal",
                ));
            }
            one = [if is_number { Token::Integer } else { Token::spelled(word).unwrap_or(Token::Name) }];
            (word.len(), &one)
        } else if matches!(c, '"' | '“' | '”' | '„' | '\'' | '‘') {
            let (length, content) = string(rest);
            problem = content.err();
            (length, &[Token::String])
        } else if let Some(comment) = rest.strip_prefix("//") {
            problem =
                Some(("`//` is not part of the language".into(), "`/` already rounds down, and `#` starts a comment"));
            // It is a division only between operands: after one on the same line, and before a short rest.
            let after_operand = lexed.tokens.last().is_some_and(|t| t.ends_expression() && *t != Token::CloseBrace)
                && lexed.spans.last().is_some_and(|last| !text[last.end as usize..at].contains('\n'));
            if after_operand && !reads_as_prose(comment) { (2, &[Token::Slash]) } else { (line_length(), &[]) }
        } else if rest.starts_with("/*") {
            problem = Some(("`/*` is not part of the language".into(), "`#` starts a comment"));
            (rest.find("*/").map_or(rest.len(), |end| end + 2), &[])
        } else if let Some((_, tokens)) = PASTED.iter().find(|(sign, _)| *sign == c) {
            (c.len_utf8(), tokens)
        } else if let Some((sign, Some(token), fix)) = FOREIGN.iter().find(|(sign, ..)| rest.starts_with(sign)) {
            problem = Some((format!("`{sign}` is not part of the language"), *fix));
            (sign.len(), std::slice::from_ref(token))
        } else if let Some(found) = (1..=3).rev().find_map(|n| Some((n, Token::spelled(rest.get(..n)?)?))) {
            one = [found.1];
            (found.0, &one)
        } else {
            problem = Some((
                format!("`{c}` (U+{:04X}) is not part of the language", c as u32),
                "remove it, or put it in a string or a comment",
            ));
            (c.len_utf8(), &[Token::Invalid])
        };
        let span = Span { start: at as u32, end: (at + length) as u32 };
        if let Some((message, fix)) = problem.filter(|_| diagnostics.len() < MOST_ERRORS) {
            diagnostics.push(Diagnostic::new(Code::Syntax, span, message).fix(fix));
        }
        lexed.tokens.extend(tokens);
        lexed.spans.extend(tokens.iter().map(|_| span));
        at += length;
    }
    match too_deep(&lexed) {
        Some(span) => {
            diagnostics.insert(0, explain::too_deep(span));
            None
        }
        None => Some(lexed),
    }
}

fn reads_as_prose(text: &str) -> bool {
    let line = text.chars().take_while(|&c| c != '\n').take(80).collect::<String>();
    let is_word = |word: &str| word.chars().all(char::is_alphabetic) && Token::spelled(word).is_none();
    line.split_whitespace().take(2).filter(|word| is_word(word)).count() == 2
}

/// The length of the string literal that starts `text`, and its content.
pub(super) fn string(text: &str) -> (usize, Result<String, (String, &'static str)>) {
    let mut chars = text.chars();
    let (closers, mut problem) = match chars.next() {
        Some('"') => ("\"", None),
        Some('\'' | '‘') => ("'’", Some(("a string stands between double quotes".to_string(), "write \"…\""))),
        _ => ("”“\"", None),
    };
    let mut content = String::new();
    loop {
        let length = text.len() - chars.as_str().len();
        match chars.next() {
            None | Some('\n') => {
                return (
                    length,
                    Err(("this string is not closed".into(), "end it with `\"`; a line break is written `\\n`")),
                );
            }
            Some(c) if closers.contains(c) => return (length + c.len_utf8(), problem.map_or(Ok(content), Err)),
            Some('\\') if !chars.as_str().starts_with('\n') => match unescape(&mut chars) {
                Some(c) => content.push(c),
                None => {
                    problem =
                        Some(("this string has an unknown escape".into(), r#"the escapes are \" \\ \n \t and \u{…}"#))
                }
            },
            Some(c) => content.push(c),
        }
    }
}

/// The parser recurses at a bracket, in the head of an `if` or `match`, and in `List<`. Counting these here keeps it
/// from ever running out of stack.
fn too_deep(lexed: &Lexed) -> Option<Span> {
    let mut open: Vec<Token> = vec![];
    let mut previous = Token::Semicolon;
    for (index, &token) in lexed.tokens.iter().enumerate() {
        let top = open.last().copied();
        match token {
            Token::OpenBrace if previous.ends_expression() && top == Some(Token::If) => drop(open.pop()),
            Token::Greater if top == Some(Token::Less) => drop(open.pop()),
            Token::If | Token::Match => open.push(Token::If),
            Token::Less if index > 0 && matches!(lexed.word(index - 1), "List" | "Set" | "Map") => open.push(token),
            _ if token.closes() => while open.pop().is_some_and(|opener| !opener.opens()) {},
            _ => {}
        }
        if token.opens() {
            open.push(token);
        }
        // An item's own braces are not nesting.
        if open.len() > limits::DEPTH + usize::from(open.first() == Some(&Token::OpenBrace)) {
            return Some(lexed.spans[index]);
        }
        previous = token;
    }
    None
}
