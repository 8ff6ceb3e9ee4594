//! Breakpoints and watchpoints, and the observer that stops a run at a hit. As in gdb, a watchpoint is a kind of
//! breakpoint.

use std::sync::Arc;

use super::local_watch::{LocalWatch, LocalWatchers};
use super::scope::Scoped;
use super::{Notice, TypedValue};
use crate::algorithm::{Algorithm, Place, Schedule, VertexId};
use crate::interpretation::{Expression, Halt, Machine, ProcessId};
use crate::run::{Control, DataAfter, Depths, FastForward, Guard, Observer, Stepper, StopWhen};
use crate::session::WatchedCall;
use crate::syntax::Diagnostic;
use crate::value::{Type, Value};

/// As the user set it.
#[derive(Clone, Debug, PartialEq)]
pub struct Breakpoint {
    pub number: usize,
    pub kind: BreakpointKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum BreakpointKind {
    /// Without a place it applies everywhere.
    Break {
        place: Option<String>,
        condition: Option<String>,
    },
    Watch {
        expression: String,
        call: Option<WatchedCall>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Hit {
    pub breakpoint: Breakpoint,
    pub seen: Sighting,
    /// The one that has arrived, or whose step has made the change.
    pub process: Option<ProcessId>,
}

/// What a watchpoint saw.
#[derive(Clone, Debug, PartialEq)]
pub enum Sighting {
    /// One on a whole collection keeps no copy of it, and so cannot say. Other breakpoints have nothing to say.
    Unspecified,
    Change(ValueChange),
    /// Its locals have come into being.
    Began(TypedValue),
    /// The call that had them has returned.
    CallEnded,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ValueChange {
    /// `None` if the expression faulted.
    pub old: Option<Value>,
    pub new: Value,
    pub ty: Type,
}

/// A breakpoint, checked against the current algorithm.
pub(super) struct Armed {
    pub breakpoint: Breakpoint,
    trigger: Trigger,
    first_fault: FirstFault,
}

pub(super) enum Trigger {
    Arrival(Arrival),
    Change(Expression),
    LocalChange(LocalWatch),
}

/// What is `None` does not narrow it.
pub(super) struct Arrival {
    pub process: Option<ProcessId>,
    pub place: Option<Place>,
    pub condition: Option<Scoped>,
}

impl Arrival {
    /// For the run, or for the process that is running.
    fn fits(&self, control: &Control, machine: &mut Machine) -> Result<bool, Halt> {
        if self.place.as_ref().is_some_and(|place| !control.is_at(place)) {
            return Ok(false);
        }
        let Some(condition) = &self.condition else { return Ok(true) };
        condition.at(control.current_vertex()).map_or(Ok(false), |reading| machine.holds(&reading.expression))
    }

    /// Whether the last step has brought it about. If a process has arrived, that is put in `mover`.
    fn has_come(&self, control: &Control, machine: &mut Machine, mover: &mut Option<ProcessId>) -> Result<bool, Halt> {
        if machine.processes().is_empty() {
            return self.fits(control, machine);
        }
        // All processes arrive at their first statements at once.
        let arrived = mover.map_or_else(|| machine.processes().ids().collect(), |mover| vec![mover]);
        for process in arrived.into_iter().filter(|&process| self.process.is_none_or(|only| only == process)) {
            if machine.as_process(process, |machine| self.fits(&Control::of_process(process, machine), machine))? {
                *mover = Some(process);
                return Ok(true);
            }
        }
        Ok(control.current_vertex() == Schedule::FIN && self.process.is_none() && self.fits(control, machine)?)
    }
}

enum FirstFault {
    NotYet,
    Untold(Box<Diagnostic>),
    Told,
}

impl Armed {
    pub fn new(breakpoint: Breakpoint, trigger: Trigger) -> Armed {
        Armed { breakpoint, trigger, first_fault: FirstFault::NotYet }
    }

    /// `None` for everywhere.
    fn place(&self) -> Option<&Place> {
        match &self.trigger {
            Trigger::Arrival(arrival) => arrival.place.as_ref(),
            Trigger::Change(_) | Trigger::LocalChange(_) => None,
        }
    }

    /// Whether it applies everywhere, and a test can change its meaning by ending a scope or by leading elsewhere.
    fn follows_tests(&self) -> bool {
        match &self.trigger {
            Trigger::Arrival(Arrival { place: None, condition: Some(condition), .. }) => {
                condition.readings.len() > 1
                    || condition.readings.iter().any(|reading| reading.expression.asks_whereabouts)
            }
            Trigger::Change(watched) => watched.asks_whereabouts,
            Trigger::Arrival(_) => false,
            Trigger::LocalChange(_) => true,
        }
    }

    /// Those that a drawing marks.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> {
        self.place().into_iter().flat_map(Place::vertices).copied()
    }

    /// Gives the notice of the first fault, once.
    pub fn untold_fault(&mut self) -> Option<Notice> {
        let FirstFault::Untold(fault) = &self.first_fault else { return None };
        let notice = Notice::BreakpointFaults { breakpoint: self.breakpoint.clone(), fault: (**fault).clone() };
        self.first_fault = FirstFault::Told;
        Some(notice)
    }
}

/// Stops a run at a hit. It must see every state from the one that it was made in.
pub(super) struct BreakpointObserver<'a> {
    breakpoints: &'a mut [Armed],
    /// For each vertex.
    checks: Vec<NeedsCheck>,
    /// A condition may hold still from the state before, so the next arrival is checked in any case.
    must_check_next: bool,
    /// For each watchpoint that compares values, the last one. `None` after a fault, and for all other breakpoints.
    watched_values: Vec<Option<Value>>,
    /// For each breakpoint, if it is a watch on locals.
    local_watchers: Vec<Option<LocalWatchers>>,
    /// Whether the end of a watched call is a hit.
    tells_ends: bool,
    /// Whether the state before had data. The first value of an expression is no change.
    had_data: bool,
    algorithm: Arc<Algorithm>,
    /// Those of the last state that had any.
    hits: Vec<Triggered>,
}

/// Whether an arrival at one vertex can be a hit. A predicate leaves the data alone, so what did not hold before it
/// does not hold after it.
#[derive(Clone, Copy)]
struct NeedsCheck {
    after_operation: bool,
    after_predicate: bool,
}

/// A hit, before the breakpoint's texts are copied into it: going back passes many hits for each that is told.
pub(super) struct Triggered {
    index: usize,
    seen: Sighting,
    process: Option<ProcessId>,
}

/// The field of a watched collection, whose changes come from the journal. A copy of it would make every store copy
/// it again.
pub(super) fn journalled_field(watched: &Expression) -> Option<usize> {
    watched.field.filter(|_| !watched.ty.is_scalar())
}

impl<'a> BreakpointObserver<'a> {
    pub fn new(breakpoints: &'a mut [Armed], stepper: &mut Stepper) -> BreakpointObserver<'a> {
        let applies_everywhere = breakpoints.iter().any(|armed| armed.place().is_none());
        let elsewhere = NeedsCheck {
            // All processes arrive at their first statements at once.
            after_operation: applies_everywhere || stepper.algorithm.schedule.is_some(),
            after_predicate: breakpoints.iter().any(Armed::follows_tests),
        };
        let mut checks = vec![elsewhere; stepper.algorithm.graph.len()];
        for vertex in breakpoints.iter().flat_map(Armed::vertices) {
            checks[vertex as usize] = NeedsCheck { after_operation: true, after_predicate: true };
        }

        let had_data = stepper.stage().has_data();
        let watched_value = |armed: &Armed| match &armed.trigger {
            Trigger::Change(watched) if had_data && journalled_field(watched).is_none() => {
                stepper.machine.evaluate(watched).ok()
            }
            Trigger::Change(_) | Trigger::LocalChange(_) | Trigger::Arrival(_) => None,
        };
        let watched_values = breakpoints.iter().map(watched_value).collect();
        let local_watcher = |armed: &Armed| match &armed.trigger {
            Trigger::LocalChange(watch) => Some(LocalWatchers::new(watch, stepper)),
            Trigger::Change(_) | Trigger::Arrival(_) => None,
        };
        BreakpointObserver {
            watched_values,
            local_watchers: breakpoints.iter().map(local_watcher).collect(),
            tells_ends: true,
            breakpoints,
            checks,
            must_check_next: applies_everywhere,
            had_data,
            algorithm: stepper.algorithm.clone(),
            hits: vec![],
        }
    }

    /// For going back, where a watched call is entered at its end.
    pub fn ignoring_ends(self) -> BreakpointObserver<'a> {
        BreakpointObserver { tells_ends: false, ..self }
    }

    /// Those of the last state that had any.
    pub fn into_hits(mut self) -> Vec<Hit> {
        let hits = std::mem::take(&mut self.hits);
        self.in_full(hits)
    }

    pub fn in_full(&self, hits: Vec<Triggered>) -> Vec<Hit> {
        let hit = |Triggered { index, seen, process }| Hit {
            breakpoint: self.breakpoints[index].breakpoint.clone(),
            seen,
            process,
        };
        hits.into_iter().map(hit).collect()
    }

    /// Replaces `kept` by the hits since this was last called.
    pub fn keep_hits(&mut self, kept: &mut Vec<Triggered>) {
        kept.clear();
        kept.append(&mut self.hits);
    }

    /// Returns whether there were any.
    pub fn forget_hits(&mut self) -> bool {
        self.hits.drain(..).count() > 0
    }

    /// Returns whether to stop, for a hit or an interrupt.
    #[inline(never)]
    fn check(&mut self, machine: &mut Machine, control: Control, data: DataAfter) -> bool {
        let mut is_hit = false;
        control.show_to(&self.algorithm, machine);
        for index in 0..self.breakpoints.len() {
            let mut process = machine.turn().map(|turn| turn.process);
            let seen = match &self.breakpoints[index].trigger {
                Trigger::Arrival(arrival) => match arrival.has_come(&control, machine, &mut process) {
                    Ok(false) => continue,
                    has_come => has_come.map(|_| Sighting::Unspecified),
                },
                Trigger::LocalChange(watch) => {
                    let watcher = self.local_watchers[index].as_mut().expect("each such watch has one");
                    match watcher.arrived(watch, machine, &control, data).transpose() {
                        Some(Ok(Sighting::CallEnded)) if !self.tells_ends => continue,
                        Some(seen) if self.had_data => seen,
                        Some(_) | None => continue,
                    }
                }
                Trigger::Change(watched) if data == DataAfter::Predicate && !watched.asks_whereabouts => continue,
                Trigger::Change(watched) => match journalled_field(watched) {
                    Some(field) if self.had_data && has_changed(machine, field, &watched.ty) => {
                        Ok(Sighting::Unspecified)
                    }
                    Some(_) => continue,
                    None => {
                        let kept = &mut self.watched_values[index];
                        let old = kept.take();
                        match machine.evaluate(watched).map(|new| &*kept.insert(new)) {
                            Ok(new) if !self.had_data || old.as_ref() == Some(new) => continue,
                            new => new.map(|new| {
                                Sighting::Change(ValueChange { old, new: new.clone(), ty: watched.ty.clone() })
                            }),
                        }
                    }
                },
            };
            match seen {
                Ok(seen) => {
                    if !is_hit {
                        self.hits.clear();
                    }
                    is_hit = true;
                    self.hits.push(Triggered { index, seen, process });
                }
                Err(Halt::Interrupted) => return true,
                Err(Halt::Fault(fault)) => {
                    let first_fault = &mut self.breakpoints[index].first_fault;
                    if matches!(first_fault, FirstFault::NotYet) {
                        *first_fault = FirstFault::Untold(fault);
                    }
                }
            }
        }
        self.must_check_next = is_hit;
        self.had_data = true;
        is_hit
    }
}

/// Whether the last step changed a field. Storing the value that was there is no change.
pub(super) fn has_changed(machine: &Machine, field: usize, ty: &Type) -> bool {
    let mut changes = vec![];
    if machine.has_written() {
        machine.changes_of(field, ty, &mut changes);
    }
    !changes.is_empty()
}

impl Observer for BreakpointObserver<'_> {
    #[inline(always)]
    fn arrived(&mut self, machine: &mut Machine, control: &Control, data: DataAfter) -> bool {
        let needs = &self.checks[control.current_vertex() as usize];
        let needs_check = match data {
            DataAfter::Operation => needs.after_operation,
            DataAfter::Predicate => needs.after_predicate,
        };
        (needs_check | self.must_check_next) && self.check(machine, control.clone(), data)
    }

    fn restrict<'b>(&'b self, fast_forward: &mut FastForward<'b>) {
        for (index, armed) in self.breakpoints.iter().enumerate() {
            let when = match (&armed.trigger, &self.watched_values[index]) {
                (Trigger::Arrival(Arrival { condition: None, .. }), _) => StopWhen::Always,
                (Trigger::Arrival(Arrival { condition: Some(condition), .. }), _) => {
                    fast_forward.guards.extend(condition.readings.iter().map(|reading| Guard {
                        place: reading.place.as_ref(),
                        when: StopWhen::True(&reading.expression),
                    }));
                    continue;
                }
                (Trigger::LocalChange(watch), _) => {
                    fast_forward.depths = Depths::Unchanged;
                    if !self.local_watchers[index].as_ref().is_some_and(|watcher| watcher.is_idle(watch)) {
                        fast_forward.most_steps = 0;
                    }
                    continue;
                }
                (Trigger::Change(watched), &Some(Value::Int(value))) if watched.ty.is_scalar() => {
                    StopWhen::Differs(watched, value)
                }
                (Trigger::Change(watched), _) => StopWhen::Written(watched),
            };
            fast_forward.guards.push(Guard { place: armed.place(), when });
        }
    }

    /// An initial state has no data, so only a breakpoint without a condition can be hit there.
    fn began(&mut self) -> bool {
        self.hits.clear();
        for (index, armed) in self.breakpoints.iter().enumerate() {
            if let Trigger::Arrival(Arrival { place: Some(place), condition: None, process: None }) = &armed.trigger
                && Control::at_root(&self.algorithm).is_at(place)
            {
                self.hits.push(Triggered { index, seen: Sighting::Unspecified, process: None });
            }
        }
        !self.hits.is_empty()
    }
}
