//! Other threads make the steps of a graph ahead of the search. They only apply symbols and pack data. The search
//! alone numbers the states, in its own order, so a space is the same for any number of threads.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use super::Space;
use super::arena::{Arena, DataId, Packed, pack_data, unpack_data};
use super::store::Key;
use crate::algorithm::Algorithm;
use crate::interpretation::Machine;
use crate::interrupt::{self, Interrupt};
use crate::run::{Control, ControlId, plain_successors};

/// A parcel is sent once this many states are there for it. It ends early at so many bytes of data, each way.
const PARCEL_STATES: usize = if cfg!(test) { 4 } else { 1024 };
const PARCEL_BYTES: usize = 1 << 20;
/// A step that takes more is left to the search, which may never come to it.
const MOST_WORK: u64 = 1_000_000;
const MOST_WEIGHT: u64 = 16 << 20;
/// So a helper seldom waits for the next.
const PARCELS_A_HELPER: usize = 4;
/// The search has enough to do that more helpers would only wait for it.
const MOST_HELPERS: usize = 7;
/// The places of so many lookups are fetched at once.
const FETCHED: usize = 16;

pub struct Ahead {
    helpers: Vec<Helper>,
    /// How many more may be started.
    spare_threads: usize,
    /// In the order of their states.
    sent: VecDeque<Sent>,
    /// The first state that is in no parcel.
    unsent: usize,
    /// It has come back, and has the state that the search is at, or only earlier ones.
    current: Parcel,
    /// It ends the helpers' work when the search is dropped.
    dismissal: Interrupt,
}

/// A parcel that has not come back.
struct Sent {
    first: usize,
    helper: usize,
}

struct Helper {
    to: Sender<Parcel>,
    from: Receiver<Parcel>,
}

/// States in a row, and then their steps.
#[derive(Default)]
struct Parcel {
    first: usize,
    /// `None` for a state that is not internal.
    states: Vec<Option<Given>>,
    given_bytes: Vec<u8>,
    /// `None` where the step is left to the search.
    steps: Vec<Option<Made>>,
    successors: Vec<ControlId>,
    made_bytes: Vec<u8>,
}

struct Given {
    control: ControlId,
    data: Range<usize>,
}

struct Made {
    successors: Range<usize>,
    /// `None` if the step leaves the data as it is.
    data: Option<Packed>,
}

/// A step that has been made ahead.
pub struct Step<'a> {
    made: &'a Made,
    parcel: &'a Parcel,
}

impl Step<'_> {
    /// The number of the data after it, where `before` is that of its state.
    #[inline(always)]
    pub fn intern_data(&self, before: DataId, arena: &mut Arena) -> DataId {
        self.made.data.as_ref().map_or(before, |packed| arena.intern_packed(packed, &self.parcel.made_bytes))
    }

    #[inline(always)]
    pub fn successors(&self) -> &[ControlId] {
        &self.parcel.successors[self.made.successors.clone()]
    }
}

impl Ahead {
    /// `None` unless `threads` leaves one to help. The algorithm must have nothing but fields in a state.
    pub fn new(threads: usize) -> Option<Ahead> {
        (threads > 1).then(|| Ahead {
            helpers: vec![],
            spare_threads: (threads - 1).min(MOST_HELPERS),
            sent: VecDeque::new(),
            unsent: 0,
            current: Parcel::default(),
            dismissal: Interrupt::default(),
        })
    }

    /// The states must be asked for in their order.
    #[inline(always)]
    pub fn step_of(&mut self, state: usize, space: &Space) -> Option<Step<'_>> {
        while state >= self.current.first + self.current.steps.len() {
            self.send_parcels(state, space);
            let Sent { helper, .. } = self.sent.pop_front_if(|sent| sent.first <= state)?;
            self.current = self.helpers[helper].from.recv().expect("a helper returns each parcel");
        }
        let parcel = &self.current;
        let index = state.checked_sub(parcel.first)?;
        if index % FETCHED == 0 {
            let coming = parcel.steps[index..].iter().take(FETCHED);
            space.store.arena.fetch(coming.filter_map(|made| made.as_ref()?.data.as_ref()));
        }
        Some(Step { made: parcel.steps[index].as_ref()?, parcel })
    }

    #[inline]
    fn send_parcels(&mut self, state: usize, space: &Space) {
        // After a lull, the search has a parcel's worth to do by itself while the first one is made.
        self.unsent = self.unsent.max(state + if self.sent.is_empty() { PARCEL_STATES } else { 0 });
        while self.unsent + PARCEL_STATES <= space.len()
            && let Some(helper) = self.free_helper(&space.algorithm)
        {
            let parcel = Parcel::of(self.unsent, space);
            self.sent.push_back(Sent { first: self.unsent, helper });
            self.unsent += parcel.states.len();
            self.helpers[helper].to.send(parcel).expect("a helper waits for parcels");
        }
    }

    fn free_helper(&mut self, algorithm: &Arc<Algorithm>) -> Option<usize> {
        if self.spare_threads > 0 && self.sent.len() >= self.helpers.len() {
            // Where memory is capped, there may be no room for another stack.
            let started = Helper::start(algorithm.clone(), self.dismissal.clone());
            self.spare_threads = if started.is_some() { self.spare_threads - 1 } else { 0 };
            self.helpers.extend(started);
        }
        let parcels = |helper: &usize| self.sent.iter().filter(|sent| sent.helper == *helper).count();
        (0..self.helpers.len()).min_by_key(parcels).filter(|helper| parcels(helper) < PARCELS_A_HELPER)
    }
}

