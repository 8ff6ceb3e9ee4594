//! Checks what is written `name(…)`: a variant, a helper or a built-in function.

use super::builtin::{self, BuiltIn};
use super::definitions::{Definition, ItemId, Named, VariantId};
use super::real::{self, OnReals};
use super::scope::Unknown;
use super::utility;
use super::{Checker, Meaning};
use crate::interpretation::tree::{Destination, ExprId, ExprKind};
use crate::syntax::ast::{self, Head, Name};
use crate::syntax::{Code, Diagnostic, EXISTS, FOR_ALL, Span, instead_of_function, instead_of_temporal_word, nearest};
use crate::value::{Type, Value};

/// In other languages the arguments of these declare names, as in `forall(i in xs, i > 0)` and `map(x -> x + 1, xs)`.
/// Checking them would call those names unknown.
const BINDERS: &[&str] = &["forall", "every", "exists", "some", "map", "filter", "reduce", "fold"];

fn is_bare_comprehension(expr: &ast::Expr) -> bool {
    matches!(&expr.kind, ast::ExprKind::Comprehension { head, .. } if matches!(**head, Head::Bare(_)))
}

pub fn wrong_arity(name: &str, wanted: usize, given: usize, span: Span) -> Diagnostic {
    let plural = if wanted == 1 { "" } else { "s" };
    Diagnostic::new(Code::Type, span, format!("`{name}` takes {wanted} value{plural}, not {given}"))
}

