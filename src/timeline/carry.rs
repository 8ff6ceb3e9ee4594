//! Carries the decisions of one timeline over to an edited algorithm. `reload` keeps the result, and
//! `replay --against` the differences.

use std::sync::Arc;

use super::difference::{Difference, Mismatch, NextMove, Side};
use super::{Answer, AtDecision, Cursor, Position, Stopped, Timeline};
use crate::algorithm::Algorithm;
use crate::interpretation::Halt;
use crate::run::{Broken, Checks, Decision, Pending, Repetition, START, Step, Stepper, Unobserved};
use crate::sort::Sort;
use crate::value::{Typed, briefs_apart};

pub struct Carried {
    pub timeline: Timeline,
    /// For each branch that has one, its first.
    pub differences: Vec<Difference>,
    /// Where the positions that were asked for are now.
    pub positions: Vec<Position>,
    /// Where the edited runs first break each invariant, if that was asked for.
    pub violations: Vec<Violation>,
}

pub struct Violation {
    pub broken: Broken,
    /// On the recorded branch, at the step of the edited run.
    pub at: Position,
}

/// Whether the invariants of the edited algorithm are checked on the way. They never stop it.
#[derive(Clone, Copy, PartialEq)]
pub enum Claims {
    Checked,
    Ignored,
}

/// From one decision to the next, the edited run may by default take this many steps, or this many times the
/// recorded ones if that is more.
const USUAL_STEPS: Step = 200_000_000;
const USUAL_FACTOR: Step = 20;

/// `most_steps` bounds the steps between two decisions of the edited run.
pub fn carry(
    old: &mut Timeline,
    algorithm: &Arc<Algorithm>,
    positions: &[Position],
    most_steps: Option<Step>,
    claims: Claims,
) -> Result<Carried, Halt> {
    let interrupt = old.stepper().machine.interrupt.clone();
    let mut carrier = Carrier {
        scout: Cursor::new(old.algorithm(), &interrupt),
        old,
        new: Timeline::new(algorithm, &interrupt),
        most_steps,
        checks: Checks::new(algorithm),
        violations: vec![],
    };
    if claims == Claims::Ignored {
        carrier.checks.invariants.dismiss_all();
    }
    let mut differences = vec![];
    let mut moved = positions.to_vec();
    for branch in 0..carrier.old.tree().branches.len() {
        let indexes: Vec<usize> = (0..positions.len()).filter(|&index| positions[index].branch == branch).collect();
        let mut landmarks: Vec<Landmark> =
            indexes.iter().map(|&index| Landmark { index, recorded: positions[index].step, edited: None }).collect();
        landmarks.order_by(|landmark| landmark.recorded);
        differences.extend(carrier.branch(branch, &mut landmarks)?);
        // One that the edited run does not get to moves to where that run stops.
        let here = carrier.new.position();
        for landmark in landmarks {
            moved[landmark.index] = Position { step: landmark.edited.unwrap_or(here.step), ..here };
        }
    }
    Ok(Carried { timeline: carrier.new, differences, positions: moved, violations: carrier.violations })
}

/// A position to carry over, as its step in each run.
struct Landmark {
    index: usize,
    recorded: Step,
    edited: Option<Step>,
}

struct Carrier<'a> {
    old: &'a mut Timeline,
    /// Walks the old timeline, whose own cursor stays where it is.
    scout: Cursor,
    new: Timeline,
    most_steps: Option<Step>,
    checks: Checks<'a>,
    violations: Vec<Violation>,
}

/// Where both runs stand after the steps up to the next decision.
struct Arrival {
    recorded: Pending,
    edited: Pending,
    edited_stop: Stopped,
}

