//! The parts of expressions and statements, for those who treat all forms alike.

use super::ast::{
    Arm, Case, Clause, Entry, Expr, ExprKind, Head, Item, ItemKind, Pattern, PatternKind, Statement, StatementKind,
};

/// Defines the shared and the mutable way to the children of an expression alike.
macro_rules! each_child {
    ($(#[$attribute:meta])* $name:ident, $iter:ident, $inner:ident $(, $mutable:tt)?) => {
        impl ExprKind {
            $(#[$attribute])*
            pub fn $name<'e>(&'e $($mutable)? self, mut visit: impl FnMut(&'e $($mutable)? Expr)) {
                match self {
                    ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::Error => {}
                    ExprKind::Format { pieces } => pieces.$iter().for_each(|piece| visit(&$($mutable)? piece.value)),
                    ExprKind::Unary { operand: only, .. } | ExprKind::Member { tuple: only, .. } => visit(only),
                    ExprKind::Binary { left, right, .. } | ExprKind::Index { collection: left, key: right } => {
                        visit(left);
                        visit(right);
                    }
                    ExprKind::At { process, .. } => process.$inner().into_iter().for_each(visit),
                    ExprKind::Call { arguments, .. } => arguments.$iter().for_each(visit),
                    ExprKind::Tuple { parts } => parts.$iter().for_each(|part| visit(&$($mutable)? part.content)),
                    ExprKind::List { elements } | ExprKind::Set { elements } => elements.$iter().for_each(visit),
                    ExprKind::Map { entries } => {
                        entries.$iter().flat_map(|Entry { key, value }| [key, value]).for_each(visit)
                    }
                    ExprKind::Comprehension { head, clauses } => {
                        for clause in clauses {
                            visit(match clause {
                                Clause::For(generator) => &$($mutable)? generator.collection,
                                Clause::If { condition } => condition,
                            });
                        }
                        match &$($mutable)? **head {
                            Head::List(element) | Head::Set(element) | Head::Bare(element) => visit(element),
                            Head::Map(Entry { key, value }) => [key, value].into_iter().for_each(visit),
                        }
                    }
                    ExprKind::If { cases, otherwise } => {
                        cases.$iter().flat_map(|Case { condition, body }| [condition, body]).for_each(&mut visit);
                        visit(otherwise);
                    }
                    ExprKind::Block { bindings, result } => {
                        bindings.$iter().for_each(|binding| visit(&$($mutable)? binding.value));
                        visit(result);
                    }
                    ExprKind::Match { subject, arms } => {
                        visit(subject);
                        for Arm { guard, body, .. } in arms {
                            guard.$inner().into_iter().chain([body]).for_each(&mut visit);
                        }
                    }
                }
            }
        }
    };
}

each_child! {
    /// Visits the expressions directly below this one, in the order of evaluation.
    each_child, iter, as_deref
}
each_child! { each_child_mut, iter_mut, as_deref_mut, mut }

impl Expr {
    /// The first of it and the expressions within it that passes a test.
    pub fn find(&self, test: &mut impl FnMut(&Expr) -> bool) -> Option<&Expr> {
        let mut found = test(self).then_some(self);
        self.kind.each_child(|child| found = found.or_else(|| child.find(test)));
        found
    }
}

/// The first of these statements and those within them that passes a test.
pub fn find_statement<'s>(
    statements: &'s [Statement],
    test: &mut impl FnMut(&'s Statement) -> bool,
) -> Option<&'s Statement> {
    statements.iter().find_map(|statement| {
        if test(statement) {
            return Some(statement);
        }
        statement.blocks().into_iter().find_map(|block| find_statement(block, test))
    })
}

impl Statement {
    /// Without its label, if it has one.
    pub fn unlabelled(&self) -> &Statement {
        if let StatementKind::Labelled { statement, .. } = &self.kind { statement } else { self }
    }

    /// Its own expressions, and not those of the statements within it.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Assign { places, values } => places.iter().chain(values).collect(),
            StatementKind::Let(binding) => vec![&binding.value],
            StatementKind::If { cases, .. } => cases.iter().map(|case| &case.condition).collect(),
            StatementKind::For { generator, .. } => vec![&generator.collection],
            StatementKind::Match { subject, arms } => {
                std::iter::once(&**subject).chain(arms.iter().flat_map(|arm| arm.guard.as_deref())).collect()
            }
            StatementKind::Assert { condition } | StatementKind::Await { condition } => vec![condition],
            StatementKind::Choose(choose) => {
                std::iter::once(&choose.generator.collection).chain(&choose.condition).collect()
            }
            StatementKind::While(case) => vec![&case.condition],
            StatementKind::Return { value } => value.as_deref().into_iter().collect(),
            StatementKind::Call { arguments, .. } => arguments.iter().collect(),
            StatementKind::Skip
            | StatementKind::Atomic { .. }
            | StatementKind::Either { .. }
            | StatementKind::Loop { .. }
            | StatementKind::Break
            | StatementKind::Continue
            | StatementKind::Labelled { .. }
            | StatementKind::Error => vec![],
        }
    }
}

