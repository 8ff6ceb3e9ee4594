//! The names that a file defines, and what each has turned out to be.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use foldhash::HashSet;
use typed_index_collections::TiVec;

use super::invariant::Claim;
use super::whereabouts::{ENDED, Places};
use super::{Inquiry, builtin, real, types};
use crate::index::index_type;
use crate::interpretation::tree::{Family, FieldId, Function, FunctionId, Functions, ProcedureId};
use crate::limits;
use crate::syntax::ast::{File, ItemKind, Name, Passing, SkippedNames, Statement, StatementKind};
use crate::syntax::{Code, Diagnostic, Span, find_statement};
use crate::value::{Type, Value};

index_type! {
    /// The position of an item in its file.
    pub struct ItemId;
}

/// What a name in the name space of values stands for.
#[derive(Clone, Copy)]
pub enum Named {
    Field(FieldId),
    Constant(ItemId),
    Variant(VariantId),
    Process(ProcedureId),
}

#[derive(Clone, Copy)]
pub struct VariantId {
    pub enumeration: ItemId,
    pub number: usize,
}

/// How far the checking of an item has come.
pub enum Progress {
    Fresh,
    /// It needs others first.
    Waiting,
    /// It has an error, or defines nothing that others can use.
    Unusable,
    Done(Definition),
}

pub enum Definition {
    Constant { value: Value, ty: Type },
    Type(Type),
    Function(Signature),
}

pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Type,
    /// `None` when it has an error. Its calls are checked all the same.
    pub function: Option<FunctionId>,
}

pub struct Parameter {
    pub name: Box<str>,
    pub ty: Type,
}

/// The heading of a `proc` or a process.
#[derive(Default)]
pub struct Heading {
    pub passing: Vec<Passing>,
    /// These two are filled in when the types of the file are known.
    pub parameters: Vec<Parameter>,
    pub result: Option<Type>,
    /// Of a process, once the constants are known.
    pub family: Option<Arc<Family>>,
    /// The fields that hold its locals, once its body is checked.
    pub variables: Range<usize>,
}

/// Sorted, so that suggestions and completions are repeatable.
type NameSpace<T> = BTreeMap<Box<str>, Declared<T>>;

struct Declared<T> {
    meaning: T,
    span: Span,
}

#[derive(Default)]
pub struct Definitions {
    values: NameSpace<Named>,
    types: NameSpace<ItemId>,
    functions: NameSpace<ItemId>,
    procedures: NameSpace<ProcedureId>,
    /// One for each `proc`, process and `main`, in the order of the file.
    pub(super) headings: TiVec<ProcedureId, Heading>,
    /// Of operations and predicates, for messages.
    symbols: HashSet<Box<str>>,
    claims: BTreeMap<Box<str>, Claim>,
    /// How many expressions the claims of the file have gained by naming invariants.
    pub(super) named_claims: AtomicUsize,
    pub places: Places,
    /// Set when an editor asks.
    pub(super) inquiry: Option<Arc<Inquiry>>,
    has_processes: bool,
    pub(super) skipped_names: SkippedNames,
    pub(super) progress: TiVec<ItemId, Progress>,
    function_bodies: Arc<Functions>,
    /// How many have been made.
    suggestions: AtomicUsize,
    /// The same, with those of the attempts that were put aside.
    diagnostics: AtomicUsize,
    /// Whether any checker has met a new form, in the file or outside it.
    has_met_new_form: AtomicBool,
    /// What that was when the whole file had been checked.
    uses_new_forms: bool,
}

pub fn defined_twice(name: &Name, first: Span) -> Diagnostic {
    Diagnostic::new(Code::Name, name.span, format!("`{}` is defined twice", name.text))
        .related(first, "first defined here")
        .fix("rename or remove one of them")
}

fn enter<T>(space: &mut NameSpace<T>, name: &Name, meaning: T, diagnostics: &mut Vec<Diagnostic>) {
    if let Some(first) = space.get(&name.text) {
        diagnostics.push(defined_twice(name, first.span));
    } else {
        space.insert(name.text.clone(), Declared { meaning, span: name.span });
    }
}

/// The types, functions and values that a file has without defining them.
pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    let of_programs = ["print", "write", "read", "ask"];
    let of_claims = [ENDED, "always", "eventually", "until"];
    types::BUILT_IN
        .iter()
        .copied()
        .chain([types::REAL, real::PI])
        .chain(builtin::names())
        .chain(of_programs)
        .chain(of_claims)
}

