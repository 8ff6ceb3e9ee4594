//! Several flowcharts on one sheet, in as many columns as its width allows.

use crate::algorithm::VertexId;
use crate::diagram::Diagram;
use crate::diagram::geometry::Position;

const COLUMNS_BETWEEN: i32 = 3;
const ROWS_BETWEEN: i32 = 1;

/// Charts that stand under each other, with their main lines in one column.
#[derive(Clone, Copy, Default)]
struct Pile {
    /// Columns on either side of the main line.
    left: i32,
    right: i32,
    height: i32,
}

impl Pile {
    fn of(chart: &Diagram) -> Pile {
        let left = chart.figures[0].centre();
        Pile { left, right: chart.width - left - 1, height: chart.height }
    }

    fn above(self, other: Pile) -> Pile {
        let height = self.height + ROWS_BETWEEN + other.height;
        Pile { left: self.left.max(other.left), right: self.right.max(other.right), height }
    }

    fn width(self) -> i32 {
        self.left + 1 + self.right
    }
}

/// The charts in order, cut into piles that are no higher than `height` unless a single chart is.
fn piles(charts: &[Diagram], height: i32) -> Vec<(Pile, usize)> {
    let mut piles: Vec<(Pile, usize)> = vec![];
    for chart in charts.iter().map(Pile::of) {
        match piles.last_mut().filter(|(pile, _)| pile.above(chart).height <= height) {
            Some((pile, count)) => (*pile, *count) = (pile.above(chart), *count + 1),
            None => piles.push((chart, 1)),
        }
    }
    piles
}

fn width_of(piles: &[(Pile, usize)]) -> i32 {
    piles.iter().map(|(pile, _)| pile.width() + COLUMNS_BETWEEN).sum::<i32>() - COLUMNS_BETWEEN
}

/// The lowest arrangement that keeps within `width`, or else one pile.
pub fn sheet(charts: Vec<Diagram>, width: i32) -> Diagram {
    let all = piles(&charts, i32::MAX);
    let heights: Vec<i32> = (charts.iter().map(|chart| chart.height).max().unwrap_or(0)..all[0].0.height).collect();
    let too_low = heights.partition_point(|&height| width_of(&piles(&charts, height)) > width);
    let piles = heights.get(too_low).map_or(all, |&height| piles(&charts, height));

    let mut sheet = Diagram { figures: vec![], lines: vec![], width: 0, height: 0 };
    let mut charts = charts.into_iter();
    let mut left = 0;
    for (pile, count) in piles {
        let mut top = 0;
        for chart in charts.by_ref().take(count) {
            let own = Pile::of(&chart);
            // Lining up the main lines must not make a pile too wide.
            let x = left + (pile.left - own.left).min(width - chart.width).max(0);
            add(&mut sheet, chart, Position { x, y: top });
            top += own.height + ROWS_BETWEEN;
        }
        left += pile.width() + COLUMNS_BETWEEN;
    }
    sheet
}

fn add(sheet: &mut Diagram, chart: Diagram, at: Position) {
    let first = sheet.figures.len() as VertexId;
    for mut line in chart.lines {
        line.from += first;
        line.to += first;
        line.move_by(at);
        sheet.lines.push(line);
    }
    for mut figure in chart.figures {
        figure.x += at.x;
        figure.y += at.y;
        sheet.figures.push(figure);
    }
    sheet.width = sheet.width.max(at.x + chart.width);
    sheet.height = sheet.height.max(at.y + chart.height);
}
