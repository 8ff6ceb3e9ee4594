//! Who could move in a loop, and never does.

use foldhash::fast::FixedState;
use indexmap::IndexMap;

use super::action::{Action, Contender};
use super::fairness::Mark;
use super::set::Set;
use crate::algorithm::Algorithm;
use crate::interpretation::ProcessId;

use crate::syntax::ast::Fairness;

#[derive(Clone, Debug, PartialEq)]
pub struct Starved {
    pub contender: Contender,
    /// How the file marks it.
    pub fairness: Fairness,
    /// The least that rules the loop out. It is `Weak` if each state of the loop has an option of it.
    pub cure: Fairness,
}

impl Starved {
    /// What rules the loop out.
    pub fn mark(&self) -> Mark {
        Mark { contender: self.contender.clone(), fairness: self.cure }
    }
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

impl Contest {
    pub fn begin_state(&mut self) {
        self.states += 1;
    }

    pub fn offer(&mut self, action: &Action) {
        let mut before = None;
        for contender in action.contenders() {
            let entry = self.records.entry(contender);
            let index = entry.index();
            let record = entry.or_default();
            record.able += usize::from(std::mem::replace(&mut record.last_able, self.states) != self.states);
            record.after = record.after.union(&Set::of(before.replace(index)));
        }
    }

    pub fn take(&mut self, action: &Action) {
        action.contenders().for_each(|contender| self.records.entry(contender).or_default().is_served = true);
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
