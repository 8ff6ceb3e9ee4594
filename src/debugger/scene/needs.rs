//! The room that the scenes of an algorithm want, known before it runs, so that a layout can hold still.

use std::collections::HashSet;

use crate::algorithm::Algorithm;
use crate::interpretation::{Collection, Live};
use crate::picture::{has_picture, rows_wanted};
use crate::value::Type;

/// No room grows for more than this many locals.
const MOST_LOCALS: usize = 40;

/// The most of each, over all vertices.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Needs {
    /// Fields, locals and views.
    pub items: usize,
    /// For all of them at their best.
    pub rows: usize,
    /// Lists, grids, tables and trees.
    pub pictures: usize,
    /// For `Scene::most_scalars`. It is 0 where there is no picture to keep still.
    pub kept_scalars: usize,
}

impl Needs {
    pub fn of(algorithm: &Algorithm) -> Needs {
        let interpretation = &algorithm.interpretation;
        let indexing = interpretation.indexing();
        let with_field = |needs: Needs, field: usize| {
            needs.with(&interpretation.fields[field].ty, indexing.is_indexed(Collection::Field(field)))
        };
        let mut always = (0..interpretation.layout.declared).fold(Needs::default(), with_field);
        for view in interpretation.views.iter().filter_map(|view| view.any_reading()) {
            // A string is then most likely a drawing.
            always = always.with(&view.ty, true);
        }
        for (_, constant) in indexing.marked_constants() {
            always = Needs { items: always.items, ..always.with(&constant.ty, true) };
        }

        // The list of processes has their scalars.
        let is_shown = |&field: &usize| {
            let field = &interpretation.fields[field];
            field.has_name() && (algorithm.schedule.is_none() || has_picture(&field.ty, false))
        };
        let lives: HashSet<Live> = algorithm.graph.ids().map(|vertex| algorithm.graph[vertex].live).collect();
        let most = lives.into_iter().fold(always, |most, live| {
            let locals = interpretation.layout.variables(live).take(MOST_LOCALS).map(|variable| variable.index());
            most.max(locals.filter(is_shown).fold(always, with_field))
        });
        Needs { kept_scalars: if most.pictures > 0 { most.kept_scalars } else { 0 }, ..most }
    }

    fn with(self, ty: &Type, is_indexed: bool) -> Needs {
        Needs {
            items: self.items + 1,
            rows: self.rows + rows_wanted(ty, is_indexed),
            pictures: self.pictures + usize::from(has_picture(ty, is_indexed)),
            kept_scalars: self.kept_scalars + usize::from(ty.is_scalar()),
        }
    }

    fn max(self, other: Needs) -> Needs {
        Needs {
            items: self.items.max(other.items),
            rows: self.rows.max(other.rows),
            pictures: self.pictures.max(other.pictures),
            kept_scalars: self.kept_scalars.max(other.kept_scalars),
        }
    }
}