impl Named {
    pub fn description(self) -> &'static str {
        match self {
            Named::Field(_) => "a field",
            Named::Constant(_) => "a constant",
            Named::Variant(_) => "a variant",
            Named::Process(_) => "a process",
        }
    }
}

impl Definitions {
    /// Enters every name, before anything is checked.
    pub(super) fn declare(file: &File, diagnostics: &mut Vec<Diagnostic>) -> Definitions {
        let mut all = Definitions { skipped_names: file.skipped_names.clone(), ..Definitions::default() };
        let mut field_count = 0;
        for item in &file.items {
            let id = all.progress.push_and_get_key(Progress::Fresh);
            if item.is_routine() {
                all.note_labels(item.statements());
            }
            match &item.kind {
                ItemKind::State { fields } => {
                    for field in fields {
                        enter(&mut all.values, &field.name, Named::Field(field_count.into()), diagnostics);
                        field_count += 1;
                    }
                }
                ItemKind::Constant(constant) => {
                    enter(&mut all.values, &constant.name, Named::Constant(id), diagnostics)
                }
                ItemKind::Operation { name, .. } | ItemKind::Predicate { name, .. } => {
                    all.symbols.insert(name.text.clone());
                }
                ItemKind::Function(function) => enter(&mut all.functions, &function.name, id, diagnostics),
                ItemKind::Procedure(procedure) => {
                    let passing = procedure.parameters.iter().map(|&(passing, _)| passing).collect();
                    let id = all.headings.push_and_get_key(Heading { passing, ..Heading::default() });
                    enter(&mut all.procedures, &procedure.name, id, diagnostics);
                }
                ItemKind::Main(_) => all.headings.push(Heading::default()),
                ItemKind::Process(process) => {
                    let routine = all.headings.push_and_get_key(Heading::default());
                    enter(&mut all.values, &process.name, Named::Process(routine), diagnostics);
                    all.has_processes = true;
                }
                ItemKind::Alias { name, .. } => all.enter_type(name, id, diagnostics),
                ItemKind::Enum(enumeration) => {
                    all.enter_type(&enumeration.name, id, diagnostics);
                    for (number, variant) in enumeration.variants.iter().enumerate() {
                        let named = Named::Variant(VariantId { enumeration: id, number });
                        enter(&mut all.values, &variant.name, named, diagnostics);
                    }
                }
                ItemKind::Invariant(invariant) => {
                    all.claims.insert(invariant.name.text.clone(), Claim::Unchecked);
                }
                ItemKind::Algorithm { .. }
                | ItemKind::Input { .. }
                | ItemKind::Output { .. }
                | ItemKind::Intake { .. }
                | ItemKind::View(_)
                | ItemKind::Outlet { .. }
                | ItemKind::Graph { .. }
                | ItemKind::Property(_)
                | ItemKind::Fair(_)
                | ItemKind::Broken { .. } => {}
            }
        }
        for (name, procedure) in &all.procedures {
            let variant =
                all.values.get(name).filter(|value| matches!(value.meaning, Named::Variant(_) | Named::Process(_)));
            if let Some(other) =
                all.functions.get(name).map(|function| function.span).or(variant.map(|variant| variant.span))
            {
                let later = Name { text: name.clone(), span: procedure.span.max(other) };
                diagnostics.push(defined_twice(&later, procedure.span.min(other)));
            }
        }
        all
    }

    /// For the body of the routine whose heading comes next.
    fn note_labels(&mut self, body: &[Statement]) {
        find_statement(body, &mut |statement| {
            if let StatementKind::Labelled { label, .. } = &statement.kind {
                self.places.labels.insert(label.text.clone(), self.headings.next_key());
            }
            false
        });
    }

    pub(super) fn has_processes(&self) -> bool {
        self.has_processes
    }

    fn enter_type(&mut self, name: &Name, item: ItemId, diagnostics: &mut Vec<Diagnostic>) {
        if types::BUILT_IN.contains(&&*name.text) {
            let message = format!("`{}` is a built-in type", name.text);
            diagnostics.push(Diagnostic::new(Code::Name, name.span, message).fix("choose another name"));
        } else {
            enter(&mut self.types, name, item, diagnostics);
        }
    }

