//! The pane of the inputs and outputs so far.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::pane::{Pane, Rows, Scroll};
use crate::interpretation::Role;
use crate::tui::action::Context;
use crate::tui::text::{self, span};
use crate::tui::theme;
use crate::tui::view::{Exchange, View};

#[derive(Default)]
pub struct ExchangesPane {
    scroll: Scroll,
}

fn line(exchange: &Exchange) -> Line<'static> {
    match exchange {
        Exchange::Input(value) => vec![span("in   ", theme::PENDING), span(value, theme::PLAIN)].into(),
        Exchange::Output(value) => vec![span("out  ", theme::OUTPUT), span(value, theme::PLAIN)].into(),
    }
}

impl Pane for ExchangesPane {
    fn title(&self, _: &View) -> String {
        "Inputs and outputs".into()
    }

    fn rows(&self, _: Rect, context: &Context) -> Rows {
        let interpretation = &context.view.algorithm().interpretation;
        let is_interactive = context.view.algorithm().graph.has(Role::Outp);
        // There is only one input to give, and the pane of the next step has the only output.
        if !is_interactive && interpretation.given_input().is_some() {
            return Rows { needed: 0, wanted: 0 };
        }
        // Then the console has all that is said, or the end of the run has the only output.
        if interpretation.speaks_first && (interpretation.outputs_text || !is_interactive) {
            return Rows { needed: 0, wanted: 0 };
        }
        Rows { needed: 0, wanted: if is_interactive { 8 } else { 2 } }
    }

    fn begin_frame(&mut self) {
        self.scroll.shown = 0;
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let mut lines: Vec<Line> = context.view.exchanges.iter().map(line).collect();
        if lines.is_empty() {
            lines.push(span("none yet", theme::FAINT).into());
        }
        let end = lines.len();
        self.scroll.shown = text::list(buffer, inside, lines, self.scroll.asked.unwrap_or(end));
        inside
    }

    fn arrive(&mut self, _: &View) {
        self.scroll.release();
    }

    fn scroll(&mut self, by: isize, _: &View) {
        self.scroll.by(by);
    }
}
