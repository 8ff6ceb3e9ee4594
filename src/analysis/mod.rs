//! All runs at once: the state space, run sets, look-ahead and comparison. A finding is a `Script`.
//! Knows nothing of files or terminals.
//!
//! Everything here takes a budget and an interrupt, and a search that was cut short says so.

mod arena;
pub mod compare;
mod cycles;
mod explore;
mod outcomes;
mod runs;
mod space;
#[cfg(test)]
pub mod tests;

pub use explore::{Exploration, Finding, Goal, explore};
pub use outcomes::{Outcome, find, outcome};
pub use runs::{RunSet, runs};
pub use space::{Inputs, Kind, Space};

use crate::algorithm::Algorithm;
use crate::interrupt::Interrupt;
use crate::limits;
use crate::value::Value;

#[derive(Clone, Debug)]
pub struct Budget {
    pub states: usize,
    pub bytes: u64,
    /// The length of the runs that are followed.
    pub steps: u64,
    pub interrupt: Interrupt,
}

impl Budget {
    pub fn new(interrupt: &Interrupt) -> Budget {
        Budget { states: 30_000_000, bytes: 1 << 30, steps: u64::MAX, interrupt: interrupt.clone() }
    }
}

/// Why a search stopped before its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    States,
    Memory,
    Steps,
    Interrupted,
}

impl Cut {
    pub fn cause(self) -> &'static str {
        match self {
            Cut::States => "the budget of states ran out",
            Cut::Memory => "the budget of memory ran out",
            Cut::Steps => "the budget of steps ran out",
            Cut::Interrupted => "interrupted",
        }
    }
}

/// Every value of the input type.
pub fn whole_domain(algorithm: &Algorithm) -> Result<Vec<Value>, String> {
    let ty = &algorithm.interpretation.input;
    ty.values(limits::INPUTS).ok_or_else(|| {
        let size = if ty.cardinality().is_some() { "passes the limit of 5 million values" } else { "is infinite" };
        format!(
            "the input type {ty} {size}; say which inputs to try, as in --inputs '[{}]'",
            ty.example().brief(ty, 60)
        )
    })
}
