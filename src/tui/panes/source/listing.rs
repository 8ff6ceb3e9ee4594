//! The text of a program, with the run marked in its gutter.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use crate::algorithm::VertexId;
use crate::interpretation::ProcessId;
use crate::run::{Need, Readiness};
use crate::tui::action::Context;
use crate::tui::highlight::{highlighted, with_marked};
use crate::tui::panes::markers;
use crate::tui::roster;
use crate::tui::targets::Targets;
use crate::tui::text::{self, More, put, row, span, wrap};
use crate::tui::theme;
use crate::tui::view::View;

/// Lines that stay in sight above and below the one that is followed.
const MARGIN: usize = 3;

/// Lines count from 1, but `top` is the number of lines above the pane.
#[derive(Default)]
pub struct Listing {
    pub top: usize,
    /// The line in each row.
    pub targets: Targets<usize>,
}

/// Without the empty ones at the end.
pub fn line_count(view: &View) -> usize {
    let source = &view.algorithm().source;
    source.line_of(source.text.trim_end().len() as u32)
}

fn faulting_line(view: &View) -> Option<usize> {
    view.next.fault.as_ref().map(|fault| view.algorithm().source.line_of(fault.span.start))
}

/// The line that stays in sight.
pub fn followed_line(context: &Context) -> usize {
    let view = &context.view;
    let of_fault = faulting_line(view).filter(|_| context.vertex() == view.vertex);
    context.selected_line.or(of_fault).unwrap_or_else(|| view.line_of(context.vertex()))
}

/// How a line stands out.
struct Mark {
    sign: &'static str,
    style: Style,
    /// Whose statement is underlined.
    vertex: Option<VertexId>,
}

/// `processes` are those on the line.
fn mark(line: usize, processes: &[ProcessId], context: &Context) -> Mark {
    let view = &context.view;
    let on_line = |vertex: VertexId| Some(vertex).filter(|&vertex| view.line_of(vertex) == line);
    let current = on_line(context.current_vertex());
    let that_is = |wanted| processes.iter().copied().filter(move |&each| view.roster.readiness(each) == Some(wanted));
    let first_that_is = |wanted| that_is(wanted).find(|&each| Some(each) == context.process).or(that_is(wanted).next());
    let selected = context.selected_vertex.or(view.stack.selected_call).and_then(on_line);
    if selected.is_some() {
        Mark { sign: "»", style: theme::PENDING, vertex: selected }
    } else if faulting_line(view) == Some(line)
        || view.need == Need::Deadlock
            && (first_that_is(Readiness::Blocked).is_some() || view.roster.is_empty() && current.is_some())
    {
        Mark { sign: "✗", style: theme::BAD, vertex: current }
    } else if let Some(process) = first_that_is(Readiness::Ready) {
        Mark { sign: "┃", style: roster::colour(process), vertex: current }
    } else if let Some(process) = first_that_is(Readiness::Blocked) {
        Mark { sign: "‖", style: roster::colour(process), vertex: current }
    } else if current.is_some() && processes.is_empty() && view.need != Need::Ended {
        Mark { sign: "┃", style: theme::CURRENT, vertex: current }
    } else if view.stack.calling_lines.binary_search(&line).is_ok() {
        Mark { sign: "┊", style: theme::PROSPECT.bold(), vertex: None }
    } else {
        Mark { sign: " ", style: theme::FAINT, vertex: None }
    }
}

/// Which lines may take several rows.
#[derive(Clone, Copy, PartialEq)]
enum Wrapping {
    All,
    AllButComments,
    ThoseThatMatter,
}

/// The rows for the whole text with every line wrapped, or any number above `most` if it needs more.
pub fn height(width: usize, most: usize, context: &Context) -> usize {
    height_with(Wrapping::All, width, most, context)
}

fn height_with(wrapping: Wrapping, width: usize, most: usize, context: &Context) -> usize {
    let total = line_count(&context.view);
    if total > most {
        return total;
    }
    (1..=total).map(|line| rows_of(line, width, wrapping, context).len()).sum()
}

