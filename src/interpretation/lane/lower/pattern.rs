//! Patterns: first all their tests, and then what they bind.

use super::{Lowering, When};
use crate::interpretation::lane::assemble::{Label, ZERO};
use crate::interpretation::lane::instruction::{Branch, Home, Instruction, Path, Query, Register, Slot};
use crate::interpretation::tree::{Arm, ExprId, ExprKind, LocalId, PatternId, PatternKind};
use crate::value::Type;

/// What a pattern is matched against.
#[derive(Clone)]
enum Subject {
    Scalar(Register),
    At(Path),
    /// A value of an enum, whose number has been read.
    Variant {
        path: Path,
        number: Register,
    },
    /// A tuple that is written out, and so need not be built.
    Parts(Vec<Subject>),
}

/// A subject, and the slots to empty once it has been matched.
struct Prepared {
    subject: Subject,
    temporaries: Vec<Slot>,
}

impl Lowering<'_> {
    /// For `let`.
    pub(super) fn binding(&mut self, pattern: PatternId, value: ExprId) -> Option<()> {
        if let PatternKind::Bind(local) = self.tree[pattern].kind {
            return self.define(local, |this, home| match home {
                Home::Register(to) => this.store(value, to.into()),
                Home::Slot(to) => this.value_in(value, to),
            });
        }
        let Prepared { subject, temporaries } = self.prepare(value, &[pattern])?;
        let misfit = self.code.label();
        let before = self.code.length_of_piece();
        self.test(pattern, &subject, misfit)?;
        if self.code.length_of_piece() > before {
            let fits = self.code.label();
            self.code.emit(Instruction::Jump { to: fits })?;
            self.code.place(misfit);
            self.code.emit(Instruction::Leave)?;
            self.code.place(fits);
        }
        self.bind(pattern, &subject)?;
        self.forget(&temporaries)
    }

    /// Jumps to the label of the first arm that fits, with its names bound.
    pub fn dispatch<Body>(&mut self, subject: ExprId, arms: &[Arm<Body>]) -> Option<Vec<Label>> {
        let patterns: Vec<PatternId> = arms.iter().map(|arm| arm.pattern).collect();
        let Prepared { subject, temporaries } = self.prepare(subject, &patterns)?;
        let mut labels = vec![];
        for arm in arms {
            let next_arm = self.code.label();
            self.test(arm.pattern, &subject, next_arm)?;
            self.bind(arm.pattern, &subject)?;
            arm.guard.map_or(Some(()), |guard| self.jump_if(When::False, guard, next_arm))?;
            self.forget(&temporaries)?;
            let to = *labels.push_mut(self.code.label());
            self.code.emit(Instruction::Jump { to })?;
            self.code.place(next_arm);
        }
        self.code.emit(Instruction::Leave)?;
        Some(labels)
    }

    fn forget(&mut self, slots: &[Slot]) -> Option<()> {
        slots.iter().try_for_each(|&slot| self.code.emit(Instruction::Forget { slot }))
    }

    fn prepare(&mut self, value: ExprId, patterns: &[PatternId]) -> Option<Prepared> {
        let tree = self.tree;
        let takes_apart = |&id: &PatternId| matches!(tree[id].kind, PatternKind::Tuple { .. } | PatternKind::Ignore);
        let mut temporaries = vec![];
        let subject = match &tree[value].kind {
            ExprKind::Tuple { parts } if patterns.iter().all(takes_apart) => {
                Subject::Parts(parts.iter().map(|&part| self.subject(part, &mut temporaries)).collect::<Option<_>>()?)
            }
            _ => match self.subject(value, &mut temporaries)? {
                Subject::At(path) if matches!(tree[value].ty, Type::Enum(_)) => {
                    Subject::Variant { number: self.ask(Query::VariantNumber, &path)?, path }
                }
                other => other,
            },
        };
        Some(Prepared { subject, temporaries })
    }

    fn subject(&mut self, value: ExprId, temporaries: &mut Vec<Slot>) -> Option<Subject> {
        if self.tree[value].ty.is_scalar() {
            return self.scalar(value).map(Subject::Scalar);
        } else if !self.is_place(value) {
            return Some(Subject::At(Path::whole(*temporaries.push_mut(self.value_in_new_slot(value)?))));
        }
        let path = self.path(value)?;
        if !path.keys.is_empty() {
            self.ask(Query::MustBeThere, &path)?;
        }
        Some(Subject::At(path))
    }

    fn ask(&mut self, query: Query, path: &Path) -> Option<Register> {
        let answer = self.code.temporary()?;
        self.read(query, path.clone(), answer.into()).map(|()| answer)
    }

    /// The patterns within one, each with its part of the subject.
    fn parts(&mut self, pattern: PatternId, subject: &Subject) -> Option<Vec<(PatternId, Subject)>> {
        let (patterns, first_position) = match &self.tree[pattern].kind {
            PatternKind::Tuple { parts } => (&parts[..], 0),
            PatternKind::Variant { payload, .. } => (&payload[..], 1),
            PatternKind::Ignore | PatternKind::Bind(_) | PatternKind::Equal(_) => (&[][..], 0),
        };
        let part = |(position, &pattern)| match subject {
            Subject::At(path) | Subject::Variant { path, .. } => {
                Some((pattern, Subject::At(path.clone().then(self.position(position)?))))
            }
            Subject::Parts(parts) => Some((pattern, parts[position].clone())),
            Subject::Scalar(_) => None,
        };
        (first_position..).zip(patterns).map(part).collect()
    }

    fn test(&mut self, pattern: PatternId, subject: &Subject, to: Label) -> Option<()> {
        let tree = self.tree;
        let misfit = match (&tree[pattern].kind, subject) {
            (PatternKind::Ignore | PatternKind::Bind(_) | PatternKind::Tuple { .. }, _) => None,
            (PatternKind::Equal(value), &(Subject::Scalar(a) | Subject::Variant { number: a, .. })) => {
                Some(Instruction::IfNotEqual(Branch { a, b: self.code.constant(value.small()?)?, to }))
            }
            (PatternKind::Equal(value), Subject::At(path)) => {
                let expected = self.code.constant_slot(value);
                Some(Instruction::IfEqual(Branch { a: self.ask(Query::Equals(expected), path)?, b: ZERO, to }))
            }
            (&PatternKind::Variant { number, .. }, &Subject::Variant { number: a, .. }) => {
                Some(Instruction::IfNotEqual(Branch { a, b: self.code.constant(number as i64)?, to }))
            }
            (&PatternKind::Variant { number, .. }, Subject::At(path)) => {
                let a = self.ask(Query::VariantNumber, path)?;
                Some(Instruction::IfNotEqual(Branch { a, b: self.code.constant(number as i64)?, to }))
            }
            (PatternKind::Equal(_) | PatternKind::Variant { .. }, _) => return None,
        };
        misfit.map_or(Some(()), |jump| self.code.emit(jump))?;
        self.parts(pattern, subject)?.iter().try_for_each(|(part, subject)| self.test(*part, subject, to))
    }

    fn bind(&mut self, pattern: PatternId, subject: &Subject) -> Option<()> {
        let PatternKind::Bind(local) = self.tree[pattern].kind else {
            return self.parts(pattern, subject)?.iter().try_for_each(|(part, subject)| self.bind(*part, subject));
        };
        self.define(local, |this, home| match (subject, home) {
            (&Subject::Scalar(from), Home::Register(to)) => this.code.copy(from, to),
            (Subject::At(path) | Subject::Variant { path, .. }, Home::Register(to)) => {
                this.read_scalar(path.clone(), to.into())
            }
            (Subject::At(path) | Subject::Variant { path, .. }, Home::Slot(to)) => this.load(path.clone(), to),
            (Subject::Scalar(_), Home::Slot(_)) | (Subject::Parts(_), _) => None,
        })
    }

    /// `fill` puts its first value in a register, or in a slot that is no field's.
    fn define(&mut self, local: LocalId, fill: impl FnOnce(&mut Self, Home) -> Option<()>) -> Option<()> {
        if let Some(field) = self.tree[local].variable {
            self.effects.written.push(field);
            let home = self.home_of_field(field)?;
            let Home::Slot(variable) = home else { return fill(self, home) };
            let from = self.code.new_slots(1);
            fill(self, Home::Slot(from))?;
            self.effects.ends_leg = true;
            return self.code.emit(Instruction::Move { from, variable });
        }
        let is_scalar = self.tree[local].ty.is_scalar();
        let home =
            if is_scalar { Home::Register(self.code.temporary()?) } else { Home::Slot(self.slot_of_local(local)) };
        fill(self, home)?;
        self.locals.insert(local, home);
        self.held.extend((!is_scalar).then_some(local));
        Some(())
    }
}
