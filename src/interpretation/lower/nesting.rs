//! How the statements of a program lie within each other, which its edges alone do not tell. Vertices are numbered in
//! the order of the text, so those of a statement are a range.

use std::ops::Range;

use super::builder::Lowering;
use crate::interpretation::tree::SymbolId;
use crate::syntax::Span;

#[derive(Default)]
pub struct Nesting {
    /// Each comes after those within it.
    pub nests: Vec<Nest>,
    /// In the order of the text.
    pub openings: Vec<Opening<SymbolId>>,
}

pub struct Nest {
    pub kind: NestKind,
    pub vertices: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum NestKind {
    /// A statement with its blocks, or one case of a chain of `else if`.
    Statement,
    /// What a `while` or a `loop` repeats.
    Loop,
    /// What a `for` repeats. The vertex before it makes the first round.
    Rounds,
}

/// The first statement of an arm of an `either`. It has no vertex, since the step of the `either` makes it.
pub struct Opening<Target> {
    pub either: SymbolId,
    pub label: Option<Box<str>>,
    pub span: Span,
    pub leads_to: Target,
}

impl Nesting {
    /// For each `for`, the vertex that makes its rounds after the first.
    pub fn later_rounds(&self) -> impl Iterator<Item = usize> {
        self.nests.iter().filter(|nest| nest.kind == NestKind::Rounds).map(|nest| nest.vertices.start)
    }
}

impl Lowering<'_> {
    /// Of the vertices from number `first` to the latest.
    pub fn note_nest(&mut self, kind: NestKind, first: usize) {
        self.nests.push(Nest { kind, vertices: first..self.vertices.len() });
    }
}
