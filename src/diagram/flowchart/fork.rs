//! Draws a node with its arms, side by side or stacked.

use super::arrange::{Arrangement, Placement, Setting, Slot, Spot};
use super::block::{Block, CLEARANCE, Exit, Span};
use super::draw::Drawer;
use super::nest::{Arm, Item};
use super::plan::NodeId;
use super::text::cut_caption;
use crate::algorithm::VertexId;
use crate::diagram::figure::columns;
use crate::diagram::geometry::{Direction, Position, Side};
use crate::diagram::{Label, Line};

/// From the last column of an arm to the first of its neighbour.
const BETWEEN_ARMS: i32 = 3;
/// In a stack, a longer caption gets a row of its own if it would stick out.
const SHORT_CAPTION: i32 = 8;

/// An arm that is entered from above, with its caption.
struct Limb {
    block: Block,
    label: Option<Label>,
}

impl Limb {
    /// Puts it into `block`, with `exit` leading down into it. Returns its own exits.
    fn hang(self, block: &mut Block, mut exit: Exit, at: Position) -> Vec<Exit> {
        exit.line.label = self.label.map(|label| Label { start: label.start + at, ..label });
        let (door, is_empty) = (self.block.door, self.block.places.is_empty());
        let exits = block.insert(self.block, at);
        if is_empty {
            return vec![exit];
        }
        block.lines.push(exit.end_at(Position { y: at.y + door, ..at }));
        exits
    }
}

impl Drawer<'_> {
    pub fn fork(&mut self, node: NodeId, arms: &[Arm], spot: Spot, arrangement: &Arrangement) -> Block {
        let figure = &self.figures[node];
        let mut block = Block {
            places: vec![(node, Position { x: figure.x, y: figure.y })],
            span: Span::of(figure),
            height: figure.y + figure.height,
            side_door: Some(figure.beside(Side::Left)),
            ..Block::default()
        };
        let width = spot.setting.width - if arms.len() > 1 { CLEARANCE } else { 0 };
        let setting = Setting { next: spot.next(), width, ..spot.setting };
        match arrangement {
            Arrangement::SideBySide(slots) => self.side_by_side(&mut block, node, arms, slots, setting),
            Arrangement::Listed => self.listed(&mut block, node, arms),
            Arrangement::Stacked { trunk, slots } => self.stacked(&mut block, node, arms, slots, *trunk, setting),
        }
        block
    }

    /// The start of an edge: at a side of the figure, or else under it.
    fn exit(&self, block: &mut Block, node: NodeId, arm: usize, by_side: Option<Side>) -> Exit {
        let figure = &self.figures[node];
        let start = by_side.map_or(Position { x: 0, y: figure.y + figure.height }, |side| figure.beside(side));
        let heading = by_side.map_or(Direction::Down, Side::outward);
        if by_side == Some(Side::Left) {
            block.side_door = None;
        }
        let (from, to) = (node as VertexId, self.plan.nodes[node].edges[arm].to as VertexId);
        let line = Line { from, to, points: vec![start], leaves: heading, arrives: heading, label: None };
        Exit { line, heading, side: by_side.unwrap_or(Side::Right) }
    }

    fn caption(&self, node: NodeId, arm: usize) -> Option<String> {
        self.plan.nodes[node].edges[arm].caption.as_ref().map(|caption| cut_caption(caption, self.widest_caption))
    }

    fn side_by_side(&mut self, block: &mut Block, node: NodeId, arms: &[Arm], slots: &[Slot], setting: Setting) {
        let top = block.height;
        let mut limbs = vec![];
        for &slot in slots {
            let setting = Setting { open_side: slot.open_side, ..setting };
            match slot.position {
                Placement::Beside(side) => self.beside(block, node, slot.arm, &arms[slot.arm], side),
                Placement::Below | Placement::Hanging(_) => {
                    let arm = self.sequence(&arms[slot.arm].items, setting);
                    limbs.push((slot, labelled_beside(arm, self.caption(node, slot.arm))));
                }
            }
        }
        // An edge gets past a neighbour only under it.
        for index in 1..limbs.len() {
            limbs[index - 1].1.block.lead_down(Side::Right);
            limbs[index].1.block.lead_down(Side::Left);
        }
        let spans: Vec<_> = limbs.iter().map(|(slot, limb)| (slot.position, limb.block.span)).collect();
        for ((slot, limb), x) in limbs.into_iter().zip(axes(&spans, Span::of(&self.figures[node]))) {
            let by_side = if let Placement::Hanging(side) = slot.position { Some(side) } else { None };
            let mut exit = self.exit(block, node, slot.arm, by_side);
            exit.turn_in_column(x, Direction::Down);
            exit.side = slot.open_side.unwrap_or(exit.side);
            let exits = limb.hang(block, exit, Position { x, y: top });
            block.exits.extend(exits);
        }
    }

    /// The caption is within the line.
    fn beside(&mut self, block: &mut Block, node: NodeId, index: usize, arm: &Arm, side: Side) {
        let mut exit = self.exit(block, node, index, Some(side));
        let (start, dx) = (exit.tip(), side.outward().dx());
        let mut last = start.x;
        if let Some(text) = self.caption(node, index) {
            last += dx * columns(&text);
            let start = Position { x: last.min(start.x + 1), ..start };
            exit.line.label = Some(Label { text, start, course: exit.heading });
            block.span.include(last);
        }
        let Some(item) = arm.items.first() else { return block.exits.push(exit) };

        self.lone_figure(block, exit, item, Position { x: last + dx * CLEARANCE, ..start }, side);
    }

    /// Ends `exit` at the figure of an item, which lies on `side` of the arrowhead. Its own edge goes on from there.
    fn lone_figure(&self, block: &mut Block, exit: Exit, item: &Item, arrowhead: Position, side: Side) {
        let figure = &self.figures[item.first];
        let door = figure.beside(side.opposite());
        let mut lone = Block {
            places: vec![(item.first, Position { x: figure.x, y: figure.y })],
            span: Span::of(figure),
            height: figure.y + figure.height,
            ..Block::default()
        };
        if !item.targets.is_empty() {
            let onward = self.exit(&mut lone, item.first, 0, Some(side));
            lone.exits.push(onward);
        }
        block.lines.push(exit.end_at(arrowhead));
        let exits = block.insert(lone, Position { x: arrowhead.x - door.x, y: arrowhead.y - door.y });
        block.exits.extend(exits);
    }

    /// The arms branch off a trunk to the right, each in its own rows. Together they are centred, if the node allows.
    fn listed(&mut self, block: &mut Block, node: NodeId, arms: &[Arm]) {
        let captions: Vec<Option<String>> = (0..arms.len()).map(|arm| self.caption(node, arm)).collect();
        let to_arrowhead = CLEARANCE + captions.iter().flatten().map(|text| columns(text) + 1).max().unwrap_or(0);
        let figure_of = |arm: &Arm| arm.items.first().map(|item| &self.figures[item.first]);
        let width = to_arrowhead + arms.iter().filter_map(figure_of).map(|figure| figure.width).max().unwrap_or(0);
        let fork = &self.figures[node];
        let trunk = (-width / 2).max(fork.x + fork.inset());
        let top = block.height;
        for (index, (arm, caption)) in arms.iter().zip(captions).enumerate() {
            let mut exit = self.exit(block, node, index, None);
            exit.line.points[0] = Position { x: trunk, y: top };
            let y = block.add_row() + figure_of(arm).map_or(0, |figure| figure.waist() - figure.y);
            exit.turn_in_row(y, Side::Right);
            let start = Position { x: trunk + CLEARANCE, y };
            exit.line.label = caption.map(|text| Label { text, start, course: Direction::Right });
            let arrowhead = Position { x: trunk + to_arrowhead, y };
            block.span.include(arrowhead.x);
            match arm.items.first() {
                Some(item) => self.lone_figure(block, exit, item, arrowhead, Side::Right),
                None => block.exits.push(exit),
            }
        }
    }

    /// All arms are on the main line. A trunk on `side` leads to those after the first.
    fn stacked(&mut self, block: &mut Block, node: NodeId, arms: &[Arm], slots: &[Slot], side: Side, setting: Setting) {
        let mut limbs = vec![];
        for (index, slot) in slots.iter().enumerate() {
            let next = setting.next.filter(|_| index + 1 == slots.len());
            let width = setting.width - CLEARANCE;
            let arm =
                self.sequence(&arms[slot.arm].items, Setting { next, open_side: slot.open_side, width, ..setting });
            limbs.push((labelled_narrowly(arm, self.caption(node, slot.arm), block.span), next));
        }
        let trunk = limbs.iter().fold(block.span, |span, (limb, _)| span.with(limb.block.span)).lane(side);
        block.span.include(trunk);
        for (index, ((limb, next), slot)) in limbs.into_iter().zip(slots).enumerate() {
            let mut exit = self.exit(block, node, slot.arm, (index > 0).then_some(side));
            exit.side = slot.open_side.unwrap_or(exit.side);
            if index > 0 {
                exit.turn_in_column(trunk, Direction::Down);
                exit.shift_in_row(block.add_row(), 0);
            }
            let is_empty = limb.block.places.is_empty();
            let exits = limb.hang(block, exit, Position { x: 0, y: block.height });
            block.exits.extend(exits);
            if is_empty {
                block.turn_aside(next);
            }
        }
    }
}

