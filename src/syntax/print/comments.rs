//! Comments and empty lines, which a tree does not hold.

use std::collections::BTreeMap;

use crate::syntax::Span;

/// A place between statements. A statement or an item is known by its span, so those with comments need their own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Anchor {
    Before(Span),
    /// Above the closing brace of a block of `owner`. Its blocks count from 0, in the order of the text.
    EndOfBlock {
        owner: Span,
        block: usize,
    },
}

#[derive(Clone, PartialEq)]
pub enum Line {
    /// What follows the `#`. It has no line end.
    Comment(String),
    Empty,
}

impl Line {
    pub fn text(&self) -> String {
        match self {
            Line::Comment(text) => format!("#{}", text.trim_end()),
            Line::Empty => String::new(),
        }
    }
}

#[derive(Default)]
pub struct Comments(BTreeMap<Anchor, Vec<Line>>);

impl Comments {
    /// Below those that are there.
    pub fn add(&mut self, anchor: Anchor, lines: Vec<Line>) {
        if !lines.is_empty() {
            self.0.entry(anchor).or_default().extend(lines);
        }
    }

    pub fn at(&self, anchor: Anchor) -> &[Line] {
        self.0.get(&anchor).map_or(&[], Vec::as_slice)
    }
}
