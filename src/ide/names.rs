//! The things that a text defines, and which of them each token names.

use std::ops::{Index, IndexMut, Range};

use foldhash::HashMap;
use typed_index_collections::TiVec;

use super::tokens::Tokens;
use crate::index::index_type;
use crate::value::{Type, Value};

index_type! {
    pub struct DefinitionId;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Algorithm,
    /// `input`, `output`, `state` or `graph`.
    Section,
    Field,
    Constant,
    Alias,
    Enum,
    Variant,
    /// Of a record.
    Part,
    Function,
    Procedure,
    Main,
    Process,
    Parameter,
    Local,
    Label,
    Operation,
    Predicate,
    /// `ini`, `inp`, `outp` or `fin`.
    SpecialSymbol,
    /// One that the graph has and no item defines, such as `skip`. Its first vertex stands for the definition.
    ImplicitSymbol,
    /// Its tag, where that is first written.
    Vertex,
    Invariant,
    Property,
    View,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum NameSpace {
    Values,
    Types,
    Callables,
    Symbols,
    /// By symbol and tag, as in `swap@2`.
    Vertices,
    Labels,
    /// Of `main`, each `proc` and each process, as places.
    Routines,
    Invariants,
}

impl Kind {
    fn name_spaces(self) -> &'static [NameSpace] {
        match self {
            Kind::Field | Kind::Constant | Kind::Variant => &[NameSpace::Values],
            Kind::Process => &[NameSpace::Values, NameSpace::Routines],
            Kind::Alias | Kind::Enum => &[NameSpace::Types],
            Kind::Function => &[NameSpace::Callables],
            Kind::Procedure => &[NameSpace::Callables, NameSpace::Routines],
            Kind::Main => &[NameSpace::Routines],
            Kind::Label => &[NameSpace::Labels],
            Kind::Operation | Kind::Predicate | Kind::SpecialSymbol | Kind::ImplicitSymbol => &[NameSpace::Symbols],
            Kind::Vertex => &[NameSpace::Vertices],
            Kind::Invariant => &[NameSpace::Invariants],
            Kind::Algorithm
            | Kind::Section
            | Kind::Part
            | Kind::Parameter
            | Kind::Local
            | Kind::Property
            | Kind::View => &[],
        }
    }

    pub(super) fn is_local(self) -> bool {
        matches!(self, Kind::Local | Kind::Parameter)
    }
}

pub struct Definition {
    pub kind: Kind,
    /// Its name.
    pub token: usize,
    /// All of its tokens.
    pub extent: Range<usize>,
    /// The item of a field, a variant or a label.
    pub parent: Option<DefinitionId>,
    tied_to: Option<DefinitionId>,
    /// Of a local, a constant or a part.
    pub ty: Option<Type>,
    pub value: Option<Value>,
}

/// What is known of a token.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// It is no name, or checking has not come to it.
    Unseen,
    /// A word of the language, or a name that is built in or unknown.
    Undefined,
    Means(DefinitionId),
    /// Checking has not come to it, and it is spelt like this.
    MayMean(DefinitionId),
}

pub struct Names {
    pub definitions: TiVec<DefinitionId, Definition>,
    /// One for each token.
    pub readings: Vec<Reading>,
    /// The first definition of each name.
    spaces: HashMap<NameSpace, HashMap<String, DefinitionId>>,
}

impl Names {
    pub fn new(tokens: &Tokens) -> Names {
        Names { definitions: TiVec::new(), readings: vec![Reading::Unseen; tokens.len()], spaces: HashMap::default() }
    }

    /// Its extent is its name, until that is changed.
    pub fn define(&mut self, kind: Kind, token: usize, name: &str) -> DefinitionId {
        let id = self.definitions.next_key();
        let extent = token..token + 1;
        self.definitions.push(Definition { kind, token, extent, parent: None, tied_to: None, ty: None, value: None });
        self.readings[token] = Reading::Means(id);
        for &space in kind.name_spaces() {
            self.spaces.entry(space).or_default().entry(name.into()).or_insert(id);
        }
        id
    }

    pub fn find(&self, space: NameSpace, name: &str) -> Option<DefinitionId> {
        self.spaces.get(&space)?.get(name).copied()
    }

    pub fn mention(&mut self, token: usize, definition: Option<DefinitionId>) {
        self.readings[token] = definition.map_or(Reading::Undefined, Reading::Means);
    }

    /// The token means this, and also whatever it meant before.
    pub fn mention_also(&mut self, token: usize, definition: DefinitionId) {
        match self.readings[token] {
            Reading::Means(other) => self.tie(other, definition),
            _ => self.mention(token, Some(definition)),
        }
    }

    /// Gives two definitions one leader.
    pub fn tie(&mut self, a: DefinitionId, b: DefinitionId) {
        let [a, b] = [a, b].map(|each| self.leader(each));
        self[a.max(b)].tied_to = Some(a.min(b)).filter(|_| a != b);
    }

    /// Definitions with one leader must have one name, as some mention means several of them.
    pub fn leader(&self, mut definition: DefinitionId) -> DefinitionId {
        while let Some(earlier) = self[definition].tied_to {
            definition = earlier;
        }
        definition
    }

    pub fn meaning(&self, token: usize) -> Option<DefinitionId> {
        match self.readings[token] {
            Reading::Means(definition) | Reading::MayMean(definition) => Some(definition),
            Reading::Unseen | Reading::Undefined => None,
        }
    }

    pub fn defines(&self, token: usize) -> bool {
        self.meaning(token).is_some_and(|definition| self[definition].token == token)
    }

    /// The tokens that name a definition or one with the same leader, in order.
    pub fn mentions_of(&self, definition: DefinitionId) -> impl Iterator<Item = usize> {
        let leader = self.leader(definition);
        (0..self.readings.len()).filter(move |&at| self.meaning(at).is_some_and(|meant| self.leader(meant) == leader))
    }
}

impl Index<DefinitionId> for Names {
    type Output = Definition;

    fn index(&self, id: DefinitionId) -> &Definition {
        &self.definitions[id]
    }
}

impl IndexMut<DefinitionId> for Names {
    fn index_mut(&mut self, id: DefinitionId) -> &mut Definition {
        &mut self.definitions[id]
    }
}
