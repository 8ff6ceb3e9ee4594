//! What is to be drawn: the whole of a graph, or one `main` or `proc` of a program.

use std::ops::{Index, Range};

use super::answer_word;
use crate::algorithm::{Algorithm, Graph, Schedule, Vertex, VertexId};
use crate::interpretation::{Role, RoutineKind};

/// No edge leads out of it. Its stations are numbered from 0, and the layout takes those numbers for vertices.
pub struct Chart {
    stations: Vec<Station>,
    pub root: VertexId,
    /// As in `proc sort` or `process P`.
    pub heading: Option<String>,
}

/// What a figure stands for.
pub struct Station {
    /// `None` for the heading of a `proc`.
    pub vertex: Option<VertexId>,
    pub name: String,
    /// The role whose figure it has.
    pub shape: Role,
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

/// What branches by the data looks like a predicate, and a `return` is rounded as the heading of its `proc` is.
fn shape(vertex: &Vertex) -> Role {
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

/// Each edge of a graph, between its vertices.
pub fn edges(graph: &Graph) -> impl Iterator<Item = Edge<'_>> {
    graph.ids().flat_map(move |from| {
        let edge = move |(index, &to)| Edge { from, to, caption: caption(&graph[from], index) };
        graph[from].successors.iter().enumerate().map(edge)
    })
}

impl Station {
    /// One that stands for no vertex.
    fn heading(name: String, shape: Role, next: VertexId) -> Station {
        Station { vertex: None, name, shape, successors: vec![next], captions: vec![None] }
    }

    /// `number` gives the station of a vertex.
    fn of(id: VertexId, vertex: &Vertex, number: impl Fn(VertexId) -> VertexId) -> Station {
        let mut successors: Vec<VertexId> = vertex.successors.iter().map(|&next| number(next)).collect();
        let mut captions: Vec<_> =
            (0..successors.len()).map(|index| caption(vertex, index).map(String::from)).collect();
        // A figure has room for only one loop to itself.
        if vertex.successors == [id, id] {
            successors.pop();
            captions = vec![Some(captions.into_iter().flatten().collect::<Vec<_>>().join(", "))];
        }
        Station { vertex: Some(id), name: vertex.name.clone(), shape: shape(vertex), successors, captions }
    }
}

impl Chart {
    /// `main` comes first, and the others in the order of the text.
    pub fn all_of(algorithm: &Algorithm) -> Vec<Chart> {
        let graph = &algorithm.graph;
        let ids: Vec<VertexId> = graph.ids().collect();
        let procedures = ids.chunk_by(|&a, &b| graph[a].procedure == graph[b].procedure);
        procedures.map(|vertices| Chart::of(algorithm, vertices)).collect()
    }

    /// The vertices are numbered without a gap.
    fn of(algorithm: &Algorithm, vertices: &[VertexId]) -> Chart {
        let graph = &algorithm.graph;
        let first = vertices[0];
        let number = |vertex: VertexId| vertex - first;
        let mut stations: Vec<Station> = vertices.iter().map(|&id| Station::of(id, &graph[id], number)).collect();
        if first == graph.root && algorithm.schedule.is_some() {
            stations[0].successors = vec![stations.len() as VertexId];
            stations[0].captions = vec![None];
            stations.push(Station::heading("processes".into(), Role::Operation, Schedule::FIN));
        }
        let Some(procedure) = graph[first].procedure.filter(|_| first != graph.root) else {
            return Chart { stations, root: graph.root, heading: None };
        };
        let routine = &algorithm.interpretation.layout.routines[procedure];
        let word = if routine.kind == RoutineKind::Process { "process" } else { "proc" };
        let heading = format!("{word} {}", routine.name);
        stations.push(Station::heading(heading.clone(), Role::Ini, number(routine.entry.index() as VertexId)));
        Chart { stations, root: vertices.len() as VertexId, heading: Some(heading) }
    }

    /// The vertices with their stations, which leaves out a heading.
    pub fn vertices(&self) -> impl Iterator<Item = (VertexId, &Station)> {
        self.stations.iter().filter_map(|station| Some((station.vertex?, station)))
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
