//! A cache of `run::options` for processes. A step sees only the fields and the local state of its own process, so its
//! options are the same wherever those are, whatever the other processes do.

use std::ops::{ControlFlow, Range};

use foldhash::fast::FixedState;
use hashbrown::HashMap;

use super::arena::{Batch, DataId};
use super::processes::Template;
use super::store::Key;
use super::temporal::ActionId;
use super::{Cut, Space};
use crate::algorithm::Algorithm;
use crate::interpretation::{Machine, Pick, ProcessId};
use crate::run::{Control, ControlId, Outcome, Scope, Stage, State, options};

/// All that the next step of a process depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Situation {
    process: ProcessId,
    local: DataId,
    fields: DataId,
}

/// An option, as the situation that it leads to.
#[derive(Clone, Copy)]
struct Move {
    to: Situation,
    /// Where the process then stands.
    control: ControlId,
    /// Set if the search is recording.
    action: Option<ActionId>,
}

/// A step with more options is not kept.
const MOST_OPTIONS: usize = 256;
/// With this many situations or moves it starts afresh, so it takes about 12 MB at most.
const MOST_KEPT: usize = 220_000;
/// The successors of a state are looked up this many at a time, with a look at the budget of memory between.
const BATCH: usize = 64;

#[derive(Default)]
pub struct Moves {
    /// Where the options of each are in `all`. `None` if one faults, or if they are too many or too slow to find.
    known: HashMap<Situation, Option<Range<u32>>, FixedState>,
    all: Vec<Move>,
    /// Situations asked for since it last started afresh.
    asked: usize,
    /// Of the state that was last given to `gather`.
    gathered: Vec<Move>,
    template: Template,
    batch: Batch,
    /// The data that each move of a batch leads to.
    reached: Vec<DataId>,
}

impl Moves {
    /// Whether a state is one for `gather`. The step of the last process that runs may lead to `fin`, and no two states
    /// share it.
    #[inline]
    pub fn cover(algorithm: &Algorithm, machine: &Machine) -> bool {
        algorithm.processes().filter(|&process| !machine.has_ended(process)).nth(1).is_some()
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.known.len().max(self.all.len()) > MOST_KEPT
    }

    /// Whether it has filled up with most situations met only once, as where the fields tell all states apart.
    #[inline]
    pub fn is_futile(&self) -> bool {
        self.is_full() && self.asked < 2 * self.known.len()
    }

    /// Finds the options of the state that the store has loaded, within this much work for all processes. Returns
    /// whether it could. The machine is left as it was.
    #[inline]
    pub fn gather(
        &mut self,
        algorithm: &Algorithm,
        control: &Control,
        work: u64,
        space: &mut Space,
        machine: &mut Machine,
    ) -> bool {
        if self.is_full() {
            self.known.clear();
            self.all.clear();
            self.asked = 0;
        }
        self.asked += algorithm.processes().len();
        self.gathered.clear();
        let fields = space.store.locals.loaded.fields.expect("a state has been loaded");
        for process in algorithm.processes() {
            let situation = Situation { process, local: space.store.locals.loaded.locals[process], fields };
            let moves = match self.known.get(&situation) {
                Some(moves) => moves.clone(),
                None => self.learn(algorithm, situation, control, work, space, machine),
            };
            let Some(Range { start, end }) = moves else { return false };
            for index in start..end {
                self.gathered.push(self.all[index as usize]);
            }
        }
        true
    }

    #[inline(never)]
    fn learn(
        &mut self,
        algorithm: &Algorithm,
        situation: Situation,
        control: &Control,
        work: u64,
        space: &mut Space,
        machine: &mut Machine,
    ) -> Option<Range<u32>> {
        let process = situation.process;
        let site = algorithm.schedule.as_ref().expect("the state has processes").site.clone();
        let picks = [Pick { site, value: process.index().into() }];
        let state = State { stage: Stage::Internal, control: control.clone() };
        let start = self.all.len();
        let allowed = machine.tighten(work / algorithm.processes().len() as u64);
        let exit = options(algorithm, &state, Scope::StartingWith(&picks), machine, |label, outcome, machine| {
            let is_kept = matches!(outcome, Outcome::Internal { .. }) && self.all.len() - start < MOST_OPTIONS;
            if !is_kept || space.is_past_memory() {
                return ControlFlow::Break(());
            }
            let Ok(local) = space.store.intern_local(algorithm, process, machine) else {
                return ControlFlow::Break(());
            };
            self.all.push(Move {
                to: Situation { process, local, fields: space.store.locals.intern_fields(algorithm, machine) },
                control: Control::of_process(process, machine).id(),
                action: space.recording.as_mut().map(|recording| recording.action(control, &label, algorithm, machine)),
            });
            ControlFlow::Continue(())
        });
        machine.relax(allowed);
        let moves = if exit == Ok(None) {
            Some(start as u32..self.all.len() as u32)
        } else {
            machine.undo();
            self.all.truncate(start);
            None
        };
        self.known.insert(situation, moves.clone());
        moves
    }

    /// Whether the state that was gathered is a deadlock.
    pub fn are_none(&self) -> bool {
        self.gathered.is_empty()
    }

    /// Adds a transition for each option that was gathered. `control` and `data` are those of its state.
    #[inline]
    pub fn add_transitions(&mut self, control: &Control, data: DataId, space: &mut Space) -> Result<(), Cut> {
        let Moves { gathered, template, batch, reached, .. } = self;
        template.set(space.store.arena.packed(data));
        for (number, moves) in gathered.chunks(BATCH).enumerate() {
            if number > 0 && space.is_past_memory() {
                return Err(Cut::Memory);
            }
            moves.iter().for_each(|Move { to, .. }| template.vary(to.process, to.local, to.fields, batch));
            space.store.arena.intern_all(batch, reached);
            for (each, data) in moves.iter().zip(reached.drain(..)) {
                each.add_transition(control, data, space)?;
            }
        }
        Ok(())
    }
}

impl Move {
    /// `from` is the control of the state that it leaves, and `data` is where it leads.
    #[inline(always)]
    fn add_transition(&self, from: &Control, data: DataId, space: &mut Space) -> Result<(), Cut> {
        if let (Some(recording), Some(action)) = (&mut space.recording, self.action) {
            recording.note_transition(action);
        }
        // The data says where each process is, so only one state has it. That is stored under the first process.
        if let Some(known) = space.store.state_with(data) {
            space.targets.push(known);
            return Ok(());
        }
        let control = if self.to.process.index() == 0 { self.control } else { from.id() };
        space.add_transition(Key::Internal { control, data })
    }
}
