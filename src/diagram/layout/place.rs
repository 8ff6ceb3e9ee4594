//! Columns. Nodes are joined into upright blocks, as in Brandes and Köpf (2001), and the blocks are then packed.

use typed_index_collections::{TiVec, ti_vec};

use super::align::Aligned;
use super::layers::{End, Layers, LinkId, NodeId};
use super::ports::{PORT_PITCH, Ports, pitch};
use crate::algorithm::VertexId;
use crate::diagram::Figure;
use crate::diagram::geometry::Side;
use crate::index::index_type;
use crate::sort::Sort;

/// The least distance from a line to the next node on either side.
const LINE_DISTANCE: i32 = 2;
/// The least distance from one node to the next, when either has a figure.
const FIGURE_DISTANCE: i32 = 3;
/// How often each block slides, from the right and then from the left.
const SLIDING_ROUNDS: usize = 2;
/// Finding room on a face takes quadratic time, so ports stay put on one with this many links.
const CROWDED_FACE: usize = 32;

index_type! { struct BlockId; }

/// Nodes that straight links join, and that therefore move as one.
#[derive(Default)]
struct Block {
    x: i32,
    /// Its neighbours, each with the least distance that it must keep.
    left: Vec<Distance>,
    right: Vec<Distance>,
    /// For each link to another block, how far right of that block this one would make the link straight.
    pulls: Vec<Distance>,
}

#[derive(Clone, Copy)]
struct Distance {
    block: BlockId,
    columns: i32,
}

type Blocks = TiVec<BlockId, Block>;

/// Where a node is in its block.
#[derive(Clone, Copy)]
struct Seat {
    block: BlockId,
    x: i32,
}

/// Makes the columns of the ports and of the figures absolute. They may be negative.
pub fn place(layers: &Layers, aligned: &Aligned, ports: &mut Ports, figures: &mut [Figure]) {
    let mut blocks = Blocks::new();
    let seats = form_blocks(layers, aligned, ports, &mut blocks);
    relate_blocks(layers, ports, &seats, &mut blocks);
    let order = pack_left(&mut blocks);
    for _ in 0..SLIDING_ROUNDS {
        for &block in order.iter().rev().chain(&order) {
            slide(&mut blocks, block);
        }
    }
    for (id, node) in layers.nodes.iter_enumerated() {
        let x = blocks[seats[id].block].x + seats[id].x;
        for &vertex in &node.members {
            figures[vertex as usize].x += x;
        }
        for end in End::BOTH {
            ports.shift(node.face(end), end, x);
        }
        ports.extents[id].left += x;
        ports.extents[id].right += x;
    }
    for link in layers.links.keys() {
        straighten(layers, ports, figures, link);
    }
}

/// A node joins the block from which a straight link comes down to it, or else starts one.
fn form_blocks(layers: &Layers, aligned: &Aligned, ports: &Ports, blocks: &mut Blocks) -> TiVec<NodeId, Seat> {
    let mut seats: TiVec<NodeId, Option<Seat>> = ti_vec![None; layers.nodes.len()];
    for &node in layers.rows.iter().flatten() {
        let seat = match layers.nodes[node].above.iter().find(|&&link| aligned[link]) {
            Some(&link) => {
                let above = seats[layers.links[link].nodes.upper].expect("the layer above is done");
                let ends = ports.ends[link];
                Seat { block: above.block, x: above.x + ends.upper.x - ends.lower.x }
            }
            None => Seat { block: blocks.push_and_get_key(Block::default()), x: 0 },
        };
        seats[node] = Some(seat);
    }
    seats.into_iter().map(|seat| seat.expect("each node is in a row")).collect()
}

/// Notes which blocks must keep apart, and which pull at each other.
fn relate_blocks(layers: &Layers, ports: &Ports, seats: &TiVec<NodeId, Seat>, blocks: &mut Blocks) {
    for row in &layers.rows {
        for (&left_node, &right_node) in row.iter().zip(row.iter().skip(1)) {
            let (left, right) = (seats[left_node], seats[right_node]);
            let are_lines = layers.nodes[left_node].is_dummy() && layers.nodes[right_node].is_dummy();
            let distance = if are_lines { LINE_DISTANCE } else { FIGURE_DISTANCE };
            let left_ends_at = left.x + ports.extents[left_node].right;
            let right_starts_at = right.x + ports.extents[right_node].left;
            let columns = left_ends_at + distance - right_starts_at;
            blocks[left.block].right.push(Distance { block: right.block, columns });
            blocks[right.block].left.push(Distance { block: left.block, columns });
        }
    }
    for (link, ends) in layers.links.iter().zip(&ports.ends) {
        let (upper, lower) = (seats[link.nodes.upper], seats[link.nodes.lower]);
        if upper.block != lower.block {
            let columns = (upper.x + ends.upper.x) - (lower.x + ends.lower.x);
            blocks[lower.block].pulls.push(Distance { block: upper.block, columns });
            blocks[upper.block].pulls.push(Distance { block: lower.block, columns: -columns });
        }
    }
}

