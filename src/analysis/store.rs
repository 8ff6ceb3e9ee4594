//! A set of states, each kept once and numbered in the order in which it was added. Knows nothing of steps.
//!
//! A state takes eight bytes, and four more where states share data. Its data is in the arena, once.

use std::sync::Arc;

use foldhash::fast::FixedState;
use hashbrown::HashMap;
use indexmap::IndexSet;
use nonmax::NonMaxU16;
use typed_index_collections::TiVec;

use super::arena::{Arena, DataId};
use super::context::Contexts;
use super::domain::bytes_of;
use super::processes::LocalStates;
use super::{Budget, Cut};
use crate::index::index_type;
use crate::run::{Control, ControlId};
use crate::value::Value;

index_type! {
    pub struct StateId;
}
index_type! {
    pub struct InputId;
}
index_type! {
    pub struct OutputId;
}
index_type! {
    /// A sequence of outputs.
    pub struct HistoryId;
}

/// A state, less its data.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// The input means nothing if a `main` speaks first.
    Initial {
        input: InputId,
    },
    Internal(Control),
    Interaction {
        control: Control,
        input: InputId,
        output: OutputId,
    },
    Final {
        output: OutputId,
    },
    /// No state of the paper's: the output of an `outp` that has no input to take.
    Waiting {
        output: OutputId,
    },
}

/// All that tells one state from another. An interaction state's output follows from its control and data.
#[derive(Clone, Copy)]
pub enum Key {
    Initial { input: InputId },
    Internal { control: ControlId, data: DataId },
    Interaction { control: ControlId, input: InputId, data: DataId },
    Final { history: HistoryId },
    Waiting { history: HistoryId },
}

/// A `Key` in two numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Packed {
    /// Numbers go first to the controls of internal states, then to `Final` and `Waiting`, and then in rows of one
    /// number an input: to initial states, and to each control that has interaction states.
    head: u32,
    /// The data, or the history where a run ends.
    tail: u32,
}

/// Heads after the controls.
const FINAL: usize = 0;
const WAITING: usize = 1;
const FIRST_ROW: usize = 2;

/// States with one data are chained, which keeps a lookup in the cache. After the first, the chain has at most one for
/// each of these bits, and the rest are hashed.
#[inline(always)]
fn bit_of(packed: Packed) -> u16 {
    1 << (packed.head % u16::BITS)
}

/// What a lookup needs to know of the states with one data, so that it seldom has to read them.
#[derive(Clone, Copy, Default)]
struct Chain {
    /// The bits of all but the first.
    bits: u16,
    /// Of the first, once the chain has another state and if it fits.
    first_head: Option<NonMaxU16>,
}

