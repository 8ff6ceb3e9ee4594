//! Text to tokens. Signs pasted from papers are read as meant. Signs from other languages are reported with the
//! right spelling and then read as that, so that parsing goes on.

mod plain;

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use chumsky::span::SimpleSpan;
use foldhash::HashSet;
use smallvec::SmallVec;
use unicode_normalization::char::is_combining_mark;

use super::format::Formats;
use super::habits::{ALWAYS, CONDITIONAL, EVENTUALLY, EXISTS, FOR_ALL, LEADS_TO, NO_INFINITY, NO_NEXT};
use super::string::{OPENING_QUOTES, StringLiteral, string};
use super::{Code, Diagnostic, Repair, Span, Token, explain};
use crate::limits;
use plain::lex_plain;

pub struct Lexed<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    /// One for each token.
    pub spans: Vec<Span>,

    /// The first expression that the parser cut off at the limit of depth.
    pub(super) too_deep: Cell<Option<Span>>,
    shared_names: RefCell<HashSet<Rc<str>>>,
    /// The tokens of the body of each `main` and `proc`, once that has been asked for.
    pub(super) bodies: OnceCell<Vec<Range<usize>>>,
}

impl<'a> Lexed<'a> {
    /// The text of a token, and nothing past the last.
    pub fn word(&self, index: usize) -> &'a str {
        self.spans.get(index).map_or("", |span| &self.text[span.range()])
    }

    pub(super) fn token(&self, index: usize) -> Option<Token> {
        self.tokens.get(index).copied()
    }

    /// The one copy of a name.
    pub(super) fn shared(&self, name: &str) -> Rc<str> {
        let mut names = self.shared_names.borrow_mut();
        names.get(name).cloned().unwrap_or_else(|| {
            let first = Rc::<str>::from(name);
            names.insert(first.clone());
            first
        })
    }

    /// The indexes of the tokens that start within a span.
    pub(super) fn tokens_in(&self, span: Span) -> Range<usize> {
        let first_from = |byte| self.spans.partition_point(|token| token.start < byte);
        first_from(span.start)..first_from(span.end)
    }

    /// The end of the text counts as the start of a line.
    pub(super) fn starts_line(&self, index: usize) -> bool {
        if index == 0 || index >= self.spans.len() {
            return true;
        }
        // The two tokens of `∉` have one span, and so no gap.
        let gap = self.text.get(self.spans[index - 1].end as usize..self.spans[index].start as usize);
        gap.is_some_and(|gap| gap.contains('\n'))
    }

    /// From the tokens that chumsky counts to bytes. No tokens have the span of the one before them.
    pub(super) fn span(&self, tokens: SimpleSpan) -> Span {
        let last = self.spans.get(tokens.end.saturating_sub(1)).copied().unwrap_or_default();
        match self.spans.get(tokens.start) {
            Some(first) if first.start <= last.end => first.to(last),
            _ => last,
        }
    }

    /// Whether the last token so far is a name, or an element of one, that the byte `at` follows at once.
    fn has_name_ending_at(&self, at: usize) -> bool {
        let (Some(&token), Some(span)) = (self.tokens.last(), self.spans.last()) else { return false };
        (token.is_name() || token == Token::CloseBracket) && span.end as usize == at
    }

    /// Whether digits that come next name a part or a tag, as in `t.0.1` and `swap@2`.
    pub(super) fn awaits_part(&self) -> bool {
        matches!(self.tokens.last(), Some(Token::Dot | Token::Tag))
    }

    /// Whether the last token so far ends an operand on the line of the byte `at`.
    fn has_operand_before(&self, at: usize) -> bool {
        let (Some(&token), Some(span)) = (self.tokens.last(), self.spans.last()) else { return false };
        token.ends_expression() && token != Token::CloseBrace && !self.text[span.end as usize..at].contains('\n')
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

/// A sign of another language.
struct Foreign {
    sign: &'static str,
    read_as: Token,
    fix: &'static str,
}

const FOREIGN: &[Foreign] = &[
    Foreign { sign: "&&", read_as: Token::And, fix: "write `and`" },
    Foreign { sign: "||", read_as: Token::Or, fix: "write `or`" },
    Foreign { sign: "/\\", read_as: Token::And, fix: "write `and`" },
    Foreign { sign: "\\/", read_as: Token::Or, fix: "write `or`" },
    Foreign { sign: "~>", read_as: Token::Arrow, fix: LEADS_TO },
    Foreign { sign: "===", read_as: Token::Equal, fix: "write `==`" },
    Foreign { sign: "!", read_as: Token::Not, fix: "write `not`" },
    Foreign { sign: "^", read_as: Token::Power, fix: "write `**` for a power" },
    Foreign { sign: "..=", read_as: Token::Through, fix: "write `..`, which includes both ends" },
    Foreign { sign: "←", read_as: Token::Becomes, fix: "write `:=`" },
    Foreign { sign: "+=", read_as: Token::Becomes, fix: "write it out, as in `x := x + 1`" },
    Foreign { sign: "-=", read_as: Token::Becomes, fix: "write it out, as in `x := x - 1`" },
    Foreign { sign: "*=", read_as: Token::Becomes, fix: "write it out, as in `x := x * 2`" },
];

const PRIMED: &str = "a name cannot have a prime";
const NO_PRIMES: &str = "give a field its next value with `x := x + 1`. To compare with an earlier value, keep that \
    in a field of its own, such as `old_x`";

/// Lexical errors past this many say nothing new.
const MOST_ERRORS: usize = 200;
/// In bytes.
const LONGEST_SIGN: usize = 3;

/// What one stretch of text is read as.
pub(super) struct Lexeme {
    pub length: usize,
    /// None for a space or a comment, and two for `∉`.
    pub tokens: SmallVec<[Token; 2]>,
    pub problem: Option<Problem>,
}

pub(super) struct Problem {
    pub message: String,
    pub fix: &'static str,
}

impl Lexeme {
    pub fn new(length: usize, tokens: &[Token]) -> Lexeme {
        Lexeme { length, tokens: SmallVec::from_slice(tokens), problem: None }
    }

    pub fn wrong(self, message: impl Into<String>, fix: &'static str) -> Lexeme {
        Lexeme { problem: Some(Problem { message: message.into(), fix }), ..self }
    }
}

/// `None` means that the text passes a limit, which is then the first of the diagnostics.
pub fn lex<'a>(text: &'a str, diagnostics: &mut Vec<Diagnostic>) -> Option<Lexed<'a>> {
    lex_with(lex_plain, text, diagnostics)
}

