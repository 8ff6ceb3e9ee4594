//! The plot of a numeric field: bars over the whole branch, with the current step marked.

use std::cmp::Ordering;

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::pane::{Pane, Rows, Shift};
use crate::picture::Subject;
use crate::run::Step;
use crate::tui::action::{Action, Context, PaneId};
use crate::tui::keys::Binding;
use crate::tui::targets::Targets;
use crate::tui::text::{put, put_right, row, span};
use crate::tui::view::{Plot, PlotWindow, View};
use crate::tui::{motion, theme};

pub const PLOT: Binding = Binding::new(&[Char('x')], "x", "plot a numeric field or local, then the next, then none");

const AXIS_WIDTH: u16 = 8;
/// Decimals past this many characters are rounded away.
const LABEL_WIDTH: usize = 6;
/// Samples to ask for before the pane has a width.
const FIRST_SAMPLES: usize = 60;
const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

#[derive(Default)]
pub struct PlotPane {
    /// `None` hides the pane.
    window: Option<PlotWindow>,
    targets: Targets<Step>,
}

impl PlotPane {
    pub fn window(&self) -> Option<PlotWindow> {
        self.window
    }

    /// After a reload, goes on with the numeric field of the same name, if there is one.
    pub fn keep_field(&mut self, old: &View, new: &View) {
        let Some(window) = self.window else { return };
        let name = &old.algorithm().interpretation.fields[window.field].name;
        let namesakes = |view: &View| -> Vec<usize> {
            plottable(view).filter(|&field| view.algorithm().interpretation.fields[field].name == *name).collect()
        };
        // Several locals may have the name.
        let rank = namesakes(old).iter().position(|&field| field == window.field).unwrap_or(0);
        let field = namesakes(new).into_iter().take(rank + 1).next_back();
        self.window = field.map(|field| PlotWindow { field, ..window });
    }

    /// The selected field if that can be plotted, else the next that can, and after the last one none.
    fn plot_next(&mut self, context: &Context) -> Vec<Action> {
        let view = &context.view;
        let plotted = self.window.map(|window| window.field);
        let selected = context.selected_field.filter(|_| context.focus == PaneId::State);
        let first = match (selected, plotted) {
            (Some(selected), Some(plotted)) if selected == plotted => usize::MAX,
            (Some(selected), _) => selected,
            (None, Some(plotted)) => plotted + 1,
            (None, None) => plottable(view).find(|&field| is_in_state(field, view)).unwrap_or(0),
        };
        let field = plottable(view).find(|&field| field >= first);
        self.window = field.map(|field| PlotWindow { field, samples: FIRST_SAMPLES });
        if field.is_none() && plotted.is_none() {
            return vec![Action::refuse("there is no numeric field to plot")];
        }
        vec![]
    }
}

/// The numeric fields and locals.
fn plottable(view: &View) -> impl Iterator<Item = usize> {
    let fields = view.algorithm().interpretation.fields.iter().enumerate();
    fields.filter(|(_, field)| field.has_name() && field.ty.is_number()).map(|(index, _)| index)
}

fn is_in_state(field: usize, view: &View) -> bool {
    view.page.entries.iter().any(|entry| entry.subject == Subject::Field(field))
}

/// With as many decimals as fit, and with an exponent where that would not show its size.
fn label(value: f64) -> String {
    if value != 0.0 && !(1e-3..1e6).contains(&value.abs()) {
        return format!("{value:.1e}");
    }
    let digits = value.to_string();
    match digits.find('.') {
        Some(point) if digits.len() > LABEL_WIDTH => format!("{value:.*}", LABEL_WIDTH.saturating_sub(point + 1)),
        Some(_) | None => digits,
    }
}

fn draw_label(buffer: &mut Buffer, row: Rect, value: f64) {
    let label = format!("{:>LABEL_WIDTH$} ", label(value));
    put_right(buffer, Rect { width: AXIS_WIDTH.min(row.width), ..row }, span(label, theme::FAINT));
}

