//! Putting a session's remarks into effect: breakpoints, displays, marks and notes.

use std::collections::HashSet;

use super::breakpoints::{Armed, Arrival, Trigger};
use super::local_watch::{Call, LocalWatch};
use super::scope::Scoped;
use super::{Breakpoint, BreakpointKind, Debugger, Event, Narration, Notice, Refusal};
use crate::algorithm::VertexId;
use crate::sort::Sort;

use crate::interpretation::Sees;
use crate::run::Step;
use crate::session::{Remark, WatchedCall};
use crate::timeline::Position;
use crate::value::Type;

/// An expression that is shown at every stop.
pub(super) struct Display {
    pub number: usize,
    pub text: String,
    pub expression: Scoped,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Annotation {
    pub step: Step,
    pub kind: AnnotationKind,
    /// It may come from a file, and hold any character.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AnnotationKind {
    Mark,
    Note,
}

/// A vertex that has a breakpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BreakpointSite {
    pub vertex: VertexId,
    pub number: usize,
}

impl Debugger {
    /// Numbers are never used twice in a session.
    fn next_number(&self, number_of: impl Fn(&Remark) -> Option<usize>) -> usize {
        self.session.remarks.iter().filter_map(number_of).max().map_or(1, |last| last.saturating_add(1))
    }

    pub(super) fn next_breakpoint_number(&self) -> usize {
        self.next_number(|remark| {
            let (Remark::Break { number, .. } | Remark::Watch { number, .. }) = remark else { return None };
            Some(*number)
        })
    }

    pub(super) fn add_remark(&mut self, remark: Remark) -> Result<(), Refusal> {
        let event = self.apply_remark(&remark)?;
        self.session.remarks.push(remark);
        self.tell(event);
        Ok(())
    }

    pub(super) fn add_display(&mut self, expression: String) -> Result<(), Refusal> {
        let number =
            self.next_number(|remark| if let Remark::Display { number, .. } = remark { Some(*number) } else { None });
        self.add_remark(Remark::Display { number, expression })?;
        if self.narration == Narration::Full {
            let displayed = self.displayed().pop().expect("a display has just been added");
            self.tell(Event::Displayed(displayed));
        }
        Ok(())
    }

    /// Applies all of the session's remarks afresh. A breakpoint or a display that does not fit the source is left
    /// out, with a notice unless a later remark deletes it.
    pub(super) fn restore_remarks(&mut self) {
        self.breakpoints.clear();
        self.displays.clear();
        let remarks = std::mem::take(&mut self.session.remarks);
        let mut dropped = vec![];
        for remark in &remarks {
            let Err(cause) = self.apply_remark(remark) else { continue };
            match *remark {
                Remark::Break { number, .. } | Remark::Watch { number, .. } => {
                    dropped.push(Notice::BreakpointDropped { number, cause })
                }
                Remark::Display { number, .. } => dropped.push(Notice::DisplayDropped { number, cause }),
                Remark::Delete { number: deleted } => dropped
                    .retain(|notice| !matches!(notice, Notice::BreakpointDropped { number, .. } if *number == deleted)),
                Remark::Undisplay { number: deleted } => dropped
                    .retain(|notice| !matches!(notice, Notice::DisplayDropped { number, .. } if *number == deleted)),
                Remark::Mark { .. } | Remark::Note { .. } | Remark::Loop { .. } => unreachable!("these fit any source"),
            }
        }
        self.session.remarks = remarks;
        self.reply.notices.append(&mut dropped);
    }

    fn apply_remark(&mut self, remark: &Remark) -> Result<Event, Refusal> {
        match remark.clone() {
            Remark::Mark { name, .. } => Ok(Event::Marked { name }),
            Remark::Note { .. } | Remark::Loop { .. } => Ok(Event::Noted),
            Remark::Break { number, place, condition } => {
                self.set_breakpoint(Breakpoint { number, kind: BreakpointKind::Break { place, condition } })
            }
            Remark::Watch { number, expression, call } => {
                self.set_breakpoint(Breakpoint { number, kind: BreakpointKind::Watch { expression, call } })
            }
            Remark::Delete { number } => {
                let index = self.breakpoints.iter().position(|armed| armed.breakpoint.number == number);
                let deleted = self.breakpoints.remove(index.ok_or(Refusal::NoSuchBreakpoint(number))?);
                Ok(Event::BreakpointDeleted(deleted.breakpoint))
            }
            Remark::Display { number, expression: text } => {
                let expression = self.compile(&text, None, None)?;
                self.displays.push(Display { number, text, expression });
                Ok(Event::DisplayAdded { number })
            }
            Remark::Undisplay { number } => {
                let index = self.displays.iter().position(|display| display.number == number);
                let removed = self.displays.remove(index.ok_or(Refusal::NoSuchDisplay(number))?);
                Ok(Event::DisplayRemoved { expression: removed.text })
            }
        }
    }

