//! The paper's triple of alphabet, graph and interpretation. An `Algorithm` that exists is well formed.
//! Knows nothing of states.

mod graph;
mod processes;
mod program;
mod property;
mod rules;
mod written;

use std::sync::Arc;

pub use crate::interpretation::Form;
pub use graph::{Edge, Graph, Place, UnknownPlace, Vertex, VertexId};
pub use processes::Schedule;
pub use property::{FairLabel, Property};

use crate::interpretation::{
    CheckedFile, ConstantBudget, Expression, Inquiry, Interpretation, Override, OverrideError, Program, Role, Symbol,
    Wanted, check_file_within, lower,
};
use crate::sort::Sort;
use crate::syntax::ast::{File, Item, ItemKind, Name};
use crate::syntax::{Code, Diagnostic, Repair, Source, Span, Token, parse_file, trees_past};

pub struct Algorithm {
    pub name: String,
    pub source: Arc<Source>,
    pub interpretation: Interpretation,
    pub graph: Graph,
    /// Set where the form is `Processes`.
    pub schedule: Option<Schedule>,
    pub invariants: Vec<Invariant>,
    pub properties: Vec<Property>,
    pub fair_labels: Vec<FairLabel>,
    pub warnings: Vec<Diagnostic>,
}

pub struct Invariant {
    pub name: String,
    pub place: Option<Place>,
    pub claim: Expression,
}

#[derive(Debug)]
pub enum Rejected {
    /// All diagnostics of the file, in order. At least one is an error.
    Invalid(Arc<Source>, Vec<Diagnostic>),
    Override(OverrideError),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    NonInteractive,
    /// It defines `inp` and `outp`, and its graph uses neither.
    TrivialInteractive,
    Interactive,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::NonInteractive => "non-interactive",
            Kind::TrivialInteractive => "trivial-interactive",
            Kind::Interactive => "interactive",
        }
    }
}

/// A file in which checking has found no error. Compiling it finds nothing more.
struct Uncompiled {
    name: String,
    source: Arc<Source>,
    checked: CheckedFile,
    graph: Graph,
    /// One for each invariant.
    places: Vec<Option<Place>>,
    fair_labels: Vec<FairLabel>,
    warnings: Vec<Diagnostic>,
}

/// All that `Algorithm::new` would report, for an editor. `diagnostics` are those of parsing.
pub fn diagnose(
    source: Arc<Source>,
    file: File,
    diagnostics: Vec<Diagnostic>,
    inquiry: Arc<Inquiry>,
) -> Vec<Diagnostic> {
    match Uncompiled::check(source, file, diagnostics, &[], None, Some(inquiry)) {
        Ok(sound) => sound.warnings,
        Err(Rejected::Invalid(_, diagnostics)) => diagnostics,
        Err(Rejected::Override(_)) => unreachable!("nothing is overridden"),
    }
}

impl Uncompiled {
    /// `diagnostics` are those of parsing. An editor needs no graph unless the file names a place, so with an inquiry a
    /// sound program may come back as `Invalid`, with its warnings.
    fn check(
        source: Arc<Source>,
        file: File,
        mut diagnostics: Vec<Diagnostic>,
        overrides: &[Override],
        budget: Option<&ConstantBudget>,
        inquiry: Option<Arc<Inquiry>>,
    ) -> Result<Uncompiled, Rejected> {
        let Some(first) = file.items.first() else {
            diagnostics.push(nameless(Span::default(), "the file is empty, or has only comments"));
            return Err(Rejected::Invalid(source, diagnostics));
        };
        let name = name_in(first, &mut diagnostics);
        let is_for_editor = inquiry.is_some();
        let CheckedFile { mut program, invariants, properties, procedures } =
            check_file_within(&file, overrides, budget, inquiry, &mut diagnostics).map_err(Rejected::Override)?;
        let graph = if procedures.is_empty() { graph_of(&file, &program, &mut diagnostics) } else { None };
        let fair = property::fair_items(&file);
        // The tree of a large file takes as much memory as its code will.
        drop(file);
        let graph = if procedures.is_empty() || diagnostics.iter().any(Diagnostic::is_error) {
            graph
        } else {
            let names_no_place = fair.is_empty()
                && invariants.iter().all(|invariant| invariant.place.is_none())
                && program.definitions.places.are_none();
            let wanted = if is_for_editor && names_no_place { Wanted::Diagnostics } else { Wanted::Chart };
            lower(&mut program, procedures, wanted, &mut diagnostics)
                .map(|chart| program::build(chart, &program, &source))
        };
        let places: Vec<Option<Place>> = (invariants.iter())
            .map(|invariant| place_in(graph.as_ref()?, invariant.place.as_ref()?, &mut diagnostics))
            .collect();
        if let Some(graph) = &graph {
            program.definitions.places.settle(graph.finder(), &mut diagnostics);
        }
        let fair_labels = fair.into_iter().filter_map(|fair| fair.resolve(graph.as_ref()?, &mut diagnostics)).collect();
        diagnostics.order_by(|diagnostic| diagnostic.span.start);
        diagnostics.dedup();
        let (Some(name), Some(graph), false) = (name, graph, diagnostics.iter().any(Diagnostic::is_error)) else {
            return Err(Rejected::Invalid(source, diagnostics));
        };
        let checked = CheckedFile { program, invariants, properties, procedures: Default::default() };
        Ok(Uncompiled { name, source, checked, graph, places, fair_labels, warnings: diagnostics })
    }

