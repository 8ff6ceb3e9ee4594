//! A well-formed algorithm graph, laid out for stepping.

use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use crate::interpretation::{Form, Freedom, Live, Nesting, PlaceFinder, ProcedureId, Role};
use crate::sort::Sort;
use crate::syntax::{Span, nearest};
use crate::value::Type;

pub type VertexId = u32;

/// Copies share their vertices.
#[derive(Clone)]
pub struct Graph {
    pub(super) vertices: Arc<[Vertex]>,
    pub root: VertexId,
    /// By how each is written. Made when the first is asked for.
    pub(super) places: Arc<OnceLock<HashMap<String, Place>>>,
    /// Unless it is `Graph`, the places are labels, procedures and lines.
    pub(super) form: Form,
    /// It is empty unless this is the graph of a program.
    pub nesting: Arc<Nesting>,
}

pub struct Vertex {
    /// `symbol` or `symbol@tag`. In a program it is a label, or else a short text that other vertices may have too.
    pub name: String,
    pub symbol: usize,
    pub role: Role,
    /// In the order of the choices. A predicate has its yes edge, then its no edge.
    pub successors: Vec<VertexId>,
    /// What a flowchart of a program writes on the edge to each successor. A graph has none.
    pub captions: Box<[Option<String>]>,
    /// Whether its step does nothing but return from a `proc`.
    pub returns: bool,
    /// Its first mention, or the head of its statement.
    pub span: Span,
    pub freedom: Freedom,
    /// Whether its step chooses among its successors. That of a program goes where its statement leads.
    pub chooses_successor: bool,
    /// Whether it is of a process. The next step is then that of any process.
    pub is_scheduled: bool,
    /// Whether what its step needs depends on the data.
    pub is_dynamic: bool,
    /// Whether some of its steps are tests. Unless it is a predicate, the others enter a call.
    pub may_test: bool,
    /// Whether some of its steps end the run. Unless it is a `fin` vertex, the others enter a call.
    pub may_end: bool,
    /// `None` in a graph, and for the `ini` and the `fin` of processes.
    pub procedure: Option<ProcedureId>,
    pub live: Live,
    /// For the `inp` vertex of a `read`, what the line must be.
    pub reads: Option<Type>,
}

/// A set of vertices, as written in a breakpoint, an invariant or `--at`.
#[derive(Clone)]
pub struct Place(pub(super) Arc<[VertexId]>);

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "there is no {kind} `{name}`{}",
    .nearest.as_ref().map_or(String::new(), |nearest| format!("; did you mean `{nearest}`?"))
)]
pub struct UnknownPlace {
    /// What was looked for, as in "vertex".
    pub kind: &'static str,
    pub name: String,
    pub nearest: Option<String>,
}

impl Place {
    pub fn of(mut vertices: Vec<VertexId>) -> Place {
        vertices.order();
        Place(vertices.into())
    }

    #[inline]
    pub fn contains(&self, vertex: VertexId) -> bool {
        self.0.binary_search(&vertex).is_ok()
    }

    /// In order.
    pub fn vertices(&self) -> &[VertexId] {
        &self.0
    }
}

impl Vertex {
    pub fn is_choice(&self) -> bool {
        self.chooses_successor || self.freedom.picks
    }

    /// Whether the options of a state that is here differ within the step.
    #[inline]
    pub fn may_pick(&self) -> bool {
        self.freedom.picks || self.is_scheduled
    }

    /// Where a predicate's answer leads.
    #[inline]
    pub fn successor_for(&self, answer: bool) -> VertexId {
        debug_assert_eq!(self.role, Role::Predicate);
        self.successors[if answer { 0 } else { 1 }]
    }

    pub fn symbol_name(&self) -> &str {
        self.name.split_once('@').map_or(&self.name, |(symbol, _)| symbol)
    }

    /// The label of its edge number `index`.
    pub fn label(&self, index: usize) -> Option<bool> {
        (self.role == Role::Predicate).then_some(index == 0)
    }
}

impl std::ops::Index<VertexId> for Graph {
    type Output = Vertex;
    #[inline]
    fn index(&self, vertex: VertexId) -> &Vertex {
        &self.vertices[vertex as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub from: VertexId,
    pub to: VertexId,
    /// The answer of the predicate that it leaves.
    pub label: Option<bool>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    pub fn ids(&self) -> std::ops::Range<VertexId> {
        0..self.vertices.len() as VertexId
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.ids().flat_map(move |from| {
            self[from].successors.iter().enumerate().map(move |(index, &to)| Edge {
                from,
                to,
                label: self[from].label(index),
            })
        })
    }

    pub fn has(&self, role: Role) -> bool {
        // A step of a program that asks on only some of its paths is drawn as an operation.
        let wanted = if role == Role::Outp && self.form != Form::Graph { Role::Inp } else { role };
        self.vertices.iter().any(|vertex| vertex.role == wanted)
    }

    /// A bare symbol means all of its vertices, and `symbol@` the untagged one alone. In a program, a number means
    /// the first statement that starts on that line.
    pub fn place(&self, text: &str) -> Result<Place, UnknownPlace> {
        let places = self.places.get_or_init(|| self.all_places());
        places.get(text).cloned().ok_or_else(|| {
            if self.form != Form::Graph {
                return super::program::unknown_place(text, places.keys());
            }
            // The cap keeps a file with many unknown places linear.
            let names = self.vertices.iter().take(200).flat_map(|vertex| [&vertex.name, vertex.symbol_name()]);
            UnknownPlace { kind: "vertex", name: text.into(), nearest: nearest(text, names).map(String::from) }
        })
    }

    /// The labels, procedures and lines of a program, in no order. A graph has none.
    pub fn program_places(&self) -> impl Iterator<Item = &str> {
        self.places.get().filter(|_| self.form != Form::Graph).into_iter().flat_map(HashMap::keys).map(String::as_str)
    }

    /// Whether a name is a place of a program that has this vertex.
    pub(super) fn has_label(&self, name: &str, vertex: VertexId) -> bool {
        self.places.get().and_then(|places| places.get(name)).is_some_and(|place| place.contains(vertex))
    }

    /// Whether the name of a vertex of a program is the label of its statement.
    pub fn is_labelled(&self, vertex: VertexId) -> bool {
        let name = &self[vertex].name;
        name.parse::<usize>().is_err() && self.has_label(name, vertex)
    }

    /// `place`, for the checker.
    pub(super) fn finder(&self) -> PlaceFinder {
        let graph = self.clone();
        Box::new(move |text| {
            let place = graph.place(text).map_err(|unknown| unknown.to_string())?;
            Ok(place.vertices().iter().map(|&vertex| (vertex as usize).into()).collect())
        })
    }

    fn all_places(&self) -> HashMap<String, Place> {
        let mut places = HashMap::<String, Vec<VertexId>>::default();
        for (id, vertex) in self.ids().zip(&*self.vertices) {
            let own = if vertex.name.contains('@') { vertex.name.clone() } else { format!("{}@", vertex.name) };
            places.entry(own).or_default().push(id);
            places.entry(vertex.symbol_name().into()).or_default().push(id);
        }
        places.into_iter().map(|(name, vertices)| (name, Place(vertices.into()))).collect()
    }
}
