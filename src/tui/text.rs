//! Putting text into an area, with nothing ever drawn outside it.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::theme;
use crate::value::shorten;

const NO_BREAK: char = '\u{a0}';

pub fn span(text: impl Into<String>, style: Style) -> Span<'static> {
    Span::styled(text.into(), style)
}

/// The text, cut or filled with spaces to `width` cells.
pub fn padded(text: &str, width: usize) -> String {
    let text = shorten(text, width.max(1));
    let filling = " ".repeat(width.saturating_sub(text.width()));
    text + &filling
}

/// Row `index` of an area; empty if there is none.
pub fn row(area: Rect, index: usize) -> Rect {
    if index < area.height.into() { Rect { y: area.y + index as u16, height: 1, ..area } } else { Rect::ZERO }
}

/// The left half of an area and the right one, which gets an odd column.
pub fn halves(area: Rect) -> [Rect; 2] {
    let left = Rect { width: area.width / 2, ..area };
    [left, Rect { x: left.right(), width: area.width - left.width, ..area }]
}

/// What lies between a screen's header and its key bar.
pub fn body(screen: Rect) -> Rect {
    Rect { y: 1, height: screen.height.saturating_sub(2), ..screen }.intersection(screen)
}

/// The last row of a screen, unless the header has it.
pub fn bar(screen: Rect) -> Rect {
    row(screen, usize::from(screen.height).saturating_sub(1).max(1))
}

/// Draws a line at the top of an area, with `…` if it is cut.
pub fn put(buffer: &mut Buffer, area: Rect, line: impl Into<Line<'static>>) {
    let area = area.intersection(buffer.area);
    if area.is_empty() {
        return;
    }
    let line = line.into();
    buffer.set_line(area.x, area.y, &line, area.width);
    if line.width() > area.width.into() {
        let last = area.right() - 1;
        let is_under_wide = last > area.x && buffer[(last - 1, area.y)].symbol().width() > 1;
        buffer[(last - u16::from(is_under_wide), area.y)].set_symbol("…");
    }
}

pub fn put_right(buffer: &mut Buffer, area: Rect, line: impl Into<Line<'static>>) {
    let line = line.into();
    let width = line.width().min(area.width.into()) as u16;
    put(buffer, Rect { x: area.right() - width, width, ..area }, line);
}

/// Draws as many lines as the area has rows.
pub fn put_lines(buffer: &mut Buffer, area: Rect, lines: impl IntoIterator<Item = Line<'static>>) {
    for (index, line) in lines.into_iter().take(area.height.into()).enumerate() {
        put(buffer, row(area, index), line);
    }
}

