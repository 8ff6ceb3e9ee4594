//! What is to be drawn, as all drawings and exports see it: shapes, edges with their captions, and routines.

use std::ops::{Index, Range};

use super::answer_word;
use crate::algorithm::{Algorithm, Graph, Vertex, VertexId};
use crate::interpretation::{Role, RoutineKind};

/// A graph, as the layered layout takes it.
pub struct Chart {
    stations: Vec<Station>,
    pub root: VertexId,
}

/// The edges of a vertex.
pub struct Station {
    pub successors: Vec<VertexId>,
    /// One for each successor.
    captions: Vec<Option<String>>,
}

#[derive(Clone, Copy)]
pub struct Edge<'a> {
    pub from: VertexId,
    pub to: VertexId,
    pub caption: Option<&'a str>,
}

/// A whole graph, or one `main`, `proc` or process of a program. No edge leads out of it.
pub struct Routine {
    pub vertices: Range<VertexId>,
    /// As in `proc sort` or `process P`.
    pub heading: Option<String>,
}

/// The role whose figure a vertex has. What branches by the data looks like a predicate, and a `return` is rounded as
/// the heading of its `proc` is.
pub fn shape(vertex: &Vertex) -> Role {
    match vertex.role {
        Role::Operation if vertex.returns => Role::Ini,
        Role::Operation if vertex.captions.iter().any(Option::is_some) => Role::Predicate,
        role => role,
    }
}

/// What is written on the edge to a vertex's successor with this index.
fn caption(vertex: &Vertex, index: usize) -> Option<&str> {
    match vertex.captions.get(index) {
        Some(own) => own.as_deref(),
        None => vertex.label(index).map(answer_word),
    }
}

pub fn edges_from(graph: &Graph, from: VertexId) -> impl Iterator<Item = Edge<'_>> {
    let edge = move |(index, &to)| Edge { from, to, caption: caption(&graph[from], index) };
    graph[from].successors.iter().enumerate().map(edge)
}

pub fn edges(graph: &Graph) -> impl Iterator<Item = Edge<'_>> {
    graph.ids().flat_map(|from| edges_from(graph, from))
}

/// `main` comes first, and the others in the order of the text.
pub fn routines(algorithm: &Algorithm) -> Vec<Routine> {
    let graph = &algorithm.graph;
    let routine = |vertices: &[VertexId]| {
        let first = vertices[0];
        let heading = graph[first].procedure.filter(|_| first != graph.root).map(|procedure| {
            let routine = &algorithm.interpretation.layout.routines[procedure];
            let word = if routine.kind == RoutineKind::Process { "process" } else { "proc" };
            format!("{word} {}", routine.name)
        });
        Routine { vertices: first..first + vertices.len() as VertexId, heading }
    };
    let ids: Vec<VertexId> = graph.ids().collect();
    ids.chunk_by(|&a, &b| graph[a].procedure == graph[b].procedure).map(routine).collect()
}

impl Chart {
    pub fn of(graph: &Graph) -> Chart {
        let station = |id: VertexId| {
            let edges = edges_from(graph, id).map(|edge| (edge.to, edge.caption.map(String::from)));
            let (successors, captions) = edges.unzip();
            Station { successors, captions }
        };
        Chart { stations: graph.ids().map(station).collect(), root: graph.root }
    }

    pub fn len(&self) -> usize {
        self.stations.len()
    }

    pub fn ids(&self) -> Range<VertexId> {
        0..self.len() as VertexId
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge<'_>> {
        self.ids().flat_map(|from| {
            let Station { successors, captions, .. } = &self[from];
            successors.iter().zip(captions).map(move |(&to, caption)| Edge { from, to, caption: caption.as_deref() })
        })
    }
}

impl Index<VertexId> for Chart {
    type Output = Station;

    #[inline]
    fn index(&self, number: VertexId) -> &Station {
        &self.stations[number as usize]
    }
}
