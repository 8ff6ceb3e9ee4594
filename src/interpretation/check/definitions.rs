//! Constants, types and functions, which may refer to each other in any order but not in a circle.
//!
//! A definition that needs one not checked yet is put aside and tried again after it. The waiting ones are on a
//! stack of our own, so a chain of any length is fine, and meeting one of them again is recursion.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::super::compile::Compiler;
use super::super::ir::{Callee, Function, Node};
use super::super::{Halt, Machine};
use super::Checker;
use crate::limits;
use crate::syntax::ast::{Expr, Item, ItemKind, Name, TypeExpr};
use crate::syntax::{Code, Diagnostic, Span, nearest, parse_expression};
use crate::value::{Type, Value, Variant};

/// A constant's name and the expression that replaces its value.
pub type Override = (String, String);

/// What is wrong with a `--const`, as opposed to the file.
#[derive(Debug)]
pub struct Usage(pub String);

#[derive(Clone, Copy)]
pub(super) enum Named {
    Field(usize),
    Constant(usize),
    /// The enum's item and the variant's number.
    Variant(usize, usize),
}

pub(super) enum Definition {
    Fresh,
    Waiting,
    Failed,
    Constant(Value, Type),
    Type(Type),
    /// Without a callee when the body has errors.
    Function(Vec<(Box<str>, Type)>, Type, Option<Callee>),
}

#[derive(Default)]
pub struct Definitions {
    pub(super) values: BTreeMap<Box<str>, (Named, Span)>,
    pub(super) types: BTreeMap<Box<str>, (usize, Span)>,
    pub(super) functions: BTreeMap<Box<str>, (usize, Span)>,
    /// One for each item of the file.
    pub(super) items: Vec<Definition>,
    pub(super) skipped_names: HashSet<String>,
    /// Of operations and predicates, for messages.
    pub(super) symbols: HashSet<Box<str>>,
    pub(super) field_count: usize,
    /// The first slot that no field or function owns.
    pub(in crate::interpretation) free_slot: usize,
    suggestions: AtomicUsize,
}

pub(super) fn defined_twice(name: &Name, first: Span) -> Diagnostic {
    Diagnostic::new(Code::Name, name.span, format!("`{}` is defined twice", name.text))
        .related(first, "first defined here")
        .fix("rename or remove one of them")
}

fn enter<T>(space: &mut BTreeMap<Box<str>, (T, Span)>, name: &Name, meaning: T, diagnostics: &mut Vec<Diagnostic>) {
    match space.get(&name.text) {
        Some((_, first)) => diagnostics.push(defined_twice(name, *first)),
        None => drop(space.insert(name.text.clone(), (meaning, name.span))),
    }
}

impl Definitions {
    /// Enters every name, before anything is checked.
    pub(super) fn declare(
        items: &[Item],
        skipped_names: HashSet<String>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Definitions {
        let mut all = Definitions { skipped_names, ..Definitions::default() };
        for (index, item) in items.iter().enumerate() {
            all.items.push(Definition::Fresh);
            match &item.kind {
                ItemKind::State(fields) => fields.iter().for_each(|field| {
                    enter(&mut all.values, &field.name, Named::Field(all.field_count), diagnostics);
                    all.field_count += 1;
                }),
                ItemKind::Const(name, ..) => enter(&mut all.values, name, Named::Constant(index), diagnostics),
                ItemKind::Op(name, _) | ItemKind::Pred(name, _) => _ = all.symbols.insert(name.text.clone()),
                ItemKind::Function(name, ..) => enter(&mut all.functions, name, index, diagnostics),
                ItemKind::Alias(name, _) | ItemKind::Enum(name, _) if super::types::BUILT_IN.contains(&&*name.text) => {
                    let message = format!("`{}` is a built-in type", name.text);
                    diagnostics.push(Diagnostic::new(Code::Name, name.span, message).fix("choose another name"));
                }
                ItemKind::Alias(name, _) | ItemKind::Enum(name, _) => enter(&mut all.types, name, index, diagnostics),
                _ => {}
            }
            if let ItemKind::Enum(_, variants) = &item.kind {
                for (number, (name, _)) in variants.iter().enumerate() {
                    enter(&mut all.values, name, Named::Variant(index, number), diagnostics);
                }
            }
        }
        all.free_slot = all.field_count;
        all
    }

    /// The names of fields, constants and variants, and of functions.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.values.keys().chain(self.functions.keys()).map(|name| &**name).chain(super::call::BUILT_IN.iter().copied())
    }

