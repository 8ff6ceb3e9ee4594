//! Values as the text that Flowgorithm shows for them, and `&` as an f-string.

use super::Writer;
use super::helpers::Helper;
use crate::flowgorithm::chart::{Expr, ExprKind, Intrinsic, Type};
use crate::limits;
use crate::syntax::ast::{self, BinaryOperator, Literal, Piece};
use crate::syntax::build;
use crate::value::Value;

enum Part {
    Words(String),
    /// Its `str` is the text, and it is no string literal.
    Value {
        piece: Piece,
        is_string: bool,
    },
}

/// The text of a part that is always the same, where a string reads better than what computes it.
fn words(part: &Expr) -> Option<String> {
    match &part.kind {
        ExprKind::Literal(Literal::String(text)) => Some(text.characters().collect()),
        ExprKind::Literal(Literal::True) => Some("True".into()),
        ExprKind::Literal(Literal::False) => Some("False".into()),
        // A chart has no other way to write these.
        ExprKind::Intrinsic { intrinsic: Intrinsic::ToChar, arguments } => {
            let character = char::from(u8::try_from(arguments[0].small()?).ok()?);
            matches!(character, '\t' | '\n' | '"').then(|| character.into())
        }
        _ => part.small().map(|n| n.to_string()),
    }
}

fn as_string(part: Part) -> ast::Expr {
    match part {
        Part::Words(words) => build::string(&words),
        Part::Value { piece: Piece { value, decimals: Some(decimals) }, .. } => {
            build::call("fixed", [value, build::expr(ast::ExprKind::Literal(Literal::Integer(decimals)))])
        }
        Part::Value { piece, is_string: true } => piece.value,
        Part::Value { piece, is_string: false } => build::call("str", [piece.value]),
    }
}

fn joined(mut parts: Vec<Part>) -> ast::Expr {
    match &parts[..] {
        [] => build::string(""),
        [_] => as_string(parts.remove(0)),
        [Part::Value { is_string: true, .. }, Part::Value { is_string: true, .. }] => {
            build::binary(as_string(parts.remove(0)), BinaryOperator::Join, as_string(parts.remove(0)))
        }
        _ => {
            let piece = |part| match part {
                Part::Words(words) => Piece { value: build::string(&words), decimals: None },
                Part::Value { piece, .. } => piece,
            };
            build::expr(ast::ExprKind::Format { pieces: parts.into_iter().map(piece).collect() })
        }
    }
}

impl Writer<'_> {
    /// A `Str`.
    pub(super) fn text(&mut self, value: &Expr) -> ast::Expr {
        joined(self.parts(value))
    }

    /// The arguments of a `print` or a `write`, which take any value.
    pub(super) fn printed(&mut self, value: &Expr) -> Vec<ast::Expr> {
        let parts = self.parts(value);
        match &parts[..] {
            [] => vec![],
            [Part::Value { piece: Piece { value, decimals: None }, .. }] => vec![value.clone()],
            _ => vec![joined(parts)],
        }
    }

    fn parts(&mut self, value: &Expr) -> Vec<Part> {
        let mut parts = vec![];
        self.add_parts(value, &mut parts);
        parts
    }

    fn add_parts(&mut self, value: &Expr, parts: &mut Vec<Part>) {
        match (&value.kind, words(value), parts.last_mut()) {
            (ExprKind::Text { parts: within }, ..) => within.iter().for_each(|part| self.add_parts(part, parts)),
            (_, Some(words), Some(Part::Words(before))) => *before += &words,
            (_, Some(words), _) => parts.extend((!words.is_empty()).then_some(Part::Words(words))),
            (_, None, _) => parts.push(self.shown(value)),
        }
    }

    fn shown(&mut self, value: &Expr) -> Part {
        let plain = |value, is_string| Part::Value { piece: Piece { value, decimals: None }, is_string };
        if let ExprKind::Intrinsic { intrinsic: Intrinsic::ToFixed, arguments } = &value.kind
            && let Some(decimals) = arguments[1].small().filter(|n| (0..=limits::DECIMALS.into()).contains(n))
        {
            let piece = Piece { value: self.expr(&arguments[0]), decimals: Some(Value::Int(decimals)) };
            return Part::Value { piece, is_string: true };
        } else if let Some(power) = self.whole_power(value) {
            return plain(power, false);
        }
        let written = self.expr(value);
        match value.ty {
            Type::Integer => plain(written, false),
            Type::String => plain(written, true),
            Type::Real => plain(self.helpers.call(Helper::ShowReal, [written]), true),
            Type::Boolean => plain(self.helpers.call(Helper::ShowTruth, [written]), true),
        }
    }
}
