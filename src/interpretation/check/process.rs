//! Checks the heading of a process, and finds the members of a family.

use std::sync::Arc;

use indexmap::IndexSet;

use super::{Budget, Checker, Definitions, Evaluator};
use crate::interpretation::tree::{Family, ProcedureId, Shape, Start};
use crate::limits;
use crate::syntax::ast::{self, Item, ItemKind};
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::{Type, Value};

impl Definitions {
    /// Gives each process its members. It needs the constants.
    pub(super) fn find_members(
        &mut self,
        items: &[Item],
        evaluator: &mut dyn Evaluator,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        let mut count = 0;
        for (routine, item) in super::procedure::routines(items) {
            let ItemKind::Process(process) = &item.kind else { continue };
            let mut checker = Checker::new(self, None, evaluator);
            let family = checker.family(process, routine, count);
            diagnostics.append(&mut checker.diagnostics);
            count += family.keys.len();
            self.headings[routine].family = Some(Arc::new(family));
        }
    }
}

impl Checker<'_> {
    /// `before` counts the processes of the items before it.
    fn family(&mut self, process: &ast::Process, routine: ProcedureId, before: usize) -> Family {
        let (key_type, collection) = match &process.members {
            Some(members) => {
                let collection = self.expression(&members.collection);
                let ty = self.ty(collection);
                let element = self.element_of(&ty, members.collection.span);
                self.require_known(&ty, members.collection.span);
                let value = self.evaluate(collection, Budget::Shared);
                (Some(if value.is_some() { element } else { Type::Hole }), value.map(|value| (value, ty)))
            }
            None => (None, None),
        };
        let elements: Box<dyn Iterator<Item = Value>> = match &collection {
            Some((text, Type::Str)) => Box::new(text.elements().map(Value::character)),
            Some((collection, _)) => Box::new(collection.elements()),
            None => Box::new(key_type.is_none().then_some(Value::UNIT).into_iter()),
        };
        let mut keys = IndexSet::default();
        for element in elements {
            keys.insert(element);
            if before + keys.len() > limits::PROCESSES {
                self.report(Diagnostic::new(
                    Code::Limit,
                    process.name.span,
                    "the file passes the limit of 10,000 processes",
                ));
                keys.clear();
                break;
            }
        }
        Family {
            name: process.name.text.clone(),
            routine,
            fairness: process.fairness,
            first: before.into(),
            key_type,
            keys,
        }
    }

    /// Declares the names of its pattern. `brace` is its closing one.
    pub(super) fn start_of_process(&mut self, routine: ProcedureId, process: &ast::Process, brace: Span) -> Start {
        let family = self.definitions.headings[routine].family.clone().expect("the members have been found");
        let mut parameters = vec![];
        let mut arguments = vec![Box::default(); family.keys.len()];
        if let Some((members, ty)) = process.members.as_ref().zip(family.key_type.as_ref()) {
            self.tainted |= ty.has_holes();
            let errors = self.errors;
            let (tree, pattern) = self.head(|checker| checker.irrefutable(&members.pattern, ty));
            parameters.extend(tree.bound_by(pattern).into_iter().filter_map(|local| tree[local].variable));
            if self.errors == errors && !ty.has_holes() {
                let shape = Shape::of(&tree, pattern);
                let bound = |key| {
                    let mut bound = vec![];
                    shape.add_bound(key, &mut bound);
                    bound.into()
                };
                arguments = family.keys.iter().map(bound).collect();
            }
        }
        self.within().fixed.clone_from(&parameters);
        Start::Process { family, parameters: parameters.into(), arguments, completes: true, brace }
    }

    /// Reports a change of what tells the members of a family apart. Returns whether it did.
    pub(super) fn refuse_if_fixed(&mut self, name: &str, span: Span) -> bool {
        let is_fixed = |field| self.within.as_ref().is_some_and(|within| within.fixed.contains(field));
        if !matches!(self.scope.get(name), Some(super::scope::Bound::Variable { field, .. }) if is_fixed(field)) {
            return false;
        }
        let message = format!("`{name}` says which process this is, and cannot be assigned");
        self.report(Diagnostic::new(Code::Name, span, message).fix(format!("copy it, as in `let next = {name}`")));
        true
    }
}
