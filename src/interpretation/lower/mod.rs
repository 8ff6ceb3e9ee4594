//! Lowers `main`, each process and each `proc` to vertices. Knows no back end.
//!
//! Sessions count steps, so how a statement becomes steps can never change. `docs/programs.md` states it.
//!
//! `builder` has the means, `command` says what each statement becomes, `hoist` takes calls out of expressions, and
//! `finish` joins it all up, with the edges that `arrows` finds. `nesting` is kept for the flowchart.

mod arrows;
mod builder;
mod command;
mod finish;
mod hoist;
mod nesting;
mod process;
#[cfg(test)]
mod tests;

use typed_index_collections::TiVec;

use super::check::{Form, Program};
use super::layout::Member;
use super::tree::{CallId, CallSite, Flow, Live, Procedure, ProcedureId, ProcessId, Routine, SymbolId};
use crate::limits;
use crate::sort::Sort;
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::Type;
pub use arrows::Caption;
use builder::Lowering;
pub use nesting::{NestKind, Nesting, Opening};

/// What the back ends need of a program, besides its symbols.
pub struct Lowered {
    pub flow: Flow,
    pub calls: TiVec<CallId, CallSite>,
    pub routines: TiVec<ProcedureId, Routine>,
    pub members: TiVec<ProcessId, Member>,
    pub lives: TiVec<SymbolId, Live>,
}

/// What the graph needs of a program.
pub struct Chart {
    /// The first is `ini`, and with processes the second is `fin`.
    pub points: TiVec<SymbolId, Point>,
    pub labels: Vec<(Box<str>, Vec<SymbolId>)>,
    /// Where each statement starts, with the vertices that a label on it would name.
    pub statements: Vec<(Span, Vec<SymbolId>)>,
    pub nesting: Nesting,
}

/// A vertex of a program.
pub struct Point {
    pub title: Title,
    /// Of the head of its statement.
    pub span: Span,
    /// `None` for the `ini` and the `fin` of processes.
    pub procedure: Option<ProcedureId>,
    pub live: Live,
    /// After a call, these are where the caller goes on. A `return` has none.
    pub successors: Vec<SymbolId>,
    /// For each successor, the reasons for going there.
    pub captions: Vec<Vec<Caption>>,
    /// Whether its step does nothing but return from a `proc`.
    pub returns: bool,
    /// Whether some of its steps are tests, some take an input, and some end the run.
    pub may_test: bool,
    pub may_ask: bool,
    pub may_end: bool,
    /// For the `inp` vertex of a `read`, what the line must be.
    pub reads: Option<Type>,
}

/// What a vertex is called.
#[derive(Clone)]
pub enum Title {
    Name(Box<str>),
    Source(Span),
    /// Any round of a `for` but the first. The span is that of its pattern.
    Next(Span),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Chart,
    /// Lowering stops once no more can come.
    Diagnostics,
}

/// Gives a program without errors its alphabet and its flow. `None` has been reported, or no chart is wanted.
pub fn lower(
    program: &mut Program,
    procedures: TiVec<ProcedureId, Procedure>,
    wanted: Wanted,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Chart> {
    let mut procedures: Vec<(ProcedureId, Procedure)> = procedures.into_iter_enumerated().collect();
    procedures.order_by(|(_, procedure)| procedure.start.kind());
    let (_, Procedure { span: main, .. }) = procedures[0];

    let mut lowering = Lowering::new(&mut program.fields, diagnostics);
    let has_processes = program.form == Form::Processes;
    let given = if has_processes { lowering.ini_and_fin(&mut program.alphabet, main) } else { vec![] };
    // Each edge of a vertex comes from a way of its own procedure, which a test may list for both answers.
    let mut most_edges = 0;
    for (id, procedure) in procedures {
        let vertices_before = lowering.vertices.len();
        let ways_before = lowering.ways.len();
        lowering.procedure(id, procedure);
        most_edges +=
            2 * (lowering.vertices.len() - vertices_before) as u64 * (lowering.ways.len() - ways_before) as u64;
    }
    if lowering.vertices.len() > limits::PROGRAM_VERTICES {
        diagnostics.push(Diagnostic::new(Code::Limit, main, "the program passes the limit of 500,000 vertices"));
        return None;
    }
    lowering.warn_of_unused();
    if wanted == Wanted::Diagnostics && most_edges + (lowering.vertices.len() as u64) < limits::EDGES as u64 {
        return None;
    }
    let Some((lowered, mut chart)) = lowering.finish(&mut program.alphabet) else {
        let limit = Diagnostic::new(Code::Limit, main, "the program passes the limit of 1,000,000 edges");
        diagnostics.push(limit.fix(
            "each call that may be skipped has an edge to the later ones of its statement: split that with `let`",
        ));
        return None;
    };
    for (id, symbol) in (0..).map(SymbolId::from).zip(given) {
        program.alphabet.symbols[id] = symbol;
        chart.points[id].procedure = None;
    }
    program.lowered = Some(lowered);
    Some(chart)
}
