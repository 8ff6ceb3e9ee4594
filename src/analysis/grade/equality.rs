//! When two results count as equal.

use super::TextRule;
use crate::analysis::{Ending, Transcript};
use crate::interpretation::PROMPT_MARK;
use crate::value::{Type, Value};

/// Reals are equal if they differ by less than this much of their size, or by less than the second.
const RELATIVE: f64 = 1e-9;
const ABSOLUTE: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Equality<'a> {
    /// Of the outputs.
    pub ty: &'a Type,
    pub text: TextRule,
}

/// The work that was allowed is done.
pub struct Spent;

impl Equality<'_> {
    /// The first of `results` that equals none of `others`, which are in order. It takes its work from `work_left`.
    pub fn first_unmatched<'r>(
        self,
        results: &'r [Transcript],
        others: &[Transcript],
        work_left: &mut u64,
    ) -> Result<Option<&'r Transcript>, Spent> {
        'results: for result in results {
            let Err(place) = others.binary_search(result) else { continue };
            let work = result.outputs.iter().map(|output| 1 + output.weight() / 16).sum::<u64>();
            // One that is nearly equal is most likely next to where an equal one would be.
            let nearest = place.saturating_sub(1);
            for other in others[nearest..].iter().chain(&others[..nearest]) {
                if self.of_results(result, other) {
                    continue 'results;
                }
                *work_left = work_left.checked_sub(work).ok_or(Spent)?;
            }
            return Ok(Some(result));
        }
        Ok(None)
    }

    fn of_results(self, a: &Transcript, b: &Transcript) -> bool {
        let are_equal = |(index, (own, other)): (usize, (&Value, &Value))| {
            let asks = a.ending == Ending::Waiting || index + 1 < a.outputs.len();
            if self.text == TextRule::Loose && *self.ty == Type::Str {
                own == other
                    || are_loosely_equal(
                        &own.characters().collect::<String>(),
                        &other.characters().collect::<String>(),
                        asks,
                    )
            } else {
                are_close(self.ty, own, other)
            }
        };
        a.ending == b.ending
            && a.outputs.len() == b.outputs.len()
            && a.outputs.iter().zip(&b.outputs).enumerate().all(are_equal)
    }
}

fn are_close_reals(x: f64, y: f64) -> bool {
    (x - y).abs() < ABSOLUTE.max(RELATIVE * x.abs().max(y.abs()))
}

/// Equal but for the last digits of reals.
fn are_close(ty: &Type, a: &Value, b: &Value) -> bool {
    let of_parts =
        |types: &[Type], a: &[Value], b: &[Value]| (0..types.len()).all(|at| are_close(&types[at], &a[at], &b[at]));
    match ty {
        _ if ty.is_scalar() && a == b => true,
        Type::Real => are_close_reals(a.to_f64(), b.to_f64()),
        Type::Tuple(product) => of_parts(&product.parts, a.parts(), b.parts()),
        Type::Enum(sum) => {
            let payload = &sum.variants[a.variant_number()].payload;
            a.variant_number() == b.variant_number() && sum.descend(|| of_parts(payload, a.payload(), b.payload()))
        }
        Type::List(element) | Type::Set(element) => {
            a.len() == b.len() && a.elements().zip(b.elements()).all(|(a, b)| are_close(element, &a, &b))
        }
        Type::Map(entry) => {
            let are_close = |(a, b): ((&Value, &Value), (&Value, &Value))| {
                are_close(&entry.key, a.0, b.0) && are_close(&entry.value, a.1, b.1)
            };
            a.len() == b.len() && a.map().iter().zip(b.map().iter()).all(are_close)
        }
        Type::Int(_) | Type::Bool | Type::Str | Type::Braces | Type::Hole => a == b,
    }
}

/// `asks` is whether an input follows. Each text counts with or without its prompt, as the other file may print the
/// same words in another way.
fn are_loosely_equal(a: &str, b: &str, asks: bool) -> bool {
    let readings = |text| [Some(text), asks.then(|| without_prompt(text))].into_iter().flatten().map(pieces);
    let of_b: Vec<Vec<Piece>> = readings(b).collect();
    readings(a).any(|own| of_b.contains(&own))
}

