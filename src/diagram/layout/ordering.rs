//! The order within each layer, by the barycentre heuristic.

use typed_index_collections::{TiVec, ti_vec};

use super::layers::{End, Layers, Link, LinkId, NodeId};
use crate::seed::pick;
use crate::sort::Sort;

const SWEEPS: u64 = 6;
const SWEEPS_OF_A_LARGE_GRAPH: u64 = 2;
const LARGE_GRAPH_NODES: usize = 20_000;
/// Barycentres are whole numbers of this fraction of a rank.
const STEPS_IN_A_RANK: usize = 64;

/// Sets the rows and the ranks, from a start that `seed` varies, and sorts each node's links from left to right.
/// Returns the number of crossings.
pub fn order(layers: &mut Layers, seed: u64) -> usize {
    order_depth_first(layers, seed);
    let mut fewest = crossings(layers);
    let mut best_rows = layers.rows.clone();
    let sweeps = if layers.nodes.len() > LARGE_GRAPH_NODES { SWEEPS_OF_A_LARGE_GRAPH } else { SWEEPS };
    for number in 0..sweeps {
        if fewest == 0 {
            break;
        }
        sweep(layers, if (number + seed).is_multiple_of(2) { End::Lower } else { End::Upper });
        let now = crossings(layers);
        if now < fewest {
            fewest = now;
            best_rows.clone_from(&layers.rows);
        }
    }
    for (layer, row) in best_rows.into_iter().enumerate() {
        set_row(layers, layer, row);
    }
    sort_links(layers);
    fewest
}

/// Fills the rows in the order in which a depth-first search from the root meets the nodes.
fn order_depth_first(layers: &mut Layers, seed: u64) {
    let Layers { nodes, links, rows, .. } = layers;
    let layer_count = nodes.iter().map(|node| node.layer + 1).max().expect("a graph has a root");
    *rows = vec![vec![]; layer_count];
    let mut is_placed: TiVec<NodeId, bool> = ti_vec![false; nodes.len()];
    // Under the root wait all nodes, for those that it does not reach.
    let mut stack: Vec<NodeId> = nodes.keys().rev().collect();
    if let Some(root) = nodes.position(|node| node.layer == 0) {
        stack.push(root);
    }
    while let Some(id) = stack.pop() {
        if is_placed[id] {
            continue;
        }
        is_placed[id] = true;
        let node = &mut nodes[id];
        node.rank = rows[node.layer].len();
        rows[node.layer].push(id);
        node.below.order_by(|&link| first_bearing(&links[link], link, seed));
        stack.extend(node.below.iter().rev().map(|&link| links[link].nodes.lower));
    }
}

/// Where a link starts out among those below its node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Bearing {
    FarLeft,
    Middle,
    Right,
    FarRight,
}

/// Back edges go to either side, answers come in either order, and choices keep theirs, so that they read 1, 2, 3.
fn first_bearing(link: &Link, id: LinkId, seed: u64) -> Bearing {
    let goes_right = pick(seed, id.index() as u64, 2) == 1;
    if link.is_back {
        if goes_right { Bearing::FarRight } else { Bearing::FarLeft }
    } else if link.label.is_some() && goes_right {
        Bearing::Right
    } else {
        Bearing::Middle
    }
}

/// Sorts each layer by the mean rank of its nodes' neighbours at the `fixed` end of their links.
fn sweep(layers: &mut Layers, fixed: End) {
    let count = layers.rows.len();
    for step in 0..count {
        let layer = match fixed {
            End::Upper => step,
            End::Lower => count - 1 - step,
        };
        let mut by_barycentre = vec![];
        // A node with no such neighbours stays with the one on its left.
        let mut barycentre = 0;
        for &node in &layers.rows[layer] {
            let links = layers.nodes[node].face(fixed.other());
            if !links.is_empty() {
                let ranks: usize = links.iter().map(|&link| layers.node_at(link, fixed).rank).sum();
                barycentre = ranks * STEPS_IN_A_RANK / links.len();
            }
            by_barycentre.push((barycentre, node));
        }
        by_barycentre.order_by(|&(barycentre, _)| barycentre);
        set_row(layers, layer, by_barycentre.into_iter().map(|(_, node)| node).collect());
    }
}

fn set_row(layers: &mut Layers, layer: usize, row: Vec<NodeId>) {
    for (rank, &node) in row.iter().enumerate() {
        layers.nodes[node].rank = rank;
    }
    layers.rows[layer] = row;
}

fn sort_links(layers: &mut Layers) {
    let ranks: TiVec<NodeId, usize> = layers.nodes.iter().map(|node| node.rank).collect();
    for node in &mut layers.nodes {
        node.above.order_by(|&link| ranks[layers.links[link].nodes.upper]);
        node.below.order_by(|&link| ranks[layers.links[link].nodes.lower]);
    }
}

/// A link crosses each link that starts further left and ends further right.
fn crossings(layers: &Layers) -> usize {
    let mut total = 0;
    for (upper_row, lower_row) in layers.rows.iter().zip(&layers.rows[1..]) {
        // The lower ends of the links so far, each by its distance from the right end of the row.
        let mut earlier = FenwickTree::new(lower_row.len());
        let from_the_right = |&link: &LinkId| lower_row.len() - 1 - layers.node_at(link, End::Lower).rank;
        for &node in upper_row {
            let ends = layers.nodes[node].below.iter().map(from_the_right);
            total += ends.clone().map(|end| earlier.count_below(end)).sum::<usize>();
            for end in ends {
                earlier.insert(end);
            }
        }
    }
    total
}

/// A multiset of small numbers, with both operations in logarithmic time.
struct FenwickTree {
    /// Entry `i` counts the numbers in `i - lowest_bit(i)..i`.
    counts: Vec<usize>,
}

#[inline]
fn lowest_bit(index: usize) -> usize {
    1 << index.trailing_zeros()
}

impl FenwickTree {
    /// For numbers below `bound`.
    fn new(bound: usize) -> FenwickTree {
        FenwickTree { counts: vec![0; bound + 1] }
    }

    #[inline]
    fn insert(&mut self, number: usize) {
        let mut index = number + 1;
        while index < self.counts.len() {
            self.counts[index] += 1;
            index += lowest_bit(index);
        }
    }

    #[inline]
    fn count_below(&self, number: usize) -> usize {
        let mut count = 0;
        let mut index = number;
        while index > 0 {
            count += self.counts[index];
            index -= lowest_bit(index);
        }
        count
    }
}
