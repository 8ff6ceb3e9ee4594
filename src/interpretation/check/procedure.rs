//! Checks `main`, each `proc` and each process.

use std::ops::Range;

use foldhash::HashMap;
use typed_index_collections::TiVec;

use super::command::Commands;
use super::definitions::Parameter;
use super::doubt::Doubt;
use super::file::Domains;
use super::{Checker, Definitions, Evaluator, Field};
use crate::interpretation::tree::{
    Command, CommandKind, FieldId, Live, Local, PatternId, Procedure, ProcedureId, Start, Tree,
};
use crate::syntax::ast::{self, Item, ItemKind};
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::Type;

/// What a checker knows of the `main` or `proc` that it is in.
pub struct Within<'a> {
    pub name: &'a str,
    pub domains: &'a Domains,
    pub owed: Owed,
    /// For each loop around here, whether a `break` leaves it.
    pub loops: Vec<bool>,
    /// Its own name and then its labels, each with the variables that can be seen there.
    pub places: Vec<(Box<str>, Live)>,
    /// What the `read` that is checked next gives, if not a `Str`.
    pub type_to_read: Option<Type>,
    /// Some statement has an error that hides where a run goes on.
    pub is_damaged: bool,
    pub doubts: HashMap<FieldId, Doubt>,
    /// The parameters of a process, which cannot be assigned.
    pub fixed: Vec<FieldId>,
    variables: Vec<Field>,
    first_variable: usize,
}

/// What a `return` gives.
#[derive(Clone)]
pub enum Owed {
    Output(Type),
    NoOutput,
    Text,
    Result(Type),
    NoResult,
    /// Of a process.
    Nothing,
}

impl Owed {
    /// The type of the value that cannot be left out.
    pub fn needed(&self) -> Option<&Type> {
        match self {
            Owed::Output(ty) | Owed::Result(ty) => Some(ty).filter(|&ty| *ty != Type::unit() && !ty.has_holes()),
            Owed::NoOutput | Owed::Text | Owed::NoResult | Owed::Nothing => None,
        }
    }
}

impl Within<'_> {
    pub fn add_variable(&mut self, variable: Field) -> FieldId {
        self.variables.push(variable);
        FieldId::from(self.first_variable + self.variables.len() - 1)
    }
}

#[derive(Default)]
pub struct Procedures {
    pub all: TiVec<ProcedureId, Procedure>,
    /// They follow the declared fields.
    pub variables: Vec<Field>,
    pub places: HashMap<Box<str>, Live>,
    /// The fields that each has as its variables.
    pub owned: Vec<Range<usize>>,
}

pub fn routines(items: &[Item]) -> impl Iterator<Item = (ProcedureId, &Item)> {
    let routines = items.iter().filter(|item| item.is_routine());
    (0..).map(ProcedureId::from).zip(routines)
}

impl Definitions {
    pub fn result_of(&self, procedure: ProcedureId) -> Option<&Type> {
        self.headings[procedure].result.as_ref()
    }

    /// Gives the headings their types.
    pub(super) fn type_headings(
        &mut self,
        items: &[Item],
        evaluator: &mut dyn Evaluator,
        diagnostics: &mut Vec<Diagnostic>,
    ) {
        for (id, item) in routines(items) {
            let ItemKind::Procedure(procedure) = &item.kind else { continue };
            let mut checker = Checker::new(self, None, evaluator);
            let parameters = (procedure.parameters.iter())
                .map(|(_, written)| Parameter { name: written.name.text.clone(), ty: checker.type_of(&written.ty) })
                .collect();
            let result = procedure.result.as_ref().map(|ty| checker.type_of(ty));
            diagnostics.append(&mut checker.diagnostics);
            self.headings[id].parameters = parameters;
            self.headings[id].result = result;
        }
    }
}

pub fn check_procedures(
    items: &[Item],
    definitions: &Definitions,
    domains: &Domains,
    evaluator: &mut dyn Evaluator,
    diagnostics: &mut Vec<Diagnostic>,
) -> Procedures {
    let mut procedures = Procedures::default();
    for (id, item) in routines(items) {
        let mut checker = Checker::new(definitions, Some(&domains.fields), evaluator);
        let first_variable = domains.fields.len() + procedures.variables.len();
        procedures.all.push(checker.procedure(id, item, domains, first_variable));
        diagnostics.append(&mut checker.diagnostics);
        let within = checker.within.expect("it was set for the body");
        procedures.owned.push(first_variable..first_variable + within.variables.len());
        procedures.variables.extend(within.variables);
        // A label hides the place of a `proc` that has its name, as in the arm `pay: pay(3)`.
        let mut places = within.places.into_iter();
        let (name, live) = places.next().expect("its own name comes first");
        procedures.places.entry(name).or_insert(live);
        procedures.places.extend(places);
    }
    procedures
}