    fn set_breakpoint(&mut self, breakpoint: Breakpoint) -> Result<Event, Refusal> {
        let trigger = match &breakpoint.kind {
            BreakpointKind::Break { place, condition } => {
                Trigger::Arrival(self.arrival(place.as_deref(), condition.as_deref())?)
            }
            BreakpointKind::Watch { expression, call } => self.watch_trigger(expression, call.as_ref())?,
        };
        self.breakpoints.push(Armed::new(breakpoint.clone(), trigger));
        Ok(Event::BreakpointSet(breakpoint))
    }

    /// With processes, the place may be written as in `P[0]@wait`.
    fn arrival(&self, place: Option<&str>, condition: Option<&str>) -> Result<Arrival, Refusal> {
        let algorithm = self.timeline().algorithm();
        let (process, place) = match place.and_then(|text| text.rsplit_once('@')) {
            Some(("", place)) if algorithm.schedule.is_some() => (None, Some(place)),
            Some((name, place)) if algorithm.schedule.is_some() => (Some(self.process_named(name)?), Some(place)),
            Some(_) | None => (None, place),
        };
        let place = place.map(|text| algorithm.graph.place(text)).transpose().map_err(Refusal::NoSuchVertex)?;
        let condition = condition.map(|text| self.compile(text, Some(&Type::Bool), place.as_ref())).transpose()?;
        Ok(Arrival { process, place, condition })
    }

    /// The selected call, if `text` reads locals that it has now or elsewhere in its `proc`. A state without frames
    /// stands for `main`.
    pub(super) fn call_to_watch(&self, text: &str) -> Option<WatchedCall> {
        let algorithm = self.timeline().algorithm();
        let graph = &algorithm.graph;
        let here = self.frame().map_or(graph.root, |frame| frame.vertex());
        let procedure = algorithm.procedure_name(here)?.into();
        let scoped = self.compile(text, None, None).ok()?;
        let mut vertices =
            std::iter::once(here).chain(graph.ids().filter(|&each| graph[each].procedure == graph[here].procedure));
        let reading = vertices.find_map(|vertex| scoped.at(vertex))?;
        let reads_locals = reading.variables(&algorithm.interpretation.layout).next().is_some();
        let process = self.selected_process().map(|process| algorithm.process_name(process).into());
        reads_locals.then(|| WatchedCall { procedure, depth: self.selected_depth(), process })
    }

    /// Without a call, a name is a field if it can be. So it is with a call whose `proc` or process an edit
    /// has removed.
    pub(super) fn watch_trigger(&self, text: &str, call: Option<&WatchedCall>) -> Result<Trigger, Refusal> {
        let algorithm = self.timeline().algorithm();
        let interpretation = &algorithm.interpretation;
        let call = call.and_then(|call| {
            let procedure = interpretation.layout.routines.position(|routine| *routine.name == *call.procedure)?;
            let process = match &call.process {
                Some(name) => Some(algorithm.process_named(name)?),
                None => None,
            };
            Some(Call { procedure, depth: call.depth, process })
        });
        if call.is_none()
            && let Ok(expression) = interpretation.expression(text, Sees::Fields, None)
        {
            return Ok(Trigger::Change(expression));
        }
        Ok(Trigger::LocalChange(LocalWatch { expression: self.compile(text, None, None)?, call }))
    }

    /// Sorted by vertex, and then by number.
    pub fn breakpoint_sites(&self) -> Vec<BreakpointSite> {
        let mut sites = vec![];
        for armed in &self.breakpoints {
            sites.extend(armed.vertices().map(|vertex| BreakpointSite { vertex, number: armed.breakpoint.number }));
        }
        sites.order();
        sites
    }

    /// The names of the marks with their positions, oldest first. A name that comes again has moved.
    pub(super) fn marks(&self) -> impl DoubleEndedIterator<Item = (&str, Position)> {
        self.session.remarks.iter().filter_map(|remark| {
            let Remark::Mark { at, name } = remark else { return None };
            Some((name.as_str(), Position::from(*at)))
        })
    }

    /// The marks and notes on the current branch, oldest first.
    pub fn annotations(&self) -> Vec<Annotation> {
        let branch = self.timeline().position().branch;
        let is_on_branch = |(position, _): &(Position, _)| self.timeline().tree().passes_through(branch, *position);
        self.all_annotations().into_iter().filter(is_on_branch).map(|(_, annotation)| annotation).collect()
    }

    /// Those of every branch, oldest first.
    pub fn all_annotations(&self) -> Vec<(Position, Annotation)> {
        let mut newer_marks = HashSet::new();
        let mut annotations = vec![];
        for remark in self.session.remarks.iter().rev() {
            let (at, annotation) = if let Remark::Mark { at, name } = remark
                && newer_marks.insert(name)
            {
                (at, Annotation { step: at.step, kind: AnnotationKind::Mark, text: name.clone() })
            } else if let Remark::Note { at, text } = remark {
                (at, Annotation { step: at.step, kind: AnnotationKind::Note, text: text.clone() })
            } else {
                continue;
            };
            annotations.push((Position::from(*at), annotation));
        }
        annotations.reverse();
        annotations
    }
}
