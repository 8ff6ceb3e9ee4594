//! Steps and branches as rows, for `trace`, `branches`, a traced run and the TUI.

use std::ops::RangeInclusive;

use super::{Debugger, Move, Refusal};
use crate::interpretation::{Binding, Halt};
use crate::run::{Control, Label, LastStep, START, Stage, Step, Stepper};
use crate::timeline::{Answer, Cursor, Position};
use crate::value::{Change, Value};

const MOST_TRACE_ROWS: Step = 1_000_000;

/// Deeper forks are listed at this depth.
const DEEPEST_FORK: usize = 12;

/// What one step or several did to the data.
#[derive(Clone, Debug, PartialEq)]
pub enum DataChange {
    /// The value of every field, where there is no old data to compare it with.
    Whole(Vec<Binding>),
    Parts(Vec<Change>),
}

impl DataChange {
    pub fn is_empty(&self) -> bool {
        match self {
            DataChange::Whole(data) => data.is_empty(),
            DataChange::Parts(changes) => changes.is_empty(),
        }
    }
}

/// A predicate step.
#[derive(Clone, Debug, PartialEq)]
pub struct Test {
    pub predicate: Control,
    pub answer: bool,
}

impl Test {
    pub(super) fn of(step: &LastStep) -> Option<Test> {
        let Label::Answer(answer) = step.label else { return None };
        Some(Test { predicate: step.from.clone(), answer })
    }
}

/// A state, and the step that led to it. It shares values with the run, so keep its wording rather than the row.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub step: Step,
    pub computational_step: Step,
    /// `None` for step 0.
    pub last_step: Option<LastStep>,
    /// With the input and the output of the state.
    pub stage: Stage,
    pub data: DataChange,
    /// Set if the step is that of a process.
    pub made: Option<Move>,
}

impl Row {
    /// `stepper` has just made the step. If it has tried another since, the row shows no changes.
    pub fn of(stepper: &Stepper) -> Row {
        let last_step = stepper.last_step().cloned();
        let is_test = last_step.as_ref().is_some_and(LastStep::is_test);
        let data = if stepper.step() == 1 {
            let interpretation = &stepper.algorithm.interpretation;
            let mut bindings = stepper.bindings().unwrap_or_default();
            bindings.retain(|binding| !interpretation.layout.is_key_of_process(binding.field));
            DataChange::Whole(bindings)
        } else if *stepper.stage() == Stage::Internal && !is_test {
            DataChange::Parts(stepper.changes().unwrap_or_default())
        } else {
            DataChange::Parts(vec![])
        };
        Row {
            step: stepper.step(),
            computational_step: stepper.computational_steps(),
            last_step,
            stage: stepper.stage().clone(),
            data,
            made: Move::last(stepper),
        }
    }

    /// Whether a computational step conceals it.
    pub fn is_test(&self) -> bool {
        self.last_step.as_ref().is_some_and(LastStep::is_test)
    }

    /// Whether it took a choice or an input.
    pub fn is_decision(&self) -> bool {
        self.stage.input().is_some() || matches!(self.last_step, Some(LastStep { label: Label::Choice(_), .. }))
    }
}

/// A branch, in a listing of the tree.
#[derive(Clone, Debug, PartialEq)]
pub struct BranchRow {
    pub end: Position,
    /// The way down from the first branch to this one, for which it is empty. Levels too deep to show are left out.
    pub lineage: Vec<Sibling>,
    /// The first answer that is its own. `None` before the run has begun.
    pub first_answer: Option<Answer>,
    /// The step that this answer reached.
    pub fork_step: Step,
    /// Set if the run has ended.
    pub final_output: Option<Value>,
}

/// Where a branch is listed among those that fork from the same one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sibling {
    Earlier,
    Last,
}

impl Debugger {
    /// A second cursor, to read other states with while the run stays where it is. A reload makes it useless.
    pub fn scout(&self) -> Cursor {
        Cursor::new(self.timeline().algorithm(), &self.interrupt())
    }

    /// Moves `scout` to a visited step of the current branch. Steps asked for in order cost one step each.
    pub fn send_scout(&mut self, scout: &mut Cursor, step: Step) -> Result<(), Halt> {
        let target = Position { step, ..self.timeline().position() };
        scout.seek(&mut self.session.timeline.history, target).or_halt()?;
        Ok(())
    }

    /// The row of a visited step of the current branch, at the cost of `send_scout`.
    pub fn row(&mut self, scout: &mut Cursor, step: Step) -> Result<Row, Halt> {
        self.send_scout(scout, step)?;
        Ok(Row::of(&scout.stepper))
    }

    /// The last `count` steps up to this one, or as many as there are.
    pub(super) fn last_steps(&self, count: Step) -> Result<RangeInclusive<Step>, Refusal> {
        let last = self.timeline().step();
        if count.min(last) > MOST_TRACE_ROWS {
            return Err(Refusal::TraceTooLong);
        }
        Ok((last + 1 - count).max(0)..=last)
    }

    /// Each branch after the one that it forks from.
    pub fn branch_rows(&self) -> Vec<BranchRow> {
        let mut rows = vec![];
        let mut unlisted: Vec<(usize, Vec<Sibling>)> = vec![(0, vec![])];
        while let Some((index, lineage)) = unlisted.pop() {
            let branch = &self.timeline().tree().branches[index];
            let above = &lineage[..lineage.len().min(DEEPEST_FORK)];
            for child in branch.children.iter().rev() {
                let sibling = if branch.children.last() == Some(child) { Sibling::Last } else { Sibling::Earlier };
                unlisted.push((*child, [above, &[sibling]].concat()));
            }
            let first_segment = branch.segments.first().filter(|_| branch.end.step > START);
            rows.push(BranchRow {
                end: self.timeline().end_of(index),
                lineage,
                first_answer: first_segment.map(|segment| segment.answer.clone()),
                // The first branch forks from nothing, and its first input reaches step 0.
                fork_step: branch.fork.step.max(0),
                final_output: branch.end.output.clone().filter(|_| branch.end.is_final),
            });
        }
        rows
    }
}
