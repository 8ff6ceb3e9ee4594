//! A diagram as a LaTeX document.

use super::picture::{self, Text, TextKind};
use crate::diagram::Diagram;
use crate::diagram::geometry::Position;
use crate::interpretation::Role;

/// In points, as are the next two. TeX has no length above 16383 pt.
const LONGEST_SIDE: f64 = 16_000.0;
/// The size of a picture unit, unless the picture would then be too large.
const USUAL_UNIT: f64 = 0.55;
/// How much wider and higher than the picture the paper is.
const PAPER_SURPLUS: f64 = 12.0;

/// A whole document. The `tikzpicture` in it can be pasted into another. Needs a diagram of boxes, with or without
/// bodies.
pub fn tikz(diagram: &Diagram) -> Vec<String> {
    let (width, height) = (f64::from(picture::width(diagram)), f64::from(picture::height(diagram)));
    let unit = (LONGEST_SIDE / width.max(height)).min(USUAL_UNIT);
    let paper_width = width * unit + PAPER_SURPLUS;
    let paper_height = height * unit + PAPER_SURPLUS;
    let mut lines = vec![
        r"\documentclass{article}".into(),
        format!(r"\usepackage[paperwidth={paper_width:.0}pt, paperheight={paper_height:.0}pt, margin=4pt]{{geometry}}"),
        r"\usepackage{tikz}".into(),
        r"\pagestyle{empty}".into(),
        r"\begin{document}\centering".into(),
        format!(r"\begin{{tikzpicture}}[x={unit:.4}pt, y=-{unit:.4}pt, >=stealth, font=\ttfamily\small]"),
        r"\ifdefined\Umathcode\def\uni#1#2{#1}\else\def\uni#1#2{{\tiny U+#2}}\fi".into(),
    ];
    for line in &diagram.lines {
        lines.push(format!(r"\draw[->] {};", path(&picture::polyline(line))));
    }
    for figure in &diagram.figures {
        let style = match figure.role {
            Role::Ini => "[rounded corners=7pt]",
            Role::Fin => "[rounded corners=7pt, double]",
            Role::Operation | Role::Predicate | Role::Inp | Role::Outp => "",
        };
        lines.push(format!(r"\draw{style} {} -- cycle;", path(&picture::polygon(figure))));
    }
    for Text { middle: Position { x, y }, content, kind } in picture::texts(diagram) {
        let style = match kind {
            TextKind::InFigure => "",
            TextKind::EdgeLabel => r"[font=\scriptsize]",
            TextKind::AcrossEdge => r"[font=\scriptsize, fill=white, inner sep=0pt]",
        };
        let content: String = content.chars().map(escape).collect();
        lines.push(format!(r"\node{style} at ({x},{y}) {{\strut {content}}};"));
    }
    lines.push(r"\end{tikzpicture}".into());
    lines.push(r"\end{document}".into());
    lines
}

fn path(points: &[Position]) -> String {
    points.iter().map(|Position { x, y }| format!("({x},{y})")).collect::<Vec<_>>().join(" -- ")
}

/// For pdflatex, which knows few letters beyond Latin-1 and stops at any other.
fn escape(c: char) -> String {
    let is_known_letter = ('À'..='ÿ').contains(&c) && !"Ðð×÷Þþ".contains(c);
    match c {
        ' ' => "~".into(),
        '…' => "\\ldots{}".into(),
        _ if c.is_ascii_alphanumeric() || c == '@' || is_known_letter => c.to_string(),
        _ if c.is_ascii() => format!("\\symbol{{{}}}", c as u32),
        _ => format!("\\uni{{{c}}}{{{:04X}}}", c as u32),
    }
}
