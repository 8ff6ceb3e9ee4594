//! `astep check`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::json;

use super::read;
use crate::algorithm::Algorithm;
use crate::console::{Console, Status, counted};
use crate::debugger::Tone;
use crate::interpretation::Override;
use crate::load::{Unusable, render_all};
use crate::syntax::{Diagnostic, Source};

/// Finding a column takes time on a very long line.
const LISTED: usize = 10_000;

pub fn check(paths: &[PathBuf], overrides: &[Override], console: &mut Console) -> Status {
    paths.iter().fold(Status::Yes, |status, path| {
        let file = read(path, console);
        let checked = file.and_then(|file| {
            if paths.len() > 1 { file.algorithm_with_known(overrides) } else { file.algorithm(overrides) }
        });
        status.and(match checked {
            Ok(algorithm) => report(&algorithm.source, &algorithm.warnings, Some(&algorithm), console),
            Err(Unusable::Invalid(source, diagnostics)) => report(&source, &diagnostics, None, console),
            Err(unusable) => console.fail(&unusable),
        })
    })
}

fn report(source: &Source, diagnostics: &[Diagnostic], algorithm: Option<&Algorithm>, console: &mut Console) -> Status {
    let of_level = |is_error: bool| diagnostics.iter().filter(move |each| each.is_error() == is_error);
    let codes = |is_error: bool| of_level(is_error).map(|each| each.code.name()).collect::<BTreeSet<_>>();
    let listed = |each: &Diagnostic| {
        let (line, column) = source.position(each.span);
        json!({ "code": each.code.name(), "message": each.message, "line": line, "column": column, "fix": each.fix })
    };
    console.emit(|| {
        json!({
            "valid": algorithm.is_some(),
            "errors": codes(true),
            "warnings": codes(false),
            "diagnostics": diagnostics.iter().take(LISTED).map(listed).collect::<Vec<_>>(),
            "kind": algorithm.map(|algorithm| algorithm.kind().name()),
            "deterministic": algorithm.map(Algorithm::is_deterministic),
            "vertices": algorithm.map(|algorithm| algorithm.graph.len()),
            "edges": algorithm.map(|algorithm| algorithm.graph.edges().count()),
            "file": source.name,
        })
    });
    render_all(source, diagnostics, console.has_colour()).iter().for_each(|text| console.say(Tone::Plain, text));
    let count = |is_error: bool, noun| {
        Some(of_level(is_error).count() as u64).filter(|&count| count > 0).map(|count| counted(count, noun))
    };
    let sort = algorithm.map(|algorithm| {
        let edges = counted(algorithm.graph.edges().count() as u64, "edge");
        format!("valid, {}, {} vertices, {edges}", algorithm.sort(", "), algorithm.graph.len())
    });
    let parts: Vec<String> = [sort, count(true, "error"), count(false, "warning")].into_iter().flatten().collect();
    console.say(
        if algorithm.is_some() { Tone::Plain } else { Tone::Bad },
        format!("{}: {}", source.name, parts.join(", ")),
    );
    if algorithm.is_some() { Status::Yes } else { Status::No }
}
