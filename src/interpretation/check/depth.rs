//! The limit on how deep a body nests, counting the functions that it calls. It bounds the stack of whatever runs the
//! body or walks over it. Each expression, statement, block, place and clause is one level.

use super::Checker;
use crate::interpretation::tree::{
    BlockBody, ExprBody, ExprId, ExprKind, Functions, PlaceId, PlaceKind, StatementId, StatementKind, Tree,
};
use crate::limits;
use crate::syntax::{Code, Diagnostic, Span};

pub struct Depths<'a> {
    pub tree: &'a Tree,
    pub functions: &'a Functions,
}

fn above(depths: impl IntoIterator<Item = usize>) -> usize {
    1 + depths.into_iter().max().unwrap_or(0)
}

/// What a call of a function counts for. If it has a local that is no scalar, the end of that local is a level too.
pub fn of_function(body: &ExprBody, functions: &Functions) -> usize {
    let depth = Depths { tree: &body.tree, functions }.of_expr(body.result);
    depth + usize::from(!body.tree.has_only_scalar_locals())
}

pub fn of_effect(body: &BlockBody, functions: &Functions) -> usize {
    let depth = Depths { tree: &body.tree, functions }.of_block(&body.statements);
    // The binding of an input stands around the statements.
    depth + usize::from(body.input.is_some())
}

impl Depths<'_> {
    pub fn of_expr(&self, id: ExprId) -> usize {
        let kind = &self.tree[id].kind;
        if let ExprKind::Comprehension { clauses, gather } = kind {
            let mut inner = above(gather.operands().map(|operand| self.of_expr(operand)));
            for clause in clauses.iter().rev() {
                inner = above([self.of_expr(clause.operand()), inner]);
            }
            return 1 + inner;
        }
        if let ExprKind::Block { statements, result } = kind {
            return self.of_block(statements).max(1 + self.of_expr(*result));
        }
        if let Some(claim) = kind.named_claim() {
            return 1 + of_function(claim, self.functions);
        }
        let own = above(self.tree.children(id).into_iter().map(|child| self.of_expr(child)));
        // A function of the cycle that is being checked is not there yet. Calls of those are counted as they are made.
        let callee = if let ExprKind::Call { function, .. } = kind { self.functions.get(*function) } else { None };
        callee.map_or(own, |callee| own.max(1 + callee.depth))
    }

    pub fn of_block(&self, statements: &[StatementId]) -> usize {
        above(statements.iter().map(|&statement| self.of_statement(statement)))
    }

    fn of_statement(&self, id: StatementId) -> usize {
        match &self.tree[id].kind {
            StatementKind::Assign { assignments } => {
                above(assignments.iter().map(|each| self.of_place(each.place).max(self.of_expr(each.value))))
            }
            StatementKind::Let { value, .. } => 1 + self.of_expr(*value),
            StatementKind::If { cases, otherwise } => {
                let cases = cases.iter().map(|case| self.of_expr(case.condition).max(self.of_block(&case.body)));
                above(cases.chain([self.of_block(otherwise)]))
            }
            StatementKind::For { generator, body } => above([self.of_expr(generator.collection), self.of_block(body)]),
            StatementKind::Match { subject, arms } => {
                let tests = arms.iter().filter_map(|arm| arm.guard).chain([*subject]).map(|test| self.of_expr(test));
                above(arms.iter().map(|arm| self.of_block(&arm.body)).chain(tests))
            }
            StatementKind::Assert { condition } | StatementKind::Await { condition } => 1 + self.of_expr(*condition),
            StatementKind::Choose(choose) => {
                above(choose.condition.into_iter().chain([choose.collection]).map(|part| self.of_expr(part)))
            }
            StatementKind::Either { arms, .. } => above(arms.iter().map(|arm| self.of_block(arm))),
            StatementKind::Print { texts, .. } => above(texts.iter().map(|&text| self.of_expr(text))),
            StatementKind::Error => 1,
        }
    }

    fn of_place(&self, id: PlaceId) -> usize {
        match self.tree[id].kind {
            PlaceKind::Field(_) | PlaceKind::Local(_) | PlaceKind::Error => 1,
            PlaceKind::Index { collection, key } => above([self.of_place(collection), self.of_expr(key)]),
            PlaceKind::Part { tuple, .. } => 1 + self.of_place(tuple),
        }
    }
}

impl Checker<'_> {
    pub(super) fn depths(&self) -> Depths<'_> {
        Depths { tree: &self.tree, functions: self.definitions.function_bodies() }
    }

    pub(super) fn limit_depth(&mut self, depth: usize, span: Span) {
        if depth > limits::CALL_DEPTH {
            let message = "this passes the limit of 20,000 levels of nesting, counting the functions that it calls";
            self.report(Diagnostic::new(Code::Limit, span, message));
        }
    }
}
