//! What the pane of the next step says of processes: the only one that can move, and those that cannot.

use ratatui::text::Span;

use super::content::{Content, Subjects, Target};
use crate::run::{Need, Readiness};
use crate::tui::panes::markers::sign;
use crate::tui::roster::{self, Idle, colour};
use crate::tui::text::span;
use crate::tui::theme;
use crate::tui::view::View;
use crate::words::{grouped, lanes};

/// `None` unless processes decide what comes next.
pub fn title(view: &View) -> Option<String> {
    let ready = view.roster.that_are(Readiness::Ready).count();
    match view.need {
        _ if view.roster.is_empty() || view.next.fault.is_some() => None,
        Need::Choice if view.next.options.length > 9 => Some(format!("Who moves? {}", view.next.options.count)),
        Need::Choice => Some("Who moves?".into()),
        Need::Nothing if ready == 1 => Some("Only one can move".into()),
        Need::Deadlock => Some("Deadlock: no process can move".into()),
        Need::Nothing | Need::Input | Need::Ended => None,
    }
}

/// What follows the names.
fn excuse(idle: &Idle, is_detailed: bool, view: &View) -> Vec<Span<'static>> {
    let is_one = idle.count == 1;
    let waits = view.roster.detail(idle.first).map_or(&[][..], |detail| &detail.waits);
    let Some(vertex) = view.roster.vertex(idle.first).filter(|_| !waits.is_empty()) else {
        return vec![span(if is_one { " has ended" } else { " have ended" }, theme::FAINT)];
    };
    let conditions: Vec<&str> = waits.iter().map(|wait| wait.condition.as_str()).collect();
    let verb = if is_one {
        " waits: ".into()
    } else {
        format!(": all {} wait on line {}: ", grouped(idle.count as u64), view.line_of(vertex))
    };
    let reasons: Option<Vec<&str>> = waits.iter().map(|wait| wait.reason.as_deref()).collect();
    match reasons.filter(|_| is_detailed && is_one) {
        Some(reasons) => vec![span(verb, theme::FAINT), span(reasons.join("; "), theme::PLAIN)],
        None => vec![span(verb, theme::FAINT), span(conditions.join("; or "), theme::PLAIN)],
    }
}

impl Content {
    /// The step that is no choice, laid out as an option is.
    pub(super) fn add_only_turn(&mut self, subjects: &Subjects) {
        let view = subjects.view;
        let Some(process) = view.roster.that_are(Readiness::Ready).next() else { return };
        let vertex = view.roster.vertex(process).expect("it is ready");
        let effect = match &view.next.preview {
            Some(preview) if preview.changes_nothing => span(lanes::statement(vertex, view.algorithm()), theme::PLAIN),
            Some(preview) => span(&preview.text, theme::PLAIN),
            None => span("working it out…", theme::FAINT),
        };
        let name = span(roster::name(process, view.algorithm()), colour(process).reversed());
        let spans = vec![span("»1 ", theme::PENDING), name, span("  ", theme::PLAIN), effect];
        self.add(spans, 5, 1 + self.detail, Some(Target::OnlyStep));
    }

    pub(super) fn add_idle(&mut self, view: &View) {
        for idle in &view.roster.idle {
            let style = if idle.count == 1 { colour(idle.first) } else { theme::BOLD };
            let mut spans =
                vec![span(" ", theme::PLAIN), sign(idle.first, view), span(format!(" {}", idle.names), style)];
            spans.extend(excuse(idle, self.detail >= 3, view));
            match self.detail {
                0 if idle.count == 1 => self.add_line(spans),
                0..3 => self.add(spans, 5, if idle.count == 1 { 2 } else { 4 }, None),
                3.. => self.add(spans, 5, 6, None),
            }
        }
        let untold = view.roster.readiness.len().saturating_sub(view.roster.that_are(Readiness::Ready).count())
            - view.roster.idle.iter().map(|idle| idle.count).sum::<usize>();
        if untold > 0 && view.has_data && view.is_whole {
            let text = format!("   and {} more, in the pane of processes", grouped(untold as u64));
            self.add(vec![span(text, theme::FAINT)], 5, 2, None);
        }
    }
}
