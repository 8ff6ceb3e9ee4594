//! The layered graph: nodes in layers, and links that join only neighbouring layers.

use std::ops::{Index, IndexMut, Range};

use typed_index_collections::TiVec;

use super::chains;
use crate::algorithm::VertexId;
use crate::diagram::TooLarge;
use crate::diagram::chart::{Chart, Edge};
use crate::diagram::figure::{columns, drawable};
use crate::index::index_type;
use crate::sort::Sort;

/// Two million parts, each a node with its link.
const MOST_NODES_AND_LINKS: usize = 4_000_000;

/// The least for a self-loop, on the right of its figure.
const SELF_LOOP_WIDTH: i32 = 3;

index_type! { pub struct NodeId; }
index_type! { pub struct LinkId; }

/// An end of a link as it is drawn, whichever way its edge points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Upper,
    Lower,
}

impl End {
    pub const BOTH: [End; 2] = [End::Upper, End::Lower];

    #[inline]
    pub fn other(self) -> End {
        match self {
            End::Upper => End::Lower,
            End::Lower => End::Upper,
        }
    }
}

/// One thing for each `End`.
#[derive(Clone, Copy, Default)]
pub struct Ends<T> {
    pub upper: T,
    pub lower: T,
}

impl<T> Ends<T> {
    #[inline]
    pub fn from_fn(mut at: impl FnMut(End) -> T) -> Ends<T> {
        Ends { upper: at(End::Upper), lower: at(End::Lower) }
    }
}

impl<T> Index<End> for Ends<T> {
    type Output = T;

    #[inline]
    fn index(&self, end: End) -> &T {
        match end {
            End::Upper => &self.upper,
            End::Lower => &self.lower,
        }
    }
}

impl<T> IndexMut<End> for Ends<T> {
    #[inline]
    fn index_mut(&mut self, end: End) -> &mut T {
        match end {
            End::Upper => &mut self.upper,
            End::Lower => &mut self.lower,
        }
    }
}

#[derive(Clone, Default)]
pub struct Node {
    /// One vertex, a folded chain of them, or none where an edge only passes through.
    pub members: Vec<VertexId>,
    pub layer: usize,
    /// Its place in the layer, from the left. Set by `ordering`.
    pub rank: usize,
    /// The links to the layer above. After `ordering`, they go from left to right.
    pub above: Vec<LinkId>,
    /// The links to the layer below, likewise.
    pub below: Vec<LinkId>,
}

impl Node {
    /// Whether it only stands for an edge that passes through its layer.
    #[inline]
    pub fn is_dummy(&self) -> bool {
        self.members.is_empty()
    }

    /// The links of which this node is that `end`.
    #[inline]
    pub fn face(&self, end: End) -> &[LinkId] {
        match end {
            End::Upper => &self.below,
            End::Lower => &self.above,
        }
    }
}

/// The part of an edge between two neighbouring layers.
#[derive(Clone, Copy)]
pub struct Link {
    pub nodes: Ends<NodeId>,
    /// `None` at a dummy node.
    pub vertices: Ends<Option<VertexId>>,
    /// Whether its edge points upwards.
    pub is_back: bool,
    /// The columns of the label of the whole edge.
    pub label: Option<i32>,
}

impl Link {
    /// The columns of the label, if it belongs at this end. It stands where the edge leaves its source.
    #[inline]
    pub fn label_at(&self, end: End) -> Option<i32> {
        let source_end = if self.is_back { End::Lower } else { End::Upper };
        if end == source_end && self.vertices[end].is_some() { self.label } else { None }
    }
}

/// The way that an edge takes.
#[derive(Clone, Copy)]
pub enum Course {
    SelfLoop,
    /// To the next vertex of a folded chain.
    AlongChain,
    /// These two links, and those that are numbered between them.
    Links(Ends<LinkId>),
}

#[derive(Clone)]
pub struct Layers {
    pub nodes: TiVec<NodeId, Node>,
    pub links: TiVec<LinkId, Link>,
    /// The nodes of each layer, from left to right. Empty until `ordering` has run.
    pub rows: Vec<Vec<NodeId>>,
    /// In the order of `Chart::edges`.
    pub courses: Vec<Course>,
    /// For each vertex that has one, the columns of its label, which may be 0.
    self_loops: Vec<Option<i32>>,
    /// For each vertex.
    labels_along_chains: Vec<Option<i32>>,
}

/// A vertex at which an edge starts or ends.
#[derive(Clone, Copy)]
struct Endpoint {
    vertex: VertexId,
    node: NodeId,
}

