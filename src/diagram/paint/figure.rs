//! Painting a figure and its marks.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Marks;
use crate::diagram::canvas::{Canvas, Emphasis, Owner, Part, Pen};
use crate::diagram::figure::{Weight, columns};
use crate::diagram::geometry::Position;
use crate::diagram::{Figure, Subject};

/// How many places along the top of a figure are tried for its count.
const PLACES_FOR_A_COUNT: usize = 60;
/// A count may cover these, but no joint with an edge.
const PLAIN_TOP: &str = "─━═▔";
/// Of a line that leaves or enters a figure by the side.
const PLAIN_STROKES: &str = "─━╍";
/// A count that has no other place takes that of the end of a name, if this much is left.
const SHORTEST_NAME: i32 = 8;

fn owner(figure: &Figure) -> Owner {
    match figure.subject {
        Subject::Step => Owner::Vertex(figure.vertices.start),
        Subject::Heading => Owner::Heading,
        Subject::Fold => Owner::Fold,
    }
}

pub fn paint(canvas: &mut Canvas, figure: &Figure, marks: &Marks) {
    let is_current = marks.current.is_some_and(|vertex| figure.vertices.contains(&vertex));
    let (emphasis, weight) =
        if is_current { (Emphasis::Current, Weight::Heavy) } else { (Emphasis::None, Weight::Light) };
    let pen = Pen { owner: owner(figure), part: Part::Stroke, emphasis };
    let name_row = if figure.is_compact { figure.y } else { figure.y + 1 };
    let name_rows = name_row..name_row + figure.name_rows as i32;

    for y in figure.y..figure.y + figure.height {
        let outline = figure.outline(y, weight);
        let start = figure.x + outline.left_gap;
        let fill_start = start + outline.left.width() as i32;
        let fill_end = figure.x + figure.width - outline.right_gap - outline.right.width() as i32;
        // The blanks around the name belong to it, so that a highlight fills the row.
        let fill_pen = if name_rows.contains(&y) { pen.for_part(Part::Name) } else { pen };
        canvas.write(Position { x: start, y }, outline.left, pen);
        for x in canvas.visible_columns(fill_start..fill_end) {
            canvas.put(Position { x, y }, outline.fill, fill_pen);
        }
        canvas.write(Position { x: fill_end, y }, outline.right, pen);
    }

    let centred = |width: i32| figure.x + (figure.width - width) / 2;
    let name_width = figure.text[..figure.name_rows].iter().map(|line| columns(line)).max().expect("it has a name");
    let mut name_start = Position { x: centred(name_width), y: name_row };
    if let Some(start) = count(figure, marks).and_then(|count| room_within(figure, &count)) {
        name_start.x = name_start.x.min(start - 1 - figure.last_line_width()).max(figure.x + figure.inset() + 1);
    }
    for (line, y) in figure.text.iter().zip(name_row..) {
        if name_rows.contains(&y) {
            canvas.write(Position { y, ..name_start }, line, pen.for_part(Part::Name));
        } else {
            canvas.write(Position { x: centred(figure.text_width()), y }, line, pen.for_part(Part::Body));
        }
    }

    let before_name = Position { x: name_start.x - 1, ..name_start };
    let earlier = marks.breakpoints.partition_point(|&vertex| vertex < figure.vertices.start);
    if marks.breakpoints.get(earlier).is_some_and(|vertex| figure.vertices.contains(vertex)) {
        canvas.put(before_name, '●', pen.for_part(Part::Breakpoint));
    } else if is_current {
        canvas.put(before_name, '▸', pen.for_part(Part::Name));
    }
}

/// How often it was visited, if at all.
fn count(figure: &Figure, marks: &Marks) -> Option<String> {
    let visits = marks.visits.get(figure.vertices.start as usize..figure.vertices.end as usize);
    let total: u64 = visits.filter(|_| figure.subject == Subject::Step)?.iter().sum();
    (total > 0).then(|| short_count(total))
}

/// The count of visits: on the top of a box, and within or after a compact figure. It is shown whole or not at all.
pub fn paint_visits(canvas: &mut Canvas, figure: &Figure, marks: &Marks) {
    let Some(mut text) = count(figure, marks) else { return };
    let mut place = if figure.is_compact {
        room_within(figure, &text).or_else(|| room_after(canvas, figure, columns(&text)))
    } else {
        room_on_top(canvas, figure, columns(&text))
    };
    if place.is_none() && figure.is_compact && figure.last_line_width() >= columns(&text) + SHORTEST_NAME {
        text.insert(0, '…');
        place = Some(figure.right() + 1 - figure.inset() - columns(&text));
    }
    let width = columns(&text);
    if let Some(x) = place.filter(|&x| canvas.visible_columns(x..x + width).len() == width as usize) {
        let pen = Pen { owner: owner(figure), part: Part::Count, emphasis: Emphasis::None };
        let before = Position { x: x - 1, y: count_row(figure) };
        if canvas.symbol(before).is_some_and(|symbol| symbol.width() == Some(2)) {
            canvas.replace_symbol(before, ' ');
        }
        canvas.write(Position { x, ..before }, &text, pen);
    }
}

fn count_row(figure: &Figure) -> i32 {
    if figure.is_compact { figure.y + figure.height - 1 } else { figure.y }
}

/// At the end of a compact figure.
fn room_within(figure: &Figure, count: &str) -> Option<i32> {
    let start = figure.right() + 1 - figure.inset() - count.width() as i32;
    let after_name = figure.x + figure.inset() + 1 + figure.last_line_width();
    (figure.is_compact && start >= after_name).then_some(start)
}

/// A count always follows its figure at once. It needs a blank or a plain stroke after it, or it could be taken for the
/// neighbour's.
fn room_after(canvas: &Canvas, figure: &Figure, width: i32) -> Option<i32> {
    let start = figure.right() + 1;
    let symbols = || (start..=start + width).map(|x| canvas.symbol(Position { x, y: count_row(figure) }));
    let is_on_own_line = symbols().all(|symbol| symbol.is_some_and(|symbol| PLAIN_STROKES.contains(symbol)));
    (is_on_own_line || symbols().all(|symbol| symbol.is_none())).then_some(start)
}

/// As far right as it can be, between the corners.
fn room_on_top(canvas: &Canvas, figure: &Figure, width: i32) -> Option<i32> {
    let may_cover = |x: i32| canvas.symbol(Position { x, y: figure.y }).is_none_or(|old| PLAIN_TOP.contains(old));
    let top = figure.outline(figure.y, Weight::Light);
    let left_corner = figure.x + top.left_gap;
    let right_corner = figure.right() - top.right_gap;
    let starts = left_corner + 1..=right_corner - width;
    starts.rev().take(PLACES_FOR_A_COUNT).find(|&start| (start..start + width).all(may_cover))
}

/// As in `×7`, `×12k` or `×3M`.
fn short_count(count: u64) -> String {
    const PREFIXES: [&str; 7] = ["", "k", "M", "G", "T", "P", "E"];
    let power = count.max(1).ilog(1000);
    format!("×{}{}", count / 1000u64.pow(power), PREFIXES[power as usize])
}