impl Checker<'_> {
    /// Of those with one name, a variant with a payload comes first, then a helper, then a built-in function.
    pub(super) fn call(&mut self, name: &Name, arguments: &[ast::Expr], span: Span) -> ExprId {
        if let Some(invocation) = self.invocation_with_value(name, arguments, span) {
            return invocation;
        }
        self.record_scope(name.span);
        let text = &*name.text;
        let helper = self.definitions.function(text);
        if helper.is_none() && self.definitions.skipped_names.may_be_routine(text) {
            return self.check_alone(arguments, span);
        }
        let built_in = BuiltIn::named(text);
        if let Some(Named::Variant(variant)) = self.definitions.value(text) {
            let is_only_reading = helper.is_none() && built_in.is_none() && OnReals::named(text).is_none();
            if is_only_reading || self.has_payload(variant, text, span) {
                self.record_mention(name.span, Meaning::Value);
                return self.variant(variant, text, arguments, span);
            }
        }
        if let (None, Some(built_in)) = (helper, built_in) {
            return self.built_in(built_in, text, arguments, span);
        }
        if let (None, Some(built_in)) = (helper, OnReals::named(text)) {
            return self.on_reals(built_in, text, arguments, span);
        }
        // A variant has been taken above, and a helper hides it even if its text did not parse.
        if let (None, Some(utility)) = (helper, utility::named(text))
            && !self.definitions.may_be_skipped(text)
        {
            return self.utility(utility, arguments, span);
        }
        if let Some(word) = self.definitions.temporal_word(text) {
            return self.temporal(word, name, arguments, span);
        }
        let Some(item) = helper else {
            self.unknown_function(name);
            if BINDERS.contains(&text) {
                return self.add_error(span);
            }
            return self.check_alone(arguments, span);
        };
        if let Some(bare) = arguments.iter().find(|argument| is_bare_comprehension(argument)) {
            let message = "only a built-in function takes a comprehension without brackets";
            self.report(Diagnostic::new(Code::Syntax, bare.span, message).fix("put it between `[` and `]`"));
            return self.check_alone(arguments, span);
        }
        self.call_helper(item, name, arguments, span)
    }

    fn has_payload(&mut self, variant: VariantId, name: &str, span: Span) -> bool {
        let ty = self.need_type(variant.enumeration, name, span);
        matches!(ty, Some(Type::Enum(sum)) if !sum.variants[variant.number].payload.is_empty())
    }

    fn call_helper(&mut self, item: ItemId, name: &Name, arguments: &[ast::Expr], span: Span) -> ExprId {
        let Some(Definition::Function(signature)) = self.need(item, &name.text, name.span) else {
            return self.check_alone(arguments, span);
        };
        if !self.check_arity(&name.text, signature.parameters.len(), arguments.len(), span) {
            return self.check_alone(arguments, span);
        }
        let arguments = (arguments.iter().zip(&signature.parameters))
            .map(|(argument, parameter)| {
                let to = || Some(Destination::Parameter { function: name.text.clone(), name: parameter.name.clone() });
                self.stored(argument, &parameter.ty, to)
            })
            .collect();
        self.tainted |= signature.function.is_none();
        let kind = signature.function.map_or(ExprKind::Error, |function| ExprKind::Call { function, arguments });
        self.add(kind, signature.result.clone(), span)
    }

    pub(super) fn unknown_function(&mut self, name: &Name) {
        let definitions = self.definitions;
        let is_in_property = self.scope.instances.is_some();
        let fix = match &*name.text {
            text if definitions.is_symbol(text) => Some("it is a symbol, which only the graph can use; define a `fn`"),
            "print" | "write" => Some("it is a statement, and has no value: give it a line of its own"),
            "main" if !definitions.headings.is_empty() => {
                Some("`main` cannot be called: move its statements to a `proc`, and call that")
            }
            text if is_in_property && let Some(fix) = instead_of_temporal_word(text) => Some(fix),
            // A slip for one of the file's own is likelier than a habit.
            text if definitions.may_suggest()
                && nearest(text, definitions.procedure_names().chain(definitions.function_names())).is_some() =>
            {
                None
            }
            text => instead_of_function(text).or_else(|| real::foreign_function(text)),
        };
        let defined = definitions
            .function_names()
            .chain(definitions.procedure_names())
            .chain(definitions.values().map(|(name, _)| name));
        let temporal = ["always", "eventually", "until"].into_iter().filter(|_| is_in_property);
        let known =
            builtin::names().map(|name| -> &str { name }).chain(defined).chain(temporal).chain(["print", "write"]);
        self.report_unknown(Unknown { kind: "function", name: &name.text, span: name.span, fix }, known);
    }

    /// Checks arguments that nothing can take, for the errors within them.
    pub(super) fn check_alone(&mut self, arguments: &[ast::Expr], span: Span) -> ExprId {
        for argument in arguments {
            // A function given as an argument, as in `sorted(xs, f)`, is part of the same slip.
            let is_function = |name| self.definitions.function(name).is_some() || BuiltIn::named(name).is_some();
            if !matches!(&argument.kind, ast::ExprKind::Name(name) if is_function(name)) {
                self.expression(argument);
            }
        }
        self.add_error(span)
    }

    /// Refuses `all(x in xs, x > 0)` and its like, whose arguments would call `x` unknown.
    pub(super) fn refuse_quantifier(&mut self, built_in: BuiltIn, name: &str, span: Span) -> ExprId {
        let fix = if built_in == BuiltIn::All { FOR_ALL } else { EXISTS };
        self.refuse(Diagnostic::new(Code::Type, span, format!("`{name}` takes 1 value, not 2")).fix(fix))
    }

    /// Whether `name` is given as many values as it wants. If not, that is reported.
    pub(super) fn check_arity(&mut self, name: &str, wanted: usize, given: usize, span: Span) -> bool {
        if wanted != given {
            let fix = match (name, given) {
                ("list", 0) => Some("an empty list is `[]`, as in `let xs: List<Int> = []`".into()),
                ("set", 0) => Some("an empty set is `{}`, as in `let s: Set<Int> = {}`".into()),
                _ => None,
            };
            self.report(Diagnostic { fix, ..wrong_arity(name, wanted, given, span) });
        }
        wanted == given
    }

    pub(super) fn variant(&mut self, variant: VariantId, name: &str, arguments: &[ast::Expr], span: Span) -> ExprId {
        let VariantId { enumeration, number } = variant;
        let Some(ty @ Type::Enum(sum)) = self.need_type(enumeration, name, span) else {
            return self.check_alone(arguments, span);
        };
        let types = &sum.variants[number].payload;
        if !self.check_arity(name, types.len(), arguments.len(), span) {
            return self.check_alone(arguments, span);
        }
        let start = self.mark();
        let payload: Box<[ExprId]> = (arguments.iter().zip(types))
            .map(|(argument, ty)| self.stored(argument, ty, || Some(Destination::Payload { variant: name.into() })))
            .collect();
        match self.all_foldable(&payload) {
            Some(values) => self.fold(start, Value::variant(number, values), ty.clone(), span),
            None => self.add(ExprKind::Variant { number, payload }, ty.clone(), span),
        }
    }
}
