//! Replays a lasso, makes sure that it is a counterexample, and says why it is one. It needs no space and no automaton,
//! so it serves for a session too.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::action::Action;
use super::blame::{Fact, facts};
use super::fairness::{Debts, SubjectId, Subjects};
use super::letters::{Letter, Letters};
use super::set::Set;
use super::starvation::{Contest, Starved};
use super::truth::Word;
use crate::algorithm::{Algorithm, Property};
use crate::interpretation::Halt;
use crate::interrupt::Interrupt;
use crate::run::{Choice, Decision, Interrupted, Label, Need, Outcome, Script, Step, Stepper, Wait};
use crate::syntax::Diagnostic;

#[derive(Clone, Debug, PartialEq)]
pub struct Examination {
    /// The step at which the script stops.
    pub last: Step,
    pub ending: Ending,
    /// The first step after which the property is false, whatever follows.
    pub decided_at: Option<Step>,
    /// Together they make the property false.
    pub facts: Vec<Fact>,
    /// None if it is decided at some step, as no fairness helps then.
    pub starved: Vec<Starved>,
    /// What a deadlock waits for, or the processes that cannot move anywhere in the loop, at its start. None either.
    pub waits: Vec<Wait>,
}

/// What follows the last step.
#[derive(Clone, Debug, PartialEq)]
pub enum Ending {
    /// It has come back to the state of this step, and the steps since then repeat.
    Loop {
        start: Step,
    },
    /// The next step gives the last output.
    End,
    /// The next step needs an input, and there is none.
    NoInput,
    Deadlock,
    /// The next step faults, with this option if it has a name.
    Fault {
        choice: Option<Choice>,
        diagnostic: Diagnostic,
    },
    /// Anything.
    Open,
}

impl Ending {
    /// As JSON has it.
    pub fn name(&self) -> Option<&'static str> {
        match self {
            Ending::Loop { .. } => Some("loop"),
            Ending::End => Some("final"),
            Ending::NoInput => Some("waiting"),
            Ending::Deadlock => Some("deadlock"),
            Ending::Fault { .. } => Some("fault"),
            Ending::Open => None,
        }
    }
}

/// Why a lasso is no counterexample, as after an edit of the source.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum NoCounterexample {
    #[error("its steps cannot be made")]
    Stuck,
    #[error("its loop does not come back to where it began")]
    Unclosed,
    #[error("its loop is not fair")]
    Unfair,
    #[error("it does not break the property")]
    Unbroken,
    #[error("interrupted")]
    Interrupted,
}

impl From<Interrupted> for NoCounterexample {
    fn from(_: Interrupted) -> NoCounterexample {
        NoCounterexample::Interrupted
    }
}

/// `property` is an index in the algorithm, and `script` makes the stem and one round of the loop. If `loop_start` is
/// its last step, the run ends, deadlocks or faults there. If it is `None`, the steps alone must break the property.
/// It costs the steps times the size of the formula, and lists every option of each state of the loop.
pub fn examine(
    algorithm: &Arc<Algorithm>,
    property: usize,
    script: &Script,
    loop_start: Option<Step>,
    interrupt: &Interrupt,
) -> Result<Examination, NoCounterexample> {
    let last = script.steps;
    if last < 1 || loop_start.is_some_and(|start| !(1..=last).contains(&start)) {
        return Err(NoCounterexample::Unclosed);
    }
    let property = &algorithm.properties[property];
    let mut replay = Replay::new(algorithm, property, script, interrupt);
    while replay.stepper.step() < loop_start.unwrap_or(last) {
        replay.advance()?;
    }
    let (ending, mut starved) = match loop_start {
        None => (Ending::Open, vec![]),
        Some(start) if start == last => (replay.standstill()?, vec![]),
        Some(start) => (Ending::Loop { start }, replay.go_round(last)?),
    };

    let mut waits = match ending {
        Ending::Deadlock | Ending::Loop { .. } => replay.stepper.waits(),
        Ending::End | Ending::NoInput | Ending::Fault { .. } | Ending::Open => vec![],
    };
    waits.retain(|wait| wait.process.is_none_or(|process| !replay.contest.can_move(process)));

    let position = |step: Step| step as usize - 1;
    let whole = Word { letters: &replay.letters, spelling: &replay.spelling, loop_start: None };
    let up_to = |step| Word { spelling: &replay.spelling[..=position(step)], ..whole };
    let is_broken = |word: Word| word.surely(&property.formula, false)[0];
    let decided_at = is_broken(whole).then(|| {
        let steps: Vec<Step> = (1..=last).collect();
        steps[steps.partition_point(|&step| !is_broken(up_to(step)))]
    });
    let word = match (decided_at, &ending) {
        (Some(step), _) => up_to(step),
        (None, &Ending::Loop { start }) => Word { loop_start: Some(position(start)), ..up_to(last - 1) },
        (None, _) => Word { loop_start: loop_start.map(position), ..whole },
    };
    if !is_broken(word) {
        return Err(NoCounterexample::Unbroken);
    } else if decided_at.is_some() {
        starved.clear();
        waits.clear();
    }
    Ok(Examination { last, ending, decided_at, facts: facts(word, property, &algorithm.source), starved, waits })
}

