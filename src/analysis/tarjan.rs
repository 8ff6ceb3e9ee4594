//! Tarjan's search for strongly connected components, with no recursion, as a chain may have millions of nodes.
//!
//! It keeps one number a node, as in David Pearce, *A space-efficient algorithm for finding strongly connected
//! components* (2016).

use typed_index_collections::TiVec;

pub trait Digraph {
    type Node: Copy;
    /// How many of a node's successors are done with.
    type Cursor: Default;
    /// Why a search ends early.
    type Stop;

    /// The first successor from `cursor` on that is wanted. The cursor is left before it.
    fn find_successor(
        &self,
        node: Self::Node,
        cursor: &mut Self::Cursor,
        is_wanted: impl FnMut(Self::Node) -> bool,
    ) -> Result<Option<Self::Node>, Self::Stop>;
}

/// Values of a low link. Those between are numbers of visits.
const UNVISITED: u32 = 0;
const PLACED: u32 = u32::MAX;

/// A node on the path of the depth-first search.
struct Visit<G: Digraph> {
    node: G::Node,
    number: u32,
    cursor: G::Cursor,
}

pub struct Tarjan<Node> {
    low: TiVec<Node, u32>,
}

impl<Node: Copy + From<usize>> Tarjan<Node>
where
    usize: From<Node>,
{
    /// Each node counts as placed in a component, until it is included.
    pub fn new(nodes: usize) -> Tarjan<Node> {
        Tarjan { low: vec![PLACED; nodes].into() }
    }

    /// For the next search.
    pub fn include(&mut self, nodes: impl Iterator<Item = Node>) {
        nodes.for_each(|node| self.low[node] = UNVISITED);
    }

    pub fn is_placed(&self, node: Node) -> bool {
        self.low[node] == PLACED
    }

    /// Places the included nodes that `roots` lead to. When `found` gets the members of a component, they are not
    /// placed yet, and all else that they lead to is.
    pub fn search<G: Digraph<Node = Node>>(
        &mut self,
        graph: &G,
        roots: impl Iterator<Item = Node>,
        mut found: impl FnMut(&[Node], &Tarjan<Node>) -> Result<(), G::Stop>,
    ) -> Result<(), G::Stop> {
        let mut path: Vec<Visit<G>> = vec![];
        let mut unplaced: Vec<Node> = vec![];
        let mut visits = 0;
        for root in roots {
            let mut next = Some(root).filter(|&root| self.low[root] == UNVISITED);
            loop {
                if let Some(node) = next {
                    visits += 1;
                    self.low[node] = visits;
                    path.push(Visit { node, number: visits, cursor: Default::default() });
                }
                let Some(visit) = path.last_mut() else { break };
                let Visit { node, number, .. } = *visit;
                next = self.unvisited_successor(graph, visit)?;
                if next.is_some() {
                    continue;
                }
                path.pop();
                unplaced.push(node);
                if self.low[node] == number {
                    let size = unplaced.iter().rev().take_while(|&&member| self.low[member] >= number).count();
                    let first = unplaced.len() - size;
                    found(&unplaced[first..], self)?;
                    unplaced.drain(first..).for_each(|member| self.low[member] = PLACED);
                }
            }
        }
        Ok(())
    }

    /// Lowers the link of the visit's node to those of the successors before that.
    #[inline(always)]
    fn unvisited_successor<G: Digraph<Node = Node>>(
        &mut self,
        graph: &G,
        visit: &mut Visit<G>,
    ) -> Result<Option<Node>, G::Stop> {
        let mut lowest = self.low[visit.node];
        let next = graph.find_successor(visit.node, &mut visit.cursor, |successor| {
            let link = self.low[successor];
            if link != UNVISITED {
                lowest = lowest.min(link);
            }
            link == UNVISITED
        });
        self.low[visit.node] = lowest;
        next
    }
}
