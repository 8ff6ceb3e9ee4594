//! States, steps and decisions: the only place that knows the step rules. Knows nothing of history.

mod digest;
mod observer;
mod stepper;

pub use observer::{Invariants, Leeway, Observer, Repetition, Unobserved};
pub use stepper::{Snapshot, Stepper};

use crate::algorithm::{Algorithm, VertexId};
use crate::syntax::Diagnostic;
use crate::value::Value;

/// The initial state is step 0.
pub type Step = i64;
/// Before the first input.
pub const START: Step = -1;

/// The kind of a state, with its input and output.
#[derive(Clone, Debug, PartialEq)]
pub enum Stage {
    Start,
    Initial { input: Value },
    Internal,
    Interaction { input: Value, output: Value },
    Final { output: Value },
}

impl Stage {
    pub fn name(&self) -> &'static str {
        match self {
            Stage::Start => "start",
            Stage::Initial { .. } => "initial",
            Stage::Internal => "internal",
            Stage::Interaction { .. } => "interaction",
            Stage::Final { .. } => "final",
        }
    }

    pub fn input(&self) -> Option<&Value> {
        if let Stage::Initial { input } | Stage::Interaction { input, .. } = self { Some(input) } else { None }
    }

    pub fn output(&self) -> Option<&Value> {
        if let Stage::Final { output } | Stage::Interaction { output, .. } = self { Some(output) } else { None }
    }

    pub fn has_data(&self) -> bool {
        matches!(self, Stage::Internal | Stage::Interaction { .. })
    }

    /// A state on one line. `data` counts only if this stage has data.
    pub fn describe(&self, algorithm: &Algorithm, vertex: VertexId, data: &[Value], width: usize) -> String {
        let meaning = &algorithm.interpretation;
        let mut parts = vec![if self.has_data() { algorithm.graph[vertex].name.clone() } else { self.name().into() }];
        parts.extend(self.output().map(|output| format!("out {}", output.brief(&meaning.output, width))));
        parts.extend(self.input().map(|input| format!("in {}", input.brief(&meaning.input, width))));
        parts.extend((self.has_data() && !data.is_empty()).then(|| meaning.show_data(data, width)));
        parts.join("  ")
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    Input(Value),
    Choice(VertexId),
}

/// What the graph alone says about the next step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Nothing,
    Choice,
    Input,
    Ended,
}

/// What the next step needs once its symbol has been tried.
#[derive(Clone, Debug, PartialEq)]
pub enum Pending {
    Step,
    Choice,
    /// With the output that asks for it, unless it is the first input.
    Input(Option<Value>),
    Done,
    Fault(Diagnostic),
}

/// A run, as the decisions that make it and the step where it stops. Every finding of a search is one.
#[derive(Clone, Debug, Default)]
pub struct Script {
    pub decisions: Vec<Decision>,
    pub steps: Step,
}
