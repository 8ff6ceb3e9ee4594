//! Who makes the decisions of a motion that goes forwards.

use std::sync::Arc;

use super::errand::Supply;
use super::lasso::{Lasso, MOST_LOOPED_STEPS};
use crate::interpretation::{Halt, ProcessId};
use crate::run::{Decision, Need, Observer, Step};
use crate::timeline::{AtDecision, Stopped, Timeline};

pub(super) enum Guide {
    /// The answers that the branch has.
    Record,
    /// The same, and then the inputs that have been supplied.
    Supply(Arc<Supply>),
    /// Those of a counterexample, round and round. The run must be on it.
    Loop(Arc<Lasso>),
    /// Only this process moves, whatever the branch has. Its own options are decided by the branch, if at all.
    Process(ProcessId),
}

impl Guide {
    /// `Stopped::Open` says that the guide has no answer.
    pub fn forward(&self, timeline: &mut Timeline, until: Step, observer: &mut impl Observer) -> Stopped {
        match self {
            Guide::Record => timeline.forward(until, AtDecision::Follow, observer),
            Guide::Supply(supply) => follow_supply(timeline, supply, until, observer),
            Guide::Loop(lasso) => follow_lasso(timeline, lasso, until, observer),
            Guide::Process(process) => {
                let mut stopped = Stopped::Reached;
                while stopped == Stopped::Reached && timeline.step() < until {
                    stopped = move_one(timeline, *process, observer);
                }
                stopped
            }
        }
    }
}

/// An input that does not fit is left open.
fn follow_supply(timeline: &mut Timeline, supply: &Supply, until: Step, observer: &mut impl Observer) -> Stopped {
    let mut texts = supply.rest(timeline).iter();
    loop {
        let stopped = timeline.forward(until, AtDecision::Follow, observer);
        let is_wanted = stopped == Stopped::Open && timeline.stepper().need() == Need::Input;
        let Some(Ok(input)) = texts.next().filter(|_| is_wanted).map(|text| timeline.stepper().read_input(text)) else {
            return stopped;
        };
        observer.decided();
        let stopped = decide(timeline, Decision::Input(input), observer);
        if stopped != Stopped::Reached {
            return stopped;
        }
    }
}

fn follow_lasso(timeline: &mut Timeline, lasso: &Lasso, until: Step, observer: &mut impl Observer) -> Stopped {
    let furthest = timeline.step().max(lasso.script.steps) + MOST_LOOPED_STEPS;
    loop {
        let stopped = timeline.forward(until, AtDecision::Stop, observer);
        let is_wanted = stopped == Stopped::Open && timeline.step() < furthest;
        let Some((_, decision)) = lasso.decision(timeline.stepper().decisions()).filter(|_| is_wanted) else {
            return stopped;
        };
        observer.decided();
        let stopped = decide(timeline, decision.clone(), observer);
        if stopped != Stopped::Reached {
            return stopped;
        }
    }
}

/// Makes the step that a decision opens, and shows `observer` where that leads.
pub(super) fn decide(timeline: &mut Timeline, decision: Decision, observer: &mut impl Observer) -> Stopped {
    match timeline.answer(decision) {
        Err(halt) => Stopped::Halted(halt),
        Ok(()) if timeline.cursor.stepper.show_to(observer) => Stopped::Observed,
        Ok(()) => Stopped::Reached,
    }
}

/// The observer is told of no decision, so a process that goes round by itself counts as a repetition.
fn move_one(timeline: &mut Timeline, process: ProcessId, observer: &mut impl Observer) -> Stopped {
    let stepper = timeline.stepper();
    if stepper.machine.has_ended(process) {
        return Stopped::Open;
    }
    let options = stepper.choices().of_process(process, 2);
    if stepper.machine.is_spent() {
        return Stopped::Halted(Halt::Interrupted);
    }
    let is_own = |decision: &Decision| matches!(decision, Decision::Choice(choice) if choice.process(&stepper.algorithm) == Some(process));
    let decision = match options.as_deref() {
        Some([_]) if stepper.need() == Need::Nothing => {
            return timeline.forward(timeline.step() + 1, AtDecision::Stop, observer);
        }
        Some([only]) => Some(Decision::Choice(only.clone())),
        Some(_) | None => timeline.recorded().filter(is_own),
    };
    decision.map_or(Stopped::Open, |decision| decide(timeline, decision, observer))
}
