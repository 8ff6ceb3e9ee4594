//! What is said of one answer. It holds only text, so the answer itself need not be kept.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::algorithm::Algorithm;
use crate::analysis::Cut;
use crate::analysis::grade::{self, Mark, Misfit, Mistake, Witness};
use crate::cli::listing::{results_in_brief, results_in_json, shown, stream_in_brief};
use crate::console::Status;
use crate::load::Unusable;
use crate::session::RecordError;
use crate::syntax::{Diagnostic, Source};
use crate::value::Type;

/// Of the inputs, and of the results of one side.
const WIDTH: usize = 1_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Same,
    Differs,
    Faults,
    Deadlocks,
    Diverges,
    Invalid,
    Unknown,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Same => "same",
            Verdict::Differs => "differs",
            Verdict::Faults => "faults",
            Verdict::Deadlocks => "deadlocks",
            Verdict::Diverges => "diverges",
            Verdict::Invalid => "invalid",
            Verdict::Unknown => "unknown",
        }
    }

    pub fn status(self) -> Status {
        match self {
            Verdict::Same => Status::Yes,
            Verdict::Unknown => Status::Incomplete,
            Verdict::Differs | Verdict::Faults | Verdict::Deadlocks | Verdict::Diverges | Verdict::Invalid => {
                Status::No
            }
        }
    }
}

pub struct Row {
    pub file: String,
    pub verdict: Verdict,
    pub tried: usize,
    pub inputs: Option<Inputs>,
    /// In brief, and empty unless the answer fails.
    pub expected: String,
    pub got: String,
    /// The same in full, for JSON.
    pub difference: Option<[serde_json::Value; 2]>,
    pub message: Option<String>,
    pub diagnostic: Option<serde_json::Value>,
    pub session: Option<Result<PathBuf, RecordError>>,
}

pub struct Inputs {
    pub each: Vec<String>,
    pub brief: String,
}

impl Row {
    fn new(path: &Path, verdict: Verdict) -> Row {
        Row {
            file: path.to_string_lossy().into(),
            verdict,
            tried: 0,
            inputs: None,
            expected: String::new(),
            got: String::new(),
            difference: None,
            message: None,
            diagnostic: None,
            session: None,
        }
    }

    pub fn unknown(path: &Path, why: &str) -> Row {
        Row { message: Some(why.into()), ..Row::new(path, Verdict::Unknown) }
    }

    pub fn unusable(path: &Path, unusable: &Unusable) -> Row {
        let row = Row::new(path, Verdict::Invalid);
        let Unusable::Invalid(source, diagnostics) = unusable else {
            return row.without_place("file", unusable.to_string());
        };
        row.with_diagnostic(
            source,
            diagnostics.iter().find(|each| each.is_error()).expect("an invalid source has an error"),
        )
    }

    pub fn marked(path: &Path, mark: &Mark, model: &Algorithm, answer: &Algorithm) -> Row {
        let row = |verdict| Row { tried: mark.tried, ..Row::new(path, verdict) };
        let failed = |verdict, witness: &Witness| {
            let expected = results_in_brief(&witness.expected, &model.interpretation.output, WIDTH);
            Row { expected, ..row(verdict).with_inputs(witness, model) }
        };
        match &mark.verdict {
            grade::Verdict::Same => row(Verdict::Same),
            grade::Verdict::Misfit(misfit) => {
                row(Verdict::Invalid).without_place("type", other_shape(*misfit, model, answer))
            }
            grade::Verdict::Unknown(Cut::Interrupted, _) => {
                Row { tried: mark.tried, ..Row::unknown(path, "interrupted") }
            }
            grade::Verdict::Unknown(cut, witness) => {
                Row { message: Some(cut.to_string()), ..row(Verdict::Unknown).with_inputs(witness, model) }
            }
            grade::Verdict::Fails(Mistake::Faults(fault), witness) => {
                failed(Verdict::Faults, witness).with_diagnostic(&answer.source, fault)
            }
            grade::Verdict::Fails(Mistake::Deadlocks, witness) => failed(Verdict::Deadlocks, witness),
            grade::Verdict::Fails(Mistake::Diverges, witness) => failed(Verdict::Diverges, witness),
            grade::Verdict::Fails(Mistake::Differs { refuses }, witness) => {
                let output = &answer.interpretation.output;
                let expected = results_in_json(&witness.expected, &model.interpretation.output);
                Row {
                    got: results_in_brief(&witness.got, output, WIDTH),
                    difference: Some([expected, results_in_json(&witness.got, output)]),
                    message: refuses.then(|| "it refuses an input".into()),
                    ..failed(Verdict::Differs, witness)
                }
            }
        }
    }

    fn with_inputs(self, witness: &Witness, model: &Algorithm) -> Row {
        let ty = &model.interpretation.input;
        Row {
            inputs: Some(Inputs {
                each: shown(&witness.inputs, ty),
                brief: stream_in_brief(&witness.inputs, ty, WIDTH),
            }),
            ..self
        }
    }

    fn with_diagnostic(self, source: &Source, diagnostic: &Diagnostic) -> Row {
        let Diagnostic { code, message, fix, span, .. } = &source.placed(diagnostic);
        let (line, column) = source.position(*span);
        Row {
            diagnostic: Some(
                json!({ "code": code.name(), "message": message, "line": line, "column": column, "fix": fix }),
            ),
            message: Some(if source.is_converted() { message.clone() } else { format!("line {line}: {message}") }),
            ..self
        }
    }

    fn without_place(self, code: &str, message: String) -> Row {
        let diagnostic = json!({ "code": code, "message": message, "line": null, "column": null, "fix": null });
        Row { diagnostic: Some(diagnostic), message: Some(message), ..self }
    }
}

fn other_shape(misfit: Misfit, model: &Algorithm, answer: &Algorithm) -> String {
    let [own, wanted] = [answer, model].map(|algorithm| {
        let interpretation = &algorithm.interpretation;
        let ty: &Type = match misfit {
            Misfit::Input if interpretation.reads_lines => return "lines to `read`".into(),
            Misfit::Output if interpretation.outputs_text => return "text".into(),
            Misfit::Input => &interpretation.input,
            Misfit::Output => &interpretation.output,
        };
        ty.variant_forms().map_or(ty.to_string(), |forms| format!("{ty} {{{forms}}}"))
    });
    let verb = match misfit {
        Misfit::Input => "takes",
        Misfit::Output => "gives",
    };
    format!("it {verb} {own}, and the model {verb} {wanted}")
}
