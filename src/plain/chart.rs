//! The graph in the making.

use std::collections::{BTreeSet, HashSet};

use typed_index_collections::TiVec;

use super::fields::VariableId;
use crate::index::index_type;
use crate::sort::Sort;
use crate::syntax::ast::{Expr, Pattern, Statement};

index_type! { pub struct NodeId; }

pub type Variables = BTreeSet<VariableId>;

#[derive(Default)]
pub struct Chart {
    pub nodes: TiVec<NodeId, Node>,
    /// For each routine. That of `main` is `ini`.
    pub entries: Vec<NodeId>,
}

#[derive(Default)]
pub struct Node {
    pub kind: Kind,
    pub title: Title,
    pub body: Vec<Statement>,
    /// Variables that its body always stores, though not by an assignment of its own.
    pub binds: Variables,
    /// The variables that die here. They get their start values after the body.
    pub cleared: Variables,
    /// A test has its yes edge first.
    pub next: Vec<NodeId>,
    /// Where it comes in the text.
    pub position: Position,
    /// It is not the first of its statement, so it may become a part of the operation before it.
    pub continues: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub routine: usize,
    pub number: usize,
}

#[derive(Default)]
pub enum Kind {
    /// No vertex, but a way to its successor.
    #[default]
    Jump,
    Ini(Pattern),
    /// With several successors, it is a choice.
    Operation,
    Test(Expr),
    /// An operation that does nothing, at which the invariants of a place are claimed.
    Claims {
        place: Box<str>,
    },
    Outp(Expr),
    Inp,
    Fin(Expr),
    /// Stores the parameters. Until `calls` has made operations of these three, its successor is its `Resume`.
    Call {
        callee: usize,
    },
    /// Stores the `var` arguments.
    Resume {
        callee: usize,
    },
    Return,
}

/// What a symbol is to be called.
#[derive(Clone, Default)]
pub enum Title {
    /// After what it does.
    #[default]
    Derived,
    Made(String),
    /// It stays a vertex, even if it does nothing.
    Label(String),
}

impl Node {
    pub fn new(kind: Kind) -> Node {
        Node { kind, ..Node::default() }
    }

    pub fn operation(body: Vec<Statement>) -> Node {
        Node { body, ..Node::new(Kind::Operation) }
    }

    pub fn titled(self, title: impl Into<String>) -> Node {
        Node { title: Title::Made(title.into()), ..self }
    }
}

impl Chart {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push_and_get_key(node)
    }

    /// Those that a way leads to from `ini`, also through calls, in the order of the text.
    pub fn reachable(&self) -> Vec<NodeId> {
        let mut seen = HashSet::new();
        let mut waiting = vec![self.entries[0]];
        while let Some(id) = waiting.pop() {
            if seen.insert(id) {
                waiting.extend(&self.nodes[id].next);
                if let Kind::Call { callee } = self.nodes[id].kind {
                    waiting.push(self.entries[callee]);
                }
            }
        }
        let mut all: Vec<NodeId> = seen.into_iter().collect();
        all.order_by(|&id| (self.nodes[id].position, id));
        all
    }

    /// For each node, how many edges from `sources` lead to it.
    pub fn edges_in(&self, sources: &[NodeId]) -> TiVec<NodeId, usize> {
        let mut counts: TiVec<NodeId, usize> = vec![0; self.nodes.len()].into();
        sources.iter().flat_map(|&id| &self.nodes[id].next).for_each(|&target| counts[target] += 1);
        counts
    }
}
