//! What a wrong graph most likely meant, and what can be put into it without changing the rest.

use foldhash::HashSet;
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::NodeIndex;

use crate::algorithm::written::Written;
use crate::interpretation::Alphabet;
use crate::syntax::ast::SkippedNames;
use crate::syntax::nearest;

/// Each is compared with many names, so only the first are looked at.
const MOST_MISSPELLINGS: usize = 20;

/// The vertices whose symbols have no definition. Each may hold edges that were meant for another vertex.
pub struct Misspellings<'a> {
    graph: &'a Written,
    vertices: Vec<NodeIndex>,
    /// Whether one lacks an edge and is like no other name, so that it could stand for any vertex.
    has_stray: bool,
}

fn is_close(written: &str, meant: &str) -> bool {
    // Any two letters are one slip apart.
    let are_letters = written.len() == 1 && meant.len() == 1;
    if are_letters { written.eq_ignore_ascii_case(meant) } else { nearest(written, [meant]).is_some() }
}

impl<'a> Misspellings<'a> {
    /// A name in `skipped` may have a definition.
    pub fn in_graph(graph: &'a Written, skipped: &SkippedNames) -> Misspellings<'a> {
        let is_undefined =
            |&vertex: &NodeIndex| graph[vertex].role.is_none() && !skipped.may_be_symbol(graph[vertex].symbol_name());
        let vertices: Vec<NodeIndex> = graph.node_indices().filter(is_undefined).take(MOST_MISSPELLINGS).collect();
        let is_stray = |&vertex: &NodeIndex| {
            let lacks = |direction| graph.edges_directed(vertex, direction).next().is_none();
            let names = graph.node_weights().map(|mention| mention.symbol_name()).chain(["ini", "fin"]);
            (lacks(Incoming) || lacks(Outgoing)) && nearest(graph[vertex].symbol_name(), names).is_none()
        };
        Misspellings { graph, has_stray: vertices.iter().any(is_stray), vertices }
    }

    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty()
    }

    pub fn may_mean(&self, symbol: &str) -> bool {
        self.vertices.iter().any(|&vertex| is_close(self.graph[vertex].symbol_name(), symbol))
    }

    pub fn may_stand_for(&self, vertex: NodeIndex, symbol: &str) -> bool {
        // The likeliest slip for `inp` and `outp` is `input` and `output`.
        let written = self.graph[vertex].symbol_name();
        self.vertices.contains(&vertex) && (is_close(written, symbol) || written.starts_with(symbol))
    }

    pub fn may_be_root(&self) -> bool {
        self.vertices.iter().any(|&vertex| self.graph.edges_directed(vertex, Incoming).next().is_none())
    }

    /// Whether an edge that a vertex lacks may be missing because of one of them.
    pub fn may_explain(&self, vertex: NodeIndex) -> bool {
        self.has_stray || self.vertices.contains(&vertex) || self.may_mean(self.graph[vertex].symbol_name())
    }
}

/// The least number from 2 that no vertex has as its tag.
pub fn free_tag(graph: &Written) -> usize {
    let tags = graph.node_weights().filter_map(|mention| mention.name.split_once('@')?.1.parse().ok());
    let taken: HashSet<usize> = tags.collect();
    (2..).find(|tag| !taken.contains(tag)).expect("there are only so many vertices")
}

/// A new vertex that does nothing.
pub struct Idle {
    pub vertex: String,
    /// Ends the sentence, with the definition to add if it needs one.
    pub proviso: String,
}

impl Idle {
    pub fn for_graph(graph: &Written, alphabet: &Alphabet) -> Idle {
        let skip = alphabet.named("skip").expect("each alphabet has `skip`");
        if alphabet.symbols[skip].definition.is_some() {
            let mut names = (1..).map(|number| if number == 1 { "idle".into() } else { format!("idle{number}") });
            let vertex =
                names.find(|name: &String| alphabet.named(name).is_none()).expect("there are only so many symbols");
            return Idle { proviso: format!(", and add `op {vertex} {{ }}`"), vertex };
        }
        // A second mention of a vertex would join the two paths.
        let is_used = graph.node_weights().any(|mention| mention.name == "skip");
        let vertex = if is_used { format!("skip@{}", free_tag(graph)) } else { "skip".into() };
        Idle { vertex, proviso: String::new() }
    }
}
