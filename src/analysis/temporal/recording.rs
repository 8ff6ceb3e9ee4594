//! What a search notes for properties, beside its states and transitions.

use foldhash::fast::FixedState;
use indexmap::IndexSet;
use typed_index_collections::TiVec;

use super::action::{Action, ActionId};
use super::fairness::{Mark, SubjectId, Subjects};
use super::lasso::Hop;
use super::letters::{Letter, Letters};
use super::set::Set;
use crate::algorithm::{Algorithm, Property};
use crate::analysis::{Space, StateId};
use crate::interpretation::Machine;
use crate::run::{Control, Label};

pub struct Recording {
    pub(super) readings: Vec<Reading>,
    actions: IndexSet<Action, FixedState>,
    action_bytes: usize,
    of_transition: Vec<ActionId>,
    /// In the order of their states.
    faults: Vec<FaultingOption>,
}

/// The states as one property sees them.
pub struct Reading {
    /// Its index in the algorithm.
    pub property: usize,
    pub letters: Letters,
    /// `None`, or past the end, for a state that has no data or was never looked at.
    of_state: TiVec<StateId, Option<Letter>>,
}

#[derive(Clone, Copy, PartialEq)]
struct FaultingOption {
    state: StateId,
    action: ActionId,
}

impl Recording {
    pub fn new(properties: &[usize]) -> Recording {
        let reading = |&property| Reading { property, letters: Letters::default(), of_state: TiVec::new() };
        Recording {
            readings: properties.iter().map(reading).collect(),
            actions: IndexSet::default(),
            action_bytes: 0,
            of_transition: vec![],
            faults: vec![],
        }
    }

    /// The states must come in order. The machine holds the data of this one.
    #[inline(never)]
    pub fn note_state(&mut self, state: StateId, control: &Control, algorithm: &Algorithm, machine: &mut Machine) {
        for Reading { property, letters, of_state } in &mut self.readings {
            of_state.resize(state.index(), None);
            of_state.push(letters.read(&algorithm.properties[*property], control, algorithm, machine).ok());
        }
    }

    /// The machine is that of a visit of `options`.
    #[inline(never)]
    pub fn action(&mut self, from: &Control, label: &Label, algorithm: &Algorithm, machine: &Machine) -> ActionId {
        let (index, is_new) = self.actions.insert_full(Action::of(from, label, algorithm, machine));
        if is_new {
            self.action_bytes += self.actions[index].bytes();
        }
        index.into()
    }

    /// For each transition, in order.
    #[inline]
    pub fn note_transition(&mut self, action: ActionId) {
        self.of_transition.push(action);
    }

    /// For each option that faults. The states must come in order.
    pub fn note_fault(&mut self, state: StateId, action: ActionId) {
        let fault = FaultingOption { state, action };
        if self.faults.last() != Some(&fault) {
            self.faults.push(fault);
        }
    }

    /// Those of a file that had the `supposed` marks too.
    pub(super) fn subjects(&self, supposed: &[Mark], algorithm: &Algorithm) -> Subjects {
        Subjects::new(self.actions.iter(), supposed, algorithm)
    }

    #[cfg(test)]
    pub fn actions_of_transitions(&self) -> Vec<&Action> {
        self.of_transition.iter().map(|action| &self.actions[action.index()]).collect()
    }

    pub fn bytes(&self) -> usize {
        let letters: usize = self.readings.iter().map(|each| each.letters.bytes() + 4 * each.of_state.len()).sum();
        let faults = size_of::<FaultingOption>() * self.faults.len();
        letters + self.action_bytes + 4 * self.of_transition.len() + faults
    }
}

/// A space with its recording, as one property sees it.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub space: &'a Space,
    pub recording: &'a Recording,
    pub reading: &'a Reading,
    pub subjects: &'a Subjects,
}

impl<'a> Model<'a> {
    pub fn property(self) -> &'a Property {
        &self.space.algorithm.properties[self.reading.property]
    }

    #[inline]
    pub fn letter(self, state: StateId) -> Option<Letter> {
        *self.reading.of_state.get(state)?
    }

    #[inline]
    pub fn hops(self, from: StateId) -> impl ExactSizeIterator<Item = Hop> {
        let first = self.space.offsets.get(from.index()).copied().unwrap_or_default();
        let targets = self.space.successors(from).iter().enumerate();
        targets.map(move |(index, &to)| Hop { from, to, transition: first + index as u32 })
    }

    /// On average, and at least one.
    pub fn options_a_state(self) -> usize {
        1 + self.space.transitions() / self.space.len().max(1)
    }

    /// The first, as all lead to the same.
    pub fn hop_between(self, from: StateId, to: StateId) -> Hop {
        self.hops(from).find(|hop| hop.to == to).expect("the one is a successor of the other")
    }

    #[inline]
    pub fn subjects_of(self, hop: Hop) -> impl Iterator<Item = SubjectId> {
        self.subjects.of(self.recording.of_transition[hop.transition as usize]).iter()
    }

    fn faults_at(self, state: StateId) -> impl Iterator<Item = ActionId> {
        let faults = &self.recording.faults;
        let from_here = faults[faults.partition_point(|fault| fault.state < state)..].iter();
        from_here.take_while(move |fault| fault.state == state).map(|fault| fault.action)
    }

    /// The subjects that have an option in a state, some of them more than once.
    #[inline]
    pub fn each_able(self, state: StateId, mut visit: impl FnMut(SubjectId)) {
        self.hops(state).flat_map(|hop| self.subjects_of(hop)).for_each(&mut visit);
        self.faults_at(state).flat_map(|action| self.subjects.of(action).iter()).for_each(visit);
    }

    pub fn able(self, state: StateId) -> Set<SubjectId> {
        let mut able = smallvec::SmallVec::<[SubjectId; 32]>::new();
        self.each_able(state, |subject| able.push(subject));
        able.into_iter().collect()
    }

    /// Whether it can be the last state with data of a run that ends, deadlocks or faults.
    pub fn may_be_last(self, state: StateId) -> bool {
        // A step that ends the run is the only option of its state.
        let ends_or_blocks = self.space.successors(state).first().is_none_or(|&next| self.space.is_end(next));
        ends_or_blocks && !self.space.is_open(state) || self.faults_at(state).next().is_some()
    }
}
