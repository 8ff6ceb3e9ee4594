//! Checks constants, types and functions, which may refer to each other in any order.
//!
//! A definition that needs one not checked yet is put aside and tried again after it. The waiting ones are on a
//! stack of our own, so a chain of any length is fine, and meeting one of them again is an error. Enums and
//! functions that are recursive are found beforehand, and each cycle of them is tried as one.

use std::collections::BTreeMap;

use super::cycles::Cycles;
use super::definitions::{Definition, Definitions, ItemId, Named, Parameter, Progress, Signature};
use super::invocation::Barrier;
use super::{Budget, Checker, Evaluator, depth};
use crate::interpretation::tree::{Destination, ExprBody, Function, Local};
use crate::interpretation::typed_number;
use crate::syntax::ast::{self, Item, ItemKind};
use crate::syntax::text::normalise;
use crate::syntax::{Code, Diagnostic, Span, nearest, parse_expression};
use crate::value::{Type, Variant, read_printed};

/// A value for a constant, in place of the file's own.
#[derive(Clone, Debug, PartialEq)]
pub struct Override {
    pub name: String,
    /// Any constant expression.
    pub value: String,
}

/// What is wrong with an override, as opposed to the file.
#[derive(Debug)]
pub enum OverrideError {
    UnknownConstant { name: String, nearest: Option<String> },
    InvalidReplacement { name: String, cause: Box<Diagnostic> },
}

/// The texts of the overrides by name. Of two for one constant, the later counts.
type Replacements<'a> = BTreeMap<&'a str, &'a str>;

/// What one try at an item gives.
enum Attempt {
    Unusable,
    Defined(Definition),
    /// Its signature has no `function` yet.
    Function {
        signature: Signature,
        body: ExprBody,
    },
}

impl Definitions {
    /// Checks them all, and returns the overridden constants' values in printed form.
    pub(super) fn resolve(
        &mut self,
        items: &[Item],
        overrides: &[Override],
        evaluator: &mut dyn Evaluator,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Override>, OverrideError> {
        let replacements = self.replacements(overrides)?;
        let cycles = Cycles::of(items, self);
        let mut stack: Vec<ItemId> = self.progress.keys().rev().collect();
        while let Some(&item) = stack.last() {
            if matches!(self.progress[item], Progress::Unusable | Progress::Done(_)) {
                stack.pop();
                continue;
            }
            if let Some(cycle) = cycles.around(item) {
                stack.extend(self.attempt_cycle(cycle, items, evaluator, diagnostics));
                continue;
            }
            self.progress[item] = Progress::Waiting;
            let mut checker = Checker::new(self, None, evaluator);
            let attempt = checker.attempt(&items[item.index()].kind, &replacements)?;
            if !checker.missing.is_empty() {
                stack.append(&mut checker.missing);
                continue;
            }
            diagnostics.append(&mut checker.diagnostics);
            let is_sound = !checker.tainted;
            self.progress[item] = match attempt {
                Attempt::Defined(definition) if is_sound => Progress::Done(definition),
                Attempt::Defined(_) | Attempt::Unusable => Progress::Unusable,
                Attempt::Function { mut signature, body } => {
                    if is_sound {
                        let depth = depth::of_function(&body, self.function_bodies());
                        signature.function = Some(self.add_function(Function { body, depth, recursion: None }));
                    }
                    Progress::Done(Definition::Function(signature))
                }
            };
        }
        let printed = |&name: &&str| Some(Override { name: name.into(), value: self.printed_constant(name)? });
        Ok(replacements.keys().filter_map(printed).collect())
    }

    fn replacements<'a>(&self, overrides: &'a [Override]) -> Result<Replacements<'a>, OverrideError> {
        let mut replacements = Replacements::new();
        for Override { name, value } in overrides {
            if !self.has_constant(name) && !self.may_be_skipped(name) {
                let constants = self.values().map(|(name, _)| name).filter(|name| self.has_constant(name));
                let nearest = nearest(name, constants).map(String::from);
                return Err(OverrideError::UnknownConstant { name: name.clone(), nearest });
            }
            replacements.insert(name, value);
        }
        Ok(replacements)
    }

    fn printed_constant(&self, name: &str) -> Option<String> {
        let Named::Constant(item) = self.value(name)? else { return None };
        let Progress::Done(Definition::Constant { value, ty }) = &self.progress[item] else { return None };
        Some(value.show(ty))
    }
}

