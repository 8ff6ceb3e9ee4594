//! Columns. Nodes are joined into upright blocks, as in Brandes and Köpf (2001), and the blocks are then packed.

use super::Figure;
use super::layers::Layers;
use super::ports::{Ports, pitch};
use crate::seed::pick;

/// Picks the links that will be straight: at most one on each face of a node, and no two that cross.
pub fn align(layers: &Layers, seed: u64) -> Vec<bool> {
    let mut aligned = vec![false; layers.links.len()];
    let mut depth = vec![0; layers.nodes.len()];
    for &node in layers.rows.iter().rev().flatten() {
        let onward = layers.nodes[node].links[1].iter().map(|&link| &layers.links[link]).filter(|link| !link.is_back);
        let own = usize::from(!layers.nodes[node].members.is_empty());
        depth[node] = own + onward.map(|link| depth[link.nodes[1]]).max().unwrap_or(0);
    }
    for row in &layers.rows {
        let mut candidates = vec![];
        for &number in row.iter().flat_map(|&node| &layers.nodes[node].links[1]) {
            let link = &layers.links[number];
            let passing = link.vertices.iter().filter(|vertex| vertex.is_none()).count();
            let off_middle = |end: usize| {
                let face = &layers.nodes[link.nodes[end]].links[1 - end];
                let index = face.partition_point(|&other| layers.rank(other, 1 - end) < layers.rank(number, 1 - end));
                (2 * index + 1).abs_diff(face.len()) / 3
            };
            // Long edges stay straight above all. Then the main line of the algorithm does.
            let luck = if seed % 4 == 3 { 0 } else { usize::MAX - depth[link.nodes[1]] };
            let key = (passing != 2, off_middle(0) + off_middle(1), passing, luck, pick(seed, number as u64, 16));
            candidates.extend((passing == 2 || !link.is_back).then_some((key, number)));
        }
        candidates.sort();
        let mut taken = std::collections::BTreeMap::new();
        for (_, link) in candidates {
            let (upper, lower) = (layers.rank(link, 0), layers.rank(link, 1));
            aligned[link] = taken.range(..=upper).next_back().is_none_or(|(&at, &to)| at < upper && to < lower)
                && taken.range(upper..).next().is_none_or(|(_, &to)| to > lower);
            taken.extend(aligned[link].then_some((upper, lower)));
        }
    }
    aligned
}

#[derive(Clone, Default)]
struct Block {
    x: i32,
    /// Other blocks, each with the least distance from it or to it.
    left: Vec<(usize, i32)>,
    right: Vec<(usize, i32)>,
    /// Other blocks, each with the distance from it at which a link between them is straight.
    pulls: Vec<(usize, i32)>,
}

pub fn place(layers: &Layers, aligned: &[bool], ports: &mut Ports, figures: &mut [Figure]) {
    // Each node's block, and its column within that.
    let (mut homes, mut blocks) = (vec![(0, 0); layers.nodes.len()], vec![]);
    for &node in layers.rows.iter().flatten() {
        homes[node] = match layers.nodes[node].links[0].iter().find(|&&link| aligned[link]) {
            Some(&link) => {
                let (block, x) = homes[layers.links[link].nodes[0]];
                (block, x + ports.ends[link][0].x - ports.ends[link][1].x)
            }
            None => (blocks.len(), 0),
        };
        blocks.resize(blocks.len().max(homes[node].0 + 1), Block::default());
    }
    for pair in layers.rows.iter().flat_map(|row| row.windows(2)) {
        let ((a, a_x), (b, b_x)) = (homes[pair[0]], homes[pair[1]]);
        let gap = 2 + i32::from(pair.iter().any(|&node| !layers.nodes[node].members.is_empty()));
        let distance = a_x + ports.extents[pair[0]].1 + gap - ports.extents[pair[1]].0 - b_x;
        blocks[a].right.push((b, distance));
        blocks[b].left.push((a, distance));
    }
    for (link, ends) in layers.links.iter().zip(&ports.ends) {
        let [(a, a_x), (b, b_x)] = link.nodes.map(|node| homes[node]);
        if a != b {
            let distance = a_x + ends[0].x - b_x - ends[1].x;
            blocks[b].pulls.push((a, distance));
            blocks[a].pulls.push((b, -distance));
        }
    }
    pack(&mut blocks);
    for (number, node) in layers.nodes.iter().enumerate() {
        let x = blocks[homes[number].0].x + homes[number].1;
        node.members.iter().for_each(|&vertex| figures[vertex as usize].x += x);
        (0..2).for_each(|end| node.links[1 - end].iter().for_each(|&link| ports.ends[link][end].x += x));
        ports.extents[number] = (ports.extents[number].0 + x, ports.extents[number].1 + x);
    }
    for link in 0..layers.links.len() {
        let _ = (0..2).any(|end| straighten(layers, ports, figures, link, end));
    }
}

