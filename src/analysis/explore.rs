//! What the reachable states show: outputs, dead vertices, divergence, faults, broken invariants, or a goal.

use super::cycles::{cycle_from, divergent_state};
use super::space::Point;
use super::{Route, Search, Space, StateId};
use crate::algorithm::{Algorithm, Form, Place, Schedule, VertexId};
use crate::interpretation::{Expression, Halt, Machine};
use crate::run::{Broken, Control, Invariants, Step, StepKind};
use crate::syntax::Diagnostic;

/// What a search looks for. Given both, both must fit.
#[derive(Default)]
pub struct Goal {
    pub place: Option<Place>,
    pub condition: Option<Expression>,
    /// The first fault of the condition. A fault is no hit.
    pub fault: Option<Diagnostic>,
}

impl Goal {
    /// An interrupt counts as a yes, which ends the search. The search then sees the interrupt for itself.
    pub(super) fn is_met(&mut self, algorithm: &Algorithm, machine: &mut Machine, control: &Control) -> bool {
        match self.place.clone() {
            Some(place) if algorithm.graph[control.current_vertex()].is_scheduled => {
                algorithm.processes().any(|process| {
                    let own = Control::of_process(process, machine);
                    own.is_at(&place)
                        && machine.as_process(process, |machine| self.has_condition(algorithm, machine, &own))
                })
            }
            Some(place) if !control.is_at(&place) => false,
            Some(_) | None => self.has_condition(algorithm, machine, control),
        }
    }

    fn has_condition(&mut self, algorithm: &Algorithm, machine: &mut Machine, control: &Control) -> bool {
        let Some(condition) = &self.condition else { return true };
        match control.satisfies(condition, algorithm, machine) {
            Ok(holds) => holds,
            Err(Halt::Interrupted) => true,
            Err(Halt::Fault(fault)) => {
                self.fault.get_or_insert(*fault);
                false
            }
        }
    }
}

/// Something that a run can come to.
#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    Goal,
    Violation(Broken),
    Fault(Diagnostic),
    Deadlock,
    /// The route leads into a loop of this many steps, and once around it.
    Divergence {
        period: Step,
    },
    /// In computational steps: the route leads to a state from which only tests follow, for ever.
    EndlessTests,
}

impl Finding {
    pub fn is_loop(&self) -> bool {
        matches!(self, Finding::Divergence { .. } | Finding::EndlessTests)
    }

    /// Whether no correct algorithm has it.
    pub fn is_flaw(&self) -> bool {
        match self {
            Finding::Violation(_) | Finding::Fault(_) | Finding::Deadlock => true,
            Finding::Goal | Finding::Divergence { .. } | Finding::EndlessTests => false,
        }
    }
}

pub struct Exploration {
    pub space: Space,
    /// Each with a shortest route: the goal, the broken invariants from the nearest on, a fault, a deadlock and a loop.
    pub findings: Vec<(Finding, Route)>,
    pub never_reached: Vec<VertexId>,
    /// A loop is no finding in processes, or in a `main` that cannot end, and it still counts here.
    may_diverge: bool,
}

impl Exploration {
    pub fn goal(&self) -> Option<&Route> {
        self.findings.iter().find(|(finding, _)| *finding == Finding::Goal).map(|(_, route)| route)
    }

    pub fn violations(&self) -> impl Iterator<Item = (&Broken, &Route)> {
        self.findings.iter().filter_map(|(finding, route)| match finding {
            Finding::Violation(broken) => Some((broken, route)),
            Finding::Goal
            | Finding::Fault(_)
            | Finding::Deadlock
            | Finding::Divergence { .. }
            | Finding::EndlessTests => None,
        })
    }

    pub fn deadlock(&self) -> Option<&Route> {
        self.findings.iter().find(|(finding, _)| *finding == Finding::Deadlock).map(|(_, route)| route)
    }