impl Carrier<'_> {
    /// Returns the first difference. The new timeline is left where the decisions end or no longer apply.
    fn branch(&mut self, branch: usize, mut landmarks: &mut [Landmark]) -> Result<Option<Difference>, Halt> {
        self.scout.seek(&mut self.old.history, Position { branch, step: START });
        self.new.seek(Position { branch: 0, step: START });
        let end = self.old.end_of(branch).step;
        let mut first: Option<Difference> = None;
        loop {
            let arrival = self.run_to_decision(end, &mut landmarks)?;
            let decision = if self.scout.stepper.step() < end { self.scout.recorded(self.old.tree())? } else { None };
            let translated = decision.as_ref().map(|decision| self.translate(decision, &arrival.edited)).transpose();
            let mismatch = self.mismatch(translated.as_ref().err());
            if let (None, Some(mismatch)) = (&first, mismatch) {
                first = Some(self.difference(branch, mismatch, &arrival, decision.as_ref()));
            }
            match translated {
                Ok(Some(answer)) => {
                    // A random choice stays a seed for as long as that seed gives the same choice.
                    let seed = match self.old.tree().answer(branch, self.scout.stepper.decisions()) {
                        Some(&Answer::Random { seed }) if self.new.cursor.picked(seed)? == answer => Some(seed),
                        Some(Answer::Random { .. } | Answer::Input { .. } | Answer::Choice { .. }) | None => None,
                    };
                    match self.new.cursor.answer(&mut self.new.history, answer, seed) {
                        Err(Halt::Fault(_)) => {
                            let faulty =
                                || self.difference(branch, Mismatch::AnswerFaults, &arrival, decision.as_ref());
                            return Ok(Some(Difference { loses_decisions: true, ..first.unwrap_or_else(faulty) }));
                        }
                        made => made?,
                    }
                    self.scout.stepper.advance(decision.as_ref())?;
                    if self.new.cursor.stepper.show_to(&mut self.checks.invariants) {
                        self.note_violations();
                    }
                }
                Ok(None) => return Ok(first),
                Err(_) => return Ok(first.map(|first| Difference { loses_decisions: true, ..first })),
            }
        }
    }

    /// Places the landmarks that are passed, and leaves the others in `landmarks`.
    fn run_to_decision(&mut self, end: Step, landmarks: &mut &mut [Landmark]) -> Result<Arrival, Halt> {
        let old_from = self.scout.stepper.step();
        self.scout.forward(&mut self.old.history, end, AtDecision::Stop, &mut Unobserved).or_halt()?;
        let length = self.scout.stepper.step() - old_from;
        let recorded = self.scout.stepper.pending()?;

        let allowed = match recorded {
            // A stretch that merely stopped, or that ran into a fault, is as long in the edited run.
            Pending::Step | Pending::Fault(_) => length,
            Pending::Choice | Pending::Input(_) | Pending::Done | Pending::Deadlock => {
                self.most_steps.unwrap_or(length.saturating_mul(USUAL_FACTOR).max(USUAL_STEPS))
            }
        };
        let new_from = self.new.step();
        let edited_stop = self.run_edited(new_from.saturating_add(allowed));
        if edited_stop == Stopped::Halted(Halt::Interrupted) {
            return Err(Halt::Interrupted);
        }

        let passed = landmarks.partition_point(|landmark| landmark.recorded <= old_from + length);
        for landmark in landmarks.split_off_mut(..passed).expect("no more are passed than there are") {
            let offset = landmark.recorded - old_from;
            landmark.edited =
                Some(if offset == length { self.new.step() } else { self.new.step().min(new_from + offset) });
        }
        Ok(Arrival { recorded, edited: self.new.cursor.stepper.pending()?, edited_stop })
    }

    /// Goes past broken invariants, so `Stopped::Observed` means that the run diverges.
    fn run_edited(&mut self, until: Step) -> Stopped {
        self.checks.repetition = Repetition::default();
        loop {
            let stopped = self.new.forward(until, AtDecision::Stop, &mut self.checks);
            self.note_violations();
            if stopped != Stopped::Observed || self.checks.repetition.period.is_some() {
                return stopped;
            }
        }
    }

    fn note_violations(&mut self) {
        let at = Position { branch: self.scout.branch, step: self.new.step() };
        let broken = self.checks.invariants.explain(&mut self.new.cursor.stepper.machine);
        self.violations.extend(broken.into_iter().map(|broken| Violation { broken, at }));
        self.checks.invariants.dismiss_broken();
    }

    /// The same decision in the edited algorithm.
    fn translate(&self, decision: &Decision, edited: &Pending) -> Result<Decision, Mismatch> {
        let old = &self.scout.stepper.algorithm;
        match (decision, edited) {
            (Decision::Input(input), Pending::Input(_)) => {
                let text = input.show(self.scout.stepper.stage().input_type(&old.interpretation));
                self.new.stepper().read_recorded_input(&text).map(Decision::Input).map_err(Mismatch::InputUnfit)
            }
            (Decision::Choice(choice), Pending::Choice) => {
                let name = choice.name(old);
                self.new.stepper().choices().named(&name).map(Decision::Choice).ok_or(Mismatch::ChoiceGone(name))
            }
            (Decision::Input(_), _) => Err(Mismatch::InputNotAsked),
            (Decision::Choice(_), _) => Err(Mismatch::ChoiceNotAsked),
        }
    }

    /// `untranslatable` is why the recorded decision does not apply, if it does not.
    fn mismatch(&mut self, untranslatable: Option<&Mismatch>) -> Option<Mismatch> {
        // Outputs are compared as printed, as the two output types need not be the same.
        let printed = |stepper: &mut Stepper| {
            stepper.standing_output().map(|output| output.show(&stepper.algorithm.interpretation.output))
        };
        let recorded = printed(&mut self.scout.stepper);
        let edited = printed(&mut self.new.cursor.stepper);
        let is_same_need = self.scout.stepper.need() == self.new.stepper().need();
        match (recorded, edited, untranslatable) {
            (Some(recorded), Some(edited), _) if recorded != edited => Some(Mismatch::OutputDiffers),
            (_, _, Some(cause)) => Some(cause.clone()),
            (Some(_), edited, None) if edited.is_none() || !is_same_need => Some(Mismatch::OutputMissing),
            _ => None,
        }
    }

    fn difference(
        &self,
        branch: usize,
        mismatch: Mismatch,
        arrival: &Arrival,
        decision: Option<&Decision>,
    ) -> Difference {
        let recorded = &self.scout.stepper;
        let edited = self.new.stepper();
        let outputs = [output_of(recorded, &arrival.recorded), output_of(edited, &arrival.edited)];
        let outputs: Vec<Typed> = outputs.into_iter().flatten().collect();
        let mut outputs = briefs_apart(&outputs, 60).into_iter();
        let recorded_move = next_move(recorded, &arrival.recorded, decision, &mut outputs);
        let edited_move = match arrival.edited_stop {
            Stopped::Observed => NextMove::Diverges,
            _ => next_move(edited, &arrival.edited, None, &mut outputs),
        };
        let side = |own: &Stepper, other, next| Side { step: own.step(), state: own.describe_beside(other, 40), next };
        Difference {
            branch,
            mismatch,
            recorded: side(recorded, edited, recorded_move),
            edited: side(edited, recorded, edited_move),
            loses_decisions: false,
            is_limit: arrival.edited_stop == Stopped::Reached && arrival.edited == Pending::Step,
        }
    }
}

