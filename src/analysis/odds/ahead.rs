//! The odds from the state where a user stands.

use std::collections::BTreeMap;

use dashu_ratio::RBig;

use super::{Chance, ExpectedSteps, Fate, Inexact, odds};
use crate::analysis::outcomes::search_from;
use crate::analysis::{Budget, Kind};
use crate::run::{Step, Stepper};
use crate::sort::Sort;
use crate::value::Value;

/// A `Fate` as the look-ahead tells them apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prospect {
    /// With this last output, unless outputs are text.
    Ends(Option<Value>),
    /// With one of so many outputs that are less likely than those listed.
    EndsOtherwise(usize),
    /// At an input that the search did not go past.
    NeedsInput,
    Fault,
    Deadlock,
    NeverEnds,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Prospects {
    /// Those that are known to be possible. Outputs come first, and of them the most likely.
    pub chances: Vec<(Prospect, Chance)>,
    pub expected_steps: ExpectedSteps,
    pub inexact: Option<Inexact>,
}

impl Prospects {
    /// Lists up to `most_outputs`. An input that the look-ahead tries is as likely as any other.
    pub fn of(from: &Stepper, budget: &Budget, most_outputs: usize) -> Prospects {
        let space = search_from(from, budget).finish();
        let odds = odds(&space, budget);
        let lists_outputs = !from.algorithm.interpretation.outputs_text;
        let mut least = BTreeMap::<Prospect, RBig>::new();
        for (&fate, chance) in odds.least.iter().filter(|(_, chance)| !chance.is_zero()) {
            let prospect = match fate {
                Fate::Ends(end) if let Kind::Final { output } = space.kind(end) => {
                    Prospect::Ends(lists_outputs.then(|| space.output(output).clone()))
                }
                Fate::Ends(_) | Fate::Refusal => Prospect::NeedsInput,
                Fate::Fault => Prospect::Fault,
                Fate::Deadlock => Prospect::Deadlock,
                Fate::NeverEnds => Prospect::NeverEnds,
            };
            *least.entry(prospect).or_default() += chance;
        }
        let (mut outputs, others): (Vec<_>, Vec<_>) =
            least.into_iter().partition(|(prospect, _)| matches!(prospect, Prospect::Ends(_)));
        outputs.order_with(|(_, left), (_, right)| right.cmp(left));
        // One more output takes no more room than saying that there is one.
        if outputs.len() > most_outputs + 1 {
            let unlisted = outputs.split_off(most_outputs);
            let chance = unlisted.iter().fold(RBig::ZERO, |sum, (_, chance)| sum + chance);
            outputs.push((Prospect::EndsOtherwise(unlisted.len()), chance));
        }
        let chances = outputs.into_iter().chain(others).map(|(prospect, least)| (prospect, odds.upwards_of(least)));
        Prospects { chances: chances.collect(), expected_steps: odds.expected_steps.clone(), inexact: odds.inexact }
    }

    /// Of a step that faults.
    pub fn certain_fault() -> Prospects {
        Prospects {
            chances: vec![(Prospect::Fault, Chance { least: RBig::ONE, most: RBig::ONE })],
            expected_steps: ExpectedSteps::Exactly(RBig::ZERO),
            inexact: None,
        }
    }

    pub fn unknown(reason: Inexact) -> Prospects {
        Prospects { chances: vec![], expected_steps: ExpectedSteps::AtLeast(RBig::ZERO), inexact: Some(reason) }
    }

    /// Counts steps that were made before.
    pub fn after(mut self, made: Step) -> Prospects {
        if let ExpectedSteps::Exactly(steps) | ExpectedSteps::AtLeast(steps) = &mut self.expected_steps {
            *steps += RBig::from(made);
        }
        self
    }
}
