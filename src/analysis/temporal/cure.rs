//! Whether marks of fairness would make a broken property hold. One that rules out a counterexample may leave others,
//! so the marks that each asks for are supposed in turn, on the same space.

use super::Verdict;
use super::fairness::Mark;
use super::hunt::{Aim, Hunt};
use super::recording::Model;
use super::starvation::Starved;
use crate::analysis::Budget;
use crate::syntax::ast::Fairness;

#[derive(Clone, Debug, PartialEq)]
pub enum Cure {
    /// The property holds with these. None can be dropped or weakened, unless finding that out took too long.
    Enough(Vec<Mark>),
    /// With these, a run that starves nobody breaks it, so no marks help.
    Futile(Vec<Mark>),
}

/// In edges, which takes under a second.
const WORK: usize = 20_000_000;
/// The least that one trial counts for, and what each option of its counterexample adds.
const WORK_A_TRIAL: usize = WORK / 100;
const WORK_AN_OPTION: usize = 30;

struct Trials<'a> {
    model: Model<'a>,
    budget: &'a Budget,
    work_left: usize,
}

/// `starved` are those of a counterexample. `None` if there are none, or if it takes too long.
pub fn cure(model: Model, starved: &[Starved], budget: &Budget) -> Option<Cure> {
    let algorithm = &model.space.algorithm;
    let mut trials = Trials { model, budget, work_left: WORK };
    let mut marks: Vec<Mark> = vec![];
    let mut starved = starved.to_vec();
    loop {
        let before = marks.clone();
        for mark in starved.iter().map(Starved::mark) {
            match marks.iter_mut().find(|known| known.contender.is_marked_with(&mark.contender, algorithm)) {
                Some(known) => known.fairness = known.fairness.max(mark.fairness),
                None => marks.push(mark),
            }
        }
        if marks == before {
            return None;
        }
        match trials.verdict_with(&marks)? {
            Verdict::Holds => return Some(Cure::Enough(trials.least(marks))),
            Verdict::Broken(other) if other.examination.starved.is_empty() => return Some(Cure::Futile(marks)),
            Verdict::Broken(other) => starved = other.examination.starved,
            Verdict::Unknown(_) => return None,
        }
    }
}

impl Trials<'_> {
    /// `None` if too little work is left.
    fn verdict_with(&mut self, marks: &[Mark]) -> Option<Verdict> {
        let Model { space, recording, .. } = self.model;
        if self.work_left < WORK_A_TRIAL.max(2 * space.transitions()) {
            return None;
        }
        let subjects = recording.subjects(marks, &space.algorithm);
        let model = Model { subjects: &subjects, ..self.model };
        let mut hunt = Hunt::new(model, Aim::AnyRun { most_work: self.work_left }, self.budget);
        let verdict = hunt.verdict();
        let steps = if let Verdict::Broken(found) = &verdict { found.script.steps as usize } else { 0 };
        let work = WORK_A_TRIAL + hunt.work + steps * model.options_a_state() * WORK_AN_OPTION;
        self.work_left = self.work_left.saturating_sub(work);
        Some(verdict)
    }

    fn are_enough(&mut self, marks: &[Mark]) -> bool {
        matches!(self.verdict_with(marks), Some(Verdict::Holds))
    }

    /// The marks are enough.
    fn least(&mut self, mut marks: Vec<Mark>) -> Vec<Mark> {
        for index in (0..marks.len()).rev() {
            let mut fewer = marks.clone();
            fewer.remove(index);
            if !fewer.is_empty() && self.are_enough(&fewer) {
                marks = fewer;
            }
        }
        for index in 0..marks.len() {
            let mut weaker = marks.clone();
            weaker[index].fairness = Fairness::Weak;
            if weaker != marks && self.are_enough(&weaker) {
                marks = weaker;
            }
        }
        marks
    }
}
