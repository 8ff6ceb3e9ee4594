//! The control part of a state: where the run is, as opposed to what data it has.

use super::ways::{Tried, Way, try_picks};
use super::{Stage, State};
use crate::algorithm::{Algorithm, Place, VertexId};
use crate::index::index_type;
use crate::interpretation::{Expression, Halt, Live, Machine, Position, Role};
use crate::syntax::Diagnostic;

/// The calls that wait below it are with the data, in a `Machine`, and so are the processes. It is then where the running
/// one stands, which in a run is the one that moved last. Only `run` looks inside. Everything else asks it the questions below.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Control {
    /// The vertex whose symbol the next step applies: the root at first, and `fin` in the end.
    pub(super) vertex: VertexId,
}

index_type! {
    /// A control in four bytes, for a store of states.
    pub struct ControlId;
}

impl Control {
    pub fn at_root(algorithm: &Algorithm) -> Control {
        Control { vertex: algorithm.graph.root }
    }

    #[inline]
    pub fn is_at(&self, place: &Place) -> bool {
        place.contains(self.vertex)
    }

    /// Tells a machine that holds the data of this state where the run is, which `@place` and `ended` go by.
    #[inline]
    pub fn show_to(&self, algorithm: &Algorithm, machine: &mut Machine) {
        let vertex = &algorithm.graph[self.vertex];
        let is_end = vertex.role == Role::Fin || vertex.may_end && self.ends_now(algorithm, machine);
        machine.stand_at(Position { vertex: (self.vertex as usize).into(), is_end });
    }

    /// For a `return` of `main` that may skip its calls.
    #[cold]
    fn ends_now(&self, algorithm: &Algorithm, machine: &mut Machine) -> bool {
        let state = State { stage: Stage::Internal, control: self.clone() };
        algorithm.graph[self.vertex].role != Role::Inp
            && machine.on_top(|machine| {
                let tried = try_picks(algorithm, &state, machine, &[]);
                machine.undo();
                matches!(tried, Ok(Tried::Way(Way::Ends { .. })))
            })
    }

    /// Whether a condition is true of this state, whose data the machine holds.
    #[inline]
    pub fn satisfies(
        &self,
        condition: &Expression,
        algorithm: &Algorithm,
        machine: &mut Machine,
    ) -> Result<bool, Halt> {
        if condition.asks_whereabouts {
            self.show_to(algorithm, machine);
        }
        machine.holds(condition)
    }

    /// Whether the next step is one that a computational step conceals.
    #[inline]
    pub fn is_at_predicate(&self, algorithm: &Algorithm) -> bool {
        let vertex = &algorithm.graph[self.vertex];
        vertex.role == Role::Predicate && !vertex.is_scheduled
    }

    /// The vertex that a drawing marks as current, and that counts as visited.
    #[inline]
    pub fn current_vertex(&self) -> VertexId {
        self.vertex
    }

    pub fn name<'a>(&self, algorithm: &'a Algorithm) -> &'a str {
        &algorithm.graph[self.vertex].name
    }

    /// Whether the next step has a `choose` or an `either`, or is that of any process.
    #[inline]
    pub fn may_pick(&self, algorithm: &Algorithm) -> bool {
        algorithm.graph[self.vertex].may_pick()
    }

    /// The variables that exist here.
    #[inline]
    pub fn live(&self, algorithm: &Algorithm) -> Live {
        algorithm.graph[self.vertex].live
    }

    /// In a program, counted from 1.
    pub fn line(&self, algorithm: &Algorithm) -> Option<usize> {
        algorithm.line(self.vertex)
    }

    /// A fault of the step from here, with the place named.
    pub fn blame(&self, algorithm: &Algorithm, fault: &Diagnostic) -> Diagnostic {
        algorithm.fault_at(self.vertex, fault)
    }

    /// Every `ControlId` of an algorithm has an index below this.
    pub fn count(algorithm: &Algorithm) -> usize {
        algorithm.graph.len()
    }

    #[inline]
    pub fn id(&self) -> ControlId {
        ControlId::from(self.vertex as usize)
    }

    #[inline]
    pub fn from_id(id: ControlId) -> Control {
        Control { vertex: id.index() as VertexId }
    }
}
