//! What a file can do on one stream, found within a budget of work that is the same on every machine.
//!
//! A run without choices is simply made (`single`), which keeps no states. At its first choice the stream is searched
//! instead (`searched`). A property test holds both to `runs`.

mod searched;
mod single;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::runs::Ending;
use super::{Cut, Route, Space};
use crate::algorithm::Algorithm;
use crate::interrupt::Interrupt;
use crate::run::{Script, Snapshot, Stepper};
use crate::sort::Sort;
use crate::syntax::Diagnostic;
use crate::value::{Type, Value};

/// One result: the outputs of a run and its end, whatever its steps.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Transcript {
    pub outputs: Vec<Value>,
    pub ending: Ending,
}

/// For one stream.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    /// Steps, and the `Machine::work` within them.
    pub work: u64,
    pub states: usize,
    pub bytes: u64,
}

/// After a cut, what it has is true, and there may be more.
#[derive(Clone, Default)]
pub struct Behaviour {
    /// In order.
    pub results: Vec<Transcript>,
    pub fault: Option<Diagnostic>,
    pub may_deadlock: bool,
    pub may_diverge: bool,
    /// Whether a run meets an input that it does not take.
    pub may_refuse: bool,
    /// The types of the inputs that runs wait for. For a `read` that is its own type.
    pub wanted: Vec<Type>,
    pub cut: Option<Cut>,
    pub work: u64,
}

/// A behaviour, and the runs that show it.
pub struct Observed {
    pub behaviour: Behaviour,
    runs: Runs,
}

enum Runs {
    Single(Script),
    Searched(Box<Space>),
}

/// Which run to give.
#[derive(Clone, Copy)]
pub enum Aim<'a> {
    Result(&'a Transcript),
    /// It stops before the step that faults.
    Fault,
    Deadlock,
    /// It goes round its loop at least once.
    Divergence,
    /// The beginning of any.
    Any,
}

impl Observed {
    /// The behaviour must have what is aimed at.
    pub fn script(&self, aim: Aim) -> Script {
        /// Enough to see what a run does that has no end.
        const BEGINNING: usize = 1_000;
        match (&self.runs, aim) {
            (Runs::Single(script), Aim::Any) => Script { steps: script.steps.min(BEGINNING as _), ..script.clone() },
            (Runs::Single(script), _) => script.clone(),
            (Runs::Searched(space), _) if space.len() == 0 => Script::default(),
            (Runs::Searched(space), _) => {
                let route: Option<Route> = searched::route(space, aim);
                space.script(&route.unwrap_or_else(|| space.route_to(BEGINNING.min(space.len() - 1).into())))
            }
        }
    }
}

/// Tries one file on stream after stream.
pub struct Runner {
    stepper: Stepper,
    start: Snapshot,
    /// The last run that waited. A stream that grows goes on from there.
    paused: Option<single::Paused>,
    /// On all streams so far.
    pub work: u64,
}

impl Runner {
    pub fn new(algorithm: &Arc<Algorithm>, interrupt: &Interrupt) -> Runner {
        let mut stepper = Stepper::new(algorithm);
        stepper.machine.interrupt = interrupt.clone();
        Runner { start: stepper.snapshot(), stepper, paused: None, work: 0 }
    }

    /// Where outputs are text, `PROMPT_MARK` then stands before each prompt.
    pub fn mark_prompts(&mut self) {
        self.stepper.machine.marks_prompts = true;
    }

    pub fn algorithm(&self) -> &Arc<Algorithm> {
        &self.stepper.algorithm
    }

    /// The inputs must have the shape of the input type. One outside its bounds is refused.
    pub fn observe(&mut self, stream: &[Value], allowance: Allowance) -> Observed {
        let input = &self.algorithm().interpretation.input;
        let taken = stream.iter().take_while(|value| input.outside(value).is_none()).count();
        let mut observed =
            self.single_run(&stream[..taken], allowance).unwrap_or_else(|| self.search(&stream[..taken], allowance));
        let behaviour = &mut observed.behaviour;
        if taken < stream.len() {
            behaviour.may_refuse |= !std::mem::take(&mut behaviour.wanted).is_empty();
            behaviour.results.retain(|result| result.ending != Ending::Waiting);
            behaviour.results.iter_mut().for_each(|result| result.ending = Ending::Early);
            behaviour.results.order();
        }
        observed
    }

    /// How a run ends that has reached a final state with so many outputs.
    fn ending(&self, outputs: usize, stream: &[Value]) -> Ending {
        let spoken_first = usize::from(self.algorithm().interpretation.speaks_first);
        if outputs < stream.len() + spoken_first { Ending::Early } else { Ending::Final }
    }
}