    pub fn has_constant(&self, name: &str) -> bool {
        matches!(self.values.get(name), Some((Named::Constant(_), _)))
    }

    pub(super) fn kind_of_value(&self, name: &str, sees_fields: bool) -> Option<&'static str> {
        match self.values.get(name)?.0 {
            Named::Field(_) => sees_fields.then_some("a field"),
            Named::Constant(_) => Some("a constant"),
            Named::Variant(..) => Some("a variant"),
        }
    }

    /// A suggestion looks at many names, so a file with thousands of mistakes gets them for the first only.
    pub(super) fn may_suggest(&self) -> bool {
        self.values.len() < 100 || self.suggestions.fetch_add(1, Ordering::Relaxed) < 200
    }

    /// Checks them all, and returns the overridden constants' values in printed form.
    pub(super) fn resolve(
        &mut self,
        items: &[Item],
        overrides: &[Override],
        machine: &mut Machine,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Vec<Override>, Usage> {
        let mut replacements = BTreeMap::new();
        for (name, text) in overrides {
            if !self.has_constant(name) && !self.skipped_names.contains(name) {
                let known = self.values.keys().map(|name| &**name).filter(|name| self.has_constant(name));
                let hint = nearest(name, known).map_or(String::new(), |near| format!("; did you mean `{near}`?"));
                return Err(Usage(format!("--const {name}: the file has no such constant{hint}")));
            }
            let parsed = parse_expression(&crate::syntax::text::normalise(text));
            replacements
                .insert(&**name, parsed.map_err(|cause| Usage(format!("--const {name}: {}", cause.one_line())))?);
        }
        let mut stack: Vec<usize> = (0..items.len()).rev().collect();
        while let Some(&index) = stack.last() {
            if !matches!(self.items[index], Definition::Fresh | Definition::Waiting) {
                stack.pop();
                continue;
            }
            self.items[index] = Definition::Waiting;
            let mut checker = Checker::new(self, None);
            let definition = match &items[index].kind {
                ItemKind::Const(name, ty, value) => {
                    checker.constant(name, ty.as_ref(), value, replacements.get(&*name.text), machine)?
                }
                ItemKind::Alias(_, ty) => Definition::Type(checker.type_of(ty)),
                ItemKind::Enum(name, variants) => checker.enumeration(name, variants),
                ItemKind::Function(_, parameters, result, body) => checker.function(parameters, result, body),
                _ => Definition::Failed,
            };
            if !checker.missing.is_empty() {
                stack.append(&mut checker.missing);
                continue;
            }
            diagnostics.append(&mut checker.diagnostics);
            let (tainted, next_slot) = (checker.tainted, checker.next_slot);
            if let Definition::Function(..) = definition {
                self.free_slot = next_slot;
            }
            self.items[index] = if tainted && !matches!(definition, Definition::Function(..)) {
                Definition::Failed
            } else {
                definition
            };
        }
        let printed = replacements.keys().filter_map(|&name| match self.values.get(name)?.0 {
            Named::Constant(index) => match &self.items[index] {
                Definition::Constant(value, ty) => Some((name.to_string(), value.show(ty))),
                _ => None,
            },
            _ => None,
        });
        Ok(printed.collect())
    }
}

pub(super) fn constant_machine() -> Machine {
    let mut machine = Machine::new(0, 0, 0);
    machine.allow(limits::CONSTANT_WORK);
    machine
}

