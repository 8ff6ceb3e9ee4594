//! Finds the reachable states breadth first, by asking `run::options` of each. Every analysis uses this one loop.

mod group;
mod scouts;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use hashbrown::HashSet;

use super::data::has_only_fields;
use super::moves::Moves;
use super::processes::stored_control;
use super::space::Point;
use super::store::{HistoryId, Key, Store};
use super::successors::{Exit, Successors};
use super::temporal::Recording;
use super::{Budget, Cut, Domain, Space};
use crate::algorithm::Algorithm;
use crate::interpretation::Machine;
use crate::run::{Control, Interrupted, Offer, Scope, Stage, StepKind, Stepper, options};
use crate::value::Value;
use group::{GROUP, Group, Verdict};
use scouts::Scouts;

pub enum Inputs {
    /// Any of these, each time. With none, runs end where they would take one.
    Domain(Domain),
    /// These in order. A state then also holds the outputs so far.
    Stream(Vec<Value>),
}

/// A search that has its roots, and has not begun.
pub struct Search {
    space: Space,
    machine: Machine,
    /// How many inputs steps may take. They are the first in the store, where one more may follow for the root.
    offered: usize,
    is_stream: bool,
    /// Set where `read`s take lines from a domain.
    offers: Option<Vec<Offer>>,
    /// Set where there are processes, for as long as it saves time.
    moves: Option<Moves>,
    /// Whether `expand_group` serves.
    may_group: bool,
    /// Set once there is enough work for other threads.
    scouts: Option<Scouts>,
    budget: Budget,
}

/// The budget of memory is looked at after this many states, or when this many more bytes are certain to be in use.
const STATES_BETWEEN_LOOKS: usize = 256;
const BYTES_BETWEEN_LOOKS: u64 = 1 << 20;

/// One step may try any number of picks that lead to no new state. Its work is held to this much for each state of the
/// budget, which takes about as long as finding them, or else to the least.
const PICKING_WORK_A_STATE: u64 = 4;
const LEAST_PICKING_WORK: u64 = 10_000_000;

fn picking_work(budget: &Budget) -> u64 {
    (budget.states as u64).saturating_mul(PICKING_WORK_A_STATE).max(LEAST_PICKING_WORK)
}

/// Why the successors of a state were not all found.
enum Unfinished {
    /// The visitor has what it wanted.
    Found,
    Cut(Cut),
}

impl Search {
    fn without_roots(algorithm: &Arc<Algorithm>, inputs: Inputs, steps: StepKind, budget: &Budget) -> Search {
        let is_stream = matches!(inputs, Inputs::Stream(_));
        let Domain { values: inputs, cut, offers } = match inputs {
            Inputs::Domain(domain) => domain,
            Inputs::Stream(stream) => stream.into(),
        };
        let needs_offers = algorithm.interpretation.reads_lines && !is_stream;
        let offers = offers.or_else(|| needs_offers.then(|| Domain::fitting(&inputs, algorithm, budget)));
        let mut machine = algorithm.interpretation.machine();
        machine.interrupt = budget.interrupt.clone();
        let offered = inputs.len();
        let space = Space {
            algorithm: algorithm.clone(),
            store: Store::new(Control::count(algorithm), inputs, budget),
            steps,
            roots: 0,
            roots_need_input: true,
            parent_bounds: vec![],
            offsets: vec![0],
            targets: vec![],
            fault: None,
            deadlock: None,
            refusal: None,
            testing: HashSet::new(),
            work: 0,
            keeps_text: is_stream && algorithm.interpretation.outputs_text,
            recording: None,
            cut,
        };
        let moves = algorithm.schedule.is_some().then(Moves::default);
        let may_group = has_only_fields(algorithm);
        Search { space, machine, offered, is_stream, offers, moves, may_group, scouts: None, budget: budget.clone() }
    }

    /// From the initial states.
    pub fn new(algorithm: &Arc<Algorithm>, inputs: Inputs, steps: StepKind, budget: &Budget) -> Search {
        let search = Search::without_roots(algorithm, inputs, steps, budget);
        let count = if search.is_stream || algorithm.interpretation.speaks_first { 1 } else { search.offered };
        search.with_initial_states(count)
    }

