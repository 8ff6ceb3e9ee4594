//! States kept within a memory budget: spread over the whole run, and denser near where the user is.

use std::collections::BTreeMap;

use super::{Position, Tree};
use crate::interpretation::Stack;
use crate::run::{Snapshot, Step, Stepper};
use crate::sort::Sort;

const MOST: usize = 768;
const BYTES: u64 = 48 << 20;
/// Kept whatever the budget says, so that going back in a large state does not start from step 0.
const FEWEST: usize = 4;
/// A state larger than this is not kept at all.
const LARGEST: u64 = 200 << 20;
/// For frames, besides those of the deepest stack. Neighbours share most of theirs.
const FRAME_BYTES: u64 = 256 << 20;
/// Work between two checkpoints, far from the target and near it.
const SPARSE: u64 = 1 << 17;
const DENSE: u64 = 1 << 8;

pub struct Checkpoints {
    start: Snapshot,
    /// Each under the oldest branch that has its state.
    kept: BTreeMap<Position, Checkpoint>,
    bytes: u64,
    frame_bytes: u64,
    is_enabled: bool,
}

struct Checkpoint {
    snapshot: Snapshot,
    bytes: u64,
    /// Of the frames that the checkpoint before it does not have.
    frame_bytes: u64,
}

/// Steps and the machine's work, on either side of a state.
pub struct Work {
    pub since_checkpoint: u64,
    pub to_target: u64,
}

impl Checkpoints {
    pub fn new(start: Snapshot) -> Checkpoints {
        Checkpoints { start, kept: BTreeMap::new(), bytes: 0, frame_bytes: 0, is_enabled: true }
    }

    pub fn disable(&mut self) {
        self.is_enabled = false;
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.kept.len()
    }

    /// The last one before `target`, so that the step into `target` is made and what it changed is known.
    pub fn before(&self, tree: &Tree, target: Position) -> &Snapshot {
        let mut below = target;
        loop {
            if let Some((_, last)) = self.kept.range(Position { step: Step::MIN, ..below }..below).next_back() {
                return &last.snapshot;
            }
            let branch = &tree.branches[below.branch];
            let Some(parent) = branch.parent else { return &self.start };
            below = Position { branch: parent, step: below.step.min(branch.fork.step) };
        }
    }

    /// Keeps the state if the work since the last one has paid for the copy, and says whether it did.
    pub fn offer(&mut self, tree: &Tree, branch: usize, stepper: &Stepper, work: Work) -> bool {
        if !self.is_enabled || work.since_checkpoint < work.to_target.clamp(DENSE, SPARSE) {
            return false;
        }
        let bytes = stepper.machine.footprint()
            + stepper.machine.printed().footprint()
            + size_of_val(stepper.visits()) as u64
            + 200;
        if bytes > LARGEST || work.since_checkpoint < work.to_target.clamp(bytes / 512, bytes * 2) {
            return false;
        }
        let here = tree.origin(Position { branch, step: stepper.step() });
        self.remove(here);
        self.kept.insert(here, Checkpoint { snapshot: stepper.snapshot(), bytes, frame_bytes: 0 });
        self.bytes += bytes;
        self.count_frames_from(here, 2);
        while self.kept.len() > MOST || self.is_too_large() && self.kept.len() > FEWEST {
            self.evict(tree, here);
        }
        true
    }

    fn remove(&mut self, position: Position) {
        if let Some(old) = self.kept.remove(&position) {
            self.bytes -= old.bytes;
            self.frame_bytes -= old.frame_bytes;
            self.count_frames_from(position, 1);
        }
    }

    /// Counts anew the frames of so many checkpoints, which have another one before them now.
    fn count_frames_from(&mut self, first: Position, count: usize) {
        let before = self.kept.range(..first).next_back();
        let mut before =
            before.map_or(&self.start, |(_, checkpoint)| &checkpoint.snapshot).stacks().cloned().collect::<Vec<_>>();
        for (_, checkpoint) in self.kept.range_mut(first..).take(count) {
            let stacks: Vec<_> = checkpoint.snapshot.stacks().cloned().collect();
            self.frame_bytes -= checkpoint.frame_bytes;
            checkpoint.frame_bytes = stacks.iter().zip(&before).map(|(calls, before)| calls.bytes_beyond(before)).sum();
            self.frame_bytes += checkpoint.frame_bytes;
            before = stacks;
        }
    }

    fn is_too_large(&self) -> bool {
        let deepest = || {
            self.kept.values().map(|checkpoint| checkpoint.snapshot.stacks().map(Stack::bytes).sum()).fold(0, u64::max)
        };
        self.bytes > BYTES || self.frame_bytes > FRAME_BYTES && self.frame_bytes > FRAME_BYTES + deepest()
    }

    /// Drops those whose loss leaves the smallest gap for their distance from `here`.
    fn evict(&mut self, tree: &Tree, here: Position) {
        let positions: Vec<Position> = self.kept.keys().copied().collect();
        let furthest = positions.iter().map(|position| position.step).max().expect("there are too many, not none");
        // Beyond this distance all count alike, which keeps them spread over the whole run.
        let horizon = furthest / 16 + 1;
        let worth = |index: usize| {
            let Position { branch, step } = positions[index];
            let on_this_branch = |other: &Position| (other.branch == branch).then_some(other.step);
            let before = positions[..index].last().and_then(on_this_branch);
            let after = positions.get(index + 1).and_then(on_this_branch);
            let own = &tree.branches[branch];
            let gap = after.unwrap_or(own.end.step.max(step)) - before.unwrap_or(own.fork.step);
            let distance = if branch == here.branch { (step - here.step).abs().min(horizon) } else { horizon * 2 };
            gap as f64 / distance as f64
        };
        let worths: Vec<f64> = (0..positions.len()).map(worth).collect();
        let mut ranked: Vec<usize> = (0..positions.len()).collect();
        ranked.order_with(|&a, &b| worths[a].total_cmp(&worths[b]));

        // Several at once spreads the cost of ranking. Neighbours are spared, as their gaps have just grown.
        let mut dropped: Vec<usize> = vec![];
        for index in ranked.into_iter().take(positions.len() / 16 + 1) {
            if dropped.iter().all(|other| other.abs_diff(index) > 1) {
                self.remove(positions[index]);
                dropped.push(index);
            }
        }
    }
}
