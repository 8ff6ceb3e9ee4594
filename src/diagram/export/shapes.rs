//! A diagram as data, for a program that draws it and marks a run in it. The units are those of the SVG.

use serde::Serialize;

use super::picture::{self, TextKind};
use crate::algorithm::VertexId;
use crate::diagram::geometry::Position;
use crate::diagram::{Diagram, Figure, Line, Point};
use crate::interpretation::Role;

#[derive(Serialize)]
pub struct Shapes {
    width: i32,
    height: i32,
    figures: Vec<Outline>,
    edges: Vec<Edge>,
    texts: Vec<Text>,
}

#[derive(Serialize)]
struct Outline {
    vertices: Vec<VertexId>,
    role: &'static str,
    corners: Vec<Point>,
}

/// Between the figures with these indexes.
#[derive(Serialize)]
struct Edge {
    from: u32,
    to: u32,
    points: Vec<Point>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Text {
    middle: Point,
    text: String,
    is_label: bool,
}

fn point(Position { x, y }: Position) -> Point {
    (x, y)
}

fn outline(figure: &Figure) -> Outline {
    Outline {
        vertices: figure.vertices.clone().collect(),
        role: match figure.role {
            Role::Ini | Role::Fin => "terminal",
            Role::Operation => "operation",
            Role::Predicate => "test",
            Role::Inp | Role::Outp => "exchange",
        },
        corners: picture::polygon(figure).into_iter().map(point).collect(),
    }
}

fn edge(line: &Line) -> Edge {
    Edge { from: line.from, to: line.to, points: picture::polyline(line).into_iter().map(point).collect() }
}

/// Needs a diagram of boxes, with or without bodies.
pub fn shapes(diagram: &Diagram) -> Shapes {
    let text = |text: picture::Text| Text {
        middle: point(text.middle),
        text: text.content.into(),
        is_label: matches!(text.kind, TextKind::EdgeLabel),
    };
    Shapes {
        width: picture::width(diagram),
        height: picture::height(diagram),
        figures: diagram.figures.iter().map(outline).collect(),
        edges: diagram.lines.iter().map(edge).collect(),
        texts: picture::texts(diagram).into_iter().map(text).collect(),
    }
}
