//! Blocks under each other on the main line, with lanes for the edges that pass some of them by.

use std::collections::BTreeMap;

use super::block::{Block, Exit, Span};
use super::plan::NodeId;
use crate::diagram::geometry::{Direction, Position, Side};

#[derive(Default)]
pub struct Column {
    /// Its exits are in `waiting`.
    block: Block,
    /// One for each block so far.
    bands: Vec<Band>,
    /// By target.
    waiting: BTreeMap<NodeId, Vec<Exit>>,
}

/// The rows of one block, with the lanes that pass it.
struct Band {
    top: i32,
    span: Span,
}

impl Column {
    /// The exits that head down must all lead to `first`, the node at which the new block is entered.
    pub fn append(&mut self, first: NodeId, block: Block) {
        if self.bands.is_empty() {
            self.block.door = block.door;
            self.block.side_door = block.side_door;
        }
        let mut arriving = self.waiting.remove(&first).unwrap_or_default();
        self.lead_down(&mut arriving, Side::Left);
        self.lead_down(&mut arriving, Side::Right);
        self.join(&mut arriving);

        let top = self.block.height;
        let door = Position { x: 0, y: top + block.door };
        self.block.lines.extend(arriving.into_iter().map(|exit| exit.end_at(door)));
        self.bands.push(Band { top, span: block.span });
        for exit in self.block.insert(block, Position { x: 0, y: top }) {
            self.waiting.entry(exit.target()).or_default().push(exit);
        }
    }

    /// The exits to `next` on the given sides are led down to the bottom.
    pub fn finish(mut self, next: Option<NodeId>, sides: &[Side]) -> Block {
        let mut onward = next.and_then(|next| self.waiting.remove(&next)).unwrap_or_default();
        sides.iter().for_each(|&side| self.lead_down(&mut onward, side));
        self.block.exits = self.waiting.into_values().flatten().chain(onward).collect();
        self.block
    }

    /// Those on one side share a lane, which keeps as close as the blocks that it passes allow.
    fn lead_down(&mut self, exits: &mut [Exit], side: Side) {
        let Some(top) = exits.iter().filter(|exit| exit.heads(side)).map(|exit| exit.tip().y).min() else { return };
        let first = self.bands.partition_point(|band| band.top <= top) - 1;
        let passed = &mut self.bands[first..];
        let lane = passed.iter().fold(Span::default(), |span, band| span.with(band.span)).lane(side);
        passed.iter_mut().for_each(|band| band.span.include(lane));
        self.block.span.include(lane);
        exits.iter_mut().filter(|exit| exit.heads(side)).for_each(|exit| exit.turn_in_column(lane, Direction::Down));
    }

    /// Brings exits that head down to the main line.
    fn join(&mut self, exits: &mut [Exit]) {
        let is_on_main_line = exits.iter().any(|exit| exit.tip().x == 0);
        let mut row = None;
        for side in [Side::Left, Side::Right] {
            let mut on_side = exits.iter_mut().filter(|exit| side.is_beyond(exit.tip().x, 0)).peekable();
            if on_side.peek().is_some() {
                // Four lines that meet in one cell would look like a crossing.
                let y = row.filter(|_| !is_on_main_line).unwrap_or_else(|| self.block.add_row());
                on_side.for_each(|exit| exit.shift_in_row(y, 0));
                row = Some(y);
            }
        }
    }
}
