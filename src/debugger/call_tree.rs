//! The tree of all calls up to the current step. It is found by running again, so a run that nobody asks pays nothing.
//!
//! It holds steps and no values. Those of the rows in sight are read from the run with a scout.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Debugger;
use super::call_log::{Call, CallLog};
use crate::interpretation::{Halt, Machine, ProcessId};
use crate::interrupt::Interrupt;
use crate::run::{Control, DataAfter, Depths, FastForward, Observer, START, Step};
use crate::timeline::{AtDecision, Cursor, Position};

/// Of the calls that have returned, about this many latest are kept, and as many outermost.
const KEPT: usize = 25_000;
const LEAST_KEPT_OF_PROCESS: usize = 200;

pub struct CallTree {
    cursor: Cursor,
    recorder: Recorder,
    /// Whose steps have been recorded.
    branch: usize,
    kept: usize,
}

struct Recorder {
    /// One for `main`, or one for each process.
    logs: Vec<CallLog>,
    step: Step,
}

/// A line of the tree. Each `main` or process has one for itself, and then one for each call.
#[derive(Clone, Debug, PartialEq)]
pub struct CallRow {
    pub process: Option<ProcessId>,
    /// `None` in the row of the `main` or the process.
    pub call: Option<Call>,
    /// Whether it is the innermost call that has not returned.
    pub is_running: bool,
    /// The depths at which a line of the tree goes on below this row, as far as the rows around it reach.
    pub open_depths: BTreeSet<u32>,
    /// The calls between this row and the next, which are not kept.
    pub dropped_after: u64,
}

impl CallRow {
    pub fn depth(&self) -> u32 {
        self.call.map_or(0, |call| call.depth)
    }
}

impl Observer for Recorder {
    #[inline]
    fn arrived(&mut self, machine: &mut Machine, _: &Control, _: DataAfter) -> bool {
        self.step += 1;
        self.logs[running(machine)].follow(machine.calls().depth(), self.step);
        false
    }

    fn began(&mut self) -> bool {
        self.step += 1;
        false
    }

    fn restrict(&self, fast_forward: &mut FastForward) {
        fast_forward.depths = Depths::Unchanged;
    }

    fn skipped(&mut self, steps: u64) {
        self.step += steps as Step;
    }
}

fn running(machine: &Machine) -> usize {
    machine.processes().running().map_or(0, ProcessId::index)
}

impl Recorder {
    fn new(logs: usize, kept: usize) -> Recorder {
        Recorder { logs: (0..logs).map(|_| CallLog::new(kept)).collect(), step: START }
    }
}

impl CallTree {
    /// It is empty until it has caught up. A reload makes it useless.
    pub fn new(debugger: &Debugger) -> CallTree {
        let count = debugger.algorithm().processes().len().max(1);
        CallTree::keeping((KEPT / count).max(LEAST_KEPT_OF_PROCESS), debugger)
    }

    pub(super) fn keeping(kept: usize, debugger: &Debugger) -> CallTree {
        let count = debugger.algorithm().processes().len().max(1);
        CallTree { cursor: debugger.scout(), recorder: Recorder::new(count, kept), branch: 0, kept }
    }

    /// Holds `catch_up` to an amount of work from now on, and lets `interrupt` cut it short.
    pub fn limit(&mut self, work: u64, interrupt: Interrupt) {
        self.cursor.stepper.machine.interrupt = interrupt;
        self.cursor.stepper.machine.allow(work);
    }

    /// Forgets the steps that do not lead to the debugger's position, and returns how many it then lacks.
    pub fn rewind(&mut self, debugger: &Debugger) -> Step {
        let here = debugger.timeline().position();
        let tree = debugger.timeline().tree();
        let mut shared = self.recorder.step.min(here.step);
        while !tree.passes_through(here.branch, Position { branch: self.branch, step: shared }) {
            let fork_of = |branch| tree.branches[tree.origin(Position { branch, step: shared }).branch].fork.step;
            shared = fork_of(self.branch).max(fork_of(here.branch)) - 1;
        }
        self.branch = here.branch;
        let Recorder { logs, step } = &mut self.recorder;
        if !logs.iter().all(|log| log.can_go_back_to(shared)) {
            self.recorder = Recorder::new(logs.len(), self.kept);
        } else if shared < *step {
            logs.iter_mut().for_each(|log| log.go_back_to(shared));
            *step = shared;
        }
        here.step - self.recorder.step
    }

