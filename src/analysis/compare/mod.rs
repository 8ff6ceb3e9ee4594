//! Whether two proto-algorithms are the same: a verdict on each `Relation`, with its evidence.
//!
//! `compare` first looks for a renaming, which settles everything without running either. Failing that:
//!
//! 1. `setting` explores both state spaces and applies the maps *in* and *out* (`translation`, `maps`).
//! 2. `stepwise` decides the equivalences and simulations. It joins the spaces in a `system`, finds its classes
//!    (`bisimulation`, `board`), and asks a `judge`, who may need the `game`. `any_map` searches for maps.
//! 3. `isomorphism` decides the paper's isomorphism.
//! 4. `results` decides whether the results are the same, and a `distinction` shows where they are not.
//!
//! A `counterexample` and a `duel` are both made of a judge's best moves. `partition`, `matching` and `buckets` know
//! nothing of algorithms.
//!
//! A verdict follows from another only where that is sound: a renaming or an isomorphism gives all the others, and
//! an equivalence gives its simulation and the same results. Algorithmic verdicts say nothing about computational ones.

mod any_map;
mod bisimulation;
mod board;
mod buckets;
mod counterexample;
mod distinction;
mod duel;
mod game;
mod isomorphism;
mod judge;
mod maps;
mod matching;
mod partition;
mod relation;
mod results;
mod setting;
mod side;
mod stepwise;
mod system;
#[cfg(test)]
mod tests;
mod translation;
mod verdict;

use std::sync::Arc;

pub use counterexample::Counterexample;
pub use distinction::Distinction;
pub use duel::{Duel, Move, Player, Turn};
pub use isomorphism::{Answers, Application, Counted, Extent, Isomorphism, Mismatch, Obstacle, Yield};
pub use maps::{Assignment, FoundMaps};
pub use relation::{Attackers, Relation};
pub use side::{Side, Sides};
pub use translation::{Direction, Flaw};
pub use verdict::{Answer, NoMaps, Reason, Verdict, Verdicts};

use super::{Budget, Space, TooManyInputs};
use crate::algorithm::Algorithm;
use crate::interpretation::Halt;
use crate::run::{Description, Step};
use crate::syntax::Diagnostic;
use crate::value::Value;
use judge::Judge;
use setting::{Setting, Unready};
use translation::Translations;

pub type Algorithms = Sides<Arc<Algorithm>>;

#[derive(Clone, Default)]
pub struct Options {
    /// The inputs of `input_side`, at least one. `None` is all that can be taken.
    pub inputs: Option<Vec<Value>>,
    pub maps: MapChoice,
    pub strictness: Strictness,
    /// The relation whose pairs are to be listed, or that is to be played.
    pub examine: Option<Relation>,
    /// Whether the search for a difference in the results gets the whole budget, and not a small one.
    pub requires_results: bool,
}

/// Where the maps *in* and *out* come from.
#[derive(Clone, PartialEq)]
pub enum MapChoice {
    /// Each is an expression in `x`, and `None` is the identity.
    Given { map_in: Option<String>, map_out: Option<String> },
    /// They are searched for, for each relation by itself.
    Any,
}

impl Default for MapChoice {
    fn default() -> MapChoice {
        MapChoice::Given { map_in: None, map_out: None }
    }
}

/// What may answer a step to a predicate, in the algorithmic relations.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Strictness {
    /// A step to any internal state, as in the paper.
    #[default]
    Lenient,
    /// Only a step to a predicate.
    Strict,
}

/// Why the question cannot be asked.
#[derive(Debug)]
pub enum CompareError {
    /// The input or output types differ, and no map is given or searched for.
    TypesDiffer,
    /// The text of a map is no expression between its two types.
    InvalidMap {
        direction: Direction,
        cause: Box<Diagnostic>,
    },
    MapFails {
        direction: Direction,
        argument: Value,
        halt: Halt,
    },
    /// No inputs are given, and A has too many to try.
    TooManyInputs(TooManyInputs),
    /// A search for maps needs all inputs of both sides, and this one has too many.
    TooManyInputsForAnyMap(Side, TooManyInputs),
    /// A state faults that is `steps` steps from the initial state `start`.
    Fault {
        side: Side,
        start: Description,
        steps: Step,
        diagnostic: Box<Diagnostic>,
    },
}

pub struct Comparison {
    pub verdicts: Verdicts,
    pub isomorphism: Option<Isomorphism>,
    /// Why the results are not the same.
    pub distinction: Option<Distinction>,
    /// A yes holds for every input, and not only for those given.
    pub covers_all_inputs: bool,
    /// The maps whose being a bijection was checked on the values met only.
    pub partly_checked: Vec<Direction>,
    examined: Option<Examined>,
}

