//! A counterexample to a property, as a session has it: a stem, and a loop that can repeat for ever.
//!
//! The session holds only where the loop is. All else is found by running it again, so after an edit of the source the
//! debugger knows whether the run still breaks the property.

use std::sync::Arc;

use super::guide::Guide;
use super::{Annotation, Debugger, Event, Narration, Notice, Refusal};
use crate::analysis::temporal::{Examination, NoCounterexample, examine};
use crate::interpretation::Halt;
use crate::run::{Decision, Need, Script, Step, Unobserved};
use crate::session::Remark;
use crate::timeline::{Answer, Position, Tree};

/// One command goes round by at most this many steps, as each decision in them is recorded.
pub const MOST_LOOPED_STEPS: Step = 1_000_000;
/// `round` lists the steps that it has made, if they are at most this many.
const LISTED_STEPS: Step = 40;

#[derive(Debug, PartialEq)]
pub struct Lasso {
    /// Its index in the algorithm.
    pub property: usize,
    /// Why the run breaks it, and who is starved.
    pub examination: Examination,
    /// The stem, and one round of the loop.
    pub script: Script,
    /// The step whose state the loop comes back to. It is the last step if the run ends, deadlocks or faults there.
    pub start: Step,
    /// For each decision of the script, the step that it makes.
    steps: Vec<Step>,
}

/// How a lasso lies along one branch. It is all that a listing of steps needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Course {
    /// The step whose state the loop comes back to.
    pub start: Step,
    /// The steps in one round. There are none if the run ends, deadlocks or faults at `start`.
    pub length: Step,
    /// The first step that the branch makes differently.
    pub left_at: Option<Step>,
}

/// Where a state is on a lasso.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Stem,
    /// `offset` steps after `rounds` whole rounds. With an offset of 0 it is the state where the loop begins.
    Loop {
        rounds: Step,
        offset: Step,
    },
    /// The run ends, deadlocks or faults, and that state counts as lasting for ever.
    Standstill,
    /// The branch has made this step differently.
    Left {
        at: Step,
    },
}

impl Course {
    pub fn phase(self, step: Step) -> Phase {
        match self.left_at {
            Some(at) if at <= step => Phase::Left { at },
            _ if step < self.start => Phase::Stem,
            _ if self.length == 0 => Phase::Standstill,
            _ => Phase::Loop { rounds: (step - self.start) / self.length, offset: (step - self.start) % self.length },
        }
    }

    /// The step where the round numbered `count` ends, if the one that goes on from `step` is the first.
    pub fn end_of_round(self, step: Step, count: Step) -> Step {
        let rounds = (step - self.start).max(0) / self.length + count;
        self.start.saturating_add(rounds.saturating_mul(self.length))
    }
}

impl Lasso {
    /// The decision with this number if the loop repeats for ever, with the step that it makes.
    pub(super) fn decision(&self, number: u64) -> Option<(Step, &Decision)> {
        let in_stem = self.steps.partition_point(|&step| step <= self.start) as u64;
        let (rounds, index) = match number.checked_sub(in_stem) {
            None => (0, number),
            Some(in_loop) => {
                let in_round = self.steps.len() as u64 - in_stem;
                (in_loop.checked_div(in_round)?, in_stem + in_loop % in_round)
            }
        };
        let step = self.steps[index as usize] + rounds as Step * self.length();
        Some((step, &self.script.decisions[index as usize]))
    }

    fn length(&self) -> Step {
        self.script.steps - self.start
    }

    /// It costs the decisions that the branch shares with the lasso. Choices that are kept as a seed count as others.
    fn course(&self, tree: &Tree, branch: usize) -> Course {
        let left_at = (0..).zip(tree.segments(branch)).find_map(|(number, segment)| {
            let Some((step, expected)) = self.decision(number) else { return Some(self.script.steps + 1) };
            let is_same = match (&segment.answer, expected) {
                (Answer::Input { input, .. }, Decision::Input(expected)) => input == expected,
                (Answer::Choice { choice, .. }, Decision::Choice(expected)) => choice == expected,
                (Answer::Input { .. } | Answer::Choice { .. } | Answer::Random { .. }, _) => false,
            };
            (!is_same || segment.through != number + 1).then_some(step)
        });
        Course { start: self.start, length: self.length(), left_at }
    }
}

impl Debugger {
    /// The counterexample that the session is, if it is one under the current source.
    pub fn lasso(&self) -> Option<&Arc<Lasso>> {
        self.lasso.as_ref()
    }

    /// Along the current branch. It costs the decisions of that branch.
    pub fn course(&self) -> Option<Course> {
        Some(self.lasso()?.course(self.timeline().tree(), self.timeline().position().branch))
    }

    /// Of the current state, at the cost of `course`.
    pub fn phase(&self) -> Option<Phase> {
        Some(self.course()?.phase(self.timeline().step()))
    }

    /// The answer that `step` gives to the pending decision: that of the branch, of the loop or of the supply.
    pub fn next_decision(&self) -> Option<Decision> {
        let is_pending = matches!(self.stepper().need(), Need::Choice | Need::Input);
        self.timeline().recorded().or_else(|| {
            let Guide::Loop(lasso) = self.guide() else { return self.supplied_input()?.ok().map(Decision::Input) };
            Some(lasso.decision(self.stepper().decisions()).filter(|_| is_pending)?.1.clone())
        })
    }

