//! The commonest changes to a whole collection, which need no closure.

use super::Lowering;
use crate::interpretation::lane::instruction::{Bounds, Destination, Instruction, Slot};
use crate::interpretation::tree::{Assignment, BinaryBuiltin, ExprId, ExprKind, FieldId, PlaceKind, StatementId};
use crate::value::Type;

pub struct Change {
    field: FieldId,
    kind: ChangeKind,
}

enum ChangeKind {
    /// `xs := xs ++ [element]` or `s := s | {element}` for a scalar, and `text := text ++ element` for a character.
    Gain { element: ExprId, bounds: Bounds },
    /// `xs := take(xs, length)`
    Take { length: ExprId },
}

impl Lowering<'_> {
    pub(super) fn as_change_in_place(&self, assignments: &[Assignment]) -> Option<Change> {
        let tree = self.tree;
        let &[Assignment { place, value }] = assignments else { return None };
        let PlaceKind::Field(field) = tree[place].kind else { return None };
        let ExprKind::Binary { builtin, left, right } = tree[tree.unbounded(value)].kind else { return None };
        tree.reads_place(left, place).then_some(())?;
        let kind = match (builtin, &tree[right].kind) {
            (BinaryBuiltin::Take, _) if self.are_words(&[right]) => ChangeKind::Take { length: right },
            (BinaryBuiltin::Join, _) if self.is_character(right) => {
                ChangeKind::Gain { element: right, bounds: Bounds::NONE }
            }
            (BinaryBuiltin::Join | BinaryBuiltin::Union, ExprKind::List { elements } | ExprKind::Set { elements })
                if let [element] = elements[..]
                    && self.are_words(elements) =>
            {
                ChangeKind::Gain { element, bounds: self.bounds_of_elements(value)? }
            }
            _ => return None,
        };
        Some(Change { field, kind })
    }

    fn bounds_of_elements(&self, collection: ExprId) -> Option<Bounds> {
        let ExprKind::Bounded { check, .. } = &self.tree[collection].kind else { return Some(Bounds::NONE) };
        check.unproven.element().as_ref().and_then(Type::machine_integers).map(Bounds::of)
    }

    pub(super) fn change_in_place(&mut self, change: Change, statement: StatementId) -> Option<()> {
        self.effects.written.push(change.field);
        let field = change.field.index() as Slot;
        match change.kind {
            ChangeKind::Gain { element, bounds } => {
                let from = self.comparable(element)?;
                if bounds != Bounds::NONE {
                    let register = self.code.temporary()?;
                    self.code.copy(from, Destination { register, bounds })?;
                }
                self.code.emit(Instruction::Gain { field, from })
            }
            ChangeKind::Take { length } => {
                let length = self.scalar(length)?;
                let done = self.code.label();
                self.code.emit(Instruction::Shorten { field, length, to: done })?;
                self.execute(statement)?;
                self.code.place(done);
                Some(())
            }
        }
    }
}