impl Drop for Ahead {
    fn drop(&mut self) {
        self.dismissal.raise();
    }
}

impl Helper {
    fn start(algorithm: Arc<Algorithm>, dismissal: Interrupt) -> Option<Helper> {
        let (to, parcels) = channel::<Parcel>();
        let (returned, from) = channel();
        let serve = move || {
            let mut machine = algorithm.interpretation.machine();
            machine.interrupt = dismissal;
            machine.allow_weight(MOST_WEIGHT);
            parcels.into_iter().try_for_each(|parcel| returned.send(parcel.with_steps(&algorithm, &mut machine)).ok())
        };
        interrupt::spawn(serve).ok().map(|_| Helper { to, from })
    }
}

impl Parcel {
    fn of(first: usize, space: &Space) -> Parcel {
        let mut parcel = Parcel { first, states: Vec::with_capacity(PARCEL_STATES), ..Parcel::default() };
        let mut last = None;
        let mut start = 0;
        while parcel.states.len() < PARCEL_STATES && parcel.given_bytes.len() < PARCEL_BYTES {
            let Key::Internal { control, data } = space.store.key((first + parcel.states.len()).into()) else {
                parcel.states.push(None);
                continue;
            };
            if last.replace(data) != Some(data) {
                start = parcel.given_bytes.len();
                parcel.given_bytes.extend_from_slice(space.store.arena.packed(data));
            }
            parcel.states.push(Some(Given { control, data: start..parcel.given_bytes.len() }));
        }
        parcel
    }

    fn with_steps(mut self, algorithm: &Algorithm, machine: &mut Machine) -> Parcel {
        let fields = &algorithm.interpretation.fields;
        let Parcel { states, given_bytes, successors, made_bytes, .. } = &mut self;
        let mut loaded = None;
        let mut tag = 0;
        // The first step that takes too long ends the parcel, so that the search never waits long for one.
        machine.allow(MOST_WORK);
        let make = |given: &Option<Given>| {
            let given = given.as_ref().filter(|_| made_bytes.len() < PARCEL_BYTES && !machine.is_spent())?;
            let before = &given_bytes[given.data.clone()];
            if loaded.replace(given.data.start) != Some(given.data.start) {
                let values;
                (tag, values) = unpack_data(before, fields);
                machine.load(values);
            }
            let first = successors.len();
            successors
                .extend(plain_successors(algorithm, &Control::from_id(given.control), machine)?.map(|to| to.id()));
            let start = made_bytes.len();
            if machine.has_written() {
                pack_data(tag, machine.data().iter().zip(fields), made_bytes);
                machine.undo();
            }
            let is_changed = made_bytes.len() > start && made_bytes[start..] != *before;
            Some(Made {
                successors: first..successors.len(),
                data: is_changed.then(|| Packed::rest_of(made_bytes, start)),
            })
        };
        self.steps = states.iter().map(make).collect();
        self
    }
}

#[cfg(test)]
mod tests {
    use crate::algorithm::Algorithm;
    use crate::analysis::{Budget, Domain, Inputs, Search, explore};
    use crate::interrupt::Interrupt;
    use crate::run::StepKind;
    use crate::testing::{OPERATIONS, Sketch, check};

    #[test]
    fn a_space_and_its_findings_are_the_same_for_any_number_of_threads() {
        let mut wide = 0;
        let mut faults = 0;
        check(150, |random| {
            let text = Sketch::random(random, 12, OPERATIONS.len()).text() + "invariant calm = a + b < 4";
            let algorithm = Algorithm::of(&text);
            let usual = Budget { states: random.of(&[5_000, 60]), ..Budget::new(&Interrupt::default()) };
            let inputs = Domain::of_type(&algorithm.interpretation.input, &usual).unwrap().values;
            let inputs: Vec<_> = inputs.iter().cycle().take(12).cloned().collect();
            let kind = random.of(&[StepKind::Algorithmic, StepKind::Computational]);
            let [alone, helped] = [1, 2 + random.below(3)].map(|threads| {
                let budget = Budget { threads, ..usual.clone() };
                explore(Search::new(&algorithm, Inputs::Domain(inputs.clone().into()), kind, &budget), None)
            });
            assert_eq!(alone.findings, helped.findings, "{text}");
            let [alone, helped] = [alone.space, helped.space];
            assert_eq!((alone.cut, &alone.offsets, &alone.targets), (helped.cut, &helped.offsets, &helped.targets));
            assert_eq!(alone.store.bytes(), helped.store.bytes(), "{text}");
            assert!(alone.states().all(|state| alone.describe(state, 99) == helped.describe(state, 99)), "{text}");
            wide += usize::from(helped.made_ahead > 10);
            faults += usize::from(helped.made_ahead > 0 && helped.fault.is_some());
        });
        assert!(wide > 15 && faults > 0, "{wide} {faults}");
    }
}