/// `shortcut` reads on from a byte for as long as it can, and returns where it has stopped.
fn lex_with<'a>(
    shortcut: fn(&mut Lexed, usize) -> usize,
    text: &'a str,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Lexed<'a>> {
    if text.len() > limits::SOURCE_BYTES {
        diagnostics.push(Diagnostic::new(Code::Limit, Span::default(), "the source passes the limit of 16 MiB"));
        return None;
    }
    let mut lexed = Lexed {
        text,
        tokens: vec![],
        spans: vec![],
        too_deep: Cell::new(None),
        shared_names: RefCell::default(),
        bodies: OnceCell::new(),
    };
    let mut at = 0;
    let mut formats = Formats::default();
    loop {
        if !formats.is_open() {
            at = shortcut(&mut lexed, at);
        }
        let Some(Lexeme { length, tokens, problem }) = formats.lexeme_at(&mut lexed, &mut at, diagnostics) else {
            break;
        };
        let span = Span { start: at as u32, end: (at + length) as u32 };
        if let Some(Problem { message, fix }) = problem
            && diagnostics.len() < MOST_ERRORS
        {
            let repair = Repair::of_lexeme(&text[span.range()], &tokens, span);
            diagnostics.push(Diagnostic::new(Code::Syntax, span, message).fix(fix).repair(repair));
        }
        for &token in &tokens {
            lexed.tokens.push(token);
            lexed.spans.push(span);
        }
        at += length;
    }
    if let Some(span) = too_deep(&lexed) {
        diagnostics.insert(0, explain::too_deep(span));
        return None;
    }
    Some(lexed)
}