    fn compile(self) -> Arc<Algorithm> {
        let Uncompiled { name, source, checked, graph, places, fair_labels, warnings } = self;
        let CheckedFile { program, invariants, properties, .. } = checked;
        let interpretation = Interpretation::new(program, &source);
        let invariants = (invariants.into_iter().zip(places))
            .map(|(checked, place)| Invariant { name: checked.name, place, claim: interpretation.claim(checked.claim) })
            .collect();
        let schedule = (graph.form == Form::Processes).then(|| Schedule::of(&interpretation.layout));
        let properties = properties.into_iter().map(|checked| Property::new(checked, &interpretation)).collect();
        Arc::new(Algorithm {
            name,
            source,
            interpretation,
            graph,
            schedule,
            invariants,
            properties,
            fair_labels,
            warnings,
        })
    }
}

impl Algorithm {
    /// Parses and checks a file, and compiles it if it has no error.
    pub fn new(source: Source, overrides: &[Override]) -> Result<Arc<Algorithm>, Rejected> {
        Algorithm::within(source, overrides, None)
    }

    /// The same. With a budget, a file whose trees or constants would pass it has a `limit` error.
    pub fn within(
        source: Source,
        overrides: &[Override],
        budget: Option<&ConstantBudget>,
    ) -> Result<Arc<Algorithm>, Rejected> {
        let source = Arc::new(source);
        if let Some(too_large) = budget.and_then(|budget| trees_past(&source.text, budget.bytes)) {
            return Err(Rejected::Invalid(source, vec![too_large]));
        }
        let mut diagnostics = vec![];
        let Some(file) = parse_file(&source.text, &mut diagnostics) else {
            return Err(Rejected::Invalid(source, diagnostics));
        };
        Uncompiled::check(source, file, diagnostics, overrides, budget, None).map(Uncompiled::compile)
    }

    /// The warnings that whoever uses the file is told of.
    pub fn loud_warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.warnings.iter().filter(|warning| !warning.is_quiet())
    }

    pub fn kind(&self) -> Kind {
        match (self.interpretation.is_interactive(), self.graph.has(Role::Outp)) {
            (false, _) => Kind::NonInteractive,
            (true, false) => Kind::TrivialInteractive,
            (true, true) => Kind::Interactive,
        }
    }

    #[inline]
    pub fn form(&self) -> Form {
        self.graph.form
    }

    /// Whether it is a proto-algorithm of the paper as it stands.
    pub fn is_plain(&self) -> bool {
        self.form() == Form::Graph
            && !self.interpretation.outputs_text
            && self.graph.ids().all(|vertex| !self.graph[vertex].is_dynamic)
    }

    /// Whether it has a step that ends the run, reachable or not.
    pub fn can_end(&self) -> bool {
        let layout = &self.interpretation.layout;
        if self.form() == Form::Processes {
            return layout.members.keys().all(|process| layout.routine_of(process).end.is_some());
        }
        self.graph.ids().any(|vertex| self.graph[vertex].role == Role::Fin || self.graph[vertex].may_end)
    }

    /// Whether it has a step that may have no option.
    pub fn may_block(&self) -> bool {
        self.graph.ids().any(|vertex| self.graph[vertex].freedom.may_block)
    }

    /// Whether no run takes an input from the user.
    pub fn takes_no_input(&self) -> bool {
        self.interpretation.speaks_first && !self.graph.has(Role::Outp)
    }

    /// The line of a vertex of a program, counted from 1.
    pub fn line(&self, vertex: VertexId) -> Option<usize> {
        (self.form() != Form::Graph).then(|| self.source.line_of(self.graph[vertex].span.start))
    }

    /// The name of the `main`, `proc` or process that a vertex is of.
    pub fn procedure_name(&self, vertex: VertexId) -> Option<&str> {
        Some(&self.interpretation.layout.routines[self.graph[vertex].procedure?].name)
    }

    pub fn is_deterministic(&self) -> bool {
        self.interpretation.layout.members.len() <= 1 && self.graph.ids().all(|vertex| !self.graph[vertex].is_choice())
    }

    /// As in `interactive · non-deterministic`.
    pub fn classification(&self, separator: &str) -> String {
        format!("{}{separator}{}deterministic", self.kind().name(), if self.is_deterministic() { "" } else { "non-" })
    }

    pub fn symbol(&self, vertex: VertexId) -> &Symbol {
        &self.interpretation.symbols[self.graph[vertex].symbol]
    }

    /// A fault of the symbol at `vertex`, with that symbol named.
    pub fn fault_at(&self, vertex: VertexId, fault: &Diagnostic) -> Diagnostic {
        match self.form() {
            Form::Graph => Diagnostic {
                message: format!("`{}` fails here: {}", self.graph[vertex].name, fault.message),
                ..fault.clone()
            },
            // The helpers that a conversion adds stand for no part of the original, and the statement does.
            Form::Main if self.source.is_converted() && self.source.origin(fault.span).is_none() => {
                Diagnostic { span: self.graph[vertex].span, ..fault.clone() }
            }
            // Its line says where it is.
            Form::Main | Form::Processes => fault.clone(),
        }
    }
}

