//! The forms of a checked expression.

use std::cmp::Ordering;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Arm, Block, Case, ExprBody, ExprId, FieldId, FunctionId, Generator, Invocation, LocalId, Whereabouts};
use crate::syntax::Span;
use crate::value::integer::Arithmetic;
use crate::value::real::{Function, Rounding};
use crate::value::{Type, Value};

pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

/// Operands are evaluated in the order of the fields. `-x` is `0 - x`, `x not in c` is `not (x in c)`,
/// and `a -> b` is `not a or b`.
pub enum ExprKind {
    /// A literal, a named constant, a variant without a payload, or what was folded from them.
    Constant(Value),
    Field(FieldId),
    Local(LocalId),
    /// On integers.
    Arithmetic {
        operator: Arithmetic,
        left: ExprId,
        right: ExprId,
    },
    Compare {
        comparison: Comparison,
        left: ExprId,
        right: ExprId,
    },
    Not {
        operand: ExprId,
    },
    And {
        left: ExprId,
        right: ExprId,
    },
    Or {
        left: ExprId,
        right: ExprId,
    },
    Range(Range),
    In {
        element: ExprId,
        collection: ExprId,
    },
    Index {
        collection: ExprId,
        key: ExprId,
    },
    /// Of a tuple or a record.
    Part {
        tuple: ExprId,
        index: usize,
    },
    Tuple {
        parts: Box<[ExprId]>,
    },
    Variant {
        number: usize,
        payload: Box<[ExprId]>,
    },
    List {
        elements: Box<[ExprId]>,
    },
    Set {
        elements: Box<[ExprId]>,
    },
    Map {
        entries: Box<[Entry]>,
    },
    /// Each clause runs inside the one before it, and `gather` inside the last.
    Comprehension {
        clauses: Box<[Clause]>,
        gather: Gather,
    },
    Unary {
        builtin: UnaryBuiltin,
        argument: ExprId,
    },
    Binary {
        builtin: BinaryBuiltin,
        left: ExprId,
        right: ExprId,
    },
    Utility {
        utility: Utility,
        arguments: Box<[ExprId]>,
    },
    /// `min` or `max` of two or more values.
    Extreme {
        extreme: Extreme,
        candidates: Box<[ExprId]>,
    },
    Call {
        function: FunctionId,
        arguments: Box<[ExprId]>,
    },
    /// Whether the claim of an invariant holds. One that faults does not. It stands in no step.
    Claim(Arc<ExprBody>),
    Whereabouts(Box<Whereabouts>),
    /// Lowering takes it out, so no back end meets one.
    Invoke(Box<Invocation>),
    /// Gives the value, or faults if it is outside the type of this expression. It stands only where a value is
    /// stored, passed or given back.
    Bounded {
        value: ExprId,
        check: Box<BoundsCheck>,
    },
    If {
        cases: Box<[Case<ExprId>]>,
        otherwise: ExprId,
    },
    /// Its statements are `let`s.
    Block {
        statements: Block,
        result: ExprId,
    },
    Match {
        subject: ExprId,
        arms: Box<[Arm<ExprId>]>,
    },
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy)]
pub struct Range {
    pub low: ExprId,
    pub high: ExprId,
    pub end: RangeEnd,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum RangeEnd {
    Included,
    Excluded,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub key: ExprId,
    pub value: ExprId,
}

#[derive(Clone, Copy)]
pub enum Clause {
    For(Generator),
    If { condition: ExprId },
}

/// What a comprehension makes of its rounds. `all` and `any` stop at their answer.
#[derive(Clone, Copy)]
pub enum Gather {
    List {
        element: ExprId,
    },
    Set {
        element: ExprId,
    },
    Map(Entry),
    /// Of integers or of reals.
    Sum {
        term: ExprId,
    },
    All {
        condition: ExprId,
    },
    Any {
        condition: ExprId,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Extreme {
    Min,
    Max,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum UnaryBuiltin {
    Len,
    Sum,
    All,
    Any,
    /// Of the elements of a collection.
    Extreme(Extreme),
    /// A string as the list of its one-character strings.
    Characters,
    /// `list`, and `keys` of a map.
    List,
    Sorted,
    Set,
    Reversed,
    Values,
    /// Of an integer or a real.
    Abs,
    Str,
    Real(RealBuiltin),
}

/// The functions of one value that take or give a real.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum RealBuiltin {
    FromInteger,
    ToInteger(Rounding),
    Function(Function),
    Sum,
    /// `real` of a string.
    Parse,
    /// `int` of a string.
    ParseTruncated,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum BinaryBuiltin {
    Take,
    Drop,
    Remove,
    Join,
    Union,
    Intersection,
    Difference,
    /// Both operands are reals.
    RealArithmetic(Arithmetic),
    /// A real as a string with so many decimals.
    Fixed,
}

/// A built-in function of strings or collections that needs no code of its own around its arguments. Where it takes any
/// collection, a string has been made a list of its characters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Utility {
    Split,
    Join,
    Upper,
    Lower,
    Trim,
    Ord,
    Chr,
    Repeat,
    Last,
    LastCharacter,
    Enumerate,
    Zip,
    Count,
    Items,
    Get,
    /// `xs[a..b]` or `xs[a..<b]`, whose arguments are `xs`, `a` and `b`.
    Slice(RangeEnd),
}

#[derive(Clone)]
pub struct BoundsCheck {
    /// The declared type, with a hole wherever the value's own type already keeps it within bounds.
    pub unproven: Type,
    /// `None` for a value that stands alone, such as an input.
    pub destination: Option<Destination>,
}

/// Where a value is going. It is displayed as a fault names it.
#[derive(Clone)]
pub enum Destination {
    /// A field, a local or a constant.
    Named {
        name: Box<str>,
    },
    PartOf {
        name: Box<str>,
    },
    /// What a `let` with a type binds.
    Local,
    Key,
    Output,
    Result,
    Parameter {
        function: Box<str>,
        name: Box<str>,
    },
    Payload {
        variant: Box<str>,
    },
}

impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Destination::Named { name } => write!(f, "`{name}`"),
            Destination::PartOf { name } => write!(f, "a part of `{name}`"),
            Destination::Local => write!(f, "the local"),
            Destination::Key => write!(f, "the key"),
            Destination::Output => write!(f, "the output"),
            Destination::Result => write!(f, "the result"),
            Destination::Parameter { function, name } => write!(f, "`{name}` of `{function}`"),
            Destination::Payload { variant } => write!(f, "the payload of `{variant}`"),
        }
    }
}

