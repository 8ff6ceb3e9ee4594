//! Which picture a value gets. Its type decides, and for a string also its line ends and whether the code indexes it.

use super::{Item, Prominence, text, tree};
use crate::value::Type;

/// A number that prints in more characters than this may take several lines.
const SHORT: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// A literal that shares its line with others where rows are scarce.
    Scalar,
    /// A literal that may take several lines.
    Literal,
    List,
    Grid,
    Table,
    Tree,
    Text,
}

impl Shape {
    pub fn of_type(ty: &Type) -> Shape {
        let is_record = |ty: &Type| matches!(ty, Type::Tuple(record) if record.parts.len() > 1);
        match ty {
            Type::List(element) if matches!(**element, Type::List(_)) => Shape::Grid,
            Type::List(element) if is_record(element) => Shape::Table,
            Type::List(_) => Shape::List,
            Type::Map(entry) if matches!(&entry.key, Type::Tuple(key) if key.parts.len() == 2) => Shape::Grid,
            Type::Map(entry) if matches!(&entry.value, Type::Map(row) if row.value.is_scalar()) => Shape::Grid,
            Type::Map(_) => Shape::Table,
            Type::Enum(sum) if sum.is_recursive() => Shape::Tree,
            _ if ty.is_scalar() => Shape::Scalar,
            _ => Shape::Literal,
        }
    }

    pub fn of(item: &Item) -> Shape {
        let Ok(value) = &item.value else { return Shape::Scalar };
        match Shape::of_type(&item.ty) {
            _ if item.prominence == Prominence::Folded => Shape::Scalar,
            _ if item.ty == Type::Str && item.markers.is_empty() && text::has_line_ends(value.list()) => Shape::Text,
            _ if item.ty == Type::Str && item.is_indexed => Shape::List,
            Shape::Scalar if !value.fits(&item.ty, SHORT) => Shape::Literal,
            shape => shape,
        }
    }
}

/// Whether values of this type are drawn as more than their literal.
pub fn has_picture(ty: &Type, is_indexed: bool) -> bool {
    !matches!(Shape::of_type(ty), Shape::Scalar | Shape::Literal) || *ty == Type::Str && is_indexed
}

/// The height in which a value of this type usually looks good. A layout can go by it before there is any value.
pub fn rows_wanted(ty: &Type, is_indexed: bool) -> usize {
    match (Shape::of_type(ty), ty) {
        (Shape::Literal, Type::Str) if is_indexed => 5,
        (Shape::Scalar, _) => 1,
        (Shape::Literal | Shape::Text, _) => 2,
        (Shape::List, Type::List(element)) if element.is_number() => 10,
        (Shape::List, _) => 5,
        (Shape::Tree, Type::Enum(sum)) if tree::is_chain(sum) => 1,
        (Shape::Table, _) => 8,
        (Shape::Grid | Shape::Tree, _) => 11,
    }
}
