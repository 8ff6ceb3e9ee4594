//! The source pane: the file, at the definition of the current symbol.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::super::app::App;
use super::super::text::{self, put, row, span, wrap};
use super::super::theme;
use crate::syntax::{Token, lex};
use crate::value::{escape_controls, shorten};

fn highlighted(line: &str, base: Style) -> Vec<Span<'static>> {
    let line = escape_controls(&shorten(line, 400).replace('\t', "    "));
    let Some(lexed) = lex(&line, &mut vec![]) else { return vec![span(line.clone(), base)] };
    let (mut spans, mut end) = (vec![], 0);
    for (index, (&token, range)) in lexed.tokens.iter().zip(lexed.spans.iter().map(|span| span.range())).enumerate() {
        let style = match token {
            Token::Integer | Token::String | Token::True | Token::False => theme::OUTPUT.not_bold(),
            _ if token.is_reserved() || token.starts_item() && index == 0 => theme::PENDING.not_bold(),
            _ => base,
        };
        if let (Some(gap), Some(word)) = (line.get(end..range.start), line.get(range.clone())) {
            spans.extend([span(gap, base), span(word, style)]);
            end = range.end;
        }
    }
    spans.push(span(&line[end..], theme::FAINT));
    spans
}

pub fn draw(app: &App, buffer: &mut Buffer, inside: Rect, asked: Option<usize>) -> usize {
    let (width, height) = (usize::from(inside.width), usize::from(inside.height));
    if !app.problems.is_empty() {
        let line = |text: &String| match text.starts_with("error") || text.starts_with("warning") {
            true => wrap(vec![span(text, theme::BAD)], width, 2),
            false => vec![Line::from(text.clone())],
        };
        let mut top = asked.unwrap_or(0);
        text::list(buffer, inside, app.problems.iter().flat_map(line).collect(), &mut top);
        return top;
    }
    let (algorithm, vertex) = (&app.view.drawings.algorithm, app.vertex.unwrap_or(app.view.vertex));
    let (source, defined) =
        (&algorithm.source, algorithm.symbol(vertex).definition.unwrap_or(algorithm.graph[vertex].span));
    let (own, total) = (source.line_of(defined.start) - 1..source.line_of(defined.end), source.line_count());
    let fault = app.view.next.fault.as_ref().map(|fault| source.line_of(fault.span.start) - 1);
    let wanted = fault.map_or(own.clone(), |line| line..line + 1);
    let top = asked
        .unwrap_or(wanted.start.saturating_sub(height.saturating_sub(wanted.len()) / 2))
        .min(total.saturating_sub(height));
    // Line numbers give way in a narrow pane, and the current definition may take several rows.
    let digits = if width < 50 { 0 } else { total.to_string().len() };
    let mut lines = vec![];
    for index in (top..total).take(height) {
        let (sign, style) = match () {
            () if Some(index) == fault => ("✗", theme::BAD),
            () if own.contains(&index) => ("▸", theme::CURRENT),
            () => (" ", theme::FAINT),
        };
        let number = if digits > 0 { format!("{:>digits$}", index + 1) } else { String::new() };
        let code = highlighted(source.line(index + 1), if sign == " " { theme::PLAIN } else { theme::BOLD });
        let spans = [vec![span(format!("{number}{sign}"), style)], code].concat();
        if sign == " " { lines.push(Line::from(spans)) } else { lines.extend(wrap(spans, width, digits + 5)) }
    }
    let spare =
        if asked.is_none() { lines.len().saturating_sub(height).min(wanted.start - top.min(wanted.start)) } else { 0 };
    lines.into_iter().skip(spare).enumerate().for_each(|(index, line)| put(buffer, row(inside, index), line));
    text::more(buffer, inside, top > 0, top + height < total);
    top
}