struct Replay<'a> {
    algorithm: &'a Algorithm,
    property: &'a Property,
    stepper: Stepper,
    decisions: std::slice::Iter<'a, Decision>,
    letters: Letters,
    /// From step 1 on.
    spelling: Vec<Letter>,
    subjects: Subjects,
    contest: Contest,
}

/// The subjects that have an option in one state of the loop, and those of the option that is taken.
struct Turn {
    able: Set<SubjectId>,
    taken: Set<SubjectId>,
}

impl<'a> Replay<'a> {
    fn new(
        algorithm: &'a Arc<Algorithm>,
        property: &'a Property,
        script: &'a Script,
        interrupt: &Interrupt,
    ) -> Replay<'a> {
        let mut stepper = Stepper::new(algorithm);
        stepper.machine.interrupt = interrupt.clone();
        Replay {
            algorithm,
            property,
            stepper,
            decisions: script.decisions.iter(),
            letters: Letters::default(),
            spelling: vec![],
            subjects: Subjects::default(),
            contest: Contest::default(),
        }
    }

    fn advance(&mut self) -> Result<(), NoCounterexample> {
        let stepper = &mut self.stepper;
        if stepper.machine.interrupt.is_raised() {
            return Err(NoCounterexample::Interrupted);
        }
        let need = stepper.settle()?;
        let decision = if need == Need::Nothing { None } else { self.decisions.next() };
        match (need, decision) {
            (Need::Nothing, _)
            | (Need::Input, Some(Decision::Input(_)))
            | (Need::Choice, Some(Decision::Choice(_))) => {}
            _ => return Err(NoCounterexample::Stuck),
        }
        stepper.advance(decision).map_err(|halt| match halt {
            Halt::Interrupted => NoCounterexample::Interrupted,
            Halt::Fault(_) => NoCounterexample::Stuck,
        })?;
        if stepper.stage().has_data() {
            let control = stepper.control().clone();
            self.spelling.push(self.letters.read(self.property, &control, self.algorithm, &mut stepper.machine)?);
        } else if stepper.step() > 0 {
            return Err(NoCounterexample::Stuck);
        }
        Ok(())
    }

    fn standstill(&mut self) -> Result<Ending, NoCounterexample> {
        let mut has_option = false;
        let ending = self.stepper.try_options(|label, outcome, _| {
            has_option = true;
            ControlFlow::Break(match outcome {
                Outcome::Final { .. } => Ending::End,
                Outcome::Waiting { .. } => Ending::NoInput,
                Outcome::Fault(fault) => Ending::Fault {
                    choice: if let Label::Choice(choice) = label { Some(choice) } else { None },
                    diagnostic: fault.clone(),
                },
                Outcome::Initial { .. } | Outcome::Internal { .. } | Outcome::Interaction { .. } => {
                    return ControlFlow::Continue(());
                }
            })
        })?;
        ending.or((!has_option).then_some(Ending::Deadlock)).ok_or(NoCounterexample::Unclosed)
    }

    fn go_round(&mut self, last: Step) -> Result<Vec<Starved>, NoCounterexample> {
        let junction = self.stepper.snapshot();
        let mut turn = self.turn()?;
        let first_able = turn.able.clone();
        let mut debts = Debts::starting(first_able.clone());
        while self.stepper.step() < last {
            self.advance()?;
            let is_back = self.stepper.step() == last;
            let next = if is_back { Turn { able: first_able.clone(), taken: Set::default() } } else { self.turn()? };
            debts.step(turn.taken.iter(), &next.able, &self.subjects);
            turn = next;
        }
        if !self.stepper.is_back_at(&junction) {
            return Err(NoCounterexample::Unclosed);
        } else if !debts.owed().is_empty() {
            return Err(NoCounterexample::Unfair);
        }
        Ok(self.contest.starved(self.algorithm))
    }

    /// Lists the options of the current state.
    fn turn(&mut self) -> Result<Turn, Interrupted> {
        let Replay { algorithm, stepper, decisions, subjects, contest, .. } = self;
        let is_choice = stepper.settle()? == Need::Choice;
        let control = stepper.control().clone();
        let mut able = vec![];
        let mut taken = Set::default();
        contest.begin_state();
        stepper.try_options(|label, _, machine| {
            let action = Action::of(&control, &label, algorithm, machine);
            let own = subjects.number(&action, &[], algorithm);
            able.extend(own.iter());
            contest.offer(&action);
            let is_decided = match (&label, decisions.as_slice()) {
                (Label::Choice(choice), [Decision::Choice(next), ..]) => choice == next,
                _ => false,
            };
            if is_decided || !is_choice {
                taken = own;
                contest.take(&action);
            }
            ControlFlow::<()>::Continue(())
        })?;
        Ok(Turn { able: able.into_iter().collect(), taken })
    }
}
