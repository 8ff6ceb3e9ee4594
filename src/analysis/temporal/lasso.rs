//! A run as a stem and what repeats after it.

use std::ops::ControlFlow;

use crate::analysis::{Kind, Space, StateId};
use crate::interpretation::Machine;
use crate::interrupt::Interrupt;
use crate::run::{Choice, Decision, Interrupted, Label, Need, Outcome, Scope, Script, Step, options};

/// One option of a state. Several may lead to one target, and differ for fairness.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hop {
    pub from: StateId,
    pub to: StateId,
    /// Its position among all transitions of the space.
    pub transition: u32,
}

#[derive(Clone)]
pub struct Lasso {
    pub stem: Vec<Hop>,
    /// Where the stem ends.
    pub junction: StateId,
    pub tail: Tail,
    /// The length of a start of the run after which nothing matters.
    pub decided_after: Option<usize>,
}

#[derive(Clone, PartialEq)]
pub enum Tail {
    /// From the junction back to it.
    Cycle(Vec<Hop>),
    /// The run ends, deadlocks or faults.
    Standstill,
    /// Anything may follow.
    Open,
}

impl Lasso {
    pub fn cycle(&self) -> &[Hop] {
        if let Tail::Cycle(hops) = &self.tail { hops } else { &[] }
    }

    /// The steps that a reader has to follow.
    pub fn length(&self) -> usize {
        self.decided_after.unwrap_or(self.stem.len() + self.cycle().len())
    }

    /// The stem and one round, and the step where the loop starts. The stem must start at a root.
    pub fn script(&self, space: &Space, interrupt: &Interrupt) -> Result<(Script, Option<Step>), Interrupted> {
        let Kind::Initial { input } = space.kind(self.stem[0].from) else { panic!("a root is an initial state") };
        let mut decisions = vec![Decision::Input(space.first_input(input))];
        let mut machine = space.algorithm.interpretation.machine();
        machine.interrupt = interrupt.clone();
        for hop in self.stem.iter().chain(self.cycle()) {
            decisions.extend(hop.decision(space, &mut machine)?);
        }
        let script = Script { decisions, steps: (self.stem.len() + self.cycle().len()) as Step };
        Ok((script, (self.tail != Tail::Open).then_some(self.stem.len() as Step)))
    }
}

impl Hop {
    fn decision(self, space: &Space, machine: &mut Machine) -> Result<Option<Decision>, Interrupted> {
        if machine.interrupt.is_raised() {
            return Err(Interrupted);
        }
        if let Kind::Interaction { input, .. } = space.kind(self.to) {
            return Ok(Some(Decision::Input(space.inputs()[input].clone())));
        }
        let algorithm = &*space.algorithm;
        let state = space.state(self.from);
        if state.sure_need(algorithm) == Some(Need::Nothing) {
            return Ok(None);
        }
        space.store.load_any(algorithm, space.store.data(self.from), machine);
        if state.need(algorithm, machine)? != Need::Choice {
            return Ok(None);
        }
        // Each option that does not fault is one transition, in the same order.
        let mut transitions = space.offsets[self.from.index()]..;
        let is_taken = |label, outcome: Outcome, _: &mut Machine| -> ControlFlow<Choice> {
            match label {
                _ if matches!(outcome, Outcome::Fault(_)) => ControlFlow::Continue(()),
                Label::Choice(choice) if transitions.next() == Some(self.transition) => ControlFlow::Break(choice),
                _ => ControlFlow::Continue(()),
            }
        };
        let choice = options(algorithm, &state, Scope::WITHOUT_INPUTS, machine, is_taken)?;
        Ok(Some(Decision::Choice(choice.expect("a step of a lasso can be made again"))))
    }
}
