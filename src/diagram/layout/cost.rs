//! How untidy a drawing is. The unit is one row of a line's length, which looks as long as two columns.

use crate::diagram::geometry::{Direction, Stroke};
use crate::diagram::{Diagram, Form, Line};

/// What the graph pane has of an 80×24 screen at most.
const SMALL_PANE_WIDTH: i32 = 78;
const SMALL_PANE_HEIGHT: i32 = 20;
/// Its width there while the other panes are shown.
const SHARED_PANE_WIDTH: i32 = 46;

const PER_CROSSING: i64 = 60;
const PER_CORNER: i64 = 6;
/// A textbook's back edges leave and enter by the side.
const PER_UPWARD_END: i64 = 30;
const PER_COLUMN: i64 = 1;
const PER_ROW: i64 = 12;
const PER_OVERFLOW: i64 = 40;
const PER_COLUMN_BEYOND_SHARED_PANE: i64 = 8;

pub fn total(diagram: &Diagram, form: Form, crossings: usize) -> i64 {
    let mut cost = PER_CROSSING * crossings as i64;
    cost += diagram.lines.iter().map(of_line).sum::<i64>();
    cost += PER_COLUMN * i64::from(diagram.width) + PER_ROW * i64::from(diagram.height);
    if form.is_compact() {
        cost += PER_OVERFLOW * i64::from(overflow(diagram));
        cost += PER_COLUMN_BEYOND_SHARED_PANE * i64::from((diagram.width - SHARED_PANE_WIDTH).max(0));
    }
    cost
}

/// By how many columns the drawing is too large for a small screen. A row counts as two.
pub fn overflow(diagram: &Diagram) -> i32 {
    let columns = (diagram.width - SMALL_PANE_WIDTH).max(0);
    let rows = (diagram.height - SMALL_PANE_HEIGHT).max(0);
    columns + 2 * rows
}

/// Takes time quadratic in the number of strokes.
pub fn crossings(diagram: &Diagram) -> usize {
    let all = diagram.lines.iter().flat_map(strokes);
    let (horizontals, verticals): (Vec<Stroke>, Vec<Stroke>) = all.partition(|stroke| stroke.is_horizontal());
    let crossings_of = |horizontal: &Stroke| verticals.iter().filter(|&&vertical| horizontal.crosses(vertical)).count();
    horizontals.iter().map(crossings_of).sum()
}

fn of_line(line: &Line) -> i64 {
    let length: i32 = strokes(line).map(|Stroke { start, end }| (end.x - start.x) / 2 + (end.y - start.y)).sum();
    let upward_ends = i64::from(line.leaves == Direction::Up) + i64::from(line.arrives == Direction::Up);
    i64::from(length) + PER_CORNER * line.points.len() as i64 + PER_UPWARD_END * upward_ends
}

fn strokes(line: &Line) -> impl Iterator<Item = Stroke> {
    line.points.windows(2).map(|pair| Stroke::between(pair[0], pair[1]))
}
