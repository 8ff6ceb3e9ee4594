//! Statements, as written.

use super::{Arm, Case, Expr, Generator, Let, Name};
use crate::syntax::Span;

#[derive(Clone, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

// A file may have millions of statements, so the larger forms are boxed.
const _: () = assert!(size_of::<Statement>() <= 56 && size_of::<Expr>() <= 48);

#[derive(Clone, PartialEq)]
pub enum StatementKind {
    /// Neither side is empty. A place is a `Name`, or an `Index` or a `Member` of a place.
    Assign {
        places: Box<[Expr]>,
        values: Box<[Expr]>,
    },
    Let(Box<Let>),
    If {
        cases: Vec<Case<Vec<Statement>>>,
        otherwise: Vec<Statement>,
    },
    For {
        generator: Box<Generator>,
        body: Vec<Statement>,
    },
    Match {
        subject: Box<Expr>,
        arms: Vec<Arm<Vec<Statement>>>,
    },
    Skip,
    Assert {
        condition: Box<Expr>,
    },
    Await {
        condition: Box<Expr>,
    },
    Choose(Box<Choose>),
    Atomic {
        body: Vec<Statement>,
    },
    Either {
        arms: Vec<Vec<Statement>>,
    },
    While(Box<Case<Vec<Statement>>>),
    Loop {
        body: Vec<Statement>,
    },
    Break,
    Continue,
    Return {
        value: Option<Box<Expr>>,
    },
    /// Of a `proc`, or of `print` and its kin.
    Call {
        name: Box<Name>,
        arguments: Box<[Expr]>,
    },
    /// The statement within has no label.
    Labelled {
        label: Box<Name>,
        statement: Box<Statement>,
    },
    Error,
}

/// `choose PATTERN in COLLECTION where CONDITION`
#[derive(Clone, PartialEq)]
pub struct Choose {
    pub generator: Generator,
    pub condition: Option<Expr>,
}
