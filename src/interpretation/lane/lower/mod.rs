//! From the checked tree to the lane's code. `None` means that something is beyond the lane, and then so is its step.

mod change;
mod closure;
mod condition;
mod expression;
mod pattern;
mod statement;

use std::sync::Arc;

use foldhash::HashMap;

use super::assemble::{Assembler, Label};
use super::instruction::{Home, Instruction, Slot};
use crate::interpretation::Interpretation;
use crate::interpretation::tree::{Arm, Case, ExprId, FieldId, LocalId, Tree};

pub use condition::When;

/// What is deeper is left to a closure, which keeps building quick.
const DEEPEST: usize = 40;

/// What the code of a step may do.
#[derive(Clone, Default)]
pub struct Effects {
    pub written: Vec<FieldId>,
    /// Whether it may take long, or leave a value in the journal. That would keep a collection shared, and a later
    /// step of the leg would copy it.
    pub ends_leg: bool,
}

/// Lowers one body. A function of scalars that it calls is lowered in place, by another of these.
pub struct Lowering<'a> {
    pub code: &'a mut Assembler,
    effects: &'a mut Effects,
    interpretation: &'a Interpretation,
    tree: &'a Arc<Tree>,
    /// Those that the lane's own code has bound.
    locals: HashMap<LocalId, Home>,
    /// Those of them that are in slots, in the order of their binding.
    held: Vec<LocalId>,
    /// The locals have a slot each from here, once one is needed.
    first_local: Option<Slot>,
    depth: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(
        code: &'a mut Assembler,
        effects: &'a mut Effects,
        interpretation: &'a Interpretation,
        tree: &'a Arc<Tree>,
    ) -> Lowering<'a> {
        let locals = HashMap::default();
        Lowering { code, effects, interpretation, tree, locals, held: vec![], first_local: None, depth: 0 }
    }

    fn is_deep(&self) -> bool {
        self.depth >= DEEPEST
    }

    fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let lowered = lower(self);
        self.depth -= 1;
        lowered
    }

    /// Afterwards, it lets go of the locals that were bound within. A dead one would keep a collection shared.
    fn scoped(&mut self, lower: impl FnOnce(&mut Self) -> Option<()>) -> Option<()> {
        let outer = self.held.len();
        self.nested(lower)?;
        self.held.split_off(outer).into_iter().try_for_each(|local| {
            self.locals.remove(&local);
            let slot = self.slot_of_local(local);
            self.code.emit(Instruction::Forget { slot })
        })
    }

    fn first_local(&mut self) -> Slot {
        *self.first_local.get_or_insert_with(|| self.code.new_slots(self.tree.locals.len()))
    }

    fn slot_of_local(&mut self, local: LocalId) -> Slot {
        self.first_local() + local.index() as Slot
    }

    fn home_of_field(&mut self, field: FieldId) -> Option<Home> {
        self.code.home(field, &self.interpretation.layout)
    }

    fn conditional<Body>(
        &mut self,
        cases: &[Case<Body>],
        otherwise: &Body,
        branch: &dyn Fn(&mut Self, &Body) -> Option<()>,
    ) -> Option<()> {
        let end = self.code.label();
        for case in cases {
            let failed = self.code.label();
            self.jump_if(When::False, case.condition, failed)?;
            branch(self, &case.body)?;
            self.code.emit(Instruction::Jump { to: end })?;
            self.code.place(failed);
        }
        branch(self, otherwise)?;
        self.code.place(end);
        Some(())
    }

    fn matching<Body>(
        &mut self,
        subject: ExprId,
        arms: &[Arm<Body>],
        branch: &dyn Fn(&mut Self, &Body) -> Option<()>,
    ) -> Option<()> {
        self.scoped(|this| {
            let end = this.code.label();
            let labels: Vec<Label> = this.dispatch(subject, arms)?;
            for (arm, label) in arms.iter().zip(labels) {
                this.code.place(label);
                branch(this, &arm.body)?;
                this.code.emit(Instruction::Jump { to: end })?;
            }
            this.code.place(end);
            Some(())
        })
    }
}
