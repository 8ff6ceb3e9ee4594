//! The fix of a diagnostic, where it is exact enough for an editor to make.

use super::failure::Failure;
use super::{Diagnostic, ITEM_WORDS, Lexed, Span, Token as T, is_word_of_language, nearest};

#[derive(Clone, Debug, PartialEq)]
pub enum Repair {
    /// In place of the first name in the diagnostic's span. One with a tag replaces all of the span.
    Name(String),
    /// An empty span inserts, and an empty text removes.
    Replace { span: Span, text: String },
    /// Around the diagnostic's span.
    Wrap { before: &'static str, after: &'static str },
    /// The span is a sign such as `+=`, and its statement is written out with `:=`.
    WriteOut,
    /// It goes before the item that the diagnostic is in.
    AddItem(String),
}

impl Diagnostic {
    pub fn repair(self, repair: impl Into<Option<Repair>>) -> Diagnostic {
        Diagnostic { repair: repair.into().map(Box::new), ..self }
    }
}

impl Repair {
    pub fn replace(span: Span, text: impl Into<String>) -> Repair {
        Repair::Replace { span, text: text.into() }
    }

    pub fn insert(at: u32, text: impl Into<String>) -> Repair {
        Repair::replace(Span { start: at, end: at }, text)
    }

    /// For an unknown name that other languages have for something built in.
    pub fn of_foreign_name(name: &str) -> Option<Repair> {
        let own = match name.to_lowercase().as_str() {
            "string" | "char" | "text" => "Str",
            "integer" | "i32" | "i64" | "long" => "Int",
            "boolean" => "Bool",
            "float" | "real" | "double" | "f32" | "f64" | "decimal" => "Real",
            "pi" | "π" => "pi",
            "length" | "size" | "strlen" => "len",
            "strip" => "trim",
            "print" | "println" | "writeln" | "puts" => "print",
            "write" => "write",
            "read" => "read",
            _ => return None,
        };
        (own != name).then(|| Repair::Name(own.into()))
    }

    /// For a word of another language that is not a name there.
    pub(super) fn of_foreign_word(word: &str, span: Span) -> Option<Repair> {
        let lower = word.to_lowercase();
        let own = match lower.as_str() {
            "elif" | "elsif" | "elseif" => "else if",
            "mod" => "%",
            "div" => "/",
            "pass" | "nop" | "noop" => "skip",
            "var" | "val" | "const" | "auto" | "local" => "let",
            lower if lower != word && (is_word_of_language(lower) || lower == "print") => lower,
            _ => return None,
        };
        Some(Repair::replace(span, own))
    }

    /// For what the lexer has refused, and read as `tokens`.
    pub(super) fn of_lexeme(written: &str, tokens: &[T], span: Span) -> Option<Repair> {
        let quoted = written.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        Some(match tokens {
            [] if written.starts_with("//") => Repair::replace(Span { end: span.start + 2, ..span }, "#"),
            [T::Becomes] if written.ends_with('=') => Repair::WriteOut,
            [T::String] => Repair::replace(span, format!("\"{}\"", quoted.filter(|text| !text.contains('"'))?)),
            [sign @ (T::And | T::Or | T::Not | T::Equal | T::Power | T::Through | T::Becomes | T::Slash)] => {
                Repair::replace(span, sign.spelling())
            }
            _ => return None,
        })
    }

    /// For a token that does not fit.
    pub(super) fn of_failure(failure: &Failure, lexed: &Lexed) -> Option<Repair> {
        let at = failure.at;
        let found = lexed.token(at)?;
        let span = lexed.spans[at];
        let previous = lexed.spans[at.saturating_sub(1)];
        let before = lexed.word(at.saturating_sub(1));
        let next = lexed.token(at + 1);
        let expects = |token| failure.expects(token);
        let text = match found {
            T::Is | T::Equal if expects(T::Becomes) => ":=",
            T::Is if expects(T::AnOperator) => "==",
            T::Becomes | T::Equal if expects(T::Is) => "=",
            T::Less if next == Some(T::Minus) && expects(T::Becomes) => {
                return Some(Repair::replace(span.to(lexed.spans[at + 1]), ":="));
            }
            T::Greater if before == "<" => return Some(Repair::replace(previous.to(span), "!=")),
            T::Join if expects(T::Becomes) && at > 1 && lexed.stands_apart(at - 1) => {
                return Some(Repair::replace(span, format!(" := {before} + 1")));
            }
            T::Colon if expects(T::AType) => "",
            T::FatArrow | T::Greater if expects(T::Arrow) => "->",
            T::Arrow | T::Colon if expects(T::FatArrow) => "=>",
            T::Comma if expects(T::Bar) && !expects(T::FatArrow) => " |",
            T::Semicolon if expects(T::Comma) && !expects(T::Becomes) => ",",
            T::Semicolon if expects(T::AnItem) => "",
            T::Name if expects(T::AnItem) => nearest(lexed.word(at), ITEM_WORDS.iter().copied())?,
            T::Name if expects(T::Comma) && next == Some(T::Colon) => return Some(Repair::insert(previous.end, ",")),
            _ => return None,
        };
        Some(Repair::replace(span, text))
    }

    /// For a round or square bracket that is still open where its line or its statement ends.
    pub(super) fn of_open_bracket(failure: &Failure, lexed: &Lexed) -> Option<Repair> {
        let at = failure.at;
        let has_ended =
            lexed.starts_line(at) || matches!(lexed.tokens[at], T::OpenBrace | T::CloseBrace | T::Semicolon);
        let closer =
            [T::CloseParen, T::CloseBracket].into_iter().find(|&closer| has_ended && failure.expects(closer))?;
        Some(Repair::insert(lexed.spans.get(at.checked_sub(1)?)?.end, closer.spelling()))
    }

    /// Closes a brace after the last line that is indented under its own.
    pub(super) fn closing(brace: usize, lexed: &Lexed) -> Option<Repair> {
        let margin = (0..=brace).rev().find_map(|at| lexed.indentation(at))?;
        let is_outside = |&at: &usize| lexed.indentation(at).is_some_and(|indentation| indentation <= margin);
        let last = lexed.spans[(brace + 1..lexed.tokens.len()).find(is_outside).unwrap_or(lexed.tokens.len()) - 1];
        let rest_of_line = lexed.text[last.end as usize..].lines().next().unwrap_or("");
        Some(Repair::insert(last.end + rest_of_line.len() as u32, format!("\n{}}}", " ".repeat(margin))))
    }
}