/// The least column that its neighbours allow a block, if it has any on the left.
fn least_x(blocks: &Blocks, block: BlockId) -> Option<i32> {
    blocks[block].left.iter().map(|left| blocks[left.block].x + left.columns).max()
}

fn greatest_x(blocks: &Blocks, block: BlockId) -> Option<i32> {
    blocks[block].right.iter().map(|right| blocks[right.block].x - right.columns).min()
}

/// Puts each block as far left as it can be. Returns them all, each after those on its left.
fn pack_left(blocks: &mut Blocks) -> Vec<BlockId> {
    let mut unplaced_on_left: TiVec<BlockId, usize> = blocks.iter().map(|block| block.left.len()).collect();
    let mut order: Vec<BlockId> = blocks.keys().filter(|&block| unplaced_on_left[block] == 0).collect();
    let mut placed = 0;
    while let Some(&block) = order.get(placed) {
        blocks[block].x = least_x(blocks, block).unwrap_or(0);
        for right in &blocks[block].right {
            unplaced_on_left[right.block] -= 1;
            if unplaced_on_left[right.block] == 0 {
                order.push(right.block);
            }
        }
        placed += 1;
    }
    order
}

/// Moves a block towards the median of the columns that would make its links straight.
fn slide(blocks: &mut Blocks, block: BlockId) {
    let mut targets: Vec<i32> = blocks[block].pulls.iter().map(|pull| blocks[pull.block].x + pull.columns).collect();
    if targets.is_empty() {
        return;
    }
    targets.order();
    // Of two medians the outer one wins, as a stub can stretch but not shrink.
    let median = if blocks[block].right.is_empty() { targets.len() / 2 } else { (targets.len() - 1) / 2 };
    let greatest = greatest_x(blocks, block).unwrap_or(i32::MAX);
    let least = least_x(blocks, block).unwrap_or(i32::MIN);
    blocks[block].x = targets[median].min(greatest).max(least);
}

/// Moves one end of a link to the column of the other, if there is room.
fn straighten(layers: &Layers, ports: &mut Ports, figures: &[Figure], link: LinkId) {
    for end in End::BOTH {
        let port = ports.ends[link][end];
        let goal = ports.ends[link][end.other()].x;
        if port.x == goal {
            return;
        }
        let Some(vertex) = layers.links[link].vertices[end] else { continue };
        let shift = PortShift { link, end, from: port.x, to: goal };
        let has_room = match port.stub {
            Some(side) => shift.stub_has_room(layers, ports, side),
            None => shift.stays_on_figure(layers, figures, vertex) && shift.face_has_room(layers, ports),
        };
        if has_room {
            ports.ends[link][end].x = goal;
            let extent = &mut ports.extents[layers.links[link].nodes[end]];
            extent.left = extent.left.min(goal);
            extent.right = extent.right.max(goal);
            return;
        }
    }
}

/// A move of a port to another column, which may or may not be possible.
struct PortShift {
    link: LinkId,
    end: End,
    from: i32,
    to: i32,
}

impl PortShift {
    /// A stub can only stretch, and only until it comes near the next node.
    fn stub_has_room(&self, layers: &Layers, ports: &Ports, side: Side) -> bool {
        if !side.is_beyond(self.to, self.from) {
            return false;
        }
        let node = layers.node_at(self.link, self.end);
        let row = &layers.rows[node.layer];
        match side {
            Side::Left => {
                row[..node.rank].last().is_none_or(|&next| ports.extents[next].right + LINE_DISTANCE <= self.to)
            }
            Side::Right => {
                row.get(node.rank + 1).is_none_or(|&next| self.to + LINE_DISTANCE <= ports.extents[next].left)
            }
        }
    }

    /// Whether the port and its label would still be on the figure's face, and clear of a self-loop.
    fn stays_on_figure(&self, layers: &Layers, figures: &[Figure], vertex: VertexId) -> bool {
        let figure = &figures[vertex as usize];
        let first = figure.x + figure.inset();
        let last = figure.right() - figure.inset() - if layers.has_self_loop(vertex) { PORT_PITCH } else { 0 };
        let label_width = self.pitch_of(layers, self.link) - PORT_PITCH;
        first <= self.to && self.to + label_width <= last
    }

    /// Whether the port would keep its distance from the others on its face, and pass none.
    fn face_has_room(&self, layers: &Layers, ports: &Ports) -> bool {
        let face = layers.node_at(self.link, self.end).face(self.end);
        let keeps_apart = |&other: &LinkId| {
            let x = ports.ends[other][self.end].x;
            if x < self.from {
                x + self.pitch_of(layers, other) <= self.to
            } else {
                self.to + self.pitch_of(layers, self.link) <= x
            }
        };
        face.len() < CROWDED_FACE && face.iter().filter(|&&other| other != self.link).all(keeps_apart)
    }

    fn pitch_of(&self, layers: &Layers, link: LinkId) -> i32 {
        pitch(layers.links[link].label_at(self.end))
    }
}