/// The caption is on the right of the line that leads in.
fn labelled_beside(mut block: Block, caption: Option<String>) -> Limb {
    let label = caption.map(|text| Label { text, start: Position { x: 1, y: 0 }, course: Direction::Down });
    if let Some(label) = &label {
        block.span.include(columns(&label.text));
        block.has_label_below |= block.height == 0;
    }
    Limb { block, label }
}

/// A caption that would stick out past the arm and its fork is written across the line, in a row of its own.
fn labelled_narrowly(block: Block, caption: Option<String>, fork: Span) -> Limb {
    let room = block.span.right.max(fork.right).max(SHORT_CAPTION);
    match caption {
        Some(text) if columns(&text) > room => {
            let left = -columns(&text) / 2;
            let mut block = block.lowered(1);
            block.span = block.span.with(Span { left, right: left + columns(&text) - 1 });
            Limb { block, label: Some(Label { text, start: Position { x: left, y: 0 }, course: Direction::Down }) }
        }
        caption => labelled_beside(block, caption),
    }
}

/// The column for each limb. They are given from left to right, and packed from the main line outwards.
fn axes(limbs: &[(Placement, Span)], figure: Span) -> Vec<i32> {
    let below = limbs.iter().find(|(position, _)| *position == Placement::Below);
    let mut taken = below.map_or(Span { left: 1, right: -1 }, |&(_, span)| span);
    let mut axes = vec![0; limbs.len()];
    for (axis, (position, span)) in axes.iter_mut().zip(limbs) {
        if *position == Placement::Hanging(Side::Right) {
            *axis = (taken.right + BETWEEN_ARMS - span.left).max(figure.lane(Side::Right));
            taken.right = *axis + span.right;
        }
    }
    for (axis, (position, span)) in axes.iter_mut().zip(limbs).rev() {
        if *position == Placement::Hanging(Side::Left) {
            *axis = (taken.left - BETWEEN_ARMS - span.right).min(figure.lane(Side::Left));
            taken.left = *axis + span.left;
        }
    }
    axes
}
