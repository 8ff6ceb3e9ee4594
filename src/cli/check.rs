//! `astep check`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use foldhash::fast::FixedState;
use indexmap::IndexSet;
use serde_json::json;

use super::flags::read;
use crate::algorithm::{Algorithm, Form};
use crate::console::{Console, Status};
use crate::interpretation::Override;
use crate::load::Unusable;
use crate::syntax::{Diagnostic, Source};
use crate::words::{Tone, counted, render_all};

/// Finding a column takes time on a very long line.
const MOST_LISTED: usize = 10_000;

pub fn check(paths: &[PathBuf], overrides: &[Override], console: &mut Console) -> Status {
    let mut status = Status::Yes;
    for path in paths {
        // Of several files, not each need have each constant.
        let checked = read(path, console).and_then(|file| {
            if paths.len() > 1 { file.algorithm_with_known(overrides) } else { file.algorithm(overrides) }
        });
        status = status.and(match checked {
            Ok(algorithm) => {
                Report { source: &algorithm.source, diagnostics: &algorithm.warnings, valid: Some(&algorithm) }
                    .show(console)
            }
            Err(Unusable::Invalid(source, diagnostics)) => {
                Report { source: &source, diagnostics: &diagnostics, valid: None }.show(console)
            }
            Err(unusable) => console.fail(&unusable.into()),
        });
    }
    status
}

struct Report<'a> {
    source: &'a Source,
    diagnostics: &'a [Diagnostic],
    valid: Option<&'a Algorithm>,
}

impl Report<'_> {
    fn show(&self, console: &mut Console) -> Status {
        console.emit(|| self.machine_form());
        for text in render_all(self.source, self.diagnostics, console.colouring()) {
            console.say(Tone::Plain, text);
        }
        console.say(if self.valid.is_some() { Tone::Plain } else { Tone::Bad }, self.summary());
        if self.valid.is_some() { Status::Yes } else { Status::No }
    }

    fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|each| each.is_error())
    }

    fn warnings(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|each| !each.is_error())
    }

    /// Each once. Scripts rely on those about the graph being sorted, and the others follow in the order of the file.
    fn warning_codes(&self) -> Vec<&'static str> {
        let (graph, others): (Vec<&Diagnostic>, _) = self.warnings().partition(|each| each.is_quiet());
        let sorted: BTreeSet<&str> = graph.into_iter().map(|each| each.code.name()).collect();
        let in_order: IndexSet<&str, FixedState> = others.into_iter().map(|each| each.code.name()).collect();
        sorted.into_iter().chain(in_order).collect()
    }

    fn machine_form(&self) -> serde_json::Value {
        let code = |each: &Diagnostic| each.code.name();
        let listed = |each: &Diagnostic| {
            let (line, column) = self.source.position(each.span);
            json!({ "code": code(each), "message": self.source.placed(each).message, "line": line, "column": column, "fix": each.fix })
        };
        json!({
            "valid": self.valid.is_some(),
            "errors": self.errors().map(code).collect::<BTreeSet<_>>(),
            "warnings": self.warning_codes(),
            "diagnostics": self.diagnostics.iter().take(MOST_LISTED).map(listed).collect::<Vec<_>>(),
            "kind": self.valid.map(|algorithm| algorithm.kind().name()),
            "deterministic": self.valid.map(Algorithm::is_deterministic),
            "vertices": self.valid.map(|algorithm| algorithm.graph.len()),
            "edges": self.valid.map(|algorithm| algorithm.graph.edges().count()),
            "file": self.source.name,
            "form": self.valid.map(|algorithm| algorithm.form().name()),
            "plain": self.valid.map(Algorithm::is_plain),
        })
    }

    fn summary(&self) -> String {
        let mut parts = vec![];
        if let Some(algorithm) = self.valid {
            let edges = counted(algorithm.graph.edges().count() as u64, "edge");
            let vertices = counted(algorithm.graph.len() as u64, "vertex");
            let form = match algorithm.form() {
                Form::Graph if algorithm.is_plain() => "",
                Form::Graph => "not plain, ",
                Form::Main => "a program, ",
                Form::Processes => "processes, ",
            };
            parts.push(format!("valid, {form}{}, {vertices}, {edges}", algorithm.classification(", ")));
        }
        for (count, noun) in [(self.errors().count(), "error"), (self.warnings().count(), "warning")] {
            if count > 0 {
                parts.push(counted(count as u64, noun));
            }
        }
        format!("{}: {}", self.source.name, parts.join(", "))
    }
}
