//! Checks `print`, `write`, `ask` and `read`.

use super::builtin::BuiltIn;
use super::call::wrong_arity;
use super::real::OnReals;
use super::{Checker, Definitions, utility};
use crate::interpretation::tree::{Callee, Destination, ExprId, ExprKind, ProcedureId, StatementKind, UnaryBuiltin};
use crate::syntax::ast::{self, Item, ItemKind, Name};
use crate::syntax::{Cause, Code, Diagnostic, Span};
use crate::value::{Type, Value};

/// What decides the types of a file's inputs and outputs. It must be known before any body is checked.
#[derive(Clone, Copy, Default)]
pub struct Talk {
    pub declares_input: bool,
    pub declares_output: bool,
    /// It defines `fin` or `outp`.
    pub has_outlet: bool,
    pub prints: bool,
    pub reads: bool,
}

impl Talk {
    pub fn of(items: &[Item], definitions: &Definitions) -> Talk {
        let mut talk = Talk::default();
        for item in items {
            talk.declares_input |= matches!(item.kind, ItemKind::Input { .. });
            talk.declares_output |= matches!(item.kind, ItemKind::Output { .. });
            talk.has_outlet |= matches!(item.kind, ItemKind::Outlet { .. });
            let may_read = item.is_routine() && !definitions.has_processes();
            talk.note_block(item.statements(), may_read && !definitions.defines_callable("read"), definitions);
        }
        talk
    }

    pub fn outputs_text(self) -> bool {
        (self.prints || self.reads) && !self.declares_output
    }

    fn note_block(&mut self, statements: &[ast::Statement], may_read: bool, definitions: &Definitions) {
        for statement in statements {
            if let ast::StatementKind::Call { name, .. } = &statement.kind {
                self.prints |= is_printing(&name.text, definitions);
                self.reads |= may_read && &*name.text == "read";
            }
            if may_read {
                statement.expressions().into_iter().for_each(|expr| self.note_reads(expr));
            }
            for block in statement.blocks() {
                self.note_block(block, may_read, definitions);
            }
        }
    }

    fn note_reads(&mut self, expr: &ast::Expr) {
        self.reads |= is_read(expr);
        expr.kind.each_child(|child| self.note_reads(child));
    }
}

fn is_printing(name: &str, definitions: &Definitions) -> bool {
    matches!(name, "print" | "write") && !definitions.defines_callable(name)
}

pub fn is_read(expr: &ast::Expr) -> bool {
    matches!(&expr.kind, ast::ExprKind::Call { name, .. } if &*name.text == "read")
}

/// The error for a way to talk that the file's `input` and `output` rule out. One change may mend them all.
fn misfit(span: Span, message: &str, fix: &str) -> Diagnostic {
    Diagnostic::new(Code::Type, span, message).fix(fix).caused_by(Cause::Talk)
}

/// The error for `fin = e`, `outp = e` or `return e` in a file whose outputs are text.
pub fn output_beside_text(form: &str, span: Span) -> Diagnostic {
    let message =
        format!("this file prints or reads and declares no `output`, so its outputs are text, and it has no `{form}`");
    misfit(span, &message, "print the value, or declare `output TYPE` and use no `read`")
}

