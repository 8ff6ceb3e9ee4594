//! Carries the decisions of one timeline over to an edited algorithm. `reload` keeps the result, and
//! `replay --against` the differences.

use std::sync::Arc;

use super::{Answer, AtDecision, Cursor, Position, Stopped, Timeline};
use crate::algorithm::Algorithm;
use crate::interpretation::Halt;
use crate::run::{Decision, Need, Pending, Repetition, START, Step, Stepper, Unobserved};

pub struct Carried {
    pub timeline: Timeline,
    /// For each branch that has one, its first.
    pub differences: Vec<Difference>,
    /// Where the positions that were asked for are now.
    pub positions: Vec<Position>,
}

pub struct Difference {
    pub branch: usize,
    pub what: String,
    /// The step, the state and what it does next: as recorded, and as edited.
    pub sides: [(Step, String, String); 2],
    /// Some decisions no longer apply.
    pub loses_decisions: bool,
    /// The edited run took all the steps that it was allowed, so it may yet have agreed.
    pub is_limit: bool,
}

/// `most` bounds the steps between two decisions of the edited run. By default it is generous, and grows with the
/// recorded run.
pub fn carry(
    old: &mut Timeline,
    algorithm: &Arc<Algorithm>,
    positions: &[Position],
    most: Option<Step>,
) -> Result<Carried, Halt> {
    let interrupt = old.stepper().machine.interrupt.clone();
    let mut scout = Cursor::new(old.algorithm(), &interrupt);
    let timeline = Timeline::new(algorithm, &interrupt);
    let mut carried = Carried {
        timeline,
        differences: vec![],
        positions: vec![Position { branch: 0, step: START }; positions.len()],
    };
    for branch in 0..old.tree().branches.len() {
        scout.seek(&mut old.history, Position { branch, step: START });
        carried.timeline.seek(Position { branch: 0, step: START });
        let (end, mut first, mut moved) = (old.end_of(branch).step, None, vec![]);
        let mut wanted: Vec<usize> = (0..positions.len()).filter(|&index| positions[index].branch == branch).collect();
        wanted.sort_by_key(|&index| -positions[index].step);
        loop {
            let new = &mut carried.timeline;
            let (old_from, new_from) = (scout.stepper.step(), new.step());
            scout.forward(&mut old.history, end, AtDecision::Stop, &mut Unobserved).or_halt()?;
            let (length, expected) = (scout.stepper.step() - old_from, scout.stepper.pending()?);
            // A stretch that merely stopped, or that ran into a fault, is as long in the edited run.
            let is_cut = matches!(expected, Pending::Step | Pending::Fault(_));
            let steps = if is_cut { length } else { most.unwrap_or(length.saturating_mul(20).max(200_000_000)) };
            let stopped = new.forward(new_from.saturating_add(steps), AtDecision::Stop, &mut Repetition::default());
            if stopped == Stopped::Halted(Halt::Interrupted) {
                return Err(Halt::Interrupted);
            }
            while let Some(index) = wanted.pop_if(|index| positions[*index].step <= scout.stepper.step()) {
                let offset = positions[index].step - old_from;
                moved.push((index, if offset == length { new.step() } else { new.step().min(new_from + offset) }));
            }
            let found = new.cursor.stepper.pending()?;
            let decision = scout.recorded(old.tree()).filter(|_| scout.stepper.step() < end);
            let translated =
                decision.as_ref().map(|decision| translate(decision, &scout.stepper, new.stepper(), &found));
            let outputs = [&mut scout.stepper, &mut new.cursor.stepper].map(|stepper| {
                stepper
                    .standing_output()
                    .map(|output| (stepper.need(), output.show(&stepper.algorithm.interpretation.output)))
            });
            let what = match (&translated, &outputs) {
                (_, [Some(recorded), Some(edited)]) if recorded.1 != edited.1 => Some("the output differs".into()),
                (Some(Err(cause)), _) => Some(cause.clone()),
                (_, [Some(recorded), edited]) if Some(recorded) != edited.as_ref() => {
                    Some("the recorded output does not come".into())
                }
                _ => None,
            };
            if let (None, Some(what)) = (&first, what) {
                let side = |stepper: &Stepper, next| (stepper.step(), stepper.describe(40), next);
                let edited = match stopped {
                    Stopped::Observed => "diverges".into(),
                    _ => next_move(new.stepper(), &found, None),
                };
                let sides = [
                    side(&scout.stepper, next_move(&scout.stepper, &expected, decision.as_ref())),
                    side(new.stepper(), edited),
                ];
                let is_limit = stopped == Stopped::Reached && found == Pending::Step;
                first = Some(Difference { branch, what, sides, loses_decisions: false, is_limit });
            }
            let Some(Ok(answer)) = translated else {
                first.iter_mut().for_each(|first| first.loses_decisions = translated.is_some());
                break;
            };
            let seed = match old.tree().answer(branch, scout.stepper.decisions()) {
                Some(&Answer::Random { seed }) if new.cursor.picked(seed) == answer => Some(seed),
                _ => None,
            };
            new.cursor.answer(&mut new.history, answer, seed)?;
            scout.stepper.advance(decision)?;
        }
        let here = carried.timeline.position();
        for (index, step) in moved.into_iter().chain(wanted.into_iter().map(|index| (index, here.step))) {
            carried.positions[index] = Position { step, ..here };
        }
        carried.differences.extend(first);
    }
    Ok(carried)
}

/// The same decision in the edited algorithm, or why it does not apply.
fn translate(decision: &Decision, old: &Stepper, new: &Stepper, found: &Pending) -> Result<Decision, String> {
    match (decision, found) {
        (Decision::Input(input), Pending::Input(_)) => {
            let text = input.show(&old.algorithm.interpretation.input);
            new.algorithm.interpretation.read_input(&text).map(Decision::Input)
        }
        (Decision::Choice(vertex), Pending::Choice) => {
            let (graph, name) = (&new.algorithm.graph, &old.algorithm.graph[*vertex].name);
            let option = graph[new.vertex()].successors.iter().find(|&&option| graph[option].name == *name);
            option
                .map(|&option| Decision::Choice(option))
                .ok_or_else(|| format!("the choice `{name}` is no longer offered"))
        }
        (Decision::Input(_), _) => Err("the recorded input is not asked for".into()),
        (Decision::Choice(_), _) => Err("the recorded choice does not come up".into()),
    }
}

fn next_move(stepper: &Stepper, pending: &Pending, decision: Option<&Decision>) -> String {
    let (graph, meaning) = (&stepper.algorithm.graph, &stepper.algorithm.interpretation);
    match (pending, decision) {
        (Pending::Choice, Some(Decision::Choice(vertex))) => format!("chooses {}", graph[*vertex].name),
        (Pending::Choice, _) => format!("offers {}", graph.choices(stepper.vertex())),
        (Pending::Input(Some(output)), _) => format!("outputs {}", output.brief(&meaning.output, 60)),
        (Pending::Input(None), Some(Decision::Input(input))) => format!("takes {}", input.brief(&meaning.input, 60)),
        (Pending::Input(None), _) => format!("takes a value of {}", meaning.input),
        (Pending::Fault(fault), _) => format!("faults: {}", fault.message),
        _ if stepper.need() == Need::Ended => "has ended".into(),
        _ => "is still going".into(),
    }
}
