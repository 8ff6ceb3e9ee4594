//! Which layer each vertex is in, and the order within each layer.

use std::ops::Range;

use crate::algorithm::{Graph, VertexId};
use crate::seed::pick;

/// Vertices, and edges passing through layers.
const MOST_NODES: usize = 2_000_000;

#[derive(Clone, Default)]
pub struct Node {
    /// One vertex, a folded chain of them, or none where an edge only passes through.
    pub members: Vec<VertexId>,
    pub layer: usize,
    pub rank: usize,
    /// Links to the layer above, and to the layer below.
    pub links: [Vec<usize>; 2],
}

/// The part of an edge between two neighbouring layers. Ends are given upper first.
#[derive(Clone, Copy)]
pub struct Link {
    pub nodes: [usize; 2],
    pub vertices: [Option<VertexId>; 2],
    pub is_back: bool,
    pub label: Option<bool>,
}

impl Link {
    /// The label, if it belongs at this end.
    pub fn label_at(&self, end: usize) -> Option<bool> {
        self.label.filter(|_| self.vertices[end].is_some() && end == usize::from(self.is_back))
    }
}

#[derive(Clone)]
pub enum Course {
    Loop,
    /// To the next vertex of a folded chain.
    Along,
    Links(Range<usize>),
}

#[derive(Clone)]
pub struct Layers {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    pub rows: Vec<Vec<usize>>,
    /// In the order of `Graph::edges`.
    pub courses: Vec<Course>,
    pub has_loop: Vec<bool>,
    /// The label of the edge from a vertex to the next of its chain.
    pub label_along: Vec<Option<bool>>,
}

/// Reverse postorder of a depth-first search. Exactly the back edges go against it.
pub fn forward_order(graph: &Graph) -> Vec<VertexId> {
    let (mut seen, mut order) = (vec![false; graph.len()], vec![]);
    for root in [graph.root].into_iter().chain(graph.ids()) {
        let mut path = Vec::from_iter((!std::mem::replace(&mut seen[root as usize], true)).then_some((root, 0)));
        while let Some((vertex, next)) = path.pop() {
            let Some(&to) = graph[vertex].successors.get(next) else {
                order.push(vertex);
                continue;
            };
            path.push((vertex, next + 1));
            path.extend((!std::mem::replace(&mut seen[to as usize], true)).then_some((to, 0)));
        }
    }
    order.reverse();
    order
}

/// Breadth-first order. Where a loop has several entries, it puts them side by side.
pub fn nearest_first(graph: &Graph) -> Vec<VertexId> {
    let (mut seen, mut order, mut next) = (vec![false; graph.len()], vec![], 0);
    let mut is_new = |vertex: &VertexId| !std::mem::replace(&mut seen[*vertex as usize], true);
    for root in [graph.root].into_iter().chain(graph.ids()) {
        order.extend(Some(root).filter(&mut is_new));
        while let Some(&vertex) = order.get(next) {
            order.extend(graph[vertex].successors.iter().copied().filter(&mut is_new));
            next += 1;
        }
    }
    order
}

/// Groups vertices into chains, in which each has only the one before it as a predecessor. `folds` says which of the
/// edges that could go along a chain do.
fn chains(graph: &Graph, order: &[VertexId], folds: Range<usize>) -> (Vec<Node>, Vec<usize>) {
    let (mut incoming, mut node_of, mut nodes) = (vec![0; graph.len()], vec![usize::MAX; graph.len()], vec![]);
    graph.edges().for_each(|(_, to, _)| incoming[to as usize] += 1);
    let (longest, mut met) = (2 + folds.len() / 4, 0);
    for &head in order {
        let (mut members, mut next) = (vec![], Some(head).filter(|&head| node_of[head as usize] == usize::MAX));
        while let Some(vertex) = next {
            members.push(vertex);
            node_of[vertex as usize] = nodes.len();
            let successors = &graph[vertex].successors;
            let fits = |&to: &VertexId| {
                incoming[to as usize] == 1
                    && node_of[to as usize] == usize::MAX
                    && !graph[to].successors.contains(&head)
            };
            let may_fold = met < folds.end && members.len() < longest && !successors.contains(&vertex);
            next = successors
                .iter()
                .copied()
                .filter(|to| may_fold && fits(to))
                .max_by_key(|&to| graph[to].successors.len());
            met += usize::from(next.is_some());
            next = next.filter(|_| met > folds.start);
        }
        nodes.extend((!members.is_empty()).then(|| Node { members, ..Node::default() }));
    }
    (nodes, node_of)
}