/// Of anything but an f-string. `None` at the end of the text.
pub(super) fn lexeme_at(lexed: &Lexed, at: usize) -> Option<Lexeme> {
    let rest = &lexed.text[at..];
    let first = rest.chars().next()?;
    let rest_of_line = || Lexeme::new(rest.find('\n').unwrap_or(rest.len()), &[]);
    Some(if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}') {
        Lexeme::new(rest.len() - rest[first.len_utf8()..].trim_start_matches(' ').len(), &[])
    } else if first == '#' {
        rest_of_line()
    } else if !lexed.awaits_part()
        && let Some(length) = real_length(rest)
    {
        Lexeme::new(length, &[Token::Real])
    } else if is_name_character(first) {
        word(rest, first)
    } else if OPENING_QUOTES.contains(first) || matches!(first, '\'' | '‘') {
        let StringLiteral { length, content } = string(rest);
        let lexeme = Lexeme { problem: content.err(), ..Lexeme::new(length, &[Token::String]) };
        if first != '\'' || !lexed.has_name_ending_at(at) {
            lexeme
        } else if lexed.word(lexed.tokens.len() - 1) == "f"
            && rest[..length].contains('{')
            && rest[..length].ends_with('\'')
        {
            lexeme.wrong("a string stands between double quotes", "write f\"…\"")
        } else {
            lexeme.wrong(PRIMED, NO_PRIMES)
        }
    } else if rest.starts_with("//= ") && lexed.has_operand_before(at) {
        Lexeme::new(3, &[Token::Becomes]).wrong("`//=` is not part of the language", "write it out, as in `x := x / 2`")
    } else if let Some(comment) = rest.strip_prefix("//") {
        let is_division = lexed.has_operand_before(at) && !reads_as_prose(comment);
        let lexeme = if is_division { Lexeme::new(2, &[Token::Slash]) } else { rest_of_line() };
        lexeme.wrong("`//` is not part of the language", "`/` already rounds down, and `#` starts a comment")
    } else if rest.starts_with("/*") {
        let length = rest.find("*/").map_or(rest.len(), |end| end + 2);
        Lexeme::new(length, &[]).wrong("`/*` is not part of the language", "`#` starts a comment")
    } else {
        sign(rest, first)
    })
}

pub fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

/// Of the real that starts `text`: digits with a fraction, an exponent or both.
fn real_length(text: &str) -> Option<usize> {
    fn after_digits(text: &str) -> Option<&str> {
        let is_digit = |c: char| c.is_ascii_digit();
        text.starts_with(is_digit).then(|| text.trim_start_matches(|c| is_digit(c) || c == '_'))
    }
    let after_whole = after_digits(text)?;
    let after_fraction = after_whole.strip_prefix('.').and_then(after_digits).unwrap_or(after_whole);
    let exponent = after_fraction.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    let rest = exponent.and_then(after_digits).unwrap_or(after_fraction);
    (rest.len() < after_whole.len() && !rest.starts_with(is_name_character)).then_some(text.len() - rest.len())
}

/// The name, keyword or number that starts `text`.
fn word(text: &str, first: char) -> Lexeme {
    let word = &text[..text.find(|c| !is_name_character(c)).unwrap_or(text.len())];
    if first.is_ascii_digit() && word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_') {
        return Lexeme::new(word.len(), &[Token::Integer]);
    }
    let lexeme = Lexeme::new(word.len(), &[Token::spelled(word).unwrap_or(Token::Name)]);
    if first.is_numeric() {
        let message = format!("`{word}` is neither a number nor a name");
        let fix = if first.is_ascii() {
            "a name does not start with a digit, and numbers are decimal"
        } else {
            "write a number with the plain digits 0 to 9"
        };
        return lexeme.wrong(message, fix);
    }
    lexeme
}

