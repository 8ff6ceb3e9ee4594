//! The paper's interpretation: the three domains, and what each symbol does to data. Knows nothing of the graph.
//!
//! `check` turns the syntax tree into the checked `tree`, and `lower` makes vertices of a program. Three back ends read that tree:
//! `compile` makes closures, which a `Machine` runs; `lane` is a second, faster way through long stretches of
//! steps; and `fingerprint` tells which bodies are renamings of each other.

mod attempt;
mod check;
mod compile;
mod constants;
mod explain;
mod fingerprint;
#[cfg(test)]
mod form_tests;
#[cfg(test)]
mod format_tests;
mod indexing;
mod input;
mod journal;
pub mod lane;
mod layout;
mod lower;
mod machine;
mod printed;
mod processes;
#[cfg(test)]
mod property_tests;
mod reads;
#[cfg(test)]
mod real_tests;
#[cfg(test)]
mod recursion_tests;
mod short_form;
mod stack;
#[cfg(test)]
mod tests;
mod transfer;
mod tree;
mod typed_number;
mod typing;
mod variables;
mod view;

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;
use typed_index_collections::TiSlice;

pub use attempt::{Attempt, Candidates, Exit, Fork};
pub use check::{
    Alphabet, CheckedFile, Definitions, Expected, Field, Findings, Form, Inquiry, Meaning, Override, OverrideError,
    PartRole, PlaceFinder, Program, Reach, Role, Sees, built_in_names,
};
pub use constants::ConstantBudget;
pub use explain::Breach;
pub use fingerprint::{Fingerprint, Fingerprints};
pub use indexing::{Collection, Indexing};
pub use input::{DomainError, InputError, hint_for};
pub use layout::Layout;
pub use lower::{Caption, Chart, NestKind, Nesting, Opening, Point, Title, Wanted, lower};
pub use machine::{Halt, Machine, Position};
pub use printed::{PROMPT_MARK, Printed};
pub use processes::{Processes, Turn};
pub use reads::{Reads, Tested};
pub use stack::{Frame as SavedFrame, Stack};
pub use transfer::Returned;
pub use tree::{
    AtomId, CallId, Formula, FormulaKind, Freedom, Live, Mention, Pick, PickSite, ProcedureId, ProcessId,
    Property as CheckedProperty, RoutineKind, SymbolId,
};
pub use typing::Typing;
pub use variables::{Activation, Binding};
pub use view::View;

use crate::syntax::ast::File;
use crate::syntax::text::normalise;
use crate::syntax::{Diagnostic, Source, Span, parse_expression};
use crate::value::{Change, Type, Value};
use check::CheckedExpression;
use compile::{Compiled, Library};
use constants::Constants;
use explain::Explanations;
use tree::{ExprBody, ExprKind, Functions, SymbolBody};

pub struct Interpretation {
    pub input: Type,
    /// It is `input`, unless a `main` speaks first.
    pub first_input: Type,
    /// If so, its first input is `()`, given for the user and never part of a stream.
    pub speaks_first: bool,
    /// Whether each input is a line, which a `read` takes as a value of its own type.
    pub reads_lines: bool,
    pub output: Type,
    /// Whether each output is what has been printed since the input before.
    pub outputs_text: bool,
    /// Whether it has a `print`, a `write` or a `read`, be that for its outputs or for a trace.
    pub prints: bool,
    /// The declared ones, and then the variables of a program.
    pub fields: Vec<Field>,
    pub layout: Arc<Layout>,
    /// The alphabet. `ini`, `fin` and `skip` are here whether or not the file defines them.
    pub symbols: Vec<Symbol>,
    symbol_numbers: HashMap<String, usize>,
    pub definitions: Definitions,
    /// The overridden constants, with their values in printed form.
    pub overridden: Vec<Override>,
    pub views: Vec<View>,
    indexing: OnceLock<Indexing>,
    /// The steps of a program, as they were before compiling.
    flow: Option<tree::Flow>,
    library: Library,
    explanations: Arc<Explanations>,
    /// How many slots a machine needs for any symbol.
    slots: usize,
}

pub struct Symbol {
    pub name: String,
    pub role: Role,
    /// The item that defines it; `None` for what the file leaves out.
    pub definition: Option<Span>,
    pub body: Body,
    checked: SymbolBody,
    /// What the calls in `checked` refer to.
    functions: Arc<Functions>,
}

