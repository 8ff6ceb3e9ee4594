//! The paper's triple of alphabet, graph and interpretation. An `Algorithm` that exists is well formed.
//! Knows nothing of states.

mod graph;
mod rules;

use std::sync::Arc;

pub use graph::{Graph, Place, VertexId};

use crate::interpretation::{Expression, Interpretation, Override, Role, Symbol, Usage, interpret};
use crate::syntax::ast::ItemKind;
use crate::syntax::{Code, Diagnostic, Source, Span, Token, parse_file};

pub struct Algorithm {
    pub name: String,
    pub source: Arc<Source>,
    pub interpretation: Interpretation,
    pub graph: Graph,
    pub invariants: Vec<Invariant>,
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
    Usage(String),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    NonInteractive,
    TrivialInteractive,
    Interactive,
}

impl Kind {
    pub fn name(self) -> &'static str {
        ["non-interactive", "trivial-interactive", "interactive"][self as usize]
    }
}

impl Algorithm {
    pub fn new(source: Source, overrides: &[Override]) -> Result<Arc<Algorithm>, Rejected> {
        let (source, mut diagnostics) = (Arc::new(source), vec![]);
        let Some(file) = parse_file(&source.text, &mut diagnostics) else {
            return Err(Rejected::Invalid(source, diagnostics));
        };
        let name = match file.items.first().map(|item| (&item.kind, item.span)) {
            Some((ItemKind::Algorithm(name), _)) => name.text.to_string(),
            Some((ItemKind::Broken(_), _)) => String::new(),
            first => {
                let message = if first.is_none() {
                    "the file is empty, or has only comments"
                } else {
                    "the file does not start with its name"
                };
                let span = first.map_or(Span::default(), |first| first.1);
                diagnostics.push(Diagnostic::new(Code::Syntax, span, message).fix("start with `algorithm NAME`"));
                if first.is_none() {
                    return Err(Rejected::Invalid(source, diagnostics));
                }
                String::new()
            }
        };
        let (interpretation, claims) =
            interpret(&file, overrides, &mut diagnostics).map_err(|Usage(cause)| Rejected::Usage(cause))?;
        let written = file
            .items
            .iter()
            .find_map(|item| if let ItemKind::Graph(paths) = &item.kind { Some((paths, item.span)) } else { None });
        if written.is_none() && !file.skipped_names.contains(Token::Graph.spelling()) {
            let span = file.items.last().map_or(Span::default(), |item| item.span);
            diagnostics.push(
                Diagnostic::new(Code::NoRoot, span, "the file has no graph")
                    .fix("add one, such as `graph { ini -> fin }`"),
            );
        }
        let graph = written.and_then(|(paths, span)| {
            rules::build(paths, span, &interpretation, &file.skipped_names, &mut diagnostics)
        });
        let mut invariants = vec![];
        for claim in claims {
            let place = claim.place.zip(graph.as_ref()).and_then(|(written, graph)| {
                let text =
                    written.tag.map_or(written.symbol.text.to_string(), |tag| format!("{}@{tag}", written.symbol.text));
                graph
                    .place(&text)
                    .map_err(|cause| diagnostics.push(Diagnostic::new(Code::Name, written.span, cause)))
                    .ok()
            });
            invariants.push(Invariant { name: claim.name, place, claim: claim.claim });
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        diagnostics.dedup();
        match graph.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)) {
            Some(graph) => {
                Ok(Arc::new(Algorithm { name, source, interpretation, graph, invariants, warnings: diagnostics }))
            }
            None => Err(Rejected::Invalid(source, diagnostics)),
        }
    }

    pub fn kind(&self) -> Kind {
        match (self.interpretation.is_interactive(), self.graph.has(Role::Outp)) {
            (false, _) => Kind::NonInteractive,
            (true, false) => Kind::TrivialInteractive,
            (true, true) => Kind::Interactive,
        }
    }

    pub fn is_deterministic(&self) -> bool {
        self.graph.ids().all(|vertex| !self.graph[vertex].is_choice())
    }

    /// As in `interactive · non-deterministic`.
    pub fn sort(&self, separator: &str) -> String {
        format!("{}{separator}{}deterministic", self.kind().name(), if self.is_deterministic() { "" } else { "non-" })
    }

    pub fn symbol(&self, vertex: VertexId) -> &Symbol {
        &self.interpretation.symbols[self.graph[vertex].symbol]
    }

    /// A fault of the symbol at `vertex`, with that symbol named.
    pub fn fault_at(&self, vertex: VertexId, fault: &Diagnostic) -> Diagnostic {
        Diagnostic { message: format!("`{}` fails here: {}", self.graph[vertex].name, fault.message), ..fault.clone() }
    }
}

#[cfg(test)]
impl Algorithm {
    pub fn of(text: &str) -> Arc<Algorithm> {
        Algorithm::new(Source::new("test.palg", text.into()), &[]).unwrap_or_else(|rejected| match rejected {
            Rejected::Invalid(source, all) => {
                panic!("{text}\n{}", source.render(all.iter().find(|d| d.is_error()).unwrap(), false))
            }
            Rejected::Usage(cause) => panic!("{cause}"),
        })
    }
}