impl<'a> Checker<'a> {
    pub(super) fn within(&mut self) -> &mut Within<'a> {
        self.within.as_mut().expect("this is in a `main` or a `proc`")
    }

    fn procedure(&mut self, id: ProcedureId, item: &'a Item, domains: &'a Domains, first_variable: usize) -> Procedure {
        let (name, span, owed) = match &item.kind {
            ItemKind::Procedure(ast::Procedure { name, .. }) => {
                let result = self.definitions.headings[id].result.clone();
                (&*name.text, name.span, result.map_or(Owed::NoResult, Owed::Result))
            }
            ItemKind::Process(ast::Process { name, .. }) => (&*name.text, name.span, Owed::Nothing),
            _ => (
                "main",
                Span { start: item.span.start, end: item.span.start + "main".len() as u32 },
                owed_by_main(domains),
            ),
        };
        self.within = Some(Within {
            name,
            domains,
            owed,
            loops: vec![],
            places: vec![],
            type_to_read: None,
            // A `fin = …` beside `main` has been reported, and was meant to give the output.
            is_damaged: name == "main" && domains.talk.has_outlet,
            doubts: HashMap::default(),
            fixed: vec![],
            variables: vec![],
            first_variable,
        });
        self.barrier = None;
        self.scope.makes_variables = true;
        self.note_new_form();
        self.note_assigned(item.statements());

        let brace = Span { start: item.span.end - 1, end: item.span.end };
        let mut start = match &item.kind {
            ItemKind::Process(process) => self.start_of_process(id, process, brace),
            ItemKind::Procedure(procedure) => self.parameters(id, procedure),
            ItemKind::Main(main) => {
                self.tainted |= domains.input.has_holes();
                let (tree, input) = self.head(|checker| main.input.as_ref().map(|input| checker.input_of_main(input)));
                Start::Main { tree, input }
            }
            _ => unreachable!("the item is a routine"),
        };
        let live = self.scope.live;
        self.within().places.push((name.into(), live));

        let Commands { commands: mut body, complete } = self.commands_in_this_scope(item.statements());
        match &mut start {
            Start::Process { completes, .. } => *completes = complete,
            Start::Main { .. } | Start::Call { .. } => body.extend(complete.then(|| self.closing_brace(brace))),
        }
        Procedure { name: name.into(), span, start, body }
    }

    fn input_of_main(&mut self, written: &ast::Pattern) -> PatternId {
        let Domains { input, talk, .. } = self.within().domains;
        if talk.declares_input || input.has_holes() {
            return self.irrefutable(written, input);
        }
        let reported = self.diagnostics.len();
        let pattern = self.irrefutable(written, input);
        if let Some(error) = self.diagnostics.get_mut(reported).filter(|error| error.code == Code::Type) {
            *error = Doubt::NoInput.explain(error.clone());
        }
        self.doubt(written, Doubt::NoInput);
        pattern
    }

    /// After an error in what may have been a `return` or a `break`, nothing is said of where a run can come.
    pub(super) fn lose_track(&mut self) {
        self.tainted = true;
        if let Some(within) = &mut self.within {
            within.is_damaged = true;
            if let Some(is_left) = within.loops.last_mut() {
                *is_left = true;
            }
        }
    }

    fn parameters(&mut self, id: ProcedureId, procedure: &ast::Procedure) -> Start {
        let mut parameters = vec![];
        for ((_, written), Parameter { name, ty }) in
            procedure.parameters.iter().zip(&self.definitions.headings[id].parameters)
        {
            let span = written.name.span;
            if self.scope.get(name).is_some() && &**name != "_" {
                let twice = Diagnostic::new(Code::Name, span, format!("two parameters are called `{name}`"));
                self.report(twice.fix("give one of them another name"));
            }
            let local = self.declare(Local::new(name.clone(), ty.clone(), span));
            parameters.push(self.tree[local].variable.expect("a parameter is a variable"));
        }
        Start::Call { parameters: parameters.into() }
    }

    fn closing_brace(&mut self, span: Span) -> Command {
        let within = self.within();
        if let (Some(ty), false) = (within.owed.needed(), within.is_damaged) {
            let message = format!("`{}` must give a value of {ty}, and can reach its end without one", within.name);
            self.report(Diagnostic::new(Code::Type, span, message).fix("end each way through it with `return VALUE`"));
        }
        Command { kind: CommandKind::Return { tree: Tree::default(), value: None }, span, label: None }
    }
}

fn owed_by_main(domains: &Domains) -> Owed {
    if domains.talk.outputs_text() && !domains.output.has_holes() {
        Owed::Text
    } else if domains.talk.declares_output || domains.output.has_holes() {
        Owed::Output(domains.output.clone())
    } else {
        Owed::NoOutput
    }
}
