//! Checks the statements of a `main` or a `proc`, and finds out which of them can be reached.

use super::Checker;
use super::pick::site_of_arms;
use super::procedure::Owed;
use super::talk::output_beside_text;
use crate::interpretation::tree::{Arm, Command, CommandKind, Conditional, Destination, ExprId, Tree};
use crate::syntax::ast::{self, Literal, StatementKind};
use crate::syntax::{Cause, Code, Diagnostic, STATEMENT_WORDS, Span};
use crate::value::Type;

/// Checked statements, without those that no run reaches.
pub struct Commands {
    pub commands: Vec<Command>,
    /// Whether a run can come to what follows them.
    pub complete: bool,
}

/// `kind` is `None` if it has an error.
struct Checked {
    kind: Option<CommandKind>,
    /// Where its head ends.
    end: u32,
    completes: bool,
}

fn is_literal(expr: &ast::Expr, wanted: bool) -> bool {
    match expr.kind {
        ast::ExprKind::Literal(Literal::True) => wanted,
        ast::ExprKind::Literal(Literal::False) => !wanted,
        _ => false,
    }
}

fn word_of_jump(statement: &ast::Statement) -> Option<&'static str> {
    match statement.unlabelled().kind {
        StatementKind::Return { .. } => Some("return"),
        StatementKind::Break => Some("break"),
        StatementKind::Continue => Some("continue"),
        _ => None,
    }
}

fn not_last(word: &str, span: Span) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, format!("`{word}` must stand last in its block"))
        .fix("move what follows it, or remove that")
}

