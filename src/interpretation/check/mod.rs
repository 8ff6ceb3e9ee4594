//! Names and types: from the syntax tree to the checked tree. Knows no back end.
//!
//! Checking goes from the leaves up: `[]` and `{}` have types with holes, which the code around them fills by joining.
//! An expression with an error in it has a hole for its type too, so that one slip draws one message.

mod alphabet;
mod builtin;
mod call;
mod collection;
mod command;
mod constant;
mod conversion;
mod countdown;
mod cycles;
mod definitions;
mod depth;
mod doubt;
mod duplicate;
mod exhaustive;
mod expansion;
mod expression;
mod file;
mod form;
mod format;
mod inquiry;
mod invariant;
mod invocation;
mod label;
mod operator;
mod pattern;
mod pick;
mod procedure;
mod process;
mod property;
mod real;
mod recursion;
mod resolve;
mod scope;
#[cfg(test)]
mod slips;
mod statement;
mod talk;
#[cfg(test)]
mod tests;
mod types;
mod utility;
mod view;
mod whereabouts;

use std::sync::Arc;

use foldhash::HashSet;
use typed_index_collections::TiSlice;

pub use alphabet::{Alphabet, Role, Symbol};
pub use constant::{Budget, Evaluator, Unevaluated};
pub use definitions::{Definitions, built_in_names};
pub use exhaustive::is_irrefutable;
pub use file::{CheckedFile, Field, Program, Variable, check_file};
pub use form::Form;
pub use inquiry::{Expected, Findings, Inquiry, Meaning, PartRole, Reach};
pub use resolve::{Override, OverrideError};
pub use view::CheckedView;
pub use whereabouts::PlaceFinder;

use super::tree::{self, BoundsCheck, Destination, Expr, ExprBody, ExprId, ExprKind, FieldId, Live, LocalId, Tree};
use crate::syntax::{Code, Diagnostic, Repair, Span, ast};
use crate::value::{Type, Value};
use conversion::Origins;
use definitions::ItemId;
use doubt::Doubt;
use invocation::Barrier;
use procedure::Within;
use scope::Scope;

type Fields = TiSlice<FieldId, Field>;

/// For one body. More would say nothing new.
const MOST_WARNINGS: usize = 100;

/// What an expression from outside the file may see, besides constants and helpers.
#[derive(Clone, Copy)]
pub enum Sees<'a> {
    Constants,
    /// And the invariants, where nothing else has their names.
    Fields,
    /// The same, and the variables of a program that have names.
    Variables(Live),
    /// A value called `x`.
    Argument(&'a Type),
}

/// An expression from outside the file that has no error.
pub struct CheckedExpression {
    pub body: ExprBody,
    /// Whether it has a form that the first release did not have.
    pub has_new_form: bool,
}

/// Checks an expression from outside the file, and gives its first error if it has any.
pub fn check_expression(
    expr: &ast::Expr,
    definitions: &Definitions,
    fields: &Fields,
    sees: Sees,
    expected: Option<&Type>,
    evaluator: &mut dyn Evaluator,
) -> Result<CheckedExpression, Diagnostic> {
    let mut checker =
        Checker::new(definitions, matches!(sees, Sees::Fields | Sees::Variables(_)).then_some(fields), evaluator);
    let mut parameters = vec![];
    match sees {
        Sees::Argument(ty) => parameters.push(checker.declare_implicitly("x", ty.clone())),
        Sees::Variables(live) => checker.reveal_variables(live),
        Sees::Constants | Sees::Fields => {}
    }
    let result = match expected {
        Some(expected) => checker.stored(expr, expected, || None),
        None => checker.expression(expr),
    };
    let body = checker.finish_expression(parameters, result);
    let checked = CheckedExpression { body, has_new_form: checker.has_new_form };
    let is_fatal = if matches!(sees, Sees::Constants) { spoils_given_value } else { Diagnostic::is_error };
    checker.diagnostics.into_iter().find(is_fatal).map_or(Ok(checked), Err)
}

/// A value from outside the file has no place for a warning, and whoever gives `1/2` for a real does not mean 0.
fn spoils_given_value(diagnostic: &Diagnostic) -> bool {
    diagnostic.is_error() || diagnostic.code == Code::IntegerDivision
}

/// The checker of one body.
struct Checker<'a> {
    definitions: &'a Definitions,
    /// `None` where the fields are not in scope.
    fields: Option<&'a Fields>,
    evaluator: &'a mut dyn Evaluator,
    tree: Tree,
    scope: Scope,
    /// Set in a `main` or a `proc`.
    within: Option<Within<'a>>,
    /// Set where nothing may take steps of its own.
    barrier: Option<Barrier>,
    origins: Origins,
    /// The names that the body assigns to. Other locals keep the exact type of their value, which saves checks.
    assigned: HashSet<&'a str>,
    diagnostics: Vec<Diagnostic>,
    /// Definitions that were needed and are not checked yet.
    missing: Vec<ItemId>,
    /// What the other items of its cycle are taken to be, while they are checked together.
    assumed: Option<&'a recursion::Assumed>,
    /// Something is wrong here or in what this uses, so it must not be evaluated.
    tainted: bool,
    /// How many have been found, reported or not.
    errors: usize,
    /// Whether types have failed to fit in the innermost expression or statement, not counting those within it.
    has_mismatch: bool,
    /// Whether this body has a form that the first release did not have.
    has_new_form: bool,
}

