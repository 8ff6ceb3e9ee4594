//! The run pane, with its steps and the tree of branches, and the pane of inputs and outputs.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::super::app::App;
use super::super::mouse::Target;
use super::super::text::{self, padded, put, row, span};
use super::super::theme;
use super::super::view::View;

pub fn draw(app: &mut App, buffer: &mut Buffer, inside: Rect) -> usize {
    let (mut steps, count) = (inside, app.view.branches.len());
    if count > 1 && inside.width >= 70 {
        steps.width = inside.width - (inside.width * 2 / 5).min(50);
        branches(app, buffer, Rect { x: steps.right() + 2, width: inside.width - steps.width - 2, ..inside });
    } else if count > 1 && inside.height >= 4 {
        steps.height -= (count as u16).min(inside.height / 2);
        branches(app, buffer, Rect { y: steps.bottom(), height: inside.height - steps.height, ..inside });
    }
    app.window.run_rows = steps.height.into();
    let (view, here) = (&app.view, app.view.position.step);
    let number =
        |row: &crate::debugger::Row| if app.window.is_computational { row.computational } else { row.step }.to_string();
    let digits = view.rows.last().map_or(0, |row| number(row).len());
    let names =
        view.drawings.algorithm.graph.ids().take(200).map(|vertex| view.drawings.algorithm.graph[vertex].name.width());
    let names = names.max().unwrap_or(0).min(usize::from(steps.width) / 3);
    let current =
        view.rows.iter().rposition(|row| row.step <= here).filter(|&index| here - view.rows[index].step < 4_000);
    let current = current.filter(|&index| {
        view.rows[index].step == here
            || app.window.is_computational && view.rows[index].computational == view.computational
    });
    let first = view.rows.len().saturating_sub(steps.height.into());
    for (index, step) in view.rows.iter().enumerate().skip(first) {
        let (name, effect) = match () {
            () if Some(index) == current => (theme::CURRENT, theme::BOLD),
            () if step.step > here => (theme::FAINT, theme::FAINT),
            () => (theme::PLAIN, if step.is_decision { theme::PENDING.not_bold() } else { theme::PLAIN }),
        };
        let sign = if Some(index) == current { "▸" } else { " " };
        let mut spans = vec![span(
            format!("{sign}{:>digits$} ", number(step)),
            if Some(index) == current { name } else { theme::FAINT },
        )];
        spans.extend([span(padded(&step.vertex, names), name), span(format!("  {}", step.effect), effect)]);
        let remarks = view.annotations.iter().filter(|each| each.0 == step.step);
        spans.extend(remarks.map(|(_, is_mark, text)| {
            span(if *is_mark { format!("  ◆ {text}") } else { "  ✎".into() }, theme::PENDING)
        }));
        put(buffer, row(steps, index - first), spans);
        app.targets.push((row(steps, index - first), Target::Step(step.step)));
    }
    if view.rows.is_empty() {
        put(buffer, steps, span(if view.is_whole { "no steps yet" } else { "working it out…" }, theme::FAINT));
    }
    text::more(
        buffer,
        inside,
        view.rows.get(first).is_some_and(|row| row.step > 0),
        view.rows.last().is_some_and(|row| row.step < view.end),
    );
    scrubber(app, buffer, Rect { y: inside.bottom(), height: 1, ..inside });
    0
}

/// On the bottom border: where this step lies in the whole branch.
fn scrubber(app: &mut App, buffer: &mut Buffer, area: Rect) {
    let (here, end) = (app.view.position.step.max(0), app.view.end);
    let label = format!(" {} ", end.max(0));
    let Some(width) = usize::from(area.width).checked_sub(label.len() + 1).filter(|_| end > 0) else { return };
    let done = (i128::from(here) * width as i128 / i128::from(end)) as usize;
    put(
        buffer,
        area,
        vec![
            span("━".repeat(done) + "●", theme::FIGURE),
            span("─".repeat(width - done), theme::FAINT),
            span(label, theme::FAINT),
        ],
    );
    app.targets.push((Rect { width: width as u16 + 1, ..area }, Target::Scrubber));
}

fn branches(app: &mut App, buffer: &mut Buffer, area: Rect) {
    let all = &app.view.branches;
    let current = all.iter().position(|branch| branch.end.branch == app.view.position.branch).unwrap_or(0);
    let top = text::scroll_to(0, current..current + 2, area.height.into(), all.len());
    for (index, branch) in all.iter().enumerate().skip(top).take(area.height.into()) {
        let (sign, style) = if index == current { ("▸", theme::CURRENT) } else { (" ", theme::PLAIN) };
        let name = span(format!("{}branch {}", branch.twigs, branch.end.branch + 1), style);
        put(
            buffer,
            row(area, index - top),
            vec![span(sign, style), name, span(format!("  {}", branch.description), theme::FAINT)],
        );
        app.targets.push((row(area, index - top), Target::Branch(branch.end.branch)));
    }
}

pub fn exchanges(view: &View, buffer: &mut Buffer, inside: Rect, asked: Option<usize>) -> usize {
    let line = |(_, is_input, value): &(_, bool, String)| {
        let (word, style) = if *is_input { ("in   ", theme::PENDING) } else { ("out  ", theme::OUTPUT) };
        Line::from(vec![span(word, style), span(value, theme::PLAIN)])
    };
    let mut lines: Vec<Line> = view.exchanges.iter().map(line).collect();
    lines.extend(lines.is_empty().then(|| span("none yet", theme::FAINT).into()));
    let mut top = asked.unwrap_or(usize::MAX);
    text::list(buffer, inside, lines, &mut top);
    top
}
