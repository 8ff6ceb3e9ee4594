//! Checks the calls that take steps of their own: of a `proc`, of `ask` and of `read`.

use super::call::wrong_arity;
use super::definitions::{Heading, Named, Parameter};
use super::scope::Bound;
use super::{Checker, Meaning};
use crate::interpretation::tree::{
    Callee, Destination, ExprId, ExprKind, Invocation, Passed, ProcedureId, VarArgument,
};
use crate::syntax::ast::{self, Name, Passing};
use crate::syntax::{Cause, Code, Diagnostic, Span};
use crate::value::Type;

/// More would not fit in a message.
const SHOWN_PARAMETERS: usize = 50;

/// A context that is evaluated within one step.
#[derive(Clone, Copy, PartialEq)]
pub enum Barrier {
    /// A constant, a type, or an expression from outside the file.
    Outside,
    Symbol,
    Function,
    Claim,
    View,
    Comprehension,
    Atomic,
    Await,
    Choose,
}

impl Barrier {
    fn description(self) -> &'static str {
        match self {
            Barrier::Outside => "an expression outside `main` and `proc`",
            Barrier::Symbol => "a symbol of a graph",
            Barrier::Function => "a `fn`",
            Barrier::Claim => "a claim",
            Barrier::View => "a view",
            Barrier::Comprehension => "a comprehension",
            Barrier::Atomic => "`atomic`",
            Barrier::Await => "`await`",
            Barrier::Choose => "`choose`",
        }
    }

    fn fix(self, talks: bool) -> &'static str {
        match (self, talks) {
            (Barrier::Outside | Barrier::Claim | Barrier::View, true) => "keep the input in a field, and use that",
            (Barrier::Outside | Barrier::Claim | Barrier::View, false) => "compute it with a `fn`",
            (Barrier::Symbol, true) => "a graph talks with `outp` and `inp`; or write a `main`",
            (Barrier::Symbol, false) => "compute it with a `fn`, or write a `main` in place of the graph",
            (Barrier::Function, true) => "make this `fn` a `proc`",
            (Barrier::Function, false) => "make this `fn` a `proc`, or that `proc` a `fn`",
            (Barrier::Comprehension, true) => "write a `for` loop that adds to a list",
            (Barrier::Comprehension, false) => "write a `for` loop, or keep the result with `let` first, or use a `fn`",
            (Barrier::Atomic | Barrier::Await | Barrier::Choose, true) => "keep the input with `let` before this",
            (Barrier::Atomic | Barrier::Await | Barrier::Choose, false) => {
                "call it before this and keep its result with `let`, or use a `fn`"
            }
        }
    }
}

impl<'a> Checker<'a> {
    /// The outermost barrier is the one that a message names.
    pub(super) fn barred<T>(&mut self, barrier: Barrier, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.barrier;
        self.barrier.get_or_insert(barrier);
        let result = check(self);
        self.barrier = outer;
        result
    }

    pub(super) fn note_var_arguments(&mut self, name: &Name, arguments: &'a [ast::Expr]) {
        let Some(procedure) = self.definitions.procedure(&name.text) else { return };
        for (argument, passing) in arguments.iter().zip(&self.definitions.headings[procedure].passing) {
            if let (ast::ExprKind::Name(local), Passing::Var) = (&argument.kind, passing) {
                self.assigned.insert(local);
            }
        }
    }

    pub(super) fn note_var_arguments_in(&mut self, expr: &'a ast::Expr) {
        if let ast::ExprKind::Call { name, arguments } = &expr.kind {
            self.note_var_arguments(name, arguments);
        }
        expr.kind.each_child(|child| self.note_var_arguments_in(child));
    }

    /// `None` if the name is of nothing that takes steps.
    pub(super) fn invocation(&mut self, name: &Name, arguments: &[ast::Expr], span: Span) -> Option<ExprId> {
        let text = &*name.text;
        self.record_mention(name.span, Meaning::Callable);
        let procedure = self.definitions.procedure(text);
        let talks = matches!(text, "ask" | "read") && !self.definitions.defines_callable(text);
        if procedure.is_none() && !talks {
            return None;
        } else if talks && self.definitions.has_processes() {
            let diagnostic = Diagnostic::new(Code::Type, name.span, format!("a file with processes has no `{text}`"));
            self.report(diagnostic.fix("take one input with `ini(x) { … }`, or let a process `choose` a value"));
            return Some(self.check_alone(arguments, span));
        } else if let Some(barrier) = self.barrier {
            let message = format!("`{text}` takes steps of its own, so it cannot stand in {}", barrier.description());
            let mut diagnostic = Diagnostic::new(Code::Type, name.span, message).fix(barrier.fix(talks));
            if barrier == Barrier::Symbol && !talks {
                diagnostic = diagnostic.caused_by(Cause::ProcedureInGraph);
            }
            self.report(diagnostic);
            return Some(self.check_alone(arguments, span));
        }
        Some(match procedure {
            Some(procedure) => self.call_procedure(procedure, name, arguments, span),
            None if text == "ask" => self.ask(arguments, span),
            None => self.read(arguments, span),
        })
    }

