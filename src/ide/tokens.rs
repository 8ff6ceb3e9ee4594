//! The tokens of a text, with the brackets and the item that each is in.

use std::ops::Range;
use std::sync::Arc;

use crate::syntax::ast::File;
use crate::syntax::{Lexed, Source, Span, Token as T};

pub struct Tokens {
    pub source: Arc<Source>,
    kinds: Vec<T>,
    spans: Vec<Span>,
    /// The brackets that are open in its item. Those of a bracket do not count itself.
    depths: Vec<u16>,
    /// The tokens of each, in order. None is empty.
    pub items: Vec<Range<usize>>,
}

impl Tokens {
    /// A text that passes a limit has neither, and gets no tokens.
    pub fn new(source: Arc<Source>, file: Option<&File>, lexed: Option<Lexed>) -> Tokens {
        let (kinds, spans) = lexed.map(|lexed| (lexed.tokens, lexed.spans)).unwrap_or_default();
        let mut tokens = Tokens { depths: vec![0; kinds.len()], source, kinds, spans, items: vec![] };
        let items = file.iter().flat_map(|file| &file.items).map(|item| tokens.within(item.span));
        tokens.items = items.filter(|item| !item.is_empty()).collect();
        for item in &tokens.items {
            let mut depth = 0u16;
            for at in item.clone() {
                depth = depth.saturating_sub(tokens.kinds[at].closes().into());
                tokens.depths[at] = depth;
                depth = depth.saturating_add(tokens.kinds[at].opens().into());
            }
        }
        tokens
    }

    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    pub fn kind(&self, at: usize) -> Option<T> {
        self.kinds.get(at).copied()
    }

    pub fn kind_before(&self, at: usize) -> Option<T> {
        self.kind(at.checked_sub(1)?)
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.kind(at).is_some_and(T::is_name)
    }

    /// Whether it is a name, or a number that serves as a tag.
    pub fn is_word(&self, at: usize) -> bool {
        self.is_name(at) || self.kind(at) == Some(T::Integer) && self.kind_before(at) == Some(T::Tag)
    }

    /// Empty past the last token.
    pub fn text(&self, at: usize) -> &str {
        self.spans.get(at).map_or("", |&span| self.source.slice(span))
    }

    pub fn text_before(&self, at: usize) -> &str {
        at.checked_sub(1).map_or("", |before| self.text(before))
    }

    pub fn span(&self, at: usize) -> Span {
        self.spans[at]
    }

    /// Needs at least one token.
    pub fn span_of(&self, tokens: &Range<usize>) -> Span {
        self.spans[tokens.start].to(self.spans[tokens.end - 1])
    }

    pub fn depth(&self, at: usize) -> u16 {
        self.depths[at]
    }

    /// The innermost bracket of its item that is open at a token.
    pub fn opener(&self, at: usize) -> Option<usize> {
        (self.item_around(at).start..at).rev().find(|&before| self.depths[before] < self.depths[at])
    }

    pub fn line(&self, at: usize) -> usize {
        self.source.line_of(self.spans[at].start)
    }

    pub fn starts_line(&self, at: usize) -> bool {
        at == 0 || self.line(at - 1) < self.line(at)
    }

    /// Those that start in a span.
    pub fn within(&self, span: Span) -> Range<usize> {
        let first_from = |byte| self.spans.partition_point(|token| token.start < byte);
        first_from(span.start)..first_from(span.end)
    }

    pub fn first_name_in(&self, span: Span) -> Option<usize> {
        self.within(span).find(|&at| self.is_name(at))
    }

    /// The word that has this byte, or else the one that ends before it.
    pub fn word_at(&self, byte: u32) -> Option<usize> {
        let started = self.spans.partition_point(|token| token.start <= byte);
        (started.saturating_sub(2)..started).rev().find(|&at| self.is_word(at) && byte <= self.spans[at].end)
    }

    /// The tokens of the item that a token is in.
    pub fn item_around(&self, at: usize) -> Range<usize> {
        let item = self.items.get(self.items.partition_point(|item| item.end <= at));
        item.filter(|item| item.contains(&at)).cloned().unwrap_or(at..at + 1)
    }

    /// The word that says what an item is, which may follow `fair` or `strongly fair`.
    pub fn keyword_of(&self, item: &Range<usize>) -> usize {
        let first = item.start + usize::from(self.text(item.start) == "strongly" && item.len() > 1);
        let is_fair_process = self.text(first) == "fair" && self.text(first + 1) == "process" && first + 1 < item.end;
        first + usize::from(is_fair_process)
    }

    /// That word, of the item that a token is in.
    pub fn keyword_around(&self, at: usize) -> &str {
        self.text(self.keyword_of(&self.item_around(at)))
    }
}
