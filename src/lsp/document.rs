//! An open document, and what is known of its latest text.

use std::sync::Arc;

use super::text::{Lines, Text};
use crate::ide::{Analysis, Effort};
use crate::interrupt::Interrupt;
use crate::syntax::Reparser;

pub struct Document {
    pub lines: Lines,
    pub version: Option<i64>,
    /// `None` after a change, until it is checked.
    pub checked: Option<Snapshot>,
    /// Set if the text has slow constants. It stops the thread that evaluates them.
    pub full_check: Option<Interrupt>,
    reparser: Reparser,
}

/// One text of a document, checked.
#[derive(Clone)]
pub struct Snapshot {
    pub uri: String,
    pub text: Arc<Text>,
    pub analysis: Arc<Analysis>,
}

impl Snapshot {
    pub fn new(uri: &str, text: Arc<Text>, effort: &Effort) -> Snapshot {
        Snapshot { uri: uri.into(), analysis: Arc::new(Analysis::new(text.normal.clone(), effort)), text }
    }
}

impl Document {
    pub fn new(lines: Lines, version: Option<i64>) -> Document {
        Document { lines, version, checked: None, full_check: None, reparser: Reparser::default() }
    }

    /// Its latest text, without slow constants.
    pub fn check_quickly(&mut self, uri: &str) -> Snapshot {
        let text = Arc::new(Text::new(self.lines.clone()));
        let analysis = Analysis::of_next_text(&mut self.reparser, text.normal.clone(), &Effort::Quick);
        Snapshot { uri: uri.into(), text, analysis: Arc::new(analysis) }
    }

    /// Before its text changes.
    pub fn forget(&mut self) {
        self.checked = None;
        self.full_check.take().inspect(Interrupt::raise);
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        self.forget();
    }
}
