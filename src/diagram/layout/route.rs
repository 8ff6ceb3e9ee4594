//! Rows for the layers and the channels between them, and the corners of each edge.

use typed_index_collections::{TiVec, ti_vec};

use super::channel::{Jog, Skyline, jogs};
use super::layers::{Course, End, Ends, Layers, LinkId, NodeId};
use super::ports::Ports;
use crate::diagram::chart::{Chart, Edge};
use crate::diagram::figure::{columns, drawable};
use crate::diagram::geometry::{Direction, Position, Side};
use crate::diagram::{Diagram, Figure, Label, Line};

/// For each link, its corners in the channel, from top to bottom.
type Corners = TiVec<LinkId, Vec<Position>>;

/// Needs the columns from `place`.
pub fn route(chart: &Chart, layers: &Layers, ports: &Ports, mut figures: Vec<Figure>) -> Diagram {
    let mut corners: Corners = ti_vec![vec![]; layers.links.len()];
    let mut height = 0;
    for row in &layers.rows {
        height += set_top(layers, row, &mut figures, height);
        height += fill_channel(layers, ports, &figures, row, height, &mut corners);
    }

    let mut lines = vec![];
    for (Edge { from, to, caption }, &course) in chart.edges().zip(&layers.courses) {
        let (source, target) = (&figures[from as usize], &figures[to as usize]);
        let Path { mut points, leaves, arrives } = match course {
            Course::SelfLoop => self_loop(source, layers.self_loop_width(from)),
            Course::AlongChain => along_chain(source, target),
            Course::Links(links) => through_links(layers, ports, &figures, &corners, links),
        };
        points.dedup();
        let label = caption.map(|text| label_beside(points[0], leaves, drawable(text)));
        lines.push(Line { from, to, points, leaves, arrives, label });
    }
    let width = start_at_column_zero(&mut figures, &mut lines);
    Diagram { figures, lines, width, height }
}

/// Puts the figures of a layer at row `top`. Returns the height of the layer.
fn set_top(layers: &Layers, row: &[NodeId], figures: &mut [Figure], top: i32) -> i32 {
    let mut height = 0;
    for &vertex in row.iter().flat_map(|&node| &layers.nodes[node].members) {
        let figure = &mut figures[vertex as usize];
        figure.y = top;
        height = height.max(figure.height);
    }
    height
}

/// Sets the corners of the links below a layer, in a channel that starts at row `top`. Returns its height.
fn fill_channel(
    layers: &Layers,
    ports: &Ports,
    figures: &[Figure],
    row: &[NodeId],
    top: i32,
    corners: &mut Corners,
) -> i32 {
    let links: Vec<LinkId> = layers.links_below(row).collect();
    let mut skyline = Skyline::default();
    let mut height = 0;
    for &vertex in row.iter().flat_map(|&node| &layers.nodes[node].members) {
        if layers.has_self_loop(vertex) {
            let figure = &figures[vertex as usize];
            height = skyline.take(self_loop_exit(figure), figure.right() + layers.self_loop_width(vertex)) + 1;
        }
    }
    // A label above the next layer needs a row that no self-loop is in.
    let is_labelled_below =
        |&link: &LinkId| layers.links[link].label_at(End::Lower).is_some() && ports.ends[link].lower.stub.is_none();
    if height > 0 && links.iter().any(is_labelled_below) {
        height += 1;
    }
    // Arrowheads and labels just under a figure keep their cells.
    for &id in &links {
        let link = &layers.links[id];
        let port = ports.ends[id].upper;
        if link.vertices.upper.is_some() && port.stub.is_none() && (link.is_back || link.label.is_some()) {
            skyline.take(port.x, port.x + link.label_at(End::Upper).unwrap_or(0));
        }
    }

    let columns: Vec<Ends<i32>> = links.iter().map(|&link| Ends::from_fn(|end| ports.ends[link][end].x)).collect();
    for (&link, jogs) in links.iter().zip(jogs(&columns, skyline)) {
        let tracks = jogs.last().map_or(0, |jog| jog.track + 1);
        // The last row is kept for arrowheads.
        height = height.max(tracks + 1);
        for Jog { track, from, to } in jogs {
            corners[link].extend([Position { x: from, y: top + track }, Position { x: to, y: top + track }]);
        }
    }
    height
}

