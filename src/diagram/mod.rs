//! The graph as a flowchart: laid out on a grid of cells, then painted or written in another format.
//! Knows nothing of runs.
//!
//! The layout is layered, after Sugiyama, Tagawa and Toda (1981). Each edge has its own ports and its own track, so
//! no two edges ever merge and a `┼` is always a crossing.

mod channel;
pub mod export;
mod layers;
mod paint;
mod place;
mod ports;
mod route;
mod shape;
#[cfg(test)]
mod tests;

pub use paint::{Emphasis, Marks, Owner, Part, ascii};
pub use shape::Figure;

use crate::algorithm::{Algorithm, VertexId};
use layers::Layers;

/// A column and a row.
pub type Point = (i32, i32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Boxes,
    /// Boxes that show each symbol's body.
    Bodies,
    /// One row a vertex.
    Compact,
}

pub struct Diagram {
    /// One for each vertex, in their order.
    pub figures: Vec<Figure>,
    pub lines: Vec<Line>,
    pub width: i32,
    pub height: i32,
}

/// An edge.
pub struct Line {
    pub from: VertexId,
    pub to: VertexId,
    /// Its corners, from the cell next to its source to the cell of its arrowhead.
    pub points: Vec<Point>,
    /// The directions in which it leaves and arrives.
    pub leaves: Point,
    pub arrives: Point,
    /// With the cell of its first letter.
    pub label: Option<(bool, Point)>,
}

pub fn answer_word(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

/// What the graph pane has of an 80×24 screen at most.
const SMALL_PANE: Point = (78, 20);
/// Its width there while the other panes are shown.
const BESIDE_PANES: i32 = 46;

impl Diagram {
    /// Fails for a graph whose drawing would not fit in memory.
    pub fn new(algorithm: &Algorithm, form: Form) -> Result<Diagram, String> {
        let mut best = Diagram::folded(algorithm, form, 0..0)?;
        // Chains are folded into rows only as far as it takes to fit a small screen.
        let foldings = [1, 2, 3, 4, 6, 9].into_iter().flat_map(|count| (0..3).map(move |first| first..first + count));
        for folds in foldings.filter(|_| form == Form::Compact && algorithm.graph.len() <= 20) {
            if best.excess() > 0 {
                let other = Diagram::folded(algorithm, form, folds)?;
                best = if other.excess() < best.excess() { other } else { best };
            }
        }
        Ok(best)
    }

    fn excess(&self) -> i32 {
        (self.width - SMALL_PANE.0).max(0) + 2 * (self.height - SMALL_PANE.1).max(0)
    }

    /// Small graphs are laid out from many starting orders, and the tidiest result wins.
    fn folded(algorithm: &Algorithm, form: Form, folds: std::ops::Range<usize>) -> Result<Diagram, String> {
        let figures: Vec<Figure> = algorithm.graph.ids().map(|vertex| Figure::new(algorithm, vertex, form)).collect();
        let graph = &algorithm.graph;
        let mut layerings = vec![Layers::new(graph, &layers::forward_order(graph), folds.clone())?];
        let attempts = (900 / layerings[0].links.len().max(1) as u64).clamp(1, if folds.is_empty() { 40 } else { 14 });
        if attempts > 4 {
            let other = Layers::new(graph, &layers::nearest_first(graph), folds)?;
            layerings.extend((other.back_edges() <= layerings[0].back_edges()).then_some(other));
        }
        let attempt = |seed: u64| {
            let (mut layers, mut figures) =
                (layerings[seed as usize % 5 / 3 % layerings.len()].clone(), figures.clone());
            let crossings = layers.order(seed) as i64;
            let aligned = place::align(&layers, seed);
            let mut ports =
                ports::Ports::assign(&layers, &aligned, form == Form::Compact && seed % 7 == 6, &mut figures);
            place::place(&layers, &aligned, &mut ports, &mut figures);
            let diagram = route::route(&algorithm.graph, &layers, &ports, figures);
            let excess = 40 * diagram.excess() + 8 * (diagram.width - BESIDE_PANES).max(0);
            let excess = if form == Form::Compact { excess.into() } else { 0 };
            let crossings = if layers.nodes.len() < 150 { diagram.crossings() } else { crossings };
            (crossings * 60 + excess + diagram.clutter(), diagram)
        };

        let best = (1..attempts).map(attempt).fold(attempt(0), |best, next| if next.0 < best.0 { next } else { best });
        Ok(best.1)
    }

    fn clutter(&self) -> i64 {
        let of_line = |line: &Line| {
            let length: i32 = line.strokes().map(|(a, b)| (b.0 - a.0).abs() / 2 + (b.1 - a.1).abs()).sum();
            // A textbook's back edges leave and enter by the side.
            let upward = i64::from(line.leaves == (0, -1)) + i64::from(line.arrives == (0, -1));
            i64::from(length) + 6 * line.points.len() as i64 + 30 * upward
        };
        self.lines.iter().map(of_line).sum::<i64>() + i64::from(self.width + 12 * self.height)
    }

    fn crossings(&self) -> i64 {
        let (flat, upright): (Vec<_>, Vec<_>) =
            self.lines.iter().flat_map(Line::strokes).partition(|(a, b)| a.1 == b.1);
        let crosses =
            |h: &(Point, Point), v: &(Point, Point)| h.0.0 < v.0.0 && v.0.0 < h.1.0 && v.0.1 < h.0.1 && h.0.1 < v.1.1;
        flat.iter().map(|h| upright.iter().filter(|v| crosses(h, v)).count() as i64).sum()
    }

    /// The whole drawing, in strips so that a large one never needs all of its cells at once.
    pub fn text(&self, marks: &Marks) -> impl Iterator<Item = String> {
        let strip = ((1 << 22) / self.width.max(1)).max(1);
        (0..self.height)
            .step_by(strip as usize)
            .flat_map(move |top| self.paint((0, top), (self.width, strip.min(self.height - top)), marks).rows())
    }
}

impl Line {
    /// Its straight parts, each with its upper or left end first.
    fn strokes(&self) -> impl Iterator<Item = (Point, Point)> {
        self.points.windows(2).map(|pair| (pair[0].min(pair[1]), pair[0].max(pair[1])))
    }
}