impl Chain {
    #[inline(always)]
    fn after(first: Packed, bits: u16) -> Chain {
        Chain { bits, first_head: u16::try_from(first.head).ok().and_then(NonMaxU16::new) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct History {
    before: HistoryId,
    last: OutputId,
    length: u32,
}

pub struct Store {
    /// Shared, so that a search can offer them while it adds states.
    pub inputs: Arc<TiVec<InputId, Value>>,
    pub arena: Arena,
    pub contexts: Contexts,
    pub locals: LocalStates,
    pub most_bytes: u64,
    entries: TiVec<StateId, Packed>,
    /// The next state with the same data. It ends with the last state that is in a chain.
    siblings: TiVec<StateId, Option<StateId>>,
    first_with_data: TiVec<DataId, Option<StateId>>,
    /// It ends with the last data that has more than one state.
    chained: TiVec<DataId, Chain>,
    hashed: HashMap<Packed, StateId>,
    most_states: usize,
    controls: usize,
    interaction_controls: IndexSet<ControlId, FixedState>,
    outputs: IndexSet<Value, FixedState>,
    input_bytes: u64,
    output_bytes: u64,
    output_of_data: HashMap<(ControlId, DataId), OutputId>,
    /// All but the empty one, which has the number 0.
    histories: IndexSet<History, FixedState>,
}

impl HistoryId {
    pub fn empty() -> HistoryId {
        HistoryId::from(0)
    }
}

impl Store {
    /// `controls` is the algorithm's `Control::count`.
    pub fn new(controls: usize, inputs: Vec<Value>, budget: &Budget) -> Store {
        Store {
            input_bytes: inputs.iter().map(bytes_of).sum(),
            inputs: Arc::new(inputs.into()),
            arena: Arena::default(),
            contexts: Contexts::default(),
            locals: LocalStates::default(),
            most_bytes: budget.bytes,
            entries: TiVec::new(),
            siblings: TiVec::new(),
            first_with_data: TiVec::new(),
            chained: TiVec::new(),
            hashed: HashMap::new(),
            most_states: budget.states.min(u32::MAX as usize - 1),
            controls,
            interaction_controls: IndexSet::default(),
            outputs: IndexSet::default(),
            output_bytes: 0,
            output_of_data: HashMap::new(),
            histories: IndexSet::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Of the data and the outputs, which can grow by any amount in one step.
    #[inline]
    pub fn value_bytes(&self) -> u64 {
        self.arena.bytes() + self.contexts.bytes() + self.locals.bytes() + self.output_bytes
    }

    /// A `main` that speaks first has an initial state though there may be no input.
    #[inline(always)]
    fn row_length(&self) -> usize {
        self.inputs.len().max(1)
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> u64 {
        let tables = 14 * self.hashed.capacity() + 14 * self.output_of_data.capacity() + 26 * self.histories.capacity();
        let lists = size_of::<Packed>() * self.entries.len()
            + 4 * self.siblings.len()
            + 4 * self.first_with_data.len()
            + size_of::<Chain>() * self.chained.len();
        self.input_bytes + self.value_bytes() + (tables + lists) as u64
    }

    #[inline(always)]
    fn pack(&mut self, key: Key) -> Result<Packed, Cut> {
        let in_row = |store: &Store, row: usize, input: InputId| {
            store.controls + FIRST_ROW + row * store.row_length() + input.index()
        };
        let (head, tail) = match key {
            Key::Internal { control, data } => (control.index(), data.index()),
            Key::Final { history } => (self.controls + FINAL, history.index()),
            Key::Waiting { history } => (self.controls + WAITING, history.index()),
            Key::Initial { input } => (in_row(self, 0, input), 0),
            Key::Interaction { control, input, data } => {
                let (index, _) = self.interaction_controls.insert_full(control);
                (in_row(self, 1 + index, input), data.index())
            }
        };
        Ok(Packed { head: u32::try_from(head).map_err(|_| Cut::Memory)?, tail: tail as u32 })
    }

    #[inline(always)]
    pub fn key(&self, state: StateId) -> Key {
        let Packed { head, tail } = self.entries[state];
        let tail = tail as usize;
        match (head as usize).checked_sub(self.controls) {
            None => Key::Internal { control: ControlId::from(head as usize), data: tail.into() },
            Some(FINAL) => Key::Final { history: tail.into() },
            Some(WAITING) => Key::Waiting { history: tail.into() },
            Some(past_controls) => {
                let input = InputId::from((past_controls - FIRST_ROW) % self.row_length());
                match (past_controls - FIRST_ROW) / self.row_length() {
                    0 => Key::Initial { input },
                    row => Key::Interaction { control: self.interaction_controls[row - 1], input, data: tail.into() },
                }
            }
        }
    }

    #[inline(always)]
    pub fn kind(&self, state: StateId) -> Kind {
        let last_output = |history| self.history(history).expect("a run ends with an output").last;
        match self.key(state) {
            Key::Initial { input } => Kind::Initial { input },
            Key::Internal { control, .. } => Kind::Internal(Control::from_id(control)),
            Key::Interaction { control, input, data } => Kind::Interaction {
                control: Control::from_id(control),
                input,
                output: self.output_of_data[&(control, data)],
            },
            Key::Final { history } => Kind::Final { output: last_output(history) },
            Key::Waiting { history } => Kind::Waiting { output: last_output(history) },
        }
    }

    #[inline(always)]
    pub fn data(&self, state: StateId) -> Option<DataId> {
        match self.key(state) {
            Key::Internal { data, .. } | Key::Interaction { data, .. } => Some(data),
            Key::Initial { .. } | Key::Final { .. } | Key::Waiting { .. } => None,
        }
    }

    #[inline]
    pub fn is_internal(&self, state: StateId) -> bool {
        (self.entries[state].head as usize) < self.controls
    }

    /// Whether it is final or waiting.
    #[inline]
    pub fn is_end(&self, state: StateId) -> bool {
        (self.controls..self.controls + FIRST_ROW).contains(&(self.entries[state].head as usize))
    }

    /// The first state that has this data.
    #[inline(always)]
    pub fn state_with(&self, data: DataId) -> Option<StateId> {
        *self.first_with_data.get(data)?
    }

    /// Brings into the cache, all at once, what `intern` reads first for states with this data.
    #[inline]
    pub fn fetch(&self, data: &[DataId]) {
        let read = |&data: &DataId| (self.state_with(data), self.chained.get(data).map(|chain| chain.bits));
        data.iter().map(read).for_each(|seen| _ = std::hint::black_box(seen));
    }

    /// The number of a state, which is added if it is new.
    #[inline(always)]
    pub fn intern(&mut self, key: Key) -> Result<StateId, Cut> {
        let packed = self.pack(key)?;
        match key {
            Key::Internal { data, .. } | Key::Interaction { data, .. } => self.intern_by_data(packed, data),
            Key::Final { .. } | Key::Waiting { .. } => self.intern_by_hash(packed),
            // No step leads to one, so nobody looks it up.
            Key::Initial { .. } => self.push(packed),
        }
    }

    /// Appends to `states` what `intern` gives for the internal state with this data and each control.
    #[inline(always)]
    pub fn intern_with_data(
        &mut self,
        data: DataId,
        controls: impl ExactSizeIterator<Item = ControlId> + Clone,
        states: &mut Vec<StateId>,
    ) -> Result<(), Cut> {
        let all = controls.map(|control| Packed { head: control.index() as u32, tail: data.index() as u32 });
        if all.len() > 1 && self.start_chain(data, all.clone(), states).is_some() {
            return Ok(());
        }
        for packed in all {
            states.push(self.intern_by_data(packed, data)?);
        }
        Ok(())
    }

    /// Adds them in one go if only one state has the data, and they fit its chain, as the options of most choices do.
    #[inline(never)]
    fn start_chain(
        &mut self,
        data: DataId,
        all: impl ExactSizeIterator<Item = Packed> + Clone,
        states: &mut Vec<StateId>,
    ) -> Option<()> {
        let first = self.state_with(data)?;
        let of_first = self.entries[first];
        let bits = all
            .clone()
            .try_fold(0, |bits, new| (new != of_first && bits & bit_of(new) == 0).then_some(bits | bit_of(new)))?;
        let added = self.entries.len()..self.entries.len() + all.len();
        if added.end > self.most_states || self.chained.get(data).is_some_and(|chain| chain.bits != 0) {
            return None;
        }
        *self.chain_of(data) = Chain::after(of_first, bits);
        self.siblings.resize(added.start, None);
        self.siblings[first] = Some(added.start.into());
        let mut state = added.start;
        for entry in all {
            self.entries.push(entry);
            states.push(state.into());
            state += 1;
            self.siblings.push((state < added.end).then(|| state.into()));
        }
        Some(())
    }

    #[inline(always)]
    fn chain_of(&mut self, data: DataId) -> &mut Chain {
        if self.chained.len() <= data.index() {
            self.chained.resize(data.index() + 1, Chain::default());
        }
        &mut self.chained[data]
    }

    #[inline(always)]
    fn push(&mut self, packed: Packed) -> Result<StateId, Cut> {
        if self.entries.len() >= self.most_states {
            return Err(Cut::States);
        }
        Ok(self.entries.push_and_get_key(packed))
    }

    #[inline(always)]
    fn intern_by_data(&mut self, packed: Packed, data: DataId) -> Result<StateId, Cut> {
        let Some(&Some(first)) = self.first_with_data.get(data) else {
            let new = self.push(packed)?;
            self.first_with_data.resize(self.first_with_data.len().max(data.index() + 1), None);
            self.first_with_data[data] = Some(new);
            return Ok(new);
        };
        let first_head = self.chained.get(data).and_then(|chain| chain.first_head);
        if first_head.is_some_and(|head| u32::from(head.get()) == packed.head) {
            return Ok(first);
        }
        let of_first = self.entries[first];
        if of_first == packed {
            return Ok(first);
        }
        let bits = self.chain_of(data).bits;
        if bits & bit_of(packed) == 0 {
            let new = self.push(packed)?;
            self.chained[data] = Chain::after(of_first, bits | bit_of(packed));
            if self.siblings.len() < new.index() {
                self.siblings.resize(new.index(), None);
            }
            let sibling = self.siblings[first].replace(new);
            self.siblings.push(sibling);
            return Ok(new);
        }
        let mut chain = std::iter::successors(self.siblings[first], |&state| self.siblings[state]);
        match chain.find(|&state| self.entries[state] == packed) {
            Some(known) => Ok(known),
            None => self.intern_by_hash(packed),
        }
    }

    fn intern_by_hash(&mut self, packed: Packed) -> Result<StateId, Cut> {
        if let Some(&known) = self.hashed.get(&packed) {
            return Ok(known);
        }
        let new = self.push(packed)?;
        self.hashed.insert(packed, new);
        Ok(new)
    }

    /// In the order of their numbers.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = &Value> {
        self.outputs.iter()
    }

    pub fn output(&self, output: OutputId) -> &Value {
        &self.outputs[output.index()]
    }

    /// A new output needs a new state, so it is refused when there is no room for one.
    pub fn intern_output(&mut self, output: &Value) -> Result<OutputId, Cut> {
        if let Some(index) = self.outputs.get_index_of(output) {
            return Ok(index.into());
        } else if self.entries.len() >= self.most_states {
            return Err(Cut::States);
        }
        self.output_bytes += 64 + output.footprint();
        self.outputs.insert(output.clone());
        Ok(OutputId::from(self.outputs.len() - 1))
    }

    /// Must come before the interaction states with this data are added.
    pub fn set_output_of(&mut self, control: ControlId, data: DataId, output: OutputId) {
        self.output_of_data.insert((control, data), output);
    }

    /// `None` for the empty one.
    fn history(&self, history: HistoryId) -> Option<History> {
        Some(self.histories[history.index().checked_sub(1)?])
    }

    pub fn history_length(&self, history: HistoryId) -> usize {
        self.history(history).map_or(0, |history| history.length as usize)
    }

    pub fn extend_history(&mut self, before: HistoryId, last: OutputId) -> HistoryId {
        let length = self.history_length(before) as u32 + 1;
        let (index, _) = self.histories.insert_full(History { before, last, length });
        HistoryId::from(index + 1)
    }

    /// The oldest first.
    pub fn outputs_in(&self, history: HistoryId) -> Vec<Value> {
        let newest_first = std::iter::successors(self.history(history), |link| self.history(link.before));
        let mut outputs: Vec<Value> = newest_first.map(|link| self.output(link.last).clone()).collect();
        outputs.reverse();
        outputs
    }
}
