//! `over` and `finish`, forwards and backwards: motions that end by the depth of the calls.
//! With processes, those are the calls of the selected one.

use super::guide::Guide;
use super::{Debugger, Refusal};
use crate::interpretation::{Machine, ProcessId};
use crate::run::{Control, DataAfter, Depths, FastForward, Observer, Step};

/// Stops a run that has been at some depth or above for a number of states. A graph is always at depth 0.
#[derive(Clone)]
pub(super) struct DepthObserver {
    /// Whose calls count, where there are processes.
    process: Option<ProcessId>,
    /// It counts the states with fewer calls than this.
    limit: usize,
    /// How many of them to let pass.
    passes: u64,
    /// Whether the last state was one of them.
    is_counting: bool,
}

impl DepthObserver {
    pub fn below(limit: usize, process: Option<ProcessId>) -> DepthObserver {
        DepthObserver { process, limit, passes: 0, is_counting: false }
    }

    #[inline(always)]
    fn stops_at(&mut self, depth: usize) -> bool {
        self.is_counting = depth < self.limit;
        if self.is_counting && self.passes > 0 {
            self.passes -= 1;
            // After a return, the calls to step over are those of the caller.
            self.limit = depth + 1;
            return false;
        }
        self.is_counting
    }
}

impl Observer for DepthObserver {
    #[inline(always)]
    fn arrived(&mut self, machine: &mut Machine, _: &Control, _: DataAfter) -> bool {
        self.stops_at(self.process.map_or(machine.calls(), |process| machine.calls_of(process)).depth())
    }

    fn began(&mut self) -> bool {
        self.stops_at(0)
    }

    fn restrict(&self, fast_forward: &mut FastForward) {
        if self.is_counting {
            fast_forward.most_steps = fast_forward.most_steps.min(self.passes);
            fast_forward.depths = Depths::Unchanged;
        } else {
            fast_forward.depths = fast_forward.depths.and(Depths::From(self.limit));
        }
    }

    fn skipped(&mut self, steps: u64) {
        if self.is_counting {
            self.passes -= steps;
        }
    }
}

/// Stops after each step of one process.
#[derive(Clone)]
struct StepOf(ProcessId);

impl Observer for StepOf {
    fn arrived(&mut self, machine: &mut Machine, _: &Control, _: DataAfter) -> bool {
        machine.turn().is_some_and(|turn| turn.process == self.0)
    }

    fn restrict(&self, fast_forward: &mut FastForward) {
        fast_forward.most_steps = 0;
    }
}

impl Debugger {
    pub(super) fn over(&mut self, count: Step) -> Result<(), Refusal> {
        let goal = DepthObserver::below(self.call_stack().depth() + 1, self.selected_process());
        self.run_to_depth(DepthObserver { passes: count.abs_diff(1), ..goal }, Step::MAX)
    }

    /// `main` and a graph finish with the run, and the body of a process with that process.
    pub(super) fn finish(&mut self) -> Result<(), Refusal> {
        self.run_to_depth(DepthObserver::below(self.selected_depth(), self.selected_process()), Step::MAX)
    }

    pub(super) fn run_to_depth(&mut self, goal: DepthObserver, until: Step) -> Result<(), Refusal> {
        let is_scheduled = self.stepper().algorithm.graph[self.stepper().control().current_vertex()].is_scheduled;
        let Some(process) = goal.process.filter(|_| is_scheduled) else {
            return self.run_observed(&self.guide(), None, until, 1, goal);
        };
        let chosen = self.here.process;
        self.minding_branches(|this| this.run_observed(&Guide::Process(process), None, until, 1, goal))?;
        self.keep_selected(chosen);
        Ok(())
    }

    pub(super) fn reverse_over(&mut self, count: Step) -> Result<(), Refusal> {
        self.require_past()?;
        let from = self.timeline().position();
        let chosen = self.here.process;
        // Before any has moved, there is only `ini` to take back.
        let process = self.selected_process().filter(|_| from.step > 1);
        for _ in 0..count {
            match self.reverse_over_once(process) {
                Ok(hits) if hits == 0 && self.timeline().step() > 0 && !self.was_interrupted => {}
                Ok(_) => break,
                Err(refusal) => {
                    self.seek(from);
                    return Err(refusal);
                }
            }
        }
        self.keep_selected(chosen);
        Ok(())
    }

    /// Returns the number of hits where it stops.
    fn reverse_over_once(&mut self, process: Option<ProcessId>) -> Result<usize, Refusal> {
        let stepper = self.stepper();
        let depth = process.map_or(stepper.depth(), |process| stepper.machine.calls_of(process).depth());
        let mover = stepper.last_step().and_then(|last| last.turn).map(|turn| turn.process);
        if let Some(process) = process.filter(|&process| Some(process) != mover) {
            let hits = self.reverse_until(1, StepOf(process))?;
            if hits > 0 || self.timeline().step() == 0 || self.was_interrupted {
                return Ok(hits);
            }
        }
        self.reverse_until(1, DepthObserver::below(depth + 1, process))
    }

    /// `main`, a process and a graph began at step 0.
    pub(super) fn reverse_finish(&mut self) -> Result<(), Refusal> {
        let chosen = self.here.process;
        match self.selected_depth() {
            0 => self.reverse_continue(1)?,
            depth => self.reverse_until(1, DepthObserver::below(depth, self.selected_process())).map(drop)?,
        }
        self.keep_selected(chosen);
        Ok(())
    }
}
