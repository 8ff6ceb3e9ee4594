//! The variables that are places in a collection, with the values that they have now.

use std::collections::HashMap;

use super::Sight;
use crate::algorithm::VertexId;
use crate::interpretation::{Binding, Collection};
use crate::picture::{Item, Marker};
use crate::run::Stepper;
use crate::value::{Value, integer};

/// On one picture.
const MOST_MARKERS: usize = 12;

/// What one frame sees.
pub(super) struct Scope<'a> {
    stepper: &'a Stepper,
    sight: &'a Sight,
    bindings: Vec<Binding>,
    values: HashMap<usize, Value>,
    /// The locals of its caller, if that is another routine.
    of_caller: Vec<Binding>,
}

impl<'a> Scope<'a> {
    pub fn of(stepper: &'a Stepper, sight: &'a Sight) -> Scope<'a> {
        let fields = stepper.data().unwrap_or_default().iter().cloned().enumerate();
        let bindings: Vec<Binding> =
            fields.map(|(field, value)| Binding { field, value }).chain(sight.locals.iter().cloned()).collect();
        let graph = &stepper.algorithm.graph;
        let routine = graph[stepper.control().current_vertex()].procedure;
        let caller = stepper.activations().nth(1).filter(|_| sight.is_innermost);
        let caller = caller.filter(|caller| graph[caller.vertex.index() as VertexId].procedure != routine);
        let values = bindings.iter().map(|binding| (binding.field, binding.value.clone())).collect();
        Scope { stepper, sight, bindings, values, of_caller: caller.map_or(vec![], |caller| caller.locals) }
    }

    /// The declared fields, and then the locals.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    pub fn marked(&self, mut item: Item, collection: Collection) -> Item {
        let Some(value) = item.value.as_ref().ok().filter(|value| value.try_len().is_some()) else { return item };
        let mut markers = self.indexes(collection, |variable| self.values.get(&variable));
        markers.extend(self.rounds(collection, value));
        markers.extend(self.indexes_of_caller(collection, value));
        if item.has_pairs_for_keys() {
            markers = markers.into_iter().flat_map(on_both_axes).collect();
        }
        markers.truncate(MOST_MARKERS);
        item.markers = markers;
        item.most_markers = self.stepper.algorithm.interpretation.indexing().marker_count(collection);
        item
    }

    fn name(&self, field: usize) -> &str {
        &self.stepper.algorithm.interpretation.fields[field].name
    }

    fn indexes<'v>(&self, collection: Collection, value_of: impl Fn(usize) -> Option<&'v Value>) -> Vec<Marker> {
        let indexes = self.stepper.algorithm.interpretation.indexing().indexes(collection);
        let markers = indexes.iter().filter_map(|index| {
            let (name, value) = (self.name(index.variable), value_of(index.variable)?);
            let (name, key) = match index.offset {
                0 => (name.into(), value.clone()),
                offset => (format!("{name}{offset:+}"), integer::offset(value, offset)),
            };
            Some(Marker { name, axis: index.axis, key })
        });
        markers.collect()
    }

    /// The element of a `for` stands under its place, as long as the list is the one that the loop began with.
    fn rounds(&self, collection: Collection, value: &Value) -> impl Iterator<Item = Marker> {
        let data = self.stepper.machine.data();
        let rounds = self.stepper.algorithm.interpretation.indexing().rounds(collection).iter();
        let rounds = rounds.filter(|round| self.sight.is_innermost && self.values.contains_key(&round.element));
        rounds.filter(|round| data[round.list].is_shared_with(value)).map(|round| Marker {
            name: self.name(round.element).into(),
            axis: 0,
            key: integer::offset(&data[round.position], -1),
        })
    }

    /// A list that has been passed keeps the markers that it had, unless their names mean something else here.
    fn indexes_of_caller(&self, collection: Collection, value: &Value) -> Vec<Marker> {
        let passed = self.of_caller.iter().find(|local| local.value.is_shared_with(value));
        let is_hidden = |variable| self.sight.locals.iter().any(|local| self.name(local.field) == self.name(variable));
        self.indexes(passed.map_or(collection, |local| Collection::Field(local.field)), |variable| {
            let local = self.of_caller.iter().find(|local| local.field == variable)?;
            (!is_hidden(variable)).then_some(&local.value)
        })
    }
}

/// A pair that is a key of a grid marks a row and a column.
fn on_both_axes(marker: Marker) -> Vec<Marker> {
    match &marker.key {
        Value::Tuple(pair) if marker.axis == 0 && pair.len() == 2 => {
            (0..2).map(|axis| Marker { name: marker.name.clone(), axis, key: pair[axis].clone() }).collect()
        }
        _ => vec![marker],
    }
}
