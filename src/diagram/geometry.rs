//! Places and directions on a grid whose rows count downwards.

use std::cmp::Ordering;

use super::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub x: i32,
    pub y: i32,
}

impl Position {
    /// The neighbouring cell.
    #[inline]
    pub fn towards(self, direction: Direction) -> Position {
        Position { x: self.x + direction.dx(), y: self.y + direction.dy() }
    }
}

impl std::ops::Add for Position {
    type Output = Position;

    #[inline]
    fn add(self, offset: Position) -> Position {
        Position { x: self.x + offset.x, y: self.y + offset.y }
    }
}

impl From<Point> for Position {
    fn from((x, y): Point) -> Position {
        Position { x, y }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
    Left,
    Right,
}

impl Direction {
    /// Needs two different cells of one row or one column.
    #[inline]
    pub fn between(from: Position, to: Position) -> Direction {
        match to.x.cmp(&from.x) {
            Ordering::Less => Direction::Left,
            Ordering::Greater => Direction::Right,
            Ordering::Equal if to.y < from.y => Direction::Up,
            Ordering::Equal => Direction::Down,
        }
    }

    #[inline]
    pub fn opposite(self) -> Direction {
        match self {
            Direction::Up => Direction::Down,
            Direction::Down => Direction::Up,
            Direction::Left => Direction::Right,
            Direction::Right => Direction::Left,
        }
    }

    #[inline]
    pub fn is_horizontal(self) -> bool {
        matches!(self, Direction::Left | Direction::Right)
    }

    #[inline]
    pub fn dx(self) -> i32 {
        match self {
            Direction::Left => -1,
            Direction::Right => 1,
            Direction::Up | Direction::Down => 0,
        }
    }

    #[inline]
    pub fn dy(self) -> i32 {
        match self {
            Direction::Up => -1,
            Direction::Down => 1,
            Direction::Left | Direction::Right => 0,
        }
    }
}

/// A side of a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

impl Side {
    #[inline]
    pub fn opposite(self) -> Side {
        match self {
            Side::Left => Side::Right,
            Side::Right => Side::Left,
        }
    }

    #[inline]
    pub fn outward(self) -> Direction {
        match self {
            Side::Left => Direction::Left,
            Side::Right => Direction::Right,
        }
    }

    /// Whether column `x` lies strictly on this side of column `reference`.
    #[inline]
    pub fn is_beyond(self, x: i32, reference: i32) -> bool {
        match self {
            Side::Left => x < reference,
            Side::Right => x > reference,
        }
    }
}

/// A straight part of a line. Both ends are included.
#[derive(Clone, Copy)]
pub struct Stroke {
    /// Its upper or left end.
    pub start: Position,
    pub end: Position,
}

impl Stroke {
    #[inline]
    pub fn between(a: Position, b: Position) -> Stroke {
        Stroke { start: a.min(b), end: a.max(b) }
    }

    #[inline]
    pub fn is_horizontal(self) -> bool {
        self.start.y == self.end.y
    }

    /// Whether this horizontal stroke and a vertical one pass through each other.
    #[inline]
    pub fn crosses(self, vertical: Stroke) -> bool {
        let (column, row) = (vertical.start.x, self.start.y);
        self.start.x < column && column < self.end.x && vertical.start.y < row && row < vertical.end.y
    }
}
