//! Conditions, as jumps.

use super::Lowering;
use crate::interpretation::lane::assemble::{Label, ZERO};
use crate::interpretation::lane::instruction::{Branch, Destination, Home, Instruction, Register};
use crate::interpretation::tree::{Character, Comparison, ExprId, ExprKind, Range, RangeEnd};

/// The answer on which to jump.
#[derive(Clone, Copy, PartialEq)]
pub enum When {
    True,
    False,
}

impl When {
    fn opposite(self) -> When {
        match self {
            When::True => When::False,
            When::False => When::True,
        }
    }
}

impl Lowering<'_> {
    pub fn jump_if(&mut self, when: When, id: ExprId, to: Label) -> Option<()> {
        if !self.is_made_of_jumps(id) {
            let answer = self.scalar(id)?;
            return self.compare(when, Comparison::NotEqual, Branch { a: answer, b: ZERO, to });
        }
        self.nested(|this| match this.tree[id].kind {
            ExprKind::Not { operand } => this.jump_if(when.opposite(), operand, to),
            ExprKind::And { left, right } => this.either_decides(When::False, [left, right], when, to),
            ExprKind::Or { left, right } => this.either_decides(When::True, [left, right], when, to),
            ExprKind::Compare { comparison, left, right } => {
                let (a, b) = (this.comparable(left)?, this.comparable(right)?);
                this.compare(when, comparison, Branch { a, b, to })
            }
            ExprKind::In { element, collection } if let ExprKind::Range(range) = this.tree[collection].kind => {
                this.in_range(element, range, when, to)
            }
            _ => unreachable!("no other form is made of jumps"),
        })
    }

    pub(super) fn is_made_of_jumps(&self, id: ExprId) -> bool {
        match self.tree[id].kind {
            _ if self.is_deep() => false,
            ExprKind::Not { .. } | ExprKind::And { .. } | ExprKind::Or { .. } => true,
            ExprKind::Compare { left, right, .. } => {
                self.are_words(&[left, right]) || self.is_character(left) && self.is_character(right)
            }
            ExprKind::In { element, collection } if let ExprKind::Range(range) = self.tree[collection].kind => {
                self.are_words(&[element, range.low, range.high])
            }
            _ => false,
        }
    }

    /// For `and` and `or`. The first operand that gives the `decisive` answer is the last to be evaluated.
    fn either_decides(&mut self, decisive: When, [left, right]: [ExprId; 2], when: When, to: Label) -> Option<()> {
        let after = self.code.label();
        self.jump_if(decisive, left, if when == decisive { to } else { after })?;
        self.jump_if(when, right, to)?;
        self.code.place(after);
        Some(())
    }

    pub(super) fn compare(&mut self, when: When, comparison: Comparison, branch: Branch) -> Option<()> {
        let swapped = Branch { a: branch.b, b: branch.a, ..branch };
        self.code.emit(match if when == When::True { comparison } else { comparison.negated() } {
            Comparison::Equal => Instruction::IfEqual(branch),
            Comparison::NotEqual => Instruction::IfNotEqual(branch),
            Comparison::Less => Instruction::IfLess(branch),
            Comparison::AtLeast => Instruction::IfAtLeast(branch),
            Comparison::Greater => Instruction::IfLess(swapped),
            Comparison::AtMost => Instruction::IfAtLeast(swapped),
        })
    }

    /// Whether it is a string of one character that need not be built.
    pub(super) fn is_character(&self, id: ExprId) -> bool {
        let is_in_text = self.tree.as_character(id).is_some_and(|character| self.is_place(character.text));
        is_in_text || self.tree.is_string(id) && self.tree[id].as_code_point().is_some()
    }

    /// A scalar, or the code point of what `is_character`.
    pub(super) fn comparable(&mut self, id: ExprId) -> Option<Register> {
        if !self.tree.is_string(id) {
            return self.scalar(id);
        }
        let Some(Character { text, index }) = self.tree.as_character(id) else {
            return self.code.constant(self.tree[id].as_code_point()?);
        };
        let path = self.path(text)?.then(Home::Register(self.scalar(index)?));
        let register = self.code.temporary()?;
        self.read_scalar(path, register.into())?;
        Some(register)
    }

    fn in_range(&mut self, element: ExprId, range: Range, when: When, to: Label) -> Option<()> {
        let a = self.scalar(element)?;
        let (low, high) = (self.scalar(range.low)?, self.scalar(range.high)?);
        let after = self.code.label();
        let if_below = if when == When::False { to } else { after };
        self.compare(When::True, Comparison::Less, Branch { a, b: low, to: if_below })?;
        let within = match range.end {
            RangeEnd::Excluded => Comparison::Less,
            RangeEnd::Included => Comparison::AtMost,
        };
        self.compare(when, within, Branch { a, b: high, to })?;
        self.code.place(after);
        Some(())
    }

    /// A condition that is made of jumps, as 1 or 0.
    pub(super) fn truth_value(&mut self, condition: ExprId, to: Destination) -> Option<()> {
        let failed = self.code.label();
        let end = self.code.label();
        let one = self.code.constant(1)?;
        self.jump_if(When::False, condition, failed)?;
        self.code.copy(one, to)?;
        self.code.emit(Instruction::Jump { to: end })?;
        self.code.place(failed);
        self.code.copy(ZERO, to)?;
        self.code.place(end);
        Some(())
    }
}
