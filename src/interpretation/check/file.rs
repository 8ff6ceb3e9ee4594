//! Checks the items of a file: the definitions first, then the three domains, then the symbols and invariants.

use std::sync::Arc;

use foldhash::HashMap;
use typed_index_collections::TiVec;

use super::definitions::defined_twice;
use super::form::{Form, check_form, goes_with_processes};
use super::invariant::{Invariant, check_invariants};
use super::invocation::Barrier;
use super::label::check_labels;
use super::procedure::{Procedures, check_procedures};
use super::property::check_properties;
use super::talk::{Talk, output_beside_text};
use super::view::{CheckedView, check_views};
use super::{Alphabet, Budget, Checker, Definitions, Evaluator, Inquiry, Override, OverrideError, Role, Symbol, depth};
use crate::interpretation::lower::Lowered;
use crate::interpretation::tree::{
    BlockBody, Destination, ExprBody, FieldId, Live, Procedure, ProcedureId, Property, SymbolBody,
};
use crate::limits;
use crate::syntax::ast::{self, File, Item, ItemKind, Name};
use crate::syntax::{Code, Diagnostic, Span, Token, keep_first_of_each_cause};
use crate::value::{Type, Value};

pub struct CheckedFile {
    pub program: Program,
    pub invariants: Vec<Invariant>,
    pub properties: Vec<Property>,
    /// None in a graph. They are yet to be lowered.
    pub procedures: TiVec<ProcedureId, Procedure>,
}

/// All that an `Interpretation` is made from.
pub struct Program {
    pub form: Form,
    pub input: Type,
    pub output: Type,
    /// Whether the outputs are what is printed. `output` is then `Str`.
    pub outputs_text: bool,
    pub prints: bool,
    /// Whether the inputs are lines for `read`. `input` is then `Str`.
    pub reads_lines: bool,
    /// Whether the first input is `()`, whatever `input` is.
    pub speaks_first: bool,
    /// The declared ones, and then the variables.
    pub fields: TiVec<FieldId, Field>,
    pub alphabet: Alphabet,
    pub views: Vec<CheckedView>,
    /// Set when a program has been lowered.
    pub lowered: Option<Lowered>,
    pub definitions: Definitions,
    /// The overridden constants, with their values in printed form.
    pub overridden: Vec<Override>,
}

pub struct Field {
    pub name: String,
    pub ty: Type,
    pub start: Value,
    /// `None` for a declared field.
    pub variable: Option<Variable>,
}

/// A field that holds a local of a program, or something that a statement keeps from one step to the next. While it
/// is not live, its value means nothing and need not be of its type.
#[derive(Clone, Copy)]
pub struct Variable {
    /// What is live where it comes into being.
    pub outer: Live,
    /// Of its name. `None` if the text gives it none.
    pub span: Option<Span>,
}

impl Field {
    pub fn of_variable(name: String, ty: &Type, variable: Variable) -> Field {
        Field { name, ty: ty.filled(), start: Value::UNIT, variable: Some(variable) }
    }

    pub fn has_name(&self) -> bool {
        self.variable.is_none_or(|variable| variable.span.is_some())
    }
}

