//! One node and its successors and nothing else, for a window that is too small for the statements around them.
//!
//! ```text
//! < if n > 0 >
//!   ├─yes─▶[ n := n - 1 ]
//!   ╰─no──▶( return n )
//! ```

use super::plan::{NodeId, Plan};
use super::text::{self, Measure, Overflow};
use super::{Room, Style};
use crate::algorithm::{Algorithm, VertexId};
use crate::diagram::figure::columns;
use crate::diagram::geometry::{Direction, Position};
use crate::diagram::{Counts, Diagram, Figure, Form, Label, Line};
use crate::sort::Sort;

/// The column of the line that leaves the node.
const TRUNK: i32 = 2;
/// The widest outline of a compact figure with its blanks, and the column that may make its width odd.
const AROUND_TEXT: i32 = 7;

/// One row for each.
fn row(algorithm: &Algorithm, plan: &Plan, node: NodeId, at: Position, room: Room) -> Figure {
    let style = Style { form: Form::Compact, counts: Counts::Beside };
    let width = (room.width - at.x - AROUND_TEXT).clamp(1, super::fit::WIDEST_TEXT);
    let figure = text::figure(algorithm, &plan.nodes[node], style, Measure { width, overflow: Overflow::Cut });
    Figure { x: at.x, y: at.y, ..figure }
}

/// It has as many successors as there are rows for, and first those among `preferred`.
pub fn close_up(algorithm: &Algorithm, plan: &Plan, focus: NodeId, preferred: &[NodeId], room: Room) -> Diagram {
    let mut edges: Vec<_> = plan.nodes[focus].edges.iter().filter(|edge| edge.to != focus).collect();
    edges.order_by(|edge| !preferred.contains(&edge.to));
    edges.truncate((room.height - 1).max(0) as usize);
    edges.order_by(|edge| edge.to);
    let caption = |caption: &Option<String>| {
        caption.as_ref().filter(|_| room.width > 3 * AROUND_TEXT).map(|text| text::cut_caption(text, room.width / 4))
    };
    let widest = edges.iter().filter_map(|edge| caption(&edge.caption)).map(|text| columns(&text) + 2).max();
    let arrowhead = TRUNK + 1 + widest.unwrap_or(0);

    let mut nodes: Vec<NodeId> = edges.iter().map(|edge| edge.to).chain([focus]).collect();
    nodes.order();
    let id_of = |node: NodeId| nodes.partition_point(|&other| other < node) as VertexId;
    let mut figures = vec![(focus, row(algorithm, plan, focus, Position { x: 0, y: 0 }, room))];
    let mut lines = vec![];
    for (y, edge) in (1..).zip(edges) {
        figures.push((edge.to, row(algorithm, plan, edge.to, Position { x: arrowhead + 1, y }, room)));
        let mut points = [(TRUNK, 1), (TRUNK, y), (arrowhead, y)].map(Position::from).to_vec();
        points.dedup();
        let start = Position { x: TRUNK + 2, y };
        let label = caption(&edge.caption).map(|text| Label { text, start, course: Direction::Right });
        let (from, to) = (id_of(focus), id_of(edge.to));
        lines.push(Line { from, to, points, leaves: Direction::Down, arrives: Direction::Right, label });
    }
    figures.order_by(|(node, _)| *node);
    let figures: Vec<Figure> = figures.into_iter().map(|(_, figure)| figure).collect();
    let width = figures.iter().map(|figure| figure.right() + 1).max().expect("it has the focus");
    Diagram { height: figures.len() as i32, figures, lines, width }
}