impl Layers {
    /// Edges that go against `order` are drawn upwards. `folds` is as for `chains::fold`.
    pub fn new(chart: &Chart, order: &[VertexId], folds: Range<usize>) -> Result<Layers, TooLarge> {
        let mut layers = Layers {
            nodes: TiVec::new(),
            links: TiVec::new(),
            rows: vec![],
            courses: vec![],
            self_loops: vec![None; chart.len()],
            labels_along_chains: vec![None; chart.len()],
        };
        let mut node_of = vec![None; chart.len()];
        for members in chains::fold(chart, order, folds) {
            for &vertex in &members {
                node_of[vertex as usize] = Some(layers.nodes.next_key());
            }
            // Nothing but the root is in the top layer, even where the root does not reach everything.
            let layer = if members[0] == chart.root { 0 } else { 1 };
            layers.nodes.push(Node { members, layer, ..Node::default() });
        }
        let endpoint =
            |vertex: VertexId| Endpoint { vertex, node: node_of[vertex as usize].expect("each vertex is in a chain") };

        layers.separate(chart.edges().map(|edge| (endpoint(edge.from).node, endpoint(edge.to).node)));
        for Edge { from, to, caption } in chart.edges() {
            layers.add_edge(endpoint(from), endpoint(to), caption.map(|text| columns(&drawable(text))));
            if layers.size() > MOST_NODES_AND_LINKS {
                return Err(TooLarge);
            }
        }
        Ok(layers)
    }

    /// Of each two nodes that an edge joins, moves the later one below the earlier: a longest-path layering.
    fn separate(&mut self, edges: impl Iterator<Item = (NodeId, NodeId)>) {
        let mut downward: Vec<_> = edges.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))).collect();
        // In this order a node has its final layer before any edge leaves it.
        downward.order();
        for (upper, lower) in downward {
            self.nodes[lower].layer = self.nodes[lower].layer.max(self.nodes[upper].layer + 1);
        }
    }

    fn add_edge(&mut self, from: Endpoint, to: Endpoint, label: Option<i32>) {
        let course = if from.vertex == to.vertex {
            self.self_loops[from.vertex as usize] = Some(label.unwrap_or(0));
            Course::SelfLoop
        } else if from.node == to.node {
            self.labels_along_chains[from.vertex as usize] = label;
            Course::AlongChain
        } else {
            Course::Links(self.add_links(from, to, label))
        };
        self.courses.push(course);
    }

    /// Cuts an edge into links, with a dummy node in each layer that it passes. Returns the first and the last.
    fn add_links(&mut self, from: Endpoint, to: Endpoint, label: Option<i32>) -> Ends<LinkId> {
        let is_back = to.node < from.node;
        let (top, bottom) = if is_back { (to, from) } else { (from, to) };
        let mut link = Link {
            nodes: Ends { upper: top.node, lower: bottom.node },
            vertices: Ends { upper: Some(top.vertex), lower: Some(bottom.vertex) },
            is_back,
            label,
        };
        let first = self.links.next_key();
        for layer in self.nodes[top.node].layer + 1..self.nodes[bottom.node].layer {
            let dummy = self.nodes.push_and_get_key(Node { layer, ..Node::default() });
            self.add_link(Link {
                nodes: Ends { lower: dummy, ..link.nodes },
                vertices: Ends { lower: None, ..link.vertices },
                ..link
            });
            link.nodes.upper = dummy;
            link.vertices.upper = None;
        }
        Ends { upper: first, lower: self.add_link(link) }
    }

    fn add_link(&mut self, link: Link) -> LinkId {
        let id = self.links.push_and_get_key(link);
        self.nodes[link.nodes.upper].below.push(id);
        self.nodes[link.nodes.lower].above.push(id);
        id
    }

    fn size(&self) -> usize {
        self.nodes.len() + self.links.len()
    }

    pub fn back_edges(&self) -> usize {
        self.links.iter().filter(|link| link.is_back && link.vertices.upper.is_some()).count()
    }

    #[inline]
    pub fn node_at(&self, link: LinkId, end: End) -> &Node {
        &self.nodes[self.links[link].nodes[end]]
    }

    /// The links from a layer to the one below it.
    pub fn links_below(&self, row: &[NodeId]) -> impl Iterator<Item = LinkId> {
        row.iter().flat_map(|&node| &self.nodes[node].below).copied()
    }

    #[inline]
    pub fn has_self_loop(&self, vertex: VertexId) -> bool {
        self.self_loops[vertex as usize].is_some()
    }

    /// The columns that a vertex's loop to itself takes on its right, with a label under it.
    pub fn self_loop_width(&self, vertex: VertexId) -> i32 {
        self.self_loops[vertex as usize].map_or(0, |label| SELF_LOOP_WIDTH.max(label + 1))
    }

    /// The columns of the label of the edge from a vertex to the next of its chain.
    pub fn label_along_chain(&self, vertex: VertexId) -> Option<i32> {
        self.labels_along_chains[vertex as usize]
    }
}
