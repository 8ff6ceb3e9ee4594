//! A diagram as polygons, polylines and texts, which SVG and TikZ share. Positions that leave here are in picture
//! units, not in cells.

use crate::diagram::figure::columns;
use crate::diagram::geometry::{Direction, Position};
use crate::diagram::{Diagram, Figure, Label, Line};
use crate::interpretation::Role;

const CELL_WIDTH: i32 = 10;
const CELL_HEIGHT: i32 = 20;
/// Blank cells on each side of the picture.
const MARGIN: i32 = 1;
/// From the middle of a figure's top or bottom row in to its outline.
const INSET: i32 = 6;
/// How far a slanting side leans.
const SLANT: i32 = 2 * CELL_WIDTH;
/// How far a label is raised above a horizontal line.
const LABEL_LIFT: i32 = 10;
/// How far the label of a vertical line is drawn in towards its figure.
const LABEL_PULL: i32 = 12;

pub fn width(diagram: &Diagram) -> i32 {
    (diagram.width + 2 * MARGIN) * CELL_WIDTH
}

pub fn height(diagram: &Diagram) -> i32 {
    (diagram.height + 2 * MARGIN) * CELL_HEIGHT
}

fn middle_of_column(x: i32) -> i32 {
    (x + MARGIN) * CELL_WIDTH + CELL_WIDTH / 2
}

fn middle_of_row(y: i32) -> i32 {
    (y + MARGIN) * CELL_HEIGHT + CELL_HEIGHT / 2
}

fn middle(cell: Position) -> Position {
    Position { x: middle_of_column(cell.x), y: middle_of_row(cell.y) }
}

/// The rectangle around a figure's outline.
pub struct Frame {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

pub fn frame(figure: &Figure) -> Frame {
    Frame {
        left: middle_of_column(figure.x),
        top: middle_of_row(figure.y) + INSET,
        right: middle_of_column(figure.right()),
        bottom: middle_of_row(figure.y + figure.height - 1) - INSET,
    }
}

/// The corners of a figure's outline, clockwise.
pub fn polygon(figure: &Figure) -> Vec<Position> {
    let Frame { left, top, right, bottom } = frame(figure);
    let waist = middle_of_row(figure.waist());
    let corners = match figure.role {
        Role::Predicate => vec![
            (left, waist),
            (left + SLANT, top),
            (right - SLANT, top),
            (right, waist),
            (right - SLANT, bottom),
            (left + SLANT, bottom),
        ],
        Role::Inp | Role::Outp => vec![(left + SLANT, top), (right, top), (right - SLANT, bottom), (left, bottom)],
        Role::Ini | Role::Operation | Role::Fin => vec![(left, top), (right, top), (right, bottom), (left, bottom)],
    };
    corners.into_iter().map(Position::from).collect()
}

/// The corners of an edge, from outline to outline.
pub fn polyline(line: &Line) -> Vec<Position> {
    let mut points = vec![on_outline(line.start(), line.leaves.opposite())];
    points.extend(line.points.iter().copied().map(middle));
    points.push(on_outline(line.arrowhead(), line.arrives));
    points
}

/// Where a line from a cell next to a figure meets that figure.
fn on_outline(cell: Position, to_figure: Direction) -> Position {
    let Position { x, y } = middle(cell.towards(to_figure));
    Position { x, y: y + to_figure.dy() * INSET }
}

pub enum TextKind {
    InFigure,
    EdgeLabel,
    /// It hides the piece of line that is behind it.
    AcrossEdge,
}

pub struct Text<'a> {
    pub middle: Position,
    pub content: &'a str,
    pub kind: TextKind,
}

/// Whether an upright stroke of the line runs through its label.
fn is_across(label: &Label, line: &Line) -> bool {
    let Position { x, y } = label.start;
    let runs_through = |stroke: &[Position]| {
        let is_in_row = (stroke[0].y..stroke[1].y).contains(&y);
        stroke[0].x == stroke[1].x && is_in_row && (x..x + columns(&label.text)).contains(&stroke[0].x)
    };
    label.course == Direction::Down && line.points.windows(2).any(runs_through)
}

pub fn texts(diagram: &Diagram) -> Vec<Text<'_>> {
    let mut texts = vec![];
    for figure in &diagram.figures {
        for (content, y) in figure.text.iter().zip(figure.y + 1..) {
            texts.push(Text { middle: middle(Position { x: figure.centre(), y }), content, kind: TextKind::InFigure });
        }
    }
    for line in &diagram.lines {
        let Some(label) = &line.label else { continue };
        let first_letter = middle(label.start);
        let x = first_letter.x + (columns(&label.text) - 1) * CELL_WIDTH / 2;
        if is_across(label, line) {
            let middle = Position { x, y: first_letter.y };
            texts.push(Text { middle, content: &label.text, kind: TextKind::AcrossEdge });
            continue;
        }
        let y = match label.course {
            Direction::Left | Direction::Right => first_letter.y - LABEL_LIFT,
            // A loop to itself turns at once, and its label goes under it.
            Direction::Down
                if line.points.get(1).is_some_and(|next| next.y == label.start.y) && line.from == line.to =>
            {
                first_letter.y + LABEL_LIFT
            }
            Direction::Down => first_letter.y - LABEL_PULL,
            Direction::Up => first_letter.y + LABEL_PULL,
        };
        texts.push(Text { middle: Position { x, y }, content: &label.text, kind: TextKind::EdgeLabel });
    }
    texts
}
