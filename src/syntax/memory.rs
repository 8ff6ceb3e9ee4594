//! Whether there is memory for the trees of a text. An allocation that fails ends the program, so this asks first.

use super::recovery::item_starts_at;
use super::{Code, Diagnostic, Lexed, Span, Token as T, lex};

/// A text that needs less is not worth asking for.
const LITTLE: usize = 32 << 20;
/// No token counts for more, for each of its bytes.
const MOST_FOR_A_BYTE: usize = 420;
/// The allocator takes its memory in large pieces.
const SPARE: usize = 128 << 20;
/// From this many elements on, the checker keeps only the values of a list or a set of constants.
pub const LONG_LITERAL: usize = 1 << 10;

/// The refusal of a text whose trees would pass what the system lets this process have, as under `ulimit -v`.
pub fn shortage(lexed: &Lexed) -> Option<Diagnostic> {
    if lexed.text.len() < LITTLE / MOST_FOR_A_BYTE {
        return None;
    }
    let needed = estimate(lexed);
    // The tokens are let go of before the peak.
    let held = lexed.tokens.capacity() * size_of::<T>() + lexed.spans.capacity() * size_of::<Span>();
    if needed < LITTLE || is_available(needed.saturating_add(SPARE).saturating_sub(held)) {
        return None;
    }
    let message =
        format!("checking this takes about {} MiB, which passes the limit on this process's memory", needed >> 20);
    Some(
        Diagnostic::new(Code::Limit, Span::default(), message)
            .fix("allow it more, or compute the data in place of writing it out"),
    )
}

/// The refusal of a text whose trees would take more than `bytes`, unless they take little in any case.
pub fn trees_past(text: &str, bytes: u64) -> Option<Diagnostic> {
    let needed = estimate(&lex(text, &mut vec![])?) as u64;
    let limit = bytes.max(LITTLE as u64);
    let message =
        format!("checking this takes about {} MiB, which passes the limit of {} MiB", needed >> 20, limit >> 20);
    (needed > limit).then(|| Diagnostic::new(Code::Limit, Span::default(), message))
}

/// The memory is never touched, so this costs none.
fn is_available(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let is_granted = trial.try_reserve_exact(bytes).is_ok();
    // An allocation that nothing uses may be optimised away.
    std::hint::black_box(&trial);
    is_granted
}

/// What the estimate knows of the text since a bracket opened.
#[derive(Default)]
struct Bracket {
    holds_statements: bool,
    /// It has more than literals, at any depth.
    holds_code: bool,
    has_keys: bool,
    commas: usize,
    /// The brackets directly within it.
    inner: usize,
}

impl Bracket {
    /// The bytes that were counted for the expressions of its elements and their types, if those are not kept.
    fn saving(&self, closer: T) -> usize {
        let is_collection = closer != T::CloseParen && !self.has_keys;
        let is_folded = is_collection && !self.holds_code && self.commas >= LONG_LITERAL;
        if is_folded { 50 * self.commas + 130 * self.inner } else { 0 }
    }
}

/// The bytes of the syntax tree and the checked tree together, which is the peak. The figures are measured on files
/// that repeat one form, and rounded up.
fn estimate(lexed: &Lexed) -> usize {
    let mut total = 0usize;
    let mut open: Vec<Bracket> = vec![];
    for (at, &token) in lexed.tokens.iter().enumerate() {
        let previous = if at == 0 { T::Semicolon } else { lexed.tokens[at - 1] };
        let follows_operand = previous.ends_expression();
        let opens_block = token == T::OpenBrace && (follows_operand || matches!(previous, T::Else | T::FatArrow));
        let length = lexed.spans[at].range().len();
        if token.opens() {
            open.push(Bracket { holds_statements: opens_block, holds_code: follows_operand, ..Bracket::default() });
        } else if token.closes() {
            let closed = open.pop().unwrap_or_default();
            total = total.saturating_sub(closed.saving(token));
            if let Some(outer) = open.last_mut() {
                outer.holds_code |= closed.holds_code;
                outer.inner += 1;
            }
        } else if let Some(bracket) = open.last_mut() {
            match token {
                T::Comma => bracket.commas += 1,
                T::Colon => bracket.has_keys = true,
                T::Integer | T::String | T::True | T::False => {}
                T::Minus if !follows_operand => {}
                _ => bracket.holds_code = true,
            }
        }
        total = total.saturating_add(match token {
            _ if token.starts_item() && item_starts_at(lexed, at) => 750,
            _ if token.is_name() => 150 + 12 * length,
            T::Integer | T::Real => 125 + 25 * length,
            T::String | T::FormatText => 260 + 8 * length,
            T::OpenBrace if opens_block => 80,
            T::OpenParen if follows_operand => 80,
            T::OpenBracket if follows_operand => 290,
            T::OpenBrace => 420,
            T::OpenBracket | T::OpenParen if previous.opens() => 390,
            T::OpenBracket | T::OpenParen => 310,
            T::Let | T::For => 320,
            T::Minus if !follows_operand => 220,
            T::Join | T::Bar | T::Ampersand => 260,
            T::Comma if open.last().is_some_and(|bracket| bracket.holds_statements) => 70,
            T::Becomes | T::Dot => 110,
            T::Comma | T::Colon | T::Semicolon | T::Is | T::Arrow | T::Tag => 0,
            // A run of them is skipped as one.
            T::Invalid if previous == T::Invalid => 0,
            _ if token.closes() => 0,
            _ => 150,
        });
    }
    total
}