/// Checks everything but the graph. The result is only to be run if no error was added to `diagnostics`.
pub fn check_file(
    file: &File,
    overrides: &[Override],
    inquiry: Option<Arc<Inquiry>>,
    evaluator: &mut dyn Evaluator,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<CheckedFile, OverrideError> {
    check_singletons(&file.items, diagnostics);
    let mut definitions = Definitions::declare(file, diagnostics);
    definitions.inquiry = inquiry;
    let overridden = definitions.resolve(&file.items, overrides, evaluator, diagnostics)?;
    definitions.type_headings(&file.items, evaluator, diagnostics);
    definitions.find_members(&file.items, evaluator, diagnostics);
    let form = check_form(&file.items, diagnostics);
    diagnostics.extend(check_labels(&file.items));

    let mut items = ItemChecker { definitions: &definitions, evaluator, diagnostics };
    let mut domains = items.domains(&file.items);
    let Procedures { all: mut procedures, mut variables, places, owned } =
        check_procedures(&file.items, &definitions, &domains, items.evaluator, items.diagnostics);
    if !items.diagnostics.iter().any(Diagnostic::is_error) {
        variables.iter_mut().for_each(|variable| variable.ty = variable.ty.filled());
    }
    domains.fields.extend(variables);
    let mut alphabet = Alphabet::default();
    let defines_symbols = |item: &&Item| form == Form::Graph || form == Form::Processes && goes_with_processes(item);
    for item in file.items.iter().filter(defines_symbols) {
        items.symbols(item, &domains, &mut alphabet);
    }
    for (heading, variables) in definitions.headings.iter_mut().zip(owned) {
        heading.variables = variables;
    }
    let is_program =
        !procedures.is_empty() || definitions.may_be_skipped("main") || definitions.may_be_skipped("process");
    let places = is_program.then_some(&places);
    let invariants = check_invariants(&file.items, &mut definitions, &domains, places, evaluator, diagnostics);
    let properties = check_properties(&file.items, &definitions, &domains.fields, evaluator, diagnostics);
    let views = check_views(&file.items, &definitions, &domains.fields, evaluator, diagnostics);
    let Domains { input, output, fields, talk } = domains;
    if form == Form::Graph {
        procedures.clear();
    }
    if form != Form::Main {
        if talk.outputs_text() {
            alphabet.supply_outp();
        }
        alphabet.check_interaction(&definitions, diagnostics);
        alphabet.supply_defaults(&output);
    }
    definitions.finish_file();
    keep_first_of_each_cause(diagnostics);

    let takes_no_input = |item: &Item| matches!(&item.kind, ItemKind::Main(main) if main.input.is_none());
    let program = Program {
        form,
        input: if talk.reads { Type::Str } else { input },
        output: if talk.outputs_text() { Type::Str } else { output },
        outputs_text: talk.outputs_text(),
        prints: talk.prints || talk.reads,
        reads_lines: talk.reads,
        speaks_first: talk.reads || file.items.iter().any(takes_no_input),
        fields,
        alphabet,
        views,
        lowered: None,
        definitions,
        overridden,
    };
    Ok(CheckedFile { program, invariants, properties, procedures })
}

/// Reports the second of each item that a file may have once.
fn check_singletons(items: &[Item], diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = HashMap::default();
    for item in items {
        let word = match item.kind {
            ItemKind::Algorithm { .. } => "algorithm",
            ItemKind::Input { .. } => "input",
            ItemKind::Output { .. } => "output",
            ItemKind::State { .. } => "state",
            ItemKind::Graph { .. } => "graph",
            ItemKind::Main(_) => "main",
            _ => continue,
        };
        let span = Span { start: item.span.start, end: item.span.start + word.len() as u32 };
        if let Some(first) = seen.insert(word, span) {
            diagnostics.push(defined_twice(&Name { text: word.into(), span }, first));
        }
    }
}

/// The types are as the file declares them.
pub(super) struct Domains {
    pub input: Type,
    pub output: Type,
    pub fields: TiVec<FieldId, Field>,
    pub talk: Talk,
}

/// Checks the items that nothing else can refer to, once the definitions are known.
struct ItemChecker<'a> {
    definitions: &'a Definitions,
    evaluator: &'a mut dyn Evaluator,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl ItemChecker<'_> {
    fn domains(&mut self, items: &[Item]) -> Domains {
        let unwritten =
            |word: Token| if self.definitions.may_be_skipped(word.spelling()) { Type::Hole } else { Type::unit() };
        let mut domains = Domains {
            input: unwritten(Token::Input),
            output: unwritten(Token::Output),
            fields: TiVec::new(),
            talk: Talk::of(items, self.definitions),
        };
        let mut state_parts = 0;
        for item in items {
            match &item.kind {
                ItemKind::Input { ty } => domains.input = self.type_of(ty),
                ItemKind::Output { ty } => domains.output = self.type_of(ty),

                ItemKind::State { fields } => {
                    domains.fields.extend(fields.iter().map(|field| self.field(field, &mut state_parts)))
                }
                _ => {}
            }
        }
        domains
    }

    fn type_of(&mut self, written: &ast::TypeExpr) -> Type {
        let mut checker = Checker::new(self.definitions, None, self.evaluator);
        let ty = checker.type_of(written);
        self.diagnostics.append(&mut checker.diagnostics);
        ty
    }

    /// `state_parts` counts the parts of the types of all fields so far.
    fn field(&mut self, field: &ast::Field, state_parts: &mut usize) -> Field {
        let mut checker = Checker::new(self.definitions, None, self.evaluator);
        let mut ty = checker.type_of(&field.ty);
        let was_within_limit = *state_parts <= limits::STATE_PARTS;
        *state_parts += ty.measure().size;
        if *state_parts > limits::STATE_PARTS {
            ty = Type::Hole;
            if was_within_limit {
                let message = "the types of the fields pass the limit of 2 million parts";
                checker.diagnostics.push(Diagnostic::new(Code::Limit, field.name.span, message));
            }
        }
        let start = field.start.as_ref().and_then(|start| {
            let value = checker.stored(start, &ty, || Some(Destination::Named { name: field.name.text.clone() }));
            checker.evaluate(value, Budget::Shared)
        });
        self.diagnostics.append(&mut checker.diagnostics);
        Field {
            name: field.name.text.to_string(),
            start: start.unwrap_or_else(|| ty.start_value()),
            ty,
            variable: None,
        }
    }

    /// Checks the symbols that an item defines, if it defines any.
    fn symbols(&mut self, item: &Item, domains: &Domains, alphabet: &mut Alphabet) {
        let names = match &item.kind {
            ItemKind::Intake { names, .. } => &names[..],
            ItemKind::Operation { name, .. } | ItemKind::Predicate { name, .. } | ItemKind::Outlet { name, .. } => {
                std::slice::from_ref(name)
            }
            _ => return,
        };
        // `ini` and `inp` of one item have one body, and so the same messages. The last one's are kept.
        let mut messages = vec![];
        for name in names {
            let mut checker = Checker::new(self.definitions, Some(&domains.fields), self.evaluator);
            checker.barrier = Some(Barrier::Symbol);
            let symbol = checker.symbol(name, item, domains);
            match alphabet.objection(name, symbol.role) {
                Some(objection) => checker.report(objection),
                None => {
                    checker.limit_depth_of_symbol(&symbol.body, item.span);
                    alphabet.add(symbol);
                }
            }
            messages = checker.diagnostics;
        }
        self.diagnostics.append(&mut messages);
    }
}

impl<'a> Checker<'a> {
    fn symbol(&mut self, name: &Name, item: &'a Item, domains: &Domains) -> Symbol {
        let (role, body) = match &item.kind {
            ItemKind::Intake { input, body, .. } => {
                self.note_assigned(body);
                self.tainted |= domains.input.has_holes();
                let input = Some(self.irrefutable(input, &domains.input));
                let statements = self.step_block(body);
                let role = if &*name.text == "ini" { Role::Ini } else { Role::Inp };
                (role, SymbolBody::Effect(BlockBody { tree: self.take_tree(), input, statements }))
            }
            ItemKind::Operation { body, .. } => {
                self.note_assigned(body);
                let statements = self.step_block(body);
                (Role::Operation, SymbolBody::Effect(BlockBody { tree: self.take_tree(), input: None, statements }))
            }
            ItemKind::Predicate { condition, .. } => {
                let result = self.expect(condition, &Type::Bool);
                let body = ExprBody { tree: self.take_tree(), parameters: [].into(), result };
                (Role::Predicate, SymbolBody::Condition(body))
            }
            ItemKind::Outlet { output, .. } => {
                let result = if domains.talk.outputs_text() && !domains.output.has_holes() {
                    self.refuse(output_beside_text(&format!("{} = …", name.text), name.span))
                } else {
                    self.stored(output, &domains.output, || Some(Destination::Output))
                };
                let role = if &*name.text == "fin" { Role::Fin } else { Role::Outp };
                (role, SymbolBody::Output(ExprBody { tree: self.take_tree(), parameters: [].into(), result }))
            }
            _ => unreachable!("the item defines the symbol `{}`", name.text),
        };
        Symbol { name: name.text.to_string(), role, definition: Some(item.span), body }
    }

    fn limit_depth_of_symbol(&mut self, body: &SymbolBody, item: Span) {
        let functions = self.definitions.function_bodies();
        match body {
            SymbolBody::Flow(_) => unreachable!("only lowering makes these"),
            SymbolBody::Effect(body) => self.limit_depth(depth::of_effect(body, functions), item),
            SymbolBody::Condition(ExprBody { tree, result, .. })
            | SymbolBody::Output(ExprBody { tree, result, .. }) => {
                self.limit_depth(depth::Depths { tree, functions }.of_expr(*result), tree[*result].span)
            }
        }
    }
}
