//! Does what one record says, and checks that the run agrees with it.

use super::Session;
use super::error::{Damage, Discrepancy, Suspect, Unopened};
use super::record::{At, Record, show_digest};
use crate::interpretation::Halt;
use crate::run::{Decision, Need, START, Step, Unobserved};
use crate::timeline::{AtDecision, Position, Stopped, Timeline};
use crate::value::{Value, read_printed};

/// Returns the position that the record leaves the user at, if it says one.
pub fn replay(record: Record, line: usize, session: &mut Session) -> Result<Option<Position>, Unopened> {
    let timeline = &mut session.timeline;

    match record {
        Record::Input { at, from, output, input, state } => {
            let mut replay = Replay { timeline, line, at };
            replay.input(from, &input)?;
            replay.check_output(output, replay.timeline.stepper().stage().output().cloned())?;
            replay.check_state(&state, Suspect::Input)?;
        }
        Record::Choice { at, from, vertex, state } => {
            let mut replay = Replay { timeline, line, at };
            replay.choice(from, &vertex)?;
            replay.check_state(&state, Suspect::Choice)?;
        }
        Record::Random { at, seed, choices } => Replay { timeline, line, at }.random(&seed, choices)?,
        Record::End { at, output, state } => {
            let mut replay = Replay { timeline, line, at };
            replay.go(at)?;
            if output.is_some() {
                let found = replay.timeline.cursor.stepper.standing_output();
                replay.check_output(output, found)?;
            }
            replay.check_state(&state, Suspect::Anything)?;
        }
        Record::Position { at } => return Replay { timeline, line, at }.visited().map(Some),
        Record::Resumed => return Ok(None),
        Record::Remark(mut remark) => {
            for &mut at in remark.positions_mut() {
                Replay { timeline, line, at }.visited()?;
            }
            session.remarks.push(remark);
            return Ok(None);
        }
    }
    Ok(Some(session.timeline.position()))
}

/// The replay of one line.
struct Replay<'a> {
    timeline: &'a mut Timeline,
    line: usize,
    /// The state that the line is about.
    at: At,
}

impl Replay<'_> {
    fn differs(&self, what: Discrepancy) -> Unopened {
        Unopened::Differs { line: self.line, step: self.at.step, what: Box::new(what) }
    }

    fn damaged(&self, damage: Damage) -> Unopened {
        Unopened::Damaged { line: self.line, damage }
    }

    fn halted(&self, halt: Halt) -> Unopened {
        match halt {
            Halt::Interrupted => Unopened::Interrupted,
            Halt::Fault(fault) => self.differs(Discrepancy::Faults(*fault)),
        }
    }

    /// A position on a branch that exists. The branch need not have got there yet.
    fn existing(&self, at: At) -> Result<Position, Unopened> {
        let position = Position::from(at);
        if position.branch >= self.timeline.tree().branches.len() || position.step < START {
            return Err(self.damaged(Damage::NoSuchStep(at)));
        }
        Ok(position)
    }

    fn visited(&self) -> Result<Position, Unopened> {
        let position = self.existing(self.at)?;
        if position.step > self.timeline.end_of(position.branch).step {
            return Err(self.damaged(Damage::Unreached(self.at)));
        }
        Ok(position)
    }

    fn check_arrival(&self, stopped: Stopped) -> Result<(), Unopened> {
        let step: Step = self.timeline.step();
        match stopped {
            Stopped::Reached | Stopped::Observed => Ok(()),
            Stopped::Halted(halt) => Err(self.halted(halt)),
            Stopped::Open => Err(self.differs(Discrepancy::Undecided(step))),
            Stopped::Ended => Err(self.differs(Discrepancy::Ends(step))),
        }
    }

    fn go(&mut self, at: At) -> Result<(), Unopened> {
        let stopped = self.timeline.seek(self.existing(at)?);
        self.check_arrival(stopped)
    }

    /// `from` is the branch that a new one forks from.
    fn input(&mut self, from: Option<usize>, input: &str) -> Result<(), Unopened> {
        self.go_to_decision(from, Need::Input, Discrepancy::TakesNoInput)?;
        let input = self.timeline.stepper().read_recorded_input(input);
        self.decide(Decision::Input(input.map_err(|error| self.differs(Discrepancy::Input(error)))?))
    }

    fn choice(&mut self, from: Option<usize>, name: &str) -> Result<(), Unopened> {
        self.go_to_decision(from, Need::Choice, Discrepancy::TakesNoChoice)?;
        let choice = self.timeline.stepper().choices().read(name);
        self.decide(Decision::Choice(choice.map_err(|error| self.differs(Discrepancy::Choice(error)))?))
    }

    fn random(&mut self, seed: &str, recorded: u64) -> Result<(), Unopened> {
        let seed = seed.parse().map_err(|_| self.damaged(Damage::Seed))?;
        self.go(self.timeline.end_of(self.existing(self.at)?.branch).into())?;
        let before = self.timeline.stepper().decisions();
        let stopped = self.timeline.forward(self.at.step, AtDecision::Reseed(seed), &mut Unobserved);
        self.check_arrival(stopped)?;
        let made = self.timeline.stepper().decisions() - before;
        if made != recorded {
            return Err(self.differs(Discrepancy::RandomChoices { recorded, made }));
        }
        Ok(())
    }

    fn go_to_decision(&mut self, from: Option<usize>, need: Need, otherwise: Discrepancy) -> Result<(), Unopened> {
        self.go(At { branch: from.unwrap_or(self.at.branch), step: self.at.step.saturating_sub(1) })?;
        if self.timeline.stepper().need() != need {
            return Err(self.differs(otherwise));
        }
        // A fork needs an answer to depart from, and any other decision must still be open.
        if self.timeline.recorded().is_some() != from.is_some() {
            return Err(self.differs(Discrepancy::Misplaced));
        }
        Ok(())
    }

    fn decide(&mut self, decision: Decision) -> Result<(), Unopened> {
        let branches_before = self.timeline.tree().branches.len();
        let is_fork = self.timeline.recorded().is_some();
        self.timeline.answer(decision).map_err(|halt| self.halted(halt))?;
        let has_forked = self.timeline.tree().branches.len() > branches_before;
        if self.timeline.position() != self.at.into() || is_fork && !has_forked {
            return Err(self.differs(Discrepancy::Repeated));
        }
        Ok(())
    }

    fn check_output(&self, recorded: Option<String>, found: Option<Value>) -> Result<(), Unopened> {
        let ty = &self.timeline.algorithm().interpretation.output;
        let printed = found.as_ref().map(|output| output.show(ty));
        // A later Unicode table may print a rare character otherwise, so the values have the last word.
        let is_same_value = || found.is_some() && recorded.as_ref().and_then(|text| read_printed(text, ty)) == found;
        if recorded != printed && !is_same_value() {
            return Err(self.differs(Discrepancy::Output { recorded, found: printed }));
        }
        Ok(())
    }

    fn check_state(&self, recorded_digest: &str, suspect: Suspect) -> Result<(), Unopened> {
        let stepper = self.timeline.stepper();
        if show_digest(stepper.digest()) != recorded_digest {
            return Err(self.differs(Discrepancy::State { found: stepper.describe(30), suspect }));
        }
        Ok(())
    }
}
