//! The state pane, and the plot of a field.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::super::app::App;
use super::super::layout::Pane;
use super::super::mouse::Target;
use super::super::text::{self, padded, put, put_right, row, span, wrap};
use super::super::theme;
use super::super::view::{Piece, Subject, View, WHOLE_PLOT};

pub fn title(view: &View) -> String {
    match view.kind {
        "start" => "State: none yet".into(),
        kind if view.has_data => format!("State: {kind}, at {}", view.drawings.algorithm.graph[view.vertex].name),
        kind => format!("State: {kind}"),
    }
}

pub fn draw(app: &mut App, buffer: &mut Buffer, inside: Rect, asked: Option<usize>) -> usize {
    let (view, width, height) = (&app.view, usize::from(inside.width), usize::from(inside.height));
    let names = view.entries.iter().map(|entry| entry.name.width()).max().unwrap_or(0).max(6).min(width / 3 + 1);
    let long = view.drawings.algorithm.interpretation.fields.iter().filter(|field| !field.ty.is_scalar()).count();
    let rows_each = 1 + height.saturating_sub(view.entries.len() + view.broken.len()) / long.max(1);
    app.window.value_room =
        (width.saturating_sub(names + 3) * rows_each.min(40)).saturating_sub(4 * (rows_each - 1)).max(16);
    app.entry = app.entry.min(view.entries.len().saturating_sub(1));
    let mut lines: Vec<Line> =
        view.broken.iter().map(|name| span(format!("✗ invariant {name} is broken"), theme::BAD).into()).collect();
    let (mut owners, mut wanted) = (vec![None; lines.len()], None);
    for (index, entry) in view.entries.iter().enumerate() {
        let is_selected = app.focus == Pane::State && index == app.entry;
        let style = match entry.subject {
            _ if is_selected => theme::SELECTED,
            Subject::Input => theme::PENDING,
            Subject::Output => theme::OUTPUT,
            Subject::Display(_) => theme::PROSPECT,
            Subject::Field(_) if entry.has_changed => theme::BOLD,
            Subject::Field(_) => theme::PLAIN,
        };
        let mut spans = vec![
            span(padded(&entry.name, names), style),
            span(if entry.has_changed { " ▸ " } else { "   " }, theme::OUTPUT),
        ];
        spans.extend(entry.pieces.iter().map(|(piece, text)| match piece {
            Piece::Same => span(text, theme::PLAIN),
            Piece::Changed => span(text, theme::CHANGED),
            Piece::Aside => span(text, theme::FAINT),
        }));
        let first = lines.len();
        lines.extend(wrap(spans, width, names + 3));
        owners.resize(lines.len(), Some(index));
        if is_selected || wanted.is_none() && entry.has_changed && view.broken.is_empty() {
            wanted = Some(first..lines.len());
        }
    }
    lines.extend(lines.is_empty().then(|| span("no fields", theme::FAINT).into()));
    let mut top = asked.unwrap_or_else(|| text::scroll_to(0, wanted.unwrap_or(0..0), height, lines.len()));
    text::list(buffer, inside, lines, &mut top);
    app.targets.extend(
        owners
            .into_iter()
            .skip(top)
            .enumerate()
            .filter_map(|(index, owner)| Some((row(inside, index), Target::Entry(owner?)))),
    );
    top
}

pub fn plot_title(app: &App) -> String {
    let field = app.window.plot.and_then(|plot| app.view.drawings.algorithm.interpretation.fields.get(plot.0));
    let is_sampled = app.view.plot.as_ref().is_some_and(|plot| plot.end.step > WHOLE_PLOT);
    format!("Plot of {}{}", field.map_or("", |field| &field.name), if is_sampled { ", sampled" } else { "" })
}

const AXIS: u16 = 8;

/// Bars over the whole branch, with the current step marked.
pub fn plot(app: &mut App, buffer: &mut Buffer, inside: Rect) -> usize {
    let bars = Rect { x: inside.x + AXIS, width: inside.width.saturating_sub(AXIS), ..inside }.intersection(inside);
    app.window.plot.iter_mut().for_each(|plot| plot.1 = usize::from(bars.width).max(2));
    let samples = app.view.plot.as_ref().map_or(&[][..], |plot| &plot.samples);
    let values = || samples.iter().filter_map(|sample| sample.1);
    let (Some(low), Some(high)) = (values().reduce(f64::min), values().reduce(f64::max)) else {
        put(buffer, inside, span("no data yet", theme::FAINT));
        return 0;
    };
    for (index, value) in [(usize::from(inside.height) - 1, low), (0, high)] {
        let label = if value.abs() < 1e6 { format!("{value:>6} ") } else { format!("{value:>6.1e} ") };
        put_right(buffer, Rect { width: AXIS.min(inside.width), ..row(inside, index) }, span(label, theme::FAINT));
    }
    let here = samples.partition_point(|sample| sample.0 <= app.view.position.step).saturating_sub(1);
    let each = (usize::from(bars.width) / samples.len()).clamp(1, 3);
    for (x, index) in (0..bars.width).map(|x| (x, usize::from(x) / each)).take_while(|column| column.1 < samples.len())
    {
        let eighths = samples[index]
            .1
            .map_or(0.0, |value| 1.0 + (value - low) / (high - low).max(1.0) * f64::from(bars.height * 8 - 1));
        for level in 0..bars.height {
            let filled = (eighths.round() as usize).saturating_sub(usize::from(level) * 8).min(8);
            let symbol = [if index == here { "┊" } else { " " }, "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"][filled];
            let style = [theme::FIGURE, theme::CURRENT, theme::FAINT][(index.cmp(&here) as isize + 1) as usize];
            put(buffer, Rect::new(bars.x + x, bars.bottom() - 1 - level, 1, 1), span(symbol, style));
        }
        app.targets.push((Rect { x: bars.x + x, width: 1, ..bars }, Target::Step(samples[index].0)));
    }
    0
}
