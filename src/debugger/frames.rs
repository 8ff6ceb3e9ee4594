//! The frames of a program, and the one whose locals expressions see. As in gdb, frame 0 is the innermost.
//! With processes, they are those of the selected process.

use std::collections::HashMap;

use super::{Debugger, Event, Narration, Refusal};
use crate::algorithm::{Form, VertexId};
use crate::interpretation::{Activation, ProcedureId, ProcessId, Stack};
use crate::run::Stepper;
use crate::sort::Sort;

/// Of a deep stack, `where` lists this many at each end, and around the selected frame.
const LISTED_INNERMOST: usize = 12;
const LISTED_OUTERMOST: usize = 6;
const LISTED_NEIGHBOURS: usize = 1;

#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub number: usize,
    pub activation: Activation,
}

impl Frame {
    /// Where it stands, which for all but the innermost is at a call.
    pub fn vertex(&self) -> VertexId {
        self.activation.vertex.index() as VertexId
    }
}

/// Whose locals commands see.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Selection {
    /// `None` for the one that moved last, and where there are none.
    pub process: Option<ProcessId>,
    pub frame: usize,
}

/// A line in the listing of a stack.
#[derive(Clone, Debug, PartialEq)]
pub enum StackRow {
    Frame(Frame),
    /// How many frames of each `proc` are left out here, the most frequent first.
    Gap(Vec<(ProcedureId, usize)>),
}

impl Debugger {
    pub fn call_stack(&self) -> CallStack<'_> {
        CallStack::of(self.stepper(), self.selected_process())
    }

    pub fn frame_count(&self) -> usize {
        self.call_stack().count()
    }

    /// The number of the frame that `up`, `down` and `frame` have selected. Moving to another state selects 0.
    pub fn selected_frame(&self) -> usize {
        self.here.outer_frame.as_ref().map_or(0, |frame| frame.number)
    }

    pub fn selection(&self) -> Selection {
        Selection { process: self.here.process, frame: self.selected_frame() }
    }

    /// As `process` and `frame` do, without a reply. A frame that is not there stands for the innermost.
    pub fn select(&mut self, Selection { process, frame }: Selection) {
        self.here.process = process.filter(|_| self.stepper().stage().has_data());
        self.here.outer_frame = if frame == 0 { None } else { self.frames(|each| each == frame).next() };
    }

    /// The selected frame itself, at the cost of its locals. `None` where there are no frames.
    pub fn frame(&self) -> Option<Frame> {
        self.here.outer_frame.clone().or_else(|| self.innermost_frame())
    }

    pub(super) fn innermost_frame(&self) -> Option<Frame> {
        self.frames(|_| true).next()
    }

    /// How many calls had not returned when the selected frame was the innermost.
    pub(super) fn selected_depth(&self) -> usize {
        self.call_stack().depth() - self.selected_frame()
    }

    /// The frames whose numbers are wanted, the innermost first. It walks the stack only as far as it is read.
    pub fn frames(&self, is_wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = Frame> {
        self.call_stack().frames(is_wanted)
    }

    fn outermost_frame(&self) -> Result<usize, Refusal> {
        self.frame_count().checked_sub(1).ok_or(Refusal::NoFrames)
    }

    pub(super) fn up(&mut self, count: usize) -> Result<(), Refusal> {
        let outermost = self.outermost_frame()?;
        if self.selected_frame() == outermost {
            return Err(Refusal::AtOutermostFrame);
        }
        self.select_frame(self.selected_frame().saturating_add(count).min(outermost))
    }

    pub(super) fn down(&mut self, count: usize) -> Result<(), Refusal> {
        self.outermost_frame()?;
        if self.selected_frame() == 0 {
            return Err(Refusal::AtInnermostFrame);
        }
        self.select_frame(self.selected_frame().saturating_sub(count))
    }

    pub(super) fn select_frame(&mut self, number: usize) -> Result<(), Refusal> {
        let outermost = self.outermost_frame()?;
        if number > outermost {
            return Err(Refusal::NoSuchFrame { number, outermost });
        }
        self.select(Selection { frame: number, ..self.selection() });
        self.tell(Event::FrameSelected(self.frame().expect("the state has frames")));
        if self.narration == Narration::Full {
            self.tell_displays();
        }
        Ok(())
    }

    pub fn stack_rows(&self) -> Vec<StackRow> {
        self.call_stack().rows(self.selected_frame())
    }
}

/// The frames of a run, or of one of its processes.
#[derive(Clone, Copy)]
pub struct CallStack<'a> {
    stepper: &'a Stepper,
    process: Option<ProcessId>,
}

impl<'a> CallStack<'a> {
    /// There is no process in a state without data.
    pub fn of(stepper: &'a Stepper, process: Option<ProcessId>) -> CallStack<'a> {
        CallStack { stepper, process }
    }

    pub fn calls(self) -> &'a Stack {
        let machine = &self.stepper.machine;
        self.process.map_or(machine.calls(), |process| machine.calls_of(process))
    }

    /// How many calls have not returned.
    pub fn depth(self) -> usize {
        self.calls().depth()
    }

    /// 0 in a graph, in a state without data, and for a process that has ended.
    pub fn count(self) -> usize {
        let Stepper { algorithm, machine, .. } = self.stepper;
        let has_frames = self.stepper.stage().has_data()
            && algorithm.form() != Form::Graph
            && self.process.is_none_or(|process| !machine.has_ended(process));
        if has_frames { self.depth() + 1 } else { 0 }
    }

    /// Those whose numbers are wanted, the innermost first. It walks the stack only as far as it is read.
    pub fn frames(self, is_wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = Frame> {
        let activations = self.stepper.activations_of(self.process, is_wanted).take(self.count());
        activations.map(|(number, activation)| Frame { number, activation })
    }

    /// The innermost first. A deep stack has gaps, so there are never more than a few dozen rows.
    pub fn rows(self, selected: usize) -> Vec<StackRow> {
        let count = self.count();
        let is_short = count <= 2 * (LISTED_INNERMOST + LISTED_OUTERMOST);
        let is_listed = |number: usize| {
            is_short
                || number < LISTED_INNERMOST
                || number + LISTED_OUTERMOST >= count
                || number.abs_diff(selected) <= LISTED_NEIGHBOURS
        };

        let layout = &self.stepper.algorithm.interpretation.layout;
        let mut procedures = self.calls().frames().map(|frame| layout.calls[frame.call].callee);
        let mut rows = vec![];
        let mut next = 0;
        for frame in self.frames(is_listed) {
            if frame.number > next {
                rows.push(StackRow::Gap(by_frequency(procedures.by_ref().take(frame.number - next))));
            }
            procedures.next();
            next = frame.number + 1;
            rows.push(StackRow::Frame(frame));
        }
        rows
    }
}

fn by_frequency(procedures: impl Iterator<Item = ProcedureId>) -> Vec<(ProcedureId, usize)> {
    let mut counts = HashMap::new();
    for procedure in procedures {
        *counts.entry(procedure).or_insert(0) += 1;
    }
    let mut counts: Vec<(ProcedureId, usize)> = counts.into_iter().collect();
    counts.order_by(|&(procedure, count)| (std::cmp::Reverse(count), procedure.index()));
    counts
}