/// The longest sign that starts `text`.
fn sign(text: &str, first: char) -> Lexeme {
    if !first.is_ascii()
        && let Some((_, tokens)) = PASTED.iter().find(|(sign, _)| *sign == first)
    {
        return Lexeme::new(first.len_utf8(), tokens);
    }

    if !text.starts_with("!=")
        && let Some(Foreign { sign, read_as, fix }) = FOREIGN.iter().find(|foreign| text.starts_with(foreign.sign))
    {
        return Lexeme::new(sign.len(), &[*read_as]).wrong(format!("`{sign}` is not part of the language"), fix);
    }
    for length in (1..=LONGEST_SIGN).rev() {
        if let Some(token) = text.get(..length).and_then(Token::spelled) {
            return Lexeme::new(length, &[token]);
        }
    }
    let message = format!("`{first}` (U+{:04X}) is not part of the language", first as u32);
    let fix = match first {
        '∀' => FOR_ALL,
        '∃' => EXISTS,
        '∞' => NO_INFINITY,
        '?' => CONDITIONAL,
        '□' | '◻' => ALWAYS,
        '◇' | '◊' | '⋄' => EVENTUALLY,
        '↝' | '⇝' => LEADS_TO,
        '○' | '◯' => NO_NEXT,
        '′' | '’' => NO_PRIMES,
        '\u{2010}'..='\u{2015}' => "write `-`",
        '…' => "write `..`",
        '«' | '»' | '「' | '」' => "a string stands between double quotes, as in \"…\"",
        '！'..='～' | '。' | '、' | '【' | '】' => {
            "this is a full-width sign, so type the plain one in its place"
        }
        _ if text.starts_with("```") => "a file holds the program alone, so remove this line",
        _ if text.starts_with("\\A ") || text.starts_with("\\forall") => FOR_ALL,
        _ if text.starts_with("\\E ") || text.starts_with("\\exists") => EXISTS,
        _ => "remove it, or put it in a string or a comment",
    };
    Lexeme::new(first.len_utf8(), &[Token::Invalid]).wrong(message, fix)
}

/// Whether a line starts with two plain words, as a comment does and an operand does not.
fn reads_as_prose(text: &str) -> bool {
    let line = text.chars().take_while(|&c| c != '\n').take(80).collect::<String>();
    let is_word = |word: &str| word.chars().all(char::is_alphabetic) && Token::spelled(word).is_none();
    line.split_whitespace().take(2).filter(|word| is_word(word)).count() == 2
}

/// Where the parser recurses.
#[derive(Clone, Copy, PartialEq)]
enum Nesting {
    Bracket(Token),
    /// Of an `if` or a `match`, up to its `{`, or of a guard, up to its `=>`.
    Head,
    /// As in `List<`.
    TypeArguments,
}

/// The first token that is nested too deeply. Counting here keeps the parser from ever running out of stack.
fn too_deep(lexed: &Lexed) -> Option<Span> {
    let mut open: Vec<Nesting> = vec![];
    let mut previous = Token::Semicolon;
    for (index, &token) in lexed.tokens.iter().enumerate() {
        let ends_innermost = match open.last() {
            Some(Nesting::Head) => token == Token::FatArrow || token == Token::OpenBrace && previous.ends_expression(),
            Some(Nesting::TypeArguments) => token == Token::Greater,
            Some(Nesting::Bracket(_)) | None => false,
        };
        if ends_innermost {
            open.pop();
        }
        if token.opens() {
            open.push(Nesting::Bracket(token));
        } else if token.closes() {
            while matches!(open.pop(), Some(Nesting::Head | Nesting::TypeArguments)) {}
        } else if matches!(token, Token::If | Token::Match) {
            open.push(Nesting::Head);
        } else if token == Token::Less && index > 0 && matches!(lexed.word(index - 1), "List" | "Set" | "Map") {
            open.push(Nesting::TypeArguments);
        }
        // An item's own braces are not nesting.
        let is_in_item = open.first() == Some(&Nesting::Bracket(Token::OpenBrace));
        if open.len() > limits::DEPTH + usize::from(is_in_item) {
            return Some(lexed.spans[index]);
        }
        previous = token;
    }
    None
}
