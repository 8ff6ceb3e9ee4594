//! The text of one element, in a list, a grid, a table or a tree.

use unicode_width::UnicodeWidthStr;

use super::line::cut;
use super::scene::Touch;
use super::{Line, Role};
use crate::value::{Type, Value};

/// No element takes more cells than this.
pub const WIDEST: usize = 24;

/// In at most `width` cells. A string has no quotes unless it is blank, and a truth value in a narrow cell is a sign.
pub fn text(value: &Value, ty: &Type, width: usize) -> String {
    #[cfg(test)]
    super::tests::count_cell();
    match ty {
        Type::Bool if width < "false".len() => if value.is_true() { "■" } else { "·" }.into(),
        Type::Real => real(&value.show(ty), width),
        Type::Str => {
            let quoted = value.brief(ty, width + 2);
            let inside = quoted.strip_prefix('"').unwrap_or(&quoted);
            let inside = inside.strip_suffix('"').unwrap_or(inside);
            match inside {
                "" => cut(&quoted, width),
                " " => "␣".into(),
                _ if inside.trim().is_empty() => cut(&quoted, width),
                _ => cut(inside, width),
            }
        }
        _ => cut(&value.brief(ty, width), width),
    }
}

/// It loses decimals first, and keeps its exponent.
fn real(number: &str, width: usize) -> String {
    let (digits, exponent) = number.split_at(number.find('e').unwrap_or(number.len()));
    match width.checked_sub(exponent.len()) {
        Some(left) if digits.find('.').is_some_and(|point| point + 2 <= left) => cut(digits, left) + exponent,
        _ => cut(number, width),
    }
}

/// The part of a list or a string under an index, with its type.
pub fn element(list: &Value, ty: &Type, index: usize) -> Option<(Value, Type)> {
    let part = list.list().get(index)?;
    Some(if *ty == Type::Str { (Value::character(part), Type::Str) } else { (part, ty.element()?) })
}

/// The sign of what was done to it and then the text, at the right of `width` cells and one more.
pub fn right_aligned(text: &str, touch: Touch, width: usize) -> Line {
    let mut line = Line::of(" ".repeat(width.saturating_sub(text.width())), Role::Plain);
    line.push(touch.sign(), touch.role());
    line.push(text, touch.role());
    line
}
