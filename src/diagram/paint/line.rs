//! Painting an edge and its marks.

use crate::diagram::Line;
use crate::diagram::canvas::{Canvas, Emphasis, Owner, Part, Pen};
use crate::diagram::geometry::{Direction, Position, Stroke};

/// The pieces of one style of line, by the sum of their arms: 1 up, 2 down, 4 left and 8 right.
type Glyphs = [char; 16];

const LIGHT: Glyphs = [' ', ' ', ' ', '│', ' ', '╯', '╮', '┤', ' ', '╰', '╭', '├', '─', '┴', '┬', '┼'];
const HEAVY: Glyphs = [' ', ' ', ' ', '┃', ' ', '┛', '┓', '┫', ' ', '┗', '┏', '┣', '━', '┻', '┳', ' '];
const DASHED: Glyphs = [' ', ' ', ' ', '╏', ' ', '┛', '┓', '┫', ' ', '┗', '┏', '┣', '╍', '┻', '┳', ' '];

fn arm(direction: Direction) -> usize {
    match direction {
        Direction::Up => 1,
        Direction::Down => 2,
        Direction::Left => 4,
        Direction::Right => 8,
    }
}

/// Needs the figures to be painted, as it joins the line to its source.
pub fn paint(canvas: &mut Canvas, edge: usize, line: &Line, emphasis: Emphasis) {
    let pen = Pen { owner: Owner::Edge(edge), part: Part::Stroke, emphasis };
    let mut heading = line.leaves;
    for (&point, &next) in line.points.iter().zip(&line.points[1..]) {
        let onward = Direction::between(point, next);
        paint_piece(canvas, point, heading, onward, pen);
        let Stroke { start, end } = Stroke::between(point, next);
        if onward.is_horizontal() {
            for x in canvas.visible_columns(start.x + 1..end.x) {
                paint_piece(canvas, Position { x, y: start.y }, onward, onward, pen);
            }
        } else {
            for y in canvas.visible_rows(start.y + 1..end.y) {
                paint_piece(canvas, Position { x: start.x, y }, onward, onward, pen);
            }
        }
        heading = onward;
    }
    canvas.put(line.arrowhead(), arrowhead(line.arrives), pen);

    let on_outline = line.start().towards(line.leaves.opposite());
    if let Some(joint) = canvas.symbol(on_outline).and_then(|outline| joint(outline, line.leaves)) {
        canvas.replace_symbol(on_outline, joint);
    }
    if let Some(label) = &line.label {
        canvas.write(label.start, &label.text, pen.for_part(Part::Label));
    }
}

/// A line joins one of its own style, and covers any other. Only plain lines cross.
fn paint_piece(canvas: &mut Canvas, at: Position, comes: Direction, goes: Direction, pen: Pen) {
    let glyphs = match pen.emphasis {
        Emphasis::None => &LIGHT,
        Emphasis::Taken => &HEAVY,
        Emphasis::Pending | Emphasis::Current => &DASHED,
    };
    let own = arm(comes.opposite()) | arm(goes);
    let known = canvas.symbol(at).and_then(|old| glyphs.iter().position(|&glyph| glyph == old)).unwrap_or(0);
    let joined = glyphs[own | known];
    canvas.put(at, if joined == ' ' { glyphs[own] } else { joined }, pen);
}

fn arrowhead(direction: Direction) -> char {
    match direction {
        Direction::Up => '▲',
        Direction::Down => '▼',
        Direction::Left => '◀',
        Direction::Right => '▶',
    }
}

/// A piece of outline with a line leaving it, if there is such a character.
fn joint(outline: char, leaves: Direction) -> Option<char> {
    match (outline, leaves) {
        ('─', Direction::Down) => Some('┬'),
        ('─', Direction::Up) => Some('┴'),
        ('━', Direction::Down) => Some('┳'),
        ('━', Direction::Up) => Some('┻'),
        ('│', Direction::Right) => Some('├'),
        ('│', Direction::Left) => Some('┤'),
        ('┃', Direction::Right) => Some('┣'),
        ('┃', Direction::Left) => Some('┫'),
        _ => None,
    }
}

/// Next to the arrowhead, and above it on a horizontal line, or else within that. It is left out where there is no room.
pub fn paint_choice_number(canvas: &mut Canvas, edge: usize, line: &Line, number: usize) {
    let text = number.to_string();
    let width = text.len() as i32;
    let head = line.arrowhead();
    let y = if line.arrives.is_horizontal() { head.y - 1 } else { head.y };
    let is_free = |&start: &i32| (start..start + width).all(|x| canvas.symbol(Position { x, y }).is_none());
    let beside = [head.x + 1, head.x - width].into_iter().find(is_free).map(|x| Position { x, y });
    let within = Position { x: head.x - width, ..head };
    let is_on_line = |x| canvas.symbol(Position { x, ..head }) == Some('╍');
    let fits_within = line.arrives == Direction::Right && (within.x..head.x).all(is_on_line);
    let is_listed = line.leaves == Direction::Down && line.points.len() <= 3;
    if let Some(start) = (fits_within && (is_listed || beside.is_none())).then_some(within).or(beside) {
        let pen = Pen { owner: Owner::Edge(edge), part: Part::Number, emphasis: Emphasis::Pending };
        canvas.write(start, &text, pen);
    }
}