impl BoundsCheck {
    /// The machine integers that are known to pass. Others may pass too, if a bound is a big integer.
    pub fn machine_integers(&self) -> Option<RangeInclusive<i64>> {
        self.unproven.machine_integers()
    }
}

impl Comparison {
    /// Whether it holds of a left operand that stands in this order to the right one.
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Comparison::Equal => order.is_eq(),
            Comparison::NotEqual => order.is_ne(),
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        }
    }

    pub fn negated(self) -> Comparison {
        match self {
            Comparison::Equal => Comparison::NotEqual,
            Comparison::NotEqual => Comparison::Equal,
            Comparison::Less => Comparison::AtLeast,
            Comparison::AtMost => Comparison::Greater,
            Comparison::Greater => Comparison::AtMost,
            Comparison::AtLeast => Comparison::Less,
        }
    }
}

impl Clause {
    /// The collection or the condition.
    pub fn operand(self) -> ExprId {
        match self {
            Clause::For(generator) => generator.collection,
            Clause::If { condition } => condition,
        }
    }
}

impl Gather {
    /// What each round evaluates, in order.
    pub fn operands(self) -> impl Iterator<Item = ExprId> {
        let (first, second) = match self {
            Gather::List { element } | Gather::Set { element } => (element, None),
            Gather::Map(Entry { key, value }) => (key, Some(value)),
            Gather::Sum { term } => (term, None),
            Gather::All { condition } | Gather::Any { condition } => (condition, None),
        };
        std::iter::once(first).chain(second)
    }
}

impl ExprKind {
    /// The claim of the invariant that it names.
    pub fn named_claim(&self) -> Option<&ExprBody> {
        match self {
            ExprKind::Claim(claim) => Some(claim),
            ExprKind::Whereabouts(asked) if let Whereabouts::HoldsAt { claim, .. } = &**asked => Some(claim),
            _ => None,
        }
    }
}

impl Expr {
    pub fn as_constant(&self) -> Option<&Value> {
        if let ExprKind::Constant(value) = &self.kind { Some(value) } else { None }
    }

    /// For a string: its code point, if it is a constant of one character.
    pub fn as_code_point(&self) -> Option<i64> {
        self.as_constant().filter(|text| text.len() == 1)?.small_child(0)
    }

    /// Its value, if it is a constant power of two that fits a machine integer.
    pub fn as_power_of_two(&self) -> Option<i64> {
        self.as_constant()?.small().filter(|&n| n > 0 && n.count_ones() == 1)
    }
}
