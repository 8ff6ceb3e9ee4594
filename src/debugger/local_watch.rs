//! A watch on an expression with locals.
//!
//! As in gdb, it is about the variables of one call: deeper calls of the same `proc` have their own, and change these
//! only through a `var` parameter. It keeps nothing from one motion to the next, so going back finds the same hits.

use std::sync::Arc;

use super::TypedValue;
use super::breakpoints::{Sighting, ValueChange, has_changed, journalled_field};
use super::scope::{Reading, Scoped};
use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::{Binding, Halt, Layout, Live, Machine, ProcedureId, ProcessId, SavedFrame};
use crate::run::{Control, DataAfter, Stepper};
use crate::value::Value;

pub(super) struct LocalWatch {
    pub expression: Scoped,
    /// Without one, it is about whichever call is the innermost, in each process.
    pub call: Option<Call>,
}

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub procedure: ProcedureId,
    pub depth: usize,
    pub process: Option<ProcessId>,
}

/// Follows a `LocalWatch` from state to state.
pub(super) enum LocalWatchers {
    OfRun(LocalWatcher),
    OfProcesses {
        each: Vec<(ProcessId, LocalWatcher)>,
        /// Whether the step of one process can change the value for another.
        is_shared: bool,
    },
}

impl LocalWatchers {
    pub fn new(watch: &LocalWatch, stepper: &mut Stepper) -> LocalWatchers {
        let algorithm = stepper.algorithm.clone();
        let control = stepper.stage().has_data().then(|| stepper.control().clone());
        let machine = &mut stepper.machine;
        if algorithm.schedule.is_none() {
            return LocalWatchers::OfRun(LocalWatcher::new(watch, &algorithm, machine, control));
        }
        let only = watch.call.and_then(|call| call.process);
        let watched = algorithm.processes().filter(|&process| only.is_none_or(|only| only == process));
        let watcher = |process| match control {
            None => (process, LocalWatcher::new(watch, &algorithm, machine, None)),
            Some(_) => machine.as_process(process, |machine| {
                let control = Control::of_process(process, machine);
                (process, LocalWatcher::new(watch, &algorithm, machine, Some(control)))
            }),
        };
        let declared = algorithm.interpretation.layout.declared;
        let is_shared = watch.expression.readings.iter().any(|Reading { expression, .. }| {
            expression.asks_whereabouts || expression.reads.iter().any(|&field| field < declared)
        });
        LocalWatchers::OfProcesses { each: watched.map(watcher).collect(), is_shared }
    }

    /// Whether steps that neither call nor return may be made without telling it.
    pub fn is_idle(&self, watch: &LocalWatch) -> bool {
        matches!(self, LocalWatchers::OfRun(watcher) if watcher.is_idle(watch))
    }

    /// If several processes see something, it gives what the first sees.
    pub fn arrived(
        &mut self,
        watch: &LocalWatch,
        machine: &mut Machine,
        control: &Control,
        data: DataAfter,
    ) -> Result<Option<Sighting>, Halt> {
        let (each, is_shared) = match self {
            LocalWatchers::OfRun(watcher) => return watcher.arrived(watch, machine, control, data),
            LocalWatchers::OfProcesses { each, is_shared } => (each, *is_shared),
        };
        let mover = machine.turn().map(|turn| turn.process);
        let mut first = Ok(None);
        for (process, watcher) in each {
            if is_shared || mover.is_none_or(|mover| mover == *process) {
                let control = Control::of_process(*process, machine);
                let seen = machine.as_process(*process, |machine| watcher.arrived(watch, machine, &control, data));
                if !matches!(first, Ok(Some(_))) && !matches!(seen, Ok(None)) {
                    first = seen;
                }
            }
        }
        first
    }
}

/// For the calls of the run, or of one process.
pub(super) struct LocalWatcher {
    algorithm: Arc<Algorithm>,
    /// Of the last state.
    depth: usize,
    live: Live,
    /// Whether the watch's own call had begun and not returned.
    is_in_call: bool,
    /// `None` while the expression is out of scope.
    watched: Option<Watched>,
}

struct Watched {
    reading: usize,
    /// `None` after a fault, and where the journal tells the changes.
    value: Option<Value>,
    /// One for each variable, while the watched call waits for another.
    loans: Vec<Loan>,
}

