//! The graph in the formats of other tools. Names are only ever text there.

use super::{Diagram, Figure, Line, Point, answer_word};
use crate::algorithm::Algorithm;
use crate::interpretation::Role;

/// Names are letters, digits, `_` and `@`, so between double quotes they need no escape.
pub fn dot(algorithm: &Algorithm) -> Vec<String> {
    let graph = &algorithm.graph;
    let nodes = graph.ids().map(|vertex| {
        let shape = match graph[vertex].role {
            Role::Ini => "box, style=rounded",
            Role::Fin => "box, style=rounded, peripheries=2",
            Role::Operation => "box",
            Role::Predicate => "diamond",
            Role::Inp | Role::Outp => "parallelogram",
        };
        format!("  \"{0}\" [label=\"{0}\", shape={shape}];", graph[vertex].name)
    });
    let edges = graph.edges().map(|(from, to, label)| {
        let label = label.map_or(String::new(), |answer| format!(" [label=\"{}\"]", answer_word(answer)));
        format!("  \"{}\" -> \"{}\"{label};", graph[from].name, graph[to].name)
    });
    [format!("digraph \"{}\" {{", algorithm.name)].into_iter().chain(nodes).chain(edges).chain(["}".into()]).collect()
}

pub fn mermaid(algorithm: &Algorithm) -> Vec<String> {
    let graph = &algorithm.graph;
    let nodes = graph.ids().map(|vertex| {
        let (open, close) = match graph[vertex].role {
            Role::Ini => ("([", "])"),
            Role::Fin => ("(((", ")))"),
            Role::Operation => ("[", "]"),
            Role::Predicate => ("{", "}"),
            Role::Inp | Role::Outp => ("[/", "/]"),
        };
        // Labels are Markdown, in which `_a_` is emphasis and `a@b` may be a link.
        let name = &graph[vertex].name;
        let name = if name.starts_with('_') || name.contains("@_") { name.replace('_', "#95;") } else { name.clone() };
        format!("  v{vertex}{open}\"{name}\"{close}")
    });
    let edges = graph.edges().map(|(from, to, label)| {
        format!("  v{from} -->{} v{to}", label.map_or(String::new(), |answer| format!("|{}|", answer_word(answer))))
    });
    ["flowchart TD".to_string()].into_iter().chain(nodes).chain(edges).collect()
}

/// Picture units for a column and a row.
const CELL: Point = (10, 20);
/// From a figure's outer cells to its outline.
const INSET: i32 = 6;

fn middle((x, y): Point) -> Point {
    ((x + 1) * CELL.0 + CELL.0 / 2, (y + 1) * CELL.1 + CELL.1 / 2)
}

/// The corners of a figure's outline.
fn polygon(figure: &Figure) -> Vec<Point> {
    let ((left, top), (right, bottom)) =
        (middle((figure.x, figure.y)), middle((figure.x + figure.width - 1, figure.y + figure.height - 1)));
    let (top, bottom, waist, slant) = (top + INSET, bottom - INSET, middle((0, figure.waist())).1, 2 * CELL.0);
    match figure.role {
        Role::Predicate => {
            vec![
                (left, waist),
                (left + slant, top),
                (right - slant, top),
                (right, waist),
                (right - slant, bottom),
                (left + slant, bottom),
            ]
        }
        Role::Inp | Role::Outp => vec![(left + slant, top), (right, top), (right - slant, bottom), (left, bottom)],
        _ => vec![(left, top), (right, top), (right, bottom), (left, bottom)],
    }
}

/// The corners of an edge, from outline to outline.
fn polyline(line: &Line) -> Vec<Point> {
    let reach = |point: Point, (x, y): Point| (middle(point).0 + x * CELL.0, middle(point).1 + y * (CELL.1 + INSET));
    let first = reach(line.points[0], (-line.leaves.0, -line.leaves.1));
    let last = reach(line.points[line.points.len() - 1], line.arrives);
    [first].into_iter().chain(line.points.iter().map(|&point| middle(point))).chain([last]).collect()
}

/// Each text with its middle, and whether it is the label of an edge.
fn texts(diagram: &Diagram) -> impl Iterator<Item = (Point, &str, bool)> {
    let names = diagram.figures.iter().flat_map(|figure| {
        figure.text.iter().zip(1..).map(|(text, row)| (middle((figure.centre(), figure.y + row)), text.as_str(), false))
    });
    let labels = diagram.lines.iter().filter_map(|line| {
        let (answer, at) = line.label?;
        let ((x, y), word) = (middle(at), answer_word(answer));
        let lift = if line.leaves.1 == 0 { 10 } else { 12 * line.leaves.1 };
        Some(((x + (word.len() as i32 - 1) * CELL.0 / 2, y - lift), word, true))
    });
    names.chain(labels)
}