impl<'a> Checker<'a> {
    /// The definition of an item, if it is ready for use. Otherwise the body is tainted.
    pub(super) fn need(&mut self, item: ItemId, name: &str, span: Span) -> Option<&'a Definition> {
        if let Some(definition) = self.assumed.and_then(|assumed| assumed.get(&item)) {
            return Some(definition);
        }
        match &self.definitions.progress[item] {
            Progress::Done(definition) => return Some(definition),
            Progress::Fresh => self.missing.push(item),
            Progress::Waiting => self.report(
                Diagnostic::new(Code::Recursion, span, format!("`{name}` depends on itself"))
                    .fix("only a `fn` may call itself, and only an `enum` may hold itself"),
            ),
            Progress::Unusable => {}
        }
        self.tainted = true;
        None
    }

    /// `need`, for an alias or an enum.
    pub(super) fn need_type(&mut self, item: ItemId, name: &str, span: Span) -> Option<&'a Type> {
        let Definition::Type(ty) = self.need(item, name, span)? else { unreachable!("`{name}` names a type's item") };
        Some(ty)
    }

    fn attempt(&mut self, item: &ItemKind, replacements: &Replacements) -> Result<Attempt, OverrideError> {
        Ok(match item {
            ItemKind::Constant(constant) => self.constant(constant, replacements.get(&*constant.name.text).copied())?,
            ItemKind::Alias { ty, .. } => Attempt::Defined(Definition::Type(self.type_of(ty))),
            ItemKind::Enum(enumeration) => Attempt::Defined(Definition::Type(self.enumeration(enumeration))),
            ItemKind::Function(function) => {
                let signature = self.signature(function);
                Attempt::Function { body: self.function_body(function, &signature), signature }
            }
            ItemKind::Algorithm { .. }
            | ItemKind::Input { .. }
            | ItemKind::Output { .. }
            | ItemKind::State { .. }
            | ItemKind::Intake { .. }
            | ItemKind::Operation { .. }
            | ItemKind::Predicate { .. }
            | ItemKind::Outlet { .. }
            | ItemKind::Graph { .. }
            | ItemKind::Main(_)
            | ItemKind::Procedure(_)
            | ItemKind::Process(_)
            | ItemKind::Invariant(_)
            | ItemKind::View(_)
            | ItemKind::Property(_)
            | ItemKind::Fair(_)
            | ItemKind::Broken { .. } => Attempt::Unusable,
        })
    }

    /// The written value gives the type even when it is replaced, but is then not evaluated.
    fn constant(&mut self, constant: &ast::Constant, replacement: Option<&str>) -> Result<Attempt, OverrideError> {
        let name = &constant.name.text;
        let destination = || Some(Destination::Named { name: name.clone() });
        let declared = constant.ty.as_ref().map(|ty| self.type_of(ty));
        let written = self.expression(&constant.value);
        let ty = declared.unwrap_or_else(|| self.tree[written].ty.widened());
        self.require_known(&ty, constant.value.span);
        let written = self.bounded(written, &ty, destination);
        let replacement = replacement.filter(|_| !self.tainted);
        let invalid = |cause| OverrideError::InvalidReplacement { name: name.to_string(), cause: Box::new(cause) };
        let of_the_file = self.diagnostics.len();
        let result = match replacement.map(normalise) {
            // A session holds the printed value, which can be far longer than any source, and takes no work.
            Some(text) if let Some(value) = read_printed(&text, &ty) => {
                return Ok(Attempt::Defined(Definition::Constant { value, ty }));
            }
            Some(text)
                if ty == Type::Real
                    && let Some(read) = typed_number::with_point_or_comma(text.trim()) =>
            {
                return Ok(Attempt::Defined(Definition::Constant { value: read.map_err(invalid)?, ty }));
            }
            Some(text) => {
                let written = parse_expression(&text).map_err(invalid)?;
                self.definitions.outside_the_file(|| self.stored(&written, &ty, destination))
            }
            None => written,
        };
        let value = self.evaluate(result, Budget::Shared);
        self.record(|findings| drop(findings.constants.insert(constant.name.span, (ty.clone(), value.clone()))));
        if replacement.is_some() {
            // These point into the replacement, so they cannot be shown beside the file.
            let cause = self.diagnostics.drain(of_the_file..).find(super::spoils_given_value);
            if let Some(cause) = cause.filter(|_| self.missing.is_empty()) {
                return Err(invalid(cause));
            }
        }
        Ok(value.map_or(Attempt::Unusable, |value| Attempt::Defined(Definition::Constant { value, ty })))
    }

    fn enumeration(&mut self, written: &ast::Enum) -> Type {
        let ty = Type::enumeration(written.name.text.to_string(), self.variants(written));
        self.within_limits(ty, written.name.span)
    }

    pub(super) fn variants(&mut self, ast::Enum { name, variants }: &ast::Enum) -> Vec<Variant> {
        if variants.is_empty() {
            self.report(Diagnostic::new(Code::Type, name.span, "an enum needs at least one variant"));
        }
        let variants = variants.iter().map(|variant| Variant {
            name: variant.name.text.to_string(),
            payload: variant.payload.iter().map(|ty| self.type_of(ty)).collect(),
        });
        variants.collect()
    }

    /// It has no `function` yet.
    pub(super) fn signature(&mut self, function: &ast::Function) -> Signature {
        let parameters: Vec<Parameter> = (function.parameters.iter())
            .map(|parameter| Parameter { name: parameter.name.text.clone(), ty: self.type_of(&parameter.ty) })
            .collect();
        Signature { parameters, result: self.type_of(&function.result), function: None }
    }

    pub(super) fn function_body(&mut self, function: &ast::Function, signature: &Signature) -> ExprBody {
        let mut locals = vec![];
        for (written, Parameter { name, ty }) in function.parameters.iter().zip(&signature.parameters) {
            let span = written.name.span;
            if self.scope.get(name).is_some() && &**name != "_" {
                self.report(Diagnostic::new(Code::Name, span, format!("two parameters are called `{name}`")));
            }
            locals.push(self.declare(Local::new(name.clone(), ty.clone(), span)));
        }
        self.barrier = Some(Barrier::Function);
        let value = self.stored(&function.body, &signature.result, || Some(Destination::Result));
        self.finish_expression(locals, value)
    }
}
