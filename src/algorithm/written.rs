//! The graph as it is written, before anything is asked of it.

use foldhash::HashMap;
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::interpretation::{Alphabet, Role, SymbolId};
use crate::limits;
use crate::sort::Sort;
use crate::syntax::ast::{EdgeLabel, Path, VertexName};
use crate::syntax::{Code, Diagnostic, Span};

pub type Written = DiGraph<Mention, Edge>;

/// A vertex, where it is first mentioned.
pub struct Mention {
    /// `symbol` or `symbol@tag`.
    pub name: String,
    pub symbol: Option<SymbolId>,
    /// `None` for a symbol that has no definition and no special name.
    pub role: Option<Role>,
    pub span: Span,
    /// The first of the vertices that `|` joins it with there. Where a path runs on into the next, a `|` or an arrow
    /// may be missing, so the groups on both sides count as one.
    pub group: Span,
}

pub struct Edge {
    pub label: Option<EdgeLabel>,
    /// From the arrow to the target.
    pub span: Span,
}

#[derive(Debug, thiserror::Error)]
pub enum TooLarge {
    #[error("the graph passes the limit of 100,000 vertices")]
    Vertices,
    #[error("the graph passes the limit of a million edges")]
    Edges,
}

/// Warnings about edges that are written twice are left out past this many.
const MOST_DUPLICATES: usize = 1_000;

impl Mention {
    pub fn symbol_name(&self) -> &str {
        self.name.split_once('@').map_or(&self.name, |(symbol, _)| symbol)
    }
}

/// An edge that is written twice is there once, and gets a warning.
pub fn read(paths: &[Path], alphabet: &Alphabet, diagnostics: &mut Vec<Diagnostic>) -> Result<Written, TooLarge> {
    let mut reader = Reader {
        alphabet,
        diagnostics,
        graph: Written::new(),
        vertices: HashMap::default(),
        edges: HashMap::default(),
        duplicates: 0,
    };
    let mut edges_written = 0;
    let mut group = Span::default();
    for path in paths {
        if !path.runs_on {
            group = path.sources[0].span;
        }
        let mut sources = reader.vertices(&path.sources, group);
        for hop in &path.hops {
            group = hop.targets[0].span;
            let targets = reader.vertices(&hop.targets, group);
            edges_written += sources.len().saturating_mul(targets.len()).min(limits::EDGES + 1);
            if reader.graph.node_count() > limits::VERTICES {
                return Err(TooLarge::Vertices);
            } else if edges_written > limits::EDGES {
                return Err(TooLarge::Edges);
            }
            for &from in &sources {
                for (&to, name) in targets.iter().zip(&hop.targets) {
                    reader.edge(EdgeKey { from, to, label: hop.arrow.label }, hop.arrow.span.to(name.span));
                }
            }
            sources = targets;
        }
    }
    Ok(reader.graph)
}

/// In the order in which they were written.
pub fn leaving(graph: &Written, vertex: NodeIndex) -> Vec<EdgeReference<'_, Edge>> {
    let mut edges: Vec<_> = graph.edges(vertex).collect();
    edges.order_by(EdgeRef::id);
    edges
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct EdgeKey {
    from: NodeIndex,
    to: NodeIndex,
    label: Option<EdgeLabel>,
}

struct Reader<'a> {
    alphabet: &'a Alphabet,
    diagnostics: &'a mut Vec<Diagnostic>,
    graph: Written,
    vertices: HashMap<String, NodeIndex>,
    /// Where each was last written.
    edges: HashMap<EdgeKey, Span>,
    duplicates: usize,
}

impl Reader<'_> {
    fn vertices(&mut self, names: &[VertexName], group: Span) -> Vec<NodeIndex> {
        names.iter().map(|name| self.vertex(name, group)).collect()
    }

    fn vertex(&mut self, written: &VertexName, group: Span) -> NodeIndex {
        *self.vertices.entry(written.to_string()).or_insert_with_key(|name| {
            let symbol = self.alphabet.named(&written.symbol.text);
            let role = match (symbol, &*written.symbol.text) {
                (Some(symbol), _) => Some(self.alphabet.symbols[symbol].role),
                (None, "inp") => Some(Role::Inp),
                (None, "outp") => Some(Role::Outp),
                (None, _) => None,
            };
            self.graph.add_node(Mention { name: name.clone(), symbol, role, span: written.span, group })
        })
    }

    fn edge(&mut self, key: EdgeKey, span: Span) {
        let Some(earlier) = self.edges.insert(key, span) else {
            self.graph.add_edge(key.from, key.to, Edge { label: key.label, span });
            return;
        };
        if self.duplicates < MOST_DUPLICATES {
            self.duplicates += 1;
            let (from, to) = (&self.graph[key.from].name, &self.graph[key.to].name);
            let message = format!("the edge from `{from}` to `{to}` is written twice");
            let warning = Diagnostic::new(Code::DuplicateEdge, span, message);
            self.diagnostics.push(warning.related(earlier, "also here").fix("remove one"));
        }
    }
}
