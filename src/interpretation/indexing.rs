//! Which variables are places in which collections, as far as the code tells.
//!
//! A variable that stands in the brackets after a collection *indexes* it, also through a call. One that indexes nothing
//! *bounds* a list if it is compared with such a variable, or one is assigned to the other, as with `low` and `high`.

mod facts;

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::Interpretation;
use crate::sort::Sort;
use crate::value::{Type, Value};
use facts::{Call, Facts, Name, Use};

/// No more uses are followed, so that a huge file takes bounded time.
const MOST_USES: usize = 20_000;
const MOST_CONSTANTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Collection {
    /// It may be a variable.
    Field(usize),
    /// By its position in `Indexing::constants`.
    Constant(usize),
}

/// `variable + offset` is a place in a collection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Index {
    pub variable: usize,
    /// 0 for elements, keys and rows, and 1 for columns.
    pub axis: usize,
    pub offset: i64,
}

/// A `for` that goes through a list or a string. All three are variables, of which only `element` has a name.
#[derive(Clone, Copy)]
pub struct Round {
    pub element: usize,
    pub list: usize,
    /// Of the element that comes next.
    pub position: usize,
}

pub struct NamedConstant {
    pub name: String,
    pub value: Value,
    pub ty: Type,
}

#[derive(Default)]
pub struct Indexing {
    /// Those that a variable indexes or goes through, and maybe others.
    pub constants: Vec<NamedConstant>,
    indexes: HashMap<Collection, Vec<Index>>,
    rounds: HashMap<Collection, Vec<Round>>,
    indexed: HashSet<Collection>,
}

impl Interpretation {
    /// The first call reads all of the code.
    pub fn indexing(&self) -> &Indexing {
        self.indexing.get_or_init(|| Indexing::of(Facts::of(self), self))
    }
}

impl Indexing {
    fn of(facts: Facts, interpretation: &Interpretation) -> Indexing {
        let mut search = Search::new(&facts, interpretation.layout.declared);
        search.follow(facts.uses.iter().copied(), Reach::Calls);
        let direct: Vec<(Use, i64)> = search.found.iter().map(|(&used, &offset)| (used, offset)).collect();
        search.indexers = direct.iter().map(|(used, _)| used.variable).collect();
        let indexed = facts.indexed.iter().copied().chain(direct.iter().map(|(used, _)| used.collection));
        let mut indexing =
            Indexing { indexed: indexed.filter_map(Name::as_collection).collect(), ..Indexing::default() };
        search.follow(direct, Reach::Bounds);

        for (Use { collection, axis, variable }, offset) in search.found {
            if let (Some(collection), Name::Field(variable)) = (collection.as_collection(), variable)
                && interpretation.fields[variable].has_name()
            {
                indexing.indexes.entry(collection).or_default().push(Index { variable, axis, offset });
            }
        }
        for &round in &facts.rounds {
            if let Some(collection) = facts.copies.get(&round.list).and_then(|name| name.as_collection()) {
                indexing.rounds.entry(collection).or_default().push(round);
                indexing.indexed.insert(collection);
            }
        }
        indexing.indexes.values_mut().for_each(|indexes| indexes.order_by(|index| index.variable));
        Indexing { constants: facts.constants.into_values().collect(), ..indexing }
    }

    pub fn indexes(&self, collection: Collection) -> &[Index] {
        self.indexes.get(&collection).map_or(&[], Vec::as_slice)
    }

    pub fn rounds(&self, collection: Collection) -> &[Round] {
        self.rounds.get(&collection).map_or(&[], Vec::as_slice)
    }

    /// Those that a variable marks, and whose elements are simple enough for a cell, as a list of variants is.
    pub fn marked_constants(&self) -> impl Iterator<Item = (usize, &NamedConstant)> {
        let constants = self.constants.iter().enumerate();
        let marked = constants.filter(|&(index, _)| self.marker_count(Collection::Constant(index)) > 0);
        marked.filter(|(_, constant)| constant.ty.measure().depth <= 3).take(MOST_CONSTANTS)
    }

    /// Whether the code takes single elements from it.
    pub fn is_indexed(&self, collection: Collection) -> bool {
        self.indexed.contains(&collection)
    }

    /// How many variables can be a place in it, be they live together or not.
    pub fn marker_count(&self, collection: Collection) -> usize {
        self.indexes(collection).len() + self.rounds(collection).len()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// From a parameter to its arguments.
    Calls,
    /// Also from an argument to its parameter, and to the variables that bound it.
    Bounds,
}

struct Search<'a> {
    facts: &'a Facts,
    declared: usize,
    /// The calls that have a name as a parameter or as an argument.
    calls: HashMap<Name, Vec<&'a Call>>,
    indexers: HashSet<Name>,
    /// With the offset nearest to 0.
    found: IndexMap<Use, i64>,
}

impl<'a> Search<'a> {
    fn new(facts: &'a Facts, declared: usize) -> Search<'a> {
        let mut calls: HashMap<Name, Vec<&Call>> = HashMap::default();
        for call in &facts.calls {
            for name in call.iter().flat_map(|passed| [passed.parameter, passed.argument]) {
                calls.entry(name).or_default().push(call);
            }
        }
        Search { facts, declared, calls, indexers: HashSet::default(), found: IndexMap::new() }
    }

    fn follow(&mut self, starts: impl IntoIterator<Item = (Use, i64)>, reach: Reach) {
        let mut waiting: VecDeque<(Use, i64)> = starts.into_iter().collect();
        let mut followed = HashSet::default();
        while let Some((used, offset)) = waiting.pop_front() {
            let known = self.found.entry(used).or_insert(offset);
            if reach == Reach::Calls && offset.unsigned_abs() < known.unsigned_abs() {
                *known = offset;
            }
            if waiting.len() + followed.len() < MOST_USES && followed.insert(used) {
                waiting.extend(self.through_calls(used, offset, reach));
                waiting.extend(self.bounds(used).filter(|_| reach == Reach::Bounds).map(|bound| (bound, 0)));
            }
        }
    }

    fn bounds(&self, used: Use) -> impl Iterator<Item = Use> {
        let related = self.facts.related.get(&used.variable).filter(|_| self.facts.lists.contains(&used.collection));
        let bounds = related.into_iter().flatten().filter(|variable| !self.indexers.contains(variable));
        bounds.map(move |&variable| Use { variable, ..used })
    }

    fn through_calls(&self, used: Use, offset: i64, reach: Reach) -> Vec<(Use, i64)> {
        let is_global = match used.collection {
            Name::Field(field) => field < self.declared,
            Name::Constant(_) => true,
            Name::Local { .. } => false,
        };
        let mut found = vec![];
        for call in self.calls.get(&used.variable).into_iter().flatten() {
            let upwards: Vec<(Name, Name)> = call.iter().map(|passed| (passed.parameter, passed.argument)).collect();
            let downwards = upwards.iter().map(|&(parameter, argument)| (argument, parameter)).collect();
            for pairs in [upwards, if reach == Reach::Bounds { downwards } else { vec![] }] {
                let across = |name: Name| pairs.iter().find(|(from, _)| *from == name).map(|&(_, to)| to);
                let collection = if is_global { Some(used.collection) } else { across(used.collection) };
                if let Some((collection, variable)) = collection.zip(across(used.variable)) {
                    found.push((Use { collection, variable, ..used }, offset));
                }
            }
        }
        found
    }
}