impl Layers {
    /// Edges that go against `order` are drawn upwards.
    pub fn new(graph: &Graph, order: &[VertexId], folds: Range<usize>) -> Result<Layers, String> {
        let (mut nodes, node_of) = chains(graph, order, folds);
        // Nothing but the root is in the top layer, even where the root does not reach everything.
        nodes.iter_mut().for_each(|node| node.layer = usize::from(node.members[0] != graph.root));
        let ends = graph.edges().map(|(from, to, _)| (node_of[from as usize], node_of[to as usize]));
        let mut joined: Vec<(usize, usize)> = ends.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))).collect();
        joined.sort_unstable();
        joined
            .into_iter()
            .for_each(|(upper, lower)| nodes[lower].layer = nodes[lower].layer.max(nodes[upper].layer + 1));
        let (has_loop, label_along) = (vec![false; graph.len()], vec![None; graph.len()]);
        let mut layers = Layers { nodes, links: vec![], rows: vec![], courses: vec![], has_loop, label_along };
        for (from, to, label) in graph.edges() {
            let course = if from == to {
                layers.has_loop[from as usize] = true;
                Course::Loop
            } else if node_of[from as usize] == node_of[to as usize] {
                layers.label_along[from as usize] = label;
                Course::Along
            } else {
                layers.join([from, to].map(|vertex| (vertex, node_of[vertex as usize])), label)
            };
            layers.courses.push(course);
            if layers.nodes.len() + layers.links.len() > 2 * MOST_NODES {
                return Err(
                    "the drawing passes the limit of 2 million parts; `export --to dot` has no such limit".into()
                );
            }
        }
        Ok(layers)
    }

    fn join(&mut self, [from, to]: [(VertexId, usize); 2], label: Option<bool>) -> Course {
        let is_back = to.1 < from.1;
        let (upper, lower) = if is_back { (to, from) } else { (from, to) };
        let (first, last, mut above) = (self.links.len(), self.nodes[lower.1].layer, upper.1);
        for layer in self.nodes[upper.1].layer + 1..=last {
            let below = if layer == last { lower.1 } else { self.nodes.len() };
            self.nodes.extend((layer < last).then(|| Node { layer, ..Node::default() }));
            self.nodes[above].links[1].push(self.links.len());
            self.nodes[below].links[0].push(self.links.len());
            let vertices = [(above == upper.1).then_some(upper.0), (layer == last).then_some(lower.0)];
            self.links.push(Link { nodes: [above, below], vertices, is_back, label });
            above = below;
        }
        Course::Links(first..self.links.len())
    }

    /// Orders each layer by barycentres, from a start that `seed` varies. Returns the number of crossings.
    pub fn order(&mut self, seed: u64) -> usize {
        self.rows = vec![vec![]; self.nodes.iter().map(|node| node.layer + 1).max().unwrap_or(0)];
        let (mut seen, mut stack) = (vec![false; self.nodes.len()], Vec::from_iter((0..self.nodes.len()).rev()));
        stack.extend(self.nodes.iter().position(|node| node.layer == 0));
        while let Some(number) = stack.pop() {
            if !std::mem::replace(&mut seen[number], true) {
                let node = &mut self.nodes[number];
                node.rank = self.rows[node.layer].len();
                self.rows[node.layer].push(number);
                // Back edges go to either side, and choices keep their order, so that they read 1, 2, 3.
                let side = |&link: &usize| match (self.links[link], pick(seed, link as u64, 2)) {
                    (Link { is_back: true, .. }, coin) => 3 * coin,
                    (Link { label: Some(_), .. }, coin) => 1 + coin,
                    _ => 1,
                };
                node.links[1].sort_by_key(side);
                stack.extend(node.links[1].iter().rev().map(|&link| self.links[link].nodes[1]));
            }
        }
        let mut best = (self.crossings(), self.rows.clone());
        for sweep in 0..if self.nodes.len() > 20_000 { 2 } else { 6 } {
            if best.0 > 0 {
                self.sweep((sweep + seed as usize + 1) % 2);
                best = Some(self.crossings()).filter(|&now| now < best.0).map_or(best, |now| (now, self.rows.clone()));
            }
        }
        self.rows = best.1;
        self.rows.iter().flat_map(|row| row.iter().enumerate()).for_each(|(rank, &node)| self.nodes[node].rank = rank);
        for (number, end) in (0..self.nodes.len()).flat_map(|number| [(number, 0), (number, 1)]) {
            let mut links = std::mem::take(&mut self.nodes[number].links[end]);
            links.sort_by_key(|&link| self.rank(link, end));
            self.nodes[number].links[end] = links;
        }
        best.0
    }

    pub fn back_edges(&self) -> usize {
        self.links.iter().filter(|link| link.is_back && link.vertices[0].is_some()).count()
    }

    /// The rank of the node at one end of a link.
    pub fn rank(&self, link: usize, end: usize) -> usize {
        self.nodes[self.links[link].nodes[end]].rank
    }

    /// Sorts each layer by its neighbours above (0) or below (1).
    fn sweep(&mut self, end: usize) {
        for layer in 0..self.rows.len() {
            let layer = if end == 0 { layer } else { self.rows.len() - 1 - layer };
            let (mut row, mut last) = (vec![], 0);
            for &number in &self.rows[layer] {
                let links = &self.nodes[number].links[end];
                let sum: usize = links.iter().map(|&link| self.rank(link, end)).sum();
                last = (sum * 64).checked_div(links.len()).unwrap_or(last);
                row.push((last, number));
            }
            row.sort_by_key(|entry| entry.0);
            row.iter().enumerate().for_each(|(rank, entry)| self.nodes[entry.1].rank = rank);
            self.rows[layer] = row.into_iter().map(|entry| entry.1).collect();
        }
    }

    /// Counts inversions with a Fenwick tree.
    fn crossings(&self) -> usize {
        let mut total = 0;
        for pair in self.rows.windows(2) {
            let mut counts = vec![0; pair[1].len() + 1];
            for &node in &pair[0] {
                let from_right = || self.nodes[node].links[1].iter().map(|&link| pair[1].len() - self.rank(link, 1));
                for mut at in from_right().map(|at| at - 1) {
                    while at > 0 {
                        (total, at) = (total + counts[at], at & (at - 1));
                    }
                }
                for mut at in from_right() {
                    while at < counts.len() {
                        counts[at] += 1;
                        at += at & at.wrapping_neg();
                    }
                }
            }
        }
        total
    }
}
