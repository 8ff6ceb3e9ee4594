//! What the layout must know of a whole algorithm, so that it holds still while that runs.

use unicode_width::UnicodeWidthStr;

use crate::algorithm::{Algorithm, Form};
use crate::debugger::Needs;
use crate::interpretation::RoutineKind;

const MEASURED_LINES: usize = 2_000;

#[derive(Clone, Copy)]
pub struct Outline {
    pub is_program: bool,
    pub has_procs: bool,
    /// Whether some step has a `choose` or an `either`.
    pub picks: bool,
    /// The columns of the widest line of the source that is no comment.
    pub source_width: usize,
    /// Of the state pane.
    pub needs: Needs,
}

impl Outline {
    pub fn of(algorithm: &Algorithm) -> Outline {
        let Algorithm { graph, source, interpretation, .. } = algorithm;

        let code = source.text.lines().take(MEASURED_LINES).filter(|line| !line.trim_start().starts_with('#'));
        Outline {
            is_program: algorithm.form() != Form::Graph,
            has_procs: interpretation.layout.routines.iter().any(|routine| routine.kind == RoutineKind::Procedure),
            picks: graph.ids().any(|vertex| graph[vertex].freedom.picks),
            source_width: code.map(UnicodeWidthStr::width).fold(0, usize::max),
            needs: Needs::of(algorithm),
        }
    }
}
