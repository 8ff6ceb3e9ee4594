//! The commonest changes to a whole collection, which need no closure.

use super::Lowering;
use crate::interpretation::lane::instruction::{Bounds, Destination, Instruction, Slot};
use crate::interpretation::tree::{Assignment, Change, ExprId, ExprKind, FieldId, Link, PlaceKind, StatementId};
use crate::value::{End, Type, Value};

pub struct ChangeInPlace {
    field: FieldId,
    kind: ChangeKind,
}

enum ChangeKind {
    /// `xs := xs ++ [element]` or `s := s | {element}` for a scalar, and `text := text ++ element` for a character.
    Gain { element: ExprId, bounds: Bounds },
    /// `xs := take(xs, length)`
    Take { length: ExprId },
    /// `text := ""`, or any other constant.
    Reset { constant: Value },
}

impl Lowering<'_> {
    pub(super) fn as_change_in_place(&self, assignments: &[Assignment]) -> Option<ChangeInPlace> {
        let tree = self.tree;
        let &[Assignment { place, value }] = assignments else { return None };
        let PlaceKind::Field(field) = tree[place].kind else { return None };
        if let Some(constant) = tree[value].as_constant().filter(|_| !tree[place].ty.is_scalar()) {
            return Some(ChangeInPlace { field, kind: ChangeKind::Reset { constant: constant.clone() } });
        }
        let [Link { change, operand }] = tree.links(place, tree.unbounded(value))?[..] else { return None };
        let kind = match change {
            Change::Take if self.are_words(&[operand]) => ChangeKind::Take { length: operand },
            Change::Push(End::Back) if self.is_character(operand) => {
                ChangeKind::Gain { element: operand, bounds: Bounds::NONE }
            }
            Change::Push(End::Back) | Change::Insert => {
                let element = tree.only_element(operand).filter(|&element| self.are_words(&[element]))?;
                ChangeKind::Gain { element, bounds: self.bounds_of_elements(value)? }
            }
            Change::Push(End::Front) | Change::Take | Change::Drop | Change::Subtract | Change::RemoveKey => {
                return None;
            }
        };
        Some(ChangeInPlace { field, kind })
    }

    fn bounds_of_elements(&self, collection: ExprId) -> Option<Bounds> {
        let ExprKind::Bounded { check, .. } = &self.tree[collection].kind else { return Some(Bounds::NONE) };
        check.unproven.element().as_ref().and_then(Type::machine_integers).map(Bounds::of)
    }

    pub(super) fn change_in_place(&mut self, change: ChangeInPlace, statement: StatementId) -> Option<()> {
        self.effects.written.push(change.field);
        let field = change.field.index() as Slot;
        match change.kind {
            ChangeKind::Gain { element, bounds } => {
                let from = self.comparable(element)?;
                if bounds != Bounds::NONE {
                    let register = self.code.temporary()?;
                    self.code.copy(from, Destination { bounds, ..register.into() })?;
                }
                self.code.emit(Instruction::Gain { field, from })
            }
            ChangeKind::Reset { constant } => {
                self.effects.ends_leg = true;
                let constant = self.code.constant_slot(&constant);
                self.code.emit(Instruction::Reset { field, constant })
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
