//! Builds the graph as written and holds it to the paper's conditions. Each rule is judged by itself.

use std::collections::{HashMap, HashSet};

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};

use super::graph::{Graph, Vertex};
use crate::interpretation::{Interpretation, Role};
use crate::limits;
use crate::syntax::ast::{Path, VertexName};
use crate::syntax::{Code, Diagnostic, Span, nearest};
use crate::value::Type;

struct Mention {
    name: String,
    symbol: Option<usize>,
    /// `None` for a symbol that has no definition and no special name.
    role: Option<Role>,
    span: Span,
}

struct Edge {
    label: Option<bool>,
    /// From the arrow to the target.
    span: Span,
}

type Written = DiGraph<Mention, Edge>;

/// Warnings of one kind past this many are left out.
const MOST_DUPLICATES: usize = 1_000;

/// The result is only well formed if no error was added to `diagnostics`.
pub fn build(
    paths: &[Path],
    span: Span,
    alphabet: &Interpretation,
    skipped: &HashSet<String>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Graph> {
    let span = Span { start: span.start, end: span.start + "graph".len() as u32 };
    let written = read(paths, alphabet, diagnostics)
        .map_err(|limit| diagnostics.push(Diagnostic::new(Code::Limit, span, limit)))
        .ok()?;
    let mut rules = Rules { graph: &written, diagnostics };
    rules.symbols(alphabet, skipped);
    let root = rules.root(span);
    written.node_indices().for_each(|vertex| rules.vertex(vertex));
    rules.predicate_cycles();
    if let Some(root) = root {
        rules.reachability(root);
    }
    let vertices = written.node_indices().map(|vertex| {
        let mut edges = leaving(&written, vertex);
        edges.sort_by_key(|edge| edge.weight().label == Some(false));
        let Mention { name, symbol, role, span } = &written[vertex];
        let successors = edges.iter().map(|edge| edge.target().index() as u32).collect();
        Vertex {
            name: name.clone(),
            symbol: symbol.unwrap_or(0),
            role: role.unwrap_or(Role::Operation),
            successors,
            span: *span,
        }
    });
    Some(Graph { places: Default::default(), vertices: vertices.collect(), root: root?.index() as u32 })
}

fn read(paths: &[Path], alphabet: &Interpretation, diagnostics: &mut Vec<Diagnostic>) -> Result<Written, &'static str> {
    let (mut graph, mut numbers, mut seen) = (Written::new(), HashMap::new(), HashMap::new());
    let (mut mentioned, mut duplicates) = (0, 0);
    let mut vertex = |graph: &mut Written, written: &VertexName| {
        let text = &*written.symbol.text;
        let name = written.tag.as_ref().map_or(text.to_string(), |tag| format!("{text}@{tag}"));
        *numbers.entry(name).or_insert_with_key(|name| {
            let symbol = alphabet.symbol_named(text);
            let special = [("inp", Role::Inp), ("outp", Role::Outp)]
                .into_iter()
                .find(|special| special.0 == text)
                .map(|special| special.1);
            graph.add_node(Mention {
                name: name.clone(),
                symbol,
                role: symbol.map(|s| alphabet.symbols[s].role).or(special),
                span: written.span,
            })
        })
    };
    for path in paths {
        let mut sources: Vec<NodeIndex> = path.first.iter().map(|name| vertex(&mut graph, name)).collect();
        for (arrow, names) in &path.rest {
            let targets: Vec<NodeIndex> = names.iter().map(|name| vertex(&mut graph, name)).collect();
            mentioned += sources.len().saturating_mul(targets.len()).min(limits::EDGES + 1);
            if graph.node_count() > limits::VERTICES {
                return Err("the graph passes the limit of 100,000 vertices");
            } else if mentioned > limits::EDGES {
                return Err("the graph passes the limit of a million edges");
            }
            for (&from, (&to, name)) in
                sources.iter().flat_map(|from| targets.iter().zip(names).map(move |to| (from, to)))
            {
                let span = arrow.span.to(name.span);
                match seen.insert((from, to, arrow.label), span) {
                    None => drop(graph.add_edge(from, to, Edge { label: arrow.label, span })),
                    Some(_) if duplicates == MOST_DUPLICATES => {}
                    Some(first) => {
                        let message =
                            format!("the edge from `{}` to `{}` is written twice", graph[from].name, graph[to].name);
                        diagnostics.push(
                            Diagnostic::new(Code::DuplicateEdge, span, message)
                                .related(first, "also here")
                                .fix("remove one"),
                        );
                        duplicates += 1;
                    }
                }
            }
            sources = targets;
        }
    }
    Ok(graph)
}

