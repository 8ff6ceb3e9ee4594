//! A program as vertices and steps.
//!
//! A step starts with the fragment of its vertex, and follows ways from fragment to fragment until one leads to a
//! vertex. Most steps are one fragment. An expression that calls something on only some of its paths has several.

use std::sync::Arc;

use typed_index_collections::TiVec;

use super::{Arm, Block, ExprId, FieldId, Freedom, Live, PickSite, ProcedureId, SymbolId, Tree};
use crate::index::index_type;

index_type! { pub struct FragmentId; }
index_type! { pub struct WayId; }
index_type! {
    /// A place in the text where a `proc` is called.
    pub struct CallId;
}

pub struct Fragment {
    pub tree: Arc<Tree>,
    pub statements: Block,
    pub end: End,
}

/// How a fragment selects its way on.
pub enum End {
    /// The values are for the way's target: arguments, a result or an output.
    Go {
        values: Box<[ExprId]>,
        way: WayId,
    },
    Branch {
        condition: ExprId,
        yes: WayId,
        no: WayId,
    },
    Match {
        subject: ExprId,
        arms: Box<[Arm<WayId>]>,
    },
    Either {
        site: Arc<PickSite>,
        arms: Box<[WayId]>,
    },
}

#[derive(Clone, Copy)]
pub struct Way {
    /// `None` if nothing that dies here holds memory.
    pub release: Option<Release>,
    pub to: Target,
}

/// The variables of `from` that are not in `to` die. One that kept its value would keep a collection shared.
#[derive(Clone, Copy)]
pub struct Release {
    pub from: Live,
    pub to: Live,
}

/// Each vertex of a program has a symbol of its own, and is known by that.
#[derive(Clone, Copy)]
pub enum Target {
    Fragment(FragmentId),
    /// With an answer, the step is a test.
    Vertex {
        vertex: SymbolId,
        answer: Option<bool>,
    },
    /// The step gives an output, and the `inp` vertex comes next.
    Ask {
        inp: SymbolId,
    },
    Call(CallId),
    /// The step goes on in the caller.
    Return,
    Finish,
    /// No run takes this way, as with the one after `assert false`.
    Nowhere,
}

#[derive(Clone)]
pub struct CallSite {
    pub callee: ProcedureId,
    /// A vertex of the statement that calls.
    pub vertex: SymbolId,
    /// What the caller keeps in its frame.
    pub kept: Live,
    /// These move to the callee and back, so that it can change them in place.
    pub moved: Box<[Moved]>,
    /// Where the result goes, if it is used.
    pub result: Option<FieldId>,
    pub resume: FragmentId,
}

#[derive(Clone, Copy)]
pub struct Moved {
    pub variable: FieldId,
    /// Among the parameters.
    pub position: usize,
}

pub struct Flow {
    pub fragments: TiVec<FragmentId, Fragment>,
    pub ways: TiVec<WayId, Way>,
}

/// The step from one vertex.
#[derive(Clone, Copy)]
pub struct FlowStep {
    pub start: FragmentId,
    pub live: Live,
    /// The variable that `ini` or `inp` finds its input in.
    pub receives: Option<FieldId>,
    pub freedom: Freedom,
}

/// What can be known of a `main`, a `proc` or a process without running it.
pub struct Routine {
    pub name: Box<str>,
    pub kind: RoutineKind,
    pub parameters: Box<[FieldId]>,
    pub entry: SymbolId,
    /// Where a process stands once it has ended, if it can.
    pub end: Option<SymbolId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RoutineKind {
    Main,
    Process,
    Procedure,
}