/// The shape of a `Line`, in which a point may still repeat.
struct Path {
    points: Vec<Position>,
    leaves: Direction,
    arrives: Direction,
}

fn self_loop_exit(figure: &Figure) -> i32 {
    figure.right() - figure.inset()
}

/// Out at the bottom, and in from the right.
fn self_loop(figure: &Figure, width: i32) -> Path {
    let turn = figure.right() + width;
    let below = figure.y + figure.height;
    let points = vec![
        Position { x: self_loop_exit(figure), y: below },
        Position { x: turn, y: below },
        Position { x: turn, y: figure.waist() },
        figure.beside(Side::Right),
    ];
    Path { points, leaves: Direction::Down, arrives: Direction::Left }
}

/// Only compact figures are folded, so the two have their waists in one row.
fn along_chain(source: &Figure, target: &Figure) -> Path {
    let points = vec![source.beside(Side::Right), target.beside(Side::Left)];
    Path { points, leaves: Direction::Right, arrives: Direction::Right }
}

fn through_links(layers: &Layers, ports: &Ports, figures: &[Figure], corners: &Corners, links: Ends<LinkId>) -> Path {
    let Ends { upper, lower } = Ends::from_fn(|end| tip(layers, ports, figures, links[end], end));
    let mut points = upper.points;
    points.extend(corners[links.upper..=links.lower].iter().flatten());
    points.extend(lower.points.iter().rev());
    if layers.links[links.upper].is_back {
        points.reverse();
        Path { points, leaves: lower.outward, arrives: upper.outward.opposite() }
    } else {
        Path { points, leaves: upper.outward, arrives: lower.outward.opposite() }
    }
}

/// How a link meets its figure.
struct Tip {
    /// From the figure outwards.
    points: Vec<Position>,
    outward: Direction,
}

fn tip(layers: &Layers, ports: &Ports, figures: &[Figure], link: LinkId, end: End) -> Tip {
    let vertex = layers.links[link].vertices[end].expect("an edge ends at a vertex");
    let figure = &figures[vertex as usize];
    let port = ports.ends[link][end];
    let in_row = |y: i32| Position { x: port.x, y };
    match (port.stub, end) {
        (None, End::Upper) => Tip { points: vec![in_row(figure.y + figure.height)], outward: Direction::Down },
        (None, End::Lower) => Tip { points: vec![in_row(figure.y - 1)], outward: Direction::Up },
        (Some(side), _) => Tip { points: vec![figure.beside(side), in_row(figure.waist())], outward: side.outward() },
    }
}

/// A label stands next to the first cell of its line: within a stub, and on the right of a vertical line.
fn label_beside(first: Position, leaves: Direction, text: String) -> Label {
    let x = if leaves == Direction::Left { first.x - columns(&text) } else { first.x + 1 };
    Label { text, start: Position { x, y: first.y }, course: leaves }
}

/// Moves the drawing sideways, and returns its width.
fn start_at_column_zero(figures: &mut [Figure], lines: &mut [Line]) -> i32 {
    let of_lines = lines.iter().flat_map(|line| &line.points).map(|point| point.x);
    let columns = of_lines.chain(figures.iter().flat_map(|figure| [figure.x, figure.right()]));
    let left = columns.clone().min().expect("a graph has a root");
    let right = columns.max().expect("a graph has a root");
    for figure in figures {
        figure.x -= left;
    }
    for line in lines {
        line.move_by(Position { x: -left, y: 0 });
    }
    right - left + 1
}
