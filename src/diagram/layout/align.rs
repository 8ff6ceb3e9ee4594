//! Which links will be straight: at most one on each face of a node, and no two that cross.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use typed_index_collections::{TiVec, ti_vec};

use super::layers::{End, Layers, LinkId, NodeId};
use crate::seed::pick;
use crate::sort::Sort;

/// For each link, whether it is to be straight.
pub type Aligned = TiVec<LinkId, bool>;

/// What decides between links that are otherwise equally good.
#[derive(Clone, Copy)]
pub enum Priority {
    /// The link with the longest path below it.
    MainLine,
    Chance,
}

/// The least is served first, so the fields are in order of importance.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The inner parts of long edges stay straight above all.
    touches_a_vertex: bool,
    off_middle: usize,
    dummy_ends: usize,
    path_below: Reverse<usize>,
    lot: usize,
    link: LinkId,
}

const LOTS: usize = 16;

pub fn align(layers: &Layers, priority: Priority, seed: u64) -> Aligned {
    let paths_below = longest_paths(layers);
    let mut aligned: Aligned = ti_vec![false; layers.links.len()];
    for row in &layers.rows {
        let mut candidates = vec![];
        for id in layers.links_below(row) {
            let link = &layers.links[id];
            let dummy_ends = End::BOTH.into_iter().filter(|&end| link.vertices[end].is_none()).count();
            let touches_a_vertex = dummy_ends < 2;
            if link.is_back && touches_a_vertex {
                continue;
            }
            candidates.push(Candidate {
                touches_a_vertex,
                off_middle: off_middle(layers, id, End::Upper) + off_middle(layers, id, End::Lower),
                dummy_ends,
                path_below: Reverse(match priority {
                    Priority::MainLine => paths_below[link.nodes.lower],
                    Priority::Chance => 0,
                }),
                lot: pick(seed, id.index() as u64, LOTS),
                link: id,
            });
        }
        candidates.order();

        // From the upper rank of each straight link to its lower rank.
        let mut straight = BTreeMap::new();
        for Candidate { link, .. } in candidates {
            let upper = layers.node_at(link, End::Upper).rank;
            let lower = layers.node_at(link, End::Lower).rank;
            let on_the_left = straight.range(..=upper).next_back();
            let on_the_right = straight.range(upper..).next();
            if on_the_left.is_none_or(|(&from, &to)| from < upper && to < lower)
                && on_the_right.is_none_or(|(_, &to)| to > lower)
            {
                aligned[link] = true;
                straight.insert(upper, lower);
            }
        }
    }
    aligned
}

/// For each node, the most nodes on a path down from it. Dummies do not count.
fn longest_paths(layers: &Layers) -> TiVec<NodeId, usize> {
    let mut lengths: TiVec<NodeId, usize> = ti_vec![0; layers.nodes.len()];
    for &id in layers.rows.iter().rev().flatten() {
        let node = &layers.nodes[id];
        let forward = node.below.iter().map(|&link| &layers.links[link]).filter(|link| !link.is_back);
        let below = forward.map(|link| lengths[link.nodes.lower]).max().unwrap_or(0);
        lengths[id] = below + usize::from(!node.is_dummy());
    }
    lengths
}

/// Roughly how far a link is from the middle of its face. It is 0 for the middle two or three.
fn off_middle(layers: &Layers, link: LinkId, end: End) -> usize {
    let face = layers.node_at(link, end).face(end);
    let far_rank = |link: LinkId| layers.node_at(link, end.other()).rank;
    let index = face.partition_point(|&other| far_rank(other) < far_rank(link));
    let half_places = (2 * index + 1).abs_diff(face.len());
    half_places / 3
}
