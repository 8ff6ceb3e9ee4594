//! Whether each fair run has a property, and if not, a short run that shows it.
//!
//! A search makes a `recording`: the atoms that hold in each state, and whose each option is. The negation of a property
//! is put in `normal` form and split into parts. Each part has an `automaton`, which is built as far as its `product`
//! with the space needs. `components` finds where a fair cycle is, `cycle` finds a short one there, and `shorten`
//! tidies the `lasso`. Then `examine` replays it and judges it without the automaton, by `truth`.
//! The `hunt` does all that, and `cure` repeats it with more fairness.

mod action;
mod automaton;
mod blame;
mod components;
mod cure;
mod cycle;
mod examine;
mod fairness;
mod hunt;
mod lasso;
mod letters;
mod normal;
mod product;
mod recording;
mod set;
mod shorten;
mod starvation;
#[cfg(test)]
mod tests;
mod truth;

pub(super) use action::ActionId;
pub use action::Contender;
pub use blame::{Fact, Moment};
pub use cure::Cure;
pub use examine::{Ending, Examination, NoCounterexample, examine};
pub use fairness::Mark;
pub(super) use recording::Recording;
pub use starvation::Starved;

use super::{Budget, Cut, Space};
use crate::run::{Script, Step};
use crate::syntax::Diagnostic;
use hunt::{Aim, Hunt};
use recording::Model;

pub struct Judgement {
    /// Its index in the algorithm.
    pub property: usize,
    pub verdict: Verdict,
    /// The first of one of its atoms, which then counts as false.
    pub fault: Option<Diagnostic>,
}

pub enum Verdict {
    Holds,
    Broken(Box<Counterexample>),
    Unknown(Doubt),
}

/// Why there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    Cut(Cut),
    /// The search stopped when it met its goal.
    Stopped,
    /// The automaton passes `limits::AUTOMATON_WORK`.
    TooLarge,
}

pub struct Counterexample {
    /// The stem, and one round of the loop.
    pub script: Script,
    /// As `examine` takes it.
    pub loop_start: Option<Step>,
    pub examination: Examination,
    /// `None` if its loop starves nobody, or if finding out took too long.
    pub cure: Option<Cure>,
}

/// Of each property that the search was `recording`, in that order.
pub fn judge(space: &Space, budget: &Budget) -> Vec<Judgement> {
    let Some(recording) = &space.recording else { return vec![] };
    let subjects = recording.subjects(&[], &space.algorithm);
    let models = || recording.readings.iter().map(|reading| Model { space, recording, reading, subjects: &subjects });
    let judgement = |model: Model| Judgement {
        property: model.reading.property,
        verdict: Hunt::new(model, Aim::ShortRun, budget).verdict(),
        fault: model.reading.letters.fault.clone(),
    };
    let mut judgements: Vec<Judgement> = models().map(judgement).collect();
    // These come last, so that an interrupt among them costs no verdict.
    for (judgement, model) in judgements.iter_mut().zip(models()) {
        if let Verdict::Broken(counterexample) = &mut judgement.verdict {
            counterexample.cure = cure::cure(model, &counterexample.examination.starved, budget);
        }
    }
    judgements
}
