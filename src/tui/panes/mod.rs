//! Drawing one frame: the header, the panes, messages and the key bar.

mod graph;
mod next;
mod run;
mod source;
mod state;

pub use graph::Camera;
pub use next::rows as next_rows;

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::app::{App, Typing};
use super::layout::Pane;
use super::mouse::Target;
use super::text::{self, put, put_right, row, span, wrap};
use super::theme;
use crate::console::grouped;
use crate::run::START;
use crate::session::Recording;
use crate::value::escape_controls;

pub fn draw(app: &mut App, frame: &mut Frame) {
    let (whole, buffer) = (frame.area(), frame.buffer_mut());
    app.targets.clear();
    header(app, buffer, row(whole, 0));
    let notes = note(app, buffer, Rect { y: 1, height: (whole.height / 6).min(4), ..whole });
    let body = Rect { y: 1 + notes, height: whole.height.saturating_sub(2 + notes), ..whole }.intersection(whole);
    let ((panes, form), mut cursor) = (app.layout(body), None);
    for (pane, area) in panes {
        let title = match pane {
            Pane::Graph => "Graph".into(),
            Pane::State => state::title(&app.view),
            Pane::Next => next::title(app),
            Pane::Run => if app.window.is_computational { "Run: computational steps" } else { "Run" }.into(),
            Pane::Exchanges => "Inputs and outputs".into(),
            Pane::Source => if app.problems.is_empty() { "Source" } else { "Errors in the saved source" }.into(),
            Pane::Plot => state::plot_title(app),
        };
        let inside =
            text::frame(buffer, area, &title, pane == if app.typing == Typing::Input { Pane::Next } else { app.focus });
        let (first_target, asked) = (app.targets.len(), app.tops.get(&pane).copied());
        let top = match pane {
            _ if inside.is_empty() => continue,
            Pane::Graph => {
                graph::draw(app, buffer, inside, form);
                continue;
            }
            Pane::State => state::draw(app, buffer, inside, asked),
            Pane::Next => next::draw(app, buffer, inside, asked, &mut cursor),
            Pane::Run => run::draw(app, buffer, inside),
            Pane::Exchanges => run::exchanges(&app.view, buffer, inside, asked),
            Pane::Source => source::draw(app, buffer, inside, asked),
            Pane::Plot => state::plot(app, buffer, inside),
        };
        app.targets.insert(first_target, (inside, Target::Pane(pane, top)));
    }
    if let Some(popup) = &mut app.popup {
        popup.draw(buffer, body);
        cursor = None;
    }
    message(app, buffer, body);
    let (_, bar) = text::body_and_bar(whole);
    if app.typing == Typing::Command {
        let hint = app.view.vocabulary.hint(app.command.text.value()).map(|hint| hint.0);
        cursor = field(buffer, bar, span(" :", theme::CURRENT), &app.command.text, hint.unwrap_or_default());
    } else {
        let keys = app.key_bar();
        let places = text::key_bar(buffer, bar, &keys.iter().map(|key| (key.0, key.1)).collect::<Vec<_>>());
        app.targets.extend(places.into_iter().filter_map(|(index, area)| Some((area, Target::Key(keys[index].2?)))));
    }
    cursor.filter(|&at| whole.contains(at)).into_iter().for_each(|at| frame.set_cursor_position(at));
}

/// Draws a line being edited, and returns where its cursor is.
fn field(
    buffer: &mut Buffer,
    area: Rect,
    prompt: Span<'static>,
    input: &tui_input::Input,
    hint: String,
) -> Option<Position> {
    use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};
    let (room, mut used) = (usize::from(area.width).checked_sub(prompt.width() + 2)?, 0);
    let before: Vec<char> = input.value().chars().take(input.cursor()).collect();
    let fits = |c: &&char| {
        used += c.width().unwrap_or(0);
        used <= room
    };
    let shown: String = before[before.len() - before.iter().rev().take_while(fits).count()..].iter().collect();
    let cursor = Position::new(area.x + (prompt.width() + shown.width()) as u16, area.y);
    let after: String = input.value().chars().skip(input.cursor()).take(room + 2).collect();
    put(buffer, area, vec![prompt, span(shown + &after, theme::BOLD), span(hint, theme::FAINT)]);
    Some(cursor)
}

