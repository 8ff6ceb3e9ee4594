//! The tree of a file, as written. Where text did not parse it has an `Error` or a `Broken`, which has been reported.

mod statement;

use std::fmt;
use std::rc::Rc;

pub use statement::{Choose, Statement, StatementKind};

use foldhash::HashSet;

use super::{Span, Token};
use crate::value::Value;
use crate::value::integer::Arithmetic;

pub struct File {
    pub items: Vec<Item>,
    pub skipped_names: SkippedNames,
}

/// What may be defined in text that did not parse, so that nobody reports it as unknown.
#[derive(Clone, Default)]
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

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Box<str>,
    pub span: Span,
}

pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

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

#[derive(Clone)]
pub struct Field {
    pub name: Name,
    pub ty: TypeExpr,
    pub start: Option<Expr>,
}

#[derive(Clone)]
pub struct Constant {
    pub name: Name,
    pub ty: Option<TypeExpr>,
    pub value: Expr,
}

#[derive(Clone)]
pub struct Enum {
    pub name: Name,
    pub variants: Vec<Variant>,
}

#[derive(Clone)]
pub struct Variant {
    pub name: Name,
    pub payload: Vec<TypeExpr>,
}

#[derive(Clone)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub result: TypeExpr,
    pub body: Expr,
}

#[derive(Clone)]
pub struct Parameter {
    pub name: Name,
    pub ty: TypeExpr,
}

pub struct Main {
    /// `None` for `main { … }`, which speaks first.
    pub input: Option<Pattern>,
    pub body: Vec<Statement>,
}

pub struct Procedure {
    pub name: Name,
    pub parameters: Vec<(Passing, Parameter)>,
    pub result: Option<TypeExpr>,
    pub body: Vec<Statement>,
}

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

#[derive(Clone)]
pub struct Invariant {
    pub name: Name,
    pub place: Option<VertexName>,
    pub claim: Expr,
}

#[derive(Clone)]
pub struct Property {
    pub name: Name,
    /// The temporal words in it are calls.
    pub formula: Expr,
}

/// `fair LABEL` or `strongly fair LABEL`.
#[derive(Clone)]
pub struct Fair {
    pub fairness: Fairness,
    pub label: VertexName,
}

#[derive(Clone)]
pub struct View {
    pub name: Name,
    pub value: Expr,
}

/// It is displayed as written, without spaces.
#[derive(Clone)]
pub struct VertexName {
    pub symbol: Name,
    /// Empty for `symbol@`.
    pub tag: Option<Box<str>>,
    pub span: Span,
}

/// As in `a | b -> c -yes-> d`.
pub struct Path {
    pub sources: Vec<VertexName>,
    /// At least one. The targets of each are the sources of the next.
    pub hops: Vec<Hop>,
    /// It follows another on its line, with no `;` between them.
    pub runs_on: bool,
}

pub struct Hop {
    pub arrow: Arrow,
    pub targets: Vec<VertexName>,
}

pub struct Arrow {
    pub label: Option<EdgeLabel>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EdgeLabel {
    Yes,
    No,
}

#[derive(Clone)]
pub enum TypeExpr {
    Named { name: Name, arguments: Vec<TypeExpr> },
    Range { low: Box<Expr>, high: Box<Expr>, end: RangeEnd },
    Tuple { parts: Vec<Part<TypeExpr>>, span: Span },
}

/// Of a tuple, or with a name, of a record.
#[derive(Clone)]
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

#[derive(Clone)]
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

#[derive(Clone)]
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

#[derive(Clone, Copy)]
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

#[derive(Clone)]
pub enum Literal {
    Integer(Value),
    Real(Value),
    String(Value),
    True,
    False,
}

/// Of an f-string: a stretch of text as a string literal, or what stands between braces.
#[derive(Clone)]
pub struct Piece {
    pub value: Expr,
    /// The integer after `:.`.
    pub decimals: Option<Value>,
}

#[derive(Clone)]
pub struct Entry {
    pub key: Expr,
    pub value: Expr,
}

/// What stands before the clauses of a comprehension, and in which brackets.
#[derive(Clone)]
pub enum Head {
    List(Expr),
    Set(Expr),
    Map(Entry),
    /// Without brackets, as the only argument of a call.
    Bare(Expr),
}

/// The first of a comprehension is a `For`.
#[derive(Clone)]
pub enum Clause {
    For(Generator),
    If { condition: Expr },
}

/// `PATTERN in COLLECTION`
#[derive(Clone)]
pub struct Generator {
    pub pattern: Pattern,
    pub collection: Expr,
}

/// `if CONDITION BODY`, in a chain of `else if`.
#[derive(Clone)]
pub struct Case<Body> {
    pub condition: Expr,
    pub body: Body,
}

/// `PATTERN => BODY`, or with a guard, `PATTERN if CONDITION => BODY`.
#[derive(Clone)]
pub struct Arm<Body> {
    pub pattern: Pattern,
    pub guard: Option<Box<Expr>>,
    pub body: Body,
}

#[derive(Clone)]
pub struct Let {
    pub pattern: Pattern,
    pub ty: Option<TypeExpr>,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone)]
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

impl fmt::Display for VertexName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.tag {
            Some(tag) => write!(f, "{}@{tag}", self.symbol.text),
            None => f.write_str(&self.symbol.text),
        }
    }
}