/// Fills a column from below. `when` compares the bar's step with the current one.
fn draw_bar(buffer: &mut Buffer, column: Rect, eighths: usize, when: Ordering) {
    let style = match when {
        Ordering::Less => theme::FIGURE,
        Ordering::Equal => theme::CURRENT,
        Ordering::Greater => theme::FAINT,
    };
    for (level, cell) in column.rows().rev().enumerate() {
        let filled = eighths.saturating_sub(level * 8).min(8);
        let symbol = if filled == 0 && when == Ordering::Equal { "┊" } else { EIGHTHS[filled] };
        put(buffer, cell, span(symbol, style));
    }
}

impl Pane for PlotPane {
    fn title(&self, view: &View) -> String {
        // A zoomed pane is still shown after its plot is turned off.
        let field = self.window.map(|window| &view.algorithm().interpretation.fields[window.field]);
        let mut name = field.map_or(String::new(), |field| field.name.clone());
        if let Some(declared) = field.and_then(|field| field.variable?.span) {
            name += &format!(", of line {}", view.algorithm().source.line_of(declared.start));
        }
        let is_sampled = view.plot.as_ref().is_some_and(Plot::is_sampled);
        format!("Plot of {name}{}", if is_sampled { ", sampled" } else { "" })
    }

    fn rows(&self, _: Rect, _: &Context) -> Rows {
        Rows { needed: 0, wanted: if self.window.is_some() { 6 } else { 0 } }
    }

    fn begin_frame(&mut self) {
        self.targets.clear();
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let view = &context.view;
        let bars = Rect { x: inside.x + AXIS_WIDTH, width: inside.width.saturating_sub(AXIS_WIDTH), ..inside };
        if let Some(window) = &mut self.window {
            window.samples = usize::from(bars.width).max(2);
        }
        let samples = view.plot.as_ref().map_or(&[][..], |plot| &plot.samples);
        let values = || samples.iter().filter_map(|sample| sample.value);
        let (Some(low), Some(high)) = (values().reduce(f64::min), values().reduce(f64::max)) else {
            put(buffer, inside, span("no data yet", theme::FAINT));
            return inside;
        };
        draw_label(buffer, row(inside, usize::from(inside.height) - 1), low);
        draw_label(buffer, row(inside, 0), high);

        let current = samples.partition_point(|sample| sample.step <= view.position.step).saturating_sub(1);
        let bar_width = (usize::from(bars.width) / samples.len()).clamp(1, 3);
        // The lowest value still gets an eighth, to tell it from none.
        let eighths =
            |value: f64| 1.0 + (value - low) / (high - low).max(f64::MIN_POSITIVE) * f64::from(bars.height * 8 - 1);
        for (x, column) in bars.columns().enumerate() {
            let index = x / bar_width;
            let Some(sample) = samples.get(index) else { break };
            draw_bar(buffer, column, sample.value.map_or(0.0, eighths).round() as usize, index.cmp(&current));
            self.targets.add(column, sample.step);
        }
        inside
    }

    fn press(&mut self, code: KeyCode, context: &Context) -> Vec<Action> {
        if PLOT.has(code) { self.plot_next(context) } else { vec![] }
    }

    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        motion::go_to(context.view.position.step + shift.rows() as Step, &context.view)
    }

    fn click(&mut self, at: Position, _: MouseButton, context: &Context) -> Vec<Action> {
        self.targets.at(at).map_or(vec![], |step| motion::go_to(step, &context.view))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_label_shows_the_size_of_any_number() {
        let labels = [0.0, 12.0, -0.25, 1.0 / 3.0, -1234.5678, 123456.7, 0.00002, 2.5e6].map(super::label);
        assert_eq!(labels, ["0", "12", "-0.25", "0.3333", "-1235", "123457", "2.0e-5", "2.5e6"]);
    }
}