    /// Makes it the tree of the debugger's position, at the cost of the steps that it lacks. After a halt, it keeps
    /// those that it has seen.
    pub fn catch_up(&mut self, debugger: &mut Debugger) -> Result<(), Halt> {
        if self.rewind(debugger) == 0 {
            return Ok(());
        }
        let until = debugger.timeline().step();
        debugger.send_scout(&mut self.cursor, self.recorder.step)?;
        let history = &mut debugger.session.timeline.history;
        self.cursor.forward(history, until, AtDecision::Follow, &mut self.recorder).or_halt()?;
        // An observer is not told of a final state.
        self.recorder.step = until;
        Ok(())
    }

    /// Those that are not kept count too.
    pub fn calls_made(&self) -> u64 {
        self.recorder.logs.iter().map(CallLog::made).sum()
    }

    /// The logs that have a call, each with its index and its rows.
    fn listed(&self) -> impl Iterator<Item = (usize, &CallLog, Range<usize>)> {
        let mut end = 0;
        let logs = self.recorder.logs.iter().enumerate().filter(|(_, log)| log.made() > 0);
        logs.map(move |(index, log)| {
            let start = end;
            end += 1 + log.calls().len();
            (index, log, start..end)
        })
    }

    pub fn row_count(&self) -> usize {
        self.listed().last().map_or(0, |(.., rows)| rows.end)
    }

    /// `count` rows around the call that the last step has left, or else the one that runs, or else the latest.
    pub fn rows_in_focus(&self, count: usize, debugger: &Debugger) -> Range<usize> {
        let moved_last = running(&debugger.stepper().machine);
        let focus = self.listed().find(|&(index, ..)| index == moved_last).map_or(0, |(_, log, rows)| {
            let within = log.innermost().map_or(0, |index| index + 1);
            let left = log.calls()[within..].iter().position(|call| call.returned == Some(self.recorder.step));
            let focus = left.map(|offset| within + offset).or(log.innermost());
            focus.map_or(rows.end - 1, |index| rows.start + 1 + index)
        });
        let end = (focus + 1 + count / 2).max(count).min(self.row_count());
        end.saturating_sub(count)..end
    }

    pub fn rows(&self, wanted: Range<usize>) -> Vec<CallRow> {
        let has_processes = self.cursor.stepper.algorithm.schedule.is_some();
        let mut all = vec![];
        for (index, log, rows) in self.listed() {
            let own = wanted.start.max(rows.start) - rows.start..wanted.end.clamp(rows.start, rows.end) - rows.start;
            all.extend(rows_of(log, has_processes.then(|| index.into()), own));
        }
        all
    }
}

/// Row 0 is that of the `main` or the process.
fn rows_of(log: &CallLog, process: Option<ProcessId>, wanted: Range<usize>) -> Vec<CallRow> {
    let row = |row: usize| CallRow {
        process,
        call: row.checked_sub(1).map(|index| log.calls()[index]),
        is_running: log.innermost().is_some_and(|index| index + 1 == row),
        open_depths: BTreeSet::new(),
        dropped_after: log.dropped_before(row),
    };
    let mut rows: Vec<CallRow> = wanted.clone().map(row).collect();
    let depths = || rows.iter().map(CallRow::depth);
    let Some((least, greatest)) = depths().min().zip(depths().max()) else { return rows };
    let mut open: BTreeSet<u32> = log.depths_ahead(wanted.end - 1, least..greatest + 1).into_iter().collect();
    for row in rows.iter_mut().rev() {
        open.retain(|&depth| depth <= row.depth());
        row.open_depths = open.clone();
        open.insert(row.depth());
    }
    rows
}
