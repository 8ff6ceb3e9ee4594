//! Draws sequences and loops. Where a node with its arms is too wide, it is drawn again with less spread.

use super::arrange::{Arrangement, Setting, Spot, Spread, arrange};
use super::block::{Block, CLEARANCE};
use super::column::Column;
use super::nest::{Arm, Item, Kind};
use super::plan::{NodeId, Plan};
use crate::algorithm::VertexId;
use crate::diagram::geometry::{Direction, Position, Side};
use crate::diagram::{Diagram, Figure};
use crate::sort::Sort;
use crate::stack;

pub struct Drawer<'a> {
    pub plan: &'a Plan,
    /// Each has its middle in column 0, and its top in row 1.
    pub figures: Vec<Figure>,
    pub widest_caption: i32,
    /// Half the width of the widest figure, which the main line needs on both sides anyway.
    reach: i32,
    /// For each node. It only ever gets less, so drawing a part again does not repeat the attempts within it.
    spreads: Vec<Spread>,
}

/// `figures` has one for each node. `width` is an aim, which the result may miss.
pub fn draw(plan: &Plan, items: &[Item], mut figures: Vec<Figure>, width: i32, widest_caption: i32) -> Diagram {
    for figure in &mut figures {
        (figure.x, figure.y) = (-figure.width / 2, 1);
    }
    let reach = figures.iter().map(Figure::right).max().unwrap_or(0);
    let mut drawer = Drawer { plan, spreads: vec![Spread::Wide; figures.len()], figures, widest_caption, reach };
    let mut block = drawer.sequence(items, Setting { head: None, next: None, open_side: None, width });
    debug_assert!(block.exits.is_empty(), "each edge has found its target");

    // Nothing leads into the first figure, so its arrow's row is left out.
    let origin = Position { x: -block.span.left, y: -1 };
    let mut figures = drawer.figures;
    for (node, place) in block.places {
        Position { x: figures[node].x, y: figures[node].y } = place + origin;
    }
    block.lines.iter_mut().for_each(|line| line.move_by(origin));
    block.lines.order_by(|line| line.from);
    Diagram { figures, lines: block.lines, width: block.span.width(), height: block.height - 1 }
}

impl Drawer<'_> {
    pub fn sequence(&mut self, items: &[Item], setting: Setting) -> Block {
        let mut column = Column::default();
        for (index, item) in items.iter().enumerate() {
            let spot = Spot { setting, later: &items[index + 1..] };
            let mut block = stack::with_room(1, || match &item.kind {
                Kind::Loop(body) => self.repetition(item.first, body, spot),
                Kind::Node(arms) => self.node(item.first, arms, spot),
            });
            block.turn_aside(spot.next());
            column.append(item.first, block);
        }
        column.finish(
            setting.next,
            if setting.has_short_way_back() { &[Side::Right] } else { &[Side::Left, Side::Right] },
        )
    }

    fn node(&mut self, node: NodeId, arms: &[Arm], spot: Spot) -> Block {
        let mut arrangement = self.arrangement(node, arms, spot);
        let mut block = self.fork(node, arms, spot, &arrangement);

        while block.span.right.max(self.reach) - block.span.left.min(-self.reach) >= spot.setting.width {
            self.spreads[node] = match self.spreads[node] {
                Spread::Wide => Spread::Hanging,
                Spread::Hanging => Spread::Listed,
                Spread::Listed => Spread::Stacked,
                Spread::Stacked => break,
            };
            let narrower = self.arrangement(node, arms, spot);
            if narrower != arrangement {
                arrangement = narrower;
                block = self.fork(node, arms, spot, &arrangement);
            }
        }
        block
    }

    fn arrangement(&self, node: NodeId, arms: &[Arm], spot: Spot) -> Arrangement {
        arrange(arms, spot, self.spreads[node], |arm| match &arm.items[..] {
            [Item { first, kind: Kind::Node(onward), .. }] => {
                onward.len() <= 1 && (arms.len() > 2 || self.figures[*first].waist() <= self.figures[node].waist())
            }
            _ => false,
        })
    }

    /// The body is on the main line. The way back is on its left, and the ways out pass both.
    fn repetition(&mut self, head: NodeId, body: &[Item], spot: Spot) -> Block {
        let width = spot.setting.width - 2 * CLEARANCE;
        let mut block = self.sequence(body, Setting { head: Some(head), next: Some(head), open_side: None, width });
        if block.exits.iter().any(|exit| exit.line.to == head as VertexId) {
            block = led_back(block, head);
        }
        block.lead_down(Side::Left);
        block.lead_down(Side::Right);
        block.exits.iter_mut().for_each(|exit| exit.side = spot.side_for(exit.target()));
        block
    }
}

/// Ends the exits to the head: at its side if that is free, and else in the line above it.
fn led_back(mut block: Block, head: NodeId) -> Block {
    let side_door = block.side_door.take();
    if side_door.is_none() {
        block = block.lowered(1);
    }
    let lane = block.span.lane(Side::Left).min(side_door.map_or(0, |door| door.x - CLEARANCE));
    block.span.include(lane);
    let mut bottom = None;
    for mut exit in block.take_exits(|exit| exit.target() == head) {
        if exit.is_down() {
            exit.turn_in_row(*bottom.get_or_insert_with(|| block.add_row()), Side::Left);
        }
        exit.turn_in_column(lane, Direction::Up);
        match side_door {
            Some(door) => exit.turn_in_row(door.y, Side::Right),
            None => exit.shift_in_row(0, 0),
        }
        block.lines.push(exit.end_at(side_door.unwrap_or(Position { x: 0, y: block.door })));
    }
    block
}
