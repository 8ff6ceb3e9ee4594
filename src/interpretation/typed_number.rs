//! Numbers as people type them: `70.5`, `.5`, `70,5`, `+7`, or in the digits and signs of another keyboard.

use std::borrow::Cow;

use crate::syntax::{Code, Diagnostic, LARGEST_REAL, Span};
use crate::value::real::{self, Undefined};
use crate::value::{Type, Value, decimal};

/// Of the scripts whose keyboards type digits of their own: Arabic, Persian, Devanagari, Bengali, Thai and Burmese.
const ZEROS: [char; 6] = ['\u{660}', '\u{6f0}', '\u{966}', '\u{9e6}', '\u{e50}', '\u{1040}'];
/// From an ASCII character to its full-width form.
const FULL_WIDTH_OFFSET: u32 = '０' as u32 - '0' as u32;
/// What may stand between digits, to mark decimals or thousands.
const MARKS: [char; 4] = ['.', ',', ' ', '\''];
const SIGNS: [char; 2] = ['+', '-'];

/// `None` for a character that is invisible, such as the marks of direction that a calculator copies with its result.
fn ascii_for(character: char) -> Option<char> {
    let digit = |zero: char| char::from_digit(u32::from(character).checked_sub(zero.into())?, 10);
    Some(match character {
        '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}' => {
            return None;
        }
        '！'..='～' => char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET)?,
        '\u{2010}'..='\u{2014}' | '−' | 'ー' => '-',
        '。' | '\u{66b}' => '.',
        '、' | '\u{60c}' => ',',
        '’' | '\u{66c}' => '\'',
        _ if character.is_whitespace() => ' ',
        _ => ZEROS.into_iter().find_map(digit).unwrap_or(character),
    })
}

fn in_ascii(typed: &str) -> Cow<'_, str> {
    if typed.is_ascii() {
        return typed.into();
    }
    typed.chars().filter_map(ascii_for).collect::<String>().trim().to_owned().into()
}

/// The text in ASCII, if it is not that already and holds only numbers, with commas and brackets.
pub fn respelt(typed: &str) -> Option<String> {
    let ascii = in_ascii(typed);
    let has_only_numbers = ascii.chars().all(|each| each.is_ascii_digit() || "+-.,eE ()[]{}".contains(each));
    (has_only_numbers && ascii != typed).then(|| ascii.into_owned())
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The digits of an integer such as `+7`, which is no expression.
pub fn after_plus(typed: &str) -> Option<&str> {
    typed.strip_prefix('+').filter(|rest| are_digits(rest))
}

/// `None` for a text that is no plain number, and may be an expression.
pub fn with_point(typed: &str) -> Option<Result<Value, Diagnostic>> {
    match decimal::parse_real(typed) {
        Ok(x) => Some(Ok(x)),
        Err(Undefined::TooLarge) => Some(Err(too_large())),
        Err(Undefined::NoNumber | Undefined::DivisionByZero) => None,
    }
}

/// Only for a text that holds one real and nothing else, since elsewhere a comma separates.
pub fn with_point_or_comma(typed: &str) -> Option<Result<Value, Diagnostic>> {
    let typed = in_ascii(typed);
    let Some((whole, fraction)) = typed.split_once([',', '·']) else {
        return with_point(&typed).or_else(|| is_grouped(&typed).then(|| Err(not_one_real())));
    };
    let digits = whole.trim_start_matches(SIGNS);
    let is_pair = are_digits(digits) && are_digits(fraction);
    if typed.contains('·') {
        let ambiguous = || refusal("it is ambiguous, as `·` may mark decimals or multiply");
        return is_pair.then(|| Err(ambiguous().fix(format!("write `{whole}.{fraction}` or `{whole} * {fraction}`"))));
    }
    if is_pair && digits.len() <= 3 && !digits.starts_with('0') && fraction.len() == 3 {
        let ambiguous = refusal("it is ambiguous, as a comma may mark decimals or thousands");
        return Some(Err(ambiguous.fix(format!("write `{whole}.{fraction}` or `{whole}{fraction}`"))));
    }
    with_point(&format!("{whole}.{fraction}")).or_else(|| is_grouped(&typed).then(|| Err(not_one_real())))
}

/// Whether it is digits with marks among them, as `1 500` and `1.500,5` are.
fn is_grouped(ascii: &str) -> bool {
    let unsigned = ascii.strip_prefix(SIGNS).unwrap_or(ascii);
    !unsigned.starts_with(' ') && unsigned.contains(MARKS) && are_digits(&unsigned.replace(MARKS, ""))
}

/// For several numbers such as `2,5 3,5` or `2,5, 3,5`, where some commas seem to mark decimals.
pub fn refusal_of_decimal_commas(typed: &str) -> Option<Diagnostic> {
    let ascii = in_ascii(typed);
    let inside = ascii.strip_prefix(['(', '[', '{']).and_then(|rest| rest.strip_suffix([')', ']', '}']));
    let mut numbers = inside.unwrap_or(&ascii).split([' ', '\t', ';']).filter(|number| !number.is_empty());
    let has_decimal_comma = |number: &str| {
        let unsigned = number.trim_start_matches(SIGNS).trim_end_matches(',');
        unsigned.split_once(',').is_some_and(|(whole, fraction)| are_digits(whole) && are_digits(fraction))
    };
    (numbers.clone().nth(1).is_some() && numbers.any(has_decimal_comma)).then(|| {
        refusal("among several numbers a comma separates, and cannot mark decimals")
            .fix("write decimals with a point and a space after each comma, as in `2.5, 3.5`")
    })
}

/// For a text that has been refused, and was meant as a number and not as an expression.
pub fn plainer_refusal(typed: &str, ty: &Type) -> Option<Diagnostic> {
    let ascii = in_ascii(typed);
    match ty {
        Type::Int(_) if is_grouped(&ascii) => Some(
            refusal("this is not one whole number")
                .fix("write it without decimals or marks for thousands, as in `1500`"),
        ),
        Type::Int(_) | Type::Real => without_unit(&ascii)
            .map(|number| refusal("this is more than a number").fix(format!("write `{number}` alone"))),
        Type::Tuple(product) if product.parts.contains(&Type::Real) => refusal_of_decimal_commas(typed),
        _ => None,
    }
}

/// The number in a text such as `70 kg`, `$5` or `"2.5"`.
fn without_unit(ascii: &str) -> Option<&str> {
    let is_symbol = |each: char| "$€£¥₹%°\"“”' ".contains(each);
    let number =
        ascii.trim_start_matches(is_symbol).trim_end_matches(|each| is_symbol(each) || char::is_alphabetic(each));
    (number != ascii && with_point(&number.replacen(',', ".", 1)).is_some()).then_some(number)
}

pub fn from_integer(n: &Value) -> Result<Value, Diagnostic> {
    real::from_integer(n).map_err(|_| too_large())
}

fn not_one_real() -> Diagnostic {
    refusal("this is not one number").fix("write it without spaces or marks for thousands, as in `1500.5`")
}

fn too_large() -> Diagnostic {
    refusal("this number is too large for a Real").fix(LARGEST_REAL)
}

fn refusal(message: &str) -> Diagnostic {
    Diagnostic::new(Code::Syntax, Span::default(), message)
}
