//! The strongly connected components of a space, and divergence.

use std::collections::VecDeque;
use std::convert::Infallible;

use typed_index_collections::TiVec;

use super::tarjan::{Digraph, Tarjan};
use super::{Space, StateId};

/// States that can all reach each other.
pub struct Component<'a> {
    pub members: &'a [StateId],
    /// A single state has one only if it steps to itself.
    pub has_cycle: bool,
}

impl Digraph for Space {
    type Node = StateId;
    type Cursor = u32;
    type Stop = Infallible;

    #[inline(always)]
    fn find_successor(
        &self,
        state: StateId,
        seen: &mut u32,
        mut is_wanted: impl FnMut(StateId) -> bool,
    ) -> Result<Option<StateId>, Infallible> {
        for &successor in &self.successors(state)[*seen as usize..] {
            if is_wanted(successor) {
                return Ok(Some(successor));
            }
            *seen += 1;
        }
        Ok(None)
    }
}

/// Of the states that `includes` lets in. Gives each component after all that it leads to.
pub fn components(space: &Space, includes: impl Fn(StateId) -> bool, mut found: impl FnMut(Component)) {
    let mut tarjan = Tarjan::new(space.len());
    tarjan.include(space.states().filter(|&state| includes(state)));
    let Ok(()) = tarjan.search(space, space.states(), |members, _| {
        found(Component {
            members,
            has_cycle: members.len() > 1 || space.successors(members[0]).contains(&members[0]),
        });
        Ok(())
    });
}

/// States to look at for a short cycle.
const SHORT_SEARCH: usize = 20_000;

/// The nearest state on a cycle of internal states. A cycle through an interaction is no divergence.
pub fn divergent_state(space: &Space) -> Option<StateId> {
    // The first state of a cycle has a step into it from one that is no earlier. Mostly there is no such step, or the
    // first state that has one lies on a short cycle, and then the components are not needed.
    let mut first = None;
    let earliest = space.states().find(|&state| space.is_internal(state));
    for state in space.states().filter(|&state| space.is_internal(state)) {
        for &next in space.successors(state) {
            if next <= state && first.is_none_or(|first| next < first) && space.is_internal(next) {
                first = Some(next);
            }
        }
        if first == earliest {
            break;
        }
    }
    if first.is_none_or(|first| cycle_from(space, first, SHORT_SEARCH).is_some()) {
        return first;
    }
    let mut nearest = None;
    let note = |component: Component| {
        if component.has_cycle {
            nearest = component.members.iter().copied().chain(nearest).min();
        }
    };
    components(space, |state| space.is_internal(state), note);
    nearest
}

/// A shortest cycle of internal states from `start`, which comes last and not first, if one shows within `most` states.
pub fn cycle_from(space: &Space, start: StateId, most: usize) -> Option<Vec<StateId>> {
    // One more than the index, and 0 for a state that has not been reached: zeroed memory costs nothing until touched.
    let mut came_from: TiVec<StateId, u32> = vec![0; space.len()].into();
    let mut queue = VecDeque::from([start]);
    for _ in 0..most {
        let state = queue.pop_front()?;
        for &next in space.successors(state) {
            if next == start {
                let mut cycle = vec![start];
                let mut back = state;
                while back != start {
                    cycle.push(back);
                    back = StateId::from(came_from[back] as usize - 1);
                }
                cycle.reverse();
                return Some(cycle);
            } else if came_from[next] == 0 && space.is_internal(next) {
                came_from[next] = state.index() as u32 + 1;
                queue.push_back(next);
            }
        }
    }
    None
}
