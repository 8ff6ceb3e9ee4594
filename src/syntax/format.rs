//! The tokens of `f"{name} has {x:.2}"`: its quotes, its stretches of text, and in each hole those of an expression.
//!
//! A hole may hold strings, so where an f-string ends shows only when all of it has been read. One that is still open
//! at the end of its line is taken back, and becomes one wrong string.

use super::lexer::{self, Lexeme, Problem, is_name_character};
use super::string::{OPENING_QUOTES, closing_quotes, escape, string, unclosed};
use super::{Diagnostic, Lexed, Token as T};

/// How many tokens before an `f`, and how many bytes after its string, are searched for the arms of a `match`.
const REACH: usize = 10_000;

/// What the lexer keeps from one token to the next.
#[derive(Default)]
pub struct Formats {
    /// The innermost is last.
    open: Vec<Open>,
    /// Of the outermost one that is open.
    start: Start,
    /// The end of the last line that left one open. No other is tried on that line, which keeps lexing linear.
    broken_until: usize,
    has_name_f: Option<bool>,
}

struct Open {
    closers: &'static str,
    /// `None` in its text.
    hole: Option<Hole>,
}

/// What is open within a hole.
#[derive(Default)]
struct Hole {
    braces: usize,
    /// Of any kind.
    brackets: usize,
}

#[derive(Clone, Copy, Default)]
struct Start {
    byte: usize,
    tokens: usize,
    diagnostics: usize,
}

