//! The maps *in* and *out* as tables, on the numbers that the two spaces give their inputs and outputs.

use foldhash::fast::FixedState;
use hashbrown::HashSet;
use indexmap::IndexSet;
use typed_index_collections::TiVec;

use super::system::Observation;
use super::{Side, Sides};
use crate::analysis::Space;
use crate::analysis::store::{InputId, OutputId};
use crate::sort::Sort;
use crate::value::Value;

#[derive(Clone)]
pub struct Maps {
    /// For each input of A, the input of B.
    pub inputs: TiVec<InputId, InputId>,
    /// For each output of B, the output of A. Numbers past A's own stand for values that A never gives.
    pub outputs: TiVec<OutputId, OutputId>,
}

/// The maps that a search found, in the order of their arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct FoundMaps {
    pub map_in: Vec<Assignment>,
    /// An output of B that the relation does not need is left out.
    pub map_out: Vec<Assignment>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Assignment {
    pub argument: Value,
    pub image: Value,
}

impl Maps {
    /// `output_images` has the value in A of each output of B.
    pub fn new(inputs: TiVec<InputId, InputId>, output_images: Vec<Value>, space_of_a: &Space) -> Maps {
        let mut known: IndexSet<Value, FixedState> = space_of_a.outputs().cloned().collect();
        let number = |image| {
            let (index, _) = known.insert_full(image);
            OutputId::from(index)
        };
        Maps { inputs, outputs: output_images.into_iter().map(number).collect() }
    }

    /// The observation with B's input and A's output. Two states agree when this is the same for both.
    #[inline]
    pub fn translate(&self, side: Side, observation: Observation) -> Observation {
        let input_in_b = |input: InputId| if side == Side::A { self.inputs[input] } else { input };
        let output_in_a = |output: OutputId| if side == Side::B { self.outputs[output] } else { output };
        match observation {
            Observation::Initial { input } => Observation::Initial { input: input_in_b(input) },
            Observation::Interaction { input, output } => {
                Observation::Interaction { input: input_in_b(input), output: output_in_a(output) }
            }
            Observation::Final { output } => Observation::Final { output: output_in_a(output) },
            Observation::Waiting { output } => Observation::Waiting { output: output_in_a(output) },
            Observation::Internal | Observation::Predicate => observation,
        }
    }

    /// Whether two outputs of B have one image.
    pub fn merges_outputs(&self) -> bool {
        self.outputs.iter().collect::<HashSet<_>>().len() < self.outputs.len()
    }

    pub fn to_values(&self, Sides { a, b }: &Sides<Space>) -> FoundMaps {
        let mut map_in = vec![];
        for (input, &image) in self.inputs.iter_enumerated() {
            map_in.push(Assignment { argument: a.inputs()[input].clone(), image: b.inputs()[image].clone() });
        }
        let mut map_out = vec![];
        for (output, &image) in self.outputs.iter_enumerated() {
            if image.index() < a.outputs().len() {
                map_out.push(Assignment { argument: b.output(output).clone(), image: a.output(image).clone() });
            }
        }
        map_out.order();
        FoundMaps { map_in, map_out }
    }
}
