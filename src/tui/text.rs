//! Putting text into an area, with nothing ever drawn outside it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::theme;

pub fn span(text: impl Into<String>, style: Style) -> Span<'static> {
    Span::styled(text.into(), style)
}

pub fn padded(text: &str, width: usize) -> String {
    let text = crate::value::shorten(text, width.max(1));
    text.clone() + &" ".repeat(width.saturating_sub(text.width()))
}

/// Row `index` of an area; empty if there is none.
pub fn row(area: Rect, index: usize) -> Rect {
    if index < area.height.into() { Rect { y: area.y + index as u16, height: 1, ..area } } else { Rect::ZERO }
}

/// What lies between a screen's header and its key bar, and the row of that bar.
pub fn body_and_bar(whole: Rect) -> (Rect, Rect) {
    let body = Rect { y: 1, height: whole.height.saturating_sub(2), ..whole }.intersection(whole);
    (body, row(whole, usize::from(whole.height).saturating_sub(1).max(1)))
}

/// Draws a line at the top of an area, with `…` if it is cut.
pub fn put(buffer: &mut Buffer, area: Rect, line: impl Into<Line<'static>>) {
    let (area, line) = (area.intersection(buffer.area), line.into());
    if !area.is_empty() {
        buffer.set_line(area.x, area.y, &line, area.width);
        if line.width() > area.width.into() {
            let last = area.right() - 1;
            let is_under_wide = last > area.x && buffer[(last - 1, area.y)].symbol().width() > 1;
            buffer[(last - u16::from(is_under_wide), area.y)].set_symbol("…");
        }
    }
}

pub fn put_right(buffer: &mut Buffer, area: Rect, line: impl Into<Line<'static>>) {
    let line = line.into();
    let width = line.width().min(area.width.into()) as u16;
    put(buffer, Rect { x: area.right() - width, width, ..area }, line);
}

/// Breaks styled text at spaces, and inside words that are too long. Later lines are indented.
pub fn wrap(spans: Vec<Span<'static>>, width: usize, indent: usize) -> Vec<Line<'static>> {
    let (indent, mut lines, mut used) = (indent.min(width / 2), vec![Line::default()], 0);
    for (word, style) in spans.iter().flat_map(|span| span.content.split_inclusive(' ').map(|word| (word, span.style)))
    {
        let mut needed = word.trim_end().width();
        for c in word.chars() {
            let room = if needed + indent <= width { needed } else { 0 }.max(c.width().unwrap_or(0));
            if c != ' ' && used > indent && used + room > width {
                lines.push(Line::from(" ".repeat(indent)));
                used = indent;
            }
            if let Some(line) = lines.last_mut().filter(|_| c != ' ' || used < width) {
                match line.spans.last_mut().filter(|last| last.style == style) {
                    Some(last) => last.content.to_mut().push(c),
                    None => line.spans.push(span(c, style)),
                }
            }
            (used, needed) = (used + c.width().unwrap_or(0), 0);
        }
    }
    lines
}

/// The first row to show so that `wanted` is in view, moving as little as possible from `top`.
pub fn scroll_to(top: usize, wanted: std::ops::Range<usize>, height: usize, total: usize) -> usize {
    top.max(wanted.end.saturating_sub(height)).min(wanted.start).min(total.saturating_sub(height))
}

pub fn clear(buffer: &mut Buffer, area: Rect) {
    let area = area.intersection(buffer.area);
    area.positions().for_each(|position| buffer[position].reset());
    // A wide character just outside would cover the first column.
    for y in (area.top()..area.bottom()).filter(|_| area.x > 0 && area.width > 0) {
        if buffer[(area.x - 1, y)].symbol().width() > 1 {
            buffer[(area.x - 1, y)].reset();
        }
    }
}

/// Draws a frame with its title, and returns the area inside. It joins a frame that ends on its first row.
pub fn frame(buffer: &mut Buffer, area: Rect, title: &str, has_focus: bool) -> Rect {
    let area = area.intersection(buffer.area);
    if area.width < 4 || area.height < 2 {
        return Rect::ZERO;
    }
    let across = "─".repeat(usize::from(area.width) - 2);
    let top =
        if buffer[(area.x, area.y)].symbol() == "╰" { format!("├{across}┤") } else { format!("╭{across}╮") };
    clear(buffer, row(area, 0));
    put(buffer, area, span(top, theme::FAINT));
    for y in area.y + 1..area.bottom() - 1 {
        [area.x, area.right() - 1]
            .into_iter()
            .for_each(|x| put(buffer, Rect::new(x, y, 1, 1), span("│", theme::FAINT)));
    }
    put(buffer, row(area, usize::from(area.height) - 1), span(format!("╰{across}╯"), theme::FAINT));
    let title = span(format!(" {title} "), if has_focus { theme::SELECTED } else { theme::BOLD.fg(Color::Reset) });
    put(buffer, Rect { x: area.x + 1, width: area.width - 2, ..area }, title);
    Rect::new(area.x + 2, area.y + 1, area.width - 4, area.height - 2)
}

/// Shows on the right border of a frame that there are rows above or below.
pub fn more(buffer: &mut Buffer, inside: Rect, above: bool, below: bool) {
    for (is_shown, index, sign) in [(above, 0, "▴"), (below, usize::from(inside.height).saturating_sub(1), "▾")] {
        let at = row(inside, index);
        if is_shown && !at.is_empty() {
            put(buffer, Rect { x: at.right() + 1, width: 1, ..at }, span(sign, theme::CURRENT));
        }
    }
}

/// Draws the lines from `top` on, which is first brought into range.
pub fn list(buffer: &mut Buffer, inside: Rect, lines: Vec<Line<'static>>, top: &mut usize) {
    let (height, total) = (usize::from(inside.height), lines.len());
    *top = total.saturating_sub(height).min(*top);
    lines
        .into_iter()
        .skip(*top)
        .take(height)
        .enumerate()
        .for_each(|(index, line)| put(buffer, row(inside, index), line));
    more(buffer, inside, *top > 0, *top + height < total);
}

/// As many keys as fit, each with its place. The last two always stay.
pub fn key_bar(buffer: &mut Buffer, area: Rect, keys: &[(&str, &str)]) -> Vec<(usize, Rect)> {
    let width = |index: &usize| (keys[*index].0.width() + keys[*index].1.width() + 3) as u16;
    let mut shown: Vec<usize> = (0..keys.len()).collect();
    while shown.len() > 2 && shown.iter().map(width).sum::<u16>() > area.width + 1 {
        shown.remove(shown.len() - 3);
    }
    let mut x = area.x + 1;
    let place = |index: usize| {
        let at = Rect { x, width: width(&index) - 2, ..area }.intersection(area);
        put(buffer, at, vec![span(keys[index].0, theme::CURRENT), span(format!(" {}", keys[index].1), theme::PLAIN)]);
        x += width(&index);
        (index, at)
    };
    shown.into_iter().map(place).collect()
}
