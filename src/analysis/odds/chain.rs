//! A space as a Markov chain. The space keeps no chances, so the steps that pick are made again to find them.

use std::ops::{ControlFlow, Range};

use dashu_ratio::RBig;
use typed_index_collections::TiVec;

use super::work::Work;
use super::{Fate, Inexact};
use crate::analysis::cycles::{Component, components};
use crate::analysis::{Cut, Kind, Space, StateId};
use crate::interpretation::Machine;
use crate::interrupt::Interrupt;
use crate::run::{Interrupted, Label, Outcome, Scope, Share, chances, options};

/// A part of what one step does.
pub enum Branch<'a> {
    /// To each of these with this chance. A state may stand in several places.
    States {
        targets: &'a [StateId],
        each: RBig,
    },
    Stops {
        fate: Fate,
        chance: RBig,
    },
}

pub struct Chain<'a> {
    pub space: &'a Space,
    machine: Machine,
}

const UNITS_A_STEP: usize = 1_000;
const UNITS_AN_OPTION: usize = 100;
/// The machine's own work for one step, once the interrupt no longer stops it.
const WORK_AFTER_INTERRUPT: u64 = 1_000_000;

impl<'a> Chain<'a> {
    pub fn new(space: &'a Space) -> Chain<'a> {
        Chain { space, machine: space.algorithm.interpretation.machine() }
    }

    /// Whether a run that arrives there has made a step, or is at its start.
    pub fn is_counted(&self, state: StateId) -> bool {
        !(self.space.is_end(state) && matches!(self.space.kind(state), Kind::Waiting { .. }))
    }

    /// Whether its successors are plainly equally likely, and all that can happen.
    pub fn is_even(&self, state: StateId) -> bool {
        let space = self.space;
        match space.successors(state).len() {
            0 => false,
            1 if space.fault.is_none() => true,
            _ => {
                let control = space.state(state).control;
                !space.may_conceal(&control) && !control.may_pick(&space.algorithm)
            }
        }
    }

    /// The chances sum to 1, but a state that is open has none.
    pub fn branches(&mut self, state: StateId, work: &mut Work) -> Result<Vec<Branch<'a>>, Inexact> {
        let mut rest = self.space.successors(state);
        let certain = |fate| Ok(vec![Branch::Stops { fate, chance: RBig::ONE }]);
        if self.space.is_end(state) {
            return certain(Fate::Ends(state));
        } else if self.space.is_open(state) {
            return Ok(vec![]);
        }
        let shares = if self.is_even(state) { None } else { self.make_again(state, work)? };
        let Some(shares) = shares else {
            return Ok(vec![Branch::States { targets: rest, each: RBig::from_parts(1.into(), rest.len().into()) }]);
        };
        if shares.is_empty() {
            return certain(Fate::Deadlock);
        } else if rest.is_empty() {
            return certain(if shares[0].faults { Fate::Fault } else { Fate::Refusal });
        }
        let branch = |Share { options, each, faults }| {
            if faults {
                return Branch::Stops { fate: Fate::Fault, chance: each * RBig::from(options) };
            }
            Branch::States { targets: rest.split_off(..options).expect("each option has its successor"), each }
        };
        let branches = shares.into_iter().map(branch).collect();
        assert!(rest.is_empty(), "each successor has its option");
        Ok(branches)
    }

    /// `None` if the state turns out to be even.
    fn make_again(&mut self, state: StateId, work: &mut Work) -> Result<Option<Vec<Share>>, Inexact> {
        work.charge(UNITS_A_STEP + UNITS_AN_OPTION * self.space.successors(state).len())?;
        let is_interrupted = work.interrupt.is_raised();
        self.machine.interrupt = if is_interrupted { Interrupt::default() } else { work.interrupt.clone() };
        let allowed = is_interrupted.then(|| self.machine.tighten(WORK_AFTER_INTERRUPT));
        let shares = self.shares(state);
        if let Some(allowed) = allowed {
            self.machine.relax(allowed);
        }
        shares.map_err(|Interrupted| Inexact::Cut(Cut::Interrupted))
    }

    fn shares(&mut self, from: StateId) -> Result<Option<Vec<Share>>, Interrupted> {
        let Chain { space, machine } = self;
        let algorithm = &*space.algorithm;
        let mut state = space.state(from);
        space.store.load_any(algorithm, space.store.data(from), machine);
        let mut passed = 0;
        while space.may_conceal(&state.control) {
            if space.is_round_a_cycle(passed) {
                return Ok(None);
            }
            let tested = options(algorithm, &state, Scope::WITHOUT_INPUTS, machine, |label, outcome, _| {
                match (label, outcome) {
                    (Label::Answer(_), Outcome::Internal { control, .. }) => ControlFlow::Break(control),
                    _ => ControlFlow::Continue(()),
                }
            })?;
            let Some(control) = tested else { break };
            state.control = control;
            passed += 1;
        }
        if !state.control.may_pick(algorithm) && !space.successors(from).is_empty() {
            return Ok(None);
        }
        chances(algorithm, &state, machine).map(Some)
    }
}

/// The strongly connected components of a chain.
pub struct Components {
    /// Each component stands after all that it leads to.
    pub states: Vec<StateId>,
    /// Where those with a cycle stand, in that order.
    pub loops: Vec<Range<usize>>,
    /// Whether a state is in a component that no run leaves.
    pub is_trapped: TiVec<StateId, bool>,
    /// Set if a component may be such a trap, though it is not marked.
    pub unclassified: Option<Inexact>,
}

impl Components {
    pub fn of(chain: &mut Chain, mut work: Work) -> Components {
        let space = chain.space;
        let mut is_placed: TiVec<StateId, bool> = vec![false; space.len()].into();
        let mut found = Components {
            states: Vec::with_capacity(space.len()),
            loops: vec![],
            is_trapped: is_placed.clone(),
            unclassified: None,
        };
        let note = |Component { members, has_cycle }: Component| {
            let leads_out = |&member: &StateId| space.successors(member).iter().any(|&next| is_placed[next]);
            if has_cycle && !members.iter().any(leads_out) {
                match can_fault(chain, members, &mut work) {
                    Ok(can_fault) => members.iter().for_each(|&member| found.is_trapped[member] = !can_fault),
                    Err(reason) => found.unclassified = Some(reason),
                }
            }
            if has_cycle {
                found.loops.push(found.states.len()..found.states.len() + members.len());
            }
            members.iter().for_each(|&member| is_placed[member] = true);
            found.states.extend(members);
        };
        components(space, |_| true, note);
        found
    }

    pub fn has_trap(&self) -> bool {
        self.loops.iter().any(|places| self.is_trapped[self.states[places.start]])
    }
}

fn can_fault(chain: &mut Chain, states: &[StateId], work: &mut Work) -> Result<bool, Inexact> {
    if chain.space.fault.is_none() {
        return Ok(false);
    }
    for &state in states {
        if chain.branches(state, work)?.iter().any(|branch| matches!(branch, Branch::Stops { .. })) {
            return Ok(true);
        }
    }
    Ok(false)
}
