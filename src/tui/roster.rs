//! The processes of one state as the screen shows them, each with one marker and one colour everywhere.

use std::ops::Range;
use std::sync::Arc;

use ratatui::style::Style;
use ratatui::text::Span;
use unicode_width::UnicodeWidthStr;

use super::text::span;
use super::theme;
use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::ProcessId;
use crate::run::{Readiness, Step};
use crate::value::escape_controls;

/// More processes never get a lane each.
pub const MOST_LANES: usize = 12;

/// Without processes it is empty. Only what is small is there for every process.
#[derive(Default)]
pub struct Roster {
    /// By process.
    pub markers: Arc<[String]>,
    /// By process. Empty before they begin.
    pub readiness: Vec<Readiness>,
    /// By process. Empty in a state without data.
    pub vertices: Vec<VertexId>,
    /// Sorted by vertex.
    pub crowds: Vec<Crowd>,
    /// Of all that can have lanes, and else of those in sight and of the first of each `Idle`.
    pub details: Vec<Detail>,
    /// Those that cannot move: each on its own, or if there are many by where they wait.
    pub idle: Vec<Idle>,
    pub moved_last: Option<ProcessId>,
    /// For those of `View::rows` that are steps of processes.
    pub turns: Vec<Turn>,
}

/// The processes that stand at one vertex.
pub struct Crowd {
    pub vertex: VertexId,
    pub processes: Vec<ProcessId>,
}

pub struct Detail {
    pub process: ProcessId,
    /// Without the key of its family, which is in its name.
    pub locals: String,
    /// As in `push › grow`, the innermost last. Empty outside calls.
    pub calls: String,
    /// One for each statement that blocks it.
    pub waits: Vec<Waiting>,
}

pub struct Waiting {
    pub condition: String,
    /// Why that is false.
    pub reason: Option<String>,
}

pub struct Idle {
    pub first: ProcessId,
    pub count: usize,
    pub names: String,
}

/// A step of a process.
#[derive(Clone)]
pub struct Turn {
    pub step: Step,
    pub process: ProcessId,
    pub text: String,
    /// Of each process before the step, if they can have lanes.
    pub readiness: Vec<Readiness>,
}

pub fn colour(process: ProcessId) -> Style {
    theme::PROCESSES[process.index() % theme::PROCESSES.len()]
}

pub fn name(process: ProcessId, algorithm: &Algorithm) -> String {
    escape_controls(algorithm.process_name(process))
}

/// The columns of the longest name among the first processes and the last.
pub fn name_width(algorithm: &Algorithm) -> usize {
    let last = algorithm.processes().len().checked_sub(1).map(ProcessId::from);
    algorithm.processes().take(MOST_LANES).chain(last).map(|each| name(each, algorithm).width()).fold(0, usize::max)
}

impl Roster {
    pub fn count(&self) -> usize {
        self.markers.len()
    }

    pub fn is_empty(&self) -> bool {
        self.markers.is_empty()
    }

    pub fn vertex(&self, process: ProcessId) -> Option<VertexId> {
        self.vertices.get(process.index()).copied()
    }

    /// `None` before it begins.
    pub fn readiness(&self, process: ProcessId) -> Option<Readiness> {
        self.readiness.get(process.index()).copied()
    }

    pub fn detail(&self, process: ProcessId) -> Option<&Detail> {
        self.details.iter().find(|detail| detail.process == process)
    }

    pub fn turn(&self, step: Step) -> Option<&Turn> {
        self.turns.iter().find(|turn| turn.step == step)
    }

    pub fn that_are(&self, wanted: Readiness) -> impl Iterator<Item = ProcessId> {
        let all = self.readiness.iter().enumerate();
        all.filter(move |&(_, &readiness)| readiness == wanted).map(|(index, _)| index.into())
    }

    /// It is inverted while the process can move.
    pub fn marker(&self, process: ProcessId) -> Span<'static> {
        let style = match self.readiness(process) {
            Some(Readiness::Ready | Readiness::Unknown) | None => colour(process).reversed(),
            Some(Readiness::Blocked) => colour(process),
            Some(Readiness::Ended) => colour(process).not_bold(),
        };
        span(&self.markers[process.index()], style)
    }

    /// The markers of as many as fit `width`, and the number of the others. `first` comes first if not all fit.
    pub fn markers_of(&self, processes: &[ProcessId], first: Option<ProcessId>, width: usize) -> Vec<Span<'static>> {
        let width_of = |process: &ProcessId| self.markers[process.index()].width();
        if processes.len() <= width && processes.iter().map(width_of).sum::<usize>() <= width {
            return processes.iter().map(|&process| self.marker(process)).collect();
        }
        let first = first.filter(|first| processes.contains(first));
        let mut spans = vec![];
        let mut used = 0;
        for process in first.iter().chain(processes.iter().filter(|&&other| Some(other) != first)) {
            used += width_of(process);
            if used + format!("+{}", processes.len() - spans.len() - 1).len() > width {
                break;
            }
            spans.push(self.marker(*process));
        }
        let sign = if spans.is_empty() { '×' } else { '+' };
        spans.push(span(format!("{sign}{}", processes.len() - spans.len()), theme::BOLD));
        spans
    }
}

/// The processes that the pane of processes has room for.
pub type RosterWindow = Range<usize>;
