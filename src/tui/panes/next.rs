//! The pane of what the run needs next: a step, a choice, an input, or nothing.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::super::app::{App, Typing};
use super::super::mouse::Target;
use super::super::text::{self, padded, row, span, wrap};
use super::super::theme;
use crate::console::counted;
use crate::run::Need;

pub fn title(app: &App) -> String {
    match app.view.need {
        _ if app.view.next.fault.is_some() => "Fault".into(),
        Need::Nothing => "Next step".into(),
        Need::Choice => "Choose the next vertex".into(),
        Need::Input => format!("Input: {}", app.view.drawings.algorithm.interpretation.input),
        Need::Ended => "The run has ended".into(),
    }
}

struct Rows {
    width: usize,
    lines: Vec<Line<'static>>,
    targets: Vec<Option<Target>>,
}

impl Rows {
    /// Up to `most` lines. What is left over is cut at the end of the last.
    fn add(&mut self, spans: Vec<Span<'static>>, indent: usize, most: usize, target: Option<Target>) {
        let mut lines = wrap(spans, self.width, indent);
        if lines.len() > most {
            lines.truncate(most);
            lines
                .last_mut()
                .into_iter()
                .for_each(|last| last.spans.push(span("…", last.spans.last().map_or(theme::PLAIN, |span| span.style))));
        }
        self.lines.extend(lines);
        self.targets.resize(self.lines.len(), target);
    }
}

/// `detail` is the number of lines that a look-ahead may take.
fn content(app: &App, width: usize, detail: usize) -> Rows {
    let (view, next, mut rows) = (&app.view, &app.view.next, Rows { width, lines: vec![], targets: vec![] });
    let algorithm = &view.drawings.algorithm;
    if let Some(output) = &next.output {
        rows.add(vec![span("output ", theme::PLAIN), span(output, theme::OUTPUT)], 2, 1 + detail, None);
    }
    match (&next.fault, view.need, &next.preview) {
        (Some(fault), ..) => {
            rows.add(vec![span(fault.one_line(), theme::BAD)], 0, 12, None);
            rows.add(
                vec![span(
                    format!("line {}; the step is not made", algorithm.source.line_of(fault.span.start)),
                    theme::PLAIN,
                )],
                0,
                2,
                None,
            );
        }
        (_, Need::Ended, _) => {
            let (steps, computational) =
                (counted(view.position.step as u64, "step"), crate::console::grouped(view.computational as u64));
            rows.add(
                vec![span(format!("after {steps}, {computational} of them computational"), theme::PLAIN)],
                0,
                2,
                None,
            );
        }
        (_, Need::Input, _) => {
            rows.add(vec![], 0, 1, Some(Target::InputField));
            let verdict = match (&app.verdict, &next.recorded) {
                (Some(Ok(read)), _) => span(format!("✓ {read}"), theme::OUTPUT),
                (Some(Err(cause)), _) => span(format!("✗ {cause}"), theme::BAD),
                (None, Some(_)) => span("another input starts a branch", theme::FAINT),
                (None, None) if next.options.is_empty() => {
                    span(algorithm.interpretation.input.variant_forms().unwrap_or_default(), theme::FAINT)
                }
                (None, None) => span("", theme::PLAIN),
            };
            if verdict.width() > 0 && (detail > 0 || app.verdict.is_some() || next.options.is_empty()) {
                rows.add(vec![verdict], 2, 1 + detail, None);
            }
        }
        (_, Need::Choice, Some(preview)) if preview.0 == "changes nothing" => {}
        (_, need, preview) => {
            let name = span(format!("{}  ", algorithm.graph[view.vertex].name), theme::CURRENT);
            let told = preview
                .as_ref()
                .map_or(span("working it out…", theme::FAINT), |preview| span(&preview.0, theme::PLAIN));
            let then = (need == Need::Choice).then(|| span(", then", theme::FAINT));
            rows.add([name, told].into_iter().chain(then).collect(), 2, if need == Need::Choice { 1 } else { 6 }, None);
        }
    }
    let names = next.options.iter().map(|option| option.0.width()).max().unwrap_or(0).min(width / 2);
    for (index, (name, preview)) in next.options.iter().enumerate() {
        let is_selected = index == app.option && (app.typing != Typing::Input || app.input.recalled.is_some());
        let number = if view.need == Need::Choice { format!("{} ", index + 1) } else { String::new() };
        let (indent, target) = (1 + number.len(), Some(Target::Option(index)));
        let mut spans = vec![span(if is_selected { "▸" } else { " " }, theme::PENDING), span(number, theme::PENDING)];
        spans.push(span(padded(name, names), if is_selected { theme::PENDING.reversed() } else { theme::BOLD }));
        spans.extend((Some(name) == next.recorded.as_ref()).then(|| span(" ◆ recorded", theme::OUTPUT)));
        spans.push(span(format!("  {preview}"), theme::PLAIN));
        let outcome = app.window.looks_ahead.then(|| {
            app.outcomes.get(&index).map_or(span("looking ahead…", theme::FAINT), |told| span(told, theme::PROSPECT))
        });
        match outcome {
            Some(outcome) if preview.is_empty() => {
                rows.add([spans, vec![outcome]].concat(), indent + names + 2, detail.max(1), target)
            }
            outcome => {
                rows.add(spans, indent + 2, detail.clamp(1, 2), target);
                // In a small pane, the selected choice keeps its look-ahead.
                if let Some(outcome) = outcome.filter(|_| detail > 0 || is_selected) {
                    rows.add(vec![span(" ".repeat(indent), theme::PLAIN), outcome], indent, detail.max(1), target);
                }
            }
        }
    }
    rows
}

/// The rows that it needs now, at least.
pub fn rows(app: &App, width: usize) -> usize {
    content(app, width, 1).lines.len()
}

pub fn draw(
    app: &mut App,
    buffer: &mut Buffer,
    inside: Rect,
    asked: Option<usize>,
    cursor: &mut Option<Position>,
) -> usize {
    let (width, height) = (usize::from(inside.width), usize::from(inside.height));
    let fitting =
        [5, 3, 2, 1].into_iter().map(|detail| content(app, width, detail)).find(|rows| rows.lines.len() <= height);
    let Rows { lines, targets, .. } = fitting.unwrap_or_else(|| content(app, width, 0));
    let wanted = Some(if app.view.need == Need::Input && app.input.recalled.is_none() {
        Target::InputField
    } else {
        Target::Option(app.option)
    });
    let range = targets
        .iter()
        .position(|&target| target == wanted)
        .map_or(0..0, |first| first..first + targets.iter().filter(|&&target| target == wanted).count());
    let mut top = asked.unwrap_or_else(|| text::scroll_to(0, range, height, lines.len()));
    text::list(buffer, inside, lines, &mut top);
    for (index, target) in targets.into_iter().skip(top).take(height).enumerate() {
        let area = row(inside, index);
        if target == Some(Target::InputField) {
            let (is_typing, ty) = (app.typing == Typing::Input, &app.view.drawings.algorithm.interpretation.input);
            let hint = match &app.view.next.recorded {
                _ if !app.input.text.value().is_empty() => String::new(),
                Some(recorded) if !is_typing => format!("{recorded} ◆ recorded"),
                _ if !is_typing => "press i to type".into(),
                _ if ty.cardinality() == Some(1) => "press Enter".into(),
                _ => format!("such as {}", ty.example().brief(ty, 60)),
            };
            *cursor = super::field(buffer, area, span("input » ", theme::PENDING), &app.input.text, hint)
                .filter(|_| is_typing);
        }
        app.targets.extend(target.map(|target| (area, target)));
    }
    top
}
