//! The run set on one input stream. Runs are counted as paths through the states, and listed only on request.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::Arc;

use dashu_int::UBig;

use super::cycles::{components, divergent_state};
use super::{Budget, Inputs, Kind, Space};
use crate::algorithm::Algorithm;
use crate::run::Step;
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    Early,
    Final,
    Waiting,
}

impl Ending {
    pub fn name(self) -> &'static str {
        ["early", "final", "waiting"][self as usize]
    }
}

/// The runs that give the same outputs and end in the same way.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Runs {
    pub outputs: Vec<Value>,
    pub ending: Ending,
    pub shortest: Step,
    /// Their number and the longest. `None` when they are infinitely many.
    pub finite: Option<(UBig, Step)>,
}

pub struct RunSet {
    pub space: Space,
    pub results: Vec<Runs>,
    pub may_diverge: bool,
}

/// `stream` is not empty.
pub fn runs(algorithm: &Arc<Algorithm>, stream: &[Value], is_computational: bool, budget: &Budget) -> RunSet {
    let mut space = Space::new(algorithm, Inputs::Stream(stream.to_vec()), is_computational, budget);
    space.search(|_, _, _, _| false);
    let size = space.len() as usize;
    let (mut order, mut is_infinite) = (Vec::with_capacity(size), vec![false; size]);
    components(
        &space,
        |_| true,
        |members, is_cycle| {
            members.iter().for_each(|&member| is_infinite[member as usize] = is_cycle);
            order.extend(members);
        },
    );
    let mut shortest = vec![u32::MAX; size];
    shortest[..space.roots as usize].fill(0);
    for state in 0..space.len() {
        let further = shortest[state as usize].saturating_add(1);
        space.successors(state).iter().for_each(|&next| shortest[next as usize] = shortest[next as usize].min(further));
    }
    // Only states that have been reached and not yet passed on hold a count, as counts can be very long numbers.
    let mut counts = hashbrown::HashMap::<u32, (UBig, Step)>::from([(0, (UBig::ONE, 0))]);
    let mut results = vec![];
    for &state in order.iter().rev() {
        let finite = counts.remove(&state).filter(|_| !is_infinite[state as usize]);
        for &next in space.successors(state) {
            is_infinite[next as usize] |= is_infinite[state as usize];
            if let Some((count, longest)) = &finite {
                let entry = counts.entry(next).or_default();
                entry.0 += count;
                entry.1 = entry.1.max(longest + 1);
            }
        }
        if space.is_end(state) && shortest[state as usize] != u32::MAX {
            let outputs = space.history(state);
            let (ending, uncounted) = match space.kind(state) {
                Kind::Waiting { .. } => (Ending::Waiting, 1),
                _ if outputs.len() < stream.len() => (Ending::Early, 0),
                _ => (Ending::Final, 0),
            };
            let finite = finite.map(|(count, longest)| (count, longest - uncounted));
            results.push(Runs { outputs, ending, shortest: Step::from(shortest[state as usize]) - uncounted, finite });
        }
    }
    results.sort();
    RunSet { may_diverge: divergent_state(&space).is_some(), space, results }
}

impl RunSet {
    /// The `count` shortest runs that end, as paths. A waiting run's path stops at `outp`.
    pub fn shortest(&self, count: usize) -> Vec<Vec<u32>> {
        let (space, to_end) = (&self.space, self.distances());
        let is_waiting = |state| matches!(space.kind(state), Kind::Waiting { .. });
        // Best first, with the exact distance as the estimate, and the deeper of two equals first: no step is wasted.
        let mut nodes: Vec<(u32, usize)> = vec![(0, usize::MAX)];
        let mut heap = BinaryHeap::from_iter(
            to_end.first().copied().flatten().map(|length| (Reverse(length), 0u32, Reverse(0usize))),
        );
        let mut paths = vec![];
        while let Some((_, depth, Reverse(node))) = heap.pop().filter(|_| paths.len() < count) {
            let state = nodes[node].0;
            if space.is_end(state) {
                let back = std::iter::successors(Some(nodes[node]), |node| nodes.get(node.1).copied());
                paths.push(
                    back.map(|node| node.0)
                        .filter(|&state| !is_waiting(state))
                        .collect::<Vec<_>>()
                        .into_iter()
                        .rev()
                        .collect(),
                );
            }
            for &next in space.successors(state) {
                if let Some(rest) = to_end[next as usize] {
                    heap.push((Reverse(depth + 1 + rest), depth + 1, Reverse(nodes.len())));
                    nodes.push((next, node));
                }
            }
        }
        paths
    }

    /// For each state, one more than the fewest counted steps to an end.
    fn distances(&self) -> Vec<Option<u32>> {
        let space = &self.space;
        let mut back: Vec<(u32, u32)> =
            (0..space.len()).flat_map(|from| space.successors(from).iter().map(move |&to| (to, from))).collect();
        back.sort_unstable();
        let (mut distances, mut queue) = (vec![None; space.len() as usize], VecDeque::new());
        for state in (0..space.len()).filter(|&state| space.is_end(state)) {
            let is_final = matches!(space.kind(state), Kind::Final { .. });
            distances[state as usize] = Some(u32::from(is_final));
            if is_final { queue.push_back(state) } else { queue.push_front(state) }
        }
        while let Some(state) = queue.pop_front() {
            for &(_, from) in
                back[back.partition_point(|edge| edge.0 < state)..].iter().take_while(|edge| edge.0 == state)
            {
                if distances[from as usize].is_none() {
                    distances[from as usize] = distances[state as usize].map(|distance| distance + 1);
                    queue.push_back(from);
                }
            }
        }
        distances
    }
}