    /// The names of fields, constants and variants, of invariants, and of functions.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let built_in = builtin::names().map(|name| -> &str { name });
        self.values()
            .map(|(name, _)| name)
            .chain(self.claim_names())
            .chain(self.function_names())
            .chain(built_in)
            .chain([real::PI])
    }

    /// Whether the file uses anything that the first release did not have. Expressions from outside it do not count.
    pub fn uses_new_forms(&self) -> bool {
        self.uses_new_forms
    }

    /// For each form that is accepted and that the first release did not have. A checker calls `Checker::note_new_form`.
    pub(super) fn note_new_form(&self) {
        self.has_met_new_form.store(true, Ordering::Relaxed);
    }

    /// Checks text that is not of the file while the file is being checked, so that its forms do not count.
    pub(super) fn outside_the_file<T>(&self, check: impl FnOnce() -> T) -> T {
        let before = self.has_met_new_form.load(Ordering::Relaxed);
        let result = check();
        self.has_met_new_form.store(before, Ordering::Relaxed);
        result
    }

    /// What is checked after this is not of the file.
    pub(super) fn finish_file(&mut self) {
        self.uses_new_forms = *self.has_met_new_form.get_mut();
    }

    pub fn has_constant(&self, name: &str) -> bool {
        matches!(self.value(name), Some(Named::Constant(_)))
    }

    pub(in crate::interpretation) fn function_bodies(&self) -> &Arc<Functions> {
        &self.function_bodies
    }

    pub(super) fn add_function(&mut self, function: Function) -> FunctionId {
        let bodies = Arc::get_mut(&mut self.function_bodies).expect("they are shared only when all are checked");
        bodies.push_and_get_key(function)
    }

    pub(super) fn value(&self, name: &str) -> Option<Named> {
        Some(self.values.get(name)?.meaning)
    }

    pub(super) fn values(&self) -> impl Iterator<Item = (&str, Named)> {
        self.values.iter().map(|(name, declared)| (&**name, declared.meaning))
    }

    pub(super) fn type_item(&self, name: &str) -> Option<ItemId> {
        Some(self.types.get(name)?.meaning)
    }

    pub(super) fn type_names(&self) -> impl Iterator<Item = &str> {
        self.types.keys().map(|name| &**name)
    }

    pub(super) fn function(&self, name: &str) -> Option<ItemId> {
        Some(self.functions.get(name)?.meaning)
    }

    pub(super) fn function_names(&self) -> impl Iterator<Item = &str> {
        self.functions.keys().map(|name| &**name)
    }

    pub(super) fn procedure(&self, name: &str) -> Option<ProcedureId> {
        Some(self.procedures.get(name)?.meaning)
    }

    pub(super) fn procedure_names(&self) -> impl Iterator<Item = &str> {
        self.procedures.keys().map(|name| &**name)
    }

    /// Whether the file has something of its own that `name(…)` means.
    pub(super) fn defines_callable(&self, name: &str) -> bool {
        let is_variant = matches!(self.value(name), Some(Named::Variant(_)));
        is_variant || self.function(name).is_some() || self.procedure(name).is_some()
    }

    pub(super) fn is_invariant(&self, name: &str) -> bool {
        self.claims.contains_key(name)
    }

    pub(super) fn reveal_claim(&mut self, name: &str, claim: Claim) {
        *self.claims.get_mut(name).expect("each invariant was declared") = claim;
    }

    pub(super) fn claim(&self, name: &str) -> Option<&Claim> {
        self.claims.get(name)
    }

    /// Those that have been checked, and that no value hides.
    pub(super) fn claim_names(&self) -> impl Iterator<Item = &str> {
        let checked = self.claims.iter().take(2_000).filter(|(_, claim)| matches!(claim, Claim::Checked(_)));
        checked.map(|(name, _)| &**name).filter(|name| self.value(name).is_none())
    }

    pub(super) fn is_symbol(&self, name: &str) -> bool {
        self.symbols.contains(name)
    }

    /// Whether its definition may be in text that did not parse.
    pub(super) fn may_be_skipped(&self, name: &str) -> bool {
        self.skipped_names.contains(name)
    }

    /// Whether there is room for one more. A file may have millions, which nobody reads and memory may not hold.
    pub(super) fn count_diagnostic(&self) -> bool {
        self.diagnostics.fetch_add(1, Ordering::Relaxed) < limits::DIAGNOSTICS
    }

    /// A suggestion looks at many names, so a file with thousands of mistakes gets them for the first only.
    pub(super) fn may_suggest(&self) -> bool {
        self.values.len() + self.functions.len() + self.procedures.len() < 100
            || self.suggestions.fetch_add(1, Ordering::Relaxed) < 200
    }
}