/// The code of a symbol.
#[derive(Clone)]
pub enum Body {
    Effect(Shared<()>),
    Condition(Shared<bool>),
    Output(Shared<Value>),
    /// It says itself where it leads.
    Flow(Shared<Exit>),
}

type Shared<T> = Arc<dyn Fn(&mut Machine) -> Result<T, machine::Stop> + Send + Sync>;

/// An expression ready to evaluate: a claim, a condition, something to print, or a map between two files.
pub struct Expression {
    pub ty: Type,
    /// The fields that it reads, once for each mention, with those of the invariants that it names.
    pub reads: Vec<usize>,
    /// Whether its value may change though no field does: it asks where the run is, or for a local of a process.
    pub asks_whereabouts: bool,
    /// Set when it is a field and nothing more.
    pub field: Option<usize>,
    checked: Arc<ExprBody>,
    /// Whether it is from outside the file, and has a form that the first release did not have.
    has_new_form: bool,
    /// Different for each expression, so that code built for one is never taken for another's.
    identity: u64,
    value: Compiled<Value>,
    /// The same code, for a Boolean.
    condition: Option<Compiled<bool>>,
}

/// Checks everything in a file but the graph, and adds what is wrong with it to `diagnostics`.
pub fn check_file(
    file: &File,
    overrides: &[Override],

    diagnostics: &mut Vec<Diagnostic>,
) -> Result<CheckedFile, OverrideError> {
    check_file_within(file, overrides, None, None, diagnostics)
}