impl<'a> Checker<'a> {
    /// The definition of an item, if it is ready for use.
    pub(super) fn need(&mut self, index: usize, name: &str, span: Span) -> Option<&'a Definition> {
        match &self.definitions.items[index] {
            Definition::Fresh => self.missing.push(index),
            Definition::Waiting => {
                let diagnostic = Diagnostic::new(Code::Recursion, span, format!("`{name}` depends on itself"));
                self.report(
                    diagnostic.fix("nothing is recursive here: repeat with `for`, or with a cycle in the graph"),
                );
            }
            Definition::Failed => {}
            ready => return Some(ready),
        }
        self.tainted = true;
        None
    }

    /// Evaluates a checked constant expression, unless something in it is wrong.
    pub(super) fn evaluate(&mut self, node: Node, machine: &mut Machine) -> Option<Value> {
        if let (Some(value), false) = (node.as_constant(), self.tainted) {
            return Some(value.clone());
        }
        let span = node.span;
        let expression = self.finish_expression(node, Type::Hole);
        // Once the budget is spent, that has been reported, and each further constant would only repeat it.
        self.tainted |= machine.is_spent();
        if self.tainted {
            return None;
        }
        let result = machine.evaluate(&expression).map_err(Halt::in_constant);
        result
            .map_err(|fault| {
                self.report(if fault.span == Span::default() { Diagnostic { span, ..fault } } else { fault })
            })
            .ok()
    }

    fn constant(
        &mut self,
        name: &Name,
        declared: Option<&TypeExpr>,
        value: &Expr,
        replacement: Option<&Expr>,
        machine: &mut Machine,
    ) -> Result<Definition, Usage> {
        let declared = declared.map(|ty| self.type_of(ty));
        let typed = self.expression(value);
        let ty = declared.unwrap_or_else(|| typed.ty.widened());
        self.require_known(&ty, value.span);
        let what = || format!("`{}`", name.text);
        let mut node = self.store(typed, &ty, what);
        let is_replaced = replacement.is_some() && !self.tainted;
        if let Some(replacement) = replacement.filter(|_| is_replaced) {
            node = self.stored(replacement, &ty, what);
        }
        let value = self.evaluate(node, machine);
        match self.diagnostics.first() {
            Some(cause) if is_replaced && self.missing.is_empty() => {
                Err(Usage(format!("--const {}: {}", name.text, cause.one_line())))
            }
            _ => Ok(value.map_or(Definition::Failed, |value| Definition::Constant(value, ty))),
        }
    }

    fn enumeration(&mut self, name: &Name, variants: &[(Name, Vec<TypeExpr>)]) -> Definition {
        if variants.is_empty() {
            self.report(Diagnostic::new(Code::Type, name.span, "an enum needs at least one variant"));
        }
        let variant = |(name, payload): &(Name, Vec<TypeExpr>)| Variant {
            name: name.text.to_string(),
            payload: payload.iter().map(|ty| self.type_of(ty)).collect(),
        };
        let ty = Type::enumeration(name.text.to_string(), variants.iter().map(variant).collect());
        Definition::Type(self.within_limits(ty, name.span))
    }

    fn function(&mut self, parameters: &[(Name, TypeExpr)], result: &TypeExpr, body: &Expr) -> Definition {
        let typed: Vec<(Box<str>, Type)> =
            parameters.iter().map(|(name, ty)| (name.text.clone(), self.type_of(ty))).collect();
        let (result, first_slot) = (self.type_of(result), self.next_slot);
        for ((name, _), (_, ty)) in parameters.iter().zip(&typed) {
            if self.locals.contains_key(&name.text) && &*name.text != "_" {
                self.report(Diagnostic::new(
                    Code::Name,
                    name.span,
                    format!("two parameters are called `{}`", name.text),
                ));
            }
            self.declare(&name.text, ty.clone(), name.span);
        }
        let tree = self.stored(body, &result, || "the result".into());
        let tree = self.close(tree);
        let compiler = Compiler { fields: self.definitions.field_count };
        let compile =
            || Callee(Arc::new(Function { first_slot, depth: tree.depth(), code: compiler.value(&tree), tree }));
        Definition::Function(typed, result, (!self.tainted).then(compile))
    }
}
