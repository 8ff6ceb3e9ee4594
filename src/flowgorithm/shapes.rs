//! What messages call the shapes of a chart.

use std::sync::Arc;

use roxmltree::Node;
use typed_index_collections::TiVec;

use crate::index::index_type;
use crate::syntax::{Code, Diagnostic, Origin, Span};
use crate::value::{escape_controls, shorten};

index_type! {
    /// Of a shape or of a function's heading, in the order of the chart.
    pub struct ShapeId;
}

/// Each has the span of its shape, or the default one if it is about the whole chart.
pub type Errors = Vec<Diagnostic>;

/// Characters of a name or of a shape's text that a message quotes.
const QUOTED: usize = 48;

impl ShapeId {
    /// Until there is text to point into, a diagnostic has this span.
    fn span(self) -> Span {
        let start = self.index() as u32 + 1;
        Span { start, end: start + 1 }
    }

    /// The inverse of `span`.
    pub fn at(span: Span) -> ShapeId {
        (span.start as usize - 1).into()
    }

    pub fn diagnostic(self, code: Code, message: impl AsRef<str>) -> Diagnostic {
        Diagnostic::new(code, self.span(), message)
    }
}

struct Shape {
    place: Arc<str>,
    line: usize,
}

#[derive(Default)]
pub struct Shapes(TiVec<ShapeId, Shape>);

impl Shapes {
    pub fn add_heading(&mut self, function: &str, line: usize) -> ShapeId {
        self.0.push_and_get_key(Shape { place: format!("function {}", quoted(function)).into(), line })
    }

    /// `number` counts the shapes of the function from 1.
    pub fn add(&mut self, function: &str, number: usize, node: Node, line: usize) -> ShapeId {
        let place = format!("function {}, shape {number} ({})", quoted(function), quoted(&caption(node)));
        self.0.push_and_get_key(Shape { place: place.into(), line })
    }

    pub fn origin(&self, shape: ShapeId, span: Span) -> Origin {
        Origin { span, place: self.0[shape].place.clone(), line: self.0[shape].line }
    }

    /// The origins for the diagnostics of a chart that has no converted text.
    pub fn by_own_spans(&self) -> Vec<Origin> {
        self.0.keys().map(|shape| self.origin(shape, shape.span())).collect()
    }
}

fn quoted(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().take(QUOTED).collect();
    escape_controls(&shorten(&words.join(" "), QUOTED))
}

/// The kind of a shape, and about what Flowgorithm writes in it.
fn caption(node: Node) -> String {
    let text = |name| node.attribute(name).unwrap_or("").trim();
    let kind = node.tag_name().name();
    let content = match kind {
        "declare" if !text("name").is_empty() => format!("{} {}", text("type"), text("name")),
        "assign" if !text("variable").is_empty() => format!("{} = {}", text("variable"), text("expression")),
        "for" if !text("variable").is_empty() => format!("{} = {} to {}", text("variable"), text("start"), text("end")),
        _ => format!("{} {}", text("variable"), text("expression")),
    };
    let mut letters = kind.chars();
    let capital: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{capital}{} {content}", letters.as_str())
}