impl<'a> Checker<'a> {
    fn new(definitions: &'a Definitions, fields: Option<&'a Fields>, evaluator: &'a mut dyn Evaluator) -> Checker<'a> {
        Checker {
            definitions,
            fields,
            evaluator,
            tree: Tree::default(),
            scope: Scope::default(),
            within: None,
            barrier: Some(Barrier::Outside),
            origins: Origins::default(),
            assigned: HashSet::default(),
            diagnostics: vec![],
            missing: vec![],
            assumed: None,
            tainted: false,
            errors: 0,
            has_mismatch: false,
            has_new_form: false,
        }
    }

    fn note_new_form(&mut self) {
        self.has_new_form = true;
        self.definitions.note_new_form();
    }

    fn add(&mut self, kind: ExprKind, ty: Type, span: Span) -> ExprId {
        tree::push(&mut self.tree.exprs, Expr { kind, ty, span })
    }

    fn add_constant(&mut self, value: Value, ty: Type, span: Span) -> ExprId {
        self.add(ExprKind::Constant(value), ty, span)
    }

    /// Stands for an expression whose error has been reported.
    fn add_error(&mut self, span: Span) -> ExprId {
        self.tainted = true;
        self.add(ExprKind::Error, Type::Hole, span)
    }

    fn ty(&self, id: ExprId) -> Type {
        self.tree[id].ty.clone()
    }

    fn report(&mut self, mut diagnostic: Diagnostic) {
        if diagnostic.code == Code::Type && diagnostic.cause.is_none() {
            diagnostic = self.blame(Doubt::NoInput, diagnostic);
        }
        self.tainted = true;
        self.errors += 1;
        if self.errors == 1 || self.definitions.count_diagnostic() {
            self.diagnostics.push(diagnostic);
        }
    }

    fn takes_warnings(&self) -> bool {
        self.diagnostics.len() < MOST_WARNINGS
    }

    /// The body stays fit to run.
    fn warn(&mut self, warning: Diagnostic) {
        if self.takes_warnings() && self.definitions.count_diagnostic() {
            self.diagnostics.push(warning);
        }
    }

    /// Reports an expression, and gives what stands for it.
    fn refuse(&mut self, diagnostic: Diagnostic) -> ExprId {
        let span = diagnostic.span;
        self.report(diagnostic);
        self.add_error(span)
    }

    /// Checks something that has its own first mismatch of types. Any further one in it most likely has the same
    /// cause: a wrong operator, swapped arguments, or a first element unlike the rest.
    fn apart<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.has_mismatch);
        let result = check(self);
        self.has_mismatch = outer;
        result
    }

    /// Checks an expression that must be a Boolean, whatever is wrong beside it.
    fn condition(&mut self, expr: &ast::Expr) -> ExprId {
        self.apart(|checker| checker.expect(expr, &Type::Bool))
    }

    /// The least type that holds both. If there is none, that is reported, and it is `expected`.
    fn join(&mut self, expected: &Type, found: &Type, span: Span) -> Type {
        expected.join(found).unwrap_or_else(|| {
            if std::mem::replace(&mut self.has_mismatch, true) {
                self.tainted = true;
                return expected.clone();
            }
            let message = format!("expected {}, found {}", expected.widened(), found.widened());
            let fix =
                conversion::mismatch_fix(expected, found).or_else(|| mismatch_fix(expected, found)).map(String::from);
            let mut diagnostic = Diagnostic { fix, ..Diagnostic::new(Code::Type, span, message) }
                .repair(mismatch_repair(expected, found));
            if let (Type::Str, Type::Int(_) | Type::Real) | (Type::Int(_) | Type::Real, Type::Str) = (expected, found) {
                diagnostic = self.blame(Doubt::UntypedRead, diagnostic);
            }
            self.report(diagnostic);
            expected.clone()
        })
    }

    /// Checks an expression that must have the shape of `expected`, whatever its bounds.
    fn expect(&mut self, expr: &ast::Expr, expected: &Type) -> ExprId {
        let id = self.expression(expr);
        self.fit(id, expected, expr.span);
        id
    }

    /// Checks an expression whose value goes where a type was declared.
    fn stored(&mut self, expr: &ast::Expr, declared: &Type, to: impl FnOnce() -> Option<Destination>) -> ExprId {
        let value = self.expression(expr);
        self.bounded(value, declared, to)
    }

    /// Puts a bounds check around a value, unless it is sure to be within the declared type.
    fn bounded(&mut self, value: ExprId, declared: &Type, to: impl FnOnce() -> Option<Destination>) -> ExprId {
        let span = self.tree[value].span;
        self.fit(value, declared, span);
        let unproven = unproven(&self.tree[value].ty, declared);
        let is_within = |constant| unproven.outside(constant).is_none();
        if unproven == Type::Hole || self.tree[value].as_constant().is_some_and(is_within) {
            return value;
        }
        let check = Box::new(BoundsCheck { unproven, destination: to() });
        self.add(ExprKind::Bounded { value, check }, declared.clone(), span)
    }

    fn require_known(&mut self, ty: &Type, span: Span) {
        if ty.has_holes() && !self.tainted {
            let diagnostic = Diagnostic::new(Code::Type, span, "nothing here says what this empty collection holds");
            self.report(diagnostic.fix("give the name a type, as in `xs: List<Int> = []`"));
        }
    }

    fn take_tree(&mut self) -> Arc<Tree> {
        // An editor keeps no tree.
        if self.definitions.inquiry.is_none() {
            self.tree.shrink_to_fit();
        }
        Arc::new(std::mem::take(&mut self.tree))
    }

    /// Holds a body to the limit of depth, and takes it out of the checker.
    fn finish_expression(&mut self, parameters: Vec<LocalId>, result: ExprId) -> ExprBody {
        self.limit_depth(self.depths().of_expr(result), self.tree[result].span);
        ExprBody { tree: self.take_tree(), parameters: parameters.into(), result }
    }
}

