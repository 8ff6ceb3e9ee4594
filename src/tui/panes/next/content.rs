//! The lines of the pane of the next step, in as much detail as there is room for.

use std::collections::HashMap;
use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::run::{Need, Readiness};
use crate::syntax::Diagnostic;

use crate::tui::panes::{bracket, markers};
use crate::tui::roster;
use crate::tui::text::{padded, span, with_clauses_whole, wrap};
use crate::tui::theme;
use crate::tui::view::{Certainty, Foresight, Offer, SHORT_LIST, Verdict, View};
use crate::words::{counted, grouped, lanes};

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Option(usize),
    InputField,
    /// That of the one process that can move.
    OnlyStep,
}

/// What the lines are about.
pub struct Subjects<'a> {
    pub view: &'a View,
    pub verdict: Option<&'a Verdict>,
    /// Whether a choice has a field to type its answer in.
    pub has_field: bool,
    /// The option to show as selected.
    pub selected: Option<usize>,
    /// By option; `None` while look-ahead is off.
    pub outcomes: Option<&'a HashMap<usize, Foresight>>,
}

impl Subjects<'_> {
    /// The columns before the name of an option.
    pub fn indent(&self) -> usize {
        let options = &self.view.next.options;
        let highest = options.first + options.offers.len();
        if options.are_numbered { 2 + highest.to_string().len() } else { 1 }
    }

    /// An option's number and name, and whether it is selected or recorded.
    pub fn heading(&self, position: usize, option: &Offer, name_width: usize) -> Vec<Span<'static>> {
        let next = &self.view.next;
        let is_selected = self.selected == Some(position);
        let number = if next.options.are_numbered { format!("{} ", position + 1) } else { String::new() };
        let mut spans = vec![
            span(if is_selected { "»" } else { " " }, theme::PENDING),
            span(format!("{number:>width$}", width = self.indent() - 1), theme::PENDING),
            span(
                padded(&option.name, name_width),
                match (option.process.map(roster::colour), is_selected) {
                    (colour, true) => colour.unwrap_or(theme::PENDING).reversed(),
                    (colour, false) => colour.unwrap_or(theme::BOLD),
                },
            ),
        ];
        if next.recorded_option() == Some(position) {
            let is_looped = bracket::is_looped(self.view.position.step + 1, self.view);
            spans.push(if is_looped { span(" ◆ loop", theme::LOOP) } else { span(" ◆ recorded", theme::OUTPUT) });
        }
        let plight = option.process.and_then(|process| markers::plight(process, self.view));
        spans.extend(plight.into_iter().flat_map(|word| [span(" ", theme::PLAIN), word]));
        spans
    }

    /// `None` while look-ahead is off.
    pub fn outcome(&self, position: usize) -> Option<Span<'static>> {
        self.outcomes.map(|outcomes| match outcomes.get(&position) {
            Some(Foresight { text, deadlock }) => span(text, deadlock.map_or(theme::PROSPECT, alarm)),
            None => span("looking ahead…", theme::FAINT),
        })
    }

    /// The least that is to be said of an option whose outcome has no room.
    fn warning(&self, position: usize) -> Option<Span<'static>> {
        let certainty = self.outcomes?.get(&position)?.deadlock?;
        let text = match certainty {
            Certainty::May => " may deadlock",
            Certainty::Must => " must deadlock",
        };
        Some(span(text, alarm(certainty)))
    }
}

pub struct Content {
    pub lines: Vec<Line<'static>>,
    /// One for each line.
    pub targets: Vec<Option<Target>>,
    width: usize,
    /// The lines that an outcome may take. At 0, whatever can be spared is left out.
    pub(super) detail: usize,
}

impl Content {
    pub(super) fn empty(width: usize, detail: usize) -> Content {
        Content { lines: vec![], targets: vec![], width, detail }
    }

    /// The most detailed content that fits, or else the least detailed.
    pub fn fitting(subjects: &Subjects, inside: Rect) -> Content {
        let with_detail = |detail| Content::new(subjects, inside.width.into(), detail);
        let fits = |content: &Content| content.lines.len() <= inside.height.into();
        [5, 3, 2, 1].into_iter().map(with_detail).find(fits).unwrap_or_else(|| with_detail(0))
    }

