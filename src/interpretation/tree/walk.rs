//! Questions about a tree that more than one reader asks.

use smallvec::{SmallVec, smallvec};

use super::{
    Assignment, Entry, ExprId, ExprKind, LocalId, PatternId, PatternKind, Range, StatementId, StatementKind, Tree,
};
use crate::syntax::Span;
use crate::value::Type;

/// `text[index]`, where `text` is a string.
#[derive(Clone, Copy)]
pub struct Character {
    pub text: ExprId,
    pub index: ExprId,
}

impl Tree {
    /// Whether a call of a `proc`, `ask` or `read` stands in an expression.
    pub fn invokes(&self, id: ExprId) -> bool {
        matches!(self[id].kind, ExprKind::Invoke(_)) || self.children(id).into_iter().any(|child| self.invokes(child))
    }

    /// The expressions directly below one, in the order of its fields.
    pub fn children(&self, id: ExprId) -> SmallVec<[ExprId; 4]> {
        match &self[id].kind {
            ExprKind::Constant(_) | ExprKind::Field(_) | ExprKind::Local(_) | ExprKind::Claim(_) | ExprKind::Error => {
                smallvec![]
            }
            ExprKind::Not { operand: only }
            | ExprKind::Part { tuple: only, .. }
            | ExprKind::Unary { argument: only, .. }
            | ExprKind::Bounded { value: only, .. } => smallvec![*only],
            ExprKind::Arithmetic { left, right, .. }
            | ExprKind::Compare { left, right, .. }
            | ExprKind::And { left, right }
            | ExprKind::Or { left, right }
            | ExprKind::Binary { left, right, .. } => smallvec![*left, *right],
            ExprKind::Range(Range { low, high, .. }) => smallvec![*low, *high],
            ExprKind::In { element, collection } => smallvec![*element, *collection],
            ExprKind::Index { collection, key } => smallvec![*collection, *key],
            ExprKind::Tuple { parts: all }
            | ExprKind::Variant { payload: all, .. }
            | ExprKind::List { elements: all }
            | ExprKind::Set { elements: all }
            | ExprKind::Extreme { candidates: all, .. }
            | ExprKind::Utility { arguments: all, .. }
            | ExprKind::Call { arguments: all, .. } => SmallVec::from_slice(all),
            ExprKind::Whereabouts(asked) => asked.key().into_iter().collect(),
            ExprKind::Invoke(invocation) => SmallVec::from_slice(&invocation.arguments),
            ExprKind::Map { entries } => entries.iter().flat_map(|&Entry { key, value }| [key, value]).collect(),
            ExprKind::Comprehension { clauses, gather } => {
                clauses.iter().map(|clause| clause.operand()).chain(gather.operands()).collect()
            }
            ExprKind::If { cases, otherwise } => {
                cases.iter().flat_map(|case| [case.condition, case.body]).chain([*otherwise]).collect()
            }
            ExprKind::Block { statements, result } => {
                statements.iter().map(|&binding| self.bound_value(binding)).chain([*result]).collect()
            }
            ExprKind::Match { subject, arms } => std::iter::once(*subject)
                .chain(arms.iter().flat_map(|arm| arm.guard.into_iter().chain([arm.body])))
                .collect(),
        }
    }

    /// The blocks directly within a statement.
    pub fn blocks_in(&self, id: StatementId) -> Vec<&[StatementId]> {
        match &self[id].kind {
            StatementKind::If { cases, otherwise } => {
                cases.iter().map(|case| &*case.body).chain([&**otherwise]).collect()
            }
            StatementKind::For { body, .. } => vec![body],
            StatementKind::Match { arms, .. } => arms.iter().map(|arm| &*arm.body).collect(),
            StatementKind::Either { arms, .. } => arms.iter().map(|arm| &**arm).collect(),
            StatementKind::Assign { .. }
            | StatementKind::Let { .. }
            | StatementKind::Assert { .. }
            | StatementKind::Await { .. }
            | StatementKind::Choose(_)
            | StatementKind::Print { .. }
            | StatementKind::Error => vec![],
        }
    }

    /// The locals of a pattern, in its order.
    pub fn bound_by(&self, pattern: PatternId) -> Vec<LocalId> {
        match &self[pattern].kind {
            PatternKind::Bind(local) => vec![*local],
            PatternKind::Ignore | PatternKind::Equal(_) => vec![],
            PatternKind::Tuple { parts } | PatternKind::Variant { payload: parts, .. } => {
                parts.iter().flat_map(|&part| self.bound_by(part)).collect()
            }
        }
    }

    fn bound_value(&self, binding: StatementId) -> ExprId {
        let StatementKind::Let { value, .. } = self[binding].kind else {
            unreachable!("an expression has no statement but `let`")
        };
        value
    }

    /// Visits an expression, and then all below it, the claims that it names included.
    pub fn walk(&self, id: ExprId, visit: &mut impl FnMut(&ExprKind)) {
        visit(&self[id].kind);
        if let Some(claim) = self[id].kind.named_claim() {
            claim.tree.walk(claim.result, visit);
        }
        for child in self.children(id) {
            self.walk(child, visit);
        }
    }

    /// The expression without the bounds check around it, if it has one.
    pub fn unbounded(&self, id: ExprId) -> ExprId {
        if let ExprKind::Bounded { value, .. } = self[id].kind { value } else { id }
    }

    /// The `a` of `a -> b`, if this is the `not a` that stands for it. Nobody wrote that `not`, so it has no span of its own.
    pub fn as_premise(&self, id: ExprId) -> Option<ExprId> {
        let ExprKind::Not { operand } = self[id].kind else { return None };
        (self[id].span == Span::default()).then_some(operand)
    }

    pub fn has_only_scalar_locals(&self) -> bool {
        self.locals.iter().all(|local| local.ty.is_scalar())
    }

    pub fn assigns_only_scalars(&self, assignments: &[Assignment]) -> bool {
        assignments.iter().all(|assignment| self[assignment.place].ty.is_scalar())
    }

    pub fn is_string(&self, id: ExprId) -> bool {
        self[id].ty == Type::Str
    }

    pub fn as_character(&self, id: ExprId) -> Option<Character> {
        let ExprKind::Index { collection, key } = self[id].kind else { return None };
        self.is_string(collection).then_some(Character { text: collection, index: key })
    }
}