fn mismatch_fix(expected: &Type, found: &Type) -> Option<&'static str> {
    Some(match (expected, found) {
        (Type::Bool, Type::Int(_)) => "compare it, as in `n != 0`",
        (Type::Int(_), Type::Bool) => "write `if c { 1 } else { 0 }`",
        (Type::Str, Type::Int(_) | Type::Bool) => "`str(…)` gives its printed form",
        (Type::List(_), Type::Set(_)) => "`list(…)` gives a set's elements in order",
        (Type::Set(_), Type::List(_)) => "`set(…)` gives a list's elements as a set",
        (Type::Tuple(a), Type::Tuple(b)) if a.names != b.names => {
            "a record names all of its parts, in the declared order"
        }
        (Type::List(element), _) if element.join(found).is_some() => "a list of one is written `[x]`",
        (Type::Set(element), _) if element.join(found).is_some() => "a set of one is written `{x}`",
        (_, Type::Set(element)) if element.join(expected).is_some() => {
            "braces around one value make a set; leave them out"
        }
        _ => return None,
    })
}

fn mismatch_repair(expected: &Type, found: &Type) -> Option<Repair> {
    let (before, after) = match (expected, found) {
        (Type::Int(_), Type::Bool) => ("if ", " { 1 } else { 0 }"),
        (Type::Bool, Type::Int(_) | Type::Real) => ("", " != 0"),
        (Type::Int(_), Type::Real) => ("round(", ")"),
        (Type::Real, Type::Int(_) | Type::Str) => ("real(", ")"),
        (Type::Str, Type::Int(_) | Type::Real | Type::Bool) => ("str(", ")"),
        (Type::List(_), Type::Set(_)) => ("list(", ")"),
        (Type::Set(_), Type::List(_)) => ("set(", ")"),
        (Type::List(element), _) if element.join(found).is_some() => ("[", "]"),
        (Type::Set(element), _) if element.join(found).is_some() => ("{", "}"),
        _ => return None,
    };
    Some(Repair::Wrap { before, after })
}

/// The declared type with a hole wherever the value's own type already keeps it within bounds. A set becomes a list
/// and a record a tuple, since only their elements and parts are looked at.
fn unproven(found: &Type, declared: &Type) -> Type {
    match (found, declared) {
        _ if found.is_shared_with(declared) => Type::Hole,
        (Type::Int(_), Type::Int(_)) if found.join(declared).as_ref() != Some(declared) => declared.clone(),
        (Type::Tuple(found), Type::Tuple(declared)) => {
            let parts: Vec<Type> = found.parts.iter().zip(&declared.parts).map(|(a, b)| unproven(a, b)).collect();
            if parts.iter().all(|part| *part == Type::Hole) { Type::Hole } else { Type::product(vec![], parts) }
        }
        (Type::List(found), Type::List(declared)) | (Type::Set(found), Type::Set(declared)) => {
            let element = unproven(found, declared);
            if element == Type::Hole { Type::Hole } else { Type::list(element) }
        }
        (Type::Map(found), Type::Map(declared)) => {
            let key = unproven(&found.key, &declared.key);
            let value = unproven(&found.value, &declared.value);
            if key == Type::Hole && value == Type::Hole { Type::Hole } else { Type::map(key, value) }
        }
        _ => Type::Hole,
    }
}
