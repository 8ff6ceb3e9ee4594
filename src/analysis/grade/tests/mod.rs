mod marks;
mod mutants;
mod values;

use std::sync::Arc;

use super::*;
use crate::algorithm::Algorithm;
use crate::interrupt::Interrupt;

/// With budgets that keep a test quick.
fn options() -> Options {
    Options { tries: 200, length: 6, work: 50_000, ..Options::default() }
}

fn suite(model: &Arc<Algorithm>, options: Options) -> Suite {
    Suite::new(model, options, &Interrupt::default()).unwrap()
}

fn verdict(suite: &Suite, answer: &Arc<Algorithm>) -> Verdict {
    mark(suite, answer, &Interrupt::default()).verdict
}
