//! The chances of all that can happen when every decision is made at random.
//!
//! A `Space` and the chances of its steps are a Markov chain. `exact` solves it one strongly connected component at a
//! time. Where that takes too much work, `rounded` gives lower bounds, and what they leave of 1 gives the upper ones.

mod ahead;
mod chain;
mod exact;
mod flow;
mod lifting;
mod modular;
mod rounded;
#[cfg(test)]
pub mod tests;
mod work;

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use dashu_ratio::RBig;
use indexmap::IndexMap;

use super::{Budget, Cut, Space, StateId};
pub use ahead::{Prospect, Prospects};
use chain::{Chain, Components};
use work::Work;

/// What becomes of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fate {
    /// In this final or waiting state.
    Ends(StateId),
    NeverEnds,
    Fault,
    Deadlock,
    /// It meets a `read` that its next line does not fit.
    Refusal,
}

/// Bounds, which are equal where the chance is known.
#[derive(Clone, Debug, PartialEq)]
pub struct Chance {
    pub least: RBig,
    pub most: RBig,
}

impl Chance {
    pub fn exact(&self) -> Option<&RBig> {
        (self.least == self.most).then_some(&self.least)
    }
}

/// A step that faults is not counted, nor is that of an `outp` that has no input to take.
#[derive(Clone, Debug, PartialEq)]
pub enum ExpectedSteps {
    Exactly(RBig),
    AtLeast(RBig),
    Infinite,
}

/// Why there are only bounds.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Inexact {
    #[error(transparent)]
    Cut(Cut),
    #[error("the budget for solving ran out")]
    Work,
}

pub struct Odds {
    /// Lower bounds. What is not here has 0.
    least: IndexMap<Fate, RBig>,
    /// Fates that no run has, though the odds may be inexact.
    impossible: Vec<Fate>,
    /// The chance that the lower bounds leave over.
    pub undecided: RBig,
    pub expected_steps: ExpectedSteps,
    pub inexact: Option<Inexact>,
}

/// What a solver finds: exact for the states that were searched, or lower bounds.
struct Totals {
    fates: IndexMap<Fate, RBig>,
    /// The expected number of states that a run is in, the first included and a waiting one not.
    visits: RBig,
}

/// Bounds that would be long fractions are rounded to multiples of one over this.
const SCALE: u64 = 1_000_000_000_000_000_000;

/// The roots are equally likely, and so are the inputs that a step was offered.
pub fn odds(space: &Space, budget: &Budget) -> Odds {
    let work = Work::of(budget);
    // After a cut there can only be bounds, so exact ones are worth little.
    let for_exact = if space.cut.is_some() { work.brief() } else { work.clone() };
    odds_within(space, for_exact, work.part(3))
}

fn odds_within(space: &Space, for_exact: Work, for_bounds: Work) -> Odds {
    let mut chain = Chain::new(space);
    let components = Components::of(&mut chain, for_bounds.clone());
    let solved = components.unclassified.map_or_else(|| exact::solve(&mut chain, &components, for_exact), Err);
    let inexact = space.cut.map(Inexact::Cut).or(solved.as_ref().err().copied());
    let Totals { mut fates, visits } = solved.unwrap_or_else(|_| rounded::solve(&mut chain, &components, for_bounds));

    let possible = [
        (Fate::NeverEnds, components.has_trap() || components.unclassified.is_some()),
        (Fate::Fault, space.fault.is_some()),
        (Fate::Deadlock, space.deadlock.is_some()),
        (Fate::Refusal, space.refusal.is_some()),
    ];
    let among_others = |is_wanted| {
        possible.into_iter().filter(move |&(_, is_possible)| is_possible == is_wanted).map(|(fate, _)| fate)
    };
    let mut impossible = vec![];
    if space.cut.is_none() {
        impossible.extend(among_others(false));
        // However hard the equations are, the only fate that there is is certain.
        let mut all = among_others(true).chain(space.states().filter(|&state| space.is_end(state)).map(Fate::Ends));
        if let (Some(only), None) = (all.next(), all.next()) {
            fates.insert(only, RBig::ONE);
        }
    }

    let mut undecided = RBig::ZERO;
    if inexact.is_some() {
        fates.values_mut().for_each(|least| *least = shortened(std::mem::take(least)));
        undecided = RBig::ONE - fates.values().fold(RBig::ZERO, |sum, least| shortened(sum + least));
    }
    let steps = (visits - RBig::ONE).max(RBig::ZERO);
    let expected_steps = match inexact {
        _ if components.has_trap() => ExpectedSteps::Infinite,
        None => ExpectedSteps::Exactly(steps),
        Some(_) => ExpectedSteps::AtLeast(shortened(steps)),
    };
    Odds { least: fates, impossible, undecided, expected_steps, inexact }
}

/// No more than `bound`, and short.
fn shortened(bound: RBig) -> RBig {
    if bound.denominator().bit_len() <= 64 {
        return bound;
    }
    RBig::from_parts(bound.numerator() * SCALE / bound.denominator(), UBig::from(SCALE))
}

impl Odds {
    pub fn chance(&self, fate: Fate) -> Chance {
        let least = self.least.get(&fate).cloned().unwrap_or_default();
        if self.impossible.contains(&fate) { Chance { most: least.clone(), least } } else { self.upwards_of(least) }
    }

    fn upwards_of(&self, least: RBig) -> Chance {
        Chance { most: (&least + &self.undecided).min(RBig::ONE), least }
    }
}
