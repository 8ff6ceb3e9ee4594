//! A property: a formula of linear temporal logic, with each `all` and `any` written out.

use std::sync::Arc;

use typed_index_collections::TiVec;

use super::ExprBody;
use crate::index::index_type;
use crate::syntax::Span;

index_type! {
    /// A largest part of a property that has no temporal word.
    pub struct AtomId;
}

pub struct Property {
    pub name: String,
    pub formula: Formula,
    /// Each is a Boolean, and sees what an invariant without a place sees.
    pub atoms: TiVec<AtomId, Arc<ExprBody>>,
    /// In the order of the text.
    pub mentions: Vec<Mention>,
}

pub struct Formula {
    pub kind: FormulaKind,
    /// Without the brackets around it.
    pub span: Span,
    /// What each `all` and `any` around it has bound, the outermost first.
    pub bound: Arc<[BoundName]>,
}

pub enum FormulaKind {
    Atom(AtomId),
    Not(Box<Formula>),
    /// `and`, or the instances of an `all`.
    All(Vec<Formula>),
    /// `or`, or the instances of an `any`.
    Any(Vec<Formula>),
    Implies {
        premise: Box<Formula>,
        conclusion: Box<Formula>,
    },
    Always(Box<Formula>),
    Eventually(Box<Formula>),
    Until {
        meanwhile: Box<Formula>,
        goal: Box<Formula>,
    },
}

#[derive(Clone)]
pub struct BoundName {
    pub name: Arc<str>,
    /// In printed form, and cut if it is long.
    pub value: Arc<str>,
}

/// A use of a name that an `all` or an `any` binds.
#[derive(Clone, Copy)]
pub struct Mention {
    pub span: Span,
    /// Its position in `Formula::bound`.
    pub binding: usize,
}
