//! Who could move in a loop, and never does.

use foldhash::fast::FixedState;
use indexmap::IndexMap;

use super::fairness::Action;
use super::set::Set;
use crate::algorithm::{Algorithm, FairLabel, VertexId};
use crate::interpretation::ProcessId;
use crate::run::{Arm, Choice};
use crate::syntax::ast::Fairness;

/// Something that options belong to, and that can be marked fair.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Contender {
    Process(ProcessId),
    Arm {
        process: Option<ProcessId>,
        arm: Arm,
        /// Whose step picks it.
        vertex: VertexId,
    },
    /// Of a choice in a graph.
    Successor(VertexId),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Starved {
    pub contender: Contender,
    /// How the file marks it.
    pub fairness: Fairness,
    /// The least that rules the loop out. It is `Weak` if each state of the loop has an option of it.
    pub cure: Fairness,
}

#[derive(Default)]
struct Record {
    /// In how many states it has an option.
    able: usize,
    /// The number of the last of them.
    last_able: usize,
    is_served: bool,
    /// The index of each contender that comes just before it in an option, or `None` where it comes first.
    after: Set<Option<usize>>,
}

/// The options of the states of a loop.
#[derive(Default)]
pub struct Contest {
    records: IndexMap<Contender, Record, FixedState>,
    states: usize,
}

/// The outermost first.
fn contenders<'a>(action: Action<'a>, algorithm: &'a Algorithm) -> impl Iterator<Item = Contender> {
    let Action { process, vertex, choice } = action;
    let arms = choice.into_iter().flat_map(|choice| choice.arms(algorithm));
    let arms = arms.map(move |arm| Contender::Arm { process, arm, vertex });
    let successor = choice.and_then(Choice::drawn_as).map(Contender::Successor);
    process.map(Contender::Process).into_iter().chain(arms).chain(successor)
}

impl Contest {
    pub fn begin_state(&mut self) {
        self.states += 1;
    }

    pub fn offer(&mut self, action: Action, algorithm: &Algorithm) {
        let mut before = None;
        for contender in contenders(action, algorithm) {
            let entry = self.records.entry(contender);
            let index = entry.index();
            let record = entry.or_default();
            record.able += usize::from(std::mem::replace(&mut record.last_able, self.states) != self.states);
            record.after = record.after.union(&Set::of(before.replace(index)));
        }
    }

    pub fn take(&mut self, action: Action, algorithm: &Algorithm) {
        contenders(action, algorithm).for_each(|contender| self.records.entry(contender).or_default().is_served = true);
    }

    /// Whether some state has an option of it.
    pub fn can_move(&self, process: ProcessId) -> bool {
        self.records.contains_key(&Contender::Process(process))
    }

    /// Without what lies only within something else that is starved.
    pub fn starved(&self, algorithm: &Algorithm) -> Vec<Starved> {
        let is_reached = |before: Option<usize>| before.is_none_or(|index| self.records[index].is_served);
        let unserved =
            self.records.iter().filter(|(_, record)| !record.is_served && record.after.iter().any(is_reached));
        let starved = unserved.map(|(contender, record)| Starved {
            contender: contender.clone(),
            fairness: contender.fairness(algorithm),
            cure: if record.able == self.states { Fairness::Weak } else { Fairness::Strong },
        });
        // A mark may cover more than one contender, and is then satisfied by any of them.
        starved.filter(|each| each.fairness < each.cure).collect()
    }
}

impl Contender {
    fn fairness(&self, algorithm: &Algorithm) -> Fairness {
        let strongest = |is_marked_by: &dyn Fn(&FairLabel) -> bool| {
            let marks = algorithm.fair_labels.iter().filter(|label| is_marked_by(label));
            marks.map(|label| label.fairness).max().unwrap_or(Fairness::None)
        };
        match self {
            Contender::Process(process) => algorithm.fairness(*process),
            Contender::Arm { arm, .. } => strongest(&|label| arm.name() == label.name),
            Contender::Successor(vertex) => strongest(&|label| label.successors.contains(*vertex)),
        }
    }
}