    /// It leaves out the options of a long list.
    pub fn new(subjects: &Subjects, width: usize, detail: usize) -> Content {
        let view = subjects.view;
        let mut content = Content::empty(width, detail);
        if let Some(output) = &view.next.output {
            content.add(vec![span("output ", theme::PLAIN), span(output, theme::OUTPUT)], 2, 1 + detail, None);
        }
        match (&view.next.fault, view.need) {
            (Some(fault), _) => content.add_fault(fault, view),
            (None, Need::Ended) => content.add_ending(view),
            (None, Need::Deadlock) if !view.roster.is_empty() => {}
            (None, Need::Nothing) if view.roster.readiness.contains(&Readiness::Ready) => {
                content.add_only_turn(subjects)
            }
            (None, Need::Deadlock) => content.add_deadlock(view),
            (None, Need::Input) => content.add_input(subjects),
            (None, Need::Nothing) if view.outline.is_program => content.add_statement(view),
            (None, Need::Nothing) => content.add(preview(view), 2, 6, None),
            (None, Need::Choice) if view.next.options.are_picks => content.add_answer_field(subjects),
            (None, Need::Choice) => content.add_step_before_choice(view),
        }
        let options = &view.next.options;
        if options.length <= SHORT_LIST {
            let name_width = content.name_width(view);
            for (index, option) in options.offers.iter().enumerate() {
                content.add_option(subjects, index, option, name_width);
            }
            content.add_idle(view);
        }
        content
    }

    /// One line, which is cut when it is drawn.
    pub(super) fn add_line(&mut self, spans: Vec<Span<'static>>) {
        self.lines.push(spans.into());
        self.targets.push(None);
    }

    pub(super) fn name_width(&self, view: &View) -> usize {
        view.next.options.offers.iter().map(|option| option.name.width()).fold(0, usize::max).min(self.width * 3 / 5)
    }

    /// The lines of a target; none if it has none.
    pub fn rows_of(&self, wanted: Target) -> Range<usize> {
        let is_wanted = |target: &Option<Target>| *target == Some(wanted);
        match (self.targets.iter().position(is_wanted), self.targets.iter().rposition(is_wanted)) {
            (Some(first), Some(last)) => first..last + 1,
            _ => 0..0,
        }
    }

    /// Wraps text into at most `most` lines, and ends the last with `…` if some is left over.
    pub(super) fn add(&mut self, spans: Vec<Span<'static>>, indent: usize, most: usize, target: Option<Target>) {
        let mut lines = wrap(spans, self.width, indent);
        if lines.len() > most {
            lines.truncate(most);
            let last = lines.last_mut().expect("any text may take a line");
            let style = last.spans.last().map_or(theme::PLAIN, |span| span.style);
            last.push_span(span("…", style));
        }
        self.lines.extend(lines);
        self.targets.resize(self.lines.len(), target);
    }

    fn add_fault(&mut self, fault: &Diagnostic, view: &View) {
        let line = view.algorithm().source.line_of(fault.span.start);
        self.add(vec![span(fault.one_line(), theme::BAD)], 0, 12, None);
        self.add(vec![span(format!("line {line}; the step is not made"), theme::PLAIN)], 0, 2, None);
    }

    /// The statement, and under it what it would do.
    fn add_statement(&mut self, view: &View) {
        let statement = span(lanes::whole_statement(view.vertex, view.algorithm()), theme::CURRENT);
        self.add(vec![statement], 2, self.detail.clamp(1, 3), None);
        self.add(preview(view).split_off(1), 2, 6, None);
    }

    fn add_deadlock(&mut self, view: &View) {
        self.add(vec![span("no step can be made", theme::BAD)], 0, 2, None);
        for wait in &view.next.waits {
            self.add(vec![span(wait, theme::PLAIN)], 2, 6, None);
        }
    }

