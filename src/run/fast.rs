//! Stretches of steps that have one option, made without asking `options` each time.
//!
//! Both ways are caches of `rules::shortcut`: a loop over the compiled bodies, and for long stretches the lane, which
//! is register code. A property test holds them to `Stepper::advance`.

use super::rules::{Shortcut, shortcut};
use super::{Control, DataAfter, FastForward, Guard, Label, LastStep, Observer, Stage, Step, Stepper};
use crate::algorithm::{Algorithm, Place, VertexId};
use crate::interpretation::lane::{self, Depths, Lane, Stretch};
use crate::interpretation::{Body, Exit, Halt, Machine};

pub(super) struct FastPaths {
    /// For each vertex.
    transitions: Vec<Option<Transition>>,
    /// The newest first. A debugger goes back and forth between a few sets of guards, and each needs its own code.
    lanes: Vec<Lane>,
    /// Steps to make before the lane is tried again. It grows while the lane does not pay.
    backoff: u64,
    longest_backoff: u64,
    /// A stretch shorter than this is not worth the lane.
    warm_up: u64,
    /// Building a lane costs a few steps for each vertex, so a run that has not come this far goes without.
    first_step_for_lane: Step,
}

/// A vertex as the inner loop needs it.
struct Transition {
    body: Body,
    shortcut: Shortcut,
}

const LANES_KEPT: usize = 3;

impl FastPaths {
    pub(super) fn new(algorithm: &Algorithm) -> FastPaths {
        let transition = |vertex| {
            shortcut(algorithm, vertex)
                .map(|shortcut| Transition { body: algorithm.symbol(vertex).body.clone(), shortcut })
        };
        FastPaths {
            transitions: algorithm.graph.ids().map(transition).collect(),
            lanes: vec![],
            backoff: 1,
            longest_backoff: 1 << 15,
            warm_up: 32,
            first_step_for_lane: algorithm.graph.len() as Step,
        }
    }

    fn lane_for(&mut self, algorithm: &Algorithm, guards: &[lane::Guard]) -> &mut Lane {
        if let Some(index) = self.lanes.iter().position(|lane| lane.is_for(guards)) {
            return &mut self.lanes[index];
        }
        self.lanes.truncate(LANES_KEPT - 1);
        self.lanes.insert_mut(0, Lane::new(&algorithm.interpretation, &table_for_lane(algorithm), guards))
    }
}

fn table_for_lane(algorithm: &Algorithm) -> Vec<lane::Node<'_>> {
    let graph = &algorithm.graph;
    let mut edges_to = vec![0_usize; graph.len()];
    for &successor in graph.ids().flat_map(|vertex| &graph[vertex].successors) {
        edges_to[successor as usize] += 1;
    }
    let node = |vertex| {
        let symbol = algorithm.symbol(vertex);
        let transition = shortcut(algorithm, vertex).map(|shortcut| match shortcut {
            Shortcut::Operation { next } => lane::Transition::Operation { symbol, next },
            Shortcut::Test { yes, no } => lane::Transition::Test { symbol, yes, no },
            Shortcut::Jump => lane::Transition::Jump { symbol },
        });
        lane::Node { transition, is_join: edges_to[vertex as usize] > 1, procedure: graph[vertex].procedure }
    };
    graph.ids().map(node).collect()
}

fn lane_guard<'a>(guard: &Guard<'a>) -> lane::Guard<'a> {
    lane::Guard { nodes: guard.place.map(Place::vertices), when: guard.when }
}

/// Makes a step that names its successor, and leaves its answer if it is a test. `None` if it halts. It is kept out of
/// the loop, which graphs then run as fast as they would without it.
#[inline(never)]
fn jump(body: &Body, machine: &mut Machine, last_answer: &mut Option<bool>) -> Option<VertexId> {
    let Body::Flow(code) = body else { unreachable!("only a step of a program jumps") };
    machine.begin();
    let Ok(exit) = code(machine) else {
        machine.undo();
        return None;
    };
    let Exit::Arrives { vertex, answer } = exit else { unreachable!("such a step leads to a vertex") };
    *last_answer = answer;
    Some(vertex.index() as VertexId)
}

impl Stepper {
    /// It takes the lane whenever it can, though that does not pay.
    #[cfg(test)]
    pub fn eager_for_the_lane(mut self) -> Stepper {
        self.fast = FastPaths { longest_backoff: 1, warm_up: 1, first_step_for_lane: 0, ..self.fast };
        self
    }

    /// Makes up to `most` steps, for as long as they lead from one internal state to another and need no decision.
    /// Returns whether the observer stopped it. Unless it halts, what the last step changed is known.
    #[inline]
    pub fn run_undecided(&mut self, most: u64, observer: &mut impl Observer) -> Result<bool, Halt> {
        let mut left = most;
        let mut before_the_lane = self.fast.backoff.max(self.fast.warm_up);
        loop {
            let from = self.step();
            let wanted = before_the_lane.min(left);
            let is_observed = self.run_closures(wanted, observer)?;
            let made = self.step().abs_diff(from);
            left -= made;
            if is_observed || left == 0 || made < wanted {
                return Ok(is_observed);
            }
            before_the_lane = self.fast.backoff;
            if left > self.fast.warm_up && self.step() >= self.fast.first_step_for_lane {
                // The lane keeps no journal, so it never gets the last step.
                let tried = self.run_lane(left - 1, observer);
                left -= tried.unwrap_or(0);
                before_the_lane = if tried.is_some() { self.fast.backoff } else { 1 };
            }
        }
    }

