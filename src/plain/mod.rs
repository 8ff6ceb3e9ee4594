//! Turns a program into a proto-algorithm of the paper, as the text of a file with a graph.
//!
//! It works on the syntax tree, so expressions stay as they were written, and asks a `Typing` for their types.
//! `resolve` makes each local a field. `statement`, `pick` and `hoist` draw a `Chart` for each of `main` and the
//! `proc`s. `liveness` finds what a frame must save and what can be cleared, `calls` joins the charts through a stack,
//! `tidy` makes the whole obey the paper's rules on graphs, `symbols` names its vertices, and `write` lays
//! out the file.

mod calls;
mod chart;
mod fields;
mod hoist;
mod liveness;
mod pick;
mod resolve;
mod source;
mod statement;
mod symbols;
#[cfg(test)]
mod tests;
mod text;
mod tidy;
mod write;

use crate::algorithm::{Algorithm, Form, Rejected};
use crate::interpretation::{Typing, check_file};
use crate::syntax::ast::{File, ItemKind, Statement, StatementKind};
use crate::syntax::{Diagnostic, Source, Span, find_statement, parse_file, print};

/// Why a file is not exported.
#[derive(Debug)]
pub enum Refusal {
    Has {
        obstacle: Obstacle,
        span: Span,
    },
    /// The result would have this error, as when it passes a limit that the program keeps.
    Invalid(Box<Diagnostic>),
}

/// What no symbol of the paper can do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Obstacle {
    Read,
    ChooseInStep,
    EitherInStep,
    AwaitInSymbol,
    Processes,
}

/// The text of a plain file with the same outputs. It has been checked.
pub fn export(algorithm: &Algorithm) -> Result<String, Refusal> {
    let invalid = |diagnostics: Vec<Diagnostic>| {
        Refusal::Invalid(Box::new(diagnostics.into_iter().find(Diagnostic::is_error).expect("there is an error")))
    };
    let parse = |text: &str| {
        let mut diagnostics = vec![];
        let file = parse_file(text, &mut diagnostics).filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
        file.ok_or_else(|| invalid(diagnostics))
    };
    let written = parse(&algorithm.source.text)?;
    if let Some(process) =
        written.items.iter().find_map(|item| if let ItemKind::Process(it) = &item.kind { Some(it) } else { None })
    {
        return Err(Refusal::Has { obstacle: Obstacle::Processes, span: process.name.span });
    } else if !algorithm.is_plain() {
        refuse_obstacles(&written, algorithm)?;
    }
    let text = source::with_constants(algorithm, &written);
    let text = match algorithm.form() {
        Form::Graph if algorithm.is_plain() => text,
        Form::Graph => print::laid_out(text::graph_with_field(parse(&text)?, &text, &algorithm.graph)),
        Form::Processes => unreachable!("processes have been refused"),
        Form::Main => {
            let text = source::with_built_ins_visible(text, &written);
            let file = parse(&text)?;
            let mut diagnostics = vec![];
            let checked = check_file(&file, &[], &mut diagnostics).expect("nothing is overridden");
            if diagnostics.iter().any(Diagnostic::is_error) {
                return Err(invalid(diagnostics));
            }
            print::laid_out(unfold(file, &text, &Typing::of(&checked), algorithm))
        }
    };
    match Algorithm::new(Source::new("", text.clone()), &[]) {
        Ok(_) => Ok(text),
        Err(Rejected::Invalid(_, diagnostics)) => Err(invalid(diagnostics)),
        Err(Rejected::Override(_)) => unreachable!("nothing is overridden"),
    }
}

fn unfold(file: File, text: &str, typing: &Typing, algorithm: &Algorithm) -> String {
    let mut fields = fields::Fields::new(&file, text, typing);
    let program = resolve::resolve(file, &mut fields, &algorithm.interpretation);
    let mut chart = statement::draw(&program, &mut fields);
    let frames = calls::link(&mut chart, &program, &mut fields);
    tidy::tidy(&mut chart, &program, &fields);
    write::file(chart, program, frames, &fields)
}

fn refuse_obstacles(file: &File, algorithm: &Algorithm) -> Result<(), Refusal> {
    let refuse = |obstacle, span| Err(Refusal::Has { obstacle, span });
    for item in &file.items {
        if algorithm.interpretation.reads_lines
            && let Some(span) = source::first_read(item.statements())
        {
            return refuse(Obstacle::Read, span);
        }
        let is_routine = matches!(item.kind, ItemKind::Main(_) | ItemKind::Procedure(_));
        let pick = if is_routine { pick_in_atomic(item.statements()) } else { first_pick(item.statements()) };
        if let Some(pick) = pick {
            let is_choose = matches!(pick.kind, StatementKind::Choose(_));
            return refuse(if is_choose { Obstacle::ChooseInStep } else { Obstacle::EitherInStep }, pick.span);
        }
        if !is_routine && let Some(waiting) = first_await(item.statements()) {
            return refuse(Obstacle::AwaitInSymbol, waiting.span);
        }
    }
    Ok(())
}

fn first_pick(statements: &[Statement]) -> Option<&Statement> {
    find_statement(statements, &mut |each| matches!(each.kind, StatementKind::Choose(_) | StatementKind::Either { .. }))
}

fn pick_in_atomic(statements: &[Statement]) -> Option<&Statement> {
    let picks = |each: &Statement| matches!(&each.kind, StatementKind::Atomic { body } if first_pick(body).is_some());
    first_pick(std::slice::from_ref(find_statement(statements, &mut |each| picks(each))?))
}

fn first_await(statements: &[Statement]) -> Option<&Statement> {
    find_statement(statements, &mut |each| matches!(each.kind, StatementKind::Await { .. }))
}
