//! The streams that answers are tried on, with what the model does on each.

use std::sync::Arc;

use super::pool::{Input, Pool};
use super::{Options, TextRule, streams};
use crate::algorithm::Algorithm;
use crate::analysis::behaviour::{Behaviour, Runner};
use crate::analysis::{Cut, Ending};
use crate::interrupt::Interrupt;
use crate::syntax::Diagnostic;
use crate::value::Value;

pub struct Suite {
    pub model: Arc<Algorithm>,
    pub options: Options,
    /// The small ones first. There is at least one.
    pub(super) cases: Vec<Case>,
    pub(super) pools: Vec<Pool>,
    pub skipped: Skipped,
    /// Whether the cases are all streams but those that the model rules out.
    pub is_exhaustive: bool,
}

#[derive(Clone)]
pub(super) struct Case {
    pub stream: Vec<Input>,
    pub model: Behaviour,
}

/// Why a stream says nothing about an answer.
#[derive(Clone, Debug)]
pub enum Skip {
    Fault(Diagnostic),
    NoResult,
    Cut(Cut),
}

#[derive(Clone, Debug, Default)]
pub struct Skipped {
    pub for_faults: usize,
    pub for_no_result: usize,
    pub for_budget: usize,
    pub first: Option<(Vec<Value>, Skip)>,
}

#[derive(Debug)]
pub enum NoStreams {
    /// Every stream was skipped, or none of the listed inputs fits.
    AllSkipped(Box<Skipped>),
    Interrupted,
}

impl Skip {
    pub(super) fn of(model: &Behaviour) -> Option<Skip> {
        match (&model.fault, model.cut) {
            (Some(fault), _) => Some(Skip::Fault(fault.clone())),
            (None, Some(cut)) => Some(Skip::Cut(cut)),
            (None, None) => model.results.is_empty().then_some(Skip::NoResult),
        }
    }
}

impl Skipped {
    pub fn count(&self) -> usize {
        self.for_faults + self.for_no_result + self.for_budget
    }

    pub(super) fn add(&mut self, stream: Vec<Value>, why: Skip) {
        *match why {
            Skip::Fault(_) => &mut self.for_faults,
            Skip::NoResult => &mut self.for_no_result,
            Skip::Cut(_) => &mut self.for_budget,
        } += 1;
        self.first.get_or_insert((stream, why));
    }
}

impl Suite {
    /// The interrupt is told the number of streams so far.
    pub fn new(model: &Arc<Algorithm>, options: Options, interrupt: &Interrupt) -> Result<Suite, NoStreams> {
        let suite = streams::generate(model, options, interrupt);
        if interrupt.is_raised() {
            Err(NoStreams::Interrupted)
        } else if suite.cases.is_empty() {
            Err(NoStreams::AllSkipped(Box::new(suite.skipped)))
        } else {
            Ok(suite)
        }
    }

    pub fn len(&self) -> usize {
        self.cases.len()
    }

    /// Whether the model can end, and on every stream still asks for more.
    pub fn misses_the_end(&self) -> bool {
        self.model.can_end()
            && self.cases.iter().all(|case| case.model.results.iter().all(|result| result.ending == Ending::Waiting))
    }

    /// For the model or an answer.
    pub(super) fn runner(&self, algorithm: &Arc<Algorithm>, interrupt: &Interrupt) -> Runner {
        let mut runner = Runner::new(algorithm, &interrupt.without_progress());
        if self.options.text == TextRule::Loose {
            runner.mark_prompts();
        }
        runner
    }
}
