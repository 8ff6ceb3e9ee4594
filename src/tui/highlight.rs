//! A line of source in colour.

use std::ops::Range;

use ratatui::style::Style;
use ratatui::text::Span;

use super::text::span;
use super::theme;

use crate::value::{escape_controls, shorten};
use crate::words::{Lexeme, lexemes};

const LINE_WIDTH: usize = 400;

fn drawable(text: &str) -> String {
    escape_controls(&shorten(text, LINE_WIDTH).replace('\t', "    "))
}

pub fn highlighted(line: &str, base: Style) -> Vec<Span<'static>> {
    let style = |lexeme| match lexeme {
        Lexeme::Keyword => theme::PENDING.not_bold(),
        Lexeme::Literal => theme::OUTPUT.not_bold(),
        Lexeme::Comment => theme::FAINT,
        Lexeme::Other => base,
    };
    lexemes(&drawable(line)).into_iter().map(|(lexeme, text)| span(text, style(lexeme))).collect()
}

/// A line of a program, with some of its bytes set apart. The range may reach beyond it.
pub fn with_marked(line: &str, marked: Range<usize>) -> Vec<Span<'static>> {
    let drawn_offset = |offset: usize| drawable(&line[..line.floor_char_boundary(offset)]).len();
    let marked = drawn_offset(marked.start)..drawn_offset(marked.end);
    let mut spans = highlighted(line, theme::PLAIN);
    let mut offset = 0;
    for part in &mut spans {
        if marked.contains(&offset) {
            part.style = part.style.bold().underlined();
        }
        offset += part.content.len();
    }
    spans
}
