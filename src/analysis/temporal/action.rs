//! Options, as far as fairness looks at them.

use smallvec::SmallVec;

use crate::algorithm::{Algorithm, FairLabel, VertexId};
use crate::index::index_type;
use crate::interpretation::{Machine, ProcessId};
use crate::run::{Arm, Choice, Control, Label};
use crate::syntax::ast::Fairness;

index_type! { pub struct ActionId; }

/// No mark of fairness tells two options with one action apart.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Action {
    pub process: Option<ProcessId>,
    /// Where its step starts.
    vertex: VertexId,
    /// The outermost first.
    arms: SmallVec<[Arm; 1]>,
    /// The one that it chooses in a graph.
    successor: Option<VertexId>,
}

/// Something that options belong to, and that can be marked fair.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Contender {
    Process(ProcessId),
    Arm {
        process: Option<ProcessId>,
        arm: Arm,
        /// Whose step picks it.
        vertex: VertexId,
    },
    /// Of a choice in a graph.
    Successor(VertexId),
}

impl Action {
    /// The machine is that of a visit of `options`.
    #[inline]
    pub fn of(from: &Control, label: &Label, algorithm: &Algorithm, machine: &Machine) -> Action {
        let choice = if let Label::Choice(choice) = label { Some(choice) } else { None };
        let process = choice.and_then(|choice| choice.process(algorithm));
        let vertex = match (machine.turn(), process) {
            (Some(turn), _) => turn.from.index() as VertexId,
            // The step has faulted, and has been taken back.
            (None, Some(process)) => Control::of_process(process, machine).current_vertex(),
            (None, None) => from.current_vertex(),
        };
        let arms = choice.into_iter().flat_map(|choice| choice.arms(algorithm)).collect();
        Action { process, vertex, arms, successor: choice.and_then(Choice::drawn_as) }
    }

    pub fn belongs_to(&self, label: &FairLabel) -> bool {
        label.statement.contains(self.vertex)
            || self.successor.is_some_and(|successor| label.successors.contains(successor))
            || self.arms.iter().any(|arm| arm.name() == label.name)
    }

    /// The outermost first.
    pub fn contenders(&self) -> impl Iterator<Item = Contender> {
        let Action { process, vertex, .. } = *self;
        let arms = self.arms.iter().map(move |arm| Contender::Arm { process, arm: arm.clone(), vertex });
        process.map(Contender::Process).into_iter().chain(arms).chain(self.successor.map(Contender::Successor))
    }

    /// Roughly, in a table and with its subjects.
    pub fn bytes(&self) -> usize {
        100 + size_of::<Arm>() * self.arms.len()
    }
}

impl Contender {
    /// How the file marks it.
    pub(super) fn fairness(&self, algorithm: &Algorithm) -> Fairness {
        let strongest = |is_marked_by: &dyn Fn(&FairLabel) -> bool| {
            let marks = algorithm.fair_labels.iter().filter(|label| is_marked_by(label));
            marks.map(|label| label.fairness).max().unwrap_or(Fairness::None)
        };
        match self {
            Contender::Process(process) => algorithm.fairness(*process),
            Contender::Arm { arm, .. } => strongest(&|label| arm.name() == label.name),
            Contender::Successor(vertex) => strongest(&|label| label.successors.contains(*vertex)),
        }
    }

    /// Whether a mark for the one is a mark for the other too.
    pub(super) fn is_marked_with(&self, other: &Contender, algorithm: &Algorithm) -> bool {
        let family = |process: ProcessId| algorithm.interpretation.layout.members[process].family.first;
        match (self, other) {
            (Contender::Process(one), Contender::Process(other)) => family(*one) == family(*other),
            (Contender::Arm { arm: one, .. }, Contender::Arm { arm: other, .. }) => one == other,
            _ => self == other,
        }
    }
}
