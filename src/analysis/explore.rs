//! What the reachable states show: outputs, dead vertices, divergence, faults, broken invariants, or a goal.

use super::Space;
use super::cycles::{cycle_from, divergent_state};
use crate::algorithm::{Place, VertexId};
use crate::interpretation::{Expression, Halt, Machine};
use crate::run::{Invariants, Script, Step};
use crate::syntax::Diagnostic;

/// What a search looks for. Given both, both must fit.
#[derive(Default)]
pub struct Goal {
    pub place: Option<Place>,
    pub condition: Option<Expression>,
    /// The first fault of the condition. A fault is no hit.
    pub fault: Option<String>,
}

impl Goal {
    pub fn is_met(&mut self, machine: &mut Machine, vertex: VertexId) -> bool {
        if self.place.as_ref().is_some_and(|place| !place.contains(vertex)) {
            return false;
        }
        match self.condition.as_ref().map_or(Ok(true), |condition| machine.holds(condition)) {
            Err(halt @ Halt::Fault(_)) => {
                self.fault.get_or_insert_with(|| halt.message());
                false
            }
            // The search sees an interrupt for itself once it is stopped.
            other => other.unwrap_or(true),
        }
    }
}

/// A shortest run to something.
pub struct Finding {
    /// In the kind of step that was explored.
    pub steps: Step,
    pub script: Script,
    pub path: Vec<u32>,
}

pub struct Exploration {
    pub space: Space,
    pub found: Option<Finding>,
    /// With the number of the invariant, nearest first.
    pub violations: Vec<(usize, Finding)>,
    pub fault: Option<(Diagnostic, Finding)>,
    /// A run into a loop and once around it, and the length of the loop.
    pub divergence: Option<(Finding, usize)>,
    pub never_reached: Vec<VertexId>,
}

fn finding(space: &mut Space, path: Vec<u32>, passed: Step) -> Finding {
    Finding { steps: path.len() as Step - 1, script: space.script(&path, passed, true), path }
}

/// Stops at the first state that meets `goal`, and goes on past everything else.
pub fn explore(mut space: Space, mut goal: Option<&mut Goal>) -> Exploration {
    let algorithm = space.algorithm.clone();
    let (mut reached, mut invariants) = (vec![false; algorithm.graph.len()], Invariants::new(&algorithm));
    let (mut broken, mut hit) = (Vec::<(usize, u32, Step)>::new(), None);
    let is_root = |goal: &Goal| {
        goal.condition.is_none() && goal.place.as_ref().is_some_and(|place| place.contains(algorithm.graph.root))
    };
    let is_hit = goal.as_deref().is_some_and(is_root) && space.len() > 0
        || space.search(|state, passed, machine, vertex| {
            reached[vertex as usize] = true;
            if !algorithm.invariants.is_empty() && invariants.check(machine, vertex) {
                let new = invariants.broken.iter().filter(|&&index| broken.iter().all(|known| known.0 != index));
                broken.extend(new.map(|&index| (index, state, passed)).collect::<Vec<_>>());
            }
            let is_met = goal.as_mut().is_some_and(|goal| goal.is_met(machine, vertex));
            hit = Some((state, passed));
            is_met
        });
    let to = |space: &mut Space, state: u32, passed: Step| finding(space, space.path_to(state), passed);
    let (state, passed) = hit.unwrap_or_default();
    let found = is_hit.then(|| to(&mut space, state, passed));
    let violations = broken.into_iter().map(|(index, state, passed)| (index, to(&mut space, state, passed))).collect();
    let fault = space.fault.clone().map(|(state, passed, fault)| (fault, to(&mut space, state, passed)));
    let divergence = divergent_state(&space).map(|state| {
        let cycle = cycle_from(&space, state, usize::MAX).unwrap_or_default();
        let path = [&space.path_to(state)[..], &cycle].concat();
        (finding(&mut space, path, 0), cycle.len())
    });
    let never_reached =
        algorithm.graph.ids().filter(|&vertex| !reached[vertex as usize] && vertex != algorithm.graph.root).collect();
    Exploration { space, found, violations, fault, divergence, never_reached }
}
