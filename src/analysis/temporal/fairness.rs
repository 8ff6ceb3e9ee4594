//! Who is owed a turn, and whether a cycle gives each its due.

use foldhash::fast::FixedState;
use indexmap::IndexSet;
use typed_index_collections::TiVec;

use super::action::{Action, ActionId, Contender};
use super::set::Set;
use crate::algorithm::Algorithm;
use crate::index::index_type;
use crate::interpretation::ProcessId;
use crate::syntax::ast::Fairness;

index_type! {
    /// Something that a fair run must not starve.
    pub struct SubjectId;
}

/// A `fair` or a `strongly fair` that a file could be given.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    /// One of those that it would be about.
    pub contender: Contender,
    pub fairness: Fairness,
}

/// What makes something a subject.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ground {
    Process,
    /// Its index in the algorithm.
    Label(usize),
    /// Its index among the marks that are supposed.
    Mark(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Subject {
    process: Option<ProcessId>,
    ground: Ground,
    fairness: Fairness,
}

/// They are numbered as they are met.
#[derive(Default)]
pub struct Subjects {
    all: IndexSet<Subject, FixedState>,
    of_action: TiVec<ActionId, Set<SubjectId>>,
}

impl Subjects {
    /// Those of a file that had the `supposed` marks too. The actions come in the order of their numbers.
    pub fn new<'a>(actions: impl Iterator<Item = &'a Action>, supposed: &[Mark], algorithm: &Algorithm) -> Subjects {
        let mut subjects = Subjects::default();
        subjects.of_action = actions.map(|action| subjects.number(action, supposed, algorithm)).collect();
        subjects
    }

    /// Those that an action belongs to.
    pub fn number(&mut self, action: &Action, supposed: &[Mark], algorithm: &Algorithm) -> Set<SubjectId> {
        let process = action.process;
        let whole = process.map(|own| (Ground::Process, algorithm.fairness(own)));
        let labels = algorithm.fair_labels.iter().enumerate().filter(|(_, label)| action.belongs_to(label));
        let labels = labels.map(|(index, label)| (Ground::Label(index), label.fairness));
        let is_marked = |mark: &Mark| action.contenders().any(|own| own.is_marked_with(&mark.contender, algorithm));
        let marks = supposed.iter().enumerate().filter(|(_, mark)| is_marked(mark));
        let marks = marks.map(|(index, mark)| (Ground::Mark(index), mark.fairness));
        (whole.into_iter().chain(labels).chain(marks))
            .filter(|&(_, fairness)| fairness != Fairness::None)
            .map(|(ground, fairness)| SubjectId::from(self.all.insert_full(Subject { process, ground, fairness }).0))
            .collect()
    }

    /// For one of the actions that `new` was given.
    #[inline]
    pub fn of(&self, action: ActionId) -> &Set<SubjectId> {
        &self.of_action[action]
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
