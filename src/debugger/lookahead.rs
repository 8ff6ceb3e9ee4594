//! `outcomes` and `find`: searches from the current state.

use std::sync::Arc;

use super::scope::Reading;
use super::{Debugger, Event, Lookahead, Notice, Refusal, odds_after};
use crate::algorithm::Algorithm;
use crate::analysis::{self, Budget, Cut, Goal, Outcome};
use crate::interpretation::Halt;
use crate::run::{Decision, Need, START, Snapshot, Stepper};
use crate::timeline::Stopped;
use crate::value::{Type, Value};

/// Of the options of a choice, this many are listed, previewed and looked ahead from.
pub const LISTED_CHOICES: usize = 200;
/// An input type with at most this many values is offered value by value.
pub const LISTED_INPUTS: usize = 12;
/// Of each kind, in a reply to `outcomes`.
const LISTED_OUTPUTS: usize = 12;

/// For `find`, and for all answers of `outcomes` together, unless the settings say otherwise.
const USUAL_STATES: usize = 8_000_000;
const LEAST_STATES_FOR_AN_ANSWER: usize = 200_000;

/// The answers to the pending decision, in the order in which a user sees them. There are none for a large input type.
pub fn listed_answers(stepper: &Stepper) -> Vec<Decision> {
    match stepper.need() {
        Need::Choice => stepper.choices().first(LISTED_CHOICES).into_iter().map(Decision::Choice).collect(),
        Need::Input => {
            let ty = stepper.wanted_type();
            let is_line = stepper.algorithm.interpretation.reads_lines && stepper.step() > START;
            let input = |value: Value| if is_line { Value::string(&value.show(ty)) } else { value };
            ty.values(LISTED_INPUTS).into_iter().flatten().map(input).map(Decision::Input).collect()
        }
        Need::Nothing | Need::Ended | Need::Deadlock => vec![],
    }
}

/// What one answer can still lead to.
#[derive(Clone, Debug, PartialEq)]
pub struct Forecast {
    /// `None` for going on from a state that lists no answers.
    pub answer: Option<Decision>,
    /// Steps count from the state before the answer. Its lists of outputs are cut short, as they can have millions.
    pub outcome: Outcome,
    pub unlisted_last_outputs: usize,
    pub unlisted_other_outputs: usize,
}

impl Forecast {
    /// Lists up to `most_outputs` of each kind. This needs no debugger, so another thread can do it.
    pub fn search(
        algorithm: &Arc<Algorithm>,
        from: &Snapshot,
        answer: Option<Decision>,
        budget: &Budget,
        most_outputs: usize,
    ) -> Forecast {
        let mut outcome = outcome_after(algorithm, from, answer.as_ref(), budget);
        let [unlisted_last_outputs, unlisted_other_outputs] = [&mut outcome.last_outputs, &mut outcome.other_outputs]
            .map(|outputs| {
                let unlisted = outputs.len().saturating_sub(most_outputs);
                outputs.truncate(most_outputs);
                outputs.shrink_to_fit();
                unlisted
            });
        Forecast { answer, outcome, unlisted_last_outputs, unlisted_other_outputs }
    }
}

fn outcome_after(algorithm: &Arc<Algorithm>, from: &Snapshot, answer: Option<&Decision>, budget: &Budget) -> Outcome {
    let mut stepper = Stepper::new(algorithm);
    stepper.restore(from);
    stepper.machine.interrupt = budget.interrupt.clone();
    if answer.is_some() {
        match stepper.advance(answer) {
            Ok(()) => {}
            Err(Halt::Interrupted) => return Outcome { cut: Some(Cut::Interrupted), ..Outcome::default() },
            Err(Halt::Fault(_)) => return Outcome { may_fault: true, ..Outcome::default() },
        }
    }
    let made = stepper.step() - from.step();
    let outcome = analysis::outcome(&stepper, budget);
    Outcome {
        to_end: outcome.to_end.map(|steps| steps + made),
        to_input: outcome.to_input.map(|steps| steps + made),
        ..outcome
    }
}

impl Debugger {
    fn budget(&self, usual_states: usize) -> Budget {
        Budget { states: self.settings.max_states.unwrap_or(usual_states), ..Budget::new(&self.interrupt()) }
    }

    pub(super) fn tell_outcomes(&mut self, kind: Lookahead) -> Result<(), Refusal> {
        let algorithm = self.algorithm();
        let stepper = self.stepper();
        let inputs = algorithm.interpretation.input.cardinality();
        if stepper.need() == Need::Ended {
            return Err(Refusal::NothingAhead);
        } else if stepper.step() == START && inputs.is_none_or(|count| count > analysis::MOST_INPUTS as u128) {
            return Err(Refusal::TooManyFirstInputs);
        }

        let mut answers: Vec<Option<Decision>> = listed_answers(stepper).into_iter().map(Some).collect();
        if answers.is_empty() {
            answers.push(None);
        }
        let budget = self.budget((USUAL_STATES / answers.len()).max(LEAST_STATES_FOR_AN_ANSWER));
        let snapshot = stepper.snapshot();
        let search = |answer| Forecast::search(&algorithm, &snapshot, answer, &budget, LISTED_OUTPUTS);
        let with_odds = |answer: Option<Decision>| {
            let prospects = odds_after(&algorithm, &snapshot, answer.as_ref(), &budget, LISTED_OUTPUTS);
            (answer, prospects)
        };
        self.tell(match kind {
            Lookahead::Outcomes => Event::Outcomes(answers.into_iter().map(search).collect()),
            Lookahead::Odds => Event::Odds(answers.into_iter().map(with_odds).collect()),
        });
        self.interrupt().clear();
        self.tell_unlisted_choices(LISTED_CHOICES);
        Ok(())
    }

    pub(super) fn find(&mut self, text: String) -> Result<(), Refusal> {
        let readings = self.compile(&text, Some(&Type::Bool), None)?.readings.into_iter();
        let goal = |Reading { place, expression }| Goal { place, condition: Some(expression), fault: None };
        let mut goals: Vec<Goal> = readings.map(goal).collect();
        let found = analysis::find(self.stepper(), &mut goals, &self.budget(USUAL_STATES));
        self.interrupt().clear();
        if let Some(fault) = goals.into_iter().find_map(|goal| goal.fault) {
            self.notify(Notice::GoalFaults { goal: text, fault });
        }
        let script = found.map_err(Refusal::NotFound)?;
        match self.session.timeline.perform(&script) {
            Ok(()) => self.tell(Event::Found { steps_on: script.steps }),
            Err(halt) => self.tell_if_interrupted(&Stopped::Halted(halt)),
        }
        Ok(())
    }
}
