//! Who is owed a turn, and whether a cycle gives each its due.

use foldhash::fast::FixedState;
use indexmap::IndexSet;
use typed_index_collections::TiVec;

use super::set::Set;
use crate::algorithm::{Algorithm, FairLabel, VertexId};
use crate::index::index_type;
use crate::interpretation::{Machine, ProcessId};
use crate::run::{Choice, Control, Label};
use crate::syntax::ast::Fairness;

index_type! {
    /// Something that a fair run must not starve.
    pub struct SubjectId;
}
index_type! {
    /// The subjects that one option belongs to.
    pub struct GroupId;
}

/// An option, as far as fairness looks at it.
#[derive(Clone, Copy)]
pub struct Action<'a> {
    pub process: Option<ProcessId>,
    /// Where its step starts.
    pub vertex: VertexId,
    pub choice: Option<&'a Choice>,
}

impl<'a> Action<'a> {
    /// The machine is that of a visit of `options`.
    #[inline]
    pub fn of(from: &Control, label: &'a Label, algorithm: &Algorithm, machine: &Machine) -> Action<'a> {
        let choice = if let Label::Choice(choice) = label { Some(choice) } else { None };
        let process = choice.and_then(|choice| choice.process(algorithm));
        let vertex = match (machine.turn(), process) {
            (Some(turn), _) => turn.from.index() as VertexId,
            // The step has faulted, and has been taken back.
            (None, Some(process)) => Control::of_process(process, machine).current_vertex(),
            (None, None) => from.current_vertex(),
        };
        Action { process, vertex, choice }
    }

    fn belongs_to(self, label: &FairLabel, algorithm: &Algorithm) -> bool {
        let is_chosen = |choice: &Choice| {
            choice.drawn_as().is_some_and(|successor| label.successors.contains(successor))
                || choice.arms(algorithm).any(|arm| arm.name() == label.name)
        };
        label.statement.contains(self.vertex) || self.choice.is_some_and(is_chosen)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Subject {
    process: Option<ProcessId>,
    /// Its index in the algorithm, or `None` for the process as a whole.
    label: Option<usize>,
    fairness: Fairness,
}

/// Subjects and groups are numbered as they are met.
#[derive(Default)]
pub struct Subjects {
    all: IndexSet<Subject, FixedState>,
    groups: IndexSet<Set<SubjectId>, FixedState>,
    /// Of the options of each process that belong to no label, which are nearly all.
    of_process: TiVec<ProcessId, Option<GroupId>>,
}

impl Subjects {
    /// Whether any run of an algorithm can be unfair.
    pub fn exist_in(algorithm: &Algorithm) -> bool {
        !algorithm.fair_labels.is_empty()
            || algorithm.processes().any(|process| algorithm.fairness(process) != Fairness::None)
    }

    #[inline]
    pub fn group_of(&mut self, action: Action, algorithm: &Algorithm) -> GroupId {
        let has_label = algorithm.fair_labels.iter().any(|label| action.belongs_to(label, algorithm));
        let Some(process) = action.process.filter(|_| !has_label) else { return self.find_group(action, algorithm) };
        if let Some(&Some(known)) = self.of_process.get(process) {
            return known;
        }
        let group = self.find_group(action, algorithm);
        self.of_process.resize(algorithm.processes().len(), None);
        *self.of_process[process].insert(group)
    }

    fn find_group(&mut self, action: Action, algorithm: &Algorithm) -> GroupId {
        let Action { process, .. } = action;
        let whole = process.map(|own| Subject { process, label: None, fairness: algorithm.fairness(own) });
        let labels = algorithm.fair_labels.iter().enumerate().filter(|(_, label)| action.belongs_to(label, algorithm));
        let labels = labels.map(|(index, label)| Subject { process, label: Some(index), fairness: label.fairness });
        let subjects = whole.filter(|whole| whole.fairness != Fairness::None).into_iter().chain(labels);
        let group = subjects.map(|subject| SubjectId::from(self.all.insert_full(subject).0)).collect();
        self.groups.insert_full(group).0.into()
    }

    pub fn members(&self, group: GroupId) -> &Set<SubjectId> {
        &self.groups[group.index()]
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn is_strong(&self, subject: SubjectId) -> bool {
        self.all[subject.index()].fairness == Fairness::Strong
    }
}

/// What keeps a walk from being a fair cycle, if it went round for ever as it is.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Debts {
    /// Those that have not been served: a weak one has had an option in every state, and a strong one in some.
    owed: Set<SubjectId>,
    /// The strong ones that have been served.
    served: Set<SubjectId>,
}

impl Debts {
    /// In the first state, where the subjects `able` have an option.
    pub fn starting(able: Set<SubjectId>) -> Debts {
        Debts { owed: able, served: Set::default() }
    }

    /// Takes an option of the subjects `taken`, to a state where the subjects `able` have one.
    pub fn step(&mut self, taken: impl Iterator<Item = SubjectId>, able: &Set<SubjectId>, subjects: &Subjects) {
        let taken: Set<SubjectId> = taken.collect();
        self.served = self.served.iter().chain(taken.iter().filter(|&subject| subjects.is_strong(subject))).collect();
        let strong = able.iter().filter(|&subject| subjects.is_strong(subject) && !self.served.contains(subject));
        let stays =
            |&subject: &SubjectId| !taken.contains(subject) && (subjects.is_strong(subject) || able.contains(subject));
        self.owed = self.owed.iter().filter(stays).chain(strong).collect();
    }

    pub fn owed(&self) -> &Set<SubjectId> {
        &self.owed
    }
}