    pub fn may_diverge(&self) -> bool {
        self.may_diverge
    }

    /// Whether every reachable state was seen.
    pub fn is_complete(&self) -> bool {
        self.space.cut.is_none() && self.goal().is_none()
    }
}

/// Stops at the first state that meets `goal`, and goes on past everything else.
pub fn explore(search: Search, mut goal: Option<&mut Goal>) -> Exploration {
    let algorithm = search.algorithm().clone();
    let mut is_reached = vec![false; algorithm.graph.len()];
    let mut invariants = Invariants::new(&algorithm);
    let mut violations: Vec<(Broken, Point)> = vec![];

    // No state is at the root, so that place means the initial state.
    let root = Control::at_root(&algorithm);
    let wants_root =
        |goal: &Goal| goal.condition.is_none() && goal.place.as_ref().is_some_and(|place| root.is_at(place));
    let (space, hit) = if goal.as_deref().is_some_and(wants_root) {
        let space = search.roots_only();
        let first = space.roots().next().map(|state| Point { state, passed: 0 });
        (space, first)
    } else {
        search.until(
            #[inline(always)]
            |point, machine, control| {
                is_reached[control.current_vertex() as usize] = true;
                for process in algorithm.processes() {
                    is_reached[Control::of_process(process, machine).current_vertex() as usize] = true;
                }
                if invariants.check(machine, control) {
                    note_violations(&invariants, point, &algorithm, machine, &mut violations);
                }
                goal.as_mut().is_some_and(|goal| goal.is_met(&algorithm, machine, control))
            },
        )
    };

    let mut findings = vec![];
    if let Some(point) = hit {
        findings.push((Finding::Goal, space.route_to_point(point)));
    }
    for (broken, point) in violations {
        findings.push((Finding::Violation(broken), space.route_to_point(point)));
    }
    if let Some(fault) = &space.fault {
        findings.push((Finding::Fault(fault.diagnostic.clone()), space.route_to_point(fault.at)));
    }
    if let Some(point) = space.deadlock {
        findings.push((Finding::Deadlock, space.route_to_point(point)));
    }
    let divergent = divergent_state(&space);
    let is_meant_to_end = match algorithm.form() {
        Form::Graph => true,
        Form::Main => algorithm.can_end(),
        Form::Processes => false,
    };
    if let Some(state) = divergent.filter(|_| is_meant_to_end) {
        findings.push(loop_at(state, &space));
    }
    let is_unwritten = |vertex| {
        algorithm.is_end_of_process(vertex)
            || algorithm.schedule.is_some() && vertex == Schedule::FIN && !algorithm.can_end()
    };
    let is_missed =
        |&vertex: &VertexId| !is_reached[vertex as usize] && vertex != algorithm.graph.root && !is_unwritten(vertex);
    let never_reached = algorithm.graph.ids().filter(is_missed).collect();
    Exploration { space, findings, never_reached, may_diverge: divergent.is_some() }
}

/// Adds one for each invariant that is broken for the first time.
#[cold]
fn note_violations(
    invariants: &Invariants,
    point: Point,
    algorithm: &Algorithm,
    machine: &mut Machine,
    violations: &mut Vec<(Broken, Point)>,
) {
    for &invariant in &invariants.broken {
        if violations.iter().all(|(known, _)| known.invariant != invariant) {
            violations.push((Broken::explained(invariant, algorithm, machine), point));
        }
    }
}

/// `state` lies on a cycle of internal states.
fn loop_at(state: StateId, space: &Space) -> (Finding, Route) {
    let mut route = space.route_to(state);
    if space.steps == StepKind::Computational && space.only_tests(state) {
        return (Finding::EndlessTests, route);
    }
    let cycle = cycle_from(space, state, usize::MAX).expect("a divergent state lies on a cycle");
    route.states.extend(&cycle);
    (Finding::Divergence { period: cycle.len() as Step }, route)
}