    /// `invocation`, where a value is needed.
    pub(super) fn invocation_with_value(&mut self, name: &Name, arguments: &[ast::Expr], span: Span) -> Option<ExprId> {
        let heading = self.definitions.procedure(&name.text).map(|procedure| &self.definitions.headings[procedure]);
        if self.barrier.is_none() && heading.is_some_and(|heading| heading.result.is_none()) {
            let message = format!("`{}` gives no value", name.text);
            let fix = "call it on a line of its own, or give it a result with `-> TYPE` and `return`";
            return Some(self.refuse(
                Diagnostic::new(Code::Type, span, message).fix(fix).caused_by(Cause::NoResult(name.text.clone())),
            ));
        }
        self.invocation(name, arguments, span)
    }

    /// For a form at `span` that only hands on a value, as `str` of a string does. A call within it is not the whole
    /// form, so then the form stays in the tree, and the statement takes its further step.
    pub(super) fn handing_on(&mut self, value: ExprId, span: Span) -> ExprId {
        if !self.tree.invokes(value) {
            return value;
        }
        self.add(ExprKind::Block { statements: [].into(), result: value }, self.ty(value), span)
    }

    pub(super) fn add_invocation(&mut self, callee: Callee, arguments: Vec<ExprId>, ty: Type, span: Span) -> ExprId {
        self.add(ExprKind::Invoke(Box::new(Invocation { callee, arguments: arguments.into() })), ty, span)
    }

    fn call_procedure(&mut self, procedure: ProcedureId, name: &Name, written: &[ast::Expr], span: Span) -> ExprId {
        let Heading { passing, parameters, result, .. } = &self.definitions.headings[procedure];
        if parameters.len() != written.len() {
            let shown = |(passing, parameter): (&Passing, &Parameter)| {
                format!("{}{}: {}", if *passing == Passing::Var { "var " } else { "" }, parameter.name, parameter.ty)
            };
            let heading: Vec<String> = passing.iter().zip(parameters).take(SHOWN_PARAMETERS).map(shown).collect();
            let fix = format!("give one for each parameter of `{}({})`", name.text, heading.join(", "));
            self.report(wrong_arity(&name.text, parameters.len(), written.len(), span).fix(fix));
            return self.check_alone(written, span);
        }
        let mut arguments = vec![];
        let mut by_var = vec![];
        for (position, (argument, parameter)) in written.iter().zip(parameters).enumerate() {
            let errors = self.errors;
            let to = || Some(Destination::Parameter { function: name.text.clone(), name: parameter.name.clone() });
            self.tainted |= parameter.ty.has_holes();
            arguments.push(self.stored(argument, &parameter.ty, to));
            if passing[position] == Passing::Var && self.errors == errors && !self.has_mismatch {
                let passed = self.var_argument(argument, position, &parameter.ty, &by_var);
                by_var.extend(passed);
            }
        }
        self.tainted |= result.as_ref().is_some_and(Type::has_holes);
        let callee = Callee::Procedure { procedure, by_var: by_var.into() };
        self.add_invocation(callee, arguments, result.clone().unwrap_or_else(Type::unit), span)
    }

    /// `None` has been reported.
    fn var_argument(
        &mut self,
        written: &ast::Expr,
        position: usize,
        parameter: &Type,
        earlier: &[VarArgument],
    ) -> Option<VarArgument> {
        let span = written.span;
        let name = if let ast::ExprKind::Name(name) = &written.kind { &**name } else { "" };
        let Some(bound) = self.scope.get(name).cloned() else {
            let fix = match self.definitions.value(name) {
                Some(Named::Field(_)) => "a `proc` sees the fields, so it can assign this one without a parameter",
                _ if matches!(written.kind, ast::ExprKind::Index { .. }) => {
                    "pass the whole collection and the index. A swap needs no call: `xs[i], xs[j] := xs[j], xs[i]`"
                }
                _ => "copy it with `let`, pass that local, and assign it back if you need to",
            };
            self.report(Diagnostic::new(Code::Type, span, "the argument for a `var` must be a local").fix(fix));
            return None;
        };
        if self.refuse_if_fixed(name, span) {
            return None;
        }
        let (passed, kind, ty) = match bound {
            Bound::Variable { field, ty } => (Passed::Variable(field), ExprKind::Field(field), ty),
            Bound::Local(local) => (Passed::Local(local), ExprKind::Local(local), self.tree[local].ty.clone()),
        };
        if earlier.iter().any(|other| other.passed == passed) {
            let message = format!("`{name}` is the argument for two `var`s of this call");
            self.report(Diagnostic::new(Code::Type, span, message).fix("copy it with `let`, and pass the copy"));
            return None;
        } else if ty.join(parameter).is_none() {
            // An integer is converted on its way in, and could not come back.
            let message = format!("a `var` of {} cannot change a local of {}", parameter.widened(), ty.widened());
            self.report(Diagnostic::new(Code::Type, span, message).fix("give the local the type of the parameter"));
            return None;
        }
        let afterwards = self.add(kind, parameter.clone(), span);
        let check = self.bounded(afterwards, &ty, || Some(Destination::Named { name: name.into() }));
        Some(VarArgument { position, passed, check: (check != afterwards).then_some(check) })
    }
}
