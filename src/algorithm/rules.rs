//! Holds the written graph to the paper's conditions. What may follow from a misspelt vertex is not reported.

mod advice;

use foldhash::{HashMap, HashSet};
use petgraph::Direction::Incoming;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{EdgeReference, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};

use super::graph::{Graph, Vertex, VertexId};
use super::written::{Edge, Mention, Written, leaving, read};
use crate::count::counted;
use crate::interpretation::{Freedom, Live, Program, Role, SymbolId};
use crate::sort::Sort;
use crate::syntax::ast::{EdgeLabel, Path, SkippedNames};
use crate::syntax::{Code, Diagnostic, Related, Repair, Span, nearest};
use crate::value::Type;
use advice::{Idle, Misspellings, free_tag};
use typed_index_collections::{TiSlice, TiVec};

/// A suggestion looks at many names, so only the first undefined symbols get one.
const MOST_SUGGESTIONS: usize = 200;

/// `item` is the span of the whole `graph`. The result is only well formed if no error was added to `diagnostics`.
pub fn build(
    paths: &[Path],
    item: Span,
    program: &Program,
    skipped: &SkippedNames,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Graph> {
    let keyword = Span { start: item.start, end: item.start + "graph".len() as u32 };
    let written = match read(paths, &program.alphabet, diagnostics) {
        Ok(written) => written,
        Err(too_large) => {
            diagnostics.push(Diagnostic::new(Code::Limit, keyword, too_large.to_string()));
            return None;
        }
    };
    let misspellings = Misspellings::in_graph(&written, skipped);
    let idle = Idle::for_graph(&written, &program.alphabet);
    let mut rules = Rules {
        graph: &written,
        misspellings,
        idle,
        free_tag: free_tag(&written),
        lacks: HashMap::default(),
        diagnostics,
    };
    rules.undefined_symbols(program, skipped);
    rules.unused_symbols(program);
    let root = rules.root(keyword);
    for vertex in written.node_indices() {
        rules.vertex(vertex);
    }
    rules.predicate_cycles();
    let root = root?;
    rules.reachability(root);
    let freedoms: TiVec<SymbolId, Freedom> =
        program.alphabet.symbols.iter().map(|symbol| symbol.body.freedom()).collect();
    let vertices = written.node_indices().map(|vertex| laid_out(&written, vertex, &freedoms)).collect::<Option<_>>()?;
    Some(Graph {
        places: Default::default(),
        nesting: Default::default(),
        vertices,
        root: root.index() as VertexId,
        form: super::Form::Graph,
    })
}

/// `None` if its symbol has no definition.
fn laid_out(written: &Written, vertex: NodeIndex, freedoms: &TiSlice<SymbolId, Freedom>) -> Option<Vertex> {
    let mut edges = leaving(written, vertex);
    edges.order_by(|edge| edge.weight().label == Some(EdgeLabel::No));
    let Mention { name, symbol, role, span, .. } = &written[vertex];
    let freedom = freedoms[(*symbol)?];
    Some(Vertex {
        captions: [].into(),
        returns: false,
        name: name.clone(),
        symbol: (*symbol)?.index(),
        role: (*role)?,
        successors: edges.iter().map(|edge| edge.target().index() as VertexId).collect(),
        span: *span,
        freedom,
        chooses_successor: *role != Some(Role::Predicate) && edges.len() > 1,
        is_scheduled: false,
        is_dynamic: !freedom.is_none(),
        may_test: *role == Some(Role::Predicate),
        may_end: *role == Some(Role::Fin),
        procedure: None,
        live: Live::default(),
        reads: None,
    })
}

/// Vertices that one slip can leave without an edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kin<'a> {
    /// By a wrong tag.
    Symbol(&'a str),
    /// By a missing arrow or `|`. This is where the group starts.
    Group(u32),
}

struct Rules<'a> {
    graph: &'a Written,
    misspellings: Misspellings<'a>,
    idle: Idle,
    /// No vertex has it.
    free_tag: usize,
    /// The positions in `diagnostics` of those that say that a vertex lacks an edge.
    lacks: HashMap<Kin<'a>, usize>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Rules<'_> {
    fn report(&mut self, code: Code, span: Span, message: String, fix: impl AsRef<str>) {
        self.diagnostics.push(Diagnostic::new(code, span, message).fix(fix));
    }

    /// One message for each name.
    fn undefined_symbols(&mut self, program: &Program, skipped: &SkippedNames) {
        let symbols = &program.alphabet.symbols;
        let needs_fin = !program.outputs_text && ![Type::unit(), Type::Hole].contains(&program.output);
        let mut reported = HashSet::default();
        for vertex in self.graph.node_indices() {
            let mention = &self.graph[vertex];
            let name = mention.symbol_name();
            let is_defined = mention.symbol.is_some_and(|symbol| {
                symbols[symbol].definition.is_some() || symbols[symbol].role != Role::Fin || !needs_fin
            });
            // Checking has said that one of the two is defined without the other.
            let lacks_partner = matches!(name, "inp" | "outp")
                && ["inp", "outp"].iter().any(|name| program.alphabet.named(name).is_some());
            if is_defined || lacks_partner || skipped.may_be_symbol(name) || !reported.insert(name) {
                continue;
            }
            let known = symbols.iter().map(|symbol| &*symbol.name).chain(["inp", "outp"]);
            let near = if reported.len() < MOST_SUGGESTIONS { nearest(name, known) } else { None };
            let has_labels = || self.graph.edges(vertex).any(|edge| edge.weight().label.is_some());
            let respelt = |name: &str| Some(Repair::Name(name.into()));
            let added = |item: String| Some(Repair::AddItem(item));
            let repair = match (name, near) {
                ("fin" | "inp" | "outp" | "yes" | "no", _) => None,
                ("start" | "begin" | "init", _) => respelt("ini"),
                ("end" | "stop" | "halt", None) => respelt("fin"),
                (_, Some(near)) => respelt(near),
                (_, None) if has_labels() => added(format!("pred {name} = true")),
                (_, None) => added(format!("op {name} {{}}")),
            };
            let fix = match (name, near) {
                ("fin", _) => format!("the output type is {}, so add `fin = EXPR`", program.output),
                ("inp" | "outp", _) => "add `outp = EXPR` and `inp(x) { … }`".into(),
                ("yes" | "no", _) => format!("the label of an edge stands in its arrow: write `-{name}->`"),
                ("start" | "begin" | "init", _) => "the root is called `ini`".into(),
                ("end" | "stop" | "halt", None) => format!("a run ends at `fin`; or add `op {name} {{ … }}`"),
                (_, Some(near)) => format!("did you mean `{near}`?"),
                (_, None) if has_labels() => format!("add `pred {name} = EXPR`"),
                (_, None) => format!("add `op {name} {{ … }}`"),
            };
            let undefined = Diagnostic::new(Code::UndefinedSymbol, mention.span, format!("`{name}` has no definition"));
            self.diagnostics.push(undefined.fix(fix).repair(repair));
        }
    }

    fn unused_symbols(&mut self, program: &Program) {
        let used: HashSet<_> = self.graph.node_weights().filter_map(|mention| mention.symbol).collect();
        for (id, symbol) in program.alphabet.symbols.iter_enumerated() {
            if let (Role::Operation | Role::Predicate, Some(span)) = (symbol.role, symbol.definition)
                && !used.contains(&id)
                && !self.misspellings.may_mean(&symbol.name)
            {
                let message = format!("no vertex uses `{}`", symbol.name);
                self.report(Code::UnusedSymbol, span, message, "put it in the graph, or remove it");
            }
        }
    }

    fn has_predecessor(&self, vertex: NodeIndex) -> bool {
        self.graph.edges_directed(vertex, Incoming).next().is_some()
    }

    /// The first `ini` vertex.
    fn root(&mut self, span: Span) -> Option<NodeIndex> {
        let graph = self.graph;
        let mut roots = graph.node_indices().filter(|&vertex| graph[vertex].role == Some(Role::Ini));
        let root = roots.next();
        if root.is_none() && !self.misspellings.may_be_root() {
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
        let Mention { ref name, role, span, .. } = graph[vertex];
        let edges = leaving(graph, vertex);
        if role != Some(Role::Ini) && !self.has_predecessor(vertex) {
            let fix = "only `ini` has no predecessor: add an edge to it";
            self.lack(
                vertex,
                Diagnostic::new(Code::NoPredecessor, span, format!("no edge leads to `{name}`")).fix(fix),
            );
        }
        if role != Some(Role::Fin) && edges.is_empty() {
            let fix = match role {
                Some(Role::Predicate) => format!("it needs `{name} -yes-> …` and `{name} -no-> …`"),
                Some(Role::Outp) => format!("write `{name} -> inp -> …`"),
                _ => format!("only `fin` ends a run: add `{name} -> fin`, or another edge"),
            };
            return self
                .lack(vertex, Diagnostic::new(Code::DeadEnd, span, format!("no edge leaves `{name}`")).fix(fix));
        }
        for edge in &edges {
            self.edge(vertex, edge.weight(), &graph[edge.target()]);
        }
        if role.is_some_and(|role| !matches!(role, Role::Predicate | Role::Fin))
            && let Some(labelled) = edges.iter().find(|edge| edge.weight().label.is_some())
        {
            let message = format!("`{name}` is no predicate, so its edges have no labels");
            self.report(Code::LabelledEdge, labelled.weight().span, message, "write `->`");
        }
        let may_be_inp =
            |target: NodeIndex| graph[target].role == Some(Role::Inp) || self.misspellings.may_stand_for(target, "inp");
        if role == Some(Role::Outp) && !matches!(edges[..], [only] if may_be_inp(only.target())) {
            let message = format!("`{name}` must have one successor, an `inp`");
            self.report(Code::OutpSuccessor, span, message, format!("write `{name} -> inp -> …`"));
        }
        if role == Some(Role::Predicate) {
            self.predicate(vertex, &edges);
        }
    }

    /// Reports that a vertex lacks an edge, unless that edge may have gone to a misspelling of it. Of its kin, only the
    /// first is told.
    fn lack(&mut self, vertex: NodeIndex, diagnostic: Diagnostic) {
        if self.misspellings.may_explain(vertex) {
            return;
        }
        let mention = &self.graph[vertex];
        let kin = [Kin::Symbol(mention.symbol_name()), Kin::Group(mention.group.start)];
        match kin.iter().find_map(|kin| self.lacks.get(kin)).map(|&told| &mut self.diagnostics[told]) {
            Some(told) if told.span == mention.span => {}
            Some(told) => {
                told.related.get_or_insert(Related { span: mention.span, label: "this vertex lacks an edge too" });
            }
            None => {
                self.lacks.extend(kin.map(|kin| (kin, self.diagnostics.len())));
                self.diagnostics.push(diagnostic);
            }
        }
    }

    fn edge(&mut self, from: NodeIndex, &Edge { span, .. }: &Edge, target: &Mention) {
        let source = &self.graph[from];
        let name = &source.name;
        if target.role == Some(Role::Ini) {
            let message = format!("an edge leads from `{name}` to the root");
            self.report(Code::EdgeIntoRoot, span, message, "lead it to a successor of `ini`");
        }
        if source.role == Some(Role::Fin) {
            let fix = "a run ends at `fin`; to give an output and go on, use `outp -> inp`";
            self.report(Code::EdgeFromFin, span, format!("an edge leaves `{name}`"), fix);
        }

        if target.role == Some(Role::Inp)
            && source.role != Some(Role::Outp)
            && !self.misspellings.may_stand_for(from, "outp")
        {
            let fix = format!("an input answers an output: write `{name} -> outp -> inp`");
            self.report(Code::InpPredecessor, span, format!("`inp` follows `{name}`"), fix);
        }
    }

    fn predicate(&mut self, vertex: NodeIndex, edges: &[EdgeReference<Edge>]) {
        let Mention { ref name, span, .. } = self.graph[vertex];
        let labelled = |label| edges.iter().filter(move |edge| edge.weight().label == label);
        let yes = labelled(Some(EdgeLabel::Yes)).count();
        let no = labelled(Some(EdgeLabel::No)).count();
        let unlabelled = labelled(None).count();
        let is_label = |edge: &EdgeReference<Edge>| {
            ["yes", "no"].iter().any(|label| self.misspellings.may_stand_for(edge.target(), label))
        };
        if (yes != 1 || no != 1 || unlabelled != 0) && !edges.iter().any(is_label) {
            let others = counted(unlabelled as u64, "unlabelled edge");
            let message = format!("the predicate `{name}` has {yes} yes, {no} no and {others}");
            let fix = if yes > 1 || no > 1 {
                let label = if yes > 1 { "yes" } else { "no" };
                let Idle { vertex, proviso } = &self.idle;
                format!("to choose after a test, write `{name} -{label}-> {vertex} -> a | b`{proviso}")
            } else {
                format!("it needs exactly `{name} -yes-> …` and `{name} -no-> …`")
            };
            let diagnostic = Diagnostic::new(Code::PredicateEdges, span, message).fix(fix);
            if edges.len() == 1 && unlabelled == 0 {
                self.lack(vertex, diagnostic);
            } else {
                self.diagnostics.push(diagnostic);
            }
        }
        let after_yes: HashSet<NodeIndex> = labelled(Some(EdgeLabel::Yes)).map(EdgeRef::target).collect();
        if let Some(edge) = labelled(Some(EdgeLabel::No)).find(|edge| after_yes.contains(&edge.target())) {
            let target = &self.graph[edge.target()];
            let message = format!("both edges of `{name}` lead to `{}`", target.name);
            let fix = format!("give one of them a second vertex, such as `{}@{}`", target.symbol_name(), self.free_tag);
            self.report(Code::SameTarget, edge.weight().span, message, fix);
        }
    }

    fn predicate_cycles(&mut self) {
        let is_predicate = |vertex: &Mention| vertex.role == Some(Role::Predicate);
        let tests = self.graph.filter_map(|_, vertex| is_predicate(vertex).then_some(vertex), |_, _| Some(()));
        for mut component in kosaraju_scc(&tests) {
            component.order();
            let first = component[0];
            if component.len() == 1 && !tests.contains_edge(first, first) {
                continue;
            }
            let names: Vec<_> = component.iter().take(8).map(|&vertex| format!("`{}`", tests[vertex].name)).collect();
            let message = format!("a cycle has only predicates: {}", names.join(", "));
            let Idle { vertex, proviso } = &self.idle;
            let fix = format!("nothing changes on it: put an operation in, or `{vertex}`{proviso}");
            self.report(Code::PredicateCycle, tests[first].span, message, fix);
        }
    }

    /// One warning for each part that is cut off, at its entry if it has one.
    fn reachability(&mut self, root: NodeIndex) {
        let mut search = Dfs::new(self.graph, root);
        while search.next(self.graph).is_some() {}
        let mut cut_off: Vec<NodeIndex> =
            self.graph.node_indices().filter(|vertex| !search.discovered.contains(vertex.index())).collect();
        cut_off.order_by(|&vertex| self.has_predecessor(vertex));
        for vertex in cut_off {
            if !search.discovered.contains(vertex.index()) {
                let Mention { name, span, .. } = &self.graph[vertex];
                // One that has no predecessor has been told so, or is a second root.
                if self.has_predecessor(vertex) && self.misspellings.is_empty() {
                    let message = format!("no path leads from `ini` to `{name}`");
                    self.report(Code::Unreachable, *span, message, "connect it, or remove it");
                }
                search.move_to(vertex);
                while search.next(self.graph).is_some() {}
            }
        }
    }
}
