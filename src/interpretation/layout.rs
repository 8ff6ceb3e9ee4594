//! Which fields are variables, and how calls move them. A graph has neither.

use std::sync::Arc;

use foldhash::HashSet;
use typed_index_collections::TiVec;

use super::Field;
use super::tree::{
    CallId, CallSite, Family, FieldId, Live, ProcedureId, ProcessId, Release, Routine, RoutineKind, SymbolId,
};
use crate::value::Value;

#[derive(Default)]
pub struct Layout {
    /// How many fields the file declares. They come first.
    pub declared: usize,
    links: TiVec<FieldId, Link>,
    pub calls: TiVec<CallId, CallSite>,
    pub routines: TiVec<ProcedureId, Routine>,
    pub members: TiVec<ProcessId, Member>,
    /// What is live at each vertex of a program.
    pub(super) lives: TiVec<SymbolId, Live>,
}

/// What can be known of one process without running it.
pub struct Member {
    /// As in `P` or `P[0]`.
    pub name: Box<str>,
    pub family: Arc<Family>,
    /// The values of its routine's parameters.
    pub arguments: Box<[Value]>,
}

#[derive(Clone, Copy)]
struct Link {
    outer: Live,
    is_scalar: bool,
}

impl Layout {
    pub fn of_fields(fields: &[Field]) -> Layout {
        let link = |field: &Field| Link {
            outer: field.variable.map_or(Live::default(), |variable| variable.outer),
            is_scalar: field.ty.is_scalar(),
        };
        Layout {
            declared: fields.iter().take_while(|field| field.variable.is_none()).count(),
            links: fields.iter().map(link).collect(),
            ..Layout::default()
        }
    }

    /// The innermost first.
    #[inline]
    pub fn variables(&self, live: Live) -> impl Iterator<Item = FieldId> + Clone {
        std::iter::successors(live.innermost, |&field| self.links[field].outer.innermost)
    }

    /// Those that hold no scalar, and so must be let go of.
    pub fn dying(&self, Release { from, to }: Release) -> impl Iterator<Item = FieldId> {
        let ended = self.variables(from).take_while(move |&variable| Some(variable) != to.innermost);
        ended.filter(|&variable| !self.is_scalar(variable))
    }

    /// The fields that are part of a state: the declared ones, and the live variables.
    pub fn in_state(&self, live: Live) -> impl Iterator<Item = usize> + Clone {
        (0..self.declared).chain(self.variables(live).map(FieldId::index))
    }

    /// For the index of a vertex. A graph has no variables.
    pub fn live_at(&self, vertex: usize) -> Live {
        self.lives.raw.get(vertex).copied().unwrap_or_default()
    }

    /// The variables that are live in both.
    pub fn common(&self, one: Live, other: Live) -> Live {
        let others: HashSet<FieldId> = self.variables(other).collect();
        Live { innermost: self.variables(one).find(|variable| others.contains(variable)) }
    }

    pub fn routine_of(&self, process: ProcessId) -> &Routine {
        &self.routines[self.members[process].family.routine]
    }

    /// Whether a variable is the `x` of `process P(x in c)`, which the name of the process tells already.
    pub fn is_key_of_process(&self, field: usize) -> bool {
        let mut bodies = self.routines.iter().filter(|routine| routine.kind == RoutineKind::Process);
        bodies.any(|body| body.parameters.contains(&field.into()))
    }

    pub fn is_scalar(&self, field: FieldId) -> bool {
        self.links[field].is_scalar
    }
}
