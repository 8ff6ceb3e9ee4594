//! Assembled code, with the tables that its instructions refer to.

use typed_index_collections::{TiSlice, TiVec};

use super::instruction::{ClosureId, Instruction, LandingId, Path, PathId, Position, Register, Slot};
use super::{NodeId, Stretch};
use crate::interpretation::compile::Code;
use crate::interpretation::tree::CallId;
use crate::value::Value;

#[derive(Default)]
pub struct Program {
    /// It has an `Arrive` for each step.
    pub code: Vec<Instruction>,
    /// The code before this position is what returns go on with.
    pub end_of_resumes: usize,
    /// For each node, its leg.
    pub starts: Vec<Option<Position>>,
    /// `None` for a call that the lane cannot return from.
    pub resumes: TiVec<CallId, Option<Resume>>,
    pub landings: TiVec<LandingId, Landing>,
    pub paths: TiVec<PathId, Path>,
    pub closures: TiVec<ClosureId, Code<Value>>,
    /// The scalar fields in use.
    pub fields: Vec<ScalarField>,
    /// Those that are no scalars.
    pub constants: Vec<(Slot, Value)>,
    /// How many a machine needs.
    pub slots: usize,
    /// The most `var` arguments of a call.
    pub most_moved: usize,
}

#[derive(Clone, Copy)]
pub struct ScalarField {
    pub field: usize,
    pub register: Register,
}

/// How a leg goes on after a return.
#[derive(Clone, Copy)]
pub struct Resume {
    pub at: Position,
    /// In the frame of the call.
    pub scalars: Register,
}

pub type Resumes = TiSlice<CallId, Option<Resume>>;

/// One way through a leg.
pub struct Landing {
    /// One for each step, and so at least one.
    pub arrivals: Box<[Arrival]>,
}

#[derive(Clone, Copy)]
pub struct Arrival {
    pub node: NodeId,
    /// Set if the step was a test.
    pub answer: Option<bool>,
}

/// The landings that a stretch made last.
#[derive(Clone, Copy)]
pub struct LastLegs {
    pub last: LandingId,
    pub before: Option<LandingId>,
}

impl Program {
    /// Adds up a stretch from `start`, and sets its counts of landings back to 0.
    pub fn stretch(&self, start: NodeId, legs: LastLegs, landed: &mut [u64], visits: &mut [u64]) -> Stretch {
        let mut steps = 0;
        let mut tests = 0;
        for (count, landing) in landed.iter_mut().zip(&self.landings).filter(|(count, _)| **count > 0) {
            let count = std::mem::take(count);
            for arrival in &landing.arrivals {
                visits[arrival.node as usize] += count;
                steps += count;
                tests += if arrival.answer.is_some() { count } else { 0 };
            }
        }
        let landings = std::iter::once(legs.last).chain(legs.before);
        let mut newest_first = landings.flat_map(|landing| self.landings[landing].arrivals.iter().rev());
        let last = newest_first.next().expect("a leg has a step");
        let last_from = newest_first.next().map_or(start, |arrival| arrival.node);
        Stretch { steps, tests, last_from, reached: last.node, last_answer: last.answer }
    }
}