    /// In algorithmic steps, with text told apart. A `main` that speaks first has an initial state for each input too,
    /// so that it can stand opposite any other algorithm. They are all alike.
    pub fn for_comparison(algorithm: &Arc<Algorithm>, inputs: Vec<Value>, budget: &Budget) -> Search {
        let count = inputs.len();
        let search = Search::without_roots(algorithm, Inputs::Domain(inputs.into()), StepKind::Algorithmic, budget);
        search.with_initial_states(count).keeping_text()
    }

    fn with_initial_states(self, count: usize) -> Search {
        let mut search = self;
        // After a cut, the inputs have taken the budget already.
        let count = if search.space.cut.is_some() { 0 } else { count };
        for input in 0..count {
            if let Err(cut) = search.add_root(Key::Initial { input: input.into() }) {
                search.space.cut = Some(cut);
            } else if (input + 1) % STATES_BETWEEN_LOOKS == 0 {
                search.look_at_budget();
            }
            if search.space.cut.is_some() {
                break;
            }
        }
        search
    }

    /// Where outputs are text, it tells them apart, as a search on a stream does. Otherwise all are empty, so that
    /// printing never makes a finite search infinite.
    pub fn keeping_text(mut self) -> Search {
        self.space.keeps_text = self.space.algorithm.interpretation.outputs_text;
        self
    }

    /// Notes what `temporal::judge` needs for the properties with these indexes. The search must be in algorithmic
    /// steps, from the initial states, and over a domain.
    pub fn recording(mut self, properties: &[usize]) -> Search {
        if !properties.is_empty() {
            assert!(self.space.steps == StepKind::Algorithmic && self.space.roots_need_input && !self.is_stream);
            self.space.recording = Some(Recording::new(properties));
            self.may_group = false;
        }
        self
    }

    /// The opposite of `keeping_text`.
    pub(super) fn ignoring_text(mut self) -> Search {
        self.space.keeps_text = false;
        self
    }

    /// To be given its allowances. It then makes all steps.
    pub(super) fn machine(&mut self) -> &mut Machine {
        self.budget.threads = 1;
        &mut self.machine
    }

    /// In algorithmic steps, from the state of `from`.
    pub fn starting_at(from: &Stepper, domain: Domain, budget: &Budget) -> Search {
        let inputs = Inputs::Domain(domain);
        if *from.stage() == Stage::Start {
            return Search::new(&from.algorithm, inputs, StepKind::Algorithmic, budget);
        }
        let mut search = Search::without_roots(&from.algorithm, inputs, StepKind::Algorithmic, budget);
        search.space.roots_need_input = false;
        let added = search.key_of(from).and_then(|root| search.add_root(root));
        search.space.cut = search.space.cut.or(added.err());
        search
    }

    fn key_of(&mut self, from: &Stepper) -> Result<Key, Cut> {
        let store = &mut self.space.store;
        let control = stored_control(&from.algorithm, from.control(), &from.machine).id();
        let data = store.intern_data(&from.algorithm, &from.machine, from.control(), HistoryId::empty(), None)?;
        let mut id_of = |input: &Value| {
            let known = store.inputs.position(|known| known == input);
            known.unwrap_or_else(|| Arc::make_mut(&mut store.inputs).push_and_get_key(input.clone()))
        };
        Ok(match from.stage() {
            Stage::Start => unreachable!("the roots are then the initial states"),
            Stage::Initial { .. } if from.algorithm.interpretation.speaks_first => Key::Initial { input: 0.into() },
            Stage::Initial { input } => Key::Initial { input: id_of(input) },
            Stage::Internal => Key::Internal { control, data },
            Stage::Interaction { input, output } => {
                let input = id_of(input);
                let output = store.intern_output(output)?;
                store.set_output_of(control, data, output);
                Key::Interaction { control, input, data }
            }
            Stage::Final { output } => {
                let output = store.intern_output(output)?;
                Key::Final { history: store.extend_history(HistoryId::empty(), output) }
            }
        })
    }

    fn add_root(&mut self, root: Key) -> Result<(), Cut> {
        self.space.store.intern(root)?;

        self.space.roots += 1;
        Ok(())
    }

    /// It asks `options` of every state.
    #[cfg(test)]
    pub fn without_shortcuts(self) -> Search {
        Search { moves: None, may_group: false, ..self }
    }

    /// Gives up the search with nothing but its roots.
    pub fn roots_only(self) -> Space {
        self.space
    }

    pub fn algorithm(&self) -> &Arc<Algorithm> {
        &self.space.algorithm
    }

    /// Finds all states, or as many as the budget allows.
    pub fn finish(self) -> Space {
        let (space, _) = self.until(|_, _, _| false);
        space
    }