    /// The field, with a row under it that is kept for the verdict so that the list holds still.
    fn add_answer_field(&mut self, subjects: &Subjects) {
        if !subjects.has_field {
            return;
        }
        self.add(vec![], 0, 1, Some(Target::InputField));
        if subjects.verdict.is_some() || subjects.view.next.options.length > SHORT_LIST {
            self.add(subjects.verdict.map(verdict).into_iter().collect(), 2, 1, None);
        }
    }

    fn add_ending(&mut self, view: &View) {
        let steps = counted(view.position.step as u64, "step");
        let computational = grouped(view.computational_step as u64);
        self.add(vec![span(format!("after {steps}, {computational} of them computational"), theme::PLAIN)], 0, 2, None);
    }

    /// An empty line for the field to be drawn on, and a remark under it.
    fn add_input(&mut self, subjects: &Subjects) {
        let next = &subjects.view.next;
        if let Some(prompt) = subjects.view.console.last().filter(|line| !line.trim().is_empty())
            && subjects.view.algorithm().interpretation.reads_lines
        {
            self.add(vec![span(prompt.trim_end(), theme::BOLD)], 0, 1 + self.detail, None);
        }
        self.add(vec![], 0, 1, Some(Target::InputField));
        let remark = match subjects.verdict {
            Some(given) => verdict(given),
            None if next.recorded.is_some() && (self.detail > 0 || next.options.is_empty()) => {
                span("another input starts a branch", theme::FAINT)
            }
            None if next.options.is_empty() => {
                let Some(forms) = next.input_type.as_ref().and_then(|ty| ty.variant_forms()) else { return };
                span(forms, theme::FAINT)
            }
            None => return,
        };
        self.add(vec![remark], 2, 1 + self.detail, None);
    }

    fn add_step_before_choice(&mut self, view: &View) {
        if view.next.preview.as_ref().is_some_and(|preview| preview.changes_nothing) {
            return;
        }
        let mut spans = preview(view);
        spans.push(span(", then", theme::FAINT));
        self.add(spans, 2, 1, None);
    }

    fn add_option(&mut self, subjects: &Subjects, index: usize, option: &Offer, name_width: usize) {
        let is_selected = subjects.selected == Some(index);
        let mut spans = subjects.heading(index, option, name_width);
        let indent = subjects.indent();
        spans.extend(subjects.warning(index).filter(|_| self.detail == 0 && !is_selected));
        spans.push(span(format!("  {}", option.preview), theme::PLAIN));

        let target = Some(Target::Option(index));
        let outcome_lines = self.detail.max(1);
        let outcome = subjects.outcome(index).map(|outcome| {
            let room = self.width.saturating_sub(indent + if option.preview.is_empty() { name_width + 2 } else { 0 });
            span(with_clauses_whole(&outcome.content, room), outcome.style)
        });
        if let Some(outcome) = &outcome
            && option.preview.is_empty()
        {
            spans.push(outcome.clone());
            self.add(spans, indent + name_width + 2, outcome_lines, target);
            return;
        }
        self.add(spans, indent + 2, self.detail.clamp(1, 2), target);
        // In a small pane, the selected choice keeps its outcome.
        if let Some(outcome) = outcome
            && (self.detail > 0 || is_selected)
        {
            self.add(vec![span(" ".repeat(indent), theme::PLAIN), outcome], indent, outcome_lines, target);
        }
    }
}

fn alarm(deadlock: Certainty) -> Style {
    match deadlock {
        Certainty::May => theme::PENDING.not_bold(),
        Certainty::Must => theme::BAD,
    }
}

fn verdict(verdict: &Verdict) -> Span<'static> {
    match verdict {
        Verdict::Taken(value) => span(format!("✓ {value}"), theme::OUTPUT),
        Verdict::Refused(cause) => span(format!("✗ {cause}"), theme::BAD),
    }
}

/// The current vertex, and what its symbol would do.
fn preview(view: &View) -> Vec<Span<'static>> {
    let name = span(format!("{}  ", view.algorithm().graph[view.vertex].name), theme::CURRENT);
    match &view.next.preview {
        Some(preview) => vec![name, span(&preview.text, theme::PLAIN)],
        None => vec![name, span("working it out…", theme::FAINT)],
    }
}
