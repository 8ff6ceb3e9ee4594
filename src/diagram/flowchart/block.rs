//! A part of a flowchart that has been drawn, with the edges that still have to be led on from it.
//!
//! The main line is column 0, and the block is entered from above row 0.

use std::cmp::Reverse;

use super::plan::NodeId;
use crate::diagram::geometry::{Direction, Position, Side};
use crate::diagram::{Figure, Line};
use crate::sort::Sort;

/// From the last column of something to a line that passes it.
pub const CLEARANCE: i32 = 2;

#[derive(Default)]
pub struct Block {
    /// The upper left cell of each figure.
    pub places: Vec<(NodeId, Position)>,
    pub lines: Vec<Line>,
    pub exits: Vec<Exit>,
    pub span: Span,
    pub height: i32,
    /// Whether the row under it has a label, so that only vertical lines may be in that row.
    pub has_label_below: bool,
    /// The row of the arrowhead that leads into it.
    pub door: i32,
    /// Where an arrow from the left can meet its first figure.
    pub side_door: Option<Position>,
}

/// The first and the last column of something.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub left: i32,
    pub right: i32,
}

/// An unfinished line. Between its tip and the edge of the block there are at most lines that it can cross.
pub struct Exit {
    pub line: Line,
    pub heading: Direction,
    /// Where it turns if it heads down and its target is not what comes next.
    pub side: Side,
}

impl Span {
    pub fn of(figure: &Figure) -> Span {
        Span { left: figure.x, right: figure.right() }
    }

    pub fn edge(self, side: Side) -> i32 {
        match side {
            Side::Left => self.left,
            Side::Right => self.right,
        }
    }

    /// The column for a line that passes it.
    pub fn lane(self, side: Side) -> i32 {
        self.edge(side) + CLEARANCE * side.outward().dx()
    }

    pub fn include(&mut self, x: i32) {
        *self = self.with(Span { left: x, right: x });
    }

    pub fn with(self, other: Span) -> Span {
        Span { left: self.left.min(other.left), right: self.right.max(other.right) }
    }

    pub fn width(self) -> i32 {
        self.right - self.left + 1
    }
}

impl Exit {
    pub fn target(&self) -> NodeId {
        self.line.to as NodeId
    }

    pub fn tip(&self) -> Position {
        self.line.arrowhead()
    }

    pub fn is_down(&self) -> bool {
        self.heading == Direction::Down
    }

    pub fn heads(&self, side: Side) -> bool {
        self.heading == side.outward()
    }

    /// Goes on to `corner`, which lies ahead, and turns there.
    fn turn_at(&mut self, corner: Position, heading: Direction) {
        if corner != self.tip() {
            self.line.points.push(corner);
        }
        self.heading = heading;
    }

    /// Needs one that heads sideways.
    pub fn turn_in_column(&mut self, x: i32, heading: Direction) {
        self.turn_at(Position { x, ..self.tip() }, heading);
    }

    /// Needs one that heads up or down.
    pub fn turn_in_row(&mut self, y: i32, side: Side) {
        self.turn_at(Position { y, ..self.tip() }, side.outward());
    }

    /// Takes one that heads up or down over to column `x` in row `y`, and down from there.
    pub fn shift_in_row(&mut self, y: i32, x: i32) {
        if self.tip().x != x {
            self.turn_in_row(y, if x < self.tip().x { Side::Left } else { Side::Right });
            self.turn_in_column(x, Direction::Down);
        }
    }

    /// The arrowhead lies ahead.
    pub fn end_at(mut self, arrowhead: Position) -> Line {
        self.turn_at(arrowhead, self.heading);
        Line { arrives: self.heading, ..self.line }
    }
}

impl Block {
    /// Adds another block, with its entry at `at`. Returns the exits of that one.
    pub fn insert(&mut self, mut other: Block, at: Position) -> Vec<Exit> {
        self.places.extend(other.places.into_iter().map(|(node, place)| (node, place + at)));
        for line in other.lines.iter_mut().chain(other.exits.iter_mut().map(|exit| &mut exit.line)) {
            line.move_by(at);
        }
        self.lines.append(&mut other.lines);
        self.span = self.span.with(Span { left: other.span.left + at.x, right: other.span.right + at.x });
        let bottom = (at.y + other.height, other.has_label_below);
        (self.height, self.has_label_below) = bottom.max((self.height, self.has_label_below));
        other.exits
    }

    /// The same, with `rows` more at its top.
    pub fn lowered(self, rows: i32) -> Block {
        let mut block = Block { door: self.door + rows, ..Block::default() };
        block.exits = block.insert(self, Position { x: 0, y: rows });
        block
    }

    /// Adds a row at the bottom, in which lines can turn.
    pub fn add_row(&mut self) -> i32 {
        self.height += 1 + i32::from(std::mem::take(&mut self.has_label_below));
        self.height - 1
    }

    pub fn take_exits(&mut self, is_meant: impl Fn(&Exit) -> bool) -> Vec<Exit> {
        self.exits.extract_if(.., |exit| is_meant(exit)).collect()
    }

    /// Leads the exits on one side down past the block, with a lane for each target. The lowest get the inner lanes.
    pub fn lead_down(&mut self, side: Side) {
        let mut exits = self.take_exits(|exit| exit.heads(side));
        exits.order_by(|exit| (exit.target(), exit.tip().y));
        let mut groups: Vec<&mut [Exit]> = exits.chunk_by_mut(|a, b| a.target() == b.target()).collect();
        groups.order_by(|group| Reverse(group[0].tip().y));
        for group in groups {
            let lane = self.span.lane(side);
            self.span.include(lane);
            group.iter_mut().for_each(|exit| exit.turn_in_column(lane, Direction::Down));
        }
        self.exits.append(&mut exits);
    }

    /// Turns aside the exits that head down, but for those to `next`. The outermost turn first.
    pub fn turn_aside(&mut self, next: Option<NodeId>) {
        for side in [Side::Left, Side::Right] {
            let mut exits = self.take_exits(|exit| exit.is_down() && exit.side == side && Some(exit.target()) != next);
            exits.order_by(|exit| -exit.tip().x * side.outward().dx());
            for group in exits.chunk_by_mut(|a, b| a.target() == b.target()) {
                let row = self.add_row();
                group.iter_mut().for_each(|exit| exit.turn_in_row(row, side));
            }
            self.exits.append(&mut exits);
        }
    }
}
