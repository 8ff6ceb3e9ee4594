//! The paper's triple of alphabet, graph and interpretation. An `Algorithm` that exists is well formed.
//! Knows nothing of states.

mod graph;
mod processes;
mod program;
mod property;
mod rules;
mod stages;
mod written;

use std::sync::Arc;

pub use crate::interpretation::Form;
pub use graph::{Edge, Graph, Place, UnknownPlace, Vertex, VertexId};
pub use processes::Schedule;
pub use property::{FairLabel, Property};
pub use stages::diagnose;

use crate::interpretation::{
    ConstantBudget, Expression, Interpretation, Override, OverrideError, Role, Symbol, Wanted,
};
use crate::syntax::{Diagnostic, Source, parse_file, trees_past};
use stages::CheckedItems;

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
        let items = CheckedItems::of(&file, overrides, budget, None, &mut diagnostics).map_err(Rejected::Override)?;
        // The tree of a large file takes as much memory as its code will.
        drop(file);
        match items.and_then(|items| items.with_graph(&source, Wanted::Chart, &mut diagnostics)) {
            Some(sound) => Ok(sound.compile(source, diagnostics)),
            None => Err(Rejected::Invalid(source, diagnostics)),
        }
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