    /// Like `finish`, but stops at the first point that `is_wanted`, and returns that. It is asked of each state with
    /// data, also of those that computational steps pass through, and of those left open by a cut.
    pub fn until(mut self, mut is_wanted: impl FnMut(Point, &mut Machine, &Control) -> bool) -> (Space, Option<Point>) {
        let algorithm = self.space.algorithm.clone();
        let inputs = self.space.store.inputs.clone();
        let offered = &inputs.raw[..self.offered];
        let mut depth = 0;
        let mut next_level = self.space.len();
        let mut bytes_at_last_look = self.space.store.arena.bytes();
        let mut group = Group::default();
        let mut index = 0;
        while index < self.space.len() {
            if index == next_level {
                depth += 1;
                next_level = self.space.len();
            }
            let bytes = self.space.store.value_bytes() + self.space.targets.len() as u64;
            if index % STATES_BETWEEN_LOOKS == 0 || bytes > bytes_at_last_look + BYTES_BETWEEN_LOOKS {
                bytes_at_last_look = bytes;
                self.look_at_budget();
                if self.space.cut == Some(Cut::Interrupted) {
                    break;
                }
                self.start_scouts_if_due(index);
            }
            let mut verdict = Verdict::NotAsked;
            if self.may_group && self.space.cut.is_none() && depth < self.budget.steps {
                let end = next_level.min((index + 1).next_multiple_of(GROUP));
                let expanded = self.expand_group(&algorithm, index..end, &mut group, &mut is_wanted);
                let has_moved = std::mem::replace(&mut index, expanded.next) < expanded.next;
                verdict = expanded.verdict;
                if has_moved && verdict == Verdict::NotAsked {
                    continue;
                }
            }
            let mut point = Point { state: index.into(), passed: 0 };
            if !self.space.is_end(point.state) {
                if depth >= self.budget.steps {
                    self.space.cut.get_or_insert(Cut::Steps);
                }
                let expanded = match verdict {
                    Verdict::Wanted => Err(Unfinished::Found),
                    Verdict::NotWanted => self.expand(&algorithm, offered, &mut point, &mut |_, _, _| false),
                    Verdict::NotAsked if self.moves.is_some() => {
                        self.expand_processes(&algorithm, offered, &mut point, &mut is_wanted)
                    }
                    Verdict::NotAsked => self.expand(&algorithm, offered, &mut point, &mut is_wanted),
                };
                self.space.note_parent(point.state);
                match expanded {
                    Ok(()) => {}
                    Err(Unfinished::Found) if !self.budget.interrupt.is_raised() => return (self.space, Some(point)),
                    // A visitor also says yes when its evaluation is interrupted.
                    Err(Unfinished::Found) => self.space.cut = Some(Cut::Interrupted),
                    Err(Unfinished::Cut(cut)) => self.space.cut = Some(cut),
                }
            }
            match self.space.cut {
                None => self.space.offsets.push(self.space.targets.len() as u32),
                Some(Cut::Interrupted) => break,
                Some(Cut::States | Cut::Memory | Cut::Steps) => {}
            }
            index += 1;
        }
        // A state that was cut short has no successors, rather than some.
        let end = *self.space.offsets.last().expect("the offsets start with 0");
        self.space.targets.truncate(end as usize);
        self.space.work = self.machine.work();
        (self.space, None)
    }

    fn start_scouts_if_due(&mut self, next: usize) {
        let Budget { threads, interrupt, .. } = &self.budget;
        let may_start = *threads > 1 && self.may_group && self.scouts.is_none() && self.space.cut.is_none();
        if may_start && Scouts::would_pay(next, &self.space) {
            self.scouts = Some(Scouts::start(*threads, &self.space.algorithm, interrupt));
        }
    }

    fn look_at_budget(&mut self) {
        let space = &mut self.space;
        self.budget.interrupt.report(space.len() as u64);

        if self.budget.interrupt.is_raised() {
            space.cut = Some(Cut::Interrupted);
        } else if space.is_past_memory() {
            space.cut.get_or_insert(Cut::Memory);
        }
    }

