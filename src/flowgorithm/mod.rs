//! Converts a Flowgorithm chart into the text of a program.
//!
//! `xml` opens the document, and `read` checks its shapes into a typed `Chart`, with `formula` for their expressions.
//! `references` finds the arrays that a call changes, and `flow` what each statement reads and writes. `write` then
//! builds a syntax tree and prints it, and notes which shape each statement came from.

mod chart;
mod flow;
mod formula;
mod read;
mod references;
mod shapes;
mod unassigned;
mod variables;
mod write;
mod xml;

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};

use crate::algorithm::{Algorithm, Rejected};
use crate::interpretation::Override;
use crate::sort::Sort;
use crate::syntax::{Code, Diagnostic, Source};
use shapes::{ShapeId, Shapes};

/// No source and no session starts as XML does.
pub fn is_chart(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

/// The encoding that XML names for itself, unless that is Unicode, which the bytes show better.
pub fn declared_encoding(text: &str) -> Option<&'static Encoding> {
    let (declaration, _) = text.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// The program that does what the chart does. Its source is the converted text, whose diagnostics name shapes.
///
/// `file` is what messages call the chart, and `stem` names the algorithm if the chart does not.
pub fn import(file: &str, stem: &str, text: &str, overrides: &[Override]) -> Result<Arc<Algorithm>, Rejected> {
    let mut shapes = Shapes::default();
    let chart = xml::with_root(text, |root, lines| read::chart(root, lines, &mut shapes));
    let chart = chart.and_then(|mut chart| references::resolve(&mut chart).map(|()| chart));
    let mut chart = chart.map_err(|mut errors| {
        errors.order_by(|error| error.span);
        Rejected::Invalid(Arc::new(Source::converted(file, String::new(), shapes.by_own_spans())), errors)
    })?;
    flow::annotate(&mut chart);
    let written = write::program(&chart, stem);
    let unassigned = unassigned::warnings(&chart).into_iter();
    let unassigned: Vec<_> =
        unassigned.map(|each| Diagnostic { span: written.span_of(ShapeId::at(each.span)), ..each }).collect();
    let origins = written.stretches.iter().map(|stretch| shapes.origin(stretch.shape, stretch.span)).collect();
    match Algorithm::new(Source::converted(file, written.text, origins), overrides) {
        Ok(mut algorithm) => {
            let warnings = &mut Arc::get_mut(&mut algorithm).expect("it is new").warnings;
            warnings.iter_mut().for_each(reword);
            warnings.extend(unassigned);
            warnings.order_by(|warning| warning.span.start);
            Ok(algorithm)
        }
        Err(Rejected::Invalid(source, mut diagnostics)) => {
            diagnostics.iter_mut().for_each(reword);
            Err(Rejected::Invalid(source, diagnostics))
        }
        Err(rejected) => Err(rejected),
    }
}

/// Our checker speaks of a language that the author of a chart has not used.
fn reword(diagnostic: &mut Diagnostic) {
    diagnostic.fix = None;
    diagnostic.related = None;
    match diagnostic.code {
        Code::UnusedSymbol => diagnostic.message = "no other function calls this one".into(),
        Code::BackwardRange => {
            diagnostic.message = "this loop is increasing, so it makes no round if it starts above its end".into();
            diagnostic.fix = Some("to count down, set its direction to decreasing".into());
        }
        Code::NegativeIndex => diagnostic.message = "an index counts from 0, so a negative one always faults".into(),
        _ => {}
    }
}
