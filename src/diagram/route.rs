//! Rows for the layers and the channels between them, and the corners of each edge.

use super::channel::{Skyline, tracks};
use super::layers::{Course, Layers};
use super::ports::{Ports, pitch};
use super::{Diagram, Figure, Line, Point, answer_word};
use crate::algorithm::Graph;

/// The corners of a self-loop: out at the bottom, and in from the right.
fn self_loop(figure: &Figure) -> Vec<Point> {
    let (out, turn, below) =
        (figure.x + figure.width - 1 - figure.inset(), figure.x + figure.width + 2, figure.y + figure.height);
    vec![(out, below), (turn, below), (turn, figure.waist()), (figure.beside(1), figure.waist())]
}

/// Sets the row of each figure. Returns the corners of each link, and the height.
fn stack(layers: &Layers, ports: &Ports, figures: &mut [Figure]) -> (Vec<Vec<Point>>, i32) {
    let (mut corners, mut top) = (vec![vec![]; layers.links.len()], 0);
    for row in &layers.rows {
        let (mut skyline, mut height, mut gap) = (Skyline::default(), 0, 0);
        for &vertex in row.iter().flat_map(|&node| &layers.nodes[node].members) {
            let figure = &mut figures[vertex as usize];
            (figure.y, height) = (top, height.max(figure.height));
            if layers.has_loop[vertex as usize] {
                let corners = self_loop(figure);
                gap = skyline.take(corners[0].0, corners[1].0, 0) + 1;
            }
        }
        let links: Vec<usize> = row.iter().flat_map(|&node| &layers.nodes[node].links[1]).copied().collect();
        for &number in &links {
            let (link, port) = (&layers.links[number], ports.ends[number][0]);
            if link.vertices[0].is_some() && port.side == 0 && (link.is_back || link.label.is_some()) {
                skyline.take(port.x, port.x + pitch(link.label_at(0)) - 2, 0);
            }
        }
        // A label above the next layer needs a row that no self-loop is in.
        let is_labelled_below =
            |&link: &usize| layers.links[link].label_at(1).is_some() && ports.ends[link][1].side == 0;
        gap += i32::from(gap > 0 && links.iter().any(is_labelled_below));
        top += height;
        let columns: Vec<[i32; 2]> = links.iter().map(|&link| ports.ends[link].map(|port| port.x)).collect();
        for ((&link, parts), ends) in links.iter().zip(tracks(&columns, skyline)).zip(&columns) {
            // The last row is kept for arrowheads.
            gap = gap.max(parts.last().map_or(1, |&(track, _)| track + 2));
            let mut x = ends[0];
            for (track, to) in parts {
                corners[link].extend([(std::mem::replace(&mut x, to), top + track), (to, top + track)]);
            }
        }
        top += gap;
    }
    (corners, top)
}

/// How a link meets its figure.
struct Tip {
    /// From the figure outwards.
    points: Vec<Point>,
    outward: Point,
}

fn tip(layers: &Layers, ports: &Ports, figures: &[Figure], link: usize, end: usize) -> Tip {
    let (port, figure) = (ports.ends[link][end], &figures[layers.links[link].vertices[end].unwrap_or(0) as usize]);
    match (port.side, end) {
        (0, 0) => Tip { points: vec![(port.x, figure.y + figure.height)], outward: (0, 1) },
        (0, _) => Tip { points: vec![(port.x, figure.y - 1)], outward: (0, -1) },
        (side, _) => {
            Tip { points: vec![(figure.beside(side), figure.waist()), (port.x, figure.waist())], outward: (side, 0) }
        }
    }
}

pub fn route(graph: &Graph, layers: &Layers, ports: &Ports, mut figures: Vec<Figure>) -> Diagram {
    let (corners, height) = stack(layers, ports, &mut figures);
    let mut lines = vec![];
    for ((from, to, label), course) in graph.edges().zip(&layers.courses) {
        let (source, target) = (&figures[from as usize], &figures[to as usize]);
        let (mut points, leaves, arrives) = match course {
            Course::Loop => (self_loop(source), (0, 1), (-1, 0)),
            Course::Along => (vec![(source.beside(1), source.y), (target.beside(-1), target.y)], (1, 0), (1, 0)),
            Course::Links(links) => {
                let [upper, lower] =
                    [(links.start, 0), (links.end - 1, 1)].map(|(link, end)| tip(layers, ports, &figures, link, end));
                let between = corners[links.clone()].iter().flatten();
                let mut points: Vec<Point> =
                    upper.points.iter().chain(between).chain(lower.points.iter().rev()).copied().collect();
                let is_back = layers.links[links.start].is_back;
                let (first, last) = if is_back { (lower, upper) } else { (upper, lower) };
                if is_back {
                    points.reverse();
                }
                (points, first.outward, (-last.outward.0, -last.outward.1))
            }
        };
        points.dedup();
        let (x, y) = points[0];
        let label =
            label.map(|answer| (answer, (if leaves.0 < 0 { x - answer_word(answer).len() as i32 } else { x + 1 }, y)));
        lines.push(Line { from, to, points, leaves, arrives, label });
    }
    let columns = || {
        let of_lines = lines.iter().flat_map(|line: &Line| line.points.iter().map(|point| point.0));
        of_lines.chain(figures.iter().flat_map(|figure| [figure.x, figure.x + figure.width - 1]))
    };
    let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
    figures.iter_mut().for_each(|figure| figure.x -= left);
    for line in &mut lines {
        line.points.iter_mut().chain(line.label.as_mut().map(|label| &mut label.1)).for_each(|point| point.0 -= left);
    }
    Diagram { figures, lines, width: right - left + 1, height }
}
