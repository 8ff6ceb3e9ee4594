//! What a search notes for properties, beside its states and transitions.

use typed_index_collections::TiVec;

use super::fairness::{Action, GroupId, SubjectId, Subjects};
use super::lasso::Hop;
use super::letters::{Letter, Letters};
use super::set::Set;
use crate::algorithm::{Algorithm, Property};
use crate::analysis::{Space, StateId};
use crate::interpretation::Machine;
use crate::run::{Control, Label, Outcome};

pub struct Recording {
    pub(super) readings: Vec<Reading>,
    pub(super) subjects: Subjects,
    has_subjects: bool,
    /// One for each transition, unless every run is fair.
    groups: Vec<GroupId>,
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
    group: GroupId,
}

impl Recording {
    pub fn new(algorithm: &Algorithm, properties: &[usize]) -> Recording {
        let reading = |&property| Reading { property, letters: Letters::default(), of_state: TiVec::new() };
        Recording {
            readings: properties.iter().map(reading).collect(),
            subjects: Subjects::default(),
            has_subjects: Subjects::exist_in(algorithm),
            groups: vec![],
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

    /// For each option that becomes a transition, and each that faults.
    #[inline(never)]
    pub fn note_option(
        &mut self,
        state: StateId,
        control: &Control,
        label: &Label,
        outcome: &Outcome,
        algorithm: &Algorithm,
        machine: &Machine,
    ) {
        let faults = matches!(outcome, Outcome::Fault(_));
        if !faults && !self.has_subjects {
            return;
        }
        let group = self.subjects.group_of(Action::of(control, label, algorithm, machine), algorithm);
        if !faults {
            self.groups.push(group);
        } else if self.faults.last() != Some(&FaultingOption { state, group }) {
            self.faults.push(FaultingOption { state, group });
        }
    }

    pub fn bytes(&self) -> usize {
        let letters: usize = self.readings.iter().map(|each| each.letters.bytes() + 4 * each.of_state.len()).sum();
        letters + 4 * self.groups.len() + size_of::<FaultingOption>() * self.faults.len()
    }
}

/// A space with its recording, as one property sees it.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub space: &'a Space,
    pub recording: &'a Recording,
    pub reading: &'a Reading,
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

    /// The first, as all lead to the same.
    pub fn hop_between(self, from: StateId, to: StateId) -> Hop {
        self.hops(from).find(|hop| hop.to == to).expect("the one is a successor of the other")
    }

    #[inline]
    pub fn subjects_of(self, hop: Hop) -> impl Iterator<Item = SubjectId> {
        let Recording { groups, subjects, .. } = self.recording;
        groups.get(hop.transition as usize).into_iter().flat_map(|&group| subjects.members(group).iter())
    }

    fn faults_at(self, state: StateId) -> impl Iterator<Item = GroupId> {
        let faults = &self.recording.faults;
        let from_here = faults[faults.partition_point(|fault| fault.state < state)..].iter();
        from_here.take_while(move |fault| fault.state == state).map(|fault| fault.group)
    }

    /// The subjects that have an option in a state, some of them more than once.
    #[inline]
    pub fn each_able(self, state: StateId, mut visit: impl FnMut(SubjectId)) {
        self.hops(state).flat_map(|hop| self.subjects_of(hop)).for_each(&mut visit);
        self.faults_at(state).flat_map(|group| self.recording.subjects.members(group).iter()).for_each(visit);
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
