//! Statements as text.

use super::comments::{Anchor, Line};
use super::expression::{arm_head, binding, expr, generator};
use super::{Blocks, Printer, after, listed, on_lines};
use crate::syntax::Span;
use crate::syntax::ast::{Statement, StatementKind};

impl Printer {
    /// With its braces. It is block number `block` of the statement or item at `owner`.
    pub(super) fn block(&self, statements: &[Statement], owner: Span, block: usize) -> String {
        let comments = |anchor| self.comments.at(anchor).iter().map(Line::text);
        let mut lines = vec![];
        for each in statements {
            lines.extend(comments(Anchor::Before(each.span)));
            lines.push(self.statement(each));
        }
        lines.extend(comments(Anchor::EndOfBlock { owner, block }));
        match (&lines[..], statements) {
            ([only], [_]) if self.blocks == Blocks::Compact && !only.contains('\n') => format!("{{ {only} }}"),
            _ => on_lines(&lines),
        }
    }

    fn statement(&self, written: &Statement) -> String {
        let block = |number: usize, body: &[Statement]| self.block(body, written.span, number);
        match &written.kind {
            StatementKind::Assign { places, values } => format!("{} := {}", listed(places, expr), listed(values, expr)),
            StatementKind::Let(local) => binding(local),
            StatementKind::If { cases, otherwise } => {
                let numbered = cases.iter().enumerate();
                let tests = numbered
                    .map(|(number, case)| format!("if {} {}", expr(&case.condition), block(number, &case.body)));
                let last = Some(block(cases.len(), otherwise)).filter(|text| text != "{}");
                tests.chain(last).collect::<Vec<_>>().join(" else ")
            }
            StatementKind::For { generator: each, body } => format!("for {} {}", generator(each), block(0, body)),
            StatementKind::Match { subject, arms } => {
                let numbered = arms.iter().enumerate();
                let arms = numbered.map(|(number, arm)| format!("{} => {}", arm_head(arm), block(number, &arm.body)));
                format!("match {} {}", expr(subject), on_lines(&arms.collect::<Vec<_>>()))
            }
            StatementKind::Skip => "skip".into(),
            StatementKind::Assert { condition } => format!("assert {}", expr(condition)),
            StatementKind::Await { condition } => format!("await {}", expr(condition)),
            StatementKind::Choose(choose) => {
                format!("choose {}{}", generator(&choose.generator), after(" where ", choose.condition.as_ref(), expr))
            }
            StatementKind::Atomic { body } => format!("atomic {}", block(0, body)),
            StatementKind::Either { arms } => {
                let arms = arms.iter().enumerate().map(|(number, arm)| block(number, arm));
                format!("either {}", arms.collect::<Vec<_>>().join(" or "))
            }
            StatementKind::While(case) => format!("while {} {}", expr(&case.condition), block(0, &case.body)),
            StatementKind::Loop { body } => format!("loop {}", block(0, body)),
            StatementKind::Break => "break".into(),
            StatementKind::Continue => "continue".into(),
            StatementKind::Return { value } => format!("return{}", after(" ", value.as_deref(), expr)),
            StatementKind::Call { name, arguments } => format!("{}({})", name.text, listed(arguments, expr)),
            StatementKind::Labelled { label, statement } => format!("{}: {}", label.text, self.statement(statement)),
            StatementKind::Error => unreachable!("a tree with an error is not printed"),
        }
    }
}
