//! Strongly connected components and divergence, with no recursion, as a chain may have millions of states.

use std::collections::VecDeque;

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
    // The first state of a cycle has a step into it from one that is no earlier. Mostly there is no such step, or the
    // first state that has one lies on a short cycle, and then the components are not needed.
    let mut first = None;
    for state in (0..space.len()).filter(|&state| space.is_internal(state)) {
        let earlier =
            space.successors(state).iter().filter(|&&next| next <= state && first.is_none_or(|first| next < first));
        first = earlier.copied().filter(|&next| space.is_internal(next)).min().or(first);
    }
    if first.is_none_or(|first| cycle_from(space, first, GLANCE).is_some()) {
        return first;
    }
    let mut nearest = None::<u32>;
    let found = |members: &[u32], is_cycle| {
        if is_cycle {
            nearest = members.iter().copied().chain(nearest).min();
        }
    };
    components(space, |state| space.is_internal(state), found);
    nearest
}

/// States to look at for a short cycle.
const GLANCE: usize = 20_000;

/// A shortest cycle of internal states from `start`, which comes last and not first, if one shows within `most` states.
pub fn cycle_from(space: &Space, start: u32, most: usize) -> Option<Vec<u32>> {
    // Zeroed memory costs nothing until it is touched, so 0 stands for a state that has not been reached.
    let (mut came_from, mut queue) = (vec![0u32; space.len() as usize], VecDeque::from([start]));
    for _ in 0..most {
        let state = queue.pop_front()?;
        for &next in space.successors(state) {
            if next == start {
                let back = std::iter::successors(Some(state), |&state| came_from[state as usize].checked_sub(1));
                let mut cycle: Vec<u32> = [start].into_iter().chain(back.take_while(|&state| state != start)).collect();
                cycle.reverse();
                return Some(cycle);
            } else if came_from[next as usize] == 0 && space.is_internal(next) {
                came_from[next as usize] = state + 1;
                queue.push_back(next);
            }
        }
    }
    None
}
