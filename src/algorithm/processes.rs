//! What an algorithm with processes has besides its graph.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Algorithm, VertexId};
use crate::interpretation::{Layout, PickSite, ProcessId, Role, SymbolId};
use crate::syntax::ast::Fairness;

pub struct Schedule {
    /// The first pick of each step, as if an `either` had an arm for each process.
    pub site: Arc<PickSite>,
}

impl Schedule {
    /// Where the run is when all processes have ended.
    pub const FIN: VertexId = 1;

    pub(super) fn of(layout: &Layout) -> Schedule {
        Schedule {
            site: Arc::new(PickSite::Arms { names: layout.members.iter().map(|member| member.name.clone()).collect() }),
        }
    }
}

impl Algorithm {
    /// In the order of their options. There are none unless the form is `Processes`.
    pub fn processes(&self) -> impl ExactSizeIterator<Item = ProcessId> + use<> {
        (0..self.interpretation.layout.members.len()).map(ProcessId::from)
    }

    /// As in `P` or `P[0]`.
    pub fn process_name(&self, process: ProcessId) -> &str {
        &self.interpretation.layout.members[process].name
    }

    pub fn fairness(&self, process: ProcessId) -> Fairness {
        self.interpretation.layout.members[process].family.fairness
    }

    /// The one with exactly this name.
    pub fn process_named(&self, name: &str) -> Option<ProcessId> {
        self.processes().find(|&process| self.process_name(process) == name)
    }

    /// The variables with names that the body of a process has anywhere, in order, less its key.
    pub fn own_variables(&self, process: ProcessId) -> Vec<usize> {
        let interpretation = &self.interpretation;
        let layout = &interpretation.layout;
        let body = Some(layout.members[process].family.routine);
        let vertices = self.graph.ids().map(|vertex| &self.graph[vertex]).filter(|vertex| vertex.procedure == body);
        let variables: BTreeSet<usize> = vertices.flat_map(|vertex| interpretation.locals(vertex.live)).collect();
        variables.into_iter().filter(|&variable| !layout.is_key_of_process(variable)).collect()
    }

    /// Whether a process stands at this vertex once it has ended.
    pub fn is_end_of_process(&self, vertex: VertexId) -> bool {
        let routine = self.graph[vertex].procedure.map(|routine| &self.interpretation.layout.routines[routine]);
        routine.is_some_and(|routine| routine.end == Some(SymbolId::from(vertex as usize)))
    }

    /// What follows `@` to name a vertex of a program: its label, or else its line.
    pub fn place_name(&self, vertex: VertexId) -> String {
        let name = &self.graph[vertex].name;
        let is_label = self.graph[vertex].role == Role::Fin || self.has_label(vertex);
        if is_label { name.clone() } else { self.source.line_of(self.graph[vertex].span.start).to_string() }
    }

    /// Whether the name of a vertex is a label, and not the text of its statement.
    pub fn has_label(&self, vertex: VertexId) -> bool {
        self.graph.has_label(&self.graph[vertex].name, vertex)
    }
}