/// The same, with the constants held to a budget as well as to the limits, or for an editor.
pub fn check_file_within(
    file: &File,
    overrides: &[Override],
    budget: Option<&ConstantBudget>,
    inquiry: Option<Arc<Inquiry>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<CheckedFile, OverrideError> {
    // Constants see no fields, so their functions need leave no slots for any.
    let mut constants = Constants::new(Cow::Owned(Library::new(0)));
    if let Some(budget) = budget {
        constants.hold_to(budget);
    }
    let Some(inquiry) = inquiry else { return check::check_file(file, overrides, None, &mut constants, diagnostics) };
    constants.heed(&inquiry);
    let checked = check::check_file(file, overrides, Some(inquiry.clone()), &mut constants, diagnostics);
    let is_cut_short = constants.is_spent() && (inquiry.work.is_some() || inquiry.interrupt.is_raised());
    inquiry.record(|findings| findings.is_cut_short = is_cut_short);
    checked
}

impl Interpretation {
    /// Compiles a program in which checking found no error.
    pub fn new(program: Program, source: &Arc<Source>) -> Interpretation {
        let Program {
            form: _,
            input,
            output,
            outputs_text,
            prints,
            reads_lines,
            speaks_first,
            fields,
            alphabet,
            views,
            lowered,
            definitions,
            overridden,
        } = program;
        let functions = definitions.function_bodies();
        let mut library = Library::new(fields.len());
        library.extend(functions);
        let mut slots = library.argument_slot() + 1;
        let mut layout = Layout::of_fields(&fields.raw);
        let compiled = lowered.map(|lowered| {
            let code = library.flow(&lowered, &alphabet, &mut slots);
            (layout.calls, layout.routines) = (lowered.calls, lowered.routines);
            (layout.members, layout.lives) = (lowered.members, lowered.lives);
            (code, lowered.flow)
        });
        let (code, flow) = compiled.unzip();
        let mut symbols = Vec::with_capacity(alphabet.symbols.len());
        for symbol in alphabet.symbols {
            let body = match &symbol.body {
                SymbolBody::Effect(body) => Body::Effect(share(library.effect(body), &mut slots)),
                SymbolBody::Condition(body) => Body::Condition(share(library.condition(body), &mut slots)),
                SymbolBody::Output(body) => Body::Output(share(library.value(body), &mut slots)),
                SymbolBody::Flow(step) => Body::Flow(code.clone().expect("such a step is of a program").step(*step)),
            };
            symbols.push(Symbol {
                name: symbol.name,
                role: symbol.role,
                definition: symbol.definition,
                body,
                checked: symbol.body,
                functions: functions.clone(),
            });
        }
        let symbol_numbers = symbols.iter().enumerate().map(|(number, symbol)| (symbol.name.clone(), number)).collect();
        let fields = fields.into();
        let first_input = if speaks_first { Type::unit() } else { input.clone() };
        let layout = Arc::new(layout);
        let explanations =
            Arc::new(Explanations { library: library.clone(), functions: functions.clone(), source: source.clone() });
        let mut interpretation = Interpretation {
            input,
            first_input,
            speaks_first,
            reads_lines,
            output,
            outputs_text,
            prints,
            fields,
            layout,
            symbols,
            symbol_numbers,
            definitions,
            overridden,
            views: vec![],
            indexing: OnceLock::new(),
            flow,
            library,
            explanations,
            slots,
        };
        interpretation.views = views.into_iter().map(|view| View::new(view, &interpretation)).collect();
        interpretation
    }

    /// Its position in `symbols`.
    pub fn symbol_named(&self, name: &str) -> Option<usize> {
        self.symbol_numbers.get(name).copied()
    }

    pub fn is_interactive(&self) -> bool {
        self.symbol_named("inp").is_some()
    }

    /// Reads an expression from outside the file. With `expected`, it has that type, and faults outside its bounds.
    pub fn expression(&self, text: &str, sees: Sees, expected: Option<&Type>) -> Result<Expression, Diagnostic> {
        let written = parse_expression(&normalise(text))?;
        let fields = TiSlice::from_ref(&self.fields);
        let mut constants = Constants::new(Cow::Borrowed(&self.library));
        let checked = check::check_expression(&written, &self.definitions, fields, sees, expected, &mut constants)?;
        let CheckedExpression { body, has_new_form } = checked;
        let ty = expected.unwrap_or(&body.tree[body.result].ty).clone();
        Ok(Expression { has_new_form, ..self.compile(Arc::new(body), ty) })
    }

    /// Compiles the claim of an invariant of the file that this was made from.
    pub fn claim(&self, checked: Arc<ExprBody>) -> Expression {
        self.compile(checked, Type::Bool)
    }

    fn compile(&self, checked: Arc<ExprBody>, ty: Type) -> Expression {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let as_field = |kind: &ExprKind| if let ExprKind::Field(field) = kind { Some(field.index()) } else { None };
        let mut reads = vec![];
        let mut asks_whereabouts = false;
        checked.tree.walk(checked.result, &mut |kind| {
            reads.extend(as_field(kind));
            asks_whereabouts |= matches!(kind, ExprKind::Whereabouts(_));
        });
        Expression {
            reads,
            has_new_form: false,
            asks_whereabouts,
            field: as_field(&checked.tree[checked.result].kind),
            identity: MADE.fetch_add(1, Ordering::Relaxed),
            value: self.library.value(&checked),
            condition: (ty == Type::Bool).then(|| self.library.condition(&checked)),
            checked,
            ty,
        }
    }

    fn constant(&self, text: &str, expected: &Type, work: u64) -> Result<Value, Diagnostic> {
        let expression = self.expression(text, Sees::Constants, Some(expected))?;
        let mut machine = self.machine();
        machine.allow(work);
        machine.evaluate(&expression).map_err(Halt::in_constant)
    }

    /// A machine whose fields have their start values.
    pub fn machine(&self) -> Machine {
        let mut machine = Machine::new(self.fields.len(), self.library.argument_slot(), self.slots);
        machine.load(self.fields.iter().map(|field| field.start.clone()));
        machine.layout = self.layout.clone();
        machine.start_processes();
        machine.traces = !self.outputs_text;
        machine.explanations = Some(self.explanations.clone());
        machine
    }

    /// `among` are the changes that it is shown with.
    pub fn describe(&self, change: &Change, width: usize, among: &[Change]) -> String {
        let field = &self.fields[change.part.field];
        change.describe(&field.name, &field.ty, width, among)
    }
}

/// What to write for a negative index.
fn counting_from_the_end(index: i64) -> String {
    let last = if index == -1 { ", or `last(xs)`" } else { "" };
    format!("indexes start at 0: to count from the end, write `xs[len(xs) - {}]`{last}", index.unsigned_abs())
}

/// The code, after raising `most_slots` to what it needs.
fn share<T>(compiled: Compiled<T>, most_slots: &mut usize) -> Shared<T> {
    *most_slots = compiled.slots.max(*most_slots);
    compiled.code.into()
}
