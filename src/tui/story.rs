//! The panel over a counterexample: what never happens, who is starved, and where on its loop the run is.

use crossterm::event::KeyCode::{self, Char};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::action::Action;
use super::keys::{Binding, Hint, Hints, Rank};
use super::text::{self, Title, put, put_right, row, span, wrap};
use super::theme;
use super::view::{Counterexample, View};
use crate::debugger::{Command, Phase};
use crate::run::Step;
use crate::words::{self, CitedFact, Tone};

pub const ROUND: Binding = Binding::new(&[Char('O')], "O", "go round the loop of a counterexample, or back to it");
pub const EXTENT: Binding =
    Binding::new(&[Char('Y')], "Y", "tell all of why it breaks its property, only one line, or what fits");

/// From this height of the screen on, the panel has a frame, the formula, and a line for each fact.
const TALL: u16 = 34;

#[derive(Clone, Copy, Default, PartialEq)]
enum Extent {
    #[default]
    Fitting,
    Whole,
    OneLine,
}

#[derive(Default)]
pub struct Story {
    extent: Extent,
    /// The last frame left some of it out.
    is_cut: bool,
}

impl Story {
    pub fn press(&mut self, code: KeyCode, view: &View) -> Vec<Action> {
        if ROUND.has(code) {
            return vec![Action::Pause, Action::run(Command::Round(1))];
        } else if EXTENT.has(code) && view.counterexample.is_none() {
            // The debugger says why there is none.
            return vec![Action::run(Command::Loop)];
        } else if EXTENT.has(code) {
            self.extent = match self.extent {
                Extent::Fitting if self.is_cut => Extent::Whole,
                Extent::Fitting | Extent::Whole => Extent::OneLine,
                Extent::OneLine => Extent::Fitting,
            };
        }
        vec![]
    }

    pub fn offer_hints(&self, view: &View, hints: &mut Hints) {
        let Some(Counterexample { course, .. }) = &view.counterexample else { return };
        if course.length > 0 {
            let has_left = matches!(course.phase(view.position.step), Phase::Left { .. });
            hints.offer(Rank::Round, Hint::letter("O", if has_left { "back to the loop" } else { "go round" }));
        }
        if self.is_cut {
            hints.offer(Rank::Continue, Hint::letter("Y", "why"));
        }
    }

    /// Draws at the top of `body`, and returns the rows that it takes. They do not change as the run moves.
    pub fn draw(&mut self, buffer: &mut Buffer, body: Rect, view: &View) -> u16 {
        let Some(counterexample) = &view.counterexample else { return 0 };
        let is_framed = self.extent == Extent::Whole || self.extent == Extent::Fitting && body.height >= TALL;
        let panel = Panel { counterexample, step: view.position.step };
        let lines = if is_framed {
            panel.in_full(body.width.saturating_sub(4).into())
        } else {
            panel.in_brief(body.width.saturating_sub(2).into())
        };
        let most = match self.extent {
            Extent::Fitting => body.height / 5,
            Extent::Whole => body.height.saturating_sub(2),
            Extent::OneLine => 0,
        };
        self.is_cut = lines.len() > most.into();
        let shown = lines.len().min(most.into()) as u16;
        let area = Rect { height: shown + 1 + u16::from(is_framed), ..body }.intersection(body);
        let inside = if is_framed {
            text::frame(buffer, area, Title::Plain(""))
        } else {
            Rect::new(area.x + 1, area.y + 1, area.width.saturating_sub(2), shown).intersection(area)
        };
        panel.draw_heading(
            buffer,
            Rect {
                x: area.x + u16::from(is_framed),
                width: area.width.saturating_sub(2 * u16::from(is_framed)),
                ..row(area, 0)
            },
        );
        text::put_lines(buffer, inside, lines);
        if self.is_cut && shown > 0 {
            put_right(buffer, row(inside, usize::from(shown) - 1), span(" … Y", theme::CURRENT));
        }
        area.height
    }
}

