//! Expressions and patterns, as written.

use std::rc::Rc;

use super::{Name, Part, RangeEnd, TypeExpr};
use crate::syntax::Span;
use crate::value::Value;
use crate::value::integer::Arithmetic;

#[derive(Clone, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    /// With the round brackets around it, if it has any.
    pub span: Span,
    /// The levels below it, which are at most `limits::DEPTH`.
    pub depth: u16,
    pub grouping: Grouping,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Grouping {
    Bare,
    Parenthesised,
}

#[derive(Clone, PartialEq)]
pub enum ExprKind {
    Literal(Literal),
    /// An f-string.
    Format {
        pieces: Box<[Piece]>,
    },
    /// All uses of a name share its text.
    Name(Rc<str>),
    Unary {
        operator: UnaryOperator,
        operand: Box<Expr>,
    },
    Binary {
        operator: BinaryOperator,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    Call {
        name: Box<Name>,
        arguments: Box<[Expr]>,
    },
    Index {
        collection: Box<Expr>,
        key: Box<Expr>,
    },
    Member {
        tuple: Box<Expr>,
        member: Box<Name>,
    },
    /// `P[0]@place`, or `@place` for anyone.
    At {
        process: Option<Box<Expr>>,
        /// With its tag, and without spaces.
        place: Box<Name>,
    },
    Tuple {
        parts: Vec<Part<Expr>>,
    },
    List {
        elements: Vec<Expr>,
    },
    Set {
        elements: Vec<Expr>,
    },
    Map {
        entries: Vec<Entry>,
    },
    Comprehension {
        head: Box<Head>,
        clauses: Box<[Clause]>,
    },
    If {
        cases: Box<[Case<Expr>]>,
        otherwise: Box<Expr>,
    },
    Block {
        bindings: Box<[Let]>,
        result: Box<Expr>,
    },
    Match {
        subject: Box<Expr>,
        arms: Box<[Arm<Expr>]>,
    },
    Error,
}

#[derive(Clone, Copy, PartialEq)]
pub enum UnaryOperator {
    Negate,
    Not,
}

#[derive(Clone, Copy, PartialEq)]
pub enum BinaryOperator {
    /// `->`
    Implies,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
    Range(RangeEnd),
    Union,
    Intersection,
    Join,
    /// `-` is the difference of sets too.
    Arithmetic(Arithmetic),
}

#[derive(Clone, PartialEq)]
pub enum Literal {
    Integer(Value),
    Real(Value),
    String(Value),
    True,
    False,
}

/// Of an f-string: a stretch of text as a string literal, or what stands between braces.
#[derive(Clone, PartialEq)]
pub struct Piece {
    pub value: Expr,
    /// The integer after `:.`.
    pub decimals: Option<Value>,
}

#[derive(Clone, PartialEq)]
pub struct Entry {
    pub key: Expr,
    pub value: Expr,
}

/// What stands before the clauses of a comprehension, and in which brackets.
#[derive(Clone, PartialEq)]
pub enum Head {
    List(Expr),
    Set(Expr),
    Map(Entry),
    /// Without brackets, as the only argument of a call.
    Bare(Expr),
}

/// The first of a comprehension is a `For`.
#[derive(Clone, PartialEq)]
pub enum Clause {
    For(Generator),
    If { condition: Expr },
}

/// `PATTERN in COLLECTION`
#[derive(Clone, PartialEq)]
pub struct Generator {
    pub pattern: Pattern,
    pub collection: Expr,
}

/// `if CONDITION BODY`, in a chain of `else if`.
#[derive(Clone, PartialEq)]
pub struct Case<Body> {
    pub condition: Expr,
    pub body: Body,
}

/// `PATTERN => BODY`, or with a guard, `PATTERN if CONDITION => BODY`.
#[derive(Clone, PartialEq)]
pub struct Arm<Body> {
    pub pattern: Pattern,
    pub guard: Option<Box<Expr>>,
    pub body: Body,
}

#[derive(Clone, PartialEq)]
pub struct Let {
    pub pattern: Pattern,
    pub ty: Option<TypeExpr>,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub enum PatternKind {
    Ignore,
    /// A new local, or a variant without a payload.
    Name(Box<str>),
    Literal(Literal),
    Tuple {
        parts: Vec<Pattern>,
    },
    Variant {
        name: Name,
        payload: Vec<Pattern>,
    },
}
