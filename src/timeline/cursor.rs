//! A place in the tree, and the one loop that moves it.

use std::sync::Arc;

use super::tree::{End, Segment};
use super::{Answer, History, Position, Tree};
use crate::algorithm::Algorithm;
use crate::interpretation::Halt;
use crate::interrupt::Interrupt;
use crate::run::{Decision, Need, Observer, Stage, Step, Stepper, Unobserved};
use crate::seed::pick;

#[derive(Clone, Copy, PartialEq)]
pub enum AtDecision {
    /// Stop at every decision, recorded or not.
    Stop,
    Follow,
    /// Follow, and make open choices from a seed.
    Random(u64),
    /// The same, keeping even the first choices as a seed, as a session has them.
    Reseed(u64),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Stopped {
    Reached,
    Observed,
    /// At a decision.
    Open,
    Ended,
    Halted(Halt),
}

impl Stopped {
    pub fn or_halt(self) -> Result<Stopped, Halt> {
        if let Stopped::Halted(halt) = self { Err(halt) } else { Ok(self) }
    }
}

/// Random choices this early in a run are kept by name, so that the session of a short run can be read.
const NAMED_DECISIONS: u64 = 16;
/// Work between two looks at the interrupt and the checkpoints.
const BATCH: u64 = 1 << 15;

pub struct Cursor {
    pub stepper: Stepper,
    pub branch: usize,
    /// Steps and the machine's work since the last checkpoint.
    unsaved: u64,
    /// All steps made, forwards and in going back.
    pub executed: u64,
}

impl Cursor {
    pub fn new(algorithm: &Arc<Algorithm>, interrupt: &Interrupt) -> Cursor {
        let mut stepper = Stepper::new(algorithm);
        stepper.machine.interrupt = interrupt.clone();
        Cursor { stepper, branch: 0, unsaved: 0, executed: 0 }
    }

    /// What `branch` answers to the pending decision.
    pub fn answer_of(&self, tree: &Tree, branch: usize) -> Option<Decision> {
        Some(match tree.answer(branch, self.stepper.decisions())? {
            Answer::Input { input, .. } => Decision::Input(input.clone()),
            Answer::Choice(vertex) => Decision::Choice(*vertex),
            Answer::Random { seed } => self.picked(*seed),
        })
    }

    pub fn recorded(&self, tree: &Tree) -> Option<Decision> {
        self.answer_of(tree, self.branch)
    }

    pub(super) fn picked(&self, seed: u64) -> Decision {
        let options = &self.stepper.algorithm.graph[self.stepper.vertex()].successors;
        Decision::Choice(options[pick(seed, self.stepper.decisions(), options.len())])
    }

    /// `seed` says that the decision is the one that this seed picks.
    pub(super) fn answer(&mut self, history: &mut History, decision: Decision, seed: Option<u64>) -> Result<(), Halt> {
        let (tree, index) = (&mut history.tree, self.stepper.decisions());
        let recorded = self.recorded(tree);
        let known = match &recorded {
            Some(same) if *same == decision => Some(self.branch),
            Some(_) => (tree
                .alternatives(self.branch, index)
                .find(|&other| self.answer_of(tree, other).as_ref() == Some(&decision)))
            .map(|holder| tree.latest_through(holder, index)),
            None => None,
        };
        self.stepper.advance(Some(decision.clone()))?;
        match (known, recorded) {
            (Some(branch), _) => self.branch = branch,
            (None, Some(_)) => {
                let parent = tree.alternatives(self.branch, index).next().unwrap_or(0);
                self.branch = tree.fork(parent, (index, self.stepper.step()));
                self.record(tree, decision, None);
            }
            (None, None) => self.record(tree, decision, seed),
        }
        self.unsaved += 1;
        tree.visit(self.branch);
        self.mark_end(tree);
        Ok(())
    }

    /// Adds the decision just made to the end of this branch.
    fn record(&mut self, tree: &mut Tree, decision: Decision, seed: Option<u64>) {
        let (segments, through, step) =
            (&mut tree.branches[self.branch].segments, self.stepper.decisions(), self.stepper.step());
        let (answer, digest) = match (decision, seed, segments.last_mut()) {
            (_, Some(seed), Some(last)) if last.answer == (Answer::Random { seed }) => {
                return (last.through, last.step) = (through, step);
            }
            (_, Some(seed), _) => (Answer::Random { seed }, 0),
            (Decision::Choice(vertex), ..) => (Answer::Choice(vertex), self.stepper.digest()),
            (Decision::Input(input), ..) => {
                (Answer::Input { input, output: self.stepper.stage().output().cloned() }, self.stepper.digest())
            }
        };
        segments.push(Segment { through, step, answer, digest });
    }

