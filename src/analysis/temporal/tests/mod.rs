mod naive;
mod random;
mod system;
mod verdicts;

use std::sync::Arc;

use super::{Judgement, judge};
use crate::algorithm::Algorithm;
use crate::analysis::{Budget, Domain, Inputs, Search};
use crate::interrupt::Interrupt;
use crate::run::StepKind;

fn ample() -> Budget {
    Budget::new(&Interrupt::default())
}

/// Of the first property.
fn judged(algorithm: &Arc<Algorithm>, budget: &Budget) -> Judgement {
    let inputs = Inputs::Domain(Domain::of_algorithm(algorithm, budget).unwrap());
    let space = Search::new(algorithm, inputs, StepKind::Algorithmic, budget).recording(&[0]).finish();
    judge(&space, budget).remove(0)
}