/// The one that waits for an input, or the last one.
fn output_of<'a>(stepper: &'a Stepper, pending: &'a Pending) -> Option<Typed<'a>> {
    let value = match pending {
        Pending::Input(output) => output.as_ref(),
        Pending::Done => stepper.stage().output(),
        Pending::Step | Pending::Choice | Pending::Deadlock | Pending::Fault(_) => None,
    };
    value.map(|value| Typed { value, ty: &stepper.algorithm.interpretation.output })
}

/// If there is an `output_of` these, the next of `outputs` is its text.
fn next_move(
    stepper: &Stepper,
    pending: &Pending,
    decision: Option<&Decision>,
    outputs: &mut impl Iterator<Item = String>,
) -> NextMove {
    let mut output = || outputs.next().expect("each output has a text");
    let interpretation = &stepper.algorithm.interpretation;
    match (pending, decision) {
        (Pending::Choice, Some(Decision::Choice(choice))) => NextMove::Chooses(choice.name(&stepper.algorithm)),
        (Pending::Choice, _) => NextMove::Offers(stepper.choices().names()),
        (Pending::Input(Some(_)), _) => NextMove::Outputs(output()),
        (Pending::Input(None), Some(Decision::Input(input))) => {
            NextMove::Takes(input.brief(&interpretation.first_input, 60))
        }
        (Pending::Input(None), _) => NextMove::TakesAny(interpretation.first_input.clone()),
        (Pending::Fault(fault), _) => NextMove::Faults(fault.clone()),
        (Pending::Done, _) => NextMove::Ended(output()),
        (Pending::Deadlock, _) => NextMove::Deadlocks,
        (Pending::Step, _) => NextMove::GoesOn,
    }
}
