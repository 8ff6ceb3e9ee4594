//! All runs at once: the state space, run sets, look-ahead and comparison. A finding is a `Script`.
//! Knows nothing of files or terminals.
//!
//! A `Search` fills a `Store` with states, and its result is a `Space`, which everything else here reads. All of it
//! takes a budget and an interrupt, and a search that was cut short says so.

mod arena;
mod behaviour;
pub mod compare;
mod context;
mod cycles;
mod data;
mod domain;
mod explore;
pub mod grade;
mod moves;
mod odds;
mod outcomes;
mod processes;
mod runs;
mod search;
mod space;
mod store;
mod successors;
mod table;
mod tarjan;
pub mod temporal;
#[cfg(test)]
pub mod tests;

pub use behaviour::Transcript;
use domain::bytes_of;
pub use domain::{Domain, TooManyInputs, all_values, read_types};
pub use explore::{Exploration, Finding, Goal, explore};
#[cfg(test)]
pub use odds::tests::check_odds;
pub use odds::{Chance, ExpectedSteps, Fate, Inexact, Odds, Prospect, Prospects, odds};
pub use outcomes::{MOST_INPUTS, NotFound, Outcome, find, outcome};
pub use runs::{Ending, RunSet, Tally, runs};
pub use search::{Inputs, Search};
pub use space::{Route, Space};
pub use store::{Kind, OutputId, StateId};

use crate::interrupt::Interrupt;

#[derive(Clone, Debug)]
pub struct Budget {
    pub states: usize,
    pub bytes: u64,
    /// The length of the runs that are followed.
    pub steps: u64,
    /// How many a search may use. It changes no result.
    pub threads: usize,
    pub interrupt: Interrupt,
}

impl Budget {
    pub fn new(interrupt: &Interrupt) -> Budget {
        Budget { states: 30_000_000, bytes: 1 << 30, steps: u64::MAX, threads: 1, interrupt: interrupt.clone() }
    }
}

/// Why a search stopped before its end.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Cut {
    #[error("the budget of states ran out")]
    States,
    #[error("the budget of memory ran out")]
    Memory,
    #[error("the budget of steps ran out")]
    Steps,
    #[error("interrupted")]
    Interrupted,
}