/// Where a variable of a waiting call is.
struct Loan {
    /// The variable itself, and then the `var` parameter that has it in each deeper call.
    holders: Vec<usize>,
    /// Set while the last holder waits too.
    saved: Option<Value>,
}

impl Loan {
    fn holder(&self) -> usize {
        *self.holders.last().expect("the variable is its own first holder")
    }

    /// The innermost call has put `frame` aside to make another.
    fn follow_call(&mut self, frame: &SavedFrame, layout: &Layout) {
        if self.saved.is_some() {
            return;
        }
        let call = &layout.calls[frame.call];
        let holder = self.holder();
        if let Some(moved) = call.moved.iter().find(|moved| moved.variable.index() == holder) {
            self.holders.push(layout.routines[call.callee].parameters[moved.position].index());
        } else {
            let position = layout.variables(call.kept).position(|kept| kept.index() == holder);
            self.saved = Some(frame.saved[position.expect("a caller keeps its variables")].clone());
        }
    }

    /// The innermost call is now `levels` below the watched one.
    fn follow_return(&mut self, levels: usize) {
        if self.holders.len() > levels {
            self.holders.truncate(levels + 1);
            self.saved = None;
        }
    }
}

impl Watched {
    /// `frames` are those put aside since the watched call was the innermost, in that order.
    fn lend<'a>(&mut self, reading: &Reading, frames: impl Iterator<Item = &'a SavedFrame>, layout: &Layout) {
        if self.loans.is_empty() {
            self.loans.extend(reading.variables(layout).map(|field| Loan { holders: vec![field], saved: None }));
        }
        for frame in frames {
            self.loans.iter_mut().for_each(|loan| loan.follow_call(frame, layout));
        }
    }

    /// Whether no step of the innermost call can change it.
    fn is_out_of_reach(&self, reading: &Reading) -> bool {
        self.loans.len() == reading.expression.reads.len() && self.loans.iter().all(|loan| loan.saved.is_some())
    }

    fn evaluate(&self, reading: &Reading, machine: &mut Machine) -> Result<Value, Halt> {
        let binding = |loan: &Loan| Binding {
            field: loan.holders[0],
            value: loan.saved.as_ref().unwrap_or(&machine.data()[loan.holder()]).clone(),
        };
        let variables: Vec<Binding> = self.loans.iter().map(binding).collect();
        machine.evaluate_with(&reading.expression, &variables)
    }

    fn remember(&mut self, reading: &Reading, machine: &mut Machine) {
        if journalled_field(&reading.expression).is_none() {
            self.value = self.evaluate(reading, machine).ok();
        }
    }

    fn compare(&mut self, reading: &Reading, machine: &mut Machine) -> Result<Option<Sighting>, Halt> {
        let expression = &reading.expression;
        if self.is_out_of_reach(reading) {
            return Ok(None);
        } else if let Some(field) = journalled_field(expression) {
            let holder = self.loans.first().map_or(field, Loan::holder);
            return Ok(has_changed(machine, holder, &expression.ty).then_some(Sighting::Unspecified));
        }
        let old = self.value.take();
        let new = self.value.insert(self.evaluate(reading, machine)?);
        let is_change = old.as_ref() != Some(new);
        Ok(is_change.then(|| Sighting::Change(ValueChange { old, new: new.clone(), ty: expression.ty.clone() })))
    }
}

impl LocalWatcher {
    /// `control` is `None` in a state without data. It costs the frames between the watched call and the innermost.
    fn new(
        watch: &LocalWatch,
        algorithm: &Arc<Algorithm>,
        machine: &mut Machine,
        control: Option<Control>,
    ) -> LocalWatcher {
        let layout = &algorithm.interpretation.layout;
        let depth = machine.calls().depth();
        let live = control.as_ref().map_or(Live::default(), |control| control.live(algorithm));
        let mut watcher = LocalWatcher { algorithm: algorithm.clone(), depth, live, is_in_call: false, watched: None };
        let levels = depth.checked_sub(watch.call.map_or(depth, |call| call.depth));
        let Some((levels, control)) = levels.zip(control) else { return watcher };

        let calls = machine.calls().clone();
        let frames: Vec<&SavedFrame> = calls.frames().take(levels).collect();
        let (vertex, live) = match frames.last().map(|frame| &layout.calls[frame.call]) {
            Some(call) => (call.vertex.index() as VertexId, call.kept),
            None => (control.current_vertex(), live),
        };
        let index = watcher.enter(watch, vertex).filter(|&index| watch.expression.readings[index].fits(live, layout));
        watcher.watched = index.map(|index| {
            let reading = &watch.expression.readings[index];
            let mut watched = Watched { reading: index, value: None, loans: vec![] };
            if levels > 0 {
                watched.lend(reading, frames.into_iter().rev(), layout);
            }
            watched.remember(reading, machine);
            watched
        });
        watcher
    }

