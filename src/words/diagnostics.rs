//! What is wrong with a file: its diagnostics beside their source lines, or that it is too large to draw.

use super::counted;
use crate::diagram::TooLarge;
use crate::sort::Sort;
use crate::syntax::{Colouring, Diagnostic, Source};

/// The rest are counted.
const MOST_SHOWN: usize = 50;
/// The same, where each has a line of a small space.
const MOST_IN_BRIEF: usize = 3;

/// In the order of the source. Where there are too many, errors come before warnings in getting a place.
pub fn render_all(source: &Source, diagnostics: &[Diagnostic], colouring: Colouring) -> Vec<String> {
    let errors = diagnostics.iter().filter(|each| each.is_error());
    let warnings = diagnostics.iter().filter(|each| !each.is_error());
    let mut shown: Vec<&Diagnostic> = errors.chain(warnings).take(MOST_SHOWN).collect();
    shown.order_by(|diagnostic| diagnostic.span);
    let mut texts: Vec<String> =
        shown.into_iter().map(|diagnostic| source.render(diagnostic, colouring) + "\n").collect();
    if diagnostics.len() > MOST_SHOWN {
        texts.push(format!("and {} more", diagnostics.len() - MOST_SHOWN));
    }
    texts
}

/// A line for each of the first few, without the source.
pub fn warnings_in_brief<'a>(source: &Source, warnings: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<String> {
    let brief = |warning: &Diagnostic| {
        format!("warning[{}]: {}: {}", warning.code.name(), source.place(warning.span), warning.one_line())
    };
    let mut warnings = warnings.into_iter();
    let mut lines: Vec<String> = warnings.by_ref().take(MOST_IN_BRIEF).map(brief).collect();
    let more = warnings.count() as u64;
    if more > 0 {
        lines.push(format!("and {}, which `astep check` shows", counted(more, "more warning")));
    }
    lines
}

/// Why a graph is not drawn, and the way out.
pub fn too_large(cause: TooLarge) -> String {
    format!("{cause}; `export --to dot` has no such limit")
}