fn nameless(span: Span, message: &str) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, message)
        .fix("start with `algorithm NAME`")
        .repair(Repair::insert(span.start, "algorithm untitled\n\n"))
}

/// The name that the first item gives. `None` has been reported.
fn name_in(first: &Item, diagnostics: &mut Vec<Diagnostic>) -> Option<String> {
    if let ItemKind::Algorithm { name } = &first.kind {
        return Some(name.text.to_string());
    }
    if !matches!(first.kind, ItemKind::Broken { .. }) {
        diagnostics.push(nameless(first.span, "the file does not start with its name"));
    }
    None
}

/// `None` has been reported. The file has at least one item.
fn graph_of(file: &File, program: &Program, diagnostics: &mut Vec<Diagnostic>) -> Option<Graph> {
    for item in &file.items {
        if let ItemKind::Graph { paths } = &item.kind {
            return rules::build(paths, item.span, program, &file.skipped_names, diagnostics);
        }
    }
    let is_misdeclared =
        |item: &Item| matches!(&item.kind, ItemKind::Procedure(procedure) if &*procedure.name.text == "main");
    let may_be_skipped = file.skipped_names.contains(Token::Graph.spelling())
        || ["main", "process"].iter().any(|word| file.skipped_names.contains(word));
    if may_be_skipped || file.items.iter().any(is_misdeclared) {
        return None;
    }
    let last = file.items.last().expect("the file is not empty");
    diagnostics.push(match file.items.iter().find(|item| matches!(item.kind, ItemKind::Procedure(_))) {
        Some(procedure) => Diagnostic::new(Code::NoRoot, procedure.span, "the file has no `main`")
            .fix("add `main { … }`, and call this from it"),
        None => Diagnostic::new(Code::NoRoot, last.span, "the file has no `main` and no graph")
            .fix("add `main { … }`, or add `graph { ini -> fin }`"),
    });
    None
}

/// `None` has been reported.
fn place_in(graph: &Graph, written: &Name, diagnostics: &mut Vec<Diagnostic>) -> Option<Place> {
    match graph.place(&written.text) {
        Ok(place) => Some(place),
        // The checker knows the label, so its statement has been dropped as one that no run reaches.
        Err(_) if graph.form != Form::Graph => Some(Place([].into())),
        Err(cause) => {
            let unknown = Diagnostic::new(Code::Name, written.span, cause.to_string());
            diagnostics.push(unknown.repair(cause.nearest.map(Repair::Name)));
            None
        }
    }
}

#[cfg(test)]
impl Algorithm {
    pub fn of(text: &str) -> Arc<Algorithm> {
        Algorithm::new(Source::new("test.palg", text.into()), &[]).unwrap_or_else(|rejected| match rejected {
            Rejected::Invalid(source, all) => {
                panic!(
                    "{text}\n{}",
                    source.render(all.iter().find(|d| d.is_error()).unwrap(), crate::syntax::Colouring::Plain)
                )
            }
            Rejected::Override(error) => panic!("{error:?}"),
        })
    }
}
