//! Recognises an assignment that changes a collection, as `xs := xs ++ [v]` does. The back ends make those in place.

use super::{BinaryBuiltin, ExprId, ExprKind, PlaceId, Tree};
use crate::value::End;

#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// The operand is a list of what is added.
    Push(End),
    /// The operand is a count.
    Take,
    Drop,
    /// The operand is a set.
    Insert,
    Subtract,
    /// The operand is one key of a map.
    RemoveKey,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub change: Change,
    pub operand: ExprId,
}

impl Tree {
    /// The changes that lead from what `place` holds to `value`, innermost first, if any do.
    pub fn links(&self, place: PlaceId, value: ExprId) -> Option<Vec<Link>> {
        if self.reads_place(value, place) {
            return Some(vec![]);
        }
        let ExprKind::Binary { builtin, left, right } = self[value].kind else { return None };
        let (change_of_left, change_of_right) = match builtin {
            BinaryBuiltin::Join => (Change::Push(End::Back), Some(Change::Push(End::Front))),
            BinaryBuiltin::Union => (Change::Insert, Some(Change::Insert)),
            BinaryBuiltin::Take => (Change::Take, None),
            BinaryBuiltin::Drop => (Change::Drop, None),
            BinaryBuiltin::Difference => (Change::Subtract, None),
            BinaryBuiltin::Remove => (Change::RemoveKey, None),
            BinaryBuiltin::Intersection | BinaryBuiltin::RealArithmetic(_) | BinaryBuiltin::Fixed => return None,
        };
        if let Some(mut links) = self.links(place, left) {
            links.push(Link { change: change_of_left, operand: right });
            return Some(links);
        }
        let last = Link { change: change_of_right?, operand: left };
        let mut links = self.links(place, right)?;
        links.push(last);
        Some(links)
    }

    /// The `v` of `[v]` or `{v}`.
    pub fn only_element(&self, collection: ExprId) -> Option<ExprId> {
        let (ExprKind::List { elements } | ExprKind::Set { elements }) = &self[collection].kind else { return None };
        if let [element] = elements[..] { Some(element) } else { None }
    }
}
