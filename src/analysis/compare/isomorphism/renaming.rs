//! Whether two algorithms differ only in the names of symbols, vertices, fields, locals and procedures. It runs neither,
//! so it holds for all inputs, however many.

use super::skeleton::{Bijection, Feature, Skeleton};
use super::{Answers, Extent, Isomorphism};
use crate::algorithm::VertexId;
use crate::analysis::Budget;
use crate::analysis::compare::matching::{Element, Structure, UNLABELLED, isomorphism};
use crate::analysis::compare::partition::{Colour, Palette};
use crate::analysis::compare::{Algorithms, Side, Sides};
use crate::interpretation::{Fingerprint, Fingerprints, Interpretation};

/// `None` if there is none, or if the search for one was cut short.
pub fn renaming(algorithms: &Algorithms, budget: &Budget) -> Option<Isomorphism> {
    let Sides { a, b } = algorithms.each_ref().map(|algorithm| &algorithm.interpretation);
    let manner = |of: &Interpretation| [of.speaks_first, of.reads_lines, of.outputs_text];
    if algorithms.a.form() != algorithms.b.form()
        || manner(a) != manner(b)
        || a.input != b.input
        || a.output != b.output
    {
        return None;
    }
    let skeletons = algorithms.each_ref().map(|algorithm| Skeleton::new(algorithm));
    let mut palette = Palette::default();
    let mut fingerprints = Fingerprints::default();
    let structures = Sides::from_fn(|side| with_fields(&skeletons[side], side, &mut palette, &mut fingerprints));
    let Ok(Some(matching)) = isomorphism(structures, &budget.interrupt) else { return None };

    let bijection = Bijection { skeletons: &skeletons, matching: &matching };
    let field_names =
        |field: usize| Sides { a: a.fields[field].name.clone(), b: b.fields[bijection.extra(field)].name.clone() };
    let fields = (0..a.fields.len()).filter(|&field| a.fields[field].has_name()).map(field_names).collect();
    Some(bijection.to_isomorphism(Answers::Kept, Extent::Renaming { fields }))
}

/// The skeleton with the fields as extras. Each symbol is joined to the fields and the vertices that it mentions,
/// labelled in that order. Each process is joined to its first vertex and its key.
fn with_fields(
    skeleton: &Skeleton,
    side: Side,
    palette: &mut Palette<Feature>,
    fingerprints: &mut Fingerprints,
) -> Structure {
    let algorithm = skeleton.algorithm;
    let fields = &algorithm.interpretation.fields;
    let mut mentions = vec![];
    let mut structure = skeleton.structure_with_bodies(side, Answers::Kept, palette, |symbol| {
        let fingerprint = fingerprints.of(symbol, &algorithm.interpretation);
        let body = fingerprint.body;
        mentions.push(fingerprint);
        Some(body)
    });
    let mut elements: Vec<Element> = vec![];
    for field in fields {
        let feature = Feature::Field { ty: field.ty.clone(), start: field.start.clone() };
        elements.push(structure.add(Colour::of(feature, palette)));
    }
    for (&symbol, Fingerprint { fields, targets, .. }) in skeleton.alphabet.iter().zip(mentions) {
        let fields = fields.into_iter().map(|field| elements[field]);
        let targets = targets.into_iter().map(|target| skeleton.vertex_element(target.index() as VertexId));
        for (order, mentioned) in (0..).zip(fields.chain(targets)) {
            structure.join(skeleton.symbol_element(symbol), mentioned, order);
        }
    }
    for vertex in algorithm.graph.ids() {
        if let Some(ty) = &algorithm.graph[vertex].reads {
            let line = structure.add(Colour::of(Feature::Line(ty.clone()), palette));
            structure.join(skeleton.vertex_element(vertex), line, UNLABELLED);
        }
    }
    let layout = &algorithm.interpretation.layout;
    for (id, member) in layout.members.iter_enumerated() {
        let process = structure.add(Colour::of(Feature::Process(member.arguments.clone()), palette));
        let body = layout.routine_of(id);
        structure.join(process, skeleton.vertex_element(body.entry.index() as VertexId), UNLABELLED);
        for key in &body.parameters {
            structure.join(process, elements[key.index()], UNLABELLED);
        }
    }
    structure
}
