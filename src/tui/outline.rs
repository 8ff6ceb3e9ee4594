//! What the layout must know of a whole algorithm, so that it holds still while that runs.

use unicode_width::UnicodeWidthStr;

use super::table::cell_type;
use crate::algorithm::{Algorithm, Form};
use crate::interpretation::RoutineKind;

/// No pane grows for more than this many.
const MOST_VARIABLES: usize = 40;
const MEASURED_LINES: usize = 2_000;

#[derive(Clone, Copy)]
pub struct Outline {
    pub is_program: bool,
    pub has_procs: bool,
    /// Whether some step has a `choose` or an `either`.
    pub picks: bool,
    /// The columns of the widest line of the source that is no comment.
    pub source_width: usize,
    /// At any one vertex.
    pub most_locals: usize,
    /// Likewise, of those that may need several rows.
    pub most_long_locals: usize,
    /// Whether some field or local can be drawn as a table.
    pub has_table: bool,
}

impl Outline {
    pub fn of(algorithm: &Algorithm) -> Outline {
        let Algorithm { graph, source, interpretation, .. } = algorithm;
        let locals = |vertex| {
            let variables = interpretation.layout.variables(graph[vertex].live).take(MOST_VARIABLES);
            variables
                .map(|variable| &interpretation.fields[variable.index()])
                .filter(|field| field.has_name() && algorithm.schedule.is_none())
        };
        let long_locals = |vertex| locals(vertex).filter(|field| !field.ty.is_scalar()).count();
        let code = source.text.lines().take(MEASURED_LINES).filter(|line| !line.trim_start().starts_with('#'));
        Outline {
            is_program: algorithm.form() != Form::Graph,
            has_procs: interpretation.layout.routines.iter().any(|routine| routine.kind == RoutineKind::Procedure),
            picks: graph.ids().any(|vertex| graph[vertex].freedom.picks),
            source_width: code.map(UnicodeWidthStr::width).fold(0, usize::max),
            most_locals: graph.ids().map(|vertex| locals(vertex).count()).fold(0, usize::max),
            most_long_locals: graph.ids().map(long_locals).fold(0, usize::max),
            has_table: interpretation.fields.iter().any(|field| field.has_name() && cell_type(&field.ty).is_some()),
        }
    }
}
