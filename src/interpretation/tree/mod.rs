//! The checked tree. Names are resolved, operators are chosen by type, constants are folded, and bounds checks are
//! explicit. `check` makes it, and the back ends read it.
//!
//! Each body has arenas of its own, in a `Tree`. An `Error` stands only in a file or an expression that has been
//! refused, so no back end meets one.

mod change;
mod expression;
mod flow;
mod formula;
mod pick;
mod procedure;
mod process;
mod same;
mod walk;

use std::sync::Arc;

use typed_index_collections::TiVec;

pub use change::{Change, Link};
pub use expression::{
    BinaryBuiltin, BoundsCheck, Clause, Comparison, Destination, Entry, Expr, ExprKind, Extreme, Gather, Range,
    RangeEnd, RealBuiltin, UnaryBuiltin, Utility,
};
pub use flow::{
    CallId, CallSite, End, Flow, FlowStep, Fragment, FragmentId, Moved, Release, Routine, RoutineKind, Target, Way,
    WayId,
};
pub use formula::{AtomId, BoundName, Formula, FormulaKind, Mention, Property};
pub use pick::{Choose, Freedom, Pick, PickSite, Shape, is_name_of_unlabelled_arm};
pub use procedure::{
    Callee, Command, CommandKind, Conditional, Invocation, Live, Passed, Procedure, ProcedureId, Start, VarArgument,
};
pub use process::{Family, NamedPlace, NamedProcess, ProcessId, Whereabouts};
pub use walk::Character;

use crate::index::index_type;
use crate::syntax::Span;
use crate::value::{Type, Value};

index_type! { pub struct ExprId; }
index_type! { pub struct StatementId; }
index_type! { pub struct PatternId; }
index_type! { pub struct PlaceId; }
index_type! { pub struct LocalId; }
index_type! { pub struct FieldId; }
index_type! { pub struct FunctionId; }
index_type! { pub struct SymbolId; }

/// The parts of one body.
#[derive(Default)]
pub struct Tree {
    pub exprs: TiVec<ExprId, Expr>,
    pub statements: TiVec<StatementId, Statement>,
    pub patterns: TiVec<PatternId, Pattern>,
    pub places: TiVec<PlaceId, Place>,
    /// One for each declaration, so two locals may have one name.
    pub locals: TiVec<LocalId, Local>,
}

/// A body that gives a value and changes nothing.
pub struct ExprBody {
    pub tree: Arc<Tree>,
    /// The first locals of the tree, in order: those of a function, or the `x` of a map between two files.
    pub parameters: Box<[LocalId]>,
    pub result: ExprId,
}

/// A body that changes the fields.
#[derive(Default)]
pub struct BlockBody {
    pub tree: Arc<Tree>,
    /// What a written `ini` or `inp` binds its input to.
    pub input: Option<PatternId>,
    pub statements: Block,
}

pub enum SymbolBody {
    Effect(BlockBody),
    Condition(ExprBody),
    Output(ExprBody),
    /// A step of a program that is none of the others.
    Flow(FlowStep),
}

impl SymbolBody {
    pub fn freedom(&self) -> Freedom {
        match self {
            SymbolBody::Effect(body) => body.tree.freedom(&body.statements),
            SymbolBody::Condition(_) | SymbolBody::Output(_) => Freedom::default(),
            SymbolBody::Flow(step) => step.freedom,
        }
    }
}

pub struct Function {
    pub body: ExprBody,
    /// The levels that a call of it counts for against `limits::CALL_DEPTH`.
    pub depth: usize,
    pub recursion: Option<Recursion>,
}

/// Of a function that can call itself.
#[derive(Clone)]
pub struct Recursion {
    /// It and the functions that it can call itself through. They have one `depth`.
    pub cycle: std::ops::Range<FunctionId>,
    /// The levels of its own body, which stay on the stack while it waits for a call.
    pub levels: usize,
}

/// The functions of a file that have no error. Each comes after all that it calls, apart from those of its own cycle.
pub type Functions = TiVec<FunctionId, Function>;

