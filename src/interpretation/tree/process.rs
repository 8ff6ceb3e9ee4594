//! Processes, and the expressions that ask where a run is.

use std::sync::{Arc, OnceLock};

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use super::{ExprBody, ExprId, FieldId, ProcedureId, SymbolId};
use crate::index::index_type;
use crate::syntax::ast::{Fairness, Name};
use crate::value::{Type, Value};

index_type! {
    /// Processes are numbered in the order of the file, and within a family in that of its elements.
    pub struct ProcessId;
}

/// The processes of one item.
pub struct Family {
    pub name: Box<str>,
    pub routine: ProcedureId,
    pub fairness: Fairness,
    pub first: ProcessId,
    /// `None` for `process NAME { … }`, whose one key is `()`.
    pub key_type: Option<Type>,
    pub keys: IndexSet<Value, FixedState>,
}

impl Family {
    pub fn member(&self, key: &Value) -> Option<ProcessId> {
        Some(ProcessId::from(self.first.index() + self.keys.get_index_of(key)?))
    }

    /// As in `P` or `P[0]`.
    pub fn name_of(&self, key: &Value) -> String {
        match &self.key_type {
            Some(ty) => format!("{}[{}]", self.name, key.show(ty)),
            None => self.name.to_string(),
        }
    }
}

/// What an expression may ask of the control state. It stands only in a claim, or outside the file.
pub enum Whereabouts {
    /// Whether the process is at the place, or in a call made there. Without one, whether the run or any process is.
    At {
        process: Option<NamedProcess>,
        place: Arc<NamedPlace>,
    },
    Ended,
    /// The value of the innermost of these that is live in the process's own body.
    Local {
        process: NamedProcess,
        name: Box<str>,
        variables: Box<[FieldId]>,
    },
    /// Whether a claim holds for the run or for each process that is at the place.
    HoldsAt {
        claim: Arc<ExprBody>,
        place: Arc<NamedPlace>,
    },
}

/// `P` or `P[key]`.
pub struct NamedProcess {
    pub family: Arc<Family>,
    pub key: Option<ExprId>,
}

/// A file is checked before it has vertices, so they are filled in afterwards.
pub struct NamedPlace {
    pub name: Name,
    /// In order.
    pub vertices: OnceLock<Box<[SymbolId]>>,
}

impl NamedPlace {
    pub fn contains(&self, vertex: SymbolId) -> bool {
        self.vertices.get().expect("a file that runs has its places").binary_search(&vertex).is_ok()
    }
}

impl Whereabouts {
    pub fn key(&self) -> Option<ExprId> {
        match self {
            Whereabouts::At { process: Some(process), .. } | Whereabouts::Local { process, .. } => process.key,
            Whereabouts::At { process: None, .. } | Whereabouts::Ended | Whereabouts::HoldsAt { .. } => None,
        }
    }
}
