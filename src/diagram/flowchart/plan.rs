//! What one flowchart shows: the nodes of a `main`, a `proc` or a process in the order of the text, and their edges.

use std::ops::Range;

use crate::algorithm::{Algorithm, Schedule, VertexId};
use crate::diagram::chart;
use crate::interpretation::{NestKind, Role};

/// An index into the nodes of a plan.
pub type NodeId = usize;

/// Each edge leads to a later node, or back to the head of a loop that it is in. A loop is entered only at its head.
pub struct Plan {
    pub nodes: Vec<Node>,
}

#[derive(Clone)]
pub struct Node {
    pub content: Content,
    /// A `for` has two: one for its first round, and one for the others.
    pub vertices: Range<VertexId>,
    pub edges: Vec<Edge>,
    /// The first node after its statement.
    pub end: NodeId,
    /// For each loop that it is the head of, the first node after that. The outermost comes first.
    pub loop_ends: Vec<NodeId>,
}

#[derive(Clone)]
pub enum Content {
    Statement,
    Heading {
        text: String,
        shape: Role,
    },
    /// It stands for this many statements.
    Fold(usize),
}

#[derive(Clone)]
pub struct Edge {
    pub to: NodeId,
    pub caption: Option<String>,
}

impl Node {
    /// It has no edges yet, and nothing within it.
    pub fn new(id: NodeId, content: Content, vertices: Range<VertexId>) -> Node {
        Node { content, vertices, edges: vec![], end: id + 1, loop_ends: vec![] }
    }

    /// Edges to one node become one, with all their captions.
    pub fn add_edge(&mut self, Edge { to, caption }: Edge) {
        let Some(known) = self.edges.iter_mut().rev().find(|known| known.to == to) else {
            return self.edges.push(Edge { to, caption });
        };
        let captions: Vec<String> = known.caption.take().into_iter().chain(caption).collect();
        known.caption = (!captions.is_empty()).then(|| captions.join(", "));
    }

    /// The first node after all that lies within it.
    pub fn outermost_end(&self) -> NodeId {
        self.loop_ends.first().map_or(self.end, |&end| end.max(self.end))
    }
}

/// What the nesting says of one vertex.
#[derive(Clone, Default)]
struct Nested {
    statement_end: Option<usize>,
    /// The innermost comes first.
    loop_ends: Vec<usize>,
    /// Set for the vertex that makes the later rounds of a `for`.
    rounds_end: Option<usize>,
}

fn nested(algorithm: &Algorithm) -> Vec<Nested> {
    let mut all = vec![Nested::default(); algorithm.graph.len()];
    for nest in algorithm.graph.nesting.nests.iter().filter(|nest| !nest.vertices.is_empty()) {
        let Range { start, end } = nest.vertices;
        match nest.kind {
            NestKind::Statement => {
                for vertex in &mut all[start..end] {
                    vertex.statement_end.get_or_insert(end);
                }
            }
            NestKind::Loop => all[start].loop_ends.push(end),
            NestKind::Rounds => {
                all[start].rounds_end = Some(end);
                all[start - 1].loop_ends.push(end);
            }
        }
    }
    all
}

impl Plan {
    /// In the order of their vertices.
    pub fn all_of(algorithm: &Algorithm) -> Vec<Plan> {
        let nested = nested(algorithm);
        let plan = |routine: chart::Routine| match algorithm.graph[routine.vertices.start].procedure {
            Some(_) => Plan::of(algorithm, routine, &nested),
            None => Plan::around_processes(algorithm.graph.root),
        };
        chart::routines(algorithm).into_iter().map(plan).collect()
    }

    fn around_processes(ini: VertexId) -> Plan {
        let fin = Schedule::FIN;
        let processes = Content::Heading { text: "processes".into(), shape: Role::Operation };
        let mut nodes = vec![
            Node::new(0, Content::Statement, ini..ini + 1),
            Node::new(1, processes, fin..fin),
            Node::new(2, Content::Statement, fin..fin + 1),
        ];
        for to in 1..nodes.len() {
            nodes[to - 1].add_edge(Edge { to, caption: None });
        }
        Plan { nodes }
    }

    fn of(algorithm: &Algorithm, routine: chart::Routine, nested: &[Nested]) -> Plan {
        let first = routine.vertices.start;
        let mut nodes = vec![];
        if let Some(text) = routine.heading {
            nodes.push(Node::new(0, Content::Heading { text, shape: Role::Ini }, first..first));
            nodes[0].add_edge(Edge { to: 1, caption: None });
        }
        for vertex in routine.vertices {
            match nodes.last_mut().filter(|_| nested[vertex as usize].rounds_end.is_some()) {
                Some(first_round) => first_round.vertices.end += 1,
                None => nodes.push(Node::new(nodes.len(), Content::Statement, vertex..vertex + 1)),
            }
        }
        let mut plan = Plan { nodes };
        for id in 0..plan.nodes.len() {
            if !plan.nodes[id].vertices.is_empty() {
                plan.connect(id, algorithm, nested);
            }
        }
        plan
    }

    /// Gives the node of a statement its edges and its ends.
    fn connect(&mut self, id: NodeId, algorithm: &Algorithm, nested: &[Nested]) {
        let mut node = self.nodes[id].clone();
        let node_at = |vertex: &usize| self.node_of(*vertex as VertexId);
        let own = &nested[node.vertices.start as usize];
        node.end = own.statement_end.as_ref().map_or(node.end, node_at);
        node.loop_ends = own.loop_ends.iter().rev().map(node_at).collect();
        for edge in chart::edges_from(&algorithm.graph, node.vertices.end - 1) {
            // Where the collection of a `for` skips a call, that step makes the first round, and so passes the head.
            let before = edge.to.saturating_sub(1);
            let is_first_of_body = nested[before as usize].rounds_end.is_some_and(|end| (edge.to as usize) < end);
            let to = if is_first_of_body && edge.from < before { before } else { edge.to };
            let caption = edge.caption.map(String::from).or_else(|| super::text::openings_towards(algorithm, edge));
            node.add_edge(Edge { to: self.node_of(to), caption });
        }
        self.nodes[id] = node;
    }

    /// For a later vertex than its own, that is the number of its nodes.
    pub fn node_of(&self, vertex: VertexId) -> NodeId {
        self.nodes.partition_point(|node| node.vertices.end <= vertex)
    }

    pub fn end_of_vertices(&self) -> VertexId {
        self.nodes.last().expect("a plan has a node").vertices.end
    }

    /// For each node, those with an edge to it, in order.
    pub fn predecessors(&self) -> Vec<Vec<NodeId>> {
        let mut all = vec![vec![]; self.nodes.len()];
        for (from, node) in self.nodes.iter().enumerate() {
            node.edges.iter().for_each(|edge| all[edge.to].push(from));
        }
        all
    }
}