pub struct Local {
    pub name: Box<str>,
    pub ty: Type,
    /// Of the name where it is declared.
    pub span: Span,
    /// Set if it outlasts its step. Its pattern then binds this field, and expressions read the field.
    pub variable: Option<FieldId>,
}

impl Local {
    pub fn new(name: Box<str>, ty: Type, span: Span) -> Local {
        Local { name, ty, span, variable: None }
    }
}

pub type Block = Box<[StatementId]>;

pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

pub enum StatementKind {
    /// Evaluates all keys and values, then stores from left to right.
    Assign {
        assignments: Box<[Assignment]>,
    },
    Let {
        pattern: PatternId,
        value: ExprId,
    },
    /// With no case, it is a plain block.
    If {
        cases: Box<[Case<Block>]>,
        otherwise: Block,
    },
    For {
        generator: Generator,
        body: Block,
    },
    Match {
        subject: ExprId,
        arms: Box<[Arm<Block>]>,
    },
    Assert {
        condition: ExprId,
    },
    Await {
        condition: ExprId,
    },
    Choose(Box<Choose>),
    Either {
        site: Arc<PickSite>,
        arms: Box<[Block]>,
    },
    /// Prints strings, with nothing between them.
    Print {
        texts: Box<[ExprId]>,
        /// Whether it is the prompt of a `read`.
        is_prompt: bool,
    },
    Error,
}

#[derive(Clone, Copy)]
pub struct Assignment {
    pub place: PlaceId,
    pub value: ExprId,
}

/// `PATTERN in COLLECTION`. An element that does not fit the pattern is a fault.
#[derive(Clone, Copy)]
pub struct Generator {
    pub pattern: PatternId,
    pub collection: ExprId,
}

/// One `if` of a chain. The body is an expression or a block.
pub struct Case<Body> {
    pub condition: ExprId,
    pub body: Body,
}

/// The arms of a `match` that have no guard cover every value, and each arm can be reached.
pub struct Arm<Body> {
    pub pattern: PatternId,
    /// It is evaluated once the pattern has bound its names. If it is false, the next arm is tried.
    pub guard: Option<ExprId>,
    pub body: Body,
}

/// The left side of an assignment.
pub struct Place {
    pub kind: PlaceKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum PlaceKind {
    Field(FieldId),
    Local(LocalId),
    Index { collection: PlaceId, key: ExprId },
    Part { tuple: PlaceId, index: usize },
    Error,
}

pub struct Pattern {
    pub kind: PatternKind,
    /// Of the value that it is matched against.
    pub ty: Type,
    pub span: Span,
}

pub enum PatternKind {
    Ignore,
    Bind(LocalId),
    /// A literal, or a variant without a payload.
    Equal(Value),
    Tuple {
        parts: Box<[PatternId]>,
    },
    Variant {
        number: usize,
        payload: Box<[PatternId]>,
    },
}

macro_rules! indexed_by {
    ($($id:ty => $arena:ident: $element:ty),*) => {$(
        impl std::ops::Index<$id> for Tree {
            type Output = $element;
            fn index(&self, id: $id) -> &$element {
                &self.$arena[id]
            }
        }
    )*};
}

indexed_by! {
    ExprId => exprs: Expr,
    StatementId => statements: Statement,
    PatternId => patterns: Pattern,
    PlaceId => places: Place,
    LocalId => locals: Local
}

/// Adds to an arena. A large one grows by an eighth, as doubling could take more memory than a process may have.
pub fn push<Id: From<usize>, T>(arena: &mut TiVec<Id, T>, element: T) -> Id {
    const LARGE: usize = 1 << 16;
    if arena.len() >= LARGE && arena.len() == arena.capacity() {
        arena.reserve_exact(arena.len() / 8);
    }
    arena.push_and_get_key(element)
}

impl Tree {
    pub fn shrink_to_fit(&mut self) {
        self.exprs.shrink_to_fit();
        self.statements.shrink_to_fit();
        self.patterns.shrink_to_fit();
        self.places.shrink_to_fit();
        self.locals.shrink_to_fit();
    }
}