impl Checker<'_> {
    /// A statement `name(…)` that is to be no step of its own.
    pub(super) fn call_in_step(&mut self, name: &Name, arguments: &[ast::Expr], span: Span) -> StatementKind {
        let text = &*name.text;
        if is_printing(text, self.definitions) {
            return self.print(text, arguments, span);
        } else if self.invocation(name, arguments, span).is_some() {
            debug_assert!(self.barrier.is_some(), "elsewhere such a call is a command");
            return StatementKind::Error;
        }
        let is_built_in =
            BuiltIn::named(text).is_some() || OnReals::named(text).is_some() || utility::named(text).is_some();
        if self.definitions.defines_callable(text)
            || is_built_in && !self.definitions.skipped_names.may_be_routine(text)
        {
            let message = format!("`{text}` gives a value and changes nothing, so this line does nothing");
            let fix = format!("keep the value, as in `x := {text}(…)` or `let x = {text}(…)`");
            self.report(Diagnostic::new(Code::Type, span, message).fix(fix));
        } else {
            self.unknown_function(name);
            self.check_alone(arguments, span);
        }
        self.lose_track();
        StatementKind::Error
    }

    /// Whether a call of this name is a statement, and has no value.
    pub(super) fn is_only_statement(&self, name: &str) -> bool {
        let has_no_result = |procedure: ProcedureId| self.definitions.headings[procedure].result.is_none();
        is_printing(name, self.definitions) || self.definitions.procedure(name).is_some_and(has_no_result)
    }

    fn print(&mut self, word: &str, arguments: &[ast::Expr], span: Span) -> StatementKind {
        let mut texts = vec![];
        for argument in arguments {
            if word == "print" && !texts.is_empty() {
                texts.push(self.add_constant(Value::string(" "), Type::Str, span));
            }
            texts.push(self.text(argument));
        }
        if word == "print" {
            texts.push(self.add_constant(Value::string("\n"), Type::Str, span));
        }
        StatementKind::Print { texts: texts.into(), is_prompt: false }
    }

    /// `str` of an expression.
    fn text(&mut self, written: &ast::Expr) -> ExprId {
        let argument = self.expression(written);
        if self.tree.is_string(argument) {
            return argument;
        }
        self.add(ExprKind::Unary { builtin: UnaryBuiltin::Str, argument }, Type::Str, written.span)
    }

    pub(super) fn ask(&mut self, arguments: &[ast::Expr], span: Span) -> ExprId {
        let domains = self.within().domains;
        let Talk { declares_input, declares_output, .. } = domains.talk;
        let is_in_doubt = domains.input.has_holes() || domains.output.has_holes();
        if !(declares_input && declares_output || is_in_doubt) {
            let fix = "declare `input TYPE` and `output TYPE`, or talk in text with `print` and `read`";
            self.report(misfit(span, "`ask` needs a file with `input` and `output`", fix));
            return self.check_alone(arguments, span);
        } else if arguments.len() != 1 {
            self.report(
                wrong_arity("ask", 1, arguments.len(), span).fix("write `ask(OUTPUT)`, whose value is the next input"),
            );
            return self.check_alone(arguments, span);
        }
        self.tainted |= is_in_doubt;
        let output = self.stored(&arguments[0], &domains.output, || Some(Destination::Output));
        self.add_invocation(Callee::Ask, vec![output], domains.input.clone(), span)
    }

    /// To be called just before `value` is checked, if it goes to something of type `ty`.
    pub(super) fn offer_type_to_read(&mut self, value: &ast::Expr, ty: &Type) {
        if let Some(within) = &mut self.within {
            within.type_to_read = is_read(value).then(|| ty.clone());
        }
    }

    pub(super) fn read(&mut self, arguments: &[ast::Expr], span: Span) -> ExprId {
        let ty = self.within().type_to_read.take().unwrap_or(Type::Str);
        let Talk { declares_input, declares_output, .. } = self.within().domains.talk;
        if declares_input || declares_output {
            let fix = "remove those and `print` the result, or write `ask(OUTPUT)` to take the next input";
            self.report(misfit(span, "`read` needs a file with no `input` or `output`", fix));
            return self.check_alone(arguments, span);
        } else if arguments.len() > 1 {
            let fix = "join them, as in `read(f\"Guess {n}: \")`";
            self.report(Diagnostic::new(Code::Type, span, "`read` takes one prompt, or none").fix(fix));
            return self.check_alone(arguments, span);
        }
        let prompt = arguments.iter().map(|prompt| self.text(prompt)).collect();
        self.add_invocation(Callee::Read, prompt, ty, span)
    }
}