    /// The call at the watched depth stands at `vertex`. Returns the index of the reading that applies.
    fn enter(&mut self, watch: &LocalWatch, vertex: VertexId) -> Option<usize> {
        self.is_in_call = watch.call.is_some_and(|call| self.algorithm.graph[vertex].procedure == Some(call.procedure));
        watch.expression.index_at(vertex).filter(|_| self.is_in_call || watch.call.is_none())
    }

    fn is_idle(&self, watch: &LocalWatch) -> bool {
        match (watch.call, &self.watched) {
            (None, _) => false,
            (Some(call), _) if self.is_in_call && self.depth == call.depth => false,
            (Some(_), Some(watched)) => watched.is_out_of_reach(&watch.expression.readings[watched.reading]),
            (Some(_), None) => true,
        }
    }

    fn arrived(
        &mut self,
        watch: &LocalWatch,
        machine: &mut Machine,
        control: &Control,
        data: DataAfter,
    ) -> Result<Option<Sighting>, Halt> {
        let depth = machine.calls().depth();
        let before = std::mem::replace(&mut self.depth, depth);
        match depth.checked_sub(watch.call.map_or(depth, |call| call.depth)) {
            None => {
                self.watched = None;
                Ok(std::mem::take(&mut self.is_in_call).then_some(Sighting::CallEnded))
            }
            Some(0) => self.in_watched_call(watch, machine, control, data, before),
            Some(levels) => {
                let Some(watched) = &mut self.watched else { return Ok(None) };
                let reading = &watch.expression.readings[watched.reading];
                let layout = &self.algorithm.interpretation.layout;
                if depth > before {
                    let frame = machine.calls().top().expect("a call has been made");
                    if levels > 1 || reading.fits(layout.calls[frame.call].kept, layout) {
                        watched.lend(reading, std::iter::once(frame), layout);
                    } else {
                        self.watched = None;
                    }
                    return Ok(None);
                } else if depth < before {
                    watched.loans.iter_mut().for_each(|loan| loan.follow_return(levels));
                }
                if data == DataAfter::Predicate { Ok(None) } else { watched.compare(reading, machine) }
            }
        }
    }

    /// `before` is the depth of the state before.
    fn in_watched_call(
        &mut self,
        watch: &LocalWatch,
        machine: &mut Machine,
        control: &Control,
        data: DataAfter,
        before: usize,
    ) -> Result<Option<Sighting>, Halt> {
        let index = self.enter(watch, control.current_vertex());
        let interpretation = &self.algorithm.interpretation;
        let last_live = std::mem::replace(&mut self.live, control.live(&self.algorithm));
        let Some(index) = index else {
            self.watched = None;
            return Ok(None);
        };
        let reading = &watch.expression.readings[index];
        let is_same_call = self.depth == before || self.depth < before && watch.call.is_some();
        if let Some(watched) = self.watched.as_mut().filter(|watched| is_same_call && watched.reading == index) {
            watched.loans.clear();
            return if data == DataAfter::Predicate { Ok(None) } else { watched.compare(reading, machine) };
        }

        let has_returned = self.depth < before;
        let was_live = match machine.returned().filter(|_| has_returned) {
            Some(returned) => interpretation.layout.calls[returned.call].kept,
            None if self.depth > before => Live::default(),
            None => last_live,
        };
        let watched = self.watched.insert(Watched { reading: index, value: None, loans: vec![] });
        watched.remember(reading, machine);
        if !reading.fits(was_live, &interpretation.layout) {
            let value = watched.evaluate(reading, machine)?;
            return Ok(Some(Sighting::Began(TypedValue { value, ty: reading.expression.ty.clone() })));
        }
        // Its old value was in a frame, so only the journal knows whether the return has stored in it.
        let is_stored = |&field: &usize| has_changed(machine, field, &interpretation.fields[field].ty);
        Ok((has_returned && reading.expression.reads.iter().any(is_stored)).then_some(Sighting::Unspecified))
    }
}
