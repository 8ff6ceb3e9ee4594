//! Checks a cycle of enums or of functions as one. Its items see each other before they are done, and nothing else does,
//! so no constant is evaluated with a type or a function that is only half there.

use foldhash::HashMap;

use super::cycles::{Cycle, TypeCycle};
use super::definitions::{Definition, Definitions, ItemId, Progress};
use super::{Checker, Evaluator, depth};
use crate::interpretation::tree::{ExprBody, Function, FunctionId, Functions, Recursion};
use crate::syntax::ast::{self, Item, ItemKind};
use crate::syntax::{Code, Diagnostic};
use crate::value::Type;

pub type Assumed = HashMap<ItemId, Definition>;

/// One try at a cycle.
struct Attempt<'a> {
    definitions: &'a Definitions,
    items: &'a [Item],
    evaluator: &'a mut dyn Evaluator,
    assumed: Assumed,
    diagnostics: Vec<Diagnostic>,
    missing: Vec<ItemId>,
    is_sound: bool,
}

impl Definitions {
    /// Checks all its items, or returns the definitions that must be checked first.
    pub(super) fn attempt_cycle(
        &mut self,
        cycle: &Cycle,
        items: &[Item],
        evaluator: &mut dyn Evaluator,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<ItemId> {
        self.note_new_form();
        let members = match cycle {
            Cycle::Functions(functions) => functions.clone(),
            Cycle::Types(types) => [&types.aliases[..], &types.enums].concat(),
        };
        for &member in &members {
            self.progress[member] = Progress::Waiting;
        }
        let mut attempt = Attempt {
            definitions: self,
            items,
            evaluator,
            assumed: Assumed::default(),
            diagnostics: vec![],
            missing: vec![],
            is_sound: true,
        };
        let mut bodies = vec![];
        match cycle {
            Cycle::Functions(functions) => bodies = attempt.functions(functions),
            Cycle::Types(types) => attempt.types(types),
        }
        let Attempt { mut assumed, diagnostics: found, missing, is_sound, .. } = attempt;
        if !missing.is_empty() {
            return missing;
        }
        diagnostics.extend(found);
        if is_sound {
            self.add_cycle(bodies);
        }
        for member in members {
            self.progress[member] = match assumed.remove(&member) {
                Some(definition) if is_sound => Progress::Done(definition),
                Some(Definition::Function(mut signature)) => {
                    signature.function = None;
                    Progress::Done(Definition::Function(signature))
                }
                Some(_) | None => Progress::Unusable,
            };
        }
        vec![]
    }

    fn add_cycle(&mut self, bodies: Vec<ExprBody>) {
        let known = self.function_bodies();
        let cycle = FunctionId::from(known.len())..FunctionId::from(known.len() + bodies.len());
        let depth = bodies.iter().map(|body| depth::of_function(body, known)).fold(0, usize::max);
        for body in bodies {
            let recursion = Recursion { cycle: cycle.clone(), levels: depth::of_function(&body, &Functions::new()) };
            self.add_function(Function { body, depth, recursion: Some(recursion) });
        }
    }
}

impl<'a> Attempt<'a> {
    /// Checks one part with a checker of its own.
    fn check<T>(&mut self, part: impl for<'c> FnOnce(&mut Checker<'c>, &'c Assumed) -> T) -> T {
        let mut checker = Checker::new(self.definitions, None, self.evaluator);
        checker.assumed = Some(&self.assumed);
        let result = part(&mut checker, &self.assumed);
        self.diagnostics.append(&mut checker.diagnostics);
        self.missing.append(&mut checker.missing);
        self.is_sound &= !checker.tainted;
        result
    }

    fn written_function(&self, item: ItemId) -> &'a ast::Function {
        let ItemKind::Function(function) = &self.items[item.index()].kind else { unreachable!("it is a function") };
        function
    }

    fn written_enum(&self, item: ItemId) -> &'a ast::Enum {
        let ItemKind::Enum(enumeration) = &self.items[item.index()].kind else { unreachable!("it is an enum") };
        enumeration
    }

    /// The bodies, whose calls take it that they will be the next functions of the file.
    fn functions(&mut self, members: &[ItemId]) -> Vec<ExprBody> {
        let first = self.definitions.function_bodies().len();
        let mut signatures = Assumed::default();
        for (position, &item) in members.iter().enumerate() {
            let written = self.written_function(item);
            let mut signature = self.check(|checker, _| checker.signature(written));
            signature.function = Some((first + position).into());
            signatures.insert(item, Definition::Function(signature));
        }
        self.assumed = signatures;
        let body = |&item: &ItemId| {
            let written = self.written_function(item);
            self.check(|checker, assumed| {
                let Definition::Function(signature) = &assumed[&item] else { unreachable!("it is a function") };
                checker.function_body(written, signature)
            })
        };
        members.iter().map(body).collect()
    }

    fn types(&mut self, cycle: &TypeCycle) {
        let mut enums = vec![];
        for &item in &cycle.enums {
            let written = self.written_enum(item);
            let ty = Type::recursive_enumeration(written.name.text.to_string());
            self.assumed.insert(item, Definition::Type(ty.clone()));
            enums.push((written, ty));
        }
        for &item in &cycle.aliases {
            let ItemKind::Alias { ty, .. } = &self.items[item.index()].kind else { unreachable!("it is an alias") };
            let ty = self.check(|checker, _| checker.type_of(ty));
            self.assumed.insert(item, Definition::Type(ty));
        }
        let variants: Vec<_> =
            enums.iter().map(|(written, _)| self.check(|checker, _| checker.variants(written))).collect();
        if let Some(item) = cycle.endless {
            let error = endless_start(self.written_enum(item));
            self.check(|checker, _| checker.report(error));
        }
        for ((written, ty), variants) in enums.into_iter().zip(variants) {
            if self.is_sound
                && let Type::Enum(sum) = &ty
            {
                sum.define(variants);
                self.check(|checker, _| checker.within_limits(ty, written.name.span));
            }
        }
    }
}

fn endless_start(ast::Enum { name, variants }: &ast::Enum) -> Diagnostic {
    let message = format!("`{}` starts as its first variant, which needs `{0}` itself", name.text);
    Diagnostic::new(Code::Recursion, variants[0].name.span, message)
        .fix("put first a variant that does not, as in `enum Tree { Leaf, Node(Tree, Tree) }`")
}