pub fn svg(algorithm: &Algorithm, diagram: &Diagram) -> Vec<String> {
    let escape = |text: &str| text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let list = |points: Vec<Point>| points.iter().map(|(x, y)| format!("{x},{y}")).collect::<Vec<_>>().join(" ");
    let (width, height) = ((diagram.width + 2) * CELL.0, (diagram.height + 2) * CELL.1);
    let mut lines = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#),
        format!("<title>{}</title>", escape(&algorithm.name)),
        r#"<defs><marker id="head" viewBox="0 0 10 10" refX="10" refY="5" markerWidth="7" markerHeight="7" orient="auto">"#.into(),
        r##"<path d="M0,1 L10,5 L0,9 z" fill="#333"/></marker></defs>"##.into(),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        r##"<g stroke="#333" stroke-width="1.4" stroke-linejoin="round" fill="none">"##.into(),
    ];
    lines.extend(
        diagram
            .lines
            .iter()
            .map(|line| format!(r#"<polyline points="{}" marker-end="url(#head)"/>"#, list(polyline(line)))),
    );
    lines.extend(diagram.figures.iter().map(|figure| {
        let (corners, fill) = (polygon(figure), ["#e3f2e1", "#e8f0fb", "#fdf3d8", "#f3e6f7", "#f3e6f7", "#e3f2e1"][figure.role as usize]);
        let [(x, y), (right, bottom)] = [corners[0], corners[2]];
        match figure.role {
            Role::Ini | Role::Fin => {
                let (width, height, stroke) = (right - x, bottom - y, if figure.role == Role::Fin { 3.0 } else { 1.4 });
                format!(r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="14" fill="{fill}" stroke-width="{stroke}"/>"#)
            }
            _ => format!(r#"<polygon points="{}" fill="{fill}"/>"#, list(corners)),
        }
    }));
    lines.push(r##"</g><g font-family="monospace" text-anchor="middle" fill="#111">"##.into());
    lines.extend(texts(diagram).map(|((x, y), text, is_label)| {
        format!(r#"<text x="{x}" y="{}" font-size="{}">{}</text>"#, y + 5, if is_label { 13 } else { 15 }, escape(text))
    }));
    lines.push("</g></svg>".into());
    lines
}

/// Text for pdflatex, which knows few letters beyond Latin-1 and stops at any other.
fn tex(text: &str) -> String {
    let escape = |c: char| match c {
        ' ' => "~".into(),
        '…' => "\\ldots{}".into(),
        _ if c.is_ascii_alphanumeric() || c == '@' || ('À'..='ÿ').contains(&c) && !"Ðð×÷Þþ".contains(c) => {
            c.to_string()
        }
        _ if c.is_ascii() => format!("\\symbol{{{}}}", c as u32),
        _ => format!("\\uni{{{c}}}{{{:04X}}}", c as u32),
    };
    text.chars().map(escape).collect()
}

/// A whole document. The `tikzpicture` in it can be pasted into another.
pub fn tikz(diagram: &Diagram) -> Vec<String> {
    let path = |points: Vec<Point>| points.iter().map(|(x, y)| format!("({x},{y})")).collect::<Vec<_>>().join(" -- ");
    // TeX has no length above 16383 pt.
    let size = [(diagram.width + 2) * CELL.0, (diagram.height + 2) * CELL.1].map(f64::from);
    let unit = (16_000.0 / size[0].max(size[1])).min(0.55);
    let [width, height] = size.map(|length| length * unit + 12.0);
    let mut lines = vec![
        r"\documentclass{article}".into(),
        format!(r"\usepackage[paperwidth={width:.0}pt, paperheight={height:.0}pt, margin=4pt]{{geometry}}"),
        r"\usepackage{tikz}".into(),
        r"\pagestyle{empty}".into(),
        r"\begin{document}\centering".into(),
        format!(r"\begin{{tikzpicture}}[x={unit:.4}pt, y=-{unit:.4}pt, >=stealth, font=\ttfamily\small]"),
        r"\ifdefined\Umathcode\def\uni#1#2{#1}\else\def\uni#1#2{{\tiny U+#2}}\fi".into(),
    ];
    lines.extend(diagram.lines.iter().map(|line| format!(r"\draw[->] {};", path(polyline(line)))));
    lines.extend(diagram.figures.iter().map(|figure| {
        let style = match figure.role {
            Role::Ini => "[rounded corners=7pt]",
            Role::Fin => "[rounded corners=7pt, double]",
            _ => "",
        };
        format!(r"\draw{style} {} -- cycle;", path(polygon(figure)))
    }));
    lines.extend(texts(diagram).map(|((x, y), text, is_label)| {
        format!(r"\node{} at ({x},{y}) {{\strut {}}};", if is_label { r"[font=\scriptsize]" } else { "" }, tex(text))
    }));
    lines.extend([r"\end{tikzpicture}".into(), r"\end{document}".into()]);
    lines
}
