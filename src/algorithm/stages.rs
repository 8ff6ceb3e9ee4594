//! From the tree of a file to an algorithm: check the items, join them to the graph, and compile.

use std::sync::Arc;

use super::property::{self, WrittenFair};
use super::{Algorithm, FairLabel, Graph, Invariant, Place, Property, Schedule, program, rules};
use crate::interpretation::{
    CheckedFile, ConstantBudget, Form, Inquiry, Interpretation, Override, OverrideError, Program, Wanted,
    check_file_within, lower,
};
use crate::sort::Sort;
use crate::syntax::ast::{File, Item, ItemKind, Name};
use crate::syntax::{Code, Diagnostic, Repair, Source, Span, Token};

/// A file whose items are checked. It may have errors, and no longer needs its tree.
pub(super) struct CheckedItems {
    name: Option<String>,
    checked: CheckedFile,
    /// `None` for a program, and for a graph that has errors.
    written_graph: Option<Graph>,
    fair: Vec<WrittenFair>,
}

/// A file in which checking has found no error. Compiling it finds nothing more.
pub(super) struct Uncompiled {
    name: String,
    checked: CheckedFile,
    graph: Graph,
    /// One for each invariant.
    places: Vec<Option<Place>>,
    fair_labels: Vec<FairLabel>,
}

/// Adds to the diagnostics of parsing all that `Algorithm::new` would report, for an editor.
pub fn diagnose(source: &Source, file: &File, inquiry: Arc<Inquiry>, diagnostics: &mut Vec<Diagnostic>) {
    let items = CheckedItems::of(file, &[], None, Some(inquiry), diagnostics).expect("nothing is overridden");
    if let Some(items) = items {
        let wanted = if items.name_a_place() { Wanted::Chart } else { Wanted::Diagnostics };
        items.with_graph(source, wanted, diagnostics);
    }
}

impl CheckedItems {
    /// `None` if there are no items, which has been reported.
    pub fn of(
        file: &File,
        overrides: &[Override],
        budget: Option<&ConstantBudget>,
        inquiry: Option<Arc<Inquiry>>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<Option<CheckedItems>, OverrideError> {
        let Some(first) = file.items.first() else {
            diagnostics.push(nameless(Span::default(), "the file is empty, or has only comments"));
            return Ok(None);
        };
        let name = name_in(first, diagnostics);
        let checked = check_file_within(file, overrides, budget, inquiry, diagnostics)?;
        let written_graph =
            if checked.procedures.is_empty() { graph_of(file, &checked.program, diagnostics) } else { None };
        Ok(Some(CheckedItems { name, checked, written_graph, fair: property::fair_items(file) }))
    }

    /// Only the graph can tell whether a place exists.
    fn name_a_place(&self) -> bool {
        !self.fair.is_empty()
            || self.checked.invariants.iter().any(|invariant| invariant.place.is_some())
            || !self.checked.program.definitions.places.are_none()
    }

    /// Leaves the diagnostics complete and in order. `None` if one is an error, or if no chart was wanted or made.
    pub fn with_graph(self, source: &Source, wanted: Wanted, diagnostics: &mut Vec<Diagnostic>) -> Option<Uncompiled> {
        let CheckedItems { name, mut checked, written_graph, fair } = self;
        let program = &mut checked.program;
        let procedures = std::mem::take(&mut checked.procedures);
        let graph = if procedures.is_empty() || diagnostics.iter().any(Diagnostic::is_error) {
            written_graph
        } else {
            lower(program, procedures, wanted, diagnostics).map(|chart| program::build(chart, program, source))
        };
        let places: Vec<Option<Place>> = (checked.invariants.iter())
            .map(|invariant| place_in(graph.as_ref()?, invariant.place.as_ref()?, diagnostics))
            .collect();
        if let Some(graph) = &graph {
            program.definitions.places.settle(graph.finder(), diagnostics);
        }
        let fair_labels = fair.into_iter().filter_map(|fair| fair.resolve(graph.as_ref()?, diagnostics)).collect();
        diagnostics.order_by(|diagnostic| diagnostic.span.start);
        diagnostics.dedup();
        if diagnostics.iter().any(Diagnostic::is_error) {
            return None;
        }
        Some(Uncompiled { name: name?, checked, graph: graph?, places, fair_labels })
    }
}

impl Uncompiled {
    pub fn compile(self, source: Arc<Source>, warnings: Vec<Diagnostic>) -> Arc<Algorithm> {
        let Uncompiled { name, checked, graph, places, fair_labels } = self;
        let CheckedFile { program, invariants, properties, .. } = checked;
        let interpretation = Interpretation::new(program, &source);
        let invariants = (invariants.into_iter().zip(places))
            .map(|(checked, place)| Invariant { name: checked.name, place, claim: interpretation.claim(checked.claim) })
            .collect();
        let schedule = (graph.form == Form::Processes).then(|| Schedule::of(&interpretation.layout));
        let properties = properties.into_iter().map(|checked| Property::new(checked, &interpretation)).collect();
        Arc::new(Algorithm {
            name,
            source,
            interpretation,
            graph,
            schedule,
            invariants,
            properties,
            fair_labels,
            warnings,
        })
    }
}

fn nameless(span: Span, message: &str) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, message)
        .fix("start with `algorithm NAME`")
        .repair(Repair::insert(span.start, "algorithm untitled\n\n"))
}

/// The name that the first item gives. `None` has been reported.
fn name_in(first: &Item, diagnostics: &mut Vec<Diagnostic>) -> Option<String> {
    if let ItemKind::Algorithm { name } = &first.kind {
        return Some(name.text.to_string());
    }
    if !matches!(first.kind, ItemKind::Broken { .. }) {
        diagnostics.push(nameless(first.span, "the file does not start with its name"));
    }
    None
}

/// `None` has been reported. The file has at least one item.
fn graph_of(file: &File, program: &Program, diagnostics: &mut Vec<Diagnostic>) -> Option<Graph> {
    for item in &file.items {
        if let ItemKind::Graph { paths } = &item.kind {
            return rules::build(paths, item.span, program, &file.skipped_names, diagnostics);
        }
    }
    let is_misdeclared =
        |item: &Item| matches!(&item.kind, ItemKind::Procedure(procedure) if &*procedure.name.text == "main");
    let may_be_skipped = file.skipped_names.contains(Token::Graph.spelling())
        || ["main", "process"].iter().any(|word| file.skipped_names.contains(word));
    if may_be_skipped || file.items.iter().any(is_misdeclared) {
        return None;
    }
    let last = file.items.last().expect("the file is not empty");
    diagnostics.push(match file.items.iter().find(|item| matches!(item.kind, ItemKind::Procedure(_))) {
        Some(procedure) => Diagnostic::new(Code::NoRoot, procedure.span, "the file has no `main`")
            .fix("add `main { … }`, and call this from it"),
        None => Diagnostic::new(Code::NoRoot, last.span, "the file has no `main` and no graph")
            .fix("add `main { … }`, or add `graph { ini -> fin }`"),
    });
    None
}

/// `None` has been reported.
fn place_in(graph: &Graph, written: &Name, diagnostics: &mut Vec<Diagnostic>) -> Option<Place> {
    match graph.place(&written.text) {
        Ok(place) => Some(place),
        // The checker knows the label, so its statement has been dropped as one that no run reaches.
        Err(_) if graph.form != Form::Graph => Some(Place([].into())),
        Err(cause) => {
            let unknown = Diagnostic::new(Code::Name, written.span, cause.to_string());
            diagnostics.push(unknown.repair(cause.nearest.map(Repair::Name)));
            None
        }
    }
}
