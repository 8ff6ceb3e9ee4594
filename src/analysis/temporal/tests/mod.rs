mod naive;
mod random;
mod system;
mod verdicts;

use std::sync::Arc;

use super::{Judgement, judge};
use crate::algorithm::Algorithm;
use crate::analysis::{Budget, Domain, Inputs, Search, Space};
use crate::interrupt::Interrupt;
use crate::run::StepKind;

fn ample() -> Budget {
    Budget::new(&Interrupt::default())
}

/// For the first property.
fn searched(algorithm: &Arc<Algorithm>, budget: &Budget) -> Space {
    let inputs = Inputs::Domain(Domain::of_algorithm(algorithm, budget).unwrap());
    Search::new(algorithm, inputs, StepKind::Algorithmic, budget).recording(&[0]).finish()
}

fn judged(algorithm: &Arc<Algorithm>, budget: &Budget) -> Judgement {
    judge(&searched(algorithm, budget), budget).remove(0)
}
