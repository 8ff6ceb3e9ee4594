//! Temporal properties, and the labels that are marked fair.

use std::collections::BTreeMap;

use foldhash::HashSet;
use typed_index_collections::TiVec;

use super::{Form, Graph, Place};
use crate::interpretation::{AtomId, CheckedProperty, Expression, Formula, Interpretation, Mention};
use crate::syntax::ast::{Fair, Fairness, File, ItemKind, StatementKind};
use crate::syntax::{Code, Diagnostic, Source, Span, find_statement, nearest};
use crate::value::{escape_controls, shorten};

/// Of the text of a formula.
const WIDTH: usize = 100;

pub struct Property {
    pub name: String,
    pub formula: Formula,
    pub atoms: TiVec<AtomId, Expression>,
    mentions: Vec<Mention>,
}

/// An option belongs to it if it picks an arm of this name, or by its vertices.
pub struct FairLabel {
    pub name: String,
    pub fairness: Fairness,
    /// Each step from these makes its statement.
    pub statement: Place,
    /// In a graph, the successors that it stands for.
    pub successors: Place,
}

/// A `fair` item, and where its label stands if the file has one of that name.
pub(super) struct WrittenFair {
    fair: Fair,
    label: Option<Span>,
    nearest_label: Option<String>,
    names_process: bool,
}

impl Property {
    pub(super) fn new(checked: CheckedProperty, interpretation: &Interpretation) -> Property {
        let CheckedProperty { name, formula, atoms, mentions } = checked;
        let atoms = atoms.into_iter().map(|atom| interpretation.claim(atom)).collect();
        Property { name, formula, atoms, mentions }
    }

    /// A part of the formula on one line, with the values of its instance put in, as in `P[0]@wait`.
    pub fn text_of(&self, part: &Formula, source: &Source) -> String {
        let first = self.mentions.partition_point(|mention| mention.span.start < part.span.start);
        let mut text = String::new();
        let mut rest = part.span;
        for mention in self.mentions[first..].iter().take_while(|mention| mention.span.end <= part.span.end) {
            if let Some(bound) = part.bound.get(mention.binding) {
                text.extend([source.slice(Span { end: mention.span.start, ..rest }), &*bound.value]);
                rest.start = mention.span.end;
            }
        }
        text += source.slice(rest);
        let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).take(WIDTH).collect();
        escape_controls(&shorten(&lines.join(" "), WIDTH))
    }
}

pub(super) fn fair_items(file: &File) -> Vec<WrittenFair> {
    let fair =
        file.items.iter().filter_map(|item| if let ItemKind::Fair(fair) = &item.kind { Some(fair) } else { None });
    let fair: Vec<&Fair> = fair.collect();
    let mut labels = BTreeMap::new();
    for item in file.items.iter().filter(|_| !fair.is_empty()) {
        find_statement(item.statements(), &mut |statement| {
            if let StatementKind::Labelled { label, .. } = &statement.kind {
                labels.insert(&*label.text, label.span);
            }
            false
        });
    }
    let processes = file.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Process(process) => Some(&*process.name.text),
        _ => None,
    });
    let processes: HashSet<&str> = processes.collect();
    let written = |fair: &Fair| {
        let name = fair.label.to_string();
        let label = labels.get(name.as_str()).copied();
        // The cap keeps a file with many unknown labels linear.
        let others = labels.keys().copied().take(if label.is_none() { 200 } else { 0 });
        let nearest_label = nearest(&name, others).map(String::from);
        WrittenFair { fair: fair.clone(), label, nearest_label, names_process: processes.contains(name.as_str()) }
    };
    fair.into_iter().map(written).collect()
}

impl WrittenFair {
    /// `None` has been reported.
    pub(super) fn resolve(self, graph: &Graph, diagnostics: &mut Vec<Diagnostic>) -> Option<FairLabel> {
        let name = self.fair.label.to_string();
        let place = graph.place(&name);
        let mut statement = vec![];
        let mut successors = vec![];
        match (self.label, &place) {
            // The label of a first statement that an `either` makes has the place of that `either`, which precedes it.
            (Some(label), Ok(place)) if graph.form != Form::Graph => {
                statement.extend(place.vertices().iter().filter(|&&vertex| graph[vertex].span.start >= label.start));
            }
            (_, Ok(place)) if graph.form == Form::Graph => successors.extend(place.vertices()),
            (Some(_), _) => {}
            (None, _) => {
                let kind = if graph.form != Form::Graph { "label" } else { "vertex or label" };
                let unknown = Diagnostic::new(Code::Name, self.fair.label.span, format!("there is no {kind} `{name}`"));
                let nearest_vertex =
                    place.err().filter(|_| graph.form == Form::Graph).and_then(|unknown| unknown.nearest);
                diagnostics.push(match self.nearest_label.or(nearest_vertex) {
                    _ if self.names_process => unknown.fix(format!("mark the process itself: `fair process {name} …`")),
                    Some(near) => unknown.suggest(Some(&near)),
                    None => unknown.fix(format!("put `{name}:` before a statement, or at the start of an arm")),
                });
                return None;
            }
        }
        let fairness = self.fair.fairness;
        Some(FairLabel { name, fairness, statement: Place::of(statement), successors: Place::of(successors) })
    }
}
