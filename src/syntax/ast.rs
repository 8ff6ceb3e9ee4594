//! The tree of a file, as written. Where text did not parse it has an `Error` or a `Broken`, which has been reported.

mod expression;
mod statement;

use std::fmt;

pub use expression::{
    Arm, BinaryOperator, Case, Clause, Entry, Expr, ExprKind, Generator, Grouping, Head, Let, Literal, Pattern,
    PatternKind, Piece, UnaryOperator,
};
pub use statement::{Choose, Statement, StatementKind};

use foldhash::HashSet;

use super::{Span, Token};

#[derive(PartialEq)]
pub struct File {
    pub items: Vec<Item>,
    pub skipped_names: SkippedNames,
    /// The text that has an error of syntax, or that was skipped for one.
    pub(super) damage: Vec<Span>,
}

/// What may be defined in text that did not parse, so that nobody reports it as unknown.
#[derive(Clone, Default, PartialEq)]
pub struct SkippedNames {
    pub(super) written: HashSet<String>,
    /// Those of them that follow `fn`, `proc` or a like word.
    pub(super) routines: HashSet<String>,
    /// An operation or a predicate has lost its name.
    pub(super) has_nameless_symbol: bool,
    /// So has a field, a constant, a variant, a type or a function.
    pub(super) has_nameless_definition: bool,
}

impl SkippedNames {
    pub fn contains(&self, name: &str) -> bool {
        self.written.contains(name)
    }

    /// Whether the file may have meant to hide a built-in function of this name.
    pub fn may_be_routine(&self, name: &str) -> bool {
        self.routines.contains(name)
    }

    pub fn may_be_symbol(&self, name: &str) -> bool {
        self.has_nameless_symbol || self.contains(name)
    }

    pub fn may_be_definition(&self, name: &str) -> bool {
        self.has_nameless_definition || self.contains(name)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: Box<str>,
    pub span: Span,
}

#[derive(PartialEq)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(PartialEq)]
pub enum ItemKind {
    Algorithm {
        name: Name,
    },
    Input {
        ty: TypeExpr,
    },
    Output {
        ty: TypeExpr,
    },
    State {
        fields: Vec<Field>,
    },
    /// `ini`, `inp` or both.
    Intake {
        names: Vec<Name>,
        input: Pattern,
        body: Vec<Statement>,
    },
    Operation {
        name: Name,
        body: Vec<Statement>,
    },
    Predicate {
        name: Name,
        condition: Expr,
    },
    /// `outp` or `fin`.
    Outlet {
        name: Name,
        output: Expr,
    },
    Graph {
        paths: Vec<Path>,
    },
    Main(Main),
    Procedure(Procedure),
    Process(Process),
    Constant(Constant),
    Alias {
        name: Name,
        ty: TypeExpr,
    },
    Enum(Enum),
    Function(Function),
    Invariant(Invariant),
    Property(Property),
    Fair(Fair),
    View(View),
    Broken {
        first: Token,
    },
}

#[derive(Clone, PartialEq)]
pub struct Field {
    pub name: Name,
    pub ty: TypeExpr,
    pub start: Option<Expr>,
}

#[derive(Clone, PartialEq)]
pub struct Constant {
    pub name: Name,
    pub ty: Option<TypeExpr>,
    pub value: Expr,
}

#[derive(Clone, PartialEq)]
pub struct Enum {
    pub name: Name,
    pub variants: Vec<Variant>,
}

#[derive(Clone, PartialEq)]
pub struct Variant {
    pub name: Name,
    pub payload: Vec<TypeExpr>,
}

#[derive(Clone, PartialEq)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub result: TypeExpr,
    pub body: Expr,
}

#[derive(Clone, PartialEq)]
pub struct Parameter {
    pub name: Name,
    pub ty: TypeExpr,
}

#[derive(PartialEq)]
pub struct Main {
    /// `None` for `main { … }`, which speaks first.
    pub input: Option<Pattern>,
    pub body: Vec<Statement>,
}

#[derive(PartialEq)]
pub struct Procedure {
    pub name: Name,
    pub parameters: Vec<(Passing, Parameter)>,
    pub result: Option<TypeExpr>,
    pub body: Vec<Statement>,
}

#[derive(PartialEq)]
pub struct Process {
    pub name: Name,
    pub fairness: Fairness,
    /// For a family, which has a member for each distinct element.
    pub members: Option<Generator>,
    pub body: Vec<Statement>,
}

/// Which runs that never take an option count as unfair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fairness {
    None,
    /// Those where, from some point on, every state has the option.
    Weak,
    /// Those where states that have it keep coming.
    Strong,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Passing {
    Value,
    /// The argument is a local, which has the changes afterwards.
    Var,
}

#[derive(Clone, PartialEq)]
pub struct Invariant {
    pub name: Name,
    pub place: Option<VertexName>,
    pub claim: Expr,
}

#[derive(Clone, PartialEq)]
pub struct Property {
    pub name: Name,
    /// The temporal words in it are calls.
    pub formula: Expr,
}

/// `fair LABEL` or `strongly fair LABEL`.
#[derive(Clone, PartialEq)]
pub struct Fair {
    pub fairness: Fairness,
    pub label: VertexName,
}

#[derive(Clone, PartialEq)]
pub struct View {
    pub name: Name,
    pub value: Expr,
}

/// It is displayed as written, without spaces.
#[derive(Clone, PartialEq)]
pub struct VertexName {
    pub symbol: Name,
    /// Empty for `symbol@`.
    pub tag: Option<Box<str>>,
    pub span: Span,
}

/// As in `a | b -> c -yes-> d`.
#[derive(PartialEq)]
pub struct Path {
    pub sources: Vec<VertexName>,
    /// At least one. The targets of each are the sources of the next.
    pub hops: Vec<Hop>,
    /// It follows another on its line, with no `;` between them.
    pub runs_on: bool,
}

#[derive(PartialEq)]
pub struct Hop {
    pub arrow: Arrow,
    pub targets: Vec<VertexName>,
}

#[derive(PartialEq)]
pub struct Arrow {
    pub label: Option<EdgeLabel>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EdgeLabel {
    Yes,
    No,
}

#[derive(Clone, PartialEq)]
pub enum TypeExpr {
    Named { name: Name, arguments: Vec<TypeExpr> },
    Range { low: Box<Expr>, high: Box<Expr>, end: RangeEnd },
    Tuple { parts: Vec<Part<TypeExpr>>, span: Span },
}

/// Of a tuple, or with a name, of a record.
#[derive(Clone, PartialEq)]
pub struct Part<T> {
    pub name: Option<Name>,
    pub content: T,
}

#[derive(Clone, Copy, PartialEq)]
pub enum RangeEnd {
    /// `..`
    Included,
    /// `..<`
    Excluded,
}

impl fmt::Display for VertexName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.tag {
            Some(tag) => write!(f, "{}@{tag}", self.symbol.text),
            None => f.write_str(&self.symbol.text),
        }
    }
}
