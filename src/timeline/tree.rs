//! Everything that has been tried. A branch holds its own decisions and shares those before its fork.

use crate::algorithm::VertexId;
use crate::run::{START, Step};
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// Counted from 0 here, and from 1 wherever people see it.
    pub branch: usize,
    pub step: Step,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    pub branches: Vec<Branch>,
    /// Branches by when they were last visited.
    recency: Vec<u64>,
    clock: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    /// The oldest branch that has a decision where this one forks. It is older than this one.
    pub parent: Option<usize>,
    /// The number of its first own decision, and the step that this reached.
    pub fork: (u64, Step),
    pub segments: Vec<Segment>,
    pub children: Vec<usize>,
    pub end: End,
}

/// The furthest state visited on a branch.
#[derive(Clone, Debug, PartialEq)]
pub struct End {
    pub step: Step,
    pub digest: u32,
    pub output: Option<Value>,
    pub is_final: bool,
}

/// One decision, or a stretch of random choices.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    /// The number of decisions in the run up to and with these.
    pub through: u64,
    /// The step that the last of them reached.
    pub step: Step,
    pub answer: Answer,
    /// Of the state at `step`. A random stretch has none, and relies on whatever follows it.
    pub digest: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Input { input: Value, output: Option<Value> },
    Choice(VertexId),
    Random { seed: u64 },
}

impl Branch {
    fn new(parent: Option<usize>, fork: (u64, Step)) -> Branch {
        Branch {
            parent,
            fork,
            segments: vec![],
            children: vec![],
            end: End { step: START, digest: 0, output: None, is_final: false },
        }
    }

    pub fn decisions(&self) -> u64 {
        self.segments.last().map_or(self.fork.0, |last| last.through)
    }

    /// The segments that hold decision number `first` and those after it.
    pub fn segments_from(&self, first: u64) -> &[Segment] {
        &self.segments[self.segments.partition_point(|segment| segment.through <= first)..]
    }
}

impl Default for Tree {
    fn default() -> Tree {
        Tree { branches: vec![Branch::new(None, (0, START))], recency: vec![0], clock: 0 }
    }
}

impl Tree {
    /// A branch and its ancestors.
    fn lineage(&self, branch: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(branch), |&branch| self.branches[branch].parent)
    }

    /// The branch that holds decision number `index` of `branch`.
    pub fn holder(&self, branch: usize, index: u64) -> usize {
        self.lineage(branch).find(|&branch| self.branches[branch].fork.0 <= index).unwrap_or(0)
    }

    /// The same state, on the oldest branch that has it.
    pub fn origin(&self, position: Position) -> Position {
        let branch = self.lineage(position.branch).find(|&branch| self.branches[branch].fork.1 <= position.step);
        Position { branch: branch.unwrap_or(0), ..position }
    }

    pub fn passes_through(&self, branch: usize, position: Position) -> bool {
        self.origin(Position { branch, ..position }) == self.origin(position)
    }

    pub fn answer(&self, branch: usize, index: u64) -> Option<&Answer> {
        let holder = &self.branches[self.holder(branch, index)];
        if index >= holder.decisions() {
            None
        } else {
            holder.segments_from(index).first().map(|segment| &segment.answer)
        }
    }

    /// The whole segments of a branch's run, inherited ones first.
    pub fn segments(&self, branch: usize) -> impl DoubleEndedIterator<Item = &Segment> {
        let (mut parts, mut through) = (vec![], u64::MAX);
        for branch in self.lineage(branch).map(|branch| &self.branches[branch]) {
            parts.push(&branch.segments[..branch.segments.partition_point(|segment| segment.through <= through)]);
            through = branch.fork.0;
        }
        parts.into_iter().rev().flatten()
    }

    /// The branches that hold an answer to decision `index` of `branch`, the oldest first.
    pub fn alternatives(&self, branch: usize, index: u64) -> impl Iterator<Item = usize> {
        let holder = self.holder(branch, index);
        let oldest = self.branches[holder].parent.filter(|_| self.branches[holder].fork.0 == index).unwrap_or(holder);
        [oldest].into_iter().chain(
            self.branches[oldest].children.iter().copied().filter(move |&child| self.branches[child].fork.0 == index),
        )
    }

    /// Of the branches that take decision `index` from `holder`, the one visited last.
    pub(super) fn latest_through(&self, holder: usize, index: u64) -> usize {
        let mut all = vec![holder];
        all.extend(self.branches[holder].children.iter().filter(|&&child| self.branches[child].fork.0 > index));
        let mut next = 1;
        while let Some(&branch) = all.get(next) {
            all.extend(&self.branches[branch].children);
            next += 1;
        }
        all.into_iter().max_by_key(|&branch| self.recency[branch]).unwrap_or(holder)
    }

    pub(super) fn visit(&mut self, branch: usize) {
        self.clock += 1;
        self.recency[branch] = self.clock;
    }

    pub(super) fn fork(&mut self, parent: usize, fork: (u64, Step)) -> usize {
        let number = self.branches.len();
        self.branches[parent].children.push(number);
        self.branches.push(Branch::new(Some(parent), fork));
        self.recency.push(0);
        number
    }

    /// Drops all but the last segment, for a run that streams and has written them out.
    pub fn forget(&mut self) {
        self.branches
            .iter_mut()
            .for_each(|branch| drop(branch.segments.drain(..branch.segments.len().saturating_sub(1))));
    }
}
