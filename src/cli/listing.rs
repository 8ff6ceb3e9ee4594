//! Values and runs as the searches print them.

use std::sync::Arc;

use serde_json::json;

use crate::algorithm::Algorithm;
use crate::analysis::{Ending, Transcript};
use crate::console::Console;
use crate::debugger::list_run;
use crate::run::{Script, Step, StepKind, Stepper};
use crate::value::{Type, Value, shorten};
use crate::words::{Tone, listed_line};

pub fn shown(values: &[Value], ty: &Type) -> Vec<String> {
    values.iter().map(|value| value.show(ty)).collect()
}

/// The trace of a run, with each value cut to `width` characters. The rest is as for `list_run`.
pub fn print_run(
    algorithm: &Arc<Algorithm>,
    script: &Script,
    kind: StepKind,
    width: usize,
    is_shown: impl Fn(Step) -> bool,
    console: &mut Console,
) -> Stepper {
    list_run(algorithm, script, kind, is_shown, |listed| {
        console.say(Tone::Plain, listed_line(&listed, algorithm, kind, width));
    })
}

/// Inputs or outputs on one line of at most `width` characters.
pub fn stream_in_brief(values: &[Value], ty: &Type, width: usize) -> String {
    shorten(&values.iter().map(|value| value.brief(ty, width)).collect::<Vec<_>>().join("; "), width)
}

/// The same for all results on a stream.
pub fn results_in_brief(results: &[Transcript], ty: &Type, width: usize) -> String {
    let brief = |result: &Transcript| {
        let outputs = stream_in_brief(&result.outputs, ty, width);
        if result.ending == Ending::Final {
            outputs
        } else {
            format!("{outputs} ({})", result.ending.name()).trim().into()
        }
    };
    let all: Vec<String> = results.iter().take(width).map(brief).collect();
    if all.is_empty() { "no result".into() } else { shorten(&all.join(" or "), width) }
}

pub fn results_in_json(results: &[Transcript], ty: &Type) -> serde_json::Value {
    results.iter().map(|result| json!({ "outputs": shown(&result.outputs, ty), "end": result.ending.name() })).collect()
}
