//! A stream on which two files have different results, with what each gives.

use std::collections::VecDeque;

use hashbrown::HashMap;
use smallvec::smallvec;

use super::results::{States, Walker, speak_first};
use super::setting::Setting;
use super::{Side, Sides};
use crate::analysis::store::InputId;
use crate::analysis::{Ending, Kind, OutputId, Route, Space, StateId, Transcript};
use crate::run::Script;
use crate::sort::Sort;
use crate::value::{Type, Value};

/// A side may have exponentially many results. So many are listed, within so many steps.
const MOST_RESULTS: usize = 1_000;
const MOST_WORK: u64 = 20_000_000;

/// The inputs are those before the map *in*, and the outputs of each side are its own.
pub struct Distinction {
    pub inputs: Vec<Value>,
    /// That of A, unless A takes no input and is offered those of B.
    pub input_type: Type,
    /// In order. One that the other side lacks is always among them.
    pub results: Sides<Vec<Transcript>>,
    /// Whether those are all.
    pub is_complete: bool,
    /// A run to that result, and on the other side to its first.
    pub scripts: Sides<Script>,
}

/// A result that only one side has, in A's inputs and outputs.
pub(super) struct Conversation {
    pub side: Side,
    /// Starting with that of the initial state.
    pub inputs: Vec<InputId>,
    /// One for each input.
    pub outputs: Vec<OutputId>,
    pub ending: Ending,
}

/// One side on the stream.
struct OnStream<'a> {
    space: &'a Space,
    inputs: Vec<InputId>,
}

/// A state, and how many outputs came before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    state: StateId,
    outputs: usize,
}

impl Distinction {
    pub(super) fn along(setting: &Setting, conversation: &Conversation, input_type: Type) -> Distinction {
        let Setting { spaces, maps, .. } = setting;
        let images = conversation.inputs.iter().map(|&input| maps.inputs[input]).collect();
        let sides = Sides {
            a: OnStream { space: &spaces.a, inputs: conversation.inputs.clone() },
            b: OnStream { space: &spaces.b, inputs: images },
        };
        let mut is_complete = true;
        let shown = Sides::from_fn(|side| {
            let own = &sides[side];
            let mut results = own.results(&mut is_complete);
            let found = if side == conversation.side {
                let name = |output| if side == Side::B { maps.outputs[output] } else { output };
                own.route(&conversation.outputs, conversation.ending, name)
            } else {
                results.first().and_then(|(outputs, ending)| own.route(outputs, *ending, |output| output))
            };
            let route = found.map_or(Route::through(vec![own.root()]), |(route, outputs)| {
                if side == conversation.side {
                    results.push((outputs, conversation.ending));
                }
                route
            });
            let transcript = |(outputs, ending): (Vec<OutputId>, Ending)| Transcript {
                outputs: outputs.into_iter().map(|output| own.space.output(output).clone()).collect(),
                ending,
            };
            let mut results: Vec<Transcript> = results.into_iter().map(transcript).collect();
            results.order();
            results.dedup();
            (results, own.space.script(&route))
        });
        let Sides { a: (results_a, script_a), b: (results_b, script_b) } = shown;
        let unspoken = usize::from(speak_first(spaces));
        Distinction {
            inputs: conversation.inputs[unspoken..].iter().map(|&input| spaces.a.inputs()[input].clone()).collect(),
            input_type,
            results: Sides { a: results_a, b: results_b },
            is_complete,
            scripts: Sides { a: script_a, b: script_b },
        }
    }
}

impl OnStream<'_> {
    fn root(&self) -> StateId {
        self.inputs[0].index().into()
    }

    /// Clears `is_complete` if it leaves some out.
    fn results(&self, is_complete: &mut bool) -> Vec<(Vec<OutputId>, Ending)> {
        let mut walker = Walker::new(self.space);
        let mut results = vec![];
        let mut pending: Vec<(States, Vec<OutputId>)> = vec![(smallvec![self.root()], vec![])];
        while let Some((states, before)) = pending.pop() {
            let mut reach = walker.reach(&states, |output| output);
            *is_complete &= !reach.is_open;
            for (output, ending) in reach.ends {
                walker.work += before.len() as u64;
                if results.len() == MOST_RESULTS || walker.work > MOST_WORK {
                    *is_complete = false;
                    return results;
                }
                let outputs = [&before[..], &[output]].concat();
                match (self.inputs.get(outputs.len()), ending) {
                    (None, _) => results.push((outputs, ending)),
                    (Some(&input), Ending::Waiting) => {
                        pending.extend(reach.interactions.remove(&(output, input)).map(|states| (states, outputs)));
                    }
                    (Some(_), Ending::Final | Ending::Early) => results.push((outputs, Ending::Early)),
                }
            }
        }
        results
    }

    /// A shortest run whose outputs have these names, with the outputs themselves. One that waits stops at `outp`.
    fn route(
        &self,
        names: &[OutputId],
        ending: Ending,
        name: impl Fn(OutputId) -> OutputId,
    ) -> Option<(Route, Vec<OutputId>)> {
        let start = Position { state: self.root(), outputs: 0 };
        let mut came_from: HashMap<Position, Position> = HashMap::new();
        let mut queue = VecDeque::from([start]);
        while let Some(here) = queue.pop_front() {
            let is_last = here.outputs + 1 == names.len();
            for &state in self.space.successors(here.state) {
                let kind = self.space.kind(state);
                let outputs = match (&kind, output_of(&kind)) {
                    (_, None) => here.outputs,
                    (_, Some(output)) if name(output) != names[here.outputs] => continue,
                    (_, Some(last)) if is_last && matches!(kind, Kind::Final { .. }) == (ending != Ending::Waiting) => {
                        let backwards = std::iter::successors(Some(here), |position| came_from.get(position).copied());
                        let mut states: Vec<StateId> = backwards.map(|position| position.state).collect();
                        states.reverse();
                        let given = states.iter().filter_map(|&state| output_of(&self.space.kind(state)));
                        let outputs = given.chain([last]).collect();
                        states.extend((ending != Ending::Waiting).then_some(state));
                        return Some((Route::through(states), outputs));
                    }
                    (Kind::Interaction { input, .. }, _) if !is_last && *input == self.inputs[here.outputs + 1] => {
                        here.outputs + 1
                    }
                    (_, Some(_)) => continue,
                };
                came_from.entry(Position { state, outputs }).or_insert_with(|| {
                    queue.push_back(Position { state, outputs });
                    here
                });
            }
        }
        None
    }
}

fn output_of(kind: &Kind) -> Option<OutputId> {
    match *kind {
        Kind::Initial { .. } | Kind::Internal(_) => None,
        Kind::Interaction { output, .. } | Kind::Final { output } | Kind::Waiting { output } => Some(output),
    }
}
