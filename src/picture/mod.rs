//! Pictures of data: lists, grids, tables, trees and text. Knows nothing of terminals, colours or runs.
//!
//! A `Scene` says what there is to see, and `draw` turns it into lines of spans for a `Room`. A picture costs what is
//! in the room, and not what is in the value. Every line is made of whole cells of a fixed-width font.

mod blocks;
mod cell;
mod grid;
mod line;
mod list;
mod literal;
mod markers;
mod page;
mod rows;
mod scene;
mod shape;
mod table;
#[cfg(test)]
pub mod tests;
mod text;
mod tree;
mod window;

pub use line::{Line, Role};
pub use page::{Entry, Page, draw};
pub use scene::{Failure, Item, Marker, Prominence, Scene, Subject};
pub use shape::{has_picture, rows_wanted};

/// In cells.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    pub width: usize,
    pub height: usize,
}

/// One value, drawn within a room.
struct Figure {
    lines: Vec<Line>,
    /// The row that its name stands beside.
    name_row: usize,
    /// Whether more width would show more.
    is_cut: bool,
}