impl Formats {
    /// Whether the lexer is within an f-string.
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// What the text has at the byte `at`, and `None` at its end. It may first take back what it gave, moving `at` back.
    pub fn lexeme_at(
        &mut self,
        lexed: &mut Lexed,
        at: &mut usize,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Option<Lexeme> {
        let rest = &lexed.text[*at..];
        if let Some(innermost) = self.open.last_mut() {
            match &mut innermost.hole {
                _ if rest.is_empty() || rest.starts_with('\n') => return Some(self.take_back(lexed, at, diagnostics)),
                None => return Some(self.in_text(rest)),
                Some(Hole { braces: 0, .. }) if rest.starts_with('}') => {
                    innermost.hole = None;
                    return Some(Lexeme::new(1, &[T::CloseBrace]));
                }
                Some(Hole { brackets: 0, .. }) if rest.starts_with(':') => return Some(decimals(rest)),
                Some(_) => {}
            }
        }
        if let Some(quote) = rest.strip_prefix('f').and_then(|rest| rest.chars().next())
            && OPENING_QUOTES.contains(quote)
            && !lexed.awaits_part()
            && !self.ends_arm(lexed, rest)
        {
            if *at < self.broken_until {
                return Some(as_one_string(rest));
            }
            if self.open.is_empty() {
                self.start = Start { byte: *at, tokens: lexed.tokens.len(), diagnostics: diagnostics.len() };
            }
            self.open.push(Open { closers: closing_quotes(quote), hole: None });
            return Some(Lexeme::new(1 + quote.len_utf8(), &[T::FormatStart]));
        }
        let lexeme = lexer::lexeme_at(lexed, *at)?;
        if let (Some(Open { hole: Some(hole), .. }), &[token]) = (self.open.last_mut(), &lexeme.tokens[..]) {
            hole.braces = hole.braces + usize::from(token == T::OpenBrace) - usize::from(token == T::CloseBrace);
            hole.brackets = (hole.brackets + usize::from(token.opens())).saturating_sub(usize::from(token.closes()));
        }
        Some(lexeme)
    }

    fn in_text(&mut self, rest: &str) -> Lexeme {
        let innermost = self.open.last_mut().expect("text is within an f-string");
        let Stretch { length, problem, .. } = stretch(rest, innermost.closers);
        if length > 0 {
            return Lexeme { problem, ..Lexeme::new(length, &[T::FormatText]) };
        }
        if rest.starts_with('{') {
            innermost.hole = Some(Hole::default());
            return Lexeme::new(1, &[T::OpenBrace]);
        }
        self.open.pop();
        Lexeme::new(rest.chars().next().map_or(0, char::len_utf8), &[T::FormatEnd])
    }

    fn take_back(&mut self, lexed: &mut Lexed, at: &mut usize, diagnostics: &mut Vec<Diagnostic>) -> Lexeme {
        let problem = if self.open[0].hole.is_some() {
            let fix = "end the expression with `}`, or write `{{` for a brace. A string in it needs no `\\` before its quotes";
            Problem { message: "a `{` in this string is not closed".into(), fix }
        } else {
            unclosed()
        };
        self.open.clear();
        self.broken_until = std::mem::replace(at, self.start.byte);
        lexed.tokens.truncate(self.start.tokens);
        lexed.spans.truncate(self.start.tokens);
        diagnostics.truncate(self.start.diagnostics);
        Lexeme { problem: Some(problem), ..as_one_string(&lexed.text[*at..]) }
    }

    /// Whether the `f` that starts `rest` is a name. Arms need no commas, so `"a" => f"b" => 2` is two of them.
    fn ends_arm(&mut self, lexed: &Lexed, rest: &str) -> bool {
        let (quoted, after) = rest.split_at(as_one_string(rest).length);
        let mut after = after[..after.floor_char_boundary(REACH)].trim_start();
        while after.starts_with('#') {
            after = after.split_once('\n').map_or("", |(_, below)| below.trim_start());
        }
        if !after.starts_with("=>") && !after.starts_with('⇒') {
            return false;
        }
        // The arrow of `f"{join(xs, "=>")}"` is more likely text.
        let may_be_in_hole = quoted.matches('{').count() > quoted.matches('}').count();
        (!may_be_in_hole || *self.has_name_f.get_or_insert_with(|| has_name_f(lexed.text))) && is_in_body_of_arm(lexed)
    }
}

fn as_one_string(text: &str) -> Lexeme {
    Lexeme::new(1 + string(&text[1..]).length, &[T::String])
}

/// Whether `f` stands anywhere as a word that no string follows.
fn has_name_f(text: &str) -> bool {
    text.match_indices('f').any(|(at, _)| {
        !text[..at].ends_with(is_name_character)
            && !text[at + 1..].starts_with(|c| is_name_character(c) || OPENING_QUOTES.contains(c))
    })
}

/// Whether the tokens so far end after an arm's `=>`, and not in its guard, which is an `if` without an `else`.
fn is_in_body_of_arm(lexed: &Lexed) -> bool {
    let mut closed = 0;
    let mut elses = 0;
    for &token in lexed.tokens.iter().rev().take(REACH) {
        match token {
            _ if token.closes() => closed += 1,
            _ if closed > 0 => closed -= usize::from(token.opens()),
            _ if token.opens() => return false,
            T::Else => elses += 1,
            T::If if elses > 0 => elses -= 1,
            T::If => return false,
            T::FatArrow => return true,
            _ => {}
        }
    }
    true
}

/// From the `:` that starts `text` to the end of its hole.
fn decimals(text: &str) -> Lexeme {
    let mut braces = 1;
    let ends_hole = |c| {
        braces = braces + usize::from(c == '{') - usize::from(c == '}');
        braces == 0 || matches!(c, '"' | '\n')
    };
    let written = &text[..text.find(ends_hole).unwrap_or(text.len())];
    let lexeme = Lexeme::new(written.len(), &[T::Decimals]);
    if digits_of_decimals(written).is_some() {
        return lexeme;
    }
    let fix = "write `{x:.2}` for two decimals, or `{fixed(x, n)}` for n";
    lexeme.wrong("only a point and a number of decimals may follow `:` here", fix)
}

/// The `2` of `:.2`. `None` means that the lexer has reported the token.
pub fn digits_of_decimals(token: &str) -> Option<&str> {
    let digits = token.trim_end().strip_prefix(":.")?;
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

/// Text up to a hole, a closing quote or the end of the line.
struct Stretch {
    /// In bytes.
    length: usize,
    content: String,
    problem: Option<Problem>,
}

/// What a token of text says.
pub fn text_content(token: &str) -> String {
    stretch(token, "").content
}

fn stretch(text: &str, closers: &str) -> Stretch {
    let mut chars = text.chars();
    let mut content = String::new();
    let mut problem = None;
    loop {
        let length = text.len() - chars.as_str().len();
        match chars.next() {
            Some(brace @ ('{' | '}')) if chars.as_str().starts_with(brace) => content.extend(chars.next()),
            Some('}') => {
                problem =
                    Some(Problem { message: "this string has a `}` with no `{`".into(), fix: "write `}}` for a brace" })
            }
            Some('\\') if !chars.as_str().starts_with('\n') => match escape(&mut chars) {
                Ok(c) => content.push(c),
                Err(unknown) => problem = Some(unknown),
            },
            Some(c) if !matches!(c, '{' | '\n') && !closers.contains(c) => content.push(c),
            Some(_) | None => return Stretch { length, content, problem },
        }
    }
}
