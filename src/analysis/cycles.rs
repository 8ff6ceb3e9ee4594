//! Strongly connected components and divergence, with no recursion, as a chain may have millions of states.

use std::collections::VecDeque;

use hashbrown::HashMap;

use super::Space;

const DONE: u32 = u32::MAX;

/// Tarjan's algorithm, with one number a state as in David Pearce, *A space-efficient algorithm for finding strongly
/// connected components* (2016). Gives each component after all that it leads to, and says whether it has a cycle.
pub fn components(space: &Space, includes: impl Fn(u32) -> bool, mut found: impl FnMut(&[u32], bool)) {
    let mut low: Vec<u32> = (0..space.len()).map(|state| if includes(state) { 0 } else { DONE }).collect();
    // A state, its own number, and how many of its successors have been looked at.
    let mut path: Vec<(u32, u32, u32)> = vec![];
    let (mut unplaced, mut count) = (vec![], 0);
    for root in 0..space.len() {
        let mut next = Some(root).filter(|&root| low[root as usize] == 0);
        loop {
            if let Some(state) = next.take() {
                count += 1;
                low[state as usize] = count;
                path.push((state, count, 0));
            }
            let Some((state, number, seen)) = path.last_mut() else { break };
            let (state, number, successors) = (*state, *number, space.successors(*state));
            for &successor in &successors[*seen as usize..] {
                if low[successor as usize] == 0 {
                    next = Some(successor);
                    break;
                }
                low[state as usize] = low[state as usize].min(low[successor as usize]);
                *seen += 1;
            }
            if next.is_some() {
                continue;
            }
            path.pop();
            unplaced.push(state);
            if low[state as usize] == number {
                let size = unplaced.iter().rev().take_while(|&&member| low[member as usize] >= number).count();
                let component = &unplaced[unplaced.len() - size..];
                found(component, size > 1 || successors.contains(&state));
                unplaced.drain(unplaced.len() - size..).for_each(|member| low[member as usize] = DONE);
            }
        }
    }
}

/// The nearest state on a cycle of internal states. A cycle through an interaction is no divergence.
pub fn divergent_state(space: &Space) -> Option<u32> {
    let mut nearest = None::<u32>;
    components(
        space,
        |state| space.is_internal(state),
        |members, is_cycle| {
            if is_cycle {
                nearest = members.iter().copied().chain(nearest).min();
            }
        },
    );
    nearest
}

/// A shortest cycle of internal states from `start`, which comes last and not first.
pub fn cycle_from(space: &Space, start: u32) -> Vec<u32> {
    let (mut came_from, mut queue) = (HashMap::new(), VecDeque::from([start]));
    while let Some(state) = queue.pop_front().filter(|_| !came_from.contains_key(&start)) {
        for &next in space.successors(state).iter().filter(|&&next| space.is_internal(next)) {
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                state
            });
        }
    }
    let mut cycle: Vec<u32> =
        std::iter::successors(Some(start), |state| came_from.get(state).copied().filter(|&up| up != start)).collect();
    cycle.reverse();
    cycle
}