    /// Returns the number of steps made, or `None` if the lane starts a step or a few further on.
    #[inline(never)]
    fn run_lane(&mut self, most: u64, observer: &mut impl Observer) -> Option<u64> {
        let mut allowed = FastForward { most_steps: most, guards: vec![], depths: Depths::From(0), stop_at: None };
        observer.restrict(&mut allowed);
        let most = allowed.most_steps;
        let start = self.state.control.vertex;
        // The lane keeps no track of where the run is.
        let asks_whereabouts = |guard: &Guard| guard.when.expression().is_some_and(|it| it.asks_whereabouts);
        if most < lane::LONGEST_LEG.into()
            || allowed.guards.iter().any(asks_whereabouts)
            || self.fast.transitions[start as usize].is_none()
        {
            return Some(0);
        }
        let guards: Vec<_> = allowed.guards.iter().map(lane_guard).collect();
        let request = lane::Request {
            start,
            most_steps: most,
            guards: &guards,
            depths: allowed.depths,
            stop_before: allowed.stop_at.map(|known| lane::State {
                node: known.control.vertex,
                data: known.data,
                fields: known.fields,
                calls: known.calls,
            }),
        };
        let lane = self.fast.lane_for(&self.algorithm, &guards);
        if !lane.starts_at(start) {
            return None;
        }
        self.knows_changes = false;
        let stretch = lane.run(&mut self.machine, &request, &mut self.past.visits);
        let steps = stretch.as_ref().map_or(0, |stretch| stretch.steps);

        let has_paid = steps >= most.min(lane.overhead());
        let backoff = self.fast.backoff;
        self.fast.backoff = if has_paid { (backoff / 8).max(1) } else { (backoff * 2).min(self.fast.longest_backoff) };
        if let Some(stretch) = stretch {
            self.count(stretch);
            observer.skipped(steps);
        }
        Some(steps)
    }

    fn run_closures(&mut self, most: u64, observer: &mut impl Observer) -> Result<bool, Halt> {
        if !matches!(self.state.stage, Stage::Internal) {
            return Ok(false);
        }
        let machine = &mut self.machine;
        let visits = &mut self.past.visits[..];
        let transitions = &self.fast.transitions[..];
        let mut vertex = self.state.control.vertex;
        let mut last_from = vertex;
        let mut left = most;
        let mut tests = 0;
        let mut last_jump = None;
        let ended = loop {
            let (next, data) = match &transitions[vertex as usize] {
                _ if left == 0 => break Ok(false),
                Some(Transition { body: Body::Condition(code), shortcut: Shortcut::Test { yes, no } }) => {
                    match code(machine) {
                        // This keeps the branch a branch. As a conditional move, it would make all that follows wait.
                        Ok(true) => (std::hint::black_box(*yes), DataAfter::Predicate),
                        Ok(false) => (*no, DataAfter::Predicate),
                        Err(_) => break Err(machine.halted()),
                    }
                }
                Some(Transition { body: Body::Effect(code), shortcut: Shortcut::Operation { next } }) => {
                    machine.begin();
                    if code(machine).is_err() {
                        machine.undo();
                        break Err(machine.halted());
                    }
                    (*next, DataAfter::Operation)
                }
                Some(Transition { body, shortcut: Shortcut::Jump }) => match jump(body, machine, &mut last_jump) {
                    Some(next) => {
                        tests += u64::from(last_jump.is_some());
                        (next, DataAfter::Operation)
                    }
                    None => break Err(machine.halted()),
                },
                _ => break Ok(false),
            };
            last_from = std::mem::replace(&mut vertex, next);
            left -= 1;
            tests += u64::from(data == DataAfter::Predicate);
            visits[vertex as usize] += 1;
            if observer.arrived(machine, &Control { vertex }, data) {
                break Ok(true);
            }
        };
        if left < most {
            let last_answer = match transitions[last_from as usize].as_ref().map(|transition| transition.shortcut) {
                Some(Shortcut::Test { yes, .. }) => {
                    // A predicate leaves the journal of the step before it, which the loop did not stop to clear.
                    machine.begin();
                    Some(vertex == yes)
                }
                Some(Shortcut::Jump) => last_jump,
                Some(Shortcut::Operation { .. }) | None => None,
            };
            self.count(Stretch { steps: most - left, tests, last_from, reached: vertex, last_answer });
        }
        self.knows_changes = ended.is_ok() && (self.knows_changes || left < most);
        ended
    }

    /// Moves to the end of a stretch whose visits have been counted.
    #[inline]
    fn count(&mut self, stretch: Stretch) {
        let label = stretch.last_answer.map_or(Label::Only, Label::Answer);
        self.state.control = Control { vertex: stretch.reached };
        self.past.last_step = Some(LastStep { from: Control { vertex: stretch.last_from }, label, turn: None });
        self.past.step += stretch.steps as Step;
        self.past.tests += stretch.tests as Step;
        self.settle_anew();
    }
}
