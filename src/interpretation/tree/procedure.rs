//! A checked `main`, `proc` or process, before it is lowered to vertices.
//!
//! Its locals outlast a step, so they are *variables*: fields that follow the declared ones. The *head* of a statement
//! is all of it but its blocks, and has a tree of its own.

use std::sync::Arc;

use super::{Arm, ExprId, Family, FieldId, Generator, LocalId, PatternId, PickSite, RoutineKind, StatementId, Tree};
use crate::index::index_type;
use crate::syntax::Span;
use crate::value::Value;

index_type! { pub struct ProcedureId; }

pub struct Procedure {
    pub name: Box<str>,
    /// Of its name.
    pub span: Span,
    pub start: Start,
    /// Unless it is a process, its closing brace is a `Return` if it can be reached.
    pub body: Vec<Command>,
}

pub enum Start {
    Main {
        tree: Tree,
        input: Option<PatternId>,
    },
    Call {
        parameters: Box<[FieldId]>,
    },
    /// `arguments` has the values of the parameters for each member. `completes` is whether it can pass its last statement.
    Process {
        family: Arc<Family>,
        parameters: Box<[FieldId]>,
        arguments: Vec<Box<[Value]>>,
        completes: bool,
        brace: Span,
    },
}

/// A statement of a `main` or a `proc`.
pub struct Command {
    pub kind: CommandKind,
    /// Of its head, without the label.
    pub span: Span,
    pub label: Option<Box<str>>,
}

pub enum CommandKind {
    /// One step, unless it calls something.
    Simple {
        tree: Tree,
        statement: StatementId,
    },
    /// The expression is an `Invoke`, whose value is dropped.
    Call {
        tree: Tree,
        call: ExprId,
    },
    Either {
        site: Arc<PickSite>,
        arms: Vec<Vec<Command>>,
    },
    If {
        cases: Vec<Conditional>,
        otherwise: Vec<Command>,
    },
    While {
        conditional: Conditional,
        /// The condition is the word `true`.
        is_endless: bool,
    },
    For {
        tree: Tree,
        generator: Generator,
        body: Vec<Command>,
    },
    Match {
        tree: Tree,
        subject: ExprId,
        arms: Vec<Arm<Vec<Command>>>,
    },
    Loop {
        body: Vec<Command>,
    },
    Break,
    Continue,
    Return {
        tree: Tree,
        value: Option<ExprId>,
    },
}

pub struct Conditional {
    pub tree: Tree,
    pub condition: ExprId,
    /// From the `if` or `while` to the end of the condition.
    pub span: Span,
    pub body: Vec<Command>,
}

/// A call that takes steps of its own.
pub struct Invocation {
    pub callee: Callee,
    pub arguments: Box<[ExprId]>,
}

#[derive(Clone)]
pub enum Callee {
    Procedure {
        procedure: ProcedureId,
        by_var: Box<[VarArgument]>,
    },
    /// The argument is the output.
    Ask,
    /// The argument, if there is one, is the prompt.
    Read,
}

#[derive(Clone, Copy)]
pub struct VarArgument {
    pub position: usize,
    pub passed: Passed,
    /// Faults if the call has left the variable outside its own type. `None` if it cannot.
    pub check: Option<ExprId>,
}

/// The argument for a `var`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Passed {
    Variable(FieldId),
    /// One that an expression around the call has declared. Lowering makes it a variable.
    Local(LocalId),
}

/// The variables that exist at some point, as the innermost of them. Each names the one around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Live {
    pub innermost: Option<FieldId>,
}

impl From<FieldId> for Live {
    fn from(innermost: FieldId) -> Live {
        Live { innermost: Some(innermost) }
    }
}

impl Start {
    pub fn kind(&self) -> RoutineKind {
        match self {
            Start::Main { .. } => RoutineKind::Main,
            Start::Process { .. } => RoutineKind::Process,
            Start::Call { .. } => RoutineKind::Procedure,
        }
    }
}
