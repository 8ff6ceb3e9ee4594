//! Marks answers against a model by their results on generated streams.
//!
//! A `Suite` is the streams and what the model does on each. It is made once, from `small` and `random` values, and
//! only read from then on. `mark` tries one answer on it, and simplifies a failure by `shrinking`. All budgets count work and not
//! time, and no answer shares one with another, so a mark depends on nothing but the two files and the options.

mod equality;
mod marking;
mod pool;
mod random;
mod shrinking;
mod small;
mod smaller;
mod streams;
mod suite;
#[cfg(test)]
mod tests;

pub use marking::{Mark, Misfit, Mistake, Verdict, Witness, mark};
pub use suite::{NoStreams, Skip, Skipped, Suite};

use super::behaviour::Allowance;
use crate::value::Value;

#[derive(Clone, Debug)]
pub struct Options {
    /// The input domain. `None` is the whole type.
    pub inputs: Option<Vec<Value>>,
    /// The number of streams, not counting those that are skipped.
    pub tries: usize,
    pub seed: u64,
    /// Of the longest stream.
    pub length: usize,
    pub demand: Demand,
    pub text: TextRule,
    /// For one stream: steps, and the loop rounds, calls and elements within them. The other budgets follow from it.
    pub work: u64,
    pub states: usize,
    pub bytes: u64,
}

/// What an answer's results must be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Demand {
    /// All of the model's.
    Same,
    /// Some of the model's, and not none.
    Refines,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TextRule {
    Exact,
    /// Prompts, case and white space do not count, and numbers count by their values.
    Loose,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            inputs: None,
            tries: 1_000,
            seed: 0,
            length: 50,
            demand: Demand::Same,
            text: TextRule::Exact,
            work: 5_000_000,
            states: usize::MAX,
            bytes: 64 << 20,
        }
    }
}

impl Options {
    fn allowance(&self, work: u64) -> Allowance {
        Allowance { work, states: self.states, bytes: self.bytes }
    }

    /// What a stream still gets when the budget for all streams is spent.
    fn least_work(&self) -> u64 {
        (self.work / 100).max(50_000).min(self.work)
    }
}
