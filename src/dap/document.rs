//! The source as the client knows it: its path, its lines and columns, and the place that a line stands for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::client::Conventions;
use crate::algorithm::{Algorithm, Form, VertexId};
use crate::debugger::Debugger;
use crate::load::{File, example_name};
use crate::session::is_same_file;
use crate::syntax::Span;

/// A source as the client names it.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub struct SourceName {
    path: Option<String>,
    source_reference: Option<u32>,
}

impl SourceName {
    /// `None` if it names a text that the adapter has.
    pub fn file(&self) -> Option<PathBuf> {
        self.path.as_deref().filter(|_| self.source_reference.unwrap_or(0) == 0).map(read_path)
    }
}

pub struct Document {
    algorithm: Arc<Algorithm>,
    /// Set if that file has the text. Otherwise the client must ask for it, as it must for a chart.
    path: Option<PathBuf>,
    /// A client may keep the text of a reference, so each reload has another.
    reference: u32,
    /// The text that the file has had since, which the client's lines are then counted in.
    edited: Option<String>,
}

/// Where a breakpoint on some line goes.
pub struct Site {
    pub place: String,
    pub line: usize,
}

/// A path, or a `file:` URI.
pub fn read_path(text: &str) -> PathBuf {
    let Some(escaped) = text.strip_prefix("file://") else { return text.into() };
    let mut pieces = escaped.strip_prefix("localhost").unwrap_or(escaped).split('%');
    let mut bytes: Vec<u8> = pieces.next().unwrap_or_default().into();
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    let path = String::from_utf8_lossy(&bytes);
    // A drive comes after a slash.
    path.strip_prefix('/').filter(|_| cfg!(windows)).unwrap_or(&path).into()
}

fn uri(path: &Path) -> String {
    let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    let escaped = |byte: u8| {
        if byte.is_ascii_alphanumeric() || b"/-._~:".contains(&byte) {
            char::from(byte).into()
        } else {
            format!("%{byte:02X}")
        }
    };
    format!("file:///{}", text.trim_start_matches('/').bytes().map(escaped).collect::<String>())
}

impl Document {
    pub fn of(debugger: &Debugger) -> Document {
        let algorithm = debugger.algorithm();
        let has_text = |path: &&Path| {
            example_name(path).is_none()
                && path.is_file()
                && File::read(path).is_ok_and(|file| file.text == algorithm.source.text)
        };
        let path = debugger.source_path().filter(has_text).and_then(|path| std::path::absolute(path).ok());
        Document { algorithm, path, reference: 1, edited: None }
    }

    /// Call it after a command that may have reloaded the source.
    pub fn follow(&mut self, debugger: &Debugger) {
        if !Arc::ptr_eq(&self.algorithm, &debugger.algorithm()) {
            *self = Document { reference: self.reference + 1, ..Document::of(debugger) };
        }
    }

    pub fn text(&self) -> &str {
        &self.algorithm.source.text
    }

    pub fn look_for_edits(&mut self) {
        let saved = self.path.as_deref().and_then(|path| File::read_promptly(path).ok());
        self.edited = saved.map(|file| file.text).filter(|text| text != self.text());
    }

    /// Whether the file had something else on this line when it was last looked at. Lines count from 1.
    pub fn is_edited(&self, line: usize) -> bool {
        let index = line.saturating_sub(1);
        self.edited.as_ref().is_some_and(|edited| edited.lines().nth(index) != self.text().lines().nth(index))
    }

    /// Whether a reload has replaced the text of this `sourceReference`.
    pub fn has_replaced(&self, reference: u32) -> bool {
        (1..self.reference).contains(&reference)
    }

    pub fn is_named(&self, name: &SourceName) -> bool {
        match name.file() {
            Some(file) => self.path.as_ref().is_some_and(|path| *path == file || is_same_file(path, &file)),
            None => name.source_reference == Some(self.reference),
        }
    }

    /// As the protocol's `Source`.
    pub fn describe(&self, conventions: &Conventions) -> Json {
        match &self.path {
            Some(path) => json!({
                "name": path.file_name().unwrap_or_default().to_string_lossy(),
                "path": if conventions.wants_uris() { uri(path) } else { path.to_string_lossy().into() },
            }),
            None => json!({
                "name": format!("{}.palg", self.algorithm.name),
                "sourceReference": self.reference,
                "origin": self.algorithm.source.name,
            }),
        }
    }

    /// The statement of a program. In a graph it is the symbol's definition, or else where the vertex is first named.
    fn span(&self, vertex: VertexId) -> Span {
        let definition = self.algorithm.symbol(vertex).definition.filter(|_| self.algorithm.form() == Form::Graph);
        definition.unwrap_or(self.algorithm.graph[vertex].span)
    }

    /// Counted from 1.
    pub fn line(&self, vertex: VertexId) -> usize {
        self.algorithm.source.line_of(self.span(vertex).start)
    }

    /// How many UTF-16 units of its line come before it.
    pub fn indent(&self, vertex: VertexId) -> usize {
        let before = self.text().get(..self.span(vertex).start as usize).unwrap_or_default();
        before.rsplit('\n').next().unwrap_or_default().encode_utf16().count()
    }

    /// That of the line, or of the next line that has one.
    pub fn site(&self, line: usize) -> Option<Site> {
        let Algorithm { graph, source, .. } = &*self.algorithm;
        if self.algorithm.form() != Form::Graph {
            let lines = graph.program_places().filter_map(|place| place.parse::<usize>().ok());
            return lines.filter(|&each| each >= line).min().map(|line| Site { place: line.to_string(), line });
        }
        let definitions = graph.ids().filter_map(|vertex| {
            Some((self.algorithm.symbol(vertex).definition?, vertex, graph[vertex].symbol_name().to_string()))
        });
        let exact = |name: &str| if name.contains('@') { name.into() } else { format!("{name}@") };
        let mentions = graph.ids().map(|vertex| (graph[vertex].span, vertex, exact(&graph[vertex].name)));
        let ahead = definitions.chain(mentions).filter(|(span, ..)| source.line_of(span.end.saturating_sub(1)) >= line);
        let (_, vertex, place) = ahead.min_by_key(|(span, ..)| span.start)?;
        Some(Site { place, line: self.line(vertex) })
    }
}