fn rows_of(line: usize, width: usize, wrapping: Wrapping, context: &Context) -> Vec<Line<'static>> {
    let algorithm = context.view.algorithm();
    let source = &algorithm.source;
    let text = source.line(line);
    let digits = source.line_count().to_string().len();
    let processes = markers::on_line(line, &context.view);
    let Mark { sign, style, vertex } = mark(line, &processes, context);
    let is_inverted =
        context.selected_line.map_or(vertex.is_some() && processes.is_empty(), |selected| selected == line);
    let number_style = if is_inverted { style.reversed() } else { style };
    let mut spans = markers::gutter(&processes, width, context);
    spans.extend([span(format!("{line:>digits$}"), number_style), span(sign, style)]);
    spans.extend(match vertex.map(|vertex| algorithm.graph[vertex].span.range()) {
        Some(statement) => {
            let start = source.text[..statement.start].rfind('\n').map_or(0, |line_end| line_end + 1);
            with_marked(text, statement.start - start..statement.end - start)
        }
        None => highlighted(text, theme::PLAIN),
    });
    let is_wrapped = match wrapping {
        Wrapping::All => true,
        Wrapping::AllButComments => !text.trim_start().starts_with('#'),
        Wrapping::ThoseThatMatter => line == followed_line(context) || vertex.is_some(),
    };
    if !is_wrapped {
        return vec![spans.into()];
    }
    let indent = text.len() - text.trim_start().len();
    wrap(spans, width, markers::gutter_width(width, &context.view) + digits + 1 + indent + 2)
}

impl Listing {
    /// Moves as little as it can, but puts a line that was out of sight in the middle.
    fn follow(&mut self, line: usize, extra_rows: usize, height: usize, total: usize) {
        let index = line - 1;
        if !(self.top..=self.top + height).contains(&index) {
            self.top = index.saturating_sub(height / 2);
        }
        let margin = MARGIN.min(height.saturating_sub(1 + extra_rows) / 2);
        let wanted = index.saturating_sub(margin)..line + extra_rows + margin;
        self.top = text::scroll_to(self.top, wanted, height, total + extra_rows);
    }

    /// Moves as little as it can to have the lines of all processes in sight with `followed`, if they fit.
    fn take_in_processes(&mut self, followed: usize, extra_rows: usize, height: usize, view: &View) {
        let lines = || view.roster.crowds.iter().map(|crowd| view.line_of(crowd.vertex));
        let wanted = lines().fold(followed, usize::min) - 1..lines().fold(followed, usize::max) + extra_rows;
        if wanted.len() <= height {
            self.top = text::scroll_to(self.top, wanted, height, usize::MAX);
        }
    }

    /// `asked` is the `top` that the user has scrolled to. Returns the area that takes the mouse, which has the
    /// frame's left margin for breakpoints.
    pub fn draw(&mut self, buffer: &mut Buffer, inside: Rect, asked: Option<usize>, context: &Context) -> Rect {
        let view = &context.view;
        let width = usize::from(inside.width);
        let height = usize::from(inside.height);
        let total = line_count(view);
        let followed = followed_line(context);
        let fits = |wrapping: &Wrapping| height_with(*wrapping, width, height, context) <= height;
        let fitting = [Wrapping::All, Wrapping::AllButComments].into_iter().find(fits);
        let wrapping = fitting.unwrap_or(Wrapping::ThoseThatMatter);
        // The current line may lie above the followed one, and push it down.
        let current = view.line_of(context.current_vertex());
        let wrapped =
            [followed].into_iter().chain((current < followed && followed - current < height).then_some(current));
        let extra_rows: usize = wrapped.map(|line| rows_of(line, width, wrapping, context).len() - 1).sum();
        match asked {
            _ if fitting.is_some() => self.top = 0,
            Some(top) => self.top = top.min((total + extra_rows).saturating_sub(height)).min(total - 1),
            None => {
                self.follow(followed, extra_rows, height, total);
                self.take_in_processes(followed, extra_rows, height, view);
            }
        }

        let with_margin = Rect { x: inside.x - 1, width: inside.width + 1, ..inside };
        let mut used = 0;
        let mut last = self.top;
        while used < height && last < total {
            last += 1;
            if view.breakpoints.iter().any(|breakpoint| view.line_of(breakpoint.vertex) == last) {
                put(buffer, row(with_margin, used), span("●", theme::BAD));
            }
            for text in rows_of(last, width, wrapping, context) {
                put(buffer, row(inside, used), text);
                self.targets.add(row(with_margin, used), last);
                used += 1;
            }
        }
        More { above: self.top > 0, below: last < total }.draw(buffer, inside);
        with_margin
    }
}