/// What is kept of the work on `Options::examine`.
struct Examined {
    spaces: Sides<Space>,
    judge: Judge,
}

impl Comparison {
    /// The pairs of the examined relation, which must hold. `None` if the budget ran out before it was judged.
    pub fn pairs(&self) -> Option<impl Iterator<Item = Sides<Description>>> {
        let Examined { spaces, judge } = self.examined.as_ref()?;
        Some(judge.pairs().into_iter().map(|pair| judge.board.system.describe_pair(spaces, pair, usize::MAX)))
    }

    /// The game of the examined relation, with the user on the side that loses. It starts on the input of the
    /// counterexample, if there is one. `None` if the budget ran out before the relation was judged.
    pub fn into_duel(self, budget: &Budget) -> Option<Duel> {
        let Examined { spaces, judge } = self.examined?;
        Some(match &self.verdicts[judge.relation].counterexample {
            Some(counterexample) => Duel::new(spaces, judge, counterexample.input.index(), Player::Defender, budget),
            None => Duel::new(spaces, judge, 0, Player::Attacker, budget),
        })
    }
}

/// The side whose inputs are tried. It is A, unless that takes none and both speak first, so that no map is needed.
pub fn input_side(algorithms: &Algorithms, maps: &MapChoice) -> Side {
    let has_no_map = matches!(maps, MapChoice::Given { map_in: None, .. });
    if has_no_map && algorithms.a.takes_no_input() && algorithms.b.interpretation.speaks_first {
        Side::B
    } else {
        Side::A
    }
}

/// The side that speaks before its first input, if the other starts from one that tells something. The two then use
/// different inputs of any stream at the same step.
fn lone_speaker(algorithms: &Algorithms) -> Option<Side> {
    Side::BOTH.into_iter().find(|&side| {
        let other = &algorithms[side.other()].interpretation;
        let speaks = algorithms[side].interpretation.speaks_first && !algorithms[side].takes_no_input();
        speaks && !other.speaks_first && other.only_input().is_none()
    })
}

/// Decides every relation. Those that the budget does not suffice for are unknown.
pub fn compare(algorithms: &Algorithms, options: &Options, budget: &Budget) -> Result<Comparison, CompareError> {
    let translations = match &options.maps {
        MapChoice::Given { map_in, map_out } => {
            Some(Translations::new(algorithms, map_in.as_deref(), map_out.as_deref(), &budget.interrupt)?)
        }
        MapChoice::Any => None,
    };
    let allows_identity = translations.as_ref().is_none_or(Translations::are_identities);
    let renaming = if allows_identity { isomorphism::renaming(algorithms, budget) } else { None };
    let is_renaming = renaming.is_some();
    let mut comparison = Comparison {
        verdicts: Verdicts::default(),
        isomorphism: renaming,
        distinction: None,
        covers_all_inputs: is_renaming || options.inputs.is_none(),
        partly_checked: vec![],
        examined: None,
    };

    if let Some(side) = lone_speaker(algorithms) {
        for relation in Relation::ALL {
            comparison.verdicts[relation] = Verdict::no(Reason::OneSpeaksFirst(side));
        }
        comparison.verdicts[Relation::Isomorphic] = Verdict::unknown(Reason::NotPlain);
        let decided = results::of_a_lone_speaker(algorithms, options, translations, budget)?;
        (comparison.verdicts[Relation::SameResults], comparison.distinction) = decided;
    } else if !is_renaming || options.examine.is_some() {
        match Setting::new(algorithms, options, translations, budget) {
            Ok(mut setting) => {
                let verdicts = &mut comparison.verdicts;
                let judge = stepwise::decide(&setting, options, budget, verdicts);
                if !is_renaming {
                    comparison.isomorphism = isomorphism::decide(algorithms, &mut setting, budget, verdicts);
                }
                if comparison.isomorphism.is_none() {
                    (verdicts[Relation::SameResults], comparison.distinction) =
                        results::decide(&setting, options, budget, verdicts);
                } else {
                    verdicts[Relation::SameResults] = Verdict::yes(verdicts[Relation::Isomorphic].maps.clone());
                }
                comparison.partly_checked = setting.partly_checked;
                comparison.examined = judge.map(|judge| Examined { spaces: setting.spaces, judge });
            }
            Err(Unready::Cut(cut)) => {
                for relation in Relation::ALL {
                    comparison.verdicts[relation] = Verdict::unknown(Reason::Cut(cut));
                }
            }
            Err(Unready::Error(error)) => return Err(error),
        }
    }

    if comparison.isomorphism.is_some() {
        for relation in Relation::ALL {
            if comparison.verdicts[relation].answer == Answer::Unknown {
                comparison.verdicts[relation] = Verdict::yes(None);
            }
        }
    }
    Ok(comparison)
}