/// Packs to the left, then lets each block slide towards those that it is linked to.
fn pack(blocks: &mut [Block]) {
    let mut waiting: Vec<usize> = blocks.iter().map(|block| block.left.len()).collect();
    let mut order: Vec<usize> = (0..blocks.len()).filter(|&block| waiting[block] == 0).collect();
    let lowest =
        |blocks: &[Block], block: usize| blocks[block].left.iter().map(|&(other, gap)| blocks[other].x + gap).max();
    let mut next = 0;
    while let Some(&block) = order.get(next) {
        blocks[block].x = lowest(blocks, block).unwrap_or(0);
        for &(other, _) in &blocks[block].right {
            waiting[other] -= 1;
            order.extend((waiting[other] == 0).then_some(other));
        }
        next += 1;
    }
    for &block in (0..2).flat_map(|_| order.iter().rev().chain(&order)) {
        let mut wishes: Vec<i32> = blocks[block].pulls.iter().map(|&(other, gap)| blocks[other].x + gap).collect();
        wishes.sort_unstable();
        let Some(&high) = wishes.get(wishes.len() / 2) else { continue };
        let low = wishes[(wishes.len() - 1) / 2];
        // Of two wishes the outer one wins, as a stub can stretch but not shrink.
        let wish = if blocks[block].right.is_empty() { high } else { low };
        let highest = blocks[block].right.iter().map(|&(other, gap)| blocks[other].x - gap).min();
        blocks[block].x = wish.min(highest.unwrap_or(i32::MAX)).max(lowest(blocks, block).unwrap_or(i32::MIN));
    }
}

/// Moves one end of a link to the column of the other, if there is room. Returns whether the link is straight.
fn straighten(layers: &Layers, ports: &mut Ports, figures: &[Figure], link: usize, end: usize) -> bool {
    let (port, goal, number) = (ports.ends[link][end], ports.ends[link][1 - end].x, layers.links[link].nodes[end]);
    let Some(vertex) = layers.links[link].vertices[end].filter(|_| port.x != goal) else { return port.x == goal };
    let (node, figure) = (&layers.nodes[number], &figures[vertex as usize]);
    let face = &node.links[1 - end];
    let fits = if port.side != 0 {
        let neighbour =
            node.rank.checked_add_signed(port.side as isize).and_then(|rank| layers.rows[node.layer].get(rank));
        let is_clear = |&other: &usize| goal + 2 <= ports.extents[other].0 || goal - 2 >= ports.extents[other].1;
        let stays_on_its_side = |&other: &usize| (ports.extents[other].0 - goal) * port.side > 0;
        (goal - port.x) * port.side > 0 && neighbour.is_none_or(|other| is_clear(other) && stays_on_its_side(other))
    } else {
        let room = |link: usize| pitch(layers.links[link].label_at(end));
        let keeps_apart = |&other: &usize| match ports.ends[other][end].x {
            _ if other == link => true,
            x if x < port.x => x + room(other) <= goal,
            x => goal + room(link) <= x,
        };
        let last = figure.x + figure.width - figure.inset() - 2 * i32::from(layers.has_loop[vertex as usize]);
        face.len() < 32
            && goal >= figure.x + figure.inset()
            && goal + room(link) - 2 < last
            && face.iter().all(keeps_apart)
    };
    if fits {
        ports.ends[link][end].x = goal;
        ports.extents[number] = (ports.extents[number].0.min(goal), ports.extents[number].1.max(goal));
    }
    fits
}