impl Checker<'_> {
    pub(super) fn commands(&mut self, statements: &[ast::Statement]) -> Commands {
        self.scoped(|checker| checker.commands_in_this_scope(statements))
    }

    pub(super) fn commands_in_this_scope(&mut self, statements: &[ast::Statement]) -> Commands {
        let mut commands = vec![];
        for (position, statement) in statements.iter().enumerate() {
            let (command, completes) = self.command(statement);
            commands.extend(command);
            if !completes {
                self.unreachable(statement, &statements[position + 1..]);
                return Commands { commands, complete: false };
            }
        }
        Commands { commands, complete: true }
    }

    /// Checks the statements after `last`, which no run gets past.
    fn unreachable(&mut self, last: &ast::Statement, rest: &[ast::Statement]) {
        let Some(first) = rest.first() else { return };
        match word_of_jump(last) {
            _ if [last, first].iter().any(|each| matches!(each.kind, StatementKind::Error)) => {}
            Some(word) => self.report(not_last(word, last.span).related(first.span, "no run gets here")),
            None => {
                let warning = Diagnostic::new(Code::Unreachable, first.span, "no run reaches this statement");
                self.warn(warning.fix("remove it, or give what stands before it a way out"));
            }
        }
        let loops = self.within().loops.clone();
        for statement in rest {
            self.command(statement);
        }
        self.within().loops = loops;
    }

    /// With whether a run can come to what follows it.
    fn command(&mut self, written: &ast::Statement) -> (Option<Command>, bool) {
        let mut label = None;
        if let StatementKind::Labelled { label: name, .. } = &written.kind {
            let live = self.scope.live;
            self.within().places.push((name.text.clone(), live));
            label = Some(name.text.clone());
        }
        let statement = written.unlabelled();
        let Checked { kind, end, completes } = self.apart(|checker| checker.command_kind(statement));
        (kind.map(|kind| Command { kind, span: Span { start: statement.span.start, end }, label }), completes)
    }

    fn command_kind(&mut self, statement: &ast::Statement) -> Checked {
        let span = statement.span;
        let ends_with = |word: &str| span.start + word.len() as u32;
        match &statement.kind {
            StatementKind::If { cases, otherwise } => {
                let mut completes = false;
                let mut checked = vec![];
                for case in cases {
                    let start = if checked.is_empty() { span.start } else { case.condition.span.start };
                    let (conditional, is_complete) = self.conditional_command(case, start);
                    checked.push(conditional);
                    completes |= is_complete;
                }
                let Commands { commands: otherwise, complete } = self.commands(otherwise);
                let end = checked[0].span.end;
                Checked {
                    kind: Some(CommandKind::If { cases: checked, otherwise }),
                    end,
                    completes: completes || complete,
                }
            }
            StatementKind::While(case) => {
                let ((conditional, _), is_left) = self.in_loop(|checker| checker.conditional_command(case, span.start));
                let is_endless = is_literal(&case.condition, true);
                // It may have been meant as `true`.
                self.within().is_damaged |= conditional.tree[conditional.condition].ty != Type::Bool;
                let end = conditional.span.end;
                Checked {
                    kind: Some(CommandKind::While { conditional, is_endless }),
                    end,
                    completes: is_left || !is_endless,
                }
            }
            StatementKind::Loop { body } => {
                let (body, is_left) = self.in_loop(|checker| checker.commands(body).commands);
                Checked { kind: Some(CommandKind::Loop { body }), end: ends_with("loop"), completes: is_left }
            }
            StatementKind::For { generator: written, body } => self.scoped(|checker| {
                let (tree, generator) = checker.head(|checker| {
                    let generator = checker.generator(written);
                    checker.limit_depth_of(generator.collection);
                    generator
                });
                let (body, _) = checker.in_loop(|checker| checker.commands(body).commands);
                let end = written.collection.span.end;
                Checked { kind: Some(CommandKind::For { tree, generator, body }), end, completes: true }
            }),
            StatementKind::Match { subject, arms } => self.match_command(subject, arms),
            StatementKind::Either { arms } => {
                let (checked, completes) = self.arms_of_either(arms);
                let kind = CommandKind::Either { site: site_of_arms(arms), arms: checked };
                Checked { kind: Some(kind), end: ends_with("either"), completes }
            }
            StatementKind::Break | StatementKind::Continue => {
                let kind = self.jump(statement);
                Checked { completes: kind.is_none(), kind, end: span.end }
            }
            StatementKind::Return { value } => {
                let (tree, value) = self.head(|checker| checker.returned(value.as_deref(), span));
                Checked { kind: Some(CommandKind::Return { tree, value }), end: span.end, completes: false }
            }
            StatementKind::Error => {
                self.record_scope(span);
                self.lose_track();
                Checked { kind: None, end: span.end, completes: true }
            }
            _ => self.simple_command(statement),
        }
    }

    fn simple_command(&mut self, written: &ast::Statement) -> Checked {
        let end = written.span.end;
        if let StatementKind::Call { name, arguments } = &written.kind
            && let (tree, Some(call)) = self.head(|checker| {
                checker.invocation(name, arguments, written.span).inspect(|&call| checker.limit_depth_of(call))
            })
        {
            return Checked { kind: Some(CommandKind::Call { tree, call }), end, completes: true };
        }
        let (tree, statement) = self.head(|checker| {
            let statement = checker.statement(written);
            checker.mark_decisive_picks(&[statement]);
            checker.limit_depth(checker.depths().of_block(&[statement]), written.span);
            statement
        });
        let never_passes = match &written.kind {
            StatementKind::Assert { condition } | StatementKind::Await { condition } => is_literal(condition, false),
            _ => false,
        };
        Checked { kind: Some(CommandKind::Simple { tree, statement }), end, completes: !never_passes }
    }

    /// Checks a head into a tree of its own.
    pub(super) fn head<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> (Tree, T) {
        let outer = std::mem::take(&mut self.tree);
        let result = check(self);
        (std::mem::replace(&mut self.tree, outer), result)
    }

    fn limit_depth_of(&mut self, expr: ExprId) {
        self.limit_depth(self.depths().of_expr(expr), self.tree[expr].span);
    }

    /// With whether a `break` leaves the loop.
    fn in_loop<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        self.within().loops.push(false);
        let result = check(self);
        (result, self.within().loops.pop().expect("it was pushed"))
    }

    /// With whether its body completes.
    fn conditional_command(&mut self, case: &ast::Case<Vec<ast::Statement>>, start: u32) -> (Conditional, bool) {
        let (tree, condition) = self.head(|checker| {
            let condition = checker.condition(&case.condition);
            checker.limit_depth_of(condition);
            condition
        });
        let Commands { commands: body, complete } = self.commands(&case.body);
        (Conditional { tree, condition, span: Span { start, end: case.condition.span.end }, body }, complete)
    }

    fn match_command(&mut self, written: &ast::Expr, arms: &[ast::Arm<Vec<ast::Statement>>]) -> Checked {
        let mut completes = false;
        let (tree, checked) = self.head(|checker| {
            let (subject, arms) = checker.matching(written, arms, |checker, body| {
                let Commands { commands, complete } = checker.commands(body);
                completes |= complete;
                commands
            })?;
            for test in arms.iter().filter_map(|arm: &Arm<_>| arm.guard).chain([subject]) {
                checker.limit_depth_of(test);
            }
            Some((subject, arms.into_vec()))
        });
        if checked.is_none() {
            self.lose_track();
            completes = true;
        }
        let kind = checked.map(|(subject, arms)| CommandKind::Match { tree, subject, arms });
        Checked { kind, end: written.span.end, completes }
    }

    /// With whether any completes.
    fn arms_of_either(&mut self, arms: &[Vec<ast::Statement>]) -> (Vec<Vec<Command>>, bool) {
        let mut checked = vec![];
        let mut completes = false;
        for arm in arms {
            for late in arm.iter().skip(1).filter(|each| matches!(each.kind, StatementKind::Await { .. })) {
                let message = "this `await` comes after the arm is chosen, so the run can get stuck here";
                let fix =
                    "put the arm in `atomic { … }` to make it a condition of the choice, or label it to wait here";
                self.warn(Diagnostic::new(Code::LateAwait, late.span, message).fix(fix));
            }
            let Commands { commands, complete } = self.commands(arm);
            checked.push(commands);
            completes |= complete;
        }
        (checked, completes)
    }

    fn jump(&mut self, statement: &ast::Statement) -> Option<CommandKind> {
        let is_break = matches!(statement.kind, StatementKind::Break);
        let Some(is_left) = self.within().loops.last_mut() else {
            let message = format!("`{}` stands in no loop", if is_break { "break" } else { "continue" });
            let fix = "put it in a `while`, `for` or `loop`, or leave with `return`";
            self.report(Diagnostic::new(Code::Syntax, statement.span, message).fix(fix));
            self.lose_track();
            return None;
        };
        *is_left |= is_break;
        Some(if is_break { CommandKind::Break } else { CommandKind::Continue })
    }

    /// `span` is that of the whole `return`.
    fn returned(&mut self, value: Option<&ast::Expr>, span: Span) -> Option<ExprId> {
        if let Some(ast::Expr { kind: ast::ExprKind::Call { name, .. }, span: call, .. }) = value
            && self.within().owed.needed().is_none()
            && self.is_only_statement(&name.text)
        {
            let message = "`return` must stand last in its block, and this call gives it no value";
            let diagnostic =
                Diagnostic::new(Code::Syntax, *call, message).caused_by(Cause::NoResult(name.text.clone()));
            self.report(diagnostic.fix("move what follows it before the `return`, or remove that"));
            return None;
        }
        if let Some(ast::Expr { kind: ast::ExprKind::Name(word), .. }) = value
            && STATEMENT_WORDS.contains(&&**word)
            && self.scope.get(word).is_none()
            && self.definitions.value(word).is_none()
            && !self.definitions.skipped_names.may_be_definition(word)
        {
            self.report(not_last("return", span));
            return None;
        }
        let objection = match (self.within().owed.clone(), value) {
            (Owed::Output(ty), Some(value)) => return Some(self.given_back(value, &ty, Destination::Output)),
            (Owed::Result(ty), Some(value)) => return Some(self.given_back(value, &ty, Destination::Result)),
            (owed, None) => {
                let message = format!("this `return` must give a value of {}", owed.needed()?);
                Diagnostic::new(Code::Type, span, message).fix("write the value after it")
            }
            (Owed::Nothing, Some(_)) => Diagnostic::new(Code::Type, span, "a process returns no value")
                .fix("store it in a field, and give the output with `fin = …`"),
            (Owed::Text, Some(_)) => output_beside_text("return VALUE", span),
            (Owed::NoOutput, Some(value)) => {
                let value = self.expression(value);
                if self.ty(value).join(&Type::unit()).is_some() {
                    return Some(value);
                }
                let fix = format!("declare `output {}`, or `print` the value", self.ty(value).widened().filled());
                Diagnostic::new(Code::Type, span, "`main` returns a value, and the file declares no `output`")
                    .fix(fix)
                    .caused_by(Cause::Talk)
            }
            (Owed::NoResult, Some(value)) => {
                let value = self.expression(value);
                if self.ty(value) == Type::Hole {
                    return None;
                }
                let fix = format!("add `-> {}` to its heading", self.ty(value).widened().filled());
                // Its other `return`s and its callers fail for the same reason.
                let cause = Cause::NoResult(self.within().name.into());
                Diagnostic::new(Code::Type, span, "this `proc` has no result to return").fix(fix).caused_by(cause)
            }
        };
        self.report(objection);
        None
    }

    fn given_back(&mut self, value: &ast::Expr, ty: &Type, destination: Destination) -> ExprId {
        let value = self.stored(value, ty, || Some(destination));
        self.limit_depth_of(value);
        value
    }
}