    /// `expand` by way of the cache of moves, where that has the options. It adds the same, and is quicker.
    #[inline(never)]
    fn expand_processes(
        &mut self,
        algorithm: &Algorithm,
        offered: &[Value],
        point: &mut Point,
        is_wanted: &mut dyn FnMut(Point, &mut Machine, &Control) -> bool,
    ) -> Result<(), Unfinished> {
        let Search { space, machine, moves, budget, .. } = self;
        moves.take_if(|moves| moves.is_futile());
        let is_usual = space.cut.is_none() && !space.keeps_text;
        let (Key::Internal { control, data }, Some(moves), true) = (space.store.key(point.state), moves, is_usual)
        else {
            return self.expand(algorithm, offered, point, is_wanted);
        };
        let control = Control::from_id(control);
        space.store.load(algorithm, Some(data), machine);
        if !Moves::cover(algorithm, machine) || !moves.gather(algorithm, &control, picking_work(budget), space, machine)
        {
            return self.expand(algorithm, offered, point, is_wanted);
        }
        if let Some(recording) = &mut space.recording {
            recording.note_state(point.state, &control, algorithm, machine);
        }
        if is_wanted(*point, machine, &control) {
            return Err(Unfinished::Found);
        } else if moves.are_none() {
            space.deadlock.get_or_insert(*point);
        }
        moves.add_transitions(&control, data, space).map_err(Unfinished::Cut)
    }

    /// Adds the steps from the state of `point`, and moves `point` along the predicate steps that they conceal.
    #[inline(never)]
    fn expand(
        &mut self,
        algorithm: &Algorithm,
        offered: &[Value],
        point: &mut Point,
        is_wanted: &mut dyn FnMut(Point, &mut Machine, &Control) -> bool,
    ) -> Result<(), Unfinished> {
        let Search { space, machine, is_stream, offers, budget, .. } = self;
        let mut state = space.state(point.state);
        let data = space.store.data(point.state);
        space.store.load(algorithm, data, machine);

        let needs_context = *is_stream || space.keeps_text;
        let context = space.store.context(algorithm, data.filter(|_| needs_context));
        let history = context.history;
        let text = context.text.filter(|_| state.stage == Stage::Internal);
        let mut inputs = 0..offered.len();
        if *is_stream {
            // The run has taken one input more than it has given outputs, unless it spoke first.
            let taken = space.store.history_length(history) + usize::from(!algorithm.interpretation.speaks_first);
            inputs = taken.min(offered.len())..(taken + 1).min(offered.len());
        }
        let first_input = inputs.start;
        let has_next_input = *is_stream && !inputs.is_empty();
        let scope = match offers {
            Some(offers) => Scope::Offering { lines: offered, offers },
            None => Scope::All { inputs: &offered[inputs] },
        };

        if let Some(recording) = space.recording.as_mut().filter(|_| state.stage.has_data()) {
            recording.note_state(point.state, &state.control, algorithm, machine);
        }
        loop {
            if state.stage.has_data() && is_wanted(*point, machine, &state.control) {
                return Err(Unfinished::Found);
            }
            if space.is_round_a_cycle(point.passed) {
                // No computational step leaves the state. It steps to itself, which shows that it diverges.
                space.testing.insert(point.state);
                space.targets.push(point.state);
                return Ok(());
            }
            let may_conceal = space.may_conceal(&state.control);
            if space.cut.is_some() && !may_conceal {
                return Ok(());
            }
            let is_picking = state.control.may_pick(algorithm);
            let allowed = is_picking.then(|| machine.tighten(picking_work(budget)));
            let mut successors = Successors {
                space,
                algorithm,
                is_stream: *is_stream,
                from: *point,
                control: &state.control,
                own_data: data,
                data: None,
                history,
                text,
                first_input,
                has_next_input,
                may_conceal,
                is_picking,
                has_given: false,
                has_option: false,
            };
            let exit = options(
                algorithm,
                &state,
                scope,
                machine,
                #[inline(always)]
                |label, outcome, machine| successors.note(label, outcome, machine),
            );
            let has_option = successors.has_option;
            if let Some(allowed) = allowed {
                machine.relax(allowed);
            }
            match exit {
                Ok(None) if has_option => return Ok(()),
                Ok(None) => {
                    space.deadlock.get_or_insert(*point);
                    return Ok(());
                }
                Ok(Some(Exit::Passes(control))) => state.control = control,
                Ok(Some(Exit::Cut(cut))) => {
                    machine.undo();
                    return Err(Unfinished::Cut(cut));
                }
                Err(Interrupted) if !budget.interrupt.is_raised() => return Err(Unfinished::Cut(Cut::States)),
                Err(Interrupted) => return Err(Unfinished::Cut(Cut::Interrupted)),
            }
            point.passed += 1;
        }
    }
}
