//! What rules out an isomorphism by the graphs and alphabets alone.

use petgraph::graph::{DiGraph, NodeIndex};

use super::Answers;
use super::skeleton::Skeleton;
use crate::algorithm::{Graph, VertexId};
use crate::analysis::Budget;
use crate::analysis::compare::Sides;
use crate::analysis::compare::matching::isomorphism;
use crate::analysis::compare::partition::Palette;
use crate::interpretation::Role;
use crate::sort::Sort;

#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// One alphabet has `inp` and `outp`, and the other does not.
    OneIsInteractive,
    Counts {
        of: Counted,
        counts: Sides<usize>,
    },
    /// No vertex of B has the profile of this one of A.
    UnmatchedVertex {
        name: String,
        profile: Profile,
    },
    /// No bijection of vertices keeps the edges, their labels, and which vertices share a symbol.
    Edges,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Counted {
    Vertices,
    Edges,
    Operations,
    Predicates,
    PredicateVertices,
    FinVertices,
}

impl Counted {
    /// In the order in which they are tried.
    const ALL: [Counted; 6] = [
        Counted::Vertices,
        Counted::Edges,
        Counted::Operations,
        Counted::Predicates,
        Counted::PredicateVertices,
        Counted::FinVertices,
    ];

    fn count(self, skeleton: &Skeleton) -> usize {
        let graph = &skeleton.algorithm.graph;
        let count_vertices = |role| graph.ids().filter(|&vertex| graph[vertex].role == role).count();
        match self {
            Counted::Vertices => graph.len(),
            Counted::Edges => graph.edges().count(),
            Counted::Operations => skeleton.count_symbols(Role::Operation),
            Counted::Predicates => skeleton.count_symbols(Role::Predicate),
            Counted::PredicateVertices => count_vertices(Role::Predicate),
            Counted::FinVertices => count_vertices(Role::Fin),
        }
    }
}

/// What an isomorphism keeps of a vertex, and that a reader can check by eye.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Profile {
    pub role: Role,
    pub edges_in: usize,
    pub edges_out: usize,
    /// From the root, if that reaches it.
    pub distance: Option<usize>,
}

/// The simplest obstacle. `None` also if the matching of the graphs was cut short.
pub fn find(skeletons: &Sides<Skeleton>, budget: &Budget) -> Option<Obstacle> {
    let algorithms = skeletons.each_ref().map(|skeleton| skeleton.algorithm);
    if algorithms.a.interpretation.is_interactive() != algorithms.b.interpretation.is_interactive() {
        return Some(Obstacle::OneIsInteractive);
    }
    for counted in Counted::ALL {
        let counts = skeletons.each_ref().map(|skeleton| counted.count(skeleton));
        if counts.a != counts.b {
            return Some(Obstacle::Counts { of: counted, counts });
        }
    }
    let differ = |answers| {
        let mut palette = Palette::default();
        let structures = Sides::from_fn(|side| skeletons[side].structure(side, answers, &mut palette));
        matches!(isomorphism(structures, &budget.interrupt), Ok(None))
    };
    if differ(Answers::Kept) && differ(Answers::Swapped) {
        return Some(unmatched_vertex(algorithms.map(|algorithm| &algorithm.graph)).unwrap_or(Obstacle::Edges));
    }
    None
}

fn unmatched_vertex(graphs: Sides<&Graph>) -> Option<Obstacle> {
    let Sides { a: wanted, b: mut offered } = graphs.map(profiles);
    offered.order();
    let (vertex, profile) = graphs.a.ids().zip(wanted).find(|(_, profile)| offered.binary_search(profile).is_err())?;
    Some(Obstacle::UnmatchedVertex { name: graphs.a[vertex].name.clone(), profile })
}

/// Of each vertex, in order.
fn profiles(graph: &Graph) -> Vec<Profile> {
    let plain = DiGraph::<(), ()>::from_edges(graph.edges().map(|edge| (edge.from, edge.to)));
    let distances = petgraph::algo::dijkstra(&plain, graph.root.into(), None, |_| 1usize);
    let profile = |vertex: VertexId| {
        let node: NodeIndex = vertex.into();
        Profile {
            role: graph[vertex].role,
            edges_in: plain.neighbors_directed(node, petgraph::Incoming).count(),
            edges_out: graph[vertex].successors.len(),
            distance: distances.get(&node).copied(),
        }
    };
    graph.ids().map(profile).collect()
}