    fn mark_end(&mut self, tree: &mut Tree) {
        let (end, stepper) = (&mut tree.branches[self.branch].end, &mut self.stepper);
        if stepper.step() > end.step {
            let is_final = matches!(stepper.stage(), Stage::Final { .. });
            *end = End { step: stepper.step(), digest: stepper.digest(), output: stepper.standing_output(), is_final };
        }
    }

    /// One step of the kinds that the inner loop leaves out.
    fn turn(
        &mut self,
        tree: &mut Tree,
        policy: AtDecision,
        observer: &mut impl Observer,
    ) -> Result<Option<Stopped>, Halt> {
        match (self.stepper.need(), policy) {
            (Need::Ended, _) => return Ok(Some(Stopped::Ended)),
            (Need::Nothing, _) => self.stepper.advance(None)?,
            (_, AtDecision::Stop) => return Ok(Some(Stopped::Open)),
            (need, _) => {
                match (self.recorded(tree), policy) {
                    (Some(decision), _) => self.stepper.advance(Some(decision))?,
                    (None, AtDecision::Random(seed) | AtDecision::Reseed(seed)) if need == Need::Choice => {
                        let is_named = policy == AtDecision::Random(seed) && self.stepper.decisions() < NAMED_DECISIONS;
                        let decision = self.picked(seed);
                        self.stepper.advance(Some(decision.clone()))?;
                        self.record(tree, decision, (!is_named).then_some(seed));
                    }
                    (None, _) => return Ok(Some(Stopped::Open)),
                }
                observer.decided();
            }
        }
        Ok(self.stepper.show_to(observer).then_some(Stopped::Observed))
    }

    /// Goes forward to step `until`, unless something stops it before.
    pub fn forward(
        &mut self,
        history: &mut History,
        until: Step,
        policy: AtDecision,
        observer: &mut impl Observer,
    ) -> Stopped {
        // The batch starts small and follows the work of a step, so slow steps are checkpointed as often as fast ones.
        let mut batch = 1;
        let stopped = loop {
            let (from, work) = (self.stepper.step(), self.stepper.machine.work());
            if from >= until {
                break Stopped::Reached;
            } else if self.stepper.machine.is_spent() {
                break Stopped::Halted(Halt::Interrupted);
            }
            let outcome = self.batch(
                &mut history.tree,
                from + (until.abs_diff(from) / 2).clamp(1, batch) as Step,
                policy,
                observer,
            );
            let steps = self.stepper.step().abs_diff(from);
            let work = steps + self.stepper.machine.work() - work;
            (self.unsaved, self.executed) = (self.unsaved + work, self.executed + steps);
            let work_of_step = work / steps.max(1) + 1;
            batch = (batch * 4).min(BATCH / work_of_step).max(1);
            let ahead = until.abs_diff(self.stepper.step()).saturating_mul(work_of_step);
            // Single steps each reach their target, and must not each count as being close to one.
            let ahead = if ahead == 0 { u64::MAX } else { ahead };
            if history.checkpoints.offer(&history.tree, self.branch, &self.stepper, self.unsaved, ahead) {
                self.unsaved = 0;
            }
            self.stepper.machine.interrupt.report(self.stepper.step().max(0) as u64);
            match outcome {
                Ok(None) => {}
                // An observer that was cut short has seen nothing.
                Ok(Some(Stopped::Observed)) if self.stepper.machine.is_spent() => {
                    break Stopped::Halted(Halt::Interrupted);
                }
                Ok(Some(stopped)) => break stopped,
                Err(halt) => break Stopped::Halted(halt),
            }
        };
        self.mark_end(&mut history.tree);
        stopped
    }

    fn batch(
        &mut self,
        tree: &mut Tree,
        until: Step,
        policy: AtDecision,
        observer: &mut impl Observer,
    ) -> Result<Option<Stopped>, Halt> {
        loop {
            if self.stepper.glide(until.abs_diff(self.stepper.step()), observer)? {
                return Ok(Some(Stopped::Observed));
            } else if self.stepper.step() == until {
                return Ok(None);
            } else if let Some(stopped) = self.turn(tree, policy, observer)? {
                return Ok(Some(stopped));
            }
        }
    }

    /// Goes to the last checkpoint before `target`, and returns its step.
    pub(super) fn rewind(&mut self, history: &History, target: Position) -> Step {
        self.stepper.restore(history.checkpoints.before(&history.tree, target));
        (self.branch, self.unsaved) = (target.branch, 0);
        self.stepper.step()
    }

    /// Goes to any step of any branch, from here or from a checkpoint, whichever is nearer.
    pub fn seek(&mut self, history: &mut History, target: Position) -> Stopped {
        let here = Position { branch: self.branch, step: self.stepper.step() };
        let is_on_the_way = here.step <= target.step && history.tree.passes_through(target.branch, here);
        if !is_on_the_way || history.checkpoints.before(&history.tree, target).step() > here.step {
            self.rewind(history, target);
        }
        self.branch = target.branch;
        self.forward(history, target.step, AtDecision::Follow, &mut Unobserved)
    }
}
