//! A cache of `run::options` for processes. A step sees only the fields and the local state of its own process, so its
//! options are the same wherever those are, whatever the other processes do.

use std::ops::{ControlFlow, Range};

use foldhash::fast::FixedState;
use hashbrown::HashTable;
use typed_index_collections::TiVec;

use super::arena::{Arena, Batch, DataId};
use super::processes::Template;
use super::store::Key;
use super::temporal::ActionId;
use super::{Cut, Space};
use crate::algorithm::Algorithm;
use crate::hash::hash_with;
use crate::interpretation::{Machine, Pick, ProcessId};
use crate::run::{Control, ControlId, Outcome, Scope, Stage, State, options};
use crate::value::pack::Short;

/// All that the next step of a process depends on.
#[derive(Clone, Copy, PartialEq)]
struct Situation {
    process: ProcessId,
    local: DataId,
    fields: DataId,
}

impl Situation {
    #[inline(always)]
    fn hash(self) -> u64 {
        hash_with(FixedState::default(), (self.process, self.local, self.fields))
    }
}

struct Known {
    situation: Situation,
    options: Options,
}

/// Where the options of a situation are among all moves. `None` if one faults, or if they are too many or too slow to find.
type Options = Option<Range<u32>>;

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
    known: HashTable<Known>,
    all: Vec<Move>,
    /// Situations asked for since it last started afresh.
    asked: usize,
    /// For each process of a state, its options if they are known.
    found: Vec<Option<Options>>,
    /// The indexes in `all` of the options of the state that was last given to `gather`.
    gathered: Vec<u32>,
    template: Template,
    batch: Batch,
    shorts: Vec<Short>,
    /// Room to work in.
    hashes: Vec<u64>,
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
        self.look_up(fields, &space.store.locals.loaded.locals);
        for process in algorithm.processes() {
            let moves = match self.found[process.index()].take() {
                Some(moves) => moves,
                None => {
                    let situation = Situation { process, local: space.store.locals.loaded.locals[process], fields };
                    self.learn(algorithm, situation, control, work, space, machine)
                }
            };
            let Some(Range { start, end }) = moves else { return false };
            for index in start..end {
                self.gathered.push(index);
            }
        }
        true
    }

    /// Fills `found` and brings its moves into the cache, for all processes at once so that the waits for memory overlap.
    #[inline(always)]
    fn look_up(&mut self, fields: DataId, locals: &TiVec<ProcessId, DataId>) {
        let Moves { known, all, found, .. } = self;
        found.resize(locals.len(), None);
        for (process, found) in found.iter_mut().enumerate() {
            let situation = Situation { process: process.into(), local: locals.raw[process], fields };
            *found =
                known.find(situation.hash(), |known| known.situation == situation).map(|known| known.options.clone());
        }
        for found in &*found {
            if let Some(Some(options)) = found {
                std::hint::black_box(all.get(options.start as usize).map(|first| first.to.local));
            }
        }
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
    ) -> Options {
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
        let known = Known { situation, options: moves.clone() };
        self.known.insert_unique(situation.hash(), known, |known| known.situation.hash());
        moves
    }

    /// Whether the state that was gathered is a deadlock.
    pub fn are_none(&self) -> bool {
        self.gathered.is_empty()
    }

    /// Adds a transition for each option that was gathered. `control` and `data` are those of its state.
    #[inline]
    pub fn add_transitions(&mut self, control: &Control, data: DataId, space: &mut Space) -> Result<(), Cut> {
        self.template.set(space.store.arena.packed(data));
        for first in (0..self.gathered.len()).step_by(BATCH) {
            if first > 0 && space.is_past_memory() {
                return Err(Cut::Memory);
            }
            self.reach(first..self.gathered.len().min(first + BATCH), &mut space.store.arena);
            space.store.fetch(&self.reached);
            for (offset, &data) in self.reached.iter().enumerate() {
                self.all[self.gathered[first + offset] as usize].add_transition(control, data, space)?;
            }
        }
        Ok(())
    }

    /// Fills `reached` for some of the options that were gathered.
    #[inline(always)]
    fn reach(&mut self, options: Range<usize>, arena: &mut Arena) {
        let Moves { all, gathered, template, batch, shorts, hashes, reached, .. } = self;
        let targets = gathered[options].iter().map(|&index| &all[index as usize].to);
        reached.clear();
        shorts.clear();
        if targets.clone().all(|to| template.vary_short(to.process, to.local, to.fields, shorts).is_some()) {
            arena.intern_shorts(shorts, hashes, reached);
        } else {
            targets.for_each(|to| template.vary(to.process, to.local, to.fields, batch));
            arena.intern_all(batch, reached);
        }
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