/// A `read` that has no prompt of its own takes the last line for one, if that is unfinished or `asks`.
fn without_prompt(text: &str) -> &str {
    if let Some((before, _)) = text.rsplit_once(PROMPT_MARK) {
        return before;
    }
    let last_line = text.trim_end().rsplit('\n').next().unwrap_or_default();
    let asking = if asks(last_line) { text.trim_end() } else { text };
    asking.rsplit_once('\n').map_or("", |(before, _)| before)
}

/// Any other line may be an answer to the input before, as `Too high` is.
fn asks(line: &str) -> bool {
    const REQUESTS: [&str; 5] = ["enter", "give", "input", "please", "type"];
    let first_word = line.split_whitespace().next().unwrap_or_default();
    line.ends_with(['?', ':']) || REQUESTS.iter().any(|request| first_word.eq_ignore_ascii_case(request))
}

enum Piece {
    Character(char),
    /// A sign, digits, a point and an exponent, as they were written.
    Number(String),
}

impl PartialEq for Piece {
    fn eq(&self, other: &Piece) -> bool {
        match (self, other) {
            (Piece::Character(a), Piece::Character(b)) => a == b,
            (Piece::Number(a), Piece::Number(b)) => match (whole_number(a), whole_number(b), a.parse(), b.parse()) {
                (Some(a), Some(b), ..) => a == b,
                (.., Ok(x), Ok(y)) => a == b || are_close_reals(x, y),
                _ => false,
            },
            (Piece::Character(_), Piece::Number(_)) | (Piece::Number(_), Piece::Character(_)) => false,
        }
    }
}

/// Whether it is negative, and its digits. Integers are compared exactly, however long they are.
fn whole_number(text: &str) -> Option<(bool, &str)> {
    let digits = text.trim_start_matches('-').trim_start_matches('0');
    digits.bytes().all(|byte| byte.is_ascii_digit()).then_some((text.starts_with('-') && !digits.is_empty(), digits))
}

/// White space parts two numbers, and is otherwise dropped.
fn pieces(text: &str) -> Vec<Piece> {
    // By way of capitals, so that `ß` is `ss`.
    let text = text.to_uppercase();
    let mut rest = text.as_str();
    let mut pieces = vec![];
    let mut follows_word = false;
    while let Some(first) = rest.chars().next() {
        let length = if first == '.' && follows_word { 0 } else { length_of_number(rest) };
        if length > 0 {
            let minus = pieces.pop_if(|last| matches!(last, Piece::Character('-')));
            pieces.push(Piece::Number(format!("{}{}", if minus.is_some() { "-" } else { "" }, &rest[..length])));
        } else if !first.is_whitespace() && first != PROMPT_MARK {
            pieces.push(Piece::Character(first));
        }
        follows_word = length > 0 || first.is_alphabetic() || first == '.';
        rest = &rest[length.max(first.len_utf8())..];
    }
    pieces
}

/// Of the unsigned number that a text in capitals starts with, or 0.
fn length_of_number(text: &str) -> usize {
    let digits_from = |start: usize| text.bytes().skip(start).take_while(u8::is_ascii_digit).count();
    let mut length = digits_from(0);
    for leads in [&["."][..], &["E", "E+", "E-"]] {
        let fits = |lead: &&&str| text[length..].starts_with(**lead) && digits_from(length + lead.len()) > 0;
        if let Some(lead) = leads.iter().find(fits).filter(|lead| length > 0 || **lead == ".") {
            length += lead.len() + digits_from(length + lead.len());
        }
    }
    length
}

/// The result as the file gives it.
pub fn without_marks(result: &Transcript) -> Transcript {
    let plain = |text: &Value| Value::string(&text.characters().filter(|&c| c != PROMPT_MARK).collect::<String>());
    Transcript { outputs: result.outputs.iter().map(plain).collect(), ending: result.ending }
}