/// Defines the shared and the mutable way to the blocks of a statement alike.
macro_rules! blocks {
    ($(#[$attribute:meta])* $name:ident, $iter:ident, $from:ident $(, $mutable:tt)?) => {
        impl Statement {
            $(#[$attribute])*
            pub fn $name(&$($mutable)? self) -> Vec<&$($mutable)? [Statement]> {
                match &$($mutable)? self.kind {
                    StatementKind::If { cases, otherwise } => {
                        let bodies = cases.$iter().map(|case| &$($mutable)? case.body[..]);
                        bodies.chain([&$($mutable)? otherwise[..]]).collect()
                    }
                    StatementKind::Match { arms, .. } => arms.$iter().map(|arm| &$($mutable)? arm.body[..]).collect(),
                    StatementKind::Either { arms } => arms.$iter().map(|arm| &$($mutable)? arm[..]).collect(),
                    StatementKind::For { body, .. } | StatementKind::Atomic { body } | StatementKind::Loop { body } => {
                        vec![body]
                    }
                    StatementKind::While(case) => vec![&$($mutable)? case.body],
                    StatementKind::Labelled { statement, .. } => vec![std::slice::$from(&$($mutable)? **statement)],
                    StatementKind::Assign { .. }
                    | StatementKind::Let(_)
                    | StatementKind::Skip
                    | StatementKind::Assert { .. }
                    | StatementKind::Await { .. }
                    | StatementKind::Choose(_)
                    | StatementKind::Break
                    | StatementKind::Continue
                    | StatementKind::Return { .. }
                    | StatementKind::Call { .. }
                    | StatementKind::Error => vec![],
                }
            }
        }
    };
}

blocks! {
    /// The blocks directly within it. What a label stands on counts as one.
    blocks, iter, from_ref
}
blocks! { blocks_mut, iter_mut, from_mut, mut }

impl Item {
    /// Whether each statement of its body is a step.
    pub fn is_routine(&self) -> bool {
        matches!(self.kind, ItemKind::Main(_) | ItemKind::Procedure(_) | ItemKind::Process(_))
    }

    /// Its body, if that is a block.
    pub fn statements(&self) -> &[Statement] {
        match &self.kind {
            ItemKind::Intake { body, .. } | ItemKind::Operation { body, .. } => body,
            ItemKind::Main(main) => &main.body,
            ItemKind::Procedure(procedure) => &procedure.body,
            ItemKind::Process(process) => &process.body,
            _ => &[],
        }
    }
}

impl Pattern {
    fn parts(&self) -> &[Pattern] {
        match &self.kind {
            PatternKind::Tuple { parts } | PatternKind::Variant { payload: parts, .. } => parts,
            PatternKind::Ignore | PatternKind::Literal(_) | PatternKind::Name(_) => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Pattern] {
        match &mut self.kind {
            PatternKind::Tuple { parts } | PatternKind::Variant { payload: parts, .. } => parts,
            PatternKind::Ignore | PatternKind::Literal(_) | PatternKind::Name(_) => &mut [],
        }
    }

    /// Those that stand alone, whether they bind or are variants.
    pub fn names(&self) -> Vec<&str> {
        match &self.kind {
            PatternKind::Name(name) => vec![name],
            _ => self.parts().iter().flat_map(Pattern::names).collect(),
        }
    }

    pub fn has_wildcard(&self) -> bool {
        matches!(self.kind, PatternKind::Ignore) || self.parts().iter().any(Pattern::has_wildcard)
    }
}
