//! Statements.

use super::{Lowering, When};
use crate::interpretation::lane::instruction::{Home, Instruction, Path, Register};
use crate::interpretation::tree::{
    Assignment, ExprId, ExprKind, FieldId, PlaceId, PlaceKind, StatementId, StatementKind,
};

/// A scalar place whose keys have been evaluated.
enum Target {
    Whole(Register),
    Part(Path),
}

/// How to get a scalar into a register.
type Read<'a> = fn(&mut Lowering<'a>, ExprId) -> Option<Register>;

impl<'a> Lowering<'a> {
    pub fn block(&mut self, statements: &[StatementId]) -> Option<()> {
        self.scoped(|this| this.statements(statements))
    }

    pub(super) fn statements(&mut self, statements: &[StatementId]) -> Option<()> {
        statements.iter().try_for_each(|&statement| self.statement(statement))
    }

    fn statement(&mut self, id: StatementId) -> Option<()> {
        let tree = self.tree;
        match &tree[id].kind {
            StatementKind::Assign { assignments } if self.are_scalar_stores(assignments) => self.assign(assignments),
            StatementKind::Assign { assignments } if let Some((field, parts)) = self.as_new_parts(assignments) => {
                self.assign_parts(field, parts)
            }
            StatementKind::Assign { assignments } if let Some(change) = self.as_change_in_place(assignments) => {
                self.change_in_place(change, id)
            }
            StatementKind::Assign { .. } | StatementKind::For { .. } => self.execute(id),
            StatementKind::Let { pattern, value } => self.binding(*pattern, *value),
            StatementKind::If { .. } | StatementKind::Match { .. } if self.is_deep() => self.execute(id),
            StatementKind::If { cases, otherwise } => {
                self.conditional(cases, otherwise, &|this, body| this.block(body))
            }
            StatementKind::Match { subject, arms } => self.matching(*subject, arms, &|this, body| this.block(body)),
            StatementKind::Assert { condition } => {
                let holds = self.code.label();
                self.jump_if(When::True, *condition, holds)?;
                self.code.emit(Instruction::Leave)?;
                self.code.place(holds);
                Some(())
            }
            StatementKind::Await { .. }
            | StatementKind::Choose(_)
            | StatementKind::Either { .. }
            | StatementKind::Print { .. } => None,
            StatementKind::Error => unreachable!("a symbol has no error"),
        }
    }

    fn is_whole(&self, place: PlaceId) -> bool {
        matches!(self.tree[place].kind, PlaceKind::Field(_) | PlaceKind::Local(_))
    }

    /// Whether each stores a scalar in a whole variable, or in a part of a field.
    fn are_scalar_stores(&self, assignments: &[Assignment]) -> bool {
        // An earlier store could change a key that is read where it is.
        let is_key = |key| if assignments.len() == 1 { self.is_key(key) } else { self.are_words(&[key]) };
        let is_in_field = |mut place: PlaceId| loop {
            place = match self.tree[place].kind {
                PlaceKind::Field(_) => break true,
                PlaceKind::Index { collection, key } if is_key(key) => collection,
                PlaceKind::Part { tuple, .. } => tuple,
                PlaceKind::Index { .. } | PlaceKind::Local(_) | PlaceKind::Error => break false,
            }
        };
        self.tree.assigns_only_scalars(assignments)
            && assignments.iter().all(|each| self.is_whole(each.place) || is_in_field(each.place))
    }

    fn assign(&mut self, assignments: &[Assignment]) -> Option<()> {
        let mut assignments = assignments;
        // The last value is stored as it is found, if no other is stored in the same variable.
        let mut last = None;
        if let [ref others @ .., Assignment { place, value }] = *assignments
            && let Some(to) = self.whole(place)
            && others.iter().all(|other| self.whole(other.place) != Some(to))
        {
            last = Some((value, to));
            assignments = others;
        }
        let changes_registers = last.is_some() || assignments.iter().any(|each| self.is_whole(each.place));
        let read: Read = if changes_registers { Self::steady_scalar } else { Self::scalar };
        let mut stores = vec![];
        for &Assignment { place, value } in assignments {
            stores.push((self.target(place, read)?, read(self, value)?));
        }
        last.map_or(Some(()), |(value, to)| self.store(value, to.into()))?;
        stores.into_iter().try_for_each(|(target, from)| match target {
            Target::Whole(to) => self.code.copy(from, to),
            Target::Part(path) => self.put(path, from),
        })
    }

    /// The register of a place that is a whole scalar, which is about to be stored in.
    fn whole(&mut self, place: PlaceId) -> Option<Register> {
        match self.tree[place].kind {
            PlaceKind::Field(field) => {
                self.effects.written.push(field);
                self.home_of_field(field)?.register()
            }
            PlaceKind::Local(local) => self.locals.get(&local)?.register(),
            PlaceKind::Index { .. } | PlaceKind::Part { .. } | PlaceKind::Error => None,
        }
    }

    fn target(&mut self, place: PlaceId, read: Read<'a>) -> Option<Target> {
        if self.is_whole(place) {
            self.whole(place).map(Target::Whole)
        } else {
            self.part(place, read).map(Target::Part)
        }
    }

    /// The path to a part of a field, which is about to be stored in.
    fn part(&mut self, place: PlaceId, read: Read<'a>) -> Option<Path> {
        Some(match self.tree[place].kind {
            PlaceKind::Field(field) => {
                self.effects.written.push(field);
                Path::whole(self.home_of_field(field)?.slot()?)
            }
            PlaceKind::Index { collection, key } if self.tree[key].ty.is_scalar() => {
                self.part(collection, read)?.then(Home::Register(read(self, key)?))
            }
            PlaceKind::Index { collection, key } => self.part(collection, read)?.then(self.home(key)?),
            PlaceKind::Part { tuple, index } => self.part(tuple, read)?.then(self.position(index)?),
            PlaceKind::Local(_) | PlaceKind::Error => return None,
        })
    }

    fn put(&mut self, path: Path, from: Register) -> Option<()> {
        if let [Home::Register(key)] = path.keys[..] {
            return self.code.emit(Instruction::Put { field: path.root, key, from });
        }
        // The journal then shares such a key.
        self.effects.ends_leg |= path.keys.iter().any(|key| key.slot().is_some());
        let path = self.code.path(path);
        self.code.emit(Instruction::PutAt { path, from })
    }

    /// For `at := (x, y)`, where the parts are scalars. A variable without a name may hold no tuple yet.
    fn as_new_parts(&self, assignments: &[Assignment]) -> Option<(FieldId, &'a [ExprId])> {
        let tree = self.tree;
        let &[Assignment { place, value }] = assignments else { return None };
        let (PlaceKind::Field(field), ExprKind::Tuple { parts }) = (tree[place].kind, &tree[value].kind) else {
            return None;
        };
        (self.interpretation.fields[field.index()].has_name() && self.are_words(parts)).then_some((field, parts))
    }

    fn assign_parts(&mut self, field: FieldId, parts: &[ExprId]) -> Option<()> {
        let values = parts.iter().map(|&part| self.scalar(part)).collect::<Option<Vec<_>>>()?;
        self.effects.written.push(field);
        let whole = Path::whole(self.home_of_field(field)?.slot()?);
        values.into_iter().enumerate().try_for_each(|(index, from)| {
            let part = whole.clone().then(self.position(index)?);
            self.put(part, from)
        })
    }
}
