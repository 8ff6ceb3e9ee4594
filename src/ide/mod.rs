//! An editor's questions about one text, answered as plain data. Knows no protocol, and counts in bytes of the
//! normalised text.
//!
//! The checker that every command uses says what each name means. A text with errors gets answers too.

mod complete;
mod declarations;
mod describe;
mod guess;
mod mentions;
mod names;
mod rename;
mod repair;
#[cfg(test)]
mod tests;
mod tokens;

use std::sync::{Arc, LazyLock, Mutex};

pub use complete::{Completion, Suggested};
pub use describe::{Description, Heading, Hover};
pub use names::Kind;
pub use rename::Unrenamable;
pub use repair::Action;

use crate::algorithm::diagnose;
use crate::interpretation::{Expected, Inquiry};
use crate::interrupt::Interrupt;
use crate::syntax::{Code, Diagnostic, Reparser, Source, Span};
use names::Names;
use tokens::Tokens;

/// What the constants of a quick analysis may take: a few milliseconds.
const QUICK_WORK: u64 = 50_000;

/// How far constants are evaluated.
pub enum Effort {
    Quick,
    /// To the limits of the language, or until this is raised.
    Full(Interrupt),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// All that is known of one text.
pub struct Analysis {
    /// Those of `astep check`, if the analysis is complete.
    pub diagnostics: Vec<Diagnostic>,
    /// If not, a constant was left without its value, and what depends on it is not checked.
    pub is_complete: bool,
    tokens: Arc<Tokens>,
    /// Most texts are changed again before anything is asked of them.
    names: LazyLock<Names, Box<dyn FnOnce() -> Names + Send>>,
    expected: Option<Expected>,
}

/// A place where a name stands.
#[derive(Debug, PartialEq)]
pub struct Reference {
    pub span: Span,
    pub is_definition: bool,
}

impl Analysis {
    /// `text` is normalised.
    pub fn new(text: String, effort: &Effort) -> Analysis {
        Analysis::of_next_text(&mut Reparser::default(), text, effort)
    }

    /// The same, and quicker where the reparser was last given a text much like it.
    pub fn of_next_text(reparser: &mut Reparser, text: String, effort: &Effort) -> Analysis {
        Analysis::build(reparser, text, effort, None)
    }

    fn with_cursor(text: String, cursor: u32) -> Analysis {
        Analysis::build(&mut Reparser::default(), text, &Effort::Quick, Some(cursor))
    }

    fn build(reparser: &mut Reparser, text: String, effort: &Effort, cursor: Option<u32>) -> Analysis {
        let source = Arc::new(Source::new("", text));
        let (work, interrupt) = match effort {
            Effort::Quick => (Some(QUICK_WORK), Interrupt::default()),
            Effort::Full(interrupt) => (None, interrupt.clone()),
        };
        let inquiry = Arc::new(Inquiry { work, interrupt, cursor, findings: Mutex::default() });
        let mut diagnostics = vec![];
        let (file, lexed) = reparser.parse(&source.text, &mut diagnostics).unzip();
        let tokens = Arc::new(Tokens::new(source.clone(), file, lexed));
        let mut names = Names::new(&tokens);
        if let Some(file) = file {
            declarations::declare(file, &tokens, &mut names);
            diagnose(&source, file, inquiry.clone(), &mut diagnostics);
        }
        let mut findings = std::mem::take(&mut *inquiry.findings.lock().expect("nothing panics while it is locked"));
        let has_errors = diagnostics.iter().any(Diagnostic::is_error);
        let is_complete = !findings.is_cut_short;
        if !is_complete {
            diagnostics.retain(|diagnostic| diagnostic.code != Code::Limit);
        }
        let expected = findings.expected.take();
        let shared_tokens = tokens.clone();
        let resolve = move || {
            mentions::resolve(&findings, &shared_tokens, &mut names);
            if has_errors {
                guess::guess(&shared_tokens, &mut names);
            }
            names
        };
        Analysis { diagnostics, is_complete, tokens, names: LazyLock::new(Box::new(resolve)), expected }
    }

    pub fn text(&self) -> &str {
        &self.tokens.source.text
    }

    /// The name in the definition of what stands at a byte.
    pub fn definition(&self, at: u32) -> Option<Span> {
        let definition = self.names.meaning(self.tokens.word_at(at)?)?;
        Some(self.tokens.span(self.names[definition].token))
    }

    /// Each place that names what stands at a byte, in order.
    pub fn references(&self, at: u32) -> Vec<Reference> {
        let Some(definition) = self.tokens.word_at(at).and_then(|token| self.names.meaning(token)) else {
            return vec![];
        };
        let reference = |token| Reference { span: self.tokens.span(token), is_definition: self.names.defines(token) };
        self.names.mentions_of(definition).map(reference).collect()
    }
}

/// The edits are in order, and do not overlap.
fn edited(text: &str, edits: &[Edit]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut kept_from = 0;
    for edit in edits {
        result.extend([&text[kept_from..edit.span.start as usize], &edit.text]);
        kept_from = edit.span.end as usize;
    }
    result + &text[kept_from..]
}