    /// On a branch that has kept to a loop, that loop decides.
    pub(super) fn guide(&self) -> Guide {
        match self.lasso().zip(self.course()) {
            Some((lasso, Course { length: 1.., left_at: None, .. })) => Guide::Loop(lasso.clone()),
            Some(_) | None => self.guide_of_inputs(),
        }
    }

    /// The step where a motion must stop that could go round for ever, after `count` ends of a round.
    pub(super) fn furthest(&self, guide: &Guide, count: Step) -> Step {
        match (guide, self.course()) {
            (Guide::Loop(_), Some(course)) => course.end_of_round(self.timeline().step(), count),
            _ => Step::MAX,
        }
    }

    /// Takes up the last loop among the session's remarks, or says why it is no counterexample.
    pub(super) fn restore_lasso(&mut self) {
        self.lasso = None;
        let last = self.session.remarks.iter().rev().find_map(|remark| {
            let Remark::Loop { property, from, to } = remark else { return None };
            Some((property.clone(), from.step, Position::from(*to)))
        });
        let Some((name, start, end)) = last else { return };
        let property = self.stepper().algorithm.properties.iter().position(|property| property.name == name);
        match property.map(|property| self.examined(property, start, end)) {
            Some(Ok(lasso)) => self.lasso = Some(Arc::new(lasso)),
            Some(Err(cause)) => self.notify(Notice::NoCounterexample { property: name, cause: Some(cause) }),
            None => self.notify(Notice::NoCounterexample { property: name, cause: None }),
        }
    }

    fn examined(&mut self, property: usize, start: Step, end: Position) -> Result<Lasso, NoCounterexample> {
        let (steps, decisions) = self.decisions_up_to(end).map_err(|_| NoCounterexample::Interrupted)?;
        let script = Script { decisions, steps: end.step };
        let examination = examine(&self.algorithm(), property, &script, Some(start), &self.interrupt())?;
        Ok(Lasso { property, examination, script, start, steps })
    }

    /// The steps that they make, and the decisions.
    fn decisions_up_to(&mut self, end: Position) -> Result<(Vec<Step>, Vec<Decision>), Halt> {
        let mut scout = self.scout();
        let mut made = (vec![], vec![]);
        while scout.stepper.step() < end.step {
            let decision = match scout.stepper.settle()? {
                Need::Nothing => None,
                Need::Choice | Need::Input => {
                    let Some(decision) = scout.answer_of(self.timeline().tree(), end.branch)? else { break };
                    Some(decision)
                }
                Need::Ended | Need::Deadlock => break,
            };
            scout.stepper.advance(decision.as_ref())?;
            made.extend(decision.map(|decision| (scout.stepper.step(), decision)));
        }
        Ok(made)
    }

    /// Whether it is the note that a search has put before a loop. The story says the same, for as long as it is true.
    pub(super) fn is_verdict(&self, annotation: &Annotation) -> bool {
        self.session.remarks.windows(2).any(|pair| {
            matches!(pair, [Remark::Note { at, text }, Remark::Loop { to, .. }] if at == to && *text == annotation.text)
        })
    }

    /// `loop`.
    pub(super) fn tell_lasso(&mut self) -> Result<(), Refusal> {
        self.tell(Event::Counterexample(self.lasso().ok_or(Refusal::NoCounterexample)?.clone()));
        Ok(())
    }

    /// Goes to the end of a round, from where the branch has left the lasso if it has.
    pub(super) fn go_round(&mut self, count: Step) -> Result<(), Refusal> {
        let (lasso, course) = self.lasso().cloned().zip(self.course()).ok_or(Refusal::NoCounterexample)?;
        if course.length == 0 {
            return Err(Refusal::NoLoop(lasso));
        } else if count > 1 && count.saturating_mul(course.length) > MOST_LOOPED_STEPS {
            return Err(Refusal::TooManyRounds { most: (MOST_LOOPED_STEPS / course.length).max(1) });
        }
        if let Phase::Left { at } = course.phase(self.timeline().step()) {
            self.seek_step(at - 1);
            if self.was_interrupted {
                return Ok(());
            }
        }
        let from = self.timeline().step();
        self.minding_branches(|this| {
            let until = course.end_of_round(from, count);
            let stopped = Guide::Loop(lasso).forward(&mut this.session.timeline, until, &mut Unobserved);
            this.tell_if_interrupted(&stopped);
            Ok(())
        })?;
        let steps = from + 1..=self.timeline().step();
        if self.narration == Narration::Full && (1..=LISTED_STEPS).contains(&(steps.end() - from)) {
            self.tell(Event::StepsPassed(steps));
        }
        Ok(())
    }

    /// After a motion from a state with this phase.
    pub(super) fn tell_if_left(&mut self, before: Option<Phase>) {
        if let Some(Phase::Left { at }) = self.phase()
            && let Some(course) = self.course()
            && !matches!(before, Some(Phase::Left { .. }))
        {
            self.tell(Event::LassoLeft { at, course });
        }
    }
}