fn header(app: &App, buffer: &mut Buffer, area: Rect) {
    let (view, dot) = (&app.view, || span(" · ", theme::FAINT));
    let algorithm = &view.drawings.algorithm;
    let mut right = vec![];
    if app.busy.is_some() {
        right.extend([span(format!("working: {}", grouped(app.interrupt.progress())), theme::PENDING), dot()]);
    } else if app.player.direction != 0 {
        let sign = if app.player.direction > 0 { "▶" } else { "◀" };
        right.extend([span(format!("{sign} {}/s", grouped(app.player.speed() as u64)), theme::PENDING), dot()]);
    }
    right.extend(view.auto.then(|| [span("auto", theme::PLAIN), dot()]).into_iter().flatten());
    right.push(span(
        match view.position.step {
            START => "start".into(),
            _ if app.window.is_computational => format!("computational step {}", view.computational),
            step => format!("step {step}"),
        },
        theme::BOLD,
    ));
    if view.branches.len() > 1 {
        right.extend([
            dot(),
            span(format!("branch {}/{}", view.position.branch + 1, view.branches.len()), theme::PLAIN),
        ]);
    }
    let (name, sort) = (
        span(format!(" {}", algorithm.name), theme::CURRENT),
        span(format!(" · {}", algorithm.sort(" · ")), theme::PLAIN),
    );
    let spare = usize::from(area.width).saturating_sub(name.width() + Line::from(right.clone()).width() + 8);
    let (sign, style, told) = match &view.recording {
        Recording::To(path) => ("●", theme::BAD, escape_controls(&path.to_string_lossy())),
        Recording::Failed => ("✗", theme::BAD, "not recorded".into()),
        Recording::Waiting => ("○", theme::FAINT, "ready to record".into()),
        Recording::Off => ("○", theme::FAINT, "not recording".into()),
    };
    let is_short = matches!(view.recording, Recording::To(_)) && told.len() + sort.width() > spare;
    right.extend([dot(), span(sign, style), span(format!(" {} ", if is_short { "rec" } else { &told }), theme::PLAIN)]);
    let right = Line::from(right);
    let room = usize::from(area.width).saturating_sub(right.width() + 1);
    let fits = name.width() + sort.width() <= room;
    put(
        buffer,
        Rect { width: room as u16, ..area },
        [name].into_iter().chain(fits.then_some(sort)).collect::<Vec<_>>(),
    );
    put_right(buffer, area, right);
}

/// The latest note so far, under the header. Returns the rows kept for notes, which do not change along a branch.
fn note(app: &App, buffer: &mut Buffer, area: Rect) -> u16 {
    let (notes, here) = (|| app.view.annotations.iter().filter(|each| !each.1), app.view.position.step);
    let lines = |step: crate::run::Step, style| {
        let texts: Vec<&str> = notes().filter(|note| note.0 == step).map(|note| note.2.as_str()).collect();
        wrap(
            vec![
                span(format!(" ✎ {}: ", step.max(0)), theme::PENDING),
                span(crate::value::shorten(&texts.join(" "), 1_000), style),
            ],
            usize::from(area.width).saturating_sub(1),
            3,
        )
    };
    let rows =
        notes().take(50).map(|note| lines(note.0, theme::PLAIN).len()).max().unwrap_or(0).min(area.height.into());
    let latest = notes().map(|note| note.0).filter(|&step| step <= here).max();
    let shown = latest.map_or(vec![], |step| lines(step, if step == here { theme::BOLD } else { theme::FAINT }));
    shown.into_iter().take(rows).enumerate().for_each(|(index, line)| put(buffer, row(area, index), line));
    rows as u16
}

/// Over the foot of the panes, until the next key.
fn message(app: &App, buffer: &mut Buffer, body: Rect) {
    let wrapped =
        |(tone, text): &(_, String)| wrap(vec![span(format!(" {text}"), theme::of(*tone))], body.width.into(), 1);
    let lines: Vec<Line> = app.message.iter().flat_map(wrapped).take(usize::from(body.height / 3).max(1)).collect();
    for (index, line) in lines.iter().rev().enumerate() {
        let area = row(body, usize::from(body.height).wrapping_sub(index + 1));
        text::clear(buffer, area);
        put(buffer, area, line.clone());
    }
}
