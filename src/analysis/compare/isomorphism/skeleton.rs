//! An algorithm's alphabet and graph as a structure to be matched.
//!
//! Its elements are the symbols of the alphabet and then the vertices. What a caller adds first after those, fields or
//! inputs, are its *extras*.

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use super::{Answers, Extent, Isomorphism};
use crate::algorithm::{Algorithm, Edge, Form, VertexId};
use crate::analysis::compare::matching::{EdgeLabel, Element, Matching, Structure, UNLABELLED};
use crate::analysis::compare::partition::{Colour, Palette};
use crate::analysis::compare::{Side, Sides};
use crate::analysis::store::InputId;
use crate::interpretation::{Role, Symbol};
use crate::value::{Type, Value};

/// What an element shares with its image.
#[derive(PartialEq, Eq, Hash)]
pub enum Feature {
    /// With the fingerprint of its body, if that has to be the same too.
    Symbol {
        role: Role,
        body: Option<usize>,
    },
    Vertex,
    /// With the element of its family that it stands for.
    Process(Box<[Value]>),
    /// What a `read` takes.
    Line(Type),
    Field {
        ty: Type,
        start: Value,
    },
    /// With its number, if the maps are given.
    Input(Option<InputId>),
    /// With its value in A, if the maps are given and have one.
    Output(Option<Value>),
    /// It is open if it is too deep for the symbols to have been applied to it.
    Data {
        is_open: bool,
    },
    Application,
    /// Where an application leads that gives neither data nor an output.
    Nothing,
}

/// The label of an edge for a predicate's answer.
pub fn answer_label(answer: bool) -> EdgeLabel {
    if answer { 2 } else { 1 }
}

pub struct Skeleton<'a> {
    pub algorithm: &'a Algorithm,
    /// Indexes of the interpretation's symbols. `skip` is here only if it is defined or used.
    pub alphabet: IndexSet<usize, FixedState>,
}

impl<'a> Skeleton<'a> {
    pub fn new(algorithm: &'a Algorithm) -> Skeleton<'a> {
        let graph = &algorithm.graph;
        let mut alphabet = IndexSet::default();
        for (index, symbol) in algorithm.interpretation.symbols.iter().enumerate() {
            let is_implicit = symbol.role == Role::Operation && symbol.definition.is_none();
            if !is_implicit || graph.ids().any(|vertex| graph[vertex].symbol == index) {
                alphabet.insert(index);
            }
        }
        Skeleton { algorithm, alphabet }
    }

    pub fn symbol(&self, symbol: usize) -> &'a Symbol {
        &self.algorithm.interpretation.symbols[symbol]
    }

    pub fn count_symbols(&self, role: Role) -> usize {
        self.alphabet.iter().filter(|&&symbol| self.symbol(symbol).role == role).count()
    }

    pub fn symbol_element(&self, symbol: usize) -> Element {
        Element::from(self.alphabet.get_index_of(&symbol).expect("the symbol is in the alphabet"))
    }

    pub fn vertex_element(&self, vertex: VertexId) -> Element {
        Element::from(self.alphabet.len() + vertex as usize)
    }

    fn first_extra(&self) -> usize {
        self.alphabet.len() + self.algorithm.graph.len()
    }

    /// With any body allowed for a symbol. `side` is the side that this skeleton is on.
    pub fn structure(&self, side: Side, answers: Answers, palette: &mut Palette<Feature>) -> Structure {
        self.structure_with_bodies(side, answers, palette, |_| None)
    }

    /// `body` is asked about each symbol of the alphabet, in order.
    pub fn structure_with_bodies(
        &self,
        side: Side,
        answers: Answers,
        palette: &mut Palette<Feature>,
        mut body: impl FnMut(&Symbol) -> Option<usize>,
    ) -> Structure {
        let graph = &self.algorithm.graph;
        let mut structure = Structure::default();
        for &symbol in &self.alphabet {
            let symbol = self.symbol(symbol);
            structure.add(Colour::of(Feature::Symbol { role: symbol.role, body: body(symbol) }, palette));
        }
        for vertex in graph.ids() {
            let element = structure.add(Colour::of(Feature::Vertex, palette));
            structure.join(element, self.symbol_element(graph[vertex].symbol), UNLABELLED);
        }
        for Edge { from, to, label: answer } in graph.edges() {
            let label = answer.map_or(UNLABELLED, |answer| answer_label(answers.in_a(side, answer)));
            structure.join(self.vertex_element(from), self.vertex_element(to), label);
        }
        structure
    }
}

/// A matching of two structures that began as skeletons, read as what it does to symbols, vertices and extras of A.
pub struct Bijection<'a> {
    pub skeletons: &'a Sides<Skeleton<'a>>,
    pub matching: &'a Matching,
}

impl Bijection<'_> {
    pub fn symbol(&self, symbol: usize) -> usize {
        self.skeletons.b.alphabet[self.matching.images[self.skeletons.a.symbol_element(symbol)].index()]
    }

    fn vertex(&self, vertex: VertexId) -> VertexId {
        let image = self.matching.images[self.skeletons.a.vertex_element(vertex)];
        (image.index() - self.skeletons.b.alphabet.len()) as VertexId
    }

    /// Extras are counted from 0.
    pub fn extra(&self, index: usize) -> usize {
        let image = self.matching.images[Element::from(self.skeletons.a.first_extra() + index)];
        image.index() - self.skeletons.b.first_extra()
    }

    pub fn to_isomorphism(&self, answers: Answers, extent: Extent) -> Isomorphism {
        let Sides { a, b } = self.skeletons;
        let symbol_names =
            |&symbol: &usize| Sides { a: a.symbol(symbol).name.clone(), b: b.symbol(self.symbol(symbol)).name.clone() };
        let vertex_names = |vertex: VertexId| Sides {
            a: a.algorithm.graph[vertex].name.clone(),
            b: b.algorithm.graph[self.vertex(vertex)].name.clone(),
        };
        Isomorphism {
            // The symbols of a program have no names.
            symbols: a.alphabet.iter().filter(|_| a.algorithm.form() == Form::Graph).map(symbol_names).collect(),
            vertices: a.algorithm.graph.ids().map(vertex_names).collect(),
            answers,
            extent,
        }
    }
}