/// In the order in which they were written.
fn leaving(graph: &Written, vertex: NodeIndex) -> Vec<EdgeReference<'_, Edge>> {
    let mut edges: Vec<_> = graph.edges_directed(vertex, Outgoing).collect();
    edges.sort_by_key(EdgeRef::id);
    edges
}

struct Rules<'a> {
    graph: &'a Written,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Rules<'_> {
    fn report(&mut self, code: Code, span: Span, message: String, fix: impl AsRef<str>) {
        self.diagnostics.push(Diagnostic::new(code, span, message).fix(fix));
    }

    fn symbols(&mut self, alphabet: &Interpretation, skipped: &HashSet<String>) {
        let (mut used, mut reported) = (vec![false; alphabet.symbols.len()], HashSet::new());
        for vertex in self.graph.node_indices() {
            let mention = &self.graph[vertex];
            let name = mention.name.split('@').next().unwrap_or("");
            if let Some(symbol) = mention.symbol {
                used[symbol] = true;
            }
            let needs_fin = || ![Type::unit(), Type::Hole].contains(&alphabet.output);
            let is_missing =
                mention.symbol.is_none_or(|s| name == "fin" && alphabet.symbols[s].definition.is_none() && needs_fin());
            if !is_missing || skipped.contains(name) || !reported.insert(name) {
                continue;
            }
            let known = alphabet.symbols.iter().map(|symbol| &*symbol.name).chain(["inp", "outp"]);
            let fix = match (name, nearest(name, known.take(if reported.len() < 200 { usize::MAX } else { 0 }))) {
                ("fin", _) => format!("the output type is {}, so add `fin = EXPR`", alphabet.output),
                ("inp" | "outp", _) => "add `outp = EXPR` and `inp(x) { … }`".into(),
                ("start" | "begin" | "init", _) => "the root is called `ini`".into(),
                ("end" | "stop" | "halt", None) => format!("a run ends at `fin`; or add `op {name} {{ … }}`"),
                (_, Some(near)) => format!("did you mean `{near}`?"),
                _ if self.graph.edges(vertex).any(|edge| edge.weight().label.is_some()) => {
                    format!("add `pred {name} = EXPR`")
                }
                _ => format!("add `op {name} {{ … }}`"),
            };
            self.report(Code::UndefinedSymbol, mention.span, format!("`{name}` has no definition"), fix);
        }
        for (symbol, _) in alphabet.symbols.iter().zip(used).filter(|(_, used)| !used) {
            if let (Role::Operation | Role::Predicate, Some(span)) = (symbol.role, symbol.definition) {
                self.report(
                    Code::UnusedSymbol,
                    span,
                    format!("no vertex uses `{}`", symbol.name),
                    "put it in the graph, or remove it",
                );
            }
        }
    }

    fn root(&mut self, span: Span) -> Option<NodeIndex> {
        let graph = self.graph;
        let mut roots = graph.node_indices().filter(|&vertex| graph[vertex].role == Some(Role::Ini));
        let root = roots.next();
        if root.is_none() {
            self.report(
                Code::NoRoot,
                span,
                "the graph has no `ini` vertex".into(),
                "every run starts there: add `ini -> …`",
            );
        }
        for other in roots {
            let message = format!("`{}` is a second root", graph[other].name);
            self.report(Code::TwoRoots, graph[other].span, message, "to start in several ways, write `ini -> a | b`");
        }
        root
    }

    fn vertex(&mut self, vertex: NodeIndex) {
        let graph = self.graph;
        let Mention { name, role, span, .. } = &graph[vertex];
        let (role, span, edges) = (*role, *span, leaving(graph, vertex));
        if role != Some(Role::Ini) && graph.edges_directed(vertex, Incoming).next().is_none() {
            self.report(
                Code::NoPredecessor,
                span,
                format!("no edge leads to `{name}`"),
                "only `ini` has no predecessor: add an edge to it",
            );
        }
        if role != Some(Role::Fin) && edges.is_empty() {
            self.report(
                Code::DeadEnd,
                span,
                format!("no edge leaves `{name}`"),
                format!("only `fin` ends a run: add `{name} -> fin`, or another edge"),
            );
        }
        for edge in &edges {
            let (Edge { label, span }, target) = (edge.weight(), graph[edge.target()].role);
            if target == Some(Role::Ini) {
                self.report(
                    Code::EdgeIntoRoot,
                    *span,
                    format!("an edge leads from `{name}` to the root"),
                    "lead it to a successor of `ini`",
                );
            }
            if role == Some(Role::Fin) {
                self.report(
                    Code::EdgeFromFin,
                    *span,
                    format!("an edge leaves `{name}`"),
                    "a run ends at `fin`; to give an output and go on, use `outp -> inp`",
                );
            }
            if label.is_some() && role.is_some_and(|role| role != Role::Predicate) {
                self.report(
                    Code::LabelledEdge,
                    *span,
                    format!("`{name}` is no predicate, so its edges have no labels"),
                    "write `->`",
                );
            }
            if target == Some(Role::Inp) && role != Some(Role::Outp) {
                self.report(
                    Code::InpPredecessor,
                    *span,
                    format!("`inp` follows `{name}`"),
                    format!("an input answers an output: write `{name} -> outp -> inp`"),
                );
            }
        }
        if role == Some(Role::Outp) && !matches!(edges[..], [only] if graph[only.target()].role == Some(Role::Inp)) {
            self.report(
                Code::OutpSuccessor,
                span,
                format!("`{name}` must have one successor, an `inp`"),
                format!("write `{name} -> inp -> …`"),
            );
        }
        if role == Some(Role::Predicate) {
            self.predicate(name, span, &edges);
        }
    }

    fn predicate(&mut self, name: &str, span: Span, edges: &[EdgeReference<Edge>]) {
        let labelled = |label| edges.iter().filter(move |edge| edge.weight().label == label);
        let counts = [Some(true), Some(false), None].map(|label| labelled(label).count());
        if counts != [1, 1, 0] {
            let message = format!(
                "the predicate `{name}` has {} yes, {} no and {} unlabelled edges",
                counts[0], counts[1], counts[2]
            );
            let fix = match counts {
                [yes, no, _] if yes > 1 || no > 1 => {
                    format!("to choose after a test, write `{name} -yes-> skip -> a | b`")
                }
                _ => format!("it needs exactly `{name} -yes-> …` and `{name} -no-> …`"),
            };
            self.report(Code::PredicateEdges, span, message, fix);
        }
        let after_yes: HashSet<NodeIndex> = labelled(Some(true)).map(EdgeRef::target).collect();
        if let Some(edge) = labelled(Some(false)).find(|edge| after_yes.contains(&edge.target())) {
            let target = &self.graph[edge.target()].name;
            let fix =
                format!("give one of them a second vertex, such as `{}@2`", target.split('@').next().unwrap_or(target));
            self.report(
                Code::SameTarget,
                edge.weight().span,
                format!("both edges of `{name}` lead to `{target}`"),
                fix,
            );
        }
    }

    fn predicate_cycles(&mut self) {
        let tests = self
            .graph
            .filter_map(|_, vertex| (vertex.role == Some(Role::Predicate)).then_some(vertex), |_, _| Some(()));
        for mut cycle in
            kosaraju_scc(&tests).into_iter().filter(|part| part.len() > 1 || tests.contains_edge(part[0], part[0]))
        {
            cycle.sort();
            let names: Vec<String> = cycle.iter().take(8).map(|&vertex| format!("`{}`", tests[vertex].name)).collect();
            let message = format!("a cycle has only predicates: {}", names.join(", "));
            self.report(
                Code::PredicateCycle,
                tests[cycle[0]].span,
                message,
                "nothing changes on it: put an operation in, or `skip`",
            );
        }
    }

    fn reachability(&mut self, root: NodeIndex) {
        let mut search = Dfs::new(self.graph, root);
        while search.next(self.graph).is_some() {}
        // One warning for each part that is cut off, at its entry if it has one.
        let mut rest: Vec<NodeIndex> =
            self.graph.node_indices().filter(|vertex| !search.discovered.contains(vertex.index())).collect();
        rest.sort_by_key(|&vertex| self.graph.edges_directed(vertex, Incoming).next().is_some());
        for vertex in rest {
            if !search.discovered.contains(vertex.index()) {
                let Mention { name, span, .. } = &self.graph[vertex];
                self.report(
                    Code::Unreachable,
                    *span,
                    format!("no path leads from `ini` to `{name}`"),
                    "connect it, or remove it",
                );
                search.move_to(vertex);
                while search.next(self.graph).is_some() {}
            }
        }
    }
}
