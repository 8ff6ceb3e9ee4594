//! States kept within a memory budget: spread over the whole run, and denser near where the user is.

use std::collections::BTreeMap;

use super::{Position, Tree};
use crate::run::{Snapshot, Step, Stepper};

const MOST: usize = 768;
const BYTES: u64 = 48 << 20;
/// Kept whatever the budget says, so that going back in a large state does not start from step 0.
const FEWEST: usize = 4;
/// A state larger than this is not kept at all.
const LARGEST: u64 = 200 << 20;
/// Work between two checkpoints, far from the target and near it.
const SPARSE: u64 = 1 << 17;
const DENSE: u64 = 1 << 8;

pub struct Checkpoints {
    start: Snapshot,
    /// By the oldest branch that has the state, and by step; with their sizes.
    kept: BTreeMap<(usize, Step), (Snapshot, u64)>,
    bytes: u64,
    enabled: bool,
}

impl Checkpoints {
    pub fn new(start: Snapshot) -> Checkpoints {
        Checkpoints { start, kept: BTreeMap::new(), bytes: 0, enabled: true }
    }

    pub fn disable(&mut self) {
        self.enabled = false;
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.kept.len()
    }

    /// The last one before `target`, so that the step into `target` is made and what it changed is known.
    pub fn before(&self, tree: &Tree, target: Position) -> &Snapshot {
        let (mut branch, mut below) = (Some(target.branch), target.step);
        while let Some(number) = branch {
            if let Some((_, (snapshot, _))) = self.kept.range((number, Step::MIN)..(number, below)).next_back() {
                return snapshot;
            }
            (branch, below) = (tree.branches[number].parent, below.min(tree.branches[number].fork.1));
        }
        &self.start
    }

    /// Keeps the state if the work since the last one has paid for the copy. `ahead` is the work left to the target.
    pub fn offer(&mut self, tree: &Tree, branch: usize, stepper: &Stepper, since: u64, ahead: u64) -> bool {
        if !self.enabled || since < ahead.clamp(DENSE, SPARSE) {
            return false;
        }
        let bytes = stepper.machine.footprint() + 8 * stepper.visits().len() as u64 + 200;
        if bytes > LARGEST || since < ahead.clamp(bytes / 512, bytes * 2) {
            return false;
        }
        let here = tree.origin(Position { branch, step: stepper.step() });
        let replaced = self.kept.insert((here.branch, here.step), (stepper.snapshot(), bytes));
        self.bytes = self.bytes + bytes - replaced.map_or(0, |old| old.1);
        while self.kept.len() > MOST || self.bytes > BYTES && self.kept.len() > FEWEST {
            self.evict(tree, here);
        }
        true
    }

    /// Drops those whose loss leaves the smallest gap for their distance from `here`.
    fn evict(&mut self, tree: &Tree, here: Position) {
        let keys: Vec<(usize, Step)> = self.kept.keys().copied().collect();
        let horizon = keys.iter().map(|key| key.1).max().unwrap_or(0) / 16 + 1;
        let worth = |index: usize| {
            let ((branch, step), own) = (keys[index], &tree.branches[keys[index].0]);
            let neighbour =
                |at: Option<usize>| at.and_then(|at| keys.get(at)).filter(|key| key.0 == branch).map(|key| key.1);
            let gap = neighbour(Some(index + 1)).unwrap_or(own.end.step.max(step))
                - neighbour(index.checked_sub(1)).unwrap_or(own.fork.1);
            let distance = if branch == here.branch { (step - here.step).abs().min(horizon) } else { horizon * 2 };
            gap as f64 / distance as f64
        };
        let mut ranked: Vec<(f64, usize)> = (0..keys.len()).map(|index| (worth(index), index)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Several at once spreads the cost of ranking. Neighbours are spared, as their gaps have just grown.
        let mut dropped: Vec<usize> = vec![];
        for (_, index) in ranked.into_iter().take(keys.len() / 16 + 1) {
            if dropped.iter().all(|other| other.abs_diff(index) > 1) {
                self.bytes -= self.kept.remove(&keys[index]).map_or(0, |old| old.1);
                dropped.push(index);
            }
        }
    }
}
