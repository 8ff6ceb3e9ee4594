//! The one run on a stream, for as long as there is no choice.

use std::ops::ControlFlow;

use super::{Allowance, Behaviour, Observed, Runner, Runs, Transcript};
use crate::analysis::{Cut, Ending};
use crate::interpretation::Halt;
use crate::run::{Decision, Need, Observer, Outcome, Repetition, START, Scope, Script, Snapshot, State, options};
use crate::value::Value;

/// Steps between two looks at the budget.
const STRETCH: u64 = 2_048;

/// A run that has taken all of a stream, and waits.
pub struct Paused {
    stream: Vec<Value>,
    snapshot: Snapshot,
    so_far: SoFar,
}

#[derive(Clone, Default)]
struct SoFar {
    decisions: Vec<Decision>,
    /// The inputs of the stream that it has taken.
    taken: usize,
    outputs: Vec<Value>,
    output_bytes: u64,
    work: u64,
}

/// Why a run goes no further.
enum Stop {
    Final,
    Waiting { output: Option<Value> },
    Refusal,
    Deadlock,
    Divergence,
    Choice,
    Cut(Cut),
}

impl Runner {
    /// `None` if the run comes to a choice.
    pub(super) fn single_run(&mut self, stream: &[Value], allowance: Allowance) -> Option<Observed> {
        let resumed = self.paused.as_ref().filter(|paused| stream.starts_with(&paused.stream));
        self.stepper.restore(resumed.map_or(&self.start, |paused| &paused.snapshot));
        self.stepper.machine.allow_weight(allowance.bytes);
        let mut so_far = resumed.map(|paused| paused.so_far.clone()).unwrap_or_default();
        let stopped = self.run_on(stream, allowance, &mut so_far);

        let machine = &self.stepper.machine;
        let mut behaviour = Behaviour { work: so_far.work, ..Behaviour::default() };
        match stopped {
            Ok(Stop::Choice) => return None,
            Ok(Stop::Final) => {
                let outputs: Vec<Value> = so_far.outputs.iter().chain(self.stepper.stage().output()).cloned().collect();
                behaviour.results.push(Transcript { ending: self.ending(outputs.len(), stream), outputs });
            }
            Ok(Stop::Waiting { output }) => {
                let outputs = so_far.outputs.iter().cloned().chain(output).collect();
                behaviour.results.push(Transcript { outputs, ending: Ending::Waiting });
                behaviour.wanted.push(self.stepper.wanted_type().clone());
                self.paused =
                    Some(Paused { stream: stream.to_vec(), snapshot: self.stepper.snapshot(), so_far: so_far.clone() });
            }
            Ok(Stop::Refusal) => behaviour.may_refuse = true,
            Ok(Stop::Deadlock) => behaviour.may_deadlock = true,
            Ok(Stop::Divergence) => behaviour.may_diverge = true,
            Ok(Stop::Cut(cut)) => behaviour.cut = Some(cut),
            Err(Halt::Fault(fault)) => behaviour.fault = Some(self.stepper.control().blame(self.algorithm(), &fault)),
            Err(Halt::Interrupted) if machine.interrupt.is_raised() => behaviour.cut = Some(Cut::Interrupted),
            Err(Halt::Interrupted) if machine.is_spent() => behaviour.cut = Some(Cut::Steps),
            Err(Halt::Interrupted) => behaviour.cut = Some(Cut::Memory),
        }
        let script = Script { decisions: so_far.decisions, steps: self.stepper.step().max(0) };
        Some(Observed { behaviour, runs: Runs::Single(script) })
    }

    fn run_on(&mut self, stream: &[Value], allowance: Allowance, so_far: &mut SoFar) -> Result<Stop, Halt> {
        let mut repetition = Repetition::default();
        loop {
            let machine = &mut self.stepper.machine;
            if machine.interrupt.is_raised() {
                return Ok(Stop::Cut(Cut::Interrupted));
            } else if machine.calls().bytes() + so_far.output_bytes > allowance.bytes {
                return Ok(Stop::Cut(Cut::Memory));
            }
            let Some(left) = allowance.work.checked_sub(so_far.work) else { return Ok(Stop::Cut(Cut::Steps)) };
            machine.allow(left);

            let before = self.clock();
            let stopped = self.go_on(stream, STRETCH.min(left + 1), so_far, &mut repetition);
            let work = self.clock() - before;
            so_far.work += work;
            self.work += work;
            if let Some(stop) = stopped? {
                return Ok(stop);
            }
        }
    }

    /// It rises by one with each step, and with all work within a step.
    fn clock(&self) -> u64 {
        self.stepper.step().abs_diff(START) + self.stepper.machine.work()
    }

    /// Makes at least one step and at most `most`, unless the run stops.
    fn go_on(
        &mut self,
        stream: &[Value],
        most: u64,
        so_far: &mut SoFar,
        repetition: &mut Repetition,
    ) -> Result<Option<Stop>, Halt> {
        let stepper = &mut self.stepper;
        match stepper.settle()? {
            Need::Ended => Ok(Some(Stop::Final)),
            Need::Deadlock => Ok(Some(Stop::Deadlock)),
            Need::Choice => Ok(Some(Stop::Choice)),
            Need::Input => {
                repetition.decided();
                self.take_input(stream, so_far)
            }
            Need::Nothing => {
                let from = stepper.step();
                let mut repeats = stepper.run_undecided(most, repetition)?;
                if stepper.step() == from {
                    stepper.advance(None)?;
                    repeats = stepper.show_to(repetition);
                }
                Ok(repeats.then_some(Stop::Divergence))
            }
        }
    }

    fn take_input(&mut self, stream: &[Value], so_far: &mut SoFar) -> Result<Option<Stop>, Halt> {
        let interpretation = &self.stepper.algorithm.interpretation;
        let is_first = self.stepper.step() == START;
        let fits =
            |line| !interpretation.reads_lines || interpretation.read_line(self.stepper.wanted_type(), line).is_ok();
        let input = match stream.get(so_far.taken) {
            _ if is_first && interpretation.speaks_first => Value::UNIT,
            Some(input) if fits(input) => {
                so_far.taken += 1;
                input.clone()
            }
            Some(_) => return self.pending_output().map(|_| Some(Stop::Refusal)),
            None => return Ok(Some(Stop::Waiting { output: self.pending_output()? })),
        };
        let decision = Decision::Input(input);
        self.stepper.advance(Some(&decision))?;
        so_far.decisions.push(decision);
        if let Some(output) = self.stepper.stage().output() {
            so_far.output_bytes += output.weight();
            so_far.outputs.push(output.clone());
        }
        Ok(None)
    }

    /// What the run gives as it asks for an input. There is nothing before the first.
    fn pending_output(&mut self) -> Result<Option<Value>, Halt> {
        let stepper = &mut self.stepper;
        let state = State { stage: stepper.stage().clone(), control: stepper.control().clone() };
        let mut pending = Ok(None);
        options(&stepper.algorithm, &state, Scope::WITHOUT_INPUTS, &mut stepper.machine, |_, outcome, _| {
            pending = match outcome {
                Outcome::Waiting { output } => Ok(Some(output.clone())),
                Outcome::Fault(fault) => Err(Halt::Fault(Box::new(fault.clone()))),
                Outcome::Initial { .. }
                | Outcome::Internal { .. }
                | Outcome::Interaction { .. }
                | Outcome::Final { .. } => {
                    unreachable!("the state needs an input, and none is offered")
                }
            };
            ControlFlow::<()>::Continue(())
        })?;
        pending
    }
}
