//! What has no instructions of its own is done by a closure. That works on slots, so the scalars that it uses are put
//! in theirs before it, and those that it stores are fetched after it.

use indexmap::IndexSet;

use super::Lowering;
use crate::interpretation::compile::{Compiled, Excerpt};
use crate::interpretation::lane::instruction::{Destination, Home, Instruction, Slot};
use crate::interpretation::tree::{
    ExprId, ExprKind, FieldId, LocalId, PlaceId, PlaceKind, StatementId, StatementKind, Tree,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Field(FieldId),
    Local(LocalId),
}

/// The fields and locals in a piece of a tree.
#[derive(Default)]
struct Uses {
    /// Those that are stored in too.
    all: IndexSet<Name>,
    stored: IndexSet<Name>,
}

impl Uses {
    /// `None` if it asks where the run is, of which the lane keeps no track.
    fn add_expression(&mut self, tree: &Tree, id: ExprId) -> Option<()> {
        let mut asks_whereabouts = false;
        tree.walk(id, &mut |kind| match *kind {
            ExprKind::Field(field) => self.all.extend([Name::Field(field)]),
            ExprKind::Local(local) => self.all.extend([Name::Local(local)]),
            _ => asks_whereabouts |= matches!(kind, ExprKind::Whereabouts(_)),
        });
        (!asks_whereabouts).then_some(())
    }

    fn add_place(&mut self, tree: &Tree, id: PlaceId) -> Option<()> {
        let name = match tree[id].kind {
            PlaceKind::Field(field) => Name::Field(field),
            PlaceKind::Local(local) => Name::Local(local),
            PlaceKind::Index { collection, key } => {
                return self.add_place(tree, collection).and(self.add_expression(tree, key));
            }
            PlaceKind::Part { tuple, .. } => return self.add_place(tree, tuple),
            PlaceKind::Error => unreachable!("a symbol has no error"),
        };
        self.all.insert(name);
        self.stored.insert(name);
        Some(())
    }

    /// `None` if it prints, waits or picks. It binds no variable.
    fn add_statement(&mut self, tree: &Tree, id: StatementId) -> Option<()> {
        let expressions: Vec<ExprId> = match &tree[id].kind {
            StatementKind::Assign { assignments } => {
                assignments.iter().try_for_each(|each| self.add_place(tree, each.place))?;
                assignments.iter().map(|each| each.value).collect()
            }
            &StatementKind::Let { value: only, .. } | &StatementKind::Assert { condition: only } => vec![only],
            StatementKind::If { cases, .. } => cases.iter().map(|case| case.condition).collect(),
            StatementKind::For { generator, .. } => vec![generator.collection],
            StatementKind::Match { subject, arms } => {
                arms.iter().filter_map(|arm| arm.guard).chain([*subject]).collect()
            }
            StatementKind::Await { .. }
            | StatementKind::Choose(_)
            | StatementKind::Either { .. }
            | StatementKind::Print { .. } => return None,
            StatementKind::Error => unreachable!("a symbol has no error"),
        };
        expressions.into_iter().try_for_each(|expression| self.add_expression(tree, expression))?;
        tree.blocks_in(id).into_iter().flatten().try_for_each(|&inner| self.add_statement(tree, inner))
    }
}

impl Lowering<'_> {
    pub(super) fn evaluate(&mut self, id: ExprId, to: Slot) -> Option<()> {
        let mut uses = Uses::default();
        uses.add_expression(self.tree, id)?;
        self.call_closure(Excerpt::Expression(id), &uses, to)
    }

    pub(super) fn evaluate_scalar(&mut self, id: ExprId, to: Destination) -> Option<()> {
        let from = self.code.scratch;
        self.evaluate(id, from)?;
        self.code.emit(Instruction::Reload { from, to })
    }

    /// For an assignment or a loop.
    pub(super) fn execute(&mut self, id: StatementId) -> Option<()> {
        let mut uses = Uses::default();
        uses.add_statement(self.tree, id)?;
        self.call_closure(Excerpt::Statement(id), &uses, self.code.scratch)?;
        for name in uses.stored {
            if let Name::Field(field) = name {
                self.effects.written.push(field);
            }
            if let (Some(Home::Register(register)), from) = self.home_and_slot(name)? {
                self.code.emit(Instruction::Reload { from, to: register.into() })?;
            }
        }
        Some(())
    }

    /// Where the lane keeps it, and where closures do. The lane does not keep a local that a closure binds.
    fn home_and_slot(&mut self, name: Name) -> Option<(Option<Home>, Slot)> {
        Some(match name {
            Name::Field(field) => (Some(self.home_of_field(field)?), field.index() as Slot),
            Name::Local(local) => (self.locals.get(&local).copied(), self.slot_of_local(local)),
        })
    }

    fn call_closure(&mut self, excerpt: Excerpt, uses: &Uses, to: Slot) -> Option<()> {
        for &name in &uses.all {
            if let (Some(Home::Register(from)), to) = self.home_and_slot(name)? {
                self.code.emit(Instruction::Spill { from, to })?;
            }
        }
        let first_local = self.first_local() as usize;
        let program = &mut self.code.program;
        let Compiled { code, slots } =
            self.interpretation.library.excerpt(self.tree, excerpt, first_local, program.slots, &self.held);
        program.slots = slots;
        let closure = program.closures.push_and_get_key(code);
        self.effects.ends_leg = true;
        self.code.emit(Instruction::Evaluate { closure, to })
    }
}