struct Panel<'a> {
    counterexample: &'a Counterexample,
    step: Step,
}

impl Panel<'_> {
    fn phase(&self) -> Phase {
        self.counterexample.course.phase(self.step)
    }

    /// The verdict, and on the right where the run is.
    fn draw_heading(&self, buffer: &mut Buffer, area: Rect) {
        let Counterexample { synopsis, course } = self.counterexample;
        let position = format!(" {} ", words::lasso::position(self.step, *course));
        let room = usize::from(area.width).saturating_sub(position.width());
        let verdict = if synopsis.verdict.width() + 4 <= room { &synopsis.verdict } else { &synopsis.headline };
        let verdict = span(format!(" ✗ {verdict} "), theme::BAD);
        let used = verdict.width().min(area.width.into()) as u16;
        let style = if matches!(self.phase(), Phase::Left { .. }) { theme::PENDING } else { theme::LOOP };
        put(buffer, area, verdict);
        put_right(buffer, Rect { x: area.x + used, width: area.width - used, ..area }, span(position, style));
    }

    /// Facts in a row that are about one step share its letter.
    fn facts(&self) -> impl Iterator<Item = Vec<Span<'static>>> {
        let mut last_letter = None;
        self.counterexample.synopsis.facts.iter().map(move |fact| {
            let own = fact.citation.map(|citation| citation.letter);
            let lead =
                own.filter(|_| own != last_letter).map_or(vec![], |own| vec![letter(own), span(" ", theme::PLAIN)]);
            last_letter = own;
            [lead, self.fact(fact)].concat()
        })
    }

    /// A fact is faint until the run has come to its step, and on a branch that has left before it.
    fn fact(&self, fact: &CitedFact) -> Vec<Span<'static>> {
        let Some(citation) = fact.citation else { return prose(&fact.text, theme::PLAIN) };
        let has_come = match self.phase() {
            Phase::Left { at } => citation.step < at,
            Phase::Stem | Phase::Loop { .. } | Phase::Standstill => citation.step <= self.step,
        };
        prose(&fact.text, if has_come { theme::PLAIN } else { theme::FAINT })
    }

    fn causes(&self, width: usize) -> impl Iterator<Item = Line<'static>> {
        self.counterexample.synopsis.causes.iter().flat_map(move |cause| {
            let style = if cause.tone == Tone::Event { theme::BAD } else { theme::PLAIN };
            wrap(prose(cause.text.trim_start(), style), width, 2)
        })
    }

    fn in_full(&self, width: usize) -> Vec<Line<'static>> {
        let synopsis = &self.counterexample.synopsis;
        let formula = vec![span("it claims  ", theme::FAINT), span(&synopsis.formula, theme::BOLD)];
        let facts = self.facts().flat_map(|fact| wrap(fact, width, 2));
        wrap(formula, width, 11).into_iter().chain(facts).chain(self.causes(width)).collect()
    }

    /// Facts share a line as far as they fit.
    fn in_brief(&self, width: usize) -> Vec<Line<'static>> {
        let mut lines: Vec<Line> = vec![];
        for fact in self.facts().map(Line::from) {
            match lines.last_mut().filter(|last| last.width() + 2 + fact.width() <= width) {
                Some(last) => {
                    let gap = if last.spans.last().is_some_and(|end| end.content.ends_with(':')) { " " } else { "; " };
                    last.extend([span(gap, theme::PLAIN)].into_iter().chain(fact.spans));
                }
                None => lines.extend(wrap(fact.spans, width, 2)),
            }
        }
        lines.extend(self.causes(width));
        lines
    }
}

/// What ties a fact to the row of its step.
pub fn letter(letter: char) -> Span<'static> {
    span(letter, theme::PENDING.reversed())
}

/// What stands between backquotes is bold instead.
fn prose(text: &str, style: Style) -> Vec<Span<'static>> {
    text.split('`').zip([style, style.bold()].into_iter().cycle()).map(|(part, style)| span(part, style)).collect()
}
