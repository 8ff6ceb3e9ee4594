//! Which states of a session a page holds. They are its frames, numbered branch after branch.

use std::ops::Range;

use crate::run::Step;
use crate::sort::Sort;
use crate::timeline::{Branch, Position, Tree};

/// On all branches together, besides the first state.
pub const MOST_STEPS: Step = 20_000;

/// What the user asks for. Both ends are included.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub from: Step,
    pub to: Step,
    pub most_steps: Step,
}

pub struct Selection {
    /// By branch, those that it does not inherit.
    pub(super) own_steps: Vec<Range<Step>>,
    first_frames: Vec<usize>,
    /// The steps of the part that there is no room for.
    pub left_out: Step,
}

fn length(steps: &Range<Step>) -> Step {
    (steps.end - steps.start).max(0)
}

impl Selection {
    /// Where not all fit, each branch gets the same room for its first steps, so that none is lost. `None` if the part
    /// has no state.
    pub fn of(tree: &Tree, part: Part) -> Option<Selection> {
        let in_part = |branch: &Branch| {
            let start = branch.fork.step.max(part.from).max(0);
            start..(branch.end.step.min(part.to) + 1).max(start)
        };
        let mut own_steps: Vec<Range<Step>> = tree.branches.iter().map(in_part).collect();
        let wanted: Step = own_steps.iter().map(length).sum();

        let mut shortest_first: Vec<&mut Range<Step>> = own_steps.iter_mut().collect();
        shortest_first.order_by(|steps| length(steps));
        let mut room = part.most_steps + 1;
        for (waiting, steps) in (1..=shortest_first.len() as Step).rev().zip(shortest_first) {
            steps.end = steps.start + length(steps).min((room + waiting - 1) / waiting);
            room -= length(steps);
        }

        let mut frames = 0;
        let first_frame = |steps: &Range<Step>| {
            let first = frames;
            frames += length(steps) as usize;
            first
        };
        let first_frames = own_steps.iter().map(first_frame).collect();
        (frames > 0).then(|| Selection { own_steps, first_frames, left_out: wanted - frames as Step })
    }

    /// The frames, less one.
    pub fn steps(&self) -> Step {
        self.own_steps.iter().map(length).sum::<Step>() - 1
    }

    /// In the order of the frames.
    pub(super) fn positions(&self) -> impl Iterator<Item = Position> {
        let branches = self.own_steps.iter().enumerate();
        branches.flat_map(|(branch, steps)| steps.clone().map(move |step| Position { branch, step }))
    }

    pub(super) fn first_frame(&self, branch: usize) -> usize {
        self.first_frames[branch]
    }

    /// The position must be on the oldest branch that has its state.
    pub(super) fn frame_of(&self, position: Position) -> Option<usize> {
        let steps = &self.own_steps[position.branch];
        let offset = steps.contains(&position.step).then(|| position.step - steps.start)?;
        Some(self.first_frames[position.branch] + offset as usize)
    }

    /// Whether the page has a step that is the branch's own.
    pub(super) fn shows(&self, branch: usize) -> bool {
        !self.own_steps[branch].is_empty()
    }

    /// The lowest step and the highest.
    pub(super) fn span(&self) -> (Step, Step) {
        let shown = || self.own_steps.iter().filter(|steps| !steps.is_empty());
        let lowest = shown().map(|steps| steps.start).min();
        lowest.zip(shown().map(|steps| steps.end - 1).max()).expect("a selection has a state")
    }
}
