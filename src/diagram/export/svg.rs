//! A diagram as an SVG picture.

use super::picture::{self, Frame, Text, TextKind};
use crate::algorithm::Algorithm;
use crate::diagram::geometry::Position;
use crate::diagram::{Diagram, Figure};
use crate::interpretation::Role;

/// From the middle of a text down to its baseline.
const BASELINE: i32 = 5;

const PREAMBLE: [&str; 4] = [
    r#"<defs><marker id="head" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="7" markerHeight="7" orient="auto">"#,
    r##"<path d="M0,1 L10,5 L0,9 z" fill="#333"/></marker></defs>"##,
    r#"<rect width="100%" height="100%" fill="white"/>"#,
    r##"<g stroke="#333" stroke-width="1.4" stroke-linejoin="round" fill="none">"##,
];

/// Needs a diagram of boxes, with or without bodies.
pub fn svg(algorithm: &Algorithm, diagram: &Diagram) -> Vec<String> {
    let (width, height) = (picture::width(diagram), picture::height(diagram));
    let size = format!(r#"width="{width}" height="{height}" viewBox="0 0 {width} {height}""#);
    let mut lines = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size}>"#),
        format!("<title>{}</title>", escape(&algorithm.name)),
    ];
    lines.extend(PREAMBLE.map(String::from));
    for line in &diagram.lines {
        lines.push(format!(r#"<polyline points="{}" marker-end="url(#head)"/>"#, points(&picture::polyline(line))));
    }
    lines.extend(diagram.figures.iter().map(outline));
    lines.push(r##"</g><g font-family="monospace" text-anchor="middle" fill="#111">"##.into());
    lines.extend(picture::texts(diagram).iter().map(text));
    lines.push("</g></svg>".into());
    lines
}

fn outline(figure: &Figure) -> String {
    let rounded = |fill: &str, stroke: &str| {
        let Frame { left, top, right, bottom } = picture::frame(figure);
        let place = format!(r#"x="{left}" y="{top}" width="{}" height="{}""#, right - left, bottom - top);
        format!(r#"<rect {place} rx="14" fill="{fill}" stroke-width="{stroke}"/>"#)
    };
    let angular = |fill: &str| format!(r#"<polygon points="{}" fill="{fill}"/>"#, points(&picture::polygon(figure)));
    match figure.role {
        Role::Ini => rounded("#e3f2e1", "1.4"),
        Role::Fin => rounded("#e3f2e1", "3"),
        Role::Operation => angular("#e8f0fb"),
        Role::Predicate => angular("#fdf3d8"),
        Role::Inp | Role::Outp => angular("#f3e6f7"),
    }
}

fn text(text: &Text) -> String {
    let (size, halo) = match text.kind {
        TextKind::InFigure => (15, ""),
        TextKind::EdgeLabel => (13, ""),
        TextKind::AcrossEdge => {
            (13, r#" stroke="white" stroke-width="10" stroke-linejoin="round" paint-order="stroke""#)
        }
    };
    let Position { x, y } = text.middle;
    format!(r#"<text x="{x}" y="{}" font-size="{size}"{halo}>{}</text>"#, y + BASELINE, escape(text.content))
}

fn points(points: &[Position]) -> String {
    points.iter().map(|Position { x, y }| format!("{x},{y}")).collect::<Vec<_>>().join(" ")
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