/// Breaks styled text at spaces, and inside words that are too long. Later lines are indented.
/// There is always at least one line.
pub fn wrap(spans: Vec<Span<'static>>, width: usize, indent: usize) -> Vec<Line<'static>> {
    let indent = indent.min(width / 2);
    let mut lines = vec![];
    let mut line = Line::default();
    let mut used = 0;
    // A word may have several styles.
    let letters: Vec<(char, Style)> =
        spans.iter().flat_map(|part| part.content.chars().map(|c| (c, part.style))).collect();
    let width_of = |c: char| c.width().unwrap_or(0);
    for word in letters.split_inclusive(|&(c, _)| c == ' ') {
        let word_width: usize = word.iter().filter(|(c, _)| *c != ' ').map(|&(c, _)| width_of(c)).sum();
        let fits_a_line = word_width + indent <= width;
        for (index, &(c, style)) in word.iter().enumerate() {
            let needed = if index == 0 && fits_a_line { word_width } else { width_of(c) };
            if c != ' ' && used > indent && used + needed > width {
                lines.push(std::mem::replace(&mut line, Line::from(" ".repeat(indent))));
                used = indent;
            }
            if c != ' ' || used < width {
                append(&mut line, c, style);
            }
            used += width_of(c);
        }
    }
    lines.push(line);
    lines
}

/// For `wrap`, which then breaks only after a comma or a semicolon, and in a clause that is wider than `width`.
pub fn with_clauses_whole(text: &str, width: usize) -> String {
    let clauses = text.split_inclusive(", ").flat_map(|part| part.split_inclusive("; "));
    let joined = |clause: &str| match clause.trim_end() {
        words if words.width() <= width => words.replace(' ', &NO_BREAK.to_string()) + &clause[words.len()..],
        _ => clause.into(),
    };
    clauses.map(joined).collect()
}

fn append(line: &mut Line<'static>, c: char, style: Style) {
    let c = if c == NO_BREAK { ' ' } else { c };
    match line.spans.last_mut() {
        Some(last) if last.style == style => last.content.to_mut().push(c),
        _ => line.spans.push(span(c, style)),
    }
}

/// The first row to show so that `wanted` is in view, moving as little as possible from `top`.
pub fn scroll_to(top: usize, wanted: Range<usize>, height: usize, total: usize) -> usize {
    top.max(wanted.end.saturating_sub(height)).min(wanted.start).min(total.saturating_sub(height))
}

/// A selection among `count` things, moved and stopped at either end.
pub fn moved(index: usize, by: isize, count: usize) -> usize {
    index.saturating_add_signed(by).min(count.saturating_sub(1))
}

pub fn clear(buffer: &mut Buffer, area: Rect) {
    let area = area.intersection(buffer.area);
    for position in area.positions() {
        buffer[position].reset();
    }
    if area.x == 0 || area.width == 0 {
        return;
    }
    // A wide character just outside would cover the first column.
    for y in area.top()..area.bottom() {
        if buffer[(area.x - 1, y)].symbol().width() > 1 {
            buffer[(area.x - 1, y)].reset();
        }
    }
}

/// The title of a frame, which shows whether keys go there.
#[derive(Clone, Copy)]
pub enum Title<'a> {
    Plain(&'a str),
    Focused(&'a str),
}

/// Draws a frame, and returns the area inside its margins. It joins a frame that ends on its first row.
pub fn frame(buffer: &mut Buffer, area: Rect, title: Title) -> Rect {
    let area = area.intersection(buffer.area);
    if area.width < 4 || area.height < 2 {
        return Rect::ZERO;
    }
    let across = "─".repeat(usize::from(area.width) - 2);
    let joins = buffer[(area.x, area.y)].symbol() == "╰";
    let top = if joins { format!("├{across}┤") } else { format!("╭{across}╮") };
    clear(buffer, row(area, 0));
    put(buffer, area, span(top, theme::FAINT));
    for y in area.y + 1..area.bottom() - 1 {
        for x in [area.x, area.right() - 1] {
            put(buffer, Rect::new(x, y, 1, 1), span("│", theme::FAINT));
        }
    }
    put(buffer, row(area, usize::from(area.height) - 1), span(format!("╰{across}╯"), theme::FAINT));
    let (title, style) = match title {
        Title::Plain(title) => (title, theme::BOLD.fg(Color::Reset)),
        Title::Focused(title) => (title, theme::SELECTED),
    };
    put(buffer, Rect { x: area.x + 1, width: area.width - 2, ..area }, span(format!(" {title} "), style));
    Rect::new(area.x + 2, area.y + 1, area.width - 4, area.height - 2)
}

/// Where a frame has rows that are out of sight.
pub struct More {
    pub above: bool,
    pub below: bool,
}

impl More {
    /// Draws arrows on the right border of the frame around `inside`.
    pub fn draw(self, buffer: &mut Buffer, inside: Rect) {
        let mut mark = |index: usize, sign: &str| {
            let at = row(inside, index);
            if !at.is_empty() {
                put(buffer, Rect { x: at.right() + 1, width: 1, ..at }, span(sign, theme::CURRENT));
            }
        };
        if self.above {
            mark(0, "▴");
        }
        if self.below {
            mark(usize::from(inside.height).saturating_sub(1), "▾");
        }
    }
}

/// Draws the lines from `top` on, inside a frame. Returns `top`, brought into range.
pub fn list(buffer: &mut Buffer, inside: Rect, lines: Vec<Line<'static>>, top: usize) -> usize {
    let height = usize::from(inside.height);
    let total = lines.len();
    let top = top.min(total.saturating_sub(height));
    put_lines(buffer, inside, lines.into_iter().skip(top));
    More { above: top > 0, below: top + height < total }.draw(buffer, inside);
    top
}
