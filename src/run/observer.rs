//! What may stop a run on its way. Observers are generic, so that a run without one pays nothing.

use super::{Control, Invariants, Repetition};
use crate::algorithm::{Algorithm, Place};
use crate::interpretation::lane::{Depths, StopWhen};
use crate::interpretation::{Machine, Stack};
use crate::value::Value;

/// The methods that give a Boolean say whether to stop.
pub trait Observer {
    /// The run has reached a state with data.
    fn arrived(&mut self, machine: &mut Machine, control: &Control, data: DataAfter) -> bool;

    /// The run has reached an initial state.
    fn began(&mut self) -> bool {
        false
    }

    /// The step took a choice or an input. Called before `arrived`.
    fn decided(&mut self) {}

    /// Says which arrivals it must be told of. It is asked only in a state that it has seen and let pass.
    fn restrict<'a>(&'a self, fast_forward: &mut FastForward<'a>);

    /// The run has made this many steps that it was not told of.
    fn skipped(&mut self, _steps: u64) {}
}

/// What the step before an arrival did to the data.
#[derive(Clone, Copy, PartialEq)]
pub enum DataAfter {
    /// The machine's journal says what changed.
    Operation,
    /// Nothing changed, and the journal may be that of an earlier step.
    Predicate,
}

/// How far a run may go without telling its observer. It ends before any state that these rule out.
pub struct FastForward<'a> {
    pub most_steps: u64,
    pub guards: Vec<Guard<'a>>,
    pub depths: Depths,
    pub stop_at: Option<KnownState<'a>>,
}

#[derive(Clone, Copy)]
pub struct KnownState<'a> {
    pub control: &'a Control,
    pub data: &'a [Value],
    /// The indexes of those that are part of the state, in order.
    pub fields: &'a [usize],
    pub calls: &'a Stack,
}

/// Arrivals that an observer must be told of.
pub struct Guard<'a> {
    /// `None` for everywhere.
    pub place: Option<&'a Place>,
    pub when: StopWhen<'a>,
}

#[derive(Clone)]
pub struct Unobserved;

impl Observer for Unobserved {
    #[inline(always)]
    fn arrived(&mut self, _: &mut Machine, _: &Control, _: DataAfter) -> bool {
        false
    }

    fn restrict(&self, _: &mut FastForward) {}
}

/// Tells two observers everything, and stops when either does.
pub struct Both<First, Second> {
    pub first: First,
    pub second: Second,
}

impl<First: Observer, Second: Observer> Observer for Both<First, Second> {
    #[inline(always)]
    fn arrived(&mut self, machine: &mut Machine, control: &Control, data: DataAfter) -> bool {
        self.first.arrived(machine, control, data) | self.second.arrived(machine, control, data)
    }

    fn began(&mut self) -> bool {
        self.first.began() | self.second.began()
    }

    fn decided(&mut self) {
        self.first.decided();
        self.second.decided();
    }

    fn restrict<'a>(&'a self, fast_forward: &mut FastForward<'a>) {
        self.first.restrict(fast_forward);
        self.second.restrict(fast_forward);
    }

    fn skipped(&mut self, steps: u64) {
        self.first.skipped(steps);
        self.second.skipped(steps);
    }
}

/// What stops any run that is left to itself: a broken invariant, or a state that comes back.
pub struct Checks<'a> {
    pub invariants: Invariants<'a>,
    pub repetition: Repetition,
}

impl Checks<'_> {
    pub fn new(algorithm: &Algorithm) -> Checks<'_> {
        Checks { invariants: Invariants::new(algorithm), repetition: Repetition::default() }
    }
}

impl Observer for Checks<'_> {
    #[inline(always)]
    fn arrived(&mut self, machine: &mut Machine, control: &Control, data: DataAfter) -> bool {
        self.invariants.arrived(machine, control, data) | self.repetition.arrived(machine, control, data)
    }

    fn decided(&mut self) {
        self.repetition.decided();
    }

    fn restrict<'a>(&'a self, fast_forward: &mut FastForward<'a>) {
        self.invariants.restrict(fast_forward);
        self.repetition.restrict(fast_forward);
    }

    fn skipped(&mut self, steps: u64) {
        self.repetition.skipped(steps);
    }
}
